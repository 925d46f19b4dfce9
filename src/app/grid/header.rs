//! The column headers: selecting, dragging, resizing, and each one's menu.

use egui::{CursorIcon, Painter, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::pointer::{pressed_at, select};
use super::{Scene, Scroll};
use crate::app::parts::column_label;
use crate::command::standard::ContextMenu;
use crate::command::standard::SelectAll;
use crate::drawing;
use crate::editor::commands::columns::{FitColumns, MoveColumn, RenameColumn, ResizeColumn};
use crate::editor::commands::cursor::Select;
use crate::editor::commands::sort::AddSortKey;
use crate::editor::prelude::*;
use crate::surface::{self, paint};
use crate::table::{SortKey, SortOrder};

/// How far from an edge a drag resizes.
const GRIP: f32 = 4.0;

pub(super) fn show(ui: &Ui, scene: &Scene<'_>, scroll: &mut Scroll) {
    let Scene { view, theme, at, .. } = scene;
    let strip = Rect::from_x_y_ranges(ui.max_rect().x_range(), at.header().y_range());
    ui.painter().rect_filled(strip, 0.0, theme.header);
    let corner = ui.interact(strip.with_max_x(at.body.left()), scene.id("corner"), Sense::CLICK);
    corner.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, "All rows and columns"));
    drawing::stands_for(&corner, SelectAll::ID);
    if corner.clicked() {
        select(scene, None, None, Span::Cells, false);
        scene.send(Invocation::of::<SelectAll>());
    }
    let sorted = scene.commands.document(view.document()).history().sorted_by();
    for (columns, room) in at.bands() {
        let room = Rect::from_x_y_ranges(room, strip.y_range());
        let painter = ui.painter_at(room);
        for shown in columns.clone() {
            let rect = Rect::from_x_y_ranges(at.x_range(shown), strip.y_range());
            let column = view.columns()[shown];
            let response = ui.interact(
                rect.intersect(room),
                scene.id(("header", column)),
                Sense::CLICK | Sense::DRAG,
            );
            let has_button = ui.rect_contains_pointer(response.rect)
                && !ui.input(|input| input.pointer.is_decidedly_dragging())
                && rect.width() > 44.0;
            paint_name(
                &painter,
                scene,
                (rect, shown),
                &sorted,
                has_button,
                scroll.is_numeric(view, column),
            );
            act(ui, scene, &response, column, !sorted.is_empty());
            if has_button {
                chevron(ui, scene, &response);
            }
        }
        // The edges come last, so that they lie over both of their neighbours.
        for shown in columns.filter(|shown| at.x_range(*shown).max <= room.right()) {
            resize(ui, scene, scroll, shown);
        }
    }
    ui.painter().hline(strip.x_range(), strip.bottom() - 0.5, theme.line());
    ui.painter().vline(at.body.left() - 0.5, strip.y_range(), theme.line());
}

fn paint_name(
    painter: &Painter,
    scene: &Scene<'_>,
    (rect, shown): (Rect, usize),
    sorted: &[SortKey],
    has_button: bool,
    is_numeric: bool,
) {
    let Scene { view, theme, .. } = scene;
    let column = view.columns()[shown];
    let name = view.table().column_name(column);
    let is_selected = view.selection().span != Span::Rows
        && view.selected_columns().binary_search(&column).is_ok();
    if is_selected {
        painter.rect_filled(rect, 0.0, theme.selection);
    }
    let mut room = rect.shrink2(vec2(theme.spacing + 1.0, 0.0));
    if has_button {
        room.max.x -= theme.font_size + 2.0;
    }
    let is_faulty = column >= view.table().header_width()
        || view
            .known_problems()
            .is_some_and(|it| it.in_row(None).iter().any(|problem| problem.column == Some(column)));
    let id = view.table().column_id(column);
    let is_filtered = view.all_filters().any(|filter| filter.test.column == id);
    let arrow = |order| if order == SortOrder::Descending { "arrow-down" } else { "arrow-up" };
    let rank = sorted.iter().position(|key| key.column == column);
    if let Some(rank) = rank.filter(|_| sorted.len() > 1) {
        let number = (rank + 1).to_string();
        room.max.x = drawing::text_right(painter, room, &number, theme.small_font(), theme.accent);
    }
    let icons = [
        rank.map(|rank| (arrow(sorted[rank].order), theme.accent)),
        is_filtered.then_some(("funnel", theme.accent)),
        is_faulty.then_some(("triangle-alert", theme.error)),
    ];
    for (icon, ink) in icons.into_iter().flatten() {
        paint::icon(
            painter,
            pos2(room.right() - theme.small_font_size / 2.0, room.center().y),
            icon,
            theme.small_font_size,
            ink,
        );
        room.max.x -= theme.small_font_size + 2.0;
    }
    let draw = if is_numeric { drawing::text_right } else { drawing::text };
    let is_named = view.table().has_header() && !name.trim().is_empty();
    draw(
        painter,
        room,
        &column_label(view, column),
        theme.font(),
        if is_named { theme.text } else { theme.muted },
    );
    // A thick edge stands for hidden columns.
    let next = view.columns().get(shown + 1).copied().unwrap_or(view.table().column_count());
    let edge = if next > column + 1 { Stroke::new(3.0, theme.accent) } else { theme.line() };
    painter.vline(rect.right() - edge.width / 2.0, rect.y_range(), edge);
}

