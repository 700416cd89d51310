//! What earlier runs left in the output folder, as their manifest records it.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;
use serde::Deserialize;

use crate::study::paths::{sha256_of, tidy};

pub(crate) const MANIFEST: &str = "manifest.json";

#[derive(Deserialize)]
struct Hashed {
    file: PathBuf,
    sha256: String,
}

#[derive(Deserialize)]
struct Manifest {
    #[serde(rename = "hxlab")]
    _version: String,
    outputs: Vec<Hashed>,
    #[serde(default)]
    earlier_outputs: Vec<Hashed>,
}

pub(super) struct Earlier<'a> {
    folder: &'a Path,
    /// The SHA-256 that each file had when hxlab wrote it. None if the folder has no manifest of hxlab's.
    files: Option<IndexMap<PathBuf, String>>,
}

impl<'a> Earlier<'a> {
    pub(super) fn of(folder: &'a Path) -> Self {
        let file = Some(folder.join(MANIFEST)).filter(|path| path.is_file()).and_then(|path| File::open(path).ok());
        let manifest = file
            .and_then(|file| serde_json::from_reader::<_, Manifest>(std::io::BufReader::new(file.take(64 << 20))).ok());
        let is_within = |own: &Hashed| tidy(&own.file).components().all(|part| matches!(part, Component::Normal(_)));
        let listed = |own: Manifest| {
            own.earlier_outputs
                .into_iter()
                .chain(own.outputs)
                .filter(is_within)
                .map(|own| (tidy(&own.file), own.sha256))
                .collect()
        };
        Self { folder, files: manifest.map(listed) }
    }

    /// Whether the file of this name is just as hxlab wrote it.
    pub(super) fn wrote(&self, name: &Path) -> bool {
        let path = self.folder.join(name);
        let is_intact = |hash: &String| path.is_file() && sha256_of(&path).is_ok_and(|own| own == *hash);
        self.files
            .as_ref()
            .is_some_and(|files| name == Path::new(MANIFEST) || files.get(&tidy(name)).is_some_and(is_intact))
    }

    /// Whether hxlab wrote the file of this name, and it has been changed since.
    pub(super) fn is_edited(&self, name: &Path) -> bool {
        self.files.as_ref().is_some_and(|files| files.contains_key(&tidy(name)))
            && self.folder.join(name).is_file()
            && !self.wrote(name)
    }

    /// Those of its files that are still there, and that are not among `names`.
    pub(super) fn besides(self, names: &[PathBuf]) -> Vec<(PathBuf, String)> {
        let is_stale = |name: &PathBuf| names.iter().all(|own| tidy(own) != *name) && self.folder.join(name).is_file();
        self.files.into_iter().flatten().filter(|(name, _)| is_stale(name)).collect()
    }
}
