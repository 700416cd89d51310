//! `hxlab pivot`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::OutputArguments;
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::split_list;

/// Spread the values of one column across the page
#[derive(Args)]
#[command(after_help = "\
Examples:
  hxlab pivot data/popovski/coils.csv --across coil --values printed_outer_area")]
pub(crate) struct Pivot {
    /// The table
    file: String,

    /// The columns whose values define the rows
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,

    /// The column whose values become headings
    #[arg(long, value_name = "COLUMN")]
    across: String,

    /// The columns that fill the cells
    #[arg(long, value_name = "COLUMNS", required = true)]
    values: Vec<String>,

    #[command(flatten)]
    reading: ReadArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Pivot {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = Keys::new()
            .with("by", split_list(&self.by))
            .with("across", self.across.as_str())
            .with("values", split_list(&self.values));
        self.reading.plan([&self.file])?.then("pivot", keys).write(&self.output)
    }
}
