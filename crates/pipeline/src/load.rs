//! Loads a pipeline: its settings, and its steps in the order of the file.

use std::path::{Path, PathBuf};

use hxlab_core::did_you_mean;
use indexmap::IndexMap;
use toml::de::DeValue;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::files;
use crate::given::Given;
use crate::steps::{KINDS, Step};

/// The newest version of the pipeline format. A file that states none is of version 1.
const FORMAT: u32 = 1;

const SETTINGS: [&str; 4] = ["format", "title", "output", "values"];

/// A pipeline whose keys and types are known to be right. Names and units are checked when it is run.
pub struct Pipeline {
    pub(crate) document: Document,
    /// Its file and that file's SHA-256; none for a command.
    pub(crate) file: Option<(PathBuf, String)>,
    pub(crate) title: Option<String>,
    pub(crate) output: Option<PathBuf>,
    pub(crate) values: IndexMap<String, Given>,
    pub(crate) steps: Vec<Entry>,
}

pub(crate) struct Entry {
    pub kind: &'static str,
    pub name: String,
    pub step: Box<dyn Step>,
    offset: usize,
}

impl Pipeline {
    /// The pipeline in a file. Its paths are relative to that file, and its results get a manifest.
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = files::read(path)?;
        Self::parse(
            Document::new(Some(path.display().to_string()), &bytes)?,
            Some((path.into(), files::sha256(&bytes))),
        )
    }

    /// A pipeline that stands for one command. Its paths are relative to the working folder, and its messages speak of
    /// options rather than of keys and lines.
    pub fn command(toml: &str) -> Result<Self> {
        Self::parse(Document::new(None, toml.as_bytes())?, None)
    }

    fn parse(document: Document, file: Option<(PathBuf, String)>) -> Result<Self> {
        let table = document.table()?;
        let at_key = |key: &str, message: String| document.at_key([key], Error::new(message));
        let format: u32 = table.get("format").map_or(Ok(1), |value| document.value(value))?;
        if !(1..=FORMAT).contains(&format) {
            return Err(at_key(
                "format",
                format!("this hxlab reads pipelines of format {FORMAT}, not {format}. Install a newer one"),
            ));
        }
        let mut steps = Vec::new();
        for (key, value) in table.iter().filter(|(key, _)| !SETTINGS.contains(&&**key.get_ref())) {
            let key = &**key.get_ref();
            let Some(kind) = KINDS.iter().find(|kind| kind.name == key) else {
                let known = KINDS.iter().map(|kind| kind.name).chain(SETTINGS);
                return Err(at_key(
                    key,
                    format!("`{key}` is neither a kind of step nor a setting. {}", did_you_mean(key, known)),
                ));
            };
            let named = match value.get_ref() {
                DeValue::Table(named) if !named.is_empty() && named.values().all(|step| step.get_ref().is_table()) => {
                    named
                }
                _ => {
                    return Err(at_key(key, format!("a step needs a name. Start it with a line such as [{key}.runs]")));
                }
            };
            for (name, step) in named {
                steps.push(Entry {
                    kind: kind.name,
                    name: name.get_ref().to_string(),
                    step: (kind.parse)(&document, step)?,
                    offset: name.span().start,
                });
            }
        }
        steps.sort_by_key(|entry| entry.offset);
        if steps.is_empty() {
            return Err(document
                .at_offset(0, Error::new("the pipeline has no steps. Start one with a line such as [read.runs]")));
        }
        let title = table.get("title").map(|value| document.value(value)).transpose()?;
        let output = table
            .get("output")
            .map(|value| document.value::<String>(value))
            .transpose()?
            .map(|text| files::path_of(&text));
        let values = table.get("values").map(|value| document.value(value)).transpose()?.unwrap_or_default();
        drop(table);
        Ok(Self { document, file, title, output, values, steps })
    }

    /// Adds to a step's error its name and the place of the key at fault.
    pub(crate) fn locate(&self, entry: &Entry, error: Error) -> Error {
        if self.file.is_none() {
            return error;
        }
        let key = error.key().to_vec();
        let path = [entry.kind, &entry.name].into_iter().chain(key.iter().map(String::as_str));
        self.document.at_key(path, error.about(format!("in [{}.{}]", entry.kind, entry.name)))
    }
}
