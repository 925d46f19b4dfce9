//! Text that is being typed into a cell, in the grid or in the record panel, and its commit.

use std::cell::Cell;

use super::cells::SetCell;
use super::columns::Append;
use super::cursor::{Motion, Move};
use super::document::DocumentId;
use super::filter;
use super::record::Record;
use super::rows::Insert;
use super::spare;
use super::view::{Grid, Selection, View};
use super::work::{EDITS, has_cells, refusal};
use crate::command::standard::Cancel;
use crate::command::{
    Caller, CanExecute, Commands, Context, Declaration, Error, Fallible, Invocation, JobId, Rerun,
    Scope, ScopeId, TextField, Window,
};
use crate::editor::workspace::WorkspaceAccess;

crate::command! {
    /// Edits the text of the cursor's cell.
    pub struct EditCell("cell.edit", "Edit Cell")
        .icon("text-cursor-input").menu("Edit", 2).tag(EDITS).transient()
        .alias("edit value, cell edit mode, formula bar") {}

    /// Starts to replace the cursor's cell, as typing on it does.
    pub struct TypeInCell("cell.type", "Type into Cell").hidden().tag(EDITS).transient() {
        /// The first of the new text.
        text: String = String::new(),
    }

    /// Keeps what was typed into a cell.
    struct Commit("cell.commit", "Commit Cell").icon("check").hidden().transient() {
        /// Where the cursor goes afterwards.
        then: Option<Motion>,
    }
}

/// A cell's new text, until it is committed.
pub struct Draft {
    pub field: TextField,
    original: String,
    /// Whether it began by typing over the cell. Arrow keys then leave it, as in a spreadsheet.
    replacing: Cell<bool>,
}

impl Draft {
    fn is_changed(&self) -> bool {
        self.field.with_text(|text| text != self.original)
    }
}

/// A draft over its cell in the grid.
pub struct CellEditor(pub Draft);

impl Scope for CellEditor {
    const NAME: &'static str = "cell_editor";
    const INSIDE: &'static [&'static str] = &["grid"];

    fn text(&self) -> Option<&TextField> {
        Some(&self.0.field)
    }
}

/// A draft in the record panel.
pub struct Field(pub Draft);

impl Scope for Field {
    const NAME: &'static str = "field";
    const INSIDE: &'static [&'static str] = &["record"];

    fn text(&self) -> Option<&TextField> {
        Some(&self.0.field)
    }
}

/// The one draft that is open, if any: whatever would open another commits it first.
fn open_draft(commands: &Commands) -> Option<(ScopeId, &Draft)> {
    let in_grid = commands.scopes::<CellEditor>().map(|(scope, editor)| (scope, &editor.0));
    in_grid.chain(commands.scopes::<Field>().map(|(scope, field)| (scope, &field.0))).next()
}

/// Whether a document has anything to lose, counting text that is still being typed.
pub fn is_unsaved(commands: &Commands, id: DocumentId) -> bool {
    let is_its = |scope| commands.view(scope).is_some_and(|view| view.document == id);
    commands.document(id).is_dirty()
        || open_draft(commands).is_some_and(|(scope, draft)| is_its(scope) && draft.is_changed())
}

/// Opens a draft of the cursor's cell: in the record panel if that is the target, else in the grid.
pub fn begin(cx: &mut Context<'_, View>, typed: Option<String>) -> Fallible {
    // A search or a jump that ended now would take the cursor from under the text.
    let view = cx.scope();
    let moves =
        |id: &str| cx.commands.declaration(id).is_some_and(|it| it.on_rerun() == Rerun::Restart);
    let late: Vec<JobId> = cx
        .commands
        .jobs()
        .filter(|job| job.scope == view && moves(&job.command))
        .map(|job| job.id)
        .collect();
    late.into_iter().for_each(|job| cx.commands.cancel(job));
    let cursor = cx.cursor();
    let original = cx.table.cell(cursor.row, cursor.column)?;
    let field = TextField::multiline(&original);
    if let Some(typed) = &typed {
        // As an edit of the old text, it can be undone.
        field.select_all();
        field.insert(typed);
    }
    let draft = Draft { field, original, replacing: typed.is_some().into() };
    cx.selection = Selection::at(cursor);
    cx.reveals += 1;
    let scope = match cx.commands.nearest::<Record>(cx.target()) {
        Some((record, _)) => cx.commands.open(record, Field(draft)),
        None => {
            let grid = cx.commands.part::<Grid>(cx.scope()).ok_or("The view has no grid")?.0;
            cx.commands.open(grid, CellEditor(draft))
        }
    };
    cx.commands.focus(scope);
    Ok(())
}

