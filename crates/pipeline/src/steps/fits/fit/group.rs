//! The fit of one group of rows.

use hxlab_core::Figure;
use hxlab_formula::Scratch;
use hxlab_stats::fit::{Fit, FitError, Parameter, least_squares};
use hxlab_stats::student_factor;

use super::curve::Curve;
use super::points::Points;

/// The coverage of every interval and band.
pub(super) const COVERAGE: f64 = 0.95;

/// The columns of the confidence band, then of the prediction band.
pub(crate) const BANDS: [&str; 4] = ["lower_95", "upper_95", "prediction_lower_95", "prediction_upper_95"];

pub(crate) struct Group {
    pub fit: Fit,
    /// The least and the greatest value of each variable.
    pub ranges: Vec<(f64, f64)>,
    /// The rows that were used, and the uncertainty that each was weighted by.
    pub(super) rows: Vec<u32>,
    pub(super) uncertainties: Vec<f64>,
    pub(super) left_out: usize,
    /// Student's factor for the intervals.
    pub(super) factor: f64,
    /// A value of the quantity of interest from within the data.
    typical: f64,
}

/// The curve at one point, in the quantity of interest.
pub(crate) struct Estimate {
    pub value: f64,
    pub standard_error: f64,
    /// Where the true curve lies.
    pub confidence: [f64; 2],
    /// Where a new measurement would lie. NaN for a weighted fit, which cannot know that measurement's uncertainty.
    pub prediction: [f64; 2],
    /// The value on the fitted scale, and the point's leverage at unit weight.
    pub(super) scaled: f64,
    pub(super) leverage: f64,
}

impl Group {
    pub(super) fn fit(
        curve: &Curve,
        points: &Points<'_>,
        all_rows: &[u32],
        parameters: &[Parameter],
    ) -> Result<Self, String> {
        let rows: Vec<u32> = all_rows.iter().copied().filter(|row| points.is_complete(*row)).collect();
        let width = curve.units.len();
        let measured: Vec<f64> = rows.iter().flat_map(|row| points.point(*row)).collect();
        let solver = Solver { curve, points, rows: &rows, measured: &measured, width };
        let (fit, uncertainties) = solver.solve(parameters).map_err(|reason| match all_rows.len() - rows.len() {
            0 => reason,
            left_out => format!("{reason} ({left_out} of {} rows lack a value)", all_rows.len()),
        })?;
        let range = |variable| {
            measured
                .iter()
                .skip(variable)
                .step_by(width)
                .fold((f64::NAN, f64::NAN), |(low, high), value| (value.min(low), value.max(high)))
        };
        Ok(Self {
            ranges: (0..width).map(range).collect(),
            left_out: all_rows.len() - rows.len(),
            factor: student_factor(COVERAGE, fit.degrees_of_freedom() as f64),
            typical: curve.response(solver.point(rows.len() / 2), &mut Scratch::default()),
            fit,
            rows,
            uncertainties,
        })
    }

    /// The curve at `point`, which holds a value for every variable; that of the left side's is not read.
    pub(crate) fn estimate(&self, curve: &Curve, point: &[f64], scratch: &mut Scratch) -> Estimate {
        let mut slopes = vec![0.0; self.fit.estimates().len()];
        let scaled = curve.equation.right().slopes(point, self.fit.estimates(), &mut [], &mut slopes, scratch);
        let (leverage, deviation) = (self.fit.leverage(&slopes), self.fit.residual_deviation());
        let error = leverage.sqrt() * deviation;
        let value = curve.unscaled(scaled, self.typical, scratch);
        let mut band = |half: f64| {
            let [one, other] = [scaled - half, scaled + half].map(|end| curve.unscaled(end, value, scratch));
            if one > other { [other, one] } else { [one, other] }
        };
        let [low, high] = band(error / 100.0);
        let (confidence, prediction) = (
            band(self.factor * error),
            band(if curve.weighted { f64::NAN } else { self.factor * error.hypot(deviation) }),
        );
        Estimate { value, standard_error: 50.0 * (high - low), confidence, prediction, scaled, leverage }
    }
}

struct Solver<'a> {
    curve: &'a Curve,
    points: &'a Points<'a>,
    rows: &'a [u32],
    measured: &'a [f64],
    width: usize,
}

