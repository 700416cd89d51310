//! Text with a row on each line, as nearly every long file is. All its cells are found first, and then read a column at a time.

use std::ops::Range;

use wide::u8x16;

use super::cells::{Gathered, Place};
use super::{Body, Parsed};
use crate::Result;
use crate::read::Mark;
use crate::read::census::{Reading, is_suspect};
use crate::read::digits::{Form, plain_number};
use crate::read::records::{Record, trimmed};
use crate::read::survey::Survey;

/// Where the cells of a text start, and which of them start lines. Both lists end with what would come next.
pub(super) struct Grid<'a> {
    text: &'a str,
    starts: Vec<usize>,
    lines: Vec<usize>,
}

/// A bit for each of the 64 bytes that is `wanted`.
#[inline(always)]
fn matches(bytes: &[u8; 64], wanted: u8) -> u64 {
    let mut bits = 0;
    for (index, part) in bytes.as_chunks::<16>().0.iter().enumerate() {
        bits |= u64::from(u8x16::from_array(*part).simd_eq(u8x16::splat(wanted)).to_bitmask()) << (16 * index);
    }
    bits
}

impl<'a> Grid<'a> {
    /// None if any quotes do more than enclose a whole cell within one line.
    pub(super) fn new(text: &'a str, separator: u8) -> Option<Self> {
        let (mut starts, mut lines) = (Vec::with_capacity(text.len() / 6 + 2), vec![0]);
        starts.push(0);
        let ((pieces, rest), mut last) = (text.as_bytes().as_chunks::<64>(), [0; 64]);
        last[..rest.len()].copy_from_slice(rest);
        // The end of the text ends a line too.
        if !text.is_empty() && !text.ends_with('\n') {
            last[rest.len()] = b'\n';
        }
        let mut is_open = false;
        for (index, piece) in pieces.iter().chain([&last]).enumerate() {
            let (line_ends, quotes) = (matches(piece, b'\n'), matches(piece, b'"'));
            let mut signs = line_ends | quotes | matches(piece, separator);
            while signs != 0 {
                let (sign, at) = (signs & signs.wrapping_neg(), 64 * index + signs.trailing_zeros() as usize);
                signs ^= sign;
                if sign & quotes != 0 {
                    let ends_its_cell =
                        || text.as_bytes().get(at + 1).is_none_or(|next| [separator, b'\n'].contains(next));
                    if !(if is_open { ends_its_cell() } else { starts.last() == Some(&at) }) {
                        return None;
                    }
                    is_open = !is_open;
                } else if !is_open {
                    if sign & line_ends != 0 {
                        lines.push(starts.len());
                    }
                    starts.push(at + 1);
                } else if sign & line_ends != 0 {
                    return None;
                }
            }
        }
        Some(Self { text, starts, lines })
    }

    /// Some cells as they stand, without the separator after the last.
    #[inline(always)]
    fn raw(&self, cells: Range<usize>) -> &'a str {
        &self.text[self.starts[cells.start]..self.starts[cells.end] - 1]
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> &'a str {
        let raw = self.raw(index..index + 1);
        trimmed(raw.strip_prefix('"').and_then(|open| open.strip_suffix('"')).unwrap_or(raw))
    }
}

impl Body {
    /// Gives what [`by_rows`](Self::by_rows) would.
    pub(super) fn by_columns(&self, grid: &Grid<'_>, first: u32, readings: &[Reading]) -> Result<(Parsed, Survey)> {
        let mut survey = Survey::of_width(self.width);
        let (mut lines, mut rows) = (Vec::with_capacity(grid.lines.len()), Vec::with_capacity(grid.lines.len()));
        let mut cells = Vec::new();
        for (index, bounds) in grid.lines.windows(2).enumerate() {
            let (line, own) = (first.saturating_add(index as u32), bounds[0]..bounds[1]);
            let raw = grid.raw(own.clone());
            if !self.is_plain(line, raw, own.len(), grid.raw(own.start..own.start + 1)) {
                cells.clear();
                cells.extend(own.clone().map(|cell| grid.cell(cell)));
                let record = Record { line, raw, cells: &cells };
                if !self.admits(&record, &mut survey)? {
                    continue;
                }
                if own.len() != self.width {
                    self.check_shape(&record, &mut survey)?;
                    self.check_room(line, lines.len(), grid.text.len())?;
                }
            }
            lines.push(line);
            rows.push(own);
        }

        let mut columns = Vec::with_capacity(readings.len());
        for (column, reading) in readings.iter().enumerate() {
            let (mut gathered, mut row) = (Gathered::new(*reading, rows.len()), 0);
            loop {
                row += self.plain_numbers(grid, &rows[row..], column, &mut gathered, &mut survey);
                let Some(own) = rows.get(row) else { break };
                let cell = own.start + column;
                let text = if cell < own.end { grid.cell(cell) } else { "" };
                self.gather(
                    text,
                    Place { line: lines[row], column, is_quoted: grid.text.as_bytes()[grid.starts[own.start]] == b'"' },
                    &mut gathered,
                    &mut survey,
                )?;
                row += 1;
            }
            columns.push(gathered.finish());
        }
        Ok((Parsed { columns, lines }, survey))
    }

    /// Reads on down a column for as long as nothing bears on its cells but their digits. Returns how many rows that was.
    #[inline(never)]
    fn plain_numbers(
        &self,
        grid: &Grid<'_>,
        rows: &[Range<usize>],
        column: usize,
        gathered: &mut Gathered,
        survey: &mut Survey,
    ) -> usize {
        let (Gathered::Numbers(values, None), None) = (gathered, &self.in_per_cent) else { return 0 };
        let (census, missing) = (&mut survey.columns[column], &self.missing_numbers[column][..]);
        let has = |mark: Mark| [&census.decimals, &census.eithers].map(|seen| seen[mark as usize].any());
        let (mark, byte) = if has(Mark::Comma) == [false; 2] { (Mark::Point, b'.') } else { (Mark::Comma, b',') };
        // The first of each form goes the long way, which notes its place.
        let ([has_decimals, has_eithers], before, mut counts) = (has(mark), values.len(), [0; 2]);
        for own in rows {
            let cell = own.start + column;
            let Some(&[start, next]) = grid.starts.get(cell..).and_then(<[_]>::first_chunk).filter(|_| cell < own.end)
            else {
                break;
            };
            let Some((value, form)) = plain_number(grid.text.as_bytes(), start..next - 1, byte) else { break };
            if is_suspect(value) || !missing.is_empty() && missing.contains(&value) {
                break;
            }
            match form {
                Form::Whole => {}
                Form::Decimal if has_decimals => counts[0] += 1,
                Form::Either if has_eithers => counts[1] += 1,
                _ => break,
            }
            values.push(value);
        }
        census.add_numbers(&values[before..], mark, counts);
        values.len() - before
    }
}
