//! A table of one reading a row, spread into a column for each channel.

use std::collections::HashMap;

use super::cell::Cell;
use super::headings::{self, Heading};
use super::{Account, MOST_CELLS, MOST_COLUMNS, unit_column};
use crate::heading::Split;
use crate::time::Base;
use crate::{Column, Kind, Result, Table, TableError, refuse};

/// One channel's readings: numbers if they all are, whatever the other channels hold.
fn readings(values: &Column, rows: &[u32], table: &Table) -> Column {
    let own = values.take(rows.iter().map(|row| *row as usize));
    if own.kind() != Kind::Text {
        return own;
    }
    let cells: Vec<Cell> = (0..rows.len()).map(|row| Cell::of(own.text(row))).collect();
    let word = cells.iter().position(|cell| matches!(cell, Cell::Word | Cell::Stamp));
    let (has_numbers, mut text) = (cells.iter().any(|cell| cell.is_number()), own.clone());
    text.stray = word
        .filter(|_| has_numbers)
        .map(|at| format!("{}, holds `{}`", table.place(rows[at] as usize).unwrap_or_default(), own.text(at)).into());
    match word.is_none() && has_numbers {
        true => {
            Column::of_numbers(own.name(), own.unit().clone(), cells.iter().map(|cell| cell.number(None)).collect())
        }
        false => text,
    }
}

/// The moment of each row. A clock without dates is followed past midnight channel by channel.
fn moments(table: &Table, time: &str, channels: &[Vec<u32>]) -> Result<Vec<f64>> {
    let whole = table.timeline(time)?;
    let mut seconds = whole.seconds;
    for rows in channels.iter().filter(|_| whole.base == Base::Clock) {
        let own = table.take(rows)?.timeline(time)?;
        rows.iter()
            .zip(own.seconds)
            .for_each(|(row, since)| seconds[*row as usize] = ((own.start.unwrap_or(0.0) + since) * 1e6).round());
    }
    Ok(seconds)
}

/// The rows of the new table, in order, each as the rows that it is made of. A second reading of a channel at one
/// moment starts a new one.
fn lines(keys: &[Vec<u32>], channel_of: &[usize]) -> Vec<Vec<u32>> {
    let mut lines: Vec<Vec<u32>> = Vec::new();
    for rows in keys {
        let (first, mut seen) = (lines.len(), HashMap::new());
        for row in rows {
            let earlier = *seen.entry(channel_of[*row as usize]).and_modify(|count| *count += 1).or_insert(0);
            lines.resize(lines.len().max(first + earlier + 1), Vec::new());
            lines[first + earlier].push(*row);
        }
    }
    lines
}

fn is_one_in_each(column: &Column, groups: &[Vec<u32>]) -> bool {
    groups.iter().all(|rows| rows.iter().all(|row| column.cell(*row as usize) == column.cell(rows[0] as usize)))
}

