//! Lists as arguments: items with commas between them, quoted as in a CSV file where they must be.

use crate::command::{Kind, Param, Route};

pub(in crate::command) fn join(items: impl IntoIterator<Item = String>) -> String {
    let quote = |item: String| {
        let is_plain = !item.is_empty() && item.trim() == item && !item.contains([',', '"']);
        if is_plain { item } else { format!("\"{}\"", item.replace('"', "\"\"")) }
    };
    items.into_iter().map(quote).collect::<Vec<_>>().join(",")
}

fn split(text: &str) -> Result<Vec<String>, String> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let mut in_quotes = false;
    let ends_item = |letter: char| {
        in_quotes ^= letter == '"';
        letter == ',' && !in_quotes
    };
    let unquote = |item: &str| {
        let item = item.trim();
        match item.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if !inner.replace("\"\"", "").contains('"') => {
                Ok(inner.replace("\"\"", "\""))
            }
            _ if item.contains('"') => Err(format!(
                "`{item}` has a stray quote; quote the whole item, and double those in it"
            )),
            _ => Ok(item.to_owned()),
        }
    };
    text.split(ends_item).map(unquote).collect()
}

impl<T: Param> Param for Vec<T> {
    fn kind() -> Kind {
        Kind::List(Box::new(T::kind()))
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        split(text)?.iter().map(|item| T::parse(item, route)).collect()
    }

    fn to_text(&self) -> String {
        join(self.iter().map(T::to_text))
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        let (before, last) = typed.split_at(typed.rfind(',').map_or(0, |comma| comma + 1));
        let choices = match T::kind() {
            Kind::Choice(words) => words,
            _ => T::complete(last.trim_start(), route),
        };
        choices.into_iter().map(|choice| format!("{before}{}", join([choice]))).collect()
    }
}
