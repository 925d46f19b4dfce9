//! What can go wrong with a table, in words for the user.

use std::path::{Path, PathBuf};

/// The result of an operation on a table.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure whose message names the place, the cause and, where there is one, the way out.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The work was cancelled through its [`Watch`](super::Watch).
    #[error("Cancelled")]
    Cancelled,
    /// The system refused to read or write a file.
    #[error("Cannot {action} {}: {}", path.display(), reason(source))]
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
    /// A writer failed. [`write_atomically`](crate::table::write_atomically) adds the file's name.
    #[error("Cannot write the output: {0}")]
    Write(#[from] std::io::Error),
    /// The file to be replaced is not the one that was read. Nothing was written.
    #[error(
        "{} was changed by another program, so it was not overwritten. \
         Reload it, keep yours, or save under another name",
        path.display()
    )]
    Conflict {
        /// The file.
        path: PathBuf,
    },
    /// A file too large to hold in memory lost bytes that the table still needs.
    #[error(
        "{} was cut short or rewritten by another program while it was open, \
         so its rows can no longer be read. Reload it",
        path.display()
    )]
    SourceChanged {
        /// The file.
        path: PathBuf,
    },
    /// A cell holds a character that the file's encoding does not have.
    #[error(
        "{}, column {name} has \"{character}\", which {encoding} cannot hold. \
         Save as UTF-8, or change the cell",
        row_name(*row)
    )]
    Unencodable {
        /// The cell's row, or `None` in the header.
        row: Option<usize>,
        /// The cell's column.
        column: usize,
        /// The column's name in quotes, or its `#` form.
        name: String,
        /// The first such character.
        character: char,
        /// The encoding's name.
        encoding: &'static str,
    },
    /// A cell needs quotes, and the table is to be saved without any.
    #[error(
        "{}, column {name} needs quotes for {character:?}, and the file has none. \
         Save it with quotes (quote=double), or change the cell",
        row_name(*row)
    )]
    Unquotable {
        /// The cell's row, or `None` in the header.
        row: Option<usize>,
        /// The column's name in quotes, or its `#` form.
        name: String,
        /// The first character that needs them.
        character: char,
    },
    /// A sort cannot tell the day from the month.
    #[error(
        "Dates such as {example} in column {name} could have the day or the month first. \
         Sort as dmy or as mdy"
    )]
    AmbiguousDates {
        /// The column's name in quotes, or its `#` form.
        name: String,
        /// A cell that shows the doubt.
        example: String,
    },
}

fn row_name(row: Option<usize>) -> String {
    row.map_or("The header".to_owned(), |row| format!("Row {}", row + 1))
}

/// The system's words for an error, without its number.
fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

impl Error {
    /// Adds what was tried, and on which file, to a system error.
    pub fn io(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }
}
