//! The ambient pressure, which makes gauge pressures absolute.

use hxlab_core::Figure;
use hxlab_core::units::{Measure, Unit};
use hxlab_stats::sources::{Sizes, Sources};
use hxlab_table::{Column, Table};

use super::context::Context;
use crate::error::{Result, refuse};

/// No air on the ground has a pressure outside this range, in Pa, so one that is has the wrong unit.
const LIKELY: std::ops::Range<f64> = 30e3..200e3;

pub(crate) enum Ambient {
    /// In one row.
    Value(Column),
    Column(String),
}

pub(crate) fn is_likely(pascals: f64) -> bool {
    LIKELY.contains(&pascals)
}

pub(crate) fn given(context: &Context<'_>) -> Result<Option<Ambient>> {
    let Some(given) = &context.overrides.ambient else { return Ok(None) };
    let text = context.overrides.resolve(given)?;
    let Measure { value, unit } = match text.parse::<Measure>() {
        Ok(measure) => measure,
        Err(_) if !text.starts_with(|first: char| first.is_ascii_digit()) => {
            return Ok(Some(Ambient::Column(text.into())));
        }
        Err(error) => return Err(error.into()),
    };
    let uncertain = context.uncertain_values.iter().find(|column| given.0.strip_prefix('$') == Some(column.name()));
    let column = uncertain.cloned().unwrap_or_else(|| Column::of_numbers("ambient", unit, vec![value]));
    let column = if column.unit().is_bare() { column.labelled(Unit::new("Pa")) } else { column };
    match column.unit().conversion_to(&Unit::new("Pa")).map(|to_si| to_si.apply(value)) {
        Ok(pascals) if is_likely(pascals) => Ok(Some(Ambient::Value(column))),
        Ok(pascals) => refuse!("the ambient pressure cannot be {} Pa. Give its unit, as in 101.3 kPa", Figure(pascals)),
        Err(_) => refuse!("the ambient pressure `{text}` must be an absolute pressure, such as 101.3 kPa"),
    }
}

pub(crate) fn check(context: &Context<'_>) -> Result<()> {
    given(context).map(drop)
}

/// The position of the column that holds the ambient pressure.
pub(crate) fn position(name: &str, head: &Table) -> Result<usize> {
    let (position, column) = (head.find(name)?, head.column(name)?);
    column.numbers()?;
    if column.converted(&Unit::new("Pa")).is_err() {
        refuse!(
            "column `{}` is to be the ambient pressure, so it needs the unit of an absolute pressure",
            column.heading()
        );
    }
    Ok(position)
}

/// A column as it is, or as an absolute pressure if it is a gauge pressure and `ambient` has a value for each row.
pub(crate) fn added(column: &Column, ambient: &Column) -> Result<Column> {
    let Some(unit) = column.unit().absolute() else { return Ok(column.clone()) };
    let ambient = ambient.converted(&unit)?;
    let values: Vec<f64> =
        column.numbers()?.iter().zip(ambient.numbers()?).map(|(gauge, ambient)| gauge + ambient).collect();
    let parts: Vec<_> = [column.sources(), ambient.sources()]
        .into_iter()
        .flatten()
        .map(|sources| (sources, Sizes::same(1.0)))
        .collect();
    let sources = (!parts.is_empty()).then(|| Sources::chain(values.len(), &parts));
    Ok(column.with_numbers(values).labelled(unit).with_sources(sources))
}

/// The same for a column of one row, if the ambient pressure is one value.
pub(crate) fn absolute(column: Column, context: &Context<'_>) -> Result<Column> {
    match given(context)? {
        Some(Ambient::Value(ambient)) => added(&column, &ambient),
        _ => Ok(column),
    }
}
