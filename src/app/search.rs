//! The find bar, and the filters with the field that adds one.

use egui::{Align, Label, Layout, RichText, Ui, vec2};

use super::parts::strip;
use crate::command::standard::Cancel;
use crate::drawing;
use crate::editor::commands::filter::{ClearFilters, RemoveFilter, ToggleFilterColumn};
use crate::editor::commands::find::{OpenReplace, ReplaceFound, ReplaceNext};
use crate::editor::prelude::*;
use crate::surface::{self, Button, paint};

fn field(ui: &mut Ui, commands: &Commands, scope: ScopeId, label: &str, width: f32) {
    let size = vec2(width, surface::theme(ui.ctx()).row_height + 2.0);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        surface::text_field(ui, commands, scope, label)
    });
}

fn close_button(commands: &Commands, scope: ScopeId) -> Button<'_> {
    Button::new(commands, Invocation::of::<Cancel>().at(scope)).icon_only()
}

pub fn find_bar(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    let Some((bar, state)) = commands.part::<FindBar>(scope) else { return };
    let theme = surface::theme(ui.ctx());
    let (found, ink) = match (view.search().pattern(), state.count.current()) {
        (None, _) => (String::new(), theme.muted),
        (Some(Err(fault)), _) => (drawing::glimpse(fault), theme.error),
        (_, Some(Err(fault))) => (fault.to_owned(), theme.error),
        (_, Some(Ok(0))) => ("No matches".to_owned(), theme.warning),
        (_, Some(Ok(count))) => (counted(*count, "matching cell"), theme.muted),
        (_, None) => ("Counting…".to_owned(), theme.muted),
    };
    strip(ui, theme.header, |ui| {
        let width = (ui.available_width() - 330.0).clamp(80.0, 320.0);
        let replacement = commands.part::<ReplaceField>(scope);
        ui.horizontal(|ui| {
            field(ui, commands, bar, "Text to find", width);
            surface::panel_toolbar(ui, commands, "find", bar);
            if replacement.is_none() {
                ui.add(Button::new(commands, Invocation::of::<OpenReplace>().at(bar)).icon_only());
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(close_button(commands, bar));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let label = Label::new(RichText::new(found).color(ink)).truncate();
                    super::grid::read_out_changes(&ui.add(label));
                });
            });
        });
        if let Some((replace, _)) = replacement {
            ui.horizontal(|ui| {
                field(ui, commands, replace, "Replace with", width);
                ui.add(Button::new(commands, Invocation::of::<ReplaceNext>().at(replace)).flat());
                ui.add(Button::new(commands, Invocation::of::<ReplaceFound>().at(replace)).flat());
            });
        }
    });
}

/// `12 of 300 rows`, or `300 rows` with no filter.
pub fn row_count(view: &View) -> String {
    let all = counted(view.table().row_count(), "row");
    if view.is_filtered() { format!("{} of {all}", grouped(view.rows().len())) } else { all }
}

pub fn filter_bar(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    const LONGEST_CHIP: usize = 48;
    let bar = commands.part::<FilterBar>(scope);
    if bar.is_none() && view.filters().is_empty() {
        return;
    }
    let theme = surface::theme(ui.ctx());
    strip(ui, theme.header, |ui| {
        ui.horizontal_wrapped(|ui| {
            paint::icon_ui(ui, "funnel", theme.font_size, theme.accent);
            for (number, filter) in (1..).zip(view.filters()) {
                let label: String = drawing::glimpse(&filter.label(view.table()))
                    .chars()
                    .take(LONGEST_CHIP)
                    .collect();
                let remove = Invocation::from(RemoveFilter { filter: Some(number) }).at(scope);
                ui.add(Button::new(commands, remove).label(label).icon("x"));
            }
            if let Some((bar, state)) = bar {
                let column = state.column.and_then(|id| view.table().column_position(id));
                let place = column.map_or("any column", |column| view.table().column_name(column));
                field(
                    ui,
                    commands,
                    bar,
                    &format!("Filter {place}"),
                    260.0_f32.min(ui.max_rect().width()),
                );
                let toggle = Button::new(commands, Invocation::of::<ToggleFilterColumn>().at(bar));
                ui.add(
                    toggle
                        .label(format!("in {}", drawing::glimpse(place)))
                        .icon("columns-3")
                        .flat(),
                );
                ui.add(close_button(commands, bar));
            }
            ui.add(egui::Label::new(egui::RichText::new(row_count(view)).weak()).extend());
            if view.filters().len() > 1 {
                ui.add(Button::new(commands, Invocation::of::<ClearFilters>().at(scope)).flat());
            }
        });
    });
}
