//! Toasts, the running job, the count that is being typed, and what may follow in a chord.

use std::sync::Arc;
use std::time::Duration;

use egui::{
    Align, Align2, Area, Frame, Galley, Id, Layout, Margin, Order, Panel, Rect, Role, ScrollArea,
    Sense, Ui, Vec2, WidgetInfo, vec2,
};

use super::chrome::Chrome;
use super::menu::Menu;
use super::{Button, button, paint, theme};
use crate::command::keymap::keys::Keys;
use crate::command::standard::chrome::Dismiss;
use crate::command::standard::{Cancel, CancelJob, cancel_job};
use crate::command::{
    CanExecute, Command, Commands, Context, Invocation, JobInfo, Level, Notice, Scope, Window,
};

const MOST_TOASTS: usize = 4;
/// The share of the room that the strip of messages may take. Beyond it, the strip scrolls.
const MOST_OF_HEIGHT: f32 = 0.4;
/// How many rows it leaves to the panels, if it has more than one itself.
const ROWS_LEFT: f32 = 6.0;
/// How long a chord waits before what may follow is shown.
const CHORD_PAUSE: Duration = Duration::from_millis(400);
const PROGRESS_REFRESH: Duration = Duration::from_millis(50);

pub(super) struct Toast {
    level: Level,
    text: String,
    until: Duration,
}

pub(super) fn install(commands: &mut Commands) {
    commands.subscribe(commands.root(), |cx: &mut Context<Window>, notice: &Notice| {
        // Long news stays long enough to be read.
        let to_read = (notice.text.len() as u64 / 10).clamp(4, 12);
        let seconds = if notice.level == Level::Info { to_read } else { 12 };
        let until = cx.commands.now() + Duration::from_secs(seconds);
        if let Some(Chrome { toasts, .. }) = cx.commands.service_mut() {
            let text: String = notice.text.chars().take(600).collect();
            toasts.retain(|toast| toast.text != text);
            toasts.push(Toast { level: notice.level, text, until });
            toasts.drain(..toasts.len().saturating_sub(MOST_TOASTS));
        }
        Ok(())
    });
    commands
        .handle(|cx: &mut Context<Window>, _: Dismiss| {
            cx.commands
                .service_mut::<Chrome>()
                .into_iter()
                .for_each(|chrome| chrome.toasts.clear());
            Ok(())
        })
        .can(|window| CanExecute::when(has_toasts(window.commands), "There are no messages"));
    if !commands.handled_in(Cancel::ID).contains(&Window::NAME) {
        commands
            .handle(|cx: &mut Context<Window>, _: Cancel| match cx.commands.jobs().count() {
                0 => cx.forward(Dismiss {}),
                _ => cx.forward(Invocation::of::<CancelJob>()),
            })
            .can(|window| {
                CanExecute::or_pass(
                    has_toasts(window.commands) || window.commands.jobs().count() > 0,
                )
            });
    }
}

fn has_toasts(commands: &Commands) -> bool {
    commands.service::<Chrome>().is_some_and(|chrome| !chrome.toasts.is_empty())
}

/// Drops the toasts whose time is up, and returns how soon the next one's is.
pub(super) fn expire(commands: &mut Commands) -> Option<Duration> {
    let now = commands.now();
    let toasts = &mut commands.service_mut::<Chrome>()?.toasts;
    let next = toasts.iter().map(|toast| toast.until.saturating_sub(now)).min();
    toasts.retain(|toast| toast.until > now);
    next
}

/// egui places an area by the size that it last had, so one that has changed needs another frame.
fn show_anchored(ui: &Ui, area: Area, contents: impl FnOnce(&mut Ui)) {
    let id = area.layer().id;
    let size = || ui.memory(|memory| memory.area_rect(id)).map(|rect| rect.size().round());
    let before = size();
    area.show(ui.ctx(), contents);
    if size() != before {
        ui.ctx().request_repaint();
    }
}

