//! A table as a recipe: a source of rows, and the row-wise stages that follow it.
//!
//! Chunks are computed in parallel and handed over in order. Their size depends on the number of rows alone, so the
//! result is the same at any thread count.

use std::ops::Range;
use std::sync::Arc;

use hxlab_table::{Column, Gathering, Table, in_order};

use crate::engine::options::Monitor;
use crate::error::{Result, refuse};

const LARGEST_CHUNK: u64 = 4096;
const MOST_CELLS: usize = 300_000_000;

/// Refuses a table of so many cells if it is beyond the limit, or if the system would not give the memory for it.
pub(crate) fn check_room(cells: usize) -> Result<()> {
    if cells > MOST_CELLS {
        refuse!("this step needs its whole table at once, and that has over 300 million cells. Filter first");
    }
    // A step holds its table and a copy or two. Memory that is only reserved costs nothing.
    let bytes = 24 * cells;
    let mut room = Vec::<u8>::new();
    if bytes > 128 << 20 && std::hint::black_box(&mut room).try_reserve_exact(bytes).is_err() {
        refuse!(
            "this step needs its whole table at once, and the {} MiB of memory for that are not there. Filter or select first",
            bytes >> 20
        );
    }
    std::hint::black_box(room);
    Ok(())
}

/// Rows that can be produced in any order.
pub(crate) trait Source: Send + Sync {
    fn rows(&self) -> u64;
    fn chunk(&self, rows: Range<u64>) -> Result<Table>;
}

impl Source for Table {
    fn rows(&self) -> u64 {
        self.rows() as u64
    }

    fn chunk(&self, rows: Range<u64>) -> Result<Table> {
        Ok(self.slice(rows.start as usize..rows.end as usize))
    }
}

/// Work that treats every row by itself. `first` is the position in the source of the chunk's first row.
pub(crate) trait Stage: Send + Sync {
    fn apply(&self, chunk: &Table, first: u64) -> Result<Table>;

    /// A quicker stage that may leave out the columns at the positions where `wanted` is false.
    fn narrowed(&self, _wanted: &[bool]) -> Option<Arc<dyn Stage>> {
        None
    }
}

impl<F: Fn(&Table, u64) -> Result<Table> + Send + Sync> Stage for F {
    fn apply(&self, chunk: &Table, first: u64) -> Result<Table> {
        self(chunk, first)
    }
}

#[derive(Clone)]
pub(crate) struct Stream {
    source: Arc<dyn Source>,
    stages: Vec<Arc<dyn Stage>>,
    /// The columns that come out, without rows.
    head: Table,
    /// The whole table, if it is at hand.
    table: Option<Table>,
    /// Whether a stage may leave rows out.
    is_thinned: bool,
}

impl Stream {
    pub(crate) fn of(table: Table) -> Self {
        Self {
            source: Arc::new(table.clone()),
            stages: Vec::new(),
            head: table.slice(0..0),
            table: Some(table),
            is_thinned: false,
        }
    }

    pub(crate) fn from_source(source: impl Source + 'static) -> Result<Self> {
        Ok(Self {
            head: source.chunk(0..0)?,
            source: Arc::new(source),
            stages: Vec::new(),
            table: None,
            is_thinned: false,
        })
    }

    pub(crate) fn then(mut self, stage: impl Stage + 'static) -> Result<Self> {
        (self.head, self.table) = (stage.apply(&self.head, 0)?, None);
        self.stages.push(Arc::new(stage));
        Ok(self)
    }

    /// The whole table if it is at hand, and otherwise a few hundred rows from all over it.
    pub(crate) fn samples(&self) -> Result<Table> {
        const PLACES: u64 = 256;
        if let Some(table) = &self.table {
            return Ok(table.clone());
        }
        let rows = self.source.rows();
        let row = |place: u64| {
            let first = (u128::from(rows) * u128::from(place) / u128::from(PLACES)) as u64;
            self.source.chunk(first..(first + 8).min(rows))
        };
        // A stage counts its troubled rows, so it must not be run for a look.
        let places = if self.stages.is_empty() { PLACES } else { 0 };
        Ok(Table::stack(&[Ok(self.head.clone())].into_iter().chain((0..places).map(row)).collect::<Result<Vec<_>>>()?)?)
    }

    /// Adds a stage that may leave rows out.
    pub(crate) fn thinned(self, stage: impl Stage + 'static) -> Result<Self> {
        Self { is_thinned: true, ..self }.then(stage)
    }

