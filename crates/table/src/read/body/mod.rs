//! The rows under the headings, a block of lines at a time.

mod cells;
mod grid;

use std::ops::{Range, RangeInclusive};

use hxlab_core::units::{Conversion, Unit};

pub(super) use self::cells::rewritten;
use self::cells::{Gathered, Place};
use self::grid::Grid;
use super::cell::Cell;
use super::census::Reading;
use super::headings::Heading;
use super::labview::Segments;
use super::layout::{Layout, Line, is_comment, is_rule, labelled_units};
use super::logger::{Logger, TWO_BYTE_RANGE};
use super::records::{self, Record};
use super::survey::Survey;
use super::{Options, Separator, excerpt};
use crate::total::is_a_total;
use crate::{Column, Result, refuse};

/// The rows of one block.
pub(super) struct Parsed {
    pub columns: Vec<Column>,
    pub lines: Vec<u32>,
}

/// What the first lines of a file have settled about the rest.
pub(super) struct Body {
    /// "runs.csv, line", for messages.
    pub place: String,
    pub separator: Separator,
    width: usize,
    lines: RangeInclusive<u32>,
    keeps_every_line: bool,
    quotes_are_rare: bool,
    /// The line of the last heading.
    last_heading: u32,
    pub segments: Option<Segments>,
    /// For a workbook: whether each column is in per cent.
    in_per_cent: Option<Vec<bool>>,
    heading_lines: Vec<Vec<String>>,
    /// The first heading, if it starts with a digit as a row does.
    numeric_heading: Option<String>,
    holds_values: Vec<bool>,
    /// The number of cells up to the last column of values.
    least: usize,
    /// In letters, the extent of each column that is set out with spaces.
    extents: Vec<Range<usize>>,
    /// Each column's unit, which its cells may repeat.
    units: Vec<String>,
    missing_words: Vec<String>,
    /// By column.
    missing_numbers: Vec<Vec<f64>>,
    choose_lines: String,
}

fn extents(raw: &str, separator: Separator) -> Vec<Range<usize>> {
    let (mut bytes, mut letters) = (0, 0);
    let mut advance = |to: usize| {
        (letters, bytes) = (letters + raw[bytes..to].chars().count(), to);
        letters
    };
    records::spans(raw, separator).into_iter().map(|span| advance(span.start)..advance(span.end)).collect()
}

impl Body {
    pub(super) fn new(
        layout: &Layout,
        columns: &[Heading],
        (place, is_workbook): (String, bool),
        options: &Options,
    ) -> Self {
        let holds_values: Vec<bool> = (0..layout.width).map(|column| layout.holds_values(column)).collect();
        let headings = || layout.groups.iter().chain(&layout.headings).chain(&layout.units).chain(&layout.between);
        let first = layout.rows.first().map_or(u32::MAX, |row| row.number);
        let numbers = options.missing.iter().map(|word| Cell::of(word).number(None)).filter(|value| value.is_finite());
        let spaced = layout.headings.as_ref().filter(|_| layout.separator.byte() == b' ');
        let marks = |heading: &Heading| {
            let sentinels =
                layout.logger.map_or(&[][..], Logger::sentinels).iter().filter(|_| heading.name != "RECORD");
            numbers.clone().chain(sentinels.copied()).collect()
        };
        let is_in_per_cent = |heading: &Heading| {
            heading.unit.conversion_to(&Unit::new("%")) == Ok(Conversion::NONE)
                || options.in_per_cent.iter().any(|name| heading.is_called(name))
        };
        Self {
            place,
            separator: layout.separator,
            width: layout.width,
            lines: first..=options.lines.as_ref().map_or(u32::MAX, |lines| *lines.end()),
            keeps_every_line: options.lines.is_some(),
            quotes_are_rare: layout.headings.as_ref().is_some_and(|line| !line.raw.starts_with('"')),
            last_heading: headings().map(|line| line.number).max().unwrap_or(0),
            segments: None,
            in_per_cent: is_workbook.then(|| columns.iter().map(is_in_per_cent).collect()),
            heading_lines: headings().map(|line| line.cells.clone()).collect(),
            numeric_heading: headings()
                .next()
                .and_then(|line| line.cells.first().cloned())
                .filter(|cell| cell.starts_with(|first: char| first.is_ascii_digit())),
            least: holds_values.iter().rposition(|holds| *holds).map_or(0, |last| last + 1),
            holds_values,
            extents: spaced.map(|line| extents(&line.raw, layout.separator)).unwrap_or_default(),
            units: columns.iter().map(|heading| heading.unit.to_string()).collect(),
            missing_words: options.missing.clone(),
            missing_numbers: columns.iter().map(marks).collect(),
            choose_lines: options.how("lines", "FROM..TO"),
        }
    }

