//! From a row's cells to the columns that hold them.

use hxlab_core::units::Unit;

use super::Body;
use crate::column::TextBuilder;
use crate::read::Mark;
use crate::read::cell::{Cell, IN_PER_CENT, TYPED, is_run_together, unmarked};
use crate::read::census::{Census, Reading};
use crate::read::headings::unguarded;
use crate::read::survey::Survey;
use crate::time::{self, Stamp};
use crate::{Column, Result, refuse};

/// Where a cell stands.
pub(super) struct Place {
    pub line: u32,
    pub column: usize,
    /// Whether its line starts with a quote.
    pub is_quoted: bool,
}

/// A column that is being read.
pub(super) enum Gathered {
    /// With the mark that sets off thousands.
    Numbers(Vec<f64>, Option<Mark>),
    Text(TextBuilder, Reading),
}

impl Gathered {
    pub(super) fn new(reading: Reading, rows: usize) -> Self {
        match reading {
            Reading::Numbers { thousands } => Self::Numbers(Vec::with_capacity(rows), thousands),
            _ => Self::Text(TextBuilder::new(), reading),
        }
    }

    pub(super) fn finish(self) -> Column {
        match self {
            Self::Numbers(values, _) => Column::of_numbers("", Unit::default(), values),
            Self::Text(cells, _) => cells.finish(""),
        }
    }
}

impl Body {
    /// A workbook's cell. One that is shown in per cent is as it shows, if its column is in per cent.
    fn of_workbook(&self, text: &str, (line, column): (u32, usize), is_in_per_cent: bool, census: &mut Census) -> Cell {
        let plain = unmarked(text);
        if text.ends_with(IN_PER_CENT) {
            // Moving the point is exact, where multiplying is not.
            match format!("{plain}e2").parse().ok().or_else(|| Some(100.0 * plain.parse::<f64>().ok()?)) {
                Some(shown) if is_in_per_cent => return Cell::Decimal(shown, Mark::Point),
                _ => census.per_cents.add(line, plain),
            }
        }
        match self.cell(plain, column) {
            Cell::Either(value, Mark::Point) if !text.ends_with(TYPED) => Cell::Decimal(value, Mark::Point),
            other => other,
        }
    }

    /// A quote that was not meant as one takes the lines after it into its cell.
    fn check_quotes(&self, text: &str, line: u32) -> Result<()> {
        let is_like_a_row = |inner: &str| {
            inner.split(char::from(self.separator.byte())).filter(|cell| Cell::of(cell).is_number()).count() > 1
        };
        if text.bytes().any(|byte| byte == b'\n') && text.split('\n').skip(1).any(is_like_a_row) {
            refuse!("{} {line}: a quote opens here and takes in the next rows. Close it or remove it", self.place);
        }
        Ok(())
    }

    /// Judges one cell, and adds it to its column.
    pub(super) fn gather(&self, text: &str, place: Place, gathered: &mut Gathered, survey: &mut Survey) -> Result<()> {
        let Place { line, column, is_quoted } = place;
        let census = &mut survey.columns[column];
        let (mut cell, text) = match &self.in_per_cent {
            None => (self.cell(text, column), text),
            Some(in_per_cent) => (self.of_workbook(text, (line, column), in_per_cent[column], census), unmarked(text)),
        };
        if cell == Cell::Word {
            if self.width == 1 && is_run_together(text) && !is_quoted {
                survey.run_together.add(line, text);
            }
            self.check_quotes(text, line)?;
            let unit = Some(&self.units[column]).filter(|unit| !unit.is_empty());
            let without_unit =
                unit.and_then(|unit| text.strip_suffix(unit)).map(|number| self.cell(number.trim_end(), column));
            cell = without_unit.filter(|cell| cell.is_number()).unwrap_or(cell);
        }
        census.add(cell, line, text);
        match gathered {
            Gathered::Numbers(values, thousands) => values.push(cell.number(*thousands)),
            Gathered::Text(cells, reading) => {
                cells.push(rewritten(text, cell, *reading).as_deref().unwrap_or(unguarded(text)));
            }
        }
        Ok(())
    }
}

/// The plain form of a cell in a column of text, if that is not the cell as it stands.
pub(in crate::read) fn rewritten(text: &str, cell: Cell, reading: Reading) -> Option<String> {
    match (reading, cell) {
        (Reading::Text, _) => None,
        (_, Cell::Missing { .. }) => Some(String::new()),
        (Reading::Spoilt { thousands }, _) if cell.is_number() => {
            let value = cell.number(thousands);
            // The digits stay as they are where they can, since labels such as 1,1 and 1,10 may differ by nothing else.
            let with_a_point = || Some(text.replace(',', ".")).filter(|own| own.parse() == Ok(value));
            (text.parse() != Ok(value)).then(|| with_a_point().unwrap_or_else(|| value.to_string()))
        }
        (Reading::Times(order, short), Cell::Stamp) => Stamp::parse(text)?.plain(order, short),
        (Reading::Serials, _) => time::of_serial(cell.number(None)),
        _ => None,
    }
}
