//! Pairs and lists as they are typed on the command line.

use anyhow::{Result, bail};
use toml::{Table, Value};

/// `NAME=VALUE`.
pub(crate) type Pair = (String, String);

pub(crate) fn pair(text: &str) -> Result<Pair> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.into(), value.into())),
        _ => bail!("write NAME=VALUE without spaces, or put it all in quotes, as in \"flow=650 L/h\""),
    }
}

/// Pairs as a table of a pipeline. A name given twice is refused, since one of its values would be lost.
pub(crate) fn table_of<'a>(pairs: impl IntoIterator<Item = &'a Pair>) -> Result<Table> {
    let mut table = Table::new();
    for (name, value) in pairs {
        if table.insert(name.clone(), Value::from(value.as_str())).is_some() {
            bail!("{name} is given twice. Remove one of the two");
        }
    }
    Ok(table)
}

/// Splits at the commas that are not within brackets.
pub(crate) fn split_list(lists: &[String]) -> Vec<String> {
    let mut depth = 0_i32;
    let mut is_separator = |letter: char| {
        depth += i32::from("[(".contains(letter)) - i32::from("])".contains(letter));
        letter == ',' && depth <= 0
    };
    lists.join(",").split(&mut is_separator).map(str::trim).filter(|item| !item.is_empty()).map(String::from).collect()
}
