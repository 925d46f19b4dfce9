//! The route inspector: where keys go now, and what became of the last ones.

use egui::text::LayoutJob;
use egui::{Frame, RichText, ScrollArea, TextFormat, Ui};

use super::chrome::heading;
use super::{paint, theme};
use crate::command::standard::chrome::ShowInspector;
use crate::command::{Commands, Context, Scope, ScopeId, Window};

struct Inspector;

impl Scope for Inspector {
    const NAME: &'static str = "inspector";
}

pub(super) fn open_scope(commands: &Commands) -> Option<ScopeId> {
    commands.scopes::<Inspector>().next().map(|(scope, _)| scope)
}

pub(super) fn install(commands: &mut Commands) {
    commands.take_reserved::<Inspector>();
    commands
        .handle(|cx: &mut Context<Window>, _: ShowInspector| {
            // It never takes the focus, since the focus is what it is there to watch.
            match open_scope(cx.commands) {
                Some(scope) => cx.commands.close(scope),
                None => drop(cx.commands.open(cx.scope(), Inspector)),
            }
            Ok(())
        })
        .checked(|window, _| open_scope(window.commands).is_some());
}

pub(super) fn show(ui: &mut Ui, commands: &Commands) {
    let Some(scope) = open_scope(commands) else { return };
    let ctx = ui.ctx().clone();
    super::panel::themed(&ctx, commands, scope, |theme, _| {
        Frame::new().fill(theme.panel).inner_margin(theme.spacing * 1.5).show(ui, |ui| {
            heading(ui, commands, ShowInspector {}, |_| ());
            now_ui(ui, commands);
            ui.separator();
            ScrollArea::vertical()
                .id_salt("rowcall trace")
                .auto_shrink(false)
                .show(ui, |ui| trace_ui(ui, commands));
        });
    });
}

fn now_ui(ui: &mut Ui, commands: &Commands) {
    let (theme, target) = (theme(ui.ctx()), commands.keyboard());
    let mut route: Vec<&str> = commands.route(target).map(|id| commands.scope_name(id)).collect();
    route.reverse();
    ui.label(RichText::new(format!("Route: {}", route.join(" › "))).color(theme.accent));
    let mut flags: Vec<&str> =
        commands.flags.iter().map(|flag| flag.name).chain(["text"]).collect();
    flags.sort_unstable();
    flags.dedup();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        for name in flags {
            let (text, ink) = if commands.holds(name, target) {
                (name.to_owned(), theme.success)
            } else {
                (format!("!{name}"), theme.muted)
            };
            ui.label(RichText::new(text).monospace().color(ink));
        }
    });
}

fn trace_ui(ui: &mut Ui, commands: &Commands) {
    let theme = theme(ui.ctx());
    if commands.trace.0.is_empty() {
        paint::empty_state(ui, &theme, "route", "Press a key to see where it goes.");
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    for traced in commands.trace.0.iter().rev() {
        let ink = if traced.succeeded { theme.muted } else { theme.warning };
        let mut heading = LayoutJob::default();
        let subject = format!("{}: ", paint::glimpse(&traced.subject));
        heading.append(&subject, 0.0, TextFormat::simple(theme.font(), theme.text));
        heading.append(&paint::glimpse(&traced.result), 0.0, TextFormat::simple(theme.font(), ink));
        ui.horizontal_top(|ui| {
            let icon = if traced.run.is_some() { "play" } else { "keyboard" };
            paint::icon_ui(ui, icon, theme.font_size + 1.0, ink);
            ui.vertical(|ui| {
                ui.label(heading);
                for (who, answer) in &traced.asked {
                    ui.label(RichText::new(format!("{who}: {answer}")).small().weak());
                }
            });
        });
        ui.add_space(theme.spacing);
    }
}
