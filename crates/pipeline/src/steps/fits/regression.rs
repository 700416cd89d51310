//! Carries the sources of the points through a least-squares fit, and adds what their scatter shows beyond those.
//!
//! A fit's errors are held in the coordinates of `Fit::whitened`, followed by the fixed parameters that are uncertain.
//! To first order, any quantity that follows from the parameters is a weighted sum of those.

use std::sync::Arc;

use hxlab_formula::Scratch;
use hxlab_stats::fit::{Fit, FitError, Parameter, least_squares};
use hxlab_stats::sources::{Joint, Kind, Recipe, Sizes, Sources, Total, excess};
use hxlab_stats::{scatters_too_little, student_factor};
use hxlab_table::Column;

use crate::engine::context::Context;
use crate::engine::uncertainty::{listed, stated};

/// The coverage of every interval and band.
pub(super) const COVERAGE: f64 = 0.95;

/// What is fitted: a measured quantity, and a curve for it. Each writes its slopes unless their list is empty.
pub(super) trait Law: Send + Sync {
    fn observed(&self, point: &[f64], by_variable: &mut [f64], scratch: &mut Scratch) -> f64;

    fn curve(
        &self,
        point: &[f64],
        parameters: &[f64],
        by_variable: &mut [f64],
        by_parameter: &mut [f64],
        scratch: &mut Scratch,
    ) -> f64;
}

/// The fit of one group of rows.
#[derive(Clone)]
pub(crate) struct Solution {
    pub fit: Fit,
    /// The rows that were used, and the uncertainty that each was weighted by.
    pub rows: Vec<u32>,
    pub uncertainties: Vec<f64>,
    /// Where the curve was evaluated, one point after another, if not where it was measured.
    adjusted: Option<Vec<f64>>,
    /// What puts every result of this fit in doubt.
    pub warnings: Vec<String>,
    /// Student's factor for the scatter alone.
    pub factor: f64,
    joint: Joint,
    given: Vec<usize>,
    /// Whether the points scatter more than their random errors explain.
    is_scattered: bool,
}

fn weights(fit: &Fit, given: &[usize], slopes: &[f64]) -> Vec<f64> {
    let mut weights = fit.whitened(slopes);
    weights.resize(slopes.len(), 0.0);
    weights.extend(given.iter().map(|parameter| slopes[*parameter]));
    weights
}

/// The slopes of one of a fit's parameters by all of them.
pub(super) fn parameter_slopes(fit: &Fit, index: usize) -> Vec<f64> {
    (0..fit.estimates().len()).map(|other| f64::from(other == index)).collect()
}

/// The sources of a quantity that has these slopes, row by row, by inputs of which some are exact.
fn chained(rows: usize, sources: &[Option<Sources>], slopes: Vec<Vec<f64>>) -> Sources {
    let inputs: Vec<_> = sources
        .iter()
        .zip(slopes)
        .filter_map(|(sources, slopes)| Some((sources.as_ref()?, Sizes::each(slopes))))
        .collect();
    Sources::chain(rows, &inputs)
}

impl Solution {
    pub(super) fn new(fit: Fit, rows: Vec<u32>, uncertainties: Vec<f64>) -> Self {
        let factor = student_factor(COVERAGE, fit.degrees_of_freedom() as f64);
        Self {
            fit,
            rows,
            uncertainties,
            adjusted: None,
            warnings: Vec::new(),
            factor,
            joint: Joint::default(),
            given: Vec::new(),
            is_scattered: false,
        }
    }

    pub(super) fn at(self, adjusted: Option<Vec<f64>>) -> Self {
        Self { adjusted, ..self }
    }

    /// The whole uncertainty of a quantity that has these slopes by the parameters, and the half-width of its interval.
    pub(super) fn total(&self, slopes: &[f64]) -> (Total, f64) {
        let mut total = self.joint.total(&weights(&self.fit, &self.given, slopes));
        if self.is_scattered {
            // Uneven random errors must not lend the scatter more degrees of freedom than it has.
            let scatter: f64 =
                self.fit.whitened(slopes).iter().map(|weight| (weight * self.fit.residual_deviation()).powi(2)).sum();
            let excess = Some((total.uncertainty.powi(2) / scatter).powi(2)).filter(|excess| *excess > 1.0 + 1e-9);
            total.freedom = total.freedom.min(self.fit.degrees_of_freedom() as f64 * excess.unwrap_or(1.0));
        }
        let is_scatter = total.freedom == self.fit.degrees_of_freedom() as f64;
        (total, total.uncertainty * if is_scatter { self.factor } else { student_factor(COVERAGE, total.freedom) })
    }

