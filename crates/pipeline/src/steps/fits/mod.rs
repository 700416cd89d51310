//! Steps that fit laws to runs, and use them.

pub(crate) mod fit;
pub(crate) mod predict;
pub(crate) mod wilson;
