//! The best rows of a table, or its Pareto front. Only the leaders so far are kept, so the table may be of any length.

use hxlab_stats::pareto;
use hxlab_table::Table;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Result, refuse};
use crate::steps::studies::aims::Aims;
use crate::study::given::List;

/// Keeps the best rows for one aim, or the Pareto front for several.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Best {
    /// The table to choose from.
    from: String,
    /// Formulas to make small.
    #[serde(default)]
    minimise: List<String>,
    /// Formulas to make large.
    #[serde(default)]
    maximise: List<String>,
    /// Conditions that a row must meet.
    #[serde(default)]
    subject_to: List<String>,
    /// The columns whose values define groups, each with its own best.
    #[serde(default)]
    by: List<String>,
    /// For one aim, how many rows to keep. By default 1.
    count: Option<u32>,
}

impl Best {
    fn leaders(&self, aims: &Aims, table: &Table) -> Result<Table> {
        let scores = aims.scores(table);
        let mut kept = Vec::new();
        for mut rows in table.select(&self.by)?.groups()? {
            let of = |row: &u32| &scores[*row as usize];
            rows.retain(|row| of(row).violation == 0.0);
            if aims.count() == 1 {
                rows.sort_by(|a, b| of(a).aims[0].total_cmp(&of(b).aims[0]));
                kept.extend(rows.iter().take(self.count.unwrap_or(1) as usize));
            } else {
                kept.extend(
                    pareto::front(&rows.iter().map(|row| &of(row).aims).collect::<Vec<_>>())
                        .into_iter()
                        .map(|position| rows[position]),
                );
            }
        }
        Ok(table.take(&kept)?)
    }
}

impl Step for Best {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let stream = context.source(&self.from)?;
        stream.head().select(&self.by).at("by")?;
        let aims = Aims::new([&self.minimise, &self.maximise, &self.subject_to], stream.head(), context)?;
        if self.count == Some(0) || self.count.is_some() && aims.count() > 1 {
            refuse!(at "count"; "a count, from 1 up, is for a single aim. With several, the whole Pareto front is kept");
        }
        let (mut parts, mut waiting) = (vec![stream.head().clone()], 0);
        stream.each(
            &context.step,
            context.monitor,
            |chunk| self.leaders(&aims, &chunk),
            |leaders| {
                waiting += leaders.rows() + 100;
                parts.push(leaders);
                // Merging only once the newcomers outnumber the leaders keeps the work in proportion to the table.
                if waiting > parts[0].rows() + 10_000 {
                    (parts, waiting) = (vec![self.leaders(&aims, &Table::stack(&parts)?)?], 0);
                }
                Ok(true)
            },
        )?;
        let best = self.leaders(&aims, &Table::stack(&parts)?)?;
        if best.rows() == 0 && !context.checking {
            context.say("no row has a value for every aim and meets every constraint");
        }
        Ok(Some(Stream::of(best)))
    }
}
