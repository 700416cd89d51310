//! The sides of a Wilson plot.

use hxlab_core::units::{Measure, Unit, parse_number};
use hxlab_formula::Outcome;
use hxlab_stats::fit::Fit;
use hxlab_table::Table;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::formulas;
use crate::error::{At, Error, Result, refuse};
use crate::study::given::Given;

pub(super) const USUAL_EXPONENT: f64 = 0.8;

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SideKeys {
    /// The flow, velocity or Re that was varied: a column or a formula. Left out, the side is taken as steady.
    flow: Option<String>,
    /// The flow's exponent, or `"fit"`. By default 0.8.
    exponent: Option<Given>,
    /// A formula for the rest of the correlation, such as `prandtl^0.4 * conductivity / diameter`.
    factor: Option<String>,
    /// The side's area. Left out, the result is a conductance.
    area: Option<Given>,
}

pub(super) struct Side {
    pub name: String,
    /// Each run's flow in its own unit; none for a steady side.
    pub flows: Option<Vec<f64>>,
    /// Each run's factor in SI, times the area.
    pub scales: Vec<f64>,
    pub area: Option<f64>,
    /// None if it is fitted.
    pub exponent: Option<f64>,
}

impl Side {
    pub(super) fn new(name: &str, keys: &SideKeys, table: &Table, context: &Context<'_>) -> Result<Self> {
        let values = |key: &str, source: &String| {
            let formula = formulas::check(source, table, context).at(key)?;
            let Outcome::Number(unit) = formula.outcome() else { refuse!(at key; "`{source}` is not a number") };
            let to_si = if key == "factor" { unit.to_si().at(key)? } else { hxlab_core::units::Conversion::NONE };
            Ok(formulas::numbers(&formula, table).into_iter().map(|value| to_si.apply(value)).collect::<Vec<f64>>())
        };
        let area = keys.area.as_ref().map(|area| in_si(area, "m2", context)).transpose().at("area")?;
        let factors =
            keys.factor.as_ref().map_or_else(|| Ok(vec![1.0; table.rows()]), |factor| values("factor", factor))?;
        let exponent =
            match keys.exponent.as_ref().map(|given| context.overrides.resolve(given)).transpose().at("exponent")? {
                Some(_) if keys.flow.is_none() => refuse!(at "exponent"; "an exponent needs its flow"),
                Some("fit") => None,
                Some(text) => Some(
                    parse_number(text)
                        .ok_or_else(|| Error::new("the exponent is a number, or `fit`"))
                        .at("exponent")?,
                ),
                None => Some(USUAL_EXPONENT),
            };
        let flows = keys.flow.as_ref().map(|flow| values("flow", flow)).transpose()?;
        Ok(Self {
            name: name.into(),
            flows,
            scales: factors.iter().map(|factor| factor * area.unwrap_or(1.0)).collect(),
            area,
            exponent,
        })
    }

    /// The side's resistance in one run, from 1/C and the exponent, with its derivatives by both.
    pub(super) fn resistance(&self, row: usize, inverse: f64, exponent: f64) -> [f64; 3] {
        let ln_flow = self.flows.as_ref().map_or(0.0, |flows| flows[row].ln());
        let shape = (-exponent * ln_flow).exp() / self.scales[row];
        [inverse * shape, shape, -inverse * shape * ln_flow]
    }
}

pub(super) fn in_si(given: &Given, unit: &str, context: &Context<'_>) -> Result<f64> {
    let Measure { value, unit: written } = context.overrides.resolve(given)?.parse()?;
    if value < 0.0 {
        refuse!("it cannot be negative");
    }
    Ok(if written.is_bare() { value } else { written.conversion_to(&Unit::new(unit))?.apply(value) })
}

/// The parameters are the rest of the resistance, then 1/C and the exponent of each side.
pub(super) struct Split {
    pub sides: Vec<Side>,
    /// Each run's 1/UA.
    pub measured: Vec<f64>,
    /// None while checking.
    pub fit: Option<Fit>,
}
