//! The rows under the headings, a block of lines at a time.

use std::ops::{Range, RangeInclusive};

use hxlab_core::units::{Conversion, Unit};

use super::cell::{Cell, IN_PER_CENT, TYPED, is_run_together, unmarked};
use super::census::{Census, Reading, Seen};
use super::headings::{Heading, unguarded};
use super::labview::Segments;
use super::layout::{Layout, Line, is_comment, is_rule, labelled_units};
use super::logger::{Logger, TWO_BYTE_RANGE};
use super::records::{self, Record};
use super::survey::Survey;
use super::{Mark, Options, Separator, excerpt};
use crate::column::TextBuilder;
use crate::time::{self, Stamp};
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

enum Gathered {
    /// With the mark that sets off thousands.
    Numbers(Vec<f64>, Option<Mark>),
    Text(TextBuilder, Reading),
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

    /// A workbook's cell. One that is shown in per cent is as it shows, if its column is in per cent.
    fn of_workbook(&self, text: &str, (line, column): (u32, usize), is_in_per_cent: bool, census: &mut Census) -> Cell {
        let plain = unmarked(text);
        if text.ends_with(IN_PER_CENT) {
            // Moving the point is exact, where multiplying is not.
            match format!("{plain}e2").parse().ok().or_else(|| Some(100.0 * plain.parse::<f64>().ok()?)) {
                Some(shown) if is_in_per_cent => return Cell::Decimal(shown, Mark::Point),
                _ => census.per_cents.add(line, plain),
            }
        }
        match self.cell(plain, column) {
            Cell::Either(value, Mark::Point) if !text.ends_with(TYPED) => Cell::Decimal(value, Mark::Point),
            other => other,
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

    /// A quote that was not meant as one takes the lines after it into its cell.
    fn check_quotes(&self, text: &str, line: u32) -> Result<()> {
        let is_like_a_row = |inner: &str| {
            inner.split(char::from(self.separator.byte())).filter(|cell| Cell::of(cell).is_number()).count() > 1
        };
        if text.split('\n').skip(1).any(is_like_a_row) {
            refuse!("{} {line}: a quote opens here and takes in the next rows. Close it or remove it", self.place);
        }
        Ok(())
    }

    /// Judges one cell, and adds it to its column.
    #[inline(never)]
    fn gather(
        &self,
        record: &Record<'_>,
        (column, text): (usize, &str),
        gathered: &mut Gathered,
        census: &mut Census,
        run_together: &mut Seen,
    ) -> Result<()> {
        let (mut cell, text) = match &self.in_per_cent {
            None => (self.cell(text, column), text),
            Some(in_per_cent) => {
                (self.of_workbook(text, (record.line, column), in_per_cent[column], census), unmarked(text))
            }
        };
        if cell == Cell::Word {
            if self.width == 1 && is_run_together(text) && !record.raw.starts_with('"') {
                run_together.add(record.line, text);
            }
            self.check_quotes(text, record.line)?;
            let without_unit =
                text.strip_suffix(&self.units[column]).map(|number| self.cell(number.trim_end(), column));
            cell = without_unit.filter(|cell| cell.is_number()).unwrap_or(cell);
        }
        census.add(cell, record.line, text);
        match gathered {
            Gathered::Numbers(values, thousands) => values.push(cell.number(*thousands)),
            Gathered::Text(cells, reading) => {
                cells.push(rewritten(text, cell, *reading).as_deref().unwrap_or(unguarded(text)));
            }
        }
        Ok(())
    }

    /// Reads `text`, which starts on line `first`.
    pub(super) fn parse(&self, text: &str, first: u32, readings: &[Reading]) -> Result<(Parsed, Survey)> {
        let expected = memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / self.width.max(1)) + 1;
        let start = |reading: &Reading| match reading {
            Reading::Numbers { thousands } => Gathered::Numbers(Vec::with_capacity(expected), *thousands),
            _ => Gathered::Text(TextBuilder::new(), *reading),
        };
        let mut gathered: Vec<Gathered> = readings.iter().map(start).collect();
        let mut survey = Survey { columns: vec![Census::default(); self.width], ..Survey::default() };
        let mut lines = Vec::with_capacity(expected);
        // Where nothing bears on a number but its own text, what the cutting has found stands.
        let is_simple = self.in_per_cent.is_none()
            && self.segments.is_none()
            && self.missing_words.is_empty()
            && self.missing_numbers.iter().all(Vec::is_empty);
        records::each(text, first, self.separator, |record| {
            let starts_with_a_digit = record.raw.starts_with(|first: char| first.is_ascii_digit());
            let is_plain = starts_with_a_digit
                && record.cells.len() == self.width
                && self.heading_lines.first().is_none_or(|heading| heading[0] != record.cells[0]);
            let is_chosen = self.lines.contains(&record.line);
            if !is_chosen || !is_plain && !self.is_row(&record, &mut survey)? {
                survey.other_lines += u64::from(record.cells.iter().any(|cell| !cell.is_empty()));
                if !is_chosen {
                    self.pass_over(&record, &mut survey);
                }
                return Ok(());
            }
            let arranged = self.segments.as_ref().and_then(|segments| segments.arranged(&record));
            survey.has_made_times |= arranged.as_ref().is_some_and(|arranged| arranged.1);
            let arranged: Option<Vec<&str>> =
                arranged.as_ref().map(|(cells, _)| cells.iter().map(String::as_str).collect());
            let record = Record { cells: arranged.as_deref().unwrap_or(record.cells), ..record };
            let placed;
            let mut cells = record.cells;
            if cells.len() != self.width {
                self.check_shape(&record, &mut survey)?;
                if self.separator.byte() == b' ' {
                    placed = self.by_position(&record)?;
                    cells = &placed;
                }
                if lines.len() * self.width > 200 * text.len() {
                    refuse!(
                        "{} {}: the rows are far shorter than the {} headings",
                        self.place,
                        record.line,
                        self.width
                    );
                }
            }
            lines.push(record.line);
            let mut known = if is_simple { record.known } else { &[] }.iter();
            let mut texts = cells.iter();
            for (column, (gathered, census)) in gathered.iter_mut().zip(&mut survey.columns).enumerate() {
                let text = texts.next().copied().unwrap_or("");
                if let (Some(Some(cell)), Gathered::Numbers(values, thousands)) = (known.next(), &mut *gathered) {
                    census.add(*cell, record.line, text);
                    values.push(cell.number(*thousands));
                } else {
                    self.gather(&record, (column, text), gathered, census, &mut survey.run_together)?;
                }
            }
            Ok(())
        })?;
        let finish = |gathered| match gathered {
            Gathered::Numbers(values, _) => Column::of_numbers("", Unit::default(), values),
            Gathered::Text(cells, _) => cells.finish(""),
        };
        Ok((Parsed { columns: gathered.into_iter().map(finish).collect(), lines }, survey))
    }
}

/// The plain form of a cell in a column of text, if that is not the cell as it stands.
pub(super) fn rewritten(text: &str, cell: Cell, reading: Reading) -> Option<String> {
    match (reading, cell) {
        (Reading::Text, _) => None,
        (_, Cell::Missing { .. }) => Some(String::new()),
        (Reading::Spoilt { thousands }, _) if cell.is_number() => {
            let value = cell.number(thousands);
            // The digits stay as they are where they can, since labels such as 1,1 and 1,10 may differ by nothing else.
            let with_a_point = || Some(text.replace(',', ".")).filter(|own| own.parse() == Ok(value));
            (text.parse() != Ok(value)).then(|| with_a_point().unwrap_or_else(|| value.to_string()))
        }
        (Reading::Times(order, short), Cell::Stamp) => Stamp::parse(text)?.plain(order, short),
        (Reading::Serials, _) => time::of_serial(cell.number(None)),
        _ => None,
    }
}
