//! Tables that are made from another: grouped, pivoted, unpivoted and transposed.
//!
//! Each is written as CSV and read like a file, from a temporary one if it is large.

mod pivot;

use std::collections::HashSet;

use super::spell;
use crate::table::model::{Edit, Table};
use crate::table::query::free_name;
use crate::table::read::{Detected, Dialect, Doubt, Input, NO_QUOTE, Source};
use crate::table::support::{
    Error, MAX_COLUMNS, MAX_ROWS, Result, RowSet, Scratch, Stage, Unwatched, Watch,
};

/// A table being written.
struct Draft<'a> {
    source: &'a Table,
    /// The source's punctuation, with nothing that a cell could not be written in.
    dialect: Dialect,
    text: String,
    file: Option<Scratch>,
    /// The lines so far, the cells of the last whole one, and those of the one in hand.
    lines: usize,
    width: usize,
    cells: usize,
}

impl<'a> Draft<'a> {
    fn new(source: &'a Table) -> Self {
        let Dialect { delimiter, quote, line_end, .. } = *source.dialect();
        let spare = if delimiter == b'"' { b'\'' } else { b'"' };
        let quote = if quote == NO_QUOTE { spare } else { quote };
        let dialect = Dialect { delimiter, quote, line_end, ..Dialect::default() };
        Self { source, dialect, text: String::new(), file: None, lines: 0, width: 0, cells: 0 }
    }

    /// With a header, in which a name that is taken gets a number.
    fn named(source: &'a Table, kept: &[usize], new: impl Iterator<Item = String>) -> Result<Self> {
        let (mut draft, mut taken) = (Self::new(source), HashSet::new());
        for name in kept.iter().map(|column| source.column_name(*column)) {
            taken.insert(name.to_owned());
            draft.cell(name);
        }
        new.for_each(|name| draft.cell(&free_name(&name, &mut taken)));
        draft.end_line().map(|()| draft)
    }

    fn cell(&mut self, text: &str) {
        self.text.extend((self.cells > 0).then_some(char::from(self.dialect.delimiter)));
        self.cells += 1;
        // Only a dialect without quotes can fail.
        let _ = spell(text, false, &self.dialect, &mut self.text);
    }

    fn cells<'c>(&mut self, cells: impl Iterator<Item = &'c [u8]>) {
        cells.for_each(|cell| self.cell(&String::from_utf8_lossy(cell)));
    }

    fn end_line(&mut self) -> Result<()> {
        if self.cells == 1 && (self.text.is_empty() || self.text.ends_with(['\n', '\r'])) {
            self.text.extend([char::from(self.dialect.quote); 2]);
        }
        self.text.extend(self.dialect.line_end.as_bytes().iter().copied().map(char::from));
        (self.lines, self.width) = (self.lines + 1, std::mem::take(&mut self.cells));
        let (tuning, budget) = (self.source.0.base.tuning, self.source.0.budget.bytes());
        let memory = tuning.memory.min(budget as u64 / 4);
        let room = if self.file.is_some() { tuning.chunk as u64 } else { memory };
        if self.text.len() as u64 > room { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> Result<()> {
        let text = std::mem::take(&mut self.text);
        let file = self.file.get_or_insert_with(|| self.source.0.budget.scratch());
        file.append(text.as_bytes()).map(drop)
    }

    fn finish(mut self, doubts: &[String], watch: &dyn Watch) -> Result<Table> {
        if self.file.is_some() {
            self.spill()?;
        }
        let mut input = Input::bytes(self.text.into_bytes(), self.source.0.base.tuning);
        if let Some((file, folder)) = self.file.and_then(Scratch::into_file) {
            input.source = Source::on_disk(file, &folder)?;
        }
        let doubt = |message: &String| Doubt { message: message.clone(), alternatives: Vec::new() };
        let detected =
            Detected { dialect: self.dialect, skip: 0, doubts: doubts.iter().map(doubt).collect() };
        let base = input.base(detected, Some((self.lines - 1, self.width)), &last_stage(watch))?;
        let convert = Edit::Convert { dialect: *self.source.dialect(), unify_line_ends: false };
        Table::from_base(base).apply(&convert, &Unwatched)
    }
}

fn first_stage(watch: &dyn Watch) -> Stage<'_> {
    Stage { watch, number: 0, of: 2 }
}

