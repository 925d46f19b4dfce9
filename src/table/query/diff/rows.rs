//! Pairing the rows of two tables: equal rows first, then the rest by their keys or their likeness.
//!
//! Rows are compared by a hash of their cells, so memory does not grow with their length.

use std::collections::HashSet;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::pairing::{Groups, Hashed, Pairs, common, rows_where};
use crate::table::model::{Row, Table};
use crate::table::support::{Result, RowSet, Stage, Watch};

/// How many rows of each table are read to find a column that could be a key, and in how many
/// columns one is looked for.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_COLUMNS: usize = 64;
/// How many rows ahead a row's changed version is looked for.
const REACH: usize = 64;

/// A byte for each column, or for several where there are more; 0 for empty cells.
type Sketch = [u8; 16];

pub struct Paired {
    pub pairs: Pairs,
    /// The rows of each table that differ from their partners.
    pub changed: [RowSet; 2],
    pub notices: Vec<String>,
}

/// `shared` has the positions in both tables of the columns to compare.
pub fn pair(
    tables: [&Table; 2],
    shared: &[[usize; 2]],
    keys: &[Vec<usize>; 2],
    watch: &dyn Watch,
) -> Result<Paired> {
    let stage = |number| Stage { watch, number, of: 6 };
    let columns = [0, 1].map(|side| shared.iter().map(|pair| pair[side]).collect::<Vec<_>>());
    let (mut pairs, mut notices) = (Pairs::new(tables.map(Table::row_count)), Vec::new());
    if shared.is_empty() {
        return Ok(Paired { pairs, changed: Default::default(), notices });
    }
    let hashes = |side: usize| {
        tables[side].map_rows(&tables[side].all_rows(), &stage(side as u64), |row, scratch| {
            row.spell_key(&columns[side], scratch);
            xxh3_64(scratch)
        })
    };
    pair_equal(&mut pairs, [hashes(0)?, hashes(1)?], &stage(2))?;

    let free = pairs.free();
    if free.iter().all(|rows| !rows.is_empty()) {
        let is_keyed = !keys[0].is_empty();
        let keys = if is_keyed { keys.clone() } else { guess_key(tables, shared)? };
        let hashes = |side: usize| -> Result<Vec<Hashed>> {
            let rows = if keys[side].is_empty() { &RowSet::default() } else { &free[side] };
            let hashes = tables[side].map_rows(rows, &stage(3), |row, scratch| {
                if row.spell_key(&keys[side], scratch) { xxh3_64(scratch).max(1) } else { 0 }
            })?;
            let numbered = hashes.into_iter().zip(rows.iter().map(|row| row as u32));
            Ok(numbered.filter(|(hash, _)| *hash != 0).collect())
        };
        let groups = Groups::new([hashes(0)?, hashes(1)?], &stage(4))?;
        if is_keyed {
            let repeated = groups.shared().filter(|(old, new)| old.len() + new.len() > 2);
            if let Some(row) = repeated.map(|(old, _)| old[0].1).min() {
                notices.push(format!(
                    "Several rows that differ have the key {}, and were paired in their order",
                    tables[0].row(row as usize)?.quote_key(&keys[0])
                ));
            }
            groups.shared().for_each(|(old, new)| pairs.link_in_turn(old, new));
        } else {
            let sketches = |side: usize| {
                tables[side].map_rows(&free[side], &stage(5), |row, _| sketch(row, &columns[side]))
            };
            let sketches = [sketches(0)?, sketches(1)?];
            let of = |side: usize, row: u32| &sketches[side][free[side].rank(row as usize)];
            pair_alike(&mut pairs, &groups, |old, new| likeness(of(0, old), of(1, new)), watch)?;
        }
    }
    let left = pairs.free();
    let changed = [0, 1].map(|side| free[side].without(&left[side]));
    Ok(Paired { pairs, changed, notices })
}

