//! The grid. Only the rows and columns on screen are read and drawn.

mod accessibility;
mod cells;
mod comparison;
pub mod draft;
mod geometry;
mod header;
mod heights;
mod lettering;
pub mod measure;
mod pointer;
mod preview;
mod scroll;
mod wrap;

use egui::{Id, Rect, Ui, UiBuilder};

pub use accessibility::read_out_changes;
use geometry::Geometry;
use preview::Difference;
pub use scroll::{Position, Scroll};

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
    let at = scroll.update(ui, (view, difference), &theme, editor.is_some());
    let scene = Scene { commands, scope, view, theme: &theme, at, difference };
    pointer::body(ui, &scene);
    cells::show(ui, &scene, scroll);
    comparison::show(ui, &scene);
    header::show(ui, &scene, scroll);
    pointer::gutter(ui, &scene, scroll);
    scroll.bars(ui, &scene);
    accessibility::describe(ui, &scene);
    if view.rows().is_empty() {
        empty_ui(ui, &scene);
    } else if let Some(editor) = editor {
        draft::show(ui, &scene, editor);
    } else if scene.at.body.intersects(scene.cursor_rect()) {
        surface::set_caret(ui.ctx(), commands, scope, scene.cursor_rect());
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
