//! One table, written in every dialect at random, must read back the same.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

fn grouped(hundredths: i64, decimal: &str, thousands: &str, minus: &str) -> String {
    let (whole, sign) = (hundredths.abs() / 100, if hundredths < 0 { minus } else { "" });
    let whole =
        if whole < 1000 { whole.to_string() } else { format!("{}{thousands}{:03}", whole / 1000, whole % 1000) };
    format!("{sign}{whole}{decimal}{:02}", hundredths.abs() % 100)
}

/// Ways to write 10:15 and some seconds on 18 March 2025, each with what follows that time in hxlab's own form.
const STAMPS: [(&str, &str); 7] = [
    ("2025-03-18 10:15:SS CET", "+01:00"),
    ("18-Mar-25 10:15:SS AM EDT", "-04:00"),
    ("2025/03/18 10:15:SS UTC+5:30", "+05:30"),
    ("20250318 10:15:SS", ""),
    ("20250318T1015SSZ", "+00:00"),
    ("18.03.2025 10:15:SS.000125", ".000125"),
    ("2025-03-18T10:15:SS-0800", "-08:00"),
];
const COLUMNS: [(&str, &str); 3] = [("hot side", "°C"), ("flow", "kg/s"), ("duty", "kW")];
/// The last two have the units in a line of their own.
const HEADINGS: [&str; 8] = ["N [U]", "N (U)", "N, U", "N/U", "N U", "N (U) LGR S/N: 1", "N", "N"];