impl Solver<'_> {
    fn point(&self, index: usize) -> &[f64] {
        &self.measured[index * self.width..][..self.width]
    }

    /// With uncertain predictors, each pass moves them to their likeliest true values and weights the points by their
    /// effective variance (Britt and Luecke, 1973). For a straight line this is York's solution.
    fn solve(&self, parameters: &[Parameter]) -> Result<(Fit, Vec<f64>), String> {
        let (curve, right, count, scratch) =
            (self.curve, self.curve.equation.right(), self.rows.len(), &mut Scratch::default());
        let mut left_slopes = vec![0.0; self.measured.len()];
        let observed: Vec<f64> = left_slopes
            .chunks_mut(self.width)
            .enumerate()
            .map(|(index, slopes)| curve.left(self.point(index), slopes, scratch))
            .collect();
        let (mut adjusted, mut offsets, mut uncertainties) =
            (self.measured.to_vec(), vec![0.0; count], vec![1.0; count]);
        let (mut parameters, mut slopes) = (parameters.to_vec(), vec![0.0; self.width]);
        let mut last: Option<Fit> = None;
        for _ in 0..500 {
            let evaluate = |index: usize, values: &[f64], slopes: &mut [f64]| {
                right.slopes(&adjusted[index * self.width..][..self.width], values, &mut [], slopes, scratch)
                    + offsets[index]
            };
            let fit = least_squares(evaluate, &observed, Some(&uncertainties), &parameters)
                .map_err(|error| self.explain(&error))?;
            let has_moved = |last: &Fit| {
                let mut pairs = fit.estimates().iter().zip(last.estimates()).enumerate();
                pairs.any(|(index, (new, old))| {
                    (new - old).abs() > 1e-9 * fit.standard_error(index).unwrap_or(0.0) + 1e-12 * new.abs()
                })
            };
            let is_settled = |last: &Fit| {
                !curve.predictors.iter().any(|variable| self.points.is_uncertain(*variable)) || !has_moved(last)
            };
            if !curve.weighted || last.as_ref().is_some_and(is_settled) {
                return Ok((fit, uncertainties));
            }
            for (index, point) in adjusted.chunks_mut(self.width).enumerate() {
                let (measured, spread) = (self.point(index), || self.points.uncertainty(self.rows[index]));
                let value = right.slopes(point, fit.estimates(), &mut slopes, &mut [], scratch);
                slopes
                    .iter_mut()
                    .zip(spread())
                    .filter(|(_, spread)| *spread == 0.0)
                    .for_each(|(slope, _)| *slope = 0.0);
                let offset = |point: &[f64]| {
                    slopes
                        .iter()
                        .zip(measured)
                        .zip(point)
                        .map(|((slope, measured), moved)| slope * (measured - moved))
                        .sum::<f64>()
                };
                let pulls = || slopes.iter().zip(&left_slopes[index * self.width..]).map(|(right, left)| right - left);
                let variance: f64 = pulls().zip(spread()).map(|(pull, spread)| (pull * spread).powi(2)).sum();
                if !variance.is_normal() || spread().any(|spread| spread < 0.0) {
                    return Err(format!(
                        "{} has an uncertainty of zero or less, so it cannot be weighted",
                        self.points.place(self.rows[index])
                    ));
                }
                let miss = observed[index] - value - offset(point);
                for (((moved, measured), pull), spread) in point.iter_mut().zip(measured).zip(pulls()).zip(spread()) {
                    *moved = measured + spread * spread * pull * miss / variance;
                }
                (offsets[index], uncertainties[index]) = (offset(point), variance.sqrt());
            }
            parameters
                .iter_mut()
                .zip(fit.estimates())
                .for_each(|(parameter, estimate)| *parameter = parameter.start(*estimate));
            last = Some(fit);
        }
        Err("the fit does not settle with these uncertainties in x. Try it without their u_ columns".into())
    }

    fn explain(&self, error: &FitError) -> String {
        let equation = &self.curve.equation;
        let cast = format!(
            "The parameters are {}, and the columns {}",
            equation.parameters().join(", "),
            equation.variables().join(", ")
        );
        match error {
            FitError::Collinear(index) => format!(
                "these points cannot tell `{}` from the other parameters. {cast}. Correct any misspelt column, drop a term, or add points that differ",
                equation.parameters()[*index]
            ),
            FitError::Undefined(index) => {
                let values = equation
                    .variables()
                    .iter()
                    .zip(self.point(*index))
                    .map(|(name, value)| format!("{name} = {}", Figure(*value)));
                format!(
                    "the equation has no finite value at {} ({}). A logarithm or power law needs values above zero: filter such rows out, or give other starts",
                    self.points.place(self.rows[*index]),
                    values.collect::<Vec<_>>().join(", ")
                )
            }
            FitError::NoConvergence => {
                format!("{error}. {cast}. Give starts nearer the answer, or use fewer parameters")
            }
            other => other.to_string(),
        }
    }
}
