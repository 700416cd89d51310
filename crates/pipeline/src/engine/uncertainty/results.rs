//! What the `uncertainty` key adds to any step's results.

use hxlab_core::did_you_mean;
use hxlab_table::Table;

use super::{coverage, simulation};
use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::study::uncertainty::Uncertainty;

/// The stream with the expanded uncertainties and the Monte Carlo run that `keys` ask for. `made` names the step's own
/// results, which get them unless others are named.
pub(crate) fn reported(stream: Stream, made: &[&str], keys: &Uncertainty, context: &mut Context<'_>) -> Result<Stream> {
    if keys.asks_for_more() { with_more(stream, made, keys, context).at("uncertainty") } else { Ok(stream) }
}

/// As [`reported`], for a step that states no uncertainty of its own.
pub(crate) fn reported_alone(
    table: Table,
    made: &[&str],
    keys: &Uncertainty,
    context: &mut Context<'_>,
) -> Result<Stream> {
    keys.check(&[]).at("uncertainty")?;
    reported(Stream::of(table), made, keys, context)
}

fn with_more(mut stream: Stream, made: &[&str], keys: &Uncertainty, context: &mut Context<'_>) -> Result<Stream> {
    let head = stream.head();
    let uncertain = || head.columns().iter().filter(|column| column.sources().is_some()).map(|column| column.name());
    let names: Vec<String> = match keys.of.is_empty() {
        true => uncertain().filter(|name| made.contains(name)).map(String::from).collect(),
        false => keys.of.to_vec(),
    };
    if names.is_empty() {
        refuse!("nothing that this step makes has an uncertainty. Give its inputs theirs, as u_NAME");
    }
    if let Some(name) = names.iter().find(|name| !uncertain().any(|known| known == *name)) {
        refuse!(at "of"; "there is no column `{name}` that has an uncertainty. {}", did_you_mean(name, uncertain()));
    }
    if let Some(coverage) = keys.coverage()? {
        let names = names.clone();
        stream = stream.then(move |chunk: &Table, _| {
            let results = chunk.select(&names)?;
            let expanded = results
                .columns()
                .iter()
                .filter_map(|result| Some(coverage::columns(result, &result.uncertainty()?, Some(coverage))));
            status::with_results(chunk, expanded.flatten().collect())
        })?;
    }
    let Some(count) = keys.draws()? else { return Ok(stream) };
    simulation::added(&context.whole(&stream)?, &names, (count, keys.seed.unwrap_or(0)), context).map(Stream::of)
}
