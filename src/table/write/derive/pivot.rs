//! Laying groups out with a column for each value of their last key.
//!
//! The groups are sorted twice, on disk if need be: to bring those of one line together, and then
//! by the first group of their line.

use std::collections::HashMap;

use super::{Draft, too_many};
use crate::table::model::Table;
use crate::table::support::{
    Error, MAX_COLUMNS, MAX_PIVOT_CELLS, Parts, Result, RowSet, SortedRecords, Stage, Watch,
    put_key, put_number, put_part,
};

/// The column of a pivot for the rows whose cell is empty.
const EMPTY: &str = "(empty)";

/// From the groups in order of line, their lines' number and the groups in the order to write.
fn in_order(
    by_line: SortedRecords,
    mut sorted: SortedRecords,
    watch: &dyn Watch,
) -> Result<(usize, SortedRecords)> {
    let (mut lines, mut line, mut first) = (0, Vec::new(), 0);
    by_line.drain(watch, |mut record| {
        let (key, number, column) = (record.key(), record.number(), record.number());
        if lines == 0 || key != line {
            key.clone_into(&mut line);
            (lines, first) = (lines + 1, number);
        }
        sorted.push(|out| {
            [first, column].into_iter().for_each(|it| put_number(it, out));
            put_part(key, out);
            out.extend_from_slice(record.0);
        })
    })?;
    Ok((lines, sorted))
}

impl Table {
    /// Like [`Table::grouped`], with the results once for each value of the column `across`.
    pub fn pivoted(
        &self,
        rows: &RowSet,
        (by, across): (&[usize], usize),
        show: &str,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let name = self.0.label(across);
        if by.is_empty() || by.contains(&across) {
            return Err(Error::Refused(format!(
                "Column {name} makes the new columns, so choose others for the rows"
            )));
        }
        let first_half = super::first_stage(watch);
        let stage = |number| Stage { watch: &first_half, number, of: 4 };
        let groups = self.groups(rows, &[by, &[across]].concat(), show, &stage(0))?;
        let (items, doubts, nothing) =
            (groups.names.clone(), groups.doubts.clone(), groups.of_nothing());
        let way_out = format!("Column {name} has too many values");
        let check_width = |values: usize| {
            let width = by.len() + values * items.len();
            too_many(width, "or more columns", MAX_COLUMNS, &way_out).map(|()| width)
        };

        let records = || SortedRecords::new(self.0.budget.bytes() / 4, self.0.budget.scratch());
        let (mut by_line, mut number) = (records(), 0);
        let (mut columns, mut values) = (HashMap::<Vec<u8>, u32>::new(), Vec::new());
        groups.drain(&stage(1), |group| {
            let mut rest = group.key;
            by.iter().for_each(|_| _ = rest.part());
            let (line, value) = group.key.0.split_at(group.key.0.len() - rest.0.len());
            if !columns.contains_key(value) {
                columns.insert(value.to_vec(), values.len() as u32);
                values.push(String::from_utf8_lossy(value).into_owned());
            }
            if values.len() > MAX_COLUMNS {
                check_width(values.len())?;
            }
            number += 1;
            by_line.push(|out| {
                put_key(line, out);
                [number, columns[value]].into_iter().for_each(|it| put_number(it, out));
                out.extend_from_slice(group.results.0);
            })
        })?;
        let width = check_width(values.len())?;
        let (lines, sorted) = in_order(by_line, records(), &stage(2))?;
        too_many(width.saturating_mul(lines), "cells", MAX_PIVOT_CELLS, &way_out)?;

        let names = values.iter().flat_map(|value| {
            let value = if value.is_empty() { EMPTY } else { value };
            let is_alone = items.len() == 1;
            let name =
                move |item| if is_alone { value.to_owned() } else { format!("{value}_{item}") };
            items.iter().map(name)
        });
        let mut draft = Draft::named(self, by, names)?;
        let skip = |draft: &mut Draft<'_>, columns: usize| {
            (0..columns).flat_map(|_| &nothing).for_each(|result| draft.cell(result));
        };
        let end_line = |draft: &mut Draft<'_>, next_column: usize| {
            skip(draft, values.len() - next_column);
            draft.end_line()
        };
        let (mut line, mut next_column) = (None, 0);
        sorted.drain(&stage(3), |mut record| {
            let (first, column, key) = (record.number(), record.number() as usize, record.part());
            if line != Some(first) {
                if line.replace(first).is_some() {
                    end_line(&mut draft, std::mem::take(&mut next_column))?;
                }
                draft.cells(Parts(key).all());
            }
            skip(&mut draft, column - next_column);
            draft.cells(record.all());
            next_column = column + 1;
            Ok(())
        })?;
        if line.is_some() {
            end_line(&mut draft, next_column)?;
        }
        draft.finish(&doubts, watch)
    }
}
