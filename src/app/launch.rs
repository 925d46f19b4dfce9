//! Starting the native window, and the services that only it has.

use std::io::Write;
use std::path::PathBuf;

use super::App;
use crate::command::Fallible;
use crate::editor::Folders;
use crate::surface::{self, PathRequest};
use crate::table::Overrides;

const USUAL_SIZE: (f32, f32) = (1200.0, 760.0);
const LEAST_SIZE: (f32, f32) = (420.0, 280.0);
const WITHOUT_WINDOW: &str = "To edit files without one, use `rowcall run`; see `rowcall --help`";

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        Self::logic(self, ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        Self::ui(self, ui);
    }
}

/// Writes our own warnings and errors to standard error.
struct Log;

impl log::Log for Log {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("rowcall")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            // With standard error closed there is nobody left to tell.
            let _ = writeln!(std::io::stderr(), "rowcall: {}", record.args());
        }
    }

    fn flush(&self) {}
}

fn choose_path(request: &PathRequest) -> Option<PathBuf> {
    let mut dialog = rfd::FileDialog::new().set_title(&request.title);
    if let Some(start) = &request.start {
        if let Some(folder) = start.parent().filter(|folder| folder.is_dir()) {
            dialog = dialog.set_directory(folder);
        }
        dialog = dialog.set_file_name(start.file_name().unwrap_or_default().to_string_lossy());
    }
    if request.save { dialog.save_file() } else { dialog.pick_file() }
}

/// Shows the window until it is closed.
pub fn run(files: Vec<PathBuf>, overrides: Overrides) -> Fallible {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(format!("there is no display to open a window on. {WITHOUT_WINDOW}").into());
    }
    if log::set_logger(&Log).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    let folders = Folders::of_user();
    let mut app = App::start(folders.as_ref(), &files, &overrides);
    folders.into_iter().for_each(|folders| surface::listen(&mut app.commands, folders.windows()));
    surface::set_path_dialog(&mut app.commands, choose_path);
    let fits = |(width, height): &(f32, f32)| {
        (LEAST_SIZE.0..16_000.0).contains(width) && (LEAST_SIZE.1..16_000.0).contains(height)
    };
    let size =
        app.session.as_ref().and_then(|session| session.window).filter(fits).unwrap_or(USUAL_SIZE);
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("rowcall")
        .with_inner_size(size)
        .with_min_inner_size(LEAST_SIZE)
        .with_drag_and_drop(true);
    let options =
        eframe::NativeOptions { viewport, clipboard_shortcuts: false, ..Default::default() };
    eframe::run_native("Rowcall", options, Box::new(|_| Ok(Box::new(app)))).map_err(|error| {
        format!("cannot open a window on this display ({error}). {WITHOUT_WINDOW}").into()
    })
}
