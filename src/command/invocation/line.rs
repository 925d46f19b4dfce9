//! An invocation as one line, with a shell's quoting.

use std::fmt::{self, Write};
use std::iter::Peekable;
use std::ops::Range;
use std::str::{CharIndices, FromStr};

use super::Invocation;

/// Why a line is not an invocation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// The byte of the line at which the fault begins.
    pub position: usize,
    message: String,
}

fn fault<T>(position: usize, message: impl Into<String>) -> Result<T, ParseError> {
    Err(ParseError { position, message: message.into() })
}

/// A word as a line has it, in quotes if it needs them.
pub(crate) fn quoted_word(word: &str) -> String {
    Invocation::new(word).to_string()
}

fn write_word(f: &mut fmt::Formatter<'_>, word: &str) -> fmt::Result {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+.,:/@%=#".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        f.write_str(word)
    } else if word.contains(char::is_control) {
        f.write_str("$'")?;
        for letter in word.chars() {
            match letter {
                '\n' => f.write_str("\\n"),
                '\r' => f.write_str("\\r"),
                '\t' => f.write_str("\\t"),
                '\\' | '\'' => write!(f, "\\{letter}"),
                _ if letter.is_control() => write!(f, "\\u{:04x}", u32::from(letter)),
                _ => f.write_char(letter),
            }?;
        }
        f.write_char('\'')
    } else if word.contains(['"', '\\', '$', '`', '!']) {
        write!(f, "'{}'", word.replace('\'', "'\\''"))
    } else {
        write!(f, "\"{word}\"")
    }
}

impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            let gap = if self.args.is_empty() { "" } else { " " };
            return write!(f, "{}{gap}{}", self.id, self.describe_args());
        }
        write_word(f, &self.id)?;
        for (name, value) in self.args() {
            f.write_char(' ')?;
            write_word(f, name)?;
            f.write_char('=')?;
            write_word(f, value)?;
        }
        Ok(())
    }
}

type Letters<'a> = Peekable<CharIndices<'a>>;

/// The letter that an escape in `$'...'` stands for, after its backslash.
fn escaped(letters: &mut Letters<'_>) -> Option<char> {
    let digits = match letters.next()?.1 {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        letter @ ('\\' | '\'' | '"') => return Some(letter),
        'x' => 2,
        'u' => 4,
        _ => return None,
    };
    let code = (0..digits).try_fold(0, |code, _| Some(code * 16 + letters.next()?.1.to_digit(16)?));
    char::from_u32(code.filter(|code| digits == 4 || *code < 0x80)?)
}

/// Reads up to the quote that closes one which `opener` began at `start`.
fn quoted(
    letters: &mut Letters<'_>,
    (start, opener): (usize, char),
    word: &mut String,
) -> Result<(), ParseError> {
    let closer = if opener == '"' { '"' } else { '\'' };
    while let Some((at, letter)) = letters.next() {
        match (opener, letter) {
            _ if letter == closer => return Ok(()),
            ('"', '\\') => {
                let next = letters.next_if(|(_, next)| "\"\\$`".contains(*next));
                word.push(next.map_or('\\', |(_, next)| next));
            }
            ('$', '\\') => match escaped(letters) {
                Some(letter) => word.push(letter),
                None => return fault(at, r"expected \n, \r, \t, \\, \', \xHH or \uHHHH"),
            },
            _ => word.push(letter),
        }
    }
    fault(start, format!("the quote {closer} is not closed"))
}

/// A word without its quotes, and the bytes of the line that it was written in.
pub(crate) struct Word {
    pub place: Range<usize>,
    pub text: String,
}

fn read_word(letters: &mut Letters<'_>, word: &mut String) -> Result<(), ParseError> {
    while let Some((at, letter)) = letters.next_if(|(_, next)| !next.is_ascii_whitespace()) {
        match letter {
            '\'' | '"' => quoted(letters, (at, letter), word)?,
            '$' if letters.next_if(|(_, next)| *next == '\'').is_some() => {
                quoted(letters, (at, letter), word)?;
            }
            '\\' => word.push(letters.next().map_or('\\', |(_, next)| next)),
            _ => word.push(letter),
        }
    }
    Ok(())
}

/// The words of a line up to its first fault, with as much as there is of the one that has it.
pub(crate) fn words_so_far(line: &str) -> (Vec<Word>, Option<ParseError>) {
    let (mut letters, mut words) = (line.char_indices().peekable(), Vec::new());
    while let Some(&(start, first)) = letters.peek() {
        if first.is_ascii_whitespace() {
            letters.next();
            continue;
        }
        let mut text = String::new();
        let outcome = read_word(&mut letters, &mut text);
        words.push(Word { place: start..letters.peek().map_or(line.len(), |(at, _)| *at), text });
        if outcome.is_err() {
            return (words, outcome.err());
        }
    }
    (words, None)
}

impl FromStr for Invocation {
    type Err = ParseError;

    fn from_str(line: &str) -> Result<Self, ParseError> {
        let (words, error) = words_so_far(line);
        error.map_or(Ok(()), Err)?;
        let mut words = words.into_iter().map(|word| (word.place.start, word.text));
        let Some((_, id)) = words.next() else { return fault(0, "no command is named") };
        let mut invocation = Self::new(id);
        for (at, word) in words {
            match word.split_once('=') {
                Some((name, _)) if invocation.arg(name).is_some() => {
                    return fault(at, format!("`{name}` is given twice"));
                }
                Some((name, value)) if !name.is_empty() => invocation.set(name, value),
                _ => return fault(at, format!("`{word}` is not NAME=VALUE")),
            }
        }
        Ok(invocation)
    }
}
