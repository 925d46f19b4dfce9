//! Right-to-left text. egui shapes each word from the right, but puts the words down from the left.

use std::borrow::Cow;

use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

/// Whether egui shapes a character together with the right-to-left word that it is in.
fn is_in_word(c: char) -> bool {
    matches!(bidi_class(c), BidiClass::R | BidiClass::AL | BidiClass::NSM | BidiClass::BN)
}

fn mirrored(c: char) -> char {
    const PAIRS: [(char, char); 5] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>'), ('«', '»')];
    let other =
        |(open, close): (char, char)| (c == open).then_some(close).or((c == close).then_some(open));
    PAIRS.into_iter().find_map(other).unwrap_or(c)
}

/// One line with its words in the order in which they are to stand, from the left.
pub fn arranged(text: &str) -> Cow<'_, str> {
    if text.is_ascii()
        || !text.chars().any(|c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL))
    {
        return text.into();
    }
    let (levels, runs) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
    let mut line = String::with_capacity(text.len());
    for run in runs {
        if levels[run.start].is_ltr() {
            line += &text[run];
            continue;
        }
        let chars: Vec<char> = text[run].chars().collect();
        for piece in chars.chunk_by(|a, b| is_in_word(*a) && is_in_word(*b)).rev() {
            line.extend(piece.iter().copied().map(mirrored));
        }
    }
    line.into()
}

#[cfg(test)]
mod tests {
    use super::arranged;

    #[test]
    fn words_run_from_the_right_and_keep_their_letters() {
        let (one, two) = ("\u{5d0}\u{5d1}", "\u{5d2}\u{5d3}");
        assert_eq!(arranged(&format!("{one} {two}")), format!("{two} {one}"));
        assert_eq!(arranged(&format!("{one} 12 ({two})")), format!("({two}) 12 {one}"));
        assert_eq!(arranged(&format!("in {one} {two}, out")), format!("in {two} {one}, out"));
        assert_eq!(arranged("São João"), "São João");
    }
}
