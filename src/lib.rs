//! Routed commands for egui programs, and a CSV editor built on them.

#[cfg(feature = "app")]
#[doc(hidden)]
pub mod app;
mod atomic;
#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod cli;
pub mod command;
#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod editor;
mod platform;
#[cfg(feature = "egui")]
pub mod surface;

#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod table;

#[cfg(feature = "egui")]
#[cfg_attr(not(feature = "app"), allow(dead_code))]
mod drawing;
#[cfg_attr(not(feature = "egui"), allow(dead_code))]
mod text_file;
#[cfg(feature = "egui")]
#[cfg_attr(target_family = "wasm", path = "watch/web.rs")]
mod watch;
