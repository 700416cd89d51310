//! The segments of a LabVIEW measurement file. Each has its own channels, units and time base.

use std::collections::HashMap;
use std::sync::Arc;

use hxlab_core::Figure;
use hxlab_core::units::Conversion;

use super::cell::Cell;
use super::layout::{Layout, Line};
use super::lines::Lines;
use super::logger::entry;
use super::records::{self, Record};
use super::{MOST_COLUMNS, Mark, Options, headings};
use crate::heading::Split;
use crate::{Column, Result, refuse};

/// For each of a segment's columns: its place in the table, and the conversion to the unit that it has there.
type Places = Vec<(usize, Conversion)>;

struct Segment {
    /// The lines of its header, up to and with the headings.
    header: (u32, u32),
    /// None if its columns are the table's first.
    places: Option<Arc<Places>>,
    /// The time of its first row and the step, for rows that have no time of their own.
    base: Option<(f64, f64)>,
}

pub(super) struct Segments {
    all: Vec<Segment>,
    /// Every channel of any segment.
    pub headings: Vec<Split>,
    mark: Mark,
    has_unlike_steps: bool,
}

fn number(header: &[Line], key: &str, column: usize) -> Option<f64> {
    entry(header, key, column).map(|cell| Cell::of(cell).number(None)).filter(|value| value.is_finite())
}

/// When a segment was begun, in seconds.
fn begun(header: &[Line]) -> Option<f64> {
    let stamp = format!("{} {}", entry(header, "Date", 1)?, entry(header, "Time", 1)?);
    Some(Column::of_text("", [stamp]).moment(0)?.micros as f64 / 1e6)
}

impl Segments {
    /// Finds the segments from that of `layout` on, whose channels are `headings`.
    pub(super) fn scan(lines: &Lines, layout: &Layout, headings: Vec<Split>, options: &Options) -> Result<Self> {
        let mark = options.decimal.or_else(|| layout.logger?.decimal(&layout.preamble)).unwrap_or(Mark::Point);
        let mut own = Self { all: Vec::new(), headings, mark, has_unlike_steps: false };
        let (first, last) = (
            layout.headings.as_ref().map_or(0, |line| line.number),
            options.lines.as_ref().map_or(u32::MAX, |wanted| *wanted.end()),
        );
        own.add((0, first), None, &layout.preamble, &layout.preamble);
        let of_the_file = layout.preamble.iter().take_while(|line| line.cell(0) != "Channels").count();
        let mut later =
            Layout { rows: Vec::new(), units: None, preamble: layout.preamble[..of_the_file].into(), ..layout.clone() };
        let mut known: HashMap<String, Option<Arc<Places>>> = HashMap::new();
        lines.each_block(layout.separator, |text, line| {
            records::each(text, line, layout.separator, |record| {
                let key = record.cells.first().copied().unwrap_or("");
                let is_within = later.preamble.len() > of_the_file && later.preamble.len() < of_the_file + 100;
                if !(first + 1..=last).contains(&record.line) || key.is_empty() {
                    return Ok(());
                }
                if key == "Channels" {
                    later.preamble.truncate(of_the_file);
                }
                if key == "X_Value" {
                    (later.headings, later.width) = (Some(Line::of(&record)), record.cells.len());
                    let units =
                        later.preamble.iter().rfind(|line| line.cell(0) == "Y_Unit_Label").map_or("", |line| &line.raw);
                    let places = known
                        .entry(format!("{units}\n{}", record.raw))
                        .or_insert_with(|| own.places(headings::given(&later)));
                    let start = later.preamble.get(of_the_file).map_or(record.line, |line| line.number);
                    own.add((start, record.line), places.clone(), &later.preamble, &layout.preamble);
                    later.preamble.truncate(of_the_file);
                } else if key == "Channels" || is_within && Cell::of(key) == Cell::Word {
                    later.preamble.push(Line::of(&record));
                }
                if own.headings.len() > MOST_COLUMNS {
                    refuse!("{} has more than {MOST_COLUMNS} channels in its segments", lines.name);
                }
                Ok(())
            })
        })?;
        Ok(own)
    }

