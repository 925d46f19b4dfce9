//! Writing the differences between two tables, as Tabular Diff or as JSON.

mod json;
mod tabular;

use std::io::Write;

use rayon::prelude::*;

use crate::table::model::Row;
use crate::table::query::{Diff, Line, Version};
use crate::table::support::{Result, Watch};

/// The lines that one thread spells at a time.
const BATCH: usize = 256;

/// Spells `items` on all cores, and writes them in order.
fn write_all<T: Sync>(
    mut items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    watch: &dyn Watch,
    spell: impl Fn(&T, &mut String) -> Result<()> + Sync,
) -> Result<()> {
    loop {
        watch.check()?;
        let round: Vec<T> = items.by_ref().take(BATCH * 4 * rayon::current_num_threads()).collect();
        if round.is_empty() {
            return Ok(());
        }
        let batches = round.par_chunks(BATCH).map(|batch| {
            let mut text = String::new();
            batch.iter().try_for_each(|item| spell(item, &mut text)).map(|()| text)
        });
        for text in batches.collect::<Result<Vec<String>>>()? {
            out.write_all(text.as_bytes())?;
        }
    }
}

impl Diff {
    /// A line's row in the old table and in the new.
    fn rows_of(&self, line: Line) -> Result<[Option<Row<'_>>; 2]> {
        let row =
            |version, row: Option<usize>| row.map(|it| self.table(version).row(it)).transpose();
        Ok([row(Version::Old, line.old)?, row(Version::New, line.new)?])
    }

    fn differs_at(&self, line: Line) -> bool {
        line.new.is_none_or(|row| self.of_row(Version::New, row).is_some())
    }
}
