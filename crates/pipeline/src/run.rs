//! Runs a pipeline: once on tables without rows to check it, then in earnest.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::Result;
use crate::files::Files;
use crate::shards::{self, Saving};
use crate::{Pipeline, manifest};

/// How to run a pipeline.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The folder for the results, in place of the pipeline's own.
    pub out: Option<PathBuf>,
    /// Replacements for named values and model inputs, as `(NAME, VALUE)` or `(STEP.NAME, VALUE)`.
    pub set: Vec<(String, String)>,
    /// Check everything, but compute and write nothing.
    pub dry_run: bool,
    /// The width of the terminal that printed tables must fit.
    pub width: Option<usize>,
    /// Save each sweep's rows as they are computed, and go on from any that an earlier run saved.
    pub resume: bool,
    /// Compute only the first of these numbers of so many parts of the sweep, and save it for [`merge`](crate::merge).
    pub shard: Option<(u32, u32)>,
    /// The sweep to split, if there are several.
    pub shard_step: Option<String>,
    /// The folder for shards and saved rows, in place of `hxlab-shards`.
    pub shard_folder: Option<PathBuf>,
}

/// Is told of progress, and of what the user should know. `()` ignores both.
pub trait Monitor: Sync {
    /// Work on this many rows begins.
    fn begin(&self, _label: &str, _rows: u64) {}
    /// This many more rows are done.
    fn advance(&self, _rows: u64) {}
    /// The work that last began has ended.
    fn end(&self) {}
    /// One line for standard error.
    fn message(&self, _text: &str) {}
}

impl Monitor for () {}

/// What came of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The files that were written, or that a dry run would write.
    pub files: Vec<PathBuf>,
    /// Whether any row of any step failed.
    pub any_failed: bool,
    /// Whether all the rows of some step failed, or a log had no steady period.
    pub all_failed: bool,
}

impl Pipeline {
    /// Checks the whole pipeline, runs it, and only then puts its files in place. Tables without a file go to `out`.
    pub fn run(&self, options: &Options, out: &mut (dyn Write + Send), monitor: &dyn Monitor) -> Result<Outcome> {
        self.run_with(Saving::new(self, options)?, options, out, monitor)
    }

    pub(crate) fn run_with(
        &self,
        saving: Saving,
        options: &Options,
        out: &mut (dyn Write + Send),
        monitor: &dyn Monitor,
    ) -> Result<Outcome> {
        let mut context = Context::new(self, self.files(options), options, out, monitor);
        context.files.hashes_inputs |= options.resume || saving.step.is_some();
        context.saving = saving;
        self.each_step(options, &mut context)?;
        if context.is_all_checked() {
            context.overrides.check_all_used()?;
        }
        if let Some(path) =
            self.file.as_ref().filter(|_| context.files.has_outputs()).map(|_| Path::new(manifest::NAME))
        {
            context.files.claim(path)?;
        }
        context.files.protect_inputs()?;
        if options.dry_run {
            return Ok(Outcome { files: context.files.claimed(), ..Outcome::default() });
        }

        context.start_in_earnest();
        self.each_step(options, &mut context)?;
        if let Some(shard) = context.saving.made {
            monitor.message(&format!("wrote {}", shard.display()));
            return Ok(Outcome::default());
        }
        context.overrides.check_all_used()?;
        manifest::stage(self, &mut context)?;
        let mut outcome = Outcome { all_failed: context.found_nothing, ..Outcome::default() };
        context.tallies.iter().for_each(|tally| tally.report(monitor, &mut outcome));
        outcome.files = context.files.commit()?;
        context.saving.tidy_up();
        Ok(outcome)
    }

    fn files(&self, options: &Options) -> Files {
        let Some((path, _)) = &self.file else {
            return Files::new(PathBuf::new(), options.out.clone().unwrap_or_default(), None);
        };
        let base = path.parent().map(PathBuf::from).unwrap_or_default();
        let own = || {
            base.join(
                self.output.clone().unwrap_or_else(|| Path::new("reports").join(path.file_stem().unwrap_or_default())),
            )
        };
        let output = options.out.clone().unwrap_or_else(own);
        Files::new(base, output, Some(path))
    }

    fn each_step(&self, options: &Options, context: &mut Context<'_>) -> Result<()> {
        for entry in &self.steps {
            let is_for_the_merge = !entry.step.makes_a_table() || context.saving.made.is_some();
            if options.shard.is_some() && !context.checking && is_for_the_merge {
                continue;
            }
            context.step.clone_from(&entry.name);
            let made = match entry.step.run(context) {
                Ok(None) => Ok(()),
                Ok(Some(stream)) if entry.kind == "sweep" => {
                    shards::divert(stream, options, context).and_then(|stream| context.keep(&entry.name, Some(stream)))
                }
                Ok(Some(stream)) => context.keep(&entry.name, Some(stream)),
                Err(error) if error.is_deferred() && entry.step.makes_a_table() => context.keep(&entry.name, None),
                Err(error) if error.is_deferred() => Ok(()),
                Err(error) => Err(error),
            };
            made.map_err(|error| self.locate(entry, error))?;
        }
        Ok(())
    }
}
