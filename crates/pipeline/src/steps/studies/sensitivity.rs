//! Which inputs matter most: the share of an output's variance that each explains by itself.

use hxlab_core::units::Unit;
use hxlab_formula::Outcome;
use hxlab_stats::sampling::uniform;
use hxlab_table::{Column, Kind, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use super::cases::Varied;
use crate::engine::context::Context;
use crate::engine::formulas;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::steps::tables::statistic::{Gathered, Statistic};
use crate::study::given::List;

/// An input with more values than this is cut into slices of equal count.
const MOST_LEVELS: usize = 256;
/// The slices' edges are taken from a random sample of this many rows.
const SAMPLE: usize = 20_000;

/// Ranks inputs by the share of an output's variance that each explains by itself.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sensitivity {
    /// The table of cases, best a full grid or a sample.
    from: String,
    /// The output, or a formula.
    of: String,
    /// The inputs to rank. By default, those that the sweep in `from` varies.
    #[serde(default)]
    inputs: List<String>,
}

/// A level of an input: its text, or the number of its slice.
type Level = (String, usize);

/// The lower edge of every slice but the first, and whether slices hold several values.
fn edges(mut sample: Vec<f64>) -> (Vec<f64>, bool) {
    sample.retain(|value| !value.is_nan());
    sample.sort_by(f64::total_cmp);
    let mut distinct = sample.clone();
    distinct.dedup();
    if distinct.len() <= MOST_LEVELS && 2 * distinct.len() <= sample.len() {
        return (distinct.into_iter().skip(1).collect(), false);
    }
    let slices = (sample.len().isqrt() / 2).clamp(2, 50);
    ((1..slices).filter_map(|slice| sample.get(slice * sample.len() / slices).copied()).collect(), true)
}

impl Sensitivity {
    fn samples(stream: &Stream, inputs: &[usize], context: &Context<'_>) -> Result<Vec<Vec<f64>>> {
        let (mut samples, mut seen) = (vec![Vec::new(); inputs.len()], 0);
        stream.each(&context.step, context.monitor, Ok, |chunk| {
            let places: Vec<usize> = (seen..seen + chunk.rows())
                .map(|row| if row < SAMPLE { row } else { (uniform(0, 0, row as u64) * (row + 1) as f64) as usize })
                .collect();
            seen += chunk.rows();
            for (sample, input) in samples.iter_mut().zip(inputs) {
                sample.resize(seen.min(SAMPLE), f64::NAN);
                let values = places.iter().zip(chunk.columns()[*input].numbers().unwrap_or_default());
                values.filter(|(place, _)| **place < SAMPLE).for_each(|(place, value)| sample[*place] = *value);
            }
            Ok(true)
        })?;
        Ok(samples)
    }
}

impl Step for Sensitivity {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let stream = context.source(&self.from)?;
        let names = if self.inputs.is_empty() {
            context.made::<Varied>(&self.from).map(|varied| varied.0.clone()).unwrap_or_default()
        } else {
            self.inputs.to_vec()
        };
        if names.is_empty() {
            refuse!("name the inputs to rank");
        }
        let inputs: Vec<usize> =
            names.iter().map(|name| stream.head().find(name).at("inputs")).collect::<Result<_>>()?;
        let formula = formulas::check(&self.of, stream.head(), context).at("of")?;
        let Outcome::Number(unit) = formula.outcome() else { refuse!(at "of"; "`{}` is not a number", self.of) };
        if formula.operands(stream.head()).any(|column| column.sources().is_some()) {
            context.say(format!(
                "this step does not carry the uncertainty of {}. A budget step ranks its sources",
                self.of
            ));
        }
        let slicing: Vec<(Vec<f64>, bool)> = Self::samples(&stream, &inputs, context)?.into_iter().map(edges).collect();

