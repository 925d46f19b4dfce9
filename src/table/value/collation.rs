//! The alphabetical order of Unicode's root collation, as keys that compare byte by byte.

mod letters;

use std::sync::{LazyLock, OnceLock};

use icu_collator::options::{CollatorOptions, Strength};
use icu_collator::{CollatorBorrowed, CollatorPreferences};
use letters::Letters;

/// The digit zero in ASCII, Arabic, Persian, Devanagari and full width.
const ZEROS: [u32; 5] = [0x30, 0x660, 0x6F0, 0x966, 0xFF10];

/// Orders texts by their letters, then by their accents, and not by case.
///
/// ASCII and the letters of Europe never reach the collator: they are looked up in tables that the
/// collator filled.
pub struct Collation {
    collator: CollatorBorrowed<'static>,
    /// Each ASCII character's part of a key, and its length. Most control characters have none.
    weights: [([u8; 4], u8); 128],
    letters: OnceLock<Letters>,
}

impl Collation {
    /// The one collation, which is the same in every language setting so that scripts agree.
    pub fn root() -> &'static Self {
        static ROOT: LazyLock<Collation> = LazyLock::new(Collation::new);
        &ROOT
    }

    fn new() -> Self {
        let mut options = CollatorOptions::default();
        options.strength = Some(Strength::Secondary);
        let collator = CollatorBorrowed::try_new(CollatorPreferences::default(), options)
            .expect("the root collation is compiled in");
        let weights = std::array::from_fn(|byte| {
            let (mut key, mut weight) = (Vec::new(), [0; 4]);
            let Ok(()) = collator.write_sort_key_utf8_to(&[byte as u8], &mut key);
            // A byte of 1 parts the letters from the accents.
            let length = key.iter().take_while(|byte| **byte != 1).count();
            weight[..length].copy_from_slice(&key[..length]);
            (weight, length as u8)
        });
        Self { collator, weights, letters: OnceLock::new() }
    }

    fn letters(&self) -> &Letters {
        self.letters.get_or_init(|| Letters::new(&self.collator))
    }

    /// Appends the key of `text`. That of ASCII ends before the accents, of which it has none.
    #[inline]
    pub fn push_key(&self, text: &str, key: &mut Vec<u8>) {
        if !text.is_ascii() {
            if !self.letters().push_key(text, key) {
                let Ok(()) = self.collator.write_sort_key_to(text, key);
            }
            return;
        }
        for byte in text.bytes() {
            match &self.weights[usize::from(byte & 0x7F)] {
                (weight, 1) => key.push(weight[0]),
                (weight, length) => key.extend_from_slice(&weight[..usize::from(*length)]),
            }
        }
    }

    /// Appends a key under which runs of digits compare by value: `file2` before `file10`.
    /// `scratch` is working space.
    pub fn push_natural_key(&self, text: &str, scratch: &mut String, key: &mut Vec<u8>) {
        let value = |c: char| {
            ZEROS.iter().find_map(|zero| char::from_digit(u32::from(c).checked_sub(*zero)?, 10))
        };
        scratch.clear();
        let mut rest = text;
        while let Some(start) = rest.find(|c| value(c).is_some()) {
            scratch.push_str(&rest[..start]);
            rest = &rest[start..];
            let run;
            (run, rest) = rest.split_at(rest.find(|c| value(c).is_none()).unwrap_or(rest.len()));
            let digits = run.chars().filter_map(value).skip_while(|digit| *digit == '0');
            // The length goes first, so that longer numbers are greater: 20 digits are `992`.
            let length = digits.clone().count();
            scratch.extend(std::iter::repeat_n('9', length / 9));
            scratch.push(char::from(b'0' + (length % 9) as u8));
            scratch.extend(digits);
        }
        scratch.push_str(rest);
        self.push_key(scratch, key);
    }

    /// The key of `text`.
    pub fn key(&self, text: &str) -> Vec<u8> {
        let mut key = Vec::with_capacity(text.len() + 8);
        self.push_key(text, &mut key);
        key
    }

    /// The key of `text` in natural order.
    pub fn natural_key(&self, text: &str) -> Vec<u8> {
        let mut key = Vec::with_capacity(text.len() + 8);
        self.push_natural_key(text, &mut String::new(), &mut key);
        key
    }
}

/// The text in lower case, letter by letter.
pub fn fold_case(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.chars().flat_map(char::to_lowercase).collect()
    }
}

/// Appends the bytes of [`fold_case`].
#[inline]
pub fn push_folded(text: &str, key: &mut Vec<u8>) {
    if text.is_ascii() {
        return key.extend(text.bytes().map(|byte| byte.to_ascii_lowercase()));
    }
    for c in text.chars() {
        if c.is_ascii() {
            key.push(c.to_ascii_lowercase() as u8);
        } else {
            c.to_lowercase().for_each(|c| key.extend(c.encode_utf8(&mut [0; 4]).bytes()));
        }
    }
}
