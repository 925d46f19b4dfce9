//! Choosing the rows that a view shows.

mod bound;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use serde::{Deserialize, Serialize};

use super::Unreadable;
use crate::table::model::{Interest, Pattern, Row, RowOrder, Table};
use crate::table::read::{Base, Needles};
use crate::table::support::{Result, RowSet, Watch};
use crate::table::value::{Forgiving, Scale, Value};

/// A condition on a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Filter {
    /// The column to test, or `None` if any column will do.
    pub column: Option<usize>,
    /// The test.
    pub op: FilterOp,
    /// What the cell is tested against.
    pub value: String,
}

/// How a [`Filter`] tests a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FilterOp {
    /// It has the value in it, in any case, and with any accents where the value has none.
    Contains,
    /// It is exactly the value.
    Equals,
    /// It is not exactly the value.
    NotEquals,
    /// It has a match of the regular expression.
    Regex,
    /// It is below the value: as a sort reads the column. A value of another kind is an error,
    /// and a cell that is blank or of another kind fails.
    Less,
    /// It is above the value, as for `Less`.
    Greater,
    /// It has nothing but white space.
    Empty,
    /// It has more than white space.
    NotEmpty,
}

/// The rows that some filters hid, remembered by id so that edits and undo do not disturb them.
#[derive(Clone)]
pub struct Filtered {
    base: Weak<Base>,
    hidden: RowSet,
    /// For each comparison that met any: its column, its scale, and the ids of the unreadable cells.
    unreadable: Vec<(usize, Scale, RowSet)>,
    /// The last answer of `visible`, and the order it was for.
    latest: Arc<Mutex<(RowOrder, RowSet)>>,
}

impl Filtered {
    /// The positions of the rows to show in any snapshot of the table that was filtered. Rows
    /// that the filters never saw are shown, and an edit to a row neither hides nor shows it.
    /// It is nearly free while the rows and their order are those of the last call.
    /// A table that is not [related](Table::is_related) shows all its rows.
    pub fn visible(&self, table: &Table) -> RowSet {
        if self.base.as_ptr() != Arc::as_ptr(&table.0.base) {
            return table.all_rows();
        }
        let (order, mut latest) =
            (&table.0.order, self.latest.lock().unwrap_or_else(PoisonError::into_inner));
        if !latest.0.same(order) {
            *latest = (order.clone(), table.all_rows().without(&order.positions(&self.hidden)));
        }
        latest.1.clone()
    }

    /// The cells among `rows` that comparisons could not read, in the table that was filtered.
    pub fn unreadable(&self, table: &Table, rows: &RowSet) -> Result<Vec<Unreadable>> {
        let among = |(column, scale, ids): &(usize, Scale, RowSet)| {
            let found = rows.and(&table.0.order.positions(ids));
            Some(Unreadable::new(&table.0, *column, *scale, found.len(), found.first()?))
        };
        self.unreadable.iter().filter_map(among).collect()
    }
}

impl std::fmt::Debug for Filtered {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Filtered({} hidden)", self.hidden.len())
    }
}

