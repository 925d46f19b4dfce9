//! The scopes inside and beside a view, with their state.

use std::cell::Cell;

use super::derived::Derived;
use crate::command::{Invocation, Scope, TextField};
use crate::table::ColumnId;
use crate::table::summary::SelectionTotals;

/// Names a scope, with the one that it is inside and the field that it types in.
macro_rules! scope {
    ($type:ty, $name:literal $(in $parent:literal)? $(, $($field:tt).+)?) => {
        impl Scope for $type {
            const NAME: &'static str = $name;
            $(const INSIDE: &'static [&'static str] = &[$parent];)?
            $(fn text(&self) -> Option<&TextField> {
                Some(&self.$($field).+)
            })?
        }
    };
}

/// What stands in for the tables while none is open.
pub struct Welcome;
scope!(Welcome, "welcome");

/// The cells of a view.
#[derive(Default)]
pub struct Grid {
    pub totals: Derived<SelectionTotals>,
}
scope!(Grid, "grid" in "document");

/// The cursor's row as a form.
pub struct Record;
scope!(Record, "record" in "document");

/// A cell's new text, until it is committed.
pub struct Draft {
    pub field: TextField,
    original: String,
    /// Whether it began by typing over the cell. Arrow keys then leave it, as in a spreadsheet.
    pub is_replacing: Cell<bool>,
}

impl Draft {
    /// A draft of `original`, or of what is `typed` over it.
    pub fn new(original: String, typed: Option<&str>) -> Self {
        let field = TextField::multiline(&original);
        if let Some(typed) = typed {
            // As an edit of the old text, it can be undone.
            field.select_all();
            field.insert(typed);
        }
        Self { field, original, is_replacing: typed.is_some().into() }
    }

    pub fn is_changed(&self) -> bool {
        self.field.with_text(|text| text != self.original)
    }
}

/// A draft over its cell in the grid.
pub struct CellEditor(pub Draft);
scope!(CellEditor, "cell_editor" in "grid", 0.field);

/// A draft in the record panel.
pub struct FieldEditor(pub Draft);
scope!(FieldEditor, "field" in "record", 0.field);

pub struct FindBar {
    pub field: TextField,
    /// The number of cells that match.
    pub count: Derived<usize>,
}
scope!(FindBar, "find" in "document", field);

pub struct ReplaceField(pub TextField);
scope!(ReplaceField, "replace" in "find", 0);

/// The field that a filter is typed into.
pub struct FilterBar {
    pub field: TextField,
    pub column: Option<ColumnId>,
}
scope!(FilterBar, "filter" in "document", field);

/// One answer to a dialog's question: its label, and what it runs.
pub type Answer = (&'static str, Invocation);

pub struct Dialog {
    pub title: String,
    pub text: String,
    pub answers: Vec<Answer>,
    /// The label of the button after these, which only closes it.
    pub way_out: &'static str,
    pub highlight: usize,
}
scope!(Dialog, "dialog");
