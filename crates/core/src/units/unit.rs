//! A unit as someone wrote it, and conversion between two of them.

use std::fmt;

use super::parse::{ONE, Symbols, compound, plain};
use super::spelling::respelt;
use super::symbols::{Size, gauge, size_of, size_of_any, temperature_scale};
use super::{Dimension, UnitError};

/// What a unit of temperature measures. 20 °C is 68 °F as a temperature and 36 °F as a difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// A temperature, for certain.
    Temperature,
    /// °C or °F as a user wrote it: a temperature, unless it is given where a difference belongs.
    LikelyTemperature,
    /// K or °R as a user wrote it: whichever its use calls for.
    Either,
    /// A temperature difference, for certain. Every quantity that is not a temperature also converts like this.
    Difference,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Scale {
    size: Size,
    /// The reading at 0 °C.
    freezing: f64,
    sense: Sense,
}

/// A unit. Any text is one, so that a column in `counts` or `EUR` can pass through; only known units convert.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    text: String,
    scale: Option<Scale>,
}

impl Default for Unit {
    /// No unit stated: a pure number, or a bare number in SI.
    fn default() -> Self {
        Self::new("")
    }
}

impl Unit {
    /// The unit written as `text`.
    pub fn new(text: &str) -> Self {
        let plain = plain(text);
        let otherwise = || {
            let (text, has_changed_case) = respelt(&plain);
            scale_of(&text, size_of_any).filter(|scale| !has_changed_case || scale.size.dimension.is_usual())
        };
        Self { text: text.trim().into(), scale: scale_of(&plain, size_of).or_else(otherwise) }
    }

    /// A unit from a model's declaration, where `°C` is always a temperature and `K` always a difference.
    pub fn declared(text: &str) -> Self {
        let unit = Self::new(text);
        match unit.sense() {
            Sense::LikelyTemperature => unit.with_sense(Sense::Temperature),
            _ => unit.with_sense(Sense::Difference),
        }
    }

    /// The SI unit of a dimension. A temperature is in °C, and a difference in K.
    pub fn si(dimension: Dimension, sense: Sense) -> Self {
        match sense {
            _ if dimension != Dimension::TEMPERATURE => Self::new(&dimension.si_text()),
            Sense::Temperature | Sense::LikelyTemperature => Self::new("°C").with_sense(sense),
            Sense::Either | Sense::Difference => Self::new("K").with_sense(sense),
        }
    }

    fn with_sense(mut self, sense: Sense) -> Self {
        if let Some(scale) = &mut self.scale {
            scale.sense = sense;
        }
        self
    }

    /// Whether a number without a unit may take it as a plain label: any but the usual spellings of thermal and mechanical units.
    #[doc(hidden)]
    pub fn may_be_a_label(&self) -> bool {
        scale_of(&plain(&self.text), size_of).is_none()
    }

    /// For a unit of gauge pressure, the unit of the same size that counts from vacuum.
    #[doc(hidden)]
    pub fn absolute(&self) -> Option<Self> {
        self.scale.is_none().then(|| gauge(&self.text).map(Self::new))?
    }

    /// Whether no unit was written at all. `-` is not bare: it says that the number is pure.
    pub fn is_bare(&self) -> bool {
        self.text.is_empty()
    }

    /// What the unit measures, or why it is not known.
    pub fn dimension(&self) -> Result<Dimension, UnitError> {
        self.scale().map(|scale| scale.size.dimension)
    }

    /// Whether it measures a temperature or a difference.
    pub fn sense(&self) -> Sense {
        self.scale.map_or(Sense::Difference, |scale| scale.sense)
    }

    /// Whether its values are temperatures on a scale, as against differences or other quantities.
    pub fn is_temperature(&self) -> bool {
        matches!(self.sense(), Sense::Temperature | Sense::LikelyTemperature)
    }

    /// The unit of a difference between two values in this unit.
    pub fn of_difference(&self) -> Self {
        match self.scale {
            Some(scale) if self.is_temperature() => Self::declared(if scale.size.over == 1.0 { "K" } else { "Δ°F" }),
            _ => self.absolute().unwrap_or_else(|| self.clone()).with_sense(Sense::Difference),
        }
    }

    /// The conversion to SI, with temperatures in °C.
    pub fn to_si(&self) -> Result<Conversion, UnitError> {
        self.conversion_to(&Self::si(self.dimension()?, self.sense()))
    }

