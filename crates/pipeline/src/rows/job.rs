//! What is done with a model in each row, and the columns that this fills.

use hxlab_core::model::{Kind, Model, Variable};
use hxlab_core::units::{Conversion, Unit};
use hxlab_core::{Impossible, Notes};
use hxlab_table::Column;

/// A column that a job fills with SI numbers, or with the positions of choices.
#[derive(Clone)]
pub(crate) struct Output {
    pub name: String,
    pub unit: Unit,
    pub kind: Kind,
    pub from_si: Conversion,
}

impl Output {
    pub(crate) fn new(name: &str, unit: Unit, kind: Kind) -> Self {
        Self { name: name.into(), from_si: unit.to_si().map_or(Conversion::NONE, |to_si| to_si.inverse()), unit, kind }
    }

    pub(crate) fn of(variable: &Variable) -> Self {
        Self::new(variable.name(), variable.unit(), variable.kind())
    }

    pub(crate) fn column(&self, name: &str, mut values: Vec<f64>) -> Column {
        match self.kind {
            Kind::Choice(choices) => {
                let word =
                    |index: &f64| choices.get(*index as usize).filter(|_| !index.is_nan()).map_or("", |(name, _)| name);
                Column::of_text(name, values.iter().map(word))
            }
            Kind::Count => Column::of_counts(name, values),
            _ => {
                if self.from_si != Conversion::NONE {
                    values.iter_mut().for_each(|value| *value = self.from_si.apply(*value));
                }
                Column::of_numbers(name, self.unit.clone(), values)
            }
        }
    }
}

pub(crate) type Computed = Result<(), Impossible>;

/// Computes one row: from its input slots, the outputs in SI.
pub(crate) type Worker<'a> = Box<dyn FnMut(&mut [f64], &mut [f64], &mut Notes) -> Computed + 'a>;

pub(crate) trait Job: Send + Sync {
    /// The columns that it fills.
    fn outputs(&self) -> Vec<Output>;

    fn worker(&self) -> Worker<'_>;

    /// Marks in the input slots what work can be left out, if only the outputs at these positions are read.
    fn spare(&self, _read: &[usize], _inputs: &mut [f64]) {}
}

/// The plain job: evaluate the model once.
pub(crate) struct Evaluate(pub &'static Model);

impl Job for Evaluate {
    fn outputs(&self) -> Vec<Output> {
        self.0.outputs().iter().map(Output::of).collect()
    }

    fn worker(&self) -> Worker<'_> {
        Box::new(|inputs, outputs, notes| self.0.evaluate(inputs, outputs, notes))
    }

    fn spare(&self, read: &[usize], inputs: &mut [f64]) {
        self.0.spare(read, inputs);
    }
}
