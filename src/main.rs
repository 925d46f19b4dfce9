//! The `rowcall` program.

fn main() {}
