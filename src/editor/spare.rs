//! Typing a new table row by row. Enter in its last row adds a spare one to go on in, which is
//! taken back if it is still blank when the table is saved or exported, or another cell is typed in.

use super::document;
use super::draft::{EditCell, TypeInCell};
use super::rows::Insert;
use super::view::View;
use super::work::READS;
use crate::command::{Command, Commands, Context, Declaration, Fallible, Invocation, ScopeId};
use crate::editor::workspace::WorkspaceAccess;

/// Adds the spare row, if the cursor of the view on the route is in the last row of a new table.
pub fn add(commands: &mut Commands, from: ScopeId) {
    let Some((scope, view)) = commands.nearest::<View>(from) else { return };
    let (id, cursor, tab_start) = (view.document, view.cursor(), view.tab_start);
    // A macro would keep the row that is added, and not the taking back.
    let is_wanted = commands.has_window() && commands.recorded_steps().is_none();
    if is_wanted && cursor.row + 1 == view.table.row_count() && commands.document(id).path.is_none()
    {
        commands.dispatch(Invocation::of::<Insert>().with("row", cursor.row + 2).at(scope));
        if let Some(view) = commands.state_mut::<View>(scope) {
            view.go(cursor);
            (view.tab_start, view.with_spare_row) = (tab_start, Some(view.table.clone()));
        }
    }
}

fn take_back(cx: &mut Context<'_, View>, command: &Declaration, _: ScopeId) -> Fallible {
    let has_left = cx.cursor().row + 1 < cx.table.row_count();
    if (command.has_tag(READS)
        || (has_left && [EditCell::ID, TypeInCell::ID].contains(&command.id())))
        && cx.with_spare_row.take().is_some_and(|table| table.same(&cx.table))
    {
        let scope = cx.scope();
        document::change(cx.commands, scope, |document| document.history.forget_last());
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.prepare(take_back);
}
