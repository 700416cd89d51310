//! Makes the gauge pressures of a table absolute, as soon as the ambient pressure is at hand.

use hxlab_core::units::Unit;
use hxlab_table::Table;

use crate::engine::ambient::{self, Ambient};
use crate::engine::context::Context;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::engine::uncertainty::listed;
use crate::engine::values;
use crate::error::{Error, Result};

/// The same for any later table, which may be the first to have both the gauges and the column of the ambient pressure.
pub(crate) fn made_absolute_late(stream: Stream, context: &mut Context<'_>) -> Result<Stream> {
    match ambient::given(context)? {
        Some(Ambient::Column(_)) => made_absolute(stream, false, context),
        _ => Ok(stream),
    }
}

/// The words for it, if the ambient pressure is to be in a column that no table has had so far.
pub(crate) fn unmet(context: &Context<'_>) -> Option<String> {
    let Some(Ambient::Column(name)) = ambient::given(context).ok()?.filter(|_| !context.has_met_ambient) else {
        return None;
    };
    Some(format!("the ambient pressure is to be in column `{name}`, but no table has one of that name"))
}

/// A refusal of a gauge pressure, with the reason why the ambient pressure that was given did not serve.
pub(crate) fn explained(error: Error, context: &Context<'_>) -> Error {
    let message = error.to_string();
    let Some((start, _)) = message.split_once(". Give the ambient pressure") else { return error };
    match (unmet(context), ambient::given(context)) {
        (Some(words), _) => Error::new(format!("{start}, and {words}")),
        (None, Ok(Some(Ambient::Column(name)))) => Error::new(format!(
            "{start}, and column `{name}` is not at hand here. Join it to this table, or give the ambient pressure as a value"
        )),
        _ => error,
    }
}

/// The stream with the ambient pressure added to each column in a gauge unit. A table that lacks the column of the
/// ambient pressure stays as it is, unless that `is_required`.
pub(crate) fn made_absolute(stream: Stream, is_required: bool, context: &mut Context<'_>) -> Result<Stream> {
    let (head, ambient) = (stream.head().clone(), ambient::given(context)?);
    let (ambient, position) = match ambient {
        Some(Ambient::Value(value)) => (value, None),
        Some(Ambient::Column(name)) if is_required || head.find(&name).is_ok() => {
            (head.column(&name)?.clone(), Some(ambient::position(&name, &head)?))
        }
        _ => return Ok(stream),
    };
    context.has_met_ambient |= position.is_some();
    let gauges = head
        .columns()
        .iter()
        .filter(|column| column.unit().absolute().is_some() && listed::owner(&head, column.name()).is_none());
    let names: Vec<String> = gauges.map(|column| column.name().into()).collect();
    if names.is_empty() {
        return Ok(stream);
    }
    context.say(format!(
        "the ambient pressure is added to these, so that they are absolute from here on: {}",
        names.join(", ")
    ));
    context.made_absolute.extend(names.iter().cloned());
    let unlikely = context.tally(Topic::Remark(format!("without a likely ambient pressure in {}", ambient.name())));
    let has_a_twin = |name: &str| listed::twin(&head, name).is_some();
    let is_uncertain = names.iter().any(|name| has_a_twin(name)) || position.is_some() && has_a_twin(ambient.name());
    let stream = if is_uncertain { listed::adopted(stream, &Default::default(), context)? } else { stream };
    stream.at_once(move |chunk: &Table, first| {
        let ambient =
            position.map_or_else(|| values::repeated(&ambient, chunk.rows()), |at| Ok(chunk.columns()[at].clone()))?;
        let pascals = ambient.converted(&Unit::new("Pa"))?;
        let pascals = pascals.numbers()?;
        unlikely
            .record(first, Counts::of_rows(chunk, (0..pascals.len()).filter(|row| !ambient::is_likely(pascals[*row]))));
        names.iter().try_fold(chunk.clone(), |table, name| {
            listed::with_column(&table, ambient::added(table.column(name)?, &ambient)?)
        })
    })
}
