//! Drawing a line with its completions, quick open's list, and what a preview has to say.

use egui::{Frame, Label, Margin, RichText, Ui, vec2};

use super::View;
use crate::command::Invocation;
use crate::command::standard::chrome::{Accept, PaletteOptions};
use crate::surface::paint;
use crate::surface::palette::line::Line;
use crate::surface::palette::quick::Quick;

impl View<'_> {
    pub(super) fn line(&self, ui: &mut Ui, line: &Line) {
        let (theme, fault) = (self.theme, line.shown_fault());
        self.field(ui, "Search commands", "", fault.map(|it| it.place.clone()));
        self.list(ui, line.offers.len(), |ui, index| {
            let offer = &line.offers[index];
            self.row(ui, index, None, [&offer.label, &offer.detail, &line.typed]);
        });
        let status = self.commands.status(&line.invocation);
        let question = line.question.as_deref().filter(|_| line.is_entered);
        let trouble = fault.map(|it| it.message.as_str()).or(status.reason()).or(question);
        match trouble {
            Some(text) => self.note(ui, text, theme.error),
            None => self.note(ui, &line.help, theme.muted),
        }
        let is_whole =
            line.fault.is_none() && (line.invocation.args().len() > 0 || line.offers.is_empty());
        self.preview(ui, trouble.is_none() && is_whole);
        let enter = if self.palette.highlight.is_some() { "Complete" } else { "Run" };
        let tab =
            (!line.offers.is_empty()).then(|| (Invocation::of::<PaletteOptions>(), "Complete"));
        self.footer(ui, [Some((Invocation::of::<Accept>(), enter)), tab]);
    }

    pub(super) fn quick(&self, ui: &mut Ui, quick: &Quick) {
        self.field(ui, "Quick open", "Go to…", None);
        self.list(ui, quick.listed.len(), |ui, index| {
            let found = &quick.listed[index];
            self.row(ui, index, Some(found.icon), [&found.title, &found.detail, &quick.typed]);
        });
        self.note(ui, quick.note(), self.theme.muted);
        self.footer(ui, [Some((Invocation::of::<Accept>(), "Go"))]);
    }

    fn row(
        &self,
        ui: &mut Ui,
        index: usize,
        icon: Option<&str>,
        [title, detail, typed]: [&str; 3],
    ) {
        let (theme, info) =
            (self.theme, paint::entry(title, self.palette.highlight == Some(index)));
        let (response, mut rect) = paint::list_row(ui, theme, self.row_height(), info);
        if let Some(icon) = icon {
            let center = rect.left_center() + vec2(theme.font_size / 2.0, 0.0);
            paint::icon(ui.painter(), center, icon, theme.font_size + 0.5, theme.muted);
            rect.min.x += theme.font_size + theme.spacing * 1.5;
        }
        let end = self.matched_text(ui, rect, &paint::glimpse(title), typed, theme.text);
        let rest = rect.with_min_x(end + theme.spacing * 2.0);
        paint::text(ui.painter(), rest, detail, theme.small_font(), theme.muted);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(detail));
        self.accept_on_click(&response, index);
    }

    /// What the command would do, or with `tells_failure` why it would not.
    pub(super) fn preview(&self, ui: &mut Ui, tells_failure: bool) {
        let (theme, Some(preview)) = (self.theme, self.commands.current_preview()) else { return };
        let (icon, text, ink) = match preview.error() {
            Some(error) if tells_failure => ("triangle-alert", error.to_string(), theme.warning),
            Some(_) => return,
            None if preview.is_working() => {
                ui.ctx().request_repaint_after(std::time::Duration::from_millis(100));
                let done = preview.fraction().map(|it| format!(" {:.0}%", it * 100.0));
                ("hourglass", format!("Working it out…{}", done.unwrap_or_default()), theme.muted)
            }
            None => ("eye", preview.summary(), theme.accent),
        };
        if !text.is_empty() {
            Frame::new().inner_margin(Margin::symmetric(8, 0)).show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    paint::icon_ui(ui, icon, theme.font_size + 2.0, ink);
                    ui.add(Label::new(RichText::new(paint::glimpse(&text)).color(ink)).wrap());
                });
            });
        }
    }
}
