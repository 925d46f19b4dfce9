//! Tells a file's text encoding from its mark, or else from its bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, GBK, ISO_8859_2, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252,
};

use super::{Doubt, binary, encoding_name};
use crate::table::read::{self, Overrides};

/// How many bytes the code page detector gets. It is slow, and sure long before this.
const EVIDENCE: usize = 6 * 1024;

/// The encoding, and the length of its byte-order mark in `head`.
pub fn detect(
    head: &[u8],
    complete: bool,
    overrides: &Overrides,
    doubts: &mut Vec<Doubt>,
) -> (read::Encoding, usize) {
    let marked = Encoding::for_bom(head).map(|(marked, length)| (marked.into(), length));
    match (overrides.encoding.map(read::Encoding::unmarked), marked) {
        // The plain label "UTF-16" names the little-endian form, but means either.
        (Some(chosen), Some((marked, length)))
            if chosen == marked || (chosen == UTF_16LE.into() && marked == UTF_16BE.into()) =>
        {
            return (marked, length);
        }
        (Some(chosen), _) => return (chosen, 0),
        (None, Some(marked)) => return marked,
        (None, None) => {}
    }
    (unmarked_utf16(head).map_or_else(|| guess(head, complete, overrides, doubts), Into::into), 0)
}

/// UTF-8, or the code page that some whole lines seem to be in, with a doubt unless they are valid.
pub fn guess(
    head: &[u8],
    complete: bool,
    overrides: &Overrides,
    doubts: &mut Vec<Doubt>,
) -> read::Encoding {
    let (valid, invalid) = utf8_sequences(head, complete);
    if invalid == 0 {
        return read::Encoding::UTF_8;
    }

    // Double-byte encodings form valid UTF-8 by chance; single-byte ones hardly ever do.
    let legacy = code_page(head);
    let is_utf8 = valid >= invalid * 3 || (valid >= invalid && legacy.is_single_byte());
    let (encoding, message) = if is_utf8 {
        (UTF_8, "Read as UTF-8, but some bytes are not valid in it. They are kept.".to_owned())
    } else {
        (
            legacy,
            format!("Not UTF-8: the encoding was guessed as {}.", encoding_name(legacy.into())),
        )
    };
    let mut others = vec![legacy];
    for other in [WINDOWS_1252, UTF_8, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK] {
        if other != legacy && (other.is_single_byte() || other == UTF_8 || !legacy.is_single_byte())
        {
            others.push(other);
        }
    }
    others.sort_by_key(|other| other.is_single_byte() != legacy.is_single_byte());
    let others = others.into_iter().filter(|other| *other != encoding).map(read::Encoding::from);
    let old = ["cp850", "macintosh"].into_iter().filter(|_| has_low_letters(head));
    let alternatives = (old.filter_map(read::Encoding::for_label).chain(others).take(3))
        .map(|other| (encoding_name(other), Overrides { encoding: Some(other), ..*overrides }))
        .collect();
    doubts.push(Doubt { message, alternatives });
    encoding.into()
}

/// Whether a word has a byte that is a letter in DOS and classic Mac OS, but not in Windows.
fn has_low_letters(head: &[u8]) -> bool {
    head.windows(3).any(|bytes| {
        matches!(bytes, [before, 0x81..=0x89 | 0x94, after]
            if before.is_ascii_alphabetic() && after.is_ascii_lowercase())
    })
}

/// UTF-16 shows itself by zero bytes on one side of its ASCII characters, of which even a table in
/// Chinese has some: its delimiters and line ends.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    memchr::memchr(0, head)?;
    let pairs = head[..head.len().min(8192)].as_chunks::<2>().0;
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let count = |is: fn(u16) -> bool| pairs.iter().filter(|pair| is(unit(**pair))).count();
        let ascii = count(|unit| matches!(unit, 0x09 | 0x0a | 0x0d | 0x20..=0x7e));
        let line_ends = count(|unit| matches!(unit, 0x0a | 0x0d));
        // The bytes of a line end inside other characters: rare in UTF-16, the rule in other text.
        let split =
            count(|unit| unit > 0xff && unit.to_le_bytes().iter().any(|b| matches!(b, 10 | 13)));
        let is_text = count(binary::is_control) * 50 <= pairs.len();
        let is_enough = ascii * 2 > pairs.len()
            || (ascii * 25 >= pairs.len() && line_ends > 0 && line_ends * 2 >= split);
        if is_text && is_enough { ascii } else { 0 }
    };
    match (evidence(u16::from_le_bytes), evidence(u16::from_be_bytes)) {
        (little, big) if little > big * 2 && little > 1 => Some(UTF_16LE),
        (little, big) if big > little * 2 && big > 1 => Some(UTF_16BE),
        _ => None,
    }
}

/// Counts the multi-byte characters that are valid UTF-8, and the sequences that are not.
fn utf8_sequences(head: &[u8], complete: bool) -> (usize, usize) {
    let (mut valid, mut invalid, mut ends_invalid) = (0, 0, false);
    for chunk in head.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
        ends_invalid = !chunk.invalid().is_empty();
        invalid += usize::from(ends_invalid);
    }
    // The sample may stop in the middle of a character.
    (valid, invalid - usize::from(ends_invalid && !complete))
}

/// The likeliest legacy encoding, judged from the cells that are not plain ASCII.
fn code_page(head: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut budget = EVIDENCE;
    // None of these bytes is ever the second half of a character.
    let cells = head.split_inclusive(|byte| b",;\t\r\n".contains(byte));
    for cell in cells.filter(|cell| has_foreign_letters(cell)) {
        let start = cell.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
        let cell = &cell[start..cell.len().min(start + budget)];
        detector.feed(cell, false);
        budget -= cell.len();
        if budget == 0 {
            break;
        }
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    // On a few names the detector takes a Spanish `ñ` for a Polish `ń`, which no vowel follows.
    let is_spanish = || head.windows(2).any(|pair| pair[0] == 0xf1 && b"aeiou".contains(&pair[1]));
    let is_western =
        budget == EVIDENCE || ([WINDOWS_1250, ISO_8859_2].contains(&guess) && is_spanish());
    if is_western { WINDOWS_1252 } else { guess }
}

/// Whether a cell has more than ASCII and lone signs. The detector knows letters only, and would
/// take the `£` of `£3` for a Polish `Ł`.
fn has_foreign_letters(cell: &[u8]) -> bool {
    let is_sign = |at: usize| {
        let beside = [cell.get(at.wrapping_sub(1)), cell.get(at + 1)].map(|b| *b.unwrap_or(&b' '));
        beside.is_ascii()
            && match cell[at] {
                // € … ‘ ’ “ ” • – — ™, the no-break space, § © « ® ° ± · »
                0x80
                | 0x85
                | 0x91..=0x97
                | 0x99
                | 0xa0
                | 0xa7
                | 0xa9
                | 0xab
                | 0xae
                | 0xb0
                | 0xb1
                | 0xb7
                | 0xbb => true,
                // ¢ £ ¥ ¼ ½ ¾, which are letters in other code pages
                0xa2 | 0xa3 | 0xa5 | 0xbc..=0xbe => !beside.iter().any(u8::is_ascii_alphabetic),
                _ => false,
            }
    };
    !cell.is_ascii() && (0..cell.len()).any(|at| !cell[at].is_ascii() && !is_sign(at))
}
