//! Tables as the sheets of an XLSX workbook. Numbers keep every digit, and only their format is rounded.

use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

use hxlab_core::Rounding;
use hxlab_table::{Column, DATE_FORMAT, Kind, Table, Timing};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatBorder, Workbook, Worksheet, XlsxError};

use crate::{Exhibit, ReportError, Result, failure};

const MOST_ROWS: usize = 1_048_575;
/// The start of 1970, as a sheet counts days.
const EPOCH: f64 = 25_569.0;

type Written = std::result::Result<(), XlsxError>;

fn number_format(value: f64, rounding: Rounding) -> String {
    let zeros = |count: i32| if count > 0 { format!("0.{}", "0".repeat(count.min(30) as usize)) } else { "0".into() };
    let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    match rounding {
        Rounding::Digits(digits) if (-4..9).contains(&magnitude) => zeros(i32::from(digits) - 1 - magnitude),
        Rounding::Digits(digits) => zeros(i32::from(digits) - 1) + "E+00",
        Rounding::Decimals(decimals) => zeros(decimals.into()),
        _ => "General".into(),
    }
}

/// A time as a sheet counts it, and its number format. A sheet has no zones, so an offset is shown by the format.
fn serial(column: &Column, row: usize) -> Option<(f64, String)> {
    let (timing, moment) = (column.timing()?, column.moment(row)?);
    let (days, decimals) = (moment.micros as f64 / 864e8, if moment.micros % 1_000_000 == 0 { "" } else { ".000" });
    let offset = moment
        .offset
        .and(column.text(row).get(column.text(row).len().saturating_sub(6)..))
        .map(|offset| format!("\"{offset}\""));
    let (days, format) = match timing {
        Timing::Clock => return Some((days, format!("hh:mm:ss{decimals}"))),
        Timing::Span => return Some((days, format!("[hh]:mm:ss{decimals}"))),
        Timing::Date => (days + EPOCH, DATE_FORMAT.into()),
        Timing::Local | Timing::Zoned => {
            (days + EPOCH, format!("yyyy-mm-dd hh:mm:ss{decimals}{}", offset.unwrap_or_default()))
        }
    };
    // The earliest dates stay text, since they would read back as clock times.
    (days >= 1000.0).then_some((days, format))
}

/// Writes the headings, and sizes the columns by the first rows.
fn begin(sheet: &mut Worksheet, table: &Table) -> Written {
    let heading = Format::new().set_bold().set_text_wrap().set_border_bottom(FormatBorder::Thin);
    for (column, position) in table.columns().iter().zip(0..) {
        sheet.write_string_with_format(0, position, column.heading(), &heading)?;
        let longest = (0..table.rows().min(500)).map(|row| column.text(row).chars().count()).max().unwrap_or(0);
        let longest = longest + if column.timing().is_some() { 4 } else { 0 };
        let least = if column.kind() == Kind::Number { 11 } else { 6 };
        let word = column.heading().split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
        let wrapped = column.heading().chars().count().min(14).max(word);
        sheet.set_column_width(position, (wrapped.max(longest).clamp(least, 70) + 2) as f64)?;
    }
    sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}

fn write_cell(sheet: &mut Worksheet, exhibit: &Exhibit, (row, position): (usize, u16), line: u32) -> Written {
    let (column, flag) = (&exhibit.table.columns()[usize::from(position)], exhibit.flags[row]);
    let number = column.values().map(|values| values[row]).filter(|value| value.is_finite());
    let number =
        number.map(|value| (value, column.rounding(exhibit.digits).map(|rounding| number_format(value, rounding))));
    let number = number.or_else(|| serial(column, row).map(|(days, format)| (days, Some(format))));
    // Italics mark a row on a grey print too.
    let format = match (flag, &number) {
        ("failed", _) => Format::new().set_background_color(0xf8_d0_c0).set_italic().set_bold(),
        ("warning", _) => Format::new().set_background_color(0xff_f2_cc).set_italic(),
        (_, Some((value, None))) => return sheet.write_number(line, position, *value).map(drop),
        _ => Format::new(),
    };
    match number {
        Some((value, code)) => sheet.write_number_with_format(
            line,
            position,
            value,
            &code.into_iter().fold(format, Format::set_num_format),
        ),
        None => sheet.write_string_with_format(line, position, column.text(row), &format),
    }
    .map(drop)
}

fn fill(sheet: &mut Worksheet, exhibit: &Exhibit) -> Written {
    begin(sheet, &exhibit.table)?;
    let mut cells = (0..exhibit.table.columns().len() as u16)
        .flat_map(|position| (0..exhibit.flags.len()).map(move |row| (row, position)));
    cells.try_for_each(|cell| write_cell(sheet, exhibit, cell, cell.0 as u32 + 1))
}

fn new_book() -> std::result::Result<Workbook, XlsxError> {
    let mut book = Workbook::new();
    // A fixed date, so that a rerun changes no byte.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    Ok(book)
}

/// A workbook of one sheet whose rows wait in a temporary file, and not in memory.
#[doc(hidden)]
pub struct LongSheet {
    book: Workbook,
    rows: usize,
}

