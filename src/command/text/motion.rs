//! Where the caret goes in a text. It never stops inside a grapheme: an accented letter, an emoji
//! and a CRLF are each one step.

use std::ops::Range;

use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

/// How many lines a page is.
const PAGE: isize = 10;

crate::choice! {
    /// Where the caret goes.
    pub(crate) enum Motion {
        Left = "left", Right = "right", WordLeft = "word_left", WordRight = "word_right",
        Up = "up", Down = "down", LineStart = "line_start", LineEnd = "line_end",
        Start = "start", End = "end", PageUp = "page_up", PageDown = "page_down",
    }
}

impl Motion {
    /// How many lines down it goes, if it goes up or down.
    pub(super) fn lines(self) -> Option<isize> {
        match self {
            Self::Up => Some(-1),
            Self::Down => Some(1),
            Self::PageUp => Some(-PAGE),
            Self::PageDown => Some(PAGE),
            _ => None,
        }
    }
}

/// The start of the grapheme that a byte is in.
pub(crate) fn grapheme_start(text: &str, at: usize) -> usize {
    let at = text.floor_char_boundary(at);
    let mut cursor = GraphemeCursor::new(at, text.len(), true);
    match cursor.is_boundary(text, 0) {
        Ok(false) => cursor.prev_boundary(text, 0).ok().flatten().unwrap_or(0),
        _ => at,
    }
}

/// The line that a byte is in, without its end, which may be LF, CRLF or CR.
fn line_at(text: &str, at: usize) -> Range<usize> {
    let start = text[..at].rfind(['\r', '\n']).map_or(0, |end| end + 1);
    start..text[at..].find(['\r', '\n']).map_or(text.len(), |end| at + end)
}

/// How many graphemes of its line are before the caret.
pub(super) fn column(text: &str, caret: usize) -> usize {
    text[line_at(text, caret).start..caret].graphemes(true).count()
}

/// The place in a column, some lines further down. From the first or last line, it is the text's
/// start or end.
pub(super) fn lines_down(text: &str, caret: usize, by: isize, column: usize) -> usize {
    let own = line_at(text, caret);
    let next = |line: &Range<usize>| match by < 0 {
        true => (line.start > 0).then(|| destination(text, line.start, Motion::Left)),
        false => (line.end < text.len()).then(|| destination(text, line.end, Motion::Right)),
    };
    let lines = std::iter::successors(Some(own), |line| Some(line_at(text, next(line)?)));
    match lines.skip(1).take(by.unsigned_abs()).last() {
        Some(line) => {
            let found = text[line.clone()].grapheme_indices(true).nth(column);
            found.map_or(line.end, |(at, _)| line.start + at)
        }
        None if by < 0 => 0,
        None => text.len(),
    }
}

/// The length of some graphemes up to the far end of the first word among them.
fn past_word<'a>(graphemes: impl Iterator<Item = &'a str>) -> usize {
    let mut has_begun = false;
    let passed = graphemes.take_while(|grapheme| {
        let is_letter = grapheme.starts_with(char::is_alphanumeric);
        has_begun |= is_letter;
        is_letter || !has_begun
    });
    passed.map(str::len).sum()
}

/// Where a motion leads, going by the text's own lines.
pub(super) fn destination(text: &str, caret: usize, motion: Motion) -> usize {
    let mut cursor = GraphemeCursor::new(caret, text.len(), true);
    match motion {
        Motion::Left => cursor.prev_boundary(text, 0).ok().flatten().unwrap_or(0),
        Motion::Right => cursor.next_boundary(text, 0).ok().flatten().unwrap_or(text.len()),
        Motion::WordLeft => caret - past_word(text[..caret].graphemes(true).rev()),
        Motion::WordRight => caret + past_word(text[caret..].graphemes(true)),
        Motion::Up | Motion::Down | Motion::PageUp | Motion::PageDown => {
            lines_down(text, caret, motion.lines().unwrap_or(0), column(text, caret))
        }
        Motion::LineStart => line_at(text, caret).start,
        Motion::LineEnd => line_at(text, caret).end,
        Motion::Start => 0,
        Motion::End => text.len(),
    }
}

/// The lines of a text as they are drawn, which may break where the text itself does not. Each is
/// the places that the caret can have on it, as a byte and a distance from the left, and has one
/// at least. Of a long text they are only a part.
#[derive(Debug, Default)]
pub(crate) struct DrawnLines(pub Vec<Vec<(usize, f32)>>);

/// A place of the caret. Where a line is broken inside a word, the end of one and the start of the
/// next are the same byte, and `is_at_end` tells them apart.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub byte: usize,
    pub is_at_end: bool,
}

impl DrawnLines {
    /// The line of a place, and its distance from the left.
    pub(super) fn find(&self, Spot { byte, is_at_end }: Spot) -> Option<(usize, f32)> {
        let mut found = self.0.iter().enumerate().filter_map(|(index, line)| {
            let stop = line.binary_search_by_key(&byte, |(byte, _)| *byte).ok()?;
            Some((index, line[stop].1))
        });
        if is_at_end { found.next() } else { found.next_back() }
    }

    /// The place on a line that is nearest to a distance from the left.
    pub(super) fn nearest(&self, line: usize, x: f32) -> Option<Spot> {
        let line = self.0.get(line)?;
        let x = x.min(line.last()?.1);
        let (byte, _) = *line.iter().min_by(|a, b| (a.1 - x).abs().total_cmp(&(b.1 - x).abs()))?;
        Some(Spot { byte, is_at_end: byte > line[0].0 })
    }

    /// The first or the last place on a line.
    pub(super) fn end(&self, line: usize, is_at_end: bool) -> Option<Spot> {
        let line = self.0.get(line)?;
        Some(Spot { byte: if is_at_end { line.last() } else { line.first() }?.0, is_at_end })
    }
}
