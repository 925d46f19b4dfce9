//! How handlers do their work: at once if it is small, else as a job, and one edit at a time.

use super::document::{self, DocumentId};
use super::file::open::Open;
use super::file::outside::Reload;
use super::file::recovery::Recover;
use super::history::Step;
use super::view::View;
use crate::command::standard::{Cut, MACRO_PREFIX};
use crate::command::{
    CanExecute, Command, Commands, Context, Declaration, Error, Fallible, Hold, Invocation,
    JobInfo, Progress, Query, Rerun, Scope, ScopeId, Window,
};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{self, Edit, Table, Unwatched, Watch};

/// Tags a command that changes what the table holds or shows. Its job makes the document busy,
/// and a busy document refuses it.
pub const EDITS: &str = "edits";
/// Tags a command that a busy document refuses, though its own job leaves the document free.
pub const READS: &str = "reads";

/// The size past which a person waits for a pass over a file.
pub const LARGE_BYTES: u64 = 32 << 20;

impl Watch for Progress {
    fn cancelled(&self) -> bool {
        self.is_cancelled()
    }

    fn report(&self, done: u64, total: u64) {
        Progress::report(self, done, total);
    }
}

/// Whether a pass over the table could hold up a frame.
pub fn is_slow(table: &Table) -> bool {
    table.byte_len() > 256 << 10 || table.row_count().saturating_mul(table.column_count()) > 30_000
}

/// Whether a pass over the table takes long enough for a person to wait for it.
pub fn is_large(table: &Table) -> bool {
    table.byte_len() > LARGE_BYTES || table.row_count() > 500_000
}

/// Does `work` as a job if it is `slow`, else at once, and gives its result to `apply`.
pub fn compute<T: Scope, R: Send + 'static>(
    cx: &mut Context<'_, T>,
    label: impl Into<String>,
    slow: bool,
    work: impl FnOnce(&dyn Watch) -> table::Result<R> + Send + 'static,
    apply: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static,
) -> Fallible {
    if slow {
        cx.spawn(label, move |progress| Ok(work(progress)?), apply)
    } else {
        apply(cx, work(&Unwatched)?)
    }
}

