//! Commands that open a new table made from the visible rows, and the way back to those rows.

use std::ffi::OsStr;
use std::path::Path;
use std::rc::Rc;

use crate::command::Change;
use crate::editor::prelude::*;
use crate::table::{self, RowSet, Table, Watch};

crate::command! {
    /// Opens a table with a row for each value of some columns, and totals of its rows.
    struct Group("table.group", "Group Rows")
        .icon("group").menu("Table", 0).context("header", 3)
        .alias("group by, aggregate, subtotals, summarize by, sum by, count by")
        .ask("show").tag(READS) {
        /// The column, or several with commas, whose values make the groups.
        by: Columns,
        /// What to work out for each group, such as `count(*), sum(total) as revenue`.
        show: Totals = Totals::count(),
    }

    /// Opens a table with a row for each value of some columns, and a column for each of another.
    struct Pivot("table.pivot", "Pivot Table")
        .icon("table-2").menu("Table", 0)
        .alias("crosstab, cross tabulation, long to wide, pivot wider, spread, columnize")
        .ask("across").ask("show").tag(READS) {
        /// The column, or several with commas, whose values make the rows.
        by: Columns,
        /// The column whose values make the columns.
        across: Column,
        /// What to work out for each cell, such as `sum(total)`.
        show: Totals = Totals::count(),
    }

    /// Opens a table with a row for each cell: its column's name and its value.
    struct Unpivot("table.unpivot", "Unpivot Columns")
        .menu("Table", 0).alias("melt, wide to long, pivot longer, gather").tag(READS) {
        /// The column, or several with commas, to repeat in each new row.
        keep: Columns,
    }

    /// Opens a table whose rows are this one's columns.
    struct Transpose("table.transpose", "Transpose")
        .menu("Table", 0).alias("swap rows and columns, flip table, rotate table").tag(READS) {}

    /// Opens the rows that a row of a grouped table stands for.
    struct ShowRows("table.show_rows", "Show Rows of Group")
        .menu("Table", 0).context("grid", 3).alias("drill down, show details, dive") {
        /// The row; the cursor's by default.
        row: Option<RowNumber>,
    }
}

/// Makes a table from the visible rows, and opens it as `title`. Its first columns are `by`, if
/// its rows are groups.
fn derive(
    view: &Query<'_, View>,
    (label, title): (&str, String),
    by: Option<&[usize]>,
    make: impl FnOnce(&Table, &RowSet, &dyn Watch) -> table::Result<Table> + Send + 'static,
) -> Fallible<Change<View, Table>> {
    let (source, table, rows) = (view.document(), view.table().clone(), view.rows().clone());
    let document = view.commands.document(source);
    let stem = document.source().and_then(Path::file_stem).map(OsStr::to_string_lossy);
    let name = format!("{} {title}", stem.as_deref().unwrap_or(&document.name));
    let by = by.map(|by| by.iter().filter_map(|column| table.column_id(*column)).collect());
    let (used, filters, slow) = (table.clone(), view.filters().to_vec(), is_slow(&table));
    let change = new_table(label, slow, move |watch| make(&table, &rows, watch));
    Ok(change.commit(move |cx, made: Table| {
        let grouping = by.map(|by| {
            Rc::new(Grouping { source, table: used.clone(), filters, by, groups: made.clone() })
        });
        open_derived(cx.commands, Document::derived(name, made, grouping)?, (source, used));
        Ok(())
    }))
}

fn open_derived(commands: &mut Commands, document: Document, source: (DocumentId, Table)) {
    // The window shows them as a banner.
    for doubt in document.table().doubts() {
        if !commands.has_window() {
            commands.notify(Level::Warning, doubt.message.clone());
        }
    }
    let view = open_document(commands, document);
    let Some(id) = commands.view(view).map(View::document) else { return };
    if let Some(warning) = commands.document_mut(id).write_journal() {
        commands.notify(Level::Warning, warning);
    }
    if let Some(script) = commands.service_mut::<Script>() {
        script.note_derived(id, source);
    }
}

