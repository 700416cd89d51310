//! Gathers a study's tables and plots into an HTML page, a Word document or a workbook.

use std::path::Path;
use std::sync::Arc;

use hxlab_core::{Rounding, did_you_mean};
use hxlab_report::{Exhibit, Logo, Page};
use hxlab_table::Column;
use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;

use super::methods::{add_methods, add_provenance};
use super::shown::Shown;
use super::warnings::{Warnings, parted};
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Error, Result, refuse};
use crate::steps::account::{Equations, Parts};
use crate::study::given::{Given, List, Text};
use crate::study::paths;

/// So many tables and figures are named as the place of one step's results.
const MOST_PLACES: usize = 3;

/// Gathers the tables and plots of the steps above it, with their warnings, methods and provenance.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Report {
    /// Any of an HTML page, a Word document (DOCX) and an XLSX workbook, within the output folder.
    file: List<String>,
    /// Who hands the report in.
    author: Option<Text>,
    /// Its date, as it is to be printed.
    date: Option<Text>,
    /// A PNG or JPEG picture for the title block.
    logo: Option<String>,
    /// Further lines of the title block, such as a specimen and a report number.
    #[serde(default)]
    fields: IndexMap<String, Text>,
    /// Your own words, with which the report opens.
    summary: Option<String>,
    /// The write and plot steps that come first, as the results. By default, the tables that are printed.
    #[serde(default)]
    results: List<String>,
    /// Write and plot steps to leave out.
    #[serde(default)]
    omit: List<String>,
}

#[derive(Clone, Copy)]
enum Form {
    Html,
    Word,
    Workbook,
}

fn form_of(path: &Path) -> Result<Form> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("html") => Ok(Form::Html),
        Some("docx") => Ok(Form::Word),
        Some("xlsx") => Ok(Form::Workbook),
        _ => refuse!("the format of `{}` is not clear. End its name in .html, .docx or .xlsx", path.display()),
    }
}

/// A write or plot step as the report has it.
struct Item<'a> {
    step: &'a str,
    shown: Arc<Shown>,
    is_a_result: bool,
    /// Such as "Table 3".
    number: String,
}

