//! The row loop.

use std::sync::Arc;

use hxlab_core::Notes;
use hxlab_core::model::Kind;
use hxlab_table::{Column, Table};

use super::binding::Binding;
use super::columns::Found;
use super::constants::Constant;
use super::factors::OnceOnly;
use super::job::Job;
use super::layout::Layout;
use super::port::{Port, read_text};
use super::propagate::{Pass, Propagation};
use super::setup::Setup;
use super::{sheets, slips, weighing};
use crate::engine::context::Context;
use crate::engine::status::{self, Statuses, carry_over};
use crate::engine::stream::{Stage, Stream};
use crate::engine::tally::{Counts, Tally, Topic};
use crate::engine::uncertainty::simulation;
use crate::error::{At, Result};

/// The stream with `job` done on each of its rows, and the inputs' uncertainties carried through it.
pub(crate) fn attach(
    stream: Stream,
    setup: &Setup<'_>,
    mut binding: Binding,
    job: impl Job + 'static,
    context: &mut Context<'_>,
) -> Result<Stream> {
    if sheets::may_be_named(binding.model, &binding.ports) {
        sheets::of_columns(binding.model, &mut binding.ports, &stream.samples()?, context);
    }
    let stage = RowStage::new(stream.head(), setup, binding, job, context)?;
    let undrawn = stage.propagation.as_ref().filter(|propagation| propagation.draws.is_none());
    let name = |output: &usize| format!("{}{}", stage.layout.prefix, stage.layout.outputs[*output].name);
    let names: Option<Vec<String>> =
        undrawn.map(|propagation| propagation.shown.iter().map(name).filter(|name| stage.layout.has(name)).collect());
    let stream = stream.then(stage)?;
    let Some((names, count)) = names.zip(setup.uncertainty.draws()?) else { return Ok(stream) };
    let draws = (count, setup.uncertainty.seed.unwrap_or(0));
    simulation::added(&context.whole(&stream)?, &names, draws, context).map(Stream::of).at("uncertainty")
}

#[derive(Clone)]
pub(crate) struct RowStage {
    pub binding: Arc<Binding>,
    job: Arc<dyn Job>,
    pub propagation: Option<Arc<Propagation>>,
    layout: Arc<Layout>,
    /// Which of its columns are made, status and notes being the last two.
    wanted: Vec<bool>,
    /// The outputs that are kept from each row, if not all are.
    kept: Option<Vec<usize>>,
    tally: Option<Arc<Tally>>,
}

/// What the row loop leaves of one chunk.
pub(crate) struct Done<'a> {
    /// The rows' kept outputs in SI, one row after another.
    pub results: Vec<f64>,
    pub pass: Option<Pass<'a>>,
    pub statuses: [Column; 2],
    withdrawn: Vec<(usize, usize)>,
}

impl RowStage {
    pub(crate) fn new(
        head: &Table,
        setup: &Setup<'_>,
        binding: Binding,
        job: impl Job + 'static,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let job = OnceOnly::new(job, &binding, head, context);
        let (binding, job): (_, Arc<dyn Job>) = (Arc::new(binding), Arc::new(job));
        let propagation = Propagation::new(&binding, &job, head, setup.uncertainty, context).at("uncertainty")?;
        let stage = Self::laid_out(head, setup, (binding, job), propagation, context)?;
        Ok(Self { tally: Some(context.tally(Topic::Status)), ..stage })
    }

    /// A stage for an optimiser's trials: its failures are not counted, and it carries no uncertainty.
    pub(crate) fn for_trials(
        head: &Table,
        setup: &Setup<'_>,
        binding: Binding,
        job: impl Job + 'static,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let job = OnceOnly::new(job, &binding, head, context);
        Self::laid_out(head, &Setup { prefix: "", drop: &[], ..*setup }, (binding.into(), Arc::new(job)), None, context)
    }

    fn laid_out(
        head: &Table,
        setup: &Setup<'_>,
        (binding, job): (Arc<Binding>, Arc<dyn Job>),
        propagation: Option<Propagation>,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let layout = Arc::new(Layout::new(head, &binding, job.outputs(), propagation.as_ref(), setup, context)?);
        Ok(Self {
            wanted: vec![true; layout.places() + 2],
            kept: None,
            layout,
            binding,
            job,
            propagation: propagation.map(Arc::new),
            tally: None,
        })
    }

