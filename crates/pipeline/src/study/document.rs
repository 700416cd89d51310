//! A TOML file, and the line and column of any key in it.

use hxlab_core::nearest;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use crate::error::{Error, Result, refuse};

pub(super) const LARGEST: usize = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// What messages call it. A command's pipeline has no name, and its errors no place.
    name: Option<String>,
    text: String,
}

impl Document {
    pub(crate) fn new(name: Option<String>, bytes: &[u8]) -> Result<Self> {
        let called = name.as_deref().unwrap_or("the command");
        if bytes.len() > LARGEST {
            refuse!("{called} is larger than the 4 MiB that a TOML file may have. Put long tables in a CSV file");
        }
        // Windows editors may add a byte-order mark, or save as UTF-16.
        let (text, _, damaged) = encoding_rs::UTF_8.decode(bytes);
        if let Some(position) = text.find('\u{fffd}').filter(|_| damaged) {
            refuse!(
                "{called}, line {}: the text is not UTF-8. Save the file as UTF-8",
                text[..position].split('\n').count()
            );
        }
        Ok(Self { name, text: text.into_owned() })
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn table(&self) -> Result<DeTable<'_>> {
        DeTable::parse(&self.text).map(Spanned::into_inner).map_err(|error| self.explain(&error))
    }

    pub(crate) fn value<T: DeserializeOwned>(&self, value: &Spanned<DeValue<'_>>) -> Result<T> {
        T::deserialize(ValueDeserializer::from(value.clone())).map_err(|error| self.explain(&error))
    }

    /// Leads `error` with the place of the byte at `offset`.
    pub(crate) fn at_offset(&self, offset: usize, error: Error) -> Error {
        let (Some(name), Some(before)) = (&self.name, self.text.get(..offset)) else { return error };
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1;
        error.about(format!("{name}, line {}, column {column}", before.split('\n').count()))
    }

    /// Leads `error` with the place of the key at `path`, or of as much of the path as exists.
    pub(crate) fn at_key<'k>(&self, path: impl IntoIterator<Item = &'k str>, error: Error) -> Error {
        let Ok(root) = self.table() else { return error };
        let (root, mut offset) = (DeValue::Table(root), 0);
        let mut node = &root;
        for key in path {
            let child = match node {
                DeValue::Table(table) => table.get_key_value(key).map(|(key, value)| (key.span().start, value)),
                DeValue::Array(items) => {
                    key.parse().ok().and_then(|index: usize| items.get(index)).map(|item| (item.span().start, item))
                }
                _ => None,
            };
            let Some((start, value)) = child else { break };
            (offset, node) = (start, value.get_ref());
        }
        self.at_offset(offset, error)
    }

    /// The parser's complaint in the words of someone who writes pipelines.
    fn explain(&self, error: &toml::de::Error) -> Error {
        let original = error.message();
        let mut message = original
            .replace("unknown field", "unknown key")
            .replace("missing field", "missing key")
            .replace("unknown variant", "unknown choice");
        let mut quoted = original.split('`').skip(1).step_by(2);
        let offset = error.span().map_or(0, |span| span.start);
        let line = self.text.get(offset..).and_then(|rest| rest.lines().next()).unwrap_or("");
        if original.starts_with("unknown ") {
            if let Some((unknown, known)) = quoted.next().and_then(|unknown| Some((unknown, nearest(unknown, quoted)?)))
            {
                message = format!("{} `{unknown}`. Did you mean `{known}`?", message.split(" `").next().unwrap_or(""));
            }
        } else if original.contains("escape") || original.contains("unicode") {
            message += ". Write a Windows path in single quotes, or with forward slashes";
        } else if !original.starts_with("invalid type") && line.starts_with(|letter: char| letter.is_ascii_digit()) {
            message += ". A value with a unit goes in quotes, as in \"17.2 mm\", and a decimal takes a point";
        }
        self.at_offset(offset, Error::new(message))
    }
}
