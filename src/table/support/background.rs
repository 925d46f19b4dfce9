//! Keeping slow work out of the way of the thread that draws the window.

use std::fs::File;
use std::thread;

/// This halves a thread's share of a busy core. Any lower, and the work would all but stop while
/// other programs are running.
#[cfg(target_os = "linux")]
const NICENESS: i32 = 3;

/// Gives the threads that scan, sort and render tables a low priority, so that frames go
/// first. Call it once, before the first table is opened.
pub fn lower_worker_priority() {
    let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| lower_thread_priority());
    if let Err(error) = pool.build_global() {
        log::debug!("Cannot lower the priority of the workers: {error}");
    }
}

/// Lowers the priority of the calling thread for good. It does nothing except on Linux.
pub fn lower_thread_priority() {
    // Only on Linux does niceness belong to a thread, and not to the whole process.
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" {
            safe fn nice(increment: std::ffi::c_int) -> std::ffi::c_int;
        }
        nice(NICENESS);
    }
}

/// Closes a file on another thread. If it has no name left, that frees its space, which takes a
/// while for gigabytes.
pub(in crate::table) fn close(file: File) {
    drop(thread::Builder::new().name("close".into()).spawn(move || drop(file)));
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests {
    use super::*;

    fn niceness() -> i32 {
        let stat = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
        stat.rsplit(") ").next().unwrap().split(' ').nth(16).unwrap().parse().unwrap()
    }

    #[test]
    fn only_the_calling_thread_is_lowered() {
        let before = niceness();
        let lowered = thread::spawn(|| {
            lower_thread_priority();
            niceness()
        });
        assert_eq!((lowered.join().unwrap(), niceness()), ((before + NICENESS).min(19), before));
    }
}
