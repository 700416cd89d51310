//! The one reader: text files as labs and loggers save them, workbooks, Parquet, TDMS and MATLAB files.
//!
//! What the file settles is detected, and recorded as a [`Finding`]. What it cannot settle is refused, with the name of
//! the option that does.

mod body;
mod cell;
mod census;
mod digits;
mod encoding;
mod headings;
mod labview;
mod layout;
mod lines;
mod logger;
mod long;
mod options;
mod parts;
mod recorder;
mod records;
mod separator;
mod signature;
mod source;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod typed;
mod unit_column;
mod verdict;
mod workbook;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use options::{Mark, Options, Runs, Separator};
use signature::Format;
use source::Source;

pub use crate::time::{DateOrder, ShortTime};
use crate::{Column, Result, Table, refuse, time};

const MOST_COLUMNS: usize = 16_384;
/// The most cells of a table that is held whole.
const MOST_CELLS: usize = 300_000_000;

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

impl Rows {
    fn chunk(&self, rows: Range<usize>) -> Result<Table> {
        match self {
            Self::Whole(table) => Ok(table.slice(rows)),
            Self::Text(text) => text.chunk(rows),
        }
    }

    fn count(&self) -> usize {
        match self {
            Self::Whole(table) => table.rows(),
            Self::Text(text) => text.rows(),
        }
    }

    /// The rows with what can only be done to the whole table, if there is any such thing to do.
    fn finished(self, name: &str, options: &Options, account: &mut Account) -> Result<Self> {
        let head = self.chunk(0..0)?;
        if options.time_formats.is_empty() && options.long.is_empty() && unit_column::pairs(&head).is_empty() {
            return Ok(self);
        }
        if self.count().saturating_mul(head.columns().len()) > MOST_CELLS {
            refuse!("{name} must be held whole to read it so, and has over 300 million cells. Split it");
        }
        let mut table = self.chunk(0..self.count())?;
        for (column, format) in &options.time_formats {
            table = table.with_column(in_format(&table, table.column(column)?, format)?)?;
        }
        Ok(Self::Whole(match options.long.is_empty() {
            true => unit_column::applied(&table, name, options, account)?,
            false => long::spread(&table, &options.long, name, account)?,
        }))
    }
}

/// A column of times in a format of their own, written in hxlab's.
fn in_format(table: &Table, column: &Column, format: &str) -> Result<Column> {
    let cell = |row: usize| match time::of_format(format, column.text(row)) {
        _ if matches!(cell::Cell::of(column.text(row)), cell::Cell::Empty | cell::Cell::Missing { .. }) => {
            Ok(String::new())
        }
        Ok(text) => Ok(text),
        Err(error) => refuse!(
            "{}, column `{}`: `{}` is not a time of the format `{format}` ({error})",
            table.place(row).unwrap_or_default(),
            column.name(),
            excerpt(column.text(row))
        ),
    };
    let cells: Vec<String> = (0..table.rows()).map(cell).collect::<Result<_>>()?;
    Ok(Column::of_text(column.name(), cells).with_its_timing().formerly(column.former().cloned()))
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

    /// Opens what comes from a pipe, such as standard input.
    #[doc(hidden)]
    pub fn piped(pipe: impl std::io::Read, name: &str, options: &Options) -> Result<Self> {
        Self::of(Source::piped(pipe, name)?, name, options)
    }

    fn of(source: Source, name: &str, options: &Options) -> Result<Self> {
        let format = signature::of(&source.read(0..32, name)?, name)?;
        if options.sheet.is_some() && matches!(format, Format::Text | Format::Parquet)
            || options.range.is_some() && format != Format::Workbook
        {
            refuse!(
                "{name} is not a workbook, so it has no sheet or range. Choose lines with {}",
                options.how("lines", "5..80")
            );
        }
        let text = options.text.iter().chain(options.time_formats.iter().map(|(column, _)| column)).cloned().collect();
        let (options, mut account) = (&Options { text, ..options.clone() }, Account::default());
        let (mut parts, is_many) = match format {
            Format::Text => (
                vec![(String::new(), Rows::Text(text::Text::of_file(source, name, options, &mut account)?.into()))],
                false,
            ),
            binary => {
                let bytes = source.whole(name)?;
                guarded(name, || parts_of(binary, bytes, name, options, &mut account))?
            }
        };
        let rows = match parts.pop_if(|_| !is_many) {
            Some((_, rows)) => rows.finished(name, options, &mut account)?,
            None => {
                let whole = |(part, rows): (String, Rows)| {
                    Ok((part, rows.finished(name, options, &mut account)?.chunk(0..usize::MAX)?))
                };
                let tables: Vec<(String, Table)> = parts.into_iter().map(whole).collect::<Result<_>>()?;
                Rows::Whole(parts::stacked(&tables, name, &mut account)?)
            }
        };
        Ok(Self { rows, account })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows.count()
    }

    /// A run of rows.
    pub fn chunk(&self, rows: Range<usize>) -> Result<Table> {
        self.rows.chunk(rows)
    }

    /// How the file was understood.
    pub fn account(&self) -> &Account {
        &self.account
    }
}

/// The chosen sheets, groups or variables of a binary file with their names, and whether they are to be stacked.
fn parts_of(
    format: Format,
    bytes: Vec<u8>,
    name: &str,
    options: &Options,
    account: &mut Account,
) -> Result<(Vec<(String, Rows)>, bool)> {
    let mut parts = Vec::new();
    let (called, (tables, is_many)) = match format {
        Format::Parquet => ("Parquet", (vec![(String::new(), typed::parquet::table(bytes, name)?)], false)),
        Format::Tdms => ("TDMS", typed::tdms::groups(&bytes, name, options, account)?),
        Format::Matlab => ("a MATLAB file", typed::matlab::tables(&bytes, name, options, account)?),
        Format::Workbook | Format::Text => {
            let is_many = workbook::each_sheet(&bytes, name, options, account, |sheet, text, account| {
                let text = text::Text::of_sheet(text, &format!("{name}, sheet {sheet}"), options, account)?;
                parts.push((sheet.into(), Rows::Text(text.into())));
                Ok(())
            })?;
            return Ok((parts, is_many));
        }
    };
    account.found("format", called, "the file's signature");
    for (part, table) in tables {
        parts.push((part, Rows::Whole(typed::with_options(&table, (name, called), options, account)?)));
    }
    Ok((parts, is_many))
}

/// The libraries for binary formats may panic on a damaged file.
fn guarded<T>(name: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| refuse!("{name} is damaged. Save it again"))
}

/// The start of a user's text, for a message.
fn excerpt(text: &str) -> String {
    let text = text.trim().replace([cell::IN_PER_CENT, cell::TYPED], "");
    text.char_indices().nth(50).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
