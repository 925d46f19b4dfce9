//! Filters: which rows a view shows. Each remembers the rows it hid, so edits do not disturb it.

use std::sync::Arc;
use std::time::Duration;

use super::document::DocumentId;
use super::params::{AnyColumn, Column, EVERY};
use super::rows::unreadable;
use super::view::{Place, View};
use super::wording::grouped;
use super::work::{self, EDITS, has_cells, in_view, record};
use crate::command::standard::Cancel;
use crate::command::{
    Caller, CanExecute, Commands, Context, Fallible, Invocation, Level, Param, Query, Rerun, Scope,
    ScopeId, TextEdited, TextField,
};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{self, ColumnId, FilterOp, Filtered, RowSet, Table, Watch};

crate::choice! {
    /// How a filter tests a cell.
    pub enum Op {
        Contains = "contains", Equals = "equals", NotEquals = "not_equals", Regex = "regex",
        Less = "less", Greater = "greater", Empty = "empty", NotEmpty = "not_empty",
    }
}

/// Each test, as the table knows it and as a chip writes it.
const OPS: [(Op, FilterOp, &str); 8] = [
    (Op::Contains, FilterOp::Contains, "contains"),
    (Op::Equals, FilterOp::Equals, "="),
    (Op::NotEquals, FilterOp::NotEquals, "≠"),
    (Op::Regex, FilterOp::Regex, "matches"),
    (Op::Less, FilterOp::Less, "<"),
    (Op::Greater, FilterOp::Greater, ">"),
    (Op::Empty, FilterOp::Empty, "is empty"),
    (Op::NotEmpty, FilterOp::NotEmpty, "is not empty"),
];

crate::command! {
    /// Shows only the rows that contain what you type, as you type it.
    pub struct OpenBar("filter.open", "Filter as You Type")
        .icon("funnel").menu("Data", 1).scope_toolbar("document", 0).alias("quick search")
        .alias("autofilter").alias("text filter").tag(EDITS).windowed() {
        /// The column to look in; any by default.
        column: Option<Column>,
    }

    /// Shows only the rows whose cell in the cursor's column contains what you type.
    struct OpenBarInColumn("filter.open_column", "Filter This Column")
        .menu("Data", 1).context("header", 1).context("columns", 5).alias("search column")
        .tag(EDITS).windowed() {}

    /// Hides the rows that fail a test. Filters add up, and edits touch only the visible rows.
    pub struct FilterRows("rows.filter", "Filter Rows")
        .icon("list-filter").menu("Data", 1).alias("where").alias("standard filter")
        .alias("advanced filter").alias("keep rows").ask("column").ask("value").tag(EDITS) {
        /// The column to test, or `*` for any.
        column: AnyColumn,
        /// What to test the cells against. `empty` and `not_empty` need none.
        value: Option<String>,
        /// The test. `contains` forgives case and accents; `less` and `greater` compare as a sort does.
        op: Op = Op::Contains,
    }

    /// Asks for a test and a value, and filters the cursor's column by them.
    struct FilterByTest("rows.filter_test", "Filter by Condition")
        .menu("Data", 1).context("header", 1).alias("number filters").alias("date filters")
        .alias("custom filter").alias("greater than less than").alias("facet by blank")
        .tag(EDITS).transient() {
        /// The test.
        op: Op,
        /// What to test the cells against. `empty` and `not_empty` need none.
        value: String,
    }

    /// Shows only the rows that have the cursor's value in its column.
    struct FilterByCell("rows.filter_cell", "Filter by This Value")
        .menu("Data", 1).context("grid", 3).alias("filter by selection")
        .alias("filter by selected cell value").alias("include").tag(EDITS).transient() {}

    /// Hides the rows that have the cursor's value in its column.
    struct FilterOutCell("rows.filter_out_cell", "Filter Out This Value")
        .menu("Data", 1).context("grid", 3).alias("exclude").alias("filter excluding selection")
        .tag(EDITS).transient() {}

    /// Takes one filter away.
    pub struct RemoveFilter("rows.remove_filter", "Remove Last Filter")
        .icon("x").menu("Data", 2).alias("remove facet").tag(EDITS) {
        /// The filter's number, from 1; the last by default.
        filter: Option<usize>,
    }

    /// Shows all rows again.
    pub struct ClearFilters("rows.clear_filter", "Clear Filters")
        .icon("funnel-x").menu("Data", 2).context("grid", 3).alias("show all rows")
        .alias("reset filter").alias("remove all filters").alias("unfilter")
        .alias("reset all facets").tag(EDITS) {}

    /// Tests the rows again, to hide those that edits have made fail the filters.
    pub struct Refilter("rows.refilter", "Apply Filters Again")
        .menu("Data", 2).alias("reapply").alias("refresh filter").tag(EDITS) {}

    /// Keeps the filter that is being typed, and goes back to the grid.
    pub struct Keep("filter.keep", "Keep Filter").icon("check").hidden().windowed() {}

    /// Switches the filter that is being typed between the cursor's column and any column.
    pub struct ToggleColumn("filter.toggle_column", "Filter in One Column")
        .icon("columns-3").hidden().passive().windowed() {}

    /// Shows what the filter that is being typed would leave.
    struct Preview("filter.preview", "Preview Filter")
        .hidden().passive().rerun(Rerun::Debounce(Duration::from_millis(60))) {}
}

