//! The threads of the window's jobs, which give way to drawing.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::command::Runtime;
use crate::table;

type Work = Box<dyn FnOnce() + Send>;

/// A thread of low priority for each job. No job begins until [`Scheduler::release`].
#[derive(Clone)]
pub struct Scheduler {
    held: Rc<RefCell<Option<Vec<Work>>>>,
    start: Instant,
}

impl Scheduler {
    pub fn new() -> Self {
        table::lower_worker_priority();
        Self { held: Rc::new(Some(Vec::new()).into()), start: Instant::now() }
    }

    pub fn release(&self) {
        self.held.take().into_iter().flatten().for_each(|work| self.spawn(work));
    }
}

impl Runtime for Scheduler {
    fn spawn(&self, work: Work) {
        match &mut *self.held.borrow_mut() {
            Some(held) => held.push(work),
            None => drop(std::thread::spawn(move || {
                table::lower_thread_priority();
                work();
            })),
        }
    }

    fn now(&self) -> Duration {
        self.start.elapsed()
    }
}