    /// The conversion of values in this unit to `target`.
    pub fn conversion_to(&self, target: &Self) -> Result<Conversion, UnitError> {
        self.retarget(target).map(|(_, conversion)| conversion)
    }

    /// The conversion to `target`, and `target` carrying what is known of the quantity: a difference stays a difference.
    pub fn retarget(&self, target: &Self) -> Result<(Self, Conversion), UnitError> {
        if self.scale.is_none() && self.text == target.text {
            return Ok((self.clone(), Conversion::NONE));
        }
        if let Some((from, to)) = self.absolute().zip(target.absolute()) {
            return Ok((target.clone(), from.conversion_to(&to)?));
        }
        let (from, to) = (self.scale()?, target.scale()?);
        let mismatch = || UnitError::Mismatch { from: self.describe(), to: target.describe() };
        let sense = match (from.sense, to.sense) {
            _ if from.size.dimension != to.size.dimension => return Err(mismatch()),
            (Sense::Temperature, Sense::Difference) | (Sense::Difference, Sense::Temperature) => return Err(mismatch()),
            (sure @ (Sense::Temperature | Sense::Difference), _)
            | (_, sure @ (Sense::Temperature | Sense::Difference)) => sure,
            (Sense::Either, Sense::LikelyTemperature) => return Err(UnitError::Ambiguous(self.text.clone())),
            (unsure, _) => unsure,
        };
        let shifts = from.size != to.size || from.freezing != to.freezing;
        let is_temperature = matches!(sense, Sense::Temperature | Sense::LikelyTemperature);
        let (before, after) = if is_temperature && shifts { (from.freezing, to.freezing) } else { (0.0, 0.0) };
        let (times, over) = (from.size.times * to.size.over, from.size.over * to.size.times);
        let (times, over) = if times == over { (1.0, 1.0) } else { (times, over) };
        Ok((target.clone().with_sense(sense), Conversion { before, times, over, after }))
    }

    /// The unit as a message names it.
    pub fn describe(&self) -> String {
        match (self.dimension(), self.sense()) {
            (Ok(Dimension::TEMPERATURE), Sense::Temperature) => format!("a temperature in {self}"),
            (Ok(Dimension::TEMPERATURE), Sense::Difference) => format!("a temperature difference in {self}"),
            _ if self.is_bare() || self.text == "-" => "a number without a unit".into(),
            _ => self.text.clone(),
        }
    }

    fn scale(&self) -> Result<Scale, UnitError> {
        self.scale.ok_or_else(|| match gauge(&self.text).is_some() {
            true => UnitError::Gauge(self.text.clone()),
            false => UnitError::Unknown(self.text.clone()),
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

fn scale_of(text: &str, symbols: Symbols) -> Option<Scale> {
    if gauge(text).is_some() {
        return None;
    }
    let difference = ["delta_", "delta ", "Δ", "∆"].iter().find_map(|prefix| text.strip_prefix(prefix));
    let absolute = [" abs", "(abs)", "(a)"].iter().find_map(|suffix| text.strip_suffix(suffix));
    let symbol = difference.or(absolute).unwrap_or(text).trim();
    let size = if ["", "-", "1"].contains(&text) { ONE } else { compound(symbol, symbols)? };
    let (freezing, sense) = match temperature_scale(symbol) {
        Some((freezing, _)) if difference.is_some() => (freezing, Sense::Difference),
        Some((freezing, _)) if absolute.is_some() => (freezing, Sense::Temperature),
        Some(scale) => scale,
        None => (0.0, Sense::Difference),
    };
    Some(Scale { size, freezing, sense })
}

/// A change of unit, worked out once and applied to many values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    before: f64,
    times: f64,
    over: f64,
    after: f64,
}

impl Conversion {
    /// The conversion that changes nothing.
    pub const NONE: Self = Self { before: 0.0, times: 1.0, over: 1.0, after: 0.0 };

    /// Converts one value.
    #[inline]
    pub fn apply(&self, value: f64) -> f64 {
        (value - self.before) * self.times / self.over + self.after
    }

    /// The factor by which it changes a difference.
    #[doc(hidden)]
    pub fn slope(&self) -> f64 {
        self.times / self.over
    }

    /// The same conversion, with `amount` added to its result.
    #[doc(hidden)]
    pub fn plus(&self, amount: f64) -> Self {
        Self { after: self.after + amount, ..*self }
    }

    /// The conversion back.
    pub fn inverse(&self) -> Self {
        Self { before: self.after, times: self.over, over: self.times, after: self.before }
    }
}
