//! `hxlab models`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::describe;

use crate::terminal;

/// List the models, or show one model's method, inputs and outputs
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab models
  hxlab models coil-reduce")]
pub(crate) struct Models {
    /// The model to show
    model: Option<String>,

    /// table, csv, json or markdown
    #[arg(long, short, default_value = "table")]
    format: String,
}

impl Models {
    pub(crate) fn run(&self) -> Result<()> {
        terminal::print(&describe::models(self.model.as_deref(), &self.format)?)
    }
}
