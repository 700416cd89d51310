//! Decides where each of a model's inputs comes from.
//!
//! In falling precedence: a value that is set, a mapped column, a column of the input's name, a parameter file, and
//! the model's default.

use hxlab_core::model::{Kind, Model, Variable};
use hxlab_core::units::Measure;

use hxlab_table::{self as table, Table};

use super::advice::{Bound, missing_inputs};
use super::carried;
use super::constants::{Constant, Constants, find_either, find_input};
use super::inherited::{self, Inherited, Taken};
use super::port::Port;
use super::setup::Setup;
use super::sheets;
use super::uncertain::{Supply, Uncertain};
use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::values;
use crate::error::{At, Error, Result, refuse};
use crate::study::given::Given;

pub(crate) struct Binding {
    pub model: &'static Model,
    /// The input slots before a row's own values are put in.
    pub template: Vec<f64>,
    /// How many of those are the model's own.
    slots: usize,
    pub ports: Vec<Port>,
    pub constants: Vec<Constant>,
    pub uncertain: Vec<Uncertain>,
    pub(super) inherited: Inherited,
    /// What had to be guessed, for the notes of the first row.
    pub guess: Option<String>,
    /// What every row is warned of.
    pub caution: Option<String>,
    pub is_prefixed: bool,
    /// The outputs that these inputs cannot fill, and that therefore have no column.
    pub absent: Vec<&'static str>,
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
        for name in setup.ignore {
            find_input(model, name).at("ignore")?;
        }
        let mut binding = Self {
            model,
            template: model.defaults(),
            slots: model.defaults().len(),
            ports: Vec::new(),
            constants: Vec::new(),
            uncertain: Vec::new(),
            inherited: Inherited::default(),
            guess: None,
            caution: None,
            absent: Vec::new(),
            is_prefixed: !setup.prefix.is_empty(),
        };
        let is_stated = |name: &&str| {
            setup.set.contains_key(*name)
                || setup.map.contains_key(*name)
                || setup.varied.contains(name)
                || free.contains(name)
        };
        let rivals = model
            .inputs()
            .iter()
            .map(|input| [&[input.name()], input.rivals()].concat())
            .filter(|names| names.len() > 1);
        let outranked: Vec<&str> = rivals.filter(|names| names.iter().any(is_stated)).flatten().collect();
        let mut passed_over = Vec::new();
        for name in outranked.iter().filter(|name| !is_stated(name) && !set.values.contains_key(*name)) {
            let is_the_users = head.column(name).is_ok_and(|column| inherited::maker_of(column).is_none());
            if from_files.values.shift_remove(name).is_some() | is_the_users && !passed_over.contains(name) {
                passed_over.push(*name);
            }
        }
        if !passed_over.is_empty() {
            context
                .say(format!("not used, because this step gives the same in another form: {}", passed_over.join(", ")));
        }
        let is_wanted = |name: &str| !setup.ignore.iter().any(|ignored| ignored == name) && !outranked.contains(&name);
        let (mut taken, mut overruled) = (Vec::new(), Vec::new());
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
            } else if let Some(pressure) = set.above_ambient.get(name) {
                binding.ports.push(Port::above_ambient(input, head, pressure).named(name).at("set")?);
            } else if let Some(heading) = setup.map.get(name) {
                binding.ports.push(Port::mapped(input, head, heading).at(name).at("map")?);
            } else if let Some(column) = carried::dew_point_upstream(name, setup, head) {
                context.say(format!(
                    "the gas comes from a unit upstream, so {name} is taken from {}",
                    head.columns()[column].name()
                ));
                binding.ports.push(Port::new(input, head, column, None)?);
            } else if let Some(column) = head.position(name).filter(|_| is_wanted(name)) {
                let (maker, filed) = (inherited::maker_of(&head.columns()[column]), from_files.values.get(name));
                let explain = |error: Error| match &maker {
                    Some(maker) => {
                        let cure = Inherited::how_to_ignore(&[name], context.is_command());
                        Error::new(format!(
                            "{error}. That column comes from `{}`. If it is not meant, add {cure}",
                            maker.step
                        ))
                    }
                    None => error,
                };
                binding.ports.push(Port::new(input, head, column, None).map_err(explain)?);
                match maker {
                    Some(maker) => {
                        taken.push(Taken { input, maker, filed: filed.map(|filed| (filed.slot, filed.value)) })
                    }
                    None => overruled.extend(filed.map(|_| name)),
                }
            } else if let Some(constant) = from_files.values.shift_remove(name) {
                binding.constants.push(constant);
            } else if let Some(pressure) = from_files.above_ambient.get(name) {
                binding.ports.push(Port::above_ambient(input, head, pressure).named(name).at("params")?);
            } else if let Some(end) = carried::fitted_end(name, setup, context) {
                binding.template[input.slot()] = end;
            }
        }
        let is_supplied = |name: &&str| binding.gives(name) || free.contains(name);
        let form = model.form(|name| is_supplied(&name));
        let is_wanting = |input: &&Variable| {
            (input.is_required() || !input.alternatives().is_empty())
                && ![input.name()].iter().chain(input.alternatives()).any(is_supplied)
        };
        let mut missing: Vec<&Variable> = form.inputs().iter().filter(is_wanting).collect();
        missing.sort_by_key(|input| !input.is_required());
        let has = |list: &[Variable], name: &str| list.iter().any(|own| own.name() == name);
        let is_absent = |output: &&Variable| {
            !has(form.outputs(), output.name())
                || !output.only_with().is_empty() && !output.only_with().iter().any(is_supplied)
        };
        let absent = model.outputs().iter().filter(is_absent).map(Variable::name).collect();
        if let Some([with, without]) = model.shortcut_keys().filter(|keys| is_supplied(&keys[0])) {
            let unused: Vec<&str> = model
                .inputs()
                .iter()
                .map(Variable::name)
                .filter(|name| is_supplied(name) && !has(form.inputs(), name))
                .collect();
            if is_supplied(&without) {
                context.say(format!("{with} is not used, because {without} is given"));
            } else if !unused.is_empty() {
                context.say(format!(
                    "these are not used, because {with} is given and {without} is not: {}",
                    unused.join(", ")
                ));
            }
        }
        binding.absent = absent;
        let target = setup
            .target
            .map(|(output, given)| binding.bind_target(output, given, head, context).named(output.name()).at("target"))
            .transpose()?;
        for constant in &binding.constants {
            binding.template[constant.slot] = constant.value;
        }
        for constant in &binding.constants {
            if let Some((file, slot)) = constant.file.as_ref().zip(sheets::slot(model, constant.input)) {
                binding.template[slot] = sheets::load(file, context).named(constant.input.name())?;
            }
        }
        sheets::of_columns(model, &mut binding.ports, head, context);
        let spare: Vec<&str> =
            head.names().enumerate().filter(|(column, _)| !binding.reads(*column)).map(|(_, name)| name).collect();
        if !missing.is_empty() {
            return Err(missing_inputs(model, &missing, &spare, context));
        }
        if !overruled.is_empty() {
            context.say(format!("taken from their columns, not from the parameter file: {}", overruled.join(", ")));
        }
        let inputs =
            model.inputs().iter().filter(|input| !free.contains(&input.name())).map(|input| (input, input.slot()));
        let inputs =
            inputs.filter(|(input, _)| target.is_none_or(|target| target.0.name() != input.name())).chain(target);
        let supply = Supply {
            model,
            setup,
            head,
            ports: &binding.ports,
            constants: &binding.constants,
            set: &set,
            from_files: &from_files,
        };
        binding.uncertain = supply.uncertain(inputs, context)?;
        let assumed;
        (binding.caution, assumed) =
            carried::doubts((model, &binding.constants), &taken, |name| is_stated(&name), head, context);
        binding.inherited = Inherited::new(taken, context);
        binding.guess = [binding.guess_units(head, context), binding.guess_normal(context), assumed]
            .into_iter()
            .flatten()
            .reduce(|one, other| one + "; " + &other);
        let is_the_users =
            |name: &&str| head.column(name).is_ok_and(|column| column.maker().is_none() && !column.shows_sources());
        let bound = Bound {
            model,
            given: model.inputs().iter().map(Variable::name).filter(|name| binding.gives(name)).collect(),
            uncertain: binding.uncertain.iter().map(Uncertain::name).collect(),
        };
        bound.note_unused_humidity(&spare, context);
        bound.note_near_misses(&spare.into_iter().filter(is_the_users).collect::<Vec<_>>(), free, context);
        binding.record(free, context);
        Ok(binding)
    }

    /// Gives the wanted value of an output a slot after the inputs'.
    fn bind_target(
        &mut self,
        output: &'static Variable,
        given: &Given,
        head: &Table,
        context: &Context<'_>,
    ) -> Result<(&'static Variable, usize)> {
        if self.gives(output.name()) {
            refuse!("it is the target, so it cannot also be an input. Remove its value, or rename its column");
        }
        let slot = self.template.len();
        self.template.push(f64::NAN);
        let text = if values::quantity(given, context)?.is_some() { "0" } else { context.overrides.resolve(given)? };
        if text.parse::<Measure>().is_ok()
            || head.columns().is_empty()
            || text.starts_with(|first: char| first.is_ascii_digit())
        {
            self.constants.push(Constant { slot, ..Constant::given(output, given, context)? });
        } else {
            head.column(text)?.numbers()?;
            self.ports.push(Port { slot, ..Port::new(output, head, head.find(text)?, None)? });
        }
        Ok((output, slot))
    }

    /// Says which columns have no unit, once in a run for each, and gives the same in short.
    fn guess_units(&self, head: &Table, context: &mut Context<'_>) -> Option<String> {
        let is_bare = |port: &&Port| {
            let (column, unit) = (&head.columns()[port.column], port.input.unit());
            let has_numbers = column.kind() != table::Kind::Text || column.stray().is_some();
            let is_measured = matches!(port.input.kind(), Kind::Number | Kind::Flow) && unit.to_string() != "-";
            // A Wilson plot gives this in SI.
            let is_fitted = column.name() == "other_resistance" && column.sources().is_some();
            column.unit().is_bare()
                && !is_fitted
                && !port.has_a_stated_unit
                && has_numbers
                && is_measured
                && column.maker().is_none()
        };
        let ports =
            self.ports.iter().filter(is_bare).map(|port| (head.columns()[port.column].name(), port.input.unit()));
        let constants = self
            .constants
            .iter()
            .filter_map(|constant| Some((constant.bare_result.as_deref()?, constant.input.unit())));
        context.guess_units(&ports.chain(constants).collect::<Vec<_>>())
    }

    /// Says so if a flow of gas is taken as normal although its unit does not say that.
    fn guess_normal(&self, context: &mut Context<'_>) -> Option<String> {
        let input =
            self.model.inputs().iter().find(|input| input.is_normal() && !input.name().starts_with("normal"))?;
        let (name, unit) = (input.name(), self.unit_of(input.name())?);
        let words = format!(
            "{name} is taken at normal conditions, 0 °C and 101325 Pa. Write Nm3/h to confirm that, or give an actual flow as actual_{name}"
        );
        unit.conversion_to(&hxlab_core::units::Unit::new("m3/s")).is_ok().then(|| {
            context.say(&words);
            words
        })
    }

    /// The unit in which an input or the target is given.
    pub(crate) fn unit_of(&self, name: &str) -> Option<&hxlab_core::units::Unit> {
        let given = self
            .ports
            .iter()
            .map(|port| (port.input, &port.unit))
            .chain(self.constants.iter().map(|constant| (constant.input, &constant.written.unit)));
        given.filter(|(input, _)| input.name() == name).map(|(_, unit)| unit).next()
    }

    pub(crate) fn reads(&self, column: usize) -> bool {
        self.ports.iter().any(|port| port.column == column)
    }

    /// The columns of the inputs and uncertainties that are the same in every row.
    fn constant_columns(&self, rows: usize) -> impl Iterator<Item = table::Column> {
        self.constants
            .iter()
            .map(move |constant| constant.column(rows))
            .chain(self.uncertain.iter().filter_map(move |own| own.figure(rows)))
    }

    /// Whether the input has a value or a column.
    pub(crate) fn gives(&self, name: &str) -> bool {
        let given = self
            .ports
            .iter()
            .map(|port| (port.input, port.slot))
            .chain(self.constants.iter().map(|constant| (constant.input, constant.slot)));
        // A target's slot comes after those of the inputs.
        given.filter(|(_, slot)| *slot < self.slots).any(|(input, _)| input.name() == name)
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
