//! The grammar of records and fields, over bytes.
//!
//! A field that starts with the quote runs to the closing quote, and then on to the delimiter. If
//! text follows the closing quote, the quotes are text too, as is any other quote. A field includes
//! the spaces that its [`Spacing`] skips. LF, CRLF and CR each end a record.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, GB18030, GBK, SHIFT_JIS};

use super::{Dialect, Escape, Kernel, NO_QUOTE, Spacing, Splits};

#[derive(Clone, Copy, Debug)]
pub(in crate::table) struct Syntax {
    pub delimiter: u8,
    /// A line feed if there is no quote, since no field starts with that.
    pub quote: u8,
    pub spacing: Spacing,
    /// Whether `"a" b` reads as `a b`, which the edits in a journal of version 1 count on.
    pub drops_stray_quotes: bool,
    backslash: bool,
    pairs: Pairs,
    kernel: Kernel,
}

/// How a field is quoted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::table) enum Quoting {
    Bare,
    Quoted,
    /// The quote never closes, or text follows the closing one.
    Broken,
}

/// What may be a misreading in some records, or in the bytes just after them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::table) struct Signs {
    pub has_text_after_quote: bool,
    pub has_quoted_delimiter: bool,
    /// Whether rows that spaces align differ in width.
    pub is_uneven: bool,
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
pub(in crate::table) struct Records {
    /// Where each record ends, line end included.
    pub ends: Vec<u32>,
    /// The most fields in any of them, and the fewest.
    pub widest: usize,
    pub narrowest: usize,
    pub signs: Signs,
}

impl Records {
    #[inline(always)]
    pub fn push(&mut self, end: usize, width: usize) {
        (self.widest, self.narrowest) = (self.widest.max(width), self.narrowest.min(width));
        self.ends.push(end as u32);
    }

    pub fn byte_len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}

impl Syntax {
    pub fn new(dialect: &Dialect, kernel: Kernel) -> Self {
        let Dialect { delimiter, quote, spacing, .. } = *dialect;
        let encoding = dialect.encoding.reader();
        let backslash = dialect.escape == Escape::Backslash;
        let pairs = if !backslash && delimiter.max(quote) < LOWEST_TRAIL {
            Pairs::None
        } else if encoding == Ok(SHIFT_JIS) {
            Pairs::ShiftJis
        } else if [GBK, GB18030, BIG5, EUC_KR].map(Ok).contains(&encoding) {
            Pairs::AnyHighByte
        } else {
            Pairs::None
        };
        let quote = if quote == NO_QUOTE { b'\n' } else { quote };
        Self { delimiter, quote, spacing, drops_stray_quotes: false, backslash, pairs, kernel }
    }

    /// Whether a byte means the same whatever comes before it, quotes aside.
    fn is_bytewise(&self) -> bool {
        !self.backslash && self.pairs == Pairs::None
    }

    /// Whether the kernel can read these bytes. It does not know quotes that follow spaces.
    #[inline]
    fn is_vectorised(&self, bytes: &[u8]) -> bool {
        self.is_bytewise()
            && (self.spacing == Spacing::None
                || !self.spacing.aligns()
                    && (self.quote == b'\n' || memchr::memchr(self.quote, bytes).is_none()))
    }

    /// Whether backslashes escape outside quotes, which they do where there are none.
    fn escapes_bare(&self) -> bool {
        self.backslash && self.quote == b'\n'
    }

    /// Finds the whole records that start before `stop`. `bytes` starts at a record, and
    /// `at_end` says that nothing follows it; if something does, one that ends with `bytes` may be left.
    pub fn records(&self, bytes: &[u8], stop: usize, at_end: bool, found: &mut Records) {
        found.ends.clear();
        (found.widest, found.narrowest, found.signs) = (0, usize::MAX, Signs::default());
        if self.is_vectorised(bytes) {
            self.kernel.records(self, bytes, stop, found);
            if !at_end {
                return;
            }
        }
        while found.byte_len() < stop.min(bytes.len()) {
            let start = found.byte_len();
            let Some((end, width)) = self.record(bytes, start, at_end, &mut found.signs) else {
                break;
            };
            found.signs.is_uneven |= self.spacing.aligns() && start > 0 && width != found.widest;
            found.push(end, width);
        }
    }

