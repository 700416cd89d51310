//! Parquet. A column's unit is part of its name, as in a CSV heading.
//!
//! It is read through polars' arrays and not its data frames, whose dates, decimals and small integers would each cost
//! minutes of build time.

use std::io::Cursor;

use hxlab_core::units::Unit;
use polars_arrow::array::{Array, Float64Array, Int128Array, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType as Type, Field, TimeUnit};
use polars_buffer::Buffer;
use polars_compute::cast::cast_default;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, PageReader, column_iter_to_arrays, infer_schema, read_metadata,
};

use super::MOST_COLUMNS;
use super::headings::as_meant;
use crate::heading::name_and_unit;
use crate::{Column, Origin, Result, Table, TableError, TextBuilder, refuse, time};

const MOST_CELLS: usize = 300_000_000;

fn arrays(bytes: &Buffer<u8>, about: &FileMetadata, field: &Field) -> Result<Vec<Box<dyn Array>>> {
    let mut arrays = Vec::new();
    for group in &about.row_groups {
        let (mut pages, mut types) = (Vec::new(), Vec::new());
        for chunk in group.columns_under_root_iter(&field.name).into_iter().flatten() {
            let place = chunk.byte_range();
            if place.start > place.end || place.end > bytes.len() as u64 {
                refuse!("it is cut short");
            }
            let own = Cursor::new(bytes.clone().sliced(place.start as usize..place.end as usize));
            pages.push(BasicDecompressor::new(PageReader::new(own, chunk, Vec::new(), 1 << 30), Vec::new()));
            types.push(&chunk.descriptor().descriptor.primitive_type);
        }
        arrays.extend(column_iter_to_arrays(pages, types, field.clone(), None)?.0);
    }
    Ok(arrays)
}

/// `stored` is the integer that a date or a time is kept in.
fn numbers(arrays: &[Box<dyn Array>], stored: Option<Type>) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for array in arrays {
        let plain = stored.as_ref().map_or_else(|| Ok(array.clone()), |stored| cast_default(&**array, stored))?;
        let floats = cast_default(&*plain, &Type::Float64)?;
        let cells = floats.as_any().downcast_ref::<Float64Array>().into_iter().flatten();
        values.extend(cells.map(|value| value.copied().filter(|value| value.is_finite()).unwrap_or(f64::NAN)));
    }
    Ok(values)
}

fn column(bytes: &Buffer<u8>, about: &FileMetadata, field: &Field) -> Result<Column> {
    let (name, unit) = name_and_unit(&field.name);
    let unit = as_meant(&name, unit);
    let kind = if let Type::Dictionary(_, values, _) = &field.dtype { values } else { &field.dtype };
    let arrays = arrays(bytes, about, &Field::new(field.name.clone(), kind.clone(), field.is_nullable))?;
    let in_seconds = |stored: Type, unit: &TimeUnit| {
        let per_second = match unit {
            TimeUnit::Second => 1.0,
            TimeUnit::Millisecond => 1e3,
            TimeUnit::Microsecond => 1e6,
            TimeUnit::Nanosecond => 1e9,
        };
        numbers(&arrays, Some(stored)).map(|counts| counts.into_iter().map(move |count| count / per_second))
    };
    let date = |days: f64| time::of_serial(time::SERIALS.start + days).unwrap_or_default();
    let clock = |seconds: f64| if seconds.is_nan() { String::new() } else { time::of_seconds(seconds) };
    Ok(match kind {
        Type::Date32 => Column::of_text(
            &name,
            numbers(&arrays, Some(Type::Int32))?.into_iter().map(|days| date(days).replace(" 00:00:00", "")),
        ),
        Type::Timestamp(unit, _) => {
            Column::of_text(&name, in_seconds(Type::Int64, unit)?.map(|seconds| date(seconds / 86_400.0)))
        }
        Type::Time32(unit) => Column::of_text(&name, in_seconds(Type::Int32, unit)?.map(clock)),
        Type::Time64(unit) => Column::of_text(&name, in_seconds(Type::Int64, unit)?.map(clock)),
        Type::Duration(unit) => Column::of_numbers(&name, Unit::new("s"), in_seconds(Type::Int64, unit)?.collect()),
        Type::Null | Type::Float16 | Type::Float32 | Type::Float64 => {
            Column::of_numbers(&name, unit, numbers(&arrays, None)?)
        }
        Type::Decimal(_, scale) => {
            let cells = arrays.iter().filter_map(|array| array.as_any().downcast_ref::<Int128Array>()).flatten();
            Column::of_numbers(
                &name,
                unit,
                cells
                    .map(|digits| digits.map_or(f64::NAN, |digits| *digits as f64 / 10f64.powi(*scale as i32)))
                    .collect(),
            )
        }
        whole if whole.is_numeric() => Column::of_counts(&name, numbers(&arrays, None)?).labelled(unit),
        _ => {
            let mut cells = TextBuilder::new();
            for array in &arrays {
                let text = cast_default(&**array, &Type::Utf8View)?;
                text.as_any()
                    .downcast_ref::<Utf8ViewArray>()
                    .into_iter()
                    .flatten()
                    .for_each(|cell| cells.push(cell.unwrap_or("")));
            }
            cells.finish(&name).labelled(unit)
        }
    })
}

pub(super) fn table(bytes: Vec<u8>, name: &str) -> Result<Table> {
    let read = || {
        let about = read_metadata(&mut Cursor::new(&bytes))?;
        let (schema, bytes) = (infer_schema(&about)?, Buffer::from(bytes));
        if schema.len() > MOST_COLUMNS || about.num_rows.saturating_mul(schema.len().max(1)) > MOST_CELLS {
            refuse!("it has more than {MOST_COLUMNS} columns or 300 million cells");
        }
        let named = |field: &Field| {
            column(&bytes, &about, field).map_err(|error| TableError(format!("column `{}`: {error}", field.name)))
        };
        let table = Table::new(schema.iter_values().map(named).collect::<Result<_>>()?)?;
        let rows = table.rows() as u32;
        Ok(table.with_origin(Origin::new(&format!("{name}, row"), 1..=rows)))
    };
    read().map_err(|error: TableError| TableError(format!("{name} cannot be read as Parquet: {error}")))
}
