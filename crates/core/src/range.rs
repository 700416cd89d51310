//! Ranges as data: an input's hard limits, or the span in which a source vouches for a correlation.

use std::fmt;

use crate::{Figure, Notes};

/// An interval whose upper end is included, and whose lower end may be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    low: f64,
    high: f64,
    low_included: bool,
}

impl Range {
    /// Every number.
    pub const ANY: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);

    /// From `low` to `high`, both included. Either may be infinite.
    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, low_included: true }
    }

    /// Above `low`, up to and including `high`.
    pub const fn above(low: f64, high: f64) -> Self {
        Self { low, high, low_included: false }
    }

    /// The two ends.
    #[inline]
    pub fn ends(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    /// Whether `value` lies in the range. NaN never does.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        ((value > self.low) | self.low_included & (value == self.low)) & (value <= self.high)
    }

    /// Warns, with the figure, if the pure number `value` lies outside the range that `source` vouches for.
    #[inline(always)]
    pub fn vouch(&self, name: &str, value: f64, source: &str, notes: &mut Notes) {
        if !self.contains(value) {
            notes.warn(format_args!("{name} is {}, outside the range of {source} ({self})", Figure(value)));
        }
    }

    /// Whether it contains the value and that is finite, in two comparisons once the range is a known constant.
    #[inline(always)]
    pub(crate) fn admits(&self, value: f64) -> bool {
        let low = if self.low_included { self.low.max(f64::MIN) } else { self.low.next_up() };
        value >= low && value <= self.high.min(f64::MAX)
    }

    /// The same range with both ends passed through a rising function, such as a change of unit.
    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { low: change(self.low), high: change(self.high), ..self }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = (Figure(self.low), Figure(self.high));
        match (self.low.is_finite(), self.low_included, self.high.is_finite()) {
            (true, true, true) => write!(out, "{low:.6} to {high:.6}"),
            (true, true, false) => write!(out, "at least {low:.6}"),
            (true, false, true) => write!(out, "above {low:.6} and at most {high:.6}"),
            (true, false, false) => write!(out, "above {low:.6}"),
            (false, _, true) => write!(out, "at most {high:.6}"),
            (false, _, false) => out.write_str("any value"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_are_open_or_closed_as_stated() {
        assert!(Range::between(0.0, 1.0).contains(0.0));
        assert!(!Range::above(0.0, 1.0).contains(0.0));
        assert!(Range::above(0.0, 1.0).contains(1.0));
        assert!(!Range::ANY.contains(f64::NAN));
    }

    #[test]
    fn a_warning_gives_the_figure_and_the_range() {
        let mut notes = Notes::new();
        Range::between(3000.0, 5e6).vouch("Re", 3000.0, "Gnielinski", &mut notes);
        assert!(!notes.has_warning());
        Range::between(3000.0, 5e6).vouch("Re", 1234.56, "Gnielinski", &mut notes);
        assert_eq!(notes.text(), "Re is 1235, outside the range of Gnielinski (3000 to 5000000)");
    }
}
