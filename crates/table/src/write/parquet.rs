//! Parquet, written a group of rows at a time.

use std::io::Write;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{DataFrame, ParquetCompression, ParquetWriter, StatisticsOptions};

use crate::{Result, Table};

/// The size of a row group, which is held in memory until it is written.
const GROUP_CELLS: usize = 1_500_000;

/// Writes chunks of a table to one Parquet file. A column's name there is its heading, and a missing cell is null.
pub struct Parquet<W: Write> {
    writer: BatchedWriter<W>,
    waiting: Vec<Table>,
    cells: usize,
}

fn frame(table: &Table) -> Result<DataFrame> {
    Ok(DataFrame::new(
        table.rows(),
        table.columns().iter().map(|column| column.to_polars(&column.heading())).collect(),
    )?)
}

impl<W: Write> Parquet<W> {
    /// Starts a file with the columns of `head`.
    pub fn new(out: W, head: &Table) -> Result<Self> {
        let writer = ParquetWriter::new(out)
            .with_compression(ParquetCompression::Snappy)
            .with_statistics(StatisticsOptions::empty());
        Ok(Self { writer: writer.set_parallel(false).batched(frame(head)?.schema())?, waiting: Vec::new(), cells: 0 })
    }

    /// Adds rows.
    pub fn add(&mut self, chunk: Table) -> Result<()> {
        self.cells += chunk.rows() * chunk.columns().len();
        self.waiting.push(chunk);
        if self.cells >= GROUP_CELLS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let group = Table::stack(&std::mem::take(&mut self.waiting))?;
        if std::mem::take(&mut self.cells) > 0 {
            self.writer.write_batch(&frame(&group)?)?;
        }
        Ok(())
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        Ok(self.writer.finish().map(drop)?)
    }
}
