//! Wilson plots.

mod residuals;
mod side;
pub(crate) mod step;
pub(crate) mod tables;
