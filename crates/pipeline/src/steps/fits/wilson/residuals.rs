//! Whether the runs bend away from a Wilson plot's line.

use hxlab_formula::Scratch;
use hxlab_stats::student_factor;

use super::side::{Side, resistance};
use crate::steps::fits::regression::{Problem, Solution};

/// Sound runs are called curved in no more than one plot in a hundred, for each side.
const CONFIDENCE: f64 = 0.99;

/// A warning for each side along whose flow the residuals are curved: a further term in the logarithm of that flow
/// would take up more of them than chance allows.
pub(super) fn curvature(problem: &Problem, solution: &Solution, sides: &[Side]) -> Vec<String> {
    let (fit, scratch) = (&solution.fit, &mut Scratch::default());
    let freedom = fit.degrees_of_freedom() as f64;
    let mut is_curved = |(index, side): &(usize, &Side)| {
        let (mut along, mut square, mut explained, mut size) = (0.0, 0.0, vec![0.0; fit.estimates().len()], 0.0);
        for (row, uncertainty) in solution.rows.iter().zip(&solution.uncertainties) {
            let (point, mut slopes) = (problem.point(*row), vec![0.0; fit.estimates().len()]);
            let observed = problem.law.observed(&point, &mut [], scratch);
            let miss =
                (observed - problem.law.curve(&point, fit.estimates(), &mut [], &mut slopes, scratch)) / uncertainty;
            let power = if side.exponent.is_some() { 1 } else { 2 };
            let term = resistance(*index, &point, fit.estimates(), &mut [], &mut [])
                * point[1 + 3 * index].ln().powi(power)
                / uncertainty;
            (along, square, size) =
                (along + term * miss, square + term * term, size + (observed / uncertainty).powi(2));
            explained.iter_mut().zip(fit.whitened(&slopes)).for_each(|(sum, slope)| *sum += term * slope / uncertainty);
        }
        let own = square - explained.iter().map(|part| part * part).sum::<f64>();
        let (taken, all) = (along * along / own, fit.residual_deviation().powi(2) * freedom);
        let is_more_than_rounding = own > 1e-12 * square && taken > 1e-8 * size;
        is_more_than_rounding
            && taken * (freedom - 1.0) > student_factor(CONFIDENCE, freedom - 1.0).powi(2) * (all - taken)
    };
    let warning = |(_, side): (usize, &Side)| {
        let cure = if side.exponent.is_some() { "Fit its exponent" } else { "Narrow its range, as to turbulent flow" };
        format!(
            "the residuals are curved along the {} side's flow, so its law does not fit these runs and the intervals are too narrow. {cure}",
            side.name
        )
    };

    sides.iter().enumerate().filter(|side| side.1.is_varied && is_curved(side)).map(warning).collect()
}
