//! CSV tables: reading, editing and saving without changing a byte that was not edited.

// Reading and writing the file, and the model of its edits.
mod dialect;
mod error;
mod watch;

pub use dialect::{Dialect, Escape, LineEnd, Overrides};
pub use error::{Error, Result};
pub use watch::{Unwatched, Watch};

// What the cells mean: detection, values, schemas, summaries and exports.
pub mod clipboard;
pub mod detect;
pub mod value;
