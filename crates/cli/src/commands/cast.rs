//! `hxlab cast`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::OutputArguments;
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::split_list;

/// Fit a digonal duct to the digitised outline of a cast
#[derive(Args)]
#[command(after_help = "\
The points may be in any position, rotation and order.

Examples:
  hxlab cast data/made-up/cast.csv --select \"half_width [mm],half_height [mm],rms_deviation [mm]\"")]
pub(crate) struct Cast {
    /// The table of points
    file: String,

    /// The column of one coordinate
    #[arg(long, value_name = "COLUMN", default_value = "x")]
    x: String,

    /// The column of the other
    #[arg(long, value_name = "COLUMN", default_value = "y")]
    y: String,

    /// The columns that tell several casts apart
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,

    #[command(flatten)]
    reading: ReadArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Cast {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = Keys::new().with("x", self.x.as_str()).with("y", self.y.as_str()).with("by", split_list(&self.by));
        self.reading.plan([&self.file])?.then("cast", keys).write(&self.output)
    }
}
