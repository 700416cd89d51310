//! One row of statistics for each group of rows.

use hxlab_core::units::Unit;
use hxlab_formula::{Formula, Outcome};
use hxlab_table::{Column, Table};
use indexmap::IndexMap;
use indexmap::map::Entry;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::formulas;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::steps::tables::selection;
use crate::steps::tables::statistic::{Gathered, Statistic};
use crate::study::given::List;

/// Makes one row of statistics for each group of rows.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Summarise {
    /// The table to summarise.
    from: String,
    /// The columns whose values define the groups. Without any, all rows are one group.
    #[serde(default)]
    by: List<String>,
    /// Each statistic, as `"name [unit]" = "mean(formula)"`: count, sum, mean, std, min, max or median.
    columns: IndexMap<String, String>,
}

struct Summary {
    statistic: Statistic,
    /// None for `count()`.
    argument: Option<Formula>,
    unit: Unit,
}

impl Summary {
    fn parse(source: &str, head: &Table, context: &Context<'_>) -> Result<Self> {
        let Some((name, inner)) = source.trim().strip_suffix(')').and_then(|open| open.split_once('(')) else {
            refuse!("write one statistic, as in mean(duty) or count(). Combine statistics in a derive step afterwards");
        };
        let statistic = Statistic::named(name.trim())?;
        let argument = (statistic != Statistic::Count || !inner.trim().is_empty())
            .then(|| formulas::check(inner, head, context))
            .transpose()?;
        let unit = match argument.as_ref().map(Formula::outcome) {
            Some(Outcome::Number(unit)) => statistic.unit(unit)?,
            Some(Outcome::Text) if statistic != Statistic::Count => {
                head.position(inner.trim()).map_or(Ok(()), |position| head.columns()[position].numbers().map(drop))?;
                refuse!("`{inner}` is text, which can only be counted")
            }
            _ => Unit::default(),
        };
        Ok(Self { statistic, argument, unit })
    }

    /// The value that each row adds; NaN if it adds nothing.
    fn values(&self, chunk: &Table) -> Vec<f64> {
        let present = |is_present: bool| if is_present { 1.0 } else { f64::NAN };
        let Some(formula) = &self.argument else { return vec![1.0; chunk.rows()] };
        match (formula.outcome(), self.statistic) {
            (Outcome::Truth, Statistic::Count) => {
                formulas::numbers(formula, chunk).iter().map(|truth| present(*truth == 1.0)).collect()
            }
            (Outcome::Text, _) => {
                let column = formulas::column(formula, chunk, "");
                (0..chunk.rows()).map(|row| present(!column.text(row).is_empty())).collect()
            }
            _ => formulas::numbers(formula, chunk),
        }
    }
}

impl Step for Summarise {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let mut stream = context.source(&self.from)?;
        if !context.checking {
            stream = stream.narrowed(selection::mentions(self.by.iter().chain(self.columns.values())));
        }
        let mut key_rows = vec![stream.head().select(&self.by).at("by")?];
        let parse = |(heading, source): (&String, &String)| {
            Summary::parse(source, stream.head(), context).named(heading).at("columns")
        };
        let summaries: Vec<Summary> = self.columns.iter().map(parse).collect::<Result<_>>()?;

        let gather = |chunk: Table| {
            let keys = chunk.select(&self.by)?;
            let (values, groups): (Vec<Vec<f64>>, _) =
                (summaries.iter().map(|summary| summary.values(&chunk)).collect(), keys.groups()?);
            let of_group = |rows: &Vec<u32>| {
                let gathered = summaries.iter().zip(&values).map(|(summary, values)| {
                    Gathered::new(summary.statistic, rows.iter().map(|row| values[*row as usize]))
                });
                (keys.columns().iter().map(|key| key.cell(rows[0] as usize)).collect(), rows[0], gathered.collect())
            };
            let groups: Vec<(Vec<String>, u32, Vec<Gathered>)> = groups.iter().map(of_group).collect();
            Ok((keys, groups))
        };
        let mut totals: IndexMap<Vec<String>, Vec<Gathered>> = IndexMap::new();
        stream.each(&context.step, context.monitor, gather, |(keys, groups)| {
            let mut new_rows = Vec::new();
            for (key, row, gathered) in groups {
                match totals.entry(key) {
                    Entry::Occupied(mut total) => {
                        total.get_mut().iter_mut().zip(&gathered).for_each(|(total, more)| total.merge(more))
                    }
                    Entry::Vacant(place) => {
                        place.insert(gathered);
                        new_rows.push(row);
                    }
                }
            }
            key_rows.extend((!new_rows.is_empty()).then(|| keys.take(&new_rows)).transpose()?);
            Ok(true)
        })?;
        if totals.is_empty() && self.by.is_empty() && !context.checking {
            totals.insert(
                Vec::new(),
                summaries.iter().map(|summary| Gathered::new(summary.statistic, std::iter::empty())).collect(),
            );
        }

        let mut columns = Table::stack(&key_rows)?.columns().to_vec();
        for (position, (heading, summary)) in self.columns.keys().zip(&summaries).enumerate() {
            let values = totals.values_mut().map(|gathered| gathered[position].value()).collect();
            let column = if summary.statistic == Statistic::Count {
                Column::of_counts("", values)
            } else {
                Column::of_numbers("", summary.unit.clone(), values)
            };
            columns.push(formulas::headed(column, heading).at(heading).at("columns")?);
        }
        Ok(Some(Stream::of(Table::new(columns).at("columns")?)))
    }
}
