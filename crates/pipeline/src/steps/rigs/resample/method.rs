//! A channel's readings at other times than its own.

use hxlab_stats::steady;
use hxlab_table::{Column, Table};
use serde::Deserialize;

use crate::error::Result;

/// Times that differ by less than this, in seconds, are the same.
pub(super) const SAME: f64 = 4e-7;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Method {
    /// The mean of the readings from each time up to the next.
    Mean,
    /// The straight line between the readings on either side.
    Linear,
    /// The last reading so far.
    Hold,
}

/// The times that are wanted, and how a reading is found for each.
pub(super) struct Sampling<'a> {
    pub times: &'a [f64],
    /// Where the interval of the last time ends.
    pub end: f64,
    pub method: Method,
    /// The longest break to bridge. By default, five times a channel's usual interval.
    pub gap: Option<f64>,
}

impl Sampling<'_> {
    /// For each wanted time, the positions among `own` that make its reading, with their weights.
    fn weights<'a>(&'a self, own: &'a [f64], method: Method) -> impl Iterator<Item = Vec<(usize, f64)>> + 'a {
        let gap = self.gap.unwrap_or_else(|| 5.0 * steady::interval(own)).max(0.0) + SAME;
        let from = |time: f64| own.partition_point(|own| *own < time - SAME);
        self.times.iter().enumerate().map(move |(index, time)| {
            let after = own.partition_point(|own| *own <= time + SAME);
            match (method, after.checked_sub(1), own.get(after)) {
                (Method::Mean, ..) => {
                    let within = from(*time)..from(self.times.get(index + 1).copied().unwrap_or(self.end));
                    within.clone().map(|at| (at, 1.0 / within.len() as f64)).collect()
                }
                (_, Some(last), _) if time - own[last] <= if method == Method::Hold { gap } else { SAME } => {
                    vec![(last, 1.0)]
                }
                (Method::Linear, Some(last), Some(next)) if next - own[last] <= gap => {
                    let share = (time - own[last]) / (next - own[last]);
                    vec![(last, 1.0 - share), (after, share)]
                }
                _ => Vec::new(),
            }
        })
    }

    /// A column whose rows are at `times`, at the wanted ones. Text is held, or is that which all of an interval has.
    pub(super) fn column(&self, column: &Column, times: &[f64]) -> Result<Column> {
        let is_read =
            |row: &usize| column.values().map_or(!column.text(*row).is_empty(), |values| !values[*row].is_nan());
        let rows: Vec<usize> = (0..times.len()).filter(|row| !times[*row].is_nan()).filter(is_read).collect();
        let own: Vec<f64> = rows.iter().map(|row| times[*row]).collect();
        let Some(values) = column.values() else {
            let shared = |weights: Vec<(usize, f64)>| {
                let first = rows[weights.first()?.0];
                weights.iter().all(|(at, _)| column.text(rows[*at]) == column.text(first)).then_some(first as u32)
            };
            let method = if self.method == Method::Mean { Method::Mean } else { Method::Hold };
            let picked: Vec<Option<u32>> = self.weights(&own, method).map(shared).collect();
            return Ok(Table::new(vec![column.clone()])?.take_or_empty(&picked)?.columns()[0].clone());
        };
        // Summed about the first reading, a constant stays exactly what it is.
        let value = |weights: Vec<(usize, f64)>| {
            let first = weights.first().map_or(f64::NAN, |(at, _)| values[rows[*at]]);
            first + weights.iter().map(|(at, weight)| weight * (values[rows[*at]] - first)).sum::<f64>()
        };
        let in_rows =
            |weights: Vec<(usize, f64)>| weights.into_iter().map(|(at, weight)| (rows[at] as u32, weight)).collect();
        let sources =
            column.sources().map(|sources| sources.gathered(self.weights(&own, self.method).map(in_rows).collect()));
        let found = Column::of_numbers(
            column.name(),
            column.unit().clone(),
            self.weights(&own, self.method).map(value).collect(),
        );
        Ok(found.with_sources(sources).formerly(column.former().cloned()))
    }
}
