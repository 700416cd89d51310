//! Outputs are written beside their places, and moved in all together or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sha2::{Digest, Sha256};
use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::study::paths::{failure, hexadecimal};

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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A hidden file beside `target`, made by `make`.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".hxlab-").make_in(folder_of(target), make)?.into_parts())
}

impl Writer {
    pub(super) fn new(name: &Path, path: &Path, is_hashed: bool) -> Result<Self> {
        // Writing goes through a link, and leaves the link in place.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let open = || {
            if target.exists() && !target.is_file() {
                return Ok((File::options().write(true).open(&target)?, None));
            }
            fs::create_dir_all(folder_of(&target))?;
            let mut unfinished = unfinished();
            let (file, temporary) = beside(&target, |path| File::create_new(path))?;
            unfinished.push(temporary.to_path_buf());
            if let Ok(existing) = fs::metadata(&target) {
                if existing.permissions().readonly() {
                    return Err(io::ErrorKind::PermissionDenied.into());
                }
                file.set_permissions(existing.permissions())?;
            }
            Ok((file, Some(temporary)))
        };
        let (file, temporary) = open().map_err(|error| failure("write", path, &error))?;
        Ok(Self {
            file,
            hash: is_hashed.then(Sha256::new),
            staged: Staged { name: name.into(), sha256: String::new(), target, temporary },
        })
    }

    /// A folder for working files, on the disk that must have room for the output anyway.
    pub(crate) fn scratch(&self) -> PathBuf {
        self.staged.temporary.as_ref().map_or_else(std::env::temp_dir, |temporary| folder_of(temporary).into())
    }

    pub(super) fn finish(self) -> Staged {
        Staged { sha256: self.hash.map(hexadecimal).unwrap_or_default(), ..self.staged }
    }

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

/// Moves one output into its place. Whatever stood there is first put in `earlier`.
fn place(temporary: TempPath, target: &Path, earlier: &mut Option<TempPath>) -> io::Result<()> {
    match fs::symlink_metadata(target) {
        Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // With a second name for the old file, the place is never empty. Some file systems have no such names.
        Ok(_) => {
            *earlier = Some(beside(target, |kept| fs::hard_link(target, kept).or_else(|_| fs::rename(target, kept)))?.1)
        }
        Err(_) => {}
    }
    temporary.persist(target).map_err(|error| error.error)
}

/// Moves every output into its place. If one cannot be, all places get back what they had.
pub(super) fn commit(staged: Vec<Staged>) -> Result<()> {
    // An interruption waits until this is done.
    let mut unfinished = unfinished();
    unfinished.retain(|path| path.exists());
    let mut done: Vec<(PathBuf, Option<TempPath>)> = Vec::new();
    for (target, temporary) in staged.into_iter().filter_map(|staged| Some((staged.target, staged.temporary?))) {
        let mut earlier = None;
        let Err(error) = place(temporary, &target, &mut earlier) else {
            done.push((target, earlier));
            continue;
        };
        let mut message = failure("write", &target, &error).to_string();
        done.extend(earlier.map(|earlier| (target, Some(earlier))));
        let stuck: Vec<String> = done.into_iter().filter_map(|(target, earlier)| restore(&target, earlier)).collect();
        message +=
            &if stuck.is_empty() { ". No file has been changed".into() } else { format!(". {}", stuck.join(". ")) };
        return Err(Error::new(message));
    }
    Ok(())
}

/// Gives a place back what it had, or says why it stays as it is.
fn restore(target: &Path, earlier: Option<TempPath>) -> Option<String> {
    let Some(earlier) = earlier else {
        return fs::remove_file(target).err().map(|_| format!("{} is of this run", target.display()));
    };
    if same_file::is_same_file(&earlier, target).unwrap_or(false) {
        return None;
    }
    let kept = earlier.persist(target).err()?.path.keep().ok()?;
    Some(format!("The earlier {} is kept as {}", target.display(), kept.display()))
}

/// Keeps other runs from moving their outputs into a folder.
pub(super) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Waits for the folder. None if its file system has no locks.
    pub(super) fn new(folder: &Path) -> Option<Self> {
        let path = folder.join(".hxlab-lock");
        for _ in 0..1000 {
            let file = match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => match File::open(&path) {
                    Ok(file) => file,
                    Err(_) => continue,
                },
                other => other.ok()?,
            };
            if file.lock().is_err() {
                drop(fs::remove_file(&path));
                return None;
            }
            // The run that held it has deleted it, and another may have made a new one.
            if same_file::Handle::from_path(&path).ok()
                == Some(same_file::Handle::from_file(file.try_clone().ok()?).ok()?)
            {
                return Some(Self { path, _file: file });
            }
        }
        None
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // One that stays behind does no harm.
        drop(fs::remove_file(&self.path));
    }
}
