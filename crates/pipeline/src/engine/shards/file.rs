//! The file that holds part of a sweep's rows.
//!
//! One line of JSON, then records. A record is its first row, its number of rows, the length of its body and the body's
//! CRC-32, each as eight little-endian bytes, and then the body: every column in turn, led by a tag. If the header says
//! so, the terms of each column that has sources follow: their count, and for each its place among that column's
//! sources, its instances and its sizes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hxlab_stats::sources::{Instances, Sizes, Sources, Term};
use hxlab_table::{Column, Table, TextBuilder};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::study::paths::failure;

pub(super) const FORMAT: u32 = 1;
const RECORD_HEAD: u64 = 32;

const NUMBERS: u8 = 0;
/// One number for every row.
const CONSTANT: u8 = 1;
/// Each cell's length as four bytes, then its text.
const TEXT: u8 = 2;

/// What was run, in enough detail to run it again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    pub hxlab: String,
    /// The SHA-256 of the pipeline, its inputs and what was set.
    pub fingerprint: String,
    /// The pipeline's file, or else the pipeline that a command stood for.
    pub file: Option<PathBuf>,
    pub command: Option<String>,
    pub set: Vec<(String, String)>,
    pub out: Option<PathBuf>,
    pub step: String,
    pub cases: u64,
    pub headings: Vec<String>,
    pub shards: u32,
    /// Whether each record ends with the sources of its columns.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_sources: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Header {
    pub format: u32,
    pub study: Job,
    pub shard: u32,
    pub rows: Range<u64>,
}

pub(super) struct Record {
    pub rows: Range<u64>,
    /// Where its body is.
    pub bytes: Range<u64>,
    checksum: u64,
}

pub(crate) struct Shard {
    pub path: PathBuf,
    pub(super) header: Header,
    /// The records that follow on from one another and are there in full.
    pub(super) records: Vec<Record>,
}

pub(super) fn record(chunk: &Table, head: &Table, first: u64) -> Vec<u8> {
    let mut bytes = vec![0; RECORD_HEAD as usize];
    for column in chunk.columns() {
        match column.values() {
            Some([first, rest @ ..]) if rest.iter().all(|value| value.to_bits() == first.to_bits()) => {
                bytes.extend([CONSTANT].into_iter().chain(first.to_le_bytes()));
            }
            Some(values) => {
                bytes.push(NUMBERS);
                bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
            }
            None => {
                bytes.push(TEXT);
                for cell in (0..chunk.rows()).map(|row| column.text(row)) {
                    bytes.extend((cell.len() as u32).to_le_bytes().iter().chain(cell.as_bytes()));
                }
            }
        }
    }
    for (column, all) in
        chunk.columns().iter().zip(head.columns()).filter_map(|(column, like)| Some((column, like.sources()?.terms())))
    {
        let terms = column.sources().map_or(&[][..], Sources::terms);
        bytes.extend((terms.len() as u32).to_le_bytes());
        for term in terms {
            let place = all
                .iter()
                .position(|known| Arc::ptr_eq(&known.source, &term.source))
                .map_or(u32::MAX, |place| place as u32);
            bytes.extend(
                [place]
                    .into_iter()
                    .chain((0..chunk.rows()).map(|row| term.instances.at(row)))
                    .flat_map(u32::to_le_bytes),
            );
            bytes.extend((0..chunk.rows()).flat_map(|row| term.sizes.at(row).to_le_bytes()));
        }
    }
    let (head, body) = bytes.split_at_mut(RECORD_HEAD as usize);
    let fields = [first, chunk.rows() as u64, body.len() as u64, crc32fast::hash(body).into()];
    head.copy_from_slice(fields.map(u64::to_le_bytes).as_flattened());
    bytes
}

