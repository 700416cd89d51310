//! What steps hand to the report about their own work.

use hxlab_core::label::Typeset;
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

/// A fit's equations as its table has them and as they are printed, with what their symbols stand for.
pub(crate) struct Equations {
    pub printed: Vec<(String, Typeset)>,
    pub legend: Vec<Typeset>,
}

/// What a filter has left out.
pub(crate) struct Selection {
    pub condition: String,
    /// The first of the rows that it left out, their count, and that of all rows. None for a table too long to look at.
    pub left_out: Option<(Table, usize, usize)>,
}
