//! From text to lines of cells.

use std::ops::Range;

use super::Separator;
use super::cell::Cell;
use crate::Result;

/// One line, or several that quotes hold together. Its cells are trimmed.
pub(super) struct Record<'a> {
    pub line: u32,
    pub raw: &'a str,
    pub cells: &'a [&'a str],
}

#[inline]
pub(super) fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim_matches(|letter: char| letter.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&letter)),
    }
}

/// Gives `visit` every record of `text`, which starts on line `line`.
pub(super) fn each(
    text: &str,
    mut line: u32,
    separator: Separator,
    mut visit: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let byte = separator.byte();
    if byte != b' ' && text.contains('"') {
        return each_quoted(text, line, byte, visit);
    }
    let mut cells = Vec::new();
    for raw in text.split_terminator('\n') {
        cells.clear();
        match byte {
            b' ' => cells.extend(spans(raw, separator).into_iter().map(|span| raw[span].trim_matches('"'))),
            _ => cells.extend(raw.split([char::from(byte)]).map(trimmed)),
        }
        visit(Record { line, raw, cells: &cells })?;
        line = line.saturating_add(1);
    }
    Ok(())
}

fn each_quoted(
    text: &str,
    mut line: u32,
    separator: u8,
    mut visit: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let (mut record, mut start) = (csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).map_err(|error| crate::TableError(error.to_string()))? {
        let end = reader.position().byte() as usize;
        let taken = text.get(start..end).unwrap_or("");
        let raw = taken.trim_start_matches('\n');
        line = line.saturating_add((taken.len() - raw.len()) as u32);
        let unquoted = |cell| match trimmed(cell) {
            // Quotes after a space are not CSV's, but are meant the same.
            inner if cell.starts_with(" \"") => {
                inner.strip_prefix('"').and_then(|open| open.strip_suffix('"')).unwrap_or(inner)
            }
            inner => inner,
        };
        visit(Record {
            line,
            raw: raw.trim_end_matches('\n'),
            cells: &record.iter().map(unquoted).collect::<Vec<_>>(),
        })?;
        (line, start) = (line.saturating_add(raw.matches('\n').count() as u32), end);
    }
    Ok(())
}

/// Where the cells of a line that is set out with spaces are. A unit stays with its name, and a time with its date.
pub(super) fn spans(line: &str, separator: Separator) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut closer = None;
    for word in line.split_ascii_whitespace() {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        let end = start + word.len();
        let belongs = |last: &Range<usize>| {
            let is_adjacent = &line[last.end..start] == " ";
            let is_unit = word.starts_with(['[', '(']) && !line[last.clone()].ends_with([']', ')']);
            let is_stamp = || {
                (word.contains(':') || word.ends_with(['M', 'm'])) && Cell::of(&line[last.start..end]) == Cell::Stamp
            };
            closer.is_some() || is_adjacent && (separator == Separator::Aligned || is_unit || is_stamp())
        };
        match spans.last_mut() {
            Some(last) if belongs(last) => last.end = end,
            _ => spans.push(start..end),
        }
        let opened = [('"', '"'), ('[', ']'), ('(', ')')].iter().find(|(opener, _)| word.starts_with(*opener));
        closer = closer.or(opened.map(|(_, closer)| *closer)).filter(|closer| !word.ends_with(*closer));
    }
    spans
}

/// The length of the whole records at the start of `bytes`, and whether a quote is still open at their very end.
pub(super) fn whole_length(bytes: &[u8], separator: u8) -> (usize, bool) {
    // A last carriage return may be half of a line end.
    let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    if separator == b' ' || memchr::memchr(b'"', bytes).is_none() {
        return (memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |last| last + 1), false);
    }
    let (mut length, mut is_open) = (0, false);
    // A quote opens at the start of a cell, or straight after one that closed.
    let mut may_open_at = if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    for at in memchr::memchr3_iter(b'"', b'\n', b'\r', bytes) {
        match bytes[at] {
            b'"' if is_open => (is_open, may_open_at) = (false, at + 1),
            b'"' => is_open = at == may_open_at || bytes[..at].ends_with(&[separator]),
            _ if is_open => {}
            _ => (length, may_open_at) = (at + 1, at + 1),
        }
    }
    (length, is_open)
}

/// Rows of cells as text that [`each`] reads back, one row a line.
pub(super) fn joined<'a>(rows: impl Iterator<Item = Vec<&'a str>>, separator: Separator) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).delimiter(separator.byte()).from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row.iter().map(|cell| cell.replace("\r\n", " ").replace(['\n', '\r'], " ")));
    }
    writer.into_inner().unwrap_or_default()
}
