//! Uncertainty for any job: first-order propagation by central differences, and Monte Carlo beside it if asked for.

use std::sync::Arc;

use hxlab_core::model::Kind;
use hxlab_core::units::Unit;
use hxlab_core::{Impossible, Notes, did_you_mean};
use hxlab_stats::uncertainty::{Correlations, Spread};
use hxlab_table::Table;
use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Deserialize;

use super::{Binding, Job, Product, Worker};
use crate::error::{At, Error, Result, refuse};
use crate::study::given::List;

/// The step of the differences, as a share of each input's uncertainty.
const STEP: f64 = 0.01;
const MOST_DRAWS: u32 = 1_000_000;

/// How the inputs' uncertainties are carried to the outputs.
#[derive(Clone, Default, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Uncertainty {
    /// The outputs that get an uncertainty. By default, every numeric one.
    #[serde(default)]
    pub of: List<String>,
    /// The correlation coefficient of pairs of inputs: `{ "hot_in,hot_out" = 0.8 }`.
    #[serde(default)]
    correlation: IndexMap<String, f64>,
    /// Adds expanded uncertainties with this coverage factor.
    coverage_factor: Option<f64>,
    /// Adds a Monte Carlo run with this many draws a row.
    monte_carlo: Option<u32>,
    /// The seed of the draws. By default 0.
    seed: Option<u64>,
    /// The inputs that are drawn from a rectangular distribution in place of a normal one.
    #[serde(default)]
    rectangular: List<String>,
}

pub(crate) struct Propagate {
    inner: Box<dyn Job>,
    binding: Arc<Binding>,
    products: Vec<Product>,
    /// The positions of the products that get an uncertainty.
    pub outputs: Vec<usize>,
    pub correlations: Correlations,
    coverage_factor: Option<f64>,
    /// In units of each uncertainty, and the same for every row. Empty without Monte Carlo.
    draws: Vec<f64>,
}

/// One row's uncertain inputs and what each does to each product.
pub(crate) struct Linear {
    /// The slot and the uncertainty of each uncertain input that has a reading.
    pub inputs: Vec<Option<(usize, f64)>>,
    /// Sensitivity times uncertainty, by input and then by product.
    pub contributions: Vec<Vec<f64>>,
    sides: [Vec<f64>; 2],
}

/// A [`Worker`] that also fills a [`Linear`].
type Lineariser<'a> =
    Box<dyn FnMut(usize, &mut [f64], &mut [f64], &mut Linear, &mut Notes) -> std::result::Result<(), Impossible> + 'a>;

impl Uncertainty {
    pub(super) fn is_asked_for(&self) -> bool {
        self.coverage_factor.is_some()
            || self.monte_carlo.is_some()
            || !self.of.is_empty()
            || !self.correlation.is_empty()
    }

    fn correlations(&self, position: impl Fn(&str) -> Result<usize>, inputs: usize) -> Result<Correlations> {
        let mut pairs = Vec::new();
        for (names, coefficient) in &self.correlation {
            let group: Vec<usize> =
                names.split(',').map(|name| position(name.trim())).collect::<Result<_>>().at(names)?;
            if group.len() < 2 || !(-1.0..=1.0).contains(coefficient) {
                refuse!(at names; "a correlation needs two inputs or more, and a coefficient from -1 to 1");
            }
            pairs.push((group, *coefficient));
        }
        let coefficient = |one, other| {
            pairs.iter().rfind(|(group, _)| group.contains(&one) && group.contains(&other)).map_or(0.0, |pair| pair.1)
        };
        Correlations::new(inputs, coefficient).ok_or_else(|| {
            Error::new("these correlations contradict each other. State every pair among the correlated inputs")
        })
    }
}

