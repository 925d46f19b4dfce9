//! Spelling one row: its own bytes wherever they still hold, and new ones only where they must.

mod patch;

pub(super) use patch::BlockScratch;
use patch::Patch;

use super::spell;
use crate::table::model::{ColumnState, HEADER, ReadBuffer, Row, State};
use crate::table::read::{Encoding, NO_QUOTE, Spacing, leading_spaces, split_line_end, utf16};
use crate::table::support::{Error, MAX_ROW_BYTES, Result, RowSet, RowSetBuilder};

/// Where a row goes in the output.
#[derive(Clone, Copy)]
pub(super) struct RowPlace {
    /// Its position in the table; `None` for the header.
    pub position: Option<usize>,
    pub is_last: bool,
}

/// What one thread keeps from row to row.
#[derive(Default)]
pub(super) struct RenderCache {
    text: String,
    /// What a rule made of the first few short fields: a column's position, the old bytes and the
    /// new. The columns that are replaced in tend to hold few values, many times over.
    known: Vec<(usize, Vec<u8>, Vec<u8>)>,
    /// For the stored values of the column at each position.
    buffers: Vec<ReadBuffer>,
}

pub(super) struct Renderer<'a> {
    state: &'a State,
    /// The positions of the columns to write, if not all of them in order.
    chosen: Option<&'a [usize]>,
    /// The encoding of what is rendered, which is UTF-8 for UTF-16.
    pub encoding: Encoding,
    /// Whether the bytes of a field mean the same in the output as in the file.
    keeps_fields: bool,
    /// Whether the bytes of a whole row do.
    keeps_rows: bool,
    /// The ids of the rows that any layer covers.
    layered: RowSet,
    /// For each column to write, how many from it on are neighbours in the file and have no layers.
    plain_runs: Vec<usize>,
    patch: Option<Patch>,
    /// About how long a rendered row is, at least 1.
    pub row_bytes: usize,
}

impl<'a> Renderer<'a> {
    pub fn new(state: &'a State, columns: Option<&'a [usize]>) -> Self {
        let (base, new) = (&*state.base, &state.dialect);
        let chosen = columns.filter(|columns| !columns.iter().copied().eq(0..state.columns.len()));
        let encoding = utf16::held_as(new.encoding);
        // Invalid bytes have no UTF-16, and lone surrogates nothing else.
        let keeps_fields = new.encoding == base.dialect.encoding
            && new.punctuation() == base.dialect.punctuation();
        let keeps_columns =
            chosen.is_none() && state.columns.iter().map(|c| c.id).eq(0..base.width as u32);

        let mut layers: Vec<_> = state.columns.iter().flat_map(|column| &column.layers).collect();
        let growth: usize = layers.iter().map(|layer| layer.rule.growth()).sum();
        let row_bytes = base.row_bytes().max(state.columns.len()) + growth;
        layers.sort_by_key(|layer| layer.step);
        layers.dedup_by(|a, b| a.step == b.step && a.rows == b.rows);
        let mut layered = RowSetBuilder::new(
            0..layers.iter().map(|layer| layer.rows.bounds().end).max().unwrap_or(0),
        );
        layers.iter().for_each(|layer| layered.insert_all(&layer.rows));
        let (keeps_rows, layered) = (keeps_fields && keeps_columns, layered.finish());

        let all: Vec<usize> = (0..state.columns.len()).collect();
        let (mut plain_runs, mut next) = (Vec::new(), (0, 0));
        for column in chosen.unwrap_or(&all).iter().rev().map(|&at| &state.columns[at]) {
            let following = if column.id + 1 == next.0 { next.1 } else { 0 };
            next = (column.id, if column.layers.is_empty() { following + 1 } else { 0 });
            plain_runs.push(next.1);
        }
        plain_runs.reverse();
        let patch = Patch::new(state, keeps_fields).filter(|_| chosen.is_none());
        Self {
            state,
            chosen,
            encoding,
            keeps_fields,
            keeps_rows,
            layered,
            plain_runs,
            patch,
            row_bytes,
        }
    }

    /// Appends a row of the file if it needs no parsing, and tells whether it did.
    #[inline]
    fn copy(&self, id: u32, record: &[u8], place: RowPlace, out: &mut Vec<u8>) -> bool {
        let is_plain = self.keeps_rows
            && !self.layered.contains(id as usize)
            && !self.state.is_edited(id)
            && !self.is_unclosed(id);
        if is_plain {
            let (content, line_end) = split_line_end(record);
            if content.is_empty()
                || place.is_last
                || self.state.unifies_line_ends
                || line_end.is_empty()
            {
                out.extend_from_slice(content);
                self.end(content.is_empty(), true, line_end, place, out);
            } else {
                out.extend_from_slice(record);
            }
        }
        is_plain
    }

    fn is_unclosed(&self, id: u32) -> bool {
        let base = &self.state.base;
        base.is_unclosed
            && if id == HEADER {
                base.rows == 0
            } else {
                self.state.origin(id) == base.rows.checked_sub(1)
            }
    }

