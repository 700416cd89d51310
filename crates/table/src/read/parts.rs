//! Chooses among the sheets of a workbook or the groups of a TDMS file, and stacks those that a pattern stands for.

use glob::{MatchOptions, Pattern};
use hxlab_core::{did_you_mean, folded};

use super::{Account, Options};
use crate::{Column, Result, Table, TableError};

pub(super) struct Choice<'a> {
    /// Each part's name, and whether it may be read without being named.
    all: &'a [(String, bool)],
    /// What the format calls a part.
    noun: &'static str,
    options: &'a Options,
    pub is_a_pattern: bool,
}

impl<'a> Choice<'a> {
    pub(super) fn new(all: &'a [(String, bool)], noun: &'static str, options: &'a Options) -> Self {
        let is_a_pattern = |wanted: &String| wanted.contains(['*', '?']) && all.iter().all(|part| part.0 != *wanted);
        Self { all, noun, options, is_a_pattern: options.sheet.as_ref().is_some_and(is_a_pattern) }
    }

    /// The positions of the parts that may be meant.
    pub(super) fn candidates(&self) -> Vec<usize> {
        let any_case = MatchOptions { case_sensitive: false, ..MatchOptions::default() };
        let is_wanted = |(name, is_usual): &(String, bool)| match &self.options.sheet {
            Some(wanted) if self.is_a_pattern => {
                *is_usual && Pattern::new(wanted).is_ok_and(|pattern| pattern.matches_with(name, any_case))
            }
            Some(wanted) => folded(wanted) == folded(name),
            None => *is_usual,
        };
        (0..self.all.len()).filter(|part| is_wanted(&self.all[*part])).collect()
    }

    /// Records that a part of the file `name` is read. `why` is the reason if the user gave none.
    pub(super) fn tell(&self, name: &str, part: &str, why: &str, account: &mut Account) {
        let (noun, count) = (self.noun, self.all.len());
        account.found(noun, part, if self.options.sheet.is_some() { "given" } else { why });
        if self.options.sheet.is_none() && count > 1 {
            let how = self.options.how("sheet", "NAME");
            account.remarks.push(format!(
                "{name}: {noun} `{part}` of {count} is read. For another, give {how}; a pattern with * stacks several"
            ));
        }
    }

    pub(super) fn nothing(&self, name: &str) -> TableError {
        let wanted = self.options.sheet.as_deref().unwrap_or("");
        let named = if wanted.is_empty() { String::new() } else { format!(" `{wanted}`") };
        let known = did_you_mean(wanted, self.all.iter().map(|part| part.0.as_str()));
        TableError(format!("{name} has no {}{named} with anything on it. {known}", self.noun))
    }
}

/// The parts one after another, with their names in a first column.
pub(super) fn stacked(parts: &[(String, Table)], name: &str, account: &mut Account) -> Result<Table> {
    let is_taken = parts.iter().any(|(_, table)| table.position("sheet").is_some());
    let mut tables = Vec::new();
    for (part, table) in parts {
        let (first, own) = (&parts[0].1, table);
        let lacks = |one: &Table, other: &Table| {
            one.names().find(|name| !other.names().any(|known| known == *name)).map(String::from)
        };
        if let Some(odd) = lacks(own, first).or_else(|| lacks(first, own)) {
            account.remarks.push(format!(
                "{name}: `{part}` and `{}` do not both have column `{odd}`, so some of its cells are empty",
                parts[0].0
            ));
        }
        let label =
            Column::of_text(if is_taken { "source_sheet" } else { "sheet" }, std::iter::repeat_n(part, table.rows()));
        tables.push(table.with_columns([label].into_iter().chain(table.columns().iter().cloned()).collect())?);
    }
    Table::stack(&tables).map_err(|error| TableError(format!("{name}: its sheets cannot be stacked: {error}")))
}
