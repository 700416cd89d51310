//! The text of a number: exact, rounded as asked, or rounded for reading.

use hxlab_core::{Figure, Rounding};

use crate::{Column, Kind};

/// The shortest text that reads back as the same number, with `.0` after a whole one; nothing for a missing one.
#[inline]
pub(super) fn shortest(value: f64, buffer: &mut zmij::Buffer) -> &str {
    // Adding zero turns −0 into 0.
    if value.is_finite() { buffer.format_finite(value + 0.0) } else { "" }
}

#[inline]
pub(crate) fn exact(value: f64, out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let text = shortest(value, &mut buffer);
    out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
}

pub(crate) fn rounded(value: f64, rounding: Rounding) -> String {
    let mut text = String::new();
    if value.is_finite() {
        // Writing to a String cannot fail.
        let _ = rounding.write(value, &mut text);
    }
    text
}

#[inline]
pub(super) fn write(value: f64, rounding: Option<Rounding>, out: &mut Vec<u8>) {
    match rounding {
        None => exact(value, out),
        Some(rounding) => out.extend_from_slice(rounded(value, rounding).as_bytes()),
    }
}

impl Column {
    /// The cells for reading. Unless told otherwise, numbers that someone typed stay as they are, with one number of
    /// decimals, and computed ones get five digits.
    pub fn for_reading(&self, digits: Option<u8>) -> Vec<String> {
        let Some(values) = self.values().filter(|_| self.kind() != Kind::Count || self.rounding(None).is_some()) else {
            return (0..self.rows()).map(|row| self.cell(row)).collect();
        };
        let decimals_as_typed = |value: &f64| {
            let text = format!("{:.7}", Figure(*value));
            let is_exact = !text.contains('e') && text.parse() == Ok(*value);
            is_exact.then(|| text.split_once('.').map_or(0, |(_, decimals)| decimals.len() as u8))
        };
        let as_typed = || {
            values
                .iter()
                .filter(|value| value.is_finite())
                .try_fold(0, |most, value| Some(decimals_as_typed(value)?.max(most)))
        };
        let rounding = self.rounding(digits).or_else(|| as_typed().map(Rounding::Decimals));
        let five_digits =
            |value: f64| if (1e5..1e9).contains(&value.abs()) { Rounding::Decimals(0) } else { Rounding::Digits(5) };
        values.iter().map(|value| rounded(*value, rounding.unwrap_or_else(|| five_digits(*value)))).collect()
    }
}