impl LongSheet {
    /// Refuses more rows than a sheet holds.
    pub fn check_rows(rows: u64) -> Result<()> {
        match rows > MOST_ROWS as u64 {
            true => Err(ReportError(format!(
                "a sheet holds {MOST_ROWS} rows, and this table has {rows} or more. Write CSV or Parquet"
            ))),
            false => Ok(()),
        }
    }

    /// A sheet without rows, which will wait in the folder `scratch`.
    pub fn new(name: &str, scratch: &Path) -> Result<Self> {
        let mut book = new_book().map_err(failure)?;
        book.set_tempdir(scratch).map_err(failure)?;
        book.add_worksheet_with_constant_memory()
            .and_then(|sheet| sheet.set_name(sheet_name(name, &mut taken_names())))
            .map_err(failure)?;
        Ok(Self { book, rows: 0 })
    }

    /// Adds rows. The first to be added give the headings.
    pub fn add(&mut self, exhibit: &Exhibit) -> Result<()> {
        let (first, rows, width) = (self.rows, exhibit.flags.len(), exhibit.table.columns().len());
        self.rows += rows;
        Self::check_rows(self.rows as u64)?;
        // Beyond this many cells, the sheet may unpack to more than a plain ZIP file can hold.
        self.book.use_zip_large_file(self.rows * width > 40_000_000);
        let sheet = self.book.worksheet_from_index(0).map_err(failure)?;
        if first == 0 {
            begin(sheet, &exhibit.table).map_err(failure)?;
        }
        let mut cells = (0..rows).flat_map(|row| (0..width as u16).map(move |position| (row, position)));
        cells.try_for_each(|cell| write_cell(sheet, exhibit, cell, (first + cell.0) as u32 + 1)).map_err(failure)
    }

    /// Writes the workbook.
    pub fn finish(mut self, out: impl Write + Send) -> Result<()> {
        self.book.save_to_writer(out).map_err(failure)
    }
}

/// The names that no table's sheet may have.
fn taken_names() -> HashSet<String> {
    HashSet::from(["contents".into(), "history".into()])
}

/// A name that a sheet may have, and that none has yet.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let stem: String = wanted
        .chars()
        .map(|letter| if "[]:*?/\\'".contains(letter) || letter.is_control() { '_' } else { letter })
        .take(27)
        .collect();
    let names =
        (1..).map(|number| if number == 1 && !stem.is_empty() { stem.clone() } else { format!("{stem} {number}") });
    names.into_iter().find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

/// The bytes of a workbook with one sheet for each table, and a last one that gives their titles if there are several.
pub fn workbook(exhibits: &[Exhibit]) -> Result<Vec<u8>> {
    described_workbook(exhibits, &[])
}

/// The same, with these names and texts below the titles.
#[doc(hidden)]
pub fn described_workbook(exhibits: &[Exhibit], about: &[(String, String)]) -> Result<Vec<u8>> {
    exhibits.iter().try_for_each(|exhibit| LongSheet::check_rows(exhibit.table.rows() as u64))?;
    let build = || {
        let (mut book, mut taken) = (new_book()?, taken_names());
        let mut contents = Worksheet::new();
        contents
            .set_name("Contents")?
            .write_row_with_format(0, 0, ["Sheet", "Title"], &Format::new().set_bold())?
            .set_column_width(0, 30)?;
        for (exhibit, row) in exhibits.iter().zip(1..) {
            let name = sheet_name(&exhibit.name, &mut taken);
            fill(book.add_worksheet().set_name(&name)?, exhibit)?;
            contents.write_string(row, 0, name)?.write_string(row, 1, exhibit.title.as_deref().unwrap_or(""))?;
        }
        let wrapped = Format::new().set_text_wrap();
        for ((name, text), row) in about.iter().zip(exhibits.len() as u32 + 2..) {
            let text: String = text.chars().take(30_000).collect();
            contents.write_string(row, 0, name)?.write_string_with_format(row, 1, text, &wrapped)?;
        }
        contents.set_column_width(1, 100)?.set_landscape().set_print_fit_to_pages(1, 0);
        if exhibits.len() != 1 {
            book.push_worksheet(contents);
        }
        book.save_to_buffer()
    };
    build().map_err(failure)
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};
    use hxlab_core::units::Unit;

    use super::*;

    #[test]
    fn numbers_stay_exact_and_text_stays_text() {
        let columns =
            vec![Column::of_numbers("q", Unit::new("W"), vec![-1.234_567_891]), Column::of_text("=A1", ["=1+1"])];
        let table = Table::new(columns).unwrap();
        let exhibit = Exhibit { digits: Some(2), ..Exhibit::new("a/b", table.clone(), &table) };
        let mut book = Xlsx::new(std::io::Cursor::new(workbook(&[exhibit.clone(), exhibit]).unwrap())).unwrap();
        assert_eq!(book.sheet_names(), ["a_b", "a_b 2", "Contents"]);
        let cells: Vec<Data> = book.worksheet_range("a_b").unwrap().cells().map(|cell| cell.2.clone()).collect();
        let text = |text: &str| Data::String(text.into());
        assert_eq!(cells, [text("q [W]"), text("=A1"), Data::Float(-1.234_567_891), text("=1+1")]);
        assert!(book.worksheet_formula("a_b").unwrap().is_empty());
    }
}
