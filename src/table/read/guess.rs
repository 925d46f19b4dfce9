//! Guessing where a row starts in bytes from the middle of a file. A wrong guess only costs time.

use super::syntax::Syntax;

/// How far after a line end, and at how many quotes, to look for a sign that it is quoted.
const REACH: usize = 64 << 10;
const MOST_QUOTES: usize = 32;

/// Just after the first line end that seems to be outside quotes.
pub(super) fn row_start(bytes: &[u8], syntax: &Syntax) -> Option<usize> {
    let mut end = memchr::memchr2(b'\n', b'\r', bytes)?;
    if syntax.quote != b'\n' && seems_quoted(&bytes[end..bytes.len().min(end + REACH)], syntax) {
        let (rest, mut is_inside) = (&bytes[end..], true);
        end += memchr::memchr3_iter(syntax.quote, b'\n', b'\r', rest).find(|&at| {
            is_inside ^= rest[at] == syntax.quote;
            !is_inside && rest[at] != syntax.quote
        })?;
    }
    Some(end + 1 + usize::from(bytes[end..].starts_with(b"\r\n")))
}

/// Whether the line end that `bytes` start with is in a quoted cell. A quote that follows text can
/// only be inside one or close it, and a quote that text follows can only be inside one or open it.
fn seems_quoted(bytes: &[u8], syntax: &Syntax) -> bool {
    let is_text = |byte: &u8| ![syntax.quote, syntax.delimiter, b'\n', b'\r', b' '].contains(byte);
    let mut quotes = memchr::memchr_iter(syntax.quote, bytes).take(MOST_QUOTES).enumerate();
    let verdict = quotes.find_map(|(before, at)| {
        match (is_text(&bytes[at - 1]), bytes.get(at + 1).is_some_and(is_text)) {
            (true, false) => Some(before % 2 == 0),
            (false, true) => Some(before % 2 == 1),
            _ => None,
        }
    });
    verdict == Some(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::read::{Dialect, Kernel};

    #[test]
    fn line_ends_in_cells_are_passed_over() {
        let syntax = Syntax::new(&Dialect::default(), Kernel::best());
        for (cut, rest) in [
            ("b\n", "1,\"c\"\n"),
            ("b\r\n", "1,2\n"),
            ("a\nb\",\"c\nd\"\r\n", "1,2\n"),
            ("a\nsaid \"\"so\"\"\nb\",1\n", "2,\"c\"\n"),
            ("a\n\"\"so\"\"\",\"\"\n", "\"\",\"c\"\n"),
        ] {
            assert_eq!(
                row_start(format!("{cut}{rest}").as_bytes(), &syntax),
                Some(cut.len()),
                "{cut}"
            );
        }
    }
}
