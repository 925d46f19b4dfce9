//! Every integration test, in one binary: each further one would link egui again.

#![allow(clippy::unwrap_used)]

mod library;
