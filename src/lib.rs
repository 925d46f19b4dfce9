//! Routed commands for egui programs, and a CSV editor built on them.

#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod table;
