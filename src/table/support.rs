//! What every other folder uses: errors, limits, progress, file stamps and sets of rows.

pub(super) mod background;
mod error;
pub mod limits;
mod row_set;
mod stamp;
mod watch;

pub use background::{lower_thread_priority, lower_worker_priority};
pub use error::{Error, Result};
pub(super) use limits::*;
pub use row_set::RowSet;
pub(super) use row_set::{RowSetBuilder, low_bits};
pub use stamp::Stamp;
pub(super) use watch::{Progress, Stage};
pub use watch::{Unwatched, Watch};
