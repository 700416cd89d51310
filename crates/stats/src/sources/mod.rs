//! Numbers that remember the independent errors that they depend on, a column at a time.
//!
//! A [`Source`] is one kind of error, such as a sensor's calibration. It has one *instance* if all rows share it, and
//! otherwise an instance for each row in which it arose. A column's [`Sources`] say, row by row, how far each instance
//! moves the value. Every operation on a table is then the chain rule, and correlations come out by themselves.
//!
//! A mean or a fitted parameter depends on the instances of many rows. It is stored once, as a [`Sum`] that later rows
//! refer to, so that memory stays in proportion to the table.
//!
//! This module serves hxlab's own crates, and is not part of the stable interface.

mod column;
mod draw;
mod joint;
mod source;
mod term;
#[cfg(test)]
mod tests;
mod variance;

pub use column::Sources;
pub use draw::{Draw, Recipe};
pub use joint::{Joint, Share, Total, excess};
pub use source::{Freedom, Kind, Source, Sum};
pub use term::{Instances, Sizes, Term};
