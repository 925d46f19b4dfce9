//! `rowcall commands`, and the command reference in the manual.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Exit, headless, print};
use crate::command::{Commands, Declaration, Fallible, Kind, ParamSpec};
use crate::editor::{self, Folders};
use crate::text_file::read_text;

fn keys(commands: &Commands, id: &str) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for (key, _) in commands.bindings(id) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

fn type_of(param: &ParamSpec) -> String {
    match param.kind() {
        Kind::Choice(words) => words.join(", "),
        kind => kind.name().to_owned(),
    }
}

fn to_json(commands: &Commands, command: &Declaration) -> Value {
    let param = |param: &ParamSpec| {
        let choices = if let Kind::Choice(words) = param.kind() { words.as_slice() } else { &[] };
        json!({
            "name": param.name(),
            "type": param.kind().name(),
            "required": param.is_required(),
            "default": param.default(),
            "choices": choices,
            "help": param.help(),
        })
    };
    json!({
        "id": command.id(),
        "title": command.title(),
        "help": command.help(),
        "params": command.params().iter().map(param).collect::<Vec<_>>(),
        "keys": keys(commands, command.id()),
        "needs_window": command.needs_window(),
    })
}

pub fn list(query: &str, json: bool) -> Fallible<Exit> {
    let mut commands = headless();
    if let Some(text) =
        Folders::of_user().and_then(|folders| read_text(&folders.config.join("keymap.ron")).ok())
    {
        commands.load_keymap("keymap.ron", &text);
    }
    let mut found: Vec<&Declaration> = commands.declarations().collect();
    found.sort_by_key(|command| command.id());
    if !query.trim().is_empty() {
        found = commands.search_all(query);
    }
    if json {
        return print(&format!(
            "{:#}\n",
            Value::from_iter(found.iter().map(|it| to_json(&commands, it)))
        ));
    }
    let mut text = String::new();
    for command in found {
        let param = |it: &ParamSpec| {
            if it.is_required() { format!("{}=", it.name()) } else { format!("[{}=]", it.name()) }
        };
        let params: Vec<String> = command.params().iter().map(param).collect();
        let key = keys(&commands, command.id()).into_iter().next().unwrap_or_default();
        writeln!(
            text,
            "{}",
            format!("{:<25} {:<27} {key:<17} {}", command.id(), command.title(), params.join(" "))
                .trim_end()
        )?;
    }
    print(&text)
}

/// The page of the manual that lists every command, with the default keys.
pub fn reference() -> String {
    let mut commands = Commands::new();
    editor::install(&mut commands);
    let mut all: Vec<&Declaration> = commands.declarations().collect();
    all.sort_by_key(|command| command.id());
    let mut page = String::from(
        "# Commands\n\n\
         Every command, with its default keys. A parameter in **bold** is required. \
         [Macros and scripts](scripting.md#rows-and-columns) says how rows and columns \
         are written.\n\n\
         This page is generated from the registry: \
         `ROWCALL_BLESS=1 cargo test reference` writes it anew.\n",
    );
    let mut topic = "";
    for command in all {
        let own = command.id().split('.').next().unwrap_or_default();
        if std::mem::replace(&mut topic, own) != own {
            page += &format!("\n## {own}\n");
        }
        let windowed = if command.needs_window() { " Needs a window." } else { "" };
        page += &format!(
            "\n### `{}`: {}\n\n{}{windowed}\n",
            command.id(),
            command.title(),
            command.help()
        );
        let mut keys: Vec<String> = commands
            .bindings(command.id())
            .map(|(key, run)| {
                if run.args().len() == 0 {
                    format!("`{key}`")
                } else {
                    format!("`{key}` ({})", &format!("{run:#}")[run.id().len() + 1..])
                }
            })
            .collect();
        keys.dedup();
        if !keys.is_empty() {
            page += &format!("\nKeys: {}\n", keys.join(", "));
        }
        for (index, param) in command.params().iter().enumerate() {
            let name = if param.is_required() {
                format!("**`{}`**", param.name())
            } else {
                format!("`{}`", param.name())
            };
            let default = param.default().map(|it| format!("; default {it:?}")).unwrap_or_default();
            page += &format!(
                "{}- {name} ({}{default}): {}\n",
                if index == 0 { "\n" } else { "" },
                type_of(param),
                param.help()
            );
        }
    }
    page
}
