//! The text, caret and undo history of one field.

use std::cell::RefCell;
use std::ops::Range;

const UNDO_STEPS: usize = 200;
/// Each step is a copy of the text, so a text of megabytes keeps fewer.
const UNDO_BYTES: usize = 64 << 20;

crate::choice! {
    /// Where the caret goes.
    pub(crate) enum Motion {
        Left = "left", Right = "right", WordLeft = "word_left", WordRight = "word_right",
        Up = "up", Down = "down", LineStart = "line_start", LineEnd = "line_end",
        Start = "start", End = "end",
    }
}

#[derive(Clone, Debug, Default)]
struct Snapshot {
    text: String,
    /// Byte positions.
    anchor: usize,
    caret: usize,
}

#[derive(Debug, Default)]
struct Buffer {
    now: Snapshot,
    undo: Vec<Snapshot>,
    redo: Vec<Snapshot>,
    /// Whether the last change was typing, which further typing joins as one undo step.
    typing: bool,
    edited: bool,
}

/// Half-typed text. It belongs to the widget, so it can change through a shared reference.
#[derive(Debug, Default)]
pub struct TextField {
    buffer: RefCell<Buffer>,
    multiline: bool,
}

impl TextField {
    /// A field of one line, with the caret after `text`.
    pub fn new(text: &str) -> Self {
        let field = Self::default();
        field.set(text);
        field
    }

    /// A field that can hold line breaks, with the caret after `text`.
    pub fn multiline(text: &str) -> Self {
        Self { multiline: true, ..Self::new(text) }
    }

    /// The text.
    pub fn get(&self) -> String {
        self.buffer.borrow().now.text.clone()
    }

    /// Replaces the text and forgets the undo history. This publishes no event.
    pub fn set(&self, text: &str) {
        let now = Snapshot { text: text.to_owned(), anchor: text.len(), caret: text.len() };
        *self.buffer.borrow_mut() = Buffer { now, ..Buffer::default() };
    }

    /// Selects all of the text.
    pub fn select_all(&self) {
        let now = &mut self.buffer.borrow_mut().now;
        (now.anchor, now.caret) = (0, now.text.len());
    }

    /// Reads the text without copying it. `reader` must not change the field.
    pub fn with_text<R>(&self, reader: impl FnOnce(&str) -> R) -> R {
        self.read(|text, _, _| reader(text))
    }

    pub(crate) fn is_multiline(&self) -> bool {
        self.multiline
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.buffer.borrow().now.text.is_empty()
    }

    /// Reads the text, the anchor and the caret without copying.
    pub(crate) fn read<R>(&self, reader: impl FnOnce(&str, usize, usize) -> R) -> R {
        let now = &self.buffer.borrow().now;
        reader(&now.text, now.anchor, now.caret)
    }

    pub(crate) fn selection(&self) -> Range<usize> {
        self.read(|_, anchor, caret| anchor.min(caret)..anchor.max(caret))
    }

    pub(crate) fn selected(&self) -> String {
        self.read(|text, _, _| text[self.selection()].to_owned())
    }

    pub(crate) fn select(&self, anchor: usize, caret: usize) {
        let now = &mut self.buffer.borrow_mut().now;
        now.anchor = now.text.floor_char_boundary(anchor);
        now.caret = now.text.floor_char_boundary(caret);
    }

    /// Replaces the selection as typing does, so that Undo takes it back.
    pub fn insert(&self, text: &str) {
        if self.multiline {
            self.replace(self.selection(), text);
        } else {
            let line = text.trim_end_matches(['\r', '\n']).replace("\r\n", " ");
            self.replace(self.selection(), &line.replace(['\r', '\n'], " "));
        }
    }

