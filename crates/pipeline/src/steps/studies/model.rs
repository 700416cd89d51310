//! Runs a model on every row.

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::Result;
use crate::rows::binding::Binding;
use crate::rows::job::Evaluate;
use crate::rows::setup::model_step;
use crate::rows::stage;

model_step! {
    /// Runs a model on every row of a table, or on one case.
    struct RunModel<String> {}
}

impl Step for RunModel {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let cases = self.cases(context)?;
        let setup = self.setup(&self.model);
        let binding = Binding::new(&setup, cases.head(), context)?;
        let job = Evaluate(binding.model);
        stage::attach(cases, &setup, binding, job, context).map(Some)
    }
}
