//! CSV. Numbers never need quoting, so they go straight to the buffer; text goes through the quoting rules.

use hxlab_core::units::parse_number;

use super::number;
use crate::Table;

/// Writes text so that it stays text: quoted if need be, and behind an apostrophe if a spreadsheet would run it.
fn text(cell: &str, out: &mut Vec<u8>) {
    let is_formula =
        cell.len() > 1 && cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && parse_number(cell).is_none();
    let guard = if is_formula { "'" } else { "" };
    if cell.contains([',', '"', '\n', '\r', ';', '\t']) || cell.starts_with(['#', ' ']) || cell.ends_with(' ') {
        out.extend_from_slice(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(cell.as_bytes());
    }
}

fn end_line(out: &mut Vec<u8>, line_start: usize) {
    out.pop();
    // A row of one empty cell would otherwise be a blank line, which readers skip.
    out.extend_from_slice(if out.len() == line_start { b"\"\"\n" } else { b"\n" });
}

pub(super) fn start(head: &Table, separator: u8) -> Vec<u8> {
    let mut out = Vec::new();
    for column in head.columns() {
        text(&column.heading(), &mut out);
        out.push(separator);
    }
    end_line(&mut out, 0);
    out
}

pub(super) fn rows(chunk: &Table, digits: Option<u8>, separator: u8) -> Vec<u8> {
    let columns: Vec<_> =
        chunk.columns().iter().map(|column| (column, column.values(), column.rounding(digits))).collect();
    let mut out = Vec::with_capacity(chunk.rows() * columns.len() * 20);
    for row in 0..chunk.rows() {
        let line_start = out.len();
        for (column, numbers, rounding) in &columns {
            match numbers {
                Some(values) if separator == b',' => number::write(values[row], *rounding, &mut out),
                Some(values) => {
                    let start = out.len();
                    number::write(values[row], *rounding, &mut out);
                    out[start..].iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = b',');
                }
                None => text(column.text(row), &mut out),
            }
            out.push(separator);
        }
        end_line(&mut out, line_start);
    }
    out
}
