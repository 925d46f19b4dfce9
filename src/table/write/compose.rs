//! New tables, made by writing their cells as CSV and reading that.

use super::spell;
use crate::table::model::Table;
use crate::table::read::{Detected, Dialect, Input, Tuning};
use crate::table::support::{Result, Unwatched};

impl Table {
    /// A new comma-separated UTF-8 table with these column names and one blank row.
    pub fn blank(names: &[&str]) -> Result<Self> {
        Self::from_rows(names, [vec![""; names.len()]])
    }

    /// A new comma-separated UTF-8 table with these column names and rows.
    pub fn from_rows<S: AsRef<str>>(
        names: &[&str],
        rows: impl IntoIterator<Item = Vec<S>>,
    ) -> Result<Self> {
        let mut text = String::new();
        let mut push = |cells: &mut dyn ExactSizeIterator<Item = &str>| {
            let is_alone = cells.len() == 1;
            for (number, cell) in cells.enumerate() {
                text.extend((number > 0).then_some(','));
                let quoted = is_alone && cell.is_empty();
                // Only a dialect without quotes can fail.
                let _ = spell(cell, quoted, &Dialect::default(), &mut text);
            }
            text.push('\n');
        };
        push(&mut names.iter().copied());
        rows.into_iter().for_each(|row| push(&mut row.iter().map(S::as_ref)));

        let detected = Detected { dialect: Dialect::default(), skip: 0, doubts: Vec::new() };
        let input = Input::bytes(text.into_bytes(), Tuning::default());
        input.base(detected, None, &Unwatched).map(Self::from_base)
    }
}