    /// The same for one parameter, unless it is exactly as given or rests on a bound.
    pub(super) fn of_parameter(&self, index: usize) -> Option<(Total, f64)> {
        let slopes = parameter_slopes(&self.fit, index);
        (self.fit.standard_error(index).is_some() || self.given.contains(&index)).then(|| self.total(&slopes))
    }

    /// The covariance of two parameters from every source.
    pub(super) fn covariance(&self, one: usize, other: usize) -> f64 {
        let unit = |index: usize| weights(&self.fit, &self.given, &parameter_slopes(&self.fit, index));
        self.joint.covariance(&unit(one), &unit(other))
    }
}

#[derive(Clone)]
pub(super) struct Problem {
    pub law: Arc<dyn Law>,
    pub variables: Vec<Column>,
    pub parameters: Vec<Parameter>,
    /// The fixed parameters that are uncertain, each with its sources in one row.
    pub given: Vec<(usize, Sources)>,
}

/// How each point pulls on its fit.
struct Pulls {
    /// The sources of observed less curve. Nothing in a row that is not used.
    misses: Sources,
    /// By coordinate, then by group: the weight of each row's miss.
    weights: Vec<Vec<Vec<(u32, f64)>>>,
}

impl Problem {
    fn rows(&self) -> usize {
        self.variables.first().and_then(Column::values).map_or(0, <[f64]>::len)
    }

    pub(super) fn point(&self, row: u32) -> Vec<f64> {
        self.variables
            .iter()
            .map(|variable| variable.values().map_or(f64::NAN, |values| values[row as usize]))
            .collect()
    }

    pub(super) fn fit(
        &self,
        points: &[Vec<f64>],
        uncertainties: &[f64],
        parameters: &[Parameter],
    ) -> Result<Fit, FitError> {
        let scratch = &mut Scratch::default();
        let observed: Vec<f64> = points.iter().map(|point| self.law.observed(point, &mut [], scratch)).collect();
        let curve = |index: usize, values: &[f64], slopes: &mut [f64]| {
            self.law.curve(&points[index], values, &mut [], slopes, scratch)
        };
        least_squares(curve, &observed, Some(uncertainties), parameters)
    }

    fn is_exact(&self) -> bool {
        self.given.is_empty() && self.variables.iter().all(|variable| variable.sources().is_none())
    }

    fn pulls(&self, solutions: &[Option<&Solution>]) -> Pulls {
        let (rows, width, count, scratch) =
            (self.rows(), self.variables.len(), self.parameters.len(), &mut Scratch::default());
        let (mut slopes, mut weights) =
            (vec![vec![0.0; rows]; width + self.given.len()], vec![vec![Vec::new(); solutions.len()]; count]);
        let (mut left, mut right, mut by_parameter) = (vec![0.0; width], vec![0.0; width], vec![0.0; count]);
        for (group, solution) in
            solutions.iter().enumerate().filter_map(|(group, solution)| Some((group, (*solution)?)))
        {
            for (index, (row, uncertainty)) in solution.rows.iter().zip(&solution.uncertainties).enumerate() {
                let measured = self.point(*row);
                let point =
                    solution.adjusted.as_ref().map_or(&measured[..], |adjusted| &adjusted[index * width..][..width]);
                self.law.observed(&measured, &mut left, scratch);
                self.law.curve(point, solution.fit.estimates(), &mut right, &mut by_parameter, scratch);
                let own = left
                    .iter()
                    .zip(&right)
                    .map(|(left, right)| left - right)
                    .chain(self.given.iter().map(|given| -by_parameter[given.0]));
                slopes.iter_mut().zip(own).for_each(|(slopes, slope)| slopes[*row as usize] = slope);
                for (weights, weight) in weights.iter_mut().zip(solution.fit.whitened(&by_parameter)) {
                    weights[group].push((*row, weight / uncertainty.powi(2)));
                }
            }
        }
        let given = self.given.iter().map(|given| Some(given.1.take(vec![0; rows])));
        let sources: Vec<Option<Sources>> =
            self.variables.iter().map(|variable| variable.sources().cloned()).chain(given).collect();
        Pulls { misses: chained(rows, &sources, slopes).only(|_| true), weights }
    }

