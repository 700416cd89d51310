//! Runs a model on every row.

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::Result;
use crate::rows::{self, Binding, Evaluate, model_step};

model_step! {
    /// Runs a model on every row of a table, or on one case.
    struct RunModel {}
}

impl Step for RunModel {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let cases = self.cases(context)?;
        let binding = Binding::new(&self.setup(), cases.head(), context)?;
        let job = Evaluate(binding.model);
        rows::attach(cases, binding, job, &self.uncertainty, context).map(Some)
    }
}
