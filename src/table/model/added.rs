//! What a join or an append brings from another table. The edit holds the cells themselves, so a
//! journal can replay it whatever has become of that table's file.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::TextList;
use crate::table::support::RowSet;

/// For each row, the number of its match among the rows that were brought along.
#[derive(Clone, Default, PartialEq)]
pub(in crate::table) struct Picks(pub Arc<Vec<u32>>);

impl Picks {
    /// Stands for no match.
    pub const NONE: u32 = u32::MAX;
}

impl fmt::Debug for Picks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picks({} rows)", self.0.len())
    }
}

/// They are stored counted from 1, so that no match is a short 0.
impl Serialize for Picks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|pick| pick.wrapping_add(1)))
    }
}

impl<'de> Deserialize<'de> for Picks {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let picks = Vec::<u32>::deserialize(deserializer)?;
        Ok(Self(Arc::new(picks.into_iter().map(|pick| pick.wrapping_sub(1)).collect())))
    }
}

/// The outcome of [`Table::join`](super::Table::join).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Joined {
    /// The other table's name.
    pub(in crate::table) other: String,
    /// The rows to delete.
    pub(in crate::table) dropped: RowSet,
    /// The rows that have several matches, in order, each with how many copies follow it.
    pub(in crate::table) repeats: Vec<(u32, u32)>,
    /// For each row that there is after those two.
    pub(in crate::table) picks: Picks,
    /// Each new column's name, and its cells in the rows that matched.
    pub(in crate::table) columns: Vec<(String, Arc<TextList>)>,
}

/// The outcome of [`Table::append`](super::Table::append).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Appended {
    /// The name of each table that was added, and how many rows it gave.
    pub(in crate::table) tables: Vec<(String, usize)>,
    /// The names of the new columns.
    pub(in crate::table) names: Vec<String>,
    /// A column's position, and its cells in the new rows.
    pub(in crate::table) columns: Vec<(usize, Arc<TextList>)>,
    /// The column that gets the name of each new row's table.
    pub(in crate::table) source: Option<usize>,
    /// What that column has in the old rows, if it is new.
    pub(in crate::table) own_name: String,
}
