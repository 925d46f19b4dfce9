//! Frictionless Table Schemas: loading and inferring them, and validating a table.

mod cast;
mod descriptor;
mod field;
mod field_descriptor;
mod infer;
mod keys;
mod problems;
mod strptime;
#[cfg(test)]
mod tests;
mod validate;

use std::io::Read;
use std::path::Path;

pub use field::{Field, FieldType};
pub use problems::{MAX_PROBLEMS, Problem, ProblemKind, Problems};
pub use validate::validate;

use crate::table::model::Table;
use crate::table::support::{Error, Result, Watch};

/// The most bytes in a schema file.
pub const MAX_SCHEMA_BYTES: usize = 32 << 20;

/// The rules for a table. Fields apply to columns by position.
#[derive(Clone, Debug)]
pub struct Schema {
    fields: Vec<Field>,
    primary_key: Vec<usize>,
    unique_keys: Vec<Vec<usize>>,
    /// Whether a null differs from every other null in a unique key, as it does in SQL.
    unique_nulls: bool,
    foreign_keys: Vec<ForeignKey>,
    unsupported: Vec<Unsupported>,
    /// The JSON it was read from, so that saving keeps what is not understood.
    descriptor: serde_json::Value,
}

/// The values of the columns `from` must occur in the columns `to` of some row.
#[derive(Clone, Debug)]
struct ForeignKey {
    from: Vec<usize>,
    to: Vec<usize>,
}

/// A rule that cannot be checked. [`validate`] reports it as a problem.
#[derive(Clone, Debug)]
struct Unsupported {
    column: Option<usize>,
    rule: String,
}

impl Schema {
    /// Reads a schema file. A syntax error is reported as `FILE:LINE:COLUMN: message`.
    pub fn load(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_SCHEMA_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(Error::io("read", path))?;
        let name = path.display().to_string();
        if bytes.len() > MAX_SCHEMA_BYTES {
            let limit = MAX_SCHEMA_BYTES >> 20;
            return Err(Error::Refused(format!("{name}: a schema can be at most {limit} MiB")));
        }
        // This heeds a byte-order mark, which editors on Windows add.
        let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
        if is_damaged {
            return Err(Error::Refused(format!("{name}: a schema must be saved as UTF-8")));
        }
        Self::from_json(&text, &name)
    }

    /// Reads a schema from JSON. `name` is what errors call it.
    pub fn from_json(text: &str, name: &str) -> Result<Self> {
        let json = serde_json::from_str(text).map_err(|error| {
            let (line, column, message) = (error.line(), error.column(), error.to_string());
            let cause =
                message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            Error::Refused(format!("{name}:{line}:{}: not valid JSON: {cause}", column.max(1)))
        })?;
        descriptor::parse(json).map_err(|fault| Error::Refused(format!("{name}: {fault}")))
    }

    /// Gives each column the narrowest type that fits nine in ten of its sampled values, so that
    /// validating shows the odd ones. Codes with leading zeros stay strings.
    pub fn infer(table: &Table, watch: &dyn Watch) -> Result<Self> {
        descriptor::parse(infer::descriptor(table, watch)?).map_err(Error::Refused)
    }

    /// The schema as indented JSON.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.descriptor)
    }

    /// The fields, in the order of their columns.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The field that applies to a column.
    pub fn field(&self, column: usize) -> Option<&Field> {
        self.fields.get(column)
    }
}
