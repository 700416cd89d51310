//! The values of an equation's variables, row by row, and the random errors by which they are weighted.

use hxlab_stats::sources::Sources;
use hxlab_table::{Column, Table};

use crate::engine::context::Context;
use crate::error::{Result, refuse};
use crate::steps::fits::estimates::ALL_SHARED;

pub(super) struct Points<'a> {
    table: &'a Table,
    values: Vec<&'a [f64]>,
    /// In a weighted fit, the random covariance of each pair of variables in each row. Empty where there is none.
    covariances: Vec<Vec<f64>>,
}

impl<'a> Points<'a> {
    /// `groups` are the rows that are fitted together.
    pub(super) fn new(
        variables: &'a [Column],
        table: &'a Table,
        groups: &[Vec<u32>],
        weighted: bool,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let values = variables.iter().map(Column::numbers).collect::<std::result::Result<_, _>>()?;
        let random = |variable: &Column| Some(variable.sources()?.random_within(groups.iter().map(Vec::as_slice)));
        let random: Vec<Option<Sources>> =
            variables.iter().map(|variable| random(variable).filter(|random| !random.terms().is_empty())).collect();
        let has_random = random.iter().any(Option::is_some);
        match (weighted, has_random) {
            (true, false) if variables.iter().all(|variable| variable.sources().is_none()) => {
                refuse!("a weighted fit needs a column of standard uncertainties, such as u_{}", variables[0].name())
            }
            (true, false) => context.say_in_earnest(ALL_SHARED),
            (false, true) => {
                let switch = context.advice("--weighted".into(), "weighted = true".into());
                context.say_in_earnest(format!(
                    "all points count alike; to weight them by their random errors, add {switch}"
                ));
            }
            _ => {}
        }
        let pairs = random.iter().flat_map(|one| random.iter().map(move |other| one.as_ref().zip(other.as_ref())));
        let covariances = pairs
            .filter(|_| weighted && has_random)
            .map(|pair| pair.map(|(one, other)| one.covariances(other)).unwrap_or_default());
        Ok(Self { table, values, covariances: covariances.collect() })
    }

    pub(super) fn rows(&self) -> usize {
        self.table.rows()
    }

    pub(super) fn is_weighted(&self) -> bool {
        !self.covariances.is_empty()
    }

    /// The variables' values in one row.
    pub(super) fn point(&self, row: u32) -> impl Iterator<Item = f64> {
        self.values.iter().map(move |values| values[row as usize])
    }

    /// The random covariance of two of them.
    pub(super) fn covariance(&self, row: u32, one: usize, other: usize) -> f64 {
        self.covariances
            .get(one * self.values.len() + other)
            .and_then(|rows| rows.get(row as usize))
            .copied()
            .unwrap_or(0.0)
    }

    pub(super) fn is_uncertain(&self, variable: usize) -> bool {
        self.covariances.get(variable * (self.values.len() + 1)).is_some_and(|rows| !rows.is_empty())
    }

    pub(super) fn is_complete(&self, row: u32) -> bool {
        !self
            .point(row)
            .chain((0..self.values.len()).map(|variable| self.covariance(row, variable, variable)))
            .any(f64::is_nan)
    }

    pub(super) fn place(&self, row: u32) -> String {
        self.table.place(row as usize).unwrap_or_else(|| format!("row {}", row + 1))
    }
}
