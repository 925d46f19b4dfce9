//! The values of a JSON or RON stream, one token at a time.
//!
//! RON comes out as JSON would: a struct is an object, a tuple a list, `Some(x)` is `x`, `None` is
//! null, and a bare name is text. The name before a struct or tuple is dropped.

use std::io::Read;

use super::super::job::too_large;
use crate::table::support::{Error, MAX_IMPORTED_ROW_BYTES, MAX_NESTING, Result};

const CHUNK: u64 = 64 << 10;

/// The start of a value. [`Lexer::text`] has that of a `Bare` or `Text`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Null,
    /// A number, `true` or `false`.
    Bare,
    Text,
    List,
    Object,
    End,
}

/// A list or object that has been opened.
struct Open {
    closer: u8,
    has_items: bool,
    /// How many `Some(` stand before it.
    wrappers: usize,
}

pub struct Lexer<R> {
    input: R,
    is_ron: bool,
    buffer: Vec<u8>,
    at: usize,
    /// The bytes and line ends before the buffer.
    passed: (u64, usize),
    has_ended: bool,
    open: Vec<Open>,
    pub text: String,
}

impl<R: Read> Lexer<R> {
    pub fn new(input: R, is_ron: bool) -> Self {
        let (buffer, open, text) = (Vec::new(), Vec::new(), String::new());
        Self { input, is_ron, buffer, at: 0, passed: (0, 0), has_ended: false, open, text }
    }

    pub fn offset(&self) -> u64 {
        self.passed.0 + self.at as u64
    }

    /// Whether every byte has been taken.
    pub fn has_ended(&self) -> bool {
        self.has_ended && self.at == self.buffer.len()
    }

    fn lines_taken(&self) -> usize {
        self.passed.1 + memchr::memchr_iter(b'\n', &self.buffer[..self.at]).count()
    }

    pub fn fault(&self, what: &str) -> Error {
        let (format, line) = (if self.is_ron { "RON" } else { "JSON" }, self.lines_taken() + 1);
        Error::Refused(match self.has_ended() {
            true => format!("it is {format} that is cut short on line {line}"),
            false => format!(
                "it is not valid {format}: on line {line}, {what}. \
                 To read it as delimited text, give its delimiter"
            ),
        })
    }

    pub fn expected(&self, what: &str) -> Error {
        self.fault(&format!("{what} was expected"))
    }

    pub fn check_size(&self, len: usize) -> Result<()> {
        match len > MAX_IMPORTED_ROW_BYTES {
            true => Err(too_large("one of its records", MAX_IMPORTED_ROW_BYTES)),
            false => Ok(()),
        }
    }

    /// The byte so far `ahead` of the next one.
    #[inline]
    fn peek_at(&mut self, ahead: usize) -> Result<Option<u8>> {
        while self.at + ahead >= self.buffer.len() && !self.has_ended {
            self.refill()?;
        }
        Ok(self.buffer.get(self.at + ahead).copied())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.passed = (self.offset(), self.lines_taken());
        self.buffer.drain(..std::mem::take(&mut self.at));
        self.check_size(self.buffer.len())?;
        self.has_ended = self.input.by_ref().take(CHUNK).read_to_end(&mut self.buffer)? == 0;
        Ok(())
    }

    fn take(&mut self) -> Result<u8> {
        let byte = self.peek_at(0)?.ok_or_else(|| self.expected("more"))?;
        self.at += 1;
        Ok(byte)
    }

    fn skip_past(&mut self, end: &[u8]) -> Result<()> {
        while self.peek_at(end.len() - 1)?.is_some() && !self.buffer[self.at..].starts_with(end) {
            self.at += 1;
        }
        self.at = self.buffer.len().min(self.at + end.len());
        Ok(())
    }

