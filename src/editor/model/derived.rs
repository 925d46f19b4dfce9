//! Results that follow from a table, such as a summary, and are worked out again when it changes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use crate::table::Table;

/// What a result follows from.
#[derive(Clone)]
pub struct Basis {
    pub table: Table,
    rest: u64,
}

impl Basis {
    pub fn new(table: &Table, rest: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        rest.hash(&mut hasher);
        Self { table: table.clone(), rest: hasher.finish() }
    }
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        self.rest == other.rest && self.table.same(&other.table)
    }
}

/// A result, and what it was asked for and worked out from.
pub struct Derived<V> {
    asked: Option<Basis>,
    last: Option<(Basis, Result<Arc<V>, String>)>,
}

impl<V> Default for Derived<V> {
    fn default() -> Self {
        Self { asked: None, last: None }
    }
}

impl<V> Clone for Derived<V> {
    /// Work under way reports only to the original, so the copy has yet to ask for it.
    fn clone(&self) -> Self {
        Self { asked: self.last.as_ref().map(|(basis, _)| basis.clone()), last: self.last.clone() }
    }
}

impl<V> Derived<V> {
    /// The result, or why there is none, unless it is out of date.
    pub fn current(&self) -> Option<Result<&V, &str>> {
        let (_, result) =
            self.last.as_ref().filter(|(basis, _)| Some(basis) == self.asked.as_ref())?;
        Some(result.as_deref().map_err(String::as_str))
    }

    /// The last result and its table, to show until the next is ready.
    pub fn last(&self) -> Option<(&V, &Table)> {
        let (basis, result) = self.last.as_ref()?;
        Some((result.as_deref().ok()?, &basis.table))
    }

    /// What the result that is wanted follows from.
    pub fn asked(&self) -> Option<&Basis> {
        self.asked.as_ref()
    }

    pub fn ask(&mut self, basis: Basis) {
        self.asked = Some(basis);
    }

    pub fn answer(&mut self, basis: Basis, result: Result<V, String>) {
        self.last = Some((basis, result.map(Arc::new)));
    }

    pub fn set(&mut self, basis: Basis, value: V) {
        *self = Self { asked: Some(basis.clone()), last: Some((basis, Ok(Arc::new(value)))) };
    }
}
