//! Numbers, values with units and headings, as people type them.

use std::str::FromStr;

use super::{Unit, UnitError};

/// A number and the unit it was written in, such as `17.2mm`, `650 L/h` or a bare `0.3`.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// The number as written.
    pub value: f64,
    /// Its unit.
    pub unit: Unit,
}

impl FromStr for Measure {
    type Err = UnitError;

    fn from_str(text: &str) -> Result<Self, UnitError> {
        let text = text.trim();
        let length =
            text.find(|letter: char| !(letter.is_ascii_digit() || ".+-−eE".contains(letter))).unwrap_or(text.len());
        let (number, unit) = text.split_at(text[..length].trim_end_matches(['e', 'E']).len());
        let value = parse_number(number).ok_or_else(|| UnitError::NotANumber(text.into()))?;
        if unit.starts_with(',') {
            return Err(UnitError::Comma(text.into()));
        }
        let unit = unit.trim();
        let unit = Unit::new(unit.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(unit));
        unit.absolute().as_ref().unwrap_or(&unit).dimension()?;
        Ok(Self { value, unit })
    }
}

/// A finite number with a decimal point. The typographic minus counts as a minus; `NaN` and `inf` are not numbers.
pub fn parse_number(text: &str) -> Option<f64> {
    let parsed = text.parse().ok().or_else(|| text.contains('−').then(|| text.replace('−', "-").parse().ok())?);
    parsed.filter(|value: &f64| value.is_finite())
}

/// Splits `name [unit]` into the name and, if there is a bracket, the unit.
pub fn split_heading(heading: &str) -> (&str, Option<&str>) {
    let heading = heading.trim();
    match heading.strip_suffix(']').and_then(|open| open.rsplit_once('[')) {
        Some((name, unit)) if !name.trim().is_empty() => (name.trim(), Some(unit.trim())),
        _ => (heading, None),
    }
}
