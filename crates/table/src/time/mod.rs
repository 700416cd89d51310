//! Dates and times: as files write them, as hxlab writes them, and as the seconds of a log.

mod stamp;
mod text;
mod timeline;
mod timing;
mod zone;

pub(crate) use stamp::Stamp;
pub use stamp::{DateOrder, ShortTime};
pub use text::DATE_FORMAT;
pub(crate) use text::{SERIALS, of_format, of_micros, of_offset, of_seconds, of_serial};
pub use timeline::{Base, Timeline};
pub(crate) use timing::Forms;
pub use timing::{Moment, Timing};
