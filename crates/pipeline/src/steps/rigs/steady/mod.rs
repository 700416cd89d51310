//! Steady periods.

pub(crate) mod log;
pub(crate) mod means;
pub(crate) mod step;
