//! The options that overrule what the reader detects. Every command that reads a table has them.

use anyhow::Result;
use clap::Args;

use crate::plan::{Keys, Plan};
use crate::words::{Pair, pair, split_list, table_of};

const READING: &str = "Reading (detected unless given; see `hxlab inspect`)";

#[derive(Args)]
pub(crate) struct ReadArguments {
    /// The unit of a column whose heading gives none, or gives it wrongly
    #[arg(long, help_heading = READING, value_name = "COLUMN=UNIT", value_parser = pair)]
    unit: Vec<Pair>,

    /// Give a column a new name
    #[arg(long, help_heading = READING, value_name = "NEW=OLD", value_parser = pair)]
    rename: Vec<Pair>,

    /// A further word or number that marks a missing reading
    #[arg(long, help_heading = READING, value_name = "MARK", allow_hyphen_values = true)]
    missing: Vec<String>,

    /// Columns to keep as text, exactly as they are
    #[arg(long, help_heading = READING, value_name = "COLUMNS", hide_short_help = true)]
    text: Vec<String>,

    /// Columns whose u_ column is one error in every row, as an instrument's is
    #[arg(long, help_heading = READING, value_name = "COLUMNS")]
    shared: Vec<String>,

    /// The encoding, such as windows-1250
    #[arg(long, help_heading = READING, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,

    /// comma, semicolon, tab, bar, aligned or space
    #[arg(long, help_heading = READING, value_name = "NAME", hide_short_help = true)]
    separator: Option<String>,

    /// The decimal mark: point or comma
    #[arg(long, help_heading = READING, value_name = "MARK")]
    decimal: Option<String>,

    /// The line of the headings; 0 if there are none
    #[arg(long, help_heading = READING, value_name = "N", hide_short_help = true)]
    heading_line: Option<u32>,

    /// The line of the units; 0 if there are none
    #[arg(long, help_heading = READING, value_name = "N", hide_short_help = true)]
    unit_line: Option<u32>,

    /// The lines that hold values. None of them is then taken for a remark
    #[arg(long, help_heading = READING, value_name = "FROM..TO", hide_short_help = true)]
    lines: Option<String>,

    /// The order within a date
    #[arg(long, help_heading = READING, value_name = "ORDER", value_parser = ["day-first", "month-first", "year-first"], hide_short_help = true)]
    dates: Option<String>,

    /// What a time such as 12:30 means
    #[arg(long, help_heading = READING, value_name = "PARTS", value_parser = ["h:m", "m:s"], hide_short_help = true)]
    short_times: Option<String>,

    /// The format of a column whose times are not understood, as in "stamp=%d|%m|%Y %H.%M"
    #[arg(long, help_heading = READING, value_name = "COLUMN=FORMAT", value_parser = pair, hide_short_help = true)]
    time_format: Vec<Pair>,
    /// For a table of one reading a row: the column that names the channel, and the column of values
    #[arg(long, help_heading = READING, value_name = "CHANNEL,VALUE")]
    long: Vec<String>,
    /// The ambient pressure that makes gauge pressures absolute, or the column that holds it
    #[arg(long, help_heading = READING, value_name = "PRESSURE")]
    ambient: Option<String>,
    /// A workbook's sheet, a TDMS group or a MATLAB variable. A pattern such as "Run *" stacks several
    #[arg(long, help_heading = READING, value_name = "NAME")]
    sheet: Option<String>,

    /// A sheet's cells, as in B3:H40
    #[arg(long, help_heading = READING, value_name = "CELLS", hide_short_help = true)]
    range: Option<String>,

    /// Which way the runs lie
    #[arg(long, help_heading = READING, value_name = "WAY", value_parser = ["rows", "columns"], hide_short_help = true)]
    runs_in: Option<String>,
}

impl ReadArguments {
    /// A plan that starts by reading `files`, if there are any.
    pub(crate) fn plan<'a>(&self, files: impl IntoIterator<Item = &'a String>) -> Result<Plan> {
        let (files, plan): (Vec<String>, _) =
            (files.into_iter().cloned().collect(), Plan::new(self.ambient.as_deref()));
        Ok(if files.is_empty() { plan } else { plan.then("read", self.keys(files)?) })
    }

    /// The keys of a step that reads `files`.
    pub(crate) fn keys(&self, files: Vec<String>) -> Result<Keys> {
        let keys = Keys::new()
            .with("file", files)
            .with("units", table_of(&self.unit)?)
            .with("rename", table_of(&self.rename)?);
        let keys = keys.with("missing", self.missing.clone()).with("text", split_list(&self.text));
        let keys = keys.with("time_format", table_of(&self.time_format)?).with("long", split_list(&self.long));
        let keys = keys.maybe(
            "uncertainty",
            (!self.shared.is_empty()).then(|| Keys::new().with("shared", split_list(&self.shared))),
        );
        let words = [
            ("encoding", &self.encoding),
            ("separator", &self.separator),
            ("decimal", &self.decimal),
            ("lines", &self.lines),
            ("dates", &self.dates),
            ("short_times", &self.short_times),
            ("sheet", &self.sheet),
            ("range", &self.range),
            ("runs_in", &self.runs_in),
        ];
        let keys = words.into_iter().fold(keys, |keys, (key, value)| keys.maybe(key, value.as_deref()));
        Ok(keys.maybe("heading_line", self.heading_line).maybe("unit_line", self.unit_line))
    }
}
