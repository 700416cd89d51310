//! The status and notes columns.

use hxlab_core::Notes;
use hxlab_table::{Column, TextBuilder};

use crate::engine::tally::{Counts, QUOTED};

/// Collects the outcome of each row.
#[derive(Default)]
pub(crate) struct Statuses {
    words: TextBuilder,
    notes: TextBuilder,
    counts: Counts,
}

impl Statuses {
    /// A row that was computed.
    #[inline]
    pub(crate) fn done(&mut self, notes: &Notes) {
        self.counts.warned += u64::from(notes.has_warning());
        self.push(if notes.has_warning() { "warning" } else { "ok" }, notes.text());
    }

    /// A row that failed. `place` says where it came from, and is asked only if the failure is to be quoted.
    pub(crate) fn failed(&mut self, reason: &str, place: impl FnOnce() -> Option<String>) {
        self.counts.failed += 1;
        if self.counts.examples.len() < QUOTED {
            self.counts.examples.push(place().map_or_else(|| reason.into(), |place| format!("{place}: {reason}")));
        }
        self.push("failed", reason);
    }

    #[inline]
    fn push(&mut self, word: &'static str, notes: &str) {
        self.counts.rows += 1;
        self.words.push(word);
        self.notes.push(notes);
    }

    pub(crate) fn finish(self) -> ([Column; 2], Counts) {
        ([self.words.finish("status").computed(), self.notes.finish("notes").computed()], self.counts)
    }
}
