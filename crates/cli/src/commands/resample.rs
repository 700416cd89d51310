//! `hxlab resample`

use std::path::Path;

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::OutputArguments;
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::{Pair, pair, split_list, table_of};

/// Put one log or several on one time base, with their channels side by side
#[derive(Args)]
#[command(after_help = "\
A log is called by its file's name without the extension. The reading options apply to every log.

Examples:
  hxlab resample data/made-up/rig-log.csv --every 5min
  hxlab resample data/made-up/rig-log.csv --every 10min --method hold")]
pub(crate) struct Resample {
    /// The logs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<String>,
    /// The interval of the new rows, such as 10s [default: the rows are at the times of the first log]
    #[arg(long, value_name = "DURATION")]
    every: Option<String>,
    /// How a reading is found [default: mean with --every, otherwise linear]
    #[arg(long, value_parser = ["mean", "linear", "hold"])]
    method: Option<String>,
    /// The column of times: one for all logs, or one for each [default: the one that looks like it]
    #[arg(long, value_name = "COLUMNS")]
    time: Vec<String>,
    /// What to add to the times of a log whose clock is off: weather=-1h
    #[arg(long, value_name = "LOG=DURATION", value_parser = pair)]
    shift: Vec<Pair>,
    /// The longest break that linear and hold bridge [default: five times each channel's usual interval]
    #[arg(long, value_name = "DURATION")]
    gap: Option<String>,
    #[command(flatten)]
    reading: ReadArguments,
    #[command(flatten)]
    output: OutputArguments,
}

impl Resample {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let (mut plan, mut names) = (self.reading.plan([])?, Vec::<String>::new());
        for file in &self.files {
            let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
            let mut name = stem.replace(|sign: char| !sign.is_alphanumeric() && sign != '-', "_");
            while names.contains(&name) || ["", "resample", "write"].contains(&name.as_str()) {
                name += "_2";
            }
            plan = plan.beside("read", &name, self.reading.keys(vec![file.clone()])?);
            names.push(name);
        }
        let keys =
            Keys::new().with("from", names).with("time", split_list(&self.time)).with("shift", table_of(&self.shift)?);
        let keys = keys
            .maybe("every", self.every.as_deref())
            .maybe("method", self.method.as_deref())
            .maybe("gap", self.gap.as_deref());
        plan.then("resample", keys).write(&self.output)
    }
}
