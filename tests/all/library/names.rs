//! Command ids and scope names that are taken.

use rowcall::command::{Commands, Context, Invocation, Scope, Window};

use super::toy::Toy;

rowcall::command! {
    /// Has a built-in id.
    struct MyUndo("edit.undo", "My Undo") {}

    /// Has the toy's id.
    struct MyStep("toy.step", "My Step") {}

    /// Has an id that the library took after its first release.
    struct MySettings("settings.open_file", "My Settings") {}

    /// Has the id of the command that a count sends.
    struct MyTimes("command.repeat_times", "My Times") {}
}

struct Named<const INDEX: usize>;

impl<const INDEX: usize> Scope for Named<INDEX> {
    const NAME: &'static str = ["menu", "text", "list", "counting"][INDEX];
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

#[test]
fn the_reserved_names_are_those_of_the_first_release() {
    let commands = Commands::new();
    let (ids, scopes): (Vec<_>, Vec<_>) =
        commands.reserved_names().partition(|it| it.contains('.'));
    assert_eq!((ids.len(), scopes.len()), (51, 9));
    assert!(ids.iter().all(|id| commands.declaration(id).is_some()));
}

#[cfg(feature = "egui")]
#[test]
fn every_other_built_in_id_gives_way_before_and_after_the_surfaces_are_installed() {
    use rowcall::command::{CanExecute, Declaration};
    use rowcall::surface;

    let install = |commands: &mut Commands| {
        surface::install(commands);
        surface::add_source(commands, surface::Source::new("None", |_, _| Ok(Vec::new())));
    };
    let mut all = Commands::new();
    install(&mut all);
    let is_later = |id: &&str| all.reserved_names().all(|name| name != *id);
    let later: Vec<&str> = all.declarations().map(|it| it.id()).filter(is_later).collect();
    assert!(later.contains(&"palette.quick_open"));
    for installs_first in [false, true] {
        let mut commands = Commands::new();
        installs_first.then(|| install(&mut commands));
        for id in &later {
            let mine = |_: &rowcall::command::Route<'_>| CanExecute::Disabled("Mine".into());
            commands.handle_untyped::<Window>(Declaration::new(id, "Mine", ""), mine);
        }
        install(&mut commands);
        for id in &later {
            assert_eq!(commands.status(&Invocation::new(*id)).reason(), Some("Mine"), "{id}");
            assert_eq!(commands.bindings(id).count(), 0, "{id}");
            assert!(commands.declaration(&format!("rowcall.{id}")).is_some(), "{id}");
        }
        assert_eq!(commands.bindings("rowcall.palette.quick_open").count(), 1);
    }
}

#[test]
fn a_command_that_gave_way_still_works_and_never_runs_the_programs() {
    let mut commands = Commands::new();
    commands.provide(Vec::<&str>::new());
    fn note<C>(
        text: &'static str,
    ) -> impl Fn(&mut Context<Window>, C) -> rowcall::command::Fallible {
        move |cx, _| {
            cx.commands.service_mut::<Vec<&str>>().unwrap().push(text);
            Ok(())
        }
    }
    commands.handle(note::<MySettings>("settings"));
    commands.handle(note::<MyTimes>("times"));
    #[cfg(feature = "egui")]
    rowcall::surface::install(&mut commands);
    let keys = r#"(bindings: [
        (keys: "2", run: "keys.count", args: (digit: 2)), (keys: "s", run: "settings.open_file"),
    ])"#;
    assert_eq!(commands.add_keymap("default", keys), []);
    commands.press("2 s").unwrap();
    assert_eq!(commands.service::<Vec<&str>>().unwrap(), &["settings", "settings"]);
}

#[test]
fn a_later_flag_gives_way_to_a_scope() {
    let mut commands = Commands::new();
    commands.declare_scope::<Named<3>>();
    commands.handle(|_: &mut Context<Window>, _: MyStep| Ok(()));
    let keys = r#"(bindings: [
        (keys: "2", run: "keys.count"), (keys: "s", run: "toy.step", when: "counting"),
    ])"#;
    commands.add_keymap("default", keys);
    commands.press("2").unwrap();
    assert_eq!(commands.key_for(&Invocation::of::<MyStep>()), None);
}

#[test]
fn a_later_scope_of_the_library_has_a_name_that_no_program_took() {
    let (commands, mut seen) = (Commands::new(), 0);
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut paths = vec![source.join("command"), source.join("surface")];
    while let Some(path) = paths.pop() {
        paths.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
        for rest in
            std::fs::read_to_string(&path).unwrap_or_default().split("\nimpl Scope for").skip(1)
        {
            let name = rest.split('"').nth(1).unwrap();
            assert!(
                name.starts_with("rowcall.") || commands.reserved_names().any(|it| it == name),
                "{name}"
            );
            seen += 1;
        }
    }
    assert!(seen >= 6);
}
