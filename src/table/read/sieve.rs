//! Finding, in a block's raw bytes, the rows that may hold some text, so that only those are parsed.
//!
//! A sieve may let through rows that do not match, and never holds back one that does.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use memchr::memmem::Finder;

use super::{Base, Block, Encoding};
use crate::table::value::Forgiving;

/// A longer needle finds hardly fewer rows.
const LONGEST_NEEDLE: usize = 64;
/// Letters are put in lower case this many bytes at a time, which fit the nearest cache.
const PIECE: usize = 16 << 10;

/// What is known of the text of every cell that a search accepts.
#[derive(Clone, Debug)]
pub(in crate::table) struct Needles {
    /// It has one of these in it, as UTF-8.
    pub texts: Vec<Vec<u8>>,
    /// Or else it has a character that is not [plain](Forgiving::is_plain).
    pub or_unusual: bool,
}

pub(in crate::table) struct Sieve {
    searcher: Searcher,
    /// Whether the needles are in lower case, and the bytes must be made so.
    folds: bool,
    takes_unusual: bool,
    takes_non_ascii: bool,
}

enum Searcher {
    None,
    One(Box<Finder<'static>>),
    Many(AhoCorasick),
}

impl Sieve {
    /// `None` if the file's bytes tell too little.
    pub fn new(needles: &Needles, base: &Base) -> Option<Self> {
        // Other encodings share only ASCII with the needles.
        let (takes_non_ascii, takes_unusual) =
            (base.encoding != Encoding::UTF_8, needles.or_unusual);
        let is_taken_anyway = |text: &[u8]| {
            let mut chars = text.utf8_chunks().flat_map(|it| it.valid().chars());
            takes_non_ascii && !text.is_ascii() || takes_unusual && !chars.all(Forgiving::is_plain)
        };
        let texts = needles.texts.iter().filter(|text| !is_taken_anyway(text));
        let piece = |text| base.syntax.verbatim(text).map(|it| &it[..it.len().min(LONGEST_NEEDLE)]);
        let pieces: Vec<&[u8]> = texts.map(|text| piece(text.as_slice())).collect::<Option<_>>()?;
        let distinct = |spell: fn(&[u8]) -> Vec<u8>| {
            let mut pieces: Vec<_> = pieces.iter().copied().map(spell).collect();
            pieces.sort_unstable();
            // Whatever has the longer has its start too.
            pieces.dedup_by(|longer, start| longer.starts_with(start));
            pieces
        };
        let (exact, lower) = (distinct(<[u8]>::to_vec), distinct(<[u8]>::to_ascii_lowercase));
        let folds = lower.len() < exact.len();
        let searcher = match &(if folds { lower } else { exact })[..] {
            [] => Searcher::None,
            [one] => Searcher::One(Box::new(Finder::new(one).into_owned())),
            many => Searcher::Many(
                AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(many).ok()?,
            ),
        };
        Some(Self { searcher, folds, takes_unusual, takes_non_ascii })
    }

    /// Calls `found`, perhaps more than once, for those of `rows` that may match. `bytes` are theirs.
    pub fn sift(
        &self,
        block: &Block,
        rows: Range<usize>,
        bytes: &[u8],
        lower: &mut Vec<u8>,
        mut found: impl FnMut(usize),
    ) {
        let first = Cursor { block, row: rows.start, origin: block.start_of(rows.start), at: 0 };
        // An invalid byte reads as U+FFFD, which a needle may have.
        if !block.is_ascii && (self.takes_non_ascii || !block.is_valid) {
            first.clone().search(bytes, 0, first_non_ascii, &mut found);
        } else if !block.is_ascii && self.takes_unusual {
            first.clone().search(bytes, 0, first_unusual, &mut found);
        }
        let find = |bytes: &[u8]| match &self.searcher {
            Searcher::None => None,
            Searcher::One(finder) => finder.find(bytes),
            Searcher::Many(needles) => needles.find(bytes).map(|it| it.start()),
        };
        let mut cursor = first;
        if !self.folds {
            return cursor.search(bytes, 0, find, &mut found);
        }
        while cursor.at < bytes.len() {
            let (start, end) = (cursor.at, cursor.at + PIECE);
            lower.clear();
            let piece = &bytes[start..bytes.len().min(end + LONGEST_NEEDLE)];
            lower.extend(piece.iter().map(u8::to_ascii_lowercase));
            cursor.search(lower, start, find, &mut found);
            cursor.at = cursor.at.max(end);
        }
    }
}

/// How far a search of some rows has come.
#[derive(Clone)]
struct Cursor<'a> {
    block: &'a Block,
    row: usize,
    /// Where in the block the rows start, and how many of their bytes are behind.
    origin: usize,
    at: usize,
}

impl Cursor<'_> {
    /// Reports the rows in which `find` finds something in `piece`, the bytes from `start` on.
    #[inline]
    fn search(
        &mut self,
        piece: &[u8],
        start: usize,
        find: impl Fn(&[u8]) -> Option<usize>,
        found: &mut impl FnMut(usize),
    ) {
        while let Some(hit) = piece.get(self.at - start..).and_then(&find) {
            self.row = self.block.row_at(self.origin + self.at + hit, self.row);
            found(self.row);
            self.at = self.block.start_of(self.row + 1) - self.origin;
        }
    }
}

/// Where the first character that is not plain is, in UTF-8.
fn first_unusual(bytes: &[u8]) -> Option<usize> {
    let is_plain = |lead: u8, rest: &[u8]| {
        let point =
            rest.iter().fold(u32::from(lead), |point, byte| point << 6 | u32::from(byte & 0x3F));
        char::from_u32(point).is_some_and(Forgiving::is_plain)
    };
    let mut at = 0;
    loop {
        at += match bytes[at..] {
            [lead @ 0xC2..0xE0, second, ..] if is_plain(lead & 0x1F, &[second]) => 2,
            [lead @ 0xE0..0xF0, second, third, ..] if is_plain(lead & 0x0F, &[second, third]) => 3,
            [0x80..=0xFF, ..] => return Some(at),
            [_, 0x80..=0xFF, ..] => 1,
            _ => first_non_ascii(&bytes[at..])?,
        };
    }
}

/// Where the first byte that is not ASCII is.
pub(super) fn first_non_ascii(bytes: &[u8]) -> Option<usize> {
    const STRIDE: usize = 128;
    let is_ascii = |part: &&[u8; STRIDE]| part.iter().fold(0, |all, byte| all | byte).is_ascii();
    let clear = bytes.as_chunks().0.iter().take_while(is_ascii).count() * STRIDE;
    bytes[clear..].iter().position(|byte| !byte.is_ascii()).map(|at| clear + at)
}
