//! A LaTeX table that needs no package.

use super::aligned::printable;
use crate::{Kind, Table};

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho \
    σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega \
    ±pm ×times ·cdot ≤le ≥ge ≈approx ∞infty →to \\backslash ~sim";

/// Text with no command left in it.
fn escaped(text: &str) -> String {
    let in_maths = |code: &str| format!("\\ensuremath{{{code}}}");
    let letter = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a line break these would be its options.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '<' | '>' | '|' => in_maths(&letter.to_string()),
        '^' => "\\^{}".into(),
        '−' => in_maths("-"),
        '°' => in_maths("^\\circ"),
        '²' => in_maths("^2"),
        '³' => in_maths("^3"),
        '₀'..='₉' => in_maths(&format!("_{}", u32::from(letter) - u32::from('₀'))),
        _ => GREEK
            .split(' ')
            .find_map(|entry| entry.strip_prefix(letter))
            .map_or(letter.into(), |name| in_maths(&format!("\\{name}"))),
    };
    printable(text).chars().map(letter).collect()
}

fn number(text: &str) -> String {
    match text.split_once('e') {
        _ if text.is_empty() => String::new(),
        Some((mantissa, exponent)) => format!("${mantissa} \\times 10^{{{}}}$", exponent.trim_start_matches('+')),
        None => format!("${text}$"),
    }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

pub(super) fn start(head: &Table, title: Option<&str>) -> String {
    let caption = title.map(|title| format!("\\caption{{{}}}\n", escaped(title))).unwrap_or_default();
    let columns = || head.columns().iter();
    let alignment: String = columns().map(|column| if column.kind() == Kind::Text { 'l' } else { 'r' }).collect();
    let mut out = format!("\\begin{{table}}\n\\centering\n{caption}\\begin{{tabular}}{{{alignment}}}\n\\hline\n");
    out += &line(columns().map(|column| escaped(column.name())));
    if columns().any(|column| column.typeset_unit().is_some()) {
        out += &line(columns().map(|column| escaped(&column.typeset_unit().unwrap_or_default())));
    }
    out + "\\hline\n"
}

pub(super) fn rows(chunk: &Table, digits: Option<u8>) -> String {
    let columns: Vec<_> = chunk.columns().iter().map(|column| (column.kind(), column.for_reading(digits))).collect();
    let cell = |row: usize, (kind, cells): &(Kind, Vec<String>)| {
        if *kind == Kind::Text { escaped(&cells[row]) } else { number(&cells[row]) }
    };
    (0..chunk.rows()).map(|row| line(columns.iter().map(|column| cell(row, column)))).collect()
}

pub(super) const END: &[u8] = b"\\hline\n\\end{tabular}\n\\end{table}\n";
