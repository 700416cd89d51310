//! `hxlab budget`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::{ModelArguments, OutputArguments};
use crate::words::split_list;

/// Rank what each input adds to the uncertainty of one output
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab budget humid-air temperature=27 wet_bulb=19 u_temperature=0.1K u_wet_bulb=0.2K --of humidity_ratio")]
pub(crate) struct Budget {
    #[command(flatten)]
    model: ModelArguments,

    /// Columns of the input that say which row a budget is for
    #[arg(long, value_name = "COLUMNS", requires = "input")]
    by: Vec<String>,

    #[command(flatten)]
    output: OutputArguments,
}

impl Budget {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = self.model.keys(&self.model.values)?.with("by", split_list(&self.by));
        self.model.plan()?.then("budget", keys).write(&self.output)
    }
}
