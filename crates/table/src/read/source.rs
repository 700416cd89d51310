//! A file's bytes, in memory or read by position.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::{Result, TableError, refuse};

/// The most that is held in memory at once: of a workbook, Parquet, UTF-16 or a pipe.
const LARGEST_WHOLE: u64 = 1 << 30;
const LARGEST: u64 = 64 << 30;

pub(super) enum Source {
    Memory(Vec<u8>),
    /// A file and its length when it was opened. A logger may go on adding to it.
    Disk(Mutex<File>, u64),
}

fn failure(name: &str, error: &io::Error) -> TableError {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file. Check its name and folder".into(),
        io::ErrorKind::PermissionDenied => "permission is denied. Close any program that has it open".into(),
        io::ErrorKind::IsADirectory => "it is a folder. Name a file, or many files as in logs/*.csv".into(),
        io::ErrorKind::UnexpectedEof => "it changed while it was being read".into(),
        _ => error.to_string(),
    };
    TableError(format!("cannot read {name}: {reason}"))
}

impl Source {
    pub(super) fn open(path: &Path, name: &str) -> Result<Self> {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        match opened.map_err(|error| failure(name, &error))? {
            (about, pipe) if !about.is_file() => Self::piped(pipe, name),
            (about, _) if about.len() > LARGEST => refuse!("{name} is larger than the limit of 64 GiB. Split it"),
            (about, file) => Ok(Self::Disk(Mutex::new(file), about.len())),
        }
    }

    pub(super) fn piped(pipe: impl Read, name: &str) -> Result<Self> {
        let mut bytes = Vec::new();
        if pipe.take(LARGEST_WHOLE + 1).read_to_end(&mut bytes).map_err(|error| failure(name, &error))? as u64
            > LARGEST_WHOLE
        {
            refuse!("{name} is larger than the limit of 1 GiB for a pipe. Save it as a file");
        }
        Ok(Self::Memory(bytes))
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::Disk(_, length) => *length,
        }
    }

    /// As much of `range` as there is.
    pub(super) fn read(&self, range: Range<u64>, name: &str) -> Result<Cow<'_, [u8]>> {
        let (start, end) = (range.start.min(self.len()), range.end.min(self.len()));
        match self {
            Self::Memory(bytes) => Ok(bytes[start as usize..end as usize].into()),
            Self::Disk(file, _) => {
                let mut bytes = vec![0; (end - start) as usize];
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                let done = file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes));
                done.map(|()| bytes.into()).map_err(|error| failure(name, &error))
            }
        }
    }

    pub(super) fn whole(self, name: &str) -> Result<Vec<u8>> {
        match self {
            Self::Memory(bytes) => Ok(bytes),
            _ if self.len() > LARGEST_WHOLE => {
                refuse!("{name} is larger than the 1 GiB that its format may have. Split it, or save it as UTF-8 text")
            }
            _ => self.read(0..self.len(), name).map(Cow::into_owned),
        }
    }
}
