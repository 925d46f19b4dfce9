//! Working out what appending other tables adds.

use std::collections::HashSet;
use std::sync::Arc;

use super::bringing::Cargo;
use super::keys::{free_name, match_names};
use crate::table::model::{Appended, Edit, Packer, Row, Table};
use crate::table::support::{Error, MAX_COLUMNS, Result, Stage, Watch};

/// What an append adds.
#[derive(Clone, Debug)]
pub struct AppendCounts {
    /// How many rows.
    pub rows: usize,
    /// The names of the other tables' columns that this one lacks.
    pub names: Vec<String>,
}

impl Table {
    /// The edit that adds the rows of `others` below this table's. Each comes with its name, and is
    /// asked for only when the one before is done with.
    ///
    /// Columns are matched by name, or by position if either table has no header. `source` is the
    /// name of a column for the name of each row's table, and then this table's own name.
    pub fn append(
        &self,
        others: impl ExactSizeIterator<Item = Result<(String, Table)>>,
        source: Option<(&str, &str)>,
        watch: &dyn Watch,
    ) -> Result<(Edit, AppendCounts)> {
        let (mut names, of) = (self.column_names().to_vec(), others.len() as u64 * 2);
        let mut cargo = Cargo::new(names.len(), &self.0.budget);
        let mut tables = Vec::<(String, usize)>::new();
        let mut is_brought = vec![false; names.len()];
        for (number, other) in (0u64..).zip(others) {
            let (name, other) = other?;
            other.check_whole()?;
            let places = match self.has_header() && other.has_header() {
                true => match_names(&names, other.column_names()),
                false => {
                    (0..other.column_count()).map(|it| (it < names.len()).then_some(it)).collect()
                }
            };
            let mut from = vec![None; names.len()];
            for (column, place) in places.into_iter().enumerate() {
                if let Some(place) = place {
                    (from[place], is_brought[place]) = (Some(column), true);
                } else if names.len() < MAX_COLUMNS {
                    names.push(other.column_name(column).to_owned());
                    from.push(Some(column));
                    is_brought.push(true);
                    cargo.columns.push(Packer::after_blanks(tables.iter().map(|it| it.1).sum()));
                } else {
                    return Err(Error::Refused(format!(
                        "A table can have at most {MAX_COLUMNS} columns"
                    )));
                }
            }
            other.set_memory_budget(self.0.budget.bytes());
            let stage = |step: u64| Stage { watch, number: number * 2 + step, of };
            let is_line = |row: &Row<'_>| row.field_count() > 0;
            let ids = other.0.select(&other.0.id_set(&other.all_rows()), &stage(0), is_line)?;
            cargo.load_in_order(&other, &other.0.order.positions(&ids), &from, &stage(1))?;
            tables.push((name, ids.len()));
        }
        let rows = tables.iter().map(|it| it.1).sum();
        let counts = AppendCounts { rows, names: names[self.column_count()..].to_vec() };
        let (source, own_name) = (source.map(|it| it.0), source.map_or("", |it| it.1).to_owned());
        let source = source.map(|name| {
            // One that an earlier append made goes on being used.
            let earlier = (0..names.len()).find(|it| names[*it] == name && !is_brought[*it]);
            earlier.unwrap_or_else(|| {
                names.push(free_name(name, &mut HashSet::from_iter(names.clone())));
                names.len() - 1
            })
        });
        let columns = cargo.finish()?.into_iter().enumerate();
        let columns = columns.filter(|(at, _)| is_brought[*at]).collect();
        let names = names.split_off(self.column_count());
        let appended = Appended { tables, names, columns, source, own_name };
        Ok((Edit::Append(Arc::new(appended)), counts))
    }
}
