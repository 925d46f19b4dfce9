//! The record panel: the cursor's row as a form.

use std::sync::Arc;

use egui::{
    Align, Galley, Id, Layout, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    pos2, vec2,
};

use super::bidi;
use super::grid::draft;
use super::parts::{column_label, strip};
use crate::drawing;
use crate::editor::commands::cursor::Select;
use crate::editor::commands::record::{Control, EditField};
use crate::editor::prelude::*;
use crate::surface::{self, Theme, paint};
use crate::table::{Changes, Row};

/// The current field grows to show this many lines.
const MOST_LINES: f32 = 10.0;
const MOST_CHARS: usize = 2000;

struct Form<'a> {
    commands: &'a Commands,
    scope: ScopeId,
    view: &'a View,
    theme: &'a Theme,
    row: Row<'a>,
    changes: Changes,
    editor: Option<ScopeId>,
    /// How much of a line the names take.
    name_width: f32,
}

/// One field's place in the form.
struct Line {
    column: usize,
    top: f32,
    /// The value's box, and what is said below it.
    height: f32,
    text: Option<Arc<Galley>>,
    notes: Vec<Arc<Galley>>,
}

impl Line {
    fn bottom(&self) -> f32 {
        self.top
            + self.height
            + self.notes.iter().map(|note| note.size().y + 2.0).sum::<f32>()
            + 4.0
    }
}

pub fn show(ui: &mut Ui, commands: &Commands, scope: ScopeId, view: &View) {
    surface::scope(ui, commands, scope, |ui| {
        let (theme, cursor) = (surface::theme(ui.ctx()), view.cursor());
        ui.spacing_mut().item_spacing.y = 0.0;
        strip(ui, theme.header, |ui| {
            ui.horizontal(|ui| {
                ui.label(if view.has_cells() {
                    format!("Row {}", grouped(cursor.row + 1))
                } else {
                    "No row".to_owned()
                });
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    surface::panel_toolbar(ui, commands, "record", scope)
                });
            });
        });
        let Some(row) = view.table().row(cursor.row).ok().filter(|_| view.has_cells()) else {
            return paint::empty_state(
                ui,
                &theme,
                "rectangle-ellipsis",
                "The cursor's row shows here.",
            );
        };
        let form = Form {
            changes: Changes::between(commands.document(view.document()).saved(), view.table()),
            editor: commands.part::<FieldEditor>(scope).map(|(field, _)| field),
            name_width: (ui.available_width() * 0.38).round(),
            commands,
            scope,
            view,
            row,
            theme: &theme,
        };
        ScrollArea::vertical()
            .id_salt(scope)
            .auto_shrink(false)
            .show_viewport(ui, |ui, seen| form.show(ui, seen));
    });
}

