//! Finds, in every row, the input that gives a wanted output.

use hxlab_core::model::{Kind, Model, Variable};
use hxlab_core::units::{Conversion, Unit};
use hxlab_core::{Figure, Impossible, Notes, did_you_mean};
use indexmap::IndexMap;

use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Error, Result, refuse};
use crate::rows::binding::Binding;
use crate::rows::constants::{find_input, unit_as_used};
use crate::rows::job::{Job, Output, Worker};
use crate::rows::setup::{Setup, model_step};
use crate::rows::{slips, stage};
use crate::steps::studies::crossing::{self, Crossing};
use crate::study::axis::Span;
use crate::study::given::Given;

model_step! {
    /// Finds the value of one input at which one output has a wanted value, for one case or for every row.
    struct Solve<String> {
        /// The input to find, with its bounds: `{ velocity = "0.1..3" }`.
        find: IndexMap<String, Given>,
        /// The output, with its wanted value or the column that holds it: `{ length = "10 m" }`.
        target: IndexMap<String, Given>,
    }
}

struct Solver {
    model: &'static Model,
    input: &'static Variable,
    unknown: Output,
    bounds: Span,
    slot: usize,
    to_si: Conversion,
    output: &'static Variable,

    /// The unit in which the target was given, and its conversion to SI.
    wanted_unit: (Unit, Conversion),
}

fn only<'a>(entries: &'a IndexMap<String, Given>, what: &str) -> Result<(&'a String, &'a Given)> {
    entries
        .first()
        .filter(|_| entries.len() == 1)
        .ok_or_else(|| Error::new(format!("name exactly one {what}. For more, use optimise")))
}

impl Solve {
    fn solver(&self, context: &Context<'_>) -> Result<(Solver, &Given)> {
        let model = catalogue::find(&self.model).at("model")?;
        let (name, bounds) = only(&self.find, "input to find").at("find")?;
        let input = find_input(model, name).at("find")?;
        let mut bounds = context
            .overrides
            .resolve(bounds)
            .and_then(Span::parse)
            .named(name)
            .at("find")?
            .absolute(&context.overrides);
        if matches!(input.kind(), Kind::Count | Kind::Choice(_)) || bounds.count.is_some() {
            refuse!(at "find"; "solve needs a continuous range for {name}. For counts and choices, use optimise or sweep");
        }
        bounds.logarithmic |= bounds.from > 0.0 && bounds.to > 100.0 * bounds.from;
        let (slot, to_si) = input.accept(&bounds.unit).named(name).at("find")?;
        let unknown = Output::new(name, unit_as_used(input, &bounds.unit), Kind::Number);

        let (name, wanted) = only(&self.target, "output to reach").at("target")?;
        let outputs = || {
            model
                .outputs()
                .iter()
                .filter(|output| !matches!(output.kind(), Kind::Choice(_)) && output.name() != input.name())
        };
        let Some(output) = outputs().find(|output| output.name() == name) else {
            refuse!(at "target"; "{} has no output `{name}` to solve for. {}", model.about().name, did_you_mean(name, outputs().map(Variable::name)));
        };
        let wanted_unit = (output.unit(), Conversion::NONE);
        Ok((Solver { model, input, unknown, bounds, slot, to_si, output, wanted_unit }, wanted))
    }
}

impl Step for Solve {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let (cases, (mut solver, wanted)) = (self.cases(context)?, self.solver(context)?);
        let (unknown, output) = (solver.unknown.name.clone(), solver.output);
        let setup = Setup { free: &[&unknown], target: Some((output, wanted)), ..self.setup(&self.model) };
        let binding = Binding::new(&setup, cases.head(), context)?;
        if let Some(unit) = binding.unit_of(output.name()) {
            solver.wanted_unit = (unit.clone(), output.accept(unit)?.1);
        }
        stage::attach(cases, &setup, binding, solver, context).map(Some)
    }
}

fn shown(value: f64, unit: &Unit) -> String {
    format!("{:.5} {unit}", Figure(value)).trim_end_matches([' ', '-']).into()
}

impl Solver {
    fn others(&self) -> impl Iterator<Item = &'static Variable> {
        self.model.outputs().iter().filter(|output| output.name() != self.unknown.name)
    }

    fn at(&self, share: f64) -> String {
        format!("{} = {}", self.unknown.name, shown(self.bounds.at(share), &self.unknown.unit))
    }

    fn solve(
        &self,
        wanted: f64,
        inputs: &mut [f64],
        outputs: &mut [f64],
        notes: &mut Notes,
    ) -> std::result::Result<(), Impossible> {
        let (name, (unit, to_si)) = (self.output.name(), &self.wanted_unit);
        hxlab_core::require!(!wanted.is_nan(), "the wanted {name} is missing");
        let result = |value| shown(to_si.inverse().apply(value), unit);
        let mut evaluate = |share: f64, notes: &mut Notes| {
            inputs[self.slot] = self.to_si.apply(self.bounds.at(share));
            self.model.evaluate(inputs, outputs, notes).map(|()| outputs[self.output.slot()])
        };
        let bounds = || {
            format!(
                "{} from {:.5} to {}",
                self.unknown.name,
                Figure(self.bounds.from),
                shown(self.bounds.to, &self.unknown.unit)
            )
        };
        let reason = match crossing::find(|share| evaluate(share, &mut Notes::muted()).unwrap_or(f64::NAN), wanted) {
            Crossing::At(share, another) => {
                self.note_slip(share, notes);
                another
                    .into_iter()
                    .for_each(|share| notes.warn(format_args!("there is another solution at {}", self.at(share))));
                return evaluate(share, notes).map(drop);
            }
            Crossing::Jump(share) => format!("{name} jumps past {} at {}", result(wanted), self.at(share)),
            Crossing::Beyond(least, most) => format!(
                "{name} cannot reach {}: with {} it runs from {} to {}",
                result(wanted),
                bounds(),
                result(least),
                result(most)
            ),
            Crossing::Undefined => {
                let why =
                    evaluate(0.5, notes).err().map_or_else(|| format!("{name} is empty"), |reason| reason.to_string());
                format!("no {} gives a result; at {}, {why}", bounds(), self.at(0.5))
            }
        };
        let mut told = Notes::new();
        told.remark(format_args!("{reason}"));
        self.note_slip(0.5, &mut told);
        Err(Impossible::new(told.text()))
    }

    fn note_slip(&self, share: f64, notes: &mut Notes) {
        if self.bounds.unit.is_bare() {
            slips::check(self.input, self.bounds.at(share), notes);
        }
    }
}

impl Job for Solver {
    fn outputs(&self) -> Vec<Output> {
        [self.unknown.clone()].into_iter().chain(self.others().map(Output::of)).collect()
    }

    fn worker(&self) -> Worker<'_> {
        let (mut outputs, slots): (_, Vec<usize>) =
            (vec![f64::NAN; self.model.outputs().len()], self.others().map(Variable::slot).collect());
        Box::new(move |inputs, found, notes| {
            self.solve(inputs[inputs.len() - 1], inputs, &mut outputs, notes)?;
            found[0] = inputs[self.slot];
            found[1..].iter_mut().zip(&slots).for_each(|(found, slot)| *found = outputs[*slot]);
            Ok(())
        })
    }
}
