//! The parts of a dialect in words, for flags, prompts and the status bar.

use crate::table::read::{Encoding, Escape, LineEnd, NO_QUOTE, Overrides, Spacing};
use crate::table::support::{Error, Result};

/// The usual delimiters, by the names that [`parse_delimiter`] takes.
pub const DELIMITERS: &[(&str, u8)] = &[
    ("comma", b','),
    ("semicolon", b';'),
    ("tab", b'\t'),
    ("pipe", b'|'),
    ("space", b' '),
    ("colon", b':'),
];

/// The usual quotes, by the names that [`parse_quote`] takes.
pub const QUOTES: &[(&str, u8)] = &[("double", b'"'), ("single", b'\''), ("none", NO_QUOTE)];

/// The escapes, by the names that [`parse_escape`] takes.
pub const ESCAPES: &[(&str, Escape)] =
    &[("double", Escape::Doubled), ("backslash", Escape::Backslash)];

/// The spacings, by the names that [`parse_spacing`] takes.
pub const SPACINGS: &[(&str, Spacing)] = &[
    ("none", Spacing::None),
    ("after", Spacing::After),
    ("around", Spacing::Around),
    ("aligned", Spacing::Aligned),
    ("wide", Spacing::Wide),
];

/// Common encodings: a label that [`parse_encoding`] takes, and what it is used for.
pub const ENCODINGS: &[(&str, &str)] = &[
    ("UTF-8", "Unicode"),
    ("UTF-8-BOM", "Unicode, with the mark by which Excel knows it"),
    ("UTF-16LE", "Unicode, as Windows writes it"),
    ("UTF-16BE", "Unicode, big-endian"),
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1255", "Hebrew"),
    ("windows-1256", "Arabic"),
    ("windows-1257", "Baltic"),
    ("windows-1258", "Vietnamese"),
    ("windows-874", "Thai"),
    ("ASCII", "English"),
    ("ISO-8859-1", "Western European, without the euro sign"),
    ("ISO-8859-2", "Central European"),
    ("ISO-8859-15", "Western European"),
    ("KOI8-R", "Cyrillic"),
    ("cp437", "DOS, United States"),
    ("cp850", "DOS, Western European"),
    ("cp852", "DOS, Central European"),
    ("IBM866", "DOS, Cyrillic"),
    ("macintosh", "Western European, classic Mac OS"),
    ("Shift_JIS", "Japanese"),
    ("EUC-JP", "Japanese"),
    ("GBK", "Simplified Chinese"),
    ("gb18030", "Simplified Chinese"),
    ("Big5", "Traditional Chinese"),
    ("EUC-KR", "Korean"),
];

/// Reads a delimiter given as itself, by name, as `\t`, or as a code such as `0x1f`.
pub fn parse_delimiter(text: &str) -> Result<u8> {
    parse_character(text, DELIMITERS).ok_or_else(|| {
        Error::Refused(format!(
            "\"{text}\" is not a delimiter. Give one ASCII punctuation character, or one of \
             comma, semicolon, tab, pipe, space and colon"
        ))
    })
}

/// Reads a quote given as itself or by name.
pub fn parse_quote(text: &str) -> Result<u8> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(NO_QUOTE);
    }
    let name = text.strip_suffix(" quote").unwrap_or(text);
    parse_character(name, QUOTES).filter(u8::is_ascii_punctuation).ok_or_else(|| {
        Error::Refused(format!(
            "\"{text}\" is not a quote. Give one ASCII punctuation character, double, single or none"
        ))
    })
}

/// Reads an escape given by name, or as its character.
pub fn parse_escape(text: &str) -> Result<Escape> {
    let name = match text {
        "\\" => "backslash",
        "\"" | "doubled" => "double",
        name => name,
    };
    parse_name(name, "an escape", ESCAPES)
}

/// Reads a spacing given by name.
pub fn parse_spacing(text: &str) -> Result<Spacing> {
    parse_name(text, "a spacing", SPACINGS)
}

fn parse_name<T: Copy>(text: &str, what: &str, names: &[(&str, T)]) -> Result<T> {
    let named = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    named.map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = names.iter().map(|(name, _)| *name).collect();
        Error::Refused(format!("\"{text}\" is not {what}. Give one of {}", names.join(", ")))
    })
}

/// An escape's name. [`parse_escape`] reads it back.
pub fn escape_name(escape: Escape) -> &'static str {
    name_of(escape, ESCAPES)
}

