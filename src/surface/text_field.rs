//! Drawing a scope's text field. Keys reach it as commands; egui draws it, and handles the
//! pointer and input methods.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::{Frame, Galley, Id, Margin, Response, Stroke, TextEdit, Ui};
use unicode_segmentation::UnicodeSegmentation;

use super::chrome::Chrome;
use super::panel::themed;
use crate::command::standard::Focus;
use crate::command::text::{DrawnLines, grapheme_start};
use crate::command::{Commands, Invocation, ScopeId};

/// Laying out megabytes would stall the window, so only this much on each side of the caret is.
const SHOWN_AROUND_CARET: usize = 4096;
const SHOWN_OF_SEVERAL_LINES: usize = 16_384;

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
    let around = if field.is_multiline() { SHOWN_OF_SEVERAL_LINES } else { SHOWN_AROUND_CARET };
    let (window, shown, anchor, caret) = field.read(|text, anchor, caret| {
        let block = caret / around * around;
        let start = grapheme_start(text, block.saturating_sub(around));
        let start = start.max(text.floor_char_boundary(block.saturating_sub(2 * around)));
        let window = start..grapheme_start(text, block + 2 * around).max(caret);
        let chars = |at: usize| text[start..at.clamp(start, window.end)].chars().count();
        (window.clone(), with_line_feeds(&text[window.clone()]), chars(anchor), chars(caret))
    });
    let mut text = shown.clone();
    let caret = CCursor { prefer_next_row: !field.is_at_end(), ..CCursor::new(caret) };
    let selection = CCursorRange::two(CCursor::new(anchor), caret);
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let ends =
        |it: CCursorRange| (it.secondary.index, it.primary.index, it.primary.prefer_next_row);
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
        let (old, new) = difference(&shown, &text);
        field.replace(window.start + old.start..window.start + old.end, new);
    } else if field.is_multiline() {
        let now = (window.clone(), output.galley.size(), response.rect.width());
        let is_new = has_changed(ui, id.with("lines"), now);
        field.note_drawn(is_new, || drawn_lines(&text, window.start, &output.galley));
        // egui follows only the moves of the caret that it has made itself.
        let place = output.galley.pos_from_cursor(caret);
        let place_now = (place, window.clone(), ui.clip_rect().size());
        if has_changed(ui, id.with("caret"), place_now) && has_keyboard {
            let place = place.translate(output.galley_pos.to_vec2()).expand(5.0);
            ui.scroll_to_rect_animation(place, None, egui::style::ScrollAnimation::none());
        }
    }
    let pointed = response.is_pointer_button_down_on() || response.clicked();
    if let Some(range) = output.state.cursor.char_range().filter(|_| pointed || response.changed())
    {
        let byte = |cursor: CCursor| {
            let at = text.char_indices().nth(cursor.index.into()).map_or(text.len(), |(at, _)| at);
            // An input method may be in the midst of a grapheme.
            window.start + if response.changed() { at } else { grapheme_start(&text, at) }
        };
        field.point(byte(range.secondary), byte(range.primary), !range.primary.prefer_next_row);
    }
    if pointed && commands.keyboard() != scope {
        commands.send(Invocation::of::<Focus>().at(scope));
    }
    response
}

/// Remembers a value, and says whether it differs from the last.
fn has_changed<T: Clone + PartialEq + Send + Sync + 'static>(ui: &Ui, id: Id, now: T) -> bool {
    let before =
        ui.data_mut(|data| data.get_temp_mut_or_default::<Option<T>>(id).replace(now.clone()));
    before != Some(now)
}

/// egui breaks lines only at LF, so that is what it is shown for a CR on its own.
fn with_line_feeds(text: &str) -> String {
    let pieces: Vec<String> = text.split("\r\n").map(|piece| piece.replace('\r', "\n")).collect();
    pieces.join("\r\n")
}

/// The bytes of `old` that have been replaced, and what with.
fn difference<'a>(old: &str, new: &'a str) -> (Range<usize>, &'a str) {
    let same = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(same).sum();
    let from_end = old[start..].chars().rev().zip(new[start..].chars().rev());
    let end: usize = from_end.map_while(same).sum();
    (start..old.len() - end, &new[start..new.len() - end])
}

/// The places that the caret can have on each row of a galley, whose text begins at byte `start`.
/// There are none if its glyphs are not one for each character, as in right-to-left text.
fn drawn_lines(text: &str, start: usize, galley: &Galley) -> DrawnLines {
    let counted: usize = galley.rows.iter().map(|row| row.char_count_including_newline().0).sum();
    if counted != text.chars().count() {
        return DrawnLines::default();
    }
    let mut bytes = text.char_indices().map(|(at, _)| at).chain([text.len()]).peekable();
    let starts: Vec<usize> = text.grapheme_indices(true).map(|(at, _)| at).collect();
    let is_stop = |at: usize| at == text.len() || starts.binary_search(&at).is_ok();
    let mut lines = Vec::new();
    for (index, row) in galley.rows.iter().enumerate() {
        let lefts = row.glyphs.iter().map(|glyph| glyph.pos.x);
        let mut stops: Vec<(usize, f32)> = lefts.zip(&mut bytes).map(|(x, at)| (at, x)).collect();
        // After the space that a line is broken at, the caret is on the next.
        let is_broken = !row.ends_with_newline && index + 1 < galley.rows.len();
        if !(is_broken && row.glyphs.last().is_some_and(|last| last.chr == ' ')) {
            stops.extend(bytes.peek().map(|at| (*at, row.size.x)));
        }
        bytes.next_if(|_| row.ends_with_newline);
        let stops = stops.into_iter().filter(|(at, _)| is_stop(*at));
        lines.push(stops.map(|(at, x)| (start + at, x)).collect::<Vec<_>>());
    }
    lines.retain(|line| !line.is_empty());
    DrawnLines(lines)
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
