//! Evaluates fitted curves, with their bands.

use hxlab_core::{Figure, Notes, did_you_mean};
use hxlab_formula::Scratch;
use hxlab_table::Column;
use indexmap::IndexMap;
use serde::Deserialize;

use super::fit::fitted::Fitted;
use super::fit::group::BANDS;
use crate::engine::context::Context;
use crate::engine::status::Statuses;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::Topic;
use crate::engine::uncertainty::results;
use crate::error::{At, Result, refuse};
use crate::study::axis::{Axis, Span};
use crate::study::given::{Given, List};
use crate::study::uncertainty::Uncertainty;

const MOST_POINTS: u64 = 1_000_000;

/// Evaluates the curves of a fit step at the same points for every group, with their bands.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Predict {
    /// The fit step.
    from: String,
    /// The values of variables, as ranges or lists. Several variables give a grid.
    #[serde(default)]
    at: IndexMap<String, List<Given>>,
    /// For a variable not in `at`: how many points to spread over the range that all groups cover. By default 11.
    count: Option<u32>,
    /// Asks for more than `u_NAME` of the curve.
    #[serde(default)]
    uncertainty: Uncertainty,
}

impl Predict {
    fn values(&self, fitted: &Fitted, variable: usize, context: &Context<'_>) -> Result<Vec<f64>> {
        let (name, unit) = (&fitted.curve.equation.variables()[variable], &fitted.curve.units[variable]);
        let axis = match self.at.get(name) {
            Some(given) => Axis::parse(given, &context.overrides)?,
            None => {
                let ranges = fitted.groups.iter().flatten().map(|group| group.ranges[variable]);
                let (from, to) =
                    ranges.fold((f64::NAN, f64::NAN), |(from, to), (low, high)| (from.max(low), to.min(high)));
                if from > to {
                    refuse!("the groups have no range of {name} in common. Give its values in `at`");
                }
                Axis::Span(Span { from, to, unit: unit.clone(), count: self.count.or(Some(11)), logarithmic: false })
            }
        };
        let (values, given_unit) = axis.numbers()?;
        if given_unit.is_bare() && unit.to_si().is_ok_and(|to_si| to_si.apply(1.0) != 1.0) {
            refuse!("{name} was fitted in {unit}, so give these values with their unit");
        }
        let conversion = if given_unit.is_bare() { unit } else { &given_unit }.conversion_to(unit)?;
        Ok(values.iter().map(|value| conversion.apply(*value)).collect())
    }
}

impl Step for Predict {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let fitted = Fitted::of(&self.from, context).at("from")?;
        let (curve, names) = (&fitted.curve, fitted.curve.equation.variables());
        let known = || curve.predictors.iter().map(|variable| names[*variable].as_str());
        if let Some(name) = self.at.keys().find(|name| !known().any(|known| known == *name)) {
            refuse!(at "at"; "the right side of the fit has no column `{name}`. {}", did_you_mean(name, known()));
        }
        let mut points = vec![vec![f64::NAN; names.len()]];
        for variable in curve.predictors.iter().copied() {
            let values = self.values(&fitted, variable, context).at(&names[variable]).at("at")?;
            if (points.len() * values.len() * fitted.groups.len().max(1)) as u64 > MOST_POINTS {
                refuse!(at "at"; "the grid has more than {MOST_POINTS} points. Ask for fewer");
            }
            let varied =
                |point: &Vec<f64>, value: &f64| [&point[..variable], &[*value], &point[variable + 1..]].concat();
            points = points.iter().flat_map(|point| values.iter().map(move |value| varied(point, value))).collect();
        }

        let (mut statuses, mut results, scratch) = (Statuses::default(), Vec::new(), &mut Scratch::default());
        for (group, point) in fitted.groups.iter().flat_map(|group| points.iter().map(move |point| (group, point))) {
            let estimated =
                group.as_ref().map(|group| (group, group.estimate(curve, point, scratch))).map_err(String::as_str);
            match estimated
                .and_then(|pair| if pair.1.value.is_finite() { Ok(pair) } else { Err("the curve has no value here") })
            {
                Ok((group, estimate)) => {
                    let mut notes = Notes::new();
                    for variable in curve.predictors.iter().copied() {
                        let (low, high) = group.ranges[variable];
                        if !(low..=high).contains(&point[variable]) {
                            notes.warn(format_args!(
                                "{} is outside the fitted range of {} to {}",
                                names[variable],
                                Figure(low),
                                Figure(high)
                            ));
                        }
                    }
                    group.solution.warnings.iter().for_each(|words| notes.warn(format_args!("{words}")));
                    statuses.done(&notes);
                    let ([low, high], [wide_low, wide_high]) = (estimate.confidence, estimate.prediction);
                    results.push([estimate.value, estimate.uncertainty, low, high, wide_low, wide_high]);
                }
                Err(reason) => {
                    statuses.failed(reason, || None);
                    results.push([f64::NAN; 6]);
                }
            }
        }

        let (response, unit) = (curve.response_name(), curve.response_unit());
        let given = curve.predictors.iter().map(|variable| {
            let values = fitted.groups.iter().flat_map(|_| points.iter().map(|point| point[*variable]));
            Column::of_numbers(&names[*variable], curve.units[*variable].clone(), values.collect())
        });
        let headings = [(response.to_owned(), unit.clone()), (format!("u_{response}"), unit.of_difference())];
        let found = headings.into_iter().chain(BANDS.map(|name| (name.into(), unit.clone()))).enumerate();
        let found = found.map(|(index, (name, unit))| {
            Column::of_numbers(&name, unit, results.iter().map(|result| result[index]).collect())
        });
        let mut found: Vec<Column> = found.collect();
        found[1] = found[1].clone().showing_sources();
        if context.is_read_later() || self.uncertainty.asks_for_more() {
            let variable = |index: usize| {
                Column::of_numbers(
                    "",
                    Default::default(),
                    fitted.groups.iter().flat_map(|_| points.iter().map(|point| point[index])).collect(),
                )
            };
            let groups = (0..results.len()).map(|row| row / points.len()).collect();
            found[0] = found[0].clone().with_sources(
                fitted.column(groups, &(0..names.len()).map(variable).collect::<Vec<_>>()).sources().cloned(),
            );
        }
        let (status_columns, counts) = statuses.finish();
        context.tally(Topic::Status).record(0, counts);
        let table = fitted.keyed(points.len(), given.chain(found).chain(status_columns).collect())?;
        results::reported_alone(table, &[response], &self.uncertainty, context).map(Some)
    }
}
