//! Puts tables one below another.

use hxlab_table::{Column, Table};
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::study::given::List;

/// Puts tables one below another, matching columns by name.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stack {
    /// The tables.
    from: List<String>,
    /// The name of a new first column that says which table each row came from.
    label: Option<String>,
}

impl Step for Stack {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        if self.from.is_empty() {
            refuse!(at "from"; "name the tables to stack");
        }
        let labelled = |name: &String| {
            let table = context.whole(&context.source(name)?)?;
            let label = self.label.iter().map(|label| Column::of_text(label, std::iter::repeat_n(name, table.rows())));
            table.with_columns(label.chain(table.columns().iter().cloned()).collect()).at("label")
        };
        let tables: Vec<Table> = self.from.iter().map(labelled).collect::<Result<_>>()?;
        Ok(Some(Stream::of(Table::stack(&tables).at("from")?)))
    }
}
