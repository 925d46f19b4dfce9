//! Questions about a snapshot, which change nothing: sort, filter, search, summary and schema.

mod append;
mod bringing;
mod changes;
mod clusters;
mod diff;
pub mod expression;
mod filter;
mod group;
mod join;
mod keys;
mod repeats;
mod sample;
pub mod schema;
mod search;
mod sort;
pub mod summary;

pub use append::AppendCounts;
pub use changes::{Change, Changes, Review};
pub use clusters::Cluster;
pub(super) use diff::Line;
pub use diff::{ColumnPair, Diff, Difference, Spot, Tally, Version};
pub use filter::{Filter, FilterOp, Filtered};
pub use join::{Join, JoinCounts, Keep, Matches};
pub(super) use keys::free_name;
pub(super) use repeats::repeats;
pub use search::Direction;
pub use sort::{Remark, Stray, StrayPlace, Unreadable};
pub(super) use sort::{SortRequest, sort_cancellably, sorted};
