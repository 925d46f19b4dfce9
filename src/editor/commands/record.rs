//! The record panel: the cursor's row as a form. Copy, Paste and Delete there mean one field.

use super::cells::SetCell;
use super::cursor::MoveCursor;
use super::rows::InsertRow;
use super::typing::EditCell;
use crate::command::standard::{Cancel, Copy, Cut, Delete, Paste};
use crate::editor::prelude::*;
use crate::table::clipboard;
use crate::table::schema::Field;

crate::command! {
    /// Shows the current row as a form beside the grid and goes there; from there, hides it.
    pub struct ShowRecord("record.show", "Record Panel")
        .icon("panel-right").menu("View", 1).scope_toolbar("document", 5)
        .windowed()
        .alias("form, data form, form view, row details, single record view") {}

    /// Goes to the first row.
    struct FirstRecord("record.first", "First Record")
        .icon("chevron-first").panel("record", 0).transient()
        .alias("first row") {}

    /// Goes to the row above.
    struct PreviousRecord("record.previous", "Previous Record")
        .icon("chevron-left").panel("record", 0).transient().repeats()
        .alias("previous row") {}

    /// Goes to the row below.
    struct NextRecord("record.next", "Next Record")
        .icon("chevron-right").panel("record", 0).transient().repeats()
        .alias("next row") {}

    /// Goes to the last row.
    struct LastRecord("record.last", "Last Record").icon("chevron-last").panel("record", 0).transient()
        .alias("last row") {}

    /// Adds a row at the end of the table.
    pub struct NewRecord("record.new", "New Record")
        .icon("plus").panel("record", 1).menu("Rows", 1).tag(OCCUPIES)
        .transient()
        .alias("append row, add row at end") {}

    /// Changes a field of the record with the editor for its type: a switch, a choice or text.
    pub struct EditField("record.edit", "Edit Field").hidden().tag(OCCUPIES).transient() {
        /// The field's column.
        column: Column,
    }

    /// Lists the values that the schema allows in the cursor's cell.
    pub struct ChooseValue("cell.choose", "Choose Value")
        .icon("chevrons-up-down").tag(OCCUPIES).windowed()
        .alias("pick from drop-down list, dropdown, selection list") {}
}

/// How a field is edited.
pub enum Control<'a> {
    /// Whether it is on, and the text that would turn it over.
    Switch(bool, &'a str),
    Choice,
    Text,
}

impl<'a> Control<'a> {
    pub fn of(field: Option<&'a Field>, text: &str) -> Self {
        const PLAIN: [(&str, &str); 3] = [("true", "false"), ("True", "False"), ("TRUE", "FALSE")];
        let Some(field) = field else {
            let pair = PLAIN.into_iter().find(|(on, off)| text == *on || text == *off);
            return pair.map_or(Self::Text, |(on, off)| {
                Self::Switch(text == on, if text == on { off } else { on })
            });
        };
        if let Some((on, off)) = field.boolean_values() {
            let is_on = on.iter().any(|value| value == text);
            let (own, other) = if is_on { (on, off) } else { (off, on) };
            // The lists pair up by spelling, as `True` and `False` do.
            let alike =
                own.iter().position(|value| value == text).and_then(|index| other.get(index));
            return alike.or(other.first()).map_or(Self::Text, |next| Self::Switch(is_on, next));
        }
        if field.choices.is_empty() { Self::Text } else { Self::Choice }
    }
}

fn edit_field(cx: &mut Context<'_, View>, EditField { column }: EditField) -> Fallible {
    cx.go_to_column(column.index);
    cx.commands.focus(cx.target());
    let text = cx.table().cell(cx.cursor().row, cx.cursor().column)?;
    let other = match Control::of(cx.commands.field_of(cx, cx.cursor().column), &text) {
        Control::Switch(_, next) => SetCell::at_cursor(cx, next),
        Control::Choice if cx.commands.has_window() => Invocation::of::<ChooseValue>(),
        Control::Choice | Control::Text => return begin_draft(cx, None),
    };
    cx.forward(other)
}

