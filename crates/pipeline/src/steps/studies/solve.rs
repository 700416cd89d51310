//! Finds, in every row, the input that gives a wanted output.

use hxlab_core::model::{Kind, Model, Variable};
use hxlab_core::units::{Conversion, Measure, Unit};
use hxlab_core::{Figure, Impossible, Notes, did_you_mean};
use hxlab_table::Table;
use indexmap::IndexMap;

use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Error, Result, refuse};
use crate::rows::{self, Binding, Job, Product, Setup, Worker, find_input, model_step, unit_as_used};
use crate::steps::studies::crossing::{self, Crossing};
use crate::study::axis::Span;
use crate::study::given::Given;

model_step! {
    /// Finds the value of one input at which one output has a wanted value, for one case or for every row.
    struct Solve {
        /// The input to find, with its bounds: `{ velocity = "0.1..3" }`.
        find: IndexMap<String, Given>,
        /// The output, with its wanted value or the column that holds it: `{ length = "10 m" }`.
        target: IndexMap<String, Given>,
    }
}

enum Wanted {
    Value(f64),
    Column(usize),
}

struct Solver {
    model: &'static Model,
    unknown: Product,
    bounds: Span,
    slot: usize,
    to_si: Conversion,
    output: &'static Variable,
    wanted: Wanted,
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
    fn solver(&self, head: &Table, context: &Context<'_>) -> Result<Solver> {
        let model = catalogue::find(&self.model).at("model")?;
        let (name, bounds) = only(&self.find, "input to find").at("find")?;
        let input = find_input(model, name).at("find")?;
        let mut bounds = context.overrides.resolve(bounds).and_then(Span::parse).named(name).at("find")?;
        if matches!(input.kind(), Kind::Count | Kind::Choice(_)) || bounds.count.is_some() {
            refuse!(at "find"; "solve needs a continuous range for {name}. For counts and choices, use optimise or sweep");
        }
        bounds.logarithmic |= bounds.from > 0.0 && bounds.to > 100.0 * bounds.from;
        let (slot, to_si) = input.accept(&bounds.unit).named(name).at("find")?;
        let unknown = Product { name: name.clone(), unit: unit_as_used(input, &bounds.unit), kind: Kind::Number };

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
        let target = || {
            let text = context.overrides.resolve(wanted)?;
            let (wanted, unit) = match text.parse::<Measure>() {
                Ok(measure) => (Wanted::Value(measure.value), measure.unit),
                Err(error) if head.columns().is_empty() || text.starts_with(|first: char| first.is_ascii_digit()) => {
                    return Err(error.into());
                }
                Err(_) => (
                    Wanted::Column(head.find(text)?),
                    head.column(text).and_then(|column| column.numbers().map(|_| column.unit().clone()))?,
                ),
            };
            Ok::<_, Error>((wanted, (unit_as_used(output, &unit), output.accept(&unit)?.1)))
        };
        let (wanted, wanted_unit) = target().named(name).at("target")?;
        Ok(Solver { model, unknown, bounds, slot, to_si, output, wanted, wanted_unit })
    }
}

impl Step for Solve {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let cases = self.cases(context)?;
        let solver = self.solver(cases.head(), context)?;
        let binding = Binding::new(&Setup { free: &[&solver.unknown.name], ..self.setup() }, cases.head(), context)?;
        if binding.gives(solver.output.name()) {
            refuse!(at "target"; "{0} is the target, so it cannot also be an input. Remove its value, or rename its column", solver.output.name());
        }
        rows::attach(cases, binding, solver, &self.uncertainty, context).map(Some)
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
        let (wanted, result) = (to_si.apply(wanted), |value| shown(to_si.inverse().apply(value), unit));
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
        Err(Impossible::new(reason))
    }
}

impl Job for Solver {
    fn products(&self) -> Vec<Product> {
        [self.unknown.clone()].into_iter().chain(self.others().map(Product::of)).collect()
    }

    fn worker<'a>(&'a self, chunk: &'a Table) -> Result<Worker<'a>> {
        let (value, column) = match self.wanted {
            Wanted::Value(value) => (value, &[][..]),
            Wanted::Column(position) => (f64::NAN, chunk.columns()[position].numbers()?),
        };
        let (mut outputs, slots): (_, Vec<usize>) =
            (vec![f64::NAN; self.model.outputs().len()], self.others().map(Variable::slot).collect());
        Ok(Box::new(move |row, inputs, products, notes| {
            self.solve(column.get(row).copied().unwrap_or(value), inputs, &mut outputs, notes)?;
            products[0] = inputs[self.slot];
            products[1..].iter_mut().zip(&slots).for_each(|(product, slot)| *product = outputs[*slot]);
            Ok(())
        }))
    }
}