    /// Takes ±7999 as a reading in the columns of a Campbell logger that go beyond it. Returns whether that may change any.
    pub(super) fn learn_ranges(&mut self, survey: &Survey) -> bool {
        let mut has_changed = false;
        for (marks, census) in
            self.missing_numbers.iter_mut().zip(&survey.columns).filter(|(_, census)| census.largest > TWO_BYTE_RANGE)
        {
            // The user's own marks come first, and the logger's last.
            for end in [TWO_BYTE_RANGE, -TWO_BYTE_RANGE] {
                marks.iter().rposition(|mark| *mark == end).map(|at| marks.remove(at));
            }
            has_changed |= census.missing.any();
        }
        has_changed
    }

    #[inline(always)]
    fn cell(&self, text: &str, column: usize) -> Cell {
        let cell = Cell::of(text);
        let is_listed = |word: &String| word.eq_ignore_ascii_case(text);
        let numbers = self.missing_numbers.get(column).map_or(&[][..], Vec::as_slice);
        if !numbers.is_empty() && numbers.contains(&cell.number(None)) || self.missing_words.iter().any(is_listed) {
            return Cell::Missing { sure: true };
        }
        cell
    }

    fn is_word(&self, text: &str) -> bool {
        self.cell(text, 0) == Cell::Word && Cell::of_measure(text) == Cell::Word
    }

    /// Whether most of a line's cells are values, whatever sign stands before the first.
    fn has_values(&self, record: &Record<'_>) -> bool {
        let filled =
            || record.cells.iter().map(|cell| cell.trim_start_matches(['#', '/', ' '])).filter(|cell| !cell.is_empty());
        let values = filled().filter(|cell| Cell::of(cell).is_value()).count();
        values > 0
            && (2 * values > filled().count() || self.separator.byte() != b' ' && record.cells.len() == self.width)
    }

    /// Counts a line above the first row, or below the last that was chosen.
    fn pass_over(&self, record: &Record<'_>, survey: &mut Survey) {
        if record.line > self.last_heading && !self.keeps_every_line && self.has_values(record) {
            let is_a_comment = is_comment(record.raw, record.cells.len(), self.width);
            if is_a_comment { &mut survey.commented } else { &mut survey.early }.add(record.line, record.raw);
        }
    }

    /// Whether a line that does not start with a number is a row. If it is not, it is counted as what it is.
    fn is_row(&self, record: &Record<'_>, survey: &mut Survey) -> Result<bool> {
        let Record { line, raw, cells, .. } = *record;
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        let Some(first) = filled().next() else { return Ok(self.width == 1 && raw == "\"\"") };
        if is_rule(raw) || self.segments.as_ref().is_some_and(|segments| segments.is_in_a_header(line)) {
            return Ok(false);
        }
        if self.segments.is_none()
            && raw.trim_start_matches(['"', '#', '/', ' ']).starts_with(['u', 'U', 'e', 'E'])
            && let Some(units) = labelled_units(&Line::of(record), self.separator, self.width)
            && self.heading_lines.len() > 1
        {
            if !self.heading_lines.contains(&units.cells) {
                refuse!(
                    "{} {line}: the units change at `{}`. Choose the lines of one table with {}",
                    self.place,
                    excerpt(raw),
                    self.choose_lines
                );
            }
            survey.repeated_headings.add(line, raw);
            return Ok(false);
        }
        if is_comment(raw, cells.len(), self.width) {
            if self.has_values(record) {
                survey.commented.add(line, raw);
            }
            return Ok(false);
        }
        if self.heading_lines.iter().any(|heading| heading.iter().filter(|cell| !cell.is_empty()).eq(filled()))
            && self.least > 0
        {
            survey.repeated_headings.add(line, raw);
            return Ok(false);
        }
        // Quotes that a cell does not need, in a file that does not put them everywhere, keep it a row.
        let is_kept =
            self.quotes_are_rare && raw.starts_with('"') && cells.len() == self.width && is_a_total(first, false);
        if self.keeps_every_line || is_kept || !self.is_word(first) || self.width == 1 {
            return Ok(true);
        }
        let column = cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let (count, is_among_values) = (filled().count(), self.holds_values.get(column) == Some(&true));
        let is_statistic = is_a_total(first, is_among_values);
        let is_remark = match count {
            1 => is_among_values || cells.len() == 1 || first.contains([' ', ':']),
            _ => {
                is_among_values && (2 * count <= self.width || first.ends_with(':'))
                    || self.separator.byte() == b' '
                        && count != self.width
                        && filled().all(|cell| !Cell::of(cell).is_value())
            }
        };
        if self.least > 0 && (is_statistic || is_remark) || self.segments.is_some() && column == 0 {
            survey.asides.add(line, raw);
            return Ok(false);
        }
        let over_values = || cells.iter().zip(&self.holds_values).filter(|(_, holds)| **holds).map(|(cell, _)| *cell);
        if over_values().count() > 1
            && over_values().all(|cell| self.is_word(cell))
            && over_values().any(|cell| Some(cell) != over_values().next())
        {
            refuse!(
                "{} {line}: `{}` looks like the headings of a second table. Choose the lines of one with {}",
                self.place,
                excerpt(raw),
                self.choose_lines
            );
        }
        Ok(true)
    }

