//! What makes one case better than another: aims, and constraints.

use hxlab_formula::Outcome;
use hxlab_stats::evolve::Score;
use hxlab_table::Table;

use crate::engine::context::Context;
use crate::engine::formulas::{self, Formula};
use crate::error::{At, Result, refuse};

pub(crate) struct Aims {
    /// Each formula, and the sign that makes it one to minimise.
    aims: Vec<(Formula, f64)>,
    constraints: Vec<(Formula, String)>,
}

impl Aims {
    pub(crate) fn new(
        [minimise, maximise, subject_to]: [&[String]; 3],
        head: &Table,
        context: &Context<'_>,
    ) -> Result<Self> {
        let mut aims = Vec::new();
        for (key, sources, sign) in [("minimise", minimise, 1.0), ("maximise", maximise, -1.0)] {
            for source in sources {
                let formula = formulas::check(source, head, context).at(key)?;
                if !matches!(formula.outcome(), Outcome::Number(_)) {
                    refuse!(at key; "`{source}` is not a number, so it cannot be an aim");
                }
                aims.push((formula, sign));
            }
        }
        if aims.is_empty() {
            refuse!("there is no aim. Say what to minimise or to maximise");
        }
        let constraint =
            |source: &String| Ok((formulas::condition(source, head, context).at("subject_to")?, source.clone()));
        Ok(Self { aims, constraints: subject_to.iter().map(constraint).collect::<Result<_>>()? })
    }

    pub(crate) fn count(&self) -> usize {
        self.aims.len()
    }

    /// Every row's score. A row that failed, or that lacks an aim, is infinitely far from feasible.
    pub(crate) fn scores(&self, table: &Table) -> Vec<Score> {
        let aims: Vec<(Vec<f64>, f64)> =
            self.aims.iter().map(|(formula, sign)| (formula.numbers(table), *sign)).collect();
        let misses: Vec<Vec<f64>> = self.constraints.iter().map(|(formula, _)| formula.misses(table)).collect();
        let status = table.columns().iter().find(|column| column.name() == "status");
        let score = |row: usize| {
            let aims: Vec<f64> = aims.iter().map(|(values, sign)| sign * values[row]).collect();
            let is_void =
                aims.iter().any(|aim| aim.is_nan()) || status.is_some_and(|status| status.text(row) == "failed");
            Score {
                aims,
                violation: if is_void { f64::INFINITY } else { misses.iter().map(|misses| misses[row]).sum() },
            }
        };
        (0..table.rows()).map(score).collect()
    }

    /// The constraints that the first row does not meet.
    pub(crate) fn unmet(&self, table: &Table) -> Vec<&str> {
        let unmet = self.constraints.iter().filter(|(formula, _)| formula.numbers(table).first() != Some(&1.0));
        unmet.map(|(_, source)| source.as_str()).collect()
    }
}
