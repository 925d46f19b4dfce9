//! JSON, JSON Lines and RON: each record becomes a row.
//!
//! They are read here and not by serde, which would not give a number's digits as they are written.

mod lexer;

use std::collections::HashMap;
use std::sync::Arc;

use lexer::{Lexer, Token};

use super::job::{Job, Stream};
use super::rows::{Cells, too_wide};
use super::text::integer;
use super::{Conversion, Foreign};
use crate::table::read::{Encoding, Source, utf16};
use crate::table::support::{Error, MAX_COLUMNS, MAX_NESTING, Result};

/// Stands between the keys of a path, and so tells `{"a": {"b": 1}}` from `{"a.b": 1}`.
const STEP: char = '\u{10fffe}';
/// Follows the path of a key that one object has twice.
const AGAIN: char = '\u{10ffff}';

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flavour {
    format: Foreign,
    /// The encoding, if it is UTF-16.
    wide: Option<Encoding>,
}

/// Which of these formats a file is in, if its start parses, or if it is plainly meant to.
pub fn recognise(head: &[u8], complete: bool, extension: &str) -> Option<Flavour> {
    let wide = match head {
        [0xff, 0xfe, ..] => Some(Encoding::UTF_16LE),
        [0xfe, 0xff, ..] => Some(Encoding::UTF_16BE),
        _ => None,
    };
    let decoded = wide.map(|encoding| encoding.decode(&head[2..]));
    let head = decoded.as_ref().map_or(head, |text| text.as_bytes());
    let trial = |is_ron| {
        let mut lexer = Lexer::new(head, is_ron);
        let (mut values, mut text) = (0, String::new());
        let mut parse = || loop {
            match lexer.next()? {
                Token::End if values > 0 => return Ok(()),
                first @ (Token::List | Token::Object) => compact(&mut lexer, first, 0, &mut text)?,
                _ => return Err(lexer.expected("a list or an object")),
            }
            values += 1;
        };
        let is_whole = parse().is_ok();
        (is_whole || (!complete && lexer.has_ended() && !text.is_empty()), values, text, lexer)
    };
    let (is_json, values, text, lexer) = trial(false);
    let is_one_list =
        text.starts_with('[') && (values == 0 || (values == 1 && text.ends_with(']')));
    let is_one_value = is_one_list || (extension == "json" && values <= 1);
    let json = if is_one_value { Foreign::Json } else { Foreign::JsonLines };
    let is_table = |text: &str| ["{\"", "[{", "[["].iter().any(|start| text.starts_with(start));
    let is_text = matches!(extension, "csv" | "tsv" | "tab" | "psv" | "txt");
    let format = if extension == "ron" {
        Some(Foreign::Ron).filter(|_| !trial(true).2.is_empty())?
    } else if is_json && (is_table(&text) || !is_text) {
        json
    } else if matches!(trial(true), (true, 0..=1, text, _) if is_table(&text))
        && !extension.contains("json")
    {
        Foreign::Ron
    } else if (extension.contains("json") && !text.is_empty())
        || (is_table(&text) && (!is_text || lexer.has_ended()))
    {
        // Reading it will name the fault.
        json
    } else {
        return None;
    };
    let is_lines = matches!(extension, "jsonl" | "ndjson") && !text.starts_with("[{");
    Some(Flavour { format: if is_lines { Foreign::JsonLines } else { format }, wide })
}

/// Appends the value that starts with `token` as compact JSON.
fn compact<R: std::io::Read>(
    lexer: &mut Lexer<R>,
    token: Token,
    depth: usize,
    out: &mut String,
) -> Result<()> {
    if depth > MAX_NESTING {
        return Err(lexer.fault(&format!("values are nested more than {MAX_NESTING} deep")));
    }
    lexer.check_size(out.len())?;
    match token {
        Token::Null => out.push_str("null"),
        Token::Bare => out.push_str(&lexer.text),
        Token::Text => quoted(out, &lexer.text),
        Token::List | Token::Object => {
            let (start, is_list) = (out.len(), token == Token::List);
            out.push(if is_list { '[' } else { '{' });
            while let Some(mut item) = lexer.item()? {
                out.extend((out.len() > start + 1).then_some(','));
                if !is_list {
                    quoted(out, &lexer.text);
                    out.push(':');
                    item = lexer.value_of_key(item)?;
                }
                compact(lexer, item, depth + 1, out)?;
            }
            out.push(if is_list { ']' } else { '}' });
        }
        Token::End => return Err(lexer.expected("a value")),
    }
    Ok(())
}

/// Appends `text` as a JSON string.
pub fn quoted(out: &mut String, text: &str) {
    if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
        out.push_str(&serde_json::Value::from(text).to_string());
    } else {
        out.extend(["\"", text, "\""]);
    }
}

/// The notice for lists, and for objects inside objects.
pub fn remark_on_nesting(has_objects: bool, has_lists: bool) -> Option<String> {
    let objects = "an object's fields are columns such as a.b";
    let lists = "a list or map is JSON in one cell";
    Some(match (has_objects, has_lists) {
        (false, false) => return None,
        (true, true) => format!("Nested values were flattened: {objects}, and {lists}."),
        _ => format!("Nested values were flattened: {}.", if has_lists { lists } else { objects }),
    })
}

/// The columns that the records have had so far, and the row being read.
#[derive(Default)]
struct Flattener {
    paths: Vec<String>,
    columns: HashMap<String, usize>,
    /// For each column, the last record that had a value for it, from 1.
    filled: Vec<u64>,
    record: u64,
    /// The column that is likely to come next.
    next: usize,
    path: String,
    path_bytes: usize,
    cells: Cells,
    has_objects: bool,
    has_lists: bool,
}

