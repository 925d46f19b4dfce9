//! Every integration test, in one binary: each further one would link egui again.

#![allow(clippy::unwrap_used)]

#[cfg(all(feature = "app", target_os = "linux"))]
mod desktop;
mod library;
#[cfg(feature = "app")]
mod window;
