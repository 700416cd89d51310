//! A text table: checked whole when it is opened, and handed out in runs of rows.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};
use rayon::prelude::*;

use super::body::{Body, Parsed, Survey};
use super::census::{Evidence, Reading};
use super::headings::{self, Heading};
use super::layout::{self, Layout};
use super::source::Source;
use super::{Account, MOST_COLUMNS, Mark, Options, Runs, Separator, encoding, records, verdict};
use crate::{Column, Origin, Result, Table, TableError, refuse};

const BLOCK: u64 = 64 << 10;
const LONGEST_LINE: u64 = 4 << 20;
/// The headings must be among this many lines.
const SAMPLE_LINES: usize = 1200;
/// Rows are kept as they are checked, up to this many bytes. The rest are read again when they are needed.
const KEPT: usize = 64 << 20;

/// Bytes, and how many of them are whole records.
type Cut<'a> = (Cow<'a, [u8]>, usize);

struct Block {
    bytes: Range<u64>,
    line: u32,
    rows: Range<usize>,
    kept: Option<Parsed>,
}

/// Lines of text, and what messages call them.
struct Lines {
    source: Source,
    encoding: &'static Encoding,
    name: String,
    /// "line", or what stands for one.
    noun: &'static str,
    choose_encoding: String,
}

impl Lines {
    fn decode<'a>(&self, bytes: &'a [u8], line: u32) -> Result<Cow<'a, str>> {
        encoding::decode(bytes, self.encoding).or_else(|before| {
            let (name, encoding, line) = (&self.name, self.encoding.name(), line as usize + before);
            refuse!(
                "{name}, line {line}: this is not {encoding} text. If the file is a table, give {}",
                self.choose_encoding
            )
        })
    }

    /// The whole records from `start` on that fill about `size` bytes.
    fn block(&self, start: u64, line: u32, mut size: u64, separator: u8) -> Result<Cut<'_>> {
        loop {
            let bytes = self.source.read(start..start + size, &self.name)?;
            let is_last = start + size >= self.source.len();
            match records::whole_length(&bytes, separator) {
                (length, true) if is_last || length == 0 && size > LONGEST_LINE => {
                    let line = line as usize + self.decode(&bytes[..length], line)?.matches('\n').count();
                    refuse!("{}, line {line}: a quote opens here and is never closed. Close it or remove it", self.name)
                }
                _ if is_last => return Ok((bytes, (self.source.len() - start) as usize)),
                (0, _) if size > LONGEST_LINE => {
                    refuse!("{}, line {line}, is longer than the limit of 4 MiB", self.name)
                }
                (0, _) => size *= 2,
                (length, _) => return Ok((bytes, length)),
            }
        }
    }

    /// The first lines, from which the layout is judged.
    fn sample(&self) -> Result<String> {
        let (mut text, mut start) = (String::new(), 0);
        while start < self.source.len().min(LONGEST_LINE)
            && text.matches('\n').count() < if start < 8 * BLOCK { SAMPLE_LINES } else { 8 }
        {
            let line = 1 + text.matches('\n').count() as u32;
            let (bytes, length) = self.block(start, line, BLOCK, b' ')?;
            text += &self.decode(&bytes[..length], line)?;
            start += length as u64;
        }
        text.truncate(text.match_indices('\n').nth(SAMPLE_LINES).map_or(text.len(), |(end, _)| end));
        Ok(text)
    }

    /// The same table with its rows as columns.
    fn turned(self, layout: &Layout) -> Result<(Self, Separator)> {
        let bytes = self.source.read(0..16 * LONGEST_LINE, &self.name)?;
        let (mut lines, _) = layout::lines(&self.decode(&bytes, 1)?, layout.separator)?;
        lines.retain(|line| line.cells.iter().skip(1).any(|cell| !cell.is_empty()));
        let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        if lines.len() > MOST_COLUMNS || width * lines.len() > 50 * bytes.len() || self.source.len() > 16 * LONGEST_LINE
        {
            refuse!(
                "{} is too large to have its runs in columns: the limits are {MOST_COLUMNS} lines and 64 MiB",
                self.name
            );
        }
        let separator = if layout.separator.byte() == b' ' { Separator::Tab } else { layout.separator };
        let rows = (0..width).map(|column| lines.iter().map(|line| line.cell(column)).collect());
        let source = Source::Memory(records::joined(rows, separator));
        drop(bytes);
        Ok((Self { source, encoding: UTF_8, noun: "column", ..self }, separator))
    }
}

pub(super) struct Text {
    lines: Lines,
    body: Body,
    readings: Vec<Reading>,
    blocks: Vec<Block>,
    /// The columns that are shown, by their positions in the file, without rows.
    shown: Vec<(usize, Column)>,
    /// The start and step of the first column, if the logger leaves it empty.
    time_base: Option<(f64, f64)>,
}

