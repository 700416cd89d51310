//! The means to overrule every guess of the reader.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{DateOrder, ShortTime};

/// What stands between the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Separator {
    /// `,`
    #[serde(alias = ",")]
    Comma,
    /// `;`
    #[serde(alias = ";")]
    Semicolon,
    /// A tab.
    #[serde(alias = "\t", alias = "\\t")]
    Tab,
    /// `|`
    #[serde(alias = "|")]
    Bar,
    /// Two spaces or more, as between aligned columns.
    Aligned,
    /// Any run of spaces.
    #[serde(alias = " ")]
    Space,
}

impl Separator {
    pub(super) const ALL: [Self; 6] = [Self::Tab, Self::Semicolon, Self::Comma, Self::Bar, Self::Aligned, Self::Space];

    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Bar => b'|',
            Self::Aligned | Self::Space => b' ',
        }
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    /// As in 1,234.5
    #[serde(alias = ".")]
    Point,
    /// As in 1.234,5
    #[serde(alias = ",")]
    Comma,
}

impl Mark {
    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// Which way the runs of a table lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Runs {
    /// One run a row.
    Rows,
    /// One run a column, with the quantities down the first.
    Columns,
}

/// What is known of a file beforehand. Whatever is left out is detected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The encoding, by any name that a web browser knows, such as `windows-1250`.
    pub encoding: Option<String>,
    /// What stands between cells.
    pub separator: Option<Separator>,
    /// The decimal mark.
    pub decimal: Option<Mark>,
    /// The line of the headings; 0 if there are none.
    pub heading_line: Option<u32>,
    /// The line of the units; 0 if there are none.
    pub unit_line: Option<u32>,
    /// The lines that hold values. None of them is then taken for a remark or a footer.
    pub lines: Option<RangeInclusive<u32>>,
    /// Further words and numbers that mark a missing reading.
    pub missing: Vec<String>,
    /// The columns to keep as text, exactly as they are.
    pub text: Vec<String>,
    /// The order of day, month and year.
    pub dates: Option<DateOrder>,
    /// What a time such as 12:30 means.
    pub short_times: Option<ShortTime>,
    /// A workbook's sheet, a TDMS group or a MATLAB variable, by name. A pattern such as `Run *` stacks several.
    pub sheet: Option<String>,
    /// A sheet's cells, as in `B3:H40`.
    pub range: Option<String>,
    /// Which way the runs lie.
    pub runs_in: Option<Runs>,
    /// Columns whose times are in a format of their own, each with that format as `strptime` takes it.
    pub time_formats: Vec<(String, String)>,
    /// For a table of one reading a row: the columns that name the channel, and then the column of values.
    pub long: Vec<String>,
    /// The columns that the caller will label as per cent.
    #[doc(hidden)]
    pub in_per_cent: Vec<String>,
    /// Whether messages give these options as command-line flags, and not as keys.
    pub as_flags: bool,
}

impl Options {
    /// An option as this user would write it.
    pub(super) fn how(&self, key: &str, value: &str) -> String {
        match self.as_flags {
            true if value.contains(' ') => format!("--{} \"{value}\"", key.replace('_', "-")),
            true => format!("--{} {value}", key.replace('_', "-")),
            false if key == "long" => format!("long = {:?}", value.split(',').collect::<Vec<_>>()),
            false if key.ends_with("_line") => format!("{key} = {value}"),
            false => format!("{key} = \"{value}\""),
        }
    }
}