/// What a filter asks of a row.
#[derive(Clone, PartialEq)]
struct Test {
    column: Option<ColumnId>,
    op: Op,
    value: String,
}

/// A filter in force.
#[derive(Clone)]
pub struct ViewFilter {
    pub column: Option<ColumnId>,
    op: Op,
    value: String,
    /// The command that made it, which still names its column after that has been deleted.
    made_by: Invocation,
    hidden: Arc<Filtered>,
}

impl Test {
    fn apply(self, table: &Table, watch: &dyn Watch) -> table::Result<ViewFilter> {
        let made_by = self.invocation(table);
        let Self { column, op, value } = self;
        let position = column.and_then(|id| table.column_position(id));
        let test = table::Filter { column: position, op: OPS[op as usize].1, value: value.clone() };
        let hidden = Arc::new(table.filter(&[test], watch)?);
        Ok(ViewFilter { column, op, value, made_by, hidden })
    }

    fn invocation(&self, table: &Table) -> Invocation {
        let column =
            self.column.and_then(|id| table.column_position(id)).map(|at| Column::at(table, at));
        let value =
            Some(self.value.clone()).filter(|_| !matches!(self.op, Op::Empty | Op::NotEmpty));
        FilterRows { column: AnyColumn(column), value, op: self.op }.into()
    }
}

impl ViewFilter {
    pub fn visible(&self, table: &Table) -> RowSet {
        self.hidden.visible(table)
    }

    /// The command that would put it in force.
    pub fn invocation(&self, table: &Table) -> Invocation {
        match self.column.map(|id| table.column_position(id)) {
            Some(None) => self.made_by.clone(),
            _ => self.test().invocation(table),
        }
    }

    /// `country = CA`.
    pub fn label(&self, table: &Table) -> String {
        let column = match self.column.map(|id| table.column_position(id)) {
            Some(Some(column)) => Column::at(table, column).reference,
            Some(None) => "A deleted column".to_owned(),
            None => "Any column".to_owned(),
        };
        format!("{column} {} {}", OPS[self.op as usize].2, self.value).trim_end().to_owned()
    }

    fn test(&self) -> Test {
        Test { column: self.column, op: self.op, value: self.value.clone() }
    }
}

/// The command that filters as a table's own filter does.
pub fn invocation_of(filter: &table::Filter, table: &Table) -> Invocation {
    let op = OPS.iter().find(|(_, op, _)| *op == filter.op).map_or(Op::Equals, |(op, ..)| *op);
    let column = filter.column.and_then(|column| table.column_id(column));
    Test { column, op, value: filter.value.clone() }.invocation(table)
}

/// The field that a filter is typed into.
pub struct FilterBar {
    field: TextField,
    pub column: Option<ColumnId>,
}

impl Scope for FilterBar {
    const NAME: &'static str = "filter";
    const INSIDE: &'static [&'static str] = &["document"];

    fn text(&self) -> Option<&TextField> {
        Some(&self.field)
    }
}

