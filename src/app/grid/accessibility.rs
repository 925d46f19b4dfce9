//! The grid as a table in the accessibility tree. Nothing is made unless that tree is asked for.
//!
//! The table counts all its rows and columns, and holds those on screen and the cursor's. The
//! header is row 0. egui can give the focus only to a widget and can nest only `Ui`s, so the rows
//! are added to the tree that it has finished.

use egui::accesskit::{self, Action, Invalid, Node, NodeId, Role};
use egui::{Context, Event, FullOutput, Rect, Ui};

use super::{Scene, pointer};
use crate::editor::commands::cursor::Select;
use crate::editor::prelude::*;
use crate::table::{Row, SortOrder};

/// How much of a cell is read out, and of the cursor's.
const SPOKEN_CHARS: usize = 200;
const SPOKEN_AT_CURSOR: usize = 4000;

/// What the grids of this frame add to the tree.
#[derive(Default)]
struct Tables {
    nodes: Vec<(NodeId, Node)>,
    /// Each grid, with its rows and its headers, which egui has put elsewhere.
    grids: Vec<(NodeId, Vec<NodeId>, Vec<NodeId>)>,
    focus: Option<NodeId>,
}

impl egui::Plugin for Tables {
    fn debug_name(&self) -> &'static str {
        "rowcall tables"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let Self { nodes, grids, focus } = std::mem::take(self);
        let Some(update) = &mut output.platform_output.accesskit_update else { return };
        for (id, node) in &mut update.nodes {
            for (grid, rows, headers) in &grids {
                if id == grid {
                    node.set_children(rows.clone());
                } else if node.children().iter().any(|child| headers.contains(child)) {
                    let others = node.children().iter().filter(|child| !headers.contains(child));
                    node.set_children(others.copied().collect::<Vec<_>>());
                }
            }
        }
        update.nodes.extend(nodes);
        if let Some(cell) = focus
            && update.focus == egui::accesskit_root_id().accesskit_id()
        {
            update.focus = cell;
        }
    }
}

/// Has a screen reader say a label whenever it changes, as one with a count of rows or matches.
pub fn read_out_changes(label: &egui::Response) {
    label.ctx.accesskit_node_builder(label.id, |node| node.set_live(accesskit::Live::Polite));
}

