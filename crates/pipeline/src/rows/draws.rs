//! Monte Carlo on a model whose inputs' errors all begin at it. Each row is then drawn by itself, so the table may be
//! of any length. Every row takes the same standardised draws.

use hxlab_core::Notes;
use hxlab_stats::sources::Source;
use hxlab_stats::student_factor;
use hxlab_stats::uncertainty::{Correlations, Spread};
use hxlab_table::Table;
use rayon::prelude::*;

use super::job::{Job, Output};
use super::uncertain::{Mode, Uncertain};
use crate::engine::uncertainty::simulation::Verdict;
use crate::error::Result;
use crate::study::uncertainty::Uncertainty;

const BLOCK: u32 = 500;

pub(crate) struct Draws {
    correlations: Correlations,
    inputs: usize,
    /// In units of each uncertainty, one draw after another.
    deviations: Vec<f64>,
}

/// The one source of an input, if it has no other.
fn lone_source<'a>(own: &'a Uncertain, head: &'a Table) -> Option<&'a Source> {
    match own.mode {
        Mode::Stated | Mode::Restated => own.source.as_deref(),
        Mode::Listed => Some(&*head.columns()[own.column?].sources()?.terms().first()?.source)
            .filter(|source| source.is_independent()),
        Mode::Carried | Mode::Added => None,
    }
}

impl Draws {
    /// None if no draws are asked for, or if they must go back through earlier steps.
    pub(super) fn new(
        uncertain: &[Uncertain],
        head: &Table,
        keys: &Uncertainty,
        is_checking: bool,
    ) -> Result<Option<Self>> {
        let sources: Option<Vec<&Source>> =
            uncertain.iter().map(|own| lone_source(own, head).filter(|source| !source.has_finite_freedom())).collect();
        let are_distinct = |sources: &Vec<&Source>| {
            (0..sources.len()).all(|one| (0..one).all(|other| !std::ptr::eq(sources[one], sources[other])))
        };
        let Some((count, sources)) = keys.draws()?.zip(sources.filter(are_distinct)) else { return Ok(None) };
        let correlations = keys.correlations(&uncertain.iter().map(Uncertain::name).collect::<Vec<_>>())?;
        let (count, seed) = (if is_checking { 1 } else { count }, keys.seed.unwrap_or(0));
        let block = |block: u32| {
            correlations
                .draws(BLOCK * block..count.min(BLOCK * (block + 1)), seed, |input| sources[input].is_rectangular)
        };
        let deviations = (0..count.div_ceil(BLOCK)).into_par_iter().map(block).collect::<Vec<_>>().concat();
        Ok(Some(Self { correlations, inputs: uncertain.len(), deviations }))
    }

    pub(super) fn count(&self) -> usize {
        self.deviations.len() / self.inputs
    }

    /// The first-order uncertainty, from each input's contribution.
    pub(super) fn combine(&self, contribution: impl Fn(usize) -> f64) -> f64 {
        self.correlations.combine(contribution)
    }

    /// What the draws say of the `shown` outputs of one row, in SI. `moved` has each input's slot and uncertainty.
    pub(super) fn simulate(
        &self,
        job: &dyn Job,
        inputs: &[f64],
        moved: &[Option<(usize, f64)>],
        shown: &[usize],
        (outputs, centre): (&[Output], &[f64]),
        first_order: impl Fn(usize) -> f64,
    ) -> Verdict {
        let block = |draws: &[f64]| {
            let (mut worker, mut drawn, mut results, mut kept) =
                (job.worker(), inputs.to_vec(), centre.to_vec(), Vec::new());
            for draw in draws.chunks(self.inputs) {
                for ((slot, uncertainty), deviation) in
                    moved.iter().zip(draw).filter_map(|(input, deviation)| input.zip(Some(deviation)))
                {
                    drawn[slot] = inputs[slot] + uncertainty * deviation;
                }
                if worker(&mut drawn, &mut results, &mut Notes::muted()).is_ok() {
                    kept.extend(shown.iter().map(|output| results[*output]));
                }
            }
            kept
        };
        let blocks: Vec<Vec<f64>> = self.deviations.par_chunks(BLOCK as usize * self.inputs).map(block).collect();
        let spread = |index: usize| {
            let draws = blocks.iter().flat_map(|block| block.iter().skip(index).step_by(shown.len()));
            Spread::of(&mut draws.copied().filter(|draw| !draw.is_nan()).collect::<Vec<f64>>())
        };
        let spreads: Vec<Option<Spread>> = (0..shown.len()).into_par_iter().map(spread).collect();
        let (mut verdict, factor) = (Verdict::default(), student_factor(0.95, f64::INFINITY));
        verdict.failed = self.count() - blocks.iter().map(Vec::len).sum::<usize>() / shown.len().max(1);
        for (output, spread) in shown.iter().zip(spreads) {
            verdict.add(&outputs[*output].name, spread, centre[*output], (first_order(*output), factor));
        }
        verdict
    }
}
