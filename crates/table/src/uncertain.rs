//! A column together with its uncertainty.

use hxlab_core::Rounding;

use crate::write::rounded;
use crate::{Column, Result, Table};

/// `198.1 ± 1.5`: the uncertainty to `digits` significant digits, and the value to the same place.
fn together(value: f64, uncertainty: f64, digits: u8) -> String {
    let scientific = format!("{uncertainty:.0$e}", usize::from(digits.max(1)) - 1);
    let Some(exponent) = scientific
        .split_once('e')
        .and_then(|(_, exponent)| exponent.parse::<i32>().ok())
        .filter(|_| uncertainty > 0.0 && value.is_finite())
    else {
        return rounded(value, Rounding::Digits(5));
    };
    let place = exponent + 1 - i32::from(digits);
    let magnitude = value.abs().max(uncertainty).log10().floor() as i32;
    let shift = if (-4..9).contains(&magnitude) { 0 } else { magnitude };
    let [value, uncertainty] = [value, uncertainty].map(|number| match (number / 10f64.powi(shift), place - shift) {
        (number, place @ 1..) => {
            rounded((number / 10f64.powi(place)).round() * 10f64.powi(place), Rounding::Decimals(0))
        }
        (number, place) => rounded(number, Rounding::Decimals((-place).min(20) as u8)),
    });
    if shift == 0 { format!("{value} ± {uncertainty}") } else { format!("({value} ± {uncertainty})e{shift}") }
}

impl Column {
    /// Its `u_` column, if it has sources.
    #[doc(hidden)]
    pub fn uncertainty(&self) -> Option<Self> {
        let mut figures = self.sources()?.uncertainties();
        figures
            .iter_mut()
            .zip(self.values()?)
            .filter(|(_, value)| value.is_nan())
            .for_each(|(figure, _)| *figure = f64::NAN);
        Some(Self::of_numbers(&format!("u_{}", self.name()), self.unit().of_difference(), figures).showing_sources())
    }

    /// `uncertainty` as an uncertainty of this column, in its unit. One in per cent is a share of each value.
    pub fn doubt_from(&self, uncertainty: &Self) -> Result<Self> {
        let unit = self.unit().of_difference();
        if uncertainty.shows_sources()
            && uncertainty.unit().is_bare()
            && uncertainty.name().strip_prefix("u_") == Some(self.name())
            && let Some(own) = self.uncertainty()
        {
            return Ok(own);
        }
        let (values, uncertainties) = (self.numbers()?, uncertainty.numbers()?);
        if uncertainty.unit().to_string() == "%" && self.unit().to_string() != "%" && !self.unit().is_temperature() {
            let absolute = values.iter().zip(uncertainties).map(|(value, share)| (value * share / 100.0).abs());
            return Ok(Self::of_numbers(uncertainty.name(), unit, absolute.collect()));
        }
        // A bare number is SI.
        let stated = match unit.dimension().ok().filter(|_| uncertainty.unit().is_bare()) {
            Some(dimension) => hxlab_core::units::Unit::si(dimension, unit.sense()),
            None => uncertainty.unit().of_difference(),
        };
        uncertainty.clone().labelled(stated).converted(&unit)
    }

    /// Text such as `198.1 ± 1.5`, rounded to `digits` significant digits of `uncertainty`, which is in this column's unit.
    pub fn with_doubt(&self, uncertainty: &Self, digits: u8) -> Result<Self> {
        let cells = self
            .numbers()?
            .iter()
            .zip(uncertainty.numbers()?)
            .map(|(value, uncertainty)| together(*value, *uncertainty, digits));
        Ok(Self::of_text(self.name(), cells).labelled(self.unit().clone()))
    }
}

impl Table {
    /// The standard uncertainty of one of its columns, in that column's unit, if it has a `u_` column.
    pub fn uncertainty_of(&self, column: &Column) -> Result<Option<Column>> {
        let name = format!("u_{}", column.name());
        self.columns()
            .iter()
            .find(|uncertainty| uncertainty.name() == name)
            .map(|uncertainty| column.doubt_from(uncertainty))
            .transpose()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn value_and_uncertainty_end_at_the_same_place() {
        for (value, uncertainty, expected) in [
            (198.14, 1.52, "198.1 ± 1.5"),
            (12_345.6, 234.0, "12350 ± 230"),
            (1.234_56, 0.0996, "1.23 ± 0.10"),
            (-0.004, 0.31, "0.00 ± 0.31"),
            (1.812_34e-5, 2.1e-8, "(1.8123 ± 0.0021)e-5"),
            (2.5, f64::NAN, "2.5000"),
            (f64::NAN, 1.0, ""),
        ] {
            assert_eq!(super::together(value, uncertainty, 2), expected);
        }
    }
}