    /// The cells of an aligned line that has gaps, each under the one heading that it overlaps.
    fn by_position<'a>(&self, record: &Record<'a>) -> Result<Vec<&'a str>> {
        let mut cells = vec![""; self.width];
        for (cell, extent) in record.cells.iter().zip(extents(record.raw, self.separator)) {
            let first = self.extents.partition_point(|heading| heading.end <= extent.start);
            let overlaps = |column: usize| self.extents.get(column).is_some_and(|heading| heading.start < extent.end);
            match cells.get_mut(first).filter(|place| {
                place.is_empty() && overlaps(first) && !overlaps(first + 1) && record.raw.contains("  ")
            }) {
                Some(place) => *place = cell,
                None => refuse!(
                    "{} {}: {} cells under {} headings, and the spaces do not show which is missing. Write NaN for it",
                    self.place,
                    record.line,
                    record.cells.len(),
                    self.width
                ),
            }
        }
        Ok(cells)
    }

    fn check_shape(&self, record: &Record<'_>, survey: &mut Survey) -> Result<()> {
        let Record { line, raw, cells, .. } = *record;
        if let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()).filter(|last| *last >= self.width) {
            let hint = match self.separator {
                Separator::Comma => {
                    "A decimal comma or a comma in text needs quotes around its cell, or semicolons between the cells"
                }
                _ => "Give every column a heading, and put quotes around a cell that has the separator in it",
            };
            refuse!("{} {line}: {} cells under {} headings. {hint}", self.place, last + 1, self.width);
        }
        if cells.len() < self.least && self.separator.byte() != b' ' {
            survey.short.add(line, raw);
        }
        Ok(())
    }

    /// Whether a line is a row on sight: a chosen one of the full width, which starts with a digit and is no heading.
    #[inline]
    fn is_plain(&self, line: u32, raw: &str, width: usize, first_cell: &str) -> bool {
        raw.as_bytes().first().is_some_and(u8::is_ascii_digit)
            && width == self.width
            && self.lines.contains(&line)
            && self.numeric_heading.as_ref().is_none_or(|heading| heading != records::trimmed(first_cell))
    }

    /// Whether any other line is a row. If it is not, it is counted as what it is.
    fn admits(&self, record: &Record<'_>, survey: &mut Survey) -> Result<bool> {
        let is_chosen = self.lines.contains(&record.line);
        if is_chosen && self.is_row(record, survey)? {
            return Ok(true);
        }
        survey.other_lines += u64::from(record.cells.iter().any(|cell| !cell.is_empty()));
        if !is_chosen {
            self.pass_over(record, survey);
        }
        Ok(false)
    }

    /// Refuses so many short rows in so few bytes that filling them out would take too much memory.
    fn check_room(&self, line: u32, rows: usize, bytes: usize) -> Result<()> {
        if rows * self.width > 200 * bytes {
            refuse!("{} {line}: the rows are far shorter than the {} headings", self.place, self.width);
        }
        Ok(())
    }

    /// Reads `text`, which starts on line `first`.
    pub(super) fn parse(&self, text: &str, first: u32, readings: &[Reading]) -> Result<(Parsed, Survey)> {
        let is_regular = self.separator.byte() != b' ' && self.segments.is_none();
        match is_regular.then(|| Grid::new(text, self.separator.byte())).flatten() {
            Some(grid) => self.by_columns(&grid, first, readings),
            None => self.by_rows(text, first, readings),
        }
    }

    /// The way that serves any text.
    fn by_rows(&self, text: &str, first: u32, readings: &[Reading]) -> Result<(Parsed, Survey)> {
        let expected = memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / self.width.max(1)) + 1;
        let mut gathered: Vec<Gathered> = readings.iter().map(|reading| Gathered::new(*reading, expected)).collect();
        let (mut survey, mut lines) = (Survey::of_width(self.width), Vec::with_capacity(expected));
        records::each(text, first, self.separator, |record| {
            let Record { line, raw, cells } = record;
            if !self.is_plain(line, raw, cells.len(), cells.first().unwrap_or(&""))
                && !self.admits(&record, &mut survey)?
            {
                return Ok(());
            }
            let arranged = self.segments.as_ref().and_then(|segments| segments.arranged(&record));
            survey.has_made_times |= arranged.as_ref().is_some_and(|arranged| arranged.1);
            let arranged: Option<Vec<&str>> =
                arranged.as_ref().map(|(cells, _)| cells.iter().map(String::as_str).collect());
            let record = Record { cells: arranged.as_deref().unwrap_or(cells), ..record };
            let placed;
            let mut cells = record.cells;
            if cells.len() != self.width {
                self.check_shape(&record, &mut survey)?;
                if self.separator.byte() == b' ' {
                    placed = self.by_position(&record)?;
                    cells = &placed;
                }
                self.check_room(line, lines.len(), text.len())?;
            }
            lines.push(line);
            for (column, gathered) in gathered.iter_mut().enumerate() {
                let place = Place { line, column, is_quoted: raw.starts_with('"') };
                self.gather(cells.get(column).unwrap_or(&""), place, gathered, &mut survey)?;
            }
            Ok(())
        })?;
        Ok((Parsed { columns: gathered.into_iter().map(Gathered::finish).collect(), lines }, survey))
    }
}
