//! What every other folder uses: errors, limits, progress, temporary files and sets of rows.

pub(super) mod background;
mod budget;
mod error;
pub mod limits;
pub(super) mod parallel;
mod partitions;
mod records;
mod row_set;
mod scratch;
mod stamp;
mod watch;

pub use background::{lower_thread_priority, lower_worker_priority};
pub(super) use budget::Budget;
pub use error::{Error, Result};
pub(super) use limits::*;
pub(super) use partitions::{OPEN_SHARE, PAGE_BYTES, Partitions};
pub(super) use records::{Parts, SortedRecords, put_key, put_number, put_part};
pub use row_set::RowSet;
pub(super) use row_set::{RowSetBuilder, low_bits};
pub(super) use scratch::{
    Extent, Scratch, check_free_space, read_at, temporary_file, temporary_folder,
};
pub use stamp::Stamp;
pub(super) use watch::{Progress, Quiet, Remainder, Stage};
pub use watch::{Unwatched, Watch};
