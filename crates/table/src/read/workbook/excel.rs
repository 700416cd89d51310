//! The cells of an XLSX or XLS sheet.

use std::collections::{BTreeSet, HashSet};
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx};

use super::grid::{self, Grid, UNCALCULATED};
use super::{Sheets, biff};
use crate::time;

/// A time below so many days is a clock that has run past midnight, and no date in the 1900s.
const LONGEST_CLOCK: f64 = 1000.0;

pub(super) struct Excel<'a> {
    bytes: &'a [u8],
    workbook: calamine::Sheets<Cursor<&'a [u8]>>,
}

/// Whether a number format multiplies by a hundred, by its code or by its number among those that are built in.
pub(super) fn is_in_per_cent(code: &str, number: Option<u32>) -> bool {
    let outside_quotes = code.split('"').step_by(2).map(|part| part.replace("\\%", "").replace("_%", ""));
    matches!(number, Some(9 | 10)) || outside_quotes.into_iter().any(|part| part.contains('%'))
}

fn text(data: &Data, format: &str, is_in_per_cent: bool) -> String {
    match data {
        Data::DateTime(span) if span.is_duration() || span.as_f64() < LONGEST_CLOCK => {
            time::of_seconds(span.as_f64() * 86_400.0)
        }
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let seconds =
                f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + f64::from(second) + f64::from(milli) / 1e3;
            // A sheet has no zones, so hxlab writes an offset as the last words of the format.
            let offset = format.rsplit('"').nth(1).filter(|words| words.len() == 6 && words.starts_with(['+', '-']));
            match format == time::DATE_FORMAT && seconds == 0.0 {
                true => format!("{year:04}-{month:02}-{day:02}"),
                false => format!("{year:04}-{month:02}-{day:02} {}{}", time::of_seconds(seconds), offset.unwrap_or("")),
            }
        }
        Data::DurationIso(span) => span
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| span.clone(), |span| time::of_seconds(span.as_secs_f64())),
        Data::Error(_) => "#N/A".into(),
        Data::Float(value) => grid::of_number(*value, is_in_per_cent),
        Data::Int(value) if is_in_per_cent => grid::of_number(*value as f64, true),
        Data::String(text) => grid::of_text(text),
        other => other.to_string(),
    }
}

fn at(place: (u32, u32)) -> Dimensions {
    Dimensions { start: place, end: place }
}

/// An XLSX sheet is read cell by cell, so that one far-off cell costs nothing.
fn of_xlsx(xlsx: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Grid, calamine::Error> {
    let (mut reader, mut blank, mut grid) = (xlsx.worksheet_cells_reader(sheet)?, BTreeSet::new(), Grid::default());
    let format = |style: &calamine::Style| match &style.number_format {
        Some(format) => (format.format_code.clone(), is_in_per_cent(&format.format_code, format.format_id)),
        None => Default::default(),
    };
    let formats: Vec<(String, bool)> = reader.styles().iter().map(format).collect();
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let (code, is_in_per_cent) = formats.get(style).map_or(("", false), |format| (&format.0, format.1));
        blank.extend((*cell.get_value() == DataRef::Empty).then(|| cell.get_position()));
        grid.add(at(cell.get_position()), &text(&cell.get_value().clone().into(), code, is_in_per_cent));
    }
    drop(reader);
    if !blank.is_empty() {
        let mut reader = xlsx.worksheet_cells_reader(sheet)?;
        while let Some(cell) = reader.next_formula()? {
            if !cell.get_value().is_empty() && blank.contains(&cell.get_position()) {
                grid.add(at(cell.get_position()), UNCALCULATED);
            }
        }
    }
    grid.merged = xlsx.merge_cells_by_sheet_name(sheet)?;
    Ok(grid)
}

impl<'a> Excel<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, String> {
        biff::check_extent(bytes)?;
        let workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|error| error.to_string())?;
        Ok(Self { bytes, workbook })
    }

    fn read(&mut self, sheet: usize) -> Result<Grid, calamine::Error> {
        let name = self.workbook.sheets_metadata()[sheet].name.clone();
        let (mut grid, mut in_per_cent) = (Grid::default(), HashSet::new());
        match &mut self.workbook {
            calamine::Sheets::Xlsx(xlsx) => return of_xlsx(xlsx, &name),
            calamine::Sheets::Xls(xls) => {
                (grid.merged, in_per_cent) =
                    (xls.merge_cells_by_sheet_name(&name)?, biff::cells_in_per_cent(self.bytes, sheet));
            }
            _ => {}
        }
        let range = self.workbook.worksheet_range(&name)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let place = (top + row as u32, left + column as u32);
            grid.add(at(place), &text(data, "", in_per_cent.contains(&place)));
        }
        Ok(grid)
    }
}

impl Sheets for Excel<'_> {
    fn names(&self) -> Vec<(String, bool)> {
        let is_shown =
            |sheet: &calamine::Sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet;
        self.workbook.sheets_metadata().iter().map(|sheet| (sheet.name.clone(), is_shown(sheet))).collect()
    }

    fn grid(&mut self, sheet: usize) -> Result<Grid, String> {
        self.read(sheet).map_err(|error| error.to_string())
    }
}
