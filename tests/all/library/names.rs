//! Command ids and scope names that are taken.

use rowcall::command::{Commands, Context, Scope, Window};

use super::toy::Toy;

rowcall::command! {
    /// Has a built-in id.
    struct MyUndo("edit.undo", "My Undo") {}

    /// Has the toy's id.
    struct MyStep("toy.step", "My Step") {}
}

struct Named<const INDEX: usize>;

impl<const INDEX: usize> Scope for Named<INDEX> {
    const NAME: &'static str = ["menu", "text", "list"][INDEX];
}

#[test]
#[should_panic(expected = "MyUndo` cannot have the id `edit.undo`: a built-in command has it")]
fn a_built_in_id_is_refused() {
    Commands::new().handle(|_: &mut Context<Window>, _: MyUndo| Ok(()));
}

#[test]
#[should_panic(expected = "`toy.step`: another command has it")]
fn another_commands_id_is_refused() {
    Toy::new().declare::<MyStep>();
}

#[test]
#[should_panic(expected = "scope name `menu`: it is built in. Reserved: window, palette, menu")]
fn a_built_in_scope_name_is_refused() {
    let mut commands = Commands::new();
    commands.open(commands.root(), Named::<0>);
}

#[test]
#[should_panic(expected = "scope name `text`: it is built in")]
fn a_built_in_flag_is_refused_as_a_scope_name() {
    Commands::new().declare_scope::<Named<1>>();
}

#[test]
#[should_panic(expected = "scope name `list`: another type has it")]
fn another_scopes_name_is_refused() {
    Toy::new().declare_scope::<Named<2>>();
}

#[test]
fn the_manual_lists_every_reserved_name() {
    let manual = include_str!("../../../docs/library.md");
    let list = &manual[manual.find("## Reserved names").unwrap()..];
    for name in Commands::new().reserved_names() {
        let is_listed = match name.split_once('.') {
            Some((topic, verb)) => list.lines().any(|line| {
                line.starts_with(&format!("| `{topic}.`")) && line.contains(&format!("`{verb}`"))
            }),
            None => list.contains(&format!("`{name}`")),
        };
        assert!(is_listed, "{name}");
    }
}
