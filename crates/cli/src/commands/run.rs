//! `hxlab run`

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use hxlab_pipeline::{Outcome, Pipeline};

use crate::arguments::ShardArguments;
use crate::terminal::{self, Progress};
use crate::words::{Pair, pair, table_of};

/// Run studies described in pipeline files
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab run pipelines/coil-comparison.toml
  hxlab run pipelines/coil-comparison.toml --set fin_conductivity=200 --out what-if")]
pub(crate) struct Run {
    /// The pipelines, run in this order
    #[arg(value_name = "PIPELINE.toml", required = true)]
    pipelines: Vec<PathBuf>,

    /// Put the results in this folder. With several pipelines, each gets a folder of its name inside it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Change an entry of [values], or an input of every model step that has it. STEP.NAME=VALUE changes one step
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair)]
    set: Vec<Pair>,

    /// Check files, names and units, and list what would be written
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    shards: ShardArguments,

    /// The sweep to split, if the pipeline has several
    #[arg(long, value_name = "NAME", requires = "shard", help_heading = "Long sweeps")]
    shard_step: Option<String>,
}

impl Run {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        table_of(&self.set)?;
        let pipelines = self.pipelines.iter().map(|path| Pipeline::open(path)).collect::<Result<Vec<_>, _>>()?;
        let mut names = HashSet::new();
        if let Some(twin) = self.pipelines.iter().find(|path| self.out.is_some() && !names.insert(path.file_stem())) {
            bail!(
                "two pipelines are called {}, and would share a folder under --out. Run them one by one",
                twin.display()
            );
        }
        let mut outcomes = Vec::new();
        for (path, pipeline) in self.pipelines.iter().zip(&pipelines) {
            let mut options = self.shards.options();
            options.shard_step.clone_from(&self.shard_step);
            let own_folder = path.file_stem().filter(|_| pipelines.len() > 1);
            options.out = self.out.as_ref().map(|out| out.iter().chain(own_folder).collect());
            (options.set, options.dry_run) = (self.set.clone(), self.dry_run);
            let outcome = pipeline.run(&options, &mut std::io::stdout(), &Progress::new())?;
            if self.dry_run {
                terminal::say(&format!("{} is in order; nothing was written", path.display()));
                outcome.files.iter().for_each(|file| terminal::say(&format!("  would write {}", file.display())));
            } else if let Some(folder) = outcome.files.last().and_then(|manifest| manifest.parent()) {
                terminal::say(&format!("wrote {} files to {}", outcome.files.len(), folder.join("").display()));
            }
            outcomes.push(outcome);
        }
        Ok(outcomes)
    }
}
