//! Aligned columns for a terminal.

use unicode_width::UnicodeWidthStr;

use crate::{Column, Kind, Table};

/// Text on one line, with nothing in it that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Cells padded to one width.
fn padded(cells: impl IntoIterator<Item = String>, to_the_right: bool) -> Vec<String> {
    let cells: Vec<String> = cells.into_iter().map(|cell| printable(&cell)).collect();
    let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
    let pad = |cell: &String| " ".repeat(width - cell.width());
    cells.iter().map(|cell| if to_the_right { pad(cell) + cell } else { cell.clone() + &pad(cell) }).collect()
}

fn side_by_side(columns: &[&Vec<String>]) -> String {
    let line = |row: usize| {
        columns.iter().map(|cells| &*cells[row]).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    "\n".to_owned() + &(0..columns.first().map_or(0, |cells| cells.len())).map(line).collect::<String>()
}

/// One case reads best as a list.
fn as_a_list(table: &Table, digits: Option<u8>) -> String {
    let value = |column: &Column| {
        let cell = column.for_reading(digits).concat();
        column.shown_unit().filter(|_| !cell.is_empty()).map_or(cell.clone(), |unit| format!("{cell} {unit}"))
    };
    side_by_side(&[&padded(table.names().map(String::from), false), &padded(table.columns().iter().map(value), false)])
}

/// Each block of columns, behind a blank line. Later blocks repeat the first column, so that rows can be told apart.
pub(super) fn rows(table: &Table, digits: Option<u8>, width: usize) -> String {
    if table.rows() == 1 {
        return as_a_list(table, digits);
    }
    let has_units = table.columns().iter().any(|column| column.shown_unit().is_some());
    let lines = |column: &Column| {
        let unit = has_units.then(|| column.shown_unit().unwrap_or_default());
        let cells = [column.name().to_owned()].into_iter().chain(unit).chain(column.for_reading(digits));
        padded(cells, column.kind() != Kind::Text)
    };
    let columns: Vec<Vec<String>> = table.columns().iter().map(lines).collect();
    let (mut out, mut block) = (String::new(), Vec::<&Vec<String>>::new());
    for cells in &columns {
        let used: usize = block.iter().map(|cells| cells[0].width() + 2).sum();
        if block.len() > 1 && used + cells[0].width() > width {
            out += &side_by_side(&block);
            block.truncate(1);
        }
        block.push(cells);
    }
    out + &side_by_side(&block)
}
