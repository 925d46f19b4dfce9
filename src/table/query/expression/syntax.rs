//! An expression as a tree, with its columns and functions looked up and its types still open.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use super::functions::Function;
use super::value::Type;
use super::{Mistake, Numeric};
use crate::table::support::MAX_EXPRESSION_DEPTH;

/// `between` and its like repeat a part, so nesting them could double the work at each level.
const MOST_PARTS: usize = 100_000;

pub struct Syntax {
    pub at: Range<usize>,
    pub form: Form,
    pub parts: Vec<Rc<Syntax>>,
    depth: usize,
    size: usize,
}

pub enum Form {
    Null,
    Truth(bool),
    Number(Numeric),
    Text(String),
    Column(usize),
    /// The cell that is being replaced.
    OwnCell,
    Arithmetic(Operator),
    Compare(Comparison),
    And,
    Or,
    Not,
    IsNull,
    /// Whether the first part equals one of the others.
    In,
    /// Conditions and results in turn, then the result if none holds.
    Case,
    Cast(Target),
    /// An amount of this unit of time.
    Interval(String),
    Call(&'static Function),
    /// A function of a group. Its first part is the condition on the rows that count.
    Total {
        function: &'static Function,
        is_distinct: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// An order of two values, and whether they must be in it or must not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Comparison(pub Ordering, pub bool);

impl Comparison {
    pub const EQUAL: Self = Self(Ordering::Equal, true);
    pub const AT_LEAST: Self = Self(Ordering::Less, false);
    pub const AT_MOST: Self = Self(Ordering::Greater, false);
}

/// What a cast makes.
#[derive(Clone, Copy)]
pub enum Target {
    Plain(Type),
    Integer,
    Decimal { digits: i64, places: i64 },
    Double,
    Day,
    Timestamp,
}

impl Syntax {
    pub fn new(at: Range<usize>, form: Form, parts: Vec<Rc<Self>>) -> Result<Rc<Self>, Mistake> {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let size = match form {
            Form::In => parts.len().saturating_mul(parts[0].size),
            _ => 1,
        };
        let size = size + parts.iter().map(|part| part.size).sum::<usize>();
        if depth > MAX_EXPRESSION_DEPTH || size > MOST_PARTS {
            return Err(too_deep(&at));
        }
        Ok(Rc::new(Self { at, form, parts, depth, size }))
    }
}

pub fn too_deep(at: &Range<usize>) -> Mistake {
    let message = format!(
        "this is nested too deeply: the limit is {MAX_EXPRESSION_DEPTH} levels. \
         Compute a part of it as a column first"
    );
    Mistake::new(at, message)
}

/// The column with this name: exactly, or else in any case and with any spaces around it.
pub fn find_column(names: &[String], name: &str) -> Result<usize, String> {
    let plain = |name: &str| name.trim().to_lowercase();
    let all = || 0..names.len();
    let mut found: Vec<usize> = all().filter(|column| names[*column] == name).collect();
    if found.is_empty() {
        let wanted = plain(name);
        found.extend(all().filter(|column| plain(&names[*column]) == wanted));
    }
    match found[..] {
        [column] => Ok(column),
        [first, second, ..] => Err(format!(
            "{} columns are named `{name}`. Give its number, such as #{} or #{}",
            found.len(),
            first + 1,
            second + 1
        )),
        [] => {
            let starts = |it: &&String| plain(it).starts_with(&format!("{} ", plain(name)));
            let near = nearest(name, names.iter().map(String::as_str));
            let hint = match near.or(names.iter().find(starts).map(String::as_str)) {
                Some(near) => format!("Did you mean {}?", spelt(near)),
                None => "Text goes in 'single quotes'".to_owned(),
            };
            Err(format!("there is no column `{name}`. {hint}"))
        }
    }
}

/// The one of `names` that `word` could be a slip for.
pub fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = Some(word.to_lowercase()).filter(|word| word.len() <= 200)?;
    let distance = |name: &str| strsim::osa_distance(&word, &name.to_lowercase());
    let close = names.filter(|name| name.len() <= 200).map(|name| (distance(name), name));
    close.filter(|(distance, _)| distance * 3 <= word.len()).min().map(|(_, name)| name)
}

/// A column's name as an expression has it.
pub fn spelt(name: &str) -> String {
    const TAKEN: [&str; 7] = ["case", "distinct", "false", "not", "null", "true", "when"];
    let is_bare = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && !TAKEN.iter().any(|word| word.eq_ignore_ascii_case(name));
    if is_bare { name.to_owned() } else { quoted(name) }
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
