//! One quantity that a study varies, and the values that it may take.

use hxlab_core::model::{Kind, Variable};
use hxlab_core::units::Unit;
use hxlab_table::Column;

use crate::error::{Result, refuse};
use crate::rows::constants::{Constant, unit_as_used};
use crate::study::axis::{Axis, Span, in_one_unit};
use crate::study::given::Given;
use crate::study::overrides::Overrides;

/// Up to this many points of a range are worked out beforehand.
const LISTED: u32 = 100_000;

pub(crate) struct Factor {
    pub name: String,
    unit: Unit,
    is_count: bool,
    values: Values,
}

enum Values {
    /// Any value between the ends, or only the span's count of points.
    Span(Span),
    Numbers(Vec<f64>),
    Words(Vec<String>),
}

impl Factor {
    /// Parses a range or a list. If it is for a model's input, its units and choices are checked against that.
    pub(crate) fn parse(
        name: &str,
        given: &[Given],
        input: Option<&'static Variable>,
        overrides: &Overrides,
    ) -> Result<Self> {
        let is_count = input.is_some_and(|input| input.kind() == Kind::Count);
        let choice = input.filter(|input| matches!(input.kind(), Kind::Choice(_)));
        let (values, unit) = match (Axis::parse(given, overrides)?, choice) {
            (Axis::Span(_), Some(input)) => {
                refuse!("it is a choice, so list its values, as in {}", input.choices().collect::<Vec<_>>().join(","))
            }
            (Axis::Items(items), Some(input)) => {
                let names = items.iter().map(|item| Constant::parse(input, item).map(|constant| constant.word()));
                (Values::Words(names.collect::<Result<_>>()?), Unit::default())
            }
            (Axis::Items(items), None)
                if input.is_none() && items.iter().any(|item| item.starts_with(char::is_alphabetic)) =>
            {
                (Values::Words(items), Unit::default())
            }
            (Axis::Items(items), None) => {
                in_one_unit(&items).map(|(numbers, unit)| (Values::Numbers(numbers), unit))?
            }
            (Axis::Span(mut span), None) => {
                if is_count && span.count.is_none() && !span.logarithmic {
                    span.count = Some(((span.to - span.from).abs() + 1.0) as u32);
                }
                let unit = span.unit.clone();
                (
                    if span.count.is_some_and(|count| count <= LISTED) {
                        Values::Numbers(span.points()?)
                    } else {
                        Values::Span(span)
                    },
                    unit,
                )
            }
        };
        if let (true, Values::Numbers(numbers)) = (is_count, &values)
            && let Some(fraction) = numbers.iter().find(|number| number.fract() != 0.0)
        {
            refuse!(
                "it is a count, and {fraction} is not a whole number. Write FROM..TO alone for every count between"
            );
        }
        let unit = match input.filter(|_| choice.is_none()) {
            // Bare numbers stay bare, so that the model's step looks for slips among them.
            Some(input) if unit.is_bare() => input.accept(&unit).map(|_| unit)?,
            Some(input) => input.accept(&unit).map(|_| unit_as_used(input, &unit))?,
            None => unit,
        };
        Ok(Self { name: name.into(), unit, is_count, values })
    }

    /// How many values it has; none if it is continuous.
    pub(crate) fn levels(&self) -> Option<u32> {
        match &self.values {
            Values::Span(span) => span.count,
            Values::Numbers(numbers) => Some(numbers.len() as u32),
            Values::Words(words) => Some(words.len() as u32),
        }
    }

    /// The column of its values at these levels.
    pub(crate) fn at_levels(&self, levels: impl Iterator<Item = u32>) -> Column {
        match &self.values {
            Values::Span(span) => {
                // In a grid, a level mostly stays for many rows.
                let mut last = (u32::MAX, f64::NAN);
                let point = |level: u32| {
                    if level != last.0 {
                        last = (level, span.point(level, span.count.unwrap_or(2)));
                    }
                    last.1
                };
                self.column(levels.map(point).collect())
            }
            Values::Numbers(numbers) => self.column(levels.map(|level| numbers[level as usize]).collect()),
            Values::Words(words) => Column::of_text(&self.name, levels.map(|level| &words[level as usize])),
        }
    }

    /// The column of its values at these shares, from 0 to 1, of the way through them.
    pub(crate) fn at_shares(&self, shares: impl Iterator<Item = f64>) -> Column {
        match (&self.values, self.levels()) {
            (Values::Span(span), None) => self.column(
                shares
                    .map(|share| span.at(share))
                    .map(|value| if self.is_count { value.round() } else { value })
                    .collect(),
            ),
            (_, levels) => {
                let levels = levels.unwrap_or(1);
                self.at_levels(shares.map(|share| ((share * f64::from(levels)) as u32).min(levels - 1)))
            }
        }
    }

    fn column(&self, values: Vec<f64>) -> Column {
        let column = if self.is_count {
            Column::of_counts(&self.name, values).labelled(self.unit.clone())
        } else {
            Column::of_numbers(&self.name, self.unit.clone(), values)
        };
        // The user typed these, for whichever step reads them.
        column.made_in(&"".into(), true)
    }
}
