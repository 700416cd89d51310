//! The vocabulary in which inputs and outputs are declared. Every figure is SI, with temperatures in °C.

use crate::units::{Conversion, Unit};
use crate::{Figure, Impossible, Notes, Range, ZERO_CELSIUS};

/// The unit, default and limits of one input or output.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub(super) unit: &'static str,
    pub(super) default: f64,
    pub(super) default_choice: &'static str,
    pub(super) limits: Range,
    pub(super) valid_range: Range,
    pub(super) ordinary_range: Range,
    /// A correlation's relative standard deviation, and what its source states.
    pub(super) scatter: Option<(f64, &'static str)>,
    pub(super) is_later: bool,
    pub(super) normal: bool,
    pub(super) unless: &'static [&'static str],
    pub(super) rivals: &'static [&'static str],
    pub(super) only_with: &'static [&'static str],
    pub(super) changes_with: &'static [&'static str],
    pub(super) is_internal: bool,
    pub(super) may_be_empty: bool,
    pub(super) is_seldom: bool,
}

/// Any finite number. `°C` is a temperature, `K` a difference and `-` a pure number; a `%` holds a fraction.
pub const fn quantity(unit: &'static str) -> Spec {
    Spec {
        unit,
        default: f64::NAN,
        default_choice: "",
        limits: Range::ANY,
        valid_range: Range::ANY,
        ordinary_range: Range::ANY,
        scatter: None,
        is_later: false,
        normal: false,
        unless: &[],
        rivals: &[],
        only_with: &[],
        changes_with: &[],
        is_internal: false,
        may_be_empty: false,
        is_seldom: false,
    }
}

/// A number above zero.
pub const fn positive(unit: &'static str) -> Spec {
    quantity(unit).limits(Range::above(0.0, f64::INFINITY))
}

/// A number that may be zero but not less.
pub const fn non_negative(unit: &'static str) -> Spec {
    quantity(unit).limits(Range::between(0.0, f64::INFINITY))
}

/// A temperature above absolute zero.
pub const fn temperature() -> Spec {
    quantity("°C").limits(Range::above(-ZERO_CELSIUS, f64::INFINITY))
}

/// A [`Flow`](super::Flow) above zero.
pub const fn flow() -> Spec {
    positive("kg/s")
}

/// A whole number from one up.
pub const fn count() -> Spec {
    quantity("-").limits(Range::between(1.0, f64::INFINITY))
}

/// One of the names of an enum declared with [`choices!`](crate::choices).
pub const fn choice() -> Spec {
    quantity("")
}

/// Another declared struct, whose fields join this one's.
pub const fn group() -> Spec {
    quantity("")
}

/// A factor of 1 on a published correlation, which is no input: the runner moves it to carry that correlation's scatter.
///
/// `deviation` is the relative standard deviation that follows from the source's `statement`.
#[doc(hidden)]
pub const fn scatter(deviation: f64, statement: &'static str) -> Spec {
    Spec { scatter: Some((deviation, statement)), is_seldom: true, ..positive("-").default(1.0) }
}

/// A slot that is no input: the runner fills it.
#[doc(hidden)]
pub const fn internal() -> Spec {
    Spec { is_internal: true, is_seldom: true, ..quantity("-") }
}

/// A slot that the runner fills if none of these outputs is read. They may then have any finite value, but every other
/// output, warning and refusal must stay as it is.
#[doc(hidden)]
pub const fn unread(outputs: &'static [&'static str]) -> Spec {
    Spec { is_internal: true, unless: outputs, ..quantity("-") }
}

impl Spec {
    /// The value taken when none is given.
    pub const fn default(self, default: f64) -> Self {
        Self { default, ..self }
    }

    /// The choice taken when none is given.
    pub const fn default_choice(self, default_choice: &'static str) -> Self {
        Self { default_choice, ..self }
    }

    /// Most cases leave it at its default, or all of a group at theirs. This bears on speed alone.
    #[doc(hidden)]
    pub const fn seldom(self) -> Self {
        Self { is_seldom: true, ..self }
    }

