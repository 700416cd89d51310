//! Corrects each channel by its calibration, and adds the instrument's uncertainty.

use std::sync::Arc;

use hxlab_core::polynomial;
use hxlab_core::units::{Measure, Unit};
use hxlab_stats::sources::{Recipe, Sizes, Source, Sources, Term};
use hxlab_table::{Column, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::uncertainty::stated::{self, Statement};
use crate::engine::uncertainty::{listed, results};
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
    /// Multiplies the reading. By default 1.
    gain: Option<f64>,
    /// Is added after the gain. By default 0.
    offset: Option<f64>,
    /// In place of gain and offset: the coefficients of a polynomial in the reading, from the constant term up.
    polynomial: Option<Vec<f64>>,
    /// The unit of the result, if it is not the reading's, as for a signal in volts.
    unit: Option<String>,
    /// The result's name, if the reading is to be kept.
    name: Option<String>,
    /// The instrument's standard uncertainty, or its per cent of the result. It is added to those that the reading has.
    uncertainty: Option<Given>,
}

impl Channel {
    fn apply(
        &self,
        table: &Table,
        heading: &str,
        instrument: Option<&(Measure, Arc<Source>)>,
        (first, is_simulated): (u64, bool),
    ) -> Result<Table> {
        let coefficients = match (&self.polynomial, self.gain.or(self.offset)) {
            (None, _) => vec![self.offset.unwrap_or(0.0), self.gain.unwrap_or(1.0)],
            (Some(coefficients), None) if coefficients.len() > 1 => coefficients.clone(),
            _ => refuse!("give gain and offset, or else a polynomial of two coefficients or more"),
        };
        if !coefficients.iter().all(|coefficient| coefficient.is_finite()) {
            refuse!("every coefficient must be a finite number");
        }
        let reading = table.column(heading)?;
        let (name, readings) = (self.name.as_deref().unwrap_or(reading.name()), reading.numbers()?);
        let unit = self.unit.as_deref().map_or_else(|| reading.unit().clone(), Unit::new);
        let results: Vec<f64> = readings.iter().map(|reading| polynomial(&coefficients, *reading)).collect();

        let carried = reading.sources().map(|sources| {
            let derivative: Vec<f64> =
                (1..).zip(&coefficients[1..]).map(|(power, coefficient)| f64::from(power) * coefficient).collect();
            let slopes = Sizes::each(readings.iter().map(|reading| polynomial(&derivative, *reading)).collect());
            let carried = Sources::chain(readings.len(), &[(sources, slopes)]);
            if is_simulated && derivative.len() > 1 {
                carried.drawn_by(Some(recipe(readings.into(), sources.clone(), coefficients)))
            } else {
                carried
            }
        });
        let mut result = Column::of_numbers(name, unit, results).with_sources(carried);
        if let Some((figure, source)) = instrument {
            let term = Term::new(source.clone(), first as u32, stated::sizes(&result, figure)?);
            result = stated::with_error(result, term);
        }
        listed::with_column(table, result)
    }
}

fn recipe(readings: Vec<f64>, sources: Sources, coefficients: Vec<f64>) -> Recipe {
    Recipe::new(move |draw| {
        let moved = |(reading, deviation): (&f64, &f64)| {
            polynomial(&coefficients, reading + deviation) - polynomial(&coefficients, *reading)
        };
        readings.iter().zip(sources.deviations(draw).iter()).map(moved).collect()
    })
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
            let (own_heading, channel, is_simulated) = (heading.clone(), channel.clone(), context.study.simulates);
            let apply = move |chunk: &Table, first| {
                channel.apply(chunk, &own_heading, instrument.as_ref(), (first, is_simulated))
            };
            stream = stream.at_once(apply).named(heading).at("channels")?;
        }
        let names: Vec<&str> =
            self.channels.iter().map(|(heading, channel)| channel.name.as_deref().unwrap_or(heading)).collect();
        results::reported(stream, &names, &self.uncertainty, context).map(Some)
    }
}