/// Applies an edit as one undo step. `then` is told how many cells, rows or columns changed.
pub fn edit(
    cx: &mut Context<'_, View>,
    edit: Edit,
    then: impl FnOnce(&mut Context<'_, View>, usize) + 'static,
) -> Fallible {
    edit_or(cx, edit, then, |_, error| Err(error.into()))
}

/// As [`edit`], with `failed` to deal with a refusal.
pub fn edit_or(
    cx: &mut Context<'_, View>,
    edit: Edit,
    then: impl FnOnce(&mut Context<'_, View>, usize) + 'static,
    failed: impl FnOnce(&mut Context<'_, View>, table::Error) -> Fallible + 'static,
) -> Fallible {
    let (before, table) = (cx.table.clone(), cx.table.clone());
    let (label, slow) = (title(cx), !edit.is_quick(&table));
    let work = move |watch: &dyn Watch| Ok(table.apply_counted(&edit, watch));
    compute(cx, label, slow, work, move |cx, result| match result {
        Ok(_) if !cx.table.same(&before) => {
            Err("The table changed meanwhile, so nothing was done".into())
        }
        Ok((table, count)) => {
            commit(cx, table, |cx| then(cx, count));
            Ok(())
        }
        Err(error) => failed(cx, error),
    })
}

/// Makes `table` the document's next step, unless it is the present one. `then` places the cursor.
pub fn commit(cx: &mut Context<'_, View>, table: Table, then: impl FnOnce(&mut Context<'_, View>)) {
    // In a macro even that is a step, so that a recorded Undo takes back the same one in every
    // file, whichever of the steps find something to do there.
    let in_macro = cx.commands.is_playing_macro() || cx.commands.recorded_steps().is_some();
    if table.same(&cx.table) && !in_macro {
        return then(cx);
    }
    let (scope, id) = (cx.scope(), cx.document);
    let step = Step::new(table, title(cx), cx.invocation(), cx);
    document::change(cx.commands, scope, |document| document.history.push(step));
    then(cx);
    let selection = cx.selection;
    cx.commands.document_mut(id).history.ended_with(selection);
}

fn title<T: Scope>(cx: &Context<'_, T>) -> String {
    cx.commands
        .declaration(cx.invocation().id())
        .map(Declaration::title)
        .unwrap_or_default()
        .to_owned()
}

/// Sets an argument in what macros and the history record of this invocation.
pub fn record<T: Scope>(cx: &mut Context<'_, T>, name: &str, value: impl ToString) {
    let invocation = cx.invocation().with(name, value);
    cx.record_as(invocation);
}

/// Runs another command in this one's place, so that macros record that one.
pub fn instead<T: Scope>(cx: &mut Context<'_, T>, other: impl Into<Invocation>) -> Fallible {
    cx.record_nothing();
    cx.forward(other)
}

/// A failure that is no fault, and is shown as calmly as a disabled command's reason.
pub fn refusal(reason: String) -> Error {
    Error::refused(reason)
}

/// Can-execute for a handler that only runs `C`.
pub fn like<T: Scope, C: Command>(it: &Query<'_, T>) -> CanExecute {
    // A macro's steps reach `C` as steps, which asking from outside would not show.
    if it.commands.is_playing_macro() {
        return CanExecute::Enabled;
    }
    match it.commands.status(&Invocation::of::<C>().at(it.target())).reason() {
        Some(reason) => CanExecute::Disabled(reason.to_owned().into()),
        None => CanExecute::Enabled,
    }
}

/// Runs `handler` in the view on this scope's route.
pub fn in_view<T: Scope>(
    cx: &mut Context<'_, T>,
    handler: impl FnOnce(&mut Context<'_, View>) -> Fallible,
) -> Fallible {
    let view = cx.commands.nearest::<View>(cx.scope()).map(|(view, _)| view);
    handler(&mut view.and_then(|view| cx.within(view)).ok_or("No table is open")?)
}

/// The running job of a document whose command passes `test`.
pub fn job_of(
    commands: &Commands,
    id: DocumentId,
    test: impl Fn(&Declaration) -> bool,
) -> Option<&JobInfo> {
    commands.jobs().find(|job| {
        commands.state::<View>(job.scope).is_some_and(|view| view.document == id)
            && commands.declaration(&job.command).is_some_and(&test)
    })
}

/// Why a document cannot be edited just now.
pub fn busy(commands: &Commands, id: DocumentId) -> Option<String> {
    let job = job_of(commands, id, |it| it.has_tag(EDITS))?;
    Some(format!("The table is busy ({}). Wait, or cancel that", job.label))
}

pub fn is_idle(view: &Query<'_, View>) -> CanExecute {
    busy(view.commands, view.document)
        .map_or(CanExecute::Enabled, |why| CanExecute::Disabled(why.into()))
}

pub fn has_cells(view: &Query<'_, View>) -> CanExecute {
    match view.table.row_count() {
        0 => CanExecute::when(false, "The table has no rows; insert one first"),
        _ => CanExecute::when(view.has_cells(), "No row passes the filters"),
    }
}

/// As [`has_cells`], for a command that a script may well run on no rows at all.
pub fn has_cells_or_is_scripted(view: &Query<'_, View>) -> CanExecute {
    if is_scripted(view.commands) { CanExecute::Enabled } else { has_cells(view) }
}

/// Whether commands come from a script, to which having nothing to do is no failure.
pub fn is_scripted(commands: &Commands) -> bool {
    !commands.has_window() || commands.is_playing_macro()
}

/// Makes keys wait for a job whose result they are meant for: a changed table, a moved cursor or
/// a filled clipboard. While a file is read its first rows can be looked through, so only edits wait.
fn hold_keys(cx: &mut Context<'_, View>, command: &Declaration, _: ScopeId) -> Fallible {
    let copies = command.id().contains(".copy") || command.id() == Cut::ID;
    let is_awaited = command.has_tag(EDITS) || command.on_rerun() == Rerun::Restart || copies;
    if command.id() == Reload::ID {
        cx.hold_keys(Hold::Vetoed);
    } else if is_awaited && !command.is_passive() {
        cx.hold_keys(Hold::All);
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.prepare(hold_keys);
    commands.prepare(|cx: &mut Context<Window>, command, _| {
        if command.id().starts_with(MACRO_PREFIX) || [Open::ID, Recover::ID].contains(&command.id())
        {
            cx.hold_keys(Hold::Vetoed);
        }
        Ok(())
    });
    commands.veto::<View>(|view, command| {
        (command.has_tag(EDITS) || command.has_tag(READS))
            .then(|| busy(view.commands, view.document))?
    });
}
