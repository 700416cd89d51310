//! Finishes a study from the shards of its sweep.

use std::io::Write;
use std::path::PathBuf;

use super::file::Shard;
use super::{FOLDER, Saving};
use crate::error::{Result, refuse};
use crate::files::failure;
use crate::{Monitor, Options, Outcome, Pipeline};

fn open_all(places: &[PathBuf]) -> Result<Vec<Shard>> {
    let mut paths = Vec::new();
    for place in places {
        if place.is_file() {
            paths.push(place.clone());
            continue;
        }
        let entries = std::fs::read_dir(place).map_err(|error| failure("read", place, &error))?;
        paths.extend(
            entries
                .flatten()
                .map(|entry| entry.path())
                .filter(|path| path.extension().is_some_and(|end| end == "shard")),
        );
    }
    paths.sort();
    paths.iter().map(|path| Shard::open(path)).collect()
}

fn check(shards: &[Shard]) -> Result<()> {
    let Some(first) = shards.first() else { refuse!("there is no finished shard here. Make them with --shard K/N") };
    let study = &first.header.study;
    if let Some(odd) = shards.iter().find(|shard| shard.header.study != *study) {
        refuse!(
            "{} and {} are not of one run: their command, pipeline, inputs, number of shards or version of hxlab differ",
            first.path.display(),
            odd.path.display()
        );
    }
    if let Some([one, twin]) = shards.windows(2).find(|pair| pair[0].header.shard == pair[1].header.shard) {
        refuse!("shard {} is there twice: {} and {}", one.header.shard, one.path.display(), twin.path.display());
    }
    let missing =
        (1..=study.shards).filter(|number| shards.binary_search_by_key(number, |shard| shard.header.shard).is_err());
    let missing: Vec<String> = missing.take(20).map(|number| number.to_string()).collect();
    if !missing.is_empty() {
        refuse!("of {} shards, these are missing: {}. Run each with --shard K/{0}", study.shards, missing.join(", "));
    }
    let starts = shards.iter().skip(1).map(|shard| shard.header.rows.start).chain([study.cases]);
    match shards.iter().zip(starts).find(|(shard, next)| shard.end() != *next || first.header.rows.start != 0) {
        Some((short, _)) => refuse!("{} is cut short. Run its shard again", short.path.display()),
        None => Ok(()),
    }
}

/// Runs the command or pipeline that the shards were made by, with their rows in place of its sweep.
///
/// `places` are shards or folders of them; by default, the usual folder. Of `options`, only the width is used.
pub fn merge(
    places: &[PathBuf],
    options: &Options,
    out: &mut (dyn Write + Send),
    monitor: &dyn Monitor,
) -> Result<Outcome> {
    let mut merged = if places.is_empty() { open_all(&[FOLDER.into()]) } else { open_all(places) }?;
    merged.sort_by_key(|shard| shard.header.shard);
    check(&merged)?;
    let study = merged[0].header.study.clone();
    let pipeline = match &study.file {
        Some(file) => Pipeline::open(file)?,
        None => Pipeline::command(study.command.as_deref().unwrap_or(""))?,
    };
    if !pipeline.steps.iter().any(|entry| entry.kind == "sweep" && entry.name == study.step) {
        refuse!("the pipeline no longer has the sweep `{}` that the shards are of", study.step);
    }
    let options = Options { set: study.set, out: study.out, width: options.width, ..Options::default() };
    pipeline.run_with(Saving { step: Some(study.step), merged, ..Saving::default() }, &options, out, monitor)
}