pub(super) fn toasts(ui: &Ui, commands: &Commands) {
    let Some(chrome) = commands.service::<Chrome>().filter(|chrome| !chrome.toasts.is_empty())
    else {
        return;
    };
    let theme = theme(ui.ctx());
    // Above a dialog's backdrop, since they may be about the dialog; never in the way of a menu.
    let in_menu = commands.scopes::<Menu>().next().is_some();
    let order = if in_menu { Order::Middle } else { Order::Tooltip };
    let area = Area::new(Id::unique("rowcall toasts")).order(order);
    show_anchored(
        ui,
        area.anchor(Align2::RIGHT_BOTTOM, vec2(-20.0, -theme.row_height - 26.0)),
        |ui| {
            for toast in &chrome.toasts {
                Frame::popup(ui.style()).inner_margin(theme.spacing + 2.0).show(ui, |ui| {
                    ui.set_width(380.0_f32.min(ui.ctx().content_rect().width() - 60.0).max(100.0));
                    toast_ui(ui, commands, toast);
                });
            }
        },
    );
}

/// A toast's text, laid out beside its icon and button in a row of some width.
fn toast_text(ui: &Ui, toast: &Toast, width: f32) -> (Arc<Galley>, Vec2) {
    let theme = theme(ui.ctx());
    let room = width - theme.font_size - theme.row_height - theme.spacing * 2.0 - 8.0;
    let width = room.max(theme.font_size * 4.0);
    let galley = ui.painter().layout(toast.text.clone(), theme.font(), theme.text, width);
    let height = (galley.size().y + 4.0).max(theme.row_height + 2.0);
    (galley, vec2(width, height))
}

fn toast_ui(ui: &mut Ui, commands: &Commands, toast: &Toast) {
    let (theme, (galley, size)) = (theme(ui.ctx()), toast_text(ui, toast, ui.available_width()));
    let row = vec2(ui.available_width(), size.y);
    ui.allocate_ui_with_layout(row, Layout::left_to_right(Align::Center), |ui| {
        let icon = if toast.level == Level::Info { "info" } else { "triangle-alert" };
        paint::icon_ui(ui, icon, theme.font_size + 2.0, theme.level_color(toast.level));
        let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Alert, true, &toast.text));
        paint::place(ui.painter(), rect, galley);
        ui.add(Button::new(commands, Dismiss {}).icon_only());
    });
}

/// The toasts as a strip along the bottom, which takes its room from what is drawn after it and
/// so covers nothing. If a program does not call this, they float in the corner.
pub fn messages(ui: &mut Ui, commands: &Commands) {
    let Some(chrome) = commands.service::<Chrome>() else { return };
    chrome.messages_shown.set(true);
    let id = Id::unique("rowcall messages");
    let Some(worst) = chrome.toasts.iter().map(|toast| toast.level).max() else {
        // The widgets after it keep their ids whether or not it is there.
        return ui.skip_ahead_auto_ids(1);
    };
    let theme = theme(ui.ctx());
    let margin = Margin::symmetric((theme.spacing * 2.0) as i8, 2);
    let width = ui.available_width() - margin.sum().x;
    let needed: f32 = chrome.toasts.iter().map(|toast| toast_text(ui, toast, width).1.y).sum();
    let (room, line) = (ui.available_height(), theme.row_height + 2.0);
    let most = (room * MOST_OF_HEIGHT).min(room - line * ROWS_LEFT).max(line + 2.0);
    // The panel's own line takes a point, for which the strip must not scroll.
    let needed = needed + 2.0;
    let fill = theme.raised.blend(theme.level_color(worst).gamma_multiply(0.1));
    let panel = Panel::bottom(id).frame(Frame::new().fill(fill).inner_margin(margin));
    panel.resizable(false).exact_size(needed.min(most).ceil() + margin.sum().y).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().min_scrolled_height(0.0).stick_to_bottom(true);
        area.show(ui, |ui| chrome.toasts.iter().for_each(|toast| toast_ui(ui, commands, toast)));
    });
}

/// The newest running job, with its progress and a button to cancel it, for a status bar.
/// It draws nothing while there is none.
pub fn job_status(ui: &mut Ui, commands: &Commands) {
    let Some(job) = commands.jobs().last() else { return };
    let others = commands.jobs().count() - 1;
    ui.horizontal(|ui| {
        job_ui(ui, commands, job);
        if others > 0 {
            ui.weak(format!("and {others} more"));
        }
    });
}

