//! `rowcall send` and `rowcall --reuse`: commands for a window that is running.

use std::io::ErrorKind;

use clap::ArgMatches;

use super::run::steps;
use super::{Exit, complain, print};
use crate::command::Fallible;
use crate::command::channel::{Answer, Client};
use crate::editor::Folders;
use crate::editor::model::PIPE;

/// The window that has this state folder, if one listens.
fn connect(process: Option<u32>) -> Fallible<Option<Client>> {
    let Some(folders) = Folders::of_user() else { return Ok(None) };
    match Client::connect(&folders.windows(), process) {
        Ok(client) => Ok(Some(client)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot reach the window: {error}").into()),
    }
}

/// Prints an answer's values and warnings, and gives its failure.
fn report(name: &str, answer: Answer) -> Fallible {
    for value in &answer.values {
        print(&format!("{value}\n"))?;
    }
    answer.warnings.iter().for_each(|text| complain(&format!("{name}: warning: {text}")));
    answer.outcome.map_err(|error| format!("{name}: {error}").into())
}

pub fn send(process: Option<u32>, matches: &ArgMatches) -> Fallible<Exit> {
    let mut files = Vec::new();
    let steps = steps(matches, &mut files).and_then(|steps| match files.first() {
        Some(file) => {
            Err(format!("send takes no FILE; use --do file.open path={}", file.display()))
        }
        None if steps.iter().any(|step| step.invocation.arg("path") == Some(PIPE)) => {
            Err("a window has no standard input or output; cells.get prints cells".to_owned())
        }
        None => Ok(steps),
    });
    let steps = match steps {
        Ok(steps) => steps,
        Err(mistake) => {
            complain(&format!("{mistake}\nFor more, try `rowcall send --help`."));
            return Ok(Exit::Usage);
        }
    };
    let mut client = connect(process)?.ok_or_else(|| {
        let which = process.map(|id| format!(" as process {id}")).unwrap_or_default();
        format!("no window is running{which}, or its settings.ron has `remote: false`")
    })?;
    for step in steps {
        let (name, args) = (step.invocation.id(), step.invocation.args());
        let answer = match &step.file {
            Some(file) => client.play(file, args),
            None => client.run(step.invocation.clone()),
        };
        report(name, answer.map_err(|error| format!("{name}: {error}"))?)?;
    }
    Ok(Exit::Success)
}

/// Opens files in the running window. Those that it cannot take just now get a new one.
#[cfg(feature = "app")]
pub fn reuse(files: Vec<std::path::PathBuf>, overrides: crate::table::Overrides) -> Fallible<Exit> {
    use crate::command::ErrorKind::Disabled;
    use crate::editor::commands::file::open::Open;

    let Some(mut client) = connect(None)? else { return super::window(files, overrides) };
    let mut exit = Exit::Success;
    for (index, file) in files.iter().enumerate() {
        let answer = client.run(Open::file(file, &overrides))?;
        if let Some(why) = answer.outcome.as_ref().err().filter(|it| it.kind() == Disabled) {
            complain(&format!("the running window is in use, so another opens. {why}"));
            drop(client);
            return super::window(files[index..].to_vec(), overrides);
        }
        if let Err(error) = report(&file.display().to_string(), answer) {
            complain(&error.to_string());
            exit = Exit::Failure;
        }
    }
    client.run(crate::app::Raise {})?.outcome?;
    Ok(exit)
}