fn last_stage(watch: &dyn Watch) -> Stage<'_> {
    Stage { watch, number: 1, of: 2 }
}

fn too_many(count: usize, what: &str, most: usize, way_out: &str) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "The new table would have {count} {what}, and the limit is {most}. {way_out}"
    )))
}

impl Table {
    /// A row for each group of `rows` with the same cells in `by`, in order of first appearance:
    /// those cells, then the result of each expression in the list `show`.
    pub fn grouped(
        &self,
        rows: &RowSet,
        by: &[usize],
        show: &str,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let first_half = first_stage(watch);
        let stage = |number| Stage { watch: &first_half, number, of: 2 };
        let groups = self.groups(rows, by, show, &stage(0))?;
        let mut draft = Draft::named(self, by, groups.names.iter().cloned())?;
        let doubts = groups.doubts.clone();
        groups.drain(&stage(1), |mut group| {
            draft.cells((1..by.len()).map(|_| group.key.part()));
            draft.cells(by.last().map(|_| group.key.0).into_iter().chain(group.results.all()));
            draft.end_line()
        })?;
        draft.finish(&doubts, watch)
    }

    /// A row for each cell of `rows` outside the columns `keep`: the row's cells in those, the
    /// name of the cell's column, and its value.
    pub fn unpivoted(&self, rows: &RowSet, keep: &[usize], watch: &dyn Watch) -> Result<Self> {
        self.check_whole()?;
        self.check_columns(keep)?;
        let others = RowSet::all(self.column_count()).without(&keep.iter().copied().collect());
        if others.is_empty() {
            return Err(Error::Refused("Every column is kept, so none is left to unpivot".into()));
        }
        too_many(rows.len().saturating_mul(others.len()), "rows", MAX_ROWS, "Filter first")?;
        let mut draft = Draft::named(self, keep, ["name", "value"].map(str::to_owned).into_iter())?;
        self.scan(rows, &first_stage(watch), |_, row| {
            others.iter().try_for_each(|column| {
                keep.iter().for_each(|kept| draft.cell(&row.cell(*kept)));
                draft.cell(self.column_name(column));
                draft.cell(&row.cell(column));
                draft.end_line()
            })
        })?;
        draft.finish(&[], watch)
    }

    /// The header and `rows` as columns, so that the first column becomes the header.
    pub fn transposed(&self, rows: &RowSet, watch: &dyn Watch) -> Result<Self> {
        self.check_whole()?;
        let width = rows.len() + usize::from(self.has_header());
        too_many(width, "columns", MAX_COLUMNS, "Filter the rows first")?;
        if width == 0 || self.column_count() == 0 {
            return Err(Error::Refused("There are no cells to transpose".into()));
        }
        // Each pass over the rows gathers as many of the new lines as fit in memory.
        let base = &self.0.base;
        let passes = (rows.len() * base.row_bytes()).div_ceil(self.0.budget.bytes() / 2 + 1).max(1);
        let (mut draft, all) = (Draft::new(self), self.all_columns());
        for (number, columns) in all.chunks(all.len().div_ceil(passes)).enumerate() {
            let mut lines: Vec<Draft<'_>> = columns.iter().map(|_| Draft::new(self)).collect();
            if self.has_header() {
                lines
                    .iter_mut()
                    .zip(columns)
                    .for_each(|(line, at)| line.cell(self.column_name(*at)));
            }
            let stage =
                Stage { watch: &first_stage(watch), number: number as u64, of: passes as u64 };
            self.scan(rows, &stage, |_, row| {
                lines.iter_mut().zip(columns).for_each(|(line, at)| line.cell(&row.cell(*at)));
                Ok(())
            })?;
            for line in lines {
                draft.text.push_str(&line.text);
                draft.cells = line.cells;
                draft.end_line()?;
            }
        }
        draft.finish(&[], watch)
    }
}