    /// Replaces a range of bytes, as an edit by the user.
    pub(crate) fn replace(&self, range: Range<usize>, text: &str) {
        let buffer = &mut *self.buffer.borrow_mut();
        if range.is_empty() && text.is_empty() {
            return;
        }
        let typed = text.chars().count() == 1 && text != " ";
        if !(typed && buffer.typing && range.is_empty()) {
            let mut bytes = buffer.now.text.len();
            let fitting = buffer.undo.iter().rev().take(UNDO_STEPS - 1).take_while(|step| {
                bytes += step.text.len();
                bytes <= UNDO_BYTES
            });
            let dropped = buffer.undo.len() - fitting.count();
            buffer.undo.drain(..dropped);
            buffer.undo.push(buffer.now.clone());
        }
        buffer.redo.clear();
        let caret = range.start + text.len();
        buffer.now.text.replace_range(range, text);
        (buffer.now.anchor, buffer.now.caret) = (caret, caret);
        (buffer.typing, buffer.edited) = (typed, true);
    }

    /// Deletes the selection, or else from the caret to where a motion would take it.
    pub(crate) fn delete(&self, motion: Motion) {
        let mut range = self.selection();
        if range.is_empty() {
            let to = self.read(|text, _, caret| destination(text, caret, motion));
            range = to.min(range.start)..to.max(range.end);
        }
        self.replace(range, "");
    }

    pub(crate) fn go(&self, motion: Motion, extend: bool) {
        let selection = self.selection();
        let collapses = !extend && !selection.is_empty();
        let (anchor, to) = self.read(|text, anchor, caret| match motion {
            Motion::Left if collapses => (anchor, selection.start),
            Motion::Right if collapses => (anchor, selection.end),
            _ => (anchor, destination(text, caret, motion)),
        });
        self.select(if extend { anchor } else { to }, to);
        self.buffer.borrow_mut().typing = false;
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.buffer.borrow().undo.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.buffer.borrow().redo.is_empty()
    }

    pub(crate) fn undo(&self) {
        let buffer = &mut *self.buffer.borrow_mut();
        if let Some(earlier) = buffer.undo.pop() {
            buffer.redo.push(std::mem::replace(&mut buffer.now, earlier));
            (buffer.typing, buffer.edited) = (false, true);
        }
    }

    pub(crate) fn redo(&self) {
        let buffer = &mut *self.buffer.borrow_mut();
        if let Some(later) = buffer.redo.pop() {
            buffer.undo.push(std::mem::replace(&mut buffer.now, later));
            (buffer.typing, buffer.edited) = (false, true);
        }
    }

    pub(crate) fn take_edited(&self) -> bool {
        std::mem::take(&mut self.buffer.borrow_mut().edited)
    }
}

fn destination(text: &str, caret: usize, motion: Motion) -> usize {
    let (before, after) = text.split_at(caret);
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = |at: usize| text[at..].find(['\r', '\n']).map_or(text.len(), |end| at + end);
    let same_column = |start: usize| {
        let column = text[line_start(caret)..caret].chars().count();
        let line = &text[start..line_end(start)];
        start + line.char_indices().nth(column).map_or(line.len(), |(at, _)| at)
    };
    let gap = |c: char| !c.is_alphanumeric();
    match motion {
        Motion::Left if before.ends_with("\r\n") => caret - 2,
        Motion::Right if after.starts_with("\r\n") => caret + 2,
        Motion::Left => before.char_indices().next_back().map_or(0, |(at, _)| at),
        Motion::Right => caret + after.chars().next().map_or(0, char::len_utf8),
        Motion::WordLeft => before.trim_end_matches(gap).trim_end_matches(|c| !gap(c)).len(),
        Motion::WordRight => {
            text.len() - after.trim_start_matches(gap).trim_start_matches(|c| !gap(c)).len()
        }
        Motion::Up => {
            line_start(caret).checked_sub(1).map_or(0, |end| same_column(line_start(end)))
        }
        Motion::Down => after.find('\n').map_or(text.len(), |end| same_column(caret + end + 1)),
        Motion::LineStart => line_start(caret),
        Motion::LineEnd => line_end(caret),
        Motion::Start => 0,
        Motion::End => text.len(),
    }
}
