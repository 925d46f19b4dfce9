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
#[cfg(feature = "egui")]
pub mod surface;

#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod table;
