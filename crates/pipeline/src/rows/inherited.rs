//! Inputs that a model takes by name from what an earlier step made.
//!
//! Such a column may be just what the user wants, or may only happen to have the name of an optional input. Each row is
//! therefore tried without it. If that changes the result, or cures a failure, the row says so.

use std::ops::Range;

use hxlab_core::model::{Kind, Variable};
use hxlab_core::{Figure, Impossible, Notes};
use hxlab_table::{Column, Maker, Table};

use super::job::{Computed, Output, Worker};
use crate::catalogue::MODELS;
use crate::engine::context::Context;
use crate::error::Result;

/// The table as read from a file, with the columns marked that an earlier run of a model left in it.
pub(crate) fn with_earlier_results(table: &Table, file: &str) -> Result<Table> {
    let (mut columns, position) =
        (table.columns().to_vec(), |variable: &Variable| table.names().position(|name| name == variable.name()));
    if !["status", "notes"].iter().all(|own| table.names().any(|name| name == *own)) {
        return Ok(table.clone());
    }
    let mut makers = vec![Vec::new(); columns.len()];
    for model in MODELS.iter() {
        // Outputs that a release added are declared last, and a file of an earlier release lacks them.
        let outputs = model.outputs().iter().filter(|output| !output.is_added_later() || position(output).is_some());
        let Some(positions) = outputs.map(position).collect::<Option<Vec<usize>>>() else { continue };
        let is_only_an_output =
            |index: &usize| model.inputs().iter().all(|input| input.name() != model.outputs()[*index].name());
        // What was given stands ahead of the results, which stand together in the order of their declaration.
        let Some(pure) = (0..positions.len()).find(is_only_an_output) else { continue };
        let first = positions[..pure]
            .iter()
            .rev()
            .fold(positions[pure], |first, own| if own + 1 == first { *own } else { first });
        positions
            .into_iter()
            .filter(|position| *position >= first)
            .for_each(|position| makers[position].push(model.about().name));
    }
    // A model and its inverse leave much the same columns.
    for (column, models) in columns.iter_mut().zip(makers).filter(|(_, models)| !models.is_empty()) {
        *column = column.clone().made_in(&format!("{} in {file}", models.join(" or ")).into(), false);
    }
    Ok(table.with_columns(columns)?)
}

/// One input that comes from an earlier step.
pub(super) struct Taken {
    pub input: &'static Variable,
    pub maker: Maker,
    /// What this step's own parameter file gives in its place, as slot and value.
    pub filed: Option<(usize, f64)>,
}

impl Taken {
    fn slots(&self) -> Range<usize> {
        self.input.slot()..self.input.slot() + if self.input.kind() == Kind::Flow { 2 } else { 1 }
    }

    /// Puts in what the input would be without the earlier step.
    fn withdraw(&self, inputs: &mut [f64]) {
        inputs[self.slots()].fill(f64::NAN);
        let (slot, value) = self.filed.unwrap_or((self.input.slot(), self.input.default().unwrap_or(f64::NAN)));
        inputs[slot] = value;
    }

    fn is_optional(&self) -> bool {
        !self.input.is_required() && self.input.default().is_none()
    }
}

#[derive(Default)]
pub(super) struct Inherited {
    pub all: Vec<Taken>,
    is_command: bool,
}

fn names(some: &[&Taken]) -> Vec<&'static str> {
    some.iter().map(|one| one.input.name()).collect()
}

fn makers(some: &[&Taken]) -> String {
    let makers: indexmap::IndexSet<String> = some.iter().map(|one| format!("`{}`", one.maker.step)).collect();
    makers.into_iter().collect::<Vec<_>>().join(" and ")
}

fn differ(one: f64, other: f64) -> bool {
    (one - other).abs() > 1e-6 * one.abs().max(other.abs()) + 1e-12
}

impl Inherited {
    pub(super) fn new(all: Vec<Taken>, context: &mut Context<'_>) -> Self {
        let unasked: Vec<&Taken> =
            all.iter().filter(|one| one.maker.is_typed && !one.input.is_required() && one.filed.is_none()).collect();
        if !unasked.is_empty() {
            context.say(format!(
                "takes these as they were given to {}: {}",
                makers(&unasked),
                names(&unasked).join(", ")
            ));
        }
        Self { all, is_command: context.is_command() }
    }

    /// How to keep a model from taking these inputs by name.
    pub(super) fn how_to_ignore(names: &[&str], is_command: bool) -> String {
        if is_command { format!("--ignore {}", names.join(",")) } else { format!("ignore = {names:?}") }
    }

    fn how_to_confirm(&self, names: &[&str]) -> String {
        let each = |form: fn(&&str) -> String, between| names.iter().map(form).collect::<Vec<_>>().join(between);
        match self.is_command {
            true => each(|name| format!("--map {name}={name}"), " "),
            false => format!("map = {{ {} }}", each(|name| format!("{name} = \"{name}\""), ", ")),
        }
    }

    /// The failure with where its inputs came from, if they are among `suspects` or it names them.
    pub(super) fn explain(&self, reason: &Impossible, suspects: impl Fn(&Taken) -> bool) -> Impossible {
        let reason = reason.to_string();
        let is_named = |one: &Taken| {
            reason.split(|sign: char| !sign.is_alphanumeric() && sign != '_').any(|word| word == one.input.name())
        };
        let some: Vec<&Taken> = self.all.iter().filter(|one| is_named(one) || suspects(one)).collect();
        if some.is_empty() {
            return Impossible::new(reason);
        }
        Impossible::new(format!(
            "{}. This model took {} from {} by name. If that is not meant, give it here, or add {}",
            reason.trim_end_matches('.'),
            names(&some).join(", "),
            makers(&some),
            Self::how_to_ignore(&names(&some), self.is_command)
        ))
    }

