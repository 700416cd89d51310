//! Gathers a study's tables and plots into one HTML page or one workbook.

use std::path::Path;
use std::sync::Arc;

use hxlab_core::{Rounding, did_you_mean};
use hxlab_report::{Exhibit, Page};
use hxlab_table::Column;
use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;

use super::shown::Shown;
use crate::catalogue;
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Error, Result, refuse};
use crate::steps::account::{Method, Parts};
use crate::study::given::List;
use crate::study::paths;

const UNCERTAINTY: &str = "Columns called u_NAME are standard uncertainties. Each error is carried through every step to first \
    order, as in the GUM (JCGM 100:2008), and by Monte Carlo (JCGM 101:2008) where a table says so. A shared error is the same \
    in every row, and a random one is new in each. The error of the correlations themselves is not included.";

/// Gathers the tables and plots of the steps above it, with their warnings, methods and provenance.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Report {
    /// An HTML page, an XLSX workbook or both, within the output folder.
    file: List<String>,
    /// Your own words, with which the page opens.
    summary: Option<String>,
    /// The write and plot steps that come first, as the results. By default, the tables that are printed.
    #[serde(default)]
    results: List<String>,
    /// Write and plot steps to leave out.
    #[serde(default)]
    omit: List<String>,
}

fn is_a_page(path: &Path) -> Result<bool> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "html" || extension == "xlsx" => Ok(extension == "html"),
        _ => refuse!("the format of `{}` is not clear. End its name in .html or .xlsx", path.display()),
    }
}

/// The two parts of the uncertainty of each fit whose points have stated errors.
fn parts(context: &Context<'_>) -> impl Iterator<Item = Exhibit> {
    context.all_made::<Parts>().into_iter().map(|(step, parts)| {
        let columns = parts.0.columns().iter().map(|column| match column.name() {
            "standard_error" => column.clone().named("scatter alone").rounded(Some(Rounding::Digits(2))),
            "shared_part" => column.clone().named("shared errors").rounded(Some(Rounding::Digits(2))),
            "u_estimate" => column.clone().named("whole").rounded(Some(Rounding::Digits(2))),
            _ => column.clone(),
        });
        let figures = |name: &str| parts.0.column(name).ok().and_then(Column::values).unwrap_or_default();
        let random = figures("u_estimate")
            .iter()
            .zip(figures("shared_part"))
            .map(|(whole, shared)| (whole * whole - shared * shared).abs().sqrt());
        let random = Column::of_numbers("random errors", Default::default(), random.collect())
            .rounded(Some(Rounding::Digits(2)));
        let mut columns: Vec<Column> = columns.collect();
        columns.insert(columns.len().saturating_sub(2), random);
        let table = parts.0.with_columns(columns).unwrap_or_else(|_| parts.0.clone());
        let mut exhibit = Exhibit::new(&format!("{step} uncertainty"), table, &parts.0);
        exhibit.title = Some(format!("Standard uncertainties of the parameters of {step}"));
        exhibit
    })
}

fn add_warnings(page: &mut Page, context: &Context<'_>) {
    let mut lines: Vec<String> = context.said.iter().cloned().collect();
    for tally in &context.tallies {
        lines.extend(tally.lines().0);
        let table = context
            .table(&tally.step)
            .ok()
            .and_then(|stream| stream.at_hand().cloned())
            .filter(|_| tally.is_of_status());
        let Some(table) = table else { continue };
        let (Ok(status), Ok(notes)) = (table.column("status"), table.column("notes")) else { continue };
        let mut kinds = IndexSet::new();
        let is_new = |note: &&str| kinds.insert(note.replace(|sign: char| !sign.is_alphabetic(), ""));
        let examples =
            (0..table.rows()).filter(|row| status.text(*row) == "warning").map(|row| notes.text(row)).filter(is_new);
        lines.extend(examples.take(3).map(|note| format!("  {note}")));
    }
    let lines: Vec<String> = lines.iter().map(|line| context.files.portable(line)).collect();
    // An indented line is an example of the one above it.
    for group in lines.chunk_by(|_, next| next.starts_with(' ')) {
        let examples: Vec<&str> = group[1..].iter().map(|line| line.trim()).collect();
        let lead = group[0].trim_end_matches("; see the notes column");
        page.warning(if examples.is_empty() {
            lead.into()
        } else {
            format!("{lead}, such as: {}", examples.join(" • "))
        });
    }
}

