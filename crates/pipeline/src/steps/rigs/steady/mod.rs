//! Steady periods.

pub(crate) mod log;
pub(crate) mod means;
mod scatter;
pub(crate) mod step;
