//! Many rows split into fields in one go, each only as far as it is needed.

use std::ops::Range;

use super::{Fields, split_line_end};

/// A batch of rows that lie in one stretch of bytes.
#[derive(Default)]
pub(in crate::table) struct Splits {
    pub(super) rows: Vec<Split>,
    /// Where the fields of all the rows end, each from the start of its row, and then room for more.
    pub(super) ends: Vec<u32>,
}

pub(super) struct Split {
    id: u32,
    span: Range<u32>,
    /// Its part of [`Splits::ends`].
    pub ends: Range<u32>,
    /// See the same fields of [`Fields`].
    pub is_cut: bool,
    pub is_simple: bool,
}

impl Split {
    /// Where it starts, and its length without the line end.
    #[inline(always)]
    pub fn content(&self, bytes: &[u8]) -> (usize, usize) {
        (self.span.start as usize, split_line_end(self.record(bytes)).0.len())
    }

    #[inline(always)]
    fn record<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[self.span.start as usize..self.span.end as usize]
    }
}

impl Splits {
    /// The rows of a batch. Their field ends then stay in the nearest cache.
    pub const ROWS: usize = 64;

    /// Starts a batch with these rows, each an id and its place in the bytes.
    #[inline]
    pub fn start(&mut self, rows: impl Iterator<Item = (u32, Range<usize>)>) {
        self.rows.clear();
        self.rows.extend(rows.map(|(id, span)| Split {
            id,
            span: span.start as u32..span.end as u32,
            ends: 0..0,
            is_cut: false,
            is_simple: false,
        }));
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows after [`Base::split_rows`](super::Base::split_rows).
    #[inline]
    pub fn iter<'a>(&'a self, bytes: Bytes<'a>) -> impl Iterator<Item = (u32, Fields<'a>)> {
        self.rows.iter().map(move |row| {
            let ends = &self.ends[row.ends.start as usize..row.ends.end as usize];
            let (record, is_simple) = (row.record(bytes.all), row.is_simple && bytes.is_text);
            (row.id, Fields { record, ends, is_cut: row.is_cut, is_simple })
        })
    }
}

/// The bytes of some rows.
#[derive(Clone, Copy)]
pub(in crate::table) struct Bytes<'a> {
    all: &'a [u8],
    /// Whether they are valid UTF-8, and mean that.
    is_text: bool,
}

impl<'a> Bytes<'a> {
    /// Bytes whose cells are checked one by one, if they are read.
    pub fn unchecked(all: &'a [u8]) -> Self {
        Self { all, is_text: false }
    }

    /// Bytes that are checked at once, which is quicker if many cells are read.
    pub(super) fn checked(all: &'a [u8], is_utf8: bool) -> Self {
        let is_text =
            if is_utf8 { simdutf8::basic::from_utf8(all).is_ok() } else { all.is_ascii() };
        Self { all, is_text }
    }
}
