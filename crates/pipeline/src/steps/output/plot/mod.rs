//! Plots.

pub(crate) mod fitted;
pub(crate) mod layer;
pub(crate) mod step;
