//! Rows as arguments, by the numbers that the gutter shows.

use super::{END, view};
use crate::command::{Kind, Param, Route};
use crate::editor::model::{Span, View, counted};
use crate::table::{RowSet, Table};

/// Stands for every visible row.
const ALL: &str = "all";

/// Reads a row's number, which may be at most `most`.
fn row_number(text: &str, table: &Table, most: usize) -> Result<usize, String> {
    let number = match text.trim() {
        "last" => table.row_count(),
        END => table.row_count() + 1,
        digits => digits
            .replace([',', '_'], "")
            .parse()
            .map_err(|_| format!("`{text}` is not a row number"))?,
    };
    match number {
        0 if table.row_count() > 0 => Err("rows are numbered from 1".to_owned()),
        1.. if number <= most => Ok(number - 1),
        _ => Err(format!(
            "there is no row {text}: the table has {}",
            counted(table.row_count(), "row")
        )),
    }
}

fn visible_row(text: &str, view: &View) -> Result<usize, String> {
    let row = row_number(text, view.table(), view.table().row_count())?;
    view.rows()
        .contains(row)
        .then_some(row)
        .ok_or_else(|| format!("row {} is hidden by a filter", row + 1))
}

/// A visible row, or with `PLACE` the place before any row or after the last.
pub struct RowNumber<const PLACE: bool = false> {
    pub index: usize,
    text: String,
}

impl<const PLACE: bool> RowNumber<PLACE> {
    pub fn at(index: usize) -> Self {
        Self { index, text: (index + 1).to_string() }
    }
}

impl RowNumber<true> {
    pub fn end(table: &Table) -> Self {
        Self { index: table.row_count(), text: END.to_owned() }
    }
}

impl<const PLACE: bool> Param for RowNumber<PLACE> {
    fn kind() -> Kind {
        Kind::Custom("row")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        let row = if PLACE {
            row_number(text, view.table(), view.table().row_count() + 1)
        } else {
            visible_row(text, view)
        };
        row.map(|index| Self { index, text: text.to_owned() })
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        view(route)
            .ok()
            .filter(|view| view.has_cells())
            .map(|view| Self::at(view.cursor().row).text)
    }
}

/// The visible rows among `3`, `3-7` or `all`.
pub struct Rows {
    pub set: RowSet,
    text: String,
}

impl Rows {
    pub fn all(view: &View) -> Self {
        Self { set: view.rows().clone(), text: ALL.to_owned() }
    }

    /// A stretch of the visible rows. All of them are recorded as such, to suit a longer file.
    pub fn of(view: &View, set: RowSet) -> Self {
        let whole = matches!(view.selection().span, Span::Columns | Span::All) || set.len() != 1;
        match set.first().zip(set.last()) {
            Some((first, last)) if !(whole && set.len() == view.rows().len()) => {
                let text = if first == last {
                    (first + 1).to_string()
                } else {
                    format!("{}-{}", first + 1, last + 1)
                };
                Self { set, text }
            }
            _ => {
                debug_assert_eq!(set.len(), view.rows().len(), "no text stands for no rows");
                Self::all(view)
            }
        }
    }

    pub fn one(row: usize) -> Self {
        Self { set: RowSet::single(row), text: (row + 1).to_string() }
    }

    /// The given rows, or else the selected ones, which become the argument.
    pub fn or_selected(given: &mut Option<Self>, view: &View) -> RowSet {
        given.get_or_insert_with(|| Self::of(view, view.selected_rows())).set.clone()
    }
}

impl Param for Rows {
    fn kind() -> Kind {
        Kind::Custom("rows")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        let number = |text| row_number(text, view.table(), view.table().row_count());
        let set = match text.split_once('-').filter(|(first, _)| !first.is_empty()) {
            Some((first, last)) => {
                let (first, last) = (number(first)?, number(last)?);
                view.rows().within(first.min(last)..first.max(last) + 1)
            }
            None if text.eq_ignore_ascii_case(ALL) => view.rows().clone(),
            None => RowSet::single(visible_row(text, view)?),
        };
        Ok(Self { set, text: text.to_owned() })
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }
}
