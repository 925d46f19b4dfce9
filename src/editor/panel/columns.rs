//! The list of columns. Delete, Copy and Select All mean columns here.

use super::{List, Panel, side_scope};
use crate::command::standard::{Copy, Delete, SelectAll};
use crate::command::{CanExecute, Commands, Context, Fallible, Invocation, Query, ScopeId};
use crate::editor::clipboard;
use crate::editor::columns::{DeleteColumns, Hide, Show};
use crate::editor::panes::FocusGrid;
use crate::editor::params::{Columns, chosen_columns};
use crate::editor::view::{Place, View};
use crate::editor::work::{in_view, instead, like};
use crate::editor::workspace::WorkspaceAccess;

crate::command! {
    /// Lists the columns, to hide, reorder, rename and delete them.
    pub struct ShowColumns("columns.show", "Columns Panel")
        .icon("columns-3").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("list columns, manage columns, column list, fields, outline") {}

    /// Hides the columns selected in the list, or shows them if they are hidden.
    struct Toggle("columns.toggle", "Hide or Show Columns").hidden().transient() {}
}

#[derive(Default)]
pub struct ColumnsPanel {
    pub list: List,
}

side_scope!(ColumnsPanel, "columns");

impl Panel for ColumnsPanel {
    type Show = ShowColumns;
    const TITLE: &'static str = "Columns";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, commands: &Commands, scope: ScopeId) -> usize {
        commands.view(scope).map_or(0, |view| view.table.column_count())
    }

    fn accept(cx: &mut Context<'_, Self>, _: usize) -> Fallible {
        cx.forward(FocusGrid {})
    }

    fn moved(cx: &mut Context<'_, Self>, column: usize) -> Fallible {
        in_view(cx, |view| {
            let place = Place { column, ..view.cursor() };
            view.go(place);
            Ok(())
        })
    }

    fn first(commands: &Commands, scope: ScopeId) -> usize {
        commands.view(scope).map_or(0, |view| view.cursor().column)
    }
}

pub(super) fn install(commands: &mut Commands) {
    let has_table = |panel: &Query<'_, ColumnsPanel>| {
        CanExecute::when(panel.nearest::<View>().is_some(), "No table is open")
    };
    commands
        .handle(|cx: &mut Context<ColumnsPanel>, _: Delete| {
            instead(cx, Invocation::of::<DeleteColumns>())
        })
        .can(has_table)
        .can(like::<ColumnsPanel, DeleteColumns>);
    commands
        .handle(|cx: &mut Context<ColumnsPanel>, _: Copy| {
            in_view(cx, |view| {
                let cells = (view.rows.clone(), chosen_columns(view.commands, view.target()));
                clipboard::copy(view, cells, view.table.has_header(), |_| Ok(()))
            })
        })
        .can(has_table);
    commands
        .handle(|cx: &mut Context<ColumnsPanel>, _: SelectAll| {
            cx.record_nothing();
            cx.list =
                List { highlight: 0, anchor: cx.count(cx.commands, cx.scope()).saturating_sub(1) };
            Ok(())
        })
        .can(has_table);
    commands
        .handle(|cx: &mut Context<ColumnsPanel>, _: Toggle| {
            let view = cx.commands.view(cx.scope()).ok_or("No table is open")?;
            let chosen = chosen_columns(cx.commands, cx.scope());
            if chosen.iter().any(|column| view.columns.binary_search(column).is_ok()) {
                return cx.forward(Invocation::of::<Hide>());
            }
            cx.forward(Show { column: Some(Columns::of(view, chosen)) })
        })
        .can(has_table);
}
