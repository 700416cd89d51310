//! Corrects each channel by its calibration, and adds the instrument's uncertainty.

use std::sync::Arc;

use hxlab_core::polynomial;
use hxlab_core::units::{Measure, Unit};
use hxlab_stats::sources::{Recipe, Sizes, Source, Sources, Term};
use hxlab_table::{Column, Former, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::uncertainty::stated::{self, Statement};
use crate::engine::uncertainty::{listed, results};
use crate::engine::values;
use crate::error::{At, Result, refuse};
use crate::study::given::Given;
use crate::study::uncertainty::Uncertainty;

/// Corrects channels by their calibrations.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Calibrate {
    /// The table of readings.
    from: String,
    /// Each column's calibration. Its numbers are in the column's own unit, as on a certificate.
    channels: IndexMap<String, Channel>,
    /// Describes the instruments' errors, by channel. By default they are shared, normal and independent.
    #[serde(default)]
    uncertainty: Uncertainty,
}

#[derive(Clone, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct Channel {
    /// Multiplies the reading. By default 1. Like the other coefficients, it may be a fitted parameter: `"$law.slope"`.
    gain: Option<Given>,
    /// Is added after the gain. By default 0.
    offset: Option<Given>,
    /// In place of gain and offset: the coefficients of a polynomial in the reading, from the constant term up.
    polynomial: Option<Vec<Given>>,
    /// The unit of the result, if it is not the reading's, as for a signal in volts.
    unit: Option<String>,
    /// The result's name, if the reading is to be kept.
    name: Option<String>,
    /// The instrument's standard uncertainty, or its per cent of the result. It is added to those that the reading has.
    uncertainty: Option<Given>,
}

/// A channel's polynomial, from the constant term up.
#[derive(Clone)]
struct Curve {
    coefficients: Vec<f64>,
    /// The power and the sources, in one row, of each coefficient that is uncertain.
    uncertain: Vec<(usize, Sources)>,
}

impl Curve {
    fn sources(&self, reading: &Column, is_simulated: bool) -> Result<Option<Sources>> {
        let readings = reading.numbers()?;
        let derivative: Vec<f64> =
            (1..).zip(&self.coefficients[1..]).map(|(power, coefficient)| f64::from(power) * coefficient).collect();
        let spread: Vec<Sources> = self.uncertain.iter().map(|own| own.1.take(vec![0; readings.len()])).collect();
        let own = reading.sources().map(|sources| {
            (sources, Sizes::each(readings.iter().map(|reading| polynomial(&derivative, *reading)).collect()))
        });
        let powers = |power: usize| Sizes::each(readings.iter().map(|reading| reading.powi(power as i32)).collect());
        let inputs: Vec<_> =
            own.into_iter().chain(spread.iter().zip(self.uncertain.iter().map(|own| powers(own.0)))).collect();
        let is_linear = derivative.len() == 1 && self.uncertain.is_empty();
        Ok((!inputs.is_empty()).then(|| match Sources::chain(readings.len(), &inputs) {
            sources if is_linear || !is_simulated => sources,
            sources => sources.drawn_by(Some(self.clone().recipe(readings.into(), reading.sources().cloned()))),
        }))
    }

    fn recipe(self, readings: Vec<f64>, sources: Option<Sources>) -> Recipe {
        Recipe::new(move |draw| {
            let (mut drawn, deviations) = (self.coefficients.clone(), sources.as_ref().map(|own| own.deviations(draw)));
            self.uncertain.iter().for_each(|(power, sources)| drawn[*power] += sources.deviations(draw)[0]);
            let moved = |(row, reading): (usize, &f64)| {
                let deviation = deviations.as_ref().map_or(0.0, |deviations| deviations[row]);
                polynomial(&drawn, reading + deviation) - polynomial(&self.coefficients, *reading)
            };
            readings.iter().enumerate().map(moved).collect()
        })
    }
}

