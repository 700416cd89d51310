//! The files of one run: its inputs, and the places that its outputs may take.

mod earlier;
mod staging;

use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;
use same_file::Handle;

use self::earlier::Earlier;
pub(crate) use self::earlier::MANIFEST;
pub(crate) use self::staging::Writer;
pub use self::staging::abandon;
use self::staging::{Lock, Staged};
use crate::error::{Error, Result, refuse};
use crate::study::paths::{failure, is_barred_on_windows, path_of, read, sha256, sha256_of, tidy, with_slashes};

pub(crate) struct Files {
    base: PathBuf,
    output: PathBuf,
    /// A pipeline's own file. A command has none, and no manifest.
    pipeline: Option<PathBuf>,
    /// The SHA-256 of each input, by its path relative to the pipeline.
    pub inputs: IndexMap<PathBuf, String>,
    pub hashes_inputs: bool,
    /// The folders in which any file may be replaced. None if the user has said that any file may be, anywhere.
    pub own_folders: Option<Vec<PathBuf>>,
    /// The folder, with its links followed, outside which nothing may be read or written.
    pub confined_to: Option<PathBuf>,
    claimed: Vec<PathBuf>,
    pub staged: Vec<Staged>,
}

impl Files {
    pub(crate) fn new(base: PathBuf, output: PathBuf, pipeline: Option<&Path>) -> Self {
        Self {
            base,
            output,
            pipeline: pipeline.map(PathBuf::from),
            inputs: IndexMap::new(),
            hashes_inputs: pipeline.is_some(),
            own_folders: None,
            confined_to: None,
            claimed: Vec::new(),
            staged: Vec::new(),
        }
    }

    /// Refuses a path that leads out of the folder to which the run is confined, if there is one.
    pub(crate) fn permit(&self, path: &Path) -> Result<()> {
        let Some(folder) = &self.confined_to else { return Ok(()) };
        if path == Path::new("-") || !followed(path).starts_with(folder) {
            refuse!(
                "{} is outside the study's folder, which the workbench does not leave. Move it there, or open the study with --folder",
                tidy(path).display()
            );
        }
        Ok(())
    }

    /// An input's bytes, and the name by which messages call it.
    pub(crate) fn read(&mut self, name: &Path) -> Result<(Vec<u8>, String)> {
        let (path, shown) = self.locate(name);
        let bytes = self.permit(&path).and_then(|()| read(&path))?;
        self.inputs.insert(name.into(), sha256(&bytes));
        Ok((bytes, shown))
    }

    /// An input's path, and the name by which messages call it.
    pub(crate) fn locate(&self, name: &Path) -> (PathBuf, String) {
        let path = self.base.join(name);
        let shown = tidy(&path).display().to_string();
        (path, shown)
    }

    /// Records an input that its reader has opened by itself.
    pub(crate) fn enter(&mut self, name: &Path) -> Result<()> {
        let path = self.base.join(name);
        let hash = if self.hashes_inputs && path.is_file() { sha256_of(&path) } else { Ok(String::new()) };
        self.inputs.insert(name.into(), hash.map_err(|error| failure("read", &path, &error))?);
        Ok(())
    }

