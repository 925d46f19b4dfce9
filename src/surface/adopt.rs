//! The one call with which an existing program takes the palette and its first keys.

use super::keep_style;
use crate::command::Commands;
use crate::command::file::quote;

/// Binds each key to the command with that id, and [keeps the program's style](keep_style). Call
/// it after the handlers. A binding that is wrong shows as a message in the window, and is logged.
///
/// The keys are the `default` keymap. For arguments or `when`, write that with
/// [`add_keymap`](Commands::add_keymap) instead.
pub fn adopt(commands: &mut Commands, keys: &[(&str, &str)]) {
    keep_style(commands);
    let entry = |(keys, id): &(&str, &str)| format!("(keys: {}, run: {}),", quote(keys), quote(id));
    let keymap = format!("(bindings: [{}])", keys.iter().map(entry).collect::<String>());
    for problem in commands.add_keymap("default", &keymap) {
        let text = format!("The program's keys: {}", problem.message);
        log::warn!("{text}");
        commands.notify(problem.level, text);
    }
}
