//! The filled cells of a sheet. An empty cell costs nothing, however far the sheet reaches.

use std::collections::HashMap;
use std::ops::Range;

use calamine::Dimensions;

use crate::read::cell::{Cell, IN_PER_CENT, TYPED};
use crate::read::{Mark, Separator, records};

const MOST_CELLS: u64 = 50_000_000;
const MOST_BYTES: u64 = 512 << 20;
/// What stands for a formula that has no saved result. It reads as a spreadsheet's error.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED!";

/// Cells that all hold one text.
#[derive(Clone)]
struct Block {
    area: Dimensions,
    text: Range<u32>,
}

fn size(area: &Dimensions) -> u64 {
    (u64::from(area.end.0 - area.start.0) + 1).saturating_mul(u64::from(area.end.1 - area.start.1) + 1)
}

fn overlap(one: &Dimensions, other: &Dimensions) -> Option<Dimensions> {
    let start = (one.start.0.max(other.start.0), one.start.1.max(other.start.1));
    let end = (one.end.0.min(other.end.0), one.end.1.min(other.end.1));
    (start.0 <= end.0 && start.1 <= end.1).then_some(Dimensions { start, end })
}

/// A number as the text reader takes it.
pub(super) fn of_number(value: f64, is_in_per_cent: bool) -> String {
    let is_long = value.abs() >= 1e15 || value.abs() < 1e-6 && value != 0.0;
    let mut text = if is_long { format!("{value:e}") } else { value.to_string() };
    text.extend(is_in_per_cent.then_some(IN_PER_CENT));
    text
}

/// The same for a cell of text.
pub(super) fn of_text(text: &str) -> String {
    match Cell::of(text.trim()) {
        Cell::Either(_, Mark::Point) => format!("{}{TYPED}", text.trim()),
        _ => text.into(),
    }
}

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    blocks: Vec<Block>,
    pub merged: Vec<Dimensions>,
    is_full: bool,
}

impl Grid {
    pub(super) fn add(&mut self, area: Dimensions, text: &str) {
        self.is_full |= (self.text.len() + text.len()) as u64 > MOST_BYTES;
        if !text.is_empty() && !self.is_full {
            let start = self.text.len() as u32;
            self.text += text;
            self.blocks.push(Block { area, text: start..self.text.len() as u32 });
        }
    }

    fn cell(&self, block: &Block) -> &str {
        &self.text[block.text.start as usize..block.text.end as usize]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub(super) fn has_a_table(&self) -> bool {
        let numbers = self.blocks.iter().filter(|block| Cell::of(self.cell(block)).is_number());
        numbers.take(4).map(|block| size(&block.area).min(4)).sum::<u64>() > 3
            && self.blocks.iter().any(|block| block.area.end.0 > 0)
    }

    pub(super) fn uncalculated(&self) -> usize {
        self.blocks.iter().filter(|block| self.cell(block) == UNCALCULATED).count()
    }

    /// A merged cell counts in each of its places, except a title across the whole table.
    fn fill_merged(&mut self, whole: &Dimensions) {
        let is_part = |area: &&Dimensions| area.start.1 > whole.start.1 || area.end.1 < whole.end.1;
        let areas: HashMap<(u32, u32), &Dimensions> =
            self.merged.iter().filter(is_part).map(|area| (area.start, area)).collect();
        for block in &mut self.blocks {
            block.area = areas.get(&block.area.start).and_then(|area| overlap(area, whole)).unwrap_or(block.area);
        }
    }

    /// The cells within `range` as tab-separated text, row for line; or which limit they are beyond.
    pub(super) fn text(mut self, range: Option<Dimensions>) -> Result<Vec<u8>, &'static str> {
        if let Some(range) = range {
            self.blocks.retain_mut(|block| overlap(&block.area, &range).map(|area| block.area = area).is_some());
        }
        let areas = || self.blocks.iter().map(|block| block.area);
        let end = areas().fold((0, 0), |end, area| (area.end.0.max(end.0), area.end.1.max(end.1)));
        let whole = Dimensions { start: (0, areas().map(|area| area.start.1).min().unwrap_or(0)), end };
        if size(&whole) >= MOST_CELLS {
            return Err("spans 50 million cells or more, which is the limit");
        }
        self.fill_merged(&whole);
        let bytes = |block: &Block| size(&block.area) * (block.text.len() as u64 + 1);
        if self.is_full || self.blocks.iter().map(bytes).fold(0, u64::saturating_add) > MOST_BYTES {
            return Err("holds more than the limit of 512 MiB");
        }
        self.blocks.sort_by_key(|block| block.area.start);
        let (mut waiting, mut open) = (self.blocks.iter().peekable(), Vec::<&Block>::new());
        let row = |row: u32| {
            open.retain(|block| block.area.end.0 >= row);
            open.extend(std::iter::from_fn(|| waiting.next_if(|block| block.area.start.0 <= row)));
            let mut cells = vec![""; if open.is_empty() { 2 } else { (whole.end.1 - whole.start.1) as usize + 2 }];
            // What a merged cell covers is hidden by it.
            for block in open.iter().rev() {
                cells[(block.area.start.1 - whole.start.1) as usize..=(block.area.end.1 - whole.start.1) as usize]
                    .fill(self.cell(block));
            }
            cells
        };
        Ok(records::joined((0..=whole.end.0).map(row), Separator::Tab))
    }
}
