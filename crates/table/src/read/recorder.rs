//! A recorder's block of headings, as Yokogawa's have: a labelled line each for the channels, their tags and their units.

use super::cell::Cell;
use super::layout::{Layout, Line};
use super::logger::Logger;
use super::{Options, Separator};

/// The most lines from that of the channels to the first row.
const HEIGHT: usize = 14;

/// A line's first cell that is filled, in lower case and without closing signs.
fn label(line: &Line) -> String {
    let first = line.cells.iter().find(|cell| !cell.is_empty());
    first.map(|cell| cell.trim_end_matches([':', '.']).to_lowercase()).unwrap_or_default()
}

/// The layout of a file that has such a block.
pub(super) fn layout(lines: &[Line], separator: Separator, options: &Options) -> Option<Layout> {
    let top =
        lines.iter().position(|line| ["ch", "ch no", "channel", "channel no", "kanal"].contains(&&*label(line)))?;
    let first = top + lines[top..].iter().take(HEIGHT).position(|line| line.kinds[0] == Cell::Stamp)?;
    let block = &lines[top..first];
    let find = |labels: &[&str]| block.iter().find(|line| labels.contains(&&*label(line)));
    let (channels, units) = (block.first()?, find(&["unit", "units", "einheit"])?);
    let labels = channels.cells.iter().position(|cell| !cell.is_empty())?;
    // The last line may head the columns of the time, and say what kind of reading each channel's column has.
    let last = block.last().filter(|line| ["date", "time", "date time", "date/time"].contains(&&*label(line)));
    let (tags, kinds) = (find(&["tag", "tag comment", "name"]), find(&["kind"]).or(last));
    let width = channels.cells.len().max(lines[first].width());
    let (mut names, mut own_units, mut own) = (Vec::new(), Vec::new(), None);
    for column in 0..width {
        let kind = kinds.map_or("", |line| line.cell(column));
        // A channel may be named once above its least and its greatest reading.
        own = Some(column)
            .filter(|_| column > labels && !channels.cell(column).is_empty())
            .or(own.filter(|_| !kind.is_empty()));
        let Some(own) = own else {
            names.push(last.map_or(if column == 0 { "time" } else { "" }, |line| line.cell(column)).to_owned());
            own_units.push(String::new());
            continue;
        };
        let name = tags.map(|line| line.cell(own)).filter(|tag| !tag.is_empty()).unwrap_or(channels.cell(own));
        let is_the_reading = ["", "inst", "meas", "value"].contains(&&*kind.to_lowercase());
        names.push(if is_the_reading { name.into() } else { format!("{name} {kind}") });
        own_units.push(units.cell(own).into());
    }
    let start = options.lines.as_ref().map_or(0, |wanted| *wanted.start());
    Some(Layout {
        separator,
        logger: Some(Logger::Recorder),
        preamble: lines[..top].into(),
        groups: None,
        headings: Some(Line { cells: names, ..channels.clone() }),
        units: Some(Line { cells: own_units, ..units.clone() }),
        between: block.into(),
        rows: lines[first..].iter().filter(|line| line.number >= start).cloned().collect(),
        width,
    })
}
