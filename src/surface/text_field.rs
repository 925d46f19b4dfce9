//! Drawing a scope's text field. Keys reach it as commands; egui draws it, and handles the
//! pointer and input methods.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::{Frame, Id, Margin, Response, Stroke, TextEdit, Ui};

use super::chrome::Chrome;
use super::panel::themed;
use crate::command::standard::Focus;
use crate::command::{Commands, Invocation, ScopeId};

/// Laying out megabytes would stall the window, so only this much on each side of the caret is.
const SHOWN_AROUND_CARET: usize = 4096;

/// The [text field](crate::command::Scope::text) of `scope`, as wide as the space available.
/// `label` is its accessible name, and shows while it is empty.
pub fn text_field(ui: &mut Ui, commands: &Commands, scope: ScopeId, label: &str) -> Response {
    text_field_with(ui, commands, scope, label, |edit| edit.hint_text(label.to_owned()))
}

/// As [`text_field`], with no hint, and with `adjust` to change the widget's look.
pub fn text_field_with(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    label: &str,
    adjust: impl for<'t> FnOnce(TextEdit<'t>) -> TextEdit<'t>,
) -> Response {
    marked_text_field(ui, commands, scope, (label, None), adjust)
}

/// As [`text_field_with`], with some bytes of a one-line text underlined as a fault.
pub(super) fn marked_text_field(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    (label, fault): (&str, Option<Range<usize>>),
    adjust: impl for<'t> FnOnce(TextEdit<'t>) -> TextEdit<'t>,
) -> Response {
    let Some(field) = commands.text_field(scope) else { return ui.label(label) };
    let id = Id::unique(("rowcall text", scope));
    let (window, mut text, anchor, caret) = field.read(|text, anchor, caret| {
        let block = caret / SHOWN_AROUND_CARET * SHOWN_AROUND_CARET;
        let start = text.floor_char_boundary(block.saturating_sub(SHOWN_AROUND_CARET));
        let window = start..text.floor_char_boundary(block + 2 * SHOWN_AROUND_CARET);
        let chars = |at: usize| text[start..at.clamp(start, window.end)].chars().count();
        (window.clone(), text[window.clone()].to_owned(), chars(anchor), chars(caret))
    });
    let selection = CCursorRange::two(CCursor::new(anchor), CCursor::new(caret));
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let ends = |range: CCursorRange| (range.secondary.index, range.primary.index);
    if state.cursor.char_range().map(ends) != Some(ends(selection)) {
        state.cursor.set_char_range(Some(selection));
    }
    state.clear_undoer();
    state.store(ui.ctx(), id);

    let has_keyboard = share_focus(ui, commands, scope, id);
    let ctx = ui.ctx().clone();
    let output = themed(&ctx, commands, scope, |theme, _| {
        let outline = Stroke::new(1.0, if has_keyboard { theme.accent } else { theme.border });
        let frame = Frame::new()
            .fill(theme.field)
            .stroke(outline)
            .corner_radius(theme.rounding)
            .inner_margin(Margin::symmetric(6, 4));
        let edit = if field.is_multiline() {
            TextEdit::multiline(&mut text).desired_rows(1)
        } else {
            TextEdit::singleline(&mut text)
        };
        adjust(
            edit.id(id)
                .frame(frame)
                .font(theme.font())
                .text_color(theme.text)
                .desired_width(f32::INFINITY),
        )
        .show(ui)
    });
    let response = output.response.response.clone().accessible_name(label);
    if let Some(fault) = fault {
        let [start, end] = [fault.start, fault.end].map(|at| {
            let before = &text[..text.floor_char_boundary(at.saturating_sub(window.start))];
            let caret = output.galley.pos_from_cursor(CCursor::new(before.chars().count()));
            output.galley_pos + caret.left_bottom().to_vec2()
        });
        // What is missing has no width of its own.
        let across = start.x..=end.x.max(start.x + 7.0);
        let stroke = Stroke::new(2.0, super::theme(&ctx).error);
        ui.painter_at(response.rect).hline(across, start.y + 1.0, stroke);
    }
    if response.changed() {
        field.replace(window.clone(), &text);
    }
    let pointed = response.is_pointer_button_down_on() || response.clicked();
    if let Some(range) = output.state.cursor.char_range().filter(|_| pointed || response.changed())
    {
        let byte = |cursor: CCursor| {
            text.char_indices().nth(cursor.index.into()).map_or(text.len(), |(at, _)| at)
        };
        field.select(window.start + byte(range.secondary), window.start + byte(range.primary));
    }
    if pointed && commands.keyboard() != scope {
        commands.send(Invocation::of::<Focus>().at(scope));
    }
    response
}

/// Keeps egui's focus in step with the keyboard's scope, and says whether typing goes here. An
/// ordinary text widget that is clicked afterwards may take it.
fn share_focus(ui: &Ui, commands: &Commands, scope: ScopeId, id: Id) -> bool {
    let Some(chrome) = commands.service::<Chrome>() else { return false };
    chrome.note(ui, |drawn| drawn.fields.push((id, scope, ui.layer_id())));
    // While Tab moves egui's focus, the keyboard's scope follows that.
    if chrome.is_tabbing {
        return ui.memory(|memory| memory.has_focus(id));
    }
    if commands.keyboard() != scope {
        ui.memory_mut(|memory| memory.surrender_focus(id));
        return false;
    }
    let arrived = chrome.served.replace(Some(scope)) != Some(scope);
    let holder = ui.memory(|memory| memory.focused());
    if holder != Some(id) && (arrived || holder.is_none()) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    ui.memory(|memory| memory.has_focus(id))
}
