//! Snapshots: their rows and cells, what edits lay over the file, and edits as plain data.

mod added;
mod batch;
mod column;
mod edit;
mod fold;
mod gather;
mod literals;
mod open;
mod order;
mod pattern;
mod row;
mod scan;
mod snapshot;
mod stored;

pub(super) use added::{Appended, Joined, Picks};
pub(super) use batch::{Batch, PlainCell};
pub(super) use column::{ColumnState, EditedCell, FrozenColumns, Layer, Rule, check_cell_len};
pub(super) use edit::SortReading;
pub use edit::{Case, Edit, Kept, Likeness, OnError, SortAs, SortKey, SortOrder};
pub(super) use fold::{FoundRows, Interest};
pub(super) use gather::GatheredRows;
#[cfg(test)]
pub(super) use open::open;
pub(super) use order::{MemberIds, Piece, RowOrder};
pub use pattern::Pattern;
pub(super) use row::HEADER;
pub use row::Row;
pub(super) use snapshot::{AppliedEdit, State, letters, no_such};
pub use snapshot::{ColumnId, RowId, Table};
pub(super) use stored::{Misreads, Packer, ReadBuffer, Shelf, StoredColumn, TextList};
