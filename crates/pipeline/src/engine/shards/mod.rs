//! A sweep whose rows are saved as they are computed, so that it can be resumed, or split among machines.
//!
//! A merge runs the whole study again with the saved rows in place of the sweep's, so every later step sees exactly what
//! it would have seen in one run.

pub(crate) mod divert;
mod file;
pub(crate) mod merge;
pub(crate) mod saving;
