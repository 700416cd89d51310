//! A text file's lines, a block at a time.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use super::layout::{self, Layout};
use super::source::Source;
use super::{MOST_COLUMNS, Separator, encoding, records};
use crate::{Result, refuse};

pub(super) const BLOCK: u64 = 64 << 10;
const LONGEST_LINE: u64 = 4 << 20;

/// Bytes, and how many of them are whole records.
pub(super) type Cut<'a> = (Cow<'a, [u8]>, usize);

/// Lines of text, and what messages call them.
pub(super) struct Lines {
    pub source: Source,
    pub encoding: &'static Encoding,
    pub name: String,
    /// "line", or what stands for one.
    pub noun: &'static str,
    pub choose_encoding: String,
}

impl Lines {
    pub(super) fn decode<'a>(&self, bytes: &'a [u8], line: u32) -> Result<Cow<'a, str>> {
        encoding::decode(bytes, self.encoding).or_else(|before| {
            let (name, encoding, line) = (&self.name, self.encoding.name(), line as usize + before);
            refuse!(
                "{name}, line {line}: this is not {encoding} text. If the file is a table, give {}",
                self.choose_encoding
            )
        })
    }

    /// The whole records from `start` on that fill about `size` bytes.
    fn block(&self, start: u64, line: u32, mut size: u64, separator: u8) -> Result<Cut<'_>> {
        loop {
            let bytes = self.source.read(start..start + size, &self.name)?;
            let is_last = start + size >= self.source.len();
            match records::whole_length(&bytes, separator) {
                (length, true) if is_last || length == 0 && size > LONGEST_LINE => {
                    let line = line as usize + self.decode(&bytes[..length], line)?.matches('\n').count();
                    refuse!("{}, line {line}: a quote opens here and is never closed. Close it or remove it", self.name)
                }
                _ if is_last => return Ok((bytes, (self.source.len() - start) as usize)),
                (0, _) if size > LONGEST_LINE => {
                    refuse!("{}, line {line}, is longer than the limit of 4 MiB", self.name)
                }
                (0, _) => size *= 2,
                (length, _) => return Ok((bytes, length)),
            }
        }
    }

    /// Blocks of about `size` bytes, each with its start and its first line.
    pub(super) fn blocks(&self, size: u64, separator: u8) -> impl Iterator<Item = (u64, u32, Result<Cut<'_>>)> {
        let (mut start, mut line) = (0, 1_u32);
        std::iter::from_fn(move || {
            let (own_start, own_line) = (start, line);
            let cut = (start < self.source.len()).then(|| self.block(start, line, size, separator))?;
            match &cut {
                Ok((bytes, length)) => {
                    line = line.saturating_add(line_ends(&bytes[..*length]));
                    start += *length as u64;
                }
                Err(_) => start = self.source.len(),
            }
            Some((own_start, own_line, cut))
        })
    }

    /// Gives `visit` the text of each block in turn, and its first line.
    pub(super) fn each_block(
        &self,
        separator: Separator,
        mut visit: impl FnMut(&str, u32) -> Result<()>,
    ) -> Result<()> {
        self.blocks(BLOCK, separator.byte()).try_for_each(|(_, line, cut)| {
            let (bytes, length) = cut?;
            visit(&self.decode(&bytes[..length], line)?, line)
        })
    }

    /// Up to `count` of the first lines, from which the layout is judged, and whether there are more. Of long lines there are fewer.
    pub(super) fn sample(&self, count: usize) -> Result<(String, bool)> {
        let (mut text, mut has_more) = (String::new(), false);
        for (start, line, cut) in self.blocks(BLOCK, b' ') {
            has_more = start >= LONGEST_LINE || line as usize > if start < 440 * count as u64 { count } else { 8 };
            if has_more {
                break;
            }
            let (bytes, length) = cut?;
            text += &self.decode(&bytes[..length], line)?;
        }
        let end = text.match_indices('\n').nth(count).map(|(end, _)| end);
        text.truncate(end.unwrap_or(text.len()));
        Ok((text, has_more || end.is_some()))
    }

    /// The same table with its rows as columns.
    pub(super) fn turned(self, layout: &Layout) -> Result<(Self, Separator)> {
        let bytes = self.source.read(0..16 * LONGEST_LINE, &self.name)?;
        let (mut lines, _) = layout::lines(&self.decode(&bytes, 1)?, layout.separator)?;
        lines.retain(|line| line.cells.iter().skip(1).any(|cell| !cell.is_empty()));
        let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        if lines.len() > MOST_COLUMNS || width * lines.len() > 50 * bytes.len() || self.source.len() > 16 * LONGEST_LINE
        {
            refuse!(
                "{} is too large to have its runs in columns: the limits are {MOST_COLUMNS} lines and 64 MiB",
                self.name
            );
        }
        let separator = if layout.separator.byte() == b' ' { Separator::Tab } else { layout.separator };
        let rows = (0..width).map(|column| lines.iter().map(|line| line.cell(column)).collect());
        let source = Source::Memory(records::joined(rows, separator));
        drop(bytes);
        Ok((Self { source, encoding: UTF_8, noun: "column", ..self }, separator))
    }
}

fn line_ends(bytes: &[u8]) -> u32 {
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns) as u32
}