        let gather = |chunk: Table| {
            let outputs = formula.numbers(&chunk);
            let by_level = |(input, (edges, _)): (&usize, &(Vec<f64>, bool))| {
                let (column, mut levels) = (&chunk.columns()[*input], IndexMap::<(&str, usize), Gathered>::new());
                let values = column.numbers().unwrap_or_default();
                for row in (0..chunk.rows())
                    .filter(|row| !outputs[*row].is_nan() && !values.get(*row).is_some_and(|value| value.is_nan()))
                {
                    let level = (
                        column.text(row),
                        values.get(row).map_or(0, |value| edges.partition_point(|edge| edge <= value)),
                    );
                    levels.entry(level).or_insert_with(|| Gathered::new(Statistic::Mean, [])).add(outputs[row]);
                }
                levels.into_iter().map(|((text, slice), gathered)| ((text.to_owned(), slice), gathered)).collect::<Vec<(
                    Level,
                    Gathered,
                )>>(
                )
            };
            Ok((
                inputs.iter().zip(&slicing).map(by_level).collect::<Vec<_>>(),
                outputs.iter().filter(|output| output.is_nan()).count(),
            ))
        };
        let (mut totals, mut left_out) = (vec![IndexMap::<Level, Gathered>::new(); inputs.len()], 0);
        stream.each(&context.step, context.monitor, gather, |(found, missing)| {
            left_out += missing;
            for (total, found) in totals.iter_mut().zip(found) {
                found.into_iter().for_each(|(level, more)| {
                    total.entry(level).or_insert_with(|| Gathered::new(Statistic::Mean, [])).merge(&more)
                });
            }
            Ok(true)
        })?;
        if left_out > 0 {
            context.say(format!(
                "{left_out} rows have no value of {}, and are left out; the shares may then overlap",
                self.of
            ));
        }

        let is_text = |input: usize| stream.head().columns()[inputs[input]].kind() == Kind::Text;
        let mut effects: Vec<(&String, Effect)> = totals
            .into_iter()
            .enumerate()
            .map(|(input, levels)| {
                (&names[input], Effect::of(levels, slicing[input].1 && !is_text(input), is_text(input)))
            })
            .collect();
        effects.sort_by(|a, b| b.1.share.total_cmp(&a.1.share));
        effects.truncate(if context.checking { 0 } else { usize::MAX });
        let numbers = |name: &str, unit: &Unit, part: fn(&Effect) -> f64| {
            Column::of_numbers(name, unit.clone(), effects.iter().map(|(_, effect)| part(effect)).collect())
        };
        Ok(Some(Stream::of(Table::new(vec![
            Column::of_text("input", effects.iter().map(|(name, _)| name)),
            numbers("variance_share", &Unit::new("%"), |effect| 100.0 * effect.share),
            numbers("least_mean", unit, |effect| effect.least),
            numbers("greatest_mean", unit, |effect| effect.greatest),
            Column::of_text("trend", effects.iter().map(|(_, effect)| effect.trend)),
        ])?)))
    }
}

struct Effect {
    share: f64,
    /// The output's mean at the input's least and most favourable level.
    least: f64,
    greatest: f64,
    trend: &'static str,
}

impl Effect {
    fn of(mut levels: IndexMap<Level, Gathered>, is_sliced: bool, is_text: bool) -> Self {
        levels.sort_keys();
        let mut all = Gathered::new(Statistic::Mean, []);
        levels.values().for_each(|level| all.merge(level));
        let within: f64 = levels.values().map(Gathered::squares).sum();
        // Slices of a sample differ a little by chance alone, which the degrees of freedom allow for.
        let freedom = if is_sliced { (all.count() - 1.0) / (all.count() - levels.len() as f64) } else { 1.0 };
        let share = if all.squares() > 0.0 { (1.0 - freedom * within / all.squares()).max(0.0) } else { f64::NAN };
        let means: Vec<f64> = levels.values_mut().map(Gathered::value).collect();
        let (least, greatest) =
            (means.iter().copied().fold(f64::NAN, f64::min), means.iter().copied().fold(f64::NAN, f64::max));
        let trend =
            match means.last().zip(means.first()).map_or(0.0, |(last, first)| (last - first) / (greatest - least)) {
                _ if is_text || share.is_nan() || share < 1e-3 => "",
                overall if overall > 0.7 => "rises",
                overall if overall < -0.7 => "falls",
                _ => "turns",
            };
        Self { share, least, greatest, trend }
    }
}
