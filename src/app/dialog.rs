//! Drawing the open dialog.

use egui::{Align, Layout, RichText, Ui};

use crate::command::standard::Accept;
use crate::command::standard::Cancel;
use crate::editor::prelude::*;
use crate::surface::{self, Button};

pub fn show(ui: &Ui, commands: &Commands) {
    let Some((scope, dialog)) = commands.scopes::<Dialog>().next() else { return };
    surface::dialog(ui, commands, scope, |ui| {
        let theme = surface::theme(ui.ctx());
        ui.set_width(400.0_f32.min(ui.ctx().content_rect().width() - 60.0));
        ui.label(RichText::new(&dialog.title).size(theme.font_size + 3.0));
        ui.add_space(theme.spacing);
        ui.label(RichText::new(&dialog.text).color(theme.muted));
        ui.add_space(theme.spacing * 2.0);
        let answers = (1..)
            .zip(&dialog.answers)
            .map(|(entry, (label, _))| (*label, invocation!(Accept { entry: Some(entry) })));
        let answers: Vec<(&str, Invocation)> =
            answers.chain([(dialog.way_out, Invocation::of::<Cancel>())]).collect();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (index, (label, invocation)) in answers.into_iter().enumerate().rev() {
                    let button = Button::new(commands, invocation.at(scope)).label(label);
                    if index == dialog.highlight {
                        let response = ui.add(button.primary());
                        ui.ctx().accesskit_node_builder(response.id, |node| {
                            node.set_description(format!("{} {}", dialog.title, dialog.text));
                        });
                        crate::drawing::stands_for_focus(&response);
                    } else {
                        ui.add(button);
                    }
                }
            });
        });
    });
}
