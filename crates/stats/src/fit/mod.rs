//! Least-squares fitting of any curve whose derivatives are known.
//!
//! ```
//! use hxlab_stats::fit::{Parameter, least_squares};
//!
//! let (x, y) = ([1.0, 2.0, 3.0], [2.1, 3.9, 6.0]);
//! let through_origin = |point: usize, parameters: &[f64], slopes: &mut [f64]| {
//!     slopes[0] = x[point];
//!     parameters[0] * x[point]
//! };
//! let fit = least_squares(through_origin, &y, None, &[Parameter::default().linear(true)])?;
//! assert!((fit.estimates()[0] - 27.9 / 14.0).abs() < 1e-15);
//! # Ok::<(), hxlab_stats::fit::FitError>(())
//! ```

mod nonlinear;
mod normal;
mod problem;
mod search;
#[cfg(test)]
mod tests;

use normal::Factor;
use problem::Problem;

/// What is known of a parameter before the fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    start: Option<f64>,
    low: f64,
    high: f64,
    linear: bool,
}

impl Default for Parameter {
    /// Free, nonlinear, and without a start.
    fn default() -> Self {
        Self { start: None, low: f64::NEG_INFINITY, high: f64::INFINITY, linear: false }
    }
}

impl Parameter {
    /// Where the iteration starts. Without it, a start is searched for.
    pub fn start(self, start: f64) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Keeps it between two values. Equal values fix it.
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { low: low.min(high), high: high.max(low), ..self }
    }

    /// Whether the curve is linear in all the parameters so marked, taken together.
    pub fn linear(self, linear: bool) -> Self {
        Self { linear, ..self }
    }

    /// Whether its value is given rather than fitted.
    pub fn is_fixed(&self) -> bool {
        self.low == self.high
    }

    fn inside(&self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }
}

/// Why there is no fit. Parameters and points are given by position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// There is no scatter from which to judge the errors.
    #[error("{points} points are too few for {parameters} parameters: at least {} are needed", parameters + 1)]
    TooFewPoints {
        /// How many points there are.
        points: usize,
        /// How many parameters are free.
        parameters: usize,
    },
    /// The data cannot tell this parameter from those before it.
    #[error("parameter {0} cannot be told from the others")]
    Collinear(usize),
    /// The curve has no finite value or slope at this point.
    #[error("the curve is undefined at point {0}")]
    Undefined(usize),
    /// The iteration found no minimum.
    #[error("the fit does not converge")]
    NoConvergence,
}

/// A converged fit.
#[derive(Clone, Debug)]
pub struct Fit {
    estimates: Vec<f64>,
    /// The parameters that are neither fixed nor resting on a bound.
    free: Vec<usize>,
    factor: Factor,
    residual_sum: f64,
    total_sum: f64,
    points: usize,
}

/// Minimises the sum of ((observed − curve)/uncertainty)².
///
/// `curve` takes a point's position and the parameters, writes its derivative by each parameter, and returns its value.
/// If every parameter is linear the answer is direct; otherwise it is by Levenberg and Marquardt's method.
pub fn least_squares(
    mut curve: impl FnMut(usize, &[f64], &mut [f64]) -> f64,
    observed: &[f64],
    uncertainties: Option<&[f64]>,
    parameters: &[Parameter],
) -> Result<Fit, FitError> {
    let mut problem = Problem::new(&mut curve, observed, uncertainties, parameters);
    let (points, mut free) = (observed.len(), problem.unfixed());
    if points <= free.len() {
        return Err(FitError::TooFewPoints { points, parameters: free.len() });
    }
    let start = search::start(&mut problem)?;
    let estimates = problem.minimise_within_bounds(start, &mut free)?;
    let normal = problem.normal_equations(&estimates, &free)?;
    let factor = normal.factor().map_err(|position| FitError::Collinear(free[position]))?;
    Ok(Fit { estimates, free, factor, residual_sum: normal.residual_sum(), total_sum: problem.total_sum(), points })
}

impl Fit {
    /// The parameters at the minimum.
    pub fn estimates(&self) -> &[f64] {
        &self.estimates
    }

    /// Points less free parameters.
    pub fn degrees_of_freedom(&self) -> usize {
        self.points - self.free.len()
    }

    /// The standard deviation of the weighted residuals. With uncertainties, its square is the reduced χ².
    pub fn residual_deviation(&self) -> f64 {
        (self.residual_sum / self.degrees_of_freedom() as f64).sqrt()
    }

    /// The share of the scatter about the mean that the curve explains; none if there is no scatter.
    pub fn r_squared(&self) -> Option<f64> {
        (self.total_sum > 0.0).then(|| 1.0 - self.residual_sum / self.total_sum)
    }

    /// The standard error of a parameter; none if it is fixed or rests on a bound.
    pub fn standard_error(&self, parameter: usize) -> Option<f64> {
        self.covariance(parameter, parameter).map(f64::sqrt)
    }

    /// The covariance of two free parameters, scaled by the scatter of the residuals.
    pub fn covariance(&self, one: usize, other: usize) -> Option<f64> {
        let unit = |parameter| {
            self.free
                .contains(&parameter)
                .then(|| self.free.iter().map(|free| f64::from(*free == parameter)).collect::<Vec<_>>())
        };
        Some(self.factor.inverse_form(&unit(one)?, &unit(other)?) * self.residual_deviation().powi(2))
    }

    /// The standard error of the curve where its derivatives by the parameters are `slopes`.
    pub fn curve_error(&self, slopes: &[f64]) -> f64 {
        self.leverage(slopes).sqrt() * self.residual_deviation()
    }

    /// The slopes of a quantity by the coordinates in which points of unit weight fix the free parameters independently
    /// and equally well. Sums in those coordinates lose no digits, however alike the parameters are.
    #[doc(hidden)]
    pub fn whitened(&self, slopes: &[f64]) -> Vec<f64> {
        self.factor.whitened(&self.free.iter().map(|parameter| slopes[*parameter]).collect::<Vec<_>>())
    }

    /// The pull on the curve of a point of unit weight whose derivatives are `slopes`.
    pub fn leverage(&self, slopes: &[f64]) -> f64 {
        let free: Vec<f64> = self.free.iter().map(|parameter| slopes[*parameter]).collect();
        self.factor.inverse_form(&free, &free)
    }
}
