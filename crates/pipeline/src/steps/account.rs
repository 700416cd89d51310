//! What steps hand to the report about their own work.

use hxlab_table::Table;

/// The method of a step that is not a model.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub name: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

/// Fitted parameters with the two parts of their uncertainty.
pub(crate) struct Parts(pub Table);
