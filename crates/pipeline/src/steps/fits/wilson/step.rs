//! Wilson plots: the overall resistance of many runs, split into each side's.
//!
//! The fit is 1/UA = wall + Σ 1/(C A factor flowⁿ), by least squares in the resistance.

use hxlab_core::units::Unit;
use hxlab_stats::fit::{FitError, Parameter, least_squares};
use indexmap::IndexMap;
use serde::Deserialize;

use super::side::{Side, SideKeys, Split, USUAL_EXPONENT, in_si};
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::error::{At, Error, Result, refuse};
use crate::study::given::Given;

/// Splits the overall resistance of many runs into each side's. It also makes the table NAME.runs.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wilson {
    /// The table of reduced runs.
    from: String,
    /// The column of UA. By default `ua`.
    ua: Option<String>,
    /// The known resistance of the wall and any fouling, in K/W. Left out, it is fitted, or lumped with a steady side.
    wall: Option<Given>,
    /// One side or two, by any names.
    sides: IndexMap<String, SideKeys>,
    /// Weight each run by its uncertainty in UA.
    #[serde(default)]
    weighted: bool,
}

impl Wilson {
    fn parameters(&self, sides: &[Side], context: &Context<'_>) -> Result<Vec<Parameter>> {
        let steady = sides.iter().filter(|side| side.flows.is_none()).count();
        if sides.len() > 2 || steady == sides.len() {
            refuse!(at "sides"; "give one side or two, at least one of them with the flow that was varied");
        }
        let (linear, fixed) =
            (Parameter::default().linear(true), |value: f64| Parameter::default().within(value, value));
        let rest = match &self.wall {
            Some(wall) => fixed(in_si(wall, "K/W", context).at("wall")?),
            None if steady > 0 => {
                refuse!("a steady side can be told from the wall only if the wall's resistance is given")
            }
            None => linear,
        };
        let each = sides
            .iter()
            .flat_map(|side| [linear, side.exponent.map_or(Parameter::default().start(USUAL_EXPONENT), fixed)]);
        Ok([rest].into_iter().chain(each).collect())
    }
}

impl Step for Wilson {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let (table, name) = (context.whole(&context.source(&self.from)?)?, self.ua.as_deref().unwrap_or("ua"));
        let in_watts = |name: &str| {
            let column = table.column(name)?;
            Ok::<_, Error>(
                if column.unit().is_bare() { column.clone() } else { column.converted(&Unit::new("W/K"))? }
                    .numbers()?
                    .to_vec(),
            )
        };
        let measured: Vec<f64> = in_watts(name).at("ua")?.into_iter().map(f64::recip).collect();
        let doubts =
            if self.weighted { in_watts(&format!("u_{name}")).at("weighted")? } else { vec![1.0; table.rows()] };
        let sides: Vec<Side> = self
            .sides
            .iter()
            .map(|(name, keys)| Side::new(name, keys, &table, context).at(name).at("sides"))
            .collect::<Result<_>>()?;
        let parameters = self.parameters(&sides, context)?;

        let figures = |row: usize| {
            sides
                .iter()
                .flat_map(move |side| [side.flows.as_ref().map_or(1.0, |flows| flows[row]), side.scales[row]])
                .chain([measured[row], doubts[row]])
        };
        let (rows, left_out): (Vec<usize>, Vec<usize>) =
            (0..table.rows()).partition(|row| figures(*row).all(|figure| figure > 0.0 && figure.is_finite()));
        context
            .tally(Topic::Remark("left out, for want of a UA, flow or factor above zero".into()))
            .record(0, Counts::of_rows(&table, left_out.into_iter()));
        let curve = |point: usize, values: &[f64], slopes: &mut [f64]| {
            slopes[0] = 1.0;
            let each = sides.iter().zip(values[1..].chunks(2)).zip(slopes[1..].chunks_mut(2)).map(
                |((side, values), slopes)| {
                    let found = side.resistance(rows[point], values[0], values[1]);
                    slopes.copy_from_slice(&found[1..]);
                    found[0]
                },
            );
            values[0] + each.sum::<f64>()
        };
        let observed: Vec<f64> = rows.iter().map(|row| measured[*row]).collect();
        let weights: Option<Vec<f64>> =
            self.weighted.then(|| rows.iter().map(|row| doubts[*row] * measured[*row].powi(2)).collect());
        let fit = (!context.checking)
            .then(|| least_squares(curve, &observed, weights.as_deref(), &parameters))
            .transpose()
            .map_err(|error| match error {
                FitError::Collinear(_) => {
                    Error::new("these runs cannot separate the resistances. Each side's flow must vary, and by itself")
                }
                FitError::NoConvergence => {
                    Error::new("these runs cannot fix an exponent. Give it, or widen the range of that flow")
                }
                other => Error::new(other),
            })?;
        let is_unphysical = |index: &usize| fit.as_ref().is_some_and(|fit| fit.estimates()[1 + 2 * index] <= 0.0);
        if let Some(index) = (0..sides.len()).find(is_unphysical) {
            refuse!(
                "the fit gives the {} side no positive resistance. Check its flow, and the wall's resistance",
                sides[index].name
            );
        }

        let split = Split { sides, measured, fit };
        context.keep_part("runs", split.runs(&table)?)?;
        let (estimates, counts) = split.estimates(rows.len())?;
        context.tally(Topic::Status).record(0, counts);
        Ok(Some(Stream::of(estimates)))
    }
}