    /// Computes every row of a chunk, the first of which has the number `first`.
    pub(crate) fn compute<'a>(&'a self, chunk: &'a Table, first: u64) -> Done<'a> {
        let weighing = self.propagation.as_ref().and_then(|propagation| propagation.weighing);
        let figures = weighing.map(|weighing| {
            let trial = self.rows(chunk, first, Some((weighing.slots, &[]))).0;
            (
                weighing.slots,
                trial
                    .pass
                    .map(|pass| weighing.figures(&pass.sources(first, &trial.results).outputs))
                    .unwrap_or_default(),
            )
        });
        let (done, counts) = self.rows(chunk, first, figures.as_ref().map(|(slots, figures)| (*slots, &figures[..])));
        if let Some(tally) = &self.tally {
            tally.record(first, counts);
        }
        done
    }

    /// `weights` has the slots that tell a model of its duties' uncertainties, and their figures for each row.
    fn rows<'a>(
        &'a self,
        chunk: &'a Table,
        first: u64,
        weights: Option<([usize; 2], &[[f64; 2]])>,
    ) -> (Done<'a>, Counts) {
        let (binding, inherited, width) = (&*self.binding, &self.binding.inherited, self.layout.outputs.len());
        let cells = binding.ports.iter().map(|port| {
            let column = &chunk.columns()[port.column];
            // A column is converted in one go, which also brings it into the processor's cache.
            let numbers = column.values().filter(|_| !matches!(port.input.kind(), Kind::Choice(_)));
            (port, column, numbers.map(|values| values.iter().map(|value| port.conversion.apply(*value)).collect()))
        });
        let cells: Vec<(&Port, &Column, Option<Vec<f64>>)> = cells.collect();
        let earlier = self.layout.earlier.map(|(status, notes)| (&chunk.columns()[status], &chunk.columns()[notes]));
        let filed = status::filed(chunk).map(|(status, notes)| (&chunk.columns()[status], &chunk.columns()[notes]));
        let (mut worker, mut pass) =
            (self.job.worker(), self.propagation.as_ref().map(|propagation| propagation.begin(chunk)));

        let mut results = Vec::with_capacity(chunk.rows() * self.kept.as_ref().map_or(width, Vec::len));
        let (mut template, mut withdrawn) = (binding.template.clone(), Vec::new());
        if let Some(kept) = self.kept.as_ref().filter(|_| inherited.all.is_empty()) {
            self.job.spare(kept, &mut template);
        }
        let (mut inputs, outputs) = (template.clone(), &mut vec![f64::NAN; width][..]);
        let mut statuses =
            if self.wanted.ends_with(&[false; 2]) { Statuses::only_counting() } else { Statuses::default() };
        let mut notes = if self.wanted.last() == Some(&true) { Notes::new() } else { Notes::muted() };
        let is_odd = |constant: &&Constant| {
            constant.is_bare && constant.input.ordinary_range().is_some_and(|range| !range.contains(constant.value))
        };
        let odd: Vec<&Constant> = binding.constants.iter().filter(is_odd).collect();
        let bare = cells.iter().filter(|(port, ..)| port.is_bare);
        let bare = bare.filter_map(|(port, column, numbers)| {
            let ordinary = port.input.ordinary_range()?;
            let is_ordinary = |values: &Vec<f64>| values.iter().fold(true, |all, own| all & ordinary.contains(*own));
            (!numbers.as_ref().is_some_and(is_ordinary)).then_some((port, column, ordinary))
        });
        let bare: Vec<_> = bare.collect();
        let may_slip = !odd.is_empty() || !bare.is_empty();
        let note_slips = |row: usize, inputs: &[f64], notes: &mut Notes| {
            odd.iter().for_each(|constant| slips::check(constant.input, constant.value, notes));
            for (port, column, ordinary) in &bare {
                if !ordinary.contains(inputs[port.slot]) && port.is_bare_in(column, row) {
                    slips::check(port.input, inputs[port.slot], notes);
                }
            }
        };
        let mut guess = binding.guess.as_ref().filter(|_| first == 0);
        for row in 0..chunk.rows() {
            notes.clear();
            inputs.copy_from_slice(&template);
            outputs.fill(f64::NAN);
            if let Some((slots, figures)) = weights {
                slots
                    .into_iter()
                    .zip(figures.get(row).unwrap_or(&weighing::UNKNOWN))
                    .for_each(|(slot, figure)| inputs[slot] = *figure);
            }
            let mut compute = || {
                if let Some((status, words)) = earlier {
                    carry_over(status.text(row), words.text(row), &mut notes)?;
                }
                for (port, column, numbers) in &cells {
                    match numbers.as_ref().map(|values| values[row]) {
                        Some(value) if !value.is_nan() => inputs[port.slot] = value,
                        _ => read_text(port, column, row, &mut inputs, &mut notes)
                            .map_err(|reason| inherited.explain(&reason, |_| false))?,
                    }
                }
                if may_slip {
                    note_slips(row, &inputs, &mut notes);
                }
                if let Some(pass) = &mut pass {
                    pass.read(row, &inputs, &mut notes)?;
                }
                if inherited.all.is_empty() {
                    worker(&mut inputs, outputs, &mut notes)?;
                } else {
                    inherited.compute(&mut worker, &self.layout.outputs, &mut inputs, outputs, &mut notes)?;
                    withdrawn.extend(
                        (0..cells.len()).filter(|port| inputs[cells[*port].0.slot].is_nan()).map(|port| (row, port)),
                    );
                }
                if let Some(pass) = &mut pass {
                    pass.differentiate(row, &mut worker, &mut inputs, outputs, &mut notes);
                }
                Ok::<_, hxlab_core::Impossible>(())
            };
            match compute() {
                Ok(()) => {
                    binding.caution.iter().for_each(|words| notes.warn(format_args!("{words}")));
                    let warning =
                        filed.filter(|(status, _)| status.text(row) == "warning").map(|(_, words)| words.text(row));
                    if let Some(words) = warning.filter(|words| !notes.has_warning() || !notes.text().contains(words)) {
                        notes.warn(format_args!("as its file says, {words}"));
                    }
                    if let Some(guess) = guess.take() {
                        notes.remark(format_args!("{guess}"));
                    }
                    statuses.done(&notes);
                }
                Err(reason) => {
                    outputs.fill(f64::NAN);
                    // A slip is the likeliest cause of the failure.
                    let mut told = Notes::new();
                    told.remark(format_args!("{reason}"));
                    note_slips(row, &inputs, &mut told);
                    statuses.failed(told.text(), || chunk.place(row));
                }
            }
            match &self.kept {
                Some(kept) => results.extend(kept.iter().map(|output| outputs[*output])),
                None => results.extend_from_slice(outputs),
            }
        }
        let (statuses, counts) = statuses.finish();
        (Done { results, pass, statuses, withdrawn }, counts)
    }
}

impl Stage for RowStage {
    fn apply(&self, chunk: &Table, first: u64) -> Result<Table> {
        let Done { results, pass, statuses, withdrawn } = self.compute(chunk, first);
        let uncertainty = self
            .propagation
            .as_deref()
            .zip(pass.as_ref())
            .map(|(propagation, pass)| (propagation, pass.sources(first, &results), &*pass.verdicts));
        let mut columns = self.layout.columns(
            chunk,
            &self.binding,
            &Found { results: &results, kept: self.kept.as_deref(), withdrawn: &withdrawn, uncertainty },
            &self.wanted,
        )?;
        columns.extend(
            statuses
                .into_iter()
                .zip(&self.wanted[self.layout.places()..])
                .filter(|(_, wanted)| **wanted)
                .map(|(column, _)| column),
        );
        Ok(chunk.with_columns(columns)?)
    }

    fn narrowed(&self, wanted: &[bool]) -> Option<Arc<dyn Stage>> {
        // An uncertainty may rest on any output.
        let kept = self.propagation.is_none().then(|| self.layout.outputs_of(wanted));
        (wanted.len() == self.wanted.len()).then(|| Arc::new(Self { wanted: wanted.into(), kept, ..self.clone() }) as _)
    }
}
