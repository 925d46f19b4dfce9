//! Filtering, by command and as one types.

use std::time::Duration;

use crate::command::standard::Cancel;
use crate::command::{TextEdited, TextField};
use crate::editor::prelude::*;
use crate::table::{Table, Watch};

crate::command! {
    /// Shows only the rows that contain what you type, as you type it.
    pub struct OpenFilterBar("filter.open", "Filter as You Type")
        .icon("funnel").menu("Data", 1).scope_toolbar("document", 0).alias("quick search")
        .alias("autofilter").alias("text filter").tag(OCCUPIES).windowed() {
        /// The column to look in; any by default.
        column: Option<Column>,
    }

    /// Shows only the rows whose cell in the cursor's column contains what you type.
    struct OpenBarInColumn("filter.open_column", "Filter This Column")
        .menu("Data", 1).context("header", 1).context("columns", 5).alias("search column")
        .tag(OCCUPIES).windowed() {}

    /// Hides the rows that fail a test. Filters add up, and edits touch only the visible rows.
    pub struct FilterRows("rows.filter", "Filter Rows")
        .icon("list-filter").menu("Data", 1).alias("where").alias("standard filter")
        .alias("advanced filter").alias("keep rows").ask("column").ask("value").tag(OCCUPIES) {
        /// The column to test, or `*` for any.
        column: AnyColumn,
        /// What to test the cells against. `empty` and `not_empty` need none.
        value: Option<String>,
        /// The test. `contains` forgives case and accents; `less` and `greater` compare as a sort does.
        op: Op = Op::Contains,
    }

    /// Shows only the rows for which an expression holds, such as `total > 100 and city = 'Rome'`.
    struct FilterBy("rows.filter_by", "Filter by Expression")
        .menu("Data", 1).alias("sql where clause, filter by formula, custom text facet")
        .tag(OCCUPIES) {
        /// The condition, in SQL.
        expression: Expression,
    }

    /// Asks for a test and a value, and filters the cursor's column by them.
    struct FilterByTest("rows.filter_test", "Filter by Condition")
        .menu("Data", 1).context("header", 1).alias("number filters").alias("date filters")
        .alias("custom filter").alias("greater than less than").alias("facet by blank")
        .tag(OCCUPIES).transient() {
        /// The test.
        op: Op,
        /// What to test the cells against. `empty` and `not_empty` need none.
        value: String,
    }

    /// Shows only the rows that have the cursor's value in its column.
    struct FilterByCell("rows.filter_cell", "Filter by This Value")
        .menu("Data", 1).context("grid", 3).alias("filter by selection")
        .alias("filter by selected cell value").alias("include").tag(OCCUPIES).transient() {}

    /// Hides the rows that have the cursor's value in its column.
    struct FilterOutCell("rows.filter_out_cell", "Filter Out This Value")
        .menu("Data", 1).context("grid", 3).alias("exclude").alias("filter excluding selection")
        .tag(OCCUPIES).transient() {}

    /// Takes one filter away.
    pub struct RemoveFilter("rows.remove_filter", "Remove Last Filter")
        .icon("x").menu("Data", 2).alias("remove facet").tag(OCCUPIES) {
        /// The filter's number, from 1; the last by default.
        filter: Option<usize>,
    }

    /// Shows all rows again.
    pub struct ClearFilters("rows.clear_filter", "Clear Filters")
        .icon("funnel-x").menu("Data", 2).context("grid", 3).alias("show all rows")
        .alias("reset filter").alias("remove all filters").alias("unfilter")
        .alias("reset all facets").tag(OCCUPIES) {}

    /// Tests the rows again, to hide those that edits have made fail the filters.
    pub struct Refilter("rows.refilter", "Apply Filters Again")
        .menu("Data", 2).alias("reapply").alias("refresh filter").tag(OCCUPIES) {}

    /// Keeps the filter that is being typed, and goes back to the grid.
    pub struct KeepFilter("filter.keep", "Keep Filter").icon("check").hidden().windowed() {}

    /// Switches the filter that is being typed between the cursor's column and any column.
    pub struct ToggleFilterColumn("filter.toggle_column", "Filter in One Column")
        .icon("columns-3").hidden().passive().windowed() {}

    /// Shows what the filter that is being typed would leave.
    struct PreviewFilter("filter.preview", "Preview Filter")
        .hidden().passive().rerun(Rerun::Debounce(Duration::from_millis(60))) {}
}

impl FilterRows {
    /// The command that puts a test in force.
    pub fn of(test: &RowTest, table: &Table) -> Invocation {
        Self::named(test.position(table).map(|column| reference(table, column)), test)
    }

    /// The same, for a column that is known only by what it was called.
    pub fn named(column: Option<String>, test: &RowTest) -> Invocation {
        let RowTest { op, value, is_expression, .. } = test;
        if *is_expression {
            return FilterBy { expression: ExpressionFor(value.clone()) }.into();
        }
        let column = AnyColumn(column.map(|reference| Column { index: 0, reference }));
        let value = Some(value.clone()).filter(|_| !matches!(op, Op::Empty | Op::NotEmpty));
        Self { column, value, op: *op }.into()
    }
}

