//! Steps that fit laws to runs, and use them.

mod estimates;
pub(crate) mod fit;
pub(crate) mod predict;
pub(crate) mod regression;
pub(crate) mod wilson;
