//! The state of a side panel: a list, and whatever its kind adds.

use std::ops::Range;

use crate::command::{Scope, TextField};

/// A highlighted entry, and the stretch from an anchor to it.
#[derive(Clone, Copy, Default)]
pub struct List {
    pub highlight: usize,
    anchor: usize,
}

impl List {
    pub fn go(&mut self, entry: usize, extend: bool) {
        *self = Self { highlight: entry, anchor: if extend { self.anchor } else { entry } };
    }

    /// The selected ones among `count` entries.
    pub fn selected(&self, count: usize) -> Range<usize> {
        let end = (self.anchor.max(self.highlight) + 1).min(count);
        self.anchor.min(self.highlight).min(end.saturating_sub(1))..end
    }
}

/// A kind of side panel, by the name of its scope.
pub trait SideName: Default + 'static {
    const NAME: &'static str;

    /// The field that narrows its list, if it has one.
    fn search(&self) -> Option<&TextField> {
        None
    }
}

/// The scope of a side panel, which has the active view on its route.
#[derive(Default)]
pub struct Side<P> {
    pub list: List,
    pub own: P,
}

impl<P: SideName> Scope for Side<P> {
    const NAME: &'static str = P::NAME;
    const INSIDE: &'static [&'static str] = &["window", "document"];

    fn text(&self) -> Option<&TextField> {
        self.own.search()
    }
}

/// The Columns panel, whose selection stands in for the grid's.
#[derive(Default)]
pub struct ColumnList;

impl SideName for ColumnList {
    const NAME: &'static str = "columns";
}

/// The Problems panel. While it is open, even a large table is checked after every edit.
#[derive(Default)]
pub struct ProblemList;

impl SideName for ProblemList {
    const NAME: &'static str = "problems";
}
