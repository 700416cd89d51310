//! Keeps the rows that meet a condition.

use hxlab_table::Table;
use serde::Deserialize;

use super::whole::{self, Prepared};
use crate::engine::context::Context;
use crate::engine::formulas;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::error::{At, Result};
use crate::steps::account::Selection;

/// A report names the rows that are left out if they are no more than these.
const MOST_NAMED: usize = 12;

/// Keeps the rows that meet a condition.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Filter {
    /// The table to filter.
    from: String,
    /// The condition, such as `status != "failed" and reynolds > 3000`.
    keep: String,
}

impl Step for Filter {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        filtered(context.source(&self.from)?, &self.keep, context).at("keep").map(Some)
    }
}

pub(super) fn filtered(stream: Stream, condition: &str, context: &mut Context<'_>) -> Result<Stream> {
    let Prepared { source, stream, helpers } = whole::prepared(condition, stream, context)?;
    let formula = formulas::condition(&source, stream.head(), context)?;
    let tally = context.tally(Topic::Remark(format!("dropped, because a value is missing in `{condition}`")));
    let left_out = stream.at_hand().map(|table| {
        let truths = formula.numbers(table);
        let rows: Vec<u32> = (0..).zip(&truths).filter(|(_, truth)| **truth != 1.0).map(|(row, _)| row).collect();
        table.take(&rows[..rows.len().min(MOST_NAMED)]).map(|first| (first, rows.len(), table.rows()))
    });
    context.hand_on(Selection { condition: condition.into(), left_out: left_out.transpose()? });
    let kept = stream.thinned(move |chunk: &Table, first| {
        let truths = formula.numbers(chunk);
        tally.record(first, Counts::of_rows(chunk, (0..truths.len()).filter(|row| truths[*row].is_nan())));
        let kept: Vec<u32> = (0..).zip(&truths).filter(|(_, truth)| **truth == 1.0).map(|(row, _)| row).collect();
        Ok(chunk.take(&kept)?)
    })?;
    helpers.removed(kept)
}
