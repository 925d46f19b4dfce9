//! Every integration test, in one binary: each further one would link egui again.

#![allow(clippy::unwrap_used)]

mod architecture;
#[cfg(feature = "editor")]
mod cli;
#[cfg(all(feature = "app", target_os = "linux"))]
mod desktop;
#[cfg(feature = "app")]
mod editor;
mod library;
#[cfg(feature = "app")]
mod window;