impl Channel {
    fn unit(&self, reading: &Column) -> Unit {
        self.unit.as_deref().map_or_else(|| reading.unit().clone(), Unit::new)
    }

    fn curve(&self, reading: &Column, context: &Context<'_>) -> Result<Curve> {
        let or = |given: &Option<Given>, usual: &str| given.clone().unwrap_or(Given(usual.into()));
        let given = match (&self.polynomial, self.gain.is_some() || self.offset.is_some()) {
            (None, _) => vec![or(&self.offset, "0"), or(&self.gain, "1")],
            (Some(coefficients), false) if coefficients.len() > 1 => coefficients.clone(),
            _ => refuse!("give gain and offset, or else a polynomial of two coefficients or more"),
        };
        let mut curve = Curve { coefficients: Vec::new(), uncertain: Vec::new() };
        for (power, given) in given.iter().enumerate() {
            if given.0.parse().is_ok_and(|number: f64| !number.is_finite()) {
                refuse!("every coefficient must be a finite number");
            }
            let column = match values::number(given, context)? {
                column if column.unit().is_bare() || column.unit().to_string() == "-" => column,
                column if power == 0 => {
                    let span = column.unit().of_difference();
                    column.labelled(span).converted(&self.unit(reading).of_difference())?
                }
                column => refuse!("`{}` is in {}, but only the offset may have a unit", given.0, column.unit()),
            };
            curve.coefficients.push(column.numbers()?[0]);
            curve.uncertain.extend(column.sources().map(|sources| (power, sources.clone())));
        }
        Ok(curve)
    }

    fn apply(
        &self,
        table: &Table,
        (heading, curve): (&str, &Curve),
        instrument: Option<&(Measure, Arc<Source>)>,
        (first, is_simulated): (u64, bool),
    ) -> Result<Table> {
        let reading = table.column(heading)?;
        let results = reading.numbers()?.iter().map(|reading| polynomial(&curve.coefficients, *reading)).collect();
        let mut result =
            Column::of_numbers(self.name.as_deref().unwrap_or(reading.name()), self.unit(reading), results)
                .with_sources(curve.sources(reading, is_simulated)?);
        let former = reading.former().filter(|_| self.name.is_none());
        result = result.formerly(
            former.map(|former| Former { has_unit: former.has_unit || self.unit.is_some(), ..former.clone() }),
        );
        if let Some((figure, source)) = instrument {
            let term = Term::new(source.clone(), first as u32, stated::sizes(&result, figure)?);
            result = stated::with_error(result, term);
        }
        listed::with_column(table, result)
    }
}

impl Step for Calibrate {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let (mut stream, mut statements) = (context.source(&self.from)?, Vec::new());
        for (heading, channel) in &self.channels {
            let Some(given) = &channel.uncertainty else { continue };
            let figure =
                context.overrides.resolve(given).and_then(|text| Ok(text.parse()?)).named(heading).at("channels")?;
            statements.push(Statement::of_figure(heading, "calibration", figure, given));
        }
        let sources = stated::sources(&statements, &self.uncertainty, context)?;
        stated::note_twins(&sources, context);
        let mut instruments = statements.into_iter().filter_map(|statement| statement.figure).zip(sources);
        for (heading, channel) in &self.channels {
            let instrument = channel.uncertainty.as_ref().and_then(|_| instruments.next());
            let reading = stream.head().column(heading).named(heading).at("channels")?;
            let curve = channel.curve(reading, context).named(heading).at("channels")?;
            let (own_heading, channel, is_simulated) = (heading.clone(), channel.clone(), context.study.simulates);
            let apply = move |chunk: &Table, first| {
                channel.apply(chunk, (&own_heading, &curve), instrument.as_ref(), (first, is_simulated))
            };
            stream = stream.at_once(apply).named(heading).at("channels")?;
        }
        let names: Vec<&str> =
            self.channels.iter().map(|(heading, channel)| channel.name.as_deref().unwrap_or(heading)).collect();
        results::reported(stream, &names, &self.uncertainty, context).map(Some)
    }
}
