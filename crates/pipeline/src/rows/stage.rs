//! The row loop.

use std::sync::Arc;

use hxlab_core::model::Kind;
use hxlab_core::units::{Measure, UnitError, parse_number};
use hxlab_core::{Impossible, Notes, did_you_mean};
use hxlab_table::{Column, Table};

use super::binding::Port;
use super::layout::Layout;
use super::{Binding, Job, Propagate, Uncertainty};
use crate::engine::context::Context;
use crate::engine::status::Statuses;
use crate::engine::stream::{Stage, Stream};
use crate::engine::tally::{Tally, Topic};
use crate::error::{At, Result};

/// The stream with `job` done on each of its rows, and the inputs' uncertainties carried through it.
pub(crate) fn attach(
    stream: Stream,
    binding: Binding,
    job: impl Job + 'static,
    options: &Uncertainty,
    context: &mut Context<'_>,
) -> Result<Stream> {
    let (binding, mut job) = (Arc::new(binding), Box::new(job) as Box<dyn Job>);
    if !binding.doubts.is_empty() || options.is_asked_for() {
        job = Box::new(Propagate::new(job, binding.clone(), options, context.checking).at("uncertainty")?);
    }
    attach_as_it_is(stream, binding, job, context)
}

/// The stream with `job` done on each of its rows.
pub(crate) fn attach_as_it_is(
    stream: Stream,
    binding: Arc<Binding>,
    job: Box<dyn Job>,
    context: &mut Context<'_>,
) -> Result<Stream> {
    let stage = RowStage::new(stream.head(), binding, job, context);
    stream.then(RowStage { tally: Some(context.tally(Topic::Status)), ..stage })
}

#[derive(Clone)]
pub(crate) struct RowStage {
    binding: Arc<Binding>,
    job: Arc<dyn Job>,
    layout: Arc<Layout>,
    /// Which of its columns are made, status and notes being the last two.
    wanted: Vec<bool>,
    tally: Option<Arc<Tally>>,
}

impl RowStage {
    /// A stage whose failures are not counted, as for an optimiser's trials.
    pub(crate) fn new(head: &Table, binding: Arc<Binding>, job: Box<dyn Job>, context: &mut Context<'_>) -> Self {
        let layout = Arc::new(Layout::new(head, &binding, job.products(), context));
        Self { wanted: vec![true; layout.places() + 2], layout, binding, job: job.into(), tally: None }
    }
}

impl Stage for RowStage {
    fn apply(&self, chunk: &Table, first: u64) -> Result<Table> {
        let sources = self.binding.ports.iter().map(|port| {
            let column = &chunk.columns()[port.column];
            (port, column, column.values().filter(|_| !matches!(port.input.kind(), Kind::Choice(_))))
        });
        let sources: Vec<(&Port, &Column, Option<&[f64]>)> = sources.collect();
        let earlier = self.layout.earlier.map(|(status, notes)| (&chunk.columns()[status], &chunk.columns()[notes]));
        let mut worker = self.job.worker(chunk)?;
        let mut results = vec![f64::NAN; chunk.rows() * self.layout.width()];
        let (mut inputs, mut notes, mut statuses) = (
            self.binding.template.clone(),
            if self.wanted.last() == Some(&true) { Notes::new() } else { Notes::muted() },
            Statuses::default(),
        );

        for (row, products) in results.chunks_exact_mut(self.layout.width()).enumerate() {
            notes.clear();
            inputs.copy_from_slice(&self.binding.template);
            let mut compute = || {
                if let Some((status, words)) = earlier {
                    carry_over(status.text(row), words.text(row), &mut notes)?;
                }
                for (port, column, numbers) in &sources {
                    match numbers.map(|values| values[row]) {
                        Some(value) if !value.is_nan() => inputs[port.slot] = port.conversion.apply(value),
                        _ => read_text(port, column, row, &mut inputs, &mut notes)?,
                    }
                }
                worker(row, &mut inputs, products, &mut notes)
            };
            match compute() {
                Ok(()) => statuses.done(&notes),
                Err(reason) => {
                    products.fill(f64::NAN);
                    statuses.failed(&reason.to_string(), || chunk.place(row));
                }
            }
        }

        let (status_columns, counts) = statuses.finish();
        if let Some(tally) = &self.tally {
            tally.record(first, counts);
        }
        let mut columns = self.layout.columns(chunk, &self.binding, &results, &self.wanted)?;
        columns.extend(
            status_columns
                .into_iter()
                .zip(&self.wanted[self.layout.places()..])
                .filter(|(_, wanted)| **wanted)
                .map(|(column, _)| column),
        );
        Ok(chunk.with_columns(columns)?)
    }

    fn narrowed(&self, wanted: &[bool]) -> Option<Arc<dyn Stage>> {
        (wanted.len() == self.wanted.len()).then(|| Arc::new(Self { wanted: wanted.into(), ..self.clone() }) as _)
    }
}

/// A row that an earlier model failed stays failed, and its warnings stay with it.
pub(crate) fn carry_over(status: &str, words: &str, notes: &mut Notes) -> std::result::Result<(), Impossible> {
    match status {
        "failed" => return Err(Impossible::new(words)),
        "warning" => notes.warn(format_args!("{words}")),
        _ if !words.is_empty() => notes.remark(format_args!("{words}")),
        _ => {}
    }
    Ok(())
}

/// Reads a cell that is not a plain number: a choice, a value with its own unit, a slip, or nothing.
fn read_text(
    port: &Port,
    column: &Column,
    row: usize,
    inputs: &mut [f64],
    notes: &mut Notes,
) -> std::result::Result<(), Impossible> {
    let (input, name) = (port.input, port.input.name());
    let number_as_text;
    let cell = match (column.text(row), input.kind()) {
        ("", Kind::Choice(_)) => {
            number_as_text = column.cell(row);
            &number_as_text
        }
        (text, _) => text,
    };
    let (slot, value) = match (cell, input.kind()) {
        ("", _) => {
            match input.default() {
                Some(default) => {
                    notes.warn(format_args!("{name} is empty, so its default of {} is used", input.show(default)))
                }
                None if input.is_required() => return Err(Impossible::new(format!("{name} is missing"))),
                None => notes.remark(format_args!("{name} is empty, so it is taken as not given")),
            }
            return Ok(());
        }
        (_, Kind::Choice(_)) => {
            let refusal = || {
                Impossible::new(format!(
                    "{name} is `{cell}`, which is not one of its choices. {}",
                    did_you_mean(cell, input.choices())
                ))
            };
            (port.slot, input.choose(cell).ok_or_else(refusal)?)
        }
        _ => match parse_number(cell).filter(|_| !port.unit.is_bare()) {
            Some(value) => (port.slot, port.conversion.apply(value)),
            None => {
                let with_its_unit = cell.parse().and_then(|given: Measure| {
                    input.accept(&given.unit).map(|(slot, to_si)| (slot, to_si.apply(given.value)))
                });
                with_its_unit.map_err(|error| match error {
                    UnitError::Unknown(_) => Impossible::new(format!("{name}: `{cell}` is not a number")),
                    other => Impossible::new(format!("{name}: {other}")),
                })?
            }
        },
    };
    inputs[input.slot()] = f64::NAN;
    inputs[slot] = value;
    Ok(())
}
