//! The editor's keymaps as each platform loads them, with presses as each reports them.

use super::keys::{ALT, CMD, CTRL, Keystroke, Press};
use crate::command::Commands;
use crate::platform::Platform::{self, Linux, MacOs, Windows};

const ALL: [Platform; 3] = [Linux, MacOs, Windows];

fn editor(platform: Platform, own_keymap: &str) -> Commands {
    let mut commands = Commands::new();
    commands.keymap.platform = platform;
    crate::editor::install(&mut commands);
    commands.load_keymap("keymap.ron", own_keymap);
    commands
}

/// The commands of all bindings that begin with a press, wherever they apply.
fn bound(commands: &Commands, modifiers: u8, key: &str, text: Option<&str>) -> Vec<String> {
    let press = [Press::reported_on(commands.keymap.platform, modifiers, key, Some(key), text)];
    commands.starting_with(&press).map(|it| commands.keymap.bindings[it].run.id().into()).collect()
}

#[test]
fn no_default_key_is_one_that_the_system_keeps_or_types_with() {
    for platform in ALL {
        let commands = editor(platform, "()");
        assert!(commands.keymap.bindings.len() > 150);
        for Keystroke { modifiers, key } in
            commands.keymap.bindings.iter().flat_map(|it| &it.keys.0)
        {
            assert_eq!(platform.why_kept(*modifiers, key), None, "{platform:?} {key}");
            let types = platform.alt_types() && *modifiers == ALT && key.len() == 1;
            assert!(!types, "Option+{key}");
        }
    }
}

#[test]
fn option_types_on_macos_and_alt_is_a_shortcut_elsewhere() {
    let [linux, mac, windows] = ALL.map(|platform| editor(platform, "()"));
    for commands in [&linux, &windows] {
        assert_eq!(bound(commands, ALT, "E", Some("e")), ["menu.open"]);
    }
    // The euro sign of a German layout, and the accent that an American one begins.
    assert!(bound(&mac, ALT, "E", Some("€")).is_empty() && bound(&mac, ALT, "E", None).is_empty());
    assert_eq!(bound(&mac, CTRL | ALT, "E", None), ["menu.open"]);
    let typed = ALL.map(|it| Press::reported_on(it, ALT, "E", Some("E"), Some("€")).text);
    assert_eq!(typed, [None, Some("€".to_owned()), None]);
}

#[test]
fn a_chosen_binding_has_option_unless_the_layout_needs_it_for_ascii() {
    let own = r#"(extends: "emacs", bindings: [(keys: "alt+l", run: "edit.undo")])"#;
    let mac = editor(MacOs, own);
    assert_eq!(bound(&mac, ALT, "X", Some("≈")), ["palette.open"]);
    assert_eq!(bound(&mac, ALT, "L", Some("¬")), ["edit.undo"]);
    assert!(bound(&mac, ALT, "L", Some("@")).is_empty());
}

#[test]
fn replace_has_a_key_that_arrives() {
    let [linux, mac, windows] = ALL.map(|platform| editor(platform, "()"));
    for commands in [&linux, &windows] {
        assert_eq!(bound(commands, CTRL, "H", None), ["find.replace"]);
    }
    assert_eq!(bound(&mac, CMD | ALT, "F", None), ["find.replace"]);
    let problems = mac.check_keymap("k", r#"(bindings: [(keys: "cmd+h", run: "edit.undo")])"#);
    assert!(problems[0].message.contains("macOS hides programs"), "{problems:?}");
}

#[test]
fn an_unbind_finds_a_default_key_that_the_platform_has_moved() {
    let keymap = r#"(unbind: [(keys: "alt+e"), (keys: "primary+h", run: "find.replace")])"#;
    let (before, after) = (editor(MacOs, "()"), editor(MacOs, keymap));
    for (modifiers, key) in [(CTRL | ALT, "E"), (CMD | ALT, "F")] {
        assert!(!bound(&before, modifiers, key, None).is_empty(), "{key}");
        assert!(bound(&after, modifiers, key, None).is_empty(), "{key}");
    }
}

#[test]
fn the_key_for_a_new_line_can_be_unbound_by_its_released_command() {
    let commands = editor(Linux, r#"(unbind: [(keys: "alt+enter", run: "text.insert")])"#);
    let has_key = |commands: &Commands| {
        let mut bindings = commands.keymap.bindings.iter();
        bindings.any(|it| it.keys.0 == [Keystroke::new(ALT, "enter")])
    };
    assert!(has_key(&editor(Linux, "()")) && !has_key(&commands));
}
