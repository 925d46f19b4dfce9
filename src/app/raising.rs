//! Bringing the window to the front, for a program that has sent it something to show.

use egui::{UserAttentionType, ViewportCommand};

use crate::editor::prelude::*;
use crate::platform::Display;

crate::command! {
    /// Brings the window to the front, where the desktop allows that.
    pub struct Raise("app.raise", "Raise Window").hidden().read_only().windowed() {}
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<Window>, _: Raise| {
        // A window that has not been drawn yet is about to appear by itself.
        if let Some(ctx) = cx.commands.service::<egui::Context>() {
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            ctx.send_viewport_cmd(
                match Display::current().is_none_or(Display::lets_windows_take_focus) {
                    true => ViewportCommand::Focus,
                    false => {
                        ViewportCommand::RequestUserAttention(UserAttentionType::Informational)
                    }
                },
            );
        }
        Ok(())
    });
}
