//! The files of the runner and of the command line import each other one way.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::lab::{files_in, project};

/// The files that one names by a `crate::` or `super::` path. A folder's `mod.rs` and the crate's root are left out.
fn imports(file: &Path, root: &Path) -> Vec<PathBuf> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text
        .split("#[cfg(test)]")
        .next()
        .unwrap()
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect::<String>();
    let mut found = Vec::new();
    for (start, folder) in [("crate::", root), ("super::", file.parent().unwrap())] {
        for rest in code.split(start).skip(1) {
            let end = rest.find(|sign: char| !sign.is_alphanumeric() && !"_:{, ".contains(sign)).unwrap_or(rest.len());
            let (path, names) = rest[..end].split_once('{').unwrap_or((&rest[..end], ""));
            for full in names.split(',').map(|name| format!("{path}{}", name.trim())) {
                let steps = full.split("::").scan(folder.to_path_buf(), |place, name| {
                    place.push(name);
                    Some(place.with_extension("rs"))
                });
                found.extend(steps.filter(|place| place.is_file() && place != file));
            }
        }
    }
    found
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for root in ["crates/pipeline/src", "crates/cli/src", "crates/fluids/src"].map(|root| project().join(root)) {
        let mut left: BTreeMap<PathBuf, Vec<PathBuf>> =
            files_in(&root).into_iter().map(|file| (file.clone(), imports(&file, &root))).collect();
        assert!(left.values().flatten().count() > 10, "too few imports were found in {}", root.display());
        for (file, imported) in left.iter().filter(|(file, _)| file.starts_with(root.join("engine"))) {
            assert!(
                !imported
                    .iter()
                    .any(|other| other.starts_with(root.join("steps")) || other.starts_with(root.join("rows"))),
                "{}",
                file.display()
            );
        }
        while let Some(leaf) = left
            .iter()
            .find(|(_, imported)| imported.iter().all(|other| !left.contains_key(other)))
            .map(|leaf| leaf.0.clone())
        {
            left.remove(&leaf);
        }
        assert!(left.is_empty(), "these are in a circle, or import one: {:?}", left.keys());
    }
}
