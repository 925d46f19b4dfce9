//! An ordinary eframe program, with its own state, style and menus, a second viewport and a modal,
//! that adopts commands. `mod notes` is the program as it was. docs/library.md explains the steps.
//!
//! `cargo run --example adopt`

use notes::Notes;
use rowcall::command::standard::{Delete, OpenPalette, ShowKeys};
use rowcall::command::{CanExecute, Commands, Invocation};
use rowcall::surface::{self, MenuItem};

// Step 1: a palette and remappable keys.
rowcall::command! {
    /// Adds a note to the list.
    struct Add("notes.add", "Add Note") {
        /// What it says.
        text: String,
    }

    /// Removes every note, after asking.
    struct Clear("notes.clear", "Clear All") {}
}

fn commands() -> Commands {
    let mut commands = Commands::new();
    commands.handle_with(|notes: &mut Notes, add: Add| Ok(notes.add(add.text)?));
    commands.handle_with(|notes: &mut Notes, _: Clear| Ok(notes.ask_to_clear()?));
    commands
        .handle_with(|notes: &mut Notes, _: Delete| Ok(notes.delete()?))
        .can(|notes| CanExecute::when(notes.selected.is_some(), "Select a note first"));
    surface::adopt(&mut commands, &[("primary+n", "notes.add"), ("primary+l", "notes.clear")]);
    commands
}

// Step 2: commands in the program's own menus.
rowcall::command! {
    /// Changes the size of the notes' text.
    struct Size("notes.size", "Text Size") {
        /// The size in points.
        points: u8,
    }
}

fn handle_size(commands: &mut Commands) {
    commands
        .handle_with(|notes: &mut Notes, size: Size| {
            notes.points = size.points.clamp(8, 48);
            Ok(())
        })
        .checked(|notes, size| notes.points == size.points);
}

fn menus(ui: &mut egui::Ui, commands: &Commands) {
    ui.menu_button("Notes", |ui| {
        surface::menu_item(ui, commands, Invocation::of::<Add>());
        surface::menu_item(ui, commands, Invocation::of::<Delete>());
        let size = |points: u8| MenuItem::new(format!("{points} pt"), Size { points }).radio();
        MenuItem::submenu("Text Size", [14, 18, 24].map(size)).show(ui, commands);
        ui.separator();
        surface::menu_item(ui, commands, Invocation::of::<OpenPalette>());
        surface::menu_item(ui, commands, Invocation::of::<ShowKeys>());
    });
}

fn main() -> eframe::Result {
    let (mut notes, mut commands) = (Notes::new(), commands());
    handle_size(&mut commands);
    eframe::run_ui_native("Adopt", eframe::NativeOptions::default(), move |ui, _| {
        // This was `notes.ui(ui, |_| ())`.
        surface::frame_with(ui, &mut commands, &mut notes, |ui, commands, notes| {
            notes.ui(ui, |ui| menus(ui, commands));
        });
    })
}

/// The program, which knows nothing of commands.
mod notes {
    use egui::{
        CentralPanel, Id, MenuBar, Modal, Panel, RichText, Ui, ViewportBuilder, ViewportId,
    };

    pub struct Notes {
        list: Vec<String>,
        pub selected: Option<usize>,
        pub points: u8,
        is_asking: bool,
        draft: String,
        scratch: String,
        shows_scratch: bool,
    }

    impl Notes {
        pub fn new() -> Self {
            Self {
                list: ["Water the ferns", "Return the ladder"].map(String::from).into(),
                selected: Some(0),
                points: 18,
                is_asking: false,
                draft: String::new(),
                scratch: String::new(),
                shows_scratch: false,
            }
        }

        pub fn add(&mut self, text: String) -> Result<(), &'static str> {
            if text.trim().is_empty() {
                return Err("A note needs some text");
            }
            self.selected = Some(self.list.len());
            self.list.push(text);
            Ok(())
        }

        pub fn delete(&mut self) -> Result<(), &'static str> {
            self.list.remove(self.selected.take().ok_or("No note is selected")?);
            Ok(())
        }

        pub fn ask_to_clear(&mut self) -> Result<(), &'static str> {
            self.is_asking = !self.list.is_empty();
            self.is_asking.then_some(()).ok_or("There are no notes")
        }

        pub fn ui(&mut self, ui: &mut Ui, more_menus: impl FnOnce(&mut Ui)) {
            if ui.ctx().cumulative_pass_nr() == 0 {
                ui.ctx().set_theme(egui::Theme::Light);
                ui.ctx().all_styles_mut(|style| {
                    style.visuals.panel_fill = egui::Color32::from_rgb(253, 246, 227);
                });
            }
            Panel::top("menus").show(ui, |ui| {
                MenuBar::new().ui(ui, |ui| {
                    ui.menu_button("Window", |ui| {
                        ui.checkbox(&mut self.shows_scratch, "Scratch Pad")
                    });
                    more_menus(ui);
                });
            });
            CentralPanel::default().show(ui, |ui| self.list_ui(ui));
            if self.is_asking {
                self.question_ui(ui);
            }
            if self.shows_scratch {
                self.scratch_ui(ui);
            }
        }

        fn list_ui(&mut self, ui: &mut Ui) {
            ui.horizontal(|ui| {
                ui.text_edit_singleline(&mut self.draft);
                if ui.button("Add").clicked() && self.add(self.draft.clone()).is_ok() {
                    self.draft.clear();
                }
                self.is_asking |= ui.button("Clear All").clicked();
            });
            for (index, note) in self.list.iter().enumerate() {
                let text = RichText::new(note).size(self.points.into());
                ui.selectable_value(&mut self.selected, Some(index), text);
            }
        }

        fn question_ui(&mut self, ui: &Ui) {
            let modal = Modal::new(Id::unique("clear")).show(ui.ctx(), |ui| {
                ui.label("Remove every note?");
                ui.horizontal(|ui| {
                    if ui.button("Remove").clicked() {
                        (self.list, self.selected) = (Vec::new(), None);
                        ui.close();
                    }
                    if ui.button("Keep").clicked() {
                        ui.close();
                    }
                });
            });
            self.is_asking = !modal.should_close();
        }

        fn scratch_ui(&mut self, ui: &Ui) {
            let window = ViewportBuilder::default()
                .with_title("Scratch Pad")
                .with_inner_size([320.0, 200.0]);
            ui.ctx().show_viewport_immediate(
                ViewportId::from_hash_of("scratch"),
                window,
                |ui, _| {
                    CentralPanel::default().show(ui, |ui| {
                        ui.add_sized(
                            ui.available_size(),
                            egui::TextEdit::multiline(&mut self.scratch),
                        );
                    });
                    self.shows_scratch = !ui.input(|input| input.viewport().close_requested());
                },
            );
        }
    }
}
