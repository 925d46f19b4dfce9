//! Reading the RON files that people edit, so that each fault has a line and a column and costs
//! only its own entry.

mod edit;

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;

use ron::value::RawValue;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};

#[cfg(feature = "egui")]
pub(crate) use crate::text_file::change_text;
#[cfg(feature = "egui")]
pub(crate) use crate::text_file::set_aside;
pub(crate) use crate::text_file::{read_text, ron_files, write_text};
pub(crate) use edit::{Editor, invocation_fields, quote};

use super::error::did_you_mean;
use super::param::list;
use super::{Commands, Invocation, Kind, Level};
use crate::text_file::LARGEST;

/// The format version that this release reads and writes.
pub(crate) const VERSION: u64 = 1;
const DEEPEST: usize = 32;
const MOST_PROBLEMS: usize = 200;
/// How many named values one pair of brackets may hold.
const MOST_FIELDS: usize = 256;

/// A fault in a keymap, theme, macro or settings file. It displays as `FILE:LINE:COLUMN: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    /// Whether the entry was dropped, or only looks like a mistake.
    pub level: Level,
    /// The cause, and a suggestion where there is one.
    pub message: String,
}

impl Problem {
    /// A fault of the file as a whole.
    pub(crate) fn of_file(file: &str, message: impl Into<String>) -> Self {
        let (file, message) = (file.to_owned(), message.into());
        Self { file, line: 1, column: 1, level: Level::Error, message }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let warning = if self.level == Level::Error { "" } else { "warning: " };
        write!(f, "{}:{}:{}: {warning}{}", self.file, self.line, self.column, self.message)
    }
}

/// A file that is being read, and the problems found so far.
pub(crate) struct File<'a> {
    name: &'a str,
    text: &'a str,
    line_starts: Vec<usize>,
    problems: RefCell<Vec<Problem>>,
}

/// One value in a file, not yet interpreted.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    file: &'a File<'a>,
    source: &'a str,
}

/// The named values of a `( ... )`.
pub(crate) struct Fields<'a> {
    pub node: Node<'a>,
    pub all: Vec<(String, Node<'a>)>,
}

fn options() -> ron::Options {
    // Each level of nesting takes two of the parser's.
    ron::Options::default().with_recursion_limit(2 * DEEPEST)
}

impl<'a> File<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { name, text, line_starts: line_starts.collect(), problems: RefCell::default() }
    }

    /// The outermost fields, if the file parses and is of a version that this release reads.
    pub fn root(&'a self, known: &[&str]) -> Option<Fields<'a>> {
        let fields = self.any_root()?;
        if let Some(node) = fields.get("version") {
            let version: u64 = node.parse("a version number")?;
            if version > VERSION {
                return node.error(format!(
                    "{} has version {version}, and this release reads up to version {VERSION}; upgrade to use it",
                    self.name
                ));
            }
        }
        fields.expect_only(&[&["version"], known].concat());
        Some(fields)
    }

    /// The outermost fields, whatever they are. An empty file has none.
    pub fn any_root(&'a self) -> Option<Fields<'a>> {
        let whole = Node { file: self, source: self.text };
        if self.text.len() > LARGEST {
            return whole.error(format!("the file is larger than {} MiB", LARGEST >> 20));
        }
        if self.text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with("//")) {
            return Some(Fields {
                node: Node { file: self, source: &self.text[..0] },
                all: Vec::new(),
            });
        }
        match options().from_str::<&RawValue>(self.text) {
            Ok(raw) => whole.part(raw).fields(),
            Err(error) => {
                let message = match error.code {
                    ron::Error::ExceededRecursionLimit => {
                        format!("values are nested more than {DEEPEST} deep")
                    }
                    ron::Error::Eof => {
                        "the file ends too soon; a closing bracket or quote is missing".to_owned()
                    }
                    code => format!("{code}; check the brackets, commas and quotes up to here"),
                };
                let (line, column) = (error.span.end.line, error.span.end.col);
                let problem = Problem { line, column, ..Problem::of_file(self.name, message) };
                self.problems.borrow_mut().push(problem);
                None
            }
        }
    }

    /// The problems, in the order of the file.
    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = self.problems.take();
        problems.sort_by_key(|problem| (problem.line, problem.column));
        problems
    }

    fn is_full(&self) -> bool {
        self.problems.borrow().len() >= MOST_PROBLEMS
    }

    fn position(&self, offset: usize) -> (usize, usize) {
        // Counting characters is linear in the line, so a file on one huge line counts bytes.
        const LONGEST_COUNTED: usize = 4096;
        let line = self.line_starts.partition_point(|start| *start <= offset);
        let before = &self.text[self.line_starts[line - 1]..offset];
        let column =
            if before.len() > LONGEST_COUNTED { before.len() } else { before.chars().count() };
        (line, column + 1)
    }

    fn report(&self, offset: usize, level: Level, message: String) {
        if !self.is_full() {
            let (line, column) = self.position(offset);
            let problem = Problem { line, column, level, ..Problem::of_file(self.name, message) };
            self.problems.borrow_mut().push(problem);
        }
    }
}

