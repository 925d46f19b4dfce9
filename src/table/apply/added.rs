//! Laying what a join or an append has brought over a snapshot.

use std::sync::Arc;

use super::NextState;
use crate::table::model::{Appended, Joined, Packer, RowOrder, Shelf, StoredColumn};
use crate::table::support::{Error, MAX_NEW_ROWS, MAX_ROWS, Result, RowSet};

/// A journal's edit is plain data, and may have been made for another table.
fn check_fit(fits: bool) -> Result<()> {
    if fits { Ok(()) } else { Err(Error::Refused("The edit does not fit this table".into())) }
}

impl NextState<'_> {
    pub(super) fn join(&mut self, joined: &Joined) -> Result<usize> {
        let Joined { dropped, repeats, picks, columns, .. } = joined;
        self.old.check_rows(dropped)?;
        let copies = self.repeat_rows(repeats, dropped)?;
        if copies == 0 && !dropped.is_empty() {
            self.delete_rows(dropped)?;
        }
        if !columns.is_empty() {
            check_fit(picks.0.len() == self.new.order.len())?;
            let rows = RowSet::all(picks.0.len());
            let (ids, mut by_id) = (self.new.id_set(&rows), picks.0.clone());
            if !self.new.order.is_ascending() {
                let by_id = Arc::make_mut(&mut by_id);
                for (id, pick) in self.new.order.ids(&rows).into_iter().zip(&*picks.0) {
                    by_id[ids.rank(id as usize)] = *pick;
                }
            }
            let (at, names) = (self.new.columns.len(), columns.iter().map(|it| it.0.clone()));
            self.insert_columns(at, &names.collect::<Vec<_>>())?;
            for (position, (_, texts)) in (at..).zip(columns) {
                self.store(
                    position,
                    StoredColumn::picked(ids.clone(), texts.clone(), by_id.clone()),
                );
            }
        }
        Ok(dropped.len() + copies + columns.len())
    }

    /// Puts copies below some rows, and if there are any leaves `dropped` out. Returns their number.
    fn repeat_rows(&mut self, repeats: &[(u32, u32)], dropped: &RowSet) -> Result<usize> {
        let count = repeats.iter().map(|it| it.1 as usize).sum();
        if count == 0 {
            return Ok(0);
        }
        let (rows, old_len) = (self.old.all_rows().without(dropped), self.old.row_count());
        self.insert_rows(old_len, count)?;
        let mut copies = self.new.order.ids(&RowSet::range(old_len..old_len + count)).into_iter();
        let (mut repeats, mut order, mut pairs) =
            (repeats.iter().peekable(), Vec::new(), Vec::new());
        for (row, id) in rows.iter().zip(self.old.0.order.ids(&rows)) {
            order.push(id);
            let count = repeats.next_if(|it| it.0 as usize == row).map_or(0, |it| it.1 as usize);
            for copy in copies.by_ref().take(count) {
                order.push(copy);
                pairs.push((id, copy));
            }
        }
        check_fit(repeats.next().is_none())?;
        self.set_rows(RowOrder::list(order));
        self.copy_rows(pairs)?;
        Ok(count)
    }

    pub(super) fn append(&mut self, appended: &Appended) -> Result<usize> {
        let Appended { tables, names, columns, source, own_name } = appended;
        let (first, width) = (self.old.row_count(), self.old.column_count());
        let count = tables.iter().fold(0, |all: usize, it| all.saturating_add(it.1));
        if count > MAX_ROWS - first {
            return Err(Error::Refused(format!("A table can have at most {MAX_ROWS} rows")));
        }
        self.insert_columns(width, names)?;
        let positions = columns.iter().map(|it| it.0).chain(*source);
        check_fit(positions.max().is_none_or(|last| last < self.new.columns.len()))?;
        check_fit(columns.iter().map(|it| it.1.len()).max().unwrap_or(0) == count)?;
        for done in (0..count).step_by(MAX_NEW_ROWS) {
            self.insert_rows(first + done, (count - done).min(MAX_NEW_ROWS))?;
        }
        let ids = self.new.id_set(&RowSet::range(first..first + count));
        for (position, texts) in columns {
            self.store(*position, StoredColumn::new(ids.clone(), texts.clone()));
        }
        if let Some(position) = *source {
            // New rows have higher ids than any before them, so the old ones come first.
            let own = (own_name.clone(), if position < width { 0 } else { first });
            let ids = self.new.id_set(&RowSet::range(first - own.1..first + count));
            let (mut texts, shelf) = (Packer::default(), Shelf::boundless());
            let mut picks = Vec::with_capacity(ids.len());
            for (number, (name, rows)) in (0..).zip([&own].into_iter().chain(tables)) {
                texts.push(name, &shelf)?;
                picks.extend(std::iter::repeat_n(number, *rows));
            }
            let texts = Arc::new(texts.finish(&shelf)?);
            self.store(position, StoredColumn::picked(ids, texts, Arc::new(picks)));
        }
        Ok(count + names.len())
    }
}
