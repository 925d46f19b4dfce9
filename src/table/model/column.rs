//! What edits lay over the file's cells: single values, and rules that cover many rows at once.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Case, Pattern, Row, StoredColumn};
use crate::table::support::{Error, MAX_CELL_BYTES, Result, RowSet};

/// Edited values by row id and column id.
pub(in crate::table) type EditedCells = imbl::OrdMap<(u32, u32), EditedCell>;

#[derive(Clone, PartialEq)]
pub(in crate::table) struct EditedCell {
    /// The edit that set it. Only later layers apply to it.
    pub step: usize,
    pub text: Arc<str>,
}

#[derive(Clone)]
pub(in crate::table) struct ColumnState {
    pub id: u32,
    /// Oldest first.
    pub layers: Vec<Arc<Layer>>,
}

impl ColumnState {
    pub fn new(id: u32) -> Self {
        Self { id, layers: Vec::new() }
    }

    /// Whether any rule applies to the row with this id.
    #[inline]
    pub fn covers(&self, row: u32) -> bool {
        self.layers.iter().any(|layer| layer.rows.contains(row as usize))
    }

    /// Whether the cell of this row is under one rule alone, which looks at nothing but its text.
    #[inline]
    pub fn has_one_plain_rule(&self, row: u32) -> bool {
        matches!(&self.layers[..], [only] if only.rows.contains(row as usize)
            && matches!(*only.rule, Rule::Replace(..) | Rule::Trim | Rule::Case(_) | Rule::Respell(_)))
    }

    /// The stored values, if they are the last to have been laid over the cell of this row.
    #[inline]
    pub fn stored(&self, row: u32) -> Option<&StoredColumn> {
        match &*self.layers.last()?.rule {
            Rule::Stored(values) if values.ids.contains(row as usize) => Some(values),
            _ => None,
        }
    }

    pub fn same_layers(&self, other: &Self) -> bool {
        self.layers.last().map(Arc::as_ptr) == other.layers.last().map(Arc::as_ptr)
    }
}

/// An edit too large to store cell by cell. It is worked out whenever a cell is read.
pub(in crate::table) struct Layer {
    pub step: usize,
    /// Row ids.
    pub rows: RowSet,
    pub rule: Arc<Rule>,
}

/// How a cell's new value follows from its old one, or from the rest of its row.
pub(in crate::table) enum Rule {
    Set(String),
    /// A value of its own for each row.
    Stored(StoredColumn),
    Replace(Pattern, String),
    Trim,
    Case(Case),
    /// The new text for each old one that changes.
    Respell(std::collections::HashMap<String, String>),
    /// Part `index` of another column's cell, split into at most `parts`.
    Part {
        of: FrozenColumns,
        separator: String,
        index: usize,
        parts: usize,
    },
    /// The cells of other columns that are not empty, joined.
    Join {
        of: FrozenColumns,
        separator: String,
    },
}

/// Some columns as they were before an edit.
#[derive(Clone)]
pub(in crate::table) struct FrozenColumns {
    pub columns: Vec<ColumnState>,
    pub cells: EditedCells,
}

impl FrozenColumns {
    fn values<'a>(&'a self, row: &'a Row<'_>) -> impl Iterator<Item = Cow<'a, str>> {
        self.columns.iter().map(|column| row.value(column, Some(&self.cells)))
    }
}

impl Rule {
    /// Whether the new value differs from the old one.
    #[inline]
    pub fn changes(&self, old: &str, row: &Row<'_>) -> Result<bool> {
        if let Self::Replace(pattern, with) = self
            && let Some(changes) = pattern.would_change(old, with)
        {
            return Ok(changes);
        }
        Ok(self.apply(old, row)?.is_some_and(|new| new != old))
    }

    /// About how many bytes the rule adds to a cell.
    pub fn growth(&self) -> usize {
        match self {
            Self::Set(text) | Self::Replace(_, text) | Self::Join { separator: text, .. } => {
                text.len()
            }
            Self::Trim | Self::Case(_) | Self::Respell(_) | Self::Part { .. } => 0,
            Self::Stored(values) => values.mean_len(),
        }
    }

    /// The new value, or `None` where it is plain that the old one stays.
    #[inline]
    pub fn apply<'a>(&'a self, old: &str, row: &Row<'_>) -> Result<Option<Cow<'a, str>>> {
        let new = match self {
            Self::Set(value) => return Ok(Some(Cow::Borrowed(value))),
            Self::Respell(new) => return Ok(new.get(old).map(|it| Cow::Borrowed(it.as_str()))),
            Self::Stored(values) => return Ok(Some(values.cell(row))),
            Self::Replace(pattern, with) => pattern.replace(old, with)?,
            Self::Trim => Some(old.trim()).filter(|new| new.len() < old.len()).map(str::to_owned),
            Self::Case(case) => Some(case.apply(old)),
            Self::Part { of, separator, index, parts } => of.values(row).next().map(|whole| {
                whole.splitn(*parts, separator).nth(*index).unwrap_or_default().to_owned()
            }),
            Self::Join { of, separator } => {
                let filled: Vec<_> = of.values(row).filter(|value| !value.is_empty()).collect();
                check_cell_len(filled.iter().map(|value| value.len() + separator.len()).sum())?;
                Some(filled.join(separator))
            }
        };
        Ok(new.map(Cow::Owned))
    }
}

#[inline]
pub(in crate::table) fn check_cell_len(len: usize) -> Result<()> {
    if len <= MAX_CELL_BYTES {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "A cell would hold more than {} MiB, the limit",
        MAX_CELL_BYTES >> 20
    )))
}
