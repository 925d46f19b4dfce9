//! What a save would change in the file, old beside new.

use super::page::{Entry, Look, Page};
use super::panel::{SidePanel, is_on_screen};
use crate::editor::prelude::*;
use crate::table::{Change, Changes, Review, Table};

/// How many changes are listed. The rest are only counted.
const MOST_LISTED: usize = 10_000;

crate::command! {
    /// Shows each unsaved change, with the old value beside the new.
    pub struct ShowChanges("changes.show", "Changes Panel")
        .icon("file-diff").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("review changes, track changes, show changes, unsaved changes, diff") {}
}

#[derive(Default)]
pub struct ChangeList(pub Derived<Review>);

impl SideName for ChangeList {
    const NAME: &'static str = "changes";
}

fn entry_of(change: &Change, table: &Table) -> Entry {
    let plain = |text: &str| (text.to_owned(), None, None);
    let numbered = |what, row: &usize| format!("{what} {}", grouped(row + 1));
    let (title, old, new) = match change {
        Change::Converted => plain("The encoding, punctuation or line ends differ"),
        Change::ColumnsReordered => plain("The columns are in another order"),
        Change::RowsReordered => plain("The rows are in another order"),
        Change::ColumnInserted { name, .. } => ("New column".to_owned(), None, Some(name)),
        Change::ColumnDeleted { name, .. } => ("Deleted column".to_owned(), Some(name), None),
        Change::ColumnRenamed { old, new, .. } => {
            ("Renamed column".to_owned(), Some(old), Some(new))
        }
        Change::RowInserted { row, text } => (numbered("New row", row), None, Some(text)),
        Change::RowDeleted { row, text } => (numbered("Deleted row", row), Some(text), None),
        Change::Cell { row, column, old, new } => (
            format!("{}, {}", numbered("Row", row), reference(table, *column)),
            Some(old),
            Some(new),
        ),
    };
    let values: Vec<&str> = old.into_iter().chain(new).map(String::as_str).collect();
    let look = Look::Change { old: old.cloned(), new: new.cloned() };
    Entry { label: format!("{title}: {}", values.join(" to ")), title, look }
}

impl SidePanel for ChangeList {
    type Show = ShowChanges;
    const TITLE: &'static str = "Changes";

    fn page<'a>(side: &'a Side<Self>, commands: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let Some(view) = view else { return Page::without_table() };
        let is_clean = commands.document(view.document()).saved().same(view.table());
        let Some((review, table)) = side.own.0.last().filter(|(it, _)| !is_clean && it.total > 0)
        else {
            let unchanged = "The table is as it was saved. Edits show here, old beside new.";
            return match side.own.0.current() {
                None if !is_clean => Page::empty("loader", "Comparing…"),
                Some(Err(fault)) => Page::empty("triangle-alert", fault),
                _ => Page::empty("file-check", unchanged),
            };
        };
        let (listed, mut heading) = (review.changes.len(), counted(review.total, "change"));
        if review.total > listed {
            heading += &format!("; the first {} are listed", grouped(listed));
        }
        Page::list(listed, |index| entry_of(&review.changes[index], table)).headed(heading)
    }

    fn moved(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let (row, column) = match cx.own.0.last().and_then(|(it, _)| it.changes.get(entry)) {
            Some(Change::Cell { row, column, .. }) => (Some(*row), Some(*column)),
            Some(Change::RowInserted { row, .. }) => (Some(*row), None),
            Some(Change::ColumnInserted { column, .. } | Change::ColumnRenamed { column, .. }) => {
                (None, Some(*column))
            }
            _ => return Ok(()),
        };
        in_view(cx, |view| {
            let now = view.cursor();
            view.go(Place { row: row.unwrap_or(now.row), column: column.unwrap_or(now.column) });
            Ok(())
        })
    }

    fn install(commands: &mut Commands) {
        handle_derived::<Side<Self>>(commands);
    }
}

impl Derives for Side<ChangeList> {
    type Value = Review;
    const LABEL: &'static str = "Comparing";

    fn slot(&self) -> &Derived<Review> {
        &self.own.0
    }

    fn slot_mut(&mut self) -> &mut Derived<Review> {
        &mut self.own.0
    }

    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis> {
        let document = commands.document(view.document());
        let wanted = is_on_screen::<ChangeList>(commands) && !document.saved().same(view.table());
        wanted.then(|| Basis::new(view.table(), format!("{:?}", document.stamp())))
    }

    fn work(&self, commands: &Commands, view: &View) -> Work<Review> {
        let (saved, now) =
            (commands.document(view.document()).saved().clone(), view.table().clone());
        Box::new(move |watch| Changes::between(&saved, &now).review(MOST_LISTED, watch))
    }
}
