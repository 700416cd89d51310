//! The uncertainty budget of one result: what each input or each source contributes, largest first.

use hxlab_core::units::Unit;
use hxlab_stats::sources::{Joint, Share};
use hxlab_table::{Column, Table};

use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::uncertainty::{coverage, stated};
use crate::engine::values;
use crate::error::{At, Result, refuse};
use crate::rows::binding::Binding;
use crate::rows::job::{Evaluate, Job};
use crate::rows::setup::{Setup, model_step};
use crate::rows::stage::RowStage;
use crate::study::given::List;

const MOST_ROWS: usize = 100_000;

model_step! {
    /// Ranks what makes one result uncertain, for each row: a model's inputs, or without a model the sources of a column.
    struct Budget<Option<String>> {
        /// The output, the column or the fitted parameter to explain.
        of: Option<String>,
        /// Columns of `from` that say which row a budget is for.
        #[serde(default)]
        by: List<String>,
    }
}

#[derive(Clone)]
struct Line {
    name: String,
    value: f64,
    uncertainty: f64,
    unit: String,
    sensitivity: f64,
    contribution: f64,
    /// Whether the error is shared or random, and the step that brought it in.
    origin: [String; 2],
    freedom: f64,
    /// The share of the variance, if not that of the contribution.
    share: Option<f64>,
}

impl Line {
    fn named(name: &str) -> Self {
        let (none, origin) = (f64::NAN, Default::default());
        Self {
            name: name.into(),
            value: none,
            uncertainty: none,
            unit: String::new(),
            sensitivity: none,
            contribution: none,
            origin,
            freedom: none,
            share: None,
        }
    }

    fn of_source(Share { source, contribution, is_single, freedom }: Share) -> Self {
        let (uncertainty, unit) = source.figure.clone().unwrap_or((f64::NAN, String::new()));
        let sensitivity = if is_single { contribution / uncertainty } else { f64::NAN };
        let origin = [if source.is_shared { "shared" } else { "random" }.into(), source.step.clone()];
        Self {
            uncertainty,
            unit,
            sensitivity,
            contribution: contribution.abs(),
            origin,
            freedom,
            ..Self::named(&stated::name_of(&source))
        }
    }
}

/// One row's lines in order, then what is left to correlations, then the result itself.
fn closed(mut lines: Vec<Line>, result: &Column, row: usize) -> Vec<Line> {
    let (value, Some(sources)) = (result.values().map_or(f64::NAN, |values| values[row]), result.sources()) else {
        return lines;
    };
    let total = Joint::new(&[sources.row(row)]).total(&[1.0]);
    let uncertainty = if value.is_nan() { f64::NAN } else { total.uncertainty };
    lines.retain(|_| !value.is_nan());
    lines.sort_by(|one, other| other.contribution.total_cmp(&one.contribution));
    lines.iter_mut().for_each(|line| line.share = Some(100.0 * (line.contribution / uncertainty).powi(2)));
    let unexplained = 100.0 - lines.iter().filter_map(|line| line.share).sum::<f64>();
    lines.extend(
        (unexplained.abs() > 1e-6 && uncertainty > 0.0)
            .then(|| Line { share: Some(unexplained), ..Line::named("(correlations)") }),
    );
    let (unit, share) = (result.unit().to_string(), (uncertainty > 0.0).then_some(100.0));
    lines.push(Line {
        value,
        uncertainty,
        unit,
        contribution: uncertainty,
        freedom: total.freedom,
        share,
        ..Line::named(result.name())
    });
    lines
}

/// The result, the lines of each row, and the table that gives those rows their keys and their status.
type Explained = (Column, Vec<Vec<Line>>, Table);

impl Budget {
    fn of_model(&self, model: &str, name: &str, context: &mut Context<'_>) -> Result<Explained> {
        let (cases, mut keys) = (context.whole(&self.cases(context)?)?, self.uncertainty.clone());
        keys.of = vec![name.to_owned()].into();
        let keys = keys.first_order_only();
        let setup = Setup { uncertainty: &keys, ..self.setup(model) };
        let binding = Binding::new(&setup, &cases, context)?;
        let job = Evaluate(binding.model);
        let outputs = job.outputs();
        let stage = RowStage::new(&cases, &setup, binding, job, context)?;
        let done = stage.compute(&cases, 0);
        let (Some(pass), Some(position)) = (&done.pass, outputs.iter().position(|output| output.name == name)) else {
            refuse!("no input has an uncertainty")
        };
        let (output, scale) = (&outputs[position], outputs[position].from_si.slope());
        let result = output.column(name, done.results.iter().skip(position).step_by(outputs.len()).copied().collect());
        let result = result.with_sources(
            pass.sources(0, &done.results).outputs[position].as_ref().map(|sources| sources.times(scale)),
        );

        let line = |row: usize, input: usize| {
            let (own, (reading, uncertainty)) = (&stage.binding.uncertain[input], pass.reading(row, input)?);
            let (to_reading, contribution) = (own.reading.1.inverse(), scale * pass.contribution(row, input, position));
            if own.input.scatter().is_some() && contribution == 0.0 {
                return None;
            }
            let (value, uncertainty, unit) =
                (to_reading.apply(reading), to_reading.slope() * uncertainty, own.reading.0.to_string());
            Some(Line {
                value,
                uncertainty,
                unit,
                sensitivity: contribution / uncertainty,
                contribution: contribution.abs(),
                ..Line::named(own.name())
            })
        };
        let lines = (0..cases.rows())
            .map(|row| (0..stage.binding.uncertain.len()).filter_map(|input| line(row, input)).collect())
            .collect();
        let keys = cases.select(&self.by).at("by")?;
        let table = keys.with_columns(keys.columns().iter().chain(&done.statuses).cloned().collect()).at("by")?;
        let is_empty = |row: usize| result.values().is_some_and(|values| values[row].is_nan());
        let table = status::amended(&table, |row, notes| {
            if is_empty(row) {
                notes.warn(format_args!("{name} has no value in this case"))
            }
        })?;
        Ok((result, lines, table))
    }

