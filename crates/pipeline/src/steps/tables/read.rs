//! Reads a table from a file, or from many.

use std::io;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use hxlab_table::read::{DateOrder, Finding, Mark, Opened, Options, Runs, Separator, ShortTime};
use hxlab_table::{Column, Table};
use indexmap::IndexMap;
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::renaming::Renaming;
use crate::engine::context::{Context, KEPT_ROWS};
use crate::engine::gauges;
use crate::engine::step::Step;
use crate::engine::stream::{Source, Stream};
use crate::engine::uncertainty::{listed, results};
use crate::error::{At, Result, refuse};
use crate::rows::inherited::with_earlier_results;
use crate::study::given::{Given, List};
use crate::study::paths::{folder_of, hexadecimal, with_slashes};
use crate::study::uncertainty::Uncertainty;

/// Reads a table from a text file, a workbook, Parquet, TDMS or a MATLAB file. Whatever is not stated is detected.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Read {
    /// The file, relative to the pipeline. A pattern such as "logs/*.csv", or a list, reads many and adds a column `file`.
    /// A pattern in the folders, as in "specimens/*/runs.csv", adds `folder` too. "$name" is an entry of `[values]`, and "-"
    /// is standard input.
    file: List<String>,
    /// The unit of each column whose heading gives none, or gives it wrongly.
    #[serde(default)]
    units: IndexMap<String, String>,
    /// New names, as `new = "old"`.
    #[serde(default)]
    rename: IndexMap<String, String>,
    /// The encoding, such as "windows-1250".
    encoding: Option<String>,
    /// What stands between cells.
    separator: Option<Separator>,
    /// The decimal mark.
    decimal: Option<Mark>,
    /// The line of the headings; 0 if there are none.
    heading_line: Option<u32>,
    /// The line of the units; 0 if there are none.
    unit_line: Option<u32>,
    /// The lines that hold values, as "5..80" or "5..". None of them is then taken for a remark.
    lines: Option<String>,
    /// Further words and numbers that mark a missing reading.
    #[serde(default)]
    missing: List<Given>,
    /// Columns to keep as text, exactly as they are.
    #[serde(default)]
    text: List<String>,
    /// The order of day, month and year.
    dates: Option<DateOrder>,
    /// What a time such as 12:30 means.
    short_times: Option<ShortTime>,
    /// The format of each column whose times are not understood, as in `stamp = "%d|%m|%Y %H.%M"`.
    #[serde(default)]
    time_format: IndexMap<String, String>,
    /// For a table of one reading a row: the column that names the channel, and the column of values.
    #[serde(default)]
    long: List<String>,
    /// The ambient pressure for this file's gauge pressures, or the column that holds it.
    ambient: Option<Given>,
    /// A workbook's sheet, a TDMS group or a MATLAB variable. A pattern such as "Run *" stacks several.
    sheet: Option<String>,
    /// A sheet's cells, as "B3:H40".
    range: Option<String>,
    /// Which way the runs lie.
    runs_in: Option<Runs>,
    /// Describes the errors that the `u_` columns give. By default they are random, normal and independent.
    #[serde(default)]
    uncertainty: Uncertainty,
}

/// What a read step found while checking, kept for the run in earnest.
pub(crate) struct Loaded {
    stream: Stream,
    findings: Table,
}

impl Source for Opened {
    fn rows(&self) -> u64 {
        self.rows() as u64
    }

    fn chunk(&self, rows: Range<u64>) -> Result<Table> {
        Ok(self.chunk(rows.start as usize..rows.end as usize)?)
    }
}

fn line_range(text: &str) -> Result<RangeInclusive<u32>> {
    let end = |text: &str, open: u32| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
    match text.split_once("..").and_then(|(from, to)| Some(end(from, 1)?..=end(to, u32::MAX)?)) {
        Some(lines) if !lines.is_empty() => Ok(lines),
        _ => refuse!("`{text}` is not a range of lines. Write it as in 5..80 or 5.."),
    }
}

fn labelled(table: &Table, file: &Path) -> Result<Table> {
    let file = with_slashes(file);
    let name = if table.position("file").is_some() { "source_file" } else { "file" };
    let label = Column::of_text(name, std::iter::repeat_n(file, table.rows()));
    Ok(table.with_columns([label].into_iter().chain(table.columns().iter().cloned()).collect())?)
}

const PIPE: &str = "standard input";

/// Passes on what it reads, and hashes it.
struct Hashing<R>(R, Sha256);

impl<R: io::Read> io::Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|length| self.1.update(&buffer[..*length]))
    }
}

fn piped(options: &Options, context: &mut Context<'_>) -> Result<Opened> {
    if context.files.inputs.contains_key(Path::new("-")) {
        refuse!("{PIPE} can be read only once");
    }
    let mut pipe = Hashing(io::stdin(), Sha256::new());
    let opened = Opened::piped(&mut pipe, PIPE, options)?;
    context.files.inputs.insert("-".into(), hexadecimal(pipe.1));
    Ok(opened)
}

