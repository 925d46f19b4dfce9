//! `rowcall man`: manual pages, from the same declarations as the help.

use std::path::Path;

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::arguments::Arguments;
use super::{Exit, print};
use crate::command::Fallible;

const CLOSING: &str = r".SH ENVIRONMENT
.TP
.B ROWCALL_HOME
One folder for the settings, keymap, themes, macros, session and recovery files,
in place of the system's usual ones.
.SH SEE ALSO
The whole manual is in the window's Help menu.
";

/// One page, in roff. The examples that end the help keep their lines and their indentation.
fn page(command: &Command) -> Fallible<String> {
    let source = concat!("Rowcall ", env!("CARGO_PKG_VERSION"));
    let mut roff = Vec::new();
    let without_examples = command.clone().after_help(None::<&str>);
    Man::new(without_examples).source(source).manual("User Commands").render(&mut roff)?;
    let mut roff = String::from_utf8(roff)?;
    if let Some(examples) = command.get_after_help().map(ToString::to_string) {
        roff += ".SH EXAMPLES\n";
        for line in examples.lines().skip(1) {
            let escaped = line.replace('\\', r"\e").replace('-', r"\-");
            roff += &match escaped.strip_prefix("  ") {
                Some(typed) => format!(".nf\n\\&{typed}\n.fi\n"),
                None if line.is_empty() => ".PP\n".to_owned(),
                None => format!("\\&{escaped}\n"),
            };
        }
    }
    Ok(roff + CLOSING)
}

/// Prints the main page, or writes it and one for each subcommand into `folder`.
pub fn write(folder: Option<&Path>) -> Fallible<Exit> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    let Some(folder) = folder else { return print(&page(&program)?) };
    let failed = |error| format!("cannot write to {}: {error}", folder.display());
    std::fs::create_dir_all(folder).map_err(failed)?;
    for command in [&program].into_iter().chain(program.get_subcommands()) {
        let name = Man::new(command.clone()).get_filename();
        std::fs::write(folder.join(name), page(command)?).map_err(failed)?;
    }
    Ok(Exit::Success)
}
