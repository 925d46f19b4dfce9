//! The changes that the key editor makes to the user's keymap file.

use super::Binding;
use super::keys::Keys;
use super::when::When;
use crate::command::file::{Editor, Fields, invocation_fields, quote};
use crate::command::{Commands, Invocation};

/// What a new keymap file starts as.
pub(crate) const STARTER: &str = r#"// Your own keys. Saving this file puts it in force at once.
(
    version: 1,
    // The built-in keymap that these add to.
    extends: "default",
    bindings: [
        // A key, a command's id, and optionally its arguments and where the key applies.
        // `primary` is Cmd on macOS and Ctrl elsewhere. A space makes a chord.
        // The key editor lists the ids, and the route inspector the names for `when`.
        //
        // (keys: "primary+k p", run: "palette.open"),
        // (keys: "primary+k d", run: "theme.choose", args: (name: "dark")),
        // (keys: "ctrl+j", run: "list.move", args: (by: 1), when: "palette"),
    ],
    unbind: [
        // (keys: "f1"),
    ],
)
"#;

fn text(fields: &Fields<'_>, name: &str) -> Option<String> {
    fields.get(name)?.text()
}

fn runs(commands: &Commands, fields: &Fields<'_>, action: &Invocation) -> bool {
    fields.invocation(commands, |_| true).is_some_and(|run| run.same_action(action))
}

fn when_field(when: &When) -> String {
    if *when == When::ALWAYS {
        String::new()
    } else {
        format!(", when: {}", quote(&when.to_string()))
    }
}

pub(crate) fn bind(commands: &Commands, file: &mut Editor, new: &Binding) -> Result<(), String> {
    let (keys, run) = (quote(&format!("{:#}", new.keys)), invocation_fields(commands, &new.run));
    file.push("bindings", &format!("(keys: {keys}, {run}{})", when_field(&new.when)))
}

/// Takes a binding out of the user's file, or unbinds it there if it is built in.
pub(crate) fn unbind(commands: &Commands, file: &mut Editor, old: &Binding) -> Result<(), String> {
    if old.own {
        let same_keys = |fields: &Fields<'_>| match text(fields, "keys") {
            Some(keys) => Keys::parse(&keys).is_ok_and(|keys| keys == old.keys),
            None => text(fields, "on") == old.event,
        };
        let same_when = |fields: &Fields<'_>| {
            When::parse(&text(fields, "when").unwrap_or_default(), &|_| None)
                .is_ok_and(|w| w == old.when)
        };
        let doomed = |f: &Fields<'_>| same_keys(f) && same_when(f) && runs(commands, f, &old.run);
        return file.remove("bindings", doomed).map(drop);
    }
    let trigger = match &old.event {
        Some(event) => format!("on: {}", quote(event)),
        None => format!("keys: {}", quote(&format!("{:#}", old.keys))),
    };
    file.push(
        "unbind",
        &format!("({trigger}, run: {}{})", quote(old.run.id()), when_field(&old.when)),
    )
}

/// Removes all that the user's file says about a command's keys.
pub(crate) fn reset(commands: &Commands, file: &mut Editor, id: &str) -> Result<(), String> {
    let built_in = commands.built_in_keys(id);
    let names_it = |fields: &Fields<'_>| match text(fields, "run") {
        Some(run) => run == id,
        None => text(fields, "keys")
            .is_some_and(|keys| Keys::parse(&keys).is_ok_and(|keys| built_in.contains(&keys))),
    };
    file.remove("bindings", names_it).and(file.remove("unbind", names_it)).map(drop)
}

/// Takes a button out of the list `pin` or `unpin`.
pub(crate) fn forget(
    commands: &Commands,
    file: &mut Editor,
    list: &str,
    button: &Invocation,
) -> Result<(), String> {
    file.remove(list, |fields| runs(commands, fields, button)).map(drop)
}
