//! One column: a name, a unit, and its cells in a polars array.

use std::sync::Arc;

use hxlab_core::Rounding;
use hxlab_core::units::{Conversion, Unit};
use polars::prelude::{self as pl, ChunkTake, Float64Chunked, IdxCa, IntoColumn, NewChunkedArray, StringChunked};

use crate::{Result, TableError, refuse};

/// What a column's cells are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Measured or computed numbers.
    Number,
    /// Whole numbers that count or identify, and so are never rounded.
    Count,
    /// Text.
    Text,
}

/// Always one chunk. A missing number is NaN rather than null, so that the cells are a plain slice.
#[derive(Clone, Debug)]
enum Cells {
    Numbers(Float64Chunked),
    Text(StringChunked),
}

/// A named column of numbers in one unit, or of text. Cloning it does not copy the cells.
#[derive(Clone, Debug)]
pub struct Column {
    name: Arc<str>,
    unit: Unit,
    kind: Kind,
    rounding: Option<Rounding>,
    computed: bool,
    /// For text that would be numbers but for a few cells: where the first of those is.
    pub(crate) stray: Option<Arc<str>>,
    cells: Cells,
}

impl Column {
    fn new(name: &str, unit: Unit, kind: Kind, cells: Cells) -> Self {
        Self { name: name.into(), unit, kind, rounding: None, computed: false, stray: None, cells }
    }

    /// A column of numbers, with NaN for the missing ones.
    pub fn of_numbers(name: &str, unit: Unit, values: Vec<f64>) -> Self {
        Self::new(name, unit, Kind::Number, Cells::Numbers(Float64Chunked::from_vec("".into(), values)))
    }

    /// A column of whole numbers.
    pub fn of_counts(name: &str, values: Vec<f64>) -> Self {
        Self { kind: Kind::Count, ..Self::of_numbers(name, Unit::default(), values) }
    }

    /// A column of text. An empty cell is a missing one.
    pub fn of_text(name: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::new(
            name,
            Unit::default(),
            Kind::Text,
            Cells::Text(StringChunked::from_iter_values("".into(), cells.into_iter())),
        )
    }

    /// This column's name, unit and kind on other numbers.
    pub fn with_numbers(&self, values: Vec<f64>) -> Self {
        Self { cells: Cells::Numbers(Float64Chunked::from_vec("".into(), values)), ..self.clone() }
    }

    /// The same cells under another name.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same cells, declared to be in `unit`.
    pub fn labelled(self, unit: Unit) -> Self {
        let is_count = self.kind == Kind::Count && unit.dimension() == Unit::default().dimension();
        Self { unit, kind: if self.kind == Kind::Text || is_count { self.kind } else { Kind::Number }, ..self }
    }

    /// The same cells, to be rounded so when written.
    pub fn rounded(self, rounding: Option<Rounding>) -> Self {
        Self { rounding: rounding.or(self.rounding), ..self }
    }

    /// Marks a status or notes column as hxlab's own, as against one of that name in a user's file.
    pub fn computed(self) -> Self {
        Self { computed: true, ..self }
    }

    /// The cells converted to `target`.
    pub fn converted(&self, target: &Unit) -> Result<Self> {
        if self.kind == Kind::Text && (target.is_bare() || target.to_string() == "-" || *target == self.unit) {
            return Ok(self.clone());
        }
        let values = self.numbers()?;
        let (unit, conversion) =
            self.unit.retarget(target).map_err(|error| TableError(format!("column `{}`: {error}", self.name)))?;
        if conversion == Conversion::NONE {
            return Ok(Self { unit, ..self.clone() });
        }
        Ok(Self {
            unit,
            kind: Kind::Number,
            ..self.with_numbers(values.iter().map(|value| conversion.apply(*value)).collect())
        })
    }

    /// Its name, without the unit.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `name [unit]`, or the name alone if there is no unit.
    pub fn heading(&self) -> String {
        if self.unit.is_bare() { self.name().into() } else { format!("{} [{}]", self.name, self.unit) }
    }