impl Propagate {
    pub(crate) fn new(
        inner: Box<dyn Job>,
        binding: Arc<Binding>,
        options: &Uncertainty,
        is_checking: bool,
    ) -> Result<Self> {
        let (products, doubted) = (inner.products(), || binding.doubts.iter().map(|doubt| doubt.input.name()));
        if binding.doubts.is_empty() {
            refuse!("no input has an uncertainty. Give one as u_NAME, such as u_hot_in=0.1K or u_hot_flow=1%");
        }
        let position = |name: &str| {
            doubted()
                .position(|known| known == name)
                .ok_or_else(|| Error::new(format!("`{name}` has no uncertainty. {}", did_you_mean(name, doubted()))))
        };
        // An output that was given as an input keeps the uncertainty that it was given with.
        let candidates = || {
            products
                .iter()
                .enumerate()
                .filter(|(_, product)| product.kind == Kind::Number && !doubted().any(|name| name == product.name))
        };
        let find = |name: &String| match candidates().find(|(_, product)| product.name == *name) {
            Some((position, _)) => Ok(position),
            None => {
                refuse!(at "of"; "there is no computed output `{name}`. {}", did_you_mean(name, candidates().map(|(_, product)| &*product.name)))
            }
        };
        let outputs = if options.of.is_empty() {
            candidates().map(|(position, _)| position).collect()
        } else {
            options.of.iter().map(find).collect::<Result<_>>()?
        };
        if options.coverage_factor.is_some_and(|factor| !(factor > 0.0 && factor.is_finite())) {
            refuse!(at "coverage_factor"; "the coverage factor must be above zero; 2 gives about 95 %");
        }
        let correlations = options.correlations(position, binding.doubts.len()).at("correlation")?;
        let rectangular: Vec<usize> =
            options.rectangular.iter().map(|name| position(name)).collect::<Result<_>>().at("rectangular")?;
        let draws = match options.monte_carlo {
            None => Vec::new(),
            Some(count @ 100..=MOST_DRAWS) => {
                let count = if is_checking { 1 } else { count };
                let block = |block: u32| {
                    correlations.draws(500 * block..count.min(500 * (block + 1)), options.seed.unwrap_or(0), |input| {
                        rectangular.contains(&input)
                    })
                };
                (0..count.div_ceil(500)).into_par_iter().map(block).collect::<Vec<_>>().concat()
            }
            Some(_) => refuse!(at "monte_carlo"; "Monte Carlo takes from 100 to {MOST_DRAWS} draws"),
        };
        Ok(Self { inner, binding, products, outputs, correlations, coverage_factor: options.coverage_factor, draws })
    }

    pub(crate) fn inner_products(&self) -> &[Product] {
        &self.products
    }

    /// A worker that fills the inner job's products and the row's linear response.
    pub(crate) fn linearise<'a>(&'a self, chunk: &'a Table) -> Result<(Linear, Lineariser<'a>)> {
        let (doubts, blank, mut worker) =
            (&self.binding.doubts, vec![0.0; self.products.len()], self.inner.worker(chunk)?);
        let linear = Linear {
            inputs: vec![None; doubts.len()],
            contributions: vec![blank.clone(); doubts.len()],
            sides: [blank.clone(), blank],
        };
        Ok((
            linear,
            Box::new(move |row, inputs: &mut [f64], centre: &mut [f64], linear: &mut Linear, notes: &mut Notes| {
                worker(row, inputs, centre, notes)?;
                for ((doubt, found), contributions) in
                    doubts.iter().zip(&mut linear.inputs).zip(&mut linear.contributions)
                {
                    *found = doubt.in_row(chunk, row, inputs, notes)?;
                    contributions.fill(0.0);
                    let Some((slot, uncertainty)) = found.filter(|(_, uncertainty)| *uncertainty > 0.0) else {
                        continue;
                    };
                    let reading = inputs[slot];
                    let step = (STEP * uncertainty).max(1e-9 * reading.abs());
                    // Next to a limit only one side may be possible, and the difference is taken on that side.
                    let mut width = 0.0;
                    for (side, sign) in linear.sides.iter_mut().zip([-1.0, 1.0]) {
                        inputs[slot] = reading + sign * step;
                        if worker(row, inputs, side, &mut Notes::muted()).is_ok() {
                            width += step
                        } else {
                            side.copy_from_slice(centre)
                        }
                    }
                    inputs[slot] = reading;
                    if width == 0.0 {
                        notes.warn(format_args!(
                            "the case fails on both sides of {}, so no uncertainty can be given",
                            doubt.input.name()
                        ));
                    }
                    let [below, above] = &linear.sides;
                    contributions.iter_mut().zip(above.iter().zip(below)).for_each(|(contribution, (above, below))| {
                        *contribution = (above - below) / width * uncertainty
                    });
                }
                Ok(())
            }),
        ))
    }

    /// Every draw's outputs, one draw after another, leaving out the draws that fail. Also how many fail.
    fn simulate(&self, chunk: &Table, row: usize, inputs: &[f64], linear: &Linear) -> (Vec<Vec<f64>>, usize) {
        let block = |draws: &[f64]| {
            let (mut drawn, mut products, mut kept) = (inputs.to_vec(), vec![0.0; self.products.len()], Vec::new());
            let Ok(mut worker) = self.inner.worker(chunk) else { return kept };
            for draw in draws.chunks(linear.inputs.len()) {
                for ((slot, uncertainty), deviation) in
                    linear.inputs.iter().zip(draw).filter_map(|(input, deviation)| input.zip(Some(deviation)))
                {
                    drawn[slot] = inputs[slot] + uncertainty * deviation;
                }
                if worker(row, &mut drawn, &mut products, &mut Notes::muted()).is_ok() {
                    kept.extend(self.outputs.iter().map(|output| products[*output]));
                }
            }
            kept
        };
        let blocks: Vec<Vec<f64>> = self.draws.par_chunks(500 * linear.inputs.len()).map(block).collect();
        let succeeded = blocks.iter().map(Vec::len).sum::<usize>() / self.outputs.len().max(1);
        (blocks, self.draws.len() / linear.inputs.len() - succeeded)
    }

    /// Fills each output's Monte Carlo deviation and interval, then the count of failed draws.
    fn monte_carlo(
        &self,
        (blocks, failed): (Vec<Vec<f64>>, usize),
        values: &[f64],
        first_order: &[f64],
        found: &mut [f64],
        notes: &mut Notes,
    ) {
        let spread = |index: usize| {
            let draws = blocks.iter().flat_map(|block| block.iter().skip(index).step_by(self.outputs.len()));
            Spread::of(&mut draws.copied().filter(|draw| !draw.is_nan()).collect::<Vec<f64>>())
        };
        let spreads: Vec<Option<Spread>> = (0..self.outputs.len()).into_par_iter().map(spread).collect();
        let mut misled = Vec::new();
        for (index, (output, spread)) in self.outputs.iter().zip(spreads).enumerate() {
            found[3 * index..][..3].copy_from_slice(
                &spread.map_or([f64::NAN; 3], |spread| [spread.deviation, spread.interval[0], spread.interval[1]]),
            );
            misled.extend(
                spread
                    .is_some_and(|spread| spread.contradicts(values[*output], first_order[index]))
                    .then_some(&*self.products[*output].name),
            );
        }
        found[3 * self.outputs.len()] = failed as f64;
        if failed > 0 {
            notes.warn(format_args!(
                "{failed} of {} draws are impossible cases, and are left out",
                self.draws.len() / self.binding.doubts.len()
            ));
        }
        if !misled.is_empty() {
            notes.warn(format_args!(
                "the first-order uncertainty misleads for {}: use the Monte Carlo interval",
                misled.join(", ")
            ));
        }
    }
}

