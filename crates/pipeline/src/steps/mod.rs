//! The kinds of step, one file each.

mod best;
mod budget;
mod calibrate;
mod cast;
mod derive;
mod filter;
pub(crate) mod fit;
mod join;
mod model;
mod optimise;
mod pivot;
mod plot;
mod predict;
pub(crate) mod read;
pub(crate) mod report;
mod select;
mod sensitivity;
mod solve;
mod sort;
mod stack;
mod steady;
mod summarise;
mod sweep;
mod wilson;
pub(crate) mod write;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::DeValue;

use crate::context::Context;
use crate::document::Document;
use crate::error::Result;
use crate::stream::Stream;

/// A step is run twice: first on tables without rows, where it must find every fault that it can, then in earnest.
pub(crate) trait Step: Send + Sync {
    /// Does the step, and gives its table if it makes one.
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>>;

    fn makes_a_table(&self) -> bool {
        true
    }
}

type Parse = fn(&Document, &Spanned<DeValue<'_>>) -> Result<Box<dyn Step>>;

pub(crate) struct Kind {
    pub name: &'static str,
    pub parse: Parse,
    pub schema: fn(&mut SchemaGenerator) -> Schema,
}

const fn kind<S: Step + DeserializeOwned + JsonSchema + 'static>(name: &'static str) -> Kind {
    Kind {
        name,
        parse: |document, value| Ok(Box::new(document.value::<S>(value)?)),
        schema: SchemaGenerator::subschema_for::<S>,
    }
}

pub(crate) const KINDS: &[Kind] = &[
    kind::<read::Read>("read"),
    kind::<derive::Derive>("derive"),
    kind::<filter::Filter>("filter"),
    kind::<select::Select>("select"),
    kind::<steady::Steady>("steady"),
    kind::<sort::Sort>("sort"),
    kind::<stack::Stack>("stack"),
    kind::<join::Join>("join"),
    kind::<model::RunModel>("model"),
    kind::<sweep::Grid>("grid"),
    kind::<sweep::Sweep>("sweep"),
    kind::<solve::Solve>("solve"),
    kind::<optimise::Optimise>("optimise"),
    kind::<best::Best>("best"),
    kind::<sensitivity::Sensitivity>("sensitivity"),
    kind::<pivot::Pivot>("pivot"),
    kind::<cast::FitCast>("cast"),
    kind::<calibrate::Calibrate>("calibrate"),
    kind::<budget::Budget>("budget"),
    kind::<wilson::Wilson>("wilson"),
    kind::<fit::FitStep>("fit"),
    kind::<predict::Predict>("predict"),
    kind::<summarise::Summarise>("summarise"),
    kind::<write::Write>("write"),
    kind::<plot::PlotStep>("plot"),
    kind::<report::Report>("report"),
];
