//! The list of columns. Delete, Copy and Select All mean columns here.

use super::page::{Entry, Look, Page};
use super::panel::{SidePanel, select_all};
use crate::command::standard::{Copy, Delete};
use crate::editor::commands::columns::{DeleteColumns, HideColumns, UnhideColumns};
use crate::editor::prelude::*;

crate::command! {
    /// Lists the columns, to hide, reorder, rename and delete them.
    pub struct ShowColumns("columns.show", "Columns Panel")
        .icon("columns-3").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("list columns, manage columns, column list, fields, outline") {}

    /// Hides the columns selected in the list, or shows them if they are hidden.
    struct ToggleHidden("columns.toggle", "Hide or Show Columns").hidden().transient() {}
}

fn entry_of(commands: &Commands, view: &View, index: usize) -> Entry {
    let (is_shown, column) = (view.shows_column(index), Some(Columns::numbered(index)));
    let button = match is_shown {
        true => invocation!(HideColumns { column }),
        false => invocation!(UnhideColumns { column }),
    };
    let kind = commands.field_of(view, index).map(|field| format!("{}   ", field.kind.name()));
    let note = format!("{}{}", kind.unwrap_or_default(), by_number(index));
    let title = name_or_number(view.table(), index);
    Entry { label: title.clone(), title, look: Look::Toggle { is_shown, button, note } }
}

impl SidePanel for ColumnList {
    type Show = ShowColumns;
    const TITLE: &'static str = "Columns";

    fn page<'a>(_: &'a Side<Self>, commands: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let Some(view) = view else { return Page::without_table() };
        let count = view.table().column_count();
        Page::list(count, |index| entry_of(commands, view, index)).headed(counted(count, "column"))
    }

    fn moved(cx: &mut Context<'_, Side<Self>>, column: usize) -> Fallible {
        in_view(cx, |view| {
            view.go_to_column(column);
            Ok(())
        })
    }

    fn first(_: &Commands, view: &View) -> usize {
        view.cursor().column
    }

    fn install(commands: &mut Commands) {
        let has_table = |panel: &Query<'_, Side<Self>>| {
            CanExecute::when(panel.nearest::<View>().is_some(), "No table is open")
        };
        commands
            .handle(|cx: &mut Context<Side<Self>>, _: Delete| {
                run_instead(cx, Invocation::of::<DeleteColumns>())
            })
            .can(has_table)
            .can(can_run::<_, DeleteColumns>);
        commands
            .handle(|cx: &mut Context<Side<Self>>, _: Copy| {
                in_view(cx, |view| {
                    let cells = (view.rows().clone(), chosen_columns(view.commands, view.target()));
                    copy_cells(view, cells, view.table().has_header(), |_| Ok(()))
                })
            })
            .can(has_table);
        commands.handle(select_all::<Self>).can(has_table);
        commands
            .handle(|cx: &mut Context<Side<Self>>, _: ToggleHidden| {
                let view = cx.commands.view(cx.scope()).ok_or("No table is open")?;
                let chosen = chosen_columns(cx.commands, cx.scope());
                if chosen.iter().any(|column| view.shows_column(*column)) {
                    return cx.forward(Invocation::of::<HideColumns>());
                }
                cx.forward(UnhideColumns { column: Some(Columns::of(view, chosen)) })
            })
            .can(has_table);
    }
}
