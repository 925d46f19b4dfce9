//! What a table of groups was made from.

use super::filter::ViewFilter;
use super::identity::DocumentId;
use crate::table::{ColumnId, Table};

pub struct Grouping {
    pub source: DocumentId,
    /// The source's table then, and the filters that were in force.
    pub table: Table,
    pub filters: Vec<ViewFilter>,
    /// The source's columns that the groups' first columns are.
    pub by: Vec<ColumnId>,
    /// The groups, before any edit.
    pub groups: Table,
}