/// The tables and figures that are nearest to a step, in a phrase.
fn place(step: &str, items: &[Item<'_>], context: &Context<'_>) -> String {
    let mut reached = IndexSet::from([step.to_owned()]);
    loop {
        let readers = context.readers_of(&reached);
        let near = items.iter().filter(|item| readers.contains(item.step) || reached.contains(item.step));
        let numbers: Vec<&str> = near.take(MOST_PLACES).map(|item| item.number.as_str()).collect();
        match numbers.split_last() {
            Some((only, [])) => return only.to_string(),
            Some((last, others)) => return format!("{} and {last}", others.join(", ")),
            None if readers.is_subset(&reached) => return format!("the study's step “{step}”"),
            None => reached.extend(readers),
        }
    }
}

/// The two parts of the uncertainty of each fit whose points have stated errors.
fn parts(context: &Context<'_>, place: impl Fn(&str) -> String) -> impl Iterator<Item = Exhibit> {
    context.all_made::<Parts>().into_iter().map(move |(step, parts)| {
        let columns = parts.0.columns().iter().map(|column| match column.name() {
            "standard_error" => column.clone().named("Scatter alone").rounded(Some(Rounding::Digits(2))),
            "shared_part" => column.clone().named("Shared errors").rounded(Some(Rounding::Digits(2))),
            "u_estimate" => column.clone().named("Whole").rounded(Some(Rounding::Digits(2))),
            _ => column.clone(),
        });
        let figures = |name: &str| parts.0.column(name).ok().and_then(Column::values).unwrap_or_default();
        let random = figures("u_estimate")
            .iter()
            .zip(figures("shared_part"))
            .map(|(whole, shared)| (whole * whole - shared * shared).abs().sqrt());
        let random = Column::of_numbers("Scatter or random errors", Default::default(), random.collect())
            .rounded(Some(Rounding::Digits(2)));
        let mut columns: Vec<Column> = columns.collect();
        columns.insert(columns.len().saturating_sub(2), random);
        let table = parts.0.with_columns(columns).unwrap_or_else(|_| parts.0.clone());
        let mut exhibit = Exhibit::new(&format!("{step} uncertainty"), table, &parts.0);
        exhibit.title = Some(format!("Standard uncertainties of the parameters behind {}", place(step)));
        exhibit
    })
}

/// The study's warnings in words, each with where its results are.
fn in_words(warnings: &Warnings, items: &[Item<'_>], context: &Context<'_>) -> Vec<String> {
    let words = warnings.0.iter().map(|(kind, warning)| {
        let places = warning.steps.iter().map(|(step, share)| match place(step, items, context) {
            place if share.is_empty() => place,
            place => format!("{place} ({share})"),
        });
        let places: Vec<String> = places.collect::<IndexSet<_>>().into_iter().collect();
        format!("{} See {}.", warning.sentence(kind), places.join("; "))
    });
    words.collect()
}

impl Report {
    /// What is shown, the results first.
    fn items<'a>(&self, context: &Context<'a>) -> Vec<Item<'a>> {
        let mut shown = context.all_made::<Shown>();
        shown
            .retain(|(name, own)| !self.omit.iter().any(|omitted| omitted == name) && !matches!(**own, Shown::Nothing));
        let rank = |name: &str, shown: &Shown| match self.results.is_empty() {
            true => matches!(shown, Shown::Table(_, true)).then_some(0),
            false => self.results.iter().position(|result| result == name),
        };
        shown.sort_by_key(|(name, shown)| rank(name, shown).unwrap_or(usize::MAX));
        let mut counts = [0, 0];
        let item = |(step, shown): (&'a str, Arc<Shown>)| {
            let kind = usize::from(matches!(*shown, Shown::Plot(_)));
            counts[kind] += 1;
            let number = format!("{} {}", ["Table", "Figure"][kind], counts[kind]);
            Item { step, is_a_result: rank(step, &shown).is_some(), shown, number }
        };
        shown.into_iter().map(item).collect()
    }

    /// The lines of the title block. `"$name"` is an entry of `[values]`.
    fn fields(&self, context: &Context<'_>) -> Result<Vec<(String, String)>> {
        let named = [("Author", &self.author), ("Date", &self.date)];
        let named = named.into_iter().filter_map(|(name, text)| Some((name, text.as_ref()?)));
        let line = |(name, Text(text)): (&str, &Text)| {
            let is_a_value = text.strip_prefix('$').is_some_and(|key| context.overrides.values.contains_key(key));
            let given = Given(text.clone());
            Ok((name.into(), if is_a_value { context.overrides.resolve(&given)? } else { text }.into()))
        };
        named.chain(self.fields.iter().map(|(name, text)| (name.as_str(), text))).map(line).collect()
    }

    fn page(&self, logo: Option<Logo>, context: &Context<'_>) -> Result<Page> {
        let mut page =
            Page::new(context.study.title.as_deref().unwrap_or("Report"), self.summary.as_deref().unwrap_or(""));
        page.title_block(self.fields(context)?, logo);
        let (items, warnings) = (self.items(context), Warnings::of(context));
        in_words(&warnings, &items, context).into_iter().for_each(|words| page.warning(words));
        for (_, equations) in context.all_made::<Equations>() {
            equations.printed.iter().for_each(|(plain, printed)| page.equation(plain, printed, &equations.legend));
        }
        // A table's notes point to the warnings, and do not repeat them.
        let number = |note: &str| warnings.0.get_index_of(&parted(note).0).map(|index| index + 1);
        let place = |step: &str| place(step, &items, context);
        for item in &items {
            match &*item.shown {
                Shown::Nothing => {}
                Shown::Table(exhibit, _) => page.table_with_notes(exhibit, item.is_a_result, &number),
                Shown::Plot(plot) => page.plot(plot, item.is_a_result).map_err(Error::new)?,
            }
        }
        parts(context, place).for_each(|exhibit| page.table(&exhibit, false));
        add_methods(&mut page, context, &place)?;
        add_provenance(&mut page, context);
        Ok(page)
    }

    fn workbook(&self, context: &Context<'_>) -> Result<Vec<u8>> {
        let tables = self.items(context).into_iter().filter_map(|item| match &*item.shown {
            Shown::Table(exhibit, _) => Some(exhibit.clone()),
            _ => None,
        });
        let all = tables.chain(parts(context, |step| step.into()));
        let all = all.map(|exhibit| if context.study.has_labels { exhibit.labelled() } else { exhibit });
        let title = context.study.title.iter().map(|title| ("Study".to_owned(), title.clone()));
        let warnings = Warnings::of(context);
        let warnings = warnings.0.iter().map(|(kind, warning)| ("Warning".to_owned(), warning.sentence(kind)));
        let about: Vec<_> = title.chain(self.fields(context)?).chain(warnings).collect();
        hxlab_report::described_workbook(&all.collect::<Vec<_>>(), &about).map_err(Error::new)
    }

    fn logo(&self, context: &mut Context<'_>) -> Result<Option<Logo>> {
        let Some(name) = &self.logo else { return Ok(None) };
        let (bytes, shown) = context.files.read(&paths::path_of(&context.file_name(name)?))?;
        Logo::new(bytes).map(Some).map_err(|error| Error::new(error).about(shown))
    }
}

/// The warnings as the last report words them.
pub(crate) struct Worded(pub Vec<String>);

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
        let logo = self.logo(context).at("logo")?;
        self.fields(context)?;
        let mut page = None;
        for path in self.file.iter().map(|file| paths::path_of(file)) {
            let form = form_of(&path).at("file")?;
            if context.checking {
                context.files.claim(&path).at("file")?;
                continue;
            }
            if context.options.is_a_preview {
                context.hand_on(Worded(in_words(&Warnings::of(context), &self.items(context), context)));
                break;
            }
            if page.is_none() && !matches!(form, Form::Workbook) {
                page = Some(self.page(logo.clone(), context)?);
            }
            let bytes = match (form, &page) {
                (Form::Html, Some(page)) => page.html().map(String::into_bytes).map_err(Error::new),
                (Form::Word, Some(page)) => page.word().map_err(Error::new),
                _ => self.workbook(context),
            };
            context.files.put(&path, &bytes?).at("file")?;
        }
        Ok(None)
    }
}