fn column(body: &mut &[u8], rows: usize, like: &Column) -> Option<Column> {
    let tag = *body.split_off_first()?;
    if tag == TEXT {
        let mut cells = TextBuilder::new();
        for _ in 0..rows {
            let length = u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?);
            cells.push(str::from_utf8(body.split_off(..length as usize)?).ok()?);
        }
        return like.values().is_none().then(|| like.with_cells_of(&[cells.finish("")]));
    }
    let stored = body.split_off(..8 * if tag == CONSTANT { 1 } else { rows })?;
    let values = stored.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes));
    like.values().map(|_| like.with_numbers(values.cycle().take(rows).collect()))
}

fn with_sources(body: &mut &[u8], rows: usize, column: Column, like: &Column) -> Option<Column> {
    let Some(all) = like.sources() else { return Some(column) };
    let count = u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?);
    let term = |_| {
        let mut numbers =
            body.split_off(..4 * (rows + 1))?.as_chunks().0.iter().map(|bytes| u32::from_le_bytes(*bytes));
        let source = all.terms().get(numbers.next()? as usize)?.source.clone();
        let sizes = body.split_off(..8 * rows)?.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes));
        Some(Term { source, instances: Instances::each(numbers.collect()), sizes: Sizes::each(sizes.collect()) })
    };
    Some(column.with_sources(Some(Sources::new(rows, (0..count).map(term).collect::<Option<Vec<_>>>()?))))
}

impl Shard {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let unreadable = |error: io::Error| failure("read", path, &error);
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        let mut line = Vec::new();
        file.by_ref().take(16 << 20).read_until(b'\n', &mut line).map_err(unreadable)?;
        let header = match serde_json::from_slice::<Header>(&line) {
            Ok(header) if header.format <= FORMAT => header,
            _ => refuse!("{} is not a shard, or is one of a newer hxlab", path.display()),
        };
        let length = file.get_ref().metadata().map_err(unreadable)?.len();
        let (mut at, mut row, mut records) = (line.len() as u64, header.rows.start, Vec::new());
        let mut head = [[0; 8]; 4];
        while file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(head.as_flattened_mut())).is_ok() {
            let [first, rows, size, checksum] = head.map(u64::from_le_bytes);
            let bytes = at + RECORD_HEAD..size.saturating_add(at + RECORD_HEAD);
            if first != row
                || !(1..=1 << 20).contains(&rows)
                || rows > header.rows.end.saturating_sub(row)
                || bytes.end > length
            {
                break;
            }
            (at, row) = (bytes.end, row + rows);
            records.push(Record { rows: first..row, bytes, checksum });
        }
        Ok(Self { path: path.into(), header, records })
    }

    /// The row after the last that it holds.
    pub(super) fn end(&self) -> u64 {
        self.records.last().map_or(self.header.rows.start, |record| record.rows.end)
    }

    fn damaged(&self) -> Error {
        Error::new(format!("{} is damaged. Delete it and run its shard again", self.path.display()))
    }

    pub(super) fn body(&self, record: &Record) -> Result<Vec<u8>> {
        let mut body = vec![0; (record.bytes.end - record.bytes.start) as usize];
        let read = File::open(&self.path).and_then(|mut file| {
            file.seek(SeekFrom::Start(record.bytes.start)).and_then(|_| file.read_exact(&mut body))
        });
        read.map_err(|error| failure("read", &self.path, &error))?;
        if u64::from(crc32fast::hash(&body)) == record.checksum { Ok(body) } else { Err(self.damaged()) }
    }

    /// A record's rows, under the columns of `head`.
    pub(super) fn table(&self, record: &Record, head: &Table) -> Result<Table> {
        let (body, rows) = (self.body(record)?, (record.rows.end - record.rows.start) as usize);
        let mut rest = &body[..];
        let columns: Option<Vec<Column>> = head.columns().iter().map(|like| column(&mut rest, rows, like)).collect();
        let columns = columns.and_then(|columns| {
            columns
                .into_iter()
                .zip(head.columns())
                .map(|(column, like)| with_sources(&mut rest, rows, column, like))
                .collect()
        });
        Ok(Table::blank(rows).with_columns(columns.ok_or_else(|| self.damaged())?)?)
    }
}
