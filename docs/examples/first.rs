//! A command with a parameter, run by a button, a key and the palette.
//!
//! `cargo run --example first`

use rowcall::command::{CanExecute, Commands, Context, Invocation, Scope};
use rowcall::surface;

rowcall::command! {
    /// Adds to the count.
    struct Add("count.add", "Add").icon("plus") {
        /// How much to add.
        amount: i32,
    }

    /// Sets the count back to zero.
    struct Reset("count.reset", "Reset").icon("rotate-ccw") {}
}

const KEYMAP: &str = r#"(bindings: [
    (keys: "up", run: "count.add", args: (amount: 1)),
    (keys: "primary+r", run: "count.reset"),
])"#;

struct Counter {
    count: i32,
}

impl Scope for Counter {
    const NAME: &'static str = "counter";
}

fn main() -> eframe::Result {
    let mut commands = Commands::new();
    commands.handle(|counter: &mut Context<Counter>, add: Add| {
        counter.count = counter.count.checked_add(add.amount).ok_or("That is too much")?;
        Ok(())
    });
    commands
        .handle(|counter: &mut Context<Counter>, _: Reset| {
            counter.count = 0;
            Ok(())
        })
        .can(|counter| CanExecute::when(counter.count != 0, "The count is zero already"));
    for problem in commands.add_keymap("default", KEYMAP) {
        eprintln!("{problem}");
    }
    let scope = commands.open(commands.root(), Counter { count: 0 });
    commands.focus(scope);

    eframe::run_ui_native("First", eframe::NativeOptions::default(), move |ui, _| {
        surface::frame(ui, &mut commands, |ui, commands| {
            let Some(counter) = commands.state::<Counter>(scope) else { return };
            egui::CentralPanel::default().show(ui, |ui| {
                ui.heading(format!("Count: {}", counter.count));
                ui.horizontal(|ui| {
                    surface::button(ui, commands, Add { amount: 1 });
                    // With its argument left out, the command prompts for it.
                    surface::button(ui, commands, Invocation::of::<Add>());
                    surface::button(ui, commands, Reset {});
                });
                ui.weak("Press Up to add one, or F1 for the palette.");
            });
        });
    })
}
