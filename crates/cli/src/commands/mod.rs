//! The commands, one file each.

mod calc;
mod fit;
mod models;
mod run;

use anyhow::Result;
use clap::Subcommand;
use hxlab_pipeline::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    Run(run::Run),
    Calc(calc::Calc),
    Fit(fit::Fit),
    Models(models::Models),
}

impl Command {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        match self {
            Self::Run(command) => command.run(),
            Self::Calc(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Models(command) => command.run().map(|()| Vec::new()),
        }
    }
}