/// Afterwards no two free rows are equal.
fn pair_equal(pairs: &mut Pairs, hashes: [Vec<u64>; 2], watch: &dyn Watch) -> Result<()> {
    let [old, new] = &hashes;
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let backwards = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = backwards.take_while(|(a, b)| a == b).count();
    (0..head as u32).for_each(|row| pairs.link(row, row));
    (1..=tail).for_each(|back| pairs.link((old.len() - back) as u32, (new.len() - back) as u32));

    let middle =
        |all: &Vec<u64>| all[head..all.len() - tail].iter().copied().zip(head as u32..).collect();
    let groups = Groups::new(hashes.each_ref().map(middle), watch)?;
    let mut is_repeated = hashes.each_ref().map(|all| vec![false; all.len()]);
    let mut has_repeats = false;
    for (old, new) in groups.shared() {
        if let ([old], [new]) = (old, new) {
            pairs.link(old.1, new.1);
        } else {
            old.iter().for_each(|it| is_repeated[0][it.1 as usize] = true);
            new.iter().for_each(|it| is_repeated[1][it.1 as usize] = true);
            has_repeats = true;
        }
    }
    if !has_repeats {
        return Ok(());
    }
    // Of several equal rows, those go together that have the same neighbours.
    let repeated = is_repeated.map(|flags| rows_where(flags.len(), |row| flags[row]));
    for gap in pairs.gaps(watch)? {
        watch.check()?;
        let rows: [Vec<usize>; 2] =
            [0, 1].map(|side| repeated[side].within(gap[side].clone()).iter().collect());
        let [old, new]: [Vec<u64>; 2] =
            [0, 1].map(|side| rows[side].iter().map(|row| hashes[side][*row]).collect());
        for (old, new) in common(&old, &new).into_iter().flatten() {
            pairs.link(rows[0][old] as u32, rows[1][new] as u32);
        }
    }
    let repeats = groups.shared().filter(|(old, new)| old.len() + new.len() > 2);
    repeats.for_each(|(old, new)| pairs.link_in_turn(old, new));
    Ok(())
}

/// Pairs rows that are alike and share a likely key, then those that are alike and in about the
/// same place, then those that only share the key.
fn pair_alike(
    pairs: &mut Pairs,
    by_key: &Groups,
    likeness: impl Fn(u32, u32) -> Option<usize>,
    watch: &dyn Watch,
) -> Result<()> {
    let singles = || by_key.shared().filter(|(old, new)| old.len() + new.len() == 2);
    for (old, new) in singles().map(|(old, new)| (old[0].1, new[0].1)) {
        if likeness(old, new).is_some() {
            pairs.link(old, new);
        }
    }
    let free = pairs.free();
    for [old, new] in pairs.gaps(watch)? {
        let new: Vec<u32> = free[1].within(new).iter().map(|row| row as u32).collect();
        let mut rest = &new[..];
        for old in free[0].within(old).iter().map(|row| row as u32) {
            watch.check()?;
            let near = rest.iter().take(REACH).enumerate();
            let alike = near.filter_map(|(at, new)| Some((likeness(old, *new)?, at)));
            if let Some((_, at)) = alike.min() {
                pairs.link(old, rest[at]);
                rest = &rest[at + 1..];
            }
        }
    }
    singles().for_each(|(old, new)| pairs.link_in_turn(old, new));
    Ok(())
}

fn sketch(row: &Row<'_>, columns: &[usize]) -> Sketch {
    let mut sketch = Sketch::default();
    for (number, &column) in columns.iter().enumerate() {
        let (cell, byte) = (row.exact(column), &mut sketch[number % size_of::<Sketch>()]);
        if !cell.is_empty() {
            *byte = (xxh3_64_with_seed(&cell, u64::from(*byte)) % 255) as u8 + 1;
        }
    }
    sketch
}

/// In how many places two sketches differ, unless that is more than they have filled alike.
fn likeness(old: &Sketch, new: &Sketch) -> Option<usize> {
    let count =
        |test: fn(u8, u8) -> bool| old.iter().zip(new).filter(|it| test(*it.0, *it.1)).count();
    let (same, different) = (count(|a, b| a == b && a != 0), count(|a, b| a != b));
    (same >= different).then_some(different)
}

/// The column, if any, whose first cells are all different in each table, and most alike in both.
fn guess_key(tables: [&Table; 2], shared: &[[usize; 2]]) -> Result<[Vec<usize>; 2]> {
    let shared = &shared[..shared.len().min(SAMPLE_COLUMNS)];
    let counts = tables.map(|table| table.row_count().min(SAMPLE_ROWS));
    let mut seen = vec![[HashSet::new(), HashSet::new()]; shared.len()];
    for side in [0, 1] {
        for row in 0..counts[side] {
            let row = tables[side].row(row)?;
            for (pair, seen) in shared.iter().zip(&mut seen) {
                seen[side].insert(xxh3_64(&row.exact(pair[side])));
            }
        }
    }
    let unique =
        shared.iter().zip(&seen).filter(|(_, seen)| seen.each_ref().map(HashSet::len) == counts);
    let best = unique.rev().max_by_key(|(_, [old, new])| old.intersection(new).count());
    Ok(best.map_or_else(Default::default, |(pair, _)| pair.map(|column| vec![column])))
}
