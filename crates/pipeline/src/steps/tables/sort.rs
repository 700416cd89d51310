//! Puts rows in order.

use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::study::given::List;

/// Puts rows in order.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sort {
    /// The table to sort.
    from: String,
    /// The columns to sort by. A minus before a name sorts from the largest down.
    by: List<String>,
}

impl Step for Sort {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        if self.by.is_empty() {
            refuse!(at "by"; "name at least one column to sort by");
        }
        let (names, falling): (Vec<&str>, Vec<bool>) =
            self.by.iter().map(|key| key.strip_prefix('-').map_or((&**key, false), |name| (name, true))).unzip();
        let keys = table.select(&names).at("by")?;
        // Numbers with a slip among them would sort as text, with 10 before 9.
        keys.columns()
            .iter()
            .filter(|key| key.stray().is_some())
            .try_for_each(|key| key.numbers().map(drop))
            .at("by")?;
        Ok(Some(Stream::of(table.take(&keys.order(&falling)?)?)))
    }
}
