//! The `u_NAME` inputs: which inputs are uncertain, and by how much in each row.

use hxlab_core::model::{Kind, Variable};
use hxlab_core::units::{Conversion, Measure, Unit, split_heading};
use hxlab_core::{Figure, Impossible, Notes, require};
use hxlab_table::{Column, Table};

use super::constants::Constants;
use super::{Binding, Setup};
use crate::engine::context::Context;
use crate::error::{At, Error, Result, refuse};

enum Amount {
    Constant(f64),
    Column(usize),
}

/// The standard uncertainty of one input.
pub(crate) struct Doubt {
    pub input: &'static Variable,
    amount: Amount,
    /// The unit in which it was given.
    pub unit: Unit,
    /// The unit of the reading, and its conversion to SI.
    pub reading: (Unit, Conversion),
    /// What turns the amount into SI, or into a share of the reading.
    factor: f64,
    is_relative: bool,
}

/// The input whose uncertainty `name` stands for, if it has that form.
pub(super) fn doubted(name: &str) -> Option<&str> {
    name.strip_prefix("u_")
}

impl Doubt {
    fn new(input: &'static Variable, amount: Amount, unit: Unit, reading: &Unit) -> Result<Self> {
        if matches!(input.kind(), Kind::Count | Kind::Choice(_)) {
            refuse!("{} is a count or a choice, and cannot be uncertain", input.name());
        }
        let reading = if reading.is_bare() { input.unit() } else { reading.clone() };
        let (to_si, span) = (input.accept(&reading)?.1, reading.of_difference());
        let is_percent = |unit: &Unit| ["%", "pct", "percent"].contains(&&*unit.to_string());
        let is_relative = is_percent(&unit) && reading.to_si()? != unit.to_si()?;
        let (unit, factor) = match () {
            () if is_relative => (unit, 0.01),
            () if !unit.is_bare() => {
                (span.retarget(&unit)?.0, unit.conversion_to(&span)?.apply(1.0) * span.to_si()?.apply(1.0))
            }
            () if span.to_si()? == Conversion::NONE => (span, 1.0),
            () => refuse!("{} is given in {reading}, so its uncertainty needs a unit too", input.name()),
        };
        Ok(Self { input, amount, unit, reading: (reading, to_si), factor, is_relative })
    }

    /// Its column, if it is the same in every row.
    pub(super) fn constant(&self, rows: usize) -> Option<Column> {
        let Amount::Constant(amount) = self.amount else { return None };
        Some(Column::of_numbers(&format!("u_{}", self.input.name()), self.unit.clone(), vec![amount; rows]))
    }

    pub(super) fn column(&self) -> Option<usize> {
        if let Amount::Column(position) = self.amount { Some(position) } else { None }
    }

    /// The slot that holds the reading in this row, and the reading's uncertainty in SI; none if there is no reading.
    pub(super) fn in_row(
        &self,
        chunk: &Table,
        row: usize,
        inputs: &[f64],
        notes: &mut Notes,
    ) -> std::result::Result<Option<(usize, f64)>, Impossible> {
        let (name, first) = (self.input.name(), self.input.slot());
        let slot = if inputs[first].is_nan() && self.input.kind() == Kind::Flow { first + 1 } else { first };
        let amount = match self.amount {
            _ if inputs[slot].is_nan() => return Ok(None),
            Amount::Constant(amount) => amount,
            Amount::Column(position) => chunk.columns()[position].numbers().map_or(f64::NAN, |amounts| amounts[row]),
        };
        if amount.is_nan() {
            notes.warn(format_args!("u_{name} is empty, so it is left out of the uncertainties"));
            return Ok(None);
        }
        require!(amount >= 0.0, "u_{name} is {}, but cannot be negative", Figure(amount));
        let scale = if self.is_relative { (inputs[slot] - self.reading.1.apply(0.0)).abs() } else { 1.0 };
        Ok(Some((slot, amount * self.factor * scale)))
    }
}

impl Binding {
    /// Finds each input's uncertainty where its value would be looked for, in the same order.
    pub(super) fn bind_doubts(
        &mut self,
        setup: &Setup<'_>,
        head: &Table,
        [set, from_files]: [&Constants; 2],
        context: &mut Context<'_>,
    ) -> Result<()> {
        for input in self.model.inputs().iter().filter(|input| !setup.free.contains(&input.name())) {
            let name = format!("u_{}", input.name());
            let constant = |measure: &Measure| (Amount::Constant(measure.value), measure.unit.clone());
            let in_column = |heading: &str| {
                let (name, unit) = split_heading(heading);
                let column = head.column(name)?;
                column.numbers()?;
                Ok::<_, Error>((
                    Amount::Column(head.find(name)?),
                    unit.filter(|_| column.unit().is_bare()).map_or_else(|| column.unit().clone(), Unit::new),
                ))
            };
            // The uncertainty of a mapped column follows it, as u_T1 follows T1.
            let port = self.ports.iter().find(|port| port.input.name() == input.name());
            let twin = port.map(|port| format!("u_{}", head.columns()[port.column].name()));
            let (amount, unit) = match (
                set.doubts.get(input.name()),
                setup.map.get(&name),
                twin.into_iter().chain([name.clone()]).find(|name| head.position(name).is_some()),
            ) {
                (Some(measure), ..) => constant(measure),
                (_, Some(heading), _) => in_column(heading).at(&name).at("map")?,
                (.., Some(heading)) => in_column(&heading)?,
                _ => match from_files.doubts.get(input.name()) {
                    Some(measure) => constant(measure),
                    None => continue,
                },
            };
            let given = self
                .constants
                .iter()
                .find(|constant| constant.input.name() == input.name())
                .map(|constant| &constant.written.unit);
            let Some(reading) =
                port.map(|port| port.unit.clone()).or(given.cloned()).or(input.default().map(|_| input.unit()))
            else {
                if set.doubts.contains_key(input.name()) {
                    refuse!(at "set"; "{name} is given, but {} is not, so there is nothing for it to apply to", input.name());
                }
                context.say(format!("{name} is not used, because {} is not given", input.name()));
                continue;
            };
            let doubt = Doubt::new(input, amount, unit, &reading).named(&name).at("set")?;
            if doubt.unit.to_string() == "%" && input.name().starts_with("relative_humidity") {
                let meaning = if doubt.is_relative {
                    "per cent of the reading; for points of humidity, write %RH"
                } else {
                    "points of humidity"
                };
                context.say(format!("{name} is taken as {meaning}"));
            }
            self.doubts.push(doubt);
        }
        Ok(())
    }
}
