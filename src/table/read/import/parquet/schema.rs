//! From a Parquet schema to a table's columns: a group's fields are columns of their own, and a
//! list or map is one column.

use std::ops::Range;

use parquet::basic::{ConvertedType, LogicalType, Repetition};
use parquet::schema::types::Type;

use crate::table::support::{Error, MAX_NESTING, Result};

/// A value in a record.
pub struct Node {
    /// The definition level from which it is not null.
    pub defined: i16,
    /// The file's columns that it is made of.
    pub leaves: Range<usize>,
    pub shape: Shape,
}

pub enum Shape {
    Leaf,
    Object(Vec<(String, Node)>),
    /// Items, of which there are some from the definition level `filled`, and of which a further
    /// one has the repetition level `repeats`. Those of a map are objects of a key and a value.
    List {
        item: Box<Node>,
        filled: i16,
        repeats: i16,
        is_map: bool,
    },
}

#[derive(Default)]
pub struct Layout {
    pub names: Vec<String>,
    pub columns: Vec<Node>,
    pub has_objects: bool,
    pub has_lists: bool,
    leaves: usize,
}

/// Where in the schema a field is.
#[derive(Clone, Copy, Default)]
struct Levels {
    defined: i16,
    repeats: i16,
    depth: usize,
}

impl Layout {
    pub fn of(schema: &Type) -> Result<Self> {
        let mut layout = Self::default();
        for field in schema.get_fields() {
            let node = layout.field(field, Levels::default())?;
            layout.flatten(field.name().to_owned(), node);
        }
        Ok(layout)
    }

    fn flatten(&mut self, name: String, node: Node) {
        if let Shape::Object(fields) = node.shape {
            self.has_objects = true;
            fields.into_iter().for_each(|(own, node)| self.flatten(format!("{name}.{own}"), node));
        } else if !node.leaves.is_empty() {
            self.has_lists |= !matches!(node.shape, Shape::Leaf);
            self.names.push(name);
            self.columns.push(node);
        }
    }

    /// A field with its repetition.
    fn field(&mut self, field: &Type, mut levels: Levels) -> Result<Node> {
        if is_repeated(field) {
            return self.list(levels, false, |layout, inner| layout.value(field, inner));
        }
        levels.defined += i16::from(field.is_optional());
        self.value(field, levels)
    }

    fn list(
        &mut self,
        levels: Levels,
        is_map: bool,
        item: impl FnOnce(&mut Self, Levels) -> Result<Node>,
    ) -> Result<Node> {
        let (filled, repeats) = (levels.defined + 1, levels.repeats + 1);
        let item = Box::new(item(self, Levels { defined: filled, repeats, ..levels })?);
        let leaves = item.leaves.clone();
        let shape = Shape::List { item, filled, repeats, is_map };
        Ok(Node { defined: levels.defined, leaves, shape })
    }

    /// One value of a field, whose repetition has been counted.
    fn value(&mut self, field: &Type, levels: Levels) -> Result<Node> {
        let levels = Levels { depth: levels.depth + 1, ..levels };
        if levels.depth > MAX_NESTING {
            let cause = format!("its values are nested more than {MAX_NESTING} deep");
            return Err(Error::Refused(cause));
        } else if field.is_primitive() {
            self.leaves += 1;
            let leaves = self.leaves - 1..self.leaves;
            return Ok(Node { defined: levels.defined, leaves, shape: Shape::Leaf });
        }
        let info = field.get_basic_info();
        let (converted, logical) = (info.converted_type(), info.logical_type_ref());
        let is_list = converted == ConvertedType::LIST || logical == Some(&LogicalType::List);
        let is_map = matches!(converted, ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE)
            || logical == Some(&LogicalType::Map);
        let entry = match field.get_fields() {
            [entry] if (is_list || is_map) && is_repeated(entry) => entry,
            _ => return self.object(field, levels),
        };
        // Older files leave out the group between a list and its items.
        let is_item = entry.name() == "array" || entry.name() == format!("{}_tuple", field.name());
        match if entry.is_group() { entry.get_fields() } else { &[] } {
            [_, _] if is_map => self.list(levels, true, |it, inner| it.object(entry, inner)),
            [item] if !is_item => self.list(levels, false, |it, inner| it.field(item, inner)),
            _ => self.list(levels, false, |it, inner| it.value(entry, inner)),
        }
    }

    fn object(&mut self, group: &Type, levels: Levels) -> Result<Node> {
        let (first, mut fields) = (self.leaves, Vec::new());
        for field in group.get_fields() {
            fields.push((field.name().to_owned(), self.field(field, levels)?));
        }
        fields.retain(|(_, node)| !node.leaves.is_empty());
        let leaves = first..self.leaves;
        Ok(Node { defined: levels.defined, leaves, shape: Shape::Object(fields) })
    }
}

fn is_repeated(field: &Type) -> bool {
    let info = field.get_basic_info();
    info.has_repetition() && info.repetition() == Repetition::REPEATED
}
