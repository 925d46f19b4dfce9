//! Spelling one cell: the quotes and escapes that its text needs in a dialect.

use crate::table::read::{Dialect, Escape, NO_QUOTE, Spacing, UTF_8_BOM};

/// Appends `text` as a field, in quotes if it needs them or `quoted` asks for them.
///
/// A dialect without quotes gives the first character that it cannot write.
pub(in crate::table) fn spell(
    text: &str,
    quoted: bool,
    dialect: &Dialect,
    out: &mut String,
) -> Result<(), char> {
    if dialect.quote == NO_QUOTE {
        return spell_bare(text, dialect, out);
    }
    if !quoted && !needs_quotes(text, dialect) {
        out.push_str(text);
        return Ok(());
    }
    let escape = if dialect.escape == Escape::Backslash { b'\\' } else { dialect.quote };
    let mut rest = text;
    out.push(char::from(dialect.quote));
    while let Some(at) = rest.bytes().position(|byte| byte == dialect.quote || byte == escape) {
        out.push_str(&rest[..at]);
        out.push(char::from(escape));
        out.push_str(&rest[at..=at]);
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
    out.push(char::from(dialect.quote));
    Ok(())
}

fn spell_bare(text: &str, dialect: &Dialect, out: &mut String) -> Result<(), char> {
    if loses_spaces(text, dialect.spacing) {
        return Err(' ');
    }
    let delimiter = char::from(separator(dialect));
    for c in text.chars() {
        let is_special = c == delimiter || c == '\n';
        if dialect.escape == Escape::Backslash && (is_special || c == '\\') {
            out.push('\\');
        } else if is_special || c == '\r' {
            return Err(c);
        }
        out.push(c);
    }
    Ok(())
}

/// The byte that ends a cell by itself. Where it takes two spaces, only a line end does.
fn separator(dialect: &Dialect) -> u8 {
    if dialect.spacing == Spacing::Wide { b'\n' } else { dialect.delimiter }
}

fn needs_quotes(text: &str, dialect: &Dialect) -> bool {
    let (bytes, separator) = (text.as_bytes(), separator(dialect));
    let is_special = |&b: &u8| b == separator || b == dialect.quote || b == b'\n' || b == b'\r';
    bytes.iter().any(is_special)
        || bytes.starts_with(UTF_8_BOM)
        || loses_spaces(text, dialect.spacing)
}

/// Whether the text, written bare, would not be told from the spaces around it.
fn loses_spaces(text: &str, spacing: Spacing) -> bool {
    let is_padded = || text.starts_with(' ') || text.ends_with(' ');
    match spacing {
        Spacing::None => false,
        Spacing::After => text.starts_with(' '),
        Spacing::Around => is_padded(),
        Spacing::Aligned | Spacing::Wide => is_padded() || text.is_empty() || text.contains("  "),
    }
}