    /// The same as a field of `group`.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn within(self, group: &Self) -> Self {
        Self { is_seldom: self.is_seldom || group.is_seldom, ..self }
    }

    /// Its cubic metres are normal ones, at 0 °C and one atmosphere, and so may also be written `Nm3`.
    pub const fn normal(self) -> Self {
        Self { normal: true, ..self }
    }

    /// For an optional input: it is needed unless one of these is given, so a table that has none of them is refused whole.
    /// For a correlation's scatter: it counts unless one of these has an uncertainty.
    pub const fn unless(self, unless: &'static [&'static str]) -> Self {
        Self { unless, ..self }
    }

    /// These inputs say the same as this one, so one of them that the user gives keeps the others from being taken from an
    /// earlier result.
    #[doc(hidden)]
    pub const fn rivals(self, rivals: &'static [&'static str]) -> Self {
        Self { rivals, ..self }
    }

    /// For an input that an earlier step may have found, and that holds only at that step's values of these inputs.
    #[doc(hidden)]
    pub const fn changes_with(self, changes_with: &'static [&'static str]) -> Self {
        Self { changes_with, ..self }
    }

    /// For an output that has a column only if one of these inputs is given.
    #[doc(hidden)]
    pub const fn only_with(self, only_with: &'static [&'static str]) -> Self {
        Self { only_with, ..self.added_later() }
    }

    /// For a released input or output whose type has no room for a missing value, which is then NaN.
    #[doc(hidden)]
    pub const fn or_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    /// Hard limits: outside them the case fails.
    pub const fn limits(self, limits: Range) -> Self {
        Self { limits, ..self }
    }

    /// The range that the source vouches for: outside it the case is computed, with a warning.
    pub const fn vouched(self, valid_range: Range) -> Self {
        Self { valid_range, ..self }
    }

    /// The range that labs meet. A number that is given without a unit and lies outside it is likely a slip.
    pub const fn ordinary(self, low: f64, high: f64) -> Self {
        Self { ordinary_range: Range::between(low, high), ..self }
    }

    /// For an output that the model's first release did not have. Stored results lack it, and stored studies may have a
    /// column of their own by its name.
    #[doc(hidden)]
    pub const fn added_later(self) -> Self {
        Self { is_later: true, ..self }
    }

    #[inline(always)]
    pub(super) fn check(&self, name: &str, value: f64, notes: &mut Notes) -> Result<(), Impossible> {
        if !(self.limits.admits(value) || self.may_be_empty && value.is_nan()) {
            return Err(self.refusal(name, value));
        }
        if self.valid_range.ends() != Range::ANY.ends() && !self.valid_range.contains(value) {
            self.warn_of_range(name, value, notes);
        }
        Ok(())
    }

    #[cold]
    fn refusal(&self, name: &str, value: f64) -> Impossible {
        if !value.is_finite() {
            return Impossible::new(format!("{name} has no finite value"));
        }
        let is_fraction =
            self.unit == "-" && self.limits.ends().1 <= 1.0 && value >= 2.0 && self.limits.contains(value / 100.0);
        let hint = if is_fraction { format!(" (for per cent, write {}%)", Figure(value)) } else { String::new() };
        Impossible::new(format!("{name} is {}, but must be {}{hint}", self.show(value), self.show_range(self.limits)))
    }

    #[cold]
    fn warn_of_range(&self, name: &str, value: f64, notes: &mut Notes) {
        // The words are made only if the notes are not muted.
        let words = |out: &mut std::fmt::Formatter<'_>| {
            write!(out, "{}, outside the method's range ({})", self.show(value), self.show_range(self.valid_range))
        };
        notes.warn(format_args!("{name} is {}", std::fmt::from_fn(words)));
    }

    pub(super) fn shown_from_si(&self) -> Conversion {
        Unit::declared(self.unit).to_si().map_or(Conversion::NONE, |to_si| to_si.inverse())
    }

    pub(super) fn show(&self, value: f64) -> String {
        self.with_unit(format!("{:.6}", Figure(self.shown_from_si().apply(value))))
    }

    pub(super) fn show_range(&self, range: Range) -> String {
        let conversion = self.shown_from_si();
        self.with_unit(range.map(|end| conversion.apply(end)).to_string())
    }

    fn with_unit(&self, text: String) -> String {
        if self.unit == "-" { text } else { format!("{text} {}", self.unit) }
    }
}
