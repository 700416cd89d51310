//! What a reader sees of a study: plots, a workbook and one HTML page.

mod exhibit;
mod page;
mod plot;
mod workbook;

pub use exhibit::Exhibit;
pub use page::Page;
pub use plot::{Axis, Plot, Series, Style};
#[doc(hidden)]
pub use workbook::LongSheet;
pub use workbook::workbook;

/// Why a plot, workbook or page could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReportError(String);

type Result<T> = std::result::Result<T, ReportError>;

fn failure(error: impl std::fmt::Display) -> ReportError {
    ReportError(error.to_string())
}