impl Flattener {
    /// The column of the value at `self.path`.
    fn column(&mut self) -> Result<usize> {
        let expected = self.paths.get(self.next).filter(|path| **path == self.path);
        let known = expected.map(|_| self.next).or_else(|| self.columns.get(&self.path).copied());
        let mut column = known.unwrap_or(self.paths.len());
        let len = self.path.len();
        while self.filled.get(column) == Some(&self.record) {
            self.path.push(AGAIN);
            column = self.columns.get(&self.path).copied().unwrap_or(self.paths.len());
        }
        if column == self.paths.len() {
            self.path_bytes += self.path.len();
            if column == MAX_COLUMNS {
                return Err(too_wide());
            } else if self.path_bytes > 16 << 20 {
                return Err(super::job::too_large("its header", 16 << 20));
            }
            self.paths.push(self.path.clone());
            self.columns.insert(self.path.clone(), column);
            self.filled.push(0);
        }
        self.path.truncate(len);
        (self.filled[column], self.next) = (self.record, column + 1);
        Ok(column)
    }

    fn cell(&mut self, lexer: &mut Lexer<Stream>, token: Token, column: usize) -> Result<()> {
        match token {
            Token::Null => {}
            Token::Bare | Token::Text => self.cells.text.push_str(&lexer.text),
            _ => {
                self.has_lists = true;
                compact(lexer, token, 1, &mut self.cells.text)?;
            }
        }
        self.cells.put(column)
    }

    /// Reads the fields of an object that has just been opened.
    fn object(&mut self, lexer: &mut Lexer<Stream>, depth: usize) -> Result<()> {
        let (len, mut is_empty) = (self.path.len(), true);
        while let Some(key) = lexer.item()? {
            is_empty = false;
            self.path.extend((depth > 0).then_some(STEP));
            self.path.push_str(&lexer.text);
            lexer.check_size(self.path.len())?;
            match lexer.value_of_key(key)? {
                Token::Object if depth < MAX_NESTING => {
                    self.has_objects = true;
                    self.object(lexer, depth + 1)?;
                }
                token => self.column().and_then(|column| self.cell(lexer, token, column))?,
            }
            self.path.truncate(len);
        }
        if is_empty && depth > 0 {
            self.cells.text.push_str("{}");
            self.column().and_then(|column| self.cells.put(column))?;
        }
        Ok(())
    }

    /// Reads one record. Lists are rows if `are_rows`, and else values like any other.
    fn record(&mut self, lexer: &mut Lexer<Stream>, token: Token, are_rows: bool) -> Result<()> {
        (self.record, self.next) = (self.record + 1, 0);
        self.path.clear();
        match token {
            Token::List if are_rows => {
                let mut column = 0;
                while let Some(item) = lexer.item()? {
                    self.cell(lexer, item, column)?;
                    column += 1;
                }
                self.next = column;
                if column > MAX_COLUMNS { Err(too_wide()) } else { Ok(()) }
            }
            Token::Null => Ok(()),
            _ if are_rows => self.cell(lexer, token, 0),
            Token::Object => self.object(lexer, 0),
            _ => {
                self.path.push_str("value");
                self.column().and_then(|column| self.cell(lexer, token, column))
            }
        }
    }

    fn names(&self) -> Vec<String> {
        let name = |path: &String| {
            let mut name = path.trim_end_matches(AGAIN).replace(STEP, ".");
            if let repeats @ 1.. = path.matches(AGAIN).count() {
                name.push('_');
                integer(&mut name, repeats + 1);
            }
            name
        };
        self.paths.iter().map(name).collect()
    }
}

/// Converts `source`, which `is_partial` if it is only the start of the text.
pub fn read(
    source: &Arc<Source>,
    Flavour { format, wide }: Flavour,
    is_partial: bool,
    job: &Job<'_>,
    out: &mut Conversion<'_>,
) -> Result<()> {
    out.import.format = Some(format);
    let source = match wide {
        Some(encoding) => Arc::new(utf16::narrow(source, encoding, &job.tuning, job.watch)?.0),
        None => source.clone(),
    };
    let mut lexer = Lexer::new(Stream::new(&source, 0), format == Foreign::Ron);
    let (mut flat, mut are_rows, mut line) = (Flattener::default(), None, Vec::new());
    let mut read_all = || {
        let mut token = lexer.next()?;
        let is_list = format != Foreign::JsonLines && token == Token::List;
        if is_list {
            token = lexer.item()?.unwrap_or(Token::End);
        }
        while token != Token::End {
            let are_rows = *are_rows.get_or_insert(token == Token::List);
            flat.record(&mut lexer, token, are_rows)?;
            out.rows.widen(if are_rows { flat.next } else { flat.paths.len() });
            let fields = flat.cells.take(&mut line);
            out.rows.push(&line, fields)?;
            if flat.record % 256 == 0 {
                job.advance(lexer.offset(), source.len())?;
            }
            token = if is_list { lexer.item()?.unwrap_or(Token::End) } else { lexer.next()? };
        }
        match is_list && lexer.next()? != Token::End {
            true => Err(lexer.expected("nothing after the list")),
            false => Ok(()),
        }
    };
    let result = read_all();
    out.has_names = are_rows != Some(true);
    out.rows.header = out.has_names.then(|| flat.names());
    if out.has_names && flat.paths.is_empty() && flat.record > 0 {
        out.rows.header = Some(vec!["value".to_owned()]);
    }
    out.remarks.extend(remark_on_nesting(flat.has_objects, flat.has_lists));
    result.map_err(|error| if is_partial && lexer.has_ended() { Error::Cancelled } else { error })
}
