//! Picks, renames and converts columns.

use serde::Deserialize;

use super::Step;
use crate::context::Context;
use crate::error::Result;
use crate::given::List;
use crate::selection::{self, Choice};
use crate::stream::Stream;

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
