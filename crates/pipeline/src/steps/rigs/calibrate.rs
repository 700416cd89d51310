//! Corrects each channel by its calibration, and adds the instrument's uncertainty.

use hxlab_core::polynomial;
use hxlab_core::units::{Measure, Unit};
use hxlab_table::{Column, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::study::given::Given;

/// Corrects channels by their calibrations.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Calibrate {
    /// The table of readings.
    from: String,
    /// Each column's calibration. Its numbers are in the column's own unit, as on a certificate.
    channels: IndexMap<String, Channel>,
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
    /// The instrument's standard uncertainty, or its per cent of the result. It is combined with any `u_` column.
    uncertainty: Option<Given>,
}

impl Channel {
    fn apply(&self, table: &Table, heading: &str, instrument: Option<&Measure>) -> Result<Table> {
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

        let mut squares: Option<Vec<f64>> = None;
        if let Some(scatter) =
            table.position(&format!("u_{}", reading.name())).map(|position| &table.columns()[position])
        {
            let scatter = if scatter.unit().is_bare() {
                scatter.clone()
            } else {
                scatter.converted(&reading.unit().of_difference())?
            };
            let slopes: Vec<f64> =
                (1..).zip(&coefficients[1..]).map(|(power, coefficient)| f64::from(power) * coefficient).collect();
            squares = Some(
                readings
                    .iter()
                    .zip(scatter.numbers()?)
                    .map(|(reading, scatter)| (polynomial(&slopes, *reading) * scatter).powi(2))
                    .collect(),
            );
        }
        if let Some(Measure { value, unit: given }) = instrument {
            let is_relative = given.to_string() == "%" && unit.to_si().ok() != given.to_si().ok();
            let amount = if is_relative || given.is_bare() {
                *value
            } else {
                given.conversion_to(&unit.of_difference())?.apply(*value)
            };
            let squares = squares.get_or_insert_with(|| vec![0.0; results.len()]);
            squares.iter_mut().zip(&results).for_each(|(square, result)| {
                *square += if is_relative { amount / 100.0 * result } else { amount }.powi(2)
            });
        }
        let doubt = squares.map(|squares| {
            Column::of_numbers(&format!("u_{name}"), unit.of_difference(), squares.into_iter().map(f64::sqrt).collect())
        });
        let table = table.with_column(Column::of_numbers(name, unit, results))?;
        Ok(doubt.into_iter().try_fold(table, |table, doubt| table.with_column(doubt))?)
    }
}

impl Step for Calibrate {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let mut stream = context.source(&self.from)?;
        for (heading, channel) in &self.channels {
            let parse = |given| Ok::<Measure, crate::error::Error>(context.overrides.resolve(given)?.parse()?);
            let instrument = channel.uncertainty.as_ref().map(parse).transpose().named(heading).at("channels")?;
            let (own_heading, channel) = (heading.clone(), channel.clone());
            stream = stream
                .then(move |chunk: &Table, _| channel.apply(chunk, &own_heading, instrument.as_ref()))
                .named(heading)
                .at("channels")?;
        }
        Ok(Some(stream))
    }
}
