//! Stored values that could not be read back from their temporary file.
//!
//! Asking a row for a cell cannot fail, so such a value reads as U+FFFD and is noted here. Work
//! that reads cells then fails, and no wrong text is saved or computed with.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::table::support::{Error, Result};

/// How many there were among all snapshots of a table, and the cause of the last.
#[derive(Clone, Default)]
pub(in crate::table) struct Misreads(Arc<Mutex<(u64, String)>>);

impl Misreads {
    fn lock(&self) -> MutexGuard<'_, (u64, String)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the text that stands for the value.
    #[cold]
    pub fn note(&self, error: &Error) -> Cow<'static, str> {
        let mut noted = self.lock();
        *noted = (noted.0 + 1, error.to_string());
        Cow::Borrowed("\u{FFFD}")
    }

    /// The result of `work`, unless a value was misread meanwhile.
    pub fn refuse<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.lock().0;
        let result = work();
        match &*self.lock() {
            (count, _) if *count == before => result,
            (_, cause) => Err(Error::Refused(format!(
                "{cause}. It holds cells that were computed, joined or appended. Undo that edit, \
                 and make it again"
            ))),
        }
    }
}
