//! Runs a model on every row.

use super::Step;
use crate::context::Context;
use crate::error::Result;
use crate::rows::{self, Binding, Evaluate, model_step};
use crate::stream::Stream;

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
