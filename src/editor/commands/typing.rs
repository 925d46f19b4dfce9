//! Text that is being typed into a cell, in the grid or in the record panel, and its commit.

use super::cells::SetCell;
use super::columns::AppendColumn;
use super::cursor::MoveCursor;
use super::rows::InsertRow;
use crate::command::standard::Cancel;
use crate::editor::prelude::*;

crate::command! {
    /// Edits the text of the cursor's cell.
    pub struct EditCell("cell.edit", "Edit Cell")
        .icon("text-cursor-input").menu("Edit", 2).tag(OCCUPIES).transient()
        .alias("edit value, cell edit mode, formula bar") {}

    /// Starts to replace the cursor's cell, as typing on it does.
    pub struct TypeInCell("cell.type", "Type into Cell").hidden().tag(OCCUPIES).transient() {
        /// The first of the new text.
        text: String = String::new(),
    }

    /// Keeps what was typed into a cell.
    struct Commit("cell.commit", "Commit Cell").icon("check").hidden().transient() {
        /// Where the cursor goes afterwards.
        then: Option<Motion>,
    }
}

/// Typing into a table that has no cells makes the first.
fn type_in_cell(cx: &mut Context<'_, View>, TypeInCell { text }: TypeInCell) -> Fallible {
    if cx.table().column_count() == 0 {
        cx.forward(AppendColumn { name: Some("Column 1".to_owned()) })?;
    }
    if cx.table().row_count() == 0 {
        cx.forward(Invocation::of::<InsertRow>())?;
    }
    begin_draft(cx, Some(text))
}

/// Sets the cell as a command of its own, which macros record. If that fails, the draft stays.
fn commit(commands: &mut Commands, scope: ScopeId) -> Fallible {
    let draft = commands.open_draft().filter(|(_, draft)| draft.is_changed());
    if let Some(value) = draft.map(|(_, draft)| draft.field.get()) {
        let ticket = while_committing(commands, invocation!(SetCell { value }).at(scope));
        if let Some(Err(_)) = ticket.outcome() {
            return Err(Error::cancelled().into());
        }
    }
    commands.close(scope);
    Ok(())
}

/// Commits what is half typed before any command that is not about that text.
fn prepare(cx: &mut Context<'_, Window>, command: &Declaration, handler: ScopeId) -> Fallible {
    if !interrupts_typing(cx, command) {
        return Ok(());
    }
    // Steps go to the focus and the cursor, and are undone together: nothing may come between.
    if cx.commands.is_playing_macro() && cx.caller().is_person() {
        return Err(Error::refused("A macro is playing. Wait, or cancel it".to_owned()).into());
    }
    if let Some((scope, _)) = cx.commands.open_draft().filter(|(scope, _)| *scope != handler) {
        commit(cx.commands, scope)?;
    }
    Ok(())
}

/// Lets a new table be typed row by row: Enter in its last row adds a spare one to go on in.
fn add_spare_row<T: Scope>(cx: &mut Context<'_, T>, from: ScopeId) {
    let Some((scope, view)) = cx.commands.nearest::<View>(from) else { return };
    // A macro would keep the row that is added, and not the taking back.
    let is_wanted = !cx.caller().is_script() && cx.commands.recorded_steps().is_none();
    let is_new = cx.commands.document(view.document()).source().is_none();
    if is_wanted && is_new && view.cursor().row + 1 == view.table().row_count() {
        let (before, row) = (view.clone(), Some(RowNumber::at(view.table().row_count())));
        cx.commands.dispatch(invocation!(InsertRow { row }).at(scope));
        cx.commands.state_mut::<View>(scope).into_iter().for_each(|it| it.note_spare_row(&before));
    }
}

/// Takes a spare row back if it is still blank at a save or an export, or another cell is typed in.
fn take_back_spare_row(cx: &mut Context<'_, View>, command: &Declaration, _: ScopeId) -> Fallible {
    let has_left = cx.cursor().row + 1 < cx.table().row_count();
    let types = [EditCell::ID, TypeInCell::ID].contains(&command.id());
    if (command.has_tag(READS) || (has_left && types)) && cx.take_has_spare_row() {
        let scope = cx.scope();
        take_back_last_step(cx.commands, scope);
    }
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
            add_spare_row(cx, parent);
        }
        cx.forward(Invocation::from(MoveCursor { to, extend: false, count: None }).at(parent))?;
        // In a form, moving on means typing in the next field.
        if T::NAME == FieldEditor::NAME && matches!(to, Motion::Next | Motion::Previous) {
            cx.forward(Invocation::of::<EditCell>().at(parent))?;
            cx.commands.open_draft().inspect(|(_, draft)| draft.field.select_all());
        }
        Ok(())
    });
    commands.handle(|cx: &mut Context<T>, _: Cancel| {
        let scope = cx.scope();
        cx.commands.close(scope);
        Ok(())
    });
    commands.handle(move |cx: &mut Context<T>, _: EditCell| {
        draft(cx).is_replacing.set(false);
        Ok(())
    });
    commands.flag::<T>("replacing", move |it| draft(it).is_replacing.get());
    // Text that is typed over a cell is left by any arrow, however long it has become.
    commands.flag::<T>("multiline", move |it| match draft(it) {
        draft if draft.is_replacing.get() => draft.field.with_text(|it| it.contains(['\r', '\n'])),
        draft => draft.field.has_several_lines(),
    });
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<View>, _: EditCell| begin_draft(cx, None)).can(has_cells);
    commands.handle(type_in_cell).can(|view| {
        if view.table().row_count() == 0 { CanExecute::Enabled } else { has_cells(view) }
    });
    handle::<CellEditor>(commands, |editor| &editor.0);
    handle::<FieldEditor>(commands, |field| &field.0);
    commands.prepare(prepare);
    commands.prepare(take_back_spare_row);
    commands.flag::<View>("dirty", |view| view.commands.is_unsaved(view.document()));
}
