//! Grids and samples of cases, alone or with a model run on them.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::shards::divert::divert;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result};
use crate::rows::binding::Binding;
use crate::rows::job::Evaluate;
use crate::rows::setup::{Setup, model_step};
use crate::rows::stage;
use crate::steps::studies::cases::{Design, Plan};
use crate::study::given::{Given, List};

/// Makes a grid or a sample of cases, for a later step to work on.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Grid {
    /// A table, each of whose rows is crossed with the grid.
    from: Option<String>,
    /// Each column's range, as `"0.2..1.4:7"` or `"1..100mm:5:log"`, or its list. The last changes fastest.
    vary: IndexMap<String, List<Given>>,
    /// Groups of names that step through their values together.
    #[serde(default)]
    together: Vec<List<String>>,
    /// Take a sample in place of the full grid.
    sample: Option<Design>,
    /// The number of cases in the sample.
    count: Option<u32>,
    /// The sample's seed. By default 0.
    seed: Option<u64>,
}

impl Step for Grid {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let base = context.source_or_one_row(self.from.as_deref())?;
        let plan = Plan {
            vary: &self.vary,
            together: &self.together,
            sample: self.sample,
            count: self.count,
            seed: self.seed,
        };
        plan.stream(&base, None, context).map(Some)
    }
}

model_step! {
    /// Runs a model on a grid or a sample of cases, crossed with the rows of `from` if that is given.
    struct Sweep<String> {
        /// Each input's range, as `"0.2..1.4:7"` or `"1..100mm:5:log"`, or its list. The last changes fastest.
        vary: IndexMap<String, List<Given>>,
        /// Groups of inputs that step through their values together.
        #[serde(default)]
        together: Vec<List<String>>,
        /// Take a sample in place of the full grid.
        sample: Option<Design>,
        /// The number of cases in the sample.
        count: Option<u32>,
        /// The sample's seed. By default 0.
        seed: Option<u64>,
    }
}

impl Step for Sweep {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let model = catalogue::find(&self.model).at("model")?;
        let plan = Plan {
            vary: &self.vary,
            together: &self.together,
            sample: self.sample,
            count: self.count,
            seed: self.seed,
        };
        let cases = plan.stream(&self.cases(context)?, Some(model), context)?;
        let varied: Vec<&str> = self.vary.keys().map(String::as_str).collect();
        let setup = Setup { varied: &varied, ..self.setup(&self.model) };
        let binding = Binding::new(&setup, cases.head(), context)?;
        let stream = stage::attach(cases, &setup, binding, Evaluate(model), context)?;
        divert(stream, context).map(Some)
    }
}
