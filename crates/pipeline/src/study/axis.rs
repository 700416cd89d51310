//! Ranges and lists of values: `0.2..1.4:7`, `10..1000mm:5:log`, `2,4,8` or a TOML list.

use hxlab_core::units::{Measure, Unit};

use crate::error::{Result, refuse};
use crate::study::given::Given;
use crate::study::overrides::Overrides;

/// Two ends in one unit, with a count of points if one was given.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub from: f64,
    pub to: f64,
    pub unit: Unit,
    pub count: Option<u32>,
    pub logarithmic: bool,
}

impl Span {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut parts = text.split(':').map(str::trim);
        let Some((from, to)) =
            parts.next().and_then(|ends| ends.split_once("..")).filter(|(_, to)| !to.starts_with('.'))
        else {
            refuse!("`{text}` is not a range. Write it as FROM..TO");
        };
        let (ends, unit) = in_one_unit(&[from, to])?;
        let mut span = Self { from: ends[0], to: ends[1], unit, count: None, logarithmic: false };
        for part in parts {
            match part.parse() {
                Ok(count @ 2..) if span.count.is_none() => span.count = Some(count),
                _ if part == "log" => span.logarithmic = true,
                _ => refuse!("`{part}` in `{text}` should be the number of points, from 2 up, or `log`"),
            }
        }
        if span.logarithmic && !(span.from > 0.0 && span.to > 0.0) {
            refuse!("the ends of the logarithmic range `{text}` must be above zero");
        }
        if !(span.to - span.from).is_normal() {
            refuse!("the ends of `{text}` must differ, by a finite amount");
        }
        Ok(span)
    }

    /// The same range of absolute pressures, if it is one of gauge pressures and the ambient is known.
    pub(crate) fn absolute(self, overrides: &Overrides) -> Self {
        match overrides.ambient_in(&self.unit) {
            Some((ambient, unit)) => Self { from: self.from + ambient, to: self.to + ambient, unit, ..self },
            None => self,
        }
    }

    /// The value at `share` of the way along. The ends are exact.
    pub(crate) fn at(&self, share: f64) -> f64 {
        match self.logarithmic {
            _ if share == 1.0 => self.to,
            true => self.from * (share * (self.to.ln() - self.from.ln())).exp(),
            false => self.from + (self.to - self.from) * share,
        }
    }

    /// All its points, as a list.
    pub(crate) fn points(&self) -> Result<Vec<f64>> {
        match self.count {
            Some(count @ 1..=1_000_000) => Ok((0..count).map(|index| self.point(index, count)).collect()),
            _ => refuse!("the range needs its number of points, up to a million, as in 2..6:5"),
        }
    }

    /// One of `count` evenly spaced points, without the stray last digits that would turn 0.6 into 0.6000000000000001.
    pub(crate) fn point(&self, index: u32, count: u32) -> f64 {
        let value = self.at(f64::from(index) / f64::from(count.max(2) - 1));
        let size = if self.logarithmic { value } else { self.from.abs().max(self.to.abs()) };
        let decimals = 12 - size.log10().floor() as i32;
        let scale = 10f64.powi(decimals.abs());
        let short = if decimals < 0 { (value / scale).round() * scale } else { (value * scale).round() / scale };
        let is_inner = index > 0 && index + 1 < count;
        if is_inner && (short - value).abs() <= 8.0 * f64::EPSILON * size { short } else { value }
    }
}

/// Numbers that may carry units, in the unit of the first. A unit on the last alone serves for all.
pub(crate) fn in_one_unit(items: &[impl AsRef<str>]) -> Result<(Vec<f64>, Unit)> {
    let measures = items.iter().map(|item| item.as_ref().parse()).collect::<std::result::Result<Vec<Measure>, _>>()?;
    let Some((last, others)) = measures.split_last() else { refuse!("the list is empty") };
    if others.iter().all(|measure| measure.unit.is_bare()) {
        return Ok((measures.iter().map(|measure| measure.value).collect(), last.unit.clone()));
    }
    let unit = &measures[0].unit;
    let convert = |measure: &Measure| match () {
        () if measure.unit.is_bare() => {
            refuse!("{} has no unit, but others do. Give every value its unit, or the last alone", measure.value)
        }
        () if measure.unit.is_temperature() != unit.is_temperature() => {
            refuse!("give all these temperatures in one unit")
        }
        () => Ok(measure.unit.conversion_to(unit)?.apply(measure.value)),
    };
    Ok((measures.iter().map(convert).collect::<Result<_>>()?, unit.clone()))
}

/// The values of one axis as they were written.
pub(crate) enum Axis {
    Span(Span),
    Items(Vec<String>),
}

impl Axis {
    pub(crate) fn parse(given: &[Given], overrides: &Overrides) -> Result<Self> {
        let items = given.iter().map(|item| overrides.resolve(item)).collect::<Result<Vec<_>>>()?;
        let axis = match items[..] {
            [] => refuse!("the list is empty"),
            [text] if text.contains("..") => Span::parse(text).map(Self::Span),
            [text] => Ok(Self::Items(text.split(',').map(|item| item.trim().into()).collect())),
            _ => Ok(Self::Items(items.into_iter().map(String::from).collect())),
        };
        axis.map(|axis| axis.absolute(overrides))
    }

    /// The same values as absolute pressures, if they are gauge pressures and the ambient is known.
    fn absolute(self, overrides: &Overrides) -> Self {
        match self {
            Self::Span(span) => Self::Span(span.absolute(overrides)),
            Self::Items(items) => {
                let absolute =
                    in_one_unit(&items).ok().and_then(|(values, unit)| Some((values, overrides.ambient_in(&unit)?)));
                Self::Items(absolute.map_or(items, |(values, (ambient, unit))| {
                    values.iter().map(|value| format!("{} {unit}", value + ambient)).collect()
                }))
            }
        }
    }

    pub(crate) fn numbers(&self) -> Result<(Vec<f64>, Unit)> {
        match self {
            Self::Span(span) => Ok((span.points()?, span.unit.clone())),
            Self::Items(items) => in_one_unit(items),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str) -> Result<(Vec<f64>, String)> {
        let axis = Axis::parse(&[Given(text.into())], &Overrides::new(&Default::default(), &[]))?;
        axis.numbers().map(|(values, unit)| (values, unit.to_string()))
    }

    #[test]
    fn points_are_the_round_numbers_that_were_meant() {
        assert_eq!(numbers("0.2..1.4:7").unwrap().0, [0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4]);
        assert_eq!(numbers("-0.3..0.3:7").unwrap().0, [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
        assert_eq!(numbers("1e3..0.1:5:log").unwrap().0, [1000.0, 100.0, 10.0, 1.0, 0.1]);
    }

    #[test]
    fn a_unit_is_shared_or_converted() {
        assert_eq!(numbers("10..20mm:2").unwrap(), (vec![10.0, 20.0], "mm".into()));
        assert_eq!(numbers("10mm, 2cm").unwrap(), (vec![10.0, 20.0], "mm".into()));
        for unclear in ["10mm,2", "1..2", "1...2:3", "0..1:5:log", "1..2:0.1", "1..1:3", "300K,30degC"] {
            assert!(numbers(unclear).is_err(), "{unclear}");
        }
    }
}
