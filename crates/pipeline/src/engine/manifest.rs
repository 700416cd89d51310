//! The record of what made a folder of results. It has no time and no absolute path, so a rerun changes no byte.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use crate::engine::context::Context;
use crate::engine::files::MANIFEST;
use crate::error::{Error, Result};
use crate::study::given::Given;
use crate::study::paths::with_slashes;

#[derive(Serialize)]
struct Manifest<'a> {
    format: u32,
    hxlab: &'static str,
    title: Option<&'a str>,
    pipeline: Hashed<'a>,
    values: IndexMap<&'a str, &'a str>,
    set: IndexMap<&'a str, &'a str>,
    models: &'a IndexMap<String, IndexMap<String, String>>,
    inputs: Vec<Hashed<'a>>,
    outputs: Vec<Hashed<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    earlier_outputs: Vec<Hashed<'a>>,
}

#[derive(Serialize)]
struct Hashed<'a> {
    file: String,
    sha256: &'a str,
}

fn hashed<'a>(path: &Path, sha256: &'a str) -> Hashed<'a> {
    Hashed { file: with_slashes(path), sha256 }
}

fn texts(values: &IndexMap<String, Given>) -> IndexMap<&str, &str> {
    values.iter().map(|(name, value)| (&**name, &*value.0)).collect()
}

/// Stages the manifest of a pipeline that wrote any file. `stale` has what earlier runs left in its folder.
pub(crate) fn stage(stale: &[(PathBuf, String)], context: &mut Context<'_>) -> Result<()> {
    let pipeline = context.study;
    let Some((path, sha256)) = pipeline.file.as_ref().filter(|_| !context.files.staged.is_empty()) else {
        return Ok(());
    };
    let manifest = Manifest {
        format: 1,
        hxlab: env!("CARGO_PKG_VERSION"),
        title: pipeline.title.as_deref(),
        pipeline: hashed(Path::new(path.file_name().unwrap_or_default()), sha256),
        values: texts(&context.overrides.values),
        set: texts(&context.overrides.inputs),
        models: &context.constants,
        inputs: context.files.inputs.iter().map(|(path, sha256)| hashed(path, sha256)).collect(),
        outputs: context.files.staged.iter().map(|staged| hashed(&staged.name, &staged.sha256)).collect(),
        earlier_outputs: stale.iter().map(|(path, sha256)| hashed(path, sha256)).collect(),
    };
    let text = serde_json::to_string_pretty(&manifest).map_err(Error::new)? + "\n";
    context.files.put(Path::new(MANIFEST), text.as_bytes())
}
