//! Finds the table among a file's first lines: its separator, headings, units and first row.

use hxlab_core::units::split_heading;

use super::cell::Cell;
use super::logger::Logger;
use super::{Options, Separator, records};
use crate::heading::is_a_unit;
use crate::{Result, refuse};

/// A line that is not blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub number: u32,
    pub raw: String,
    pub cells: Vec<String>,
    kinds: Vec<Cell>,
}

impl Line {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn filled(&self) -> usize {
        self.kinds.iter().filter(|kind| **kind != Cell::Empty).count()
    }

    /// The number of cells up to the last that is filled.
    fn width(&self) -> usize {
        self.kinds.iter().rposition(|kind| *kind != Cell::Empty).map_or(0, |last| last + 1)
    }

    fn values(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|column| self.kinds[*column].is_value())
    }

    fn has_values(&self) -> bool {
        self.values().next().is_some()
    }

    /// Whether it has words above most of the values of `row`.
    fn heads(&self, row: &Self) -> bool {
        let words = row.values().filter(|column| self.kinds.get(*column) == Some(&Cell::Word)).count();
        let unnamed = usize::from(self.cell(0).is_empty() && row.values().next() == Some(0));
        words > 0 && 2 * words + unnamed > row.values().count() && (self.filled() > 1 || row.width() <= 1 + unnamed)
    }

    fn is_units(&self) -> bool {
        let cells = || self.cells.iter().filter(|cell| !cell.is_empty());
        let is_bracketed = |cell: &&String| cell.starts_with(['[', '(']) && cell.ends_with([']', ')']);
        let units = cells().filter(|cell| is_bracketed(cell) || is_a_unit(cell)).count();
        2 * units >= cells().count()
            && !self.has_values()
            && (self.kinds.contains(&Cell::Word) || units == self.cells.len())
    }
}

/// The lines of `text` that are neither blank nor rules, and apart from them its comments.
pub(super) fn lines(text: &str, separator: Separator) -> Result<(Vec<Line>, Vec<Line>)> {
    let mut all = Vec::new();
    records::each(text, 1, separator, |record| {
        let cells: Vec<String> = record.cells.iter().map(|cell| (*cell).into()).collect();
        let kinds = cells.iter().map(|cell| Cell::of_measure(cell)).collect();
        let line = Line { number: record.line, raw: record.raw.into(), cells, kinds };
        all.extend((line.filled() > 0 && !is_rule(record.raw) && !record.raw.starts_with("sep=")).then_some(line));
        Ok(())
    })?;
    let width = all.iter().rfind(|line| line.has_values()).or(all.last()).map_or(0, |line| line.cells.len());
    Ok(all.into_iter().partition(|line| !is_comment(&line.raw, line.cells.len(), width)))
}

/// `#3,60.1,48.2` is a run, but `# 3 was repeated` is a comment.
pub(super) fn is_comment(raw: &str, cells: usize, width: usize) -> bool {
    raw.starts_with("//")
        || raw.strip_prefix('#').is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '#']) || cells != width)
}

pub(super) fn is_rule(raw: &str) -> bool {
    raw.chars().all(|sign| "-=_+|: ─".contains(sign)) && raw.chars().count() > 3
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub separator: Separator,
    pub logger: Option<Logger>,
    /// The lines above the headings.
    pub preamble: Vec<Line>,
    /// A row of headings that each stand over several columns.
    pub groups: Option<Line>,
    pub headings: Option<Line>,
    pub units: Option<Line>,
    /// Further lines between the headings and the values.
    pub between: Vec<Line>,
    /// The first rows.
    pub rows: Vec<Line>,
    pub width: usize,
}

/// The position of the first row of values under the headings that have most values under them.
fn first_row(lines: &[Line]) -> Option<usize> {
    let mut tables: Vec<(usize, usize)> = Vec::new();
    let mut earlier: Option<usize> = None;
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| line.has_values()) {
        let is_headed = lines[earlier.unwrap_or(0)..at].iter().rev().take(4).any(|above| above.heads(line));
        // Words amid rows of one shape interrupt a table; they do not start one.
        let goes_on = !tables.is_empty()
            && earlier.is_some_and(|earlier| {
                let likes = |other: &Line| other.values().eq(line.values()) && other.width() == line.width();
                let follows_its_first_row =
                    earlier + 1 == at && tables.last().is_some_and(|(first, _)| *first == earlier);
                follows_its_first_row && lines[earlier].width() == line.width()
                    || lines[..=earlier].iter().rev().take(3).any(likes)
            });
        if is_headed && !goes_on {
            tables.push((at, 0));
        }
        tables.last_mut().into_iter().for_each(|(_, score)| *score += line.values().count());
        earlier = Some(at);
    }
    let (first, score) = tables.into_iter().max_by_key(|(_, score)| *score)?;
    // Headings over a footer's few numbers are not the table's.
    let above: usize = lines[..first].iter().map(|line| line.values().count()).sum();
    (4 * score >= above || first + 1 < lines.len() && lines[first].width() > lines[first / 2].width()).then_some(first)
}

