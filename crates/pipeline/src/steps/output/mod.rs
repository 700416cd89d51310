//! Steps that write tables, plots and reports.

pub(crate) mod plot;
pub(crate) mod report;
pub(crate) mod shown;
pub(crate) mod write;
