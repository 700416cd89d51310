//! Builds the short pipeline that a command stands for.

use anyhow::Result;
use hxlab_pipeline::{Options, Outcome, Pipeline};
use toml::{Table, Value};

use crate::terminal::{self, Progress};

/// The keys of one step.
#[derive(Default)]
pub(crate) struct Keys(Table);

impl Keys {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.insert(key.into(), value.into());
        self
    }

    pub(crate) fn maybe(self, key: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |keys, value| keys.with(key, value))
    }
}

impl From<Keys> for Value {
    fn from(keys: Keys) -> Self {
        Self::Table(keys.0)
    }
}

/// Steps in a chain: each takes the table of the one before.
#[derive(Default)]
pub(crate) struct Plan {
    toml: String,
    last: Option<String>,
}

impl Plan {
    pub(crate) fn new(ambient: Option<&str>) -> Self {
        Self {
            toml: ambient.map(|ambient| format!("ambient = {}\n", Value::from(ambient))).unwrap_or_default(),
            last: None,
        }
    }

    /// Adds a step that is not part of the chain.
    pub(crate) fn beside(mut self, kind: &str, name: &str, keys: Keys) -> Self {
        self.toml += &format!("{kind}.{} = {}\n", Value::from(name), Value::from(keys));
        self
    }

    /// Adds a step, named after its kind.
    pub(crate) fn then(mut self, kind: &str, keys: Keys) -> Self {
        let keys = keys.maybe("from", self.last.replace(kind.into()));
        self.toml += &format!("{kind}.{kind} = {}\n", Value::from(keys));
        self
    }

    /// Goes on with a further table of the last step.
    pub(crate) fn part(mut self, part: Option<&str>) -> Self {
        self.last = self.last.map(|step| part.map_or_else(|| step.clone(), |part| format!("{step}.{part}")));
        self
    }

    pub(crate) fn write(self, output: impl Into<Keys>) -> Result<Vec<Outcome>> {
        self.then("write", output.into()).run(&terminal::options())
    }

    pub(crate) fn run(self, options: &Options) -> Result<Vec<Outcome>> {
        let pipeline = Pipeline::command(&self.toml)?;
        Ok(vec![pipeline.run(options, &mut std::io::stdout(), &Progress::new())?])
    }
}
