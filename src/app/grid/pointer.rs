//! Clicks and drags on the cells and the row numbers, each sent as a command.

use egui::{PointerButton, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::{Scene, Scroll};
use crate::command::standard::Focus;
use crate::drawing;
use crate::editor::commands::cursor::Select;
use crate::editor::commands::rows::DeleteRows;
use crate::editor::prelude::*;
use crate::surface::{self, Button};
use crate::table::Changes;

/// The seconds within which a second click belongs to the first.
const DOUBLE_CLICK: f64 = 0.4;

pub(super) fn select(
    scene: &Scene<'_>,
    row: Option<usize>,
    column: Option<usize>,
    span: Span,
    extend: bool,
) {
    scene.send(Select {
        row: row.map(RowNumber::at),
        column: column.map(Column::numbered),
        span,
        extend,
    });
}

/// Where the primary button has just gone down on a widget. Selecting does not wait for it to rise.
pub(super) fn pressed_at(response: &Response) -> Option<Pos2> {
    let input = |input: &egui::InputState| {
        input.pointer.primary_pressed().then(|| input.pointer.press_origin())
    };
    let origin = response.ctx.input(input)?;
    response.interact_pointer_pos().map(|now| origin.unwrap_or(now))
}

/// Selecting by press and drag, and the context menu, for the cells or for whole rows.
fn selecting(ui: &Ui, scene: &Scene<'_>, response: &Response, span: Span, menu: &str) {
    let Scene { view, at, .. } = scene;
    let place = |point: Pos2| {
        let place = view.nth(at.row_at(point.y), at.column_at(point.x));
        if span == Span::Rows {
            Place { column: view.selection().corner.column, ..place }
        } else {
            place
        }
    };
    let go =
        |place: Place, extend| select(scene, Some(place.row), Some(place.column), span, extend);
    let Some(pointer) = response.interact_pointer_pos() else { return };
    if !view.has_cells() {
        if response.clicked() || response.secondary_clicked() {
            scene.send(Invocation::of::<Focus>());
        }
    } else if let Some(point) = pressed_at(response) {
        go(place(point), ui.input(|input| input.modifiers.shift));
    } else if response.dragged_by(PointerButton::Primary)
        && place(pointer) != view.selection().corner
    {
        go(place(pointer), true);
    } else if response.secondary_clicked() {
        let Place { row, column } = place(pointer);
        let is_selected =
            view.selected_rows().contains(row) && view.selected_columns().contains(&column);
        if is_selected && (span == Span::Cells || view.selection().span == span) {
            scene.send(Invocation::of::<Focus>());
        } else {
            go(place(pointer), false);
        }
    }
    if span == Span::Rows || !surface::gestures(response, scene.commands, scene.scope) {
        surface::context_menu(response, scene.commands, menu, scene.scope);
    }
}

pub(super) fn body(ui: &Ui, scene: &Scene<'_>) {
    let response = ui.interact(scene.at.body, scene.id("body"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Grid, true, &scene.commands.document(scene.view.document()).name)
    });
    drawing::stands_for(&response, Select::ID);
    selecting(ui, scene, &response, Span::Cells, "grid");
    let hovered = response
        .hover_pos()
        .filter(|point| scene.at.is_on_cell(*point) && scene.commands.overlay().is_none());
    let notes = hovered.map(|point| {
        notes(scene, scene.view.nth(scene.at.row_at(point.y), scene.at.column_at(point.x)))
    });
    if let Some(notes) = notes.filter(|notes| !notes.is_empty()) {
        response
            .on_hover_ui_at_pointer(|ui| notes.into_iter().for_each(|note| drop(ui.label(note))));
    }
}

/// Why a cell is marked.
pub(super) fn notes(scene: &Scene<'_>, Place { row, column }: Place) -> Vec<String> {
    let view = scene.view;
    let problems = view.known_problems().into_iter().flat_map(|problems| problems.at(row, column));
    let mut notes: Vec<String> = problems.map(|problem| problem.message.clone()).collect();
    let changes = Changes::between(scene.commands.document(view.document()).saved(), view.table());
    if changes.is_changed(row, column)
        && let Ok(Some(old)) = changes.saved_value(row, column)
    {
        notes.push(if old.is_empty() {
            "Was empty".to_owned()
        } else {
            format!("Was: {}", drawing::glimpse(&old))
        });
    }
    notes
}

/// The row numbers, and the delete button of the row under the pointer.
pub(super) fn gutter(ui: &Ui, scene: &Scene<'_>, scroll: &mut Scroll) {
    let Scene { view, at, theme, .. } = scene;
    let side = theme.row_height - 6.0;
    // The buttons have a lane of their own, so that pressing one does not select its row.
    let (lane, numbers) = at.gutter().split_left_right_at_x(at.outer.left() + side + 3.0);
    let response = ui.interact(numbers, scene.id("gutter"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::RowHeader, true, "Row numbers"));
    drawing::stands_for(&response, Select::ID);
    selecting(ui, scene, &response, Span::Rows, "gutter");

    let is_over = ui.rect_contains_pointer(lane.union(at.body)) && ui.ctx().dragged_id().is_none();
    let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| is_over) else { return };
    let (index, middle) = (at.row_at(pointer.y), at.first_line(at.row_at(pointer.y)).center());
    let rect = Rect::from_center_size(pos2(lane.right() - side / 2.0, middle), vec2(side, side));
    let is_whole = at.y_range(index).contains(pointer.y) && lane.expand(1.0).contains_rect(rect);
    // The next row slides under the pointer, where the rest of a double click would delete it too.
    let now = ui.input(|input| input.time);
    let pause = scroll.deleted_at.map_or(0.0, |then| then + DOUBLE_CLICK - now);
    if pause > 0.0 {
        ui.ctx().request_repaint_after_secs(pause as f32);
    } else if let Some(row) = view.rows().nth(index).filter(|_| is_whole) {
        let delete = invocation!(DeleteRows { row: Some(Rows::one(row)) }).at(scene.scope);
        let button = Button::new(scene.commands, delete)
            .label(format!("Delete Row {}", row + 1))
            .icon("trash-2");
        if button.icon_only().show_at(ui, rect, scene.id(("delete", row))).clicked() {
            scroll.deleted_at = Some(now);
        }
    }
}
