//! The status and notes columns.

use hxlab_core::{Impossible, Notes};
use hxlab_table::{Column, Table, TextBuilder};

use crate::engine::tally::{Counts, QUOTED};
use crate::error::Result;

/// Collects the outcome of each row.
#[derive(Default)]
pub(crate) struct Statuses {
    words: TextBuilder,
    notes: TextBuilder,
    counts: Counts,
    is_only_counting: bool,
}

impl Statuses {
    /// For columns that nobody will read, and that therefore stay empty.
    pub(crate) fn only_counting() -> Self {
        Self { is_only_counting: true, ..Self::default() }
    }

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
        if !self.is_only_counting {
            self.words.push(word);
            self.notes.push(notes);
        }
    }

    pub(crate) fn finish(self) -> ([Column; 2], Counts) {
        ([self.words.finish("status").computed(), self.notes.finish("notes").computed()], self.counts)
    }
}

/// A row that an earlier model failed stays failed, and its warnings stay with it.
pub(crate) fn carry_over(status: &str, words: &str, notes: &mut Notes) -> std::result::Result<(), Impossible> {
    match status {
        "failed" => return Err(Impossible::new(words)),
        "warning" => notes.warn(format_args!("{words}")),
        _ if !words.is_empty() => notes.remark(format_args!("{words}")),
        _ => {}
    }
    Ok(())
}

/// The positions of the status and notes columns that an earlier step made.
pub(crate) fn earlier(table: &Table) -> Option<(usize, usize)> {
    let own = |name: &str| table.columns().iter().position(|column| column.name() == name && column.is_computed());
    own("status").zip(own("notes"))
}

/// The positions of the status and notes columns of a file that holds an earlier run's results.
pub(crate) fn filed(table: &Table) -> Option<(usize, usize)> {
    let has_results = table.columns().iter().any(|column| column.maker().is_some());
    let own = |name: &str| table.columns().iter().position(|column| column.name() == name && !column.is_computed());
    own("status").zip(own("notes")).filter(|_| has_results)
}

/// The table with this status in place of any that an earlier step gave it, and a user's own moved aside.
pub(crate) fn replaced(table: &Table, statuses: Statuses) -> Result<Table> {
    let kept = table.columns().iter().filter(|column| !column.is_computed()).map(|column| match column.name() {
        name @ ("status" | "notes") => column.clone().named(&format!("input_{name}")),
        _ => column.clone(),
    });
    Ok(table.with_columns(kept.chain(statuses.finish().0).collect())?)
}

/// The table with status and notes columns, if it had none.
pub(crate) fn ensured(table: &Table) -> Result<Table> {
    if earlier(table).is_some() {
        return Ok(table.clone());
    }
    let mut statuses = Statuses::default();
    (0..table.rows()).for_each(|_| statuses.done(&Notes::new()));
    replaced(table, statuses)
}

/// The table with more notes on the rows that have not failed, if it has notes at all.
pub(crate) fn amended(table: &Table, more: impl Fn(usize, &mut Notes)) -> Result<Table> {
    let Some((status, words)) = earlier(table) else { return Ok(table.clone()) };
    let (mut statuses, mut notes, mut columns) = (Statuses::default(), Notes::new(), table.columns().to_vec());
    for row in 0..table.rows() {
        notes.clear();
        match carry_over(columns[status].text(row), columns[words].text(row), &mut notes) {
            Ok(()) => {
                more(row, &mut notes);
                statuses.done(&notes);
            }
            Err(reason) => statuses.failed(&reason.to_string(), || None),
        }
    }
    [columns[status], columns[words]] = statuses.finish().0;
    Ok(table.with_columns(columns)?)
}

/// The table with more results, ahead of a closing status and notes. Each replaces any column of its name.
pub(crate) fn with_results(table: &Table, results: Vec<Column>) -> Result<Table> {
    let mut columns = table.columns().to_vec();
    columns.retain(|column| !results.iter().any(|result| result.name() == column.name()));
    let end = columns.iter().rposition(|column| !column.is_computed()).map_or(0, |last| last + 1);
    columns.splice(end..end, results);
    Ok(table.with_columns(columns)?)
}

/// The rows that carry a warning, whether from an earlier step or from the run that wrote their file.
pub(crate) fn warned(table: &Table) -> Vec<usize> {
    let status = table.columns().iter().find(|column| column.name() == "status");
    status.iter().flat_map(|status| (0..table.rows()).filter(|row| status.text(*row) == "warning")).collect()
}

/// The rows of a table that are not among these, which are in order.
pub(crate) fn others(table: &Table, rows: &[usize]) -> Vec<u32> {
    (0..table.rows()).filter(|row| rows.binary_search(row).is_err()).map(|row| row as u32).collect()
}

/// Stands between an earlier result's name and its warning.
pub(crate) const BORROWED: &str = " has a warning: ";

/// Gives a row the warning `words` of something that it uses, less what it has said already.
pub(crate) fn borrow(result: &str, words: &str, notes: &mut Notes) {
    let mut said = Said::default();
    said.news(notes.text());
    match said.news(words) {
        news if news.is_empty() && notes.has_warning() => {}
        news => notes.warn(format_args!("{result}{BORROWED}{}", if news.is_empty() { words } else { &news })),
    }
}

/// The notes that have been heard. Two that differ only in their figures are one.
#[derive(Default)]
pub(crate) struct Said(std::collections::HashSet<String>);

impl Said {
    /// Those of a row's notes that are new.
    pub(crate) fn news(&mut self, notes: &str) -> String {
        let gist = |note: &str| {
            note.rsplit(BORROWED)
                .next()
                .unwrap_or(note)
                .replace(|sign: char| sign.is_ascii_digit() || ".-".contains(sign), "")
        };
        notes.split("; ").filter(|note| !note.is_empty() && self.0.insert(gist(note))).collect::<Vec<_>>().join("; ")
    }
}
