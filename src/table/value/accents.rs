//! Finding text whose accents were not typed.

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

/// Marks the letters that Unicode does not take apart, such as `ø` and `ß`.
const STROKE: char = '\u{338}';

/// A query whose plain letters match with any accent, and whose accented ones only with theirs.
/// Case does not count.
#[derive(Clone, Debug)]
pub struct Forgiving(Vec<Letter>);

#[derive(Clone, Copy, Debug)]
struct Letter {
    base: char,
    /// The sum of the squares of its marks, which tells sets of them apart in any order.
    accents: u32,
}

impl Forgiving {
    /// Prepares a query.
    pub fn new(query: &str) -> Self {
        Self(letters(query))
    }

    /// The query's letters alone. A text of [plain](Self::is_plain) characters that has the query
    /// in it has these, in some case.
    pub fn bases(&self) -> String {
        self.0.iter().map(|letter| letter.base).collect()
    }

    /// Whether a character is known to be its own letter but for case, whatever stands beside it.
    #[inline]
    pub fn is_plain(c: char) -> bool {
        matches!(c,
            '\0'..='\x7F'
            | 'Ђ'..='ѐ' | 'ђ'..='ѿ' | 'Ґ'..='ӿ'
            | '\u{5D0}'..='\u{5EA}' | '\u{621}'..='\u{64A}' // Hebrew and Arabic letters.
            | '\u{3000}'..='\u{3020}' | 'ぁ'..='ゖ' | 'ァ'..='ー' | '一'..='\u{9FFF}' | '！'..='＠'
            | '가'..='힣'
        )
    }

    /// Whether `text` has the query in it.
    pub fn is_in(&self, text: &str) -> bool {
        let fits = |(wanted, found): (&Letter, &Letter)| {
            wanted.base == found.base && (wanted.accents == 0 || wanted.accents == found.accents)
        };
        !self.0.is_empty()
            && letters(text).windows(self.0.len()).any(|run| self.0.iter().zip(run).all(fits))
    }
}

/// The letters of a text in lower case, without their accents.
pub fn without_accents(text: &str) -> impl Iterator<Item = char> {
    letters(text).into_iter().map(|letter| letter.base)
}

fn letters(text: &str) -> Vec<Letter> {
    let mut letters: Vec<Letter> = Vec::with_capacity(text.len());
    let mut push = |c: char| match letters.last_mut() {
        Some(last) if is_accent(c) => last.accents = last.accents.wrapping_add(u32::from(c).pow(2)),
        _ => letters.push(Letter { base: c, accents: 0 }),
    };
    let composed = ComposingNormalizerBorrowed::new_nfc().normalize(text);
    for c in composed.chars().flat_map(char::to_lowercase) {
        let plain = match c {
            'ø' => "o",
            'ł' => "l",
            'đ' | 'ð' => "d",
            'ħ' => "h",
            'ı' => "i",
            'ß' => "ss",
            'æ' => "ae",
            'œ' => "oe",
            _ => "",
        };
        match c {
            _ if !plain.is_empty() => plain.chars().chain([STROKE]).for_each(&mut push),
            'ς' => push('σ'),
            // Latin and Greek. Elsewhere a mark makes another letter, as in `й` and `が`.
            'à'..='ϔ' | 'ё' | 'Ḁ'..='ῼ' => {
                let parts =
                    DecomposingNormalizerBorrowed::new_nfd().normalize_iter([c].into_iter());
                parts.for_each(&mut push);
            }
            _ => push(c),
        }
    }
    letters
}

/// Combining accents, and the vowel points of Hebrew and Arabic.
fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36F}' | '\u{591}'..='\u{5BD}' | '\u{64B}'..='\u{652}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_characters_have_no_accents_and_join_with_none() {
        let plain: String = ('\0'..='\u{FFFF}').filter(|c| Forgiving::is_plain(*c)).collect();
        let found = letters(&plain);
        assert!(found.iter().all(|letter| letter.accents == 0));
        assert!(
            found.iter().map(|letter| letter.base).eq(plain.chars().flat_map(char::to_lowercase))
        );
        assert_eq!(found.len(), plain.chars().count());
    }
}
