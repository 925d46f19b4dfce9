//! Commands that change columns, or how a view shows them.

use crate::command::{Kind, Param, Route};
use crate::editor::prelude::*;
use crate::table::{Edit, Table};

/// A column's new name. Its prompt starts with the present one.
pub struct NewColumnName(String);

impl Param for NewColumnName {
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
        Some(route.nearest::<View>()?.table().column_name(Column::current(route)?.index).to_owned())
    }
}

crate::command! {
    /// Inserts a blank column to the left of the cursor.
    struct InsertColumn("columns.insert", "Insert Column")
        .icon("between-vertical-start").menu("Columns", 1).panel("columns", 0)
        .context("header", 2).context("columns", 1).ask("name")
        .alias("insert column left, insert column before, add field") {
        /// The new column's name.
        name: Option<String>,
        /// The column to put it before, or `end`.
        column: Option<Slot>,
    }

    /// Inserts a blank column to the right of the cursor.
    struct InsertRight("columns.insert_right", "Insert Column Right")
        .menu("Columns", 1).context("header", 2).alias("insert column after").ask("name") {
        /// The new column's name.
        name: Option<String>,
    }

    /// Adds a blank column after the last.
    pub struct AppendColumn("columns.append", "Append Column")
        .menu("Columns", 1).ask("name")
        .alias("add column at end, add last column") {
        /// The new column's name.
        name: Option<String>,
    }

    /// Gives a column another name.
    pub struct RenameColumn("columns.rename", "Rename Column")
        .icon("pencil").menu("Columns", 1).panel("columns", 0).context("header", 2)
        .context("columns", 1)
        .alias("rename header, edit header, change column name, rename field") {
        /// The new name.
        name: NewColumnName,
        /// The column.
        column: Column,
    }

    /// Deletes the selected columns.
    pub struct DeleteColumns("columns.delete", "Delete Columns")
        .icon("trash-2").menu("Columns", 1).panel("columns", 0).context("header", 2)
        .context("columns", 1)
        .alias("delete field") {
        /// The column, or several with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Moves a column to another place.
    pub struct MoveColumn("columns.move", "Move Column")
        .icon("move-horizontal").menu("Columns", 2)
        .alias("reorder columns, rearrange columns, move column to end")
        .alias("move column to beginning") {
        /// The column whose place it takes, or `end`.
        to: Slot,
        /// The column.
        column: Column,
    }

    /// Moves the cursor's column one place to the left.
    struct MoveLeft("columns.move_left", "Move Column Left")
        .icon("arrow-left").menu("Columns", 2).panel("columns", 1).context("columns", 2)
        .repeats()
        .alias("shift column left") {}

    /// Moves the cursor's column one place to the right.
    struct MoveRight("columns.move_right", "Move Column Right")
        .icon("arrow-right").menu("Columns", 2).panel("columns", 1).context("columns", 2)
        .repeats()
        .alias("shift column right") {}

    /// Splits a column into several wherever it has a separator.
    struct SplitColumn("columns.split", "Split Column")
        .icon("split").menu("Columns", 3).context("header", 3)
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
    struct MergeColumns("columns.merge", "Merge Columns")
        .icon("merge").menu("Columns", 3).context("header", 3).context("columns", 3).ask("separator")
        .alias("join columns, concatenate, concat, textjoin, merge cells") {
        /// The text to put between the parts.
        separator: String = " ".to_owned(),
        /// The columns, with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Takes the selected columns out of this view and its exports. They are still saved.
    pub struct HideColumns("columns.hide", "Hide Columns")
        .icon("eye-off").menu("Columns", 4).context("header", 4).context("columns", 4)
        .alias("collapse column") {
        /// The column, or several with commas; the selected columns by default.
        column: Option<Columns>,
    }

    /// Brings hidden columns back.
    pub struct UnhideColumns("columns.unhide", "Show Hidden Columns")
        .icon("eye").menu("Columns", 4).panel("columns", 2).context("header", 4)
        .context("columns", 4)
        .alias("unhide, unhide columns, show all columns, expand columns") {
        /// The column, or several with commas; all by default.
        column: Option<Columns>,
    }

    /// Keeps the columns up to this one in sight when scrolling sideways, or lets them go again.
    struct FreezeColumns("columns.freeze", "Freeze Columns")
        .icon("snowflake").menu("Columns", 4).context("header", 4)
        .transient()
        .alias("freeze panes, unfreeze panes, freeze first column, pin column, lock column")
        .alias("sticky column") {
        /// The last column to keep in sight.
        column: Column,
    }

    /// Makes the selected columns as wide as the text on screen needs.
    pub struct FitColumns("columns.fit", "Fit Column Width")
        .icon("unfold-horizontal").menu("Columns", 4).context("header", 4)
        .windowed()
        .alias("autofit, autofit column width, autosize, optimal width, fit to contents") {
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Sets a column's width.
    pub struct ResizeColumn("columns.resize", "Set Column Width").windowed()
        .alias("resize column, column width, widen column") {
        /// The width, in points.
        width: f32,
        /// The column.
        column: Column,
    }
}

/// Puts the cursor, and the highlight of the Columns panel, in a column once the plan is done.
fn ending_in(
    plan: Plan,
    column: impl Fn(&Table) -> Option<usize> + Copy + 'static,
) -> Fallible<Plan> {
    let go = move |view: &mut View, _| {
        column(view.table()).into_iter().for_each(|it| view.go_to_column(it))
    };
    Ok(plan.placing(go).then(move |cx, _| {
        let Some(column) = column(cx.table()) else { return };
        if let Some(side) = cx.commands.state_mut::<Side<ColumnList>>(cx.target()) {
            side.list.go(column, false);
        }
    }))
}

fn insert(cx: &Query<'_, View>, name: &mut Option<String>, at: usize) -> Fallible<Plan> {
    let names = cx.table().column_names();
    let mut fresh = (names.len() + 1..).map(|number| format!("Column {number}"));
    let name = name.get_or_insert_with(|| fresh.find(|it| !names.contains(it)).unwrap_or_default());
    let mut plan = Plan::of(Edit::InsertColumn { at, name: name.clone() });
    if at >= names.len() {
        // `end` would mean a column of that name, where there is one.
        plan = plan.recorded_as(AppendColumn { name: Some(name.clone()) });
    }
    ending_in(plan, move |_| Some(at))
}

fn move_column(cx: &Query<'_, View>, it: &mut MoveColumn) -> Fallible<Plan> {
    it.to = Slot::at(cx.table(), it.to.index);
    let (column, to) = (it.column.index, it.to.index.min(cx.table().column_count() - 1));
    ending_in(Plan::of(Edit::MoveColumn { column, to }), move |_| Some(to))
}

fn nudge<C: Command>(commands: &mut Commands, by: isize, otherwise: &'static str) {
    let step = move |route: &Route<'_>| {
        let (view, column) = (route.nearest::<View>()?, Column::current(route)?);
        let to = match route.nearest::<Side<ColumnList>>() {
            Some(_) => column
                .index
                .checked_add_signed(by)
                .filter(|to| *to < view.table().column_count())?,
            None => *view.columns().get(view.column_rank(column.index).checked_add_signed(by)?)?,
        };
        Some((column, to))
    };
    handle_edit(commands, move |cx, _: &mut C| {
        let (column, to) = step(&cx.commands.route_from(cx.target())).ok_or(otherwise)?;
        let mut step = MoveColumn { to: Slot::at(cx.table(), to), column };
        Ok(move_column(cx, &mut step)?.recorded_as(step))
    })
    .can(move |view| {
        CanExecute::when(step(&view.commands.route_from(view.target())).is_some(), otherwise)
    });
}

fn merge(cx: &Query<'_, View>, it: &mut MergeColumns) -> Fallible<Plan> {
    let mut columns = given_or_chosen(&it.column, cx.commands, cx.target());
    if let [only] = columns[..] {
        let next = cx.columns().get(cx.column_rank(only + 1));
        columns.push(*next.ok_or("There is no column to the right to merge with")?);
    }
    it.column = Some(Columns::of(cx, columns.clone()));
    let kept = columns.first().and_then(|first| cx.table().column_id(*first));
    let plan = Plan::of(Edit::MergeColumns { columns, separator: it.separator.clone() });
    ending_in(plan, move |table| table.column_position(kept?))
}

fn set_hidden(columns: Vec<usize>, is_hidden: bool, it: impl Command) -> Change<View, Vec<usize>> {
    let show = move |view: &mut View, columns: &Vec<usize>| {
        view.set_hidden(columns, is_hidden);
        Ok(format!("Shows {}", counted(view.columns().len(), "column")))
    };
    Change::computed(|_| Ok(columns), show).commit(move |cx, columns| {
        record_arguments(cx, it);
        show(cx, &columns).map(drop)
    })
}

fn given_or_chosen(given: &Option<Columns>, commands: &Commands, target: ScopeId) -> Vec<usize> {
    given.as_ref().map_or_else(|| chosen_columns(commands, target), |it| it.indices.clone())
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, |cx, InsertColumn { name, column }: &mut _| {
        let current = Column::current(&cx.commands.route_from(cx.target()));
        let here = || Slot::at(cx.table(), current.map_or(0, |it| it.index));
        let at = column.get_or_insert_with(here).index;
        insert(cx, name, at)
    });
    handle_edit(commands, |cx, InsertRight { name }: &mut _| {
        let at = Column::current(&cx.commands.route_from(cx.target())).map_or(0, |it| it.index + 1);
        let plan = insert(cx, name, at)?;
        let recorded = InsertColumn { name: name.clone(), column: Some(Slot::at(cx.table(), at)) };
        Ok(if at < cx.table().column_count() { plan.recorded_as(recorded) } else { plan })
    });
    handle_edit(commands, |cx, AppendColumn { name }: &mut _| {
        insert(cx, name, cx.table().column_count())
    });
    handle_edit(commands, |_, RenameColumn { name, column }: &mut _| {
        Ok(Plan::of(Edit::RenameColumn { column: column.index, name: name.0.clone() }))
    })
    .can(|view| {
        CanExecute::when(
            view.table().has_header(),
            "The file has no header row; reopen it with one",
        )
    });
    handle_edit(commands, |cx, DeleteColumns { column }: &mut _| {
        let columns = Columns::or_chosen(column, cx);
        let first = columns.iter().copied().min().unwrap_or(0);
        ending_in(Plan::of(Edit::DeleteColumns { columns }), move |_| Some(first))
    })
    .can_with(|view, it| {
        let doomed = given_or_chosen(&it.column, view.commands, view.target()).len();
        CanExecute::when(doomed < view.table().column_count(), "A table needs at least one column")
    });
    handle_edit(commands, move_column);
    nudge::<MoveLeft>(commands, -1, "This is the first column");
    nudge::<MoveRight>(commands, 1, "This is the last column");
    handle_edit(commands, |_, it: &mut SplitColumn| {
        let (column, separator) = (it.column.index, it.separator.clone());
        Ok(Plan::of(Edit::SplitColumn { column, separator, parts: it.parts }))
    });
    handle_edit(commands, merge)
        .can(|view| CanExecute::when(view.table().column_count() > 1, "There is only one column"));
    commands
        .handle_change(|view: &Query<View>, mut it: HideColumns| {
            Ok(set_hidden(Columns::or_chosen(&mut it.column, view), true, it))
        })
        .can_with(|view, it| {
            let chosen = given_or_chosen(&it.column, view.commands, view.target());
            let doomed = chosen.iter().filter(|column| view.shows_column(**column)).count();
            CanExecute::when(
                doomed < view.columns().len(),
                "At least one column has to stay in view",
            )
        });
    commands
        .handle_change(|view: &Query<View>, it: UnhideColumns| {
            Ok(set_hidden(Columns::or_all(&it.column, view), false, it))
        })
        .can(|view| CanExecute::when(view.hides_columns(), "No column is hidden"));
    commands
        .handle(|cx: &mut Context<View>, FreezeColumns { column }| {
            cx.toggle_frozen(column.index);
            Ok(())
        })
        .checked(|view, it| view.column_rank(it.column.index) < view.frozen());
    commands.declare::<FitColumns>();
    commands.handle(|cx: &mut Context<View>, ResizeColumn { width, column }| {
        let id = cx.table().column_id(column.index).ok_or("There is no such column")?;
        cx.resize(id, width);
        Ok(())
    });
}