    /// The random uncertainty of observed less curve in each row of the table.
    pub(super) fn random_misses(&self, solution: &Solution) -> Vec<f64> {
        self.pulls(&[Some(solution)]).misses.random_within([&solution.rows[..]].into_iter()).uncertainties()
    }

    /// The uncertainty that the shared errors give a weighted sum of observed less curve.
    pub(super) fn shared_in(&self, solution: &Solution, weights: Vec<(u32, f64)>) -> f64 {
        self.pulls(&[Some(solution)])
            .misses
            .only(|term| term.source.is_shared)
            .known()
            .gathered(vec![weights])
            .uncertainties()[0]
    }

    /// Warns of points whose uncertainty is not known, and of points that scatter far less than a `u_` column says.
    fn judge(pulls: &Pulls, random: &Sources, solutions: &mut [Option<&mut Solution>], context: &Context<'_>) {
        let listed = random.only(|term| term.source.kind == Kind::Listed);
        let cure = listed::how_to_share(&listed, context);
        let (listed, whole) = (listed.covariances(&listed), pulls.misses.uncertainties());
        for (group, solution) in
            solutions.iter_mut().enumerate().filter_map(|(group, solution)| Some((group, solution.as_mut()?)))
        {
            let (points, freedom) = (solution.rows.len(), solution.fit.degrees_of_freedom() as f64);
            let unknown = solution.rows.iter().filter(|row| whole[**row as usize].is_nan()).count();
            if unknown > 0 {
                solution
                    .warnings
                    .push(format!("{unknown} of {points} points have an empty uncertainty, which is taken as none"));
            }
            let expected = |(index, (row, uncertainty)): (usize, (&u32, &f64))| {
                let leverage: f64 = pulls
                    .weights
                    .iter()
                    .filter_map(|weights| weights[group].get(index))
                    .map(|pull| (pull.1 * uncertainty).powi(2))
                    .sum();
                listed[*row as usize] / uncertainty.powi(2) * (1.0 - leverage)
            };
            let expected =
                solution.rows.iter().zip(&solution.uncertainties).enumerate().map(expected).sum::<f64>() / freedom;
            if scatters_too_little(solution.fit.residual_deviation().powi(2) / expected, freedom) {
                solution.warnings.push(format!(
                    "the points scatter far less than their u_ column says, so those errors are probably shared and the interval is wrong: if so, {cure}"));
            }
        }
    }

    /// Gives each solution its whole uncertainty, and returns the errors of them all.
    pub(super) fn carry(&self, solutions: &mut [Option<&mut Solution>], context: &Context<'_>) -> Errors {
        let (groups, count) = (solutions.len(), self.parameters.len());
        let (mut carried, mut implied) = (vec![Sources::new(groups, []); count], vec![Sources::new(groups, []); count]);
        if !self.is_exact() {
            let pulls = self.pulls(&solutions.iter().map(|solution| solution.as_deref()).collect::<Vec<_>>());
            let (misses, members): (_, Vec<&[u32]>) =
                (pulls.misses.known(), solutions.iter().flatten().map(|solution| &solution.rows[..]).collect());
            let random = misses.random_within(members.into_iter());
            Self::judge(&pulls, &random, solutions, context);
            (carried, implied) = pulls
                .weights
                .into_iter()
                .map(|weights| (misses.gathered(weights.clone()), random.gathered(weights)))
                .unzip();
        }
        let scatter = scatter(&implied, solutions, context);
        let given: Vec<usize> = self.given.iter().map(|given| given.0).collect();
        let coordinates = carried.iter().zip(&scatter).map(|(carried, scatter)| carried.plus(scatter));
        let basis: Vec<Sources> =
            coordinates.chain(self.given.iter().map(|given| given.1.take(vec![0; groups]).only(|_| true))).collect();
        for (group, solution) in
            solutions.iter_mut().enumerate().filter_map(|(group, solution)| Some((group, solution.as_mut()?)))
        {
            solution.joint = Joint::new(&basis.iter().map(|coordinate| coordinate.row(group)).collect::<Vec<_>>());
            solution.given.clone_from(&given);
            solution.is_scattered = scatter.iter().flat_map(Sources::terms).any(|term| term.sizes.at(group) != 0.0);
        }
        let owned = || solutions.iter().map(|solution| solution.as_deref().cloned());
        let refit = context.study.simulates.then(|| self.clone().recipe(owned().collect(), scatter));
        Errors {
            fits: solutions.iter().map(|solution| Some(solution.as_ref()?.fit.clone())).collect(),
            basis,
            given,
            refit,
            count,
        }
    }