    /// The files that names and patterns stand for, and whether they could be several.
    pub(crate) fn matching(&self, names: &[String]) -> Result<(Vec<PathBuf>, bool)> {
        let (mut paths, mut is_many) = (Vec::new(), names.len() > 1);
        for name in names {
            let path = path_of(name);
            self.permit(&self.base.join(&path))?;

            if !name.contains(['*', '?']) || self.base.join(&path).exists() {
                paths.push(path);
                continue;
            }
            is_many = true;
            let base = if path.is_absolute() { Path::new("") } else { &self.base };
            let pattern = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(&path);
            let options =
                glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
            let found = glob::glob_with(&pattern.to_string_lossy(), options)
                .map_err(|error| Error::new(error.msg).about(name))?;
            let before = paths.len();
            for found in found {
                let found = found.map_err(|error| failure("read", error.path(), error.error()))?;
                self.permit(&found)?;
                // A spreadsheet program keeps a lock file beside each workbook that is open.
                if found.is_file() && !found.file_name().is_some_and(|own| own.as_encoded_bytes().starts_with(b"~$")) {
                    let folder: PathBuf = base.components().filter(|part| *part != Component::CurDir).collect();
                    paths.push(found.strip_prefix(folder).unwrap_or(&found).into());
                }
            }
            if paths.len() == before {
                refuse!("no file matches {}. Check the pattern and its folder", tidy(&self.base.join(path)).display());
            }
        }
        if paths.is_empty() {
            refuse!("name a file to read");
        }
        Ok((paths, is_many))
    }

    /// A message with each input called as the pipeline calls it, and not by its path from the working folder.
    pub(crate) fn portable(&self, message: &str) -> String {
        let shown = |name: &PathBuf| tidy(&self.base.join(name)).display().to_string();
        let name =
            self.inputs.keys().filter(|name| message.contains(&shown(name))).max_by_key(|name| shown(name).len());
        name.map_or(message.into(), |name| message.replace(&shown(name), &with_slashes(name)))
    }

    /// Reserves an output's name.
    pub(crate) fn claim(&mut self, name: &Path) -> Result<()> {
        if self.pipeline.is_some()
            && !name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        {
            refuse!(
                "`{}` leaves the output folder. Give a plain name, and choose the folder with `output`",
                name.display()
            );
        }
        self.permit(&self.output.join(name))?;
        let whole = self.output.join(name);
        let mut parts = whole.components().filter(|part| matches!(part, Component::Normal(_)));
        if let Some(part) =
            parts.find(|part| cfg!(windows) && is_barred_on_windows(&part.as_os_str().to_string_lossy()))
        {
            refuse!(
                "Windows allows no file or folder to be called `{}`. Choose another name",
                part.as_os_str().display()
            );
        }
        // Windows and macOS do not tell names apart by case.
        let folded = |path: &Path| tidy(path).to_string_lossy().to_lowercase();
        if self.claimed.iter().any(|claimed| folded(claimed) == folded(name)) {
            refuse!("`{}` would be written twice. Give one of the two another name", name.display());
        }
        if self.output.join(name).is_dir() {
            refuse!("{} is a folder. Give the name of a file", tidy(&self.output.join(name)).display());
        }
        self.claimed.push(name.into());
        Ok(())
    }

    pub(crate) fn has_outputs(&self) -> bool {
        !self.claimed.is_empty()
    }

    pub(crate) fn claimed(&self) -> Vec<PathBuf> {
        self.claimed.iter().map(|name| tidy(&self.output.join(name))).collect()
    }

    /// Refuses an output that would replace an input, or a file outside the study's folder that hxlab did not write.
    pub(crate) fn protect(&self) -> Result<()> {
        self.protect_inputs()?;
        let Some(folders) = &self.own_folders else { return Ok(()) };
        let folders: Vec<PathBuf> =
            folders.iter().filter_map(|folder| Path::new(".").join(folder).canonicalize().ok()).collect();
        let earlier = Earlier::of(&self.output);
        for name in &self.claimed {
            let Ok(target) = followed(&self.output.join(name)).canonicalize() else { continue };
            if !folders.iter().any(|folder| target.starts_with(folder)) && !earlier.wrote(name) {
                refuse!(
                    "{} is outside the study's folder, and is not as hxlab wrote it. To replace it all the same, add --overwrite",
                    target.display()
                );
            }
        }
        Ok(())
    }

