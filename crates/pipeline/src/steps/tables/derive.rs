//! Adds columns computed by formulas.

use hxlab_formula::Formula;
use hxlab_table::{Column, Kind, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::formulas;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::error::{At, Result};
use crate::study::given::Given;

/// Adds columns computed by formulas.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Derive {
    /// The table to add to.
    from: String,
    /// Each new column, as `"name [unit]" = "formula"`. A formula may use the columns above it.
    columns: IndexMap<String, Given>,
}

impl Step for Derive {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let mut stream = context.source(&self.from)?;
        for (heading, Given(source)) in &self.columns {
            let formula = formulas::check(source, stream.head(), context).named(heading).at("columns")?;
            let tally =
                context.tally(Topic::Remark(format!("left empty in {heading}, where its formula has no value")));
            let own_heading = heading.clone();
            let add = move |chunk: &Table, first| {
                let new = formulas::headed(formulas::column(&formula, chunk, ""), &own_heading)?;
                tally.record(first, Counts::of_rows(chunk, undefined(&formula, chunk, &new)));
                Ok(chunk.with_column(new)?)
            };
            stream = stream.then(add).at(heading).at("columns")?;
        }
        Ok(Some(stream))
    }
}

/// The rows that have every operand and yet no result, as after a division by zero.
fn undefined<'a>(formula: &Formula, chunk: &'a Table, result: &'a Column) -> impl Iterator<Item = usize> + use<'a> {
    let numeric = formula
        .columns()
        .iter()
        .map(|position| &chunk.columns()[*position])
        .filter(|column| column.kind() != Kind::Text);
    let operands: Vec<&[f64]> = numeric.filter_map(|column| column.values()).collect();
    let values = result.numbers().unwrap_or_default();
    (0..values.len()).filter(move |row| values[*row].is_nan() && operands.iter().all(|operand| !operand[*row].is_nan()))
}
