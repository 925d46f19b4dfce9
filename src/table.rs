//! CSV tables: reading, editing and saving without changing a byte that was not edited.
//!
//! Each folder imports only from those before it: `support`, `value`, `read`, `model`, `query`,
//! `apply`, `write`. The names below are for the rest of the crate.

mod apply;
mod model;
mod query;
mod read;
mod support;
#[cfg(test)]
mod tests;
pub mod value;
mod write;

pub use model::{
    Case, ColumnId, Edit, Kept, Likeness, OnError, Pattern, Row, RowId, SortAs, SortKey, SortOrder,
    Table,
};
pub use query::{
    AppendCounts, ColumnPair, Diff, Difference, Join, JoinCounts, Keep, Matches, Spot, Tally,
    Version,
};
pub use query::{
    Change, Changes, Cluster, Direction, Filter, FilterOp, Filtered, Remark, Review, Stray,
    StrayPlace, Unreadable, expression, schema, summary,
};
pub use read::{
    Compression, Dialect, Encoding, Escape, Foreign, Import, LineEnd, NO_QUOTE, Overrides, Sheet,
    SheetChoice, SheetSize, Spacing, Warning, detect,
};
pub use support::{
    Error, Result, RowSet, Stamp, Unwatched, Watch, limits, lower_thread_priority,
    lower_worker_priority,
};
pub use write::{Journal, Orphan, Outcome, Recovered, Staged, clipboard, export, write_atomically};
