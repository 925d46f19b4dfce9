//! Turns a schema's JSON into rules, noting each rule that cannot be checked.

use serde_json::{Map, Value as Json};

use super::field::quoted;
use super::{Field, ForeignKey, Schema, Unsupported, field_descriptor};

/// A fault in a descriptor, in words for its author.
pub type Parsed<T> = Result<T, String>;

/// A JSON object whose properties are read with their types checked.
#[derive(Clone, Copy)]
pub struct Object<'a>(pub &'a Map<String, Json>);

impl<'a> Object<'a> {
    pub fn new(json: &'a Json, what: &str) -> Parsed<Self> {
        json.as_object().map(Self).ok_or_else(|| format!("{what} must be a JSON object"))
    }

    pub fn get(self, key: &str) -> Option<&'a Json> {
        self.0.get(key).filter(|json| !json.is_null())
    }

    fn typed<T>(
        self,
        key: &str,
        what: &str,
        read: impl Fn(&'a Json) -> Option<T>,
    ) -> Parsed<Option<T>> {
        let read = |json| read(json).ok_or_else(|| format!("\"{key}\" must be {what}"));
        self.get(key).map(read).transpose()
    }

    pub fn text(self, key: &str) -> Parsed<Option<&'a str>> {
        self.typed(key, "a string", Json::as_str)
    }

    pub fn switch(self, key: &str) -> Parsed<Option<bool>> {
        self.typed(key, "true or false", Json::as_bool)
    }

    pub fn count(self, key: &str) -> Parsed<Option<usize>> {
        self.typed(key, "a whole number", |json| json.as_u64()?.try_into().ok())
    }

    pub fn list(self, key: &str) -> Parsed<Option<&'a [Json]>> {
        self.typed(key, "a list", |json| json.as_array().map(Vec::as_slice))
    }

    /// A list of strings, each of which may be given as `{"value": …, "label": …}`.
    pub fn texts(self, key: &str) -> Parsed<Option<Vec<String>>> {
        let text = |item: &Json| item.get("value").unwrap_or(item).as_str().map(str::to_owned);
        self.typed(key, "a list of strings", |json| json.as_array()?.iter().map(text).collect())
    }
}

/// Reads a Table Schema, or the one in a data resource or in a package of one resource.
pub fn parse(descriptor: Json) -> Parsed<Schema> {
    let resource = match descriptor.get("resources").and_then(Json::as_array).map(Vec::as_slice) {
        Some([only]) => only,
        Some(_) => {
            return Err("this is a package of several tables. Copy the \"schema\" of one into a \
                        file of its own"
                .to_owned());
        }
        None => &descriptor,
    };
    let root = Object::new(resource.get("schema").unwrap_or(resource), "a schema")?;
    let own_name = resource.get("name").and_then(Json::as_str);
    let missing = root.texts("missingValues")?.unwrap_or_else(|| vec![String::new()]);
    let listed = root.list("fields")?.ok_or("a schema needs a list of \"fields\"")?;

    let (mut fields, mut unsupported) = (Vec::new(), Vec::new());
    for (column, json) in listed.iter().enumerate() {
        let place = match json.get("name").and_then(Json::as_str) {
            Some(name) => format!("field {}", quoted(name)),
            None => format!("field {}", column + 1),
        };
        let (field, rules) =
            field_descriptor::parse(json, &missing).map_err(|fault| format!("{place}: {fault}"))?;
        fields.push(field);
        unsupported.extend(
            rules.into_iter().map(|rule| Unsupported {
                column: Some(column),
                rule: format!("{rule} of {place}"),
            }),
        );
    }
    let mut skip = |rule: String| unsupported.push(Unsupported { column: None, rule });

    if let Some(mode) = root.text("fieldsMatch")?.filter(|mode| *mode != "exact") {
        skip(format!("\"fieldsMatch\": {} (fields are matched by position)", quoted(mode)));
    }
    let primary_key = root.get("primaryKey").map(|key| columns(key, &fields, "\"primaryKey\""));
    let primary_key = primary_key.transpose()?.unwrap_or_default();
    let unique_keys = (root.list("uniqueKeys")?.unwrap_or_default().iter())
        .map(|key| columns(key, &fields, "\"uniqueKeys\""))
        .collect::<Parsed<_>>()?;
    let mut foreign_keys = Vec::new();
    for key in root.list("foreignKeys")?.unwrap_or_default() {
        let key = Object::new(key, "a foreign key")?;
        let part = |object: Object<'_>, what| {
            columns(object.get("fields").unwrap_or(&Json::Null), &fields, what)
        };
        let from = part(key, "a foreign key's \"fields\"")?;
        let reference = key.get("reference").unwrap_or(&Json::Null);
        let reference = Object::new(reference, "a foreign key's \"reference\"")?;
        let is_other = |name: &&str| !matches!(*name, "" | "self") && Some(*name) != own_name;
        if let Some(table) = reference.text("resource")?.filter(is_other) {
            skip(format!("the foreign key into another table, {}", quoted(table)));
            continue;
        }
        let to = part(reference, "a foreign key's \"reference\"")?;
        if from.len() != to.len() {
            return Err("a foreign key must have as many fields as its reference".to_owned());
        }
        foreign_keys.push(ForeignKey { from, to });
    }
    let unique_nulls = root.switch("uniqueNulls")?.unwrap_or(true);
    Ok(Schema {
        fields,
        primary_key,
        unique_keys,
        unique_nulls,
        foreign_keys,
        unsupported,
        descriptor,
    })
}

/// The positions of the fields in a key, which is a name or a list of names.
fn columns(key: &Json, fields: &[Field], what: &str) -> Parsed<Vec<usize>> {
    let names = key.as_array().map_or(std::slice::from_ref(key), Vec::as_slice);
    let position = |name: &Json| {
        let name = name.as_str().ok_or_else(|| format!("{what} must name one or more fields"))?;
        (fields.iter().position(|field| field.name == name))
            .ok_or_else(|| format!("{what} names {}, which is not a field", quoted(name)))
    };
    names.iter().map(position).collect()
}
