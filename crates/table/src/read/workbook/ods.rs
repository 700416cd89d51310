//! The sheets of an OpenDocument workbook.
//!
//! calamine gives no merged cells of this format, and makes room for every empty cell, so its XML is read here.

use std::collections::HashSet;
use std::io::{BufRead, BufReader};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::grid::{self, Grid};
use super::{Archive, Sheets};
use crate::time;

type Result<T> = std::result::Result<T, String>;

/// Each sheet's name, whether it is visible, and its cells.
pub(super) struct Ods(Vec<(String, bool, Grid)>);

impl Sheets for Ods {
    fn names(&self) -> Vec<(String, bool)> {
        self.0.iter().map(|(name, is_visible, _)| (name.clone(), *is_visible)).collect()
    }

    fn grid(&mut self, sheet: usize) -> Result<Grid> {
        Ok(std::mem::take(&mut self.0[sheet].2))
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Explicit1_0).ok()?.into_owned())
}

fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

/// The text of a cell that has just begun, without its notes and drawings.
fn words(reader: &mut Reader<impl BufRead>) -> Result<String> {
    let (mut text, mut buffer, mut open) = (String::new(), Vec::new(), Vec::new());
    loop {
        buffer.clear();
        let is_text = !open.is_empty() && !open.contains(&false);
        match reader.read_event_into(&mut buffer).map_err(|error| error.to_string())? {
            Event::Start(element) => {
                match element.name().as_ref() {
                    "text:p" if open.is_empty() && !text.is_empty() => text.push('\n'),
                    "text:s" | "text:tab" | "text:line-break" if is_text => text.push(' '),
                    _ => {}
                }
                open.push(element.name().as_ref().starts_with("text:"));
            }
            Event::Text(part) if is_text => text += &part.xml10_content(),
            Event::GeneralRef(name) if is_text => {
                text += &escape::unescape(&format!("&{};", name.xml10_content())).unwrap_or_default()
            }
            Event::End(_) if open.pop().is_none() => return Ok(text),
            Event::Eof => return Err("it is cut short".into()),
            _ if open.len() > 100 => return Err("a cell is nested too deep".into()),
            _ => {}
        }
    }
}

fn value(cell: &BytesStart<'_>, words: &str) -> String {
    let kind = attribute(cell, "office:value-type").unwrap_or_default();
    let stored = match kind.as_str() {
        _ if attribute(cell, "calcext:value-type").as_deref() == Some("error") => Some("#N/A".into()),
        "float" | "currency" | "percentage" => attribute(cell, "office:value")
            .and_then(|value| Some(grid::of_number(value.parse().ok()?, kind == "percentage"))),
        "date" => attribute(cell, "office:date-value"),
        "time" => attribute(cell, "office:time-value")
            .and_then(|span| Some(time::of_seconds(span.parse::<jiff::SignedDuration>().ok()?.as_secs_f64()))),
        "boolean" => attribute(cell, "office:boolean-value"),
        _ => attribute(cell, "office:string-value").map(|text| grid::of_text(&text)),
    };
    stored.unwrap_or_else(|| grid::of_text(words))
}

pub(super) fn read(archive: &mut Archive<'_>) -> Result<Ods> {
    let mut reader =
        Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(|error| error.to_string())?));
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut buffer, mut hidden, mut style) = (Vec::new(), Vec::new(), HashSet::new(), None);
    // The first row and the number of rows of the present run of like rows, and the next column.
    let (mut row, mut rows, mut column) = (0_u32, 0, 0_u32);
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).map_err(|error| error.to_string())? {
            Event::Start(element) => element,
            Event::End(element) if element.name().as_ref() == "office:spreadsheet" => return Ok(Ods(sheets)),
            Event::Eof => return Err("it is cut short, or is no spreadsheet".into()),
            _ => continue,
        };
        match element.name().as_ref() {
            "style:style" => style = attribute(&element, "style:name"),
            "style:table-properties" if attribute(&element, "table:display").as_deref() == Some("false") => {
                hidden.extend(style.take())
            }
            "table:table" => {
                let is_visible = attribute(&element, "table:style-name").is_none_or(|style| !hidden.contains(&style));
                sheets.push((attribute(&element, "table:name").unwrap_or_default(), is_visible, Grid::default()));
                (row, rows) = (0, 0);
            }
            "table:table-row" => {
                (row, rows, column) = (row.saturating_add(rows), count(&element, "table:number-rows-repeated"), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let (start, columns) = ((row, column), count(&element, "table:number-columns-repeated"));
                let area = |rows: u32, columns: u32| Dimensions {
                    start,
                    end: (start.0.saturating_add(rows.max(1) - 1), start.1.saturating_add(columns - 1)),
                };
                let merged =
                    area(count(&element, "table:number-rows-spanned"), count(&element, "table:number-columns-spanned"));
                let text = value(&element, &words(&mut reader)?);
                if let Some((.., grid)) = sheets.last_mut() {
                    grid.add(area(rows, columns), &text);
                    grid.merged
                        .extend(Some(merged).filter(|merged| merged.start != merged.end && rows.max(columns) == 1));
                }
                column = column.saturating_add(columns);
            }
            _ => {}
        }
    }
}
