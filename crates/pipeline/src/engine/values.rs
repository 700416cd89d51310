//! Named quantities that have sources: uncertain entries of `[values]`, and the results of earlier steps.

use hxlab_core::did_you_mean;
use hxlab_core::units::{Measure, Unit, split_heading};
use hxlab_stats::sources::{Sources, Term};
use hxlab_table::{Column, Table};

use super::context::Context;
use super::uncertainty::stated::{self, Statement};
use crate::error::{Error, Result, refuse};
use crate::study::given::Given;

/// The further table of a step whose columns are results too, as a fit's parameters are.
pub(crate) const PARAMETERS: &str = "parameters";

/// Gives a source to each entry of `[values]` that has a `u_` entry beside it.
pub(crate) fn state(context: &mut Context<'_>) -> Result<()> {
    let (values, mut found) = (context.overrides.values.clone(), Vec::new());
    context.step = "values".into();
    for (name, given) in &values {
        let (Some(figure), Ok(Measure { value, unit })) = (values.get(&format!("u_{name}")), given.0.parse()) else {
            continue;
        };
        let column = Column::of_numbers(name, unit, vec![value]);
        let stated = figure.0.parse().map_err(Error::from).and_then(|figure: Measure| {
            if figure.unit.is_bare() && column.unit().of_difference().to_si()?.slope() != 1.0 {
                refuse!("it needs a unit too");
            }
            Ok((stated::sizes(&column, &figure)?, figure))
        });
        match stated {
            Ok((sizes, measure)) => found.push((Statement::of_figure(name, "value", measure, figure), (column, sizes))),
            Err(error) => context.say(format!("u_{name} is not carried along as the uncertainty of {name}: {error}")),
        }
    }
    let (statements, columns): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let keys = &context.study.uncertainty;
    if keys.asks_for_more() || !keys.random.is_empty() {
        refuse!(at "uncertainty"; "here [uncertainty] only describes the entries of [values], which all rows share. Put this key in a step");
    }
    let sources = stated::sources(&statements, keys, context)?;
    let with_source =
        |((column, sizes), source): ((Column, _), _)| stated::with_error(column, Term::new(source, 0, sizes));
    context.uncertain_values = columns.into_iter().zip(sources).map(with_source).collect();
    Ok(())
}

/// The tables whose columns are the results of a step.
pub(crate) fn result_tables(step: &str, context: &Context<'_>) -> Result<Vec<(String, Table)>> {
    context.table(step)?;
    let head = |name: String| context.table(&name).ok().map(|stream| (name, stream.head().clone()));
    Ok([format!("{step}.{PARAMETERS}"), step.into()].into_iter().filter_map(head).collect())
}

/// A column of a table of one row. While checking, its number is missing.
pub(crate) fn result(table: &str, name: &str, context: &Context<'_>) -> Result<Column> {
    let whole = context.whole(&context.table(table)?)?;
    let column = whole.select(&[name])?;
    if context.checking {
        let blank = column.take_or_empty(&[None])?.columns()[0].clone();
        let sources = blank.sources().map(|_| Sources::new(1, []));
        return Ok(blank.with_sources(sources));
    }
    if whole.rows() != 1 {
        refuse!(
            "table `{table}` has {} rows, so {name} is not one value. Filter it to one row, or join it by its keys",
            whole.rows()
        );
    }
    if column.columns()[0].cell(0).is_empty() {
        refuse!("{name} is empty in table `{table}`, so it cannot be used here. See that table's notes");
    }
    Ok(column.columns()[0].clone())
}

/// What `"$name"` or `"$step.name"` stands for, as a column of one row, unless it is a plain value. A result without a
/// unit may be given one: `"$law.slope [W/K]"`.
pub(crate) fn quantity(given: &Given, context: &Context<'_>) -> Result<Option<Column>> {
    let Some(written) = given.0.strip_prefix('$') else { return Ok(None) };
    let (path, unit) = split_heading(written);
    if context.overrides.values.contains_key(written) || !path.contains('.') {
        return Ok(context.uncertain_values.iter().find(|column| column.name() == written).cloned());
    }
    let splits = || path.match_indices('.').map(|(at, _)| (&path[..at], &path[at + 1..]));
    let (step, name) =
        splits().rfind(|(step, _)| context.has_table(step)).or_else(|| splits().next()).unwrap_or_default();
    let tables = result_tables(step, context)?;
    let Some((table, _)) = tables.iter().find(|(_, head)| head.position(name).is_some()) else {
        refuse!(
            "step `{step}` has no result `{name}`. {}",
            did_you_mean(name, tables.iter().take(1).flat_map(|(_, head)| head.names()))
        );
    };
    let column = result(table, name, context)?.named(path);
    Ok(Some(match unit.map(Unit::new) {
        None => column,
        Some(unit) if column.unit().is_bare() => column.labelled(unit),
        Some(unit) => column.converted(&unit)?,
    }))
}

/// As [`quantity`], but a plain number is a column too.
pub(crate) fn number(given: &Given, context: &Context<'_>) -> Result<Column> {
    if let Some(column) = quantity(given, context)? {
        return Ok(column.numbers().map(|_| column.clone())?);
    }
    let Measure { value, unit } = context.overrides.resolve(given)?.parse()?;
    Ok(Column::of_numbers(&given.0, unit, vec![value]))
}

/// A column of one row, in so many rows.
pub(crate) fn repeated(column: &Column, rows: usize) -> Result<Column> {
    Ok(Table::new(vec![column.clone()])?.take(&vec![0; rows])?.columns()[0].clone())
}
