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
    if let Some(what) = binary::by_signature(head, file_name) {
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
