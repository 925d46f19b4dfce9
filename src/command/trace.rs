//! A short memory of how keys and invocations were routed, for the route inspector.

use std::collections::VecDeque;

const KEPT: usize = 60;

/// One key press or invocation: who was asked, and what came of it.
pub(crate) struct Traced {
    pub subject: String,
    /// Each binding or handler that was asked, with its answer.
    pub asked: Vec<(String, String)>,
    pub result: String,
    pub succeeded: bool,
    pub run: Option<u64>,
}

/// The latest records, oldest first.
#[derive(Default)]
pub(crate) struct Trace(pub VecDeque<Traced>);

impl Trace {
    pub fn add(&mut self, traced: Traced) {
        if self.0.len() == KEPT {
            self.0.pop_front();
        }
        self.0.push_back(traced);
    }

    pub(super) fn of_run(&mut self, run: u64) -> Option<&mut Traced> {
        self.0.iter_mut().rev().find(|traced| traced.run == Some(run))
    }
}