    /// The parameters of one group with its points and its fixed parameters moved. The weights stay as they are.
    fn refit(&self, solution: &Solution, variables: &[Option<&[f64]>], given: &[f64]) -> Option<Vec<f64>> {
        let moved = |row: &u32| {
            let shifts =
                variables.iter().map(|deviations| deviations.map_or(0.0, |deviations| deviations[*row as usize]));
            self.point(*row).into_iter().zip(shifts).map(|(value, shift)| value + shift).collect()
        };
        let points: Vec<Vec<f64>> = solution.rows.iter().map(moved).collect();
        let mut parameters: Vec<Parameter> = self
            .parameters
            .iter()
            .zip(solution.fit.estimates())
            .map(|(parameter, estimate)| parameter.start(*estimate))
            .collect();
        for ((index, _), shift) in self.given.iter().zip(given) {
            let value = solution.fit.estimates()[*index] + shift;
            parameters[*index] = Parameter::default().within(value, value);
        }
        Some(self.fit(&points, &solution.uncertainties, &parameters).ok()?.estimates().into())
    }

    /// The parameters of every group in one draw, group after group.
    fn recipe(self, solutions: Vec<Option<Solution>>, scatter: Vec<Sources>) -> Recipe {
        let (count, unmoved) = (self.parameters.len(), vec![None; self.variables.len()]);
        let nominal: Vec<_> = solutions.iter().map(|solution| self.refit(solution.as_ref()?, &unmoved, &[])).collect();
        Recipe::new(move |draw| {
            let variables: Vec<_> =
                self.variables.iter().map(|variable| Some(variable.sources()?.deviations(draw))).collect();
            let variables: Vec<Option<&[f64]>> =
                variables.iter().map(|deviations| deviations.as_deref().map(Vec::as_slice)).collect();
            let given: Vec<f64> = self.given.iter().map(|given| given.1.deviations(draw)[0]).collect();
            let scatter: Vec<_> = scatter.iter().map(|coordinate| coordinate.deviations(draw)).collect();
            let of_group = |group: usize| {
                let (solution, nominal) = (solutions[group].as_ref()?, nominal[group].as_ref()?);
                let moved = if self.is_exact() { nominal.clone() } else { self.refit(solution, &variables, &given)? };
                let parameter = |index: usize| {
                    let weights = solution.fit.whitened(&parameter_slopes(&solution.fit, index));
                    let scattered: f64 =
                        weights.iter().zip(&scatter).map(|(weight, coordinate)| weight * coordinate[group]).sum();
                    solution.fit.estimates()[index] + moved[index] - nominal[index] + scattered
                };
                Some((0..count).map(parameter).collect())
            };
            (0..solutions.len()).flat_map(|group| of_group(group).unwrap_or_else(|| vec![f64::NAN; count])).collect()
        })
    }
}

