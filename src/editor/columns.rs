//! Commands that change columns, or how a view shows them.

use super::panel::ColumnsPanel;
use super::params::{Column, Columns, END, Slot, chosen_columns};
use super::view::{Place, View};
use super::work::{EDITS, edit};
use crate::command::{
    CanExecute, Command, Commands, Context, Fallible, Invocation, Kind, Param, Route,
};
use crate::table::{ColumnId, Edit};

/// The narrowest and the widest that a column can be, in points.
pub const WIDTHS: std::ops::RangeInclusive<f32> = 28.0..=4000.0;

/// A column's new name. Its prompt starts with the present one.
pub struct NewName(String);

impl Param for NewName {
    fn kind() -> Kind {
        Kind::Text
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        Ok(Self(text.to_owned()))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        Some(route.nearest::<View>()?.table.column_name(Column::current(route)?.index).to_owned())
    }
}

crate::command! {
    /// Inserts a blank column to the left of the cursor.
    struct Insert("columns.insert", "Insert Column")
        .icon("between-vertical-start").menu("Columns", 1).panel("columns", 0)
        .context("header", 2).context("columns", 1).ask("name").tag(EDITS)
        .alias("insert column left, insert column before, add field") {
        /// The new column's name.
        name: Option<String>,
        /// The column to put it before, or `end`.
        column: Option<Slot>,
    }

    /// Adds a blank column after the last.
    pub struct Append("columns.append", "Append Column")
        .menu("Columns", 1).ask("name").tag(EDITS)
        .alias("add column at end, add last column") {
        /// The new column's name.
        name: Option<String>,
    }

    /// Gives a column another name.
    pub struct Rename("columns.rename", "Rename Column")
        .icon("pencil").menu("Columns", 1).panel("columns", 0).context("header", 2)
        .context("columns", 1).tag(EDITS)
        .alias("rename header, edit header, change column name, rename field") {
        /// The new name.
        name: NewName,
        /// The column.
        column: Column,
    }

    /// Deletes the selected columns.
    pub struct DeleteColumns("columns.delete", "Delete Columns")
        .icon("trash-2").menu("Columns", 1).panel("columns", 0).context("header", 2)
        .context("columns", 1).tag(EDITS)
        .alias("delete field") {
        /// The column, or several with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Moves a column to another place.
    pub struct MoveColumn("columns.move", "Move Column")
        .icon("move-horizontal").menu("Columns", 2).tag(EDITS)
        .alias("reorder columns, rearrange columns, move column to end")
        .alias("move column to beginning") {
        /// The column whose place it takes, or `end`.
        to: Slot,
        /// The column.
        column: Column,
    }

    /// Moves the cursor's column one place to the left.
    struct MoveLeft("columns.move_left", "Move Column Left")
        .icon("arrow-left").menu("Columns", 2).panel("columns", 1).context("columns", 2).tag(EDITS)
        .repeats()
        .alias("shift column left") {}

    /// Moves the cursor's column one place to the right.
    struct MoveRight("columns.move_right", "Move Column Right")
        .icon("arrow-right").menu("Columns", 2).panel("columns", 1).context("columns", 2).tag(EDITS)
        .repeats()
        .alias("shift column right") {}

    /// Splits a column into several wherever it has a separator.
    struct Split("columns.split", "Split Column")
        .icon("split").menu("Columns", 3).context("header", 3).tag(EDITS)
        .alias("text to columns, split into several columns, split text, split cells")
        .alias("split by delimiter") {
        /// The text between the parts.
        separator: String,
        /// The column.
        column: Column,
        /// The most columns to make; the last keeps the rest.
        parts: Option<usize>,
    }

    /// Joins the selected columns into the first of them; with one, joins the next to it.
    struct Merge("columns.merge", "Merge Columns")
        .icon("merge").menu("Columns", 3).context("header", 3).context("columns", 3).ask("separator").tag(EDITS)
        .alias("join columns, concatenate, concat, textjoin, merge cells") {
        /// The text to put between the parts.
        separator: String = " ".to_owned(),
        /// The columns, with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Takes the selected columns out of this view and its exports. They are still saved.
    pub struct Hide("columns.hide", "Hide Columns")
        .icon("eye-off").menu("Columns", 4).context("header", 4).context("columns", 4)
        .alias("collapse column") {
        /// The column, or several with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Brings hidden columns back.
    pub struct Show("columns.unhide", "Show Hidden Columns")
        .icon("eye").menu("Columns", 4).panel("columns", 2).context("header", 4)
        .context("columns", 4)
        .alias("unhide, unhide columns, show all columns, expand columns") {
        /// The column, or several with commas; all by default.
        column: Option<Columns>,
    }

    /// Keeps the columns up to this one in sight when scrolling sideways, or lets them go again.
    struct Freeze("columns.freeze", "Freeze Columns")
        .icon("snowflake").menu("Columns", 4).context("header", 4)
        .transient()
        .alias("freeze panes, unfreeze panes, freeze first column, pin column, lock column")
        .alias("sticky column") {
        /// The last column to keep in sight.
        column: Column,
    }

    /// Makes the selected columns as wide as the text on screen needs.
    pub struct Fit("columns.fit", "Fit Column Width")
        .icon("unfold-horizontal").menu("Columns", 4).context("header", 4)
        .windowed()
        .alias("autofit, autofit column width, autosize, optimal width, fit to contents") {
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Sets a column's width.
    pub struct Resize("columns.resize", "Set Column Width").windowed()
        .alias("resize column, column width, widen column") {
        /// The width, in points.
        width: f32,
        /// The column.
        column: Column,
    }
}

fn go_to_column(cx: &mut Context<'_, View>, column: usize) {
    let place = Place { column, ..cx.cursor() };
    cx.go(place);
    let target = cx.target();
    if let Some(panel) = cx.commands.state_mut::<ColumnsPanel>(target) {
        panel.list.go(column, false);
    }
}

fn insert(cx: &mut Context<'_, View>, name: Option<String>, at: usize) -> Fallible {
    let names = cx.table.column_names();
    let mut fresh = (names.len() + 1..).map(|number| format!("Column {number}"));
    let name = name.or_else(|| fresh.find(|name| !names.contains(name))).unwrap_or_default();
    let step = match at < names.len() {
        true => Invocation::of::<Insert>().with("column", Column::at(&cx.table, at).reference),
        // `end` would mean a column of that name, where there is one.
        false => Invocation::of::<Append>(),
    };
    cx.record_as(step.with("name", &name));
    edit(cx, Edit::InsertColumn { at, name }, move |cx, _| go_to_column(cx, at))
}

fn move_column(cx: &mut Context<'_, View>, column: Column, to: usize) -> Fallible {
    let last = cx.table.column_count() - 1;
    let ends = to > last && !cx.table.column_names().iter().any(|name| name == END);
    let to = to.min(last);
    let place = if ends { END.to_owned() } else { Column::at(&cx.table, to).reference };
    cx.record_as(Invocation::of::<MoveColumn>().with("to", place));
    let column = column.noted(cx);
    edit(cx, Edit::MoveColumn { column, to }, move |cx, _| go_to_column(cx, to))
}

fn nudge<C: Command>(commands: &mut Commands, by: isize, otherwise: &'static str) {
    let step = move |route: &Route<'_>| {
        let (view, column) = (route.nearest::<View>()?, Column::current(route)?);
        let to = match route.nearest::<ColumnsPanel>() {
            Some(_) => {
                column.index.checked_add_signed(by).filter(|to| *to < view.table.column_count())?
            }
            None => *view.columns.get(view.column_rank(column.index).checked_add_signed(by)?)?,
        };
        Some((column, to))
    };
    commands
        .handle(move |cx: &mut Context<View>, _: C| {
            let (column, to) = step(&cx.commands.route_from(cx.target())).ok_or(otherwise)?;
            move_column(cx, column, to)
        })
        .can(move |view| {
            CanExecute::when(step(&view.commands.route_from(view.target())).is_some(), otherwise)
        });
}

fn merge(cx: &mut Context<'_, View>, Merge { separator, column }: Merge) -> Fallible {
    let mut columns =
        column.map_or_else(|| chosen_columns(cx.commands, cx.target()), |it| it.indices);
    if let [only] = columns[..] {
        columns.push(
            *cx.columns
                .get(cx.column_rank(only + 1))
                .ok_or("There is no column to the right to merge with")?,
        );
    }
    let columns = Columns::or_chosen(Some(Columns::of(cx, columns)), cx);
    let kept = columns.first().and_then(|first| cx.table.column_id(*first));
    edit(cx, Edit::MergeColumns { columns, separator }, move |cx, _| {
        if let Some(column) = kept.and_then(|id| cx.table.column_position(id)) {
            go_to_column(cx, column);
        }
    })
}

fn ids(view: &View, columns: &[usize]) -> Vec<ColumnId> {
    columns.iter().filter_map(|column| view.table.column_id(*column)).collect()
}

fn set_hidden(view: &mut View, columns: &[usize], hidden: bool) -> Fallible {
    for id in ids(view, columns) {
        if hidden {
            view.hidden.insert(id)
        } else {
            view.hidden.remove(&id)
        };
    }
    view.reshow();
    view.reveals += 1;
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<View>, Insert { name, column }| {
        let current =
            Column::current(&cx.commands.route_from(cx.target())).map_or(0, |it| it.index);
        insert(cx, name, column.map_or(current, |slot| slot.0))
    });
    commands.handle(|cx: &mut Context<View>, Append { name }| {
        insert(cx, name, cx.table.column_count())
    });
    commands
        .handle(|cx: &mut Context<View>, Rename { name, column }| {
            let column = column.noted(cx);
            edit(cx, Edit::RenameColumn { column, name: name.0 }, |_, _| ())
        })
        .can(|view| {
            CanExecute::when(
                view.table.has_header(),
                "The file has no header row; reopen it with one",
            )
        });
    commands
        .handle(|cx: &mut Context<View>, DeleteColumns { column }| {
            let columns = Columns::or_chosen(column, cx);
            let first = columns.iter().copied().min().unwrap_or(0);
            edit(cx, Edit::DeleteColumns { columns }, move |cx, _| go_to_column(cx, first))
        })
        .can_with(|view, it| {
            let chosen = || chosen_columns(view.commands, view.target()).len();
            let doomed = it.column.as_ref().map_or_else(chosen, |given| given.indices.len());
            CanExecute::when(
                doomed < view.table.column_count(),
                "A table needs at least one column",
            )
        });
    commands
        .handle(|cx: &mut Context<View>, MoveColumn { to, column }| move_column(cx, column, to.0));
    nudge::<MoveLeft>(commands, -1, "This is the first column");
    nudge::<MoveRight>(commands, 1, "This is the last column");
    commands.handle(|cx: &mut Context<View>, Split { separator, column, parts }| {
        let column = column.noted(cx);
        edit(cx, Edit::SplitColumn { column, separator, parts }, |_, _| ())
    });
    commands
        .handle(merge)
        .can(|view| CanExecute::when(view.table.column_count() > 1, "There is only one column"));
    commands
        .handle(|cx: &mut Context<View>, Hide { column }| {
            let columns = Columns::or_chosen(column, cx);
            set_hidden(cx, &columns, true)
        })
        .can_with(|view, it| {
            let chosen = it.column.as_ref().map_or_else(
                || chosen_columns(view.commands, view.target()),
                |it| it.indices.clone(),
            );
            let doomed =
                chosen.iter().filter(|column| view.columns.binary_search(column).is_ok()).count();
            CanExecute::when(doomed < view.columns.len(), "At least one column has to stay in view")
        });
    commands
        .handle(|cx: &mut Context<View>, Show { column }| {
            let columns = Columns::or_all(column, cx);
            set_hidden(cx, &columns, false)
        })
        .can(|view| {
            CanExecute::when(view.columns.len() < view.table.column_count(), "No column is hidden")
        });
    commands
        .handle(|cx: &mut Context<View>, Freeze { column }| {
            let count = cx.column_rank(column.index + 1);
            cx.frozen = if count <= cx.frozen { 0 } else { count };
            Ok(())
        })
        .checked(|view, it| view.column_rank(it.column.index) < view.frozen);
    commands.declare::<Fit>();
    commands.handle(|cx: &mut Context<View>, Resize { width, column }| {
        let id = cx.table.column_id(column.index).ok_or("There is no such column")?;
        cx.widths.insert(id, width.clamp(*WIDTHS.start(), *WIDTHS.end()));
        Ok(())
    });
}