impl Text {
    pub(super) fn of_file(source: Source, name: &str, options: &Options, account: &mut Account) -> Result<Self> {
        let (source, encoding) = encoding::settle(source, name, options, account)?;
        let lines = Lines {
            source,
            encoding,
            name: name.into(),
            noun: "line",
            choose_encoding: options.how("encoding", "NAME"),
        };
        Self::of_lines(lines, false, options, account)
    }

    /// A sheet's cells, as tab-separated text.
    pub(super) fn of_sheet(text: Vec<u8>, name: &str, options: &Options, account: &mut Account) -> Result<Self> {
        let lines = Lines {
            source: Source::Memory(text),
            encoding: UTF_8,
            name: name.into(),
            noun: "row",
            choose_encoding: String::new(),
        };
        Self::of_lines(lines, true, options, account)
    }

    fn of_lines(mut lines: Lines, is_workbook: bool, options: &Options, account: &mut Account) -> Result<Self> {
        let detect = |lines: &Lines, separator| {
            let found = Layout::detect(&lines.sample()?, separator, options)
                .map_err(|error| TableError(format!("{}: {error}", lines.name)))?;
            found.ok_or_else(|| {
                TableError(format!(
                    "{} is empty. It needs a row of headings and at least one row of values",
                    lines.name
                ))
            })
        };
        let (mut layout, why) = detect(&lines, if is_workbook { Some(Separator::Tab) } else { options.separator })?;
        if !is_workbook {
            account.found("separator", format!("{:?}", layout.separator).to_lowercase(), why);
        }
        if options.runs_in.map_or_else(|| layout.lies_across(), |runs| runs == Runs::Columns) {
            account.found(
                "runs in",
                "columns",
                if options.runs_in.is_some() { "given" } else { "the units run down the first column" },
            );
            let separator;
            (lines, separator) = lines.turned(&layout)?;
            layout = detect(&lines, Some(separator))?.0;
        }
        if layout.width > MOST_COLUMNS {
            refuse!("{} has {} columns, and the limit is {MOST_COLUMNS}", lines.name, layout.width);
        }
        if let Some(line) = layout.earlier_table().filter(|_| options.heading_line.is_none() && options.lines.is_none())
        {
            let (name, noun, how) = (&lines.name, lines.noun, options.how("heading_line", "N"));
            refuse!(
                "{name} has a table at {noun} {} and another below it. Choose one with {how} and {}",
                line.number,
                options.how("lines", "FROM..TO")
            );
        }
        let (headings, repeated) = headings::of(&layout);
        let body = Body::new(
            &layout,
            headings.iter().map(|heading| heading.unit.to_string()).collect(),
            format!("{}, {}", lines.name, lines.noun),
            options,
        );
        let mut text = Self {
            lines,
            body,
            readings: vec![Reading::Text; layout.width],
            blocks: Vec::new(),
            shown: Vec::new(),
            time_base: None,
        };

        // The first rows suggest how to read each column, and all of them then decide.
        let first_rows: String = layout.rows.iter().take(50).flat_map(|row| [&row.raw, "\n"]).collect();
        let glance = text.body.parse(&first_rows, layout.rows.first().map_or(1, |row| row.number), &text.readings);
        let decide = |survey: &Survey| {
            let evidence = evidence(&layout, survey, &headings, is_workbook, options);
            survey
                .columns
                .iter()
                .zip(&headings)
                .map(|(census, heading)| evidence.reading(census, heading).map_err(Clone::clone))
                .collect::<Vec<_>>()
        };
        if let Ok((_, survey)) = glance {
            text.readings = decide(&survey)
                .into_iter()
                .map(|reading| reading.unwrap_or(Reading::Numbers { thousands: None }))
                .collect();
        }
        let survey = text.survey()?;
        if text.rows() == 0 {
            refuse!("{} needs a row of headings and at least one row of values", text.lines.name);
        }
        let judge = verdict::Judge {
            name: &text.lines.name,
            place: &text.body.place,
            noun: text.lines.noun,
            options,
            survey: &survey,
        };
        let readings = judge.readings(decide(&survey), &headings)?;
        judge.tell_layout(&layout, repeated, text.rows(), account);
        let is_one_segment = survey.columns[0].is_blank() && !survey.asides.any();
        text.time_base = layout.logger.and_then(|logger| logger.time_base(&layout.preamble)).filter(|_| is_one_segment);
        text.shown = judge.columns(&headings, &readings, account)?;
        if readings != text.readings {
            text.readings = readings;
            text.blocks.iter_mut().for_each(|block| block.kept = None);
        }
        Ok(text)
    }

