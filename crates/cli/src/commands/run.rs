//! `hxlab run`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use hxlab_pipeline::{Options, Outcome, Pipeline};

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

    /// Replace files outside the pipeline's folder even if hxlab did not write them
    #[arg(long)]
    overwrite: bool,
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
    fn options(&self, pipeline: &Path) -> Options {
        let (mut options, own_folder) =
            (self.shards.options(), pipeline.file_stem().filter(|_| self.pipelines.len() > 1));
        options.shard_step.clone_from(&self.shard_step);
        options.out = self.out.as_ref().map(|out| out.iter().chain(own_folder).collect());
        (options.set, options.dry_run, options.overwrite) = (self.set.clone(), self.dry_run, self.overwrite);
        options
    }

    /// Finds what would keep it from running in shards, without any work. Returns whether the user has said where the
    /// results may go.
    pub(crate) fn check(&self) -> Result<bool> {
        table_of(&self.set)?;
        let ([path], false) = (&self.pipelines[..], self.dry_run) else {
            bail!("shards are made of one pipeline at a time, and not in a dry run")
        };
        let mut options = self.options(path);
        options.dry_run = true;
        Pipeline::open(path)?.run(&options, &mut std::io::sink(), &Progress::new())?;
        Ok(self.overwrite || self.out.is_some())
    }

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
            let outcome = pipeline.run(&self.options(path), &mut std::io::stdout(), &Progress::new())?;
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
