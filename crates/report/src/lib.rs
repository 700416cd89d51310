//! What a reader sees of a study: plots, a workbook, and a report as an HTML page or a Word document.

mod exhibit;
mod grid;
mod logo;
mod page;
mod plot;
mod word;

mod workbook;

pub use exhibit::Exhibit;
#[doc(hidden)]
pub use logo::Logo;
pub use page::Page;
pub use plot::{Axis, Plot, Series, Style};
pub use workbook::workbook;
#[doc(hidden)]
pub use workbook::{LongSheet, described_workbook};

/// Why a plot, workbook or page could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReportError(String);

type Result<T> = std::result::Result<T, ReportError>;

fn failure(error: impl std::fmt::Display) -> ReportError {
    ReportError(error.to_string())
}
