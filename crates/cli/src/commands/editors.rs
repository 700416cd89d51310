//! `hxlab completions` and `hxlab schema`

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::terminal;

/// Print the script by which a shell completes commands and options
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab completions powershell")]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(&self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "hxlab", &mut script);
        terminal::print(&script)
    }
}

/// Print the JSON Schema by which an editor completes pipelines
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab schema")]
pub(crate) struct Schema {}

impl Schema {
    pub(crate) fn run(&self) -> Result<()> {
        terminal::print(hxlab_pipeline::schema().as_bytes())
    }
}
