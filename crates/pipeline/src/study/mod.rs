//! A study as its file states it: loading, values and overrides.

pub(crate) mod axis;
pub(crate) mod document;
pub(crate) mod given;
pub(crate) mod load;
pub(crate) mod overrides;
pub(crate) mod paths;
pub(crate) mod uncertainty;
