//! The text, caret and undo history of one field.

use std::cell::RefCell;
use std::ops::Range;

use super::motion::{self, DrawnLines, Motion, Spot, destination};

const UNDO_STEPS: usize = 200;
/// Each step is a copy of the text, so a text of megabytes keeps fewer.
const UNDO_BYTES: usize = 64 << 20;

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
    /// How the text was last drawn, unless it has changed since.
    drawn: Option<DrawnLines>,
    /// Whether that took several lines.
    is_tall: bool,
    /// Whether the caret is at the end of a drawn line, if it could be at the start of the next.
    is_at_end: bool,
    /// Where a run of moves up and down began, which a short line on the way does not change.
    goal: Option<Goal>,
}

#[derive(Clone, Copy, Debug)]
struct Goal {
    /// In graphemes, and in points if the text was drawn.
    column: usize,
    x: Option<f32>,
}

impl Buffer {
    fn note_edit(&mut self, typing: bool) {
        (self.typing, self.edited) = (typing, true);
        (self.drawn, self.goal, self.is_at_end) = (None, None, false);
    }

    /// Where a motion leads: along the lines as they are drawn, where those are known.
    fn destination(&mut self, motion: Motion) -> Spot {
        let Snapshot { text, caret, .. } = &self.now;
        let from = Spot { byte: *caret, is_at_end: self.is_at_end };
        let place = self.drawn.as_ref().and_then(|drawn| Some((drawn, drawn.find(from)?)));
        let plain = |byte| Spot { byte, is_at_end: false };
        let Some(by) = motion.lines() else {
            self.goal = None;
            let end = place
                .filter(|_| matches!(motion, Motion::LineStart | Motion::LineEnd))
                .and_then(|(drawn, (line, _))| drawn.end(line, motion == Motion::LineEnd));
            return end.unwrap_or_else(|| plain(destination(text, *caret, motion)));
        };
        let goal = *self.goal.get_or_insert_with(|| Goal {
            column: motion::column(text, *caret),
            x: place.map(|(_, (_, x))| x),
        });
        let drawn = place.and_then(|(drawn, (line, x))| {
            let to = line.saturating_add_signed(by).min(drawn.0.len() - 1);
            drawn.nearest(to, goal.x.unwrap_or(x)).filter(|_| to != line)
        });
        drawn.unwrap_or_else(|| plain(motion::lines_down(text, *caret, by, goal.column)))
    }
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
        let Buffer { now, goal, .. } = &mut *self.buffer.borrow_mut();
        (now.anchor, now.caret, *goal) = (0, now.text.len(), None);
    }

    /// Reads the text without copying it. `reader` must not change the field.
    pub fn with_text<R>(&self, reader: impl FnOnce(&str) -> R) -> R {
        self.read(|text, _, _| reader(text))
    }

    /// Whether the text has a line break, or took several lines when it was last drawn.
    pub fn has_several_lines(&self) -> bool {
        self.buffer.borrow().is_tall || self.with_text(|text| text.contains(['\r', '\n']))
    }

    /// Takes note of how the text is drawn, if that may be news.
    #[cfg(feature = "egui")]
    pub(crate) fn note_drawn(&self, is_new: bool, lines: impl FnOnce() -> DrawnLines) {
        if is_new || self.buffer.borrow().drawn.is_none() {
            let (lines, buffer) = (lines(), &mut *self.buffer.borrow_mut());
            (buffer.is_tall, buffer.drawn) = (lines.0.len() > 1, Some(lines));
        }
    }

    /// Whether the caret is at the end of a drawn line, if it could be at the start of the next.
    #[cfg(feature = "egui")]
    pub(crate) fn is_at_end(&self) -> bool {
        self.buffer.borrow().is_at_end
    }

    /// Selects as the pointer does.
    #[cfg(feature = "egui")]
    pub(crate) fn point(&self, anchor: usize, caret: usize, is_at_end: bool) {
        self.select(anchor, caret);
        let buffer = &mut *self.buffer.borrow_mut();
        (buffer.goal, buffer.is_at_end) = (None, is_at_end);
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

    #[cfg(feature = "egui")]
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
        buffer.note_edit(typed);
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
        let buffer = &mut *self.buffer.borrow_mut();
        let Spot { byte, is_at_end } = buffer.destination(motion);
        buffer.now.caret = match motion {
            Motion::Left if collapses => selection.start,
            Motion::Right if collapses => selection.end,
            _ => byte,
        };
        if !extend {
            buffer.now.anchor = buffer.now.caret;
        }
        (buffer.typing, buffer.is_at_end) = (false, is_at_end);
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
            buffer.note_edit(false);
        }
    }

    pub(crate) fn redo(&self) {
        let buffer = &mut *self.buffer.borrow_mut();
        if let Some(later) = buffer.redo.pop() {
            buffer.undo.push(std::mem::replace(&mut buffer.now, later));
            buffer.note_edit(false);
        }
    }

    pub(crate) fn take_edited(&self) -> bool {
        std::mem::take(&mut self.buffer.borrow_mut().edited)
    }
}
