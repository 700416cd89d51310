//! Steps from a rig's raw readings to its runs.

pub(crate) mod calibrate;
pub(crate) mod cast;
pub(crate) mod resample;
pub(crate) mod steady;
mod times;
