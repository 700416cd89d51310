//! The files of one run. Outputs are written beside their places and moved in together at the end, never over an input.

use std::fs::{self, File};
use std::io::{self, BufRead, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;
use sha2::{Digest, Sha256};
use tempfile::TempPath;

use crate::error::{Error, Result, refuse};
use crate::study::paths::{failure, hexadecimal, path_of, read, sha256, tidy, with_slashes};

/// The temporary files of this process.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every output that is not yet in its place, and lets no run write another. For a program that is about to exit.
pub fn abandon() {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(unfinished);
}

pub(crate) struct Files {
    base: PathBuf,
    output: PathBuf,
    /// A pipeline's own file. A command has none, and no manifest.
    pipeline: Option<PathBuf>,
    /// The SHA-256 of each input, by its path relative to the pipeline.
    pub inputs: IndexMap<PathBuf, String>,
    pub hashes_inputs: bool,
    claimed: Vec<PathBuf>,
    pub staged: Vec<Staged>,
}

/// An output that is complete but not yet in its place.
pub(crate) struct Staged {
    pub name: PathBuf,
    pub sha256: String,
    target: PathBuf,
    temporary: Option<TempPath>,
}

/// An output that is being written.
pub(crate) struct Writer {
    file: File,
    hash: Option<Sha256>,
    staged: Staged,
}

impl Files {
    pub(crate) fn new(base: PathBuf, output: PathBuf, pipeline: Option<&Path>) -> Self {
        Self {
            base,
            output,
            pipeline: pipeline.map(PathBuf::from),
            inputs: IndexMap::new(),
            hashes_inputs: pipeline.is_some(),
            claimed: Vec::new(),
            staged: Vec::new(),
        }
    }

    /// An input's bytes, and the name by which messages call it.
    pub(crate) fn read(&mut self, name: &Path) -> Result<(Vec<u8>, String)> {
        let path = self.base.join(name);
        let bytes = read(&path)?;
        self.inputs.insert(name.into(), sha256(&bytes));
        Ok((bytes, tidy(&path).display().to_string()))
    }

    /// Records an input that its reader opens by itself. Gives its path, and the name by which messages call it.
    pub(crate) fn enter(&mut self, name: &Path) -> Result<(PathBuf, String)> {
        let path = self.base.join(name);
        let hash = || {
            let (mut file, mut hash) = (io::BufReader::with_capacity(1 << 16, File::open(&path)?), Sha256::new());
            while let filled @ [_, ..] = file.fill_buf()? {
                hash.update(filled);
                let length = filled.len();
                file.consume(length);
            }
            Ok(hexadecimal(hash))
        };
        let hash = if self.hashes_inputs && path.is_file() { hash() } else { Ok(String::new()) };
        self.inputs.insert(name.into(), hash.map_err(|error| failure("read", &path, &error))?);
        let shown = tidy(&path).display().to_string();
        Ok((path, shown))
    }

    /// The files that names and patterns stand for, and whether they could be several.
    pub(crate) fn matching(&self, names: &[String]) -> Result<(Vec<PathBuf>, bool)> {
        let (mut paths, mut is_many) = (Vec::new(), names.len() > 1);
        for name in names {
            let path = path_of(name);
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

    pub(crate) fn protect_inputs(&self) -> Result<()> {
        let inputs: Vec<PathBuf> = self
            .inputs
            .keys()
            .map(|name| self.base.join(name))
            .chain(self.pipeline.clone())
            .filter(|input| input.is_file())
            .collect();
        // Tidying catches a path through a folder that does not exist yet.
        for output in self.claimed.iter().map(|name| self.output.join(name)).flat_map(|path| [tidy(&path), path]) {
            if output.is_file() && inputs.iter().any(|input| same_file::is_same_file(input, &output).unwrap_or(false)) {
                refuse!(
                    "{} is an input, and will not be written over. Choose another name for the output",
                    tidy(&output).display()
                );
            }
        }
        Ok(())
    }

    pub(crate) fn create(&self, name: &Path) -> Result<Writer> {
        let path = self.output.join(name);
        // Writing goes through a link, and leaves the link in place.
        let target = path.canonicalize().unwrap_or(path);
        let open = || {
            if target.exists() && !target.is_file() {
                return Ok((File::options().write(true).open(&target)?, None));
            }
            let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            fs::create_dir_all(folder)?;
            let mut unfinished = unfinished();
            let (file, temporary) =
                tempfile::Builder::new().prefix(".hxlab-").make_in(folder, |path| File::create_new(path))?.into_parts();
            unfinished.push(temporary.to_path_buf());
            if let Ok(existing) = fs::metadata(&target) {
                if existing.permissions().readonly() {
                    return Err(io::ErrorKind::PermissionDenied.into());
                }
                file.set_permissions(existing.permissions())?;
            }
            Ok((file, Some(temporary)))
        };
        let (file, temporary) = open().map_err(|error| failure("write", &self.output.join(name), &error))?;
        let staged = Staged { name: name.into(), sha256: String::new(), target, temporary };
        Ok(Writer { file, hash: self.pipeline.as_ref().map(|_| Sha256::new()), staged })
    }

    pub(crate) fn stage(&mut self, writer: Writer) {
        self.staged.push(Staged { sha256: writer.hash.map(hexadecimal).unwrap_or_default(), ..writer.staged });
    }

    /// Writes and stages a whole output.
    pub(crate) fn put(&mut self, name: &Path, bytes: &[u8]) -> Result<()> {
        let mut writer = self.create(name)?;
        writer.put(bytes)?;
        self.stage(writer);
        Ok(())
    }

    /// Moves every output into its place.
    pub(crate) fn commit(self) -> Result<Vec<PathBuf>> {
        self.protect_inputs()?;
        let shown = self.staged.iter().map(|staged| tidy(&self.output.join(&staged.name))).collect();
        // An interruption waits until all are in place.
        let mut unfinished = unfinished();
        unfinished.retain(|path| path.exists());
        for Staged { target, temporary, .. } in self.staged {
            temporary
                .map_or(Ok(()), |temporary| temporary.persist(&target))
                .map_err(|error| failure("write", &target, &error.error))?;
        }
        Ok(shown)
    }
}

impl Writer {
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.hash.iter_mut().for_each(|hash| hash.update(bytes));
        self.file.write_all(bytes).map_err(|error| failure("write", &self.staged.target, &error))
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.put(bytes).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