fn add_methods(page: &mut Page, context: &Context<'_>) -> Result<()> {
    let mut uses: IndexMap<&str, Vec<(String, String)>> = IndexMap::new();
    for (step, constants) in &context.constants {
        let inputs: Vec<String> = constants.iter().skip(1).map(|(name, value)| format!("{name} = {value}")).collect();
        uses.entry(&constants["model"])
            .or_default()
            .extend((!inputs.is_empty()).then(|| (step.clone(), inputs.join("; "))));
    }
    for (model, inputs) in uses {
        let about = catalogue::find(model)?.about();
        page.method(about.name, about.summary, about.method, inputs);
    }
    let methods: IndexMap<&str, Method> =
        context.all_made::<Method>().into_iter().map(|(_, method)| (method.name, *method)).collect();
    methods.values().for_each(|method| page.method(method.name, method.summary, method.text, Vec::new()));
    let mut stated: IndexMap<String, Vec<String>> = IndexMap::new();
    for source in context.sources.values() {
        let figure = source
            .figure
            .as_ref()
            .map_or(source.cause.clone(), |(figure, unit)| format!("{figure} {unit}").trim().into());
        let nature = if source.is_shared { "shared" } else { "random" };
        stated.entry(source.step.clone()).or_default().push(format!("{}: {figure}, {nature}", source.quantity));
    }
    if !stated.is_empty() {
        page.method(
            "uncertainty",
            "Propagation",
            UNCERTAINTY,
            stated.into_iter().map(|(step, errors)| (step, errors.join("; "))).collect(),
        );
    }
    Ok(())
}

fn add_provenance(page: &mut Page, context: &Context<'_>) {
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

impl Report {
    /// What is shown, the results first, and whether each is one.
    fn items(&self, context: &Context<'_>) -> Vec<(Arc<Shown>, bool)> {
        let mut shown = context.all_made::<Shown>();
        shown.retain(|(name, _)| !self.omit.iter().any(|omitted| omitted == name));
        let rank = |name: &str, shown: &Shown| match self.results.is_empty() {
            true => matches!(shown, Shown::Table(_, true)).then_some(0),
            false => self.results.iter().position(|result| result == name),
        };
        let mut ranked: Vec<_> = shown.into_iter().map(|(name, shown)| (rank(name, &shown), shown)).collect();
        ranked.sort_by_key(|(rank, _)| rank.unwrap_or(usize::MAX));
        ranked.into_iter().map(|(rank, shown)| (shown, rank.is_some())).collect()
    }

    fn page(&self, context: &Context<'_>) -> Result<Vec<u8>> {
        let mut page =
            Page::new(context.study.title.as_deref().unwrap_or(&context.step), self.summary.as_deref().unwrap_or(""));
        for (shown, is_a_result) in self.items(context) {
            match &*shown {
                Shown::Nothing => {}
                Shown::Table(exhibit, _) => page.table(exhibit, is_a_result),
                Shown::Plot(plot) => page.plot(plot, is_a_result).map_err(Error::new)?,
            }
        }
        parts(context).for_each(|exhibit| page.table(&exhibit, false));
        add_warnings(&mut page, context);
        add_methods(&mut page, context)?;
        add_provenance(&mut page, context);
        page.html().map(String::into_bytes).map_err(Error::new)
    }

    fn workbook(&self, context: &Context<'_>) -> Result<Vec<u8>> {
        let tables = self
            .items(context)
            .into_iter()
            .filter_map(|(shown, _)| if let Shown::Table(exhibit, _) = &*shown { Some(exhibit.clone()) } else { None });
        hxlab_report::workbook(&tables.chain(parts(context)).collect::<Vec<_>>()).map_err(Error::new)
    }
}

impl Step for Report {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let shown = context.all_made::<Shown>();
        let known = || shown.iter().map(|(name, _)| *name);
        for (key, names) in [("results", &self.results), ("omit", &self.omit)] {
            if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
                refuse!(at key; "no write or plot step above is called `{name}`. {}", did_you_mean(name, known()));
            }
        }
        let is_wanted = |name: &str| !self.omit.iter().any(|omitted| omitted == name);
        let long: Vec<&str> = shown
            .iter()
            .filter(|(name, shown)| matches!(**shown, Shown::Nothing) && is_wanted(name))
            .map(|(name, _)| *name)
            .collect();
        if !context.checking && !long.is_empty() {
            context.say(format!("too long for the report, and so only in their own files: {}", long.join(", ")));
        }
        for path in self.file.iter().map(|file| paths::path_of(file)) {
            let is_a_page = is_a_page(&path).at("file")?;
            if context.checking {
                context.files.claim(&path).at("file")?;
            } else {
                let bytes = if is_a_page { self.page(context) } else { self.workbook(context) }?;
                context.files.put(&path, &bytes).at("file")?;
            }
        }
        Ok(None)
    }
}
