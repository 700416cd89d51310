//! Levenberg and Marquardt's method, finished by Gauss–Newton steps that also prove the minimum.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::FitError;
use super::problem::Problem;

/// The first step's bound, and whether parameters are scaled by their slopes. A bold first step can land on a plateau
/// where a parameter has no effect, so more careful ones follow if it fails.
const STRATEGIES: [(f64, bool); 4] = [(100.0, true), (0.1, true), (1.0, false), (1e-3, true)];

pub(super) fn minimise(problem: &mut Problem<'_>, start: &[f64], free: &[usize]) -> Result<Vec<f64>, FitError> {
    problem.each_point(start, free, |_| ())?;
    let mut collinear = None;
    for (step_bound, scaled) in STRATEGIES {
        let reached = descend(problem, start, free, (step_bound, scaled), 500);
        match finish(problem, reached, free) {
            Ok(values) => return Ok(values),
            Err(FitError::Collinear(index)) => collinear = collinear.or(Some(index)),
            Err(_) => {}
        }
    }
    // A dependence that is there from the start lies in the equation; one met on the way means a lost iteration.
    let from_start = problem.normal_equations(start, free)?.factor().is_err();
    Err(collinear.filter(|_| from_start).map_or(FitError::NoConvergence, FitError::Collinear))
}

/// Goes downhill from `start` for at most `patience` evaluations a parameter.
pub(super) fn descend(
    problem: &mut Problem<'_>,
    start: &[f64],
    free: &[usize],
    (step_bound, scaled): (f64, bool),
    patience: usize,
) -> Vec<f64> {
    let mut descent = Descent { problem, free, values: start.to_vec(), rows: Vec::new(), defined: false };
    descent.set_params(&descent.params());
    let method = LevenbergMarquardt::new()
        .with_tol(1e-15)
        .with_stepbound(step_bound)
        .with_scale_diag(scaled)
        .with_patience(patience);
    method.minimize(descent).0.values
}

/// Takes Gauss–Newton steps while they shrink, and accepts the end only if next to nothing is left to gain.
fn finish(problem: &mut Problem<'_>, mut values: Vec<f64>, free: &[usize]) -> Result<Vec<f64>, FitError> {
    let rounding = 1e-27 * problem.magnitude();
    let mut best: Option<(Vec<f64>, f64, f64)> = None;
    for _ in 0..30 {
        let Ok(normal) = problem.normal_equations(&values, free) else { break };
        let (step, fall) = match normal.step() {
            Ok(step) => step,
            Err(position) if best.is_none() => return Err(FitError::Collinear(free[position])),
            Err(_) => break,
        };
        if best.as_ref().is_some_and(|(_, least_fall, sum)| {
            fall >= *least_fall || normal.residual_sum() > sum * (1.0 + 1e-9) + rounding
        }) {
            break;
        }
        best = Some((values.clone(), fall, normal.residual_sum()));
        free.iter().zip(step).for_each(|(index, change)| values[*index] += change);
    }
    best.filter(|(_, fall, sum)| *fall <= 1e-9 * sum + rounding)
        .map(|(values, ..)| values)
        .ok_or(FitError::NoConvergence)
}

struct Descent<'p, 'a> {
    problem: &'p mut Problem<'a>,
    free: &'p [usize],
    values: Vec<f64>,
    /// Each point's slopes and residual, one point after another.
    rows: Vec<f64>,
    defined: bool,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Descent<'_, '_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, trial: &DVector<f64>) {
        self.free.iter().zip(trial).for_each(|(index, value)| self.values[*index] = *value);
        self.rows.clear();
        self.defined = self.problem.each_point(&self.values, self.free, |row| self.rows.extend(row)).is_ok();
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_iterator(self.free.len(), self.free.iter().map(|index| self.values[*index]))
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        // Where the curve is undefined, a huge residual makes the method shorten its step rather than give up.
        let width = self.free.len() + 1;
        Some(DVector::from_fn(self.problem.points(), |point, _| {
            if self.defined { -self.rows[(point + 1) * width - 1] } else { 1e145 }
        }))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let width = self.free.len() + 1;
        self.defined.then(|| {
            DMatrix::from_fn(self.problem.points(), self.free.len(), |point, column| self.rows[point * width + column])
        })
    }
}