/// Whether the active view has its record on screen. A narrow one does only while that has the
/// focus.
fn is_shown(commands: &Commands) -> bool {
    let view = commands.find_view(WhichTable::Active);
    commands.nearest::<Record>(commands.focused()).is_some()
        || (commands.workspace().shows_record && view.is_none_or(|(_, view)| view.has_room().get()))
}

fn show(cx: &mut Context<'_, Window>, _: ShowRecord) -> Fallible {
    let record = cx.commands.part::<Record>(cx.target()).map(|(record, _)| record);
    let is_there = cx.commands.nearest::<Record>(cx.commands.focused()).is_some();
    let hides =
        is_there || (is_shown(cx.commands) && (record.is_none() || cx.caller() == Caller::Click));
    cx.commands.workspace_mut().shows_record = !hides;
    match record {
        Some(record) if !hides => cx.commands.focus(record),
        _ if is_there => focus_grid(cx)?,
        _ => {}
    }
    Ok(())
}

fn navigate<C: Command>(commands: &mut Commands, to: Motion) {
    let can = move |view: &Query<'_, View>| match to {
        Motion::FirstRow | Motion::Up => CanExecute::when(
            view.rows().first() != Some(view.cursor().row),
            "This is the first row",
        ),
        _ => {
            CanExecute::when(view.rows().last() != Some(view.cursor().row), "This is the last row")
        }
    };
    commands
        .handle(move |cx: &mut Context<View>, _: C| {
            cx.forward(MoveCursor { to, extend: false, count: None })
        })
        .can(has_cells)
        .can(can);
}

fn copy(cx: &mut Context<'_, View>) -> Fallible {
    let text = cx.table().cell(cx.cursor().row, cx.cursor().column)?;
    cx.record_nothing();
    write_clipboard(cx.commands, clipboard::format([[text]]));
    Ok(())
}

/// What pasted text means in one field: a copied cell's value, or else the text as it is.
fn one_value(text: String) -> String {
    let mut cells = clipboard::parse(&text).concat();
    cells.pop().filter(|_| cells.is_empty()).unwrap_or(text)
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(show).checked(|window, _| is_shown(window.commands));
    navigate::<FirstRecord>(commands, Motion::FirstRow);
    navigate::<PreviousRecord>(commands, Motion::Up);
    navigate::<NextRecord>(commands, Motion::Down);
    navigate::<LastRecord>(commands, Motion::LastRow);
    commands.handle(|cx: &mut Context<View>, _: NewRecord| {
        cx.forward(invocation!(InsertRow { row: Some(RowNumber::end(cx.table())) }))
    });
    commands.handle(edit_field).can(has_cells);
    commands.declare::<ChooseValue>();

    let set = |cx: &mut Context<Record>, value: &str| {
        in_view(cx, |cx| run_instead(cx, SetCell::at_cursor(cx, value)))
    };
    commands.handle(|cx: &mut Context<Record>, _: Copy| in_view(cx, copy)).can(|it| {
        CanExecute::when(it.nearest().is_some_and(View::has_cells), "There is no row to copy from")
    });
    commands
        .handle(move |cx: &mut Context<Record>, _: Cut| {
            in_view(cx, copy).and_then(|()| set(cx, ""))
        })
        .can(can_run::<Record, SetCell>);
    commands
        .handle(move |cx: &mut Context<Record>, paste: Paste| {
            cx.record_nothing();
            paste
                .text
                .or_else(|| cx.commands.clipboard().read())
                .map_or(Ok(()), |text| set(cx, &one_value(as_copied(cx.commands, text))))
        })
        .can(can_run::<Record, SetCell>);
    commands
        .handle(move |cx: &mut Context<Record>, _: Delete| set(cx, ""))
        .can(can_run::<Record, EditCell>);
    commands
        .handle(|cx: &mut Context<Record>, _: Cancel| focus_grid(cx))
        .can(|it| CanExecute::or_pass(it.commands.jobs().next().is_none()));
}
