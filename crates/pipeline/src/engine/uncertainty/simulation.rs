//! Monte Carlo through a whole study (JCGM 101): every source is drawn, and every step's arithmetic is done again.

use hxlab_core::Notes;
use hxlab_stats::sources::Draw;
use hxlab_stats::student_factor;
use hxlab_stats::uncertainty::Spread;
use hxlab_table::{Column, Table};
use rayon::prelude::*;

use super::coverage;
use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::tally::{Counts, Topic};
use crate::error::{Result, refuse};

/// The draws that are held at once: 2 GB of them.
const MOST_VALUES: usize = 250_000_000;
const BLOCK: u32 = 250;

/// The prefixes of the columns that a result gains.
pub(crate) const PREFIXES: [&str; 3] = ["mc_u_", "mc_lower_", "mc_upper_"];
pub(crate) const FAILED: &str = "failed_draws";

/// What the draws say of one row.
#[derive(Clone, Default)]
pub(crate) struct Verdict {
    /// For each result: its deviation, and the ends of its interval.
    pub figures: Vec<[f64; 3]>,
    pub failed: usize,
    misled: Vec<String>,
}

impl Verdict {
    /// Adds a result from its draws, its value, and its standard uncertainty and 95 % factor to first order.
    pub(crate) fn add(&mut self, name: &str, spread: Option<Spread>, value: f64, (standard, factor): (f64, f64)) {
        self.figures
            .push(spread.map_or([f64::NAN; 3], |spread| [spread.deviation, spread.interval[0], spread.interval[1]]));
        if spread
            .is_some_and(|spread| spread.contradicts(value, standard * factor / student_factor(0.95, f64::INFINITY)))
        {
            self.misled.push(name.into());
        }
    }

    pub(crate) fn tell(&self, draws: usize, notes: &mut Notes) {
        if self.failed > 0 {
            notes.warn(format_args!("{} of {draws} draws are impossible cases, and are left out", self.failed));
        }
        if !self.misled.is_empty() {
            let names = self.misled.join(", ");
            notes.warn(format_args!("the first-order uncertainty misleads for {names}: use the Monte Carlo interval"));
        }
    }
}

/// The columns of each result, then the count of failed draws. `to_own` turns a figure into the result's unit.
pub(crate) fn columns(
    results: &[Column],
    verdicts: &[Verdict],
    to_own: impl Fn(usize, usize, f64) -> f64,
) -> Vec<Column> {
    let column = |(index, part): (usize, usize)| {
        let (result, figure) =
            (&results[index], |verdict: &Verdict| verdict.figures.get(index).map_or(f64::NAN, |figures| figures[part]));
        let unit = if part == 0 { result.unit().of_difference() } else { result.unit().clone() };
        let values = verdicts.iter().map(|verdict| to_own(index, part, figure(verdict))).collect();
        Column::of_numbers(&format!("{}{}", PREFIXES[part], result.name()), unit, values)
    };
    let failed =
        verdicts.iter().map(|verdict| if verdict.figures.is_empty() { f64::NAN } else { verdict.failed as f64 });
    let parts = (0..results.len()).flat_map(|index| (0..PREFIXES.len()).map(move |part| (index, part)));
    parts.map(column).chain([Column::of_counts(FAILED, failed.collect())]).collect()
}

fn verdicts(results: &[Column], rows: usize, (count, seed): (u32, u64), context: &Context<'_>) -> Vec<Verdict> {
    let (monitor, width) = (context.monitor, results.len() * rows);
    let block = |block: u32| {
        let numbers = BLOCK * block..count.min(BLOCK * (block + 1));
        let mut deviations = Vec::with_capacity(numbers.len() * width);
        for mut draw in numbers.clone().map(|number| Draw::new(seed, number)) {
            results
                .iter()
                .filter_map(Column::sources)
                .for_each(|sources| deviations.extend(sources.deviations(&mut draw).iter()));
        }
        monitor.advance(numbers.len() as u64);
        deviations
    };
    monitor.begin(&context.step, count.into());
    let blocks: Vec<Vec<f64>> = (0..count.div_ceil(BLOCK)).into_par_iter().map(block).collect();
    monitor.end();

    let first_order = |result: &Column| {
        let standard = result.sources().map(|sources| sources.uncertainties()).unwrap_or_default();
        (coverage::freedom(result, &standard), standard)
    };
    let first_order: Vec<_> = results.iter().map(first_order).collect();
    let verdict = |row: usize| {
        let value = |index: usize| results[index].values().map_or(f64::NAN, |values| values[row]);
        let present: Vec<usize> = (0..results.len()).filter(|index| !value(*index).is_nan()).collect();
        let draws = || blocks.iter().flat_map(|block| block.chunks_exact(width));
        let mut verdict = Verdict::default();
        if present.is_empty() {
            return verdict;
        }
        verdict.failed = draws().filter(|draw| present.iter().any(|index| draw[index * rows + row].is_nan())).count();
        for (index, (freedom, standard)) in first_order.iter().enumerate() {
            let drawn = draws().map(|draw| value(index) + draw[index * rows + row]).filter(|drawn| !drawn.is_nan());
            let spread = Spread::of(&mut drawn.collect::<Vec<f64>>());
            verdict.add(
                results[index].name(),
                spread,
                value(index),
                (standard[row], student_factor(0.95, freedom[row])),
            );
        }
        verdict
    };
    (0..rows).into_par_iter().map(verdict).collect()
}

/// The table with what so many draws, from this seed, say of the named columns.
pub(crate) fn added(
    table: &Table,
    names: &[String],
    (count, seed): (u32, u64),
    context: &mut Context<'_>,
) -> Result<Table> {
    let results = table.select(names)?;
    if (names.len() * table.rows()).saturating_mul(count as usize) > MOST_VALUES {
        refuse!(
            "{count} draws of {} results in {} rows are too many to hold. Name fewer results with `of`, filter the rows, or draw fewer",
            names.len(),
            table.rows()
        );
    }
    let verdicts =
        if table.rows() == 0 { Vec::new() } else { verdicts(results.columns(), table.rows(), (count, seed), context) };
    let doubtful = (0..verdicts.len()).filter(|row| verdicts[*row].failed > 0 || !verdicts[*row].misled.is_empty());
    let words = "with impossible draws, or with a first-order uncertainty that misleads; see the notes column";
    context.tally(Topic::Remark(words.into())).record(0, Counts::of_rows(table, doubtful));
    let table = status::amended(&status::ensured(table)?, |row, notes| verdicts[row].tell(count as usize, notes))?;
    status::with_results(&table, columns(results.columns(), &verdicts, |_, _, figure| figure))
}
