//! One self-contained HTML page. The template escapes all text; only our own drawings go in as markup.

use hxlab_table::{Column, Kind};
use minijinja::value::Serde;
use serde::Serialize;

use crate::{Exhibit, Plot, Result, failure};

/// A longer table is for a spreadsheet, not for a page.
const MOST_ROWS: usize = 300;

#[derive(Debug, Serialize)]
struct Heading {
    name: String,
    unit: String,
    is_text: bool,
}

#[derive(Debug, Serialize)]
struct Item {
    title: String,
    svg: Option<String>,
    headings: Vec<Heading>,
    /// Each row's flag and cells.
    rows: Vec<(&'static str, Vec<String>)>,
    is_flagged: bool,
    left_out: usize,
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
    summary: Vec<String>,
    results: Vec<Item>,
    warnings: Vec<String>,
    plots: Vec<Item>,
    tables: Vec<Item>,
    methods: Vec<Method>,
    provenance: Vec<(String, String)>,
}

impl Page {
    /// A page that opens with `summary`, whose paragraphs are parted by blank lines.
    pub fn new(title: &str, summary: &str) -> Self {
        let summary = summary
            .split("\n\n")
            .map(|paragraph| paragraph.trim().to_owned())
            .filter(|paragraph| !paragraph.is_empty());
        Self { title: title.into(), summary: summary.collect(), ..Self::default() }
    }

    /// Adds a table, among the results or further down.
    pub fn table(&mut self, exhibit: &Exhibit, is_a_result: bool) {
        let table = exhibit.table.slice(0..MOST_ROWS);
        let cells: Vec<Vec<String>> = table.columns().iter().map(|column| column.for_reading(exhibit.digits)).collect();
        let is_rounded_pair =
            |column: &Column| (0..table.rows()).any(|row| column.text(row).contains(" ± ")) && !column.is_computed();
        let heading = |column: &Column| Heading {
            name: column.name().into(),
            unit: column.typeset_unit().unwrap_or_default(),
            is_text: column.kind() == Kind::Text && !is_rounded_pair(column),
        };
        let flags = &exhibit.flags[..table.rows()];
        let item = Item {
            title: exhibit.title.clone().unwrap_or_else(|| exhibit.name.clone()),
            svg: None,
            headings: table.columns().iter().map(heading).collect(),
            rows: flags
                .iter()
                .enumerate()
                .map(|(row, flag)| (*flag, cells.iter().map(|cells| cells[row].clone()).collect()))
                .collect(),
            is_flagged: flags.iter().any(|flag| !flag.is_empty()),
            left_out: exhibit.table.rows() - table.rows(),
        };
        if is_a_result { &mut self.results } else { &mut self.tables }.push(item);
    }

    /// Adds a plot, among the results or further down.
    pub fn plot(&mut self, plot: &Plot, is_a_result: bool) -> Result<()> {
        let svg = Some(plot.drawing(&format!("p{}", self.results.len() + self.plots.len()))?);
        let item =
            Item { title: String::new(), svg, headings: Vec::new(), rows: Vec::new(), is_flagged: false, left_out: 0 };
        if is_a_result { &mut self.results } else { &mut self.plots }.push(item);
        Ok(())
    }

    /// Adds something that the reader should know before trusting the results.
    pub fn warning(&mut self, text: String) {
        self.warnings.push(text);
    }

    /// Adds a method. In `text`, equations stand between lines of three backticks. `inputs` lists each step's constants.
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
}
