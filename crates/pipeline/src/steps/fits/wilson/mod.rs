//! Wilson plots.

mod side;
pub(crate) mod step;
pub(crate) mod tables;