fn typed_test(bar: &FilterBar) -> Option<RowTest> {
    let value = Some(bar.field.get()).filter(|text| !text.is_empty())?;
    Some(RowTest::on_cells(bar.column, Op::Contains, value))
}

fn change(change: impl FnOnce(&mut Vec<ViewFilter>) + 'static) -> Fallible<Change<View>> {
    Ok(Change::new(|view: &mut View| {
        view.change_filters(change);
        Ok(rows_shown(view))
    }))
}

/// Works out filters, and hands them to `keep`.
fn apply<T: Scope>(
    cx: &mut Context<'_, T>,
    tests: Vec<RowTest>,
    keep: impl FnOnce(&mut View, Vec<ViewFilter>) + 'static,
) -> Fallible {
    let table = cx.commands.view(cx.scope()).ok_or("No table is open")?.table().clone();
    let (slow, tested) = (is_slow(&table) && !tests.is_empty(), table.clone());
    let work = move |watch: &dyn Watch| apply_tests(tests, &table, watch);
    compute(cx, "Filtering", slow, work, move |cx, filters: Vec<ViewFilter>| {
        in_view(cx, |view| {
            let notices = left_out(view, &tested, &filters)?;
            keep(view, filters);
            notices.into_iter().for_each(|text| view.commands.notify(Level::Warning, text));
            catch_up(view.commands, view.document());
            Ok(())
        })
    })
}

/// A notice for each of `filters` that hid cells of `table` because it could not read them.
/// Rows that the view's other filters hide anyway do not count.
fn left_out(view: &View, table: &Table, filters: &[ViewFilter]) -> Fallible<Vec<String>> {
    let mut notices = Vec::new();
    for filter in filters.iter().filter(|it| matches!(it.test.op, Op::Less | Op::Greater)) {
        let others = view.filters().iter().filter(|other| other.test != filter.test);
        let rows =
            others.fold(table.all_rows(), |rows, other| rows.and(&other.hidden.visible(table)));
        let found = filter.hidden.unreadable(table, &rows)?;
        notices.extend(found.iter().map(|it| unreadable(it, "left out", &grouped(it.row + 1))));
    }
    Ok(notices)
}

/// Applies the filters again in the views of a document that has been read anew. Each that ends
/// starts the next, since filtering makes the document busy.
fn catch_up(commands: &mut Commands, id: DocumentId) {
    for scope in commands.views_of(id) {
        if busy_reason(commands, id).is_none()
            && let Some(view) = commands.state_mut::<View>(scope)
            && view.take_has_stale_filters()
        {
            commands.dispatch(Invocation::of::<Refilter>().at(scope).by(Caller::Event));
        }
    }
}

/// How many rows a view's filters leave, in words.
fn rows_shown(view: &View) -> String {
    format!("Shows {} of {}", grouped(view.rows().len()), counted(view.table().row_count(), "row"))
}

/// The change that puts one more filter in force. Macros record it as `command`.
fn add_filter(view: &View, test: RowTest, command: impl Command) -> Change<View, ViewFilter> {
    let (table, tested) = (view.table().clone(), view.table().clone());
    // The filter that is being typed is kept with no new scan, and the cursor where it is.
    let typed = view.typed_filter().filter(|typed| typed.test == test).cloned();
    let (is_new, shown) = (typed.is_none(), view.rows().clone());
    let work = move |watch: &dyn Watch| typed.map_or_else(|| test.apply(&table, &shown, watch), Ok);
    let show = move |view: &mut View, filter: &ViewFilter| {
        view.take_typed_filter(&filter.test);
        view.change_filters(|filters| filters.push(filter.clone()));
        if is_new {
            view.go_to_row(0);
        }
        Ok(rows_shown(view))
    };
    reading("Filtering", is_new && is_slow(&tested), work, show).commit(move |cx, filter| {
        record_arguments(cx, command);
        let notices = left_out(cx, &tested, std::slice::from_ref(&filter))?;
        show(cx, &filter)?;
        notices.into_iter().for_each(|text| cx.commands.notify(Level::Warning, text));
        let document = cx.document();
        catch_up(cx.commands, document);
        Ok(())
    })
}

fn filter_rows(view: &Query<'_, View>, it: FilterRows) -> Fallible<Change<View, ViewFilter>> {
    let value = match (it.value.clone(), it.op) {
        (_, Op::Empty | Op::NotEmpty) => String::new(),
        (Some(value), _) => value,
        (None, _) => return Err("`value` is missing. What to test the cells against.".into()),
    };
    let column = it.column.0.as_ref().and_then(|column| view.table().column_id(column.index));
    Ok(add_filter(view, RowTest::on_cells(column, it.op, value), it))
}

fn by_cell(cx: &mut Context<'_, View>, op: Op) -> Fallible {
    let Place { row, column } = cx.cursor();
    let test = RowTest::on_cells(cx.table().column_id(column), op, cx.table().cell(row, column)?);
    cx.forward(FilterRows::of(&test, cx.table()))
}