impl FilterBar {
    fn test(&self) -> Option<Test> {
        let value = Some(self.field.get()).filter(|text| !text.is_empty())?;
        Some(Test { column: self.column, op: Op::Contains, value })
    }
}

fn change(view: &mut View, change: impl FnOnce(&mut View)) -> Fallible {
    change(view);
    view.reshow();
    view.go(view.cursor());
    Ok(())
}

/// Works out filters, and hands them to `keep`. The cursor goes to the first row that is left.
fn apply<T: Scope>(
    cx: &mut Context<'_, T>,
    tests: Vec<Test>,
    keep: impl FnOnce(&mut View, Vec<ViewFilter>) + 'static,
) -> Fallible {
    let table = cx.commands.view(cx.scope()).ok_or("No table is open")?.table.clone();
    let (slow, tested) = (work::is_slow(&table) && !tests.is_empty(), table.clone());
    let work =
        move |watch: &dyn Watch| tests.into_iter().map(|test| test.apply(&table, watch)).collect();
    work::compute(cx, "Filtering", slow, work, move |cx, filters: Vec<ViewFilter>| {
        in_view(cx, |view| {
            let notices = left_out(view, &tested, &filters)?;
            change(view, |view| keep(view, filters))?;
            notices.into_iter().for_each(|text| view.commands.notify(Level::Warning, text));
            catch_up(view.commands, view.document);
            Ok(())
        })
    })
}

/// A notice for each of `filters` that hid cells of `table` because it could not read them.
/// Rows that the view's other filters hide anyway do not count.
fn left_out(view: &View, table: &Table, filters: &[ViewFilter]) -> Fallible<Vec<String>> {
    let mut notices = Vec::new();
    for filter in filters.iter().filter(|it| matches!(it.op, Op::Less | Op::Greater)) {
        let others = view.filters.iter().filter(|other| other.test() != filter.test());
        let rows = others.fold(table.all_rows(), |rows, other| {
            rows.without(&rows.without(&other.visible(table)))
        });
        let found = filter.hidden.unreadable(table, &rows)?;
        notices.extend(found.iter().map(|it| unreadable(it, "left out", &grouped(it.row + 1))));
    }
    Ok(notices)
}

/// Applies the filters again in the views of a document that has been read anew. Each that ends
/// starts the next, since filtering makes the document busy.
pub fn catch_up(commands: &mut Commands, id: DocumentId) {
    for scope in commands.views_of(id) {
        if work::busy(commands, id).is_none()
            && let Some(view) = commands.state_mut::<View>(scope)
            && std::mem::take(&mut view.has_stale_filters)
            && view.is_filtered()
        {
            commands.dispatch(Invocation::of::<Refilter>().at(scope).by(Caller::Event));
        }
    }
}

fn to_top(view: &mut View) {
    view.selection.cursor = Place { row: 0, ..view.cursor() };
}

fn filter_rows(
    cx: &mut Context<'_, View>,
    FilterRows { column, value, op }: FilterRows,
) -> Fallible {
    let value = match (value, op) {
        (_, Op::Empty | Op::NotEmpty) => String::new(),
        (Some(value), _) => value,
        (None, _) => return Err("`value` is missing. What to test the cells against.".into()),
    };
    record(cx, "column", column.0.as_ref().map_or(EVERY, |column| &column.reference));
    let test =
        Test { column: column.0.and_then(|column| cx.table.column_id(column.index)), op, value };
    if let Some(typed) = cx.typed_filter.take_if(|typed| typed.test() == test) {
        return change(cx, |view| view.filters.push(typed));
    }
    apply(cx, vec![test], |view, filters| {
        view.filters.extend(filters);
        to_top(view);
    })
}

fn by_cell(cx: &mut Context<'_, View>, op: Op) -> Fallible {
    let Place { row, column } = cx.cursor();
    let test = Test { column: cx.table.column_id(column), op, value: cx.table.cell(row, column)? };
    cx.forward(test.invocation(&cx.table))
}

fn open_bar(cx: &mut Context<'_, View>, column: Option<usize>) -> Fallible {
    let (view, column) = (cx.scope(), column.and_then(|column| cx.table.column_id(column)));
    let bar = cx.commands.open(view, FilterBar { field: TextField::default(), column });
    cx.commands.subscribe(bar, |cx: &mut Context<FilterBar>, _: &TextEdited| {
        if cx.target() == cx.scope() { cx.forward(Preview {}) } else { Ok(()) }
    });
    cx.commands.focus(bar);
    Ok(())
}

