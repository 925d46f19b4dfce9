//! Edits that follow from what a column already holds: series, and the spellings of a value.

use std::collections::HashMap;

use super::NextState;
use super::cells::distinct;
use crate::table::model::Rule;
use crate::table::support::{Error, MAX_PASTED_CELLS, Result, RowSet};
use crate::table::value::{DateOrder, Decimal, continue_series};

/// The most filled cells at the top that are taken for the start of a series.
const MOST_SEEDS: usize = 1_000_000;

impl NextState<'_> {
    pub(super) fn fill_series(
        &mut self,
        rows: &RowSet,
        columns: &[usize],
        order: Option<DateOrder>,
    ) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        let count = rows.len().saturating_mul(columns.len());
        if count > MAX_PASTED_CELLS {
            return Err(Error::Refused(format!(
                "That is {count} cells, and a series fills at most {MAX_PASTED_CELLS}. \
                 Compute Cells with row_number() has no such limit"
            )));
        }
        let Some(top) = rows.first() else { return Ok(0) };
        let mut changed = 0;
        for column in distinct(columns) {
            let mut seeds = Vec::new();
            for row in rows.iter().take(MOST_SEEDS) {
                self.watch.check()?;
                match self.old.cell(row, column)? {
                    cell if cell.trim().is_empty() => break,
                    cell => seeds.push(cell),
                }
            }
            let (name, first, rest) =
                (self.old.0.label(column), top + 1, rows.slice(seeds.len()..usize::MAX));
            let refused = |why| {
                Error::Refused(format!("The cells of column {name} from row {first} on {why}"))
            };
            let cells = match seeds.len() {
                0 => {
                    return Err(refused(
                        "start with an empty one. Type the first value of the series there",
                    ));
                }
                _ if rest.is_empty() => continue,
                MOST_SEEDS => return Err(refused("are too many to start a series. Select fewer")),
                _ => continue_series(
                    &seeds,
                    rest.len(),
                    order,
                    Decimal::usual_with(self.old.dialect().delimiter),
                ),
            };
            let lines: Vec<Vec<String>> =
                cells.map_err(refused)?.into_iter().map(|it| vec![it]).collect();
            changed += self.paste(&rest, &[column], &lines)?;
        }
        Ok(changed)
    }

    pub(super) fn merge_spellings(
        &mut self,
        rows: &RowSet,
        column: usize,
        into: Option<&str>,
    ) -> Result<usize> {
        let mut respelt = HashMap::new();
        for cluster in self.old.clusters(rows, column, self.watch)? {
            let spellings = || cluster.0.iter().map(|(text, _)| text);
            let Some(kept) = spellings().find(|text| into.is_none_or(|into| into == *text)) else {
                continue;
            };
            respelt.extend(
                spellings().filter(|text| *text != kept).map(|it| (it.clone(), kept.clone())),
            );
        }
        if respelt.is_empty() {
            Ok(0)
        } else {
            self.change(rows, &[column], Rule::Respell(respelt))
        }
    }
}
