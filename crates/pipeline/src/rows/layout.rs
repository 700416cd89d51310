//! The columns that a model step yields: those it was given, its constants, its results, then status and notes.

use std::sync::Arc;

use hxlab_core::did_you_mean;
use hxlab_core::model::{Model, Variable};
use hxlab_core::units::Unit;
use hxlab_table::{Column, Kind, Table};

use super::binding::Binding;
use super::job::Output;
use super::propagate::Propagation;
use super::setup::Setup;
use super::uncertain::Mode;
use crate::catalogue::MODELS;
use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::uncertainty::{coverage, listed, simulation};
use crate::error::{Result, refuse};

#[derive(Clone)]
pub(super) enum Place {
    /// A column of the input, in this unit.
    Passed(usize, Unit),
    /// A column of the input whose empty cells an output fills, by its port.
    Completed {
        port: usize,
        output: usize,
    },
    /// The `u_` column of the place at this position, whose sources this step changes.
    Refreshed(usize),
    Constant(usize),
    /// The uncertainty of an input, if it is the same in every row.
    Figure(usize),
    Output(usize),
    /// One of the columns that show the outputs' uncertainties.
    Shown(usize),
}

pub(super) struct Layout {
    pub(super) places: Vec<(String, Place)>,
    pub outputs: Vec<Output>,
    /// The status and notes columns of an earlier model, which this one carries on.
    pub earlier: Option<(usize, usize)>,
    pub(super) step: Arc<str>,
    pub prefix: String,
}

/// The prefix of each column that shows an uncertainty, with the position of its output.
fn shown(propagation: &Propagation) -> Vec<(&'static str, Option<usize>)> {
    let each = |prefixes: &[&'static str]| {
        propagation
            .shown
            .iter()
            .flat_map(|output| prefixes.iter().map(|prefix| (*prefix, Some(*output))))
            .collect::<Vec<_>>()
    };
    let drawn = propagation.draws.iter().flat_map(|_| each(&simulation::PREFIXES).into_iter().chain([("", None)]));
    [each(&["u_"]), each(coverage::prefixes(propagation.coverage)), drawn.collect()].concat()
}

impl Layout {
    /// The outputs that the wanted columns show.
    pub(super) fn outputs_of(&self, wanted: &[bool]) -> Vec<usize> {
        let output = |(_, place): &(String, Place)| match place {
            Place::Output(output) | Place::Completed { output, .. } => Some(*output),
            _ => None,
        };
        self.places.iter().zip(wanted).filter(|(_, wanted)| **wanted).filter_map(|(place, _)| output(place)).collect()
    }

    pub(super) fn new(
        head: &Table,
        binding: &Binding,
        outputs: Vec<Output>,
        propagation: Option<&Propagation>,
        setup: &Setup<'_>,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let (prefix, earlier) = (setup.prefix, status::earlier(head));
        let outputs = giving_way(outputs, head, binding, prefix, context);
        let output_named = |name: &str| outputs.iter().position(|output| output.name == name);
        let mut passed: Vec<(usize, String, Place)> = Vec::new();
        let mut is_given = vec![false; outputs.len()];
        for (position, column) in head.columns().iter().enumerate() {
            let (name, port) = (column.name(), binding.ports.iter().position(|port| port.column == position));
            let amount =
                binding.uncertain.iter().find_map(|own| own.amount_column().filter(|amount| amount.0 == position));
            let unit =
                port.map(|port| &binding.ports[port].unit).or(amount.map(|amount| amount.1)).unwrap_or(column.unit());
            let is_own = |port: &usize| {
                hxlab_core::folded(name) == binding.ports[*port].input.name()
                    && column.kind() != Kind::Text
                    && prefix.is_empty()
            };
            let completes =
                port.filter(is_own).and_then(|port| Some((port, output_named(binding.ports[port].input.name())?)));
            completes.iter().for_each(|(_, output)| is_given[*output] = true);
            // A flow by volume stays as it is, since the output of that name is by mass.
            match completes.filter(|(port, _)| binding.ports[*port].slot == binding.ports[*port].input.slot()) {
                Some((port, output)) => {
                    passed.push((position, outputs[output].name.clone(), Place::Completed { port, output }))
                }
                None if earlier.is_some_and(|(status, notes)| position == status || position == notes) => {}
                None => passed.push((position, name.into(), Place::Passed(position, unit.clone()))),
            }
        }

        // Each column that the step adds: what comes before the prefix, its own name, and its place.
        let mut added: Vec<(&str, &str, Place)> = Vec::new();
        for (position, constant) in
            binding.constants.iter().enumerate().filter(|(_, constant)| binding.gives(constant.input.name()))
        {
            output_named(constant.input.name()).into_iter().for_each(|output| is_given[output] = true);
            added.push(("", constant.input.name(), Place::Constant(position)));
        }
        let has_a_figure = |index: &usize| {
            let own = &binding.uncertain[*index];
            own.mode != Mode::Added
                && own.input.scatter().is_none()
                && own.figure(0).is_some()
                && (binding.gives(own.name()) || own.input.default().is_some())
        };
        added.extend(
            (0..binding.uncertain.len())
                .filter(has_a_figure)
                .map(|index| ("u_", binding.uncertain[index].name(), Place::Figure(index))),
        );
        added.extend(
            (0..outputs.len())
                .filter(|output| !is_given[*output])
                .map(|output| ("", &*outputs[output].name, Place::Output(output))),
        );
        for (index, (lead, output)) in propagation.map(shown).into_iter().flatten().enumerate() {
            let name = output.map_or(simulation::FAILED, |output| &outputs[output].name);
            if !added.iter().any(|(known, own, _)| (*known, *own) == (lead, name)) {
                added.push((lead, name, Place::Shown(index)));
            }
        }
        if let Some(name) = setup.drop.iter().find(|name| !added.iter().any(|(_, own, _)| own == name)) {
            refuse!(at "drop"; "this step adds no column `{name}`. {}", did_you_mean(name, added.iter().filter(|own| own.0.is_empty()).map(|own| own.1)));
        }
        let is_absent = |own: &str, place: &Place| {
            binding.absent.contains(&own) && !matches!(place, Place::Constant(_) | Place::Figure(_))
        };
        added.retain(|(_, own, place)| !setup.drop.iter().any(|name| name == own) && !is_absent(own, place));
        let added: Vec<(String, Place)> =
            added.into_iter().map(|(lead, own, place)| (format!("{lead}{prefix}{own}"), place)).collect();

        let is_taken = |position: usize| {
            let (name, is_read) = (head.columns()[position].name(), binding.reads(position));
            added.iter().any(|(own, _)| own == name)
                || ["status", "notes"].contains(&name)
                || !is_read && binding.gives(name) && prefix.is_empty()
        };
        let owner = |position: usize| listed::owner(head, head.columns()[position].name());
        let mut aside = Vec::new();
        for index in 0..passed.len() {
            let position = passed[index].0;
            let changed = binding
                .uncertain
                .iter()
                .find(|own| own.column.is_some() && own.column == owner(position) && propagation.is_some());
            if matches!(passed[index].2, Place::Passed(..))
                && (is_taken(position) || owner(position).is_some_and(is_taken))
            {
                passed[index].1 = step_aside(&passed[index].1, head);
                aside.extend(owner(position).is_none_or(|owner| !is_taken(owner)).then_some(&head.columns()[position]));
            } else if let Some(own) =
                changed.filter(|own| own.amount_column().is_none_or(|amount| amount.0 != position))
            {
                let owner = passed.iter().position(|place| Some(place.0) == own.column).unwrap_or(index);
                if own.mode != Mode::Carried || matches!(passed[owner].2, Place::Completed { .. }) {
                    passed[index].2 = Place::Refreshed(owner);
                }
            }
        }
        tell_of_renaming(&aside, context);
        let places = passed.into_iter().map(|(_, name, place)| (name, place)).chain(added).collect();
        Ok(Self { places, outputs, earlier, step: context.step.as_str().into(), prefix: prefix.into() })
    }

