//! Errors that know which key of a step they are about.

use std::fmt::Display;

/// Why a pipeline or a file cannot be used, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    /// The path from the step to the key at fault.
    key: Vec<String>,
    /// The step cannot be checked yet, because its table's columns depend on data.
    deferred: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), key: Vec::new(), deferred: false }
    }

    pub(crate) fn deferred() -> Self {
        Self { deferred: true, ..Self::new("the table's columns are not known yet") }
    }

    pub(crate) fn is_deferred(&self) -> bool {
        self.deferred
    }

    pub(crate) fn key(&self) -> &[String] {
        &self.key
    }

    /// The same error, led by what it is about.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}

macro_rules! from_message {
    ($($source:ty),+) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::new(error)
            }
        }
    )+};
}
from_message!(hxlab_table::TableError, hxlab_formula::FormulaError, hxlab_core::units::UnitError);

/// Ties an error to a key of the step, so that the message can give its line.
pub(crate) trait At<T> {
    /// The error lies within `key`.
    fn at(self, key: impl Display) -> Result<T>;
    /// The error lies within `key`, which the message should also name.
    fn named(self, key: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> At<T> for std::result::Result<T, E> {
    fn at(self, key: impl Display) -> Result<T> {
        self.map_err(|error| {
            let mut error = error.into();
            error.key.insert(0, key.to_string());
            error
        })
    }

    fn named(self, key: impl Display) -> Result<T> {
        self.at(&key).map_err(|error| error.about(key))
    }
}

macro_rules! refuse {
    (at $key:expr; $($words:tt)+) => { return $crate::error::At::at(Err($crate::error::Error::new(format!($($words)+))), $key) };
    ($($words:tt)+) => { return Err($crate::error::Error::new(format!($($words)+))) };
}
pub(crate) use refuse;
