//! Breaking a cell's text into lines that fit its column, and drawing them.

use std::borrow::Cow;

use egui::{Align, Color32, Rect, vec2};
use unicode_segmentation::UnicodeSegmentation;

use super::lettering::Lettering;
use crate::surface::Theme;
use crate::table::Row;

/// Lines are measured word by word, and the kerning between words may add a little.
const SLACK: f32 = 3.0;

/// In text without spaces, a line does not begin with these.
const CLOSING: [char; 10] = ['。', '、', '，', '．', '！', '？', '）', '」', '』', 'ー'];

/// The room for text in a cell.
pub fn inner(theme: &Theme, cell: Rect) -> Rect {
    cell.shrink2(vec2(theme.spacing + 1.0, 0.0))
}

/// More characters than fit on a line this wide.
pub fn chars_across(theme: &Theme, width: f32) -> usize {
    (width / theme.font_size * 5.0) as usize + 8
}

/// How a column's cells are laid out.
#[derive(Clone, Copy, PartialEq)]
pub struct Lane {
    pub column: usize,
    pub width: f32,
    pub is_numeric: bool,
}

impl Lane {
    /// As much of a cell as `lines` could show.
    pub fn text<'a>(&self, theme: &Theme, row: &'a Row<'_>, lines: usize) -> Cow<'a, str> {
        row.preview(self.column, chars_across(theme, self.width) * lines).0
    }

    /// Half a number would be read as another number, so it stays on one line.
    pub fn breaks(&self, text: &str) -> bool {
        !self.is_numeric || text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
    }

    pub fn side(&self) -> Align {
        if self.is_numeric { Align::Max } else { Align::Min }
    }
}

/// The lines of a text, broken at its line ends, after spaces and hyphens, and inside a word that
/// is wider than a line. The last of `most` has all the rest.
pub fn lines(
    text: &str,
    width: f32,
    most: usize,
    mut measure: impl FnMut(&str) -> f32,
) -> Vec<&str> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while lines.len() + 1 < most {
        let rest = &text[start..];
        let paragraph = &rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())];
        let mut from = 0;
        while lines.len() + 1 < most {
            let end = from + fitting(&paragraph[from..], width, &mut measure);
            if end == paragraph.len() {
                break;
            }
            lines.push(paragraph[from..end].trim_end_matches(' '));
            from = end;
        }
        if lines.len() + 1 == most || paragraph.len() == rest.len() {
            start += from;
            break;
        }
        lines.push(paragraph[from..].trim_end_matches(' '));
        start += paragraph.len() + if rest[paragraph.len()..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(text[start..].trim_end_matches(' '));
    lines
}

/// How many bytes of a paragraph go on its first line: at least a grapheme, and any spaces after.
fn fitting(paragraph: &str, width: f32, measure: &mut impl FnMut(&str) -> f32) -> usize {
    if (paragraph.len() as f32) < width / 4.0 && measure(paragraph) <= width {
        return paragraph.len();
    }
    let (mut end, mut x, space) = (0, 0.0, measure(" "));
    while end < paragraph.len() {
        let rest = &paragraph[end..];
        // A hyphen that begins a word is a minus sign.
        let is_gap = |(at, byte): (usize, u8)| byte == b' ' || (byte == b'-' && at > 0);
        let gap = rest.bytes().enumerate().position(is_gap);
        let word =
            &rest[..gap.map_or(rest.len(), |at| at + usize::from(rest[at..].starts_with('-')))];
        // Text without spaces is one long word, which is not worth shaping to learn that it is long.
        let is_long = word.len() as f32 > width / 2.0 && word.chars().count() as f32 > width / 3.0;
        let needed = if is_long { f32::INFINITY } else { measure(word) };
        if !word.is_empty() && x + needed > width {
            if needed <= width {
                return end;
            }
            let mut before = end;
            for (at, grapheme) in word.grapheme_indices(true) {
                x += measure(grapheme);
                if x > width && end + at > 0 {
                    return if before > 0 && grapheme.starts_with(CLOSING) {
                        before
                    } else {
                        end + at
                    };
                }
                before = end + at;
            }
        } else {
            x += needed;
        }
        let spaces = rest[word.len()..].bytes().take_while(|byte| *byte == b' ').count();
        (end, x) = (end + word.len() + spaces, x + space * spaces as f32);
    }
    end
}

/// Draws lines downwards from `first`, the place of the first, and tells `drawn` where each is.
pub fn draw(
    lettering: &mut Lettering,
    theme: &Theme,
    (first, side): (Rect, Align),
    (lines, color): (&[&str], Color32),
    mut drawn: impl FnMut(Rect),
) {
    let mut rect = match side {
        Align::Max => first.with_min_x(first.left() - SLACK),
        _ => first.with_max_x(first.right() + SLACK),
    };
    for line in lines {
        let end = line.char_indices().nth(chars_across(theme, rect.width()));
        let width = lettering.draw(rect, end.map_or(line, |(end, _)| &line[..end]), side, color);
        drawn(Rect::from_x_y_ranges(
            side.align_size_within_range(width, rect.x_range()),
            rect.y_range(),
        ));
        rect = rect.translate(vec2(0.0, lettering.line_height()));
    }
}

#[cfg(test)]
mod tests {
    use unicode_segmentation::UnicodeSegmentation;

    /// In a font whose graphemes are all ten points wide.
    fn lines(text: &str, across: usize, most: usize) -> Vec<&str> {
        let measure = |text: &str| text.graphemes(true).count() as f32 * 10.0;
        super::lines(text, across as f32 * 10.0, most, measure)
    }

    #[test]
    fn lines_break_between_words_and_at_every_kind_of_line_end() {
        assert_eq!(lines("one two  three", 7, 9), ["one two", "three"]);
        assert_eq!(lines("well-known at -12", 7, 9), ["well-", "known", "at -12"]);
        assert_eq!(lines("a\r\nb\rc\n\n d\n", 7, 9), ["a", "b", "c", "", " d", ""]);
        assert_eq!(lines("", 7, 9), [""]);
    }

    #[test]
    fn a_long_word_is_broken_between_graphemes() {
        assert_eq!(lines("a bcdefghi", 4, 9), ["a bc", "defg", "hi"]);
        assert_eq!(lines("東京です。次", 4, 9), ["東京で", "す。次"]);
        assert_eq!(lines("e\u{301}👩‍👩‍👧東", 0, 9), ["e\u{301}", "👩‍👩‍👧", "東"]);
    }

    #[test]
    fn the_last_line_allowed_has_the_rest() {
        assert_eq!(lines("a b c\nd e", 1, 2), ["a", "b c\nd e"]);
        assert_eq!(lines("a\nb\nc", 9, 2), ["a", "b\nc"]);
        assert_eq!(lines("a\nb", 9, 1), ["a\nb"]);
    }
}
