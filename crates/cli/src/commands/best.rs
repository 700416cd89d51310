//! `hxlab best`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::{AimArguments, OutputArguments};
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::split_list;

/// Keep the best rows of a table, or its Pareto front
#[derive(Args)]
#[command(after_help = "\
Examples:
  hxlab best data/popovski/flat-fins.csv --maximise air_duty --count 3
  hxlab best data/popovski/flat-fins.csv --maximise air_duty --minimise air_flow")]
pub(crate) struct Best {
    /// The table
    file: String,

    #[command(flatten)]
    aims: AimArguments,

    /// The columns whose values define groups, each with its own best
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,

    /// For one aim, how many rows to keep [default: 1]
    #[arg(long, value_name = "N")]
    count: Option<u32>,

    #[command(flatten)]
    reading: ReadArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Best {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = self.aims.added_to(Keys::new()).with("by", split_list(&self.by)).maybe("count", self.count);
        self.reading.plan([&self.file])?.then("best", keys).write(&self.output)
    }
}