/// Typing into a table that has no cells makes the first.
fn type_in_cell(cx: &mut Context<'_, View>, TypeInCell { text }: TypeInCell) -> Fallible {
    if cx.table.column_count() == 0 {
        cx.forward(Invocation::of::<Append>().with("name", "Column 1"))?;
    }
    if cx.table.row_count() == 0 {
        cx.forward(Invocation::of::<Insert>())?;
    }
    begin(cx, Some(text))
}

/// Sets the cell as a command of its own, which macros record. If that fails, the draft stays.
fn commit(commands: &mut Commands, scope: ScopeId) -> Fallible {
    let draft = open_draft(commands).filter(|(_, draft)| draft.is_changed());
    if let Some(value) = draft.map(|(_, draft)| draft.field.get()) {
        commands.provide(Committing(true));
        let ticket = commands.dispatch(Invocation::of::<SetCell>().with("value", value).at(scope));
        commands.provide(Committing(false));
        if let Some(Err(_)) = ticket.outcome() {
            return Err(Error::cancelled().into());
        }
    }
    commands.close(scope);
    Ok(())
}

/// Whether a draft's own Set Cell is being dispatched.
struct Committing(bool);

/// Commits what is half typed before any command that is not about that text.
fn prepare(cx: &mut Context<'_, Window>, command: &Declaration, handler: ScopeId) -> Fallible {
    let committing = cx.commands.service::<Committing>().is_some_and(|it| it.0);
    if command.is_passive() || committing || cx.caller() == Caller::Event {
        return Ok(());
    }
    // Steps go to the focus and the cursor, and are undone together: nothing may come between.
    if cx.commands.is_playing_macro() && cx.caller().is_person() {
        return Err(refusal("A macro is playing. Wait, or cancel it".to_owned()).into());
    }
    if let Some((scope, _)) = open_draft(cx.commands).filter(|(scope, _)| *scope != handler) {
        commit(cx.commands, scope)?;
    }
    filter::keep_typed(cx.commands, handler);
    Ok(())
}

fn handle<T: Scope>(commands: &mut Commands, draft: fn(&T) -> &Draft) {
    commands.handle_text::<T>();
    commands.handle(|cx: &mut Context<T>, Commit { then }| {
        let parent = cx.commands.route(cx.scope()).nth(1).unwrap_or(cx.commands.root());
        let scope = cx.scope();
        commit(cx.commands, scope)?;
        let Some(to) = then else { return Ok(()) };
        if to == Motion::NextRow {
            spare::add(cx.commands, parent);
        }
        cx.forward(Invocation::from(Move { to, extend: false }).at(parent))?;
        // In a form, moving on means typing in the next field.
        if T::NAME == Field::NAME && matches!(to, Motion::Next | Motion::Previous) {
            cx.forward(Invocation::of::<EditCell>().at(parent))?;
            open_draft(cx.commands).inspect(|(_, draft)| draft.field.select_all());
        }
        Ok(())
    });
    commands.handle(|cx: &mut Context<T>, _: Cancel| {
        let scope = cx.scope();
        cx.commands.close(scope);
        Ok(())
    });
    commands.handle(move |cx: &mut Context<T>, _: EditCell| {
        draft(cx).replacing.set(false);
        Ok(())
    });
    commands.flag::<T>("replacing", move |it| draft(it).replacing.get());
    commands
        .flag::<T>("multiline", move |it| draft(it).field.with_text(|text| text.contains('\n')));
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<View>, _: EditCell| begin(cx, None)).can(has_cells);
    commands.handle(type_in_cell).can(|view| {
        if view.table.row_count() == 0 { CanExecute::Enabled } else { has_cells(view) }
    });
    handle::<CellEditor>(commands, |editor| &editor.0);
    handle::<Field>(commands, |field| &field.0);
    commands.prepare(prepare);
    commands.flag::<View>("dirty", |view| is_unsaved(view.commands, view.document));
}