/// The position of the headings, if there are any, and of the first row.
fn locate(lines: &[Line]) -> (Option<usize>, usize) {
    if let Some(first) = first_row(lines) {
        let heads = |at: &usize| lines[*at].heads(&lines[first]);
        let block = first.saturating_sub(4)..first;
        let is_under_names = |at: &usize| *at > 0 && heads(&(at - 1)) && lines[at - 1].width() >= lines[*at].width();
        let units = block.clone().filter(is_under_names).find(|at| lines[*at].is_units());
        let at = units.map(|units| units - 1).or(block.rev().find(heads)).unwrap_or(0);
        // Below the headings, a line of words that is mostly empty where values belong is already a row.
        return (
            Some(at),
            units.map_or(at + 1, |units| if first == units + 2 && heads(&(units + 1)) { first } else { units + 1 }),
        );
    }
    let widest = lines.iter().map(Line::filled).max().unwrap_or(0);
    let at = lines
        .iter()
        .position(|line| 2 * line.filled() > widest || line.filled() > 1 && line.cells.len() + 1 >= widest)
        .unwrap_or(0);
    let (line, next) = (&lines[at], lines.get(at + 1));
    let is_word_over_value =
        next.is_some_and(|next| next.values().any(|column| line.kinds.get(column) == Some(&Cell::Word)));
    let is_numbered =
        line.kinds.contains(&Cell::Word) && line.values().all(|column| matches!(line.kinds[column], Cell::Whole(_)));
    match at.checked_sub(1).filter(|above| lines[*above].filled() > 1 && !lines[*above].has_values()) {
        Some(above) if line.has_values() => (Some(above), at),
        _ if !line.has_values() || is_word_over_value || is_numbered => (Some(at), at + 1),
        _ => (None, at),
    }
}

impl Layout {
    fn with(text: &str, separator: Separator, options: &Options) -> Result<Option<Self>> {
        let (mut lines, comments) = lines(text, separator)?;
        lines.retain(|line| options.lines.as_ref().is_none_or(|wanted| line.number <= *wanted.end()));
        if lines.is_empty() {
            return Ok(None);
        }
        let logger = Logger::recognise(&lines);
        let numbered = |number: u32| lines.iter().chain(&comments).find(|line| line.number == number).cloned();
        let after = |number: u32| lines.partition_point(|line| line.number <= number);
        let (mut headings, mut first) = match (options.heading_line, logger) {
            (Some(0), _) => (None, 0),
            (Some(number), _) => match numbered(number) {
                Some(line) => (Some(line), after(number)),
                None => refuse!("line {number} is blank or too far down to hold the headings"),
            },
            (None, logger) => {
                let (at, first) = logger.and_then(|logger| logger.locate(&lines)).unwrap_or_else(|| locate(&lines));
                (at.map(|at| lines[at].clone()), first.min(lines.len()))
            }
        };
        if let Some(row) = lines.get(first).filter(|_| headings.is_none() && options.heading_line.is_none()) {
            let commented = comments
                .iter()
                .rfind(|line| line.number < row.number)
                .map(|line| line.raw.trim_start_matches(['#', '/', ' ']));
            let line = self::lines(commented.unwrap_or(""), separator)?.0.pop();
            headings = line
                .filter(|line| line.width() == row.width() && line.heads(row))
                .map(|line| Line { number: row.number - 1, ..line });
        }
        let top = headings.as_ref().map_or(first, |headings| after(headings.number.saturating_sub(1)).min(first));
        let below = headings.as_ref().map_or(first, |headings| after(headings.number));
        let units = match options.unit_line {
            Some(number) => numbered(number),
            None => lines
                .get(below)
                .filter(|line| {
                    let is_over_values = lines.iter().skip(below + 1).take(2).any(Line::has_values);
                    headings.is_some() && (line.is_units() && is_over_values || logger.is_some() && below < first)
                })
                .cloned(),
        };
        first = first.max(units.as_ref().map_or(0, |units| after(units.number)));
        if let Some(wanted) = &options.lines {
            first = first.max(after(wanted.start().saturating_sub(1)));
        }
        let groups =
            headings.as_ref().zip(top.checked_sub(1).map(|above| &lines[above])).filter(|(headings, above)| {
                let repeats = |line: &Line| {
                    let mut seen = std::collections::HashSet::new();
                    line.cells.iter().any(|cell| !cell.is_empty() && !seen.insert(cell))
                };
                let is_merged = above.cells.windows(2).any(|pair| !pair[0].is_empty() && pair[0] == pair[1]);
                logger.is_none()
                    && above.number + 1 == headings.number
                    && above.filled() > 1
                    && !above.has_values()
                    && (repeats(headings) || is_merged)
            });
        let groups = groups.map(|(_, above)| above.clone());
        let rows = lines[first..].to_vec();
        let width =
            headings.as_ref().map_or_else(|| rows.iter().map(Line::width).max().unwrap_or(0), |line| line.cells.len());
        let between =
            lines[below.min(first)..first].iter().filter(|line| !line.has_values()).take(4).cloned().collect();
        let preamble = lines[..top - usize::from(groups.is_some())].to_vec();
        Ok(Some(Self { separator, logger, preamble, groups, headings, units, between, rows, width }))
    }

