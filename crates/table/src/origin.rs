//! Where each row came from, for messages.

use std::sync::Arc;

/// The place of every row, such as "runs.csv, line 7" or "case 12".
#[derive(Clone, Debug, Default)]
pub struct Origin {
    sources: Vec<Arc<str>>,
    /// A position in `sources`, and the number that follows it. Empty if nothing is known.
    places: Vec<(u32, u32)>,
}

impl Origin {
    /// Rows that are called `source` followed by their number.
    pub fn new(source: &str, numbers: impl IntoIterator<Item = u32>) -> Self {
        Self { sources: vec![source.into()], places: numbers.into_iter().map(|number| (0, number)).collect() }
    }

    pub(crate) fn place(&self, row: usize) -> Option<String> {
        let (source, number) = self.places.get(row)?;
        Some(format!("{} {number}", self.sources.get(*source as usize)?))
    }

    pub(crate) fn pick(&self, rows: impl Iterator<Item = usize>) -> Self {
        Self { sources: self.sources.clone(), places: rows.map_while(|row| self.places.get(row).copied()).collect() }
    }

    /// Adds the places of a table of `rows` rows.
    pub(crate) fn append(&mut self, other: &Self, rows: usize) {
        let known =
            self.sources.len().checked_sub(other.sources.len()).filter(|start| self.sources[*start..] == other.sources);
        let shift = known.unwrap_or(self.sources.len()) as u32;
        if known.is_none() {
            self.sources.extend(other.sources.iter().cloned());
        }
        self.places.extend((0..rows).map(|row| {
            other.places.get(row).map_or((u32::MAX, 0), |(source, number)| (source.saturating_add(shift), *number))
        }));
    }
}
