//! The new names and units that a read step gives its columns.

use hxlab_core::units::Unit;
use hxlab_table::{Column, Former, Table};
use indexmap::IndexMap;

use crate::engine::uncertainty::listed;
use crate::error::{At, Result, refuse};

/// The changes, by the positions of the columns.
#[derive(Default)]
pub(super) struct Renaming {
    names: IndexMap<usize, String>,
    units: Vec<(usize, Unit)>,
    /// The `u_` columns of renamed columns, which gain a second name and keep their own for the steps that use it.
    copies: Vec<(usize, String)>,
}

impl Renaming {
    /// `rename` has the old name of each new one.
    pub(super) fn new(
        head: &Table,
        rename: &IndexMap<String, String>,
        units: &IndexMap<String, String>,
    ) -> Result<Self> {
        let mut own = Self::default();
        for (name, old) in rename {
            own.names.insert(head.find(old).at(name).at("rename")?, name.clone());
        }
        let renamed = own.apply(head).at("rename")?;
        let twins = own.names.iter().filter_map(|(position, name)| {
            let twin = listed::twin(head, head.columns()[*position].name())?;
            (!own.names.contains_key(&twin)).then(|| (twin, format!("u_{name}")))
        });
        // Where another column takes the old name, the `u_` column must not stay behind with it.
        let (moved, copies): (Vec<_>, Vec<_>) =
            twins.partition(|(twin, _)| listed::owner(&renamed, head.columns()[*twin].name()).is_some());
        own.names.extend(moved);
        let renamed = own.apply(head).at("rename")?;
        own.copies = copies.into_iter().filter(|(_, name)| renamed.position(name).is_none()).collect();
        for (name, unit) in units {
            let copied = own.copies.iter().find(|copy| copy.1 == *name).map(|copy| copy.0);
            let find = || renamed.find(name).or_else(|error| head.find(name).map_err(|_| error));
            let position = copied.map_or_else(find, Ok).at(name).at("units")?;
            if unit.contains(['[', ']']) {
                refuse!(at "units"; "write the unit of {name} without brackets");
            }
            own.units.push((position, Unit::new(unit)));
        }
        Ok(own)
    }

    /// What to say of each unit that differs from the one in the file.
    pub(super) fn overruled<'a>(&'a self, head: &'a Table) -> impl Iterator<Item = String> {
        self.units.iter().filter_map(|(position, unit)| {
            let (name, own) = (head.columns()[*position].name(), head.columns()[*position].unit());
            // A temperature may be declared a difference, and a pressure a gauge pressure.
            let size = |unit: &Unit| {
                unit.of_difference().to_si().ok().map(|to_si| (unit.of_difference().dimension().ok(), to_si.slope()))
            };
            let differs = !own.is_bare() && size(own).is_some() && size(own) != size(unit);
            differs.then(|| {
                format!("the file has `{name}` in {own}, but its numbers are taken as {unit}, as the study says")
            })
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty() && self.units.is_empty()
    }

    pub(super) fn apply(&self, table: &Table) -> Result<Table> {
        let mut columns = table.columns().to_vec();
        for (position, name) in &self.names {
            columns[*position] = columns[*position].clone().named(name);
        }
        for (position, unit) in &self.units {
            let former = columns[*position].former().map(|former| Former { has_unit: true, ..former.clone() });
            columns[*position] = columns[*position].clone().labelled(unit.clone()).formerly(former);
        }
        let copies: Vec<Column> =
            self.copies.iter().map(|(position, name)| columns[*position].clone().named(name)).collect();
        Ok(table.with_columns([columns, copies].concat())?)
    }
}
