//! `hxlab init`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use include_dir::{Dir, include_dir};

use crate::terminal;

static PIPELINES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/pipelines");
static DATA: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data");

const SCHEMA: &str = "pipeline.schema.json";

/// Write a working study to edit, with its data. Without a template, list them
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab init
  hxlab init coil-comparison my-study
  hxlab run my-study/coil-comparison.toml")]
pub(crate) struct Init {
    /// The study to start from
    template: Option<String>,

    /// Where to put it
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

/// Each template's name and text.
fn templates() -> impl Iterator<Item = (&'static str, &'static str)> {
    PIPELINES.files().filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

/// A template's files by their places: the pipeline first.
fn files(name: &str, text: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let pipeline = text
        .replace(&format!("\"../reports/{name}\""), &format!("\"results/{name}\""))
        .replace("\"../data/", "\"data/");
    let mut used: Vec<&str> = text.split('"').filter_map(|quoted| quoted.strip_prefix("../data/")).collect();
    used.sort_unstable();
    used.dedup();
    // The data keep their credit.
    let credit = (!used.is_empty()).then_some("README.md");
    let data = used
        .into_iter()
        .chain(credit)
        .filter_map(|path| Some((Path::new("data").join(path), DATA.get_file(path)?.contents().into())));
    let own = [
        (format!("{name}.toml"), format!("#:schema ./{SCHEMA}\n{pipeline}")),
        (SCHEMA.into(), hxlab_pipeline::schema()),
    ];
    own.into_iter().map(|(name, text)| (name.into(), text.into())).chain(data).collect()
}

impl Init {
    pub(crate) fn run(&self) -> Result<()> {
        let Some(wanted) = &self.template else {
            let title = |text: &'static str| {
                text.lines().find_map(|line| line.strip_prefix("title = ")).unwrap_or("").trim_matches('"')
            };
            return terminal::print(
                templates().map(|(name, text)| format!("{name:20} {}\n", title(text))).collect::<String>().as_bytes(),
            );
        };
        let Some((name, text)) = templates().find(|(name, _)| name == wanted) else {
            bail!(
                "there is no template `{wanted}`. {}",
                hxlab_core::did_you_mean(wanted, templates().map(|(name, _)| name))
            );
        };
        let files: Vec<(PathBuf, Vec<u8>)> =
            files(name, text).into_iter().map(|(path, bytes)| (self.folder.join(path), bytes)).collect();
        if let Some((path, _)) =
            files.iter().find(|(path, bytes)| path.exists() && fs::read(path).ok().as_ref() != Some(bytes))
        {
            bail!("{} is there already, and will not be written over. Name another folder", path.display());
        }
        for (path, bytes) in &files {
            let written =
                fs::create_dir_all(path.parent().unwrap_or(&self.folder)).and_then(|()| fs::write(path, bytes));
            written.with_context(|| format!("cannot write {}", path.display()))?;
        }
        terminal::say(&format!("wrote {} files. Run the study with: hxlab run {}", files.len(), files[0].0.display()));
        Ok(())
    }
}
