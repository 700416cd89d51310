//! The parts of a report that say how its results were made.

use std::path::Path;

use hxlab_core::label::Label;
use hxlab_report::Page;
use indexmap::IndexMap;

use super::warnings::called;
use crate::catalogue;
use crate::engine::context::Context;
use crate::error::Result;
use crate::steps::account::{Method, Selection};
use crate::study::paths;

const UNCERTAINTY: &str = "Each error is carried through every step to first order, as in the GUM (JCGM 100:2008), and by \
    Monte Carlo (JCGM 101:2008) where a table says so. A shared error is the same in every row, and a random one is new in \
    each. The error of the correlations themselves is included only where it is listed below.";

/// What several steps state, with what they all have in common said once. `place` says where a step's results are.
fn once(stated: &IndexMap<&str, Vec<String>>, place: &dyn Fn(&str) -> String) -> Vec<(String, String)> {
    let is_common = |item: &&String| stated.values().all(|items| items.contains(item));
    let common = stated.values().take(1).flatten().filter(is_common);
    let own = stated.iter().map(|(step, items)| {
        let is_shared = stated.keys().filter(|other| place(other) == place(step)).count() > 1;
        let lead = if is_shared { format!("For {} ({step})", place(step)) } else { format!("For {}", place(step)) };
        (lead, items.iter().filter(|item| !is_common(item)).cloned().collect())
    });
    let lines = [("Throughout".to_owned(), common.cloned().collect::<Vec<_>>())].into_iter().chain(own);
    lines.filter(|(_, items)| !items.is_empty()).map(|(lead, items)| (lead, items.join("; ") + ".")).collect()
}

fn selected(Selection { condition, left_out }: &Selection) -> String {
    let Some((first, count, rows)) = left_out else { return format!("{condition}.") };
    let named = |row: usize| {
        let (lead, number) = called(first, row)?;
        let start = first
            .column("start")
            .ok()
            .map(|start| format!(" (from {})", format!("{} {}", start.cell(row), start.unit()).trim()));
        Some(format!("{lead} {number}{}", start.unwrap_or_default()))
    };
    let names: Vec<String> = (0..first.rows()).filter_map(named).collect();
    let names = if names.len() == *count && *count > 0 { format!(": {}", names.join("; ")) } else { String::new() };
    format!("{condition}. This leaves out {count} of {rows} rows{names}.")
}

/// An input as it was typed, or to six digits if it has more than anyone types, as an earlier result does.
fn for_reading(value: &str) -> String {
    let (number, unit) = value.split_at(value.find(' ').unwrap_or(value.len()));
    match number.parse().ok().filter(|_| number.bytes().filter(u8::is_ascii_digit).count() > 12) {
        Some(number) => format!("{:.6}{unit}", hxlab_core::Figure(number)),
        None => value.into(),
    }
}

pub(super) fn add_methods(page: &mut Page, context: &Context<'_>, place: &dyn Fn(&str) -> String) -> Result<()> {
    let mut uses: IndexMap<&str, IndexMap<&str, Vec<String>>> = IndexMap::new();
    for (step, constants) in &context.constants {
        // The uncertainties have a section of their own.
        let inputs = constants
            .iter()
            .skip(1)
            .filter(|(name, _)| !name.starts_with("u_"))
            .map(|(name, value)| format!("{}: {}", Label::of(name, "").words, for_reading(value)));
        uses.entry(&constants["model"]).or_default().insert(step, inputs.collect());
    }
    for (model, inputs) in uses {
        let about = catalogue::find(model)?.about();
        page.method(about.name, about.summary, about.method, once(&inputs, place));
    }
    let methods: IndexMap<&str, Method> =
        context.all_made::<Method>().into_iter().map(|(_, method)| (method.name, *method)).collect();
    methods.values().for_each(|method| page.method(method.name, method.summary, method.text, Vec::new()));
    let selections = context.all_made::<Selection>();
    if !selections.is_empty() {
        let lines = selections.iter().map(|(step, own)| (format!("For {}", place(step)), selected(own)));
        page.method("filter", "Choice of rows", "Only the rows that meet these conditions are used.", lines.collect());
    }
    let mut stated: IndexMap<&str, Vec<String>> = IndexMap::new();
    for source in context.sources.values() {
        let figure = source
            .figure
            .as_ref()
            .map_or(source.cause.clone(), |(figure, unit)| format!("{figure} {unit}").trim().into());
        let nature = if source.is_shared { "shared" } else { "random" };
        stated
            .entry(&source.step)
            .or_default()
            .push(format!("{}: {figure}, {nature}", Label::of(&source.quantity, "").words));
    }
    if !stated.is_empty() {
        page.method("uncertainty", "Propagation of the stated errors", UNCERTAINTY, once(&stated, place));
    }
    Ok(())
}

pub(super) fn add_provenance(page: &mut Page, context: &Context<'_>) {
    page.provenance("Program".into(), format!("hxlab {}", env!("CARGO_PKG_VERSION")));
    let own = context.study.file.iter().map(|(path, hash)| (Path::new(path.file_name().unwrap_or_default()), hash));
    for (path, hash) in own.chain(context.files.inputs.iter().map(|(path, hash)| (&**path, hash))) {
        page.provenance(paths::with_slashes(path), format!("SHA-256 {hash}"));
    }
    for (what, values) in [("Values", &context.overrides.values), ("Set for this run", &context.overrides.inputs)] {
        if !values.is_empty() {
            page.provenance(
                what.into(),
                values.iter().map(|(name, value)| format!("{name} = {}", value.0)).collect::<Vec<_>>().join("; "),
            );
        }
    }
}
