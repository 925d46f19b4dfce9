//! Columns as arguments: by name, by number, several, or the place between two.

use std::collections::HashMap;

use super::{END, view};
use crate::command::{Commands, Kind, Param, Query, Route, ScopeId, did_you_mean};
use crate::editor::model::{
    ColumnList, EVERY, HasWorkspace, Side, Span, View, by_number, column_number, counted,
    reference, references,
};
use crate::table::Table;

fn find_column(table: &Table, text: &str) -> Result<usize, String> {
    if let Some(column) = column_number(text).filter(|column| *column < table.column_count()) {
        return Ok(column);
    }
    let names = table.column_names();
    let mut named: Vec<usize> = (0..names.len()).filter(|column| names[*column] == text).collect();
    if named.is_empty() {
        // Next month's file may have `Date ` where this month's has `date`.
        let plain = |name: &str| name.trim().to_lowercase();
        let wanted = plain(text);
        named.extend((0..names.len()).filter(|column| plain(&names[*column]) == wanted));
    }
    match named[..] {
        [column] if !text.trim().is_empty() => Ok(column),
        [_, _, ..] => {
            let forms: Vec<String> = named.iter().take(20).copied().map(by_number).collect();
            Err(format!("{} columns are named `{text}`; use {}", named.len(), forms.join(" or ")))
        }
        _ if text.starts_with('#') => Err(format!(
            "there is no column {text}: the table has {}",
            counted(names.len(), "column")
        )),
        _ => Err(format!("there is no column `{text}`{}", did_you_mean(text, names))),
    }
}

/// As [`find_column`] for each name, without a search of its own for one that is written exactly.
fn find_columns(table: &Table, names: &[&str]) -> Result<Vec<usize>, String> {
    let references = references(table, &table.all_columns());
    let exact: HashMap<&str, usize> = references.iter().map(String::as_str).zip(0..).collect();
    let find = |name: &&str| match exact.get(name) {
        Some(column) => Ok(*column),
        None => find_column(table, name).or_else(|_| find_column(table, name.trim())),
    };
    names.iter().map(find).collect()
}

/// The column that has this name, or those that it lists with commas between them, each once.
pub fn columns_named(table: &Table, text: &str) -> Result<Vec<usize>, String> {
    let is_a_name = table.column_names().iter().any(|name| name == text);
    let names = if is_a_name { vec![text] } else { text.split(',').collect() };
    let mut indices: Vec<usize> = match names[..] {
        [name] => vec![find_column(table, name)?],
        _ => find_columns(table, &names)?,
    };
    let mut seen = std::collections::HashSet::new();
    indices.retain(|column| seen.insert(*column));
    Ok(indices)
}

/// The columns that a command acts on when it is given none.
pub fn chosen_columns(commands: &Commands, target: ScopeId) -> Vec<usize> {
    let Some(view) = commands.view(target) else { return Vec::new() };
    match commands.nearest::<Side<ColumnList>>(target) {
        Some((_, panel)) => panel.list.selected(view.table().column_count()).collect(),
        None => view.selected_columns().to_vec(),
    }
}

/// One column. Left out, it is the cursor's.
#[derive(Clone)]
pub struct Column {
    pub index: usize,
    pub reference: String,
}

impl Column {
    pub fn at(table: &Table, index: usize) -> Self {
        Self { index, reference: reference(table, index) }
    }

    pub fn numbered(index: usize) -> Self {
        Self { index, reference: by_number(index) }
    }

    /// The column of the cursor, or that highlighted in the Columns panel.
    pub fn current(route: &Route<'_>) -> Option<Self> {
        let view = view(route).ok()?;
        let last = view.table().column_count().checked_sub(1)?;
        let index = route
            .nearest::<Side<ColumnList>>()
            .map_or(view.cursor().column, |panel| panel.list.highlight);
        Some(Self::at(view.table(), index.min(last)))
    }
}

impl Param for Column {
    const CONTEXTUAL: bool = true;

    fn kind() -> Kind {
        Kind::Custom("column")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let table = &view(route)?.table();
        Ok(Self::at(table, find_column(table, text)?))
    }

