//! A curve with its data, and its minimum within the parameters' bounds.

use super::normal::Normal;
use super::{FitError, Parameter, nonlinear};

type Curve<'a> = &'a mut dyn FnMut(usize, &[f64], &mut [f64]) -> f64;

pub(super) struct Problem<'a> {
    curve: Curve<'a>,
    observed: &'a [f64],
    uncertainties: Option<&'a [f64]>,
    pub parameters: &'a [Parameter],
    /// Only every so-manyth point is used while a start is searched for.
    pub stride: usize,
    slopes: Vec<f64>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        curve: Curve<'a>,
        observed: &'a [f64],
        uncertainties: Option<&'a [f64]>,
        parameters: &'a [Parameter],
    ) -> Self {
        Self { curve, observed, uncertainties, parameters, stride: 1, slopes: vec![0.0; parameters.len()] }
    }

    pub(super) fn points(&self) -> usize {
        self.observed.len().div_ceil(self.stride)
    }

    pub(super) fn unfixed(&self) -> Vec<usize> {
        (0..self.parameters.len()).filter(|index| !self.parameters[*index].is_fixed()).collect()
    }

    fn uncertainty(&self, point: usize) -> f64 {
        self.uncertainties.and_then(|uncertainties| uncertainties.get(point)).copied().unwrap_or(1.0)
    }

    /// The weighted sum of the squared observations: the scale against which a residual sum is mere rounding.
    pub(super) fn magnitude(&self) -> f64 {
        self.squares_about(0.0)
    }

    /// The weighted sum of squares about the weighted mean.
    pub(super) fn total_sum(&self) -> f64 {
        let (weights, sum) = self.observed.iter().enumerate().fold((0.0, 0.0), |(weights, sum), (point, value)| {
            let weight = self.uncertainty(point).powi(-2);
            (weights + weight, sum + weight * (value - self.observed[0]))
        });
        self.squares_about(self.observed[0] + sum / weights)
    }

    fn squares_about(&self, centre: f64) -> f64 {
        self.observed
            .iter()
            .enumerate()
            .map(|(point, value)| ((value - centre) / self.uncertainty(point)).powi(2))
            .sum()
    }

    /// Hands `visit` each point's weighted slopes by the `free` parameters, followed by its weighted residual.
    pub(super) fn each_point(
        &mut self,
        values: &[f64],
        free: &[usize],
        mut visit: impl FnMut(&[f64]),
    ) -> Result<(), FitError> {
        let mut row = Vec::with_capacity(free.len() + 1);
        for point in (0..self.observed.len()).step_by(self.stride) {
            let residual = self.observed[point] - (self.curve)(point, values, &mut self.slopes);
            row.clear();
            row.extend(
                free.iter()
                    .map(|index| self.slopes[*index])
                    .chain([residual])
                    .map(|entry| entry / self.uncertainty(point)),
            );
            if !row.iter().all(|entry| entry.abs() < 1e140) {
                return Err(FitError::Undefined(point));
            }
            visit(&row);
        }
        Ok(())
    }

    pub(super) fn normal_equations(&mut self, values: &[f64], free: &[usize]) -> Result<Normal, FitError> {
        let mut normal = Normal::new(free.len());
        self.each_point(values, free, |row| normal.add(row))?;
        Ok(normal)
    }

    /// The minimum over parameters that are all linear.
    pub(super) fn solve_linear(&mut self, mut values: Vec<f64>, free: &[usize]) -> Result<Vec<f64>, FitError> {
        free.iter().for_each(|index| values[*index] = 0.0);
        let (step, _) =
            self.normal_equations(&values, free)?.step().map_err(|position| FitError::Collinear(free[position]))?;
        free.iter().zip(step).for_each(|(index, value)| values[*index] = value);
        Ok(values)
    }

    /// Lawson and Hanson's active set: a parameter that would leave its bounds rests on one until the fit pulls it back.
    pub(super) fn minimise_within_bounds(
        &mut self,
        mut inside: Vec<f64>,
        free: &mut Vec<usize>,
    ) -> Result<Vec<f64>, FitError> {
        let (parameters, unfixed) = (self.parameters, self.unfixed());
        for _ in 0..10 * (parameters.len() + 1) {
            let wanted = match free.iter().all(|index| parameters[*index].linear) {
                true => self.solve_linear(inside.clone(), free)?,
                false => nonlinear::minimise(self, &inside, free)?,
            };
            let bounded = |index: usize| parameters[index].inside(wanted[index]);
            let share = |index: usize| (bounded(index) - inside[index]) / (wanted[index] - inside[index]);
            let leaving = free.iter().copied().filter(|index| bounded(*index) != wanted[*index]);
            if let Some(first) = leaving.min_by(|a, b| share(*a).total_cmp(&share(*b))) {
                let moved = |index: usize| {
                    parameters[index].inside(inside[index] + share(first) * (wanted[index] - inside[index]))
                };
                inside =
                    (0..inside.len()).map(|index| if index == first { bounded(first) } else { moved(index) }).collect();
                free.retain(|index| *index != first);
                continue;
            }
            inside = wanted;
            if free.len() == unfixed.len() {
                return Ok(inside);
            }
            let normal = self.normal_equations(&inside, &unfixed)?;
            let inward = |index: usize| if inside[index] == parameters[index].low { 1.0 } else { -1.0 };
            let mut resting = unfixed.iter().enumerate().filter(|(_, index)| !free.contains(index));
            let Some((_, released)) = resting.find(|(position, index)| normal.pull(*position) * inward(**index) > 1e-7)
            else {
                return Ok(inside);
            };
            free.push(*released);
            free.sort_unstable();
        }
        Err(FitError::NoConvergence)
    }
}
