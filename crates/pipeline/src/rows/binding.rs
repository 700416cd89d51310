//! Decides where each of a model's inputs comes from.
//!
//! In falling precedence: a value that is set, a mapped column, a column of the input's name, a parameter file, and
//! the model's default.

use hxlab_core::model::{Kind, Model, Variable};
use hxlab_core::units::{Conversion, Unit, split_heading};
use hxlab_core::{folded, nearest};
use hxlab_table::{self as table, Table};

use super::Setup;
use super::constants::{Constant, Constants, find_either, unit_as_used};
use super::doubt::Doubt;
use crate::catalogue;
use crate::engine::context::Context;
use crate::error::{At, Error, Result, refuse};

/// An input that is read from a column.
pub(crate) struct Port {
    pub input: &'static Variable,
    pub column: usize,
    pub slot: usize,
    pub conversion: Conversion,
    /// The column's unit, now that its meaning is known.
    pub unit: Unit,
}

pub(crate) struct Binding {
    pub model: &'static Model,
    /// The input slots before a row's own values are put in.
    pub template: Vec<f64>,
    pub ports: Vec<Port>,
    pub constants: Vec<Constant>,
    pub doubts: Vec<Doubt>,
}

impl Port {
    fn new(input: &'static Variable, head: &Table, column: usize, stated: Option<Unit>) -> Result<Self> {
        let source = &head.columns()[column];
        let unit = match stated {
            Some(stated)
                if !source.unit().is_bare()
                    && (source.unit().to_si(), source.unit().dimension()) != (stated.to_si(), stated.dimension()) =>
            {
                refuse!("column `{}` is in {}, not {stated}. Leave the unit out", source.name(), source.unit())
            }
            stated => stated.unwrap_or_else(|| source.unit().clone()),
        };
        let (slot, conversion) = match input.kind() {
            Kind::Choice(_) => (input.slot(), Conversion::NONE),
            // Such cells may carry their own units; a bare number among them fails alone.
            _ if source.kind() == table::Kind::Text && unit.is_bare() => (input.slot(), Conversion::NONE),
            _ => input.accept(&unit).map_err(|error| {
                Error::new(error).about(format!("column `{}` as {}", source.heading(), input.name()))
            })?,
        };
        let unit = if source.kind() == table::Kind::Text { unit } else { unit_as_used(input, &unit) };
        Ok(Self { input, column, slot, conversion, unit })
    }

    fn mapped(input: &'static Variable, head: &Table, heading: &str) -> Result<Self> {
        let (name, unit) = split_heading(heading);
        Self::new(input, head, head.find(name)?, unit.map(Unit::new))
    }
}

impl Binding {
    /// Binds every input but the free ones.
    pub(crate) fn new(setup: &Setup<'_>, head: &Table, context: &mut Context<'_>) -> Result<Self> {
        let free = setup.free;
        let model = catalogue::find(setup.model).at("model")?;
        let mut set = Constants::from_set(model, setup, context)?;
        let mut from_files = Constants::from_files(model, setup.params, context).at("params")?;
        for name in setup.map.keys() {
            find_either(model, name).at(name).at("map")?;
            if setup.set.contains_key(name) {
                refuse!(at "map"; "{name} is given both a value and a column. Remove one of them");
            }
        }
        let mut binding =
            Self { model, template: model.defaults(), ports: Vec::new(), constants: Vec::new(), doubts: Vec::new() };
        let mut missing = Vec::new();
        for input in model.inputs() {
            let name = input.name();
            if free.contains(&name) || setup.varied.contains(&name) {
                if setup.set.contains_key(name)
                    || setup.map.contains_key(name)
                    || free.contains(&name) && set.values.contains_key(name)
                {
                    refuse!("{name} is to be varied, so it cannot also be given a value or a column");
                }
                if !free.contains(&name) {
                    binding.ports.push(Port::new(input, head, head.find(name)?, None)?);
                }
            } else if let Some(constant) = set.values.shift_remove(name) {
                binding.constants.push(constant);
            } else if let Some(heading) = setup.map.get(name) {
                binding.ports.push(Port::mapped(input, head, heading).at(name).at("map")?);
            } else if let Some(column) = head.position(name) {
                binding.ports.push(Port::new(input, head, column, None)?);
                if from_files.values.contains_key(name) {
                    context.say(format!("{name} is taken from its column, not from the parameter file"));
                }
            } else if let Some(constant) = from_files.values.shift_remove(name) {
                binding.constants.push(constant);
            } else if input.is_required() {
                missing.push(input);
            }
        }
        let is_supplied = |name: &&str| binding.gives(name) || free.contains(name);
        let is_wanting = |input: &&Variable| {
            !input.alternatives().is_empty() && ![input.name()].iter().chain(input.alternatives()).any(is_supplied)
        };
        missing.extend(model.inputs().iter().filter(is_wanting));
        for constant in &binding.constants {
            binding.template[constant.slot] = constant.value;
        }
        let spare: Vec<&str> =
            head.names().enumerate().filter(|(column, _)| !binding.reads(*column)).map(|(_, name)| name).collect();
        if !missing.is_empty() {
            return Err(missing_inputs(model, &missing, &spare, context));
        }
        binding.bind_doubts(setup, head, [&set, &from_files], context)?;
        binding.note_near_misses(&spare, free, context);
        binding.record(free, context);
        Ok(binding)
    }

