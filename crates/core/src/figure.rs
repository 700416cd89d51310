//! Numbers rounded for people to read.

use std::fmt::{self, Write};

/// How a number is shortened for a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// This many significant digits, trailing zeros kept.
    Digits(u8),
    /// This many digits after the point.
    Decimals(u8),
}

impl Rounding {
    /// Writes `value` rounded. Very large and very small values take an exponent, and zero takes no sign.
    pub fn write(self, value: f64, out: &mut impl Write) -> fmt::Result {
        // 474.45 is stored as a little less, but people and spreadsheets round it up. The nudge is far below any digit shown.
        let is_short = match self {
            Self::Digits(digits) => digits <= 13,
            Self::Decimals(decimals) => value.abs() * 10f64.powi(decimals.into()) < 1e13,
        };
        let value = if is_short && value.abs() < 1e300 { value * (1.0 + 2.0 * f64::EPSILON) } else { value };
        let decimals = match self {
            Self::Decimals(decimals) => usize::from(decimals),
            Self::Digits(_) if value == 0.0 || !value.is_finite() => 0,
            Self::Digits(digits) => {
                let places = usize::from(digits.max(1)) - 1;
                // The exponent is read after rounding, so that 9.996 to three digits is 10.0.
                let scientific = format!("{value:.places$e}");
                let exponent: i32 = scientific.rsplit('e').next().and_then(|text| text.parse().ok()).unwrap_or(0);
                if !(-4..9).contains(&exponent) {
                    return out.write_str(&scientific);
                }
                match usize::try_from(places as i32 - exponent) {
                    Ok(decimals) => decimals,
                    Err(_) => return write!(out, "{:.0}", scientific.parse().unwrap_or(value)),
                }
            }
        };
        let text = format!("{value:.decimals$}");
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        out.write_str(if is_zero { text.trim_start_matches('-') } else { &text })
    }
}

/// A number in a message: four significant digits (or `{:.N}`), all whole digits, and no trailing zeros.
#[derive(Clone, Copy, Debug)]
pub struct Figure(pub f64);

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision().unwrap_or(4).min(17) as u8;
        let is_long = (10f64.powi(digits.into())..1e9).contains(&self.0.abs());
        let mut text = String::new();
        if is_long { Rounding::Decimals(0) } else { Rounding::Digits(digits) }.write(self.0, &mut text)?;
        let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
        let mantissa =
            if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
        write!(out, "{mantissa}{exponent}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_as_a_report_would() {
        for (rounding, value, expected) in [
            (Rounding::Digits(4), 17.2, "17.20"),
            (Rounding::Digits(3), 9.996, "10.0"),
            (Rounding::Digits(3), 12214.0, "12200"),
            (Rounding::Digits(3), -0.014349, "-0.0143"),
            (Rounding::Digits(3), 1.8123e-5, "1.81e-5"),
            (Rounding::Digits(2), 3.3e12, "3.3e12"),
            (Rounding::Digits(3), -0.0, "0"),
            (Rounding::Decimals(1), -0.04, "0.0"),
            (Rounding::Decimals(0), 5028.7, "5029"),
            (Rounding::Decimals(1), 474.45, "474.5"),
            (Rounding::Digits(2), -0.125, "-0.13"),
        ] {
            let mut text = String::new();
            rounding.write(value, &mut text).unwrap();
            assert_eq!(text, expected);
        }
    }

    #[test]
    fn figures_in_messages_are_short() {
        let shown = [0.5, 101_325.0, 100.0, 1.0e-7, 6.4321].map(|value| Figure(value).to_string());
        assert_eq!(shown, ["0.5", "101325", "100", "1e-7", "6.432"]);
        assert_eq!(format!("{:.2}", Figure(6.4321)), "6.4");
    }
}