    fn of_column(&self, name: &str, context: &mut Context<'_>) -> Result<Explained> {
        let Some(from) = &self.from else { refuse!("name the table with `from`, or a model with `model`") };
        if !(self.params.is_empty() && self.set.is_empty() && self.map.is_empty() && self.ignore.is_empty()) {
            refuse!("params, set, map and ignore are for a model. Name one, or leave them out");
        }
        self.uncertainty.check(&[]).at("uncertainty")?;
        let tables = values::result_tables(from, context).at("from")?;
        let table = tables
            .iter()
            .find(|(_, head)| head.position(name).is_some())
            .or(tables.first())
            .map_or(from, |found| &found.0);
        let table = context.whole(&context.table(table)?)?;
        let result = table.column(name).at("of")?.clone();
        let Some(sources) = result.sources() else {
            refuse!(at "of"; "{name} has no uncertainty. Give one to what it is made from, in a calibrate step or as u_NAME")
        };
        if table.rows() > MOST_ROWS {
            refuse!(at "from"; "the table has more than {MOST_ROWS} rows. Filter it to those that are to be explained");
        }
        let lines =
            (0..table.rows()).map(|row| sources.row(row).budget().into_iter().map(Line::of_source).collect()).collect();
        let keys = table.select(&self.by).at("by")?;
        let statuses = status::ensured(&table)?.select(&["status", "notes"])?;
        Ok((result, lines, keys.with_columns([keys.columns(), statuses.columns()].concat()).at("by")?))
    }
}

impl Step for Budget {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let [name] = &self.of.iter().chain(self.uncertainty.of.iter()).collect::<Vec<_>>()[..] else {
            refuse!("a budget is for one output. Name it with {}", context.advice("--of".into(), "`of`".into()));
        };
        let (result, lines, table) = match &self.model {
            Some(model) => self.of_model(model, name, context)?,
            None => self.of_column(name, context)?,
        };
        let each_row = lines
            .into_iter()
            .enumerate()
            .flat_map(|(row, lines)| closed(lines, &result, row).into_iter().map(move |line| (row as u32, line)));
        let (rows, lines): (Vec<u32>, Vec<Line>) = each_row.unzip();
        let figures = |name: &str, unit: Unit, figure: fn(&Line) -> f64| {
            Column::of_numbers(name, unit, lines.iter().map(figure).collect())
        };
        let words = |name: &str, word: fn(&Line) -> &String| Column::of_text(name, lines.iter().map(word));
        let mut own = vec![
            words("quantity", |line| &line.name),
            figures("value", Unit::default(), |line| line.value),
            figures("standard_uncertainty", Unit::default(), |line| line.uncertainty),
            words("unit", |line| &line.unit),
            figures("sensitivity", Unit::default(), |line| line.sensitivity),
            figures("contribution", result.unit().of_difference(), |line| line.contribution),
            figures("share", Unit::new("%"), |line| line.share.unwrap_or(f64::NAN)),
        ];
        if self.model.is_none() {
            own.extend([words("error", |line| &line.origin[0]), words("step", |line| &line.origin[1])]);
            own.push(figures("degrees_of_freedom", Unit::default(), |line| coverage::shown_freedom(line.freedom)));
        }
        let number = (self.by.is_empty() && self.from.is_some())
            .then(|| Column::of_counts("row", rows.iter().map(|row| f64::from(row + 1)).collect()));
        let table = table.take(&rows)?;
        let (keys, statuses) = table.columns().split_at(self.by.len());
        let columns = keys.iter().cloned().chain(number).chain(own).chain(statuses.iter().cloned());
        Ok(Some(Stream::of(Table::new(columns.collect()).at("by")?)))
    }
}