impl Job for Propagate {
    fn products(&self) -> Vec<Product> {
        let outputs = || self.outputs.iter().map(|output| &self.products[*output]);
        let derived = |prefix: &str, of: &Product, unit: Unit| Product {
            name: format!("{prefix}{}", of.name),
            unit,
            kind: Kind::Number,
        };
        let mut products = self.products.clone();
        products.extend(outputs().map(|output| derived("u_", output, output.unit.of_difference())));
        products.extend(
            outputs()
                .filter(|_| self.coverage_factor.is_some())
                .map(|output| derived("expanded_u_", output, output.unit.of_difference())),
        );
        if !self.draws.is_empty() {
            let three = |output: &Product| {
                [
                    ("mc_u_", output.unit.of_difference()),
                    ("mc_lower_", output.unit.clone()),
                    ("mc_upper_", output.unit.clone()),
                ]
                .map(|(prefix, unit)| derived(prefix, output, unit))
            };
            products.extend(outputs().flat_map(three).chain([Product {
                name: "failed_draws".into(),
                unit: Unit::default(),
                kind: Kind::Count,
            }]));
        }
        products
    }

    fn worker<'a>(&'a self, chunk: &'a Table) -> Result<Worker<'a>> {
        let (mut linear, mut linearise) = self.linearise(chunk)?;
        Ok(Box::new(move |row, inputs, products, notes| {
            let (values, rest) = products.split_at_mut(self.products.len());
            let (standard, rest) = rest.split_at_mut(self.outputs.len());
            let (expanded, simulated) = rest.split_at_mut(self.coverage_factor.map_or(0, |_| self.outputs.len()));
            linearise(row, inputs, values, &mut linear, notes)?;
            for (found, output) in standard.iter_mut().zip(&self.outputs) {
                *found = if values[*output].is_nan() {
                    f64::NAN
                } else {
                    self.correlations.combine(|input| linear.contributions[input][*output])
                };
            }
            expanded
                .iter_mut()
                .zip(&*standard)
                .for_each(|(expanded, standard)| *expanded = self.coverage_factor.unwrap_or(1.0) * standard);
            if !self.draws.is_empty() {
                self.monte_carlo(self.simulate(chunk, row, inputs, &linear), values, standard, simulated, notes);
            }
            Ok(())
        }))
    }
}