    /// The unit of its numbers.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// What its cells are.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn rounding(&self) -> Option<Rounding> {
        self.rounding
    }

    /// Whether [`computed`](Self::computed) marked it.
    pub fn is_computed(&self) -> bool {
        self.computed
    }

    pub(crate) fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(values) => values.len(),
            Cells::Text(cells) => cells.len(),
        }
    }

    /// Its numbers, or the reason why it has none.
    pub fn numbers(&self) -> Result<&[f64]> {
        match (&self.cells, &self.stray) {
            (Cells::Numbers(values), _) => Ok(values.cont_slice()?),
            (_, Some(stray)) => {
                refuse!("column `{}` is not all numbers: {stray}. Correct that cell or leave it empty", self.name)
            }
            (_, None) => refuse!("column `{}` is text, where numbers are needed", self.name),
        }
    }

    /// The text in one row; empty for a column of numbers.
    #[inline]
    pub fn text(&self, row: usize) -> &str {
        match &self.cells {
            Cells::Text(cells) => cells.get(row).unwrap_or(""),
            Cells::Numbers(_) => "",
        }
    }

    /// One cell as text, a number at full precision.
    pub fn cell(&self, row: usize) -> String {
        let mut text = Vec::new();
        match &self.cells {
            Cells::Text(_) => return self.text(row).into(),
            Cells::Numbers(values) => crate::write::exact(values.get(row).unwrap_or(f64::NAN), &mut text),
        }
        String::from_utf8_lossy(&text).into_owned()
    }

    /// Why a column of mostly numbers is text, if it is.
    pub fn stray(&self) -> Option<&str> {
        self.stray.as_deref()
    }

    pub(crate) fn slice(&self, first: usize, length: usize) -> Self {
        let cells = match &self.cells {
            Cells::Numbers(values) => Cells::Numbers(values.slice(first as i64, length)),
            Cells::Text(cells) => Cells::Text(cells.slice(first as i64, length)),
        };
        Self { cells, ..self.clone() }
    }

    /// The cells at `rows`. A null row gives a missing cell.
    pub(crate) fn take(&self, rows: &IdxCa) -> Result<Self> {
        Ok(match &self.cells {
            Cells::Numbers(values) if rows.has_nulls() => {
                self.with_numbers(values.take(rows)?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
            }
            Cells::Numbers(values) => {
                Self { cells: Cells::Numbers(values.take(rows)?.rechunk().into_owned()), ..self.clone() }
            }
            Cells::Text(cells) => Self { cells: Cells::Text(cells.take(rows)?.rechunk().into_owned()), ..self.clone() },
        })
    }

    /// This column's name and unit on the cells of `parts`, which are in that unit. If any part is text, all become text.
    pub(crate) fn over(&self, parts: &[Self]) -> Self {
        if let Ok(slices) = parts.iter().map(Self::numbers).collect::<Result<Vec<_>>>() {
            let all_counts = parts.iter().all(|part| part.kind == Kind::Count);
            let kind = if self.kind == Kind::Count && !all_counts { Kind::Number } else { self.kind };
            return Self { kind, ..self.with_numbers(slices.concat()) };
        }
        let cells = Self::of_text("", parts.iter().flat_map(|part| (0..part.len()).map(|row| part.cell(row)))).cells;
        Self { cells, kind: Kind::Text, stray: parts.iter().find_map(|part| part.stray.clone()), ..self.clone() }
    }

    /// The column as polars knows it, a missing cell being null.
    pub(crate) fn to_polars(&self, name: &str) -> pl::Column {
        match &self.cells {
            Cells::Numbers(values) => Float64Chunked::from_iter_options(
                name.into(),
                values.iter().map(|value| value.filter(|value| !value.is_nan())),
            )
            .into_column(),
            Cells::Text(cells) => StringChunked::from_iter_options(
                name.into(),
                cells.iter().map(|cell| cell.filter(|cell| !cell.is_empty())),
            )
            .into_column(),
        }
    }
}
