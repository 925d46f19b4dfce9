//! The frame around a program's own drawing, and what the surfaces remember between frames.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

use egui::{Align, Id, Layout, Pos2, Rect, Style, ThemePreference, Ui, ViewportId, ViewportIdMap};

use super::focus::{self, Drawn};
use super::input::Keyboard;
use super::intercept::Interceptor;
use super::menu::MenuItem;
use super::status::Toast;
use super::theme::files::Resolved;
use super::{
    Button, Theme, announcer, button, config, inspector, key_editor, menu, paint, palette,
    recorder, status, theme,
};
use crate::command::standard::chrome::{ChooseTheme, ZoomIn, ZoomOut, ZoomReset};
use crate::command::{CanExecute, Command, Commands, Context, Invocation, Scope, ScopeId, Window};

/// The surfaces' own state, as a service. What drawing changes is in cells.
#[derive(Default)]
pub(super) struct Chrome {
    pub ctx: Option<egui::Context>,
    pub(super) keyboard: Keyboard,
    pub(super) keeps_style: bool,
    pub(super) has_toolbar: Cell<bool>,
    /// The program's style that the theme was last made from.
    followed: Option<Arc<Style>>,
    /// The viewport that last had a key or a click, in which overlays and toasts are drawn.
    pub(super) active: Option<ViewportId>,
    /// The focus that each of the others had.
    pub(super) parked: ViewportIdMap<ScopeId>,
    /// The focus that a dialog was opened from, and this viewport's own, to follow once it closes.
    pub(super) owed: Option<(ScopeId, ScopeId)>,
    /// The dialog whose viewport was last brought to the front.
    pub(super) raised: Option<ScopeId>,
    icon_font: paint::IconFont,
    pub(super) theme: Resolved,
    pub(super) toasts: Vec<Toast>,
    pub(super) menu_bar: RefCell<Vec<(String, Rect)>>,
    pub(super) toolbar: RefCell<Vec<MenuItem>>,
    pub(super) toolbar_stale: Cell<bool>,
    pub(super) overflow: RefCell<Vec<MenuItem>>,
    pub(super) drawn: RefCell<ViewportIdMap<Drawn>>,
    /// Whether egui is moving its focus in this frame, for a key that it was given back.
    pub(super) is_tabbing: bool,
    /// The ordinary widget that egui's focus was last moved to so.
    pub(super) tabbed_to: Option<Id>,
    /// The scope whose text widget has been given egui's focus since it got the keyboard.
    pub(super) served: Cell<Option<ScopeId>>,
    /// The ordinary widget that an overlay took egui's focus from, and the scope focused then.
    pub(super) lender: Option<(Id, ScopeId)>,
    pub(super) was_overlaid: bool,
    /// Whether the last thing the user did was with the pointer.
    pub(super) by_pointer: Cell<bool>,
    pub(super) caret: Cell<Option<Pos2>>,
    panels_shown: Cell<bool>,
    /// Whether the program has given the toasts room of their own in this frame.
    pub(super) messages_shown: Cell<bool>,
    /// Where the focus was before a tool panel took it.
    pub(super) return_focus: Option<ScopeId>,
}

impl Chrome {
    pub(super) fn is_active(&self, ctx: &egui::Context) -> bool {
        self.active == Some(ctx.viewport_id())
    }

    /// Adds to what is known of this viewport, if a frame is drawn in it.
    pub(super) fn note(&self, ui: &Ui, add: impl FnOnce(&mut Drawn)) {
        self.drawn.borrow_mut().get_mut(&ui.ctx().viewport_id()).map(add);
    }

    pub(super) fn popup_position(&self) -> Pos2 {
        let Some(ctx) = &self.ctx else { return Pos2::ZERO };
        let pointer = ctx.pointer_latest_pos().filter(|_| self.by_pointer.get());
        pointer.or(self.caret.get()).unwrap_or(ctx.content_rect().center())
    }
}

/// Registers the surfaces' handlers, once, and makes [`Commands::has_window`] true. [`frame`] and
/// [`configure`](super::configure) do this too; call it if commands run before either.
pub fn install(commands: &mut Commands) {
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
            announcer::install,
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
    let (clipboard, keeps_style) = (chrome.keyboard.clipboard(ctx), chrome.keeps_style);
    commands.clipboard.get_or_insert(Box::new(clipboard));
    ctx.add_plugin(Interceptor::default());
    ctx.options_mut(|options| {
        options.zoom_with_keyboard &= keeps_style;
        options.quit_shortcuts.retain(|_| keeps_style);
    });
    let ctx = ctx.clone();
    ctx.request_repaint();
    let first = ctx.viewport_id();
    commands.set_waker(move || ctx.request_repaint_of(first));
}