impl<'a> Node<'a> {
    /// Its bytes in the file's text.
    pub fn span(&self) -> Range<usize> {
        let start = self.source.as_ptr() as usize - self.file.text.as_ptr() as usize;
        start..start + self.source.len()
    }

    /// Its line and column.
    pub fn position(&self) -> (usize, usize) {
        self.file.position(self.span().start)
    }

    /// Reports an error here. The result is always `None`, so that a reader can return it.
    pub fn error<T>(&self, message: impl Into<String>) -> Option<T> {
        self.error_at(0, message)
    }

    /// Reports an error some bytes into the value.
    pub fn error_at<T>(&self, offset: usize, message: impl Into<String>) -> Option<T> {
        let offset = self.source.floor_char_boundary(offset);
        self.file.report(self.span().start + offset, Level::Error, message.into());
        None
    }

    /// Reports an error at the field name before this value.
    pub fn name_error<T>(&self, name: &str, message: impl Into<String>) -> Option<T> {
        if self.file.is_full() {
            return None;
        }
        let start = self.span().start;
        let at = self.file.text[..start].rfind(name).unwrap_or(start);
        self.file.report(at, Level::Error, message.into());
        None
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.file.report(self.span().start, Level::Warning, message.into());
    }

    /// The value as a `T`, which `expected` describes.
    pub fn parse<T: Deserialize<'a>>(&self, expected: &str) -> Option<T> {
        options().from_str(self.source).ok().or_else(|| self.mismatch(expected))
    }

    /// A string's contents, or a number, switch or bare word as it is written.
    pub fn text(&self) -> Option<String> {
        match self.source.as_bytes() {
            [b'"' | b'\'', ..] | [b'r', b'"' | b'#', ..] => self.parse("text in double quotes"),
            _ if self.source.contains(['(', '[', '{']) => {
                self.mismatch("text, a number or a switch")
            }
            _ => Some(self.source.to_owned()),
        }
    }

    /// The entries of a `[ ... ]`.
    pub fn items(&self) -> Vec<Node<'a>> {
        let raws: Vec<&RawValue> = self.parse("a list in [ ]").unwrap_or_default();
        raws.into_iter().map(|raw| self.part(raw)).collect()
    }

    /// The named values of a `( ... )` or a `{ ... }`.
    pub fn fields(&self) -> Option<Fields<'a>> {
        const EXPECTED: &str = "named values in ( ), such as (name: \"value\")";
        // RON would also read a bare word, a range or an empty list as one.
        if !self.source.ends_with([')', '}']) {
            return self.mismatch(EXPECTED);
        }
        let Named(raws) = self.parse(EXPECTED)?;
        if raws.len() > MOST_FIELDS {
            return self.error(format!("there are more than {MOST_FIELDS} named values here"));
        }
        let all: Vec<_> = raws.into_iter().map(|(name, raw)| (name, self.part(raw))).collect();
        let mut seen = std::collections::HashSet::new();
        for (name, node) in all.iter().filter(|(name, _)| !seen.insert(name)) {
            node.name_error::<()>(name, format!("`{name}` is given twice; the last one counts"));
        }
        Some(Fields { node: *self, all })
    }

    fn part(&self, raw: &'a RawValue) -> Self {
        Self { file: self.file, source: raw.trim().get_ron() }
    }

    fn mismatch<T>(&self, expected: &str) -> Option<T> {
        let found: String = self.source.chars().take_while(|c| *c != '\n').take(30).collect();
        self.error(format!("expected {expected}, found `{}`", found.trim_end()))
    }
}

