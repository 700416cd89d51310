//! Makes the gauge pressures of a table absolute as it is read.

use hxlab_core::units::Unit;
use hxlab_table::Table;

use crate::engine::ambient::{self, Ambient};
use crate::engine::context::Context;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::engine::uncertainty::listed;
use crate::engine::values;
use crate::error::Result;

/// The stream with the ambient pressure added to each column in a gauge unit. A table that lacks the column of the
/// ambient pressure stays as it is, unless that `is_required`.
pub(super) fn made_absolute(stream: Stream, is_required: bool, context: &mut Context<'_>) -> Result<Stream> {
    let (head, ambient) = (stream.head().clone(), ambient::given(context)?);
    let (ambient, position) = match ambient {
        Some(Ambient::Value(value)) => (value, None),
        Some(Ambient::Column(name)) if is_required || head.find(&name).is_ok() => {
            (head.column(&name)?.clone(), Some(ambient::position(&name, &head)?))
        }
        _ => return Ok(stream),
    };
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