    /// Reads every block, in parallel.
    fn survey(&mut self) -> Result<Survey> {
        let (mut start, mut line, mut room) = (0, 1_u32, KEPT);
        let (mut whole, mut blocks) = (Survey::default(), Vec::<Block>::new());
        // A block has a cost for each column, so that of a wide table holds more lines.
        let size = BLOCK.max(256 * self.readings.len() as u64);
        let mut cuts = std::iter::from_fn(|| {
            let (own_start, own_line) = (start, line);
            let cut = (start < self.lines.source.len())
                .then(|| self.lines.block(start, line, size, self.body.separator.byte()))?;
            match &cut {
                Ok((bytes, length)) => {
                    line = line.saturating_add(line_ends(&bytes[..*length]));
                    start += *length as u64;
                }
                Err(_) => start = self.lines.source.len(),
            }
            Some((own_start, own_line, cut))
        });
        loop {
            let read = |(start, line, cut): (u64, u32, Result<Cut<'_>>)| {
                let parsed = cut.and_then(|(bytes, length)| {
                    Ok((length, self.body.parse(&self.lines.decode(&bytes[..length], line)?, line, &self.readings)?))
                });
                (start, line, parsed)
            };
            let mut batch: Vec<_> = cuts
                .by_ref()
                .take((20_000 / self.readings.len().max(1)).clamp(2, 128))
                .par_bridge()
                .map(read)
                .collect();
            if batch.is_empty() {
                break;
            }
            batch.sort_by_key(|(start, ..)| *start);
            for (start, line, parsed) in batch {
                let (length, (parsed, survey)) = parsed?;
                whole.merge(&survey);
                let first = blocks.last().map_or(0, |block| block.rows.end);
                room = room.saturating_sub(length.max(parsed.lines.len() * (8 * parsed.columns.len() + 4)));
                let rows = first..first + parsed.lines.len();
                blocks.push(Block {
                    bytes: start..start + length as u64,
                    line,
                    rows,
                    kept: (room > 0).then_some(parsed),
                });
            }
        }
        self.blocks = blocks;
        Ok(whole)
    }

    pub(super) fn rows(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.rows.end)
    }

    fn again(&self, block: &Block) -> Result<Parsed> {
        let bytes = self.lines.source.read(block.bytes.clone(), &self.lines.name)?;
        let (parsed, _) = self.body.parse(&self.lines.decode(&bytes, block.line)?, block.line, &self.readings)?;
        if parsed.lines.len() != block.rows.len() {
            refuse!("{} changed while it was being read", self.lines.name);
        }
        Ok(parsed)
    }

    pub(super) fn chunk(&self, rows: Range<usize>) -> Result<Table> {
        let (mut parts, mut lines) = (vec![Vec::new(); self.shown.len()], Vec::new());
        let first = self.blocks.partition_point(|block| block.rows.end <= rows.start);
        for block in self.blocks[first..].iter().take_while(|block| block.rows.start < rows.end && !rows.is_empty()) {
            let fresh;
            let parsed = match &block.kept {
                Some(kept) => kept,
                None => {
                    fresh = self.again(block)?;
                    &fresh
                }
            };
            let own = rows.start.saturating_sub(block.rows.start)..rows.end.min(block.rows.end) - block.rows.start;
            for (parts, (position, _)) in parts.iter_mut().zip(&self.shown) {
                parts.push(parsed.columns[*position].slice(own.start, own.len()));
            }
            lines.extend_from_slice(&parsed.lines[own]);
        }
        let count = lines.len();
        let filled = |((position, column), parts): (&(usize, Column), &Vec<Column>)| match self
            .time_base
            .filter(|_| *position == 0)
        {
            Some((start, step)) => {
                column.with_numbers((rows.start..rows.start + count).map(|row| start + step * row as f64).collect())
            }
            None => column.with_cells_of(parts),
        };
        let table = Table::blank(count).with_origin(Origin::new(&self.body.place, lines));
        table.with_columns(self.shown.iter().zip(&parts).map(filled).collect())
    }
}

fn line_ends(bytes: &[u8]) -> u32 {
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns) as u32
}

fn evidence<'a>(
    layout: &Layout,
    survey: &Survey,
    headings: &[Heading],
    is_workbook: bool,
    options: &'a Options,
) -> Evidence<'a> {
    let numeric = || survey.columns.iter().zip(headings).filter(|(census, _)| census.numbers() > census.words.count);
    let shows = |mark: Mark| {
        numeric().any(|(census, heading)| {
            census.decimals[mark as usize].any() || heading.unit.is_temperature() && census.eithers[mark as usize].any()
        })
    };
    Evidence {
        options,
        declared: options.decimal.or_else(|| layout.logger?.decimal(&layout.preamble)),
        usual: [layout.separator != Separator::Semicolon, layout.separator == Separator::Semicolon],
        is_workbook,
        shown: [shows(Mark::Point) && !is_workbook, shows(Mark::Comma)],
    }
}
