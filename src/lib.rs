//! Routed commands for egui programs, and a CSV editor built on them.

pub mod command;
#[cfg(feature = "egui")]
pub mod surface;

#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod table;
