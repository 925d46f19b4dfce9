//! Counts how often each text occurs in a column, in bounded memory.

use std::collections::HashMap;

use crate::table::model::Table;
use crate::table::support::{Result, RowSet, Stage, Watch};

/// The most distinct texts that are remembered.
pub const MOST_VALUES: usize = 400_000;
/// The most bytes in them.
const MOST_BYTES: usize = 32 << 20;
const MOST_SAMPLES: usize = 2_000;
/// A longer cell is text, whatever follows, so a sample of it stops here.
const SAMPLE_BYTES: usize = 200;
/// Progress is reported as if every column needed the count and both later passes.
const PASSES: u64 = 3;

/// The texts of one column over some rows.
pub struct Tally<'a> {
    pub table: &'a Table,
    pub rows: &'a RowSet,
    pub column: usize,
    pub watch: &'a dyn Watch,
    pub empty: usize,
    /// The exact count of each remembered text that is not empty.
    pub counts: HashMap<Box<str>, usize>,
    pub is_capped: bool,
    /// Cells that are not empty, spread evenly over the rows.
    pub samples: Vec<String>,
}

impl<'a> Tally<'a> {
    pub fn count(
        table: &'a Table,
        rows: &'a RowSet,
        column: usize,
        most_values: usize,
        watch: &'a dyn Watch,
    ) -> Result<Self> {
        let mut counts = HashMap::<Box<str>, usize>::new();
        let (mut samples, mut step) = (Vec::new(), 1);
        let (mut filled, mut bytes, mut is_capped) = (0usize, 0, false);
        table.scan(rows, &Stage { watch, number: 0, of: PASSES }, |_, row| {
            let text = row.cell(column);
            if text.trim_start().is_empty() {
                return Ok(());
            }
            if filled.is_multiple_of(step) {
                samples.push(text[..text.floor_char_boundary(SAMPLE_BYTES)].to_owned());
                if samples.len() == MOST_SAMPLES {
                    samples = samples.drain(..).step_by(2).collect();
                    step *= 2;
                }
            }
            filled += 1;
            if let Some(count) = counts.get_mut(&*text) {
                *count += 1;
            } else if counts.len() < most_values && bytes < MOST_BYTES {
                bytes += text.len();
                counts.insert(text.into(), 1);
            } else {
                is_capped = true;
            }
            Ok(())
        })?;
        let empty = rows.len() - filled;
        Ok(Self { table, rows, column, watch, empty, counts, is_capped, samples })
    }

    /// Visits all cells that are not empty, as texts with a count, in no particular order.
    /// It reads the table again, as pass number `pass`, only if some texts were not remembered.
    pub fn each(&self, pass: u64, mut visit: impl FnMut(&str, usize)) -> Result<()> {
        if !self.is_capped {
            self.counts.iter().for_each(|(text, count)| visit(text, *count));
            return self.watch.check();
        }
        let watch = Stage { watch: self.watch, number: pass, of: PASSES };
        self.table.scan(self.rows, &watch, |_, row| {
            let text = row.cell(self.column);
            if !text.trim_start().is_empty() {
                visit(&text, 1);
            }
            Ok(())
        })
    }
}
