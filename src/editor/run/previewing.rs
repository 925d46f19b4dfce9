//! What a preview of an edit says and shows first, and the changes that are not edits.

use std::cmp::Ordering;

use crate::command::Change;
use crate::editor::model::{View, counted};
use crate::table::{self, Edit, RowSet, Table, Watch};

/// The part of an edit that falls on `shown`, if it treats each row by itself and that
/// part is quick.
pub(super) fn on_screen(edit: &Edit, table: &Table, shown: &RowSet) -> Option<Edit> {
    let mut part = edit.clone();
    match &mut part {
        Edit::Set { rows, .. }
        | Edit::Replace { rows, .. }
        | Edit::Trim { rows, .. }
        | Edit::ChangeCase { rows, .. } => {
            *rows = shown.iter().filter(|row| rows.contains(*row)).collect();
        }
        Edit::FillDown { rows, .. } => {
            let below = shown.iter().filter(|row| rows.contains(*row) && Some(*row) > rows.first());
            *rows = rows.first().into_iter().chain(below).collect();
        }
        // These name no rows, and `Table::sketch` keeps them to those on screen.
        Edit::SplitColumn { .. } | Edit::MergeColumns { .. } => return Some(part),
        _ => return None,
    }
    part.is_quick(table).then_some(part)
}

/// What edits that end with `last` do, in a few words. `count` is the count of that edit.
pub(super) fn summary(before: &Table, after: &Table, last: Option<&Edit>, count: usize) -> String {
    let difference = |old: usize, new: usize, noun| match new.cmp(&old) {
        Ordering::Greater => Some(format!("Adds {}", counted(new - old, noun))),
        Ordering::Less => Some(format!("Removes {}", counted(old - new, noun))),
        Ordering::Equal => None,
    };
    let rows = difference(before.row_count(), after.row_count(), "row");
    let columns = difference(before.column_count(), after.column_count(), "column");
    match last {
        _ if after.same(before) => "Changes nothing".to_owned(),
        _ if rows.is_some() || columns.is_some() => {
            rows.into_iter().chain(columns).collect::<Vec<_>>().join(". ")
        }
        _ if !after.same_rows(before) => format!("Moves {}", counted(count, "row")),
        Some(Edit::RenameColumn { .. }) => "Renames the column".to_owned(),
        Some(Edit::MoveColumn { .. }) => "Moves the column".to_owned(),
        Some(Edit::Convert { .. }) => "Changes how the file is written, and no cell".to_owned(),
        // Of these, a large one counts the cells that have the value already too.
        Some(Edit::Set { .. } | Edit::FillDown { .. }) => {
            format!("Fills {}", counted(count, "cell"))
        }
        _ => format!("Changes {}", counted(count, "cell")),
    }
}

/// A change whose work reads a table: as a job with this label if it is `slow`, else at once.
pub fn reading<R: Send + 'static>(
    label: &str,
    slow: bool,
    work: impl FnOnce(&dyn Watch) -> table::Result<R> + Send + 'static,
    apply: impl FnOnce(&mut View, &R) -> crate::command::Fallible<String> + 'static,
) -> Change<View, R> {
    let change = Change::computed(move |progress| Ok(work(progress)?), apply);
    if slow { change.in_job(label) } else { change }
}

/// A change that makes another table, which a preview shows in the view's place. Its `commit`
/// opens the table.
pub fn new_table(
    label: &str,
    slow: bool,
    work: impl FnOnce(&dyn Watch) -> table::Result<Table> + Send + 'static,
) -> Change<View, Table> {
    reading(label, slow, work, |view, table| {
        *view = View::new(view.document(), table.clone());
        let (rows, columns) = (table.row_count(), table.column_count());
        Ok(format!("Opens a table of {} and {}", counted(rows, "row"), counted(columns, "column")))
    })
}
