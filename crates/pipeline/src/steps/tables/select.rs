//! Picks, renames and converts columns.

use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::Result;
use crate::steps::tables::selection::{self, Choice};
use crate::study::given::List;

/// Picks, renames and converts columns.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Select {
    /// The table to pick from.
    from: String,
    /// The columns to keep, in order.
    columns: List<Choice>,
}

impl Step for Select {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        selection::apply(context.source(&self.from)?, &self.columns).map(Some)
    }
}
