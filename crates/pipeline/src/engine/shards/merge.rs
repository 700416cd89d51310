//! Finds the shards of one run, and checks that they are all there.

use std::path::PathBuf;

use super::file::{Job, Shard};
use super::saving::FOLDER;
use crate::error::{Result, refuse};
use crate::study::paths::failure;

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
            "{} and {} are not of one run: their command, pipeline, inputs, number of shards or version of hxlab differ. Name the shards to merge, or delete the others",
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

/// What was run, and its shards in order.
pub(crate) fn open(places: &[PathBuf]) -> Result<(Job, Vec<Shard>)> {
    let mut shards = if places.is_empty() { open_all(&[FOLDER.into()]) } else { open_all(places) }?;
    shards.sort_by_key(|shard| shard.header.shard);
    check(&shards)?;
    Ok((shards[0].header.study.clone(), shards))
}
