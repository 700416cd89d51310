//! What the engine asks of a step.

use schemars::{JsonSchema, SchemaGenerator};
use serde::de::DeserializeOwned;

use super::context::Context;
use super::stream::Stream;
use crate::error::Result;
use crate::study::load::{Kind, Role};

/// A step is run twice: first on tables without rows, where it must find every fault that it can, then in earnest.
pub(crate) trait Step: Send + Sync {
    /// Does the step, and gives its table if it makes one.
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>>;
}

/// The kind of step whose keys are the fields of `S`.
pub(crate) const fn kind<S: Step + DeserializeOwned + JsonSchema + 'static>(
    name: &'static str,
    role: Role,
) -> Kind<Box<dyn Step>> {
    Kind {
        name,
        role,
        parse: |document, value| Ok(Box::new(document.value::<S>(value)?)),
        schema: SchemaGenerator::subschema_for::<S>,
    }
}