    /// Computes a row. An input that had to be withdrawn is missing from `inputs` afterwards.
    pub(super) fn compute(
        &self,
        worker: &mut Worker<'_>,
        declared: &[Output],
        inputs: &mut [f64],
        outputs: &mut [f64],
        notes: &mut Notes,
    ) -> Computed {
        let (before, width) = (notes.clone(), outputs.len());
        let mut without = |some: &[&Taken], inputs: &[f64], notes: &mut Notes| {
            let (mut inputs, mut outputs) = (inputs.to_vec(), vec![f64::NAN; width]);
            some.iter().for_each(|one| one.withdraw(&mut inputs));
            worker(&mut inputs, &mut outputs, notes).map(|()| (inputs, outputs))
        };
        let those =
            |is_wanted: &dyn Fn(&Taken) -> bool| self.all.iter().filter(|one| is_wanted(one)).collect::<Vec<_>>();
        let (given, results) = match without(&[], inputs, notes) {
            Ok(done) => done,
            Err(reason) => {
                let tries = [those(&|one| one.is_optional() && !one.maker.is_typed), those(&Taken::is_optional)];
                let cured = tries.iter().filter(|some| !some.is_empty()).find_map(|some| {
                    *notes = before.clone();
                    Some((some, without(some, inputs, notes).ok()?))
                });
                let Some((some, done)) = cured else {
                    let spare = |one: &Taken| !one.input.is_required() && one.filed.is_none();
                    let spares = those(&spare);
                    let changes = !spares.is_empty() && without(&spares, inputs, &mut Notes::muted()).is_ok();
                    return Err(self.explain(&reason, |one| changes && spare(one)));
                };
                let (names, cure) = (names(some), Self::how_to_ignore(&names(some), self.is_command));
                notes.warn(format_args!(
                    "{} of {} cannot go with this step's inputs, and is not used. To confirm that, add {cure}",
                    names.join(", "),
                    makers(some)
                ));
                done
            }
        };
        inputs.copy_from_slice(&given);
        outputs.copy_from_slice(&results);

        let output = |one: &Taken| declared.iter().position(|output| output.name == one.input.name());
        let is_given = |one: &Taken| given[one.slots()].iter().any(|slot| !slot.is_nan());
        let overrules =
            |one: &Taken| one.filed.is_some_and(|(slot, value)| given[slot].is_nan() || differ(given[slot], value));
        let may_replace = |one: &Taken| {
            !one.input.is_required() && (!one.maker.is_typed || one.is_optional() && output(one).is_some())
        };
        // Two forms of one thing, such as a fill's two numbers, do not replace one another.
        let is_a_form = |one: &Taken| {
            let are_rivals = |one: &Taken, other: &Taken| one.input.rivals().contains(&other.input.name());
            self.all.iter().any(|other| {
                other.maker.step == one.maker.step
                    && is_given(other)
                    && (are_rivals(one, other) || are_rivals(other, one))
            })
        };
        let doubtful = those(&|one| {
            is_given(one) && if one.filed.is_some() { overrules(one) } else { may_replace(one) && !is_a_form(one) }
        });
        if doubtful.is_empty() {
            return Ok(());
        }
        let mut replaced: Vec<&Taken> = doubtful.iter().copied().filter(|one| overrules(one)).collect();
        let mut told: Vec<String> =
            replaced.iter().map(|one| format!("{} in place of the parameter file's", one.input.name())).collect();
        let doubtful: Vec<&Taken> = doubtful.into_iter().filter(|one| !overrules(one)).collect();
        let mut own = |some: &[&Taken]| without(some, &given, &mut Notes::muted()).ok().map(|done| done.1);
        // Some may be needed and others not, so if the model fails without all it is tried without each.
        let trials: Vec<(Vec<&Taken>, Vec<f64>)> =
            match Some(&doubtful).filter(|all| !all.is_empty()).and_then(|all| own(all)) {
                Some(results) => vec![(doubtful, results)],
                None if doubtful.len() < 2 => Vec::new(),
                None => doubtful.iter().filter_map(|one| Some((vec![*one], own(&[one])?))).collect(),
            };
        for (some, own) in
            trials.iter().filter(|(_, own)| own.iter().zip(&results).any(|(own, taken)| differ(*own, *taken)))
        {
            for one in some {
                let shown = |value: f64, at: usize| {
                    format!("{:.4} {}", Figure(declared[at].from_si.apply(value)), declared[at].unit)
                };
                let shown = |value: f64, at: usize| shown(value, at).trim_end_matches([' ', '-']).to_owned();
                told.push(match output(one).filter(|at| declared[*at].kind == Kind::Number && !own[*at].is_nan()) {
                    Some(at) if !differ(own[at], results[at]) => continue,
                    Some(at) => format!(
                        "{} = {} in place of its own {}",
                        one.input.name(),
                        shown(results[at], at),
                        shown(own[at], at)
                    ),
                    None => one.input.name().into(),
                });
                replaced.push(one);
            }
        }
        if !replaced.is_empty() {
            notes.warn(format_args!(
                "this model took from {}: {}. To confirm that, add {}; to prevent it, add {}",
                makers(&replaced),
                told.join(", "),
                self.how_to_confirm(&names(&replaced)),
                Self::how_to_ignore(&names(&replaced), self.is_command)
            ));
        }
        Ok(())
    }
}

/// Who made a column that is taken by its name, unless the user did.
pub(super) fn maker_of(column: &Column) -> Option<Maker> {
    column.maker().filter(|maker| !maker.step.is_empty()).cloned()
}