fn node(role: Role, rect: Rect) -> Node {
    let mut node = Node::new(role);
    let [x0, y0, x1, y1] = [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(f64::from);
    node.set_bounds(accesskit::Rect { x0, y0, x1, y1 });
    node
}

/// The indices in order, with one more.
fn including(indices: impl Iterator<Item = usize>, one: Option<usize>) -> Vec<usize> {
    let mut all: Vec<usize> = indices.chain(one).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// Marks the headers on screen as the table's, and returns them.
fn headers(ui: &Ui, scene: &Scene<'_>, columns: &[usize]) -> Vec<NodeId> {
    let view = scene.view;
    let sorted = scene.commands.document(view.document()).history().sorted_by();
    let mark = |shown: &usize| {
        let (column, ctx) = (view.columns()[*shown], ui.ctx());
        let id = Some(scene.id(("header", column))).filter(|id| ctx.has_accesskit_node(*id))?;
        ctx.accesskit_node_builder(id, |node| {
            node.set_row_index(0);
            node.set_column_index(*shown);
            if let Some(key) = sorted.iter().find(|key| key.column == column) {
                node.set_sort_direction(match key.order {
                    SortOrder::Descending => accesskit::SortDirection::Descending,
                    _ => accesskit::SortDirection::Ascending,
                });
            }
            id.accesskit_id()
        })
    };
    columns.iter().filter_map(mark).collect()
}

/// A cell's name has its row and column too, since not every system passes the indices on.
fn cell(scene: &Scene<'_>, place: Place, row: Result<&Row<'_>, String>, rect: Rect) -> Node {
    let (view, is_cursor) = (scene.view, place == scene.view.cursor());
    let most = if is_cursor { SPOKEN_AT_CURSOR } else { SPOKEN_CHARS };
    let text = match row.map(|row| row.preview(place.column, most)) {
        Ok((text, _)) if text.is_empty() => "blank".to_owned(),
        Ok((text, has_more)) => text.into_owned() + if has_more { "…" } else { "" },
        Err(error) => error,
    };
    let mut cell = node(Role::GridCell, rect);
    let name = name_or_number(view.table(), place.column);
    cell.set_label(format!("Row {}, {name}: {text}", place.row + 1));
    cell.set_author_id(Select::ID);
    cell.add_action(Action::Click);
    cell.add_action(Action::Focus);
    if view.known_problems().is_some_and(|it| it.at(place.row, place.column).next().is_some()) {
        cell.set_invalid(Invalid::True);
    }
    if let Some(notes) = is_cursor.then(|| pointer::notes(scene, place)).filter(|it| !it.is_empty())
    {
        cell.set_description(notes.join(". "));
    }
    cell
}

pub(super) fn describe(ui: &Ui, scene: &Scene<'_>) {
    let (Scene { view, at, .. }, grid) = (scene, scene.id("body"));
    if !ui.ctx().has_accesskit_node(grid) {
        return;
    }
    ui.ctx().accesskit_node_builder(grid, |node| {
        node.set_row_count(view.rows().len() + 1);
        node.set_column_count(view.columns().len());
        node.set_multiselectable();
    });
    let asked: Vec<NodeId> = ui.input(|input| {
        let target = |event: &Event| match event {
            Event::AccessKitActionRequest(it) => {
                matches!(it.action, Action::Click | Action::Focus).then_some(it.target_node)
            }
            _ => None,
        };
        input.events.iter().filter_map(target).collect()
    });
    let cursor = view.has_cells().then(|| view.cursor());
    let on_screen = at.bands().into_iter().flat_map(|(columns, _)| columns);
    let columns = including(on_screen, cursor.map(|it| view.column_rank(it.column)));
    let cell_id = |it: Place| scene.id(("cell", it.row, it.column)).accesskit_id();
    let (selected_rows, selected_columns) = (view.selected_rows(), view.selected_columns());

    let (headers, mut top) = (headers(ui, scene, &columns), node(Role::Row, at.header()));
    top.set_row_index(0);
    top.set_children(headers.clone());
    let mut rows = vec![scene.id("headers").accesskit_id()];
    let mut nodes = vec![(rows[0], top)];
    for index in including(at.rows(), cursor.map(|it| view.rows().rank(it.row))) {
        let Some(position) = view.rows().nth(index) else { continue };
        let cells = view.table().row(position);
        let mut row = node(Role::Row, Rect::from_x_y_ranges(at.body.x_range(), at.y_range(index)));
        row.set_row_index(index + 1);
        row.set_row_index_text((position + 1).to_string());
        for shown in columns.iter().copied() {
            let place = Place { row: position, column: view.columns()[shown] };
            let cells = cells.as_ref().map_err(ToString::to_string);
            let (id, mut cell) = (cell_id(place), cell(scene, place, cells, at.cell(index, shown)));
            cell.set_row_index(index + 1);
            cell.set_column_index(shown);
            cell.set_selected(
                selected_rows.contains(position)
                    && selected_columns.binary_search(&place.column).is_ok(),
            );
            if asked.contains(&id) {
                pointer::select(scene, Some(position), Some(place.column), Span::Cells, false);
            }
            row.push_child(id);
            nodes.push((id, cell));
        }
        let id = scene.id(("row", position)).accesskit_id();
        rows.push(id);
        nodes.push((id, row));
    }
    let has_keyboard = scene.commands.keyboard() == scene.scope;
    let focus = has_keyboard.then(|| cursor.map_or(grid.accesskit_id(), cell_id));
    ui.ctx().add_plugin(Tables::default());
    ui.ctx().with_plugin(|tables: &mut Tables| {
        tables.nodes.extend(nodes);
        tables.grids.push((grid.accesskit_id(), rows, headers));
        tables.focus = tables.focus.or(focus);
    });
}