fn group(view: &Query<'_, View>, Group { by, show }: Group) -> Fallible<Change<View, Table>> {
    let title = format!("by {}", references(view.table(), &by.indices).join(", "));
    derive(view, ("Grouping", title), Some(&by.indices.clone()), move |table, rows, watch| {
        table.grouped(rows, &by.indices, &show.0, watch)
    })
}

fn pivot(view: &Query<'_, View>, it: Pivot) -> Fallible<Change<View, Table>> {
    let (by, across, show) = (it.by.indices.clone(), it.across.index, it.show.0.clone());
    let title = format!("across {}", it.across.reference);
    derive(view, ("Pivoting", title), Some(&it.by.indices), move |table, rows, watch| {
        table.pivoted(rows, (&by, across), &show, watch)
    })
}

/// The grouping behind a view's rows, and the table that they came from as it is now.
fn behind<'a>(
    commands: &'a Commands,
    view: &View,
) -> Result<(&'a Rc<Grouping>, &'a Table), String> {
    let grouping = commands.document(view.document()).grouping.as_ref();
    let grouping = grouping.filter(|it| it.groups.is_related(view.table()));
    let grouping = grouping.ok_or("This table is not made of groups")?;
    let source = commands.workspace().documents.get(&grouping.source);
    let source = source.ok_or("The table that was grouped has been closed")?;
    let has_column = |id: &_| source.table().column_position(*id).is_some();
    match source.table().is_related(&grouping.table) && grouping.by.iter().all(has_column) {
        true => Ok((grouping, source.table())),
        false => {
            Err(format!("{} has been read again or has lost a column. Group it anew", source.name))
        }
    }
}

fn show_rows(cx: &mut Context<'_, View>, ShowRows { row }: ShowRows) -> Fallible {
    let (grouping, table) =
        behind(cx.commands, cx).map(|(it, table)| (it.clone(), table.clone()))?;
    let row = row.map_or(cx.cursor().row, |row| row.index);
    // The group is what the row held when it was made, whatever has been typed over that.
    let made = cx.table().row_id(row).and_then(|id| grouping.groups.row_position(id));
    let cells = grouping.groups.row(made.ok_or("This row was added by hand, and is no group")?)?;
    let test = |(id, value): (&_, std::borrow::Cow<'_, str>)| {
        RowTest::on_cells(Some(*id), Op::Equals, value.into_owned())
    };
    let tests: Vec<RowTest> = grouping.by.iter().zip(cells.cells()).map(test).collect();
    drop(cells);
    record_arguments(cx, ShowRows { row: Some(RowNumber::at(row)) });
    let slow = is_slow(&table);
    let work = move |watch: &dyn Watch| apply_tests(tests, &table, watch);
    compute(cx, "Filtering", slow, work, move |cx, filters: Vec<ViewFilter>| {
        let mut view = View::new(grouping.source, behind(cx.commands, cx)?.1.clone());
        view.change_filters(|all| all.extend(grouping.filters.iter().cloned().chain(filters)));
        open_view(cx.commands, view);
        Ok(())
    })
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle_change(group);
    commands.handle_change(pivot);
    commands.handle_change(|view: &Query<View>, Unpivot { keep }| {
        derive(view, ("Unpivoting", "unpivoted".into()), None, move |table, rows, watch| {
            table.unpivoted(rows, &keep.indices, watch)
        })
    });
    commands.handle_change(|view: &Query<View>, _: Transpose| {
        derive(view, ("Transposing", "transposed".into()), None, Table::transposed)
    });
    commands.handle(show_rows).can(|view| match behind(view.commands, view) {
        Ok(_) => has_cells(view),
        Err(why) => CanExecute::Disabled(why.into()),
    });
    commands.flag::<View>("grouped", |view| behind(view.commands, view).is_ok());
}