fn open_bar(cx: &mut Context<'_, View>, column: Option<usize>) -> Fallible {
    let (view, column) = (cx.scope(), column.and_then(|column| cx.table().column_id(column)));
    let bar = cx.commands.open(view, FilterBar { field: TextField::default(), column });
    cx.commands.subscribe(bar, |cx: &mut Context<FilterBar>, _: &TextEdited| {
        if cx.target() == cx.scope() { cx.forward(PreviewFilter {}) } else { Ok(()) }
    });
    cx.commands.focus(bar);
    Ok(())
}

/// Closes the filter bar, with its text as a filter if `keep`.
fn close_bar(commands: &mut Commands, bar: ScopeId, keep: bool) {
    let Some((scope, view)) = commands.nearest::<View>(bar) else { return };
    let test = commands.state::<FilterBar>(bar).and_then(typed_test).filter(|_| keep);
    let filter = test.map(|test| FilterRows::of(&test, view.table()).at(scope));
    commands.close(bar);
    if let Some(filter) = filter {
        commands.dispatch(filter);
    }
    commands.state_mut::<View>(scope).into_iter().for_each(|view| view.show_typed_filter(None));
}

/// Makes a filter of what is typed before a command that is not about that text, so that edits
/// and macros never depend on a filter that is half there.
fn keep_typed(cx: &mut Context<'_, Window>, command: &Declaration, handler: ScopeId) -> Fallible {
    let bar = cx.commands.scopes::<FilterBar>().next().map(|(bar, _)| bar);
    if let Some(bar) = bar.filter(|bar| *bar != handler && interrupts_typing(cx, command)) {
        close_bar(cx.commands, bar, true);
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    let is_filtered = |view: &Query<'_, View>| {
        CanExecute::when(view.is_filtered() || view.caller().is_script(), "No filter is in force")
    };
    commands.handle(|cx: &mut Context<View>, it: OpenFilterBar| {
        open_bar(cx, it.column.map(|it| it.index))
    });
    commands.handle(|cx: &mut Context<View>, _: OpenBarInColumn| {
        open_bar(cx, Column::current(&cx.commands.route_from(cx.target())).map(|it| it.index))
    });
    commands.handle_change(filter_rows);
    commands.handle_change(|view: &Query<View>, it: FilterBy| {
        Ok(add_filter(view, RowTest::by_expression(it.expression.0.clone()), it))
    });
    commands.handle_change(|_: &Query<View>, FilterByTest { op, value }| {
        Ok(Change::forward(invocation!(FilterRows { op, value: Some(value) })))
    });
    commands
        .handle(|cx: &mut Context<View>, _: FilterByCell| by_cell(cx, Op::Equals))
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, _: FilterOutCell| by_cell(cx, Op::NotEquals))
        .can(has_cells);
    commands
        .handle_change(|cx: &Query<View>, RemoveFilter { filter }| {
            let index = filter
                .unwrap_or(cx.filters().len())
                .checked_sub(1)
                .filter(|it| *it < cx.filters().len());
            let index = index.ok_or("There is no such filter")?;
            change(move |filters| drop(filters.remove(index)))
        })
        .can(is_filtered);
    commands.handle_change(|_: &Query<View>, _: ClearFilters| change(Vec::clear)).can(is_filtered);
    commands
        .handle(|cx: &mut Context<View>, _: Refilter| {
            let exists =
                |test: &RowTest| test.column.is_none() || test.position(cx.table()).is_some();
            let tests = cx.filters().iter().map(|it| it.test.clone()).filter(exists).collect();
            apply(cx, tests, |view, new| view.change_filters(|filters| *filters = new))
        })
        .can(is_filtered);
    commands.flag::<View>("filtered", |view| view.is_filtered());

    commands.subscribe(commands.root(), |cx: &mut Context<Window>, changed: &DocumentChanged| {
        catch_up(cx.commands, changed.0);
        Ok(())
    });

    commands.prepare(keep_typed);
    commands.handle_text::<FilterBar>();
    commands.handle(|cx: &mut Context<FilterBar>, _: PreviewFilter| {
        apply(cx, Vec::from_iter(typed_test(cx)), |view, mut filters| {
            view.show_typed_filter(filters.pop());
            view.go_to_row(0);
        })
    });
    commands
        .handle(|cx: &mut Context<FilterBar>, _: ToggleFilterColumn| {
            let current = cx
                .commands
                .view(cx.scope())
                .and_then(|view| view.table().column_id(view.cursor().column));
            cx.column = current.filter(|_| cx.column.is_none());
            cx.forward(PreviewFilter {})
        })
        .checked(|bar, _| bar.column.is_some());
    let close = |cx: &mut Context<FilterBar>, keep| {
        let bar = cx.scope();
        close_bar(cx.commands, bar, keep);
        Ok(())
    };
    commands.handle(move |cx: &mut Context<FilterBar>, _: KeepFilter| close(cx, true));
    commands.handle(move |cx: &mut Context<FilterBar>, _: Cancel| close(cx, false));
}
