//! Listening for other programs while the settings allow it.

use std::path::PathBuf;

use super::Config;
use crate::command::channel::Listener;
use crate::command::{Commands, Level};
use crate::surface::chrome::{self, Chrome};

struct Listening {
    folder: PathBuf,
    listener: Option<Listener>,
    /// What the settings said when they were last acted on.
    is_allowed: bool,
}

/// Takes commands from other programs of this user, unless `settings.ron` has `remote: false`.
/// Clients that look in `folder` reach the window that had the focus last. See [`Listener`].
///
/// Call it after [`configure`](super::configure). A window that is minimized draws no frames, so
/// call [`Commands::poll`] from `eframe::App::logic` then.
pub fn listen(commands: &mut Commands, folder: impl Into<PathBuf>) {
    chrome::install(commands);
    let folder = folder.into();
    commands.provide(Listening { folder, listener: None, is_allowed: false });
    update(commands);
}

/// Follows the settings and the focus.
pub(super) fn update(commands: &mut Commands) {
    let Some(listening) = commands.service::<Listening>() else { return };
    let is_allowed = commands.service::<Config>().is_some_and(|config| config.settings.remote);
    let ctx = commands.service::<Chrome>().and_then(|chrome| chrome.ctx.as_ref());
    // A window that is covered draws no frame without the focus, so only the event tells.
    // After a slow frame, it may have lost the focus again.
    let got_focus = ctx.is_some_and(|ctx| {
        ctx.input(|input| input.focused && input.events.contains(&egui::Event::WindowFocused(true)))
    });
    let begins = is_allowed && !listening.is_allowed;
    let started = begins.then(|| Listener::start(commands, &listening.folder)).transpose();
    let started = started.unwrap_or_else(|error| {
        commands.notify(Level::Warning, format!("Other programs cannot send commands: {error}"));
        None
    });
    let Some(listening) = commands.service_mut::<Listening>() else { return };
    listening.listener = started.or(listening.listener.take()).filter(|_| is_allowed);
    if got_focus {
        listening.listener.iter().for_each(Listener::prefer);
    }
    listening.is_allowed = is_allowed;
}