    /// The first record of `bytes`.
    pub fn first_record<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[..self.record(bytes, 0, true, &mut Signs::default()).map_or(0, |(end, _)| end)]
    }

    /// The end and field count of the record at `start`, unless more bytes could change them.
    fn record(
        &self,
        bytes: &[u8],
        mut start: usize,
        at_end: bool,
        signs: &mut Signs,
    ) -> Option<(usize, usize)> {
        let mut width = 1;
        loop {
            let (end, has_text_after_quote) = self.field(bytes, start);
            signs.has_text_after_quote |= has_text_after_quote;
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
        self.push_ends(content, ends);
    }

    #[inline]
    fn push_ends(&self, content: &[u8], ends: &mut Vec<u32>) {
        if self.is_vectorised(content) {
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

    /// Splits each row of a batch until it has at least `most` fields.
    pub fn split_rows(&self, bytes: &[u8], most: usize, splits: &mut Splits) {
        if self.is_bytewise() && self.spacing == Spacing::None {
            return self.kernel.split_rows(self, bytes, most, splits);
        }
        splits.ends.clear();
        for row in &mut splits.rows {
            let ((start, len), first) = (row.content(bytes), splits.ends.len());
            self.push_ends(&bytes[start..start + len], &mut splits.ends);
            row.ends = first as u32..splits.ends.len() as u32;
        }
    }

    /// The longest part of a text that is written as it is in any field that has the text in it.
    pub fn verbatim<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        // An escape may come before these, and a closing quote before the spaces that end a field.
        let is_escaped = |&byte: &u8| {
            byte == self.quote || self.backslash && (byte == b'\\' || byte == self.delimiter)
        };
        let parts = text.split(is_escaped).map(<[u8]>::trim_ascii_end);
        parts.max_by_key(|part| part.len()).filter(|it| !it.is_empty() && !self.drops_stray_quotes)
    }

    /// Whether a record's start shows that one of its cells has more than white space.
    #[inline]
    pub fn starts_filled(&self, record: &[u8]) -> bool {
        let is_filler = |byte: u8| [self.quote, self.delimiter, b' ', b'\\'].contains(&byte);
        record.iter().find(|byte| !is_filler(**byte)).is_some_and(u8::is_ascii_graphic)
    }

    /// Where the delimiter or line end after the field at `start` is.
    pub fn field_end(&self, bytes: &[u8], start: usize) -> usize {
        self.field(bytes, start).0
    }

    /// The end of the field at `start`, and whether anything follows its closing quote.
    #[inline]
    fn field(&self, bytes: &[u8], start: usize) -> (usize, bool) {
        let past_spaces = |at: usize| at + leading_spaces(&bytes[at..]);
        let mut at = if self.spacing == Spacing::None { start } else { past_spaces(start) };
        let mut closed = None;
        if self.quote != b'\n' && bytes.get(at) == Some(&self.quote) {
            at = self.closing_quote(bytes, at + 1).map_or(bytes.len(), |quote| quote + 1);
            closed = Some(at);
        }
        let (escapes, is_wide) = (self.escapes_bare(), self.spacing == Spacing::Wide);
        while let Some(&byte) = bytes.get(at) {
            let is_delimiter =
                byte == self.delimiter && (!is_wide || bytes.get(at + 1) == Some(&b' '));
            if is_delimiter || byte == b'\n' || byte == b'\r' {
                break;
            }
            at += if escapes && self.is_escape(bytes, at) { 2 } else { self.char_len(bytes, at) };
        }
        let has_text_after_quote = closed.is_some_and(|closed| past_spaces(closed) < at);
        // Spaces that end a line start no cell.
        if self.spacing.aligns() && matches!(bytes.get(past_spaces(at)), None | Some(b'\n' | b'\r'))
        {
            at = past_spaces(at);
        }
        (at, has_text_after_quote)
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

    /// Whether, between quotes or where there are none, the byte at `at` only makes the next one literal.
    fn is_escape(&self, bytes: &[u8], at: usize) -> bool {
        match bytes.get(at..at + 2) {
            Some(&[b'\\', next]) if self.backslash => {
                next == self.quote
                    || next == b'\\'
                    || (next == self.delimiter && self.escapes_bare())
            }
            Some(&[byte, next]) => byte == self.quote && next == self.quote && byte != b'\n',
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

    /// A field without the spaces that belong to the delimiter.
    #[inline(always)]
    pub fn core<'a>(&self, field: &'a [u8]) -> &'a [u8] {
        if self.spacing == Spacing::None { field } else { self.without_spaces(field) }
    }

    fn without_spaces<'a>(&self, field: &'a [u8]) -> &'a [u8] {
        let rest = &field[leading_spaces(field)..];
        let trailing = rest.iter().rev().take_while(|byte| **byte == b' ').count();
        if self.spacing == Spacing::After { rest } else { &rest[..rest.len() - trailing] }
    }

    pub fn is_quoted(&self, field: &[u8]) -> bool {
        self.core(field).first() == Some(&self.quote)
    }

    pub fn is_unclosed(&self, field: &[u8]) -> bool {
        self.is_quoted(field) && self.closing_quote(self.core(field), 1).is_none()
    }

    pub fn quoting(&self, field: &[u8]) -> Quoting {
        let core = self.core(field);
        match self.is_quoted(core).then(|| self.closing_quote(core, 1)) {
            None => Quoting::Bare,
            Some(Some(at)) if is_padding(&core[at + 1..]) => Quoting::Quoted,
            Some(_) => Quoting::Broken,
        }
    }

    /// The text of a field that is short, ASCII and has no escapes, as most are.
    #[inline(always)]
    pub fn plain_text<'a>(&self, field: &'a [u8]) -> Option<&'a str> {
        let field = self.core(field);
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
        let field = self.core(field);
        match field {
            _ if self.escapes_bare() => Cow::Owned(self.unescape(field, 0)),
            _ if !self.is_quoted(field) => Cow::Borrowed(field),
            [_, inner @ .., last]
                if *last == self.quote && self.is_bytewise() && !inner.contains(last) =>
            {
                Cow::Borrowed(inner)
            }
            _ => Cow::Owned(self.unescape(field, 1)),
        }
    }

    fn unescape(&self, field: &[u8], mut at: usize) -> Vec<u8> {
        let mut text = Vec::with_capacity(field.len());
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
                if !self.drops_stray_quotes && !is_padding(&field[at + 1..]) {
                    return field.to_vec();
                }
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

pub(in crate::table) fn leading_spaces(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| **byte == b' ').count()
}

fn is_padding(bytes: &[u8]) -> bool {
    leading_spaces(bytes) == bytes.len()
}

/// A record's content and its line end, which is empty at the end of a file without one.
#[inline]
pub(in crate::table) fn split_line_end(record: &[u8]) -> (&[u8], &[u8]) {
    let len = match record {
        [.., b'\r', b'\n'] => 2,
        [.., b'\r' | b'\n'] => 1,
        _ => 0,
    };
    record.split_at(record.len() - len)
}