/// One frame. It acts on keys, finished jobs and changed files; calls `contents` to draw the
/// program; draws the palette, the open menu and toasts over it; and runs what was clicked.
///
/// Keys that no binding takes reach the widgets in `contents`. A viewport or a frame for which
/// this is not called keeps all its keys. Call it in several viewports to give each the palette
/// and the keymap, and a focus of its own.
pub fn frame<R>(
    ui: &mut Ui,
    commands: &mut Commands,
    contents: impl FnOnce(&mut Ui, &Commands) -> R,
) -> R {
    frame_with(ui, commands, &mut (), |ui, commands, ()| contents(ui, commands))
}

/// As [`frame`], and lends `state` to the handlers that [want it](Commands::handle_with) and then
/// to `contents`.
pub fn frame_with<S: Any, R>(
    ui: &mut Ui,
    commands: &mut Commands,
    state: &mut S,
    contents: impl FnOnce(&mut Ui, &Commands, &mut S) -> R,
) -> R {
    let ctx = ui.ctx().clone();
    install(commands);
    attach(&ctx, commands);
    commands.service_mut::<Chrome>().into_iter().for_each(|chrome| chrome.icon_font.keep(&ctx));
    let reload = config::poll(commands);
    commands.poll_with(state);
    // Since the first frame, the program has had its turn to lend whatever it is going to.
    if commands.service::<Chrome>().is_some_and(|chrome| chrome.is_active(&ctx)) {
        commands.refuse_forgotten();
    }
    palette::ask(commands);
    focus::read_input(&ctx, commands, state);
    palette::follow(commands);
    apply_theme(ui, commands);

    let result = contents(ui, commands, state);
    if let Some(chrome) = commands.service::<Chrome>() {
        if chrome.is_active(&ctx) {
            draw_over(ui, commands, chrome);
        }
        chrome.panels_shown.set(false);
        chrome.messages_shown.set(false);
        chrome.note(ui, |drawn| drawn.finish(&ctx, commands));
    }

    let timer = commands.poll_with(state);
    palette::ask(commands);
    for wait in
        [timer, reload, commands.expire_chord(), status::expire(commands)].into_iter().flatten()
    {
        ctx.request_repaint_after(wait);
    }
    result
}

fn draw_over(ui: &Ui, commands: &Commands, chrome: &Chrome) {
    if !chrome.panels_shown.get() && has_tool_panels(commands) {
        let window = egui::Window::new("Tools").title_bar(false).default_size([620.0, 440.0]);
        window.show(ui.ctx(), |ui| tool_panels_ui(ui, commands));
    }
    status::chord_hint(ui, commands);
    chrome.keyboard.held.show(ui);
    if !chrome.messages_shown.get() {
        status::toasts(ui, commands);
    }
    announcer::show(ui, commands);
    menu::show(ui, commands);
    palette::show(ui, commands);
    recorder::show(ui, commands);
}

/// Makes [`frame`] leave the program's `Style`, zoom and quit key alone. The surfaces then take
/// their colours and sizes from that style, and there is no theme to choose. Call it at the start.
pub fn keep_style(commands: &mut Commands) {
    fn pass<C: Command>(commands: &mut Commands) {
        commands.handle(|_: &mut Context<Window>, _: C| Ok(())).can(|_| CanExecute::Pass);
    }
    install(commands);
    commands.service_mut::<Chrome>().into_iter().for_each(|chrome| chrome.keeps_style = true);
    pass::<ChooseTheme>(commands);
    pass::<ZoomIn>(commands);
    pass::<ZoomOut>(commands);
    pass::<ZoomReset>(commands);
}

fn apply_theme(ui: &mut Ui, commands: &mut Commands) {
    let ctx = ui.ctx().clone();
    if let Some(chrome) = commands.service_mut::<Chrome>().filter(|chrome| chrome.keeps_style) {
        let style = ctx.global_style();
        if chrome.followed.as_ref().is_none_or(|old| !Arc::ptr_eq(old, &style) && *old != style) {
            theme::set_current(&ctx, Arc::new(Theme::like(&style)));
        }
        return chrome.followed = Some(style);
    }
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
        let most = ui.available_width() * 0.6;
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

pub(super) fn close_overlay(commands: &mut Commands) {
    commands.overlay().into_iter().for_each(|scope| commands.close(scope));
}