/// For each coordinate, the error that raises what the random sources imply to what the scatter shows, if that is more.
fn scatter(implied: &[Sources], solutions: &[Option<&mut Solution>], context: &Context<'_>) -> Vec<Sources> {
    let (groups, count) = (solutions.len(), implied.len());
    let (mut sizes, mut degrees) = (vec![vec![vec![0.0; groups]; count]; count], vec![[f64::INFINITY; 2]; groups]);
    for (group, fit) in
        solutions.iter().enumerate().filter_map(|(group, solution)| Some((group, &solution.as_ref()?.fit)))
    {
        let (free, variance) = (fit.whitened(&vec![0.0; count]).len(), fit.residual_deviation().powi(2));
        let known = Joint::new(&implied[..free].iter().map(|coordinate| coordinate.row(group)).collect::<Vec<_>>());
        let errors = excess(known.matrix(), variance);
        for (axis, error) in errors.iter().enumerate() {
            sizes.iter_mut().zip(error).for_each(|(sizes, size)| sizes[axis][group] = *size);
        }
        // With these degrees of freedom, the random sources and the excess together have those of the scatter.
        let share =
            errors.iter().map(|error| error.iter().map(|size| size * size).sum::<f64>() / variance).fold(0.0, f64::max);
        degrees[group] = [1.0, share * share].map(|part| part * fit.degrees_of_freedom() as f64);
    }
    stated::joint_scatter(sizes, degrees, context)
}

/// The errors of a step's fits.
pub(crate) struct Errors {
    fits: Vec<Option<Fit>>,
    /// Each coordinate, with a row for each group.
    basis: Vec<Sources>,
    given: Vec<usize>,
    refit: Option<Recipe>,
    /// The number of parameters.
    count: usize,
}

/// A cell's number, its variables and the parameters.
pub(super) type At<'a> = (usize, &'a [f64], &'a [f64]);

impl Errors {
    /// A quantity that follows from the parameters and from `variables`, with its sources. `groups` has each cell's fit.
    /// `quantity` writes its slopes by the variables and by the parameters.
    pub(super) fn column(
        &self,
        groups: Vec<usize>,
        variables: &[Column],
        quantity: impl Fn(At<'_>, &mut [f64], &mut [f64]) -> f64 + Send + Sync + 'static,
    ) -> Column {
        let (rows, count, width) = (groups.len(), self.count, variables.len());
        let point = |variables: &[Column], row: usize| {
            variables.iter().map(|own| own.values().map_or(f64::NAN, |values| values[row])).collect::<Vec<f64>>()
        };
        let (mut values, mut slopes) = (vec![f64::NAN; rows], vec![vec![0.0; rows]; width + self.basis.len()]);
        for (row, fit) in groups.iter().enumerate().filter_map(|(row, group)| Some((row, self.fits[*group].as_ref()?)))
        {
            let (mut by_variable, mut by_parameter) = (vec![0.0; width], vec![0.0; count]);
            values[row] = quantity((row, &point(variables, row), fit.estimates()), &mut by_variable, &mut by_parameter);
            let own = by_variable
                .into_iter()
                .chain(weights(fit, &self.given, &by_parameter))
                .filter(|_| values[row].is_finite());
            slopes.iter_mut().zip(own).for_each(|(slopes, slope)| slopes[row] = slope);
        }
        let basis = self.basis.iter().map(|coordinate| Some(coordinate.take(groups.clone())));
        let sources: Vec<Option<Sources>> =
            variables.iter().map(|variable| Some(variable.sources()?.known())).chain(basis).collect();
        let recipe = self.refit.clone().map(|refit| {
            let (variables, values) = (variables.to_vec(), values.clone());
            Recipe::new(move |draw| {
                let (parameters, moved): (_, Vec<_>) =
                    (refit.cook(draw), variables.iter().map(|own| Some(own.sources()?.deviations(draw))).collect());
                let cell = |(row, group): (usize, &usize)| {
                    let mut point = point(&variables, row);
                    point
                        .iter_mut()
                        .zip(&moved)
                        .for_each(|(value, moved)| *value += moved.as_ref().map_or(0.0, |moved| moved[row]));
                    quantity(
                        (row, &point, &parameters[group * count..][..count]),
                        &mut vec![0.0; width],
                        &mut vec![0.0; count],
                    ) - values[row]
                };
                groups.iter().enumerate().map(cell).collect()
            })
        });
        Column::of_numbers("", Default::default(), values)
            .with_sources(Some(chained(rows, &sources, slopes).drawn_by(recipe)))
    }
}
