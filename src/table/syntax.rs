//! The grammar of records and fields, over bytes.
//!
//! A field that starts with the quote runs to the closing quote, and what follows that, up to the
//! delimiter, is literal. Any other quote is literal too. LF, CRLF and CR each end a record.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, GB18030, GBK, SHIFT_JIS};

use super::vector::Kernel;
use super::{Dialect, Escape};

#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax {
    pub delimiter: u8,
    pub quote: u8,
    backslash: bool,
    pairs: Pairs,
    kernel: Kernel,
}

/// Which bytes start a two-byte character whose second byte could pass for punctuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pairs {
    None,
    ShiftJis,
    AnyHighByte,
}

/// The second byte of a pair is never below this.
const LOWEST_TRAIL: u8 = 0x40;

/// A longer field is better searched with an early end than tested whole.
const LONG_FIELD: usize = 256;

/// The records found in a stretch of bytes.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Records {
    /// Where each record ends, line end included.
    pub ends: Vec<u32>,
    /// The most fields in any of them.
    pub widest: usize,
}

impl Records {
    pub fn byte_len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}

impl Syntax {
    pub fn new(dialect: &Dialect, kernel: Kernel) -> Self {
        let Dialect { delimiter, quote, encoding, .. } = *dialect;
        let backslash = dialect.escape == Escape::Backslash;
        let pairs = if !backslash && delimiter.max(quote) < LOWEST_TRAIL {
            Pairs::None
        } else if encoding == SHIFT_JIS {
            Pairs::ShiftJis
        } else if [GBK, GB18030, BIG5, EUC_KR].contains(&encoding) {
            Pairs::AnyHighByte
        } else {
            Pairs::None
        };
        Self { delimiter, quote, backslash, pairs, kernel }
    }

    fn is_vectorised(&self) -> bool {
        !self.backslash && self.pairs == Pairs::None
    }

    /// Finds the whole records that start before `stop`. `bytes` starts at a record, and
    /// `at_end` says that nothing follows it; if something does, one that ends with `bytes` may be left.
    pub fn records(&self, bytes: &[u8], stop: usize, at_end: bool, found: &mut Records) {
        found.ends.clear();
        found.widest = 0;
        if self.is_vectorised() {
            self.kernel.records(self, bytes, stop, found);
            if !at_end {
                return;
            }
        }
        while found.byte_len() < stop.min(bytes.len()) {
            let Some((end, width)) = self.record(bytes, found.byte_len(), at_end) else { break };
            found.ends.push(end as u32);
            found.widest = found.widest.max(width);
        }
    }

    /// The end and field count of the record at `start`, unless more bytes could change them.
    fn record(&self, bytes: &[u8], mut start: usize, at_end: bool) -> Option<(usize, usize)> {
        let mut width = 1;
        loop {
            let end = self.field_end(bytes, start);
            match bytes[end..] {
                [] | [b'\r'] => return at_end.then_some((bytes.len(), width)),
                [b'\r', b'\n', ..] => return Some((end + 2, width)),
                [b'\r' | b'\n', ..] => return Some((end + 1, width)),
                _ => (start, width) = (end + 1, width + 1),
            }
        }
    }

    /// Finds where each field ends in a record without its line end.
    #[inline]
    pub fn split(&self, content: &[u8], ends: &mut Vec<u32>) {
        ends.clear();
        if self.is_vectorised() {
            self.kernel.split(self, content, ends);
        } else {
            let mut end = self.field_end(content, 0);
            while end < content.len() {
                ends.push(end as u32);
                end = self.field_end(content, end + 1);
            }
        }
        ends.push(content.len() as u32);
    }

    fn field_end(&self, bytes: &[u8], start: usize) -> usize {
        let mut at = start;
        if bytes.get(start) == Some(&self.quote) {
            at = self.closing_quote(bytes, start + 1).map_or(bytes.len(), |quote| quote + 1);
        }
        while bytes.get(at).is_some_and(|&b| b != self.delimiter && b != b'\n' && b != b'\r') {
            at += self.char_len(bytes, at);
        }
        at
    }

