//! Questions about a snapshot, which change nothing: sort, filter, search, summary and schema.

mod changes;
mod clusters;
mod filter;
mod sample;
pub mod schema;
mod search;
mod sort;
pub mod summary;

pub use changes::{Change, Changes, Review};
pub use clusters::Cluster;
pub use filter::{Filter, FilterOp, Filtered};
pub use search::Direction;
pub use sort::{Remark, Stray, StrayPlace, Unreadable};
pub(super) use sort::{SortRequest, sort_cancellably, sorted};
