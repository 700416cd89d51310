//! What a fit step hands to later ones.

use std::sync::Arc;

use hxlab_table::Table;

use super::curve::Curve;
use super::group::Group;
use crate::engine::context::Context;
use crate::error::{Error, Result};

/// The result of a fit step, as later steps use it.
pub(crate) struct Fitted {
    pub curve: Curve,
    /// The `by` columns, one row a group.
    pub keys: Table,
    pub groups: Vec<std::result::Result<Group, String>>,
    pub goodness: Table,
}

impl Fitted {
    /// The result of an earlier fit step.
    pub(crate) fn of(step: &str, context: &Context<'_>) -> Result<Arc<Self>> {
        context.table(step)?;
        context.made(step).ok_or_else(|| Error::new(format!("`{step}` is not a fit step")))
    }
}