    fn closing_quote(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            if self.is_escape(bytes, at) {
                at += 2;
            } else if *bytes.get(at)? == self.quote {
                return Some(at);
            } else {
                at += self.char_len(bytes, at);
            }
        }
    }

    /// Whether, between quotes, the byte at `at` only makes the next one literal.
    fn is_escape(&self, bytes: &[u8], at: usize) -> bool {
        match bytes.get(at..at + 2) {
            Some(&[b'\\', next]) if self.backslash => next == self.quote || next == b'\\',
            Some(&[byte, next]) => byte == self.quote && next == self.quote,
            _ => false,
        }
    }

    fn char_len(&self, bytes: &[u8], at: usize) -> usize {
        let leads = match self.pairs {
            Pairs::None => false,
            Pairs::ShiftJis => matches!(bytes[at], 0x81..=0x9F | 0xE0..=0xFC),
            Pairs::AnyHighByte => matches!(bytes[at], 0x81..=0xFE),
        };
        1 + usize::from(leads && bytes.get(at + 1).is_some_and(|&next| next >= LOWEST_TRAIL))
    }

    pub fn is_quoted(&self, field: &[u8]) -> bool {
        field.first() == Some(&self.quote)
    }

    pub fn is_unclosed(&self, field: &[u8]) -> bool {
        self.is_quoted(field) && self.closing_quote(field, 1).is_none()
    }

    /// The text of a field that is short, ASCII and has no escapes, as most are.
    #[inline(always)]
    pub fn plain_text<'a>(&self, field: &'a [u8]) -> Option<&'a str> {
        let inner = match field {
            [first, inner @ .., last] if *first == self.quote && *last == self.quote => inner,
            _ => field,
        };
        if inner.len() > LONG_FIELD {
            return None;
        }
        let is_plain = |&byte: &u8| byte.is_ascii() & (byte != self.quote) & (byte != b'\\');
        // SAFETY: ASCII is UTF-8. Checking that again takes a tenth of a scan's time.
        inner
            .iter()
            .fold(true, |all, byte| all & is_plain(byte))
            .then(|| unsafe { str::from_utf8_unchecked(inner) })
    }

    /// A field's bytes without its quotes and escapes.
    #[inline]
    pub fn unquote<'a>(&self, field: &'a [u8]) -> Cow<'a, [u8]> {
        match field {
            _ if !self.is_quoted(field) => Cow::Borrowed(field),
            [_, inner @ .., last]
                if *last == self.quote && self.is_vectorised() && !inner.contains(last) =>
            {
                Cow::Borrowed(inner)
            }
            _ => Cow::Owned(self.unescape(field)),
        }
    }

    fn unescape(&self, field: &[u8]) -> Vec<u8> {
        let (mut text, mut at) = (Vec::with_capacity(field.len()), 1);
        while at < field.len() {
            let plain = match self.pairs {
                Pairs::None => {
                    memchr::memchr2(self.quote, b'\\', &field[at..]).unwrap_or(field.len() - at)
                }
                _ => 0,
            };
            if plain > 0 {
                text.extend_from_slice(&field[at..at + plain]);
                at += plain;
            } else if self.is_escape(field, at) {
                text.push(field[at + 1]);
                at += 2;
            } else if field[at] == self.quote {
                text.extend_from_slice(&field[at + 1..]);
                break;
            } else {
                let len = self.char_len(field, at);
                text.extend_from_slice(&field[at..at + len]);
                at += len;
            }
        }
        text
    }
}

/// A record's content and its line end, which is empty at the end of a file without one.
#[inline]
pub(super) fn split_line_end(record: &[u8]) -> (&[u8], &[u8]) {
    let len = match record {
        [.., b'\r', b'\n'] => 2,
        [.., b'\r' | b'\n'] => 1,
        _ => 0,
    };
    record.split_at(record.len() - len)
}
