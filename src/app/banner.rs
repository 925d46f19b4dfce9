//! What the user should know about a document's file, with the ways to answer.

use egui::{Color32, Label, Ui};

use super::parts::strip;
use crate::editor::commands::file::dialect::Reopen;
use crate::editor::commands::file::disk::{DismissNotices, KeepMine, Reload};
use crate::editor::commands::file::save::{Save, SaveAs};
use crate::editor::commands::file::sheet::SwitchSheet;
use crate::editor::panels::ShowChanges;
use crate::editor::prelude::*;
use crate::surface::{self, Button, paint};

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    let (theme, document) = (surface::theme(ui.ctx()), commands.document(view.document()));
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
        (("Save As…", Invocation::of::<SaveAs>()), ("Dismiss", Invocation::of::<DismissNotices>()));
    match document.disk_change() {
        // While it is being read again there is nothing to decide.
        Some(DiskChange::Changed(_)) if busy_reason(commands, view.document()).is_none() => {
            let answers = vec![
                ("Reload", Invocation::of::<Reload>()),
                ("Keep Mine", Invocation::of::<KeepMine>()),
                save_as,
            ];
            let text = format!("Another program has changed {}.", document.name);
            banner(theme.changed, &text, answers);
        }
        Some(DiskChange::Deleted) => {
            let text =
                format!("{} has been deleted or moved. Saving writes it anew.", document.name);
            banner(theme.changed, &text, vec![("Save", Invocation::of::<Save>()), save_as]);
        }
        _ => {}
    }
    if let Some(note) = &document.recovery_note {
        let review = ("Review Changes", Invocation::of::<ShowChanges>());
        banner(theme.selection, note, vec![review, dismiss.clone()]);
    }
    if document.shows_notices && !view.table().is_partial() {
        for warning in view.table().warnings() {
            let remedy = warning.remedy().map(|(label, it)| (label, Reopen::from(&it).into()));
            let answers = remedy.into_iter().chain([dismiss.clone()]).collect();
            banner(theme.changed, &warning.to_string(), answers);
        }
        for doubt in view.table().doubts() {
            let others = doubt.alternatives.iter();
            let others = others.map(|(label, it)| (label.as_str(), Reopen::from(it).into()));
            let import = view.table().import();
            let is_of_sheets = import.notice.as_ref() == Some(&doubt.message)
                && document.workbook().is_some_and(|it| it.sheets.len() > 1);
            let switch = is_of_sheets.then(|| ("Switch Sheet…", Invocation::of::<SwitchSheet>()));
            let answers = others.chain(switch).chain([dismiss.clone()]).collect();
            banner(theme.selection, &doubt.message, answers);
        }
    }
}
