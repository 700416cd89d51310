//! Writes a table to files, or prints it.

use std::io::ErrorKind;

use hxlab_table::Table;
use hxlab_table::write::{Encoder, Format};
use serde::Deserialize;

use super::Step;
use crate::Monitor;
use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::files;
use crate::given::List;
use crate::selection::{self, Choice};
use crate::stream::Stream;

/// Writes a table to files, or prints it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Write {
    /// The table to write.
    from: String,
    /// The files, within the output folder. Without any, the table is printed.
    #[serde(default)]
    file: List<String>,
    /// The format, if not the one that each file's extension stands for.
    format: Option<String>,
    /// A title, for the formats that have room for one.
    title: Option<String>,
    /// The columns to write, in order. By default, all.
    #[serde(default)]
    columns: List<Choice>,
    /// Significant digits for the columns that state no rounding of their own.
    digits: Option<u8>,
}

impl Step for Write {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let stated: Option<Format> = self.format.as_deref().map(str::parse).transpose().at("format")?;
        let digits = selection::checked_digits(self.digits)?;
        let mut targets = Vec::new();
        for path in self.file.iter().map(|file| files::path_of(file)) {
            let format = stated.map_or_else(|| Format::of_file(&path), Ok).at("file")?;
            if context.checking {
                context.files.claim(&path).at("file")?;
            }
            targets.push((path, format));
        }
        let stream = selection::apply(context.source(&self.from)?, &self.columns)?;
        if context.checking {
            return Ok(None);
        }

        let goodness =
            context.fits.get(&self.from).filter(|_| self.columns.is_empty()).map(|fitted| fitted.goodness.clone());
        let job = Job {
            stream: &stream,
            companion: goodness.as_ref().map(|table| ("goodness", table)),
            label: &context.step,
            monitor: context.monitor,
        };
        let encoder = |format| Encoder::new(format).digits(digits).title(self.title.clone());
        for (path, format) in &targets {
            let mut writer = context.files.create(path).at("file")?;
            job.encode(&encoder(*format), *format, |bytes| writer.put(bytes).map(|()| true)).at("file")?;
            context.files.stage(writer);
        }
        if targets.is_empty() {
            let format = stated.unwrap_or(Format::Table);
            let mut print = |bytes: &[u8]| match context.out.write_all(bytes).and_then(|()| context.out.flush()) {
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
                other => {
                    other.map(|()| true).map_err(|error| Error::new(error).about("cannot write to standard output"))
                }
            };
            print(if context.has_printed { b"\n" } else { b"" })?;
            job.encode(&encoder(format).width(context.width), format, print)?;
            context.has_printed = true;
        }
        Ok(None)
    }

    fn makes_a_table(&self) -> bool {
        false
    }
}

struct Job<'a> {
    stream: &'a Stream,
    companion: Option<(&'a str, &'a Table)>,
    label: &'a str,
    monitor: &'a dyn Monitor,
}

impl Job<'_> {
    /// Hands the table's bytes to `put`, which returns false once nobody is reading.
    fn encode(
        &self,
        encoder: &Encoder,
        format: Format,
        mut put: impl FnMut(&[u8]) -> Result<bool> + Send,
    ) -> Result<()> {
        put(&encoder.start(self.stream.head()))?;
        match self.stream.at_hand().filter(|_| format.aligns()) {
            Some(table) => drop(put(encoder.first(&encoder.rows(table)))?),
            None => {
                let mut is_first = true;
                let encode = |chunk: Table| Ok((chunk.rows() > 0).then(|| encoder.rows(&chunk)));
                self.stream.each(self.label, self.monitor, encode, |bytes| match bytes {
                    Some(bytes) if std::mem::take(&mut is_first) => put(encoder.first(&bytes)),
                    Some(bytes) => put(&bytes),
                    None => Ok(true),
                })?;
            }
        }
        put(&encoder.end(self.companion)).map(drop)
    }
}
