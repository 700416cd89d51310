//! A text table: checked whole when it is opened, and handed out in runs of rows.

use std::ops::Range;

use encoding_rs::UTF_8;

use super::body::{Body, Parsed};
use super::census::{Evidence, Reading};
use super::headings::{self, Heading};
use super::labview::Segments;
use super::layout::Layout;
use super::lines::{BLOCK, Cut, Lines};
use super::logger::Logger;
use super::source::Source;
use super::survey::Survey;
use super::{Account, MOST_COLUMNS, Mark, Options, Runs, Separator, encoding, excerpt, verdict};
use crate::{Column, Former, Origin, Result, Table, TableError, in_order, refuse};

/// The headings are sought among this many lines, and if they are not clearly there, among this many.
const SAMPLE_LINES: [usize; 2] = [1200, 20_000];
/// The rows of a file up to this size are kept as they are checked, in up to twice as many bytes. Other rows are read again
/// when they are needed.
const KEPT: u64 = 80 << 20;

struct Block {
    bytes: Range<u64>,
    line: u32,
    rows: Range<usize>,
    kept: Option<Parsed>,
}

pub(super) struct Text {
    lines: Lines,
    body: Body,
    readings: Vec<Reading>,
    blocks: Vec<Block>,
    /// The columns that are shown, by their positions in the file, without rows.
    shown: Vec<(usize, Column)>,
}

/// The layout of the first lines, or of a better table that starts below them; and the reason for its separator.
fn detect(lines: &Lines, separator: Option<Separator>, options: &Options) -> Result<(Layout, &'static str)> {
    let within = |count: usize| {
        let (text, has_more) = lines.sample(count)?;
        let found =
            Layout::detect(&text, separator, options).map_err(|error| TableError(format!("{}: {error}", lines.name)));
        Ok::<_, TableError>((found?, has_more, text.lines().count() as u32))
    };
    let given = options.heading_line.into_iter().chain(options.lines.as_ref().map(|wanted| *wanted.start())).max();
    let (mut found, has_more, seen) = within(SAMPLE_LINES[0] + given.unwrap_or(0) as usize)?;
    let is_doubtful = found.as_ref().is_none_or(|(layout, _)| !layout.is_convincing() || layout.rows.len() < 8);
    if has_more && given.is_none() && is_doubtful {
        let is_further_down =
            |(layout, _): &(Layout, _)| layout.headings.as_ref().is_some_and(|line| line.number + 10 > seen);
        found = within(SAMPLE_LINES[1])?.0.filter(|late| found.is_none() || is_further_down(late)).or(found);
    }
    found.ok_or_else(|| {
        TableError(format!("{} is empty. It needs a row of headings and at least one row of values", lines.name))
    })
}

/// The headings, a name that had to be numbered, and the segments of a LabVIEW file. `layout` is widened to hold them all.
fn columns(
    lines: &Lines,
    layout: &mut Layout,
    options: &Options,
) -> Result<(Vec<Heading>, Option<String>, Option<Segments>)> {
    let given = headings::given(layout);
    let segments = (layout.logger == Some(Logger::LabView))
        .then(|| Segments::scan(lines, layout, given.clone(), options))
        .transpose()?;
    let (mut headings, repeated) = headings::settled(segments.as_ref().map_or(&given, |segments| &segments.headings));
    layout.width = headings.len();
    if layout.logger == Some(Logger::Recorder) {
        let plain = Layout::with(&lines.sample(SAMPLE_LINES[0])?.0, layout.separator, false, options)?;
        for (heading, plain) in
            headings.iter_mut().zip(plain.iter().flat_map(|plain| headings::settled(&headings::given(plain)).0))
        {
            let has_unit = !plain.unit.is_bare() || heading.unit.is_bare();
            heading.former = (plain.name != heading.name).then(|| Former { name: plain.name.into(), has_unit });
        }
    }
    Ok((headings, repeated, segments))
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
        let (mut layout, why) =
            detect(&lines, if is_workbook { Some(Separator::Tab) } else { options.separator }, options)?;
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
            layout = detect(&lines, Some(separator), options)?.0;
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
        if let Some((line, cell)) = layout.garbage().filter(|_| !is_workbook && options.separator.is_none()) {
            refuse!(
                "{}, line {line}: no separator makes a table of cells such as `{}`. Give {}",
                lines.name,
                excerpt(cell),
                options.how("separator", "NAME")
            );
        }
        let (headings, repeated, segments) = columns(&lines, &mut layout, options)?;
        let mut body = Body::new(&layout, &headings, (format!("{}, {}", lines.name, lines.noun), is_workbook), options);
        body.segments = segments;
        let mut text =
            Self { lines, body, readings: vec![Reading::Text; layout.width], blocks: Vec::new(), shown: Vec::new() };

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
        let mut survey = text.survey()?;
        if layout.logger == Some(Logger::Toa5) && text.body.learn_ranges(&survey) {
            survey = text.survey()?;
        }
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
        judge.check_lines(text.rows())?;
        judge.tell_layout(&layout, repeated, text.rows(), account);
        let remarks = text.body.segments.iter().flat_map(|segments| segments.remarks(survey.has_made_times));
        account.remarks.extend(remarks.map(|remark| format!("{}: {remark}", text.lines.name)));
        text.shown = judge.columns(&headings, &readings, account)?;
        if readings != text.readings {
            text.readings = readings;
            text.blocks.iter_mut().for_each(|block| block.kept = None);
        }
        Ok(text)
    }

    /// Reads every block, in parallel.
    fn survey(&mut self) -> Result<Survey> {
        let mut room = if self.lines.source.len() <= KEPT { 2 * KEPT as usize } else { 0 };
        let (mut whole, mut blocks) = (Survey::default(), Vec::<Block>::new());
        // A block has a cost for each column, so that of a wide table holds more lines.
        let size = BLOCK.max(256 * self.readings.len() as u64);
        let cuts = self.lines.blocks(size, self.body.separator.byte());
        let read = |(start, line, cut): (u64, u32, Result<Cut<'_>>)| {
            let (bytes, length) = cut?;
            let parsed = self.body.parse(&self.lines.decode(&bytes[..length], line)?, line, &self.readings)?;
            Ok((start..start + length as u64, line, parsed))
        };
        let ahead = (20_000 / self.readings.len().max(1)).clamp(2, 128);
        in_order(cuts, ahead, read, |read: Result<_>| {
            let (bytes, line, (parsed, survey)) = read?;
            whole.merge(&survey);
            let (first, length) = (blocks.last().map_or(0, |block| block.rows.end), (bytes.end - bytes.start) as usize);
            room = room.saturating_sub(length.max(parsed.lines.len() * (8 * parsed.columns.len() + 4)));
            let rows = first..first + parsed.lines.len();
            blocks.push(Block { bytes, line, rows, kept: (room > 0).then_some(parsed) });
            Ok::<_, TableError>(true)
        })?;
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
        let table = Table::blank(lines.len()).with_origin(Origin::new(&self.body.place, lines));
        table.with_columns(
            self.shown.iter().zip(&parts).map(|((_, column), parts)| column.with_cells_of(parts)).collect(),
        )
    }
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
