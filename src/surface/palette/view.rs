//! Drawing the palette.

mod lists;

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{
    Align2, Color32, Frame, Id, Margin, Modal, RichText, Role, TextFormat, Ui, WidgetInfo, vec2,
};

use super::Palette;
use super::prompt::Prompting;
use super::values::is_path;
use crate::command::search::matched_bytes;
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{Accept, PaletteBack, PaletteOptions, RecordKey};
use crate::command::{Commands, Hit, Invocation, Kind, ScopeId};
use crate::surface::text_field::marked_text_field;
use crate::surface::{Theme, button, paint, panel};

const ROWS_SHOWN: usize = 11;
/// Over a preview the palette is shorter, and stands this many rows' height above the window's foot.
const ROWS_SHOWN_LOW: usize = 4;
const HEIGHT_LOW: f32 = 11.0;

pub(in crate::surface) fn show(ui: &Ui, commands: &Commands) {
    let Some((scope, palette)) = commands.scopes::<Palette>().next() else { return };
    panel::themed(ui.ctx(), commands, scope, |theme, style| {
        let (id, screen) = (Id::unique("rowcall palette"), ui.ctx().content_rect());
        // What is being previewed has to be seen as it is, and mostly begins at the top.
        let is_low = palette.in_hand().is_some_and(|it| commands.can_preview(it));
        let declaration = palette.in_hand().and_then(|it| commands.declaration(it.id()));
        let previews = is_low || declaration.is_some_and(|it| it.preview.is_some());
        let (high, low) =
            (screen.height() * 0.09, screen.height() - HEIGHT_LOW * (theme.row_height + 5.0));
        let top = if is_low { low.max(high) } else { high };
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, top.round()));
        let backdrop = if previews { Color32::default() } else { theme.backdrop };
        let modal = Modal::new(id).area(area).backdrop_color(backdrop).frame(Frame::menu(style));
        let shown = modal.show(ui.ctx(), |ui| {
            ui.set_style(style.clone());
            ui.set_width((screen.width() - 48.0).clamp(160.0, 620.0));
            let view = View { commands, scope, palette, theme, is_low };
            match (&palette.prompting, &palette.line, &palette.quick) {
                (Some(prompting), ..) => view.prompt(ui, prompting),
                (_, Some(line), _) => view.line(ui, line),
                (.., Some(quick)) => view.quick(ui, quick),
                _ => view.search(ui),
            }
        });
        if shown.backdrop_response.clicked() {
            commands.send(Invocation::of::<Cancel>().at(scope));
        }
    });
}

struct View<'a> {
    commands: &'a Commands,
    scope: ScopeId,
    palette: &'a Palette,
    theme: &'a Theme,
    is_low: bool,
}

