//! Writing a table out: untouched stretches are copied in bulk and the rest is rendered, both on
//! all cores while this thread writes.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::render::{RenderCache, Renderer, RowPlace, would_join};
use super::write_atomically;
use crate::table::model::{GatheredRows, HEADER, Piece, State, Table};
use crate::table::query::schema::Schema;
use crate::table::read::{Encoding, UTF_8_BOM, utf16};
use crate::table::support::{Progress, Result, RowSet, Stamp, Unwatched, Watch};

/// The batches that are rendered together, for each thread.
const BATCHES_PER_THREAD: usize = 4;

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
    relay: DoubleBuffer,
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
        Ok(Self {
            state,
            renderer,
            sink,
            relay: DoubleBuffer::default(),
            progress,
            last: rows.last(),
        })
    }

    fn table(&mut self, rows: &RowSet) -> Result<()> {
        let (state, mut bytes) = (self.state, Vec::new());
        if state.has_header() && !state.columns.is_empty() {
            let header = state.row_from(HEADER, state.base.header.clone());
            let place = RowPlace { position: None, is_last: rows.is_empty() };
            self.renderer.render(&header, place, &mut RenderCache::default(), &mut bytes)?;
            self.sink.write(&bytes)?;
        }
        let mut done = 0;
        for (position, ids) in self.untouched(rows) {
            self.render(&rows.within(done..position))?;
            done = position + ids.len();
            self.copy(ids)?;
        }
        self.render(&rows.within(done..usize::MAX))?;
        self.relay.finish(&mut self.sink)
    }

    /// The first position and the ids of each stretch that is worth copying in bulk.
    fn untouched(&self, rows: &RowSet) -> Vec<(usize, Range<usize>)> {
        let least = (self.state.base.tuning.chunk / self.state.base.row_bytes()).max(1);
        let mut found = Vec::new();
        for run in
            rows.slice(0..rows.len().saturating_sub(1)).runs().filter(|run| run.len() >= least)
        {
            self.state.order.pieces(run, &mut |position, piece| {
                if let Piece::Run(ids) = piece {
                    let stretches = self.renderer.untouched(ids.clone(), least).into_iter();
                    found.extend(
                        stretches.map(|stretch| (position + stretch.start - ids.start, stretch)),
                    );
                }
            });
        }
        found
    }

    /// Copies the rows of the file with these ids.
    fn copy(&mut self, ids: Range<usize>) -> Result<()> {
        let (base, progress) = (&*self.state.base, &self.progress);
        let blocks = base.index.blocks_of(ids.clone());
        self.relay.run(blocks.len(), &mut self.sink, |number, out| {
            let block = &blocks[number];
            let part = ids.start.max(block.first)..ids.end.min(block.rows().end);
            progress.advance(part.len())?;
            base.copy(block, part, out)
        })
    }

    fn render(&mut self, rows: &RowSet) -> Result<()> {
        let Self { state, renderer, sink, relay, progress, last } = self;
        let batch_rows = (state.base.tuning.chunk / renderer.row_bytes).max(1);
        let batch = |window: &GatheredRows<'_>, indices: Range<usize>, out: &mut Vec<u8>| {
            let (mut ends, mut scratch) = (Vec::new(), RenderCache::default());
            let records = window.records(indices.clone());
            let (positions, ids) = (window.positions.slice(indices.clone()), &window.ids[indices]);
            out.clear();
            for ((position, &id), record) in positions.iter().zip(ids).zip(records) {
                let place = RowPlace { position: Some(position), is_last: Some(position) == *last };
                let start = out.len();
                if !record.is_some_and(|record| renderer.copy(id, record, place, out)) {
                    let row = window.row(id, record, &mut ends);
                    renderer.render(&row, place, &mut scratch, out)?;
                }
                if would_join(out[..start].last(), out.get(start)) {
                    out.insert(start, b'\n');
                }
            }
            progress.advance(ids.len())
        };
        state.windows(rows, progress.watch, |window| {
            let len = window.ids.len();
            relay.run(len.div_ceil(batch_rows), sink, |number, out| {
                batch(window, number * batch_rows..len.min((number + 1) * batch_rows), out)
            })
        })
    }
}

/// Fills buffers on all cores while this thread writes those that were filled before.
#[derive(Default)]
struct DoubleBuffer {
    ready: Vec<Vec<u8>>,
    filling: Vec<Vec<u8>>,
}

impl DoubleBuffer {
    /// Has `fill` replace the contents of a buffer for each number below `count`. The last few
    /// are written by the next call, or by [`DoubleBuffer::finish`].
    fn run(
        &mut self,
        count: usize,
        sink: &mut Sink<'_>,
        fill: impl Fn(usize, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        let group = BATCHES_PER_THREAD * rayon::current_num_threads();
        for first in (0..count).step_by(group) {
            let Self { ready, filling } = self;
            filling.resize_with(group.min(count - first), Vec::new);
            let mut fill_all = || {
                let results =
                    filling.par_iter_mut().enumerate().map(|(at, out)| fill(first + at, out));
                // In order, so that of several bad cells the first is named.
                results.collect::<Vec<_>>().into_iter().collect::<Result<()>>()
            };
            if ready.is_empty() {
                fill_all()?;
            } else {
                let mut filled = Ok(());
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| filled = fill_all());
                    ready.iter().try_for_each(|bytes| sink.write(bytes))
                })?;
                filled?;
            }
            std::mem::swap(ready, filling);
        }
        Ok(())
    }

    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.ready.drain(..).try_for_each(|bytes| sink.write(&bytes))
    }
}