/// Selects a column for a menu to act on, unless it is among the selected ones.
fn aim(scene: &Scene<'_>, column: usize) {
    let view = scene.view;
    if view.selection().span != Span::Columns || !view.selected_columns().contains(&column) {
        select(scene, None, Some(column), Span::Columns, false);
    }
}

fn act(ui: &Ui, scene: &Scene<'_>, response: &Response, column: usize, is_sorted: bool) {
    let Scene { view, at, .. } = scene;
    response
        .widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, column_label(view, column)));
    drawing::stands_for(response, Select::ID);
    // Shift widens a selection of columns, unless there is a sort to add to.
    let shift = ui.input(|input| input.modifiers.shift);
    let sorts = shift && (is_sorted || view.selection().span != Span::Columns);
    if pressed_at(response).is_some() && !sorts {
        select(scene, None, Some(column), Span::Columns, shift);
    }
    if response.clicked() && sorts {
        scene.send(AddSortKey { column: Column::numbered(column) });
    } else if response.double_clicked() {
        scene.send(invocation!(RenameColumn { column: Column::numbered(column) }));
    } else if response.secondary_clicked() {
        aim(scene, column);
        surface::context_menu(response, scene.commands, "header", scene.scope);
    }
    let Some(pointer) = response.interact_pointer_pos() else { return };
    let shown = at.column_at(pointer.x);
    let to = view.columns()[shown];
    if to != column && response.drag_stopped() {
        scene.send(MoveColumn { to: Slot::at(view.table(), to), column: Column::numbered(column) });
    } else if to != column && response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        let x = if to > column { at.x_range(shown).max } else { at.x_range(shown).min };
        let over = egui::LayerId::new(egui::Order::Foreground, scene.id("drop"));
        ui.ctx().layer_painter(over).with_clip_rect(at.outer).vline(
            x,
            at.outer.y_range(),
            Stroke::new(3.0, scene.theme.accent),
        );
    }
}

/// The mark at the right end of the header under the pointer, which opens its menu.
fn chevron(ui: &Ui, scene: &Scene<'_>, response: &Response) {
    let (theme, header) = (scene.theme, response.rect);
    let side = theme.row_height - 6.0;
    let rect = Rect::from_center_size(
        pos2(header.right() - GRIP - side / 2.0, header.center().y),
        vec2(side, side),
    );
    let is_over = ui.rect_contains_pointer(rect);
    if is_over {
        ui.painter().rect_filled(rect, theme.rounding, theme.hover);
    }
    paint::icon(
        ui.painter(),
        rect.center(),
        "chevron-down",
        theme.font_size,
        if is_over { theme.text } else { theme.muted },
    );
    if is_over && response.clicked() {
        scene.send(invocation!(ContextMenu { menu: Some("header".to_owned()) }));
    }
}

fn resize(ui: &Ui, scene: &Scene<'_>, scroll: &mut Scroll, shown: usize) {
    let (column, extent) = (scene.view.columns()[shown], scene.at.x_range(shown));
    let rect =
        Rect::from_x_y_ranges(extent.max - GRIP..=extent.max + GRIP, scene.at.header().y_range());
    let response = ui
        .interact(rect, scene.id(("edge", column)), Sense::CLICK | Sense::DRAG)
        .on_hover_and_drag_cursor(CursorIcon::ResizeColumn);
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Splitter,
            true,
            format!("Width of {}", column_label(scene.view, column)),
        )
    });
    drawing::stands_for(&response, ResizeColumn::ID);
    let width = response
        .interact_pointer_pos()
        .map(|pointer| (pointer.x - extent.min).clamp(*WIDTHS.start(), *WIDTHS.end()));
    if response.double_clicked() {
        scene.send(FitColumns { column: Some(Columns::numbered(column)) });
    } else if response.dragged() {
        scroll.resizing = scene.view.table().column_id(column).zip(width);
        ui.ctx().request_repaint();
    } else if let Some((_, width)) = scroll.resizing.take_if(|_| response.drag_stopped()) {
        scene.send(ResizeColumn { width, column: Column::numbered(column) });
    }
}
