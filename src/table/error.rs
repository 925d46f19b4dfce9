//! What can go wrong with a table, in words for the user.

use std::path::PathBuf;

/// The result of an operation on a table.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure whose message names the place, the cause and, where there is one, the way out.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The work was cancelled through its [`Watch`](super::Watch).
    #[error("Cancelled")]
    Cancelled,
    /// The system refused to read or write a file.
    #[error("Cannot {action} {}: {source}", path.display())]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The input is unusable or past a limit.
    #[error("{0}")]
    Refused(String),
}
