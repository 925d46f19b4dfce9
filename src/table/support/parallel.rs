//! Running numbered tasks on all cores.
//!
//! Each call has threads of its own, and the caller is one of them. So a short job never queues
//! behind a long one, as it would in a shared pool, and a file is read from its start to its end.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::Result;

/// How far [`in_order`] fills ahead of what has been taken, for each thread.
const BUFFERS_PER_THREAD: usize = 4;

/// Starts the threads that `tasks` can keep busy besides this one, or as many as the system allows.
fn helpers<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    tasks: usize,
    work: impl Fn() -> T + Copy + Send + 'scope,
) -> Vec<ScopedJoinHandle<'scope, T>> {
    let start = |_| thread::Builder::new().name("worker".into()).spawn_scoped(scope, work).ok();
    (1..tasks.min(rayon::current_num_threads())).map_while(start).collect()
}

/// The result of `task` for each number below `count`, or the error of the lowest that fails.
/// A thread keeps its `Scratch` from task to task.
pub fn map<Scratch: Default, T: Send>(
    count: usize,
    task: impl Fn(&mut Scratch, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map_on(count, count, task)
}

/// [`map`] on at most `threads`, for tasks that are many but slight.
pub fn map_on<Scratch: Default, T: Send>(
    threads: usize,
    count: usize,
    task: impl Fn(&mut Scratch, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let (mut scratch, mut done) = (Scratch::default(), Vec::new());
        while let Some(number) = Some(next.fetch_add(1, Relaxed)).filter(|it| *it < count) {
            let result = task(&mut scratch, number);
            if result.is_err() {
                next.fetch_max(count, Relaxed);
            }
            done.push((number, result));
        }
        done
    };
    thread::scope(|scope| {
        let helpers = helpers(scope, threads.min(count), work);
        let mut done = work();
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        done.sort_by_key(|(number, _)| *number);
        done.into_iter().map(|(_, result)| result).collect()
    })
}

/// Has `fill` replace the contents of a buffer for each number below `count`, on all cores, and
/// gives the buffers to `take` in order, on this thread. The first error in that order ends it.
pub fn in_order<Scratch: Default, Buffer: Default + Send>(
    count: usize,
    fill: impl Fn(&mut Scratch, usize, &mut Buffer) -> Result<()> + Sync,
    mut take: impl FnMut(&mut Buffer) -> Result<()>,
) -> Result<()> {
    let buffers = BUFFERS_PER_THREAD * rayon::current_num_threads();
    let spare = (0..buffers).map(|_| Buffer::default()).collect();
    let queue = Queue { unfilled: 0..count, spare, filled: [].into() };
    let line =
        Line { queue: Mutex::new(queue), has_filled: Condvar::new(), has_spare: Condvar::new() };
    let help = || {
        let (mut scratch, mut queue) = (Scratch::default(), line.lock());
        while !queue.unfilled.is_empty() {
            queue =
                line.fill_or_wait(queue, &line.has_spare, |at, out| fill(&mut scratch, at, out));
        }
    };
    thread::scope(|scope| {
        let (_closing, mut scratch) = (Closing(&line), Scratch::default());
        helpers(scope, count, help);
        for number in 0..count {
            let mut queue = line.lock();
            let filled = loop {
                if let Some(filled) = queue.filled.remove(&number) {
                    break filled;
                }
                queue = line
                    .fill_or_wait(queue, &line.has_filled, |at, out| fill(&mut scratch, at, out));
            };
            drop(queue);
            let mut buffer = filled.unwrap_or_else(|panic| resume_unwind(panic))?;
            take(&mut buffer)?;
            let mut queue = line.lock();
            queue.spare.push(buffer);
            // Waking a thread costs this one time, so it is done for several buffers at once.
            if queue.spare.len() == buffers / 2 {
                line.has_spare.notify_all();
            }
        }
        Ok(())
    })
}

/// What the threads of [`in_order`] share.
struct Line<Buffer> {
    queue: Mutex<Queue<Buffer>>,
    has_filled: Condvar,
    has_spare: Condvar,
}

struct Queue<Buffer> {
    unfilled: std::ops::Range<usize>,
    spare: Vec<Buffer>,
    filled: BTreeMap<usize, thread::Result<Result<Buffer>>>,
}

impl<Buffer: Default> Line<Buffer> {
    fn lock(&self) -> MutexGuard<'_, Queue<Buffer>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Fills the next buffer, or waits for `signal` if there is none to fill.
    fn fill_or_wait<'a>(
        &'a self,
        mut queue: MutexGuard<'a, Queue<Buffer>>,
        signal: &Condvar,
        fill: impl FnOnce(usize, &mut Buffer) -> Result<()>,
    ) -> MutexGuard<'a, Queue<Buffer>> {
        let next = if queue.spare.is_empty() { None } else { queue.unfilled.next() };
        let Some(number) = next else {
            return signal.wait(queue).unwrap_or_else(PoisonError::into_inner);
        };
        let mut buffer = queue.spare.pop().unwrap_or_default();
        drop(queue);
        // A panic is handed on, or the taker would wait for this buffer for ever.
        let filled = catch_unwind(AssertUnwindSafe(|| fill(number, &mut buffer).map(|()| buffer)));
        let mut queue = self.lock();
        queue.filled.insert(number, filled);
        self.has_filled.notify_one();
        queue
    }
}

/// Sends the helpers home, however the taker leaves.
struct Closing<'a, Buffer: Default>(&'a Line<Buffer>);

impl<Buffer: Default> Drop for Closing<'_, Buffer> {
    fn drop(&mut self) {
        self.0.lock().unfilled = 0..0;
        self.0.has_spare.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::support::Error;

    fn failing_from(first: usize, number: usize) -> Result<usize> {
        if number >= first { Err(Error::Refused(number.to_string())) } else { Ok(number) }
    }

    fn taken(count: usize, first_failure: usize) -> (Vec<usize>, Option<String>) {
        let mut taken = Vec::new();
        let fill = |(): &mut (), number, out: &mut Vec<u8>| {
            failing_from(first_failure, number).map(|len| out.resize(len, 0))
        };
        let result = in_order(count, fill, |bytes| {
            taken.push(bytes.len());
            Ok(())
        });
        (taken, result.err().map(|error| error.to_string()))
    }

    #[test]
    fn results_come_in_order_and_the_first_error_wins() {
        for count in [0, 1, 2, 7, 1000] {
            let all: Vec<_> = (0..count).collect();
            assert_eq!(map(count, |(): &mut (), number| Ok(number)).unwrap(), all);
            assert_eq!(taken(count, count), (all, None));
        }
        let error = map(1000, |(): &mut (), number| failing_from(400, number)).unwrap_err();
        assert_eq!(error.to_string(), "400");
        assert_eq!(taken(1000, 400), ((0..400).collect(), Some("400".into())));
    }

    #[test]
    fn a_panic_reaches_the_caller_and_hangs_nothing() {
        let fill = |(): &mut (), number, _: &mut Vec<u8>| {
            assert!(number != 50);
            Ok(())
        };
        assert!(catch_unwind(|| in_order(1000, fill, |_| Ok(()))).is_err());
    }
}
