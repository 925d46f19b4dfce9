//! What a person waits for: the first rows, a frame's rows, edits of everything, and cancels.

use std::hint::black_box;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rowcall::table::{self, Edit, Overrides, Table, Unwatched, Watch};

use crate::{Result, jobs};

const VISIBLE_ROWS: usize = 50;
const FRAMES: usize = 500;

pub fn measure(file: &Path) -> Result<()> {
    table::lower_worker_priority();
    println!();
    timed("preview of the first rows", 1, || Ok(Table::preview(file, &Overrides::default())?))?;
    let table = Table::open(file, &Overrides::default(), &Unwatched)?;
    let sorted = table.apply(&jobs::sort(&table, "latitude_deg")?, &Unwatched)?;
    for (table, when) in [(&table, ""), (&sorted, ", after a sort")] {
        for (step, which) in [(VISIBLE_ROWS, "not seen before"), (0, "seen before")] {
            timed(&format!("{VISIBLE_ROWS} rows {which}{when}"), FRAMES, || {
                (0..FRAMES).try_for_each(|frame| read_rows(table, frame * step, VISIBLE_ROWS))
            })?;
        }
        let (rows, columns) = (table.all_rows(), table.all_columns());
        let clear = Edit::Set { rows: rows.clone(), columns, value: String::new() };
        for (edit, what) in
            [(clear, "clear every cell"), (Edit::DeleteRows { rows }, "delete every row")]
        {
            timed(&format!("{what}{when}"), 1, || Ok(table.apply(&edit, &Unwatched)?))?;
        }
    }
    small_edits(&sorted)?;
    frames_during_a_sort(&table)
}

pub fn cancels(file: &Path, out: &Path) -> Result<()> {
    println!();
    let table = Table::open(file, &Overrides::default(), &Unwatched)?;
    cancel("open", |watch| Ok(Table::open(file, &Overrides::default(), watch).map(drop)?))?;
    for job in ["filter", "sort", "sort text", "replace", "edit", "dedupe", "summary", "validate"] {
        cancel(job, |watch| jobs::run(job, &table, out, watch))?;
        // A job that writes nothing leaves nothing to remove.
        drop(std::fs::remove_file(out));
    }
    Ok(())
}

fn timed<T>(what: &str, times: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    let result = work()?;
    println!("{what:50} {:10.2?}", start.elapsed() / times as u32);
    Ok(result)
}

fn read_rows(table: &Table, first: usize, count: usize) -> Result<()> {
    for row in first..first + count {
        black_box(
            table.row(row % table.row_count())?.cells().map(|cell| cell.len()).sum::<usize>(),
        );
    }
    Ok(())
}

fn small_edits(table: &Table) -> Result<()> {
    const EDITS: usize = 100_000;
    let mut history = vec![table.clone()];
    timed("each of 100,000 cell edits and row inserts", EDITS, || {
        for step in 0..EDITS {
            let at = step * 7919 % table.row_count();
            let edit = match step % 2 {
                0 => Edit::set_cell(at, 2, "Edited"),
                _ => Edit::InsertRows { at, count: 1 },
            };
            history.push(history[step].apply(&edit, &Unwatched)?);
        }
        Ok(())
    })
}

/// Stands in for the window: a few milliseconds of work, sixty times a second.
fn frames_during_a_sort(table: &Table) -> Result<()> {
    let frames = |what: &str, goes_on: &dyn Fn(usize) -> bool| {
        let mut times = Vec::new();
        while times.is_empty() || goes_on(times.len()) {
            let due = Instant::now() + Duration::from_millis(14);
            thread::sleep(due - Instant::now());
            (0..60).try_for_each(|_| read_rows(table, 0, VISIBLE_ROWS))?;
            times.push(due.elapsed());
        }
        times.sort();
        let (median, slow) = (times[times.len() / 2], times[times.len() * 95 / 100]);
        println!("{what:50} {median:10.2?}, 95th percentile {slow:.2?}");
        Result::Ok(())
    };
    frames("a stand-in frame, from when it is due", &|done| done < 100)?;
    let sort = jobs::sort(table, "latitude_deg")?;
    thread::scope(|scope| {
        let sorting = scope.spawn(|| {
            table::lower_thread_priority();
            (0..2).try_for_each(|_| table.apply(&sort, &Unwatched).map(drop))
        });
        frames("the same while a sort runs", &|_| !sorting.is_finished())
    })
}

/// Cancels from a given moment on, and finds the longest time in which nothing asked.
struct Deadline {
    at: Option<Instant>,
    asked: Mutex<(Instant, Duration)>,
}

impl Deadline {
    fn after(wait: Option<Duration>) -> Self {
        let now = Instant::now();
        Self { at: wait.map(|wait| now + wait), asked: Mutex::new((now, Duration::ZERO)) }
    }
}

impl Watch for Deadline {
    fn cancelled(&self) -> bool {
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        *asked = (Instant::now(), asked.1.max(asked.0.elapsed()));
        self.at.is_some_and(|at| asked.0 >= at)
    }

    fn report(&self, _done: u64, _total: u64) {}
}

fn cancel(job: &str, work: impl Fn(&dyn Watch) -> Result<()>) -> Result<()> {
    let (never, start) = (Deadline::after(None), Instant::now());
    work(&never)?;
    let whole = start.elapsed();
    let gap = never.asked.lock().unwrap_or_else(PoisonError::into_inner).1;
    let mut slowest = Duration::ZERO;
    for eighths in [1, 3, 5] {
        let deadline = Deadline::after(Some(whole * eighths / 8));
        if work(&deadline).is_err() {
            slowest = slowest.max(deadline.at.map_or(Duration::ZERO, |at| at.elapsed()));
        }
    }
    println!(
        "{job:9} takes {whole:8.2?}, longest unwatched {gap:8.2?}, slowest of three cancels {slowest:8.2?}"
    );
    Ok(())
}
