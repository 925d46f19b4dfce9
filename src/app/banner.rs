//! What the user should know about a document's file, with the ways to answer.

use egui::{Color32, Label, Ui};

use super::document::strip;
use crate::command::{Commands, Invocation, ScopeId};
use crate::editor::document::Outside;
use crate::editor::file::dialect::Reopen;
use crate::editor::file::outside::{Dismiss, KeepMine, Reload};
use crate::editor::file::save::{Save, SaveAs};
use crate::editor::panel::ShowChanges;
use crate::editor::view::View;
use crate::editor::work;
use crate::editor::workspace::WorkspaceAccess;
use crate::surface::{self, Button, paint};

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    let (theme, document) = (surface::theme(ui.ctx()), commands.document(view.document));
    let mut banner = |fill: Color32, text: &str, answers: Vec<(&str, Invocation)>| {
        let (icon, ink) = if fill == theme.changed {
            ("triangle-alert", theme.warning)
        } else {
            ("info", theme.accent)
        };
        strip(ui, fill, |ui| {
            ui.horizontal_wrapped(|ui| {
                paint::icon_ui(ui, icon, theme.font_size + 2.0, ink);
                ui.add(Label::new(text).selectable(false));
                for (label, invocation) in answers {
                    ui.add(Button::new(commands, invocation.at(scope)).label(label).unchecked());
                }
            });
        });
    };
    let (save_as, dismiss) =
        (("Save As…", Invocation::of::<SaveAs>()), ("Dismiss", Invocation::of::<Dismiss>()));
    match document.outside {
        // While it is being read again there is nothing to decide.
        Some(Outside::Changed(_)) if work::busy(commands, view.document).is_none() => {
            let answers = vec![
                ("Reload", Invocation::of::<Reload>()),
                ("Keep Mine", Invocation::of::<KeepMine>()),
                save_as,
            ];
            banner(
                theme.changed,
                &format!("Another program has changed {}.", document.name),
                answers,
            );
        }
        Some(Outside::Deleted) => {
            let text =
                format!("{} has been deleted or moved. Saving writes it anew.", document.name);
            banner(theme.changed, &text, vec![("Save", Invocation::of::<Save>()), save_as]);
        }
        _ => {}
    }
    if let Some(note) = &document.recovery_note {
        banner(
            theme.selection,
            note,
            vec![("Review Changes", Invocation::of::<ShowChanges>()), dismiss.clone()],
        );
    }
    if document.shows_notices && !view.table.is_partial() {
        for warning in view.table.warnings() {
            let remedy = warning.remedy().map(|(label, it)| (label, Reopen::from(&it).into()));
            let answers = remedy.into_iter().chain([dismiss.clone()]).collect();
            banner(theme.changed, &warning.to_string(), answers);
        }
        for doubt in view.table.doubts() {
            let others = doubt
                .alternatives
                .iter()
                .map(|(label, overrides)| (label.as_str(), Reopen::from(overrides).into()));
            banner(theme.selection, &doubt.message, others.chain([dismiss.clone()]).collect());
        }
    }
}