    /// Appends any row. `scratch` is kept between calls.
    pub fn render(
        &self,
        row: &Row<'_>,
        place: RowPlace,
        scratch: &mut RenderCache,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (state, fields, start) = (self.state, row.fields(), out.len());
        let own = row.field_count();
        let count = match self.chosen {
            Some(chosen) => chosen.iter().rposition(|&at| at < own).map_or(0, |last| last + 1),
            None => own,
        };
        let unclosed = (fields.len() > 0 && self.is_unclosed(row.id)).then(|| fields.len() - 1);
        let is_spaced = state.dialect.spacing != Spacing::None;
        let keeps_runs = self.keeps_fields && !row.is_edited && unclosed.is_none() && !is_spaced;
        let (mut index, mut drift) = (0, 0);
        while index < count {
            if index > 0 {
                out.push(state.dialect.delimiter);
            }
            let position = self.chosen.map_or(index, |chosen| chosen[index]);
            let field = state.columns[position].id as usize;
            let run =
                self.plain_runs[index].min(count - index).min(fields.len().saturating_sub(field));
            if keeps_runs && run > 0 {
                out.extend_from_slice(fields.run(field..field + run));
                index += run;
            } else {
                index += 1;
                // A quote that is never closed would swallow whatever came after it.
                let must_close = unclosed == Some(field) && !(place.is_last && index == count);
                let cell_start = out.len();
                self.cell(row, position, must_close, scratch, out)
                    .map_err(|character| self.refusal(place, position, character))?;
                if is_spaced {
                    let edges = (index == 1, index == count);
                    self.pad(row, field, edges, cell_start, &mut drift, out);
                }
            }
        }
        if out.len() - start >= MAX_ROW_BYTES {
            return Err(too_long(place));
        }
        self.end(
            out.len() == start,
            fields.is_blank(),
            split_line_end(fields.record).1,
            place,
            out,
        );
        Ok(())
    }

    /// The error for a character that cannot be written. Every encoding has ASCII.
    fn refusal(&self, place: RowPlace, column: usize, character: char) -> Error {
        let (row, name) = (place.position, self.state.label(column));
        match character.is_ascii() {
            true => Error::Unquotable { row, name, character },
            false => {
                let encoding = self.state.dialect.encoding.name();
                Error::Unencodable { row, column, name, character, encoding }
            }
        }
    }

    /// Puts the dialect's spaces around the cell that `out` has from `start` on: the field's own
    /// where they still fit. `drift` is how far edits have pushed the row's later columns right.
    fn pad(
        &self,
        row: &Row<'_>,
        field: usize,
        (is_first, is_last): (bool, bool),
        start: usize,
        drift: &mut isize,
        out: &mut Vec<u8>,
    ) {
        let (dialect, syntax) = (&self.state.dialect, &self.state.base.syntax);
        let aligns = dialect.spacing.aligns();
        if aligns && out.len() == start && !(is_first && is_last) && dialect.quote != NO_QUOTE {
            out.extend([dialect.quote; 2]);
        }
        let least = usize::from(!is_first && dialect.spacing != Spacing::Aligned);
        let (mut before, mut after) =
            (least, usize::from(!is_last && dialect.spacing == Spacing::Around));
        let fits = |old: &&[u8]| {
            syntax.spacing == dialect.spacing && syntax.core(old).is_empty() == (out.len() == start)
        };
        if let Some(old) = row.fields().get(field).filter(fits) {
            let (core, leading) = (syntax.core(old), leading_spaces(old));
            if is_first == (field == 0) {
                before = leading;
            }
            if is_last == (field + 1 == row.fields().len()) {
                after = old.len() - leading - core.len();
            }
            if aligns {
                let chars = |bytes| self.encoding.decode(bytes).chars().count() as isize;
                let moved = before.saturating_add_signed(-*drift).max(least);
                *drift += moved as isize - before as isize + chars(&out[start..]) - chars(core);
                before = moved;
            }
        }
        out.splice(start..start, std::iter::repeat_n(b' ', before));
        out.extend(std::iter::repeat_n(b' ', after));
    }

    /// Appends one field, or gives the character that the dialect cannot write.
    #[inline]
    fn cell(
        &self,
        row: &Row<'_>,
        position: usize,
        must_close: bool,
        scratch: &mut RenderCache,
        out: &mut Vec<u8>,
    ) -> Result<(), char> {
        const MOST_KNOWN: usize = 8;
        const LONGEST_KNOWN: usize = 40;
        let column = &self.state.columns[position];
        let is_pure = !row.is_edited && !must_close && column.has_one_plain_rule(row.id);
        let field = row.field(column).filter(|field| is_pure && field.len() <= LONGEST_KNOWN);
        let mut known = scratch.known.iter();
        if let Some((.., new)) =
            field.and_then(|field| known.find(|(at, old, _)| *at == position && old == field))
        {
            out.extend_from_slice(new);
            return Ok(());
        }
        let start = out.len();
        self.spell_cell(row, position, must_close, &mut scratch.text, out)?;
        if let Some(field) = field.filter(|_| scratch.known.len() < MOST_KNOWN) {
            scratch.known.push((position, field.to_vec(), out[start..].to_vec()));
        }
        Ok(())
    }

