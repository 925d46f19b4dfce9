//! Starting the native window, and the services that only it has.

mod file_dialog;
mod requests;

use std::io::Write;
use std::path::PathBuf;

use requests::Requests;

use super::App;
use crate::command::Fallible;
use crate::editor::Folders;
use crate::editor::commands::file::disk::CheckFiles;
use crate::platform::Display;
use crate::surface;
use crate::table::Overrides;

/// The name of the desktop entry, by which a Linux desktop finds the window's icon.
const APP_ID: &str = "rowcall";
const ICON: &[u8] = include_bytes!("../packaging/rowcall.png");
const USUAL_SIZE: (f32, f32) = (1200.0, 760.0);
const LEAST_SIZE: (f32, f32) = (420.0, 280.0);
const WITHOUT_WINDOW: &str = "To edit files without one, use `rowcall run`; see `rowcall --help`";

/// The editor on a real desktop.
struct Native {
    app: App,
    requests: Requests,
    /// egui's time at the last frame. It stands still until the next.
    drawn_at: f64,
}

impl eframe::App for Native {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.app.logic(ctx);
        // Wayland does not say that a window is hidden. It just lets no frame be drawn.
        if ctx.input(|input| input.time) == self.drawn_at {
            self.app.go_on_unseen(ctx);
        }
        self.requests.update(&self.app.commands);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.drawn_at = ui.input(|input| input.time);
        // Network drives send no word of changes, and whoever made one has just come back.
        if ui.input(|input| input.events.contains(&egui::Event::WindowFocused(true))) {
            self.app.commands.remote().send(CheckFiles {});
        }
        self.app.ui(ui);
        self.requests.update(&self.app.commands);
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

/// Shows the window until it is closed.
pub fn run(files: Vec<PathBuf>, overrides: Overrides) -> Fallible {
    if Display::current().is_none() {
        return Err(format!("there is no display to open a window on. {WITHOUT_WINDOW}").into());
    }
    if log::set_logger(&Log).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    let folders = Folders::of_user();
    let mut app = App::start(folders.as_ref(), &files, &overrides);
    folders.into_iter().for_each(|folders| surface::listen(&mut app.commands, folders.windows()));
    let requests = Requests::listen(&app.commands);
    let fits = |(width, height): &(f32, f32)| {
        (LEAST_SIZE.0..16_000.0).contains(width) && (LEAST_SIZE.1..16_000.0).contains(height)
    };
    let size =
        app.session.as_ref().and_then(|session| session.window).filter(fits).unwrap_or(USUAL_SIZE);
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(eframe::icon_data::from_png_bytes(ICON)?)
        .with_inner_size(size)
        .with_min_inner_size(LEAST_SIZE)
        .with_drag_and_drop(true);
    let options =
        eframe::NativeOptions { viewport, clipboard_shortcuts: false, ..Default::default() };
    let create: eframe::AppCreator<'_> = Box::new(|window| {
        let dialog = rfd::FileDialog::new().set_parent(window);
        surface::set_path_dialog(&mut app.commands, move |request| {
            file_dialog::choose_path(dialog.clone(), request)
        });
        Ok(Box::new(Native { app, requests, drawn_at: 0.0 }))
    });
    eframe::run_native("Rowcall", options, create).map_err(|error| {
        format!("cannot open a window on this display ({error}). {WITHOUT_WINDOW}").into()
    })
}
