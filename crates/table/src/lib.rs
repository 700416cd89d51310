//! Tables whose columns carry units: reading them, reshaping them with polars, and writing them.

mod column;
mod gathering;
mod grouping;
mod heading;
mod ordered;
mod origin;
pub mod read;
mod reshape;
mod table;
mod time;
mod total;
mod uncertain;
pub mod write;

pub use column::{Column, Kind, TextBuilder};
#[doc(hidden)]
pub use column::{Former, Maker};
#[doc(hidden)]
pub use gathering::Gathering;
#[doc(hidden)]
pub use grouping::{Grouped, Grouping};
#[doc(hidden)]
pub use ordered::in_order;
pub use origin::Origin;
pub use table::Table;
#[doc(hidden)]
pub use time::{Base, DATE_FORMAT, Moment, Timeline, Timing};

/// Why a table could not be read or reshaped, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TableError(String);

type Result<T> = std::result::Result<T, TableError>;

macro_rules! refuse {
    ($($words:tt)+) => { return Err($crate::TableError(format!($($words)+))) };
}
use refuse;

impl From<polars::error::PolarsError> for TableError {
    fn from(error: polars::error::PolarsError) -> Self {
        Self(error.to_string())
    }
}
