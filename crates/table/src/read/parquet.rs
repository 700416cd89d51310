//! Parquet. A column's unit is part of its name, as in a CSV heading.

use std::io::Cursor;

use polars::prelude::{self as pl, DataType, ParquetReader, SerReader, TimeUnit};

use super::MOST_COLUMNS;
use crate::heading::name_and_unit;
use crate::{Column, Origin, Result, Table, TableError, refuse, time};

const MOST_CELLS: usize = 300_000_000;

fn column(source: &pl::Column) -> Result<Column> {
    let (name, unit) = name_and_unit(source.name());
    let numbers = || -> Result<Vec<f64>> {
        let values = source.to_physical_repr().cast(&DataType::Float64)?;
        Ok(values.f64()?.iter().map(|value| value.filter(|value| value.is_finite()).unwrap_or(f64::NAN)).collect())
    };
    let per_second = |unit: &TimeUnit| match unit {
        TimeUnit::Nanoseconds => 1e9,
        TimeUnit::Microseconds => 1e6,
        TimeUnit::Milliseconds => 1e3,
    };
    let dates = |per_day: f64| {
        Ok(Column::of_text(
            &name,
            numbers()?.iter().map(|count| time::of_serial(25_569.0 + count / per_day).unwrap_or_default()),
        ))
    };
    match source.dtype() {
        DataType::Date => dates(1.0),
        DataType::Datetime(unit, _) => dates(86_400.0 * per_second(unit)),
        DataType::Duration(own) => Ok(Column::of_numbers(
            &name,
            hxlab_core::units::Unit::new("s"),
            numbers()?.iter().map(|count| count / per_second(own)).collect(),
        )),
        kind if kind.is_integer() => Ok(Column::of_counts(&name, numbers()?).labelled(unit)),
        kind if kind.is_float() || kind.is_null() => Ok(Column::of_numbers(&name, unit, numbers()?)),
        _ => Ok(Column::of_text(&name, source.cast(&DataType::String)?.str()?.iter().map(Option::unwrap_or_default))
            .labelled(unit)),
    }
}

pub(super) fn table(bytes: Vec<u8>, name: &str) -> Result<Table> {
    let read = || {
        let mut reader = ParquetReader::new(Cursor::new(bytes));
        let (rows, width) = (reader.num_rows()?, reader.schema()?.len());
        if width > MOST_COLUMNS || rows.saturating_mul(width.max(1)) > MOST_CELLS {
            refuse!("it has more than {MOST_COLUMNS} columns or 300 million cells");
        }
        let table = Table::new(reader.finish()?.columns().iter().map(column).collect::<Result<_>>()?)?;
        let rows = table.rows() as u32;
        Ok(table.with_origin(Origin::new(&format!("{name}, row"), 1..=rows)))
    };
    read().map_err(|error: TableError| TableError(format!("{name} cannot be read as Parquet: {error}")))
}
