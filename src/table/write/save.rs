//! Writing a table out: untouched stretches are copied in bulk and the rest is rendered, both on
//! all cores while this thread writes.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use super::render::{BlockScratch, RenderCache, Renderer, RowPlace, would_join};
use super::stretches::{Stretch, stretches};
use super::write_atomically;
use crate::table::model::{GatheredRows, HEADER, State, Table};
use crate::table::query::schema::Schema;
use crate::table::read::{Encoding, UTF_8_BOM, utf16};
use crate::table::support::{Progress, Result, RowSet, Stamp, Unwatched, Watch, parallel};

impl Schema {
    /// Writes the schema to a file, atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        let json = self.to_json();
        write_atomically(path, None, &Unwatched, |out| Ok(out.write_all(json.as_bytes())?))
            .map(drop)
    }
}

impl Table {
    /// Replaces the file at `path` with this table, or leaves it as it was; see
    /// [`write_atomically`]. Every snapshot stays readable after its own file is replaced.
    ///
    /// It fails with [`Error::Conflict`](crate::table::Error) if the file does not have the `expected`
    /// stamp, and with [`Error::Unencodable`](crate::table::Error) if its encoding cannot hold a cell.
    pub fn save(&self, path: &Path, expected: Option<Stamp>, watch: &dyn Watch) -> Result<Stamp> {
        write_atomically(path, expected, watch, |out| self.write_to(out, watch))
    }

    /// Writes the whole file.
    pub fn write_to(&self, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
        self.check_whole()?;
        let (base, rows) = (&self.0.base, self.all_rows());
        let mut writer = RowWriter::new(&self.0, &rows, None, out, watch)?;
        let mut preamble = writer.renderer.margin(&base.preamble)?;
        if self.column_count() > 0 && preamble.last().is_some_and(|byte| !b"\r\n".contains(byte)) {
            preamble.extend_from_slice(self.dialect().line_end.as_bytes());
        }
        writer.sink.write(&preamble)?;
        writer.table(&rows)?;
        writer.sink.write(&writer.renderer.margin(&base.trailer)?)?;
        if self.dialect().encoding == base.dialect.encoding {
            writer.sink.out.write_all(base.odd_byte.as_slice())?;
        }
        Ok(writer.sink.out.flush()?)
    }

    /// Writes the header, if there is one, and `rows`, with only `columns` and no title lines.
    /// It is in the table's dialect, and every cell that was not edited keeps its bytes.
    pub fn write_csv(
        &self,
        rows: &RowSet,
        columns: &[usize],
        out: &mut dyn Write,
        watch: &dyn Watch,
    ) -> Result<()> {
        self.check_whole()?;
        self.check_rows(rows)?;
        self.check_columns(columns)?;
        let mut writer = RowWriter::new(&self.0, rows, Some(columns), out, watch)?;
        writer.table(rows)?;
        Ok(writer.sink.out.flush()?)
    }
}

#[cfg(test)]
impl Table {
    /// [`Table::write_csv`] of a table without a header, by the way that shuffled rows take.
    pub(in crate::table) fn written_row_by_row(&self, rows: &RowSet) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        RowWriter::new(&self.0, rows, None, &mut out, &Unwatched)?.shuffled(rows)?;
        Ok(out)
    }
}

/// Takes whole rows, and gives them the file's encoding if that is UTF-16.
struct Sink<'a> {
    out: &'a mut dyn Write,
    encoding: Encoding,
    last: Option<u8>,
    wide: Vec<u8>,
}

impl Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if would_join(self.last.as_ref(), bytes.first()) {
            self.last = None;
            self.write(b"\n")?;
        }
        self.last = bytes.last().copied().or(self.last);
        if utf16::is_utf16(self.encoding) {
            self.wide.clear();
            utf16::widen(bytes, self.encoding, &mut self.wide);
            return Ok(self.out.write_all(&self.wide)?);
        }
        Ok(self.out.write_all(bytes)?)
    }
}

