//! `hxlab summarise`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::OutputArguments;
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::{Pair, pair, split_list, table_of};

/// Give statistics of a table, group by group
#[derive(Args)]
#[command(after_help = "\
The statistics are count, sum, mean, std, min, max and median, each of a column or a formula.

Examples:
  hxlab summarise data/popovski/flat-fins.csv \"runs=count()\" \"duty [kW]=mean(air_duty)\"")]
pub(crate) struct Summarise {
    /// The table
    file: String,

    /// Each column of the summary
    #[arg(value_name = "NAME=STATISTIC(FORMULA)", value_parser = pair, required = true)]
    columns: Vec<Pair>,

    /// The columns whose values define groups
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,

    /// The rows of a group are repeats of one measurement, so their scatter counts in the uncertainty of each mean
    #[arg(long)]
    repeats: bool,

    /// Leave out the rows that carry a warning
    #[arg(long)]
    skip_warnings: bool,

    #[command(flatten)]
    reading: ReadArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Summarise {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = Keys::new().with("by", split_list(&self.by)).with("columns", table_of(&self.columns)?);
        let keys = keys.with("repeats", self.repeats).with("skip_warnings", self.skip_warnings);
        self.reading.plan([&self.file])?.then("summarise", keys).write(&self.output)
    }
}