    #[inline]
    fn spell_cell(
        &self,
        row: &Row<'_>,
        position: usize,
        must_close: bool,
        scratch: &mut String,
        out: &mut Vec<u8>,
    ) -> Result<(), char> {
        let column = &self.state.columns[position];
        let edited = row.is_touched(column).then(|| row.current(column));
        if let Some(field) = row.field(column)
            && edited.as_ref().is_none_or(|text| *text == row.original(column))
        {
            if self.keeps_fields && !must_close {
                out.extend_from_slice(self.state.base.syntax.core(field));
                return Ok(());
            } else if self.repunctuate(field, out) {
                return Ok(());
            }
        }
        let text = edited.unwrap_or_else(|| row.original(column));
        scratch.clear();
        let quoted = self.wants_quotes(row, column, text.is_empty());
        spell(&text, quoted, &self.state.dialect, scratch)?;
        out.extend_from_slice(&self.encoding.encode(scratch)?);
        Ok(())
    }

    /// Changes the punctuation of a UTF-8 field and keeps its invalid bytes, if it has any.
    fn repunctuate(&self, field: &[u8], out: &mut Vec<u8>) -> bool {
        let (base, dialect) = (&self.state.base, &self.state.dialect);
        if dialect.encoding != base.dialect.encoding
            || base.encoding != Encoding::UTF_8
            || str::from_utf8(field).is_ok()
        {
            return false;
        }
        // Each byte stands in for a character; only the ASCII ones matter to quoting.
        let text: String = base.syntax.unquote(field).iter().copied().map(char::from).collect();
        let mut spelt = String::new();
        if spell(&text, base.syntax.is_quoted(field), dialect, &mut spelt).is_err() {
            return false;
        }
        out.extend(spelt.chars().map(|byte| byte as u8));
        true
    }

    fn wants_quotes(&self, row: &Row<'_>, column: &ColumnState, is_empty: bool) -> bool {
        let base = &self.state.base;
        match row.field(column) {
            Some(field) => base.syntax.is_quoted(field),
            None if row.id == HEADER => base.habits.quotes_name(),
            None => base.habits.quotes(column.id, is_empty),
        }
    }

    fn end(
        &self,
        is_empty: bool,
        was_blank: bool,
        line_end: &[u8],
        place: RowPlace,
        out: &mut Vec<u8>,
    ) {
        let (state, dialect) = (self.state, &self.state.dialect);
        let has_line_end = !place.is_last || state.base.ends_in_newline;
        if is_empty && !(was_blank && has_line_end) && dialect.quote != NO_QUOTE {
            // Most readers skip a blank line, so an empty cell on its own is quoted.
            out.extend([dialect.quote; 2]);
        }
        if has_line_end {
            let keeps = !line_end.is_empty() && !state.unifies_line_ends;
            out.extend_from_slice(if keeps { line_end } else { dialect.line_end.as_bytes() });
        }
    }

    /// The title lines above the header, or the lines after the rows, in the new dialect.
    pub fn margin(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let (base, dialect) = (&self.state.base, &self.state.dialect);
        let mut bytes = bytes.to_vec();
        if dialect.encoding != base.dialect.encoding {
            let refuse = |character| {
                let name = dialect.encoding.name();
                Error::Refused(format!(
                    "A title or comment has \"{character}\", which {name} cannot hold. Save as UTF-8"
                ))
            };
            bytes = self.encoding.encode(&base.decode(&bytes)).map_err(refuse)?.into_owned();
        }
        let skip = usize::from(bytes.first() == Some(&b'"'));
        if let Some([name @ .., b'=', delimiter]) = bytes.get_mut(skip..skip + 5)
            && name.eq_ignore_ascii_case(b"sep")
            && *delimiter == base.dialect.delimiter
        {
            *delimiter = dialect.delimiter;
        }
        if !self.state.unifies_line_ends {
            return Ok(bytes);
        }
        let mut unified = Vec::with_capacity(bytes.len());
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => unified.extend_from_slice(dialect.line_end.as_bytes()),
                _ => unified.push(byte),
            }
        }
        Ok(unified)
    }
}

fn too_long(place: RowPlace) -> Error {
    Error::Refused(format!(
        "Row {} is longer than {} MiB, so the file could not be opened again. Shorten it",
        place.position.map_or(0, |position| position + 1),
        MAX_ROW_BYTES >> 20
    ))
}

/// Keeps a row that ends in CR from joining a blank line that ends in LF, as CRLF.
#[inline]
pub(super) fn would_join(before: Option<&u8>, after: Option<&u8>) -> bool {
    before == Some(&b'\r') && after == Some(&b'\n')
}
