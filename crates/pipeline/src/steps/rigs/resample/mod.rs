//! Puts logs on one time base.

mod method;
pub(crate) mod step;
