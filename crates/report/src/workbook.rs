//! Tables as the sheets of an XLSX workbook. Numbers keep every digit, and only their format is rounded.

use std::collections::HashSet;

use hxlab_core::Rounding;
use hxlab_table::Kind;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatBorder, Workbook, Worksheet, XlsxError};

use crate::{Exhibit, ReportError, Result, failure};

const MOST_ROWS: usize = 1_048_575;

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

fn fill(sheet: &mut Worksheet, exhibit: &Exhibit) -> std::result::Result<(), XlsxError> {
    let heading = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
    for (column, position) in exhibit.table.columns().iter().zip(0..) {
        sheet.write_string_with_format(0, position, column.heading(), &heading)?;
        let rounding = column.rounding(exhibit.digits);
        for (row, flag) in exhibit.flags.iter().enumerate() {
            // Italics mark a row on a grey print too.
            let format = match *flag {
                "failed" => Format::new().set_background_color(0xf8_d0_c0).set_italic().set_bold(),
                "warning" => Format::new().set_background_color(0xff_f2_cc).set_italic(),
                _ => Format::new(),
            };
            match column.values().map(|values| values[row]).filter(|value| value.is_finite()) {
                Some(value) => {
                    let format = rounding
                        .iter()
                        .fold(format, |format, rounding| format.set_num_format(number_format(value, *rounding)));
                    sheet.write_number_with_format(row as u32 + 1, position, value, &format)?
                }
                None => sheet.write_string_with_format(row as u32 + 1, position, column.text(row), &format)?,
            };
        }
        let longest = (0..exhibit.flags.len().min(500)).map(|row| column.text(row).chars().count()).max().unwrap_or(0);
        let least = if column.kind() == Kind::Number { 11 } else { 6 };
        sheet
            .set_column_width(position, (column.heading().chars().count().max(longest).clamp(least, 70) + 2) as f64)?;
    }
    sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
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
    if let Some(long) = exhibits.iter().find(|exhibit| exhibit.table.rows() > MOST_ROWS) {
        return Err(ReportError(format!(
            "a sheet holds {MOST_ROWS} rows, not {}. Write CSV or Parquet",
            long.table.rows()
        )));
    }
    let build = || {
        let mut book = Workbook::new();
        // A fixed date, so that a rerun changes no byte.
        book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
        let mut taken = HashSet::from(["contents".into(), "history".into()]);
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
    use hxlab_table::{Column, Table};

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
