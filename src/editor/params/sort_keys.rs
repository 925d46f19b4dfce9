//! The keys of a sort, as an argument: `country, total desc, "paid, when" as dmy`.

use super::{Column, view};
use crate::command::{Kind, Param, Route};
use crate::editor::model::{reference, references};
use crate::table::{SortAs, SortKey, SortOrder, Table};

const MOST_KEYS: usize = 32;

/// What each way of reading a column is called.
pub const READINGS: [(&str, SortAs); 7] = [
    ("auto", SortAs::Auto),
    ("text", SortAs::Text),
    ("natural", SortAs::Natural),
    ("number", SortAs::Number),
    ("date", SortAs::Date),
    ("dmy", SortAs::Dmy),
    ("mdy", SortAs::Mdy),
];

pub struct SortKeys {
    pub keys: Vec<SortKey>,
    text: String,
}

/// A column's name as a key has it, in quotes unless it is one plain word.
fn quoted(name: String) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_#.-".contains(c));
    if is_plain { name } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

/// The keys in a text: what is between the commas that are not in quotes.
fn items(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let splits = |c: char| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    text.split(splits).collect()
}

fn key(item: &str, route: &Route<'_>) -> Result<SortKey, String> {
    let (mut rest, mut order, mut read_as) = (item.trim(), SortOrder::Ascending, SortAs::Auto);
    loop {
        let inner = rest.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let name = inner.map_or(rest.to_owned(), |inner| inner.replace("\"\"", "\""));
        let unknown = match Column::parse(&name, route) {
            Ok(column) => return Ok(SortKey { column: column.index, order, read_as }),
            Err(_) if rest.is_empty() => {
                return Err("a key is empty; write them as `country, total desc`".to_owned());
            }
            Err(unknown) => unknown,
        };
        let Some((before, word)) = rest.rsplit_once(char::is_whitespace) else {
            return Err(unknown);
        };
        let word = word.to_lowercase();
        rest = before.trim_end();
        match (word.as_str(), READINGS.iter().find(|(name, _)| *name == word)) {
            ("asc" | "ascending", _) => {}
            ("desc" | "descending", _) => order = SortOrder::Descending,
            (_, Some((_, reading))) => match rest.rsplit_once(char::is_whitespace) {
                Some((before, word)) if word.eq_ignore_ascii_case("as") => {
                    (rest, read_as) = (before.trim_end(), *reading);
                }
                _ => return Err(unknown),
            },
            _ => return Err(unknown),
        }
    }
}

impl SortKeys {
    pub fn of(table: &Table, keys: Vec<SortKey>) -> Self {
        let spell = |key: &SortKey| {
            let order = if key.order == SortOrder::Descending { " desc" } else { "" };
            let reading = READINGS[1..].iter().find(|(_, reading)| *reading == key.read_as);
            let reading = reading.map(|(name, _)| format!(" as {name}")).unwrap_or_default();
            format!("{}{order}{reading}", quoted(reference(table, key.column)))
        };
        Self { text: keys.iter().map(spell).collect::<Vec<_>>().join(", "), keys }
    }
}

impl Param for SortKeys {
    fn kind() -> Kind {
        Kind::Custom("sort_keys")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let (table, items) = (view(route)?.table(), items(text));
        if items.len() > MOST_KEYS {
            return Err(format!("a sort has at most {MOST_KEYS} keys"));
        }
        Ok(Self::of(table, items.iter().map(|item| key(item, route)).collect::<Result<_, _>>()?))
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    /// What is typed, then that with its last key completed, or turned round.
    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        let (Ok(view), Some(last)) = (view(route), items(typed).pop()) else { return Vec::new() };
        let before = &typed[..typed.len() - last.trim_start().len()];
        let names = references(view.table(), &view.table().all_columns()).into_iter().map(quoted);
        let both =
            names.flat_map(|name| [format!("{before}{name}"), format!("{before}{name} desc")]);
        let own = Self::parse(typed, route).ok().map(|_| typed.to_owned());
        own.into_iter().chain(both.filter(|it| it != typed)).collect()
    }
}
