//! Welded polymer film. Each section is two films welded into parallel digonal ducts, with water in the ducts and gas
//! in counterflow between the sections.

mod section;
mod unit;

pub use section::FilmSection;
pub use unit::{FilmPlant, FilmRating, FilmSizing, FilmUnit, RatedFilm, SizedFilm};
