//! What a save would change in the file.

use super::{List, Panel, side_scope};
use crate::command::{Commands, Context, Fallible, ScopeId};
use crate::editor::derived::{Basis, Derived, Derives, Work};
use crate::editor::panes::FocusGrid;
use crate::editor::view::{Place, View};
use crate::editor::work::in_view;
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{Change, Changes, Review};

/// How many changes are listed. The rest are only counted.
const MOST_LISTED: usize = 10_000;

crate::command! {
    /// Shows each unsaved change, with the old value beside the new.
    pub struct ShowChanges("changes.show", "Changes Panel")
        .icon("file-diff").menu("View", 1).scope_toolbar("document", 5)
        .windowed()
        .alias("review changes, track changes, show changes, unsaved changes, diff") {}
}

#[derive(Default)]
pub struct ChangesPanel {
    pub list: List,
    pub review: Derived<Review>,
}

side_scope!(ChangesPanel, "changes");

impl Panel for ChangesPanel {
    type Show = ShowChanges;
    const TITLE: &'static str = "Changes";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, _: &Commands, _: ScopeId) -> usize {
        self.review.last().map_or(0, |(review, _)| review.changes.len())
    }

    fn accept(cx: &mut Context<'_, Self>, _: usize) -> Fallible {
        cx.forward(FocusGrid {})
    }

    fn moved(cx: &mut Context<'_, Self>, entry: usize) -> Fallible {
        let (row, column) = match cx.review.last().and_then(|(review, _)| review.changes.get(entry))
        {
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
}

impl Derives for ChangesPanel {
    type Value = Review;
    const LABEL: &'static str = "Comparing";

    fn slot(&self) -> &Derived<Review> {
        &self.review
    }

    fn slot_mut(&mut self) -> &mut Derived<Review> {
        &mut self.review
    }

    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis> {
        let document = commands.document(view.document);
        let wanted = super::is_shown::<Self>(commands) && !document.saved.same(&view.table);
        wanted.then(|| Basis::new(&view.table, format!("{:?}", document.stamp)))
    }

    fn work(&self, commands: &Commands, view: &View) -> Work<Review> {
        let (saved, current) = (commands.document(view.document).saved.clone(), view.table.clone());
        Box::new(move |watch| Changes::between(&saved, &current).review(MOST_LISTED, watch))
    }
}
