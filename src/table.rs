//! CSV tables: reading, editing and saving without changing a byte that was not edited.

// Reading and writing the file, and the model of its edits.
mod atomic;
mod background;
mod base;
mod changes;
mod column;
mod dialect;
mod edit;
mod encoding;
mod error;
mod filter;
mod footer;
mod habits;
mod index;
mod input;
mod journal;
pub mod limits;
mod open;
mod order;
mod pattern;
mod render;
mod revision;
mod row;
mod row_set;
mod scan;
mod search;
mod snapshot;
mod sort;
mod source;
mod spelling;
mod stamp;
mod survey;
mod syncing;
mod syntax;
#[cfg(test)]
mod tests;
mod utf16;
mod vector;
mod warning;
mod watch;
mod write;

pub use atomic::{Staged, write_atomically};
pub use background::{lower_thread_priority, lower_worker_priority};
pub use changes::{Change, Changes, Review};
pub use dialect::{Dialect, Escape, LineEnd, NO_QUOTE, Overrides, Spacing};
pub use edit::{Case, Edit, Likeness};
pub use encoding::Encoding;
pub use error::{Error, Result};
pub use filter::{Filter, FilterOp, Filtered};
pub use journal::{Journal, Orphan, Outcome, Recovered};
pub use pattern::Pattern;
pub use row::Row;
pub use row_set::RowSet;
pub use search::Direction;
pub use snapshot::{ColumnId, RowId, Table};
pub use sort::{Kept, Remark, SortAs, SortOrder, Stray, StrayPlace, Unreadable};
pub use stamp::Stamp;
pub use warning::Warning;
pub use watch::{Unwatched, Watch};

// What the cells mean: detection, values, schemas, summaries and exports.
pub mod clipboard;
pub mod detect;
pub mod export;
mod sample;
pub mod schema;
pub mod summary;
pub mod value;
