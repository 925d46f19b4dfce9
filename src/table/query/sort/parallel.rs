//! An in-place sort on all cores that can be cancelled, which the libraries' sorts cannot.

use std::cmp::Ordering;

use crate::table::support::{Progress, Result, Watch};

/// The items handled between two looks at the cancel flag.
const STEP: usize = 1 << 14;
const SAMPLES: usize = 63;
/// Past this depth the pivots have been so poor that the library's sort takes over.
const MAX_DEPTH: usize = 64;

/// Sorts `items`, no two of which may compare equal.
pub fn sort_cancellably<T: Copy + Send + Sync>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    watch: &dyn Watch,
) -> Result<()> {
    quicksort(items, &compare, 0, &Progress::new(watch, items.len()))
}

fn quicksort<T: Copy + Send + Sync>(
    items: &mut [T],
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    depth: usize,
    progress: &Progress<'_>,
) -> Result<()> {
    if items.len() <= STEP || depth == MAX_DEPTH {
        items.sort_unstable_by(compare);
        return progress.advance(items.len());
    }
    let mut samples: Vec<T> = items.iter().step_by(items.len() / SAMPLES).copied().collect();
    let pivot = *samples.select_nth_unstable_by(SAMPLES / 2, compare).1;
    let mut below = 0;
    for start in (0..items.len()).step_by(STEP) {
        progress.watch.check()?;
        for at in start..items.len().min(start + STEP) {
            // Swapping always, and counting only sometimes, leaves no branch to mispredict.
            let is_below = compare(&items[at], &pivot).is_lt();
            items.swap(below, at);
            below += usize::from(is_below);
        }
    }
    let (low, high) = items.split_at_mut(below);
    let sort = |half| quicksort(half, compare, depth + 1, progress);
    let (low, high) = rayon::join(|| sort(low), || sort(high));
    low.and(high)
}
