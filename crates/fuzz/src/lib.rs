//! What is asked of any bytes, by `cargo fuzz` and by the tests alike. Each function panics on a fault, and returns
//! whether its input was accepted.

use hxlab_core::units::{Measure, Unit};
use hxlab_formula::{Equation, Formula, Operand, Outcome, Row, with_names_quoted};
use hxlab_pipeline::Pipeline;
use hxlab_table::read::{DateOrder, Mark, Opened, Options, Runs, ShortTime};
use hxlab_table::write::{Encoder, Format, Parquet};

/// The options that a last byte above 0xf7 stands for. No text in UTF-8 ends so.
fn options(bytes: &[u8]) -> (&[u8], Options) {
    let mut options = Options::default();
    let Some((last @ 0xf8.., rest)) = bytes.split_last() else { return (bytes, options) };
    match last {
        0xf8 => options.long = vec!["a".into(), "b".into()],
        0xf9 => options.sheet = Some("*".into()),
        0xfa => options.time_formats = vec![("t".into(), "%d|%m|%y %H.%M%z".into())],
        0xfb => (options.heading_line, options.unit_line, options.lines) = (Some(2), Some(3), Some(4..=9)),
        0xfc => (options.missing, options.decimal) = (vec!["1".into(), "x".into()], Some(Mark::Comma)),
        0xfd => (options.dates, options.short_times) = (Some(DateOrder::YearFirst), Some(ShortTime::HoursMinutes)),
        0xfe => options.runs_in = Some(Runs::Columns),
        _ => options.range = Some("B2:F9".into()),
    }
    (rest, options)
}

/// A file that opens gives all its rows and its times, and can be written. What is marked as a time is one.
pub fn table(bytes: &[u8]) -> bool {
    let (bytes, options) = options(bytes);
    let Ok(opened) = Opened::bytes(bytes.into(), "t", &options) else { return false };
    let table = opened.chunk(0..opened.rows());
    assert!(table.as_ref().is_ok_and(|table| table.rows() == opened.rows()), "{:?}", table.err());
    for table in table.iter().map(|table| table.slice(0..200)) {
        table.time_column().map(|column| table.seconds(column.name()));
        for column in table.columns().iter().filter(|column| column.timing().is_some()) {
            let odd = (0..table.rows()).find(|row| column.moment(*row).is_none() && !column.text(*row).is_empty());
            assert_eq!(odd.map(|row| column.text(row)), None);
        }
        Encoder::new(Format::Csv).whole(&table);
        Parquet::new(Vec::new(), &table).and_then(|mut file| file.add(table.clone()).and_then(|()| file.finish())).ok();
    }
    true
}

/// A unit that is known converts to SI and back.
pub fn units(bytes: &[u8]) -> bool {
    let Ok(Measure { value, unit }) = String::from_utf8_lossy(bytes).parse() else { return false };
    let unit = unit.absolute().unwrap_or(unit);
    let to_si = unit.to_si().map(|to_si| (to_si.slope(), to_si.inverse().apply(to_si.apply(1.0))));
    assert!(
        value.is_finite() && to_si.as_ref().is_ok_and(|(slope, back)| slope.is_normal() && (back - 1.0).abs() < 1e-9),
        "{to_si:?}"
    );
    assert!(unit.of_difference().dimension() == unit.dimension() && Unit::new(&unit.to_string()) == unit);
    true
}

struct Sample;

impl Row for Sample {
    fn number(&self, column: usize) -> f64 {
        [2.5, 20.0, 0.0, f64::NAN, -3.0].get(column).copied().unwrap_or(1e5)
    }

    fn text(&self, _: usize) -> Option<&str> {
        Some("a")
    }
}

/// A formula that is accepted gives a finite number or none.
pub fn formula(bytes: &[u8]) -> bool {
    let columns = [("x", "m"), ("t", "°F"), ("z", ""), ("hot in", "K"), ("p", "psig"), ("baro", "kPa"), ("c", "EUR")];
    let mut operands: Vec<_> =
        columns.iter().map(|(name, unit)| (name.to_string(), Operand::Numbers(Unit::new(unit)))).collect();
    operands.extend([("name".into(), Operand::Text), ("x/m".into(), Operand::Unitless(0))]);
    operands.extend(bytes.len().is_multiple_of(2).then(|| (Operand::AMBIENT.into(), Operand::Alias(5))));
    let source = with_names_quoted(&String::from_utf8_lossy(bytes), &[("hot in".into(), "hot in")]);
    let equation = Equation::new(&source, &columns.map(|column| column.0));
    let written = equation.map(|equation| equation.with_figures(&vec!["-1".into(); equation.parameters().len()]));
    let Ok(formula) = Formula::new(&source, &operands) else { return written.is_ok() };
    if *formula.outcome() == Outcome::Text {
        formula.text(&Sample);
    } else {
        assert!(!formula.number(&Sample).is_infinite());
        formula.slopes(&Sample, &mut vec![0.0; operands.len()]);
        formula.miss(&Sample);
    }
    true
}

/// A pipeline is loaded and checked, with the project's data in reach, and nothing is computed or written.
pub fn pipeline(bytes: &[u8]) -> bool {
    // It must not wait for standard input, nor read any file but the project's own.
    let text = String::from_utf8_lossy(bytes).replace("\"../data/", "\"data/");
    let leads_out = |line: &str| ["\"-\"", "'-'", "\"/", "'/", "../", "\\", "**"].iter().any(|way| line.contains(way));
    if text.lines().any(|line| leads_out(line) && !line.starts_with("output")) {
        return false;
    }
    let mut options = hxlab_pipeline::Options::default();
    options.dry_run = true;
    Pipeline::command(&text).and_then(|pipeline| pipeline.run(&options, &mut Vec::new(), &())).is_ok()
}
