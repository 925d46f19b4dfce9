//! The grid. Only the rows and columns on screen are read and drawn.

mod cells;
mod comparison;
mod geometry;
mod header;
pub mod measure;
mod pointer;
mod preview;
mod scroll;

use egui::{Id, Rect, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use geometry::Geometry;
use preview::Difference;
pub use scroll::{Position, Scroll};

use super::parts::draft_ui;
use crate::editor::commands::filter::ClearFilters;
use crate::editor::commands::record::NewRecord;
use crate::editor::prelude::*;
use crate::surface::{self, Theme, paint};

/// What the parts of the grid draw from.
struct Scene<'a> {
    commands: &'a Commands,
    /// The grid's scope.
    scope: ScopeId,
    view: &'a View,
    theme: &'a Theme,
    at: Geometry,
    /// What to mark, if this is a preview.
    difference: Option<&'a Difference>,
}

impl Scene<'_> {
    fn id(&self, part: impl std::hash::Hash + std::fmt::Debug) -> Id {
        Id::unique(("grid", self.scope, part))
    }

    fn send(&self, invocation: impl Into<Invocation>) {
        self.commands.send(invocation.into().at(self.scope));
    }

    /// The cursor's cell, which may be off screen.
    fn cursor_rect(&self) -> Rect {
        let cursor = self.view.cursor();
        self.at.cell(self.view.rows().rank(cursor.row), self.view.column_rank(cursor.column))
    }
}

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View, scroll: &mut Scroll) {
    let pane = commands.nearest::<View>(scope).map(|(pane, _)| pane);
    match pane.and_then(|pane| commands.previewed::<View>(pane)) {
        Some(draft) => preview::show(ui, commands, scope, (view, draft), scroll),
        None => {
            scroll.aside = None;
            draw(ui, commands, scope, view, scroll, None);
        }
    }
}

fn draw(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    view: &View,
    scroll: &mut Scroll,
    difference: Option<&Difference>,
) {
    let theme = surface::theme(ui.ctx());
    let editor = commands.part::<CellEditor>(scope).map(|(editor, _)| editor);
    let at = scroll.update(ui, view, &theme, editor.is_some());
    let scene = Scene { commands, scope, view, theme: &theme, at, difference };
    pointer::body(ui, &scene);
    cells::show(ui, &scene, scroll);
    comparison::show(ui, &scene);
    header::show(ui, &scene, scroll);
    pointer::gutter(ui, &scene, scroll);
    scroll.bars(ui, &scene);
    if view.rows().is_empty() {
        empty_ui(ui, &scene);
    } else if let Some(editor) = editor {
        editor_ui(ui, &scene, editor);
    } else {
        describe_cursor(ui, &scene);
    }
}

fn empty_ui(ui: &mut Ui, scene: &Scene<'_>) {
    let (text, mend) = match scene.view.table().row_count() {
        0 => ("This table has no rows yet.", Invocation::of::<NewRecord>()),
        _ => ("No row passes the filters.", Invocation::of::<ClearFilters>()),
    };
    ui.scope_builder(UiBuilder::new().max_rect(scene.at.body), |ui| {
        ui.spacing_mut().item_spacing.y = scene.theme.spacing;
        paint::empty_state(ui, scene.theme, "table", text);
        ui.vertical_centered(|ui| surface::button(ui, scene.commands, mend.at(scene.scope)));
    });
}

/// Tells screen readers and input methods where the cursor is.
fn describe_cursor(ui: &Ui, scene: &Scene<'_>) {
    let (view, rect) = (scene.view, scene.cursor_rect());
    if !scene.at.body.intersects(rect) {
        return;
    }
    surface::set_caret(ui.ctx(), scene.commands, scene.scope, rect);
    ui.interact(rect, scene.id("cursor"), Sense::hover()).widget_info(|| {
        let cursor = view.cursor();
        let text =
            view.table().row(cursor.row).map(|row| row.preview(cursor.column, 200).0.into_owned());
        let label = format!(
            "Row {}, {}: {}",
            cursor.row + 1,
            view.table().column_name(cursor.column),
            text.unwrap_or_default()
        );
        WidgetInfo::labeled(Role::Cell, true, label)
    });
}

/// The text field over the cursor's cell. It grows with its text, and stays inside the grid.
fn editor_ui(ui: &mut Ui, scene: &Scene<'_>, editor: ScopeId) {
    /// More text than this fills the largest editor anyway.
    const MEASURED: usize = 4000;
    let (theme, body, cell) = (scene.theme, scene.at.body, scene.cursor_rect());
    let Some(field) = scene.commands.text_field(editor) else { return };
    let text = field.with_text(|text| text[..text.floor_char_boundary(MEASURED)].to_owned());
    let (padding, widest) = (vec2(24.0, 10.0), cell.width().max(560.0).min(body.width()));
    let needed =
        ui.painter().layout(text, theme.font(), theme.text, widest - padding.x).size() + padding;
    let size = needed.max(cell.size()).min(vec2(widest, (body.height() * 0.6).max(cell.height())));
    let corner = cell.min.min(body.max - size).max(body.min);
    draft_ui(ui, scene.commands, editor, "Cell text", Rect::from_min_size(corner, size));
}
