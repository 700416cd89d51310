//! What write and plot steps hand to the report.

use hxlab_report::{Exhibit, Plot};

use crate::engine::context::Context;
use crate::error::{Result, refuse};

pub(crate) enum Shown {
    /// A table, and whether it was printed.
    Table(Exhibit, bool),
    Plot(Plot),
    /// Nothing yet while checking, or a table too long for a report.
    Nothing,
}

/// Holds this step's place in the report.
pub(super) fn reserve(context: &mut Context<'_>) -> Result<()> {
    if context.checking && context.made::<Shown>(&context.step).is_some() {
        refuse!("a write or plot step above has this name too. Give this step another");
    }
    context.hand_on(Shown::Nothing);
    Ok(())
}
