//! JSON: `columns` gives names and units, and `rows` one object a row.

use serde_json::Value;

use super::number;
use crate::Table;

pub(super) fn string(text: &str) -> String {
    Value::from(text).to_string()
}

pub(super) fn start(head: &Table, title: Option<&str>) -> String {
    let title = title.map(|title| format!("\n  \"title\": {},", string(title))).unwrap_or_default();
    let columns = head.columns().iter().map(|column| {
        let unit = if column.unit().is_bare() { "null".into() } else { string(&column.unit().to_string()) };
        format!("\n    {{\"name\": {}, \"unit\": {unit}}}", string(column.name()))
    });
    format!("{{{title}\n  \"columns\": [{}\n  ],\n  \"rows\": [", columns.collect::<Vec<_>>().join(","))
}

pub(super) fn rows(chunk: &Table, digits: Option<u8>) -> Vec<u8> {
    let columns: Vec<_> =
        chunk.columns().iter().map(|column| (column, string(column.name()) + ": ", column.values())).collect();
    let mut out = Vec::new();
    for row in 0..chunk.rows() {
        out.extend_from_slice(b",\n    {");
        for (position, (column, key, numbers)) in columns.iter().enumerate() {
            out.extend_from_slice(if position == 0 { b"" } else { b", " });
            out.extend_from_slice(key.as_bytes());
            match (numbers, column.text(row)) {
                (Some(values), _) if values[row].is_finite() => {
                    number::write(values[row], column.rounding(digits), &mut out)
                }
                (_, "") => out.extend_from_slice(b"null"),
                (_, text) => out.extend_from_slice(string(text).as_bytes()),
            }
        }
        out.push(b'}');
    }
    out
}
