//! The habits of data loggers, known by the structure of their files.

use super::Mark;
use super::cell::Cell;
use super::layout::Line;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Logger {
    LabView,
    Toa5,
    BenchLink,
    Graphtec,
    Hobo,
    PicoLog,
    Recorder,
}

/// The range of a Campbell logger's two-byte numbers. Its ends mark a missing reading, but only in a column of those.
pub(super) const TWO_BYTE_RANGE: f64 = 7999.0;

const PICO_STATISTICS: [&str; 4] = [" Ave.", " Last", " Min.", " Max."];

fn is_bench_link_heading(line: &Line) -> bool {
    line.cell(0).starts_with("Scan")
        && line.cells.iter().any(|cell| cell.starts_with(|first: char| first.is_ascii_digit()) && cell.ends_with(')'))
}

fn is_graphtec_heading(line: &Line) -> bool {
    line.cells
        .iter()
        .skip(2)
        .take(2)
        .any(|cell| cell.strip_prefix("CH").is_some_and(|rest| rest.parse::<u16>().is_ok()))
}

/// The cell in `column` of the last line of the preamble that starts with `key`.
pub(super) fn entry<'a>(preamble: &'a [Line], key: &str, column: usize) -> Option<&'a str> {
    preamble.iter().rfind(|line| line.cell(0) == key).map(|line| line.cell(column)).filter(|cell| !cell.is_empty())
}

impl Logger {
    pub(super) fn recognise(lines: &[Line]) -> Option<Self> {
        let first = lines.first()?;
        let any_cell =
            |has: &dyn Fn(&str) -> bool| lines.iter().take(3).flat_map(|line| &line.cells).any(|cell| has(cell));
        Some(match first.cell(0) {
            "LabVIEW Measurement" if lines.iter().any(|line| line.cell(0) == "X_Value") => Self::LabView,
            "TOA5" => Self::Toa5,
            _ if lines.iter().any(is_bench_link_heading) => Self::BenchLink,
            _ if first.raw.contains("GRAPHTEC") && lines.iter().any(is_graphtec_heading) => Self::Graphtec,
            _ if any_cell(&|cell| {
                cell.contains("S/N:") && (cell.ends_with(')') || cell.contains("LGR S/N")) && !cell.contains('"')
            }) =>
            {
                Self::Hobo
            }
            "" if PICO_STATISTICS.iter().any(|word| first.cell(1).contains(&format!("{word} ("))) => Self::PicoLog,
            _ => return None,
        })
    }

    /// Its name, and what gives it away.
    pub(super) fn described(self) -> (&'static str, &'static str) {
        match self {
            Self::LabView => ("LabVIEW measurement file", "its first line"),
            Self::Toa5 => ("Campbell TOA5", "its first cell"),
            Self::BenchLink => ("Keysight BenchLink", "scans of numbered channels"),
            Self::Graphtec => ("Graphtec", "its vendor line"),
            Self::Hobo => ("HOBO", "serial numbers in the headings"),
            Self::PicoLog => ("PicoLog", "an unnamed time column and a statistic in the headings"),
            Self::Recorder => ("recorder", "a block of channels, tags and units"),
        }
    }

    /// The positions of the headings and of the first row, where the format fixes them.
    pub(super) fn locate(self, lines: &[Line]) -> Option<(Option<usize>, usize)> {
        let (at, height) = match self {
            Self::LabView => (lines.iter().position(|line| line.cell(0) == "X_Value")?, 1),
            Self::Toa5 => ((lines.len() > 1).then_some(1)?, 3),
            Self::BenchLink => (lines.iter().position(is_bench_link_heading)?, 1),
            Self::Graphtec => (lines.iter().position(is_graphtec_heading)?, 2),
            Self::Hobo | Self::PicoLog | Self::Recorder => return None,
        };
        // A heading line may be blank or left out, and is then not among `lines`.
        let is_a_heading = |line: &&Line| line.number - lines[at].number < height && !line.kinds.contains(&Cell::Stamp);
        Some((Some(at), at + 1 + lines[at + 1..].iter().take_while(is_a_heading).count()))
    }

    /// The decimal mark, if the file declares one.
    pub(super) fn decimal(self, preamble: &[Line]) -> Option<Mark> {
        let line = preamble.iter().find(|line| self == Self::LabView && line.cell(0) == "Decimal_Separator")?;
        Some(if line.raw.contains('.') { Mark::Point } else { Mark::Comma })
    }

    /// The numbers that it writes for a missing reading.
    pub(super) fn sentinels(self) -> &'static [f64] {
        match self {
            Self::Toa5 => &[-7999.0, 7999.0, -99_999.0, -2_147_483_648.0],
            Self::Hobo => &[-888.88],
            _ => &[],
        }
    }

    /// The channel's own name and its unit, from what the headings say.
    pub(super) fn channel(self, column: usize, (name, unit): (String, String), preamble: &[Line]) -> (String, String) {
        let between = |open: &str, close: &[char]| {
            let label = name.split_once(open)?.1.split(close).next()?.trim();
            (!label.is_empty()).then(|| label.to_owned())
        };
        match self {
            Self::LabView if name == "X_Value" => match entry(preamble, "X_Dimension", 1) {
                None | Some("Time") => ("time".into(), "s".into()),
                _ => (name, unit),
            },
            Self::LabView => {
                // With a time column for each channel, the labels stand over those.
                let shift = usize::from(entry(preamble, "X_Columns", 1) == Some("Multi"));
                let label = |column| entry(preamble, "Y_Unit_Label", column).filter(|_| name != "Comment");
                let unit = label(column).or(label(column + shift)).map_or(unit, String::from);
                (name, unit)
            }
            Self::Toa5 if ["TS", "RN"].contains(&unit.as_str()) => (name, String::new()),
            Self::BenchLink => (between("<", &['>']).unwrap_or(name), unit),
            Self::Graphtec if name.starts_with("CH") => (entry(preamble, &name, 1).map_or(name, String::from), unit),
            Self::Graphtec if column < 2 => (["number", "time"][column].into(), String::new()),
            Self::Graphtec if name != "ms" => (name, String::new()),
            Self::Hobo => (between("LBL:", &[',', ')']).unwrap_or(name), unit),
            Self::PicoLog if column == 0 => ("time".into(), unit),
            Self::PicoLog => (name.strip_suffix(" Ave.").unwrap_or(&name).into(), unit),
            _ => (name, unit),
        }
    }
}
