//! Works out a file's dialect from its first bytes.
//!
//! Each step builds on the one before: the encoding, whether this is text at all, the punctuation,
//! and the header's position. A part the user has chosen is taken as given.

mod binary;
mod encoding;
mod header;
#[cfg(test)]
mod kind_tests;
mod names;
mod punctuation;
mod records;
mod score;
#[cfg(test)]
mod tests;

pub(in crate::table) use encoding::guess as guess_encoding;
pub use names::{
    DELIMITERS, ENCODINGS, ESCAPES, QUOTES, SPACINGS, delimiter_name, encoding_name, escape_name,
    line_end_name, parse_delimiter, parse_encoding, parse_escape, parse_line_end, parse_quote,
    parse_spacing, quote_name, spacing_name,
};

use super::{Dialect, Overrides};
use crate::table::support::{Error, Result};

/// How many bytes from the start of a file [`detect`] looks at.
pub const SAMPLE: usize = 128 * 1024;

/// How a file is to be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detected {
    /// The dialect, with the user's choices in it.
    pub dialect: Dialect,
    /// The records above the header, or above the data if there is none: a `sep=` line, titles.
    pub skip: usize,
    /// The guesses that may well be wrong.
    pub doubts: Vec<Doubt>,
}

/// A guess that the user should know of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    /// What was guessed.
    pub message: String,
    /// A label for each other reading, and the overrides to reopen with. They include the
    /// overrides that were already in force.
    pub alternatives: Vec<(String, Overrides)>,
}

/// Detects the dialect of a file that starts with `head`, which is `complete` if it is all of it.
///
/// Only the extension of `file_name` counts, as a hint. Files that are not text are refused.
pub fn detect(
    head: &[u8],
    complete: bool,
    file_name: Option<&str>,
    overrides: &Overrides,
) -> Result<Detected> {
    let complete = complete && head.len() <= SAMPLE;
    let head = &head[..head.len().min(SAMPLE)];
    let refuse = |what| Error::Refused(format!("{} is {what}", file_name.unwrap_or("The input")));
    names::check(overrides)?;
    if let Some(what) = binary::by_signature(head) {
        return Err(refuse(what));
    }

    let mut doubts = Vec::new();
    let (encoding, mark) = encoding::detect(head, complete, overrides, &mut doubts);
    let text = encoding.decode(&head[mark..]);
    if overrides.encoding.is_none() && binary::is_noise(&text) {
        return Err(refuse(binary::UNKNOWN));
    }

    let sample = records::Sample { text: &text, complete };
    let punctuation = punctuation::detect(sample, file_name, overrides, &mut doubts);
    let (records, line_end) = records::read(sample, punctuation);
    let declared = usize::from(punctuation::declaration(&text).is_some());
    let (header_row, skip) = header::detect(&records, declared, overrides, &mut doubts);

    let records::Punctuation { delimiter, quote, escape, spacing } = punctuation;
    let bom = mark > 0;
    let dialect =
        Dialect { encoding, bom, delimiter, quote, escape, spacing, line_end, header_row };
    Ok(Detected { dialect, skip, doubts })
}

/// What is known about the first rows of a table that was converted from another format.
#[derive(Clone, Copy)]
pub(in crate::table) enum Start {
    /// The first holds the names.
    Names,
    /// So many are empty, and titles may follow.
    Blank(usize),
}

/// As [`detect`], for the standard CSV that another format became. Only its header is looked for.
pub(in crate::table) fn converted(
    head: &[u8],
    complete: bool,
    start: Start,
    overrides: &Overrides,
) -> Detected {
    let (dialect, mut doubts) = (Dialect::default(), Vec::new());
    let Dialect { delimiter, quote, escape, spacing, .. } = dialect;
    let (header_row, skip) = match (start, overrides.header_row) {
        (_, Some(row @ 1..)) => (row, row - 1),
        (Start::Names, chosen) => (chosen.unwrap_or(1), 0),
        (Start::Blank(blank), chosen) => {
            let text = String::from_utf8_lossy(head);
            let punctuation = records::Punctuation { delimiter, quote, escape, spacing };
            let records = records::read(records::Sample { text: &text, complete }, punctuation).0;
            let found = header::detect(&records, blank, overrides, &mut doubts);
            if blank < records.len() { found } else { (chosen.unwrap_or(blank + 1), blank) }
        }
    };
    Detected { dialect: Dialect { header_row, ..dialect }, skip, doubts }
}
