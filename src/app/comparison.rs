//! The strip above each of two compared tables, and scrolling them together.

use std::collections::HashMap;

use egui::{Align, Label, Layout, RichText, Ui};

use super::grid::{Position, Scroll};
use super::parts::strip;
use crate::editor::commands::comparing::{
    CopyLeft, CopyRight, NextDifference, PreviousDifference, StopComparing,
};
use crate::editor::prelude::*;
use crate::surface::{self, Button};
use crate::table::Version;

/// Both panes have one, of the same height, so that their rows are level.
pub fn strip_ui(ui: &mut Ui, commands: &Commands, scope: ScopeId) {
    let Some(compared) = Compared::at(commands, scope) else { return };
    let theme = surface::theme(ui.ctx());
    let name = |version| &commands.document(compared.view(version).document()).name;
    let (text, ink) = match (compared.comparison.diff.current(), compared.known()) {
        _ if compared.version == Version::Old => {
            let key = compared.comparison.key.as_ref().map(|key| format!(", by {key}"));
            (
                format!("Compared with {}{}", name(Version::New), key.unwrap_or_default()),
                theme.muted,
            )
        }
        (Some(Err(why)), _) => (why.to_owned(), theme.error),
        (_, Some(diff)) => (tell_tally(diff.tally()), theme.text),
        _ => ("Comparing…".to_owned(), theme.muted),
    };
    // The buttons act at the cursor of whichever table has the focus.
    let active = commands.workspace().active.filter(|it| compared.comparison.views.contains(it));
    let buttons = match compared.version {
        Version::Old => vec![Invocation::of::<CopyRight>()],
        Version::New => vec![
            Invocation::of::<StopComparing>(),
            Invocation::of::<NextDifference>(),
            Invocation::of::<PreviousDifference>(),
        ],
    };
    let button = |ui: &mut Ui, invocation: Invocation| {
        ui.add(Button::new(commands, invocation.at(active.unwrap_or(scope))).icon_only());
    };
    strip(ui, theme.background, |ui| {
        ui.horizontal(|ui| {
            if compared.version == Version::New {
                button(ui, Invocation::of::<CopyLeft>());
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                buttons.into_iter().for_each(|invocation| button(ui, invocation));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(text).color(ink)).selectable(false).truncate());
                });
            });
        });
    });
}

/// If the grid of the view `scope` has just moved, brings that of the other table level with it.
pub fn scroll_along(
    ui: &Ui,
    commands: &Commands,
    scope: ScopeId,
    scrolls: &mut HashMap<ScopeId, Scroll>,
) {
    let Some(compared) = Compared::at(commands, scope) else { return };
    let Some(diff) = compared.known() else { return };
    let (version, is_active) = (compared.version, commands.workspace().active == Some(scope));
    let (own, other) = (compared.view(version), compared.view(version.other()));
    let cursor = is_active.then(|| own.rows().rank(own.cursor().row));
    let Some(Position { rows, columns, top, .. }) =
        scrolls.get_mut(&scope).and_then(|it| it.take_move(is_active))
    else {
        return;
    };
    // The cursor's row is kept level while it is in sight, and else the top one.
    let in_sight = rows as usize..=rows as usize + own.page_rows().get();
    let depth = scrolls.get(&scope).and_then(|it| it.cursor_depth);
    let cursor = cursor.filter(|it| in_sight.contains(it) && (depth.is_some() || !own.wraps()));
    let anchor = cursor.unwrap_or(rows as usize);
    let row = own.rows().nth(anchor).unwrap_or(0);
    let partner = diff.partner(version, row).filter(|_| Some(anchor) == cursor);
    let level = other.rows().rank(partner.unwrap_or_else(|| diff.level_with(version, row)));

    let mut onwards = own.columns().iter().skip(columns as usize).enumerate();
    let across =
        onwards.find_map(|(skipped, it)| Some((skipped, diff.column_partner(version, *it)?)));
    let columns = match across {
        Some((skipped, column)) if columns > 0.0 => {
            other.column_rank(column) as f32 + if skipped == 0 { columns.fract() } else { 0.0 }
        }
        _ => columns,
    };
    // Wrapped rows above the cursor may be taller on one side than on the other.
    let position = match depth.filter(|_| cursor.is_some() && (own.wraps() || other.wraps())) {
        Some(lowered) => Position { rows: level as f64, columns, top, lowered },
        None => Position { rows: rows + level as f64 - anchor as f64, columns, top, lowered: 0.0 },
    };
    scrolls.entry(compared.scope_of(version.other())).or_default().follow(position);
    ui.ctx().request_repaint();
}