    /// How well the separator explains the file: first by shape, then by how much of the text it makes values of.
    fn merit(&self) -> (u8, usize) {
        let is_spaced = self.separator.byte() == b' ';
        let least = if is_spaced { self.width } else { self.width.min(2) };
        let fitting = self.rows.iter().filter(|row| row.width() <= self.width && row.cells.len() >= least).count();
        let letters = self.rows.iter().flat_map(|row| row.values().map(|column| row.cell(column).len())).sum::<usize>();
        let share = 1000 * letters / self.rows.iter().map(|row| row.raw.replace(' ', "").len()).sum::<usize>().max(1);
        let shape = match self.headings.is_some() && 2 * fitting >= self.rows.len() {
            _ if self.logger.is_some() && self.width > 1 => 3,
            true if self.width > 1 && if is_spaced { share > 300 } else { letters > 0 } => 2,
            true if self.width > 1 && !is_spaced || share > 500 => 1,
            _ => 0,
        };
        (shape, share)
    }

    /// The layout of a file that starts with `text`, and the reason for its separator.
    pub(super) fn detect(
        text: &str,
        stated: Option<Separator>,
        options: &Options,
    ) -> Result<Option<(Self, &'static str)>> {
        let declared = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let declared = Separator::ALL.into_iter().rfind(|separator| Some(separator.byte()) == declared);
        if let Some((separator, why)) =
            stated.map(|given| (given, "given")).or(declared.map(|own| (own, "the sep= line")))
        {
            return Ok(Self::with(text, separator, options)?.map(|layout| (layout, why)));
        }
        let mut best: Option<((u8, usize), Self)> = None;
        // A tab stands for no separator at all in a file of one column.
        for separator in
            Separator::ALL.into_iter().filter(|it| *it == Separator::Tab || text.as_bytes().contains(&it.byte()))
        {
            let Some(layout) = Self::with(text, separator, options)? else { continue };
            let merit = layout.merit();
            if best.as_ref().is_none_or(|(most, _)| merit > *most) {
                best = Some((merit, layout));
            }
        }
        Ok(best.map(|(_, layout)| (layout, "it lines up most values under headings")))
    }

    /// Whether the names and units run down the first column, and not along the headings.
    pub(super) fn lies_across(&self) -> bool {
        let has_unit = |cell: &str| split_heading(cell).1.is_some_and(is_a_unit);
        let all = || self.headings.iter().chain(&self.rows);
        let with_units = all().filter(|line| has_unit(line.cell(0)) && line.has_values()).count();
        let is_plain = self.units.is_none() && all().all(|line| !line.cells.iter().skip(1).any(|cell| has_unit(cell)));
        let words = all().flat_map(|line| &line.kinds).filter(|kind| **kind == Cell::Word).count();
        is_plain && with_units >= 2 && 2 * with_units >= all().count() && words <= all().count() + 2 * self.width
    }

    /// Whether a column holds values, and not words, in most of the first rows.
    pub(super) fn holds_values(&self, column: usize) -> bool {
        let kinds = || self.rows.iter().filter_map(|row| row.kinds.get(column));
        let values = kinds().filter(|kind| kind.is_value()).count();
        values > 0 && values >= kinds().filter(|kind| **kind == Cell::Word).count()
    }

    /// The headings of a table above this one that starts with the same columns.
    pub(super) fn earlier_table(&self) -> Option<&Line> {
        let start = self.headings.as_ref()?.cells.get(..2).filter(|_| self.logger.is_none())?;
        self.preamble
            .windows(2)
            .find(|pair| pair[0].cells.starts_with(start) && pair[1].has_values())
            .map(|pair| &pair[0])
    }

    /// A skipped line that could as well be part of the table.
    pub(super) fn doubtful_line(&self) -> Option<&Line> {
        let is_like_a_row = |line: &&Line| line.filled() >= self.width.max(3) || line.values().count() >= 2;
        self.preamble.iter().find(is_like_a_row).filter(|_| self.logger.is_none())
    }
}
