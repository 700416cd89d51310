//! Formulas on the columns of a table and the pipeline's named values.

use hxlab_core::units::{Unit, split_heading};
use hxlab_formula::{Formula, Operand, Outcome, Row};
use hxlab_table::{Column, Kind, Table};

use crate::engine::context::Context;
use crate::error::{Error, Result, refuse};

/// Checks `source` against the columns of `head`.
pub(crate) fn check(source: &str, head: &Table, context: &Context<'_>) -> Result<Formula> {
    let columns = head.columns().iter().map(|column| match column.kind() {
        Kind::Text => (column.name().to_owned(), Operand::Text),
        _ => (column.name().to_owned(), Operand::Numbers(column.unit().clone())),
    });
    let values = context.overrides.values.iter().map(|(name, value)| {
        (name.clone(), value.0.parse().map_or_else(|_| Operand::Words(value.0.clone()), Operand::Value))
    });
    Formula::new(source, &columns.chain(values).collect::<Vec<_>>()).map_err(|error| {
        let spoilt = head
            .columns()
            .iter()
            .find(|column| column.stray().is_some() && error.to_string().contains(&format!("`{}`", column.name())));
        spoilt.and_then(|column| column.numbers().err()).map_or_else(|| error.into(), Error::from)
    })
}

/// Checks a formula that must be true or false.
pub(crate) fn condition(source: &str, head: &Table, context: &Context<'_>) -> Result<Formula> {
    let formula = check(source, head, context)?;
    if *formula.outcome() != Outcome::Truth {
        refuse!("`{source}` is not a condition. Compare it with something, as in x > 0");
    }
    Ok(formula)
}

struct Cells<'a> {
    columns: &'a [Column],
    numbers: &'a [&'a [f64]],
    row: usize,
}

impl Row for Cells<'_> {
    fn number(&self, column: usize) -> f64 {
        self.numbers[column].get(self.row).copied().unwrap_or(f64::NAN)
    }

    fn text(&self, column: usize) -> Option<&str> {
        Some(self.columns[column].text(self.row))
    }
}

fn each_row<T>(table: &Table, value: impl Fn(&Cells<'_>) -> T) -> Vec<T> {
    let numbers: Vec<&[f64]> = table
        .columns()
        .iter()
        .map(|column| if column.kind() == Kind::Text { &[] } else { column.numbers().unwrap_or_default() })
        .collect();
    (0..table.rows()).map(|row| value(&Cells { columns: table.columns(), numbers: &numbers, row })).collect()
}

/// The number, or the truth as 1 or 0, in every row.
pub(crate) fn numbers(formula: &Formula, table: &Table) -> Vec<f64> {
    each_row(table, |cells| formula.number(cells))
}

/// How far every row is from meeting a condition.
pub(crate) fn misses(formula: &Formula, table: &Table) -> Vec<f64> {
    each_row(table, |cells| formula.miss(cells))
}

/// The formula as a column. A truth becomes `yes` or `no`.
pub(crate) fn column(formula: &Formula, table: &Table, name: &str) -> Column {
    match formula.outcome() {
        Outcome::Number(unit) => Column::of_numbers(name, unit.clone(), numbers(formula, table)),
        Outcome::Text => Column::of_text(name, each_row(table, |cells| formula.text(cells).unwrap_or("").to_owned())),
        Outcome::Truth => Column::of_text(
            name,
            numbers(formula, table).iter().map(|truth| {
                if truth.is_nan() {
                    ""
                } else if *truth == 1.0 {
                    "yes"
                } else {
                    "no"
                }
            }),
        ),
    }
}

/// `column` under the name in `heading`, and converted to the unit in it if there is one.
///
/// A result without a unit takes a unit that hxlab does not know, such as EUR, as a plain label.
pub(crate) fn headed(column: Column, heading: &str) -> Result<Column> {
    let (name, unit) = split_heading(heading);
    let column = column.named(name);
    Ok(match unit.map(Unit::new) {
        None => column,
        Some(unit) if column.unit().is_bare() && unit.dimension().is_err() => column.labelled(unit),
        Some(unit) => column.converted(&unit)?,
    })
}
