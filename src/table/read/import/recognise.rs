//! Telling a file's format from its first bytes. Its name only settles what they leave open.

use super::Compression;
use super::json::{self, Flavour};
use crate::table::read::Overrides;
use crate::table::support::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Delimited text, or something that detection will refuse.
    Text,
    Compressed,
    Zip,
    /// Microsoft's container, which holds old workbooks and encrypted new ones.
    Compound,
    Parquet,
    Json(Flavour),
}

pub fn content(head: &[u8], complete: bool, name: &str, overrides: &Overrides) -> Content {
    match head {
        _ if Compression::of_content(head).is_some() => Content::Compressed,
        [b'P', b'K', 3, 4, ..] => Content::Zip,
        [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1, ..] => Content::Compound,
        // A column may be called PAR1, but no control character follows its name.
        [b'P', b'A', b'R', b'1' | b'E', rest @ ..]
            if rest.iter().take(16).any(|byte| matches!(byte, 0..=8 | 0x0e..=0x1e))
                || (rest.starts_with(b"\xff") || extension(name) == "parquet") =>
        {
            Content::Parquet
        }
        _ if asks_for_text(overrides) => Content::Text,
        _ => json::recognise(head, complete, &extension(name)).map_or(Content::Text, Content::Json),
    }
}

/// Whether the user has chosen something that only delimited text has.
pub fn asks_for_text(overrides: &Overrides) -> bool {
    let Overrides { delimiter, quote, escape, spacing, .. } = overrides;
    delimiter.is_some() || quote.is_some() || escape.is_some() || spacing.is_some()
}

fn extension(name: &str) -> String {
    let name = Compression::strip(name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

/// What to say of text whose name promises another format. Markup is refused.
pub fn misnomer(
    head: &[u8],
    name: &str,
    compression: Option<Compression>,
) -> Result<Option<String>> {
    let promised = match extension(name).as_str() {
        "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => "a workbook",
        "parquet" => "a Parquet file",
        "json" | "jsonl" | "ndjson" if !head.trim_ascii().is_empty() => "a JSON list or object",
        _ if compression.is_none() && Compression::of_name(name.as_ref()).is_some() => "compressed",
        _ => return Ok(None),
    };
    let start = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    let found = match start {
        [] => "empty",
        [b'<', ..] => "a web page or XML. If it holds a table, save that as CSV in a spreadsheet",
        _ => return Ok(Some(format!("{name} is not {promised}, and was read as delimited text."))),
    };
    Err(Error::Refused(format!("despite its name it is not {promised}, but {found}")))
}
