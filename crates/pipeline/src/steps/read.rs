//! Reads a table from a file.

use hxlab_core::units::Unit;
use hxlab_table::{Table, read};
use indexmap::IndexMap;
use serde::Deserialize;

use super::Step;
use crate::context::Context;
use crate::error::{At, Result, refuse};
use crate::files;
use crate::stream::Stream;

/// Reads a table from a file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Read {
    /// The file, relative to the pipeline.
    file: String,
    /// The unit of each column whose heading gives none, or gives it wrongly.
    #[serde(default)]
    units: IndexMap<String, String>,
    /// New names, as `new = "old"`.
    #[serde(default)]
    rename: IndexMap<String, String>,
}

impl Read {
    fn load(&self, context: &mut Context<'_>) -> Result<Table> {
        let (bytes, name) = context.files.read(&files::path_of(&self.file)).at("file")?;
        let table = read::table(&bytes, &name).at("file")?;
        let mut columns = table.columns().to_vec();
        for (name, old) in &self.rename {
            let position = table.find(old).at(name).at("rename")?;
            columns[position] = columns[position].clone().named(name);
        }
        let renamed = table.with_columns(columns.clone()).at("rename")?;
        for (name, unit) in &self.units {
            let position =
                renamed.find(name).or_else(|error| table.find(name).map_err(|_| error)).at(name).at("units")?;
            if unit.contains(['[', ']']) {
                refuse!(at "units"; "write the unit of {name} without brackets");
            }
            columns[position] = columns[position].clone().labelled(Unit::new(unit));
        }
        for column in &columns {
            column
                .stray()
                .into_iter()
                .for_each(|stray| context.say(format!("column `{}` is not all numbers: {stray}", column.name())));
        }
        Ok(table.with_columns(columns)?)
    }
}

impl Step for Read {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.loaded.swap_remove(&context.step).map_or_else(|| self.load(context), Ok)?;
        if !context.checking {
            return Ok(Some(Stream::of(table)));
        }
        let head = table.slice(0..0);
        context.loaded.insert(context.step.clone(), table);
        Ok(Some(Stream::of(head)))
    }
}