    /// Adds a stage that only picks, renames or converts columns, and so costs next to nothing.
    pub(crate) fn reshaped(self, reshape: impl Fn(&Table) -> Result<Table> + Send + Sync + 'static) -> Result<Self> {
        self.at_once(move |chunk: &Table, _| reshape(chunk))
    }

    /// Adds a light stage. A table that is at hand goes through it whole, so that what it shares need not be copied.
    pub(crate) fn at_once(self, stage: impl Stage + 'static) -> Result<Self> {
        match &self.table {
            Some(table) => stage.apply(table, 0).map(Self::of),
            None => self.then(stage),
        }
    }

    /// The stream for a reader that needs only the columns that `is_wanted` names. Others may be left out.
    pub(crate) fn narrowed(mut self, is_wanted: impl Fn(&str) -> bool) -> Self {
        let is_wanted =
            |column: &Column| is_wanted(column.name()) || column.former().is_some_and(|former| is_wanted(&former.name));
        let wanted: Vec<bool> = self.head.columns().iter().map(is_wanted).collect();
        let kept = self.head.columns().iter().filter(|column| is_wanted(column)).cloned().collect();
        if let (Some(last), Ok(head)) = (self.stages.last_mut(), self.head.with_columns(kept))
            && let Some(narrowed) = last.narrowed(&wanted)
        {
            (*last, self.head) = (narrowed, head);
        }
        self
    }

    pub(crate) fn head(&self) -> &Table {
        &self.head
    }

    pub(crate) fn at_hand(&self) -> Option<&Table> {
        self.table.as_ref()
    }

    pub(crate) fn source_rows(&self) -> u64 {
        self.source.rows()
    }

    /// The rows that are certain to come out, so that too many can be refused before any work.
    pub(crate) fn least_rows(&self) -> u64 {
        if self.is_thinned { 0 } else { self.source.rows() }
    }

    /// Rows as the source gives them, before any stage.
    pub(crate) fn source_chunk(&self, rows: Range<u64>) -> Result<Table> {
        self.source.chunk(rows)
    }

    pub(crate) fn chunk_rows(&self) -> u64 {
        (self.source.rows() / 256).clamp(1, LARGEST_CHUNK)
    }

    /// Runs `work` on every chunk in parallel, and gives the results to `take` in order while later chunks are computed.
    /// `take` ends the pass early by returning false.
    pub(crate) fn each<T: Send>(
        &self,
        label: &str,
        monitor: &dyn Monitor,
        work: impl Fn(Table) -> Result<T> + Sync,
        take: impl FnMut(T) -> Result<bool> + Send,
    ) -> Result<()> {
        self.each_of(0..self.source.rows(), label, monitor, |chunk, _| work(chunk), take)
    }

    /// As [`each`](Self::each), for some of the source's rows. `work` is also given the first row of its chunk.
    pub(crate) fn each_of<T: Send>(
        &self,
        rows: Range<u64>,
        label: &str,
        monitor: &dyn Monitor,
        work: impl Fn(Table, u64) -> Result<T> + Sync,
        mut take: impl FnMut(T) -> Result<bool> + Send,
    ) -> Result<()> {
        let size = self.chunk_rows();
        let one = |first: u64| {
            let end = rows.end.min(first + size);
            let chunk = self
                .stages
                .iter()
                .try_fold(self.source.chunk(first..end)?, |chunk, stage| stage.apply(&chunk, first))?;
            let result = work(chunk, first);
            monitor.advance(end - first);
            result
        };
        // Chunks wait in memory for their turn, so those of a wide table run less far ahead.
        let ahead = (160 / self.head.columns().len().max(1)).clamp(3, 12) * rayon::current_num_threads();
        monitor.begin(label, rows.end - rows.start);
        let result = in_order(rows.clone().step_by(size as usize), ahead, one, |result| take(result?));
        monitor.end();
        result
    }

    pub(crate) fn collect(&self, label: &str, monitor: &dyn Monitor) -> Result<Table> {
        if let Some(table) = &self.table {
            return Ok(table.clone());
        }

        let (mut cells, mut allowed) = (0, (self.least_rows() as usize).saturating_mul(self.head.columns().len()));
        check_room(allowed)?;
        let mut whole = Gathering::new(&self.head, self.least_rows() as usize);
        self.each(label, monitor, Ok, |chunk| {
            cells += chunk.rows() * chunk.columns().len();
            if cells > allowed {
                check_room(cells)?;
                allowed = (cells + cells / 8).min(MOST_CELLS);
            }
            whole.add(&chunk)?;
            Ok(true)
        })?;
        Ok(whole.finish()?)
    }
}
