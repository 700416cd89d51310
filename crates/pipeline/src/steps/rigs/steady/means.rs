//! The row of each period: when it was, its means and their uncertainties, and what is wrong with it.

use std::ops::Range;

use hxlab_core::units::Unit;
use hxlab_core::{Figure, Notes};
use hxlab_stats::steady::mean_and_uncertainty;
use hxlab_table::{Column, Table};

use super::log::{Band, Log};
use crate::engine::status::Statuses;
use crate::engine::tally::Counts;
use crate::error::Result;

const OWN: [&str; 6] = ["period", "start", "duration", "count", "status", "notes"];

fn present(values: &[f64], rows: &Range<usize>) -> Vec<f64> {
    values[rows.clone()].iter().copied().filter(|value| value.is_finite()).collect()
}

/// The mean and its uncertainty. The log's own `u_` column, like the instrument, is the same error in every reading.
fn columns_of(
    log: &Log,
    position: usize,
    values: &[f64],
    periods: &[Range<usize>],
    instrument: Option<&Band>,
) -> Result<Vec<Column>> {
    let column = &log.table.columns()[position];
    let (means, mut doubts): (Vec<f64>, Vec<f64>) =
        periods.iter().map(|rows| mean_and_uncertainty(&present(values, rows))).unzip();
    let (name, unit) = (format!("u_{}", column.name()), column.unit().of_difference());
    if let Some(own) = log.table.uncertainty_of(column)? {
        for (doubt, rows) in doubts.iter_mut().zip(periods) {
            *doubt = doubt.hypot(mean_and_uncertainty(&present(own.numbers()?, rows)).0);
        }
    }
    if let Some(instrument) = instrument {
        doubts.iter_mut().zip(&means).for_each(|(doubt, mean)| *doubt = doubt.hypot(instrument.at(*mean)));
    }
    Ok(vec![Column::of_numbers(column.name(), column.unit().clone(), means), Column::of_numbers(&name, unit, doubts)])
}

fn judge(log: &Log, rows: &Range<usize>, watched: &[Band], notes: &mut Notes) {
    if let Some(row) = log.gaps(rows.clone()).next() {
        notes.warn(format_args!("the log has a gap after {} s", Figure(log.times[row])));
    }
    for (position, column) in log.table.columns().iter().enumerate() {
        let (name, spikes) = (column.name(), &log.spikes[position]);
        let Some(values) = log.readings[position].as_ref().map(|values| present(values, rows)) else { continue };
        let spikes =
            &spikes[spikes.partition_point(|row| *row < rows.start)..spikes.partition_point(|row| *row < rows.end)];
        match spikes.first().map(|row| Figure(log.times[*row])) {
            Some(at) if log.skips_spikes => notes.remark(format_args!("a spike in {name} at {at} s is left out")),
            Some(at) => notes.warn(format_args!("the mean of {name} includes a spike at {at} s")),
            None => {}
        }
        let missing = rows.len() - values.len() - if log.skips_spikes { spikes.len() } else { 0 };
        if missing > 0 && !values.is_empty() {
            notes.remark(format_args!("{name} lacks {missing} of {} readings", rows.len()));
        }
        if let Some(band) = watched.iter().find(|band| band.column == position) {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            let farthest = values.iter().map(|value| (value - mean).abs()).fold(0.0, f64::max);
            if farthest > band.at(mean) * (1.0 + 1e-6) + 1e-9 * mean.abs() {
                notes.warn(format_args!("{name} strays {} from its mean, beyond its band", Figure(farthest)));
            }
        }
    }
}

/// `before` periods have been numbered already.
pub(super) fn table(
    log: &Log,
    periods: &[Range<usize>],
    before: usize,
    watched: &[Band],
    instruments: &[Band],
) -> Result<(Table, Counts)> {
    let each = |value: &dyn Fn(&Range<usize>) -> f64| periods.iter().map(value).collect::<Vec<f64>>();
    let mut columns = vec![
        Column::of_counts("period", (1..=periods.len()).map(|number| (before + number) as f64).collect()),
        Column::of_numbers("start", Unit::new("s"), each(&|rows| log.times[rows.start])),
        Column::of_numbers(
            "duration",
            Unit::new("s"),
            each(&|rows| ((log.times[rows.end - 1] - log.times[rows.start]) * 1e6).round() / 1e6),
        ),
        Column::of_counts("count", each(&|rows| rows.len() as f64)),
    ];
    for (position, column) in log.table.columns().iter().enumerate() {
        let is_an_uncertainty = column.name().strip_prefix("u_").is_some_and(|name| log.table.position(name).is_some());
        let made = match &log.readings[position] {
            _ if is_an_uncertainty || column.is_computed() => continue,
            Some(values) if !values.is_empty() && values.iter().all(|value| value.is_nan()) => continue,
            Some(values) => {
                columns_of(log, position, values, periods, instruments.iter().find(|band| band.column == position))?
            }
            None if column.values().is_some() => continue,
            None if position == log.time_column => {
                vec![Column::of_text(column.name(), periods.iter().map(|rows| column.text(rows.start)))]
            }
            None => {
                let shared = |rows: &Range<usize>| {
                    Some(column.text(rows.start)).filter(|first| rows.clone().all(|row| column.text(row) == *first))
                };
                vec![
                    Column::of_text(column.name(), periods.iter().map(|rows| shared(rows).unwrap_or("")))
                        .labelled(column.unit().clone()),
                ]
            }
        };
        columns.extend(made.into_iter().map(|made| match OWN.contains(&column.name()) {
            true => made.clone().named(&made.name().replace(column.name(), &format!("input_{}", column.name()))),
            false => made,
        }));
    }
    let (mut statuses, mut notes) = (Statuses::default(), Notes::new());
    for rows in periods {
        notes.clear();
        judge(log, rows, watched, &mut notes);
        statuses.done(&notes);
    }
    let (status, counts) = statuses.finish();
    columns.extend(status);
    Ok((Table::new(columns)?, counts))
}
