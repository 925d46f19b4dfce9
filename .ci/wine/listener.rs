//! An editor that listens and journals as the window does, until there is a file named `stop`.

use std::path::Path;
use std::time::Duration;

use rowcall::command::channel::Listener;
use rowcall::command::{Commands, Invocation};
use rowcall::editor::{self, Folders, probe};

fn main() -> std::io::Result<()> {
    let folders = Folders::of_user().expect("ROWCALL_HOME is set");
    let mut commands = Commands::new();
    editor::install(&mut commands);
    probe::journal_in(&mut commands, &folders.state.join("recovery"));
    commands.dispatch(Invocation::new("file.recover"));
    while commands.jobs().next().is_some() {
        commands.poll();
    }
    let _listener = Listener::start(&commands, &folders.windows())?;
    while !Path::new("stop").exists() {
        commands.poll();
        std::thread::sleep(Duration::from_millis(5));
    }
    std::fs::remove_file("stop")
}
