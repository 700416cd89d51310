//! Surfaces and flow areas of heat exchangers. All figures are SI.

mod coil;

pub use coil::{CoilDimensions, CoilSurfaces, TubeLayout};
