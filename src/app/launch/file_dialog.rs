//! The system's dialog for choosing a file.

use std::path::PathBuf;

use crate::platform::Platform;
use crate::surface::PathRequest;

const OPENED: [&str; 17] = [
    "csv", "tsv", "tab", "psv", "txt", "dat", "gz", "zst", "xlsx", "xlsm", "xlsb", "xls", "ods",
    "json", "jsonl", "ndjson", "parquet",
];
const SAVED: [&str; 8] = ["csv", "tsv", "tab", "psv", "txt", "dat", "gz", "zst"];
const EXPORTED: [&str; 10] =
    ["csv", "tsv", "json", "jsonl", "ron", "md", "xlsx", "parquet", "gz", "zst"];

/// The name and the extensions of the files that a command is after.
fn kind_for(command: &str) -> Option<(&'static str, &'static [&'static str])> {
    match command {
        "file.open" => Some(("Tables", &OPENED)),
        "file.save_as" => Some(("Delimited text", &SAVED)),
        "file.export" => Some(("Tables", &EXPORTED)),
        "schema.load" | "schema.save" => Some(("Table Schemas", &["json"])),
        _ => None,
    }
}

/// Asks for a path, with a dialog that has been given its parent window.
pub fn choose_path(dialog: rfd::FileDialog, request: &PathRequest) -> Option<PathBuf> {
    let (mut dialog, start) = (dialog.set_title(&request.title), request.start.as_deref());
    if let Some((name, extensions)) = kind_for(&request.command) {
        for filter in Platform::CURRENT.filters(name, extensions, start) {
            dialog = dialog.add_filter(filter.name, &filter.extensions);
        }
    }
    if let Some(start) = start {
        if let Some(folder) = start.parent().filter(|folder| folder.is_dir()) {
            dialog = dialog.set_directory(folder);
        }
        dialog = dialog.set_file_name(start.file_name().unwrap_or_default().to_string_lossy());
    }
    if request.save { dialog.save_file() } else { dialog.pick_file() }
}
