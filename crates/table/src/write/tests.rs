use hxlab_core::units::Unit;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Column;

fn sample() -> Table {
    Table::new(vec![
        Column::of_counts("run", vec![12345.0, 2.0, 3.0]),
        Column::of_numbers("duty", Unit::new("W"), vec![4715.123456, f64::NAN, -0.0]),
        Column::of_text("remark", ["=1+1", "a, \"b\"|<i>", "-3"]),
    ])
    .unwrap()
}

fn text(encoder: Encoder) -> String {
    String::from_utf8(encoder.whole(&sample())).unwrap()
}

#[test]
fn csv_keeps_numbers_exact_and_text_inert() {
    let expected = "run,duty [W],remark\n12345,4715.123456,'=1+1\n2,,\"a, \"\"b\"\"|<i>\"\n3,0,-3\n";
    assert_eq!(text(Encoder::new(Format::Csv)), expected);
}

#[test]
fn digits_spare_the_counts() {
    assert!(text(Encoder::new(Format::Csv).digits(Some(3))).contains("\n12345,4720,"));
}

#[test]
fn json_has_units_and_nulls() {
    let json: serde_json::Value = serde_json::from_str(&text(Encoder::new(Format::Json))).unwrap();
    assert_eq!(json["columns"][1], serde_json::json!({"name": "duty", "unit": "W"}));
    assert_eq!(json["rows"][1], serde_json::json!({"run": 2, "duty": null, "remark": "a, \"b\"|<i>"}));
}

#[test]
fn markdown_escapes_markup() {
    assert!(
        text(Encoder::new(Format::Markdown)).contains("| 12345 | 4715.1 | =1+1 |\n| 2 |  | a, \"b\"\\|\\<i\\> |\n")
    );
}

#[test]
fn a_narrow_terminal_gets_blocks() {
    let expected = "  run    duty\n            W\n12345  4715.1\n    2\n    3       0\n\n  run  remark\n";
    assert!(text(Encoder::new(Format::Table).width(Some(20))).starts_with(expected));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

    #[test]
    fn another_reader_gets_back_what_was_written(value in proptest::num::f64::NORMAL, words in "[a-z#,;\" \n°]{0,8}") {
        let table = Table::new(vec![Column::of_text("words", [&words]), Column::of_numbers("x", Unit::default(), vec![value])]).unwrap();
        let bytes = Encoder::new(Format::Csv).whole(&table);
        let record = ::csv::Reader::from_reader(&bytes[..]).into_records().next().unwrap().unwrap();
        prop_assert_eq!((&record[0], record[1].parse()), (&*words, Ok(value)));
    }
}

#[test]
fn latex_has_no_commands_from_the_table() {
    let table = Table::new(vec![
        Column::of_text("α_r", ["[\\input{x} 5%"]),
        Column::of_numbers("m", Unit::new("m2"), vec![-2.5e-7]),
    ]);
    let latex = String::from_utf8(Encoder::new(Format::Latex).digits(Some(2)).whole(&table.unwrap())).unwrap();
    assert!(latex.contains(r"\ensuremath{\alpha}\_r & m \\"), "{latex}");
    assert!(latex.contains(r"{[}\ensuremath{\backslash}input\{x\} 5\% & $-2.5 \times 10^{-7}$ \\"), "{latex}");
}

#[test]
fn a_decimal_comma_goes_with_semicolons() {
    assert!(
        text(Encoder::new(Format::CsvSemicolon)).starts_with("\u{feff}run;duty [W];remark\n12345;4715,123456;'=1+1\n")
    );
}
