//! The keys of Latin, Greek and Cyrillic text from a table, byte for byte as the collator makes them.
//!
//! A key is the weights of the letters, a byte of 1, and the weights of the accents. Both parts are
//! shortened: letters of one script share their first byte, and letters with no accent are counted.
//! Each character's weights are read off its own key, and kept only if they then give the
//! collator's keys for that character among others.

use std::ops::Range;

use icu_collator::CollatorBorrowed;
use icu_normalizer::properties::CanonicalCombiningClassMap;

/// Up to Cyrillic, and from the rarer Latin and Greek letters to the common punctuation.
const TABLED: [Range<usize>; 2] = [0..0x530, 0x1E00..0x2030];
/// The middle dots, whose weight depends on the letter before them.
const DEPENDENT: [char; 2] = ['\u{B7}', '\u{387}'];
const SEPARATOR: u8 = 1;
/// What ends letters that shared their first byte, before a lower and before a higher one.
const SHARING_ENDS: (u8, u8) = (3, 0xFF);
/// One letter with no accent at the end of a key, where more count up from it.
const PLAIN_AT_END: u8 = 0x05;
/// One such letter before an accent, where more count down from it.
const PLAIN_BEFORE_ACCENT: u8 = 0x45;
/// The most letters that one byte counts, and the byte for that many when more follow.
const PLAIN_RUN: (usize, u8) = (0x21, 0x25);

/// A few bytes, kept in four so that they can be copied without a loop.
#[derive(Clone, Copy, Default)]
struct Weight {
    bytes: [u8; 4],
    len: u8,
}

impl Weight {
    fn of(bytes: &[u8]) -> Option<Self> {
        let mut weight = Self { bytes: [0; 4], len: bytes.len() as u8 };
        weight.bytes.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(weight)
    }

    #[inline]
    fn push_to(self, key: &mut Vec<u8>) {
        let end = key.len() + usize::from(self.len);
        key.extend_from_slice(&self.bytes);
        key.truncate(end);
    }
}

#[derive(Clone, Copy, Default)]
struct Letter {
    /// The first byte of its weight if its neighbours can share that, or else 0.
    shared: u8,
    /// The rest of its weight.
    own: Weight,
    accent: Weight,
    /// How many letters with no accent it counts as, before and after its accent.
    plain: (u8, u8),
}

pub struct Letters(Vec<Option<Letter>>);

impl Letters {
    pub fn new(collator: &CollatorBorrowed<'_>) -> Self {
        let key = |text: &str| {
            let mut key = Vec::new();
            let Ok(()) = collator.write_sort_key_to(text, &mut key);
            key
        };
        let mut letters = Self(vec![None; TABLED[1].end]);
        let all = TABLED.into_iter().flatten().filter_map(|code| char::from_u32(code as u32));
        // A combining mark may change places with the accent before it.
        let classes = CanonicalCombiningClassMap::new();
        for c in all.filter(|c| classes.get_u8(*c) == 0 && !DEPENDENT.contains(c)) {
            let (twice, among) = (format!("{c}{c}"), format!("\t{c}\t"));
            let (of_twice, of_among) = (key(&twice), key(&among));
            for letter in readings(&key(c.encode_utf8(&mut [0; 4])), &of_twice) {
                letters.0[c as usize] = Some(letter);
                let gives = |text: &str, expected: &[u8]| {
                    let mut key = Vec::new();
                    letters.push_key(text, &mut key) && key == expected
                };
                if gives(&twice, &of_twice) && gives(&among, &of_among) {
                    break;
                }
                letters.0[c as usize] = None;
            }
        }
        letters
    }