/// A spacing's name. [`parse_spacing`] reads it back.
pub fn spacing_name(spacing: Spacing) -> &'static str {
    name_of(spacing, SPACINGS)
}

fn name_of<T: PartialEq>(value: T, names: &[(&'static str, T)]) -> &'static str {
    names.iter().find(|(_, named)| *named == value).map_or("", |(name, _)| name)
}

fn parse_character(text: &str, names: &[(&str, u8)]) -> Option<u8> {
    let named = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let byte = match (named, text.as_bytes()) {
        (Some((_, byte)), _) | (_, [byte]) => *byte,
        (_, b"\\t") => b'\t',
        _ => {
            let code = text.strip_prefix("0x").or_else(|| text.strip_prefix("\\x"))?;
            u8::from_str_radix(code, 16).ok()?
        }
    };
    is_punctuation(byte).then_some(byte)
}

/// Whether a byte can separate or enclose cells.
pub(super) fn is_punctuation(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !matches!(byte, 0 | b'\n' | b'\r')
}

/// Reads an encoding from any of its usual labels, such as `utf8`, `latin1`, `cp1252` or `sjis`.
pub fn parse_encoding(text: &str) -> Result<Encoding> {
    let label = text.trim().to_ascii_lowercase();
    Encoding::for_label(text)
        // In a stateful encoding a row's bytes cannot be moved by themselves.
        .filter(|encoding| *encoding != encoding_rs::ISO_2022_JP.into())
        .ok_or_else(|| {
            let closest = (ENCODINGS.iter().map(|(name, _)| *name))
                .min_by_key(|name| strsim::levenshtein(&name.to_ascii_lowercase(), &label));
            Error::Refused(format!(
                "\"{text}\" is not a supported encoding. Did you mean {}? Common ones are UTF-8, \
                 UTF-16LE, windows-1252, Shift_JIS and GBK",
                closest.unwrap_or("UTF-8")
            ))
        })
}

/// Reads a line end given as `lf`, `crlf` or `cr`.
pub fn parse_line_end(text: &str) -> Result<LineEnd> {
    match text.to_ascii_lowercase().as_str() {
        "lf" | "\\n" | "unix" => Ok(LineEnd::Lf),
        "crlf" | "\\r\\n" | "windows" => Ok(LineEnd::CrLf),
        "cr" | "\\r" => Ok(LineEnd::Cr),
        _ => Err(Error::Refused(format!("\"{text}\" is not a line end. Give lf, crlf or cr"))),
    }
}

/// A delimiter's name, or else the character or its code. [`parse_delimiter`] reads it back.
pub fn delimiter_name(delimiter: u8) -> String {
    character_name(delimiter, DELIMITERS)
}

/// A quote's name, or else the character. [`parse_quote`] reads it back.
pub fn quote_name(quote: u8) -> String {
    character_name(quote, QUOTES)
}

fn character_name(byte: u8, names: &[(&str, u8)]) -> String {
    match names.iter().find(|(_, named)| *named == byte) {
        Some((name, _)) => (*name).to_owned(),
        None if byte.is_ascii_graphic() => char::from(byte).to_string(),
        None => format!("{byte:#04x}"),
    }
}

/// An encoding's name for display, such as `Windows-1252`. [`parse_encoding`] reads it back.
pub fn encoding_name(encoding: Encoding) -> String {
    encoding.name().replace("windows", "Windows")
}

/// `LF`, `CRLF` or `CR`.
pub fn line_end_name(line_end: LineEnd) -> &'static str {
    match line_end {
        LineEnd::Lf => "LF",
        LineEnd::CrLf => "CRLF",
        LineEnd::Cr => "CR",
    }
}

/// Refuses choices under which no file can be read.
pub(super) fn check(overrides: &Overrides) -> Result<()> {
    let quote = overrides.quote.filter(|quote| *quote != NO_QUOTE);
    let mut chosen = [overrides.delimiter, quote].into_iter().flatten();
    if let Some(byte) = chosen.find(|byte| !is_punctuation(*byte)) {
        return Err(Error::Refused(format!(
            "{} cannot be a delimiter or a quote. Choose an ASCII punctuation character",
            character_name(byte, &[])
        )));
    }
    if overrides.delimiter.is_some() && overrides.delimiter == overrides.quote {
        let message = "The delimiter and the quote are the same character. Change one of them";
        return Err(Error::Refused(message.to_owned()));
    }
    Ok(())
}