impl<'a> Fields<'a> {
    pub fn get(&self, name: &str) -> Option<Node<'a>> {
        self.all.iter().rev().find(|(field, _)| field == name).map(|(_, node)| *node)
    }

    /// A field that has to be there.
    pub fn need(&self, name: &str) -> Option<Node<'a>> {
        self.get(name).or_else(|| self.node.error(format!("`{name}` is missing")))
    }

    /// The entries of a list that may be left out.
    pub fn list(&self, name: &str) -> Vec<Node<'a>> {
        self.get(name).map(|node| node.items()).unwrap_or_default()
    }

    /// Reports every field that is not among the `known`, and says whether all are.
    pub fn expect_only(&self, known: &[&str]) -> bool {
        let unknown = self.all.iter().filter(|(name, _)| !known.contains(&name.as_str()));
        let report = |(name, node): &(String, Node<'_>)| {
            node.name_error::<()>(
                name,
                format!("unknown field `{name}`{}", did_you_mean(name, known)),
            )
        };
        unknown.take(MOST_PROBLEMS).map(report).count() == 0
    }

    /// The `run` and `args` of an entry, checked against the registry. Values for which `later`
    /// is true are checked only when they run.
    pub fn invocation(
        &self,
        commands: &Commands,
        later: impl Fn(&str) -> bool,
    ) -> Option<Invocation> {
        let run = self.need("run")?;
        let mut invocation = Invocation::new(run.text()?);
        let Some(declaration) = commands.declaration(invocation.id()) else {
            // Suggestions are slow to find, and past the limit nobody would see them.
            return (!run.file.is_full())
                .then(|| commands.unknown_command(invocation.id()))
                .and_then(|m| run.error(m));
        };
        let args = match self.get("args") {
            Some(args) => args.fields()?.all,
            None => Vec::new(),
        };
        for (name, node) in args {
            let is_list =
                declaration.find_param(&name).is_some_and(|it| matches!(it.kind, Kind::List(_)));
            let value = match is_list && node.source.starts_with('[') {
                true => {
                    list::join(node.items().iter().map(Node::text).collect::<Option<Vec<_>>>()?)
                }
                false => node.text()?,
            };
            match declaration.param_for(&name) {
                Err(message) => return node.name_error(&name, message),
                Ok(Some(param)) if !param.kind.depends_on_state() && !later(&value) => {
                    if let Err(cause) =
                        param.validate(&value, &commands.route_from(commands.root()))
                    {
                        return node.error(format!("`{name}`: {cause}"));
                    }
                }
                Ok(_) => {}
            }
            invocation.set(&name, value);
        }
        Some(invocation)
    }
}

/// Field names with their values still unparsed.
struct Named<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Named<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Named(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Named<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("named values")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        // Brackets with only space or comments between them read as an empty tuple.
        match items.next_element::<de::IgnoredAny>()? {
            None => Ok(self),
            Some(_) => Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<ron::Value>()? {
            let ron::Value::String(name) = name else {
                return Err(de::Error::custom("not a name"));
            };
            self.0.push((name, map.next_value()?));
        }
        Ok(self)
    }
}
