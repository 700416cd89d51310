//! Parquet, written a group of rows at a time.

use std::io::Write;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{DataFrame, ParquetCompression, ParquetWriter, StatisticsOptions};

use crate::{Column, Result, Table};

/// The size of a row group, which is held in memory until it is written.
const GROUP_CELLS: usize = 1_000_000;

/// Writes chunks of a table to one Parquet file. A column's name there is its heading, and a missing cell is null.
pub struct Parquet<W: Write> {
    writer: BatchedWriter<W>,
    waiting: Vec<Table>,
    cells: usize,
}

/// The chunks as one frame. Each column is let go as soon as it is copied, so that little is held twice.
fn frame(chunks: Vec<Table>) -> Result<DataFrame> {
    let rows = chunks.iter().map(Table::rows).sum();
    let mut parts = vec![Vec::new(); chunks.first().map_or(0, |chunk| chunk.columns().len())];
    chunks
        .into_iter()
        .for_each(|chunk| parts.iter_mut().zip(chunk.columns()).for_each(|(parts, column)| parts.push(column.clone())));
    let joined = |parts: Vec<Column>| parts[0].with_cells_of(&parts).to_polars(&parts[0].heading());
    Ok(DataFrame::new(rows, parts.into_iter().map(joined).collect())?)
}

impl<W: Write> Parquet<W> {
    /// Starts a file with the columns of `head`.
    pub fn new(out: W, head: &Table) -> Result<Self> {
        let writer = ParquetWriter::new(out)
            .with_compression(ParquetCompression::Snappy)
            .with_statistics(StatisticsOptions::empty());
        Ok(Self {
            writer: writer.set_parallel(false).batched(frame(vec![head.clone()])?.schema())?,
            waiting: Vec::new(),
            cells: 0,
        })
    }

    /// Adds rows.
    pub fn add(&mut self, chunk: Table) -> Result<()> {
        self.cells += chunk.rows() * chunk.columns().len();
        self.waiting.push(chunk);
        if self.cells >= GROUP_CELLS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if std::mem::take(&mut self.cells) > 0 {
            self.writer.write_batch(&frame(std::mem::take(&mut self.waiting))?)?;
        }
        Ok(())
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        Ok(self.writer.finish().map(drop)?)
    }
}
