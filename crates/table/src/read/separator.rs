//! Chooses the separator that explains the most of a file's first lines.

use super::cell::{Cell, is_run_together};
use super::layout::{Layout, Line};
use super::{Options, Separator};
use crate::Result;

/// The cells of a row that another separator would have made numbers of.
fn garbled(row: &Line) -> impl Iterator<Item = &String> {
    let words = row.cells.iter().zip(&row.kinds).filter(|(_, kind)| **kind == Cell::Word).map(|(cell, _)| cell);
    words.filter(|word| is_run_together(word) && !row.raw.contains(&format!("\"{word}\"")))
}

impl Layout {
    fn letters_in_values(&self) -> usize {
        self.rows.iter().flat_map(|row| row.values().map(|column| row.cell(column).len())).sum()
    }

    /// Where another separator cuts a decimal number in two, what is left of its row only looks like headings.
    fn is_headed(&self) -> bool {
        self.headings.as_ref().is_some_and(|headings| garbled(headings).next().is_none())
    }

    fn is_garbled(&self) -> bool {
        2 * self.rows.iter().filter(|row| garbled(row).next().is_some()).count() > self.rows.len()
    }

    /// A row's number and its cell, if more of the rows' text is numbers run together than is values.
    pub(super) fn garbage(&self) -> Option<(u32, &String)> {
        let cells = || self.rows.iter().flat_map(|row| garbled(row).map(|cell| (row.number, cell)));
        let is_mostly_so = || cells().map(|(_, cell)| cell.len()).sum::<usize>() > self.letters_in_values();
        cells().next().filter(|_| self.is_garbled() && (!self.is_headed() || self.width == 1) && is_mostly_so())
    }

    /// How well the separator explains the file: first by shape, then by how much of the text it makes values of.
    fn merit(&self) -> (u8, usize) {
        let is_spaced = self.separator.byte() == b' ';
        let least = if is_spaced { self.width } else { self.width.min(2) };
        let fitting = self.rows.iter().filter(|row| row.width() <= self.width && row.cells.len() >= least).count();
        let letters = self.letters_in_values();
        let share = 1000 * letters / self.rows.iter().map(|row| row.raw.replace(' ', "").len()).sum::<usize>().max(1);
        let is_headed = self.is_headed();
        let shape = match is_headed && 2 * fitting >= self.rows.len() {
            _ if self.logger.is_some() && self.width > 1 => 4,
            _ if self.is_garbled() => u8::from(is_headed && self.width > 1 && !is_spaced && fitting == self.rows.len()),
            true if self.width > 1 && if is_spaced { share > 300 } else { letters > 0 } => 3,
            true if self.width > 1 && !is_spaced || share > 500 => 2,
            _ => u8::from(share > 500),
        };
        (shape, share)
    }

    /// Whether it is a table beyond doubt, so that there is no need to look further down for one.
    pub(super) fn is_convincing(&self) -> bool {
        self.merit().0 >= 3 && self.separator.byte() != b' ' && self.width > 2
    }

    /// The layout of a file that starts with `text`, and the reason for its separator.
    pub(super) fn detect(
        text: &str,
        stated: Option<Separator>,
        options: &Options,
    ) -> Result<Option<(Self, &'static str)>> {
        let declared = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let declared = Separator::ALL.into_iter().rfind(|separator| Some(separator.byte()) == declared);
        if let Some((separator, why)) =
            stated.map(|given| (given, "given")).or(declared.map(|own| (own, "the sep= line")))
        {
            return Ok(Self::with(text, separator, true, options)?.map(|layout| (layout, why)));
        }
        let mut best: Option<((u8, usize), Self)> = None;
        // A tab stands for no separator at all in a file of one column.
        for separator in
            Separator::ALL.into_iter().filter(|it| *it == Separator::Tab || text.as_bytes().contains(&it.byte()))
        {
            let Some(layout) = Self::with(text, separator, true, options)? else { continue };
            let merit = layout.merit();
            if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                best = Some((merit, layout));
            }
        }
        Ok(best.map(|(_, layout)| (layout, "it lines up most values under headings")))
    }
}
