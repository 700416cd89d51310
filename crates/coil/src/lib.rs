//! Data reduction for fin-and-tube coils. All figures are SI, with temperatures in °C.

mod build;
mod popovski;
mod reduce;
mod streams;

pub use build::CoilBuild;
pub use reduce::{CoilMethod, CoilRun, EfficiencyBasis, ReducedRun};
