//! CSV. Numbers never need quoting, so they go straight to the buffer; text goes through the quoting rules.

use hxlab_core::units::parse_number;

use super::number::rounded;
use super::printer::{Printer, Room, Taker};
use crate::Table;
use crate::total::is_a_total;

/// How many rows are made at a time.
const TILE: usize = 64;

/// Writes text so that it stays text: quoted if need be, and behind an apostrophe if a spreadsheet would run it.
fn text(cell: &str, out: &mut Vec<u8>) {
    let is_formula =
        cell.len() > 1 && cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && parse_number(cell).is_none();
    let guard = if is_formula { "'" } else { "" };
    if cell.contains([',', '"', '\n', '\r', ';', '\t'])
        || cell.starts_with(['#', ' '])
        || cell.starts_with("//")
        || cell.starts_with("sep=")
        || cell.ends_with(' ')
    {
        out.extend_from_slice(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(cell.as_bytes());
    }
}

/// Puts the end of the line in place of the last separator.
#[inline]
fn end_line(out: &mut Vec<u8>, line_start: usize) {
    out.pop();
    // A row of one empty cell would otherwise be a blank line, which readers skip.
    if out.len() == line_start {
        out.extend_from_slice(b"\"\"");
    }
    out.push(b'\n');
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

/// A row that is being made. Its bytes run on past its end, so that a number can be put in without being measured first.
#[derive(Clone)]
struct Line {
    bytes: Vec<u8>,
    end: usize,
    separator: u8,
}

impl Line {
    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        if self.bytes.len() < self.end + size {
            self.grow(size);
        }
        &mut self.bytes[self.end..self.end + size]
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.bytes.resize(2 * self.end + size + 128, 0);
    }

    fn add(&mut self, cell: &[u8]) {
        let separator = self.separator;
        let room = self.room(cell.len() + 1);
        room[..cell.len()].copy_from_slice(cell);
        room[cell.len()] = separator;
        self.end += cell.len() + 1;
    }
}

impl Taker for Line {
    #[inline(always)]
    fn take(&mut self, print: impl FnOnce(&mut Room) -> usize) {
        let separator = self.separator;
        let Some(room) = self.room(size_of::<Room>()).first_chunk_mut() else { return };
        let length = print(room);
        room[length] = separator;
        self.end += length + 1;
    }
}

/// Rows are made a column at a time, so that the processor works on several numbers at once.
pub(super) fn rows(chunk: &Table, digits: Option<u8>, separator: u8) -> Vec<u8> {
    let mut printers: Vec<Printer> =
        chunk.columns().iter().map(|column| Printer::new(column.values().unwrap_or_default())).collect();
    let mut lines = vec![Line { bytes: Vec::new(), end: 0, separator }; chunk.rows().min(TILE)];
    let (mut out, mut cell) = (Vec::with_capacity(chunk.rows() * printers.len() * 20 + 64), Vec::new());
    for first in (0..chunk.rows()).step_by(TILE) {
        let rows = first..chunk.rows().min(first + TILE);
        let lines = &mut lines[..rows.len()];
        for (position, (column, printer)) in chunk.columns().iter().zip(&mut printers).enumerate() {
            let Some(values) = column.values().map(|values| &values[rows.clone()]) else {
                for (words, line) in rows.clone().map(|row| column.text(row)).zip(&mut *lines) {
                    cell.clear();
                    if position == 0 && is_a_total(words, false) {
                        cell.extend_from_slice(format!("\"{words}\"").as_bytes());
                    } else if separator != b',' && column.stray.is_some() && parse_number(words).is_some() {
                        // Among decimal commas, the point in 1.251 would be read as a mark of thousands.
                        text(&words.replace('.', ","), &mut cell);
                    } else {
                        text(words, &mut cell);
                    }
                    line.add(&cell);
                }
                continue;
            };
            let starts: Vec<usize> =
                if separator == b',' { Vec::new() } else { lines.iter().map(|line| line.end).collect() };
            match column.rounding(digits) {
                None => printer.write(values, lines),
                Some(rounding) => {
                    values
                        .iter()
                        .zip(&mut *lines)
                        .for_each(|(value, line)| line.add(rounded(*value, rounding).as_bytes()));
                }
            }
            for (start, line) in starts.into_iter().zip(&mut *lines) {
                line.bytes[start..line.end].iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = b',');
            }
        }
        for line in lines {
            let start = out.len();
            out.extend_from_slice(&line.bytes[..std::mem::take(&mut line.end)]);
            end_line(&mut out, start);
        }
    }
    out
}
