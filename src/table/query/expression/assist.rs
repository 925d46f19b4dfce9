//! Help with an expression that is being typed, and so may not parse yet.

use std::collections::HashMap;
use std::ops::Range;

use super::Usage;
use super::functions::{self, Body};
use super::syntax::{quoted, spelt};

/// What could be typed at the caret.
#[derive(Debug, PartialEq, Eq)]
pub struct Help {
    /// The bytes of the name that is being typed.
    pub word: Range<usize>,
    /// The columns and functions that could stand there.
    pub names: Vec<String>,
    /// The signature of the call that the caret is in, and what that does.
    pub hint: Option<String>,
}

/// The help at byte `caret` of `text`, for a table with these `columns`.
pub fn help(text: &str, caret: usize, columns: &[String], usage: Usage) -> Help {
    let caret = text.floor_char_boundary(caret);
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let word_before = |end: usize| text[..end].trim_end_matches(is_name).len()..end;
    let (mut open, mut calls) = (None, Vec::new());
    for (at, character) in text[..caret].char_indices() {
        match (open, character) {
            (Some((quote, _)), _) if quote == character => open = None,
            (None, '\'' | '"') => open = Some((character, at)),
            (None, '(') => calls.push(&text[word_before(text[..at].trim_end().len())]),
            (None, ')') => drop(calls.pop()),
            _ => {}
        }
    }
    let function = calls.iter().rev().find_map(|name| functions::find(&name.to_lowercase()));
    let hint = function.map(|it| format!("{}: {}", it.signature(), it.help.replace('`', "")));
    let mut word = word_before(caret);
    let mut names = Vec::new();
    match open {
        Some(('"', start)) => {
            word = start..caret + usize::from(text[caret..].starts_with('"'));
            names.extend(column_names(columns, quoted));
        }
        None if wants_operand(&text[..word.start])
            && !text[word.clone()].starts_with(char::is_numeric) =>
        {
            word.end = text.len() - text[caret..].trim_start_matches(is_name).len();
            let is_own = |name: &str| usage == Usage::Cell && name.eq_ignore_ascii_case("value");
            names.extend((usage == Usage::Cell).then(|| "value".to_owned()));
            names.extend(column_names(
                columns,
                |it| if is_own(it) { quoted(it) } else { spelt(it) },
            ));
            let (totals, others): (Vec<_>, Vec<_>) =
                functions::listed().partition(|it| matches!(it.body, Body::Total(_)));
            let calls = |all: Vec<&'static functions::Function>| {
                all.into_iter().filter_map(|it| it.names().next()).map(|name| format!("{name}("))
            };
            if usage == Usage::Group {
                let place = if function.is_some() { names.len() } else { 0 };
                names.splice(place..place, calls(totals));
            }
            names.extend(calls(others));
        }
        _ => {}
    }
    Help { word, names, hint }
}

/// Whether a value comes next, and not an operator or the name after `as`.
fn wants_operand(before: &str) -> bool {
    const KEYWORDS: [&str; 12] = [
        "and", "or", "not", "case", "when", "then", "else", "between", "like", "ilike", "distinct",
        "where",
    ];
    let before = before.trim_end();
    match &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..] {
        "" => !before.ends_with([')', '\'', '"', ':', '#', '.']),
        word => KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word)),
    }
}

/// Each column by its name, or by its number if the name does not tell it apart.
fn column_names(columns: &[String], spell: impl Fn(&str) -> String) -> Vec<String> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    columns.iter().for_each(|name| *uses.entry(name).or_default() += 1);
    let name = |(index, name): (usize, &String)| match uses[name.as_str()] {
        1 if !name.is_empty() => spell(name),
        _ => format!("#{}", index + 1),
    };
    columns.iter().enumerate().map(name).collect()
}
