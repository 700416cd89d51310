//! Finds the table among a file's first lines: its separator, headings, units and first row.

use hxlab_core::units::split_heading;

use super::cell::Cell;
use super::logger::Logger;
use super::records::{self, Record};
use super::{Options, Separator, recorder};
use crate::heading::is_a_unit;
use crate::{Result, refuse};

/// A line that is not blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub number: u32,
    pub raw: String,
    pub cells: Vec<String>,
    pub kinds: Vec<Cell>,
}

impl Line {
    pub(super) fn of(record: &Record<'_>) -> Self {
        let cells: Vec<String> = record.cells.iter().map(|cell| (*cell).into()).collect();
        let kinds = cells.iter().map(|cell| Cell::of_measure(cell)).collect();
        Self { number: record.line, raw: record.raw.into(), cells, kinds }
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn filled(&self) -> usize {
        self.kinds.iter().filter(|kind| **kind != Cell::Empty).count()
    }

    /// The number of cells up to the last that is filled.
    pub(super) fn width(&self) -> usize {
        self.kinds.iter().rposition(|kind| *kind != Cell::Empty).map_or(0, |last| last + 1)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|column| self.kinds[*column].is_value())
    }

    pub(super) fn has_values(&self) -> bool {
        self.values().next().is_some()
    }

    /// Whether it has words above most of the values of `row`.
    fn heads(&self, row: &Self) -> bool {
        let words = row.values().filter(|column| self.kinds.get(*column) == Some(&Cell::Word)).count();
        let unnamed = usize::from(self.cell(0).is_empty() && row.values().next() == Some(0));
        let is_stamped_alike = self.kinds.iter().zip(&row.kinds).any(|pair| pair == (&Cell::Stamp, &Cell::Stamp));
        words > 0
            && !is_stamped_alike
            && 2 * words + unnamed > row.values().count()
            && (self.filled() > 1 || row.width() <= 1 + unnamed)
    }

    fn is_units(&self) -> bool {
        let cells = || self.cells.iter().filter(|cell| !cell.is_empty());
        let is_bracketed = |cell: &&String| cell.starts_with(['[', '(']) && cell.ends_with([']', ')']);
        let has = |word: &str| self.cells.iter().any(|cell| cell.eq_ignore_ascii_case(word));
        let is_one_of_a_pair = |cell: &str| {
            [("in", "out"), ("min", "max")].iter().any(|(one, other)| cell.eq_ignore_ascii_case(one) && has(other))
        };
        let units = cells().filter(|cell| is_bracketed(cell) || is_a_unit(cell) && !is_one_of_a_pair(cell)).count();
        2 * units >= cells().count()
            && !self.has_values()
            && (self.kinds.contains(&Cell::Word) || units == self.cells.len())
    }
}

/// The lines of `text` that are neither blank nor rules, and apart from them its comments.
pub(super) fn lines(text: &str, separator: Separator) -> Result<(Vec<Line>, Vec<Line>)> {
    let mut all = Vec::new();
    records::each(text, 1, separator, |record| {
        let line = Line::of(&record);
        all.extend((line.filled() > 0 && !is_rule(record.raw) && !record.raw.starts_with("sep=")).then_some(line));
        Ok(())
    })?;
    let width = all.iter().rfind(|line| line.has_values()).or(all.last()).map_or(0, |line| line.cells.len());
    Ok(all.into_iter().partition(|line| !is_comment(&line.raw, line.cells.len(), width)))
}

/// `#3,60.1,48.2` is a run and `//server/a.csv,60.1,48.2` a path, but `# 3 was repeated` and `//3,60.1,48.2` are comments.
pub(super) fn is_comment(raw: &str, cells: usize, width: usize) -> bool {
    let is_a_path = |rest: &str| {
        let host = rest.split_once('/').map_or("", |(host, _)| host);
        let is_a_host = !host.is_empty() && host.chars().all(|sign| sign.is_alphanumeric() || ".-_".contains(sign));
        let starts_like_a_name =
            rest.starts_with(char::is_alphabetic) && rest.contains(|sign: char| sign.is_ascii_digit());
        cells == width
            && (is_a_host && host.parse::<u32>().is_err() || starts_like_a_name && width > 1 && !rest.contains(' '))
    };
    let is_a_key =
        |rest: &str| rest.split_once(':').is_some_and(|(key, _)| ["unit", "units"].contains(&&*key.to_lowercase()));
    raw.strip_prefix("//").is_some_and(|rest| !is_a_path(rest))
        || raw
            .strip_prefix('#')
            .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '#']) || cells != width || is_a_key(rest))
}

