//! Two-stream exchangers. All figures are SI, with temperatures in °C.

pub mod double_pipe;
mod film;
mod passage;

pub use film::{AnnulusFilm, Film, FilmCorrelation, LiquidFlow, TubeFilm};
