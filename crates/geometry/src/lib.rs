//! Surfaces and flow areas of heat exchangers. All figures are SI.

mod coil;
mod duct;
mod duct_fit;
mod duct_outline;

pub use coil::{CoilDimensions, CoilSurfaces, TubeLayout};
pub use duct::{Duct, DuctSection, DuctShape};
pub use duct_fit::{Cast, FittedDuct};
pub use duct_outline::{OutlinePlace, OutlinePoint};
