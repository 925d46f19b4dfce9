//! What shows while no table is open.

use egui::{Rect, RichText, Role, ScrollArea, Ui, UiBuilder, WidgetInfo, vec2};

use crate::command::standard::OpenPalette;
use crate::drawing;
use crate::editor::commands::file::open::{NewFile, Open};
use crate::editor::commands::help::OpenSample;
use crate::editor::panels::{ShowKeySheet, ShowManual};
use crate::editor::prelude::*;
use crate::surface::{self, Theme, paint};

const WIDTH: f32 = 460.0;
const MOST_RECENT: usize = 8;

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId) {
    surface::scope(ui, commands, scope, |ui| {
        let (theme, room) = (surface::theme(ui.ctx()), ui.max_rect());
        let size = vec2(WIDTH.min(room.width() - 24.0).max(1.0), room.height());
        ui.scope_builder(
            UiBuilder::new().max_rect(Rect::from_center_size(room.center(), size)),
            |ui| {
                ScrollArea::vertical().show(ui, |ui| {
                    ui.add_space((room.height() - 420.0).max(24.0) * 0.4);
                    contents(ui, commands, &theme);
                });
            },
        );
    });
}

fn contents(ui: &mut Ui, commands: &Commands, theme: &Theme) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal(|ui| {
        ui.add_space(theme.spacing + 2.0);
        paint::icon_ui(ui, "table", theme.heading_font_size + 4.0, theme.accent);
        ui.heading("Rowcall");
    });
    caption(ui, theme, "Edit CSV without changing a byte you did not touch. Drop a file here, or:");
    let recent = &commands.workspace().recent_files;
    // Whoever has opened a file needs no sample, and finds it in the Help menu.
    let sample = recent.is_empty().then(Invocation::of::<OpenSample>);
    for invocation in sample.into_iter().chain([
        Invocation::of::<Open>(),
        Invocation::of::<NewFile>(),
        Invocation::of::<OpenPalette>(),
        Invocation::of::<ShowManual>(),
        Invocation::of::<ShowKeySheet>(),
    ]) {
        let Some(declaration) = commands.declaration(invocation.id()) else { continue };
        let keys = shortest_key(commands, &invocation);
        let room = entry(
            ui,
            commands,
            theme,
            declaration.icon_name().unwrap_or_default(),
            declaration.title(),
            invocation,
        );
        if let Some(keys) = keys {
            paint::keys(ui.painter(), theme, room.right_center(), &keys, theme.muted);
        }
    }
    ui.add_space(theme.spacing * 2.0);
    if !recent.is_empty() {
        caption(ui, theme, "Recent files");
    } else if let Some(key) = shortest_key(commands, &Invocation::of::<OpenPalette>()) {
        tip(ui, theme, &key);
    }
    for path in recent.iter().take(MOST_RECENT) {
        let room = entry(
            ui,
            commands,
            theme,
            "file-spreadsheet",
            &file_name(path),
            invocation!(Open { path: path.clone() }),
        );
        let folder = path.parent().unwrap_or(path).to_string_lossy();
        drawing::text_right(ui.painter(), room, &folder, theme.small_font(), theme.muted);
    }
}

/// The one thing that a newcomer has to learn.
fn tip(ui: &mut Ui, theme: &Theme, key: &str) {
    let frame = egui::Frame::new().fill(theme.selection).corner_radius(theme.rounding);
    frame.inner_margin(theme.spacing * 2.0).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label(RichText::new(format!("One key to remember: {key}")).size(theme.font_size + 2.0));
        ui.add_space(theme.spacing / 2.0);
        ui.label(
            "Press it anywhere and type what you want to do, such as “sort” or “dark”. \
                  It finds the command, and shows you its key.",
        );
    });
}

fn caption(ui: &mut Ui, theme: &Theme, text: &str) {
    egui::Frame::new()
        .inner_margin(theme.spacing + 2.0)
        .show(ui, |ui| ui.label(RichText::new(text).color(theme.muted)));
}

/// A line that runs a command. It returns the room left at its right.
fn entry(
    ui: &mut Ui,
    commands: &Commands,
    theme: &Theme,
    icon: &str,
    label: &str,
    invocation: Invocation,
) -> Rect {
    let (response, rect) = paint::list_row(
        ui,
        theme,
        theme.row_height + 6.0,
        WidgetInfo::labeled(Role::Link, true, label),
    );
    paint::icon(
        ui.painter(),
        rect.left_center() + vec2(8.0, 0.0),
        icon,
        theme.font_size + 2.0,
        theme.accent,
    );
    let end = drawing::text(
        ui.painter(),
        rect.with_min_x(rect.left() + 26.0),
        label,
        theme.font(),
        theme.text,
    );
    surface::control(&response, commands, invocation);
    rect.with_min_x(end + theme.spacing * 3.0)
}
