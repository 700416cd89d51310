//! What a calculation has to say beside its numbers.

use std::fmt::{Arguments, Write};

/// A case that cannot exist, with the input or limit at fault in plain words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Impossible(String);

impl Impossible {
    /// A failure with this reason.
    #[cold]
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }

    /// A failure whose words are put together out of the way of the calculation.
    #[cold]
    #[inline(never)]
    pub fn because(reason: Arguments<'_>) -> Self {
        Self(reason.to_string())
    }
}

/// Returns [`Impossible`] with a formatted reason unless the condition holds. A NaN fails any comparison, and so fails here.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Impossible::because(format_args!($($reason)+)));
        }
    };
}

/// The warnings and remarks of one case. One value serves many cases, so that a row allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    text: String,
    warned: bool,
    muted: bool,
}

impl Notes {
    /// Empty notes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Notes that record whether there was a warning but spend no time on its words: for a solver's trial points.
    pub fn muted() -> Self {
        Self { muted: true, ..Self::default() }
    }

    /// Records that the result is computed but open to doubt.
    #[inline]
    pub fn warn(&mut self, words: Arguments<'_>) {
        self.warned = true;
        self.remark(words);
    }

    /// Records something worth knowing that casts no doubt on the result.
    #[inline]
    pub fn remark(&mut self, words: Arguments<'_>) {
        if !self.muted {
            self.add(words);
        }
    }

    #[cold]
    fn add(&mut self, words: Arguments<'_>) {
        if !self.text.is_empty() {
            self.text.push_str("; ");
        }
        // Writing to a String cannot fail.
        let _ = self.text.write_fmt(words);
    }

    /// Whether any warning was recorded.
    pub fn has_warning(&self) -> bool {
        self.warned
    }

    /// Everything recorded, joined by semicolons.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Forgets the last case.
    pub fn clear(&mut self) {
        self.text.clear();
        self.warned = false;
    }
}
