//! A report, and its form as one self-contained HTML page. The templates escape all text; only our own drawings go in as markup.

use std::collections::HashMap;

use hxlab_core::label::{Label, Typeset};
use minijinja::value::Serde;
use serde::Serialize;

use crate::grid::{Equation, Grid};
use crate::{Exhibit, Logo, Plot, Result, failure};

/// A report of so many tables and figures has a list of its contents.
const LONG: usize = 8;

/// A table or a figure.
#[derive(Debug, Serialize)]
pub(crate) struct Item {
    /// "Table" or "Figure", and its number among those.
    pub kind: &'static str,
    pub number: usize,
    title: String,
    pub svg: Option<String>,
    pub grid: Option<Grid>,
}

#[derive(Debug, Serialize)]
struct Method {
    name: String,
    summary: String,
    /// Each paragraph, and whether it is set out as equations.
    paragraphs: Vec<(String, bool)>,
    inputs: Vec<(String, String)>,
}

/// A study's report: results, warnings, plots, tables, methods and provenance, in that order.
#[derive(Debug, Default, Serialize)]
pub struct Page {
    title: String,
    fields: Vec<(String, String)>,
    pub(crate) logo: Option<Logo>,
    summary: Vec<String>,
    has_contents: bool,
    results: Vec<Item>,
    warnings: Vec<String>,
    plots: Vec<Item>,
    tables: Vec<Item>,
    methods: Vec<Method>,
    provenance: Vec<(String, String)>,
    #[serde(skip)]
    equations: HashMap<String, Equation>,
}

impl Page {
    /// A page that opens with `summary`, whose paragraphs are parted by blank lines. Each line of a list is one too.
    pub fn new(title: &str, summary: &str) -> Self {
        let listed = summary.replace("\n- ", "\n\n- ");
        let summary =
            listed.split("\n\n").map(|paragraph| paragraph.trim().to_owned()).filter(|paragraph| !paragraph.is_empty());
        Self { title: title.into(), summary: summary.collect(), ..Self::default() }
    }

    /// Sets the lines and the picture that stand with the title.
    #[doc(hidden)]
    pub fn title_block(&mut self, fields: Vec<(String, String)>, logo: Option<Logo>) {
        (self.fields, self.logo) = (fields, logo);
    }

    /// Has the tables that are added from now on print a cell that reads `plain` so, with this legend below them.
    #[doc(hidden)]
    pub fn equation(&mut self, plain: &str, printed: &Typeset, legend: &[Typeset]) {
        self.equations.insert(plain.into(), Equation { printed: printed.clone(), legend: legend.into() });
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = &Item> {
        self.results.iter().chain(&self.plots).chain(&self.tables)
    }

    fn add(&mut self, item: Item, is_a_result: bool) {
        let further = if item.svg.is_some() { &mut self.plots } else { &mut self.tables };
        if is_a_result { &mut self.results } else { further }.push(item);
        let mut counts = HashMap::new();
        for item in self.results.iter_mut().chain(&mut self.plots).chain(&mut self.tables) {
            item.number = *counts.entry(item.kind).and_modify(|count| *count += 1).or_insert(1);
        }
        self.has_contents = self.items().count() >= LONG;
    }

    /// Adds a table, among the results or further down.
    pub fn table(&mut self, exhibit: &Exhibit, is_a_result: bool) {
        self.table_with_notes(exhibit, is_a_result, &|_| None);
    }

    /// The same, with each note for which `warning` has a number given as that number.
    #[doc(hidden)]
    pub fn table_with_notes(&mut self, exhibit: &Exhibit, is_a_result: bool, warning: &dyn Fn(&str) -> Option<usize>) {
        let title = exhibit.title.clone().unwrap_or_else(|| Label::of(&exhibit.name.replace('-', "_"), "").words);
        let grid = Some(Grid::new(exhibit, &self.equations, warning));
        self.add(Item { kind: "Table", number: 0, title, svg: None, grid }, is_a_result);
    }

    /// Adds a plot, among the results or further down.
    pub fn plot(&mut self, plot: &Plot, is_a_result: bool) -> Result<()> {
        // The title is the caption.
        let svg = Some(Plot { title: String::new(), ..plot.clone() }.drawing(&format!("p{}", self.items().count()))?);
        let title = if plot.title.is_empty() {
            format!("{} against {}", plot.y.label, plot.x.label)
        } else {
            plot.title.clone()
        };
        self.add(Item { kind: "Figure", number: 0, title, svg, grid: None }, is_a_result);
        Ok(())
    }

    /// Adds something that the reader should know before trusting the results.
    pub fn warning(&mut self, text: String) {
        self.warnings.push(text);
    }

    /// Adds a method. In `text`, equations stand between lines of three backticks. `inputs` lists its constants, each lot under a heading.
    pub fn method(&mut self, name: &str, summary: &str, text: &str, inputs: Vec<(String, String)>) {
        let paragraphs = text.split("```").enumerate().flat_map(|(index, part)| match index % 2 {
            1 => vec![(part.split_once('\n').map_or(part, |(_, lines)| lines).trim_end().to_owned(), true)],
            _ => part.split("\n\n").map(|paragraph| (paragraph.trim().replace('`', ""), false)).collect(),
        });
        let paragraphs = paragraphs.filter(|(text, _)| !text.is_empty()).collect();
        self.methods.push(Method { name: name.into(), summary: summary.into(), paragraphs, inputs });
    }

    /// Adds a line to the record of what made the results.
    pub fn provenance(&mut self, what: String, which: String) {
        self.provenance.push((what, which));
    }

    /// The page.
    pub fn html(&self) -> Result<String> {
        minijinja::Environment::new()
            .render_named_str("page.html", include_str!("page.html"), Serde(self))
            .map_err(failure)
    }

    /// The same report as a Word document.
    #[doc(hidden)]
    pub fn word(&self) -> Result<Vec<u8>> {
        crate::word::document(self)
    }
}