    fn to_text(&self) -> String {
        self.reference.clone()
    }

    fn complete(_: &str, route: &Route<'_>) -> Vec<String> {
        view(route)
            .map(|view| references(view.table(), &view.table().all_columns()))
            .unwrap_or_default()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        Self::current(route).map(|column| column.reference)
    }
}

/// One column, or `*` for whichever. Left out, it is the cursor's.
pub struct AnyColumn(pub Option<Column>);

impl Param for AnyColumn {
    const CONTEXTUAL: bool = true;

    fn kind() -> Kind {
        Column::kind()
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        (text != EVERY).then(|| Column::parse(text, route)).transpose().map(Self)
    }

    fn to_text(&self) -> String {
        self.0.as_ref().map_or(EVERY.to_owned(), Column::to_text)
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        [Column::complete(typed, route), vec![EVERY.to_owned()]].concat()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        Column::from_context(route)
    }
}

/// The place before a column, or after the last.
pub struct Slot {
    pub index: usize,
    text: String,
}

impl Slot {
    /// The place before a column by its name, or `end`, unless that would mean a column.
    pub fn at(table: &Table, index: usize) -> Self {
        let text = match table.column_count().checked_sub(1) {
            Some(last) if index <= last || table.column_names().iter().any(|name| name == END) => {
                reference(table, index.min(last))
            }
            _ => END.to_owned(),
        };
        Self { index, text }
    }
}

impl Param for Slot {
    fn kind() -> Kind {
        Column::kind()
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let table = &view(route)?.table();
        let is_last = text == END || column_number(text) == Some(table.column_count());
        if is_last && !table.column_names().iter().any(|name| name == text) {
            return Ok(Self { index: table.column_count(), text: text.to_owned() });
        }
        find_column(table, text).map(|index| Self::at(table, index))
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        [Column::complete(typed, route), vec![END.to_owned()]].concat()
    }
}

/// One column, several with commas between them, or `*` for all that are visible.
pub struct Columns {
    pub indices: Vec<usize>,
    text: String,
}

impl Columns {
    pub fn of(view: &View, indices: Vec<usize>) -> Self {
        let names = references(view.table(), &indices).into_iter().zip(&indices);
        let listed = |(name, column): (String, &usize)| {
            if name.contains(',') && indices.len() > 1 { by_number(*column) } else { name }
        };
        let text = names.map(listed).collect::<Vec<_>>().join(",");
        Self { indices, text }
    }

    pub fn numbered(index: usize) -> Self {
        Self { indices: vec![index], text: by_number(index) }
    }

    pub(super) fn every(view: &View) -> Self {
        Self { indices: view.columns().to_vec(), text: EVERY.to_owned() }
    }

    /// The chosen columns. Those of whole rows are recorded as such, to suit a wider file.
    pub fn chosen(cx: &Query<'_, View>) -> Self {
        let indices = chosen_columns(cx.commands, cx.target());
        let in_whole_rows = matches!(cx.selection().span, Span::Rows | Span::All);
        if (in_whole_rows || indices.is_empty()) && indices.len() == cx.table().column_count() {
            Self::every(cx)
        } else {
            Self::of(cx, indices)
        }
    }

    /// The given columns, or else the chosen ones, which become the argument.
    pub fn or_chosen(given: &mut Option<Self>, cx: &Query<'_, View>) -> Vec<usize> {
        given.get_or_insert_with(|| Self::chosen(cx)).indices.clone()
    }

    /// The given columns, or else all, the hidden ones too.
    pub fn or_all(given: &Option<Self>, view: &View) -> Vec<usize> {
        given.as_ref().map_or_else(|| view.table().all_columns(), |it| it.indices.clone())
    }
}

impl Param for Columns {
    fn kind() -> Kind {
        Kind::Custom("columns")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        if text == EVERY {
            return Ok(Self::every(view));
        }
        let indices = columns_named(view.table(), text)?;
        Ok(Self::of(view, indices))
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        AnyColumn::complete(typed, route)
    }
}