    /// The next byte that is no space, comment or byte-order mark.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek_at(0)? {
                Some(b' ' | b'\t' | b'\n' | b'\r') => self.at += 1,
                Some(0xef) if self.offset() == 0 && self.peek_at(2)? == Some(0xbf) => self.at += 3,
                Some(first @ (b'/' | b'#')) if self.is_ron => match (first, self.peek_at(1)?) {
                    (b'/', Some(b'/')) => self.skip_past(b"\n")?,
                    (b'/', Some(b'*')) => self.skip_past(b"*/")?,
                    (b'#', Some(b'!')) => self.skip_past(b"]")?,
                    _ => return Ok(Some(first)),
                },
                other => return Ok(other),
            }
        }
    }

    fn skip(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    /// The start of the next item of the open list or object, or `None` once that has closed. An
    /// object's item starts with its key.
    pub fn item(&mut self) -> Result<Option<Token>> {
        let Some(&Open { closer, has_items, wrappers }) = self.open.last() else { return Ok(None) };
        let has_comma = has_items && self.skip(b',')?;
        if (!has_comma || self.is_ron) && self.skip(closer)? {
            self.open.pop();
            return self.close_wrappers(wrappers).map(|()| None);
        } else if has_items && !has_comma {
            return Err(self.expected(&format!("`,` or `{}`", char::from(closer))));
        }
        self.open.last_mut().into_iter().for_each(|open| open.has_items = true);
        self.value().map(Some)
    }

    /// The start of the value that follows `key`.
    pub fn value_of_key(&mut self, key: Token) -> Result<Token> {
        if key != Token::Text && !(self.is_ron && key == Token::Bare) {
            return Err(self.expected("a name in quotes"));
        }
        if self.skip(b':')? { self.value() } else { Err(self.expected("`:`")) }
    }

    fn value(&mut self) -> Result<Token> {
        Some(self.next()?).filter(|it| *it != Token::End).ok_or_else(|| self.expected("a value"))
    }

    fn close_wrappers(&mut self, wrappers: usize) -> Result<()> {
        for _ in 0..wrappers {
            self.skip(b',')?;
            if !self.skip(b')')? {
                return Err(self.expected("`)`"));
            }
        }
        Ok(())
    }

    /// The start of the next value.
    pub fn next(&mut self) -> Result<Token> {
        let mut wrappers = 0;
        let token = loop {
            let Some(first) = self.peek()? else { return Ok(Token::End) };
            let (token, closer) = match first {
                b'"' => break self.string(first)?,
                b'\'' if self.is_ron => break self.string(first)?,
                b'[' => (Token::List, b']'),
                b'{' => (Token::Object, b'}'),
                b'(' if self.is_ron && self.starts_struct()? => (Token::Object, b')'),
                b'(' if self.is_ron => (Token::List, b')'),
                _ => match self.word()? {
                    Token::Text if self.is_ron && self.peek()? == Some(b'(') => {
                        if self.text == "Some" && wrappers < MAX_NESTING {
                            (wrappers, self.at) = (wrappers + 1, self.at + 1);
                        }
                        continue;
                    }
                    token => break token,
                },
            };
            self.at += 1;
            self.open.push(Open { closer, has_items: false, wrappers });
            return Ok(token);
        };
        self.close_wrappers(wrappers).map(|()| token)
    }

    /// Whether a name and a colon follow the `(` that is next, after any spaces and comments.
    fn starts_struct(&mut self) -> Result<bool> {
        let (mut ahead, mut last, mut comment_end) = (1, b'(', None);
        while let Some(byte) = self.peek_at(ahead)? {
            match (comment_end, last, byte) {
                (Some(b'\n'), _, b'\n') => comment_end = None,
                (Some(b'/'), b'*', b'/') => comment_end = None,
                (Some(_), ..) => {}
                (_, b'/', b'/') => comment_end = Some(b'\n'),
                (_, b'/', b'*') => comment_end = Some(b'/'),
                _ if is_in_word(byte) || byte.is_ascii_whitespace() || byte == b'/' => {}
                _ => return Ok(byte == b':'),
            }
            (ahead, last) = (ahead + 1, byte);
        }
        Ok(false)
    }

    /// Appends the next `len` bytes to the text.
    #[inline]
    fn keep(&mut self, len: usize) -> Result<()> {
        match str::from_utf8(&self.buffer[self.at..self.at + len]) {
            Ok(text) => self.text.push_str(text),
            Err(_) => return Err(self.fault("some bytes are not UTF-8")),
        }
        self.at += len;
        self.check_size(self.text.len())
    }

    fn word(&mut self) -> Result<Token> {
        let mut len = 0;
        while self.peek_at(len)?.is_some_and(is_in_word) {
            len += 1;
        }
        self.text.clear();
        self.keep(len)?;
        let unsigned = self.text.strip_prefix('-').unwrap_or(&self.text);
        let is_number = unsigned.starts_with(|first: char| first.is_ascii_digit());
        match self.text.as_str() {
            "null" if !self.is_ron => Ok(Token::Null),
            "true" | "false" | "NaN" | "Infinity" | "-Infinity" => Ok(Token::Bare),
            text if is_number && text.parse::<f64>().is_ok() => Ok(Token::Bare),
            text if text.is_empty() || !self.is_ron => Err(self.expected("a value")),
            "None" => Ok(Token::Null),
            text if text.trim_end_matches('#') == "r"
                && self.buffer.get(self.at) == Some(&b'"') =>
            {
                self.raw_string(len - 1)
            }
            text => {
                self.text.drain(..if text.starts_with("r#") { 2 } else { 0 });
                Ok(Token::Text)
            }
        }
    }

    fn raw_string(&mut self, hashes: usize) -> Result<Token> {
        let (end, mut len) = (format!("\"{}", "#".repeat(hashes)), 0);
        self.at += 1;
        loop {
            if self.peek_at(len + hashes)?.is_none() {
                self.at = self.buffer.len();
                return Err(self.expected("the end of the text"));
            } else if self.buffer[self.at + len..].starts_with(end.as_bytes()) {
                self.text.clear();
                self.keep(len)?;
                self.at += end.len();
                return Ok(Token::Text);
            }
            len += 1;
        }
    }

    fn string(&mut self, quote: u8) -> Result<Token> {
        self.at += 1;
        self.text.clear();
        let mut searched = 0;
        loop {
            let Some(len) = memchr::memchr2(quote, b'\\', &self.buffer[self.at + searched..])
            else {
                searched = self.buffer.len() - self.at;
                if self.peek_at(searched)?.is_none() {
                    self.at = self.buffer.len();
                    return Err(self.expected("the end of the text"));
                }
                continue;
            };
            self.keep(std::mem::take(&mut searched) + len)?;
            if self.take()? == quote {
                return Ok(Token::Text);
            }
            self.escape()?;
        }
    }

    fn escape(&mut self) -> Result<()> {
        let code = match self.take()? {
            b'n' => 0x0a,
            b'r' => 0x0d,
            b't' => 0x09,
            b'b' => 0x08,
            b'f' => 0x0c,
            b'0' if self.is_ron => 0,
            b'x' if self.is_ron => self.hexadecimal(2)?,
            byte @ (b'"' | b'\\' | b'/' | b'\'') => byte.into(),
            b'u' if self.is_ron && self.peek_at(0)? == Some(b'{') => {
                self.peek_at(8)?;
                self.at += 1;
                let digits = self.buffer[self.at..].iter().take(6).take_while(|it| **it != b'}');
                let code = self.hexadecimal(digits.count())?;
                self.take().map(|_| code)?
            }
            b'u' => {
                let first = self.hexadecimal(4)?;
                self.peek_at(5)?;
                let is_paired = (0xd800..0xdc00).contains(&first)
                    && matches!(
                        self.buffer[self.at..],
                        [b'\\', b'u', b'd' | b'D', b'c'..=b'f' | b'C'..=b'F', ..]
                    );
                if is_paired {
                    self.at += 2;
                    0x10000 + ((first - 0xd800) << 10) + (self.hexadecimal(4)? - 0xdc00)
                } else {
                    first
                }
            }
            _ => return Err(self.fault("a backslash starts no escape")),
        };
        match char::from_u32(code) {
            Some(character) => self.text.push(character),
            // Half of a pair is no character, and stays an escape.
            None => self.text.push_str(&format!("\\u{code:04x}")),
        }
        Ok(())
    }

    fn hexadecimal(&mut self, digits: usize) -> Result<u32> {
        (0..digits).try_fold(0, |code, _| match char::from(self.take()?).to_digit(16) {
            Some(digit) => Ok(code * 16 + digit),
            None => Err(self.expected("a hexadecimal digit")),
        })
    }
}

#[inline]
fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'+' | b'.' | b'#' | 0x80..)
}
