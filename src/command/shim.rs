//! Former private names, for the modules that do not use the public ones yet.

#![allow(dead_code)]

use super::{Caller, Commands, Context, JobInfo, Scope};

impl<T: Scope> Context<'_, T> {
    pub(crate) fn forget(&mut self) {
        self.record_nothing();
    }

    pub(crate) fn source(&self) -> Caller {
        self.caller()
    }

    pub(crate) fn is_attended(&self) -> bool {
        self.caller().is_person()
    }
}

impl Commands {
    pub(crate) fn abandon_jobs(&mut self, doomed: impl Fn(&JobInfo) -> bool) {
        self.cancel_jobs(doomed);
    }
}