impl Form<'_> {
    fn lines(&self, ui: &Ui, width: f32) -> Vec<Line> {
        let Self { view, theme, .. } = self;
        let cursor = view.cursor();
        let problems = view
            .known_problems()
            .map(|problems| problems.in_row(Some(cursor.row)))
            .unwrap_or_default();
        let note = |text: &str, ink| {
            ui.painter().layout(drawing::glimpse(text), theme.small_font(), ink, width)
        };
        let mut lines: Vec<Line> = Vec::with_capacity(view.columns().len());
        let mut faults = problems.iter().take(200).peekable();
        for &column in view.columns() {
            let top = lines.last().map_or(theme.spacing, Line::bottom);
            let mut line =
                Line { column, top, height: theme.row_height + 2.0, text: None, notes: Vec::new() };
            while let Some(fault) =
                faults.next_if(|fault| fault.column.is_none_or(|at| at <= column))
            {
                line.notes.push(note(&fault.message, theme.error));
            }
            if column == cursor.column {
                let typed = self.editor.and_then(|editor| self.commands.text_field(editor));
                let text = match typed {
                    Some(field) => field.with_text(|text| text.chars().take(MOST_CHARS).collect()),
                    None => self.row.preview(column, MOST_CHARS).0.into_owned(),
                };
                let text = ui.painter().layout(
                    text.replace("\r\n", "\n").replace('\r', "\n"),
                    theme.font(),
                    theme.text,
                    width - 14.0,
                );
                line.height =
                    line.height.max(text.size().y.min(theme.font_size * 1.3 * MOST_LINES) + 10.0);
                line.text = Some(text).filter(|text| text.rows.len() > 1);
                let help = self
                    .commands
                    .field_of(view, column)
                    .and_then(|field| field.description.as_deref());
                line.notes.extend(help.map(|help| note(help, theme.muted)));
            }
            lines.push(line);
        }
        lines
    }

    fn show(&self, ui: &mut Ui, seen: Rect) {
        let (area, pad) = (ui.max_rect(), self.theme.spacing * 1.5);
        let values = area.left() + self.name_width..=area.right() - pad - 2.0;
        let lines = self.lines(ui, values.end() - values.start());
        ui.set_height(lines.last().map_or(0.0, Line::bottom) + pad);
        let cursor = self.view.cursor().column;
        let followed = ui.data_mut(|data| {
            data.get_temp_mut_or_default::<Option<u64>>(Id::unique(("form", self.scope)))
                .replace(self.view.reveals())
        });
        for line in lines.iter().filter(|line| {
            line.column == cursor || (line.bottom() >= seen.top() && line.top <= seen.bottom())
        }) {
            let value = Rect::from_x_y_ranges(
                values.clone(),
                area.top() + line.top..=area.top() + line.top + line.height,
            );
            if line.column == cursor && followed != Some(self.view.reveals()) {
                ui.scroll_to_rect_animation(
                    value.expand(pad),
                    None,
                    egui::style::ScrollAnimation::none(),
                );
            }
            self.name(
                ui,
                line,
                Rect::from_x_y_ranges(
                    area.left() + pad..=value.left() - 4.0,
                    value.top()..=value.top() + self.theme.row_height + 2.0,
                ),
            );
            match self.editor.filter(|_| line.column == cursor) {
                Some(editor) => draft::field_ui(
                    ui,
                    self.commands,
                    editor,
                    &column_label(self.view, cursor),
                    value,
                ),
                None => self.value(ui, line, value),
            }
            let mut below = pos2(value.left(), value.bottom() + 2.0);
            for note in &line.notes {
                ui.painter().galley(below, note.clone(), self.theme.text);
                below.y += note.size().y + 2.0;
            }
        }
    }

    fn select(&self, column: usize) {
        self.commands
            .send(invocation!(Select { column: Some(Column::numbered(column)) }).at(self.scope));
    }

    fn name(&self, ui: &Ui, line: &Line, rect: Rect) {
        let mut name = column_label(self.view, line.column);
        if self.commands.field_of(self.view, line.column).is_some_and(|field| field.required) {
            name.push_str(" *");
        }
        let ink = if line.column == self.view.cursor().column {
            self.theme.accent
        } else {
            self.theme.muted
        };
        drawing::text(ui.painter(), rect, &name, self.theme.font(), ink);
        let response =
            ui.interact(rect, Id::unique(("name", self.scope, line.column)), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Field {name}")));
        drawing::stands_for(&response, Select::ID);
        if response.clicked() {
            self.select(line.column);
        }
    }

    fn value(&self, ui: &Ui, line: &Line, rect: Rect) {
        let Self { commands, view, theme, .. } = self;
        let (column, cursor) = (line.column, view.cursor());
        let text = self.row.preview(column, 300).0;
        let control = Control::of(commands.field_of(view, column), &text);
        let response = ui.interact(rect, Id::unique(("value", self.scope, column)), Sense::CLICK);
        response.widget_info(|| {
            let name = column_label(view, column);
            let info = match control {
                Control::Switch(is_on, _) => WidgetInfo::selected(Role::Switch, true, is_on, name),
                Control::Choice => WidgetInfo::labeled(Role::ComboBox, true, name),
                Control::Text => WidgetInfo::labeled(Role::TextInput, true, name),
            };
            WidgetInfo { current_text_value: Some(text.to_string()), ..info }
        });
        drawing::stands_for(&response, EditField::ID);
        let is_invalid = view
            .known_problems()
            .is_some_and(|problems| problems.at(cursor.row, column).next().is_some());
        let has_focus = column == cursor.column && commands.focused() == self.scope;
        let outline = match (has_focus, is_invalid) {
            (true, _) => Stroke::new(2.0, theme.accent),
            (false, true) => Stroke::new(1.0, theme.error),
            (false, false) => {
                Stroke::new(1.0, if response.hovered() { theme.border } else { theme.grid_line })
            }
        };
        let fill = match &self.changes {
            it if it.is_new_row(cursor.row) || it.is_new_column(column) => theme.added,
            it if it.is_changed(cursor.row, column) => theme.changed,
            _ => theme.field,
        };
        let painter = ui.painter_at(rect);
        painter.rect(rect, theme.rounding, fill, outline, StrokeKind::Inside);
        let mut room = rect.shrink2(vec2(7.0, 0.0));
        match control {
            Control::Switch(is_on, _) => {
                let track =
                    Rect::from_min_size(pos2(room.left(), room.center().y - 7.0), vec2(26.0, 14.0));
                painter.rect_filled(track, 7.0, if is_on { theme.accent } else { theme.disabled });
                painter.circle_filled(
                    track.center() + vec2(if is_on { 6.0 } else { -6.0 }, 0.0),
                    5.0,
                    theme.panel,
                );
                room.min.x = track.right() + theme.spacing;
            }
            Control::Choice => {
                paint::icon(
                    &painter,
                    room.right_center() - vec2(5.0, 0.0),
                    "chevrons-up-down",
                    theme.font_size,
                    theme.muted,
                );
                room.max.x -= theme.font_size;
            }
            Control::Text => {}
        }
        match &line.text {
            Some(lines) => painter.galley(room.min + vec2(0.0, 5.0), lines.clone(), theme.text),
            None => {
                _ = drawing::text(&painter, room, &bidi::arranged(&text), theme.font(), theme.text)
            }
        }
        if column == cursor.column {
            surface::set_caret(ui.ctx(), commands, self.scope, rect);
        }
        if column == cursor.column && commands.keyboard() == self.scope {
            drawing::stands_for_focus(&response);
        }
        if response.clicked() {
            commands
                .send(invocation!(EditField { column: Column::numbered(column) }).at(self.scope));
        } else if response.secondary_clicked() {
            self.select(column);
            surface::context_menu(&response, commands, "record", self.scope);
        }
    }
}
