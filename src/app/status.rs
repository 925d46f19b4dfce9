//! The status bar: where the cursor is, what is running, and how the file is read.

use egui::{Align, Id, Label, Layout, RichText, Ui, UiBuilder, vec2};

use super::search::row_count;
use crate::command::standard::StopRecording;
use crate::editor::commands::file::dialect::{
    ConvertLineEnds, WithDelimiter, WithEncoding, WithHeader, WithQuote,
};
use crate::editor::commands::file::save::SaveAs;
use crate::editor::commands::file::sheet::SwitchSheet;
use crate::editor::commands::validation::ShowProblems;
use crate::editor::prelude::*;
use crate::surface::{self, Button};
use crate::table::detect;

/// A narrower bar leaves out the dialect while a job needs the room.
const ROOM_FOR_BOTH: f32 = 1100.0;

pub fn show(ui: &mut Ui, commands: &Commands) {
    let theme = surface::theme(ui.ctx());
    let active = commands.find_view(WhichTable::Active);
    let size = vec2(ui.available_width(), theme.row_height + 2.0);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.set_height(size.y);
        ui.spacing_mut().item_spacing.x = 0.0;
        let has_room =
            size.x > if commands.jobs().next().is_some() { ROOM_FOR_BOTH } else { 640.0 };
        if let Some((scope, view)) = active.filter(|_| has_room) {
            dialect(ui, commands, scope, view);
        }
        let of_table = active
            .and_then(|(_, view)| view.known_problems())
            .map_or(0, |problems| problems.total());
        if let count @ 1.. = of_table + surface::problems(commands).len() {
            let button = Button::new(commands, Invocation::of::<ShowProblems>());
            ui.add(button.label(counted(count, "problem")).icon("triangle-alert").flat());
        }
        if let Some(steps) = commands.recorded_steps() {
            let button = Button::new(commands, Invocation::of::<StopRecording>());
            ui.add(
                button
                    .label(format!("Recording: {}", counted(steps, "step")))
                    .icon("square")
                    .primary(),
            );
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = theme.spacing;
            ui.add_space(theme.spacing);
            surface::job_status(ui, commands);
            if let Some((scope, view)) = active {
                let text = RichText::new(summary(commands, scope, view)).color(theme.muted);
                // Its own id, or it would be new, and read out, whenever a job came or went.
                ui.scope_builder(UiBuilder::new().scope_id(Id::unique("summary")), |ui| {
                    let label = ui.add(Label::new(text).truncate().selectable(false));
                    super::grid::read_out_changes(&label);
                });
                announce_saving(ui, commands, view);
            }
        });
    });
}

/// Tells a screen reader what the dot on a tab shows, since a save has no message.
fn announce_saving(ui: &Ui, commands: &Commands, view: &View) {
    ui.ctx().accesskit_node_builder(Id::unique("saving"), |node| {
        let is_dirty = commands.document(view.document()).is_dirty();
        node.set_role(egui::Role::Log);
        node.set_label(if is_dirty { "Unsaved changes" } else { "No unsaved changes" });
        node.set_live(egui::accesskit::Live::Polite);
    });
}

fn summary(commands: &Commands, scope: ScopeId, view: &View) -> String {
    if view.table().is_partial() {
        return "Showing the first rows".to_owned();
    }
    let mut parts =
        vec![format!("{}, {}", row_count(view), counted(view.table().column_count(), "column"))];
    if let hidden @ 1.. = view.table().column_count() - view.columns().len() {
        parts[0] += &format!(" ({} hidden)", grouped(hidden));
    }
    if !view.selection().is_single() {
        parts.push(format!(
            "{} × {} selected",
            grouped(view.selected_rows().len()),
            grouped(view.selected_columns().len())
        ));
    }
    if let Some(Ok(totals)) =
        commands.part::<Grid>(scope).and_then(|(_, grid)| grid.totals.current())
    {
        parts.push(totals.to_string());
    }
    parts.join("   ·   ")
}

/// From the right.
fn dialect(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    let dialect = view.table().dialect();
    let capital = |name: String| {
        name.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(name.chars().skip(1))
            .collect::<String>()
    };
    let header = match dialect.header_row {
        0 => "No header".to_owned(),
        line => format!("Header in row {line}"),
    };
    let (document, import) = (commands.document(view.document()), view.table().import());
    if document.is_imported() {
        let sheet = import.sheets.get(import.sheet).map(|sheet| format!("Sheet: {}", sheet.name));
        let sheet = sheet.map(|label| (label, Invocation::of::<SwitchSheet>()));
        let origin = (format!("Imported from {}", import.name()), Invocation::of::<SaveAs>());
        let parts = [origin].into_iter().chain(sheet);
        for (label, invocation) in parts.chain([(header, Invocation::of::<WithHeader>())]) {
            ui.add(Button::new(commands, invocation.at(scope)).label(label).flat());
        }
        return;
    }
    let bom = if dialect.bom { " BOM" } else { "" };
    for (label, invocation) in [
        (detect::line_end_name(dialect.line_end).to_owned(), Invocation::of::<ConvertLineEnds>()),
        (
            format!("{}{bom}", detect::encoding_name(dialect.encoding)),
            Invocation::of::<WithEncoding>(),
        ),
        (
            match dialect.quote {
                crate::table::NO_QUOTE => "No quotes".to_owned(),
                quote => format!("{} quotes", capital(detect::quote_name(quote))),
            },
            Invocation::of::<WithQuote>(),
        ),
        (capital(detect::delimiter_name(dialect.delimiter)), Invocation::of::<WithDelimiter>()),
        (header, Invocation::of::<WithHeader>()),
    ] {
        ui.add(Button::new(commands, invocation.at(scope)).label(label).flat());
    }
}
