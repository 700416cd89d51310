//! Data reduction and rating for fin-and-tube coils. All figures are SI, with temperatures in °C.

mod build;
mod fins;
mod popovski;
mod rate;
mod reduce;
mod standard;
mod streams;
mod wet;
mod working;

pub use build::CoilBuild;
pub use fins::{FinType, Fins};
pub use rate::{CoilRating, RatedCoil};
pub use reduce::{CoilMethod, CoilRun, EfficiencyBasis, ReducedRun};
pub use streams::Inlets;
pub use wet::SurfaceState;
