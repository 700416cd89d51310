//! `hxlab fit`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::OutputArguments;
use crate::plan::Keys;
use crate::reading::ReadArguments;
use crate::words::{Pair, pair, split_list, table_of};

/// Fit an equation to the columns of a file
#[derive(Args)]
#[command(after_help = "\
In an equation, a name that is not a column is a parameter. Put an awkward column name in backticks.
The shorthands are y ~ line(x), y ~ poly(x, 2) and y ~ power(x1, x2). The last is a straight line on log-log axes.

Examples:
  hxlab fit data/popovski/wavy-fins.csv \"printed_alpha = a*printed_velocity + b\"
  hxlab fit data/popovski/wavy-fins.csv \"printed_j ~ power(printed_re)\"")]
pub(crate) struct Fit {
    /// The table of points
    file: String,

    /// The equation, in quotes
    formula: String,

    /// Where to start a nonlinear fit; without it a start is searched for
    #[arg(value_name = "PARAMETER=START", value_parser = pair)]
    starts: Vec<Pair>,

    /// Fit each group of rows that agree in these columns by itself
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,

    /// Hold a parameter at a value
    #[arg(long, value_name = "PARAMETER=VALUE", value_parser = pair)]
    fix: Vec<Pair>,

    /// Keep a parameter within bounds; either may be left out
    #[arg(long, value_name = "PARAMETER=LOW..HIGH", value_parser = pair)]
    bounds: Vec<Pair>,

    /// Weight the points by their random errors, those of x included
    #[arg(long)]
    weighted: bool,

    /// Show another table in place of the estimates
    #[arg(long, value_name = "TABLE", value_parser = ["goodness", "residuals", "covariance"])]
    show: Option<String>,

    /// Leave out the rows that carry a warning
    #[arg(long)]
    skip_warnings: bool,

    #[command(flatten)]
    reading: ReadArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Fit {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let keys = Keys::new()
            .with("formula", self.formula.as_str())
            .with("by", split_list(&self.by))
            .with("start", table_of(&self.starts)?)
            .with("fix", table_of(&self.fix)?)
            .with("bounds", table_of(&self.bounds)?)
            .with("weighted", self.weighted)
            .with("skip_warnings", self.skip_warnings);
        self.reading.plan([&self.file])?.then("fit", keys).part(self.show.as_deref()).write(&self.output)
    }
}
