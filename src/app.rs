//! The window. Its panels draw from a shared reference to the workspace, and send invocations.

mod banner;
mod bidi;
mod comparison;
mod dialog;
mod dock;
mod document;
mod grid;
mod handlers;
mod launch;
mod panel;
mod parts;
mod quick;
mod raising;
mod record;
mod scheduler;
mod search;
mod session_writer;
mod status;
mod welcome;

use std::path::PathBuf;

use egui::{Frame, Margin, Panel, Ui, ViewportCommand};

pub(crate) use handlers::install;
pub(crate) use launch::run;
pub(crate) use raising::Raise;
use scheduler::Scheduler;

use crate::editor::commands::file::close::Quit;
use crate::editor::commands::file::disk::CheckFiles;
use crate::editor::commands::file::open::Open;
use crate::editor::commands::file::recovery::Recover;
use crate::editor::commands::help::ShowTip;
use crate::editor::prelude::*;
use crate::editor::session::restore_views;
use crate::editor::{self, Folders};
use crate::surface;
use crate::table::{Overrides, Stamp};
use crate::watch::Watcher;

const SESSION: &str = "session.ron";
const MENUS: [&str; 10] =
    ["File", "Edit", "Rows", "Columns", "Data", "Table", "View", "Macros", "Settings", "Help"];

/// The editor in a window, whatever draws that window.
pub struct App {
    /// The command system, which holds the workspace.
    pub commands: Commands,
    dock: dock::Dock,
    session: Option<session_writer::SessionWriter>,
    watcher: Option<Watcher>,
    watched: Vec<PathBuf>,
    title: String,
    /// The scheduler, while it holds the jobs back for the first frame.
    holding: Option<Scheduler>,
}

impl App {
    /// An editor that has `files` open, or else those of the last session. Without `folders`
    /// it reads and keeps nothing of the user's.
    pub fn new(
        mut commands: Commands,
        folders: Option<&Folders>,
        files: &[PathBuf],
        overrides: &Overrides,
    ) -> Self {
        editor::install(&mut commands);
        install(&mut commands);
        commands.provide(Folders::as_service(folders));
        let session = folders.map(|folders| {
            surface::configure(&mut commands, &folders.config);
            handlers::follow_settings(&mut commands);
            commands.workspace_mut().recovery_folder = Some(folders.state.join("recovery"));
            session_writer::SessionWriter::restore(
                &mut commands,
                folders.state.join(SESSION),
                files.is_empty(),
            )
        });
        for file in files {
            let open = Open::file(file, overrides);
            commands.dispatch(open);
        }
        commands.dispatch(Recover {});
        let watcher = Watcher::for_window(&mut commands);
        Self {
            commands,
            dock: dock::Dock::default(),
            session,
            watcher,
            watched: Vec::new(),
            title: String::new(),
            holding: None,
        }
    }

    /// As [`App::new`], with real threads and a real clock. Small files are read while the window
    /// is being made. A large one would slow that down, and waits until its first rows are shown.
    pub fn start(folders: Option<&Folders>, files: &[PathBuf], overrides: &Overrides) -> Self {
        let scheduler = Scheduler::new();
        let mut app =
            Self::new(Commands::with_runtime(scheduler.clone()), folders, files, overrides);
        // With no file, the welcome pane says it.
        if !files.is_empty() && folders.is_some_and(|it| !it.state.join(SESSION).exists()) {
            app.commands.send(ShowTip {});
        }
        let paths = app.commands.workspace().documents.values().filter_map(|it| it.path());
        if paths.filter_map(Stamp::of).any(|stamp| stamp.byte_len() > LARGE_BYTES) {
            app.holding = Some(scheduler);
        } else {
            scheduler.release();
        }
        app
    }

    /// Whether Quit has been through, so that the window is to close.
    pub fn is_quitting(&self) -> bool {
        self.commands.workspace().quitting
    }

    /// Acts on what the desktop asks for. It is called while the window is hidden too.
    pub fn logic(&mut self, ctx: &egui::Context) {
        let (closing, dropped) = ctx.input_mut(|input| {
            (input.viewport().close_requested(), std::mem::take(&mut input.raw.dropped_files))
        });
        for file in dropped {
            let open = Open::file(file.path(), &Overrides::default());
            self.commands.send(open);
        }
        if closing && !self.is_quitting() {
            self.commands.dispatch(Invocation::of::<Quit>().by(Caller::Click));
            if !self.is_quitting() {
                ctx.send_viewport_cmd(ViewportCommand::CancelClose);
                ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            }
        }
        if ctx.input(|input| input.viewport().visible()) == Some(false) {
            self.go_on_unseen(ctx);
        }
        self.watch_files(ctx);
    }

    /// Runs what other programs send, and ends jobs, when no frame comes to do it.
    fn go_on_unseen(&mut self, ctx: &egui::Context) {
        self.commands.poll().into_iter().for_each(|wait| ctx.request_repaint_after(wait));
        if self.is_quitting() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    /// One frame.
    pub fn ui(&mut self, ui: &mut Ui) {
        if let Some(scheduler) = self.holding.take_if(|_| ui.ctx().cumulative_frame_nr() > 0) {
            scheduler.release();
        }
        // Handlers that measure text need the fonts.
        if self.commands.service::<egui::Context>().is_none() {
            self.commands.provide(ui.ctx().clone());
        }
        restore_views(&mut self.commands);
        let dock = &mut self.dock;
        surface::frame(ui, &mut self.commands, |ui, commands| {
            let theme = surface::theme(ui.ctx());
            let bar = Frame::new()
                .fill(theme.background)
                .inner_margin(Margin::symmetric(theme.spacing as i8, 3));
            Panel::top("bars").frame(bar).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                surface::menu_bar(ui, commands, &MENUS);
                surface::toolbar(ui, commands);
            });
            Panel::bottom("status").frame(bar).show(ui, |ui| status::show(ui, commands));
            surface::messages(ui, commands);
            surface::tool_panels(ui, commands);
            egui::CentralPanel::default()
                .frame(Frame::new().fill(theme.background))
                .show(ui, |ui| dock.show(ui, commands));
            dialog::show(ui, commands);
        });
        handlers::follow_settings(&mut self.commands);
        // A file may have been read to its end in this frame.
        if restore_views(&mut self.commands) {
            ui.ctx().request_repaint();
        }
        keep_current(&mut self.commands);
        let ctx = ui.ctx();
        self.watch_files(ctx);
        self.retitle(ctx);
        if let Some(session) = &mut self.session {
            session.update(ctx, &mut self.commands);
        }
        if self.is_quitting() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn watch_files(&mut self, ctx: &egui::Context) {
        let Some(watcher) = &mut self.watcher else { return };
        let paths = self.commands.workspace().documents.values().filter_map(|it| it.path());
        let changed = watcher.changed(self.commands.now());
        if let Err(Some(settling)) = changed {
            ctx.request_repaint_after(settling);
        }
        if changed.is_ok() || !paths.clone().eq(&self.watched) {
            self.watched = paths.map(PathBuf::from).collect();
            watcher.watch(self.watched.clone());
            self.commands.remote().send(CheckFiles {});
        }
    }

    fn retitle(&mut self, ctx: &egui::Context) {
        let commands = &self.commands;
        let view = commands.find_view(WhichTable::Active);
        let title = view.map_or("Rowcall".to_owned(), |(_, view)| {
            let mark = if commands.is_unsaved(view.document()) { "• " } else { "" };
            format!("{mark}{} - Rowcall", commands.document(view.document()).name)
        });
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        if let Some(session) = &mut self.session {
            session.save(&mut self.commands);
        }
    }
}