impl View<'_> {
    fn search(&self, ui: &mut Ui) {
        self.field(ui, "Search commands", "Run a command…", None);
        let (query, hits) = (self.palette.query(), self.palette.hits(self.commands));
        self.list(ui, hits.len(), |ui, index| self.hit(ui, &hits[index], index, &query));
        let highlighted = self.palette.highlight.and_then(|index| hits.get(index));
        let help = highlighted
            .map_or("No command matches. Try other words.", |hit| hit.declaration.help());
        self.note(ui, help, self.theme.muted);
        let has_params = highlighted.is_some_and(|hit| !hit.declaration.params().is_empty());
        let options = has_params.then(|| (Invocation::of::<PaletteOptions>(), "Options"));
        let (run, key) =
            ((Invocation::of::<Accept>(), "Run"), (Invocation::of::<RecordKey>(), "Change key"));
        self.footer(ui, [Some(run), options, Some(key)]);
    }

    fn hit(&self, ui: &mut Ui, hit: &Hit<'_>, index: usize, query: &str) {
        let (theme, enabled) = (self.theme, hit.status.is_enabled());
        let info = WidgetInfo {
            enabled,
            ..paint::entry(hit.declaration.title(), self.palette.highlight == Some(index))
        };
        let (response, mut rect) = paint::list_row(ui, theme, self.row_height(), info);
        let (ink, faint) =
            if enabled { (theme.text, theme.muted) } else { (theme.muted, theme.disabled) };
        let icon =
            if hit.status.checked() == Some(true) { Some("check") } else { hit.declaration.icon };
        let center = rect.left_center() + vec2(theme.font_size / 2.0, 0.0);
        paint::icon(ui.painter(), center, icon.unwrap_or_default(), theme.font_size + 0.5, faint);
        rect.min.x += theme.font_size + theme.spacing * 1.5;
        let invocation = Invocation::new(hit.declaration.id());
        if let Some(keys) = self.commands.key_for(&invocation) {
            rect.max.x =
                paint::keys(ui.painter(), theme, rect.right_center(), &keys, faint) - theme.spacing;
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_keyboard_shortcut(keys));
        }
        rect.min.x =
            self.matched_text(ui, rect, hit.declaration.title(), query, ink) + theme.spacing * 2.0;
        if let Some(reason) = hit.status.reason() {
            paint::text(ui.painter(), rect, reason, theme.small_font(), theme.muted);
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(reason));
        }
        self.accept_on_click(&response, index);
        button::identify(&response, self.commands, &invocation);
    }

    fn prompt(&self, ui: &mut Ui, prompting: &Prompting) {
        let Some((declaration, param)) = prompting.param(self.commands) else { return };
        let theme = self.theme;
        Frame::new().inner_margin(Margin::symmetric(8, 0)).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(declaration.title());
                for name in &prompting.params[..prompting.index] {
                    let value =
                        prompting.invocation.arg(name).map_or("default".to_owned(), paint::glimpse);
                    paint::icon_ui(ui, "chevron-right", theme.small_font_size, theme.muted);
                    ui.weak(value.chars().take(30).collect::<String>());
                }
                paint::icon_ui(ui, "chevron-right", theme.small_font_size, theme.muted);
                ui.label(RichText::new(param.name().replace('_', " ")).color(theme.accent));
            });
        });
        let hint = match param.kind() {
            Kind::List(_) => "Type values with commas between them",
            _ if self.palette.highlight.is_some() && !prompting.choices.is_empty() => {
                "Choose, or type to narrow the list"
            }
            _ if !param.is_required() => "Leave empty for the default",
            Kind::Number => "Type a number",
            _ if is_path(param) => "Type a path",
            _ => "Type a value",
        };
        let (assist, mut typed) = (prompting.assist.as_ref(), self.palette.field.get());
        let fault = assist.and_then(|it| it.fault.clone()).filter(|_| prompting.error.is_some());
        self.field(ui, param.name(), hint, fault);
        // A failure is no news while the rest has yet to be typed, or asked for.
        let is_awaited = |name: &String| prompting.invocation.arg(name).is_none();
        let later = prompting.params[prompting.index + 1..].iter();
        let is_early = (typed.is_empty() && self.palette.highlight.is_none())
            || later.filter(|name| declaration.asks.contains(&name.as_str())).any(is_awaited);
        if let Some(assist) = assist {
            typed = typed.get(assist.word.clone()).unwrap_or_default().to_owned();
        }
        self.list(ui, prompting.choices.len(), |ui, index| {
            let choice = &prompting.choices[index];
            let info = paint::entry(choice, self.palette.highlight == Some(index));
            let (response, rect) = paint::list_row(ui, theme, self.row_height(), info);
            self.matched_text(ui, rect, &paint::glimpse(choice), &typed, theme.text);
            // With the focus on a choice, a screen reader would not say what is asked.
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(param.help()));
            self.accept_on_click(&response, index);
        });
        match &prompting.error {
            Some(error) => self.note(ui, error, theme.error),
            None if prompting.no_dialog && is_path(param) => {
                self.note(ui, &format!("{} Type the path.", param.help()), theme.muted)
            }
            None => {
                let hint = assist.and_then(|it| it.hint.as_deref());
                self.note(ui, hint.unwrap_or(param.help()), theme.muted)
            }
        }
        self.preview(ui, !is_early && prompting.error.is_none());
        let last = prompting.index + 1 == prompting.params.len();
        let more = prompting.params.len() < declaration.params().len();
        let completes = assist.is_some() && !typed.is_empty() && !prompting.choices.is_empty();
        let tab = if is_path(param) || completes {
            Some("Complete")
        } else {
            more.then_some("More options")
        };
        self.footer(
            ui,
            [
                Some((Invocation::of::<Accept>(), if last { "Done" } else { "Next" })),
                tab.map(|label| (Invocation::of::<PaletteOptions>(), label)),
                (prompting.index > 0 || prompting.query.is_some())
                    .then(|| (Invocation::of::<PaletteBack>(), "Back")),
            ],
        );
    }

    fn row_height(&self) -> f32 {
        self.theme.row_height + 5.0
    }

    fn field(&self, ui: &mut Ui, label: &str, hint: &'static str, fault: Option<Range<usize>>) {
        let frame = Frame::new().inner_margin(Margin::symmetric(8, 6));
        let font = egui::FontId::proportional(self.theme.font_size + 1.5);
        marked_text_field(ui, self.commands, self.scope, (label, fault), |edit| {
            edit.frame(frame).font(font).hint_text(hint)
        });
        self.rule(ui);
    }

    fn rule(&self, ui: &mut Ui) {
        let (_, line) = ui.allocate_space(vec2(ui.available_width(), 0.0));
        ui.painter().hline(
            line.x_range().expand(self.theme.spacing),
            line.top(),
            self.theme.line(),
        );
    }

    fn list(&self, ui: &mut Ui, count: usize, row: impl FnMut(&mut Ui, usize)) {
        if count > 0 {
            let fitting =
                (ui.ctx().content_rect().height() * 0.6 / self.row_height()).max(2.0) as usize;
            let most = if self.is_low { ROWS_SHOWN_LOW } else { ROWS_SHOWN };
            let height = count.min(most).min(fitting) as f32 * self.row_height();
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
            let mut inner = ui.new_child(egui::UiBuilder::new().max_rect(rect));
            paint::list(
                &mut inner,
                Id::unique("rowcall palette list"),
                (count, self.row_height()),
                self.palette.highlight,
                row,
            );
            self.rule(ui);
        }
    }

    fn accept_on_click(&self, response: &egui::Response, index: usize) {
        if self.palette.highlight == Some(index) && self.commands.keyboard() == self.scope {
            crate::drawing::stands_for_focus(response);
        }
        if response.clicked() {
            self.commands.send(Invocation::from(Accept { entry: Some(index + 1) }).at(self.scope));
        }
    }

    /// Draws text with the letters that `query` matches in the accent colour.
    fn matched_text(
        &self,
        ui: &Ui,
        rect: egui::Rect,
        text: &str,
        query: &str,
        ink: Color32,
    ) -> f32 {
        let (matched, mut job) = (matched_bytes(query, text), LayoutJob::default());
        let letters: Vec<(bool, char)> =
            text.char_indices().map(|(at, c)| (matched.contains(&at), c)).collect();
        for run in letters.chunk_by(|a, b| a.0 == b.0) {
            let color = if run[0].0 { self.theme.accent } else { ink };
            job.append(
                &run.iter().map(|(_, c)| c).collect::<String>(),
                0.0,
                TextFormat::simple(self.theme.font(), color),
            );
        }
        paint::place(ui.painter(), rect, paint::one_line(ui.painter(), job, rect.width()))
    }

    fn note(&self, ui: &mut Ui, text: &str, color: Color32) {
        Frame::new().inner_margin(Margin::symmetric(8, 0)).show(ui, |ui| {
            let shown: String = text.chars().take(400).collect();
            let response = ui.label(RichText::new(&shown).small().color(color));
            if color == self.theme.error {
                ui.ctx().accesskit_node_builder(response.id, |node| {
                    node.set_role(Role::Alert);
                    node.set_label(shown);
                    node.set_live(egui::accesskit::Live::Polite);
                });
            }
        });
    }

    fn footer<const N: usize>(&self, ui: &mut Ui, hints: [Option<(Invocation, &str)>; N]) {
        ui.horizontal(|ui| {
            ui.add_space(8.0);
            for (invocation, label) in
                hints.into_iter().flatten().chain([(Invocation::of::<Cancel>(), "Close")])
            {
                if let Some(keys) = self.commands.key_for(&invocation.at(self.scope)) {
                    let width = paint::keys_width(ui.painter(), self.theme, &keys)
                        + paint::text_width(ui.painter(), label, self.theme.small_font());
                    if width + ui.spacing().item_spacing.x * 2.0 > ui.available_width() {
                        break;
                    }
                    paint::keys_ui(ui, self.theme, &keys);
                    ui.label(RichText::new(label).small().weak());
                    ui.add_space(self.theme.spacing);
                }
            }
        });
    }
}