    pub(crate) fn reads(&self, column: usize) -> bool {
        self.ports.iter().any(|port| port.column == column)
    }

    /// The columns of the inputs and uncertainties that are the same in every row.
    pub(crate) fn constant_columns(&self, rows: usize) -> impl Iterator<Item = table::Column> {
        self.constants
            .iter()
            .map(move |constant| constant.column(rows))
            .chain(self.doubts.iter().filter_map(move |doubt| doubt.constant(rows)))
    }

    /// Whether the input has a value or a column.
    pub(crate) fn gives(&self, name: &str) -> bool {
        self.ports
            .iter()
            .map(|port| port.input)
            .chain(self.constants.iter().map(|constant| constant.input))
            .any(|input| input.name() == name)
    }

    /// A misspelt optional input would otherwise pass through unnoticed while the model did without it.
    fn note_near_misses(&self, spare: &[&str], free: &[&str], context: &mut Context<'_>) {
        let is_known = |name: &str| {
            self.model
                .inputs()
                .iter()
                .chain(self.model.outputs())
                .any(|variable| variable.name() == name.trim_start_matches("u_"))
        };
        let is_certain = |name: &&str| self.gives(name) && !self.doubts.iter().any(|doubt| doubt.input.name() == *name);
        let names = || self.model.inputs().iter().map(Variable::name);
        let wanted = names()
            .filter(|name| !self.gives(name) && !free.contains(name))
            .map(String::from)
            .chain(names().filter(is_certain).map(|name| format!("u_{name}")));
        for input in &wanted.collect::<Vec<String>>() {
            let is_longer_form = |column: &&str| {
                folded(column)
                    .strip_prefix(input.as_str())
                    .is_some_and(|rest| rest.starts_with(['(', ',', '/']) || rest.starts_with("_("))
            };
            let candidates = || {
                spare
                    .iter()
                    .copied()
                    .filter(|column| !is_known(column) && column.starts_with("u_") == input.starts_with("u_"))
            };
            if let Some(column) = nearest(input, candidates()).or_else(|| candidates().find(is_longer_form)) {
                context.say(format!(
                    "column `{column}` is not used. If it is the input {input}, {}",
                    map_advice(input, column, context)
                ));
            }
        }
    }

    fn record(&self, free: &[&str], context: &mut Context<'_>) {
        let given = self.constant_columns(1).map(|column| {
            (
                column.name().to_owned(),
                format!("{} {}", column.cell(0), column.unit()).trim_end_matches([' ', '-']).to_owned(),
            )
        });
        let left =
            self.model.inputs().iter().filter(|input| !self.gives(input.name()) && !free.contains(&input.name()));
        let defaults = left.filter_map(|input| Some((input.name().into(), input.show(input.default()?))));
        let all = [("model".into(), self.model.about().name.to_owned())].into_iter().chain(given).chain(defaults);
        context.constants.insert(context.step.clone(), all.collect());
    }
}

fn map_advice(input: &str, column: &str, context: &Context<'_>) -> String {
    context.advice(format!("add --map \"{input}={column}\""), format!("add map = {{ {input} = \"{column}\" }}"))
}

fn missing_inputs(model: &Model, missing: &[&Variable], spare: &[&str], context: &Context<'_>) -> Error {
    let described = missing.iter().map(|input| match input.choices().collect::<Vec<_>>().join(" or ") {
        _ if !input.alternatives().is_empty() => format!("{} (or {})", input.name(), input.alternatives().join(" or ")),
        choices if !choices.is_empty() => format!("{} ({choices})", input.name()),
        _ => input.name().into(),
    });
    let mut message = format!("{} needs {}. ", model.about().name, described.collect::<Vec<_>>().join(", "));
    message += &context
        .advice("Give each as NAME=VALUE, in a --params file".into(), "Give each in `set`, in a `params` file".into());
    message += ", or as a column.";
    if !spare.is_empty() {
        let shown = spare.iter().take(40).copied().collect::<Vec<_>>().join(", ");
        let has_its_words = |input: &str, column: &str| {
            let column = folded(column);
            input
                .split('_')
                .all(|word| column.split(|sign: char| !sign.is_alphanumeric()).any(|own| own.starts_with(word)))
        };
        let guess = |input: &&Variable| {
            let alike = nearest(input.name(), spare.iter().copied());
            Some(map_advice(
                input.name(),
                alike.or_else(|| spare.iter().copied().find(|column| has_its_words(input.name(), column)))?,
                context,
            ))
        };
        let guesses: Vec<String> = missing.iter().filter_map(guess).collect();
        let advice =
            if guesses.is_empty() { map_advice(missing[0].name(), "COLUMN", context) } else { guesses.join("; ") };
        message += &format!(" Columns not in use: {shown}. To take an input from one, {advice}");
    }
    Error::new(message)
}
