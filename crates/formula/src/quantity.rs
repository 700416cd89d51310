//! The rules by which units combine in a formula.

use hxlab_core::units::{Conversion, Dimension, Sense, Unit, UnitError};

use crate::{Result, refuse};

/// What is known of a number before any row is seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quantity<'a> {
    /// The part of the formula that yields it.
    pub text: &'a str,
    pub dimension: Dimension,
    /// How many temperatures it holds: 1 for a temperature or a mean of them, 0 for a difference, 2 for a sum of two.
    pub temperatures: f64,
    /// How many gauge pressures it holds, counted in the same way.
    pub gauges: f64,
    /// Whether it can only be the pressure of the surrounding air.
    pub is_ambient: bool,
    /// Whether it is a gauge pressure that has had the ambient pressure added.
    pub was_gauge: bool,
    /// Whether it came from kelvins that may be a temperature or a difference.
    pub open: bool,
    /// Whether the user sees it in SI, so that a bare number beside it has one reading only.
    pub seen_in_si: bool,
    /// The unit of the columns that it is a sum or a multiple of, if they share one.
    pub shown: Option<&'a Unit>,
    /// Its value, if it is made of bare numbers alone.
    pub bare: Option<f64>,
}

impl<'a> Quantity<'a> {
    pub(crate) fn pure(text: &'a str, bare: Option<f64>) -> Self {
        Self {
            text,
            dimension: Dimension::NONE,
            temperatures: 0.0,
            gauges: 0.0,
            is_ambient: false,
            was_gauge: false,
            open: false,
            seen_in_si: true,
            shown: None,
            bare,
        }
    }

    pub(crate) fn in_unit(text: &'a str, unit: &Unit) -> Result<(Self, Conversion)> {
        if let Some(absolute) = unit.absolute() {
            let (quantity, to_si) = Self::in_unit(text, &absolute)?;
            return Ok((Self { gauges: 1.0, ..quantity }, to_si));
        }
        let to_si = unit.to_si()?;
        let quantity = Self {
            dimension: unit.dimension()?,
            temperatures: unit.is_temperature().into(),
            open: unit.sense() == Sense::Either,
            seen_in_si: to_si == Conversion::NONE,
            ..Self::pure(text, None)
        };
        Ok((quantity, to_si))
    }

    /// The SI unit of the result.
    pub(crate) fn unit(&self) -> Result<Unit> {
        if (self.gauges - 1.0).abs() < 1e-9 {
            return Ok(Unit::new("Pa(g)"));
        }
        self.off_the_gauge()?;
        let sense = match self.temperatures {
            count if (count - 1.0).abs() < 1e-9 => Sense::LikelyTemperature,
            _ if self.open && !self.is_on_a_scale() => Sense::Either,
            _ => self.off_the_scale().map(|()| Sense::Difference)?,
        };
        Ok(Unit::si(self.dimension, sense))
    }

    /// The unit in which the result is best shown: `abs(imbalance)` stays in per cent.
    pub(crate) fn shown_unit(&self) -> Result<Unit> {
        match self.shown {
            Some(unit) if unit.absolute().is_some() != self.is_gauge() => {
                unit.absolute().map_or_else(|| self.unit(), Ok)
            }
            Some(unit) if unit.is_temperature() && !self.is_on_a_scale() => Ok(unit.of_difference()),
            Some(unit) if unit.is_temperature() == self.is_on_a_scale() && unit.sense() != Sense::Either => {
                Ok(unit.clone())
            }
            _ => self.unit(),
        }
    }

    fn is_on_a_scale(&self) -> bool {
        self.temperatures.abs() > 1e-9
    }

    fn is_gauge(&self) -> bool {
        self.gauges.abs() > 1e-9
    }

    fn off_the_gauge(&self) -> Result<()> {
        if self.is_gauge() {
            return Err(UnitError::Gauge(self.text.into()).into());
        }
        Ok(())
    }

    /// Refuses a value that would change with the zero of the temperature scale, or with the ambient pressure.
    pub(crate) fn off_the_scale(&self) -> Result<()> {
        self.off_the_gauge()?;
        if self.is_on_a_scale() {
            refuse!(
                "`{}` depends on where the temperature scale starts. Use a difference of temperatures, kelvin(t) for \
                 the absolute temperature, or number(t, \"°C\") for the reading",
                self.text
            );
        }
        Ok(())
    }

    pub(crate) fn must_be_pure(&self, purpose: &str) -> Result<()> {
        if self.dimension != Dimension::NONE {
            let unit = Unit::si(self.dimension, Sense::Difference);
            refuse!(
                "{purpose} needs a pure number, but `{0}` is in {unit}. Write number({0}, \"{unit}\") to drop its unit",
                self.text
            );
        }
        Ok(())
    }

    fn describe(&self) -> String {
        match self.dimension {
            Dimension::NONE => "has no unit".into(),
            Dimension::TEMPERATURE if self.is_on_a_scale() => "is a temperature".into(),
            Dimension::TEMPERATURE if self.open => "is in K (write `K abs` if it is a temperature)".into(),
            Dimension::TEMPERATURE => "is a temperature difference".into(),
            other => format!("is in {}", Unit::si(other, Sense::Difference)),
        }
    }

