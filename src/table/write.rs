//! From a snapshot to bytes: saving, exports, the clipboard and the crash journal.

mod atomic;
pub mod clipboard;
mod compose;
mod derive;
mod diff;
pub mod export;
mod journal;
mod render;
mod save;
mod spelling;
mod stretches;
mod syncing;

pub use atomic::{Staged, write_atomically};
pub use journal::{Journal, Orphan, Outcome, Recovered};
pub(super) use spelling::spell;