    /// How many columns there are, besides status and notes.
    pub(super) fn places(&self) -> usize {
        self.places.len()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.places.iter().any(|place| place.0 == name)
    }
}

/// The outputs, renamed where one that a release added would take the name of a column that a stored study relies on.
fn giving_way(
    mut outputs: Vec<Output>,
    head: &Table,
    binding: &Binding,
    prefix: &str,
    context: &mut Context<'_>,
) -> Vec<Output> {
    let is_later = |name: &str| binding.model.outputs().iter().any(|own| own.name() == name && own.is_added_later());
    // An earlier result of that name steps aside as any other does, if its model has always had it or has gained it too.
    let has_all_of = |model: &Model, name: &str| {
        let is_there = |own: &Variable| head.position(&format!("{prefix}{}", own.name())).is_some();
        model.outputs().iter().any(|own| own.name() == name)
            && model.outputs().iter().all(|own| is_there(own) || !own.only_with().is_empty())
    };
    for output in outputs.iter_mut().filter(|output| {
        is_later(&output.name) && !binding.gives(&output.name) && !binding.absent.contains(&&*output.name)
    }) {
        let name = format!("{prefix}{}", output.name);
        let is_of_the_same_model = head.column(&name).is_ok_and(|column| column.maker().is_some())
            && MODELS.iter().any(|model| has_all_of(model, &output.name));
        if head.position(&name).is_some() && !is_of_the_same_model {
            output.name.insert_str(0, "computed_");
            context.say(format!("the table has its own {name}, so the model's is called {prefix}{}", output.name));
        }
    }
    outputs
}

/// A new name for a column whose own is needed for something else.
fn step_aside(name: &str, head: &Table) -> String {
    let mut renamed = format!("input_{name}");
    while head.names().any(|taken| taken == renamed) {
        renamed.insert_str(0, "input_");
    }
    renamed
}

/// One line for all the columns that are renamed. Those that an earlier model added are only counted.
fn tell_of_renaming(aside: &[&Column], context: &mut Context<'_>) {
    let is_the_users = |column: &&&Column| {
        column.maker().is_none() && !column.shows_sources() && !["status", "notes"].contains(&column.name())
    };
    let mut names: Vec<String> =
        aside.iter().filter(is_the_users).map(|column| format!("`{}`", column.name())).collect();
    let others = aside.iter().filter(|column| column.maker().is_some_and(|maker| !maker.is_typed)).count();
    names.extend((others > 0).then(|| format!("{others} of the earlier results")));
    if !names.is_empty() {
        context.say(format!("kept as input_NAME, because this step gives its own: {}", names.join(", ")));
    }
}
