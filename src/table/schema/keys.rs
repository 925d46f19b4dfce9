//! The rules that span rows: unique values, and primary and foreign keys.
//!
//! Keys are remembered as 128-bit hashes under a random seed, so memory does not depend on their
//! length, and a false match is less likely than a hardware fault.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

use super::field::{Reading, quoted};
use super::{ProblemKind, Problems, Schema};

type Digest = [u64; 2];

/// What has been seen of each key of a schema.
pub struct Keys<'s> {
    schema: &'s Schema,
    seed: RandomState,
    unique: Vec<UniqueKey>,
    /// For each foreign key, the values that it may refer to.
    targets: Vec<HashSet<Digest>>,
}

struct UniqueKey {
    columns: Vec<usize>,
    kind: ProblemKind,
    first_rows: HashMap<Digest, usize>,
}

impl<'s> Keys<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let fields = schema.fields.iter().enumerate().filter(|(_, field)| field.unique);
        let unique = (fields.map(|(column, _)| vec![column]))
            .chain(schema.unique_keys.iter().cloned())
            .map(|columns| (columns, ProblemKind::Unique))
            .chain([(schema.primary_key.clone(), ProblemKind::PrimaryKey)])
            .filter(|(columns, _)| !columns.is_empty())
            .map(|(columns, kind)| UniqueKey { columns, kind, first_rows: HashMap::new() })
            .collect();
        let targets = vec![HashSet::new(); schema.foreign_keys.len()];
        Self { schema, seed: RandomState::new(), unique, targets }
    }

    /// Notes a row as one that foreign keys may refer to. All rows come before any is checked.
    pub fn add_target(&mut self, readings: &[Reading<'_>]) {
        for (key, targets) in self.schema.foreign_keys.iter().zip(&mut self.targets) {
            targets.extend(digest(&self.seed, &key.to, readings));
        }
    }

    /// Checks a row against the rows before it and the targets.
    pub fn check(
        &mut self,
        row: usize,
        cells: &[impl AsRef<str>],
        readings: &[Reading<'_>],
        problems: &mut Problems,
    ) {
        let list = |columns: &[usize], text: &dyn Fn(usize) -> String| {
            columns.iter().map(|column| text(*column)).collect::<Vec<_>>().join(", ")
        };
        let names = |columns: &[usize]| list(columns, &|at| quoted(&self.schema.fields[at].name));
        let values = |columns: &[usize]| {
            list(columns, &|at| quoted(cells.get(at).map_or("", AsRef::as_ref)))
        };
        for UniqueKey { columns, kind, first_rows } in &mut self.unique {
            let is_primary = *kind == ProblemKind::PrimaryKey;
            match digest(&self.seed, columns, readings).map(|digest| first_rows.entry(digest)) {
                None if is_primary => problems.push(Some(row), None, *kind, || {
                    format!("The primary key, {}, has no valid value", names(columns))
                }),
                None => {}
                Some(Entry::Vacant(entry)) => {
                    entry.insert(row);
                }
                Some(Entry::Occupied(first)) => {
                    let column = (!is_primary && columns.len() == 1).then(|| columns[0]);
                    problems.push(Some(row), column, *kind, || {
                        let what = if is_primary { "The primary key" } else { "The value" };
                        let (values, first) = (values(columns), first.get() + 1);
                        format!("{what} {values} is already in row {first}, and must be unique")
                    });
                }
            }
        }
        for (key, targets) in self.schema.foreign_keys.iter().zip(&self.targets) {
            if digest(&self.seed, &key.from, readings).is_some_and(|key| !targets.contains(&key)) {
                problems.push(Some(row), None, ProblemKind::ForeignKey, || {
                    let (from, to) = (names(&key.from), names(&key.to));
                    format!("{from} refers to {}, but no row has that as {to}", values(&key.from))
                });
            }
        }
    }
}

/// The hash of a row's values in some columns, unless it has none there.
fn digest(seed: &RandomState, columns: &[usize], readings: &[Reading<'_>]) -> Option<Digest> {
    let mut hasher = seed.build_hasher();
    let mut has_value = false;
    for column in columns {
        let value = match &readings[*column] {
            Reading::Value(value) => Some(value),
            Reading::Missing | Reading::WrongType => None,
        };
        has_value |= value.is_some();
        value.hash(&mut hasher);
    }
    let first = hasher.finish();
    hasher.write_u8(1);
    has_value.then(|| [first, hasher.finish()])
}
