//! The labels of rows that sum a table up. The reader leaves such a row out, so the writer marks one that is data.

const TOTALS: [&str; 12] = [
    "mean",
    "average",
    "avg",
    "total",
    "totals",
    "sum",
    "stdev",
    "mittel",
    "mittelwert",
    "durchschnitt",
    "summe",
    "moyenne",
];
/// These may as well name a run, unless they stand in a column of values.
const EXTREMES: [&str; 7] = ["min", "max", "minimum", "maximum", "std", "sd", "median"];

pub(crate) fn is_a_total(label: &str, is_among_values: bool) -> bool {
    let label = label.trim_end_matches([':', '.']);
    let is_it = |word: &&str| word.eq_ignore_ascii_case(label);
    TOTALS.iter().any(is_it) || is_among_values && EXTREMES.iter().any(is_it)
}
