//! The frame around a program's own drawing, and what the surfaces remember between frames.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use egui::{Align, Id, Layout, Pos2, Rect, ThemePreference, Ui};

use super::input::{Interceptor, Keyboard};
use super::menu::Item;
use super::status::Toast;
use super::theme::files::Resolved;
use super::{
    Button, button, config, inspector, key_editor, menu, paint, palette, recorder, status, theme,
};
use crate::command::{Commands, Invocation, Scope, ScopeId};

/// The surfaces' own state, as a service. What drawing changes is in cells.
#[derive(Default)]
pub(crate) struct Chrome {
    pub ctx: Option<egui::Context>,
    keyboard: Keyboard,
    pub(super) theme: Resolved,
    pub(super) toasts: Vec<Toast>,
    pub(super) menu_bar: RefCell<Vec<(String, Rect)>>,
    pub(super) toolbar: RefCell<Vec<Item>>,
    pub(super) toolbar_stale: Cell<bool>,
    pub(super) overflow: RefCell<Vec<Item>>,
    /// The text widgets drawn in the last frame that belong to scopes.
    pub(super) own_fields: RefCell<Vec<Id>>,
    /// The scope whose text widget has been given egui's focus since it got the keyboard.
    pub(super) served: Cell<Option<ScopeId>>,
    /// The ordinary widget that an overlay took egui's focus from, and the scope focused then.
    pub(super) lender: Option<(Id, ScopeId)>,
    was_overlaid: bool,
    /// Whether the last thing the user did was with the pointer.
    pub(super) by_pointer: Cell<bool>,
    pub(super) caret: Cell<Option<Pos2>>,
    panels_shown: Cell<bool>,
    /// Where the focus was before a tool panel took it.
    return_focus: Option<ScopeId>,
}

impl Chrome {
    pub(super) fn popup_position(&self) -> Pos2 {
        let Some(ctx) = &self.ctx else { return Pos2::ZERO };
        let pointer = ctx.pointer_latest_pos().filter(|_| self.by_pointer.get());
        pointer.or(self.caret.get()).unwrap_or(ctx.content_rect().center())
    }
}

/// Registers the surfaces' handlers, once.
pub(crate) fn install(commands: &mut Commands) {
    if commands.service::<Chrome>().is_none() {
        commands.provide(Chrome::default());
        commands.windowed = true;
        for install in [
            menu::install,
            palette::install,
            recorder::install,
            key_editor::install,
            inspector::install,
            status::install,
            config::install,
        ] {
            install(commands);
        }
    }
}

