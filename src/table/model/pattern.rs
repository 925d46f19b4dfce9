//! What to look for in a cell, and how to replace it.

use std::ops::Range;

use memchr::memmem::Finder;
use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use super::{check_cell_len, literals};
use crate::table::read::Needles;
use crate::table::support::{Error, MAX_CELL_BYTES, MAX_PATTERN_BYTES, MAX_REGEX_BYTES, Result};

/// A compiled search.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Query", try_from = "Query")]
pub struct Pattern {
    query: Query,
    matcher: Matcher,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Query {
    find: String,
    regex: bool,
    ignore_case: bool,
    whole_cell: bool,
}

#[derive(Clone, Debug)]
enum Matcher {
    Literal(Box<Finder<'static>>),
    Regex(Regex),
}

impl Pattern {
    /// Compiles a search for `find`, as plain text or as a regular expression.
    /// An empty `find` is allowed only with `whole_cell`, where it finds the empty cells.
    pub fn new(find: &str, regex: bool, ignore_case: bool, whole_cell: bool) -> Result<Self> {
        Query { find: find.to_owned(), regex, ignore_case, whole_cell }.try_into()
    }

    /// The text that was given to find.
    pub fn as_str(&self) -> &str {
        &self.query.find
    }

    /// Whether `text` has a match.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        match &self.matcher {
            Matcher::Literal(finder) => find(finder, text.as_bytes()).is_some(),
            Matcher::Regex(regex) => regex.is_match(text),
        }
    }

    /// What any text that has a match must have in it, if that can be said.
    pub(in crate::table) fn needles(&self) -> Option<Needles> {
        let texts = match &self.matcher {
            Matcher::Literal(finder) => vec![finder.needle().to_vec()],
            Matcher::Regex(regex) => literals::required(regex.as_str(), self.query.ignore_case)?,
        };
        Some(Needles { texts, or_unusual: false })
    }

    /// The byte ranges of the matches in `text`.
    pub fn ranges<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let (mut at, mut matches) = (0, None);
        std::iter::from_fn(move || match &self.matcher {
            Matcher::Literal(finder) => {
                let start = at + find(finder, &text.as_bytes()[at..])?;
                at = start + finder.needle().len();
                Some(start..at)
            }
            Matcher::Regex(regex) => matches
                .get_or_insert_with(|| regex.find_iter(text))
                .next()
                .map(|found| found.range()),
        })
    }

    /// `text` with every match replaced, or `None` if it has none. With a regular expression,
    /// `$1` and `${name}` in `with` stand for its groups and `$$` for a dollar sign.
    pub fn replace(&self, text: &str, with: &str) -> Result<Option<String>> {
        match &self.matcher {
            Matcher::Regex(regex) if self.query.regex && with.contains('$') => {
                let matches =
                    regex.captures_iter(text).map(|groups| (groups.get_match().range(), groups));
                splice(text, with, matches, |groups, new| expand(with, &groups, new))
            }
            _ => splice(text, with, self.ranges(text).map(|found| (found, ())), |(), new| {
                new.push_str(with)
            }),
        }
    }

    /// Whether [`Pattern::replace`] would succeed and change `text`, if that is plain without doing it.
    #[inline]
    pub(super) fn would_change(&self, text: &str, with: &str) -> Option<bool> {
        let is_plain = matches!(self.matcher, Matcher::Literal(_))
            && text.len().saturating_mul(with.len() + 1) <= MAX_CELL_BYTES
            && with != self.query.find;
        is_plain.then(|| self.is_match(text))
    }
}

/// Most cells are shorter than a vector, and there a plain loop is quickest.
#[inline]
fn find(finder: &Finder<'_>, text: &[u8]) -> Option<usize> {
    let needle = finder.needle();
    if text.len() > 16 {
        return finder.find(text);
    }
    text.windows(needle.len()).position(|window| window.iter().zip(needle).all(|(a, b)| a == b))
}

/// `text` with what `write` gives in place of each of `matches`, if there are any.
#[inline]
fn splice<T>(
    text: &str,
    with: &str,
    matches: impl Iterator<Item = (Range<usize>, T)>,
    write: impl Fn(T, &mut String),
) -> Result<Option<String>> {
    let (mut new, mut copied) = (None::<String>, 0);
    for (range, found) in matches {
        let new = new.get_or_insert_with(|| String::with_capacity(text.len() + with.len()));
        new.push_str(&text[copied..range.start]);
        write(found, new);
        copied = range.end;
        check_cell_len(new.len())?;
    }
    Ok(new.map(|new| new + &text[copied..]))
}

/// Unlike the regex crate's own, `$1_a` is group 1 and `_a`, and a `$` that names no group is kept.
fn expand(with: &str, groups: &regex::Captures<'_>, out: &mut String) {
    let mut rest = with;
    while let Some((before, after)) = rest.split_once('$') {
        out.push_str(before);
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let (name, tail) = match after.strip_prefix('{').and_then(|braced| braced.split_once('}')) {
            Some(braced) => braced,
            None => after.split_at(digits),
        };
        let group = match name.parse::<usize>() {
            Ok(number) => (number < groups.len()).then(|| groups.get(number)),
            Err(_) => (!name.is_empty()).then(|| groups.name(name)),
        };
        match group {
            Some(group) => {
                out.push_str(group.map_or("", |group| group.as_str()));
                rest = tail;
            }
            None => {
                out.push('$');
                rest = after.strip_prefix('$').unwrap_or(after);
            }
        }
        if check_cell_len(out.len()).is_err() {
            return;
        }
    }
    out.push_str(rest);
}

impl TryFrom<Query> for Pattern {
    type Error = Error;

    fn try_from(query: Query) -> Result<Self> {
        let Query { ref find, regex, ignore_case, whole_cell } = query;
        if find.is_empty() && !whole_cell {
            return Err(Error::Refused("There is nothing to find. Enter some text".into()));
        }
        if find.len() > MAX_PATTERN_BYTES {
            let limit = MAX_PATTERN_BYTES >> 10;
            return Err(Error::Refused(format!(
                "The text to find is longer than {limit} KiB, the limit"
            )));
        }
        let compile = |expression: &str| {
            let mut builder = RegexBuilder::new(expression);
            builder
                .case_insensitive(ignore_case)
                .size_limit(MAX_REGEX_BYTES)
                .build()
                .map_err(explain)
        };
        let matcher = if regex || ignore_case || whole_cell {
            let expression = if regex { find.clone() } else { regex::escape(find) };
            // Compiled alone first, so that a stray bracket cannot pair with those added here.
            let alone = compile(&expression)?;
            Matcher::Regex(if whole_cell {
                compile(&format!(r"\A(?:{expression})\z"))?
            } else {
                alone
            })
        } else {
            Matcher::Literal(Box::new(Finder::new(find).into_owned()))
        };
        Ok(Self { query, matcher })
    }
}

fn explain(error: regex::Error) -> Error {
    Error::Refused(match error {
        regex::Error::CompiledTooBig(_) => format!(
            "The regular expression takes more than {} MiB, the limit. Use smaller repeat counts",
            MAX_REGEX_BYTES >> 20
        ),
        other => {
            let report = other.to_string();
            let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            format!("The regular expression is not valid: {cause}")
        }
    })
}

impl From<Pattern> for Query {
    fn from(pattern: Pattern) -> Self {
        pattern.query
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.query == other.query
    }
}
