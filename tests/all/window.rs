//! The editor's window, drawn by egui_kittest and worked by keys and the pointer.

mod comparing;
mod controls;
mod files;
mod help;
mod long_text;
mod messages;
mod panels;
mod pointer;
mod preview;
mod quick;
mod reading;
mod screen_readers;
mod surfaces;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, Rect, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use rowcall::command::{Commands, ManualRuntime};
use rowcall::editor::Folders;
use rowcall::editor::probe::{self, Shown};
use rowcall::table::{Overrides, Unwatched};
use tempfile::TempDir;

pub struct Editor {
    app: rowcall::app::App,
    runtime: ManualRuntime,
    /// It holds `table.csv`, and is the user's folder too.
    folder: TempDir,
}

pub type Window = crate::library::window::App<Editor>;

/// A window on a file with these contents.
pub fn open(contents: impl AsRef<[u8]>) -> Window {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("table.csv"), contents).unwrap();
    start(folder, &["table.csv"])
}

fn start(folder: TempDir, files: &[&str]) -> Window {
    let runtime = ManualRuntime::new();
    let files: Vec<PathBuf> = files.iter().map(|name| folder.path().join(name)).collect();
    let (commands, folders) = (Commands::with_runtime(runtime.clone()), Folders::at(folder.path()));
    let app = rowcall::app::App::new(commands, Some(&folders), &files, &Overrides::default());
    let frame = |ui: &mut egui::Ui, editor: &mut Editor| {
        editor.app.logic(&ui.ctx().clone());
        editor.app.ui(ui);
    };
    let builder = Harness::builder()
        .with_size([1200.0, 760.0])
        .with_step_dt(0.01)
        .with_max_steps(8)
        .allow_missing_glyphs();
    let mut window =
        Window { harness: builder.build_ui_state(frame, Editor { app, runtime, folder }) };
    window.rest();
    window
}

impl Window {
    /// Lets every job run to its end.
    pub fn rest(&mut self) -> &mut Self {
        let mut quiet = 0;
        while quiet < 4 {
            let runtime = self.harness.state().runtime.clone();
            quiet = if runtime.run_jobs() == 0 { quiet + 1 } else { 0 };
            runtime.advance(Duration::from_millis(100));
            self.harness.step();
        }
        self.settle()
    }

    /// Lets time pass in which no job gets anywhere.
    pub fn wait(&mut self, milliseconds: u64) -> &mut Self {
        self.harness.state().runtime.advance(Duration::from_millis(milliseconds));
        self.harness.step();
        self.settle()
    }

    /// Presses keys as [`Self::keys`] does, and waits for their work.
    pub fn press(&mut self, words: &str) -> &mut Self {
        self.keys(words).rest()
    }

    /// Runs the command that the palette finds first.
    pub fn palette(&mut self, query: &str) -> &mut Self {
        self.press(&format!("F1 '{} Enter", query.replace(' ', "_")))
    }

    pub fn button(&mut self, label: &str) -> &mut Self {
        self.all(label).into_iter().find(|node| role(node) == Role::Button).unwrap().click();
        self.rest()
    }

    /// Waits for the file system to report a change. Nothing is drawn unless a frame is asked for.
    #[track_caller]
    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(20);
        while !done(self) {
            assert!(Instant::now() < deadline, "the change was not noticed");
            if self.harness.ctx.has_requested_repaint() {
                self.rest();
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Ends the program without asking, and starts it again with no file named.
    pub fn restart(self) -> Self {
        let Editor { app, folder, .. } = self.harness.into_state();
        drop(app);
        start(folder, &[])
    }

    pub fn commands(&self) -> &Commands {
        &self.harness.state().app.commands
    }

    pub fn view(&self) -> Shown {
        probe::view(self.commands(), self.commands().focused()).unwrap()
    }

    pub fn route(&self) -> String {
        probe::route(self.commands()).join(" ")
    }

    pub fn path(&self) -> PathBuf {
        self.harness.state().folder.path().join("table.csv")
    }

    pub fn on_disk(&self) -> String {
        std::fs::read_to_string(self.path()).unwrap()
    }

    /// What a save would write.
    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        self.view().table.write_to(&mut bytes, &Unwatched).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[track_caller]
    pub fn rect(&self, role: Role, label: &str) -> Rect {
        self.harness.get_by_role_and_label(role, label).rect()
    }

    /// The middle of the `row`th cell on screen under a header.
    pub fn cell(&self, row: usize, column: &str) -> Pos2 {
        let header = self.rect(Role::ColumnHeader, column);
        let row_height = rowcall::surface::theme(&self.harness.ctx).row_height;
        egui::pos2(header.center().x, header.bottom() + row_height * (row as f32 - 0.5))
    }

    fn mouse(&mut self, pos: Pos2, button: PointerButton, pressed: bool) -> &mut Self {
        self.send_events([Event::PointerMoved(pos)]);
        self.send_events([Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        }])
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton) -> &mut Self {
        self.mouse(pos, button, true).mouse(pos, button, false).rest()
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) -> &mut Self {
        self.mouse(from, PointerButton::Primary, true)
            .send_events([Event::PointerMoved(from.lerp(to, 0.5))]);
        self.mouse(to, PointerButton::Primary, false).rest()
    }
}

fn role(node: &egui_kittest::Node<'_>) -> Role {
    egui_kittest::kittest::NodeT::accesskit_node(node).role()
}