    fn mismatch<T>(&self, other: &Self) -> Result<T> {
        refuse!(
            "the units do not agree: `{}` {}, but `{}` {}",
            self.text,
            self.describe(),
            other.text,
            other.describe()
        )
    }

    /// Lets a bare number stand for a quantity like `other`, where that can mean one thing only.
    fn beside(self, other: &Self, adding: bool) -> Result<Self> {
        let Some(value) = self.bare.filter(|_| other.bare.is_none()) else { return Ok(self) };
        let is_clear =
            if other.is_on_a_scale() { other.seen_in_si && !adding } else { other.seen_in_si || value == 0.0 };
        if !is_clear {
            refuse!("`{0}` beside `{1}` needs its unit in brackets, as in 5[mm], 5[K] or 5[%]", self.text, other.text);
        }
        Ok(Self { text: self.text, ..*other })
    }

    /// The quantity of a sum (`sign` 1) or a difference (`sign` −1).
    pub(crate) fn plus(self, other: Self, sign: f64, text: &'a str) -> Result<Self> {
        let (one, other) = (self.beside(&other, true)?, other.beside(&self, true)?);
        if one.dimension != other.dimension {
            return one.mismatch(&other);
        }
        if sign > 0.0 && (one.was_gauge && other.is_ambient || one.is_ambient && other.was_gauge) {
            refuse!(
                "`{text}` would add the ambient pressure twice, since `ambient` has already made the gauge pressure absolute"
            );
        }
        // Any other pressure that is added to a gauge pressure may be a difference, and so leaves it one.
        let is_made_absolute = sign > 0.0 && (one.is_gauge() && other.is_ambient || one.is_ambient && other.is_gauge());
        Ok(Self {
            text,
            gauges: one.gauges + sign * other.gauges - f64::from(is_made_absolute),
            is_ambient: false,
            was_gauge: false,
            dimension: one.dimension,
            temperatures: one.temperatures + sign * other.temperatures,
            open: one.open || other.open,
            seen_in_si: one.seen_in_si && other.seen_in_si,
            shown: one.shown.filter(|_| one.shown == other.shown),
            bare: one.bare.zip(other.bare).map(|(a, b)| a + sign * b),
        })
    }

    /// The quantity shared by two values that are compared, or that stand for each other.
    pub(crate) fn like(self, other: Self, text: &'a str) -> Result<Self> {
        let (one, other) = (self.beside(&other, false)?, other.beside(&self, false)?);
        if one.dimension != other.dimension || (one.temperatures - other.temperatures).abs() > 1e-9 {
            return one.mismatch(&other);
        }
        if (one.gauges - other.gauges).abs() > 1e-9 {
            one.off_the_gauge().and(other.off_the_gauge())?;
        }
        Ok(Self {
            text,
            open: one.open || other.open,
            seen_in_si: one.seen_in_si && other.seen_in_si,
            shown: one.shown.filter(|_| one.shown == other.shown),
            bare: None,
            ..one
        })
    }

    /// The quantity of a product (`power` 1) or a quotient (`power` −1).
    pub(crate) fn times(self, other: Self, power: f64, text: &'a str) -> Result<Self> {
        let [temperatures, gauges] = match (self.bare, other.bare) {
            (_, Some(factor)) if self.is_on_a_scale() || self.is_gauge() => [self.temperatures, self.gauges]
                .map(|count| if count == 0.0 { count } else { count * factor.powf(power) }),
            (Some(factor), _) if power > 0.0 => [other.temperatures, other.gauges].map(|count| factor * count),
            _ => self.off_the_scale().and(other.off_the_scale()).map(|()| [0.0; 2])?,
        };
        let Some(dimension) = self.dimension.times(other.dimension, power) else {
            refuse!("the unit of `{text}` has too high a power")
        };
        let is_ratio = dimension == Dimension::NONE
            && self.bare.is_none()
            && other.bare.is_none()
            && (power < 0.0 || self.dimension != dimension);
        Ok(Self {
            text,
            dimension,
            temperatures,
            gauges,
            is_ambient: false,
            was_gauge: false,
            open: self.open || other.open,
            seen_in_si: self.seen_in_si && other.seen_in_si || is_ratio,
            shown: self
                .shown
                .filter(|_| other.bare.is_some())
                .or(other.shown.filter(|_| self.bare.is_some() && power > 0.0)),
            bare: self.bare.zip(other.bare).map(|(a, b)| if power > 0.0 { a * b } else { a / b }),
        })
    }

    /// The quantity raised to `exponent`, which must be a plain number unless the base is pure.
    pub(crate) fn raised(self, exponent: Option<f64>, text: &'a str) -> Result<Self> {
        self.off_the_scale()?;
        let Some(dimension) = exponent.and_then(|exponent| Dimension::NONE.times(self.dimension, exponent)) else {
            return self.must_be_pure("this power").map(|()| Self::pure(text, None));
        };
        Ok(Self {
            text,
            dimension,
            shown: None,
            bare: self.bare.zip(exponent).map(|(base, exponent)| base.powf(exponent)),
            ..self
        })
    }
}
