//! Keeps a model from applying `NAME_factor` to a `NAME` that an earlier model gave with that factor in it already.

use hxlab_core::model::Variable;
use hxlab_table::Table;

use super::binding::Binding;
use super::inherited;
use super::job::{Job, Output, Worker};
use crate::engine::context::Context;

/// A job that does without each spent factor in the rows that have its quantity.
pub(super) struct OnceOnly<J> {
    job: J,
    /// The slots of each quantity and of its factor.
    spent: Vec<(usize, usize)>,
}

impl<J> OnceOnly<J> {
    pub(super) fn new(job: J, binding: &Binding, head: &Table, context: &mut Context<'_>) -> Self {
        let mut spent = Vec::new();
        for factor in &binding.ports {
            let is_its_own = |input: &Variable| factor.input.name().strip_suffix("_factor") == Some(input.name());
            // A column that stands ahead of a result was there when that was computed.
            let port = binding.ports.iter().find(|port| is_its_own(port.input) && factor.column < port.column);
            let maker = port.and_then(|port| inherited::maker_of(&head.columns()[port.column]));
            if let Some((port, maker)) = port.zip(maker.filter(|maker| !maker.is_typed)) {
                let name = port.input.name();
                context
                    .say(format!("{name} of `{}` has {name}_factor in it, so that is not applied again", maker.step));
                spent.push((port.slot, factor.slot));
            }
        }
        Self { job, spent }
    }
}

impl<J: Job> Job for OnceOnly<J> {
    fn outputs(&self) -> Vec<Output> {
        self.job.outputs()
    }

    fn spare(&self, read: &[usize], inputs: &mut [f64]) {
        self.job.spare(read, inputs);
    }

    fn worker(&self) -> Worker<'_> {
        let mut worker = self.job.worker();
        if self.spent.is_empty() {
            return worker;
        }
        Box::new(move |inputs, outputs, notes| {
            let spent = self.spent.iter().filter(|(quantity, _)| !inputs[*quantity].is_nan());
            let factors: Vec<(usize, f64)> = spent.map(|(_, slot)| (*slot, inputs[*slot])).collect();
            factors.iter().for_each(|(slot, _)| inputs[*slot] = 1.0);
            let done = worker(inputs, outputs, notes);
            factors.iter().for_each(|(slot, factor)| inputs[*slot] = *factor);
            done
        })
    }
}
