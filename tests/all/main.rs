//! Every integration test, in one binary: each further one would link egui again.

mod library;
