//! The uncertainty budget of one output: what each input contributes, largest first.

use std::sync::Arc;

use hxlab_core::model::Kind;
use hxlab_core::units::Unit;
use hxlab_table::{Column, Table};

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::rows::{self, Binding, Evaluate, Job, Product, Propagate, Worker, model_step};
use crate::study::given::List;

model_step! {
    /// Ranks the contributions to the uncertainty of the one output named in `uncertainty.of`, for each row.
    struct Budget {
        /// Columns of `from` that say which row a budget is for.
        #[serde(default)]
        by: List<String>,
    }
}

/// The name of a working column, which no user's column can have.
fn working(index: usize) -> String {
    format!("\0{index}")
}

/// Yields the output and its uncertainty, then each input's reading, uncertainty and contribution.
struct Contributions(Propagate, usize);

impl Job for Contributions {
    fn products(&self) -> Vec<Product> {
        (0..2 + 3 * self.1)
            .map(|index| Product { name: working(index), unit: Unit::default(), kind: Kind::Number })
            .collect()
    }

    fn worker<'a>(&'a self, chunk: &'a Table) -> Result<Worker<'a>> {
        let ((mut linear, mut linearise), output) = (self.0.linearise(chunk)?, self.0.outputs[0]);
        let mut values = vec![0.0; self.0.inner_products().len()];
        Ok(Box::new(move |row, inputs, products, notes| {
            linearise(row, inputs, &mut values, &mut linear, notes)?;
            hxlab_core::require!(
                !values[output].is_nan(),
                "{} has no value in this case",
                self.0.inner_products()[output].name
            );
            products[..2].copy_from_slice(&[
                values[output],
                self.0.correlations.combine(|input| linear.contributions[input][output]),
            ]);
            for ((three, input), contributions) in
                products[2..].chunks_mut(3).zip(&linear.inputs).zip(&linear.contributions)
            {
                three.copy_from_slice(
                    &input.map_or([f64::NAN; 3], |(slot, uncertainty)| {
                        [inputs[slot], uncertainty, contributions[output]]
                    }),
                );
            }
            Ok(())
        }))
    }
}

struct Line {
    row: u32,
    name: String,
    unit: String,
    /// Value, standard uncertainty, sensitivity, contribution and share.
    figures: [f64; 5],
}

impl Step for Budget {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let cases = self.cases(context)?;
        if self.uncertainty.of.len() != 1 {
            refuse!(at "uncertainty"; "a budget is for one output. Name it with {}", context.advice("--of".into(), "uncertainty.of".into()));
        }
        let binding = Arc::new(Binding::new(&self.setup(), cases.head(), context)?);
        let propagate = Propagate::new(Box::new(Evaluate(binding.model)), binding.clone(), &self.uncertainty, true)
            .at("uncertainty")?;
        let output = propagate.inner_products()[propagate.outputs[0]].clone();
        let job = Contributions(propagate, binding.doubts.len());
        let computed = rows::attach_as_it_is(cases.clone(), binding.clone(), Box::new(job), context)?;
        let (keys, table) = (context.whole(&cases)?.select(&self.by).at("by")?, context.whole(&computed)?);

        let columns: Vec<&[f64]> = (0..2 + 3 * binding.doubts.len())
            .map(|index| table.column(&working(index))?.numbers())
            .collect::<std::result::Result<_, _>>()?;
        let (from_si, span) = (output.unit.to_si()?.inverse(), output.unit.of_difference().to_si()?.inverse());
        let mut lines = Vec::new();
        for row in 0..table.rows() {
            let (line, combined) = (
                |name: &str, unit: &Unit, figures| Line {
                    row: row as u32,
                    name: name.into(),
                    unit: unit.to_string(),
                    figures,
                },
                columns[1][row],
            );
            let mut own: Vec<Line> = Vec::new();
            for (doubt, three) in
                binding.doubts.iter().zip(columns[2..].chunks(3)).filter(|(_, three)| !three[0][row].is_nan())
            {
                let (to_reading, [reading, uncertainty, contribution]) =
                    (doubt.reading.1.inverse(), [0, 1, 2].map(|part| three[part][row]));
                let (uncertainty, shown) =
                    (doubt.reading.0.of_difference().to_si()?.inverse().apply(uncertainty), span.apply(contribution));
                own.push(line(
                    doubt.input.name(),
                    &doubt.reading.0,
                    [
                        to_reading.apply(reading),
                        uncertainty,
                        shown / uncertainty,
                        shown.abs(),
                        100.0 * (contribution / combined).powi(2),
                    ],
                ));
            }
            own.sort_by(|a, b| b.figures[3].total_cmp(&a.figures[3]));
            let unexplained = 100.0 - own.iter().map(|line| line.figures[4]).sum::<f64>();
            own.extend((unexplained.abs() > 1e-6 && combined > 0.0).then(|| {
                line("(correlations)", &Unit::default(), [f64::NAN, f64::NAN, f64::NAN, f64::NAN, unexplained])
            }));
            let whole = if combined > 0.0 { 100.0 } else { f64::NAN };
            own.push(line(
                &output.name,
                &output.unit,
                [from_si.apply(columns[0][row]), span.apply(combined), f64::NAN, span.apply(combined), whole],
            ));
            lines.extend(own);
        }

        let rows: Vec<u32> = lines.iter().map(|line| line.row).collect();
        let figures = |index: usize, name: &str, unit: Unit| {
            Column::of_numbers(name, unit, lines.iter().map(|line| line.figures[index]).collect())
        };
        let number = (self.by.is_empty() && self.from.is_some())
            .then(|| Column::of_counts("row", rows.iter().map(|row| f64::from(row + 1)).collect()));
        let own = [
            Column::of_text("quantity", lines.iter().map(|line| &line.name)),
            figures(0, "value", Unit::default()),
            figures(1, "standard_uncertainty", Unit::default()),
            Column::of_text("unit", lines.iter().map(|line| &line.unit)),
            figures(2, "sensitivity", Unit::default()),
            figures(3, "contribution", output.unit.of_difference()),
            figures(4, "share", Unit::new("%")),
        ];
        let (keys, status) = (keys.take(&rows)?, table.select(&["status", "notes"])?.take(&rows)?);
        let columns = keys.columns().iter().cloned().chain(number).chain(own).chain(status.columns().iter().cloned());
        Ok(Some(Stream::of(Table::new(columns.collect()).at("by")?)))
    }
}
