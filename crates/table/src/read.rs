//! Reads a comma-separated table with one row of headings.

use hxlab_core::units::parse_number;

use crate::heading::name_and_unit;
use crate::{Column, Origin, Result, Table, TableError, refuse};

/// Parses the bytes of a file. `name` is what messages call it. Lines that start with `#` are comments.
pub fn table(bytes: &[u8], name: &str) -> Result<Table> {
    let (text, _, damaged) = encoding_rs::UTF_8.decode(bytes);
    if damaged {
        refuse!("{name} is not UTF-8 text. Save it as \"CSV UTF-8\"");
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let records = reader
        .records()
        .collect::<std::result::Result<Vec<_>, _>>()
        .map_err(|error| TableError(format!("{name}: {error}")))?;
    let line = |record: &csv::StringRecord| record.position().map_or(0, |position| position.line() as u32);
    let Some((headings, rows)) = records.split_first().filter(|(_, rows)| !rows.is_empty()) else {
        refuse!("{name} needs a row of headings and at least one row of values");
    };
    if let Some(row) = rows.iter().find(|row| row.len() != headings.len()) {
        refuse!(
            "{name}, line {}: {} cells under {} headings. Separate cells by commas, and write decimal points",
            line(row),
            row.len(),
            headings.len()
        );
    }
    let column = |(position, heading)| {
        let (heading, unit) = name_and_unit(heading);
        let cells = || rows.iter().map(move |row| &row[position] as &str);
        let number = |cell: &str| if cell.is_empty() { Some(f64::NAN) } else { parse_number(cell) };
        match cells().map(number).collect::<Option<Vec<f64>>>() {
            Some(values) if values.iter().all(|value| value.is_nan() || value.fract() == 0.0) => {
                Column::of_counts(heading, values).labelled(unit)
            }
            Some(values) => Column::of_numbers(heading, unit, values),
            None => {
                let mut column = Column::of_text(heading, cells()).labelled(unit);
                let word = rows
                    .iter()
                    .find(|row| number(&row[position]).is_none())
                    .filter(|_| cells().any(|cell| parse_number(cell).is_some()));
                column.stray = word.map(|row| format!("{name}, line {}, holds `{}`", line(row), &row[position]).into());
                column
            }
        }
    };
    let table = Table::new(headings.iter().enumerate().map(column).collect())?;
    Ok(table.with_origin(Origin::new(&format!("{name}, line"), rows.iter().map(line))))
}
