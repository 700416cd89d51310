//! Durations, and the column of times, as the steps on logs take them.

use hxlab_core::units::{Measure, Unit};
use hxlab_table::{Base, Column, Table};

use crate::engine::context::Context;
use crate::error::{At, Result, refuse};
use crate::study::given::Given;

pub(super) fn seconds(text: &str) -> Result<f64> {
    let given: Measure = text.parse()?;
    let value =
        if given.unit.is_bare() { given.value } else { given.unit.conversion_to(&Unit::new("s"))?.apply(given.value) };
    Ok(value)
}

pub(super) fn duration(given: Option<&Given>, context: &Context<'_>) -> Result<Option<f64>> {
    let Some(given) = given else { return Ok(None) };
    match seconds(context.overrides.resolve(given)?)? {
        value if value > 0.0 => Ok(Some(value)),
        _ => refuse!("`{}` is not a duration above zero", given.0),
    }
}

/// The name of the column of times: the one that is given, or else the one that looks like it.
pub(super) fn column<'a>(given: Option<&'a str>, table: &'a Table, context: &mut Context<'_>) -> Result<&'a str> {
    let Some(time) = given.or(table.time_column().map(Column::name)) else {
        refuse!("no column looks like a time. Name one with {}", context.advice("--time".into(), "`time`".into()));
    };
    let clock = table.column(time).at("time")?;
    if clock.values().is_some()
        && clock.unit().is_bare()
        && table.slice(0..100).timeline(time).is_ok_and(|own| own.base == Base::Elapsed)
    {
        context.say(format!("column `{time}` has no unit, so it is taken to be in seconds"));
    }
    Ok(time)
}
