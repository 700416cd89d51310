//! A column together with its uncertainty.

use hxlab_core::Rounding;

use crate::write::rounded;
use crate::{Column, Result, Table};

/// `198.1 ± 1.5`: the uncertainty to `digits` significant digits, and the value to the same place.
fn together(value: f64, doubt: f64, digits: u8) -> String {
    let scientific = format!("{doubt:.0$e}", usize::from(digits.max(1)) - 1);
    let Some(exponent) = scientific
        .split_once('e')
        .and_then(|(_, exponent)| exponent.parse::<i32>().ok())
        .filter(|_| doubt > 0.0 && value.is_finite())
    else {
        return rounded(value, Rounding::Digits(5));
    };
    let place = exponent + 1 - i32::from(digits);
    let magnitude = value.abs().max(doubt).log10().floor() as i32;
    let shift = if (-4..9).contains(&magnitude) { 0 } else { magnitude };
    let [value, doubt] = [value, doubt].map(|number| match (number / 10f64.powi(shift), place - shift) {
        (number, place @ 1..) => {
            rounded((number / 10f64.powi(place)).round() * 10f64.powi(place), Rounding::Decimals(0))
        }
        (number, place) => rounded(number, Rounding::Decimals((-place).min(20) as u8)),
    });
    if shift == 0 { format!("{value} ± {doubt}") } else { format!("({value} ± {doubt})e{shift}") }
}

impl Column {
    /// `doubt` as an uncertainty of this column, in its unit. One in per cent is a share of each value.
    pub fn doubt_from(&self, doubt: &Self) -> Result<Self> {
        let unit = self.unit().of_difference();
        let (values, doubts) = (self.numbers()?, doubt.numbers()?);
        if doubt.unit().to_string() == "%" && self.unit().to_string() != "%" && !self.unit().is_temperature() {
            let absolute = values.iter().zip(doubts).map(|(value, share)| (value * share / 100.0).abs());
            return Ok(Self::of_numbers(doubt.name(), unit, absolute.collect()));
        }
        // A bare number is SI.
        let stated = match unit.dimension().ok().filter(|_| doubt.unit().is_bare()) {
            Some(dimension) => hxlab_core::units::Unit::si(dimension, unit.sense()),
            None => doubt.unit().of_difference(),
        };
        doubt.clone().labelled(stated).converted(&unit)
    }

    /// Text such as `198.1 ± 1.5`, rounded to `digits` significant digits of `doubt`, which is in this column's unit.
    pub fn with_doubt(&self, doubt: &Self, digits: u8) -> Result<Self> {
        let cells = self.numbers()?.iter().zip(doubt.numbers()?).map(|(value, doubt)| together(*value, *doubt, digits));
        Ok(Self::of_text(self.name(), cells).labelled(self.unit().clone()))
    }
}

impl Table {
    /// The standard uncertainty of one of its columns, in that column's unit, if it has a `u_` column.
    pub fn uncertainty_of(&self, column: &Column) -> Result<Option<Column>> {
        let name = format!("u_{}", column.name());
        self.columns().iter().find(|doubt| doubt.name() == name).map(|doubt| column.doubt_from(doubt)).transpose()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn value_and_uncertainty_end_at_the_same_place() {
        for (value, doubt, expected) in [
            (198.14, 1.52, "198.1 ± 1.5"),
            (12_345.6, 234.0, "12350 ± 230"),
            (1.234_56, 0.0996, "1.23 ± 0.10"),
            (-0.004, 0.31, "0.00 ± 0.31"),
            (1.812_34e-5, 2.1e-8, "(1.8123 ± 0.0021)e-5"),
            (2.5, f64::NAN, "2.5000"),
            (f64::NAN, 1.0, ""),
        ] {
            assert_eq!(super::together(value, doubt, 2), expected);
        }
    }
}
