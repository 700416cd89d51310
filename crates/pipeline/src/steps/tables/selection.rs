//! The columns that a table is to show: their order, names, units and rounding.

use std::borrow::Cow;
use std::fmt;

use hxlab_core::units::{Unit, split_heading};
use hxlab_core::{Rounding, folded};
use hxlab_table::{Column, Table};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};

/// One column, as `"name [unit]"` or with its details.
#[derive(Clone, Debug)]
pub(crate) struct Choice(Details);

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Details {
    /// The column, with the unit to convert it to in brackets. "duty [kW] ± u_duty" rounds the two together.
    name: String,
    /// Its new name.
    label: Option<String>,
    /// Significant digits.
    digits: Option<u8>,
    /// Digits after the point.
    decimals: Option<u8>,
}

impl<'de> Deserialize<'de> for Choice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Details;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a column, as \"duty [kW]\" or { name = \"duty [kW]\", label = \"Q\", digits = 3 }")
            }

            fn visit_str<E>(self, name: &str) -> std::result::Result<Details, E> {
                Ok(Details { name: name.into(), ..Details::default() })
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<Details, A::Error> {
                Details::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_any(Either).map(Self)
    }
}

impl JsonSchema for Choice {
    fn schema_name() -> Cow<'static, str> {
        "Column".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [{ "type": "string" }, generator.subschema_for::<Details>()] })
    }
}

pub(crate) fn checked_digits(digits: Option<u8>) -> Result<Option<u8>> {
    match digits {
        Some(digits @ (0 | 18..)) => refuse!(at "digits"; "{digits} digits cannot be shown. Ask for 1 to 17"),
        other => Ok(other),
    }
}

impl Choice {
    fn pick(&self, table: &Table) -> Result<Column> {
        let Details { name, label, digits, decimals } = &self.0;
        let rounding = match (checked_digits(*digits)?, decimals) {
            (Some(_), Some(_)) => refuse!("give `digits` or `decimals` for `{name}`, not both"),
            (digits, decimals) => digits.map(Rounding::Digits).or(decimals.map(Rounding::Decimals)),
        };
        let (heading, uncertainty) = match name.split_once('±').or_else(|| name.split_once("+-")) {
            Some((heading, uncertainty)) if table.position(split_heading(name).0).is_none() => {
                (heading, Some(uncertainty.trim()))
            }
            _ => (name.as_str(), None),
        };
        let mut column = match split_heading(heading) {
            (name, None) => table.column(name)?.clone(),
            (name, Some(unit)) => table.column(name)?.converted(&Unit::new(unit))?,
        };
        if let Some(uncertainty) = uncertainty {
            if decimals.is_some() {
                refuse!("`{name}` is rounded by its uncertainty. Give that `digits`, not `decimals`");
            }
            let own = table.column(split_heading(heading).0)?;
            let uncertainty = own.doubt_from(table.column(uncertainty)?)?.converted(&column.unit().of_difference())?;
            column = column.with_doubt(&uncertainty, digits.unwrap_or(2))?;
        }
        Ok(match label {
            Some(label) => column.named(label),
            None => column,
        }
        .rounded(rounding))
    }
}

/// Whether a column's name occurs in any of these choices or formulas, and so may be needed for them.
pub(crate) fn mentions<'a, T: IntoIterator<Item = &'a String>>(texts: T) -> impl Fn(&str) -> bool + use<T> {
    let texts: Vec<String> = texts.into_iter().map(|text| folded(text)).collect();
    move |name| texts.iter().any(|text| text.contains(&folded(name)))
}

/// The stream cut down to `choices`, or as it is if there are none.
pub(crate) fn apply(stream: Stream, choices: &[Choice]) -> Result<Stream> {
    if choices.is_empty() {
        return Ok(stream);
    }
    let mentions = mentions(choices.iter().map(|choice| &choice.0.name));
    let choices = choices.to_vec();
    let select = move |table: &Table| {
        let columns = choices.iter().enumerate().map(|(index, choice)| choice.pick(table).at(index));
        Ok(table.with_columns(columns.collect::<Result<_>>()?)?)
    };
    // The whole table is tried first, so that a misspelt name gets its suggestion.
    select(stream.head()).at("columns")?;
    stream.narrowed(mentions).reshaped(select).at("columns")
}
