//! Adding to a document's history and moving in it, and making one step of a macro.

use super::events::{change_document, edit_key};
use super::panes::focus_grid;
use crate::command::{
    Commands, Context, Declaration, Fallible, MacroEnded, MacroStarted, Scope, ScopeId, Window,
};
use crate::editor::model::{DocumentId, HasWorkspace, History, Step, View};
use crate::table::{Orphan, SortKey, Table};

fn title_of<T: Scope>(cx: &Context<'_, T>) -> String {
    let declaration = cx.commands.declaration(cx.invocation().id());
    declaration.map(Declaration::title).unwrap_or_default().to_owned()
}

/// Makes `table` the document's next step, unless it is the present one. `then` places the cursor.
pub(super) fn commit(
    cx: &mut Context<'_, View>,
    table: Table,
    sorted_by: Option<Vec<SortKey>>,
    then: impl FnOnce(&mut Context<'_, View>),
) {
    // In a macro even that is a step, so that a recorded Undo takes back the same one in every
    // file, whichever of the steps find something to do there.
    let in_macro = cx.commands.is_playing_macro() || cx.commands.recorded_steps().is_some();
    if table.same(cx.table()) && !in_macro {
        let (id, key) = (cx.document(), edit_key(cx.commands));
        let history = cx.commands.document_mut(id).history_mut(key);
        sorted_by.into_iter().for_each(|keys| history.is_also_sorted_by(keys));
        return then(cx);
    }
    let (scope, id) = (cx.scope(), cx.document());
    let mut step = Step::new(table, title_of(cx), cx.invocation(), cx);
    step.sorted_by = sorted_by;
    change_document(cx.commands, scope, |document, key| document.history_mut(key).push(step));
    then(cx);
    let (selection, key) = (cx.selection(), edit_key(cx.commands));
    cx.commands.document_mut(id).history_mut(key).ended_with(selection);
}

/// Undoes or redoes, `to` a number of steps worked out from that in force.
pub fn jump_in_history(cx: &mut Context<'_, View>, to: impl FnOnce(usize) -> usize) -> Fallible {
    let (scope, mut selection) = (cx.scope(), None);
    change_document(cx.commands, scope, |document, key| {
        let done = to(document.history().done());
        selection = document.history_mut(key).jump(done);
    });
    selection.into_iter().for_each(|selection| cx.select(selection));
    Ok(())
}

/// Undoes the last step, so that it cannot be redone.
pub fn take_back_last_step(commands: &mut Commands, view: ScopeId) {
    change_document(commands, view, |document, key| document.history_mut(key).forget_last());
}

/// Gives a view's document the edits of a crashed window: `step`, made on `saved`.
pub fn restore_recovered(
    commands: &mut Commands,
    view: ScopeId,
    (saved, step): (Table, Step),
    (orphan, note): (Orphan, String),
) {
    change_document(commands, view, |document, key| {
        *document.history_mut(key) = History::new(saved.clone());
        document.history_mut(key).push(step);
        document.note_read(saved, document.overrides());
        document.recovery_note = Some(note);
        document.adopt(orphan);
    });
}

/// The documents and views as they were when the playing macro began.
#[derive(Default)]
struct BeforeMacro {
    histories: Vec<(DocumentId, History)>,
    views: Vec<(ScopeId, View)>,
}

fn macro_started(cx: &mut Context<'_, Window>, _: &MacroStarted) -> Fallible {
    let documents = cx.commands.workspace().documents.iter();
    let histories = documents.map(|(id, document)| (*id, document.history().clone())).collect();
    let views = cx.commands.scopes::<View>().map(|(scope, view)| (scope, view.clone())).collect();
    cx.commands.provide(BeforeMacro { histories, views });
    // Steps mean the same wherever the macro was started from.
    focus_grid(cx)
}

/// Makes one step of all that the macro did to each document, or takes it all back.
fn macro_ended(cx: &mut Context<'_, Window>, ended: &MacroEnded) -> Fallible {
    let before = cx.commands.service_mut::<BeforeMacro>().map(std::mem::take).unwrap_or_default();
    for (id, mut history) in before.histories {
        let is_open =
            |(scope, view): &&(ScopeId, View)| view.document() == id && cx.commands.is_open(*scope);
        let views: Vec<_> = before.views.iter().filter(is_open).collect();
        let focused =
            views.iter().find(|(scope, _)| cx.commands.workspace().active == Some(*scope));
        let Some((scope, old)) = focused.or(views.first()) else { continue };
        if let Some(view) = cx.commands.view(*scope)
            && ended.succeeded
            && !view.table().same(history.table())
        {
            let (title, invocation) = (ended.title.clone(), ended.invocation.clone());
            history.push(Step::new(view.table().clone(), title, invocation, old));
            history.ended_with(view.selection());
        }
        change_document(cx.commands, *scope, |document, key| *document.history_mut(key) = history);
    }
    // A table that a step opened or derived has its steps' edits, which no journal has yet.
    let views = cx.commands.scopes::<View>().map(|(scope, _)| scope);
    let new: Vec<_> = views.filter(|it| before.views.iter().all(|(old, _)| old != it)).collect();
    new.into_iter().for_each(|scope| change_document(cx.commands, scope, |_, _| ()));
    let key = edit_key(cx.commands);
    for (scope, old) in before.views.into_iter().filter(|_| !ended.succeeded) {
        if let Some(view) = cx.commands.state_mut::<View>(scope) {
            view.restore(old, key);
        }
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.subscribe(commands.root(), macro_started);
    commands.subscribe(commands.root(), macro_ended);
}
