//! `hxlab optimise`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::{AimArguments, ModelArguments, OutputArguments};
use crate::words::{Pair, pair, table_of};

/// Find the best case under constraints, or the Pareto front of several aims
#[derive(Args)]
#[command(after_help = "\
It searches once, for every row of --input, or for every case of the ranges and lists among the values.

Examples:
  hxlab optimise liquid --find temperature=0..20 --maximise density
  hxlab optimise duct-shape half_width=9mm --find half_height=1..9mm --maximise area --minimise perimeter")]
pub(crate) struct Optimise {
    #[command(flatten)]
    model: ModelArguments,

    /// An input to choose, with its bounds or its list of values
    #[arg(long, value_name = "INPUT=LOW..HIGH", value_parser = pair, required = true)]
    find: Vec<Pair>,

    #[command(flatten)]
    aims: AimArguments,

    /// The most points on a Pareto front [default: 40]
    #[arg(long, value_name = "N")]
    count: Option<u32>,

    #[command(flatten)]
    output: OutputArguments,
}

impl Optimise {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let (plan, keys) = self.model.cases()?;
        let keys = self.aims.added_to(keys).with("find", table_of(&self.find)?);
        plan.then("optimise", keys.maybe("count", self.count).maybe("seed", self.model.seed)).write(&self.output)
    }
}