fn findings(opened: &Opened) -> Result<Table> {
    let column =
        |name, part: fn(&Finding) -> &String| Column::of_text(name, opened.account().findings.iter().map(part));
    Ok(Table::new(vec![
        column("subject", |it| &it.subject),
        column("found", |it| &it.found),
        column("why", |it| &it.why),
    ])?)
}

impl Read {
    fn options(&self, context: &Context<'_>) -> Result<Options> {
        let mut options = Options::default();
        (options.encoding, options.sheet, options.range) =
            (self.encoding.clone(), self.sheet.clone(), self.range.clone());
        (options.separator, options.decimal, options.runs_in) = (self.separator, self.decimal, self.runs_in);
        (options.heading_line, options.unit_line) = (self.heading_line, self.unit_line);
        (options.dates, options.short_times, options.as_flags) = (self.dates, self.short_times, context.is_command());
        (options.missing, options.text) =
            (self.missing.iter().map(|word| word.0.clone()).collect(), self.text.to_vec());
        (options.time_formats, options.long) = (self.time_format.clone().into_iter().collect(), self.long.to_vec());
        let in_per_cent = self.units.iter().filter(|(_, unit)| unit.trim_start().starts_with('%'));
        options.in_per_cent = in_per_cent.map(|(name, _)| self.rename.get(name).unwrap_or(name).clone()).collect();
        options.lines = self.lines.as_deref().map(line_range).transpose().at("lines")?;
        Ok(options)
    }

    fn load(&self, context: &mut Context<'_>) -> Result<Loaded> {
        let options = self.options(context)?;
        let names: Vec<String> =
            self.file.iter().map(|name| context.file_name(name)).collect::<Result<_>>().at("file")?;
        let (paths, is_many) = context.files.matching(&names).at("file")?;
        let (mut tables, mut all_findings) = (Vec::<Table>::new(), Vec::new());
        for path in &paths {
            let (opened, name) = match context.files.locate(path) {
                (place, _) if path == Path::new("-") && !place.exists() => (piped(&options, context), PIPE.into()),
                (place, name) => (Opened::file(&place, &name, &options).map_err(Into::into), name),
            };
            let opened = opened.at("file")?;
            if name != PIPE {
                context.files.enter(path).at("file")?;
            }
            opened.account().remarks.iter().for_each(|remark| context.say(remark));
            let head = opened.chunk(0..0)?;
            let (findings, changes) = (findings(&opened)?, Renaming::new(&head, &self.rename, &self.units)?);
            changes.overruled(&head).for_each(|words| context.say(words));
            let stream = if opened.rows() as u64 <= KEPT_ROWS {
                Stream::of(opened.chunk(0..opened.rows())?)
            } else {
                Stream::from_source(opened)?
            };
            let stream =
                if changes.is_empty() { stream } else { stream.reshaped(move |table| changes.apply(table))? };
            let file = with_slashes(path);
            let is_a_result =
                with_earlier_results(stream.head(), &file)?.columns().iter().any(|column| column.maker().is_some());
            let stream =
                if is_a_result { stream.reshaped(move |table| with_earlier_results(table, &file))? } else { stream };
            if !is_many {
                return Ok(Loaded { stream, findings });
            }
            let mut table = labelled(&context.whole(&stream)?, path)?;
            if let Some(folder) =
                names.iter().find_map(|pattern| folder_of(pattern, path)).filter(|_| table.position("folder").is_none())
            {
                table = table.with_column(Column::of_text("folder", std::iter::repeat_n(folder, table.rows())))?;
            }
            if let Some(first) = tables.first() {
                let odd = table.names().find(|name| !first.names().any(|known| known == *name));
                if let Some(odd) = odd.or_else(|| first.names().find(|name| !table.names().any(|own| own == *name))) {
                    context.say(format!(
                        "{name} and the first file do not both have column `{odd}`, so some of its cells are empty"
                    ));
                }
            }
            tables.push(table);
            all_findings.push(labelled(&findings, path)?);
        }
        Ok(Loaded { stream: Stream::of(Table::stack(&tables).at("file")?), findings: Table::stack(&all_findings)? })
    }
}

impl Step for Read {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        if context.checking {
            let loaded = self.load(context)?;
            listed::note_lookalikes(loaded.stream.head(), context);
            context.hand_on(loaded);
        }
        let Some(loaded) = context.made::<Loaded>(&context.step) else { refuse!("the file has not been read") };
        context.keep_part("findings", loaded.findings.clone())?;
        let stream = if context.checking { Stream::of(loaded.stream.head().clone()) } else { loaded.stream.clone() };
        let (head, is_described) = (stream.head().clone(), self.uncertainty.described().next().is_some());
        let stream = if is_described || self.uncertainty.asks_for_more() {
            listed::adopted(stream, &self.uncertainty, context)?
        } else {
            stream
        };
        let of_the_study = context.overrides.ambient.clone();
        context.overrides.ambient = self.ambient.clone().or(of_the_study.clone());
        let stream = gauges::made_absolute(stream, self.ambient.is_some(), context).at("ambient");
        context.overrides.ambient = of_the_study;
        results::reported(stream?, &head.names().collect::<Vec<_>>(), &self.uncertainty, context).map(Some)
    }
}
