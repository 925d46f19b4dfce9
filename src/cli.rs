//! The command line.

mod arguments;
mod check;
mod diff;
mod dry_run;
mod inspect;
mod listing;
mod manual;
mod run;
mod send;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use arguments::{Arguments, Task};
pub use listing::reference;

use crate::command::{Commands, Fallible};
use crate::editor::{self, Folders};
use crate::platform::Platform;
use crate::platform::console::Console;
use crate::table::Overrides;

/// How a task ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// A command failed or was disabled, or problems were found.
    Failure = 1,
    Usage = 2,
    /// What a shell reports for a program that Ctrl+C ended.
    Interrupted = 130,
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    hush_readers();
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result = match arguments.task {
        None => open(arguments.files, arguments.dialect.overrides(), arguments.reuse),
        Some(Task::Run(task)) => {
            run::run(task, matches.subcommand_matches("run").unwrap_or(&matches))
        }
        Some(Task::Send { pid, .. }) => {
            send::send(pid, matches.subcommand_matches("send").unwrap_or(&matches))
        }
        Some(Task::Diff(task)) => Ok(diff::diff(task)),
        Some(Task::Info { file, dialect }) => inspect::info(&file, &dialect.overrides()),
        Some(Task::Validate { file, schema, json, dialect }) => {
            inspect::validate(&file, schema.as_deref(), json, &dialect.overrides())
        }
        Some(Task::Commands { query, json }) => listing::list(&query.join(" "), json),
        Some(Task::Check { files }) => check::check(files),
        Some(Task::Man { folder }) => manual::write(folder.as_deref()),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rowcall", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    let exit = result.unwrap_or_else(|error| {
        complain(&error.to_string());
        Exit::Failure
    });
    ExitCode::from(exit as u8)
}

/// Shows files in a new window, or in the running one.
fn open(files: Vec<PathBuf>, overrides: Overrides, reuse: bool) -> Fallible<Exit> {
    let console = Console::release();
    let shown = match (Platform::CURRENT.expand_all(files), reuse) {
        (Err(mistake), _) => Err(mistake.into()),
        #[cfg(feature = "app")]
        (Ok(files), true) => send::reuse(files, overrides),
        (Ok(files), _) => window(files, overrides),
    };
    shown.inspect_err(|error| console.alert(&error.to_string()))
}

#[cfg(feature = "app")]
fn window(files: Vec<PathBuf>, overrides: Overrides) -> Fallible<Exit> {
    crate::app::run(files, overrides).map(|()| Exit::Success)
}

#[cfg(not(feature = "app"))]
fn window(_: Vec<PathBuf>, _: Overrides) -> Fallible<Exit> {
    Err("this build has no window. To edit files without one, use `rowcall run`".into())
}

fn macro_folder() -> Option<PathBuf> {
    Folders::of_user().map(|folders| folders.config.join("macros"))
}

/// An editor with no window, which knows the user's macros.
fn headless() -> Commands {
    let mut commands = Commands::new();
    editor::install(&mut commands);
    if let Some(folder) = macro_folder() {
        commands.load_macros(&folder);
    }
    commands
}

/// Writes to standard output. A reader that has seen enough and gone away is no failure.
fn print(text: &str) -> Fallible<Exit> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(Exit::Success),
    }
}

fn complain(text: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "rowcall: {text}");
}

/// Some crates panic on a damaged file. That is caught and told as an error, so it is only logged.
fn hush_readers() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map_or("", |place| place.file());
        match ["calamine-", "cfb-", "parquet-", "bytes-"].iter().any(|name| place.contains(name)) {
            true => log::debug!("{panic}"),
            false => usual(panic),
        }
    }));
}