    fn add(&mut self, lines: (u32, u32), places: Option<Arc<Places>>, header: &[Line], first: &[Line]) {
        let (start, step) = (number(header, "X0", 1), number(header, "Delta_X", 1));
        // Segments that all count from the same X0 are set apart by their clocks.
        let later = begun(header).zip(begun(first)).filter(|_| start == number(first, "X0", 1));
        let start = start.map(|start| start + later.map_or(0.0, |(own, first)| ((own - first) * 1e6).round() / 1e6));
        self.has_unlike_steps |=
            (2..).map_while(|column| number(header, "Delta_X", column)).any(|own| Some(own) != step);
        self.all.push(Segment { header: lines, places, base: start.zip(step) });
    }

    /// A channel goes under the first of its name that it can be converted to, and that no other of its segment has taken.
    fn places(&mut self, given: Vec<Split>) -> Option<Arc<Places>> {
        let mut places = Places::new();
        for heading in given.into_iter().take(MOST_COLUMNS + 1) {
            let fitting = self.headings.iter().enumerate().find_map(|(at, known)| {
                (known.name == heading.name && places.iter().all(|place| place.0 != at)).then_some(())?;
                let is_unstated = heading.unit == known.unit;
                let conversion = heading
                    .unit
                    .conversion_to(&known.unit)
                    .ok()
                    .filter(|_| !heading.unit.is_bare() && !known.unit.is_bare());
                Some((at, if is_unstated { Conversion::NONE } else { conversion? }))
            });
            places.push(fitting.unwrap_or((self.headings.len(), Conversion::NONE)));
            self.headings.extend(fitting.is_none().then_some(heading));
        }
        let is_plain = places.iter().enumerate().all(|(at, place)| *place == (at, Conversion::NONE));
        (!is_plain).then(|| places.into())
    }

    fn of(&self, line: u32) -> &Segment {
        &self.all[self.all.partition_point(|segment| segment.header.0 <= line).saturating_sub(1)]
    }

    pub(super) fn is_in_a_header(&self, line: u32) -> bool {
        line <= self.of(line).header.1
    }

    /// The row as the table has it, unless it is so already; and whether its time had to be made.
    pub(super) fn arranged(&self, record: &Record<'_>) -> Option<(Vec<String>, bool)> {
        let segment = self.of(record.line);
        let base = segment.base.filter(|_| record.cells[0].is_empty());
        base.map(drop).or(segment.places.as_ref().map(drop))?;
        let written = |value: f64| format!("{value:e}").replace('.', if self.mark == Mark::Comma { "," } else { "." });
        let mut cells = vec![String::new(); self.headings.len()];
        for (column, text) in record.cells.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            let beyond = (self.headings.len().max(column), Conversion::NONE);
            let (place, conversion) = segment
                .places
                .as_ref()
                .map_or((column, Conversion::NONE), |places| places.get(column).copied().unwrap_or(beyond));
            let value = Some(conversion)
                .filter(|own| *own != Conversion::NONE)
                .map(|own| own.apply(Cell::of(text).number(None)));
            cells.resize(cells.len().max(place + 1), String::new());
            cells[place] = value.filter(|value| value.is_finite()).map_or_else(|| (*text).into(), written);
        }
        if let Some(((start, step), time)) = base.zip(cells.first_mut()) {
            *time = written(start + step * f64::from(record.line - segment.header.1 - 1));
        }
        Some((cells, base.is_some()))
    }

    /// What the user should hear of the segments, and of any times that were made.
    pub(super) fn remarks(&self, has_made_times: bool) -> Vec<String> {
        let step = Figure(self.all.iter().find_map(|segment| segment.base).map_or(f64::NAN, |base| base.1));
        let changed = self.all.iter().find(|segment| segment.places.is_some());
        let remarks = [
            changed.map(|segment| format!(
                "the segment at line {} has other channels or units than the first. Its columns are matched by name and converted",
                segment.header.1
            )),
            has_made_times.then(|| format!(
                "its rows have no times, so these are made from X0 and Delta_X, {step} s apart. Check that, since LabVIEW writes 1 for a rate that it does not know"
            )),
            (has_made_times && self.has_unlike_steps).then(|| "its channels differ in Delta_X, and the times are those of the first alone".into()),
        ];
        remarks.into_iter().flatten().collect()
    }
}
