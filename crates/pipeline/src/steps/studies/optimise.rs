//! Searches a model's inputs for the best case, or for the Pareto front of several aims.

use hxlab_core::Notes;
use hxlab_stats::evolve;
use hxlab_table::Table;
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::status::{self, Statuses};
use crate::engine::step::Step;
use crate::engine::stream::{Stage, Stream};
use crate::error::{At, Error, Result, refuse};
use crate::rows::binding::Binding;
use crate::rows::job::Evaluate;
use crate::rows::setup::{Setup, model_step};
use crate::rows::stage::{self, RowStage};
use crate::steps::studies::aims::Aims;
use crate::steps::studies::cases;
use crate::steps::studies::factor::Factor;
use crate::study::given::{Given, List};

model_step! {
    /// Finds the best case within bounds and constraints, or the Pareto front of several aims, for each row of `from`.
    struct Optimise<String> {
        /// The inputs to choose, each with its bounds, as `"0.2..2"`, or its list of values.
        find: IndexMap<String, List<Given>>,
        /// Formulas to make small.
        #[serde(default)]
        minimise: List<String>,
        /// Formulas to make large.
        #[serde(default)]
        maximise: List<String>,
        /// Conditions that a case must meet.
        #[serde(default)]
        subject_to: List<String>,
        /// The most points on a Pareto front. By default 40.
        count: Option<u32>,
        /// The seed of the search. By default 0.
        seed: Option<u64>,
    }
}

struct Search {
    factors: Vec<Factor>,
    /// The model, on cases without a status of their own.
    trial: RowStage,
    aims: Aims,
    population: usize,
    seed: u64,
}

/// One row of the cases, once for each point, with the factors' values beside it.
fn candidates(base: &Table, row: u32, factors: &[Factor], points: &[Vec<f64>]) -> Result<Table> {
    let repeated = base.take(&vec![row; points.len()])?;
    let chosen =
        factors.iter().enumerate().map(|(axis, factor)| factor.at_shares(points.iter().map(|point| point[axis])));
    Ok(repeated.with_columns(repeated.columns().iter().cloned().chain(chosen).collect())?)
}

impl Search {
    /// The best inputs for one row, with a status that the model's own is then added to.
    fn best(&self, base: &Table, row: u32) -> Result<Table> {
        let run = |points: &[Vec<f64>]| self.trial.apply(&candidates(base, row, &self.factors, points)?, 0);
        let score = |points: &[Vec<f64>]| {
            let parts: Result<Vec<_>> =
                points.par_chunks(20).map(|points| Ok(self.aims.scores(&run(points)?))).collect();
            Ok::<_, Error>(parts?.concat())
        };
        let found = evolve::minimise(self.factors.len(), self.population, self.seed, score)?;
        let mut statuses = Statuses::default();
        for point in &found.points {
            if !found.feasible {
                statuses.failed(&self.why_not(&run(&found.points)?)?, || None);
                continue;
            }
            let mut notes = Notes::new();
            if let Some((status, words)) = status::earlier(base) {
                let text = |column: usize| base.columns()[column].text(row as usize);
                status::carry_over(text(status), text(words), &mut notes).map_err(Error::new)?;
            }
            if !found.settled {
                notes.warn(format_args!("the search had not settled, so a better case may exist"));
            }
            let on_a_bound = self
                .factors
                .iter()
                .zip(point)
                .filter(|(factor, share)| factor.levels().is_none() && share.min(1.0 - **share) < 1e-9);
            on_a_bound.for_each(|(factor, _)| notes.remark(format_args!("{} is on its bound", factor.name)));
            statuses.done(&notes);
        }
        status::replaced(&candidates(base, row, &self.factors, &found.points)?, statuses)
    }

    fn why_not(&self, nearest: &Table) -> Result<String> {
        Ok(match (nearest.column("status")?.text(0), self.aims.unmet(nearest).join("` and `")) {
            ("failed", _) => {
                format!("no case within the bounds can be computed; in this one, {}", nearest.column("notes")?.text(0))
            }
            (_, unmet) if unmet.is_empty() => "an aim has no value in any case within the bounds".into(),
            (_, unmet) => format!(
                "no case within the bounds meets every constraint; this one comes nearest, and misses `{unmet}`"
            ),
        })
    }
}

impl Step for Optimise {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let base = context.whole(&self.cases(context)?)?;
        let model = catalogue::find(&self.model).at("model")?;
        let factors = cases::factors(&self.find, Some(model), context).at("find")?;
        let varied: Vec<&str> = self.find.keys().map(String::as_str).collect();
        let setup = Setup { varied: &varied, ..self.setup(&self.model) };
        let head = candidates(&base, 0, &factors, &[]).at("find")?;
        let trial =
            RowStage::for_trials(&head, &setup, Binding::new(&setup, &head, context)?, Evaluate(model), context)?;
        let aims = Aims::new([&self.minimise, &self.maximise, &self.subject_to], &trial.apply(&head, 0)?, context)?;
        let population = match (self.count, aims.count()) {
            (Some(_), 1) => refuse!(at "count"; "a count is for a Pareto front, which needs two aims or more"),
            (Some(count @ 8..=500), _) => count as usize,
            (Some(_), _) => refuse!(at "count"; "a Pareto front can have from 8 to 500 points"),
            (None, 1) => (10 * factors.len()).max(40),
            (None, _) => 40,
        };
        let search = Search { factors, trial, aims, population, seed: self.seed.unwrap_or(0) };

        let monitor = context.monitor;
        monitor.begin(&context.step, base.rows() as u64);
        let found: Result<Vec<Table>> = (0..base.rows() as u32)
            .into_par_iter()
            .map(|row| search.best(&base, row).inspect(|_| monitor.advance(1)))
            .collect();
        monitor.end();
        let best = Table::stack(&[vec![status::replaced(&head, Statuses::default())?], found?].concat())?;
        let binding = Binding::new(&setup, &best, context)?;
        if !binding.uncertain.is_empty() {
            context.say(format!(
                "the uncertainties are those of the case that is chosen, with {} held as found",
                varied.join(", ")
            ));
        }
        stage::attach(Stream::of(best), &setup, binding, Evaluate(model), context).map(Some)
    }
}