impl Table {
    /// Hides the rows that fail any of `filters`.
    pub fn filter(&self, filters: &[Filter], watch: &dyn Watch) -> Result<Filtered> {
        let tests =
            filters.iter().map(|filter| Ok((filter.column, Predicate::new(filter, self, watch)?)));
        let tests: Vec<_> = tests.collect::<Result<_>>()?;
        let passes = |row: &Row<'_>| {
            tests.iter().all(|(column, test)| match column {
                Some(column) => test.passes(&row.cell(*column)),
                None => row.cells().any(|cell| test.passes(&cell)),
            })
        };
        let columns: Option<Vec<_>> = tests.iter().map(|(column, _)| *column).collect();
        // A row that fails the first test meets no other, so none misses an unreadable cell.
        let needles = tests.first().and_then(|(_, test)| test.needles());
        let interest = Interest { columns: columns.as_deref(), needles: needles.as_ref() };
        let ids = self.0.members.of(&self.0.order);
        let hidden = ids.without(&self.0.select_for(ids, interest, watch, passes)?);
        let mut unreadable = Vec::new();
        for (column, test) in &tests {
            if let (&Some(column), Predicate::Compares { scale, met_unreadable, .. }) =
                (column, test)
                && met_unreadable.load(Relaxed)
            {
                let is_unreadable = |row: &Row<'_>| {
                    let cell = row.cell(column);
                    !cell.trim_start().is_empty() && scale.read(&cell).is_none()
                };
                unreadable.push((column, *scale, self.0.select(&hidden, watch, is_unreadable)?));
            }
        }
        Ok(self.hiding(hidden, unreadable))
    }

    /// Hides those of `rows` for which the expression `condition` does not hold. Other rows are
    /// hidden if it does not hold or has no result, which for one of `rows` is an error.
    pub fn filter_by(&self, condition: &str, rows: &RowSet, watch: &dyn Watch) -> Result<Filtered> {
        self.check_rows(rows)?;
        Ok(self.hiding(self.failing(rows, condition, watch)?, Vec::new()))
    }

    fn hiding(&self, hidden: RowSet, unreadable: Vec<(usize, Scale, RowSet)>) -> Filtered {
        let base = Arc::downgrade(&self.0.base);
        let filtered = Filtered { base, hidden, unreadable, latest: Arc::default() };
        filtered.visible(self);
        filtered
    }
}

enum Predicate {
    Always,
    Contains(Pattern, Forgiving),
    Matches(Pattern),
    Equals(String, bool),
    Blank(bool),
    Compares { scale: Scale, bound: Value, wanted: Ordering, met_unreadable: AtomicBool },
}

impl Predicate {
    fn new(filter: &Filter, table: &Table, watch: &dyn Watch) -> Result<Self> {
        table.check_columns(filter.column.as_slice())?;
        let value = &filter.value;
        Ok(match filter.op {
            FilterOp::Contains | FilterOp::Regex if value.is_empty() => Self::Always,
            FilterOp::Contains => {
                Self::Contains(Pattern::new(value, false, true, false)?, Forgiving::new(value))
            }
            FilterOp::Regex => Self::Matches(Pattern::new(value, true, false, false)?),
            FilterOp::Equals => Self::Equals(value.clone(), true),
            FilterOp::NotEquals => Self::Equals(value.clone(), false),
            FilterOp::Empty => Self::Blank(true),
            FilterOp::NotEmpty => Self::Blank(false),
            FilterOp::Less | FilterOp::Greater => {
                let (scale, bound) = bound::read(&table.0, filter.column, value, watch)?;
                let wanted =
                    if filter.op == FilterOp::Less { Ordering::Less } else { Ordering::Greater };
                Self::Compares { scale, bound, wanted, met_unreadable: false.into() }
            }
        })
    }

    fn needles(&self) -> Option<Needles> {
        match self {
            Self::Contains(pattern, letters) => {
                let bases = Pattern::new(&letters.bases(), false, true, false).ok()?;
                let texts = [pattern.needles()?.texts, bases.needles()?.texts].concat();
                Some(Needles { texts, or_unusual: true })
            }
            Self::Matches(pattern) => pattern.needles(),
            Self::Equals(value, true) => {
                Some(Needles { texts: vec![value.clone().into_bytes()], or_unusual: false })
            }
            _ => None,
        }
    }

    #[inline]
    fn passes(&self, cell: &str) -> bool {
        match self {
            Self::Always => true,
            Self::Contains(pattern, letters) => {
                pattern.is_match(cell) || !cell.is_ascii() && letters.is_in(cell)
            }
            Self::Matches(pattern) => pattern.is_match(cell),
            Self::Equals(value, wanted) => (cell == value) == *wanted,
            Self::Blank(wanted) => cell.trim_start().is_empty() == *wanted,
            Self::Compares { scale, bound, wanted, met_unreadable } => match scale.read(cell) {
                Some(value) => value.cmp(bound) == *wanted,
                None => {
                    if !met_unreadable.load(Relaxed) && !cell.trim_start().is_empty() {
                        met_unreadable.store(true, Relaxed);
                    }
                    false
                }
            },
        }
    }
}
