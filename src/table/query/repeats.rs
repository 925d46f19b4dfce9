//! Finding the rows that repeat an earlier one.
//!
//! Rows are compared by a 128-bit hash, so that memory does not grow with their length. The hashes
//! are dealt into piles, each small enough to be gone through in the cache, on disk if need be.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, PoisonError};

use hashbrown::hash_table::{Entry, HashTable};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::sort::Places;
use crate::table::model::{Likeness, Row, State};
use crate::table::support::{
    Partitions, Progress, Result, RowSet, RowSetBuilder, Stage, Watch, parallel,
};

const ROWS_PER_PILE: usize = 14_000;
const MOST_PILES: usize = 1024;
const DEALT_AT_ONCE: usize = 256;

/// A row's hash, and then its place.
type Record = [u8; 20];

/// The positions of those of `rows` whose cells in `columns` are like those of one above them.
pub(in crate::table) fn repeats(
    state: &State,
    rows: &RowSet,
    columns: &[usize],
    likeness: Likeness,
    watch: &dyn Watch,
) -> Result<RowSet> {
    let places = Places::new(state, rows, watch)?;
    let count = rows.len().div_ceil(ROWS_PER_PILE).clamp(1, MOST_PILES);
    let piles = Partitions::new(count, state.budget.bytes(), state.budget.scratch());
    // A new seed each time, so that no file can be written to have two rows with one hash.
    let seed = RandomState::new().hash_one(0);
    let deal = |hashed: &mut Vec<(u128, u32)>| {
        let mut writer = piles.writer();
        hashed.drain(..).try_for_each(|(hash, place)| {
            let pile = piles.of_hash((hash >> 64) as u64);
            writer.push(pile, [&hash.to_le_bytes(), &place.to_le_bytes()])
        })
    };
    let add = |(key, hashed): &mut (Vec<u8>, Vec<_>), row: &Row<'_>| {
        key.clear();
        columns.iter().for_each(|&column| push_cell(row, column, likeness, key));
        hashed.push((xxh3_128_with_seed(key, seed), places.of(row.id)));
        if hashed.len() == DEALT_AT_ONCE { deal(hashed) } else { Ok(()) }
    };
    let first_stage = Stage { watch, number: 0, of: 2 };
    state.fold_in_order(&places.ids, columns, &first_stage, add, |mut rest| deal(&mut rest.1))?;

    let second_stage = Stage { watch, number: 1, of: 2 };
    let progress = Progress::new(&second_stage, rows.len());
    let marks = Mutex::new(RowSetBuilder::new(places.bounds()));
    parallel::map(count, |(seen, later): &mut (HashTable<Record>, Vec<u32>), pile| {
        seen.clear();
        piles.drain(pile, |page| {
            let records = page.as_chunks().0;
            later.extend(records.iter().filter_map(|record| later_twin(seen, record)));
            let mut marks = marks.lock().unwrap_or_else(PoisonError::into_inner);
            later.drain(..).for_each(|place| marks.insert(place as usize));
            progress.advance(records.len())
        })
    })?;
    Ok(places.positions(marks.into_inner().unwrap_or_else(PoisonError::into_inner).finish()))
}

/// Appends what a cell is compared by, and then its length, so that no two rows run together.
#[inline]
fn push_cell(row: &Row<'_>, column: usize, likeness: Likeness, key: &mut Vec<u8>) {
    let (state, text) = (row.state, row.cell(column));
    let (start, part) = (key.len(), if likeness.trim { text.trim() } else { &text });
    match likeness.ignore_case {
        false => key.extend_from_slice(part.as_bytes()),
        true if part.is_ascii() => key.extend(part.bytes().map(|it| it.to_ascii_lowercase())),
        // By way of capitals, so that `ß` is `SS` and both sigmas are one.
        true => key.extend(part.to_uppercase().to_lowercase().bytes()),
    }
    let (length, column) = (key.len() - start, &state.columns[column]);
    // Different invalid bytes read alike, and must not count as duplicates.
    if !text.is_ascii() && text.contains('\u{FFFD}') && text == row.original(column) {
        key.extend_from_slice(&state.base.syntax.unquote(row.field(column).unwrap_or_default()));
    }
    key.extend_from_slice(&(length as u32).to_le_bytes());
}

/// Keeps the first row of each hash in `seen`. If there now are two, it gives the other's place.
#[inline]
fn later_twin(seen: &mut HashTable<Record>, record: &Record) -> Option<u32> {
    let low = |record: &Record| u64::from_le_bytes(std::array::from_fn(|at| record[at]));
    let place = |record: &Record| u32::from_le_bytes(std::array::from_fn(|at| record[16 + at]));
    match seen.entry(low(record), |other| other[..16] == record[..16], low) {
        Entry::Vacant(entry) => {
            entry.insert(*record);
            None
        }
        Entry::Occupied(entry) if place(entry.get()) < place(record) => Some(place(record)),
        Entry::Occupied(entry) => Some(place(&std::mem::replace(entry.into_mut(), *record))),
    }
}