struct RowWriter<'a> {
    state: &'a State,
    renderer: Renderer<'a>,
    sink: Sink<'a>,
    progress: Progress<'a>,
    /// The position of the last row to write.
    last: Option<usize>,
}

impl<'a> RowWriter<'a> {
    fn new(
        state: &'a State,
        rows: &RowSet,
        columns: Option<&'a [usize]>,
        out: &'a mut dyn Write,
        watch: &'a dyn Watch,
    ) -> Result<Self> {
        let mut sink = Sink { out, encoding: state.dialect.encoding, last: None, wide: Vec::new() };
        if state.dialect.bom {
            sink.write(UTF_8_BOM)?;
        }
        let (renderer, progress) =
            (Renderer::new(state, columns), Progress::new(watch, rows.len()));
        Ok(Self { state, renderer, sink, progress, last: rows.last() })
    }

    fn table(&mut self, rows: &RowSet) -> Result<()> {
        let (state, mut bytes) = (self.state, Vec::new());
        if state.has_header() && !state.columns.is_empty() {
            let header = state.row_from(HEADER, state.base.header.clone());
            let place = RowPlace { position: None, is_last: rows.is_empty() };
            self.renderer.render(&header, place, &mut RenderCache::default(), &mut bytes)?;
            self.sink.write(&bytes)?;
        }
        // Rows that rules make much longer must not make a block's output large.
        let longest = (state.base.tuning.chunk * 3 / 2 / self.renderer.row_bytes).max(1);
        state.misreads.refuse(|| match stretches(state, rows, longest) {
            Some(stretches) => self.in_file_order(rows, &stretches),
            None => self.shuffled(rows),
        })
    }

    fn in_file_order(&mut self, rows: &RowSet, stretches: &[Stretch<'_>]) -> Result<()> {
        let Self { state, renderer, sink, progress, last } = self;
        let fill = |scratch: &mut BlockScratch, number: usize, out: &mut Vec<u8>| {
            let Stretch { positions, block } = &stretches[number];
            let positions = rows.within(positions.clone());
            progress.advance(positions.len())?;
            if let Some(block) = block {
                return renderer.block(block, &positions, *last, scratch, out);
            }
            out.clear();
            positions.iter().zip(state.order.ids(&positions)).try_for_each(|(position, id)| {
                let place = RowPlace { position: Some(position), is_last: Some(position) == *last };
                renderer.whole_row(&state.row(id)?, place, &mut scratch.cache, out)
            })
        };
        parallel::in_order(stretches.len(), fill, |bytes| sink.write(bytes))
    }

    fn shuffled(&mut self, rows: &RowSet) -> Result<()> {
        let Self { state, renderer, sink, progress, last } = self;
        let batch_rows = (state.base.tuning.chunk / renderer.row_bytes).max(1);
        let batch = |window: &GatheredRows<'_>, indices: Range<usize>, out: &mut Vec<u8>| {
            let (mut ends, mut cache) = (Vec::new(), RenderCache::default());
            let (positions, ids) =
                (window.positions.slice(indices.clone()), &window.ids[indices.clone()]);
            out.clear();
            for ((position, &id), record) in positions.iter().zip(ids).zip(window.records(indices))
            {
                let place = RowPlace { position: Some(position), is_last: Some(position) == *last };
                renderer.any_row(id, record, place, &mut ends, &mut cache, out)?;
            }
            progress.advance(ids.len())
        };
        state.windows(rows, progress.watch, |window| {
            let len = window.ids.len();
            let fill = |(): &mut (), number: usize, out: &mut Vec<u8>| {
                batch(window, number * batch_rows..len.min((number + 1) * batch_rows), out)
            };
            parallel::in_order(len.div_ceil(batch_rows), fill, |bytes| sink.write(bytes))
        })
    }
}