/// One job's label, its progress and a button to cancel it, for a list of jobs.
pub fn job_ui(ui: &mut Ui, commands: &Commands, job: &JobInfo) {
    let theme = theme(ui.ctx());
    ui.ctx().request_repaint_after(PROGRESS_REFRESH);
    ui.label(&job.label);
    let (track, response) = ui.allocate_exact_size(vec2(110.0, 5.0), Sense::hover());
    let value = job.fraction().map(f64::from);
    response.widget_info(|| WidgetInfo {
        value,
        ..WidgetInfo::labeled(Role::ProgressIndicator, true, &job.label)
    });
    let swing = (commands.now().as_secs_f32() * 2.5).sin() * 0.35 + 0.35;
    let (from, to) = job.fraction().map_or((swing, swing + 0.3), |done| (0.0, done));
    let filled = Rect::from_x_y_ranges(
        track.left() + track.width() * from..=track.left() + track.width() * to,
        track.y_range(),
    );
    ui.painter().rect_filled(track, theme.rounding, theme.border);
    ui.painter().rect_filled(filled, theme.rounding, theme.accent);
    // No taller than a line of text, so that a status bar keeps its height.
    let (id, rect) = ui.allocate_space(vec2(theme.row_height, theme.row_height));
    let cancel = Button::new(commands, cancel_job(job.id)).label("Cancel Job").icon("circle-x");
    cancel.icon_only().show_at(ui, rect, id);
}

fn count_ui(ui: &mut Ui, commands: &Commands) {
    if let Some(count) = commands.keymap.count {
        let text = egui::RichText::new(format!("{} ×", count.value)).color(theme(ui.ctx()).accent);
        let label = ui.add(egui::Label::new(text).extend());
        ui.ctx().accesskit_node_builder(label.id, |node| node.set_role(Role::Status));
    }
}

fn count_hint(ui: &Ui, commands: &Commands) {
    if commands.keymap.count.is_none() {
        return;
    }
    let theme = theme(ui.ctx());
    let area = Area::new(Id::unique("rowcall count")).order(Order::Tooltip).interactable(false);
    show_anchored(
        ui,
        area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -theme.row_height - 26.0)),
        |ui| {
            Frame::popup(ui.style()).inner_margin(theme.spacing * 2.0).show(ui, |ui| {
                ui.horizontal(|ui| {
                    count_ui(ui, commands);
                    ui.weak("the next command");
                    paint::keys_ui(ui, &theme, "Esc");
                    ui.weak("cancels");
                });
            });
        },
    );
}

pub(super) fn chord_hint(ui: &Ui, commands: &Commands) {
    let typed = commands.keymap.pending.len();
    let left = (commands.keymap.pending_since + CHORD_PAUSE).saturating_sub(commands.now());
    if typed == 0 || !left.is_zero() {
        if typed > 0 {
            ui.ctx().request_repaint_after(left);
        }
        return count_hint(ui, commands);
    }
    let (theme, bindings) = (theme(ui.ctx()), commands.continuations());
    let Some(first) = bindings.first() else { return };
    let most = (ui.ctx().content_rect().height() / theme.row_height - 6.0).max(1.0) as usize;
    let area = Area::new(Id::unique("rowcall chord")).order(Order::Tooltip).interactable(false);
    show_anchored(
        ui,
        area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -theme.row_height - 26.0)),
        |ui| {
            Frame::popup(ui.style()).inner_margin(theme.spacing * 2.0).show(ui, |ui| {
                ui.set_width((ui.ctx().content_rect().width() - 48.0).clamp(160.0, 340.0));
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.horizontal(|ui| {
                    count_ui(ui, commands);
                    paint::keys_ui(ui, &theme, &Keys(first.keys.0[..typed].to_vec()).to_string());
                    ui.weak("and then");
                });
                ui.add(egui::Separator::default().spacing(theme.spacing * 2.0));
                for binding in bindings.iter().take(most) {
                    let rest = Keys(binding.keys.0[typed..].to_vec()).to_string();
                    ui.horizontal(|ui| {
                        ui.label(button::title(commands, &binding.run));
                        let right = Layout::right_to_left(Align::Center);
                        ui.with_layout(right, |ui| paint::keys_ui(ui, &theme, &rest));
                    });
                }
                if bindings.len() > most {
                    ui.weak(format!("and {} more", bindings.len() - most));
                }
            });
        },
    );
}
