//! The name and unit of each column.

use std::collections::{HashMap, HashSet};

use hxlab_core::folded;
use hxlab_core::units::{Dimension, Sense, Unit};

use super::cell::{measure, narrowed};
use super::layout::Layout;
use crate::heading::name_and_unit;

pub(super) struct Heading {
    pub name: String,
    pub unit: Unit,
    /// Whether the file gave the name.
    pub is_named: bool,
}

/// Undoes the apostrophe that keeps a spreadsheet from running text, and the `="007"` that keeps digits text.
pub(super) fn unguarded(cell: &str) -> &str {
    let quoted = cell
        .strip_prefix("=\"")
        .and_then(|open| open.strip_suffix('"'))
        .filter(|inner| inner.bytes().all(|byte| byte.is_ascii_digit()));
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).or(quoted).unwrap_or(cell)
}

/// One spelling for the many that loggers have of a degree.
fn respelt(unit: &str) -> Unit {
    let given = Unit::new(unit);
    let is_degree = given.dimension() == Ok(Dimension::TEMPERATURE) && given.is_temperature() && !unit.contains("abs");
    ["°C", "°F"].map(Unit::new).into_iter().find(|plain| is_degree && plain.to_si() == given.to_si()).unwrap_or(given)
}

/// Degrees under a name such as `u_T`, `ΔT` or `dT` are a difference, which converts without a shift.
pub(super) fn as_meant(name: &str, unit: Unit) -> Unit {
    let lower = folded(name);
    let words = [
        "lmtd",
        "dt",
        "delta",
        "difference",
        "diff",
        "rise",
        "drop",
        "approach",
        "superheat",
        "subcooling",
        "std",
        "uncertainty",
    ];
    let is_difference = ["u_", "δ", "∆", "delta", "dtl", "mc_u_"].iter().any(|start| lower.starts_with(start))
        || lower.split(|sign: char| !sign.is_alphabetic()).any(|word| words.contains(&word));
    if is_difference && unit.sense() != Sense::Temperature { unit.of_difference() } else { unit }
}

/// The unit that is typed after the number in each of a column's first cells.
fn unit_in_cells(layout: &Layout, column: usize) -> Option<String> {
    let unit = |cell| measure(cell).map(|(_, unit)| unit.to_owned());
    let mut units = layout.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).map(unit);
    units.next()?.filter(|first| units.all(|unit| unit.as_ref() == Some(first)))
}

/// The headings, with every name made different from the others, and a name that had to be.
pub(super) fn of(layout: &Layout) -> (Vec<Heading>, Option<String>) {
    let mut group = "";
    let mut given = |column: usize| {
        let own = unguarded(layout.headings.as_ref().map_or("", |line| line.cell(column)));
        let above = layout.groups.as_ref().map_or("", |line| line.cell(column));
        group = if above.is_empty() && !own.is_empty() { group } else { above };
        let tidy = |text: &str| narrowed(text).split_whitespace().collect::<Vec<_>>().join(" ");
        let ((group, group_unit), (own, own_unit)) = (name_and_unit(&tidy(group)), name_and_unit(&tidy(own)));
        let name = if group == own { own } else { format!("{group} {own}").trim().into() };
        let below = layout.units.as_ref().map_or("", |line| line.cell(column));
        let below = [('[', ']'), ('(', ')')]
            .iter()
            .find_map(|(open, close)| below.strip_prefix(*open)?.strip_suffix(*close))
            .unwrap_or(below);
        let unit =
            [own_unit.to_string(), below.into(), group_unit.to_string()].into_iter().find(|unit| !unit.is_empty());
        let heading = (name, unit.or_else(|| unit_in_cells(layout, column)).unwrap_or_default());
        match layout.logger {
            Some(logger) => logger.channel(column, heading, &layout.preamble),
            None => heading,
        }
    };
    let given: Vec<(String, String)> = (0..layout.width).map(&mut given).collect();
    let mut taken: HashSet<String> = given.iter().map(|(name, _)| name.clone()).collect();
    let mut times: HashMap<&str, (usize, usize)> = HashMap::new();
    given.iter().for_each(|(name, _)| times.entry(name).or_default().0 += 1);
    let mut repeated = None;
    let mut headings = Vec::new();
    for (column, (name, unit)) in given.iter().enumerate() {
        let (total, so_far) = times.entry(name).or_default();
        *so_far += 1;
        // No twin keeps the plain name, so that neither is used by mistake for the other.
        let mut own = match name.is_empty() {
            true => format!("column_{}", column + 1),
            false if *total > 1 => format!("{}_{so_far}", repeated.insert(name.clone())),
            false => name.clone(),
        };
        while own != *name && !taken.insert(own.clone()) {
            own.push('_');
        }
        headings.push(Heading { name: own, unit: as_meant(name, respelt(unit)), is_named: !name.is_empty() });
    }
    (headings, repeated)
}
