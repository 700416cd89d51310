//! Counts of the rows that failed or need a second look.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use hxlab_table::Table;

use crate::{Monitor, Outcome};

/// How many failures are quoted on standard error.
pub(crate) const QUOTED: usize = 3;

pub(crate) enum Topic {
    /// Rows with a status.
    Status,
    /// Rows of which these words are true.
    Remark(String),
}

#[derive(Default)]
pub(crate) struct Counts {
    pub rows: u64,
    pub warned: u64,
    pub failed: u64,
    /// The places of the first few failures, with their reasons.
    pub examples: Vec<String>,
}

impl Counts {
    /// The count of a chunk in which these rows are the troubled ones.
    pub(crate) fn of_rows(chunk: &Table, troubled: impl Iterator<Item = usize>) -> Self {
        let mut counts = Self { rows: chunk.rows() as u64, ..Self::default() };
        for row in troubled {
            counts.failed += 1;
            if counts.examples.len() < QUOTED {
                counts.examples.extend(chunk.place(row));
            }
        }
        counts
    }
}

pub(crate) struct Tally {
    prefix: String,
    topic: Topic,
    /// By the chunk's first row, so that a table which is read twice counts once.
    chunks: Mutex<BTreeMap<u64, Counts>>,
}

impl Tally {
    pub(crate) fn new(prefix: String, topic: Topic) -> Self {
        Self { prefix, topic, chunks: Mutex::default() }
    }

    pub(crate) fn record(&self, first: u64, counts: Counts) {
        if counts.rows > 0 {
            self.chunks.lock().unwrap_or_else(PoisonError::into_inner).insert(first, counts);
        }
    }

    pub(crate) fn report(&self, monitor: &dyn Monitor, outcome: &mut Outcome) {
        let chunks = self.chunks.lock().unwrap_or_else(PoisonError::into_inner);
        let sum = |part: fn(&Counts) -> u64| chunks.values().map(part).sum::<u64>();
        let (rows, warned, failed) =
            (sum(|counts| counts.rows), sum(|counts| counts.warned), sum(|counts| counts.failed));
        let share = |count: u64| format!("{}{count} of {rows} {}", self.prefix, if rows == 1 { "row" } else { "rows" });
        if failed > 0 {
            match &self.topic {
                Topic::Status => monitor.message(&format!("{} failed", share(failed))),
                Topic::Remark(words) => monitor.message(&format!("{} {words}", share(failed))),
            }
            chunks
                .values()
                .flat_map(|counts| &counts.examples)
                .take(QUOTED)
                .for_each(|example| monitor.message(&format!("  {example}")));
        }
        if warned > 0 {
            monitor.message(&format!(
                "{} {} a warning; see the notes column",
                share(warned),
                if warned == 1 { "has" } else { "have" }
            ));
        }
        if matches!(self.topic, Topic::Status) {
            outcome.any_failed |= failed > 0;
            outcome.all_failed |= failed > 0 && failed == rows;
        }
    }
}
