//! Markdown tables, as GitHub and Pandoc read them.

use super::aligned::printable;
use crate::{Kind, Table};

/// Text with no markup left in it. An underscore inside a word is not markup, so names stay legible.
fn escaped(text: &str) -> String {
    let letters: Vec<char> = printable(text).chars().collect();
    let is_word = |position: Option<usize>| {
        position.and_then(|position| letters.get(position)).is_some_and(|letter| letter.is_alphanumeric())
    };
    let mut out = String::new();
    for (position, letter) in letters.iter().enumerate() {
        let is_inside_a_word = is_word(position.checked_sub(1)) && is_word(Some(position + 1));
        if "\\`*[]<>|&~^$@".contains(*letter) || *letter == '_' && !is_inside_a_word {
            out.push('\\');
        }
        out.push(*letter);
    }
    out
}

pub(super) fn start(head: &Table, title: Option<&str>) -> String {
    let mut out = title.map(|title| format!("**{}**\n\n", escaped(title.trim()))).unwrap_or_default();
    for column in head.columns() {
        let unit = column.typeset_unit().map(|unit| format!(" [{}]", escaped(&unit))).unwrap_or_default();
        out += &format!("| {}{unit} ", escaped(column.name()));
    }
    out += "|\n";
    out.extend(head.columns().iter().map(|column| if column.kind() == Kind::Text { "| --- " } else { "| ---: " }));
    out + "|\n"
}

pub(super) fn rows(chunk: &Table, digits: Option<u8>) -> String {
    let columns: Vec<Vec<String>> = chunk.columns().iter().map(|column| column.for_reading(digits)).collect();
    let line =
        |row: usize| columns.iter().map(|cells| format!("| {} ", escaped(&cells[row]))).collect::<String>() + "|\n";
    (0..chunk.rows()).map(line).collect()
}
