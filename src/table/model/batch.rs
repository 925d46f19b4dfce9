//! A few rows at once, for work that is faster column by column than row by row.

use super::{Row, State};
use crate::table::read::{Bytes, Splits};
use crate::table::support::Result;

/// Rows that follow each other in a pass.
pub(in crate::table) enum Batch<'a> {
    One(&'a Row<'a>),
    Split {
        state: &'a State,
        has_edits: bool,
        splits: &'a Splits,
        bytes: &'a [u8],
        text: Bytes<'a>,
    },
}

/// A cell that is in the file just as it reads.
#[derive(Clone, Copy)]
pub(in crate::table) struct PlainCell<'a> {
    pub id: u32,
    pub text: &'a str,
    /// Bytes that end with the text, so that it can be read in whole words.
    pub padded: &'a [u8],
}

impl<'a> Batch<'a> {
    /// The most rows in one.
    pub const ROWS: usize = Splits::ROWS;

    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        match *self {
            Self::One(row) => visit(row),
            Self::Split { state, has_edits, splits, text, .. } => {
                for (id, fields) in splits.iter(text) {
                    visit(&state.row_among(has_edits, id, fields))?;
                }
                Ok(())
            }
        }
    }

    /// Makes each of `out` from a row's cell in `column`, and tells how many rows there are. It
    /// gives up at a cell that is not plain, or that `read` makes nothing of.
    #[inline(always)]
    pub fn read_column<T>(
        &self,
        column: usize,
        out: &mut [T; Splits::ROWS],
        read: impl Fn(PlainCell<'a>) -> Option<T>,
    ) -> Option<usize> {
        let Self::Split { state, has_edits: false, splits, bytes, text } = *self else {
            return None;
        };
        let field = state.columns.get(column).filter(|it| it.layers.is_empty())?.id as usize;
        let (syntax, mut count) = (state.base.syntax, 0);
        for ((id, fields), out) in splits.iter(text).zip(out) {
            let text = fields.simple_text(field, &syntax)?;
            let end = text.as_ptr().addr() - bytes.as_ptr().addr() + text.len();
            *out = read(PlainCell { id, text, padded: &bytes[..end] })?;
            count += 1;
        }
        Some(count)
    }
}