/// Closes the filter bar, with its text as a filter if `keep`.
fn close_bar(commands: &mut Commands, bar: ScopeId, keep: bool) {
    let Some((scope, view)) = commands.nearest::<View>(bar) else { return };
    let test = commands.state::<FilterBar>(bar).and_then(FilterBar::test).filter(|_| keep);
    let filter = test.map(|test| test.invocation(&view.table).at(scope));
    commands.close(bar);
    if let Some(filter) = filter {
        commands.dispatch(filter);
    }
    if let Some(view) = commands.state_mut::<View>(scope).filter(|view| view.typed_filter.is_some())
    {
        view.typed_filter = None;
        view.reshow();
    }
}

/// Makes a filter of what is typed before a command that is not about that text, so that edits
/// and macros never depend on a filter that is half there.
pub fn keep_typed(commands: &mut Commands, handler: ScopeId) {
    let bar = commands.scopes::<FilterBar>().next().map(|(bar, _)| bar);
    if let Some(bar) = bar.filter(|bar| *bar != handler) {
        close_bar(commands, bar, true);
    }
}

pub(super) fn install(commands: &mut Commands) {
    let is_filtered = |view: &Query<'_, View>| {
        CanExecute::when(
            view.is_filtered() || work::is_scripted(view.commands),
            "No filter is in force",
        )
    };
    commands
        .handle(|cx: &mut Context<View>, it: OpenBar| open_bar(cx, it.column.map(|it| it.index)));
    commands.handle(|cx: &mut Context<View>, _: OpenBarInColumn| {
        open_bar(cx, Column::current(&cx.commands.route_from(cx.target())).map(|it| it.index))
    });
    commands.handle(filter_rows);
    commands.handle(|cx: &mut Context<View>, FilterByTest { op, value }| {
        cx.forward(Invocation::of::<FilterRows>().with("op", op.to_text()).with("value", value))
    });
    commands
        .handle(|cx: &mut Context<View>, _: FilterByCell| by_cell(cx, Op::Equals))
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, _: FilterOutCell| by_cell(cx, Op::NotEquals))
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, RemoveFilter { filter }| {
            let index = filter
                .unwrap_or(cx.filters.len())
                .checked_sub(1)
                .filter(|it| *it < cx.filters.len());
            let index = index.ok_or("There is no such filter")?;
            change(cx, |view| drop(view.filters.remove(index)))
        })
        .can(is_filtered);
    commands
        .handle(|cx: &mut Context<View>, _: ClearFilters| change(cx, |view| view.filters.clear()))
        .can(is_filtered);
    commands
        .handle(|cx: &mut Context<View>, _: Refilter| {
            let exists =
                |test: &Test| test.column.is_none_or(|id| cx.table.column_position(id).is_some());
            let tests = cx.filters.iter().map(ViewFilter::test).filter(exists).collect();
            apply(cx, tests, |view, filters| view.filters = filters)
        })
        .can(is_filtered);
    commands.flag::<View>("filtered", |view| view.is_filtered());

    commands.handle_text::<FilterBar>();
    commands.handle(|cx: &mut Context<FilterBar>, _: Preview| {
        apply(cx, Vec::from_iter(cx.test()), |view, mut filters| {
            view.typed_filter = filters.pop();
            to_top(view);
        })
    });
    commands
        .handle(|cx: &mut Context<FilterBar>, _: ToggleColumn| {
            let current = cx
                .commands
                .view(cx.scope())
                .and_then(|view| view.table.column_id(view.cursor().column));
            cx.column = current.filter(|_| cx.column.is_none());
            cx.forward(Preview {})
        })
        .checked(|bar, _| bar.column.is_some());
    let close = |cx: &mut Context<FilterBar>, keep| {
        let bar = cx.scope();
        close_bar(cx.commands, bar, keep);
        Ok(())
    };
    commands.handle(move |cx: &mut Context<FilterBar>, _: Keep| close(cx, true));
    commands.handle(move |cx: &mut Context<FilterBar>, _: Cancel| close(cx, false));
}
