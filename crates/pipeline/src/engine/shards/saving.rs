//! Which step of a run is split into shards, resumed or merged.

use std::fs;
use std::path::PathBuf;

use hxlab_core::did_you_mean;

use super::file::Shard;
use crate::engine::options::Options;
use crate::error::{Result, refuse};
use crate::study::load::{Role, Study};

/// Where shards and checkpoints go unless another folder is named.
pub(super) const FOLDER: &str = "hxlab-shards";

/// How the sweeps of one run are computed.
#[derive(Default)]
pub(crate) struct Saving {
    /// The step that is split into shards, or whose shards are merged.
    pub step: Option<String>,
    pub(super) merged: Vec<Shard>,
    /// The checkpoints, to delete once the run is done.
    pub(super) spent: Vec<PathBuf>,
    /// The shard that this run has made. Nothing more is then done.
    pub made: Option<PathBuf>,
}

impl Saving {
    pub(crate) fn new(study: &Study, options: &Options) -> Result<Self> {
        let sweeps = || shardable(study);
        if (options.resume || options.shard.is_some()) && sweeps().next().is_none() {
            refuse!("only a sweep can be resumed or split into shards, and there is none here");
        }
        let step = match (options.shard, &options.shard_step) {
            (None, _) => None,
            (Some((shard, count)), _) if shard == 0 || shard > count => refuse!("there is no shard {shard} of {count}"),
            (_, Some(step)) if sweeps().any(|name| name == step) => Some(step.clone()),
            (_, Some(step)) => refuse!("there is no sweep `{step}`. {}", did_you_mean(step, sweeps())),
            (_, None) if sweeps().count() == 1 => sweeps().next().map(String::from),
            (_, None) => {
                refuse!("name the sweep to split with --shard-step: {}", sweeps().collect::<Vec<_>>().join(", "))
            }
        };
        Ok(Self { step, ..Self::default() })
    }

    pub(crate) fn merging(study: &Study, step: String, merged: Vec<Shard>) -> Result<Self> {
        if !shardable(study).any(|name| name == step) {
            refuse!("the pipeline no longer has the sweep `{step}` that the shards are of");
        }
        Ok(Self { step: Some(step), merged, ..Self::default() })
    }

    pub(crate) fn is_merging(&self) -> bool {
        !self.merged.is_empty()
    }

    pub(crate) fn tidy_up(&self) {
        for path in &self.spent {
            // A checkpoint that stays behind does no harm, and a folder with other files in it stays.
            let _ = fs::remove_file(path).and_then(|()| fs::remove_dir(path.parent().unwrap_or(path)));
        }
    }
}

fn shardable(study: &Study) -> impl Iterator<Item = &str> {
    study.entries.iter().filter(|entry| entry.role == Role::Shardable).map(|entry| entry.name.as_str())
}
