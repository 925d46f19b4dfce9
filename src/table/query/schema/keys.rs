//! The rules that span rows: unique values, and primary and foreign keys.
//!
//! Keys are remembered as 128-bit hashes under a random seed, so memory does not depend on their
//! length, and a false match is less likely than a hardware fault.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

use super::field::{Verdict, quoted};
use super::{ProblemKind, Problems, Schema};

type Digest = [u64; 2];

/// Digests, each with a value. They are spread over many maps, because a single one of millions
/// takes too long to grow for a cancel to be noticed.
struct Digests<T>(Vec<HashMap<Digest, T>>);

impl<T> Digests<T> {
    fn new(rows: usize) -> Self {
        Self((0..=rows >> 16).map(|_| HashMap::new()).collect())
    }

    fn entry(&mut self, digest: Digest) -> Entry<'_, Digest, T> {
        let map = digest[0] as usize % self.0.len();
        self.0[map].entry(digest)
    }

    fn contains(&self, digest: Digest) -> bool {
        self.0[digest[0] as usize % self.0.len()].contains_key(&digest)
    }
}

/// What has been seen of each key of a schema.
pub struct SeenKeys<'s> {
    schema: &'s Schema,
    seed: RandomState,
    unique: Vec<UniqueKey>,
    /// For each foreign key, the values that it may refer to.
    targets: Vec<Digests<()>>,
}

struct UniqueKey {
    columns: Vec<usize>,
    kind: ProblemKind,
    first_rows: Digests<usize>,
}

impl<'s> SeenKeys<'s> {
    pub fn new(schema: &'s Schema, rows: usize) -> Self {
        let fields = schema.fields.iter().enumerate().filter(|(_, field)| field.unique);
        let unique = (fields.map(|(column, _)| vec![column]))
            .chain(schema.unique_keys.iter().cloned())
            .map(|columns| (columns, ProblemKind::Unique))
            .chain([(schema.primary_key.clone(), ProblemKind::PrimaryKey)])
            .filter(|(columns, _)| !columns.is_empty())
            .map(|(columns, kind)| UniqueKey { columns, kind, first_rows: Digests::new(rows) })
            .collect();
        let targets = schema.foreign_keys.iter().map(|_| Digests::new(rows)).collect();
        Self { schema, seed: RandomState::new(), unique, targets }
    }

    /// Notes a row as one that foreign keys may refer to. All rows come before any is checked.
    pub fn add_target(&mut self, readings: &[Verdict<'_>]) {
        for (key, targets) in self.schema.foreign_keys.iter().zip(&mut self.targets) {
            if let Some(digest) = digest(&self.seed, &key.to, readings) {
                targets.entry(digest).or_default();
            }
        }
    }

    /// Checks a row against the rows before it and the targets.
    pub fn check(
        &mut self,
        row: usize,
        cells: &[impl AsRef<str>],
        readings: &[Verdict<'_>],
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
            let parts = || columns.iter().map(|column| &readings[*column]);
            let has_null = parts().any(|part| matches!(part, Verdict::Missing));
            let unreadable = parts().filter(|part| matches!(part, Verdict::WrongType)).count();
            let is_comparable =
                unreadable == 0 && !(has_null && (is_primary || self.schema.unique_nulls));
            let key =
                is_comparable.then(|| digest(&self.seed, columns, readings).unwrap_or_default());
            match key.map(|digest| first_rows.entry(digest)) {
                None if is_primary && (has_null || unreadable == columns.len()) => {
                    problems.push(Some(row), None, *kind, || {
                        let each = if columns.len() > 1 { " in each field" } else { "" };
                        format!("The primary key, {}, needs a valid value{each}", names(columns))
                    })
                }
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
            if digest(&self.seed, &key.from, readings).is_some_and(|key| !targets.contains(key)) {
                problems.push(Some(row), None, ProblemKind::ForeignKey, || {
                    let (from, to) = (names(&key.from), names(&key.to));
                    format!("{from} refers to {}, but no row has that as {to}", values(&key.from))
                });
            }
        }
    }
}

/// The hash of a row's values in some columns, unless it has none there.
fn digest(seed: &RandomState, columns: &[usize], readings: &[Verdict<'_>]) -> Option<Digest> {
    let mut hasher = seed.build_hasher();
    let mut has_value = false;
    for column in columns {
        let value = match &readings[*column] {
            Verdict::Value(value) => Some(value),
            Verdict::Missing | Verdict::WrongType => None,
        };
        has_value |= value.is_some();
        value.hash(&mut hasher);
    }
    let first = hasher.finish();
    hasher.write_u8(1);
    has_value.then(|| [first, hasher.finish()])
}
