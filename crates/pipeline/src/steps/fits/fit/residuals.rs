//! How each point stands to its curve.

use hxlab_core::units::Unit;
use hxlab_formula::Scratch;
use hxlab_stats::sources::{Sizes, Sources};
use hxlab_stats::student_factor;
use hxlab_table::{Column, Table};

use super::fitted::Fitted;
use super::group::BANDS;
use super::points::Points;
use crate::engine::context::Context;
use crate::engine::tally::{Counts, Topic};
use crate::error::Result;
use crate::steps::fits::estimates::Warned;
use crate::steps::fits::regression::COVERAGE;

#[derive(Clone, Copy)]
pub(super) struct Residual {
    observed: f64,
    fitted: f64,
    /// (fitted − observed)/observed in per cent, as correlations are judged.
    pub deviation: f64,
    /// The residual over its standard error, that error being estimated without this point.
    studentised: f64,
    pub is_outlier: bool,
    /// The confidence band, then the prediction band.
    bands: [f64; 4],
}

/// One entry for each row of the table; none for a row that was not fitted.
pub(super) struct Residuals(pub Vec<Option<Residual>>);

impl Residuals {
    pub(super) fn new(fitted: &Fitted, points: &Points<'_>) -> Self {
        let (curve, scratch, mut all) = (&fitted.curve, &mut Scratch::default(), vec![None; points.rows()]);
        let has_a_true_zero = !curve.response_unit().is_temperature();
        for group in fitted.groups.iter().flatten() {
            let (degrees, deviation) =
                (group.solution.fit.degrees_of_freedom() as f64, group.solution.fit.residual_deviation());
            // By Bonferroni's bound, sound data give any flag at all in no more than one fit in twenty.
            let limit = student_factor(1.0 - (1.0 - COVERAGE) / group.solution.rows.len() as f64, degrees - 1.0);
            for (row, uncertainty) in group.solution.rows.iter().zip(&group.solution.uncertainties) {
                let point: Vec<f64> = points.point(*row).collect();
                let (estimate, observed, left) = (
                    group.estimate(curve, &point, scratch),
                    curve.response(&point, scratch),
                    curve.left(&point, &mut [], scratch),
                );
                let standardised =
                    (left - estimate.scaled) / (deviation * (uncertainty * uncertainty - estimate.leverage).sqrt());
                let studentised =
                    standardised * ((degrees - 1.0) / (degrees - standardised * standardised).max(0.0)).sqrt();
                let is_rounding = (left - estimate.scaled).abs() <= 1e-10 * left.abs()
                    || group.solution.fit.r_squared().is_none_or(|share| share == 1.0);
                let relative = 100.0 * (estimate.value - observed) / observed;
                all[*row as usize] = Some(Residual {
                    observed,
                    fitted: estimate.value,
                    deviation: if has_a_true_zero && relative.is_finite() { relative } else { f64::NAN },
                    studentised: if studentised.is_finite() && degrees > 1.0 { studentised } else { f64::NAN },
                    is_outlier: !is_rounding && studentised.abs() > limit,
                    bands: [
                        estimate.confidence[0],
                        estimate.confidence[1],
                        estimate.prediction[0],
                        estimate.prediction[1],
                    ],
                });
            }
        }
        Self(all)
    }

    pub(super) fn report(&self, table: &Table, warned: &Warned, context: &mut Context<'_>) {
        let rows = |is_wanted: fn(&Option<Residual>) -> bool| {
            Counts::of_rows(table, (0..self.0.len()).filter(|row| is_wanted(&self.0[*row]) && !warned.skips(*row)))
        };
        context
            .tally(Topic::Remark("not fitted, for want of a value or of a fit to their group".into()))
            .record(0, rows(Option::is_none));
        let outliers = rows(|residual| residual.is_some_and(|residual| residual.is_outlier));
        context.tally(Topic::Remark("flagged as far from the curve, and kept in the fit".into())).record(0, outliers);
    }

    /// The fitted table with these columns added. Where it has a column of one of their names, they all take `fit_`.
    /// They get their sources if `variables` are given.
    pub(super) fn table(&self, fitted: &Fitted, variables: &[Column], table: &Table) -> Result<Table> {
        let unit = fitted.curve.response_unit();
        let numbers = |name: &str, unit: &Unit, part: &dyn Fn(&Residual) -> f64| {
            Column::of_numbers(
                name,
                unit.clone(),
                self.0.iter().map(|residual| residual.as_ref().map_or(f64::NAN, part)).collect(),
            )
        };
        let mut added = vec![
            numbers("observed", &unit, &|residual| residual.observed),
            numbers("fitted", &unit, &|residual| residual.fitted),
            numbers("residual", &unit.of_difference(), &|residual| residual.observed - residual.fitted),
            numbers("deviation", &Unit::new("%"), &|residual| residual.deviation),
            numbers("studentised_residual", &Unit::default(), &|residual| residual.studentised),
            Column::of_text(
                "outlier",
                self.0
                    .iter()
                    .map(|residual| residual.map_or("", |residual| if residual.is_outlier { "yes" } else { "no" })),
            ),
        ];
        if !variables.is_empty() {
            let mut groups = vec![0; table.rows()];
            for (index, group) in fitted.groups.iter().enumerate() {
                group.iter().flat_map(|group| &group.solution.rows).for_each(|row| groups[*row as usize] = index);
            }
            let curve = fitted.curve.clone();
            let observed = fitted.errors.column(groups.clone(), variables, move |(_, point, _), slopes, _| {
                let (scratch, value) = (&mut Scratch::default(), curve.response(point, &mut Scratch::default()));
                curve.left(point, slopes, scratch);
                let stretch = curve.stretch(value, scratch);
                slopes.iter_mut().for_each(|slope| *slope *= stretch);
                value
            });
            if let Some((observed, curve)) = observed.sources().zip(fitted.column(groups, variables).sources()) {
                let (rows, ratio) = (table.rows(), |slope: fn(&Residual) -> f64| {
                    Sizes::each(self.0.iter().map(|own| own.as_ref().map_or(0.0, slope)).collect())
                });
                let deviation = [
                    (curve, ratio(|own| 100.0 / own.observed)),
                    (observed, ratio(|own| -100.0 * own.fitted / own.observed.powi(2))),
                ];
                let sources = [
                    observed.clone(),
                    curve.clone(),
                    observed.plus(&curve.times(-1.0)),
                    Sources::chain(rows, &deviation),
                ];
                added
                    .iter_mut()
                    .zip(sources)
                    .for_each(|(column, sources)| *column = column.clone().with_sources(Some(sources)));
            }
        }
        added.extend(
            BANDS.iter().enumerate().map(|(index, name)| numbers(name, &unit, &|residual| residual.bands[index])),
        );
        while added.iter().any(|column| table.names().any(|name| name == column.name())) {
            added = added.iter().map(|column| column.clone().named(&format!("fit_{}", column.name()))).collect();
        }
        Ok(table.with_columns(table.columns().iter().cloned().chain(added).collect())?)
    }
}