fn attach(ctx: &egui::Context, commands: &mut Commands) {
    let Some(chrome) = commands.service_mut::<Chrome>().filter(|chrome| chrome.ctx.is_none())
    else {
        return;
    };
    chrome.ctx = Some(ctx.clone());
    let clipboard = chrome.keyboard.clipboard(ctx);
    commands.clipboard.get_or_insert(Box::new(clipboard));
    ctx.add_plugin(Interceptor::default());
    paint::add_icon_font(ctx);
    ctx.options_mut(|options| {
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    let ctx = ctx.clone();
    ctx.request_repaint();
    commands.set_waker(move || ctx.request_repaint());
}

/// One frame. It acts on keys, finished jobs and changed files; calls `contents` to draw the
/// program; draws the palette, the open menu and toasts over it; and runs what was clicked.
pub fn frame<R>(
    ui: &mut Ui,
    commands: &mut Commands,
    contents: impl FnOnce(&mut Ui, &Commands) -> R,
) -> R {
    let ctx = ui.ctx().clone();
    install(commands);
    attach(&ctx, commands);
    let reload = config::poll(commands);
    commands.poll();
    palette::ask(commands);
    read_keys(&ctx, commands);
    apply_theme(ui, commands);

    let result = contents(ui, commands);
    if commands.service::<Chrome>().is_some_and(|chrome| !chrome.panels_shown.take())
        && has_tool_panels(commands)
    {
        let window = egui::Window::new("Tools").title_bar(false).default_size([620.0, 440.0]);
        window.show(&ctx, |ui| tool_panels_ui(ui, commands));
    }
    status::chord_hint(ui, commands);
    status::toasts(ui, commands);
    menu::show(ui, commands);
    palette::show(ui, commands);
    recorder::show(ui, commands);

    let timer = commands.poll();
    palette::ask(commands);
    for wait in
        [timer, reload, commands.expire_chord(), status::expire(commands)].into_iter().flatten()
    {
        ctx.request_repaint_after(wait);
    }
    result
}

fn read_keys(ctx: &egui::Context, commands: &mut Commands) {
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    let own_fields = chrome.own_fields.take();
    let focused = ctx.memory(|memory| memory.focused());
    let foreign_text =
        ctx.text_edit_focused() && focused.is_some_and(|id| !own_fields.contains(&id));
    chrome.by_pointer.set(false);
    let mut keyboard = std::mem::take(&mut chrome.keyboard);
    let before = commands.focused();
    keyboard.update(ctx, commands, foreign_text);
    let (scope, overlaid) = (commands.keyboard(), commands.overlay.is_some());
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    chrome.keyboard = keyboard;
    chrome.by_pointer.set(true);
    chrome.served.set(chrome.served.get().filter(|served| *served == scope));
    if overlaid {
        chrome.lender = chrome.lender.or(focused.filter(|_| foreign_text).zip(Some(before)));
    } else if let Some((widget, _)) = chrome.lender.take().filter(|(_, then)| *then == scope) {
        chrome.served.set(Some(scope));
        ctx.memory_mut(|memory| memory.request_focus(widget));
        // egui keeps the focus from what lies under a modal until a frame after that has closed.
        if chrome.was_overlaid {
            chrome.lender = Some((widget, scope));
        }
        ctx.request_repaint();
    }
    chrome.was_overlaid = overlaid;
}

fn apply_theme(ui: &mut Ui, commands: &mut Commands) {
    let ctx = ui.ctx().clone();
    let Some(resolved) = config::changed_theme(&ctx, commands) else { return };
    let style = Arc::new(resolved.base.style());
    // A window that is told to be dark or light stops hearing of the desktop's changes.
    ctx.set_theme(match resolved.base.dark {
        _ if config::follows_system(commands) => ThemePreference::System,
        true => ThemePreference::Dark,
        false => ThemePreference::Light,
    });
    ctx.set_style_of(egui::Theme::Dark, style.clone());
    ctx.set_style_of(egui::Theme::Light, style.clone());
    ui.set_style(style);
    theme::set_current(&ctx, Arc::new(resolved.base.clone()));
    if let Some(chrome) = commands.service_mut::<Chrome>() {
        chrome.theme = resolved;
    }
}

fn has_tool_panels(commands: &Commands) -> bool {
    key_editor::open_scope(commands).or(inspector::open_scope(commands)).is_some()
}

/// The key editor and the route inspector, while they are open, as a panel on the right. If a
/// program does not call this, they open in a floating window.
pub fn tool_panels(ui: &mut Ui, commands: &Commands) {
    commands.service::<Chrome>().into_iter().for_each(|chrome| chrome.panels_shown.set(true));
    if has_tool_panels(commands) {
        let panel = egui::Panel::right("rowcall tools").frame(egui::Frame::NONE).resizable(true);
        let most = ui.available_width() * 0.7;
        panel
            .default_size(560.0)
            .size_range(most.min(320.0)..=most)
            .show(ui, |ui| tool_panels_ui(ui, commands));
    }
}

fn tool_panels_ui(ui: &mut Ui, commands: &Commands) {
    if key_editor::open_scope(commands).and(inspector::open_scope(commands)).is_some() {
        let half = egui::Panel::bottom("rowcall inspector").frame(egui::Frame::NONE);
        half.exact_size(ui.available_height() / 2.0).show(ui, |ui| inspector::show(ui, commands));
    } else {
        inspector::show(ui, commands);
    }
    key_editor::show(ui, commands);
}

/// A tool panel's title, its own buttons, and one that closes it by running `toggle`.
pub(super) fn heading(
    ui: &mut Ui,
    commands: &Commands,
    toggle: impl Into<Invocation>,
    buttons: impl FnOnce(&mut Ui),
) {
    let toggle = toggle.into();
    let title = button::title(commands, &toggle);
    ui.horizontal(|ui| {
        ui.label(&title);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let close = Button::new(commands, toggle).label(format!("Close {title}"));
            ui.add(close.icon("x").icon_only().unchecked());
            buttons(ui);
        });
    });
}

/// Opens a tool panel with the focus in it.
pub(super) fn open_panel<T: Scope>(commands: &mut Commands, panel: T) -> ScopeId {
    let (before, scope) = (commands.focused(), commands.open(commands.root(), panel));
    commands
        .service_mut::<Chrome>()
        .into_iter()
        .for_each(|chrome| chrome.return_focus = Some(before));
    commands.focus(scope);
    scope
}

/// Closes a tool panel. If it had the focus, that goes back to where it was.
pub(super) fn close_panel(commands: &mut Commands, scope: ScopeId) {
    let before = commands.service::<Chrome>().and_then(|chrome| chrome.return_focus);
    if let Some(before) = before.filter(|_| commands.focused() == scope) {
        commands.focus(before);
    }
    commands.close(scope);
}

pub(crate) fn close_overlay(commands: &mut Commands) {
    commands.overlay.into_iter().for_each(|scope| commands.close(scope));
}
