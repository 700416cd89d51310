//! The law of a Wilson plot: 1/UA = rest + Σ 1/(C × area × factor × flowⁿ), over its sides.
//!
//! The variables are UA, then each side's flow, factor and area. The parameters are the rest of the resistance, then
//! each side's 1/C and exponent.

use hxlab_core::units::Unit;
use hxlab_formula::{Outcome, Scratch};
use hxlab_table::{Column, Table};
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::tally::{Counts, Topic};
use crate::engine::{formulas, values};
use crate::error::{At, Result, refuse};
use crate::steps::fits::regression::Law;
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
    pub is_varied: bool,
    pub has_an_area: bool,
    /// Each run's flow in its own unit, factor in SI and area. One that is not given is 1.
    pub variables: [Column; 3],
    /// In one row; none if it is fitted.
    pub exponent: Option<Column>,
}

fn constant(value: f64, rows: usize) -> Column {
    Column::of_numbers("", Unit::default(), vec![value; rows])
}

impl Side {
    pub(super) fn new(name: &str, keys: &SideKeys, table: &Table, context: &mut Context<'_>) -> Result<Self> {
        let mut evaluate = |key: &str, source: &Option<String>| {
            let Some(source) = source else { return Ok(constant(1.0, table.rows())) };
            let formula = formulas::check_carrying(source, table, context).at(key)?;
            let Outcome::Number(unit) = formula.outcome() else { refuse!(at key; "`{source}` is not a number") };
            let (column, breaks) = formula.column(table, key);
            context
                .tally(Topic::Remark(format!("at a jump or a corner of `{source}`")))
                .record(0, Counts::of_reasons(table, &breaks));
            if key == "factor" {
                column.converted(&Unit::si(unit.dimension().at(key)?, unit.sense())).at(key)
            } else {
                Ok(column)
            }
        };
        let (flow, factor) = (evaluate("flow", &keys.flow)?, evaluate("factor", &keys.factor)?);
        let area = keys.area.as_ref().map_or(Ok(constant(1.0, 1)), |area| in_si(area, "m2", context)).at("area")?;
        let exponent = match &keys.exponent {
            Some(_) if keys.flow.is_none() => refuse!(at "exponent"; "an exponent needs its flow"),
            Some(given) if context.overrides.resolve(given) == Ok("fit") => None,
            Some(given) => match values::number(given, context) {
                Ok(column) if column.unit().dimension() == Unit::default().dimension() => {
                    Some(column.converted(&Unit::default())?)
                }
                Err(error) if given.0.starts_with('$') => return Err(error).at("exponent"),
                _ => refuse!(at "exponent"; "the exponent is a number, or `fit`"),
            },
            None => Some(constant(USUAL_EXPONENT, 1)),
        };
        let variables = [flow, factor, values::repeated(&area, table.rows())?];
        Ok(Self {
            name: name.into(),
            is_varied: keys.flow.is_some(),
            has_an_area: keys.area.is_some(),
            variables,
            exponent,
        })
    }
}

/// A value in one row, in the SI unit `unit`.
pub(super) fn in_si(given: &Given, unit: &str, context: &Context<'_>) -> Result<Column> {
    let column = values::number(given, context)?;
    if column.numbers()?[0] < 0.0 {
        refuse!("it cannot be negative");
    }
    Ok(if column.unit().is_bare() { column } else { column.converted(&Unit::new(unit))? })
}

/// One side's resistance. Its slopes go into their places in the two lists, unless a list is empty.
pub(super) fn resistance(
    side: usize,
    point: &[f64],
    parameters: &[f64],
    by_variable: &mut [f64],
    by_parameter: &mut [f64],
) -> f64 {
    let (variables, own) = (1 + 3 * side..4 + 3 * side, 1 + 2 * side..3 + 2 * side);
    let ([flow, factor, area], [inverse, exponent]) =
        ([0, 1, 2].map(|at| point[variables.start + at]), [0, 1].map(|at| parameters[own.start + at]));
    let shape = (-exponent * flow.ln()).exp() / (factor * area);
    let resistance = inverse * shape;
    if let Some(slopes) = by_variable.get_mut(variables) {
        slopes.copy_from_slice(&[-exponent * resistance / flow, -resistance / factor, -resistance / area]);
    }
    if let Some(slopes) = by_parameter.get_mut(own) {
        slopes.copy_from_slice(&[shape, -resistance * flow.ln()]);
    }
    resistance
}

pub(super) struct Resistances;

impl Law for Resistances {
    fn observed(&self, point: &[f64], by_variable: &mut [f64], _: &mut Scratch) -> f64 {
        by_variable
            .iter_mut()
            .enumerate()
            .for_each(|(index, slope)| *slope = if index == 0 { -point[0].powi(-2) } else { 0.0 });
        point[0].recip()
    }

    fn curve(
        &self,
        point: &[f64],
        parameters: &[f64],
        by_variable: &mut [f64],
        by_parameter: &mut [f64],
        _: &mut Scratch,
    ) -> f64 {
        by_variable.fill(0.0);
        by_parameter.fill(1.0);
        parameters[0]
            + (0..parameters.len() / 2)
                .map(|side| resistance(side, point, parameters, by_variable, by_parameter))
                .sum::<f64>()
    }
}