/// The units of a line such as `#units:,degF,mmH2O`, one for each of `width` columns.
pub(super) fn labelled_units(line: &Line, separator: Separator, width: usize) -> Option<Line> {
    let text = line.raw.trim_start_matches(['"', '#', '/', ' ']);
    let rest = text.trim_start_matches(char::is_alphabetic);
    let label = text[..text.len() - rest.len()].to_lowercase();
    ["unit", "units", "einheit", "einheiten", "unité", "unités", "unidades"].contains(&label.as_str()).then_some(())?;
    let rest = rest.trim_start_matches([' ', ':', '=']);
    let rest = rest.strip_prefix('"').filter(|_| line.raw.starts_with('"')).unwrap_or(rest);
    let mut units = lines(rest, separator).ok()?.0.pop()?;
    if units.cells.len() == width + 1 && units.cell(0).is_empty() {
        units.cells.remove(0);
    } else if units.cells.len() + 1 == width && separator.byte() == b' ' {
        units.cells.insert(0, String::new());
    }
    let known = units.cells.iter().filter(|cell| is_a_unit(cell.trim_matches(['[', ']']))).count();
    let is_full = units.cells.iter().skip(1).all(|cell| !cell.is_empty()) && known > 0;
    (units.cells.len() == width && !units.has_values() && (2 * known >= width || is_full))
        .then_some(Line { number: line.number, ..units })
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
        let is_under = |rows: std::ops::Range<usize>| lines[rows].iter().rev().take(4).any(|above| above.heads(line));
        let is_headed = is_under(earlier.unwrap_or(0)..at);
        // Words amid rows of one shape interrupt a table; they do not start one.
        let goes_on = !tables.is_empty()
            && earlier.is_some_and(|earlier| {
                let likes = |other: &Line| other.values().eq(line.values()) && other.width() == line.width();
                let follows_its_first_row =
                    earlier + 1 == at && tables.last().is_some_and(|(first, _)| *first == earlier);
                // That row may be the headings itself, with a number among them.
                follows_its_first_row && lines[earlier].width() == line.width() && is_under(0..earlier)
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
    /// `knows_recorders` is false only to find the names that a recorder's columns have without that knowledge.
    pub(super) fn with(
        text: &str,
        separator: Separator,
        knows_recorders: bool,
        options: &Options,
    ) -> Result<Option<Self>> {
        let (mut lines, comments) = lines(text, separator)?;
        lines.retain(|line| options.lines.as_ref().is_none_or(|wanted| line.number <= *wanted.end()));
        if lines.is_empty() {
            return Ok(None);
        }
        let logger = Logger::recognise(&lines);
        let is_free = knows_recorders && logger.is_none() && options.heading_line.or(options.unit_line).is_none();
        if let Some(layout) = is_free.then(|| recorder::layout(&lines, separator, options)).flatten() {
            return Ok(Some(layout));
        }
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
                    headings.is_some()
                        && (line.is_units() && is_over_values
                            || logger.is_some()
                                && below < first
                                && below > 0
                                && line.number == lines[below - 1].number + 1)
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
                    && labelled_units(above, separator, headings.cells.len()).is_none()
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
        let above = |line: &&Line| {
            line.number < rows.first().map_or(0, |row| row.number)
                && headings.as_ref().is_some_and(|own| own.number != line.number)
        };
        let labelled = |line: &Line| labelled_units(line, separator, width);
        let units = match units {
            Some(units) => labelled(&units).or(Some(units)),
            None if options.unit_line.is_none() => {
                lines.iter().chain(&comments).filter(above).filter_map(labelled).max_by_key(|line| line.number)
            }
            None => None,
        };
        Ok(Some(Self { separator, logger, preamble, groups, headings, units, between, rows, width }))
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

    /// The skipped lines that could as well be part of the table.
    pub(super) fn doubtful_lines(&self) -> impl Iterator<Item = &Line> {
        let is_like_a_row =
            |line: &&Line| line.filled() >= self.width.max(3) || line.values().count() >= self.width.clamp(1, 2);
        let is_read = |line: &Line| self.units.as_ref().is_some_and(|units| units.number == line.number);
        self.preamble.iter().filter(is_like_a_row).filter(move |line| self.logger.is_none() && !is_read(line))
    }
}
