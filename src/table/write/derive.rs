//! Tables that are made from another: grouped, pivoted, unpivoted and transposed.
//!
//! Each is written as CSV and read like a file, from a temporary one if it is large.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Write;

use super::spell;
use crate::table::model::{Edit, Table};
use crate::table::query::free_name;
use crate::table::read::{Detected, Dialect, Doubt, Input, NO_QUOTE, Source};
use crate::table::support::{
    Error, MAX_COLUMNS, MAX_PIVOT_CELLS, MAX_ROWS, Result, RowSet, Stage, Unwatched, Watch,
};

/// The column of a pivot for the rows whose cell is empty.
const EMPTY: &str = "(empty)";

/// A table being written.
struct Draft<'a> {
    source: &'a Table,
    /// The source's punctuation, with nothing that a cell could not be written in.
    dialect: Dialect,
    text: String,
    file: Option<File>,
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

    fn end_line(&mut self) -> Result<()> {
        if self.cells == 1 && (self.text.is_empty() || self.text.ends_with(['\n', '\r'])) {
            self.text.extend([char::from(self.dialect.quote); 2]);
        }
        self.text.extend(self.dialect.line_end.as_bytes().iter().copied().map(char::from));
        (self.lines, self.width) = (self.lines + 1, std::mem::take(&mut self.cells));
        let tuning = self.source.0.base.tuning;
        let room = if self.file.is_some() { tuning.chunk as u64 } else { tuning.memory };
        if self.text.len() as u64 > room { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> Result<()> {
        let folder = std::env::temp_dir();
        let failed = Error::io("write the new table in", &folder);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile().map_err(&failed)?),
        };
        file.write_all(std::mem::take(&mut self.text).as_bytes()).map_err(failed)
    }

    fn finish(mut self, doubts: &[String], watch: &dyn Watch) -> Result<Table> {
        if self.file.is_some() {
            self.spill()?;
        }
        let mut input = Input::bytes(self.text.into_bytes(), self.source.0.base.tuning);
        if let Some(file) = self.file {
            input.source = Source::on_disk(file, &std::env::temp_dir())?;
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
        let groups = self.groups(rows, by, show, &first_stage(watch))?;
        let mut draft = Draft::named(self, by, groups.names.iter().cloned())?;
        let mut scratch = Default::default();
        for group in 0..groups.len() {
            watch.check()?;
            groups.cells(group).for_each(|cell| draft.cell(&cell));
            groups.results(Some(group), &mut scratch, |result| draft.cell(result))?;
            draft.end_line()?;
        }
        let doubts = groups.doubts.clone();
        drop(groups);
        draft.finish(&doubts, watch)
    }

    /// Like [`Table::grouped`], with the results once for each value of the column `across`.
    pub fn pivoted(
        &self,
        rows: &RowSet,
        (by, across): (&[usize], usize),
        show: &str,
        watch: &dyn Watch,
    ) -> Result<Self> {
        if by.is_empty() || by.contains(&across) {
            let name = self.0.label(across);
            return Err(Error::Refused(format!(
                "Column {name} makes the new columns, so choose others for the rows"
            )));
        }
        let groups = self.groups(rows, &[by, &[across]].concat(), show, &first_stage(watch))?;
        let (mut lines, mut columns) = (HashMap::new(), HashMap::new());
        let (mut values, mut places): (Vec<Cow<'_, str>>, _) = (Vec::new(), Vec::new());
        for group in 0..groups.len() {
            watch.check()?;
            let mut cells: Vec<_> = groups.cells(group).collect();
            let (value, next_line) = (cells.pop().unwrap_or_default(), lines.len());
            let column = *columns.entry(value).or_insert_with_key(|value| {
                values.push(value.clone());
                values.len() - 1
            });
            places.push((*lines.entry(cells).or_insert(next_line), column, group));
            if values.len() > MAX_COLUMNS {
                break;
            }
        }
        let width = by.len() + values.len() * groups.names.len();
        let way_out = format!("Column {} has too many values", self.0.label(across));
        too_many(width, "or more columns", MAX_COLUMNS, &way_out)?;
        too_many(width.saturating_mul(lines.len()), "cells", MAX_PIVOT_CELLS, &way_out)?;
        let names = values.iter().flat_map(|value| {
            let value = if value.is_empty() { EMPTY } else { value };
            let is_alone = groups.names.len() == 1;
            let name =
                move |item| if is_alone { value.to_owned() } else { format!("{value}_{item}") };
            groups.names.iter().map(name)
        });
        let (mut draft, mut scratch) = (Draft::named(self, by, names)?, Default::default());
        places.sort_unstable();
        for line in places.chunk_by(|a, b| a.0 == b.0) {
            watch.check()?;
            groups.cells(line[0].2).take(by.len()).for_each(|cell| draft.cell(&cell));
            let mut filled = line.iter().peekable();
            for column in 0..values.len() {
                let group = filled.next_if(|place| place.1 == column).map(|place| place.2);
                groups.results(group, &mut scratch, |result| draft.cell(result))?;
            }
            draft.end_line()?;
        }
        draft.finish(&groups.doubts, watch)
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
