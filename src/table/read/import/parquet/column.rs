//! One column of the table, as text, from the one or more columns of a row group that hold it.

use parquet::file::reader::RowGroupReader;

use super::super::job::{damaged, too_large};
use super::super::json::quoted;
use super::super::rows::push_field;
use super::failed;
use super::schema::{Node, Shape};
use super::values::{Spelling, Values};
use crate::table::support::{MAX_IMPORTED_ROW_BYTES, Result};

/// What a value takes in memory while it is decoded.
const VALUE_BYTES: i64 = 36;

/// The fields of some rows, each with a comma after it.
pub struct Texts {
    pub bytes: Vec<u8>,
    starts: Vec<u32>,
    pub as_hexadecimal: usize,
}

impl Texts {
    #[inline]
    pub fn field(&self, row: usize) -> &[u8] {
        &self.bytes[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}

/// A column of the file, and how far into its batch the rows have got.
struct Leaf {
    values: Values,
    /// The levels; either is empty if the column has none.
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    level: usize,
    value: usize,
}

pub struct Column<'a> {
    node: &'a Node,
    leaves: Vec<Leaf>,
    as_hexadecimal: usize,
    scratch: String,
    /// The bytes of the last batch.
    capacity: usize,
}

impl<'a> Column<'a> {
    pub fn open(node: &'a Node, group: &dyn RowGroupReader) -> Result<Self> {
        let leaf = |index| {
            let (chunk, rows) = (group.metadata().column(index), group.metadata().num_rows());
            if chunk.num_values() / rows.max(1) > MAX_IMPORTED_ROW_BYTES as i64 / VALUE_BYTES {
                return Err(too_large("one of its lists", MAX_IMPORTED_ROW_BYTES));
            }
            let reader = group.get_column_reader(index).map_err(failed)?;
            let values = Values::new(reader, chunk.column_descr())?;
            let (definitions, repetitions) = (Vec::new(), Vec::new());
            Ok(Leaf { values, definitions, repetitions, level: 0, value: 0 })
        };
        let leaves = node.leaves.clone().map(leaf).collect::<Result<_>>()?;
        Ok(Self { node, leaves, as_hexadecimal: 0, scratch: String::new(), capacity: 0 })
    }

    pub fn read(&mut self, rows: usize) -> Result<Texts> {
        for leaf in &mut self.leaves {
            (leaf.level, leaf.value) = (0, 0);
            leaf.definitions.clear();
            leaf.repetitions.clear();
            if leaf.values.read(rows, &mut leaf.definitions, &mut leaf.repetitions)? != rows {
                return Err(damaged("a column has too few rows"));
            }
        }
        let (mut bytes, mut starts) =
            (Vec::with_capacity(self.capacity), Vec::with_capacity(rows + 1));
        let (node, mut text) = (self.node, String::new());
        starts.push(0);
        for _ in 0..rows {
            text.clear();
            if self.definition(node) < node.defined {
                self.skip(node);
            } else if let Shape::Leaf = node.shape {
                match self.leaf(node, &mut text)? {
                    Spelling::Text => push_field(&mut bytes, &text),
                    _ => bytes.extend_from_slice(text.as_bytes()),
                }
            } else {
                self.json(node, &mut text)?;
                push_field(&mut bytes, &text);
            }
            bytes.push(b',');
            if bytes.len() > MAX_IMPORTED_ROW_BYTES {
                return Err(too_large("a short stretch of its rows", MAX_IMPORTED_ROW_BYTES));
            }
            starts.push(bytes.len() as u32);
        }
        self.capacity = bytes.len() + bytes.len() / 8;
        Ok(Texts { bytes, starts, as_hexadecimal: std::mem::take(&mut self.as_hexadecimal) })
    }

    #[inline]
    fn first(&mut self, node: &Node) -> &mut Leaf {
        &mut self.leaves[node.leaves.start - self.node.leaves.start]
    }

    #[inline]
    fn definition(&mut self, node: &Node) -> i16 {
        let leaf = self.first(node);
        leaf.definitions.get(leaf.level).copied().unwrap_or(0)
    }

    /// Passes a value that is null or empty.
    fn skip(&mut self, node: &Node) {
        let start = node.leaves.start - self.node.leaves.start;
        self.leaves[start..][..node.leaves.len()].iter_mut().for_each(|leaf| leaf.level += 1);
    }

    #[inline]
    fn leaf(&mut self, node: &Node, out: &mut String) -> Result<Spelling> {
        let leaf = self.first(node);
        let spelling = leaf.values.write(leaf.value, out);
        let spelling = spelling.ok_or_else(|| damaged("a column has too few values"))?;
        (leaf.level, leaf.value) = (leaf.level + 1, leaf.value + 1);
        self.as_hexadecimal += usize::from(spelling == Spelling::Hexadecimal);
        Ok(spelling)
    }

    /// Appends the next value as compact JSON.
    fn json(&mut self, node: &Node, out: &mut String) -> Result<()> {
        let definition = self.definition(node);
        if out.len() > MAX_IMPORTED_ROW_BYTES {
            return Err(too_large("one of its lists", MAX_IMPORTED_ROW_BYTES));
        }
        match &node.shape {
            _ if definition < node.defined => {
                self.skip(node);
                out.push_str("null");
            }
            Shape::Leaf => {
                let mut text = std::mem::take(&mut self.scratch);
                text.clear();
                match self.leaf(node, &mut text)? {
                    Spelling::Bare => out.push_str(&text),
                    _ => quoted(out, &text),
                }
                self.scratch = text;
            }
            Shape::Object(fields) => {
                for (index, (name, field)) in fields.iter().enumerate() {
                    out.push(if index == 0 { '{' } else { ',' });
                    quoted(out, name);
                    out.push(':');
                    self.json(field, out)?;
                }
                out.push('}');
            }
            Shape::List { filled, is_map, .. } if definition < *filled => {
                self.skip(node);
                out.push_str(if *is_map { "{}" } else { "[]" });
            }
            Shape::List { item, repeats, is_map, .. } => {
                out.push(if *is_map { '{' } else { '[' });
                loop {
                    match &item.shape {
                        Shape::Object(pair) if *is_map => self.entry(pair, out)?,
                        _ => self.json(item, out)?,
                    }
                    let leaf = self.first(node);
                    if leaf.repetitions.get(leaf.level).is_none_or(|level| level < repeats) {
                        break;
                    }
                    out.push(',');
                }
                out.push(if *is_map { '}' } else { ']' });
            }
        }
        Ok(())
    }

    /// Appends a map's key, which JSON wants in quotes, and its value.
    fn entry(&mut self, pair: &[(String, Node)], out: &mut String) -> Result<()> {
        let [(_, key), (_, value)] = pair else { return Err(damaged("a map has no values")) };
        let start = out.len();
        self.json(key, out)?;
        if !out[start..].starts_with('"') {
            let key = out.split_off(start);
            quoted(out, &key);
        }
        out.push(':');
        self.json(value, out)
    }
}
