//! Toolbars, menus, the palette, key input, the key editor and themes, for any egui program.
//!
//! Wrap each frame in [`frame`], and draw with the other functions inside it. They all take a
//! shared reference to the [`Commands`](crate::command::Commands): they show what is declared,
//! and send invocations.
//!
//! ```
//! use rowcall::command::{Commands, Context, Window};
//! use rowcall::surface;
//!
//! rowcall::command! {
//!     /// Says hello.
//!     struct Hello("hello.say", "Say Hello").icon("hand").menu("Hello", 0).toolbar(0) {}
//! }
//!
//! let mut commands = Commands::new();
//! commands.handle(|_: &mut Context<Window>, _: Hello| Ok(println!("Hello")));
//!
//! // In `eframe::App::ui`, or wherever the program draws:
//! egui::__run_test_ui(|ui| {
//!     surface::frame(ui, &mut commands, |ui, commands| {
//!         surface::menu_bar(ui, commands, &["Hello", "View"]);
//!         surface::toolbar(ui, commands);
//!     });
//! });
//! ```

mod adopt;
mod announcer;
mod button;
mod chrome;
mod clipboard;
mod config;
mod focus;
mod input;
mod inspector;
mod intercept;
mod key_editor;
mod menu;
pub mod paint;
mod palette;
mod panel;
mod recorder;
mod source;
mod status;
mod text_field;
pub(crate) mod theme;
mod toolbar;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/palette.md")]
struct PaletteManual;

pub use adopt::adopt;
pub use button::{Button, button, control};
pub use chrome::{frame, frame_with, install, keep_style, tool_panels};
#[cfg(feature = "remote")]
pub use config::listen;
pub use config::{
    add_number_setting, change_setting, check_file, configure, open_in_editor, problems, setting,
};
pub use input::set_caret;
pub use menu::{
    MenuItem, context_menu, extend_context_menu, extend_context_menu_with, extend_menu,
    extend_menu_with, menu_bar, menu_item, open_menu,
};
pub use palette::{PathRequest, set_path_dialog};
pub use panel::{dialog, gestures, scope, send_drag, themed};
pub use source::{Findings, Found, Source, add_source};
pub use status::{job_status, job_ui, messages};
pub use text_field::{text_field, text_field_with};
pub use theme::{Theme, theme};
pub use toolbar::{panel_toolbar, toolbar};
