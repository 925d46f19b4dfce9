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

// Parts of the crate's own interface are used only by the editor's window.
#![cfg_attr(not(feature = "app"), allow(dead_code))]

mod button;
mod chrome;
pub(crate) mod config;
mod input;
mod inspector;
mod key_editor;
mod menu;
pub(crate) mod paint;
mod palette;
mod panel;
mod recorder;
mod status;
mod text_field;
pub(crate) mod theme;
mod toolbar;
pub(crate) mod watch;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use button::{Button, button};
pub use chrome::{frame, tool_panels};
pub use config::{configure, problems};
pub use menu::{context_menu, menu_bar};
pub use palette::{PathRequest, set_path_dialog};
pub use panel::{gestures, scope};
pub use status::job_status;
pub use text_field::text_field;
pub use theme::{Theme, theme};
pub use toolbar::{panel_toolbar, toolbar};

#[cfg(feature = "app")]
pub(crate) use {
    chrome::{Chrome, install},
    input::invite_composition,
    menu::{Item, open_items},
    panel::themed,
    status::job_ui,
    text_field::text_field_with,
};
