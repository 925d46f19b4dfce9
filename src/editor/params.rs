//! Rows and columns as the arguments of commands.

use std::collections::HashMap;

use super::panel::ColumnsPanel;
use super::view::{Span, View};
use super::wording::counted;
use super::work::record;
use crate::command::{Commands, Context, Kind, Param, Route, ScopeId, did_you_mean};
use crate::table::{RowSet, Table};

/// Stands for every column.
pub const EVERY: &str = "*";
/// Stands for every visible row.
pub const ALL: &str = "all";
/// Stands for the place after the last row.
pub const END: &str = "end";

fn view<'a>(route: &Route<'a>) -> Result<&'a View, String> {
    route.nearest().ok_or_else(|| "no table is open".to_owned())
}

/// The column that `#3` stands for, whether or not there is one.
fn numbered(text: &str) -> Option<usize> {
    text.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)
}

/// The position of a column as an argument.
pub fn by_number(column: usize) -> String {
    format!("#{}", column + 1)
}

fn find_column(table: &Table, text: &str) -> Result<usize, String> {
    if let Some(column) = numbered(text).filter(|column| *column < table.column_count()) {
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

/// How arguments name these columns: by header, unless that would not tell them apart.
fn references(table: &Table, columns: &[usize]) -> Vec<String> {
    let mut uses: HashMap<&str, usize> =
        columns.iter().map(|it| (table.column_name(*it), 0)).collect();
    for name in table.column_names() {
        uses.entry(name).and_modify(|count| *count += 1);
    }
    let reference = |column: &usize| match table.column_name(*column) {
        name if name.trim().is_empty()
            || name == EVERY
            || numbered(name).is_some()
            || uses[name] > 1 =>
        {
            by_number(*column)
        }
        name => name.to_owned(),
    };
    columns.iter().map(reference).collect()
}

/// The columns that a command acts on when it is given none.
pub fn chosen_columns(commands: &Commands, target: ScopeId) -> Vec<usize> {
    let Some(view) = commands.view(target) else { return Vec::new() };
    match commands.nearest::<ColumnsPanel>(target) {
        Some((_, panel)) => panel.list.selected(view.table.column_count()).collect(),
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
        Self { index, reference: references(table, &[index]).concat() }
    }

    /// The column of the cursor, or that highlighted in the Columns panel.
    pub fn current(route: &Route<'_>) -> Option<Self> {
        let view = view(route).ok()?;
        let last = view.table.column_count().checked_sub(1)?;
        let index = route
            .nearest::<ColumnsPanel>()
            .map_or(view.cursor().column, |panel| panel.list.highlight);
        Some(Self::at(&view.table, index.min(last)))
    }

    /// Its position, with its name put on record in place of however it was given.
    pub fn noted(self, cx: &mut Context<'_, View>) -> usize {
        record(cx, "column", self.reference);
        self.index
    }
}

impl Param for Column {
    const CONTEXTUAL: bool = true;

    fn kind() -> Kind {
        Kind::Custom("column")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let table = &view(route)?.table;
        Ok(Self::at(table, find_column(table, text)?))
    }

    fn to_text(&self) -> String {
        self.reference.clone()
    }

    fn complete(_: &str, route: &Route<'_>) -> Vec<String> {
        view(route)
            .map(|view| references(&view.table, &view.table.all_columns()))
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
pub struct Slot(pub usize);

impl Param for Slot {
    fn kind() -> Kind {
        Column::kind()
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let table = &view(route)?.table;
        let is_last = text == END || numbered(text) == Some(table.column_count());
        if is_last && !table.column_names().iter().any(|name| name == text) {
            return Ok(Self(table.column_count()));
        }
        find_column(table, text).map(Self)
    }

    fn to_text(&self) -> String {
        by_number(self.0)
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
        let names = references(&view.table, &indices).into_iter().zip(&indices);
        let listed = |(name, column): (String, &usize)| {
            if name.contains(',') && indices.len() > 1 { by_number(*column) } else { name }
        };
        let text = names.map(listed).collect::<Vec<_>>().join(",");
        Self { indices, text }
    }

    fn every(view: &View) -> Self {
        Self { indices: view.columns.clone(), text: EVERY.to_owned() }
    }

    /// The chosen columns. Those of whole rows are recorded as such, to suit a wider file.
    pub fn chosen(cx: &Context<'_, View>) -> Self {
        let indices = chosen_columns(cx.commands, cx.target());
        let in_whole_rows = matches!(cx.selection.span, Span::Rows | Span::All);
        if (in_whole_rows || indices.is_empty()) && indices.len() == cx.table.column_count() {
            Self::every(cx)
        } else {
            Self::of(cx, indices)
        }
    }

    /// The given columns or else the chosen ones, put on record by name.
    pub fn or_chosen(given: Option<Self>, cx: &mut Context<'_, View>) -> Vec<usize> {
        let columns = given.unwrap_or_else(|| Self::chosen(cx));
        record(cx, "column", columns.text);
        columns.indices
    }
}

impl Param for Columns {
    fn kind() -> Kind {
        Kind::Custom("columns")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        let is_a_name = || view.table.column_names().iter().any(|name| name == text);
        if text == EVERY {
            return Ok(Self::every(view));
        }
        let names = if is_a_name() { vec![text] } else { text.split(',').collect() };
        let find = |name: &str| {
            find_column(&view.table, name).or_else(|_| find_column(&view.table, name.trim()))
        };
        let mut indices: Vec<usize> = match names[..] {
            [name] => vec![find_column(&view.table, name)?],
            _ => names.into_iter().map(find).collect::<Result<_, _>>()?,
        };
        let mut seen = std::collections::HashSet::new();
        indices.retain(|column| seen.insert(*column));
        Ok(Self::of(view, indices))
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        AnyColumn::complete(typed, route)
    }
}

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
    let row = row_number(text, &view.table, view.table.row_count())?;
    view.rows
        .contains(row)
        .then_some(row)
        .ok_or_else(|| format!("row {} is hidden by a filter", row + 1))
}

/// A visible row, or with `PLACE` the place before any row or after the last.
pub struct Row<const PLACE: bool = false>(pub usize);

impl<const PLACE: bool> Param for Row<PLACE> {
    fn kind() -> Kind {
        Kind::Custom("row")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        let row = if PLACE {
            row_number(text, &view.table, view.table.row_count() + 1)
        } else {
            visible_row(text, view)
        };
        row.map(Self)
    }

    fn to_text(&self) -> String {
        (self.0 + 1).to_string()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        view(route)
            .ok()
            .filter(|view| view.has_cells())
            .map(|view| Self(view.cursor().row).to_text())
    }
}

/// The visible rows among `3`, `3-7` or `all`.
pub struct Rows {
    pub set: RowSet,
    text: String,
}

impl Rows {
    pub fn all(view: &View) -> Self {
        Self { set: view.rows.clone(), text: ALL.to_owned() }
    }

    /// A stretch of the visible rows. All of them are recorded as such, to suit a longer file.
    pub fn of(view: &View, set: RowSet) -> Self {
        let whole = matches!(view.selection.span, Span::Columns | Span::All) || set.len() != 1;
        match set.first().zip(set.last()) {
            Some((first, last)) if !(whole && set.len() == view.rows.len()) => {
                let text = if first == last {
                    (first + 1).to_string()
                } else {
                    format!("{}-{}", first + 1, last + 1)
                };
                Self { set, text }
            }
            _ => {
                debug_assert_eq!(set.len(), view.rows.len(), "no text stands for no rows");
                Self::all(view)
            }
        }
    }

    /// The given rows or else the selected ones, put on record by number.
    pub fn or_selected(given: Option<Self>, cx: &mut Context<'_, View>) -> RowSet {
        let rows = given.unwrap_or_else(|| Self::of(cx, cx.selected_rows()));
        record(cx, "row", rows.text);
        rows.set
    }
}

impl Param for Rows {
    fn kind() -> Kind {
        Kind::Custom("rows")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let view = view(route)?;
        let number = |text| row_number(text, &view.table, view.table.row_count());
        let set = match text.split_once('-').filter(|(first, _)| !first.is_empty()) {
            Some((first, last)) => {
                let (first, last) = (number(first)?, number(last)?);
                view.rows.within(first.min(last)..first.max(last) + 1)
            }
            None if text.eq_ignore_ascii_case(ALL) => view.rows.clone(),
            None => RowSet::single(visible_row(text, view)?),
        };
        Ok(Self { set, text: text.to_owned() })
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }
}

/// A block of cells. With neither given it is the selection; with one, the whole of that.
pub fn block(
    cx: &mut Context<'_, View>,
    rows: Option<Rows>,
    columns: Option<Columns>,
) -> (RowSet, Vec<usize>) {
    let in_list = cx.commands.nearest::<ColumnsPanel>(cx.target()).is_some();
    let (rows, columns) = match (rows, columns) {
        (None, columns) if columns.is_some() || in_list => (Some(Rows::all(cx)), columns),
        (Some(rows), None) => (Some(rows), Some(Columns::every(cx))),
        both => both,
    };
    (Rows::or_selected(rows, cx), Columns::or_chosen(columns, cx))
}
