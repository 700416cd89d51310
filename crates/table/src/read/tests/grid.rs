//! Reading by columns against its plain twin, which reads by rows.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Options, open};

/// A quote within a cell sends its block the plain way, and in a comment it changes nothing else.
const FORCING: &str = "# a 3\" pipe\n";

const READING: &str = "-?[0-9]{1,4}[.][0-9]{1,4}|[0-9]{1,12}|-?[0-9][.][0-9]{6}E[-+]0[0-9]|0[.][0-9]{17}";
const ODDITY: &str =
    "|n/a|-999|-9999[.]9| 2[.]5 |\"3[.]5\"|\"4,5\"|\"a;b\"|\"\"|007|open|1,234|2,5|45730|é|Mean|x|2025-03-14 09:15:00";

fn cell() -> impl Strategy<Value = String> {
    prop_oneof![12 => READING, 1 => ODDITY]
}

fn line() -> impl Strategy<Value = Vec<String>> {
    prop_oneof![30 => prop::collection::vec(cell(), 3), 1 => prop::collection::vec(cell(), 0..5)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn both_ways_give_the_same_table_and_remarks(
        lines in prop::collection::vec(line(), 8..30),
        separator in "[;\t]",
        has_commas: bool,
        has_a_mark: bool,
    ) {
        let row = |cells: &Vec<String>| cells.join(&separator).replace('.', if has_commas { "," } else { "." }) + "\n";
        let text = ["x", "T [°C]", "date\n"].join(&separator) + &lines.iter().map(row).collect::<String>();
        let mut options = Options::default();
        options.missing.extend(has_a_mark.then(|| "-999".to_string()));
        prop_assert_eq!(open(text.clone(), &options), open(text + FORCING, &options));
    }
}

#[test]
fn quotes_that_do_more_than_enclose_a_cell_are_read_as_csv_has_them() {
    for (cell, written) in [("\"a,b\"", "\"a,b\""), ("\"a\"\"b\"", "\"a\"\"b\""), ("\"a\"b", "ab"), ("\" a \"", "a")] {
        let read = open(format!("x,y\n1,{cell}\n2,{cell}"), &Options::default()).unwrap().0;
        assert_eq!(read, format!("x,y\n1,{written}\n2,{written}"));
    }
}
