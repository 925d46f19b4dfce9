//! Spelling the rows of a block together: its bytes are copied in long pieces, and only the cells
//! that a rule changes, or that are new, are put between them.

use std::ops::Range;

use super::{RenderCache, Renderer, RowPlace, would_join};
use crate::table::model::{Row, Rule, State};
use crate::table::read::{
    Block, Bytes, Encoding, Fields, NO_QUOTE, Spacing, Splits, split_line_end,
};
use crate::table::support::{MAX_ROW_BYTES, Result, RowSet};

/// How an ordinary row of the file differs from what is written for it.
pub(super) struct Patch {
    steps: Vec<Step>,
    /// How many of a row's fields the steps need to know the ends of.
    fields: usize,
    adds_columns: bool,
    /// Whether rows only gain cells at their end, which are stored and so need no field.
    only_appends: bool,
    /// The bytes with which a text cannot be written just as it is.
    is_special: [bool; 256],
}

/// One column's change, with its position.
enum Step {
    Replace {
        position: usize,
        field: usize,
    },
    /// After a field, or else at the row's end. `quotes` are for a filled cell and an empty one.
    Add {
        position: usize,
        after: Option<usize>,
        quotes: [bool; 2],
    },
}

impl Patch {
    /// `None` unless the file's columns are all written, in their order and with their own bytes.
    pub fn new(state: &State, keeps_fields: bool) -> Option<Self> {
        let (base, dialect) = (&*state.base, &state.dialect);
        let (mut steps, mut seen, mut fields) = (Vec::new(), 0, 0);
        for (position, column) in state.columns.iter().enumerate() {
            if column.id as usize == seen && seen < base.width {
                seen += 1;
                if !column.layers.is_empty() {
                    steps.push(Step::Replace { position, field: seen - 1 });
                    fields = seen;
                }
            } else if column.id as usize >= base.width && seen > 0 {
                let after = (seen < base.width).then(|| seen - 1);
                let quotes = [false, true].map(|is_empty| {
                    base.habits.quotes(column.id, is_empty) && dialect.quote != NO_QUOTE
                });
                steps.push(Step::Add { position, after, quotes });
                fields = after.map_or(fields, |_| seen);
            } else {
                return None;
            }
        }
        // The last of these starts a byte-order mark.
        let special = [dialect.delimiter, dialect.quote, b'\n', b'\r', b'\\', 0xEF];
        let is_special = std::array::from_fn(|byte| {
            special.contains(&(byte as u8)) || byte >= 0x80 && base.encoding != Encoding::UTF_8
        });
        // A cell that is alone in its row needs quotes if it becomes empty.
        let is_usable = seen == base.width && (steps.is_empty() || state.columns.len() > 1);
        let is_spelt_alike = keeps_fields
            && !state.unifies_line_ends
            && (steps.is_empty() || dialect.spacing == Spacing::None);
        let adds_columns = state.columns.len() > base.width;
        let mut layers = state.columns.iter().flat_map(|column| &column.layers);
        let only_appends = adds_columns
            && fields == 0
            && layers.all(|layer| matches!(*layer.rule, Rule::Stored(_)));
        (is_usable && is_spelt_alike).then_some(Self {
            steps,
            fields,
            adds_columns,
            only_appends,
            is_special,
        })
    }
}

/// What a thread keeps from block to block.
#[derive(Default)]
pub(in crate::table::write) struct BlockScratch {
    buffer: Vec<u8>,
    splits: Splits,
    ends: Vec<u32>,
    pub cache: RenderCache,
}

/// The output, with some of the file's bytes that have yet to be copied to it.
struct Output<'a> {
    out: &'a mut Vec<u8>,
    bytes: &'a [u8],
    pending: Range<usize>,
}

impl Output<'_> {
    /// Copies up to `end`, and goes on from `next`.
    #[inline]
    fn skip(&mut self, end: usize, next: usize) -> &mut Vec<u8> {
        self.out.extend_from_slice(&self.bytes[self.pending.start..end]);
        self.pending = next..next;
        self.out
    }

    #[inline]
    fn len(&self) -> usize {
        self.out.len() + self.pending.len()
    }
}

