//! Tests of the table engine, and what they share.

mod bytes;
mod computing;
mod editing;
mod fuzz;
mod journal;
mod model;
mod queries;
mod saving;
mod scanning;
mod shortcuts;
mod spilled_results;
mod spilling;
mod two_tables;
mod variants;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::test_runner::{Config, RngSeed};

use super::model::{Case, Edit, Pattern, Row, SortAs, SortOrder, Table, open};
use super::query::{Change, Changes, Direction, Filter, FilterOp};
use super::read::{
    Dialect, Encoding, Escape, Input, Kernel, LineEnd, Overrides, Spacing, Tuning, Warning,
    detect::Detected,
};
use super::support::{Error, Result, RowSet, Stamp, Unwatched, Watch};
use super::write::{Journal, Orphan, Outcome, Recovered, clipboard, spell, write_atomically};

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub(super) fn seeded(cases: u32) -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Makes a file of a few rows take every path that one of gigabytes does.
fn tiny(chunk: usize) -> Tuning {
    Tuning { memory: 0, chunk, eager: 0, budget: chunk * 64, ..Tuning::default() }
}

fn read_as(input: Input, dialect: Dialect) -> Table {
    let detected = Detected { dialect, skip: 0, doubts: Vec::new() };
    Table::from_base(input.base(detected, None, &Unwatched).unwrap())
}

fn open_as(bytes: impl AsRef<[u8]>, dialect: Dialect) -> Table {
    read_as(Input::bytes(bytes.as_ref().to_vec(), Tuning::default()), dialect)
}

fn open_file(path: &Path, tuning: Tuning) -> Table {
    let input = Input::file(path, tuning, &Unwatched).unwrap();
    input.detect(None, &Overrides::default(), &Unwatched).unwrap()
}

/// A folder that lasts as long as the first value, and a file in it.
fn file(bytes: impl AsRef<[u8]>) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    std::fs::write(&path, bytes).unwrap();
    (folder, path)
}

fn apply(table: &Table, edits: impl IntoIterator<Item = Edit>) -> Table {
    edits.into_iter().fold(table.clone(), |table, edit| table.apply(&edit, &Unwatched).unwrap())
}

fn bytes(table: &Table) -> Vec<u8> {
    let mut bytes = Vec::new();
    table.write_to(&mut bytes, &Unwatched).unwrap();
    bytes
}

fn text(table: &Table) -> String {
    String::from_utf8(bytes(table)).unwrap()
}

/// The file that `before` becomes.
fn after(before: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    text(&apply(&open(before), edits))
}

fn cells(table: &Table) -> Vec<Vec<String>> {
    (0..table.row_count())
        .map(|row| table.row(row).unwrap().cells().map(Into::into).collect())
        .collect()
}

fn sort(column: usize) -> Edit {
    Edit::Sort {
        column,
        order: SortOrder::Ascending,
        read_as: SortAs::Auto,
        kept: Default::default(),
    }
}

/// `id,name` and `count` rows whose ids are shuffled.
fn numbered(count: usize) -> String {
    (0..count).fold("id,name\n".to_owned(), |text, row| {
        text + &format!("{},name {row}\n", row * 7919 % count)
    })
}

/// Cancels once it has been asked this many times.
struct CancelAfter(AtomicUsize);

impl Watch for CancelAfter {
    fn cancelled(&self) -> bool {
        self.0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1))
            .is_err()
    }

    fn report(&self, done: u64, total: u64) {
        assert!(done <= total);
    }
}
