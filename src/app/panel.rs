//! Drawing the side panels, and what their lists have in common.

mod changes;
mod columns;
mod history;
mod problems;
mod summary;

use egui::{Align, Frame, Id, Label, Layout, Rect, Ui, vec2};

use super::document::strip;
use crate::command::standard::{Accept, SelectInList};
use crate::command::{Commands, ScopeId};
use crate::drawing;
use crate::editor::panel::{JobsPanel, List};
use crate::editor::workspace::WorkspaceAccess;
use crate::surface::{self, Theme, paint};

/// What a side panel draws from.
struct Side<'a> {
    commands: &'a Commands,
    scope: ScopeId,
    theme: &'a Theme,
}

/// What one click on an entry does. A double click always accepts it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Click {
    Selects,
    Accepts,
}

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId) {
    surface::scope(ui, commands, scope, |ui| {
        let theme = surface::theme(ui.ctx());
        let side = Side { commands, scope, theme: &theme };
        ui.spacing_mut().item_spacing.y = 0.0;
        if let Some(panel) = commands.state(scope) {
            problems::show(ui, &side, panel);
        } else if let Some(panel) = commands.state(scope) {
            jobs(ui, &side, panel);
        } else if let Some(view) = commands.view(scope) {
            commands
                .state(scope)
                .into_iter()
                .for_each(|panel| columns::show(ui, &side, view, panel));
            commands
                .state(scope)
                .into_iter()
                .for_each(|panel| summary::show(ui, &side, view, panel));
            commands
                .state(scope)
                .into_iter()
                .for_each(|panel| changes::show(ui, &side, view, panel));
            commands
                .state(scope)
                .into_iter()
                .for_each(|panel| history::show(ui, &side, view, panel));
        } else {
            side.empty(ui, "table", "Open a file to see this.");
        }
    });
}

impl Side<'_> {
    /// A line of text, and the panel's own toolbar.
    fn heading(&self, ui: &mut Ui, text: &str) {
        strip(ui, self.theme.header, |ui| {
            let size = vec2(ui.available_width(), self.theme.row_height + 2.0);
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                surface::panel_toolbar(
                    ui,
                    self.commands,
                    self.commands.scope_name(self.scope),
                    self.scope,
                );
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(drawing::glimpse(text)).truncate().selectable(false))
                });
            });
        });
    }

    fn empty(&self, ui: &mut Ui, icon: &str, text: &str) {
        Frame::new().inner_margin(self.theme.spacing * 2.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = self.theme.spacing;
            paint::empty_state(ui, self.theme, icon, text);
        });
    }

    /// A list whose entries are `lines` high. `label` names an entry for screen readers.
    fn list(
        &self,
        ui: &mut Ui,
        (list, count): (&List, usize),
        (lines, click): (f32, Click),
        label: impl Fn(usize) -> String,
        draw: impl Fn(&mut Ui, Rect, usize),
    ) {
        let Self { commands, scope, theme } = *self;
        let (height, selected) = (
            theme.row_height + 2.0 + (lines - 1.0) * (theme.font_size + 4.0),
            list.selected(count),
        );
        let shows_selection = click == Click::Selects || commands.focused() == scope;
        Frame::new().inner_margin(4.0).show(ui, |ui| {
            drawing::list(
                ui,
                Id::unique(("list", scope)),
                (count, height),
                Some(list.highlight.min(count)),
                |ui, index| {
                    let info =
                        drawing::entry(&label(index), shows_selection && selected.contains(&index));
                    let (response, rect) = paint::list_row(ui, theme, height, info);
                    draw(ui, rect, index);
                    let extend = ui.input(|input| input.modifiers.shift);
                    if response.clicked()
                        || (response.secondary_clicked() && !selected.contains(&index))
                    {
                        commands.send(
                            crate::invocation!(SelectInList { entry: index + 1, extend }).at(scope),
                        );
                    }
                    if response.double_clicked() != (click == Click::Accepts) && response.clicked()
                    {
                        commands
                            .send(crate::invocation!(Accept { entry: Some(index + 1) }).at(scope));
                    }
                    surface::context_menu(&response, commands, commands.scope_name(scope), scope);
                },
            );
        });
    }

    /// Draws an icon at the left of an entry, and returns the room after it.
    fn icon(&self, ui: &Ui, rect: Rect, icon: &str, ink: egui::Color32) -> Rect {
        let size = self.theme.font_size;
        paint::icon(
            ui.painter(),
            rect.left_top() + vec2(size / 2.0, self.theme.row_height / 2.0 + 1.0),
            icon,
            size,
            ink,
        );
        rect.with_min_x(rect.left() + size + self.theme.spacing)
    }
}

/// The upper and the lower line of an entry.
fn two_lines(rect: Rect) -> (Rect, Rect) {
    rect.shrink2(vec2(0.0, 4.0)).split_top_bottom_at_fraction(0.5)
}

fn jobs(ui: &mut Ui, side: &Side<'_>, panel: &JobsPanel) {
    let jobs: Vec<_> = side.commands.jobs().collect();
    if jobs.is_empty() {
        return side.empty(
            ui,
            "activity",
            "Nothing is running. Slow work shows here, and can be cancelled.",
        );
    }
    side.list(
        ui,
        (&panel.list, jobs.len()),
        (1.4, Click::Selects),
        |index| jobs[index].label.clone(),
        |ui, rect, index| {
            let builder =
                egui::UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center));
            surface::job_ui(&mut ui.new_child(builder), side.commands, jobs[index]);
        },
    );
}
