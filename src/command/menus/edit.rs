//! The changes that Hide and Pin make to the user's menus file.

use super::Location;
use crate::command::file::{Editor, Fields, invocation_fields, quote};
use crate::command::{Commands, Invocation};

/// What a new menus file starts as.
pub(crate) const STARTER: &str = r#"// Your own menus and toolbar. Saving this file puts it in force at once.
(
    version: 1,
    add: [
        // A place is `toolbar`, `menu/` and a path of titles, or `context/` and a scope's name.
        // `args`, `title`, `icon`, `when` and `after` (a command's id) are optional.
        //
        // (to: "toolbar", run: "keys.show"),
        // (to: "menu/Mine", run: "theme.choose", args: (name: "dark"), title: "Lights Out"),
    ],
    remove: [
        // (from: "menu/View", run: "view.zoom_reset"),
    ],
)
"#;

/// The invocation of an entry, if its `field` names this place.
fn entry_at(
    commands: &Commands,
    entry: &Fields<'_>,
    (field, location): (&str, &Location),
) -> Option<Invocation> {
    entry.get(field)?.text().filter(|place| *place == location.to_string())?;
    entry.invocation(commands, |_| true)
}

fn entry(commands: &Commands, field: &str, location: &Location, item: &Invocation) -> String {
    format!("({field}: {}, {})", quote(&location.to_string()), invocation_fields(commands, item))
}

pub(crate) fn add(
    commands: &Commands,
    file: &mut Editor,
    to: &Location,
    item: &Invocation,
) -> Result<(), String> {
    file.push("add", &entry(commands, "to", to, item))
}

/// Takes an item out of the user's file, or removes it there if it is the program's.
pub(crate) fn hide(
    commands: &Commands,
    file: &mut Editor,
    from: &Location,
    item: &Invocation,
) -> Result<(), String> {
    let adds_it = |entry: &Fields<'_>| {
        entry_at(commands, entry, ("to", from)).is_some_and(|run| run.same_action(item))
    };
    if file.remove("add", adds_it)? && !commands.has_built_in(from, item) {
        return Ok(());
    }
    restore(commands, file, from, item)?;
    file.push("remove", &entry(commands, "from", from, item))
}

/// Takes out the entries that remove an item.
pub(crate) fn restore(
    commands: &Commands,
    file: &mut Editor,
    to: &Location,
    item: &Invocation,
) -> Result<(), String> {
    let removes_it = |entry: &Fields<'_>| {
        entry_at(commands, entry, ("from", to)).is_some_and(|run| run.same_action(item))
    };
    file.remove("remove", removes_it).map(drop)
}
