//! Units at the edges: as people write them in headings and values, and their conversion to and from SI.
//!
//! ```
//! use hxlab_core::units::{Measure, Unit};
//!
//! let given: Measure = "212 degF".parse()?;
//! let to_celsius = given.unit.conversion_to(&Unit::new("°C"))?;
//! assert_eq!(to_celsius.apply(given.value), 100.0);
//! # Ok::<(), hxlab_core::units::UnitError>(())
//! ```

mod dimension;
mod measure;
mod parse;
mod spelling;
mod symbols;
#[cfg(test)]
mod tests;
mod unit;

pub use dimension::Dimension;
pub use measure::{Measure, parse_number, split_heading};
pub use unit::{Conversion, Sense, Unit};

/// Why a unit or a value could not be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnitError {
    /// The text does not start with a number.
    #[error("`{0}` is not a number")]
    NotANumber(String),
    /// The number has a comma in it.
    #[error("`{0}` has a comma. Write a decimal point and no thousands mark")]
    Comma(String),
    /// The unit is not one that hxlab knows.
    #[error("`{0}` is not a known unit. Write units as in mm, L/h, degF or W/(m2 K)")]
    Unknown(String),
    /// The unit is one of gauge pressure.
    #[error(
        "`{0}` is a gauge pressure. Give the ambient pressure, with --ambient or as `ambient` at the top of a pipeline"
    )]
    Gauge(String),
    /// The two units measure different things.
    #[error("{from} cannot be converted to {to}")]
    Mismatch {
        /// What was given.
        from: String,
        /// What was asked for.
        to: String,
    },
    /// Nothing says whether kelvins are a temperature or a difference.
    #[error(
        "`{0}` may be a temperature or a temperature difference. \
         Write the unit as `{0} abs` for a temperature, or `delta_{0}` for a difference"
    )]
    Ambiguous(String),
    /// A bare number was given where it could be read in two ways.
    #[error("a bare number is ambiguous here. Write its unit, as in 5{0}")]
    Bare(String),
}
