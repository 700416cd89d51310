//! The one reader: text files as labs and loggers save them, workbooks and Parquet.
//!
//! What the file settles is detected, and recorded as a [`Finding`]. What it cannot settle is refused, with the name of
//! the option that does.

mod body;
mod cell;
mod census;
mod encoding;
mod headings;
mod layout;
mod logger;
mod options;
mod parquet;
mod records;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod verdict;
mod workbook;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use options::{Mark, Options, Runs, Separator};
use source::Source;

pub use crate::time::{DateOrder, ShortTime};
use crate::{Result, Table, refuse};

const MOST_COLUMNS: usize = 16_384;

/// One thing that was detected or noticed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about: `separator`, say, or a column.
    pub subject: String,
    /// What was found.
    pub found: String,
    /// The reason for it.
    pub why: String,
}

/// The account of how a file was read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Account {
    /// Everything that was detected.
    pub findings: Vec<Finding>,
    /// What the user should hear without asking.
    pub remarks: Vec<String>,
}

impl Account {
    fn found(&mut self, subject: &str, found: impl ToString, why: &str) {
        self.findings.push(Finding { subject: subject.into(), found: found.to_string(), why: why.into() });
    }
}

enum Rows {
    Whole(Table),
    Text(Box<text::Text>),
}

/// A file whose every cell has been checked. The rows of a long text file stay on disk until they are asked for.
pub struct Opened {
    rows: Rows,
    account: Account,
}

impl Opened {
    /// Opens the file at `path`. `name` is what messages call it.
    pub fn file(path: &Path, name: &str, options: &Options) -> Result<Self> {
        Self::of(Source::open(path, name)?, name, options)
    }

    /// Opens a file's bytes.
    pub fn bytes(bytes: Vec<u8>, name: &str, options: &Options) -> Result<Self> {
        Self::of(Source::Memory(bytes), name, options)
    }

    fn of(source: Source, name: &str, options: &Options) -> Result<Self> {
        let mut account = Account::default();
        let rows = match &*source.read(0..4, name)? {
            b"PK\x03\x04" | b"\xd0\xcf\x11\xe0" => {
                let bytes = source.whole(name)?;
                let (sheet, place) = guarded(name, || workbook::sheet(&bytes, name, options, &mut account))?;
                Rows::Text(text::Text::of_sheet(sheet, &place, options, &mut account)?.into())
            }
            _ if options.sheet.is_some() || options.range.is_some() => {
                refuse!(
                    "{name} is not a workbook, so it has no sheet or range. Choose lines with {}",
                    options.how("lines", "5..80")
                )
            }
            b"PAR1" => {
                account.found("format", "Parquet", "the file's signature");
                Rows::Whole(guarded(name, || parquet::table(source.whole(name)?, name))?)
            }
            _ => Rows::Text(text::Text::of_file(source, name, options, &mut account)?.into()),
        };
        Ok(Self { rows, account })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        match &self.rows {
            Rows::Whole(table) => table.rows(),
            Rows::Text(text) => text.rows(),
        }
    }

    /// A run of rows.
    pub fn chunk(&self, rows: Range<usize>) -> Result<Table> {
        match &self.rows {
            Rows::Whole(table) => Ok(table.slice(rows)),
            Rows::Text(text) => text.chunk(rows),
        }
    }

    /// How the file was understood.
    pub fn account(&self) -> &Account {
        &self.account
    }
}

/// The libraries for binary formats may panic on a damaged file.
fn guarded<T>(name: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| refuse!("{name} is damaged. Save it again"))
}

/// The start of a user's text, for a message.
fn excerpt(text: &str) -> String {
    let text = text.trim();
    text.char_indices().nth(50).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}
