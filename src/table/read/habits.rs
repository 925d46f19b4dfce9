//! Which cells a file quotes without needing to, so that new cells can do the same.

use super::{Base, Fields};
use crate::table::support::{Result, RowSet};

const SAMPLE_ROWS: usize = 200;

#[derive(Default)]
pub(in crate::table) struct Habits {
    header: Habit,
    everywhere: Habit,
    columns: Vec<Habit>,
}

/// Whether all the filled, and all the empty, cells seen were quoted; `None` if none was seen.
#[derive(Clone, Copy, Default)]
struct Habit {
    filled: Option<bool>,
    empty: Option<bool>,
}

impl Habit {
    fn see(&mut self, is_quoted: bool, len: usize) {
        let is_empty = len == if is_quoted { 2 } else { 0 };
        *if is_empty { &mut self.empty } else { &mut self.filled }.get_or_insert(true) &= is_quoted;
    }
}

impl Habits {
    /// Learns from the header and the first rows.
    pub fn of(base: &Base) -> Result<Self> {
        let mut habits = Self { columns: vec![Habit::default(); base.width], ..Self::default() };
        for field in base.header.iter().flat_map(|header| Fields::of(header).iter()) {
            habits.header.see(base.syntax.is_quoted(field), base.syntax.core(field).len());
        }
        let (rows, mut ends) = (RowSet::all(base.rows.min(SAMPLE_ROWS)), Vec::new());
        for block in base.index.blocks_of(rows.bounds()).iter().take(SAMPLE_ROWS) {
            base.visit(block, &rows, &mut Vec::new(), |_, record| {
                let fields = Fields::parse(record, &base.syntax, &mut ends);
                for (field, habit) in fields.iter().zip(&mut habits.columns) {
                    if !fields.is_blank() {
                        let (is_quoted, len) =
                            (base.syntax.is_quoted(field), base.syntax.core(field).len());
                        habit.see(is_quoted, len);
                        habits.everywhere.see(is_quoted, len);
                    }
                }
                Ok(())
            })?;
        }
        Ok(habits)
    }

    /// Whether a new name in the header is quoted.
    pub fn quotes_name(&self) -> bool {
        self.header.filled == Some(true)
    }

    /// Whether a new cell in the column with this id is quoted.
    pub fn quotes(&self, column: u32, is_empty: bool) -> bool {
        let (own, all) =
            (self.columns.get(column as usize).copied().unwrap_or_default(), self.everywhere);
        let everything = all.filled.or(self.header.filled);
        match is_empty {
            true => own.empty.or(all.empty).or(everything) == Some(true),
            false => own.filled.or(everything) == Some(true),
        }
    }
}
