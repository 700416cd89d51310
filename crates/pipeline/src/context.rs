//! What the steps of one run share.

use std::io::Write;
use std::sync::Arc;

use hxlab_core::did_you_mean;
use hxlab_table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::error::{At, Error, Result, refuse};
use crate::files::Files;
use crate::overrides::Overrides;
use crate::shards::Saving;
use crate::steps::fit::Fitted;
use crate::steps::read::Loaded;
use crate::steps::report::Shown;
use crate::stream::Stream;
use crate::tally::{Tally, Topic};
use crate::{Monitor, Options, Pipeline};

/// A table of up to this many rows is computed once and kept. A longer one is computed as it is read, in chunks.
pub(crate) const KEPT_ROWS: u64 = 200_000;

pub(crate) struct Context<'a> {
    pub pipeline: &'a Pipeline,
    /// True on the first pass, when every table has its columns but no rows.
    pub checking: bool,
    /// The name of the step that is running.
    pub step: String,
    pub files: Files,
    pub saving: Saving,
    pub overrides: Overrides,
    pub fits: IndexMap<String, Arc<Fitted>>,
    /// The inputs that each sweep varies.
    pub varied: IndexMap<String, Vec<String>>,
    /// The tables that read steps loaded while checking.
    pub loaded: IndexMap<String, Loaded>,
    /// Whether a search came back empty.
    pub found_nothing: bool,
    /// The inputs that each model step held constant, for the manifest.
    pub constants: IndexMap<String, IndexMap<String, String>>,
    pub tallies: Vec<Arc<Tally>>,
    pub out: &'a mut (dyn Write + Send),
    /// The write steps that have printed their tables.
    pub printed: Vec<String>,
    /// What each write and plot step has for the report. Nothing while checking, or for a very long table.
    pub shown: IndexMap<String, Option<Shown>>,
    pub width: Option<usize>,
    pub monitor: &'a dyn Monitor,
    /// While checking, a table whose columns depend on data is `None`.
    tables: IndexMap<String, Option<Stream>>,
    /// What the user has been told.
    pub said: IndexSet<String>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        pipeline: &'a Pipeline,
        files: Files,
        options: &Options,
        out: &'a mut (dyn Write + Send),
        monitor: &'a dyn Monitor,
    ) -> Self {
        Self {
            pipeline,
            checking: true,
            step: String::new(),
            files,
            saving: Saving::default(),
            overrides: Overrides::new(&pipeline.values, &options.set),
            fits: IndexMap::new(),
            varied: IndexMap::new(),
            loaded: IndexMap::new(),
            found_nothing: false,
            constants: IndexMap::new(),
            tallies: Vec::new(),
            out,
            printed: Vec::new(),
            shown: IndexMap::new(),
            width: options.width,
            monitor,
            tables: IndexMap::new(),
            said: IndexSet::new(),
        }
    }

    pub(crate) fn start_in_earnest(&mut self) {
        self.checking = false;
        self.tables.clear();
        self.tallies.clear();
        self.shown.clear();
    }

    /// Whether every step could be checked before any work.
    pub(crate) fn is_all_checked(&self) -> bool {
        self.tables.values().all(Option::is_some)
    }

    /// Whether the pipeline stands for a command.
    pub(crate) fn is_command(&self) -> bool {
        self.pipeline.file.is_none()
    }

    /// The way to do something, as this user would write it.
    pub(crate) fn advice(&self, on_the_command_line: String, in_a_pipeline: String) -> String {
        if self.is_command() { on_the_command_line } else { in_a_pipeline }
    }

    /// The table that an earlier step made.
    pub(crate) fn table(&self, name: &str) -> Result<Stream> {
        let made_by = name.split('.').next().unwrap_or(name);
        match (self.tables.get(name), self.tables.get(made_by)) {
            (Some(Some(stream)), _) => Ok(stream.clone()),
            (Some(None), _) | (_, Some(None)) => Err(Error::deferred()),
            (None, None)
                if self.pipeline.steps.iter().any(|entry| entry.name == name && entry.step.makes_a_table()) =>
            {
                refuse!("table `{name}` is not made yet. Steps run from top to bottom, so move this one below it")
            }
            _ => refuse!("there is no table `{name}`. {}", did_you_mean(name, self.tables.keys().map(String::as_str))),
        }
    }

    /// The table named by the step's `from`.
    pub(crate) fn source(&self, from: &str) -> Result<Stream> {
        self.table(from).at("from")
    }

    /// The result of an earlier fit step.
    pub(crate) fn fit(&self, name: &str) -> Result<Arc<Fitted>> {
        self.table(name)?;
        self.fits.get(name).cloned().ok_or_else(|| Error::new(format!("`{name}` is not a fit step")))
    }

    /// All of a table's rows.
    pub(crate) fn whole(&self, stream: &Stream) -> Result<Table> {
        stream.collect(&self.step, self.monitor)
    }

    pub(crate) fn keep(&mut self, name: &str, stream: Option<Stream>) -> Result<()> {
        let stream = match stream {
            Some(stream) if stream.source_rows() <= KEPT_ROWS => Some(Stream::of(self.whole(&stream)?)),
            other => other,
        };
        if self.tables.insert(name.into(), stream).is_some() {
            refuse!("an earlier step already makes a table called `{name}`. Give this one another name");
        }
        Ok(())
    }

    /// Keeps a further table of this step, under `STEP.part`.
    pub(crate) fn keep_part(&mut self, part: &str, table: Table) -> Result<()> {
        self.keep(&format!("{}.{part}", self.step), Some(Stream::of(table)))
    }

    /// Tells the user something about this step, once however often the step is run.
    pub(crate) fn say(&mut self, text: impl AsRef<str>) {
        let line = self.prefix() + text.as_ref();
        if !self.said.contains(&line) {
            self.monitor.message(&line);
            self.said.insert(line);
        }
    }

    /// A count of this step's troubled rows, to be reported when the run ends.
    pub(crate) fn tally(&mut self, topic: Topic) -> Arc<Tally> {
        let tally = Arc::new(Tally::new(&self.step, self.prefix(), topic));
        self.tallies.push(tally.clone());
        tally
    }

    fn prefix(&self) -> String {
        self.advice(String::new(), format!("{}: ", self.step))
    }
}
