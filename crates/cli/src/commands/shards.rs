//! `hxlab merge` and `hxlab slurm`

use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{Args, Parser};
use hxlab_pipeline::Outcome;

use super::Command;
use crate::terminal::{self, Progress};

/// Finish a sweep or a study from its shards
#[derive(Args)]
#[command(after_help = "\
Run it in the folder in which the shards were made. It writes what the command would have written without --shard.

Examples:
  hxlab sweep liquid temperature=10..90:9 -o water.csv --shard 1/2
  hxlab sweep liquid temperature=10..90:9 -o water.csv --shard 2/2
  hxlab merge")]
pub(crate) struct Merge {
    /// Shards, or folders of them [default: hxlab-shards]
    #[arg(value_name = "SHARDS")]
    places: Vec<PathBuf>,
    /// Replace files outside the study's folder even if hxlab did not write them
    #[arg(long)]
    overwrite: bool,
}

impl Merge {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        let mut options = terminal::options();
        options.overwrite = self.overwrite;
        let outcome = hxlab_pipeline::merge(&self.places, &options, &mut std::io::stdout(), &Progress::new())?;
        outcome.files.iter().for_each(|file| terminal::say(&format!("wrote {}", file.display())));
        Ok(vec![outcome])
    }
}

/// Print a script that runs a sweep as a Slurm job array, and then merges it
#[derive(Args)]
#[command(after_help = "\
Save the script, and run it with sh in a folder that every node shares. Its own arguments go to sbatch.

Examples:
  hxlab slurm 8 sweep liquid temperature=10..90:1000 -o water.csv
  hxlab slurm 8 run pipelines/panel-economizer.toml --shard-step design")]
pub(crate) struct Slurm {
    /// The number of shards
    shards: NonZeroU32,

    /// A sweep or run command, as you would give it to hxlab
    #[arg(value_name = "COMMAND", required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<String>,
}

impl Slurm {
    pub(crate) fn run(&self) -> Result<()> {
        let own =
            std::env::current_exe().context("cannot tell where hxlab is installed")?.to_string_lossy().into_owned();
        let trial = [&*own].into_iter().chain(self.words.iter().map(String::as_str)).chain([
            "--shard",
            "1/1",
            "--shard-folder",
            ".",
        ]);
        if self.words.iter().any(|word| word == "-" || word == "--input=-") {
            bail!("a job has no standard input. Save the table as a file");
        }
        let has_named_the_place = match crate::Cli::try_parse_from(trial).map(|cli| cli.command) {
            Ok(Command::Sweep(sweep)) => sweep.check().map(|()| true)?,
            Ok(Command::Run(run)) => run.check()?,
            Err(error) if ["sweep", "run"].contains(&self.words[0].as_str()) => error.exit(),
            _ => bail!("only `sweep` and `run` can be split into shards"),
        };
        let overwrite = if has_named_the_place { " --overwrite" } else { "" };
        let (own, words, count) =
            (shlex::try_quote(&own)?, shlex::try_join(self.words.iter().map(String::as_str))?, self.shards);
        let task = format!("{own} {words} --shard \"$SLURM_ARRAY_TASK_ID/{count}\" --shard-folder \"$HXLAB_SHARDS\"");
        let (task, merge) = (shlex::try_quote(&task)?, format!("{own} merge \"$HXLAB_SHARDS\"{overwrite}"));
        let script = format!(
            r#"#!/bin/sh
# Submits {count} shards as a job array, and a job that merges them once all have succeeded.
# Arguments go to sbatch, as in: sh THIS_FILE --partition=long --time=2:00:00 --cpus-per-task=8
# To go on after a failure, run it again with HXLAB_SHARDS set to the folder that it names.
set -eu
HXLAB_SHARDS=${{HXLAB_SHARDS:-$(mktemp -d hxlab-shards-XXXXXX)}}
export HXLAB_SHARDS
array=$(sbatch --parsable --job-name=hxlab --array=1-{count} --output="$HXLAB_SHARDS/%a.log" "$@" --wrap={task})
sbatch --job-name=hxlab-merge --dependency="afterok:${{array%%;*}}" --kill-on-invalid-dep=yes \
  --output="$HXLAB_SHARDS/merge.log" "$@" --wrap={}
echo "Shards and logs go to $HXLAB_SHARDS"
"#,
            shlex::try_quote(&merge)?
        );
        terminal::print(script.as_bytes())
    }
}
