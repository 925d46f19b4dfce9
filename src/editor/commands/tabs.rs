//! Commands for all open tables at once, and for a tab's file.

use super::file::close::Close;
use super::file::save::Save;
use crate::editor::prelude::*;

crate::command! {
    /// Saves every table that has unsaved changes.
    struct SaveAll("file.save_all", "Save All").icon("save-all").menu("File", 1).transient() {}

    /// Closes every table, as far as the first that has unsaved changes to ask about.
    struct CloseAll("file.close_all", "Close All")
        .menu("File", 4).context("tab", 2).alias("close all editors, close all tabs").transient() {}

    /// Closes every table but this one, as far as the first that has unsaved changes to ask about.
    struct CloseOthers("file.close_others", "Close Others")
        .menu("File", 4).context("tab", 2).alias("close other editors, close other tabs").transient() {}

    /// Copies the whole path of the table's file.
    struct CopyPath("file.copy_path", "Copy Path")
        .menu("File", 2).context("tab", 0).alias("copy file location, copy file name").transient() {}
}

/// Runs `C` in each view, once it has ended well in the one before.
fn in_each<C: Command>(cx: &mut Context<'_, Window>, mut views: Vec<ScopeId>) -> Fallible {
    let Some(view) = views.pop() else { return Ok(()) };
    cx.forward_then(Invocation::of::<C>().at(view), |cx, outcome| {
        outcome.map_err(Into::into).and_then(|()| in_each::<C>(cx, views))
    })
}

fn unsaved(commands: &Commands) -> Vec<ScopeId> {
    let ids = commands.workspace().documents.keys().rev().filter(|id| commands.is_unsaved(**id));
    ids.filter_map(|id| Some(commands.find_view(WhichTable::Document(*id))?.0)).collect()
}

/// The views but `kept`, those with nothing to ask about last, since they are closed first.
fn others(commands: &Commands, kept: Option<ScopeId>) -> Vec<ScopeId> {
    let mut views: Vec<_> =
        commands.scopes::<View>().filter(|(scope, _)| Some(*scope) != kept).collect();
    views.sort_by_key(|(_, view)| !commands.is_unsaved(view.document()));
    views.into_iter().map(|(scope, _)| scope).collect()
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<Window>, _: SaveAll| in_each::<Save>(cx, unsaved(cx.commands)))
        .can(|it| CanExecute::when(!unsaved(it.commands).is_empty(), "No changes to save"));
    commands
        .handle(|cx: &mut Context<Window>, _: CloseAll| {
            in_each::<Close>(cx, others(cx.commands, None))
        })
        .can(|it| CanExecute::when(it.commands.workspace().active.is_some(), "No table is open"));
    commands
        .handle(|cx: &mut Context<Window>, _: CloseOthers| {
            in_each::<Close>(
                cx,
                others(cx.commands, cx.commands.nearest::<View>(cx.target()).map(|it| it.0)),
            )
        })
        .can(|it| {
            let has_others =
                it.nearest::<View>().is_some() && it.commands.scopes::<View>().count() > 1;
            CanExecute::when(has_others, "No other table is open")
        });
    let path = |commands: &Commands, view: &View| {
        commands.document(view.document()).source().map(|path| path.display().to_string())
    };
    commands
        .handle(move |cx: &mut Context<View>, _: CopyPath| {
            let path = path(cx.commands, cx).unwrap_or_default();
            cx.commands.clipboard().write(path);
            Ok(())
        })
        .can(move |view| {
            CanExecute::when(path(view.commands, view).is_some(), "The table has no file yet")
        });
}
