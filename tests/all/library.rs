//! The library, through its public API, with toy programs.

#[cfg(all(feature = "remote", unix))]
mod channel;
mod counts;
mod errors;
mod events;
mod invocations;
mod jobs;
mod keymap_problems;
mod keymaps;
mod lending;
mod limits;
mod macros;
mod names;
mod parameters;
mod preview;
mod ranking;
mod results;
mod routing;
mod text;
mod toy;

#[cfg(feature = "egui")]
mod adoption;
#[cfg(feature = "egui")]
mod input;
#[cfg(feature = "egui")]
mod key_editor;
#[cfg(feature = "egui")]
mod line;
#[cfg(feature = "egui")]
mod menus;
#[cfg(feature = "egui")]
mod menus_file;
#[cfg(feature = "egui")]
mod palette;
#[cfg(feature = "egui")]
mod quick;
#[cfg(feature = "egui")]
mod reload;
#[cfg(feature = "egui")]
mod themes;
#[cfg(feature = "egui")]
mod widgets;
#[cfg(feature = "egui")]
pub mod window;