#[derive(Clone, Debug)]
struct Dialect {
    separator: &'static str,
    marks: (&'static str, &'static str),
    end: &'static str,
    gap: &'static str,
    stamp: Option<(&'static str, &'static str)>,
    encoding: u8,
    heading: usize,
    /// Whether it has quotes, a title, a footer, a closing separator, and a row that is commented out.
    has: [bool; 5],
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let parts = (
        select(&[",", ";", "\t", "|", "   "]),
        select(&[(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u{a0}")]),
        select(&["\n", "\r\n", "\r"]),
        select(&["NaN", "n/a", "#DIV/0!", "-9.9E+37", "BURNOUT", "No Data"]),
        proptest::option::of(select(&STAMPS)),
        0..5_u8,
        0..HEADINGS.len(),
        any::<[bool; 5]>(),
    );
    parts.prop_map(|(separator, marks, end, gap, stamp, encoding, heading, has)| Dialect {
        separator,
        marks,
        end,
        gap,
        stamp,
        encoding,
        heading,
        has,
    })
}

type Row = [Option<i64>; 3];

impl Dialect {
    fn line(&self, first: &str, cells: [String; 3]) -> String {
        let [is_quoted, _, _, is_closed, _] = self.has;
        let cells = self.stamp.map(|_| first.to_owned()).into_iter().chain(cells);
        let cells =
            cells.map(|cell| if is_quoted || cell.contains(self.separator) { format!("\"{cell}\"") } else { cell });
        cells.collect::<Vec<_>>().join(self.separator) + if is_closed { self.separator } else { "" }
    }

    fn row(&self, second: usize, row: &Row) -> String {
        let minus = if self.encoding < 4 { "−" } else { "-" };
        let cells =
            row.map(|cell| cell.map_or(self.gap.into(), |value| grouped(value, self.marks.0, self.marks.1, minus)));
        self.line(&self.stamp.unwrap_or_default().0.replace("SS", &format!("{second:02}")), cells)
    }

    fn lines(&self, rows: &[Row]) -> Vec<String> {
        let [_, has_a_title, has_a_footer, _, has_a_comment] = self.has;
        let units = self.line("s", COLUMNS.map(|(_, unit)| unit.into()));
        let mut lines: Vec<String> =
            if has_a_title { vec!["Rig 2, second day".into(), String::new()] } else { Vec::new() };
        lines.extend((self.heading == 7).then(|| format!("#units: {units}")));
        let heading = |(name, unit)| HEADINGS[self.heading].replacen('U', unit, 1).replacen('N', name, 1);
        lines.push(self.line("when", COLUMNS.map(heading)));
        lines.extend((self.heading == 6).then_some(units));
        lines.extend(rows.iter().enumerate().map(|(second, row)| self.row(second, row)));
        if has_a_comment {
            lines.insert(
                lines.len() - 1,
                format!("# {}", Self { marks: (".", ""), ..self.clone() }.row(59, &[Some(1); 3])),
            );
        }
        lines.extend(has_a_footer.then(|| "End of data".into()));
        lines
    }

    fn bytes(&self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self.encoding {
            0 => text.into(),
            1 => marked.into(),
            2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

fn counted(opened: &Opened, subject: &str) -> usize {
    opened.account().findings.iter().find(|finding| finding.subject == subject).unwrap().found.parse().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1500, ..ProptestConfig::default() })]

    #[test]
    fn every_dialect_gives_the_same_values(
        rows in proptest::collection::vec(proptest::array::uniform3(proptest::option::weighted(0.9, -9_000_000_i64..9_000_000)), 2..12),
        dialect in dialects(),
    ) {
        let lines = dialect.lines(&rows);
        let (text, cell) = (lines.join(dialect.end), |cell: &Option<i64>| cell.map(|value| (value as f64 / 100.0).to_string()).unwrap_or_default());
        let stamp = |second: usize| dialect.stamp.map(|(_, zone)| format!("2025-03-18 10:15:{second:02}{zone},")).unwrap_or_default();
        let expected: String = rows.iter().enumerate().map(|(second, row)| format!("\n{}{}", stamp(second), row.each_ref().map(cell).join(","))).collect();
        let (csv, remarks) = open(dialect.bytes(&text), &Options::default()).map_err(|error| TestCaseError::fail(format!("{error} {text:?}")))?;
        let (headings, found) = csv.split_at(csv.find('\n').unwrap());
        prop_assert!(headings.ends_with("hot side [°C],flow [kg/s],duty [kW]") && found == expected, "{:?} {:?}", text, csv);
        prop_assert_eq!(remarks.contains("comments that have values"), dialect.has[4], "{:?} {}", text, remarks);
        let opened = Opened::bytes(dialect.bytes(&text), "t", &Options::default()).unwrap();
        prop_assert_eq!(counted(&opened, "rows") + counted(&opened, "other lines"), lines.iter().filter(|line| !line.is_empty()).count());
    }

    /// Whatever stands among the rows, each line that is not blank is read or counted, and one with values is never left
    /// out in silence.
    #[test]
    fn no_line_is_lost(lines in proptest::collection::vec(select(&[
        "1,2.5,3", "4,5.5,6", "# 7,8.5,9", "//7,8.5,9", "//host/a,8.5,9", "# paused", "-----", "", "pump off", "Mean,1.5,2", "a,b,c", "7,8",
    ]), 1..12)) {
        let text = format!("a,b,c\n{}\n0,0.5,0\n0,0.5,0", lines.join("\n"));
        let Ok(opened) = Opened::bytes(text.clone().into(), "t", &Options::default()) else { return Ok(()) };
        prop_assert_eq!(opened.rows() + counted(&opened, "other lines"), text.lines().filter(|line| !line.is_empty()).count());
        let with_values = text.lines().filter(|line| line.contains(|sign: char| sign.is_ascii_digit())).count();
        let is_told = opened.account().remarks.iter().any(|remark| remark.contains("left out") || remark.contains("skipped"));
        prop_assert!(opened.rows() >= with_values || is_told, "{:?}", text);
    }

    #[test]
    fn numbers_without_headings_are_never_cut_at_their_decimal_commas(
        rows in proptest::collection::vec(proptest::array::uniform3(1..9_000_000_i64), 2..8),
        separator in select(&["\t", ";", " ", "|"]),
    ) {
        let text = |mark: &str, separator: &str| rows.iter().map(|row| row.map(|value| format!("{}{mark}{:04}1", value / 10_000, value % 10_000)).join(separator)).collect::<Vec<_>>().join("\n");
        prop_assert_eq!(clean(&text(",", separator)), format!("column_1,column_2,column_3\n{}", text(".", ",")));
    }

    #[test]
    fn numbers_are_read_to_the_last_bit(digits in "-?(0|[1-9][0-9]{0,9})\\.[0-9]{1,12}(e-?[0-9]{1,2})?") {
        prop_assert_eq!(cell::Cell::of(&digits).number(None), digits.parse::<f64>().unwrap());
        prop_assert_eq!(cell::Cell::of(&digits.replace('.', ",")).number(None), digits.parse::<f64>().unwrap());
    }
}