    fn protect_inputs(&self) -> Result<()> {
        let inputs: Vec<PathBuf> = self
            .inputs
            .keys()
            .map(|name| self.base.join(name))
            .chain(self.pipeline.clone())
            .filter(|input| input.is_file())
            .collect();
        // Tidying catches a path through a folder that does not exist yet.
        for output in self.claimed.iter().map(|name| self.output.join(name)).flat_map(|path| [tidy(&path), path]) {
            let is_piped_in = || {
                self.inputs.contains_key(Path::new("-"))
                    && Handle::stdin().is_ok_and(|piped| Handle::from_path(&output).is_ok_and(|own| own == piped))
            };
            if output.is_file()
                && (inputs.iter().any(|input| same_file::is_same_file(input, &output).unwrap_or(false))
                    || is_piped_in())
            {
                refuse!(
                    "{} is an input, and will not be written over. Choose another name for the output",
                    tidy(&output).display()
                );
            }
        }
        Ok(())
    }

    pub(crate) fn create(&self, name: &Path) -> Result<Writer> {
        Writer::new(name, &self.output.join(name), self.pipeline.is_some())
    }

    pub(crate) fn stage(&mut self, writer: Writer) {
        self.staged.push(writer.finish());
    }

    /// Writes and stages a whole output.
    pub(crate) fn put(&mut self, name: &Path, bytes: &[u8]) -> Result<()> {
        let mut writer = self.create(name)?;
        writer.put(bytes)?;
        self.stage(writer);
        Ok(())
    }

    /// Waits until no other run is moving its outputs into the folder, and keeps it so. Also gives the files of earlier runs
    /// that this one leaves there, each with its SHA-256.
    pub(crate) fn reserve(&self) -> (Option<impl Drop + use<>>, Vec<(PathBuf, String)>) {
        if self.pipeline.is_none() || self.staged.is_empty() {
            return (None, Vec::new());
        }
        (Lock::new(&self.output), Earlier::of(&self.output).besides(&self.claimed))
    }

    /// Copies each Word file and workbook that is about to be replaced, if it has been edited. Gives the copies' paths.
    pub(crate) fn keep_edited(&self) -> Result<Vec<PathBuf>> {
        let is_a_document = |name: &&PathBuf| {
            name.extension().is_some_and(|ending| ["docx", "xlsx"].iter().any(|own| ending.eq_ignore_ascii_case(own)))
        };
        let names: Vec<&PathBuf> = self.staged.iter().map(|staged| &staged.name).filter(is_a_document).collect();
        if self.pipeline.is_none() || names.is_empty() {
            return Ok(Vec::new());
        }
        self.protect()?;
        let copy = |name: &PathBuf| {
            let (path, ending) = (self.output.join(name), name.extension().unwrap_or_default().display());
            let numbered = |count: u32| path.with_extension(format!("edited-{count}.{ending}"));
            let kept = (1..).map(numbered).find(|kept| kept.symlink_metadata().is_err()).unwrap_or_default();
            std::fs::copy(&path, &kept).map(|_| tidy(&kept)).map_err(|error| failure("write", &kept, &error))
        };
        let earlier = Earlier::of(&self.output);
        names.into_iter().filter(|name| earlier.is_edited(name)).map(copy).collect()
    }

    /// Moves every output into its place.
    pub(crate) fn commit(self) -> Result<Vec<PathBuf>> {
        self.protect()?;
        let shown = self.staged.iter().map(|staged| tidy(&self.output.join(&staged.name))).collect();
        staging::commit(self.staged).map(|()| shown)
    }
}

/// Where a path will lead once its folders have been made, through any links.
fn followed(path: &Path) -> PathBuf {
    let step = |so_far: PathBuf, part: Component<'_>| {
        let next = so_far.join(part);
        let beyond =
            || if part == Component::ParentDir { so_far.parent().unwrap_or(&so_far).into() } else { next.clone() };
        next.canonicalize().unwrap_or_else(|_| beyond())
    };
    path.components().fold(Path::new(".").canonicalize().unwrap_or_else(|_| ".".into()), step)
}