impl Renderer<'_> {
    /// Replaces the contents of `out` with the rows at `positions`, whose ids ascend within `block`.
    /// `last` is the position of the last row of all.
    pub fn block(
        &self,
        block: &Block,
        positions: &RowSet,
        last: Option<usize>,
        scratch: &mut BlockScratch,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (state, base) = (self.state, &*self.state.base);
        let id_at = |position: Option<usize>| state.order.id(position?).map(|id| id as usize);
        let Some((first, final_id)) = id_at(positions.first()).zip(id_at(positions.last())) else {
            out.clear();
            return Ok(());
        };
        let (rows, has_edits) = (first..final_id + 1, state.has_edits(first..final_id + 1));
        // The last row of the file may lack a line end, and the last one written may have to.
        let is_last =
            |id: usize| id == final_id && (id + 1 == base.rows || positions.last() == last);
        let is_changed =
            |patch: &Patch| patch.adds_columns || !self.layered.within(rows.clone()).is_empty();
        if self.patch.as_ref().is_some_and(|patch| !is_changed(patch))
            && rows.len() == positions.len()
            && !has_edits
            && !is_last(final_id)
        {
            return base.copy(block, rows, out);
        }
        out.clear();
        let (BlockScratch { buffer, splits, ends, cache }, ids) =
            (scratch, state.order.ids(positions));
        let place = |index: usize| {
            let position = positions.nth(index);
            RowPlace { position, is_last: position == last }
        };
        if base.is_sparse(block, rows.clone(), ids.len()) {
            return ids.iter().enumerate().try_for_each(|(index, &id)| {
                let record = base.read(block, id as usize..id as usize + 1, buffer)?;
                self.any_row(id, Some(record), place(index), ends, cache, out)
            });
        }
        let (origin, bytes) = (block.start_of(first), base.read(block, rows, buffer)?);
        let span = |id: u32| {
            let span = block.span(id as usize..id as usize + 1);
            span.start - origin..span.end - origin
        };
        let Some(patch) = &self.patch else {
            let (text, mut positions) = (base.checked(bytes), positions.iter());
            for batch in ids.chunks(Splits::ROWS) {
                splits.start(batch.iter().map(|&id| (id, span(id))));
                base.split_rows(bytes, base.width, splits);
                for ((id, fields), position) in splits.iter(text).zip(&mut positions) {
                    let place =
                        RowPlace { position: Some(position), is_last: Some(position) == last };
                    self.whole_row(&state.row_among(has_edits, id, fields), place, cache, out)?;
                }
            }
            return Ok(());
        };

        let is_whole = block.narrowest >= base.width;
        if patch.only_appends && is_whole && !has_edits && !is_last(final_id) {
            for (index, &id) in ids.iter().enumerate() {
                let record = &bytes[span(id)];
                match split_line_end(record) {
                    ([], _) => self.any_row(id, Some(record), place(index), ends, cache, out)?,
                    parts => self.appended_row(patch, id, parts, cache, out, || place(index))?,
                }
            }
            return Ok(());
        }
        let is_patched = |id: u32| patch.adds_columns || self.layered.contains(id as usize);
        let mut output = Output { out, bytes, pending: 0..0 };
        for (number, batch) in ids.chunks(Splits::ROWS).enumerate() {
            splits.start(batch.iter().filter(|&&id| is_patched(id)).map(|&id| (id, span(id))));
            base.split_rows(bytes, if is_whole { patch.fields } else { base.width }, splits);
            let mut split = splits.iter(Bytes::unchecked(bytes)).peekable();
            for (index, &id) in (number * Splits::ROWS..).zip(batch) {
                let (span, fields) = (span(id), split.next_if(|it| it.0 == id).map(|it| it.1));
                let is_odd = b"\r\n".contains(&bytes[span.start])
                    || is_last(id as usize)
                    || has_edits && state.is_edited(id)
                    || fields.is_some_and(|fields| !is_whole && fields.len() != base.width);
                if is_odd {
                    let out = output.skip(output.pending.end, span.end);
                    self.any_row(id, Some(&bytes[span]), place(index), ends, cache, out)?;
                    continue;
                }
                if output.pending.end != span.start {
                    output.skip(output.pending.end, span.start);
                }
                if let Some(fields) = fields {
                    self.patch_row(patch, id, fields, cache, &mut output, || place(index))?;
                }
                output.pending.end = span.end;
            }
        }
        output.skip(output.pending.end, 0);
        Ok(())
    }

    /// Takes a row, which starts where the pending bytes end, as far as its last change.
    #[inline]
    fn patch_row(
        &self,
        patch: &Patch,
        id: u32,
        fields: Fields<'_>,
        cache: &mut RenderCache,
        output: &mut Output<'_>,
        place: impl Fn() -> RowPlace,
    ) -> Result<()> {
        let (row, before) = (self.state.row_among(false, id, fields), output.len());
        let (start, len) = (output.pending.end, split_line_end(fields.record).0.len());
        for step in &patch.steps {
            let (Step::Replace { position, .. } | Step::Add { position, .. }) = *step;
            let written = match *step {
                Step::Replace { field, .. } => {
                    let out =
                        output.skip(start + fields.start_of(field), start + fields.end_of(field));
                    self.cell(&row, position, false, cache, out)
                }
                Step::Add { after, quotes, .. } => {
                    let at = start + after.map_or(len, |field| fields.end_of(field));
                    self.added_cell(patch, &row, position, quotes, cache, output.skip(at, at))
                }
            };
            written.map_err(|character| self.refusal(place(), position, character))?;
        }
        output.pending.end = start + len;
        if output.len() - before >= MAX_ROW_BYTES { Err(super::too_long(place())) } else { Ok(()) }
    }

    /// Appends a row that only gains cells between its content and its line end.
    #[inline(always)]
    fn appended_row(
        &self,
        patch: &Patch,
        id: u32,
        (content, line_end): (&[u8], &[u8]),
        cache: &mut RenderCache,
        out: &mut Vec<u8>,
        place: impl Fn() -> RowPlace,
    ) -> Result<()> {
        let (row, before) = (self.state.row_among(false, id, Fields::default()), out.len());
        out.extend_from_slice(content);
        for step in &patch.steps {
            let Step::Add { position, quotes, .. } = *step else { continue };
            self.added_cell(patch, &row, position, quotes, cache, out)
                .map_err(|character| self.refusal(place(), position, character))?;
        }
        if out.len() - before >= MAX_ROW_BYTES {
            return Err(super::too_long(place()));
        }
        line_end.iter().for_each(|byte| out.push(*byte));
        Ok(())
    }

    #[inline(always)]
    fn added_cell(
        &self,
        patch: &Patch,
        row: &Row<'_>,
        position: usize,
        quotes: [bool; 2],
        cache: &mut RenderCache,
        out: &mut Vec<u8>,
    ) -> Result<(), char> {
        let dialect = &self.state.dialect;
        out.push(dialect.delimiter);
        let other;
        let column = &self.state.columns[position];
        if cache.buffers.len() <= position {
            cache.buffers.resize_with(position + 1, Default::default);
        }
        let text =
            match column.stored(row.id).map(|it| it.read(row.id, &mut cache.buffers[position])) {
                Some(Ok(text)) => text,
                _ => {
                    other = row.current(column);
                    &*other
                }
            };
        if text.bytes().fold(false, |any, byte| any | patch.is_special[usize::from(byte)]) {
            return self.cell(row, position, false, cache, out);
        }
        if quotes[usize::from(text.is_empty())] {
            out.push(dialect.quote);
            out.extend_from_slice(text.as_bytes());
            out.push(dialect.quote);
        } else {
            out.extend_from_slice(text.as_bytes());
        }
        Ok(())
    }

    /// Appends a row by itself. `record` is its bytes in the file, and `ends` is scratch space.
    #[inline]
    pub fn any_row(
        &self,
        id: u32,
        record: Option<&[u8]>,
        place: RowPlace,
        ends: &mut Vec<u32>,
        cache: &mut RenderCache,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let start = out.len();
        if record.is_some_and(|record| self.copy(id, record, place, out)) {
            keep_apart(out, start);
            return Ok(());
        }
        let fields = record.map(|record| Fields::parse(record, &self.state.base.syntax, ends));
        self.whole_row(&self.state.row_over(id, fields.unwrap_or_default()), place, cache, out)
    }

    /// Appends a row whose fields are all known.
    pub fn whole_row(
        &self,
        row: &Row<'_>,
        place: RowPlace,
        cache: &mut RenderCache,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (start, record) = (out.len(), row.fields().record);
        if record.is_empty() || !self.copy(row.id, record, place, out) {
            self.render(row, place, cache, out)?;
        }
        keep_apart(out, start);
        Ok(())
    }
}

/// Parts the row from `start` on from the one before, if their line ends would read as one.
#[inline]
fn keep_apart(out: &mut Vec<u8>, start: usize) {
    if would_join(out[..start].last(), out.get(start)) {
        out.insert(start, b'\n');
    }
}