    /// Appends the key of `text` if the table has all its characters, and tells whether it did.
    #[inline]
    pub fn push_key(&self, text: &str, key: &mut Vec<u8>) -> bool {
        let (start, mut sharing) = (key.len(), 0);
        for c in text.chars() {
            let Some(Some(letter)) = self.0.get(c as usize) else {
                key.truncate(start);
                return false;
            };
            if letter.shared != sharing {
                let first = if letter.shared == 0 { letter.own.bytes[0] } else { letter.shared };
                let end = if first < sharing { SHARING_ENDS.0 } else { SHARING_ENDS.1 };
                key.extend((sharing != 0).then_some(end));
                key.extend((letter.shared != 0).then_some(letter.shared));
                sharing = letter.shared;
            }
            letter.own.push_to(key);
        }
        key.push(SEPARATOR);
        let mut plain = 0;
        for letter in text.chars().filter_map(|c| self.0[c as usize].as_ref()) {
            plain += usize::from(letter.plain.0);
            if letter.accent.len > 0 {
                push_plain(plain, |more| PLAIN_BEFORE_ACCENT - more, key);
                letter.accent.push_to(key);
                plain = letter.plain.1.into();
            }
        }
        push_plain(plain, |more| PLAIN_AT_END + more, key);
        true
    }
}

/// Appends a count of letters with no accent. `last` is given what is left of it, less one.
#[inline]
fn push_plain(count: usize, last: impl Fn(u8) -> u8, key: &mut Vec<u8>) {
    let Some(mut more) = count.checked_sub(1) else { return };
    while more >= PLAIN_RUN.0 {
        key.push(PLAIN_RUN.1);
        more -= PLAIN_RUN.0;
    }
    key.push(last(more as u8));
}

/// What a character may be, going by its key and that of two of it. One with no letter of its own,
/// such as an accent, is left to the collator.
fn readings(once: &[u8], twice: &[u8]) -> impl Iterator<Item = Letter> {
    let letters_end = |key: &[u8]| key.iter().take_while(|byte| **byte != SEPARATOR).count();
    let (weight, accents) = once.split_at(letters_end(once));
    let is_shared = letters_end(twice) + 1 == 2 * weight.len();
    let (before, accent) = match *accents {
        [_, only] if only < PLAIN_RUN.1 => ((only + 1).saturating_sub(PLAIN_AT_END), &[][..]),
        [_, first, ..] if first <= PLAIN_BEFORE_ACCENT => {
            (PLAIN_BEFORE_ACCENT + 1 - first, &accents[2..])
        }
        _ => (0, accents.get(1..).unwrap_or_default()),
    };
    let letter = |accent: &[u8], after: u8| {
        let (first, rest) = weight.split_first()?;
        let (shared, own) = if is_shared { (*first, rest) } else { (0, weight) };
        let (own, accent) = (Weight::of(own)?, Weight::of(accent)?);
        Some(Letter { shared, own, accent, plain: (before, after) })
    };
    // A low last byte may be part of the accent, or count what follows it.
    let counted = |(last, rest): (&u8, _)| letter(rest, last.checked_sub(PLAIN_AT_END - 1)?);
    letter(accent, 0).into_iter().chain(accent.split_last().and_then(counted))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Collation;
    use crate::table::tests::seeded;

    fn tabled() -> Vec<char> {
        let letters = Collation::root().letters().0.iter().enumerate();
        letters.filter_map(|(code, letter)| letter.and(char::from_u32(code as u32))).collect()
    }

    fn assert_agrees(text: &str) {
        let (collation, mut own, mut expected) = (Collation::root(), Vec::new(), Vec::new());
        assert!(collation.letters().push_key(text, &mut own), "{text}");
        let Ok(()) = collation.collator.write_sort_key_to(text, &mut expected);
        assert_eq!(own, expected, "{text:?}");
    }

    #[test]
    fn names_of_many_languages_are_in_the_table() {
        let names =
            "Émile O’Brien-Łukasz|Straße|Þórður Ægisson|Nguyễn Thị|İpek Çağlar|Ωμέγα|Йошкар-Ола";
        names.split('|').for_each(assert_agrees);
    }

    #[test]
    fn no_letter_of_the_table_changes_the_weight_of_a_common_one_beside_it() {
        for c in tabled() {
            assert_agrees(&"lLéиИηя9".chars().flat_map(|other| [other, c]).collect::<String>());
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_table_gives_the_collators_own_keys(
            pieces in prop::collection::vec((prop::sample::select(tabled()), "[a-z ]{0,2}|a{30,70}"), 1..6),
        ) {
            assert_agrees(&pieces.iter().map(|(c, plain)| format!("{c}{plain}")).collect::<String>());
        }
    }
}
