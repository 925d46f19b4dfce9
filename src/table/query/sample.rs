//! A few cells from all over a table, to judge its columns by without reading it all.

use crate::table::model::Table;
use crate::table::support::{Result, RowSet, Unwatched, Watch};
use crate::table::value::Decimal;

/// Rows are taken in this many runs, so that a large file needs few reads.
const RUNS: usize = 20;
const MOST_CELLS: usize = 2_000_000;
/// Longer cells are cut here. They are text whatever follows.
const MOST_CHARS: usize = 2_000;

/// For each of `columns`, its cells that are not empty in about `rows` rows, or in all there are.
pub fn sample_columns(
    table: &Table,
    columns: &[usize],
    rows: usize,
    watch: &dyn Watch,
) -> Result<Vec<Vec<String>>> {
    let run = rows.min(MOST_CELLS / columns.len().max(1)).div_ceil(RUNS).max(1);
    let stride = (table.row_count() / RUNS).max(run);
    let mut samples = vec![Vec::new(); columns.len()];
    for start in (0..table.row_count()).step_by(stride) {
        watch.check()?;
        let rows = RowSet::range(start..table.row_count().min(start + run));
        table.scan(&rows, &Unwatched, |_, row| {
            for (column, samples) in columns.iter().zip(&mut samples) {
                let (text, _) = row.preview(*column, MOST_CHARS);
                samples.extend((!text.is_empty()).then(|| text.into_owned()));
            }
            Ok(())
        })?;
    }
    Ok(samples)
}

/// The decimal mark of each of `columns`.
pub fn decimals(table: &Table, columns: &[usize], watch: &dyn Watch) -> Result<Vec<Decimal>> {
    let usual = Decimal::usual_with(table.dialect().delimiter);
    let samples = sample_columns(table, columns, 200, watch)?;
    Ok(samples.iter().map(|samples| Decimal::detect(samples, usual)).collect())
}
