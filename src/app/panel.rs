//! Drawing a side panel from its page.

mod article;
mod entry;
mod typesetting;

use egui::{Align, Frame, Id, Label, Layout, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::parts::strip;
use crate::command::standard::{Accept, SelectInList};
use crate::drawing;
use crate::editor::panels::{Entry, Look, panel_named};
use crate::editor::prelude::*;
use crate::surface::{self, Theme, paint};

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId) {
    let kind = panel_named(commands.scope_name(scope));
    let Some((list, page)) = kind.and_then(|kind| (kind.page)(commands, scope)) else { return };
    surface::scope(ui, commands, scope, |ui| {
        let theme = surface::theme(ui.ctx());
        let canvas = Canvas { commands, scope, theme: &theme };
        ui.spacing_mut().item_spacing.y = 0.0;
        page.heading.iter().for_each(|text| canvas.heading(ui, text));
        if let Some(hint) = page.search {
            strip(ui, theme.panel, |ui| _ = surface::text_field(ui, commands, scope, hint));
        }
        page.article.iter().for_each(|article| canvas.article(ui, article));
        if let Some((icon, text)) = page.emptiness {
            Frame::new().inner_margin(theme.spacing * 2.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = theme.spacing;
                paint::empty_state(ui, &theme, icon, text);
            });
        }
        page.figures.iter().for_each(|(figures, caption)| canvas.figures(ui, figures, caption));
        if let Some(text) = page.footer {
            egui::Panel::bottom(Id::unique(("footer", scope))).resizable(false).show(ui, |ui| {
                ui.add_space(theme.spacing);
                ui.label(text);
                ui.add_space(theme.spacing);
            });
        }
        if let Some(entry) = page.entry.filter(|_| page.count > 0) {
            canvas.list(ui, list, (page.count, page.click_accepts), entry);
        }
    });
}

/// What a side panel draws from.
#[derive(Clone, Copy)]
struct Canvas<'a> {
    commands: &'a Commands,
    scope: ScopeId,
    theme: &'a Theme,
}

impl Canvas<'_> {
    /// A line of text, and the panel's own toolbar.
    fn heading(self, ui: &mut Ui, text: &str) {
        let Self { commands, scope, theme } = self;
        strip(ui, theme.header, |ui| {
            let size = vec2(ui.available_width(), theme.row_height + 2.0);
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                surface::panel_toolbar(ui, commands, commands.scope_name(scope), scope);
                // An ellipsis alone would look like one more button.
                if ui.available_width() < theme.font_size * 2.0 {
                    return;
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(drawing::glimpse(text)).truncate().selectable(false))
                });
            });
        });
    }

    fn figures(self, ui: &mut Ui, figures: &[(&str, String)], caption: &str) {
        let theme = self.theme;
        Frame::new().inner_margin(vec2(theme.spacing * 2.0, theme.spacing)).show(ui, |ui| {
            for (name, value) in figures {
                let size = vec2(ui.available_width(), theme.row_height - 2.0);
                let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
                response.widget_info(|| {
                    WidgetInfo::labeled(Role::Label, true, format!("{name}: {value}"))
                });
                let room = rect.with_max_x(rect.left() + rect.width() * 0.6);
                let end = drawing::text(ui.painter(), room, name, theme.font(), theme.muted);
                let room = rect.with_min_x(end + theme.spacing * 2.0);
                drawing::text_right(ui.painter(), room, value, theme.font(), theme.text);
            }
            ui.add_space(theme.spacing * 2.0);
            ui.label(RichText::new(caption).small().weak());
        });
    }

    /// A double click accepts an entry, and one click selects it, unless it is a bar or
    /// `click_accepts`.
    fn list(
        self,
        ui: &mut Ui,
        list: List,
        (count, click_accepts): (usize, bool),
        entry: impl Fn(usize) -> Entry,
    ) {
        let (Self { commands, scope, theme }, look) = (self, entry(0).look);
        let height = theme.row_height + 2.0 + (entry::lines(&look) - 1.0) * (theme.font_size + 4.0);
        let (selected, click_accepts) =
            (list.selected(count), click_accepts || matches!(look, Look::Bar { .. }));
        let shows_selection = !click_accepts || commands.focused() == scope;
        let row = |ui: &mut Ui, index: usize| {
            let (entry, is_selected) = (entry(index), selected.contains(&index));
            let info = drawing::entry(&entry.label, shows_selection && is_selected);
            let (response, rect) = paint::list_row(ui, theme, height, info);
            if index == list.highlight.min(count - 1) {
                surface::set_caret(ui.ctx(), commands, scope, rect);
                if commands.keyboard() == scope {
                    drawing::stands_for_focus(&response);
                }
            }
            self.entry(ui, rect, entry, (index, index == list.highlight));
            let extend = ui.input(|input| input.modifiers.shift);
            if response.clicked() || (response.secondary_clicked() && !is_selected) {
                commands.send(invocation!(SelectInList { entry: index + 1, extend }).at(scope));
            }
            if response.double_clicked() != click_accepts && response.clicked() {
                commands.send(invocation!(Accept { entry: Some(index + 1) }).at(scope));
            }
            surface::context_menu(&response, commands, commands.scope_name(scope), scope);
        };
        Frame::new().inner_margin(4.0).show(ui, |ui| {
            let id = Id::unique(("list", scope));
            drawing::list(ui, id, (count, height), Some(list.highlight.min(count)), row);
        });
    }
}
