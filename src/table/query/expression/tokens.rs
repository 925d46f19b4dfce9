//! Cutting an expression into words, literals and signs, each with the bytes that it came from.

use std::ops::Range;

use sqlparser::dialect::DuckDbDialect;
use sqlparser::tokenizer::{self, Location, Tokenizer};

use super::Mistake;
use crate::table::support::MAX_EXPRESSION_BYTES;

#[derive(Clone, PartialEq, Eq)]
pub enum Token {
    Word(String),
    /// A name in double quotes.
    Quoted(String),
    Text(String),
    Number(String),
    /// An operator or punctuation, which its bytes tell.
    Sign,
    End,
}

/// The tokens of `text`, which end with `End`.
pub fn tokens(text: &str) -> Result<Vec<(Token, Range<usize>)>, Mistake> {
    if text.len() > MAX_EXPRESSION_BYTES {
        let at = text.floor_char_boundary(MAX_EXPRESSION_BYTES)..text.len();
        let most = MAX_EXPRESSION_BYTES >> 10;
        return Err(Mistake::new(&at, format!("an expression can be at most {most} KiB long")));
    }
    let mut lines = vec![Vec::new()];
    for (at, character) in text.char_indices() {
        lines.last_mut().into_iter().for_each(|line| line.push(at));
        lines.extend((character == '\n').then(Vec::new));
    }
    let offset = |Location { line, column }| {
        let line = lines.get((line as usize).saturating_sub(1));
        let at = line.and_then(|line| line.get((column as usize).saturating_sub(1)));
        at.copied().unwrap_or(text.len())
    };
    let found =
        Tokenizer::new(&DuckDbDialect {}, text).tokenize_with_location().map_err(|error| {
            let at = offset(error.location)..text.len();
            match text[at.clone()].starts_with(['\'', '"', '`']) {
                true => Mistake::new(&at, "this quote is never closed"),
                false => Mistake::new(&at, error.message.to_lowercase()),
            }
        })?;
    let mut tokens: Vec<(Token, Range<usize>)> = Vec::new();
    for tokenizer::TokenWithSpan { token, span } in found {
        let at = offset(span.start)..offset(span.end);
        let token = match token {
            tokenizer::Token::Whitespace(_) => continue,
            tokenizer::Token::Word(word) if word.quote_style.is_some() => Token::Quoted(word.value),
            tokenizer::Token::Word(word) => Token::Word(word.value),
            tokenizer::Token::SingleQuotedString(text) => Token::Text(text),
            tokenizer::Token::Number(digits, false) => Token::Number(digits),
            _ => Token::Sign,
        };
        match tokens.last_mut() {
            Some((_, last)) if text.get(last.start..at.end) == Some("**") => last.end = at.end,
            _ => tokens.push((token, at)),
        }
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}