/// `named` has the columns that name the channel, and then that of the values.
pub(super) fn spread(table: &Table, named: &[String], name: &str, account: &mut Account) -> Result<Table> {
    let Some((values, names @ [_, ..])) = named.split_last() else {
        refuse!("the option `long` names the column of channels and the column of values, as in sensor,value");
    };
    let in_file = |error: TableError| TableError(format!("{name}: {error}"));
    let (names, values) = (table.select(names).map_err(in_file)?, table.column(values).map_err(in_file)?);
    let units = table.columns().iter().find(|column| {
        unit_column::stem(column).is_some_and(|stem| stem.is_empty() || stem == hxlab_core::folded(values.name()))
    });
    let is_used = |column: &&Column| {
        [values].into_iter().chain(names.columns()).chain(units).any(|own| own.name() == column.name())
    };
    let others = table.with_columns(table.columns().iter().filter(|column| !is_used(column)).cloned().collect())?;
    let (channels, mut channel_of) = (names.groups()?, vec![0; table.rows()]);
    channels
        .iter()
        .enumerate()
        .for_each(|(channel, rows)| rows.iter().for_each(|row| channel_of[*row as usize] = channel));
    let describes_the_channel = |column: &Column| {
        channels.len() < table.rows()
            && is_one_in_each(column, &channels)
            && !is_one_in_each(column, &[channels.concat()])
    };
    let time = others.time_column().map(Column::name);
    let keys = match time {
        Some(time) => {
            let seconds = moments(&others, time, &channels).map_err(in_file)?;
            let mut keys = Table::new(vec![Column::of_counts("", seconds.clone())])?.groups()?;
            keys.sort_by(|one, other| seconds[one[0] as usize].total_cmp(&seconds[other[0] as usize]));
            keys
        }
        None => others
            .with_columns(others.columns().iter().filter(|column| !describes_the_channel(column)).cloned().collect())?
            .groups()?,
    };
    let lines = lines(&keys, &channel_of);
    if channels.len() > MOST_COLUMNS || channels.len().saturating_mul(lines.len()) > MOST_CELLS {
        refuse!(
            "{name} has {} channels at {} moments, which is beyond the limit of 300 million cells. Check which column names the channel",
            channels.len(),
            lines.len()
        );
    }
    let mut remark = |text: String| account.remarks.push(format!("{name}: {text}"));
    if lines.len() > keys.len() && !others.columns().is_empty() {
        remark(format!(
            "{} rows are added for channels that have a second reading at one moment. If the clock was set back, readings an hour apart are now mixed",
            lines.len() - keys.len()
        ));
    }
    let (kept, lost): (Vec<&Column>, Vec<&Column>) = others.columns().iter().partition(|column| {
        Some(column.name()) == time || is_one_in_each(column, &lines) && !describes_the_channel(column)
    });
    if !lost.is_empty() {
        remark(format!(
            "these columns differ between the channels, and are left out: {}",
            lost.iter().map(|column| column.name()).collect::<Vec<_>>().join(", ")
        ));
    }
    let wide = others
        .with_columns(kept.into_iter().cloned().collect())?
        .take(&lines.iter().map(|rows| rows[0]).collect::<Vec<_>>())?;
    let mut line_of = vec![0; table.rows()];
    lines.iter().enumerate().for_each(|(line, rows)| rows.iter().for_each(|row| line_of[*row as usize] = line));
    let mut given: Vec<Split> = wide.names().map(|name| Split { name: name.into(), ..Split::default() }).collect();
    let mut spread = Vec::new();
    for rows in &channels {
        let split =
            Split::of(&names.columns().iter().map(|part| part.cell(rows[0] as usize)).collect::<Vec<_>>().join(" "));
        let mut own = readings(values, rows, table).named(&split.name);
        match units.map(|units| unit_column::in_one_unit(&own, &units.take(rows.iter().map(|row| *row as usize)))) {
            Some(Ok(Some(converted))) => own = converted,
            Some(Err([one, other])) => refuse!(
                "{name}: channel `{}` is in both `{one}` and `{other}`. Name one more column that tells those apart in the option `long`",
                split.name
            ),
            _ => {}
        }
        own.stray()
            .into_iter()
            .for_each(|stray| remark(format!("channel `{}` is not all numbers: {stray}", split.name)));
        let mut places = vec![usize::MAX; lines.len()];
        rows.iter().enumerate().for_each(|(at, row)| places[line_of[*row as usize]] = at);
        given.push(Split { unit: if own.unit().is_bare() { split.unit.clone() } else { own.unit().clone() }, ..split });
        spread.push(own.take(places.into_iter()));
    }
    let headings = headings::settled(&given).0.into_iter().skip(wide.columns().len());
    let headed = |(column, heading): (Column, Heading)| {
        column.named(&heading.name).labelled(heading.unit).formerly(heading.former)
    };
    account.found(
        "channels",
        channels.len(),
        &format!("given, with one reading a row; they make {} rows", lines.len()),
    );
    wide.with_columns(wide.columns().iter().cloned().chain(spread.into_iter().zip(headings).map(headed)).collect())
}
