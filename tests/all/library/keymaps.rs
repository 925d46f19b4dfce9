//! Which binding a key means: layers, scopes, chords, unbinding and spellings.

use rowcall::command::Invocation;

use super::toy::{NOTHING, Step, Take, Toy, fixture, note};

#[test]
fn the_later_file_wins_then_the_deeper_scope_then_the_later_entry() {
    let mut toy = Toy::new();
    let built_in = [
        note("f2", "deep", "list"),
        note("f2", "shallow", "shelf"),
        note("f3", "earlier", "list"),
        note("f3", "later", "list && empty"),
        note("f4", "built in", "list"),
    ];
    toy.add_keymap("default", &format!("(bindings: [{}])", built_in.concat()));
    toy.bind(&note("f4", "own", ""));
    assert_eq!(toy.pressed("f2 f3 f4"), ["deep", "later", "own"]);
    toy.add("a");
    assert_eq!(toy.pressed("f3"), ["earlier"]);
}

#[test]
fn a_binding_with_no_handler_gives_way_and_a_disabled_one_does_not() {
    let mut toy = Toy::new();
    toy.bind(r#"(keys: "ctrl+s", run: "list.take")"#);
    assert_eq!(toy.pressed("ctrl+s"), NOTHING);
    assert_eq!(toy.errors()[0].to_string(), "Too few items");
    toy.commands.focus(toy.side);
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
}

#[test]
fn when_has_the_usual_operators() {
    for (when, holds) in [
        ("list && empty", true),
        ("side || list && !empty", false),
        ("list || side && !empty", true),
        ("(list || side) && !empty", false),
        ("!(side || text)", true),
        ("!!shelf", true),
    ] {
        let mut toy = Toy::new();
        assert_eq!(toy.bind(&note("f2", "ran", when)), NOTHING);
        assert_eq!(toy.pressed("f2").len(), usize::from(holds), "{when}");
    }
}

#[test]
fn modifiers_match_exactly() {
    assert_eq!(Toy::new().pressed("s ctrl+shift+s ctrl+alt+s ctrl+s"), ["step"]);
}

#[test]
fn a_chord_runs_on_its_last_key_and_a_wrong_key_ends_it() {
    let mut toy = Toy::new();
    toy.bind(&(note("ctrl+j a", "a", "") + &note("ctrl+j b c", "bc", "")));
    assert_eq!(toy.pressed("ctrl+j"), NOTHING);
    assert_eq!(toy.pressed("a ctrl+j b c"), ["a", "bc"]);
    assert_eq!(toy.pressed("ctrl+j ctrl+s a ctrl+j escape a"), NOTHING);
    assert_eq!(toy.notices(), ["Ctrl+J Ctrl+S is not bound to a command"]);
}

#[test]
fn a_reload_does_not_break_a_chord() {
    let (mut toy, chord) = (Toy::new(), note("ctrl+j a", "a", ""));
    toy.bind(&chord);
    toy.pressed("ctrl+j");
    toy.bind(&chord);
    assert_eq!(toy.pressed("a"), ["a"]);
}

#[test]
fn unbind_takes_a_key_away_everywhere_or_where_when_holds() {
    let mut toy = Toy::new();
    assert_eq!(toy.keymap(r#"(unbind: [(keys: "ctrl+s")])"#), NOTHING);
    assert_eq!(toy.pressed("ctrl+s"), NOTHING);
    toy.keymap(r#"(unbind: [(keys: "ctrl+s", when: "empty"), (keys: "primary+c")])"#);
    assert_eq!(toy.pressed("ctrl+s primary+c"), NOTHING);
    toy.add("a");
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
}

#[test]
fn extends_chooses_the_layers_below() {
    let mut toy = Toy::new();
    toy.add_keymap("vim", &format!("(bindings: [{}])", note("j", "vim", "")));
    for (ron, log) in [
        ("", &["step", "list copied"][..]),
        (r#"(extends: "vim")"#, &["vim", "step", "list copied"]),
        (r#"(extends: "base")"#, &["list copied"]),
        (r#"(extends: "none")"#, &[]),
    ] {
        assert_eq!(toy.keymap(ron), NOTHING);
        assert_eq!(toy.pressed("j ctrl+s primary+c"), log, "{ron}");
    }
}

#[test]
fn the_key_that_is_shown_is_one_that_works() {
    let mut toy = Toy::new();
    let (step, take) = (Invocation::of::<Step>(), Invocation::of::<Take>());
    assert_eq!(toy.key_for(&step).as_deref(), Some("Ctrl+S"));
    toy.bind(r#"(keys: "ctrl+s", run: "list.take")"#);
    assert_eq!((toy.key_for(&step), toy.key_for(&take).as_deref()), (None, Some("Ctrl+S")));
    toy.bind(r#"(keys: "g g", run: "toy.step")"#);
    assert_eq!(toy.key_for(&step).as_deref(), Some("G G"));
    toy.enter_field();
    assert_eq!(toy.key_for(&step).as_deref(), Some("Ctrl+S"));
    assert_eq!(toy.key_for(&take.with("count", 2)), None);
}

#[test]
fn common_spellings_mean_the_same_key() {
    for (spelling, key) in [
        ("Ctrl+Shift+J", "ctrl+shift+j"),
        ("SHIFT+CONTROL+j", "ctrl+shift+j"),
        ("Ctrl + J", "ctrl+j"),
        ("ctrl-alt-j", "ctrl+alt+j"),
        ("cmd+j", "primary+j"),
        ("Esc", "escape"),
        ("Del", "delete"),
        ("Return", "enter"),
        ("Page_Down", "pagedown"),
        ("PgUp", "pageup"),
        ("ArrowLeft", "left"),
        ("alt+plus", "alt++"),
        ("alt--", "alt+minus"),
        ("F12", "f12"),
        ("Ж", "ж"),
    ] {
        let mut toy = Toy::new();
        assert_eq!(toy.bind(&note(spelling, "ran", "")), NOTHING);
        assert_eq!(toy.pressed(key), ["ran"], "{spelling}");
    }
}

#[test]
fn a_version_1_keymap_loads() {
    let mut toy = Toy::new();
    assert_eq!(toy.keymap(&std::fs::read_to_string(fixture("keymap-v1.ron")).unwrap()), NOTHING);
    toy.press("primary+d").unwrap();
    toy.poll();
    assert_eq!((&*toy.items(0), toy.log()), ("x x", vec!["step".to_owned()]));
    assert_eq!(toy.pressed("ctrl+s ctrl+j n"), ["chord"]);
}

#[test]
fn unbinding_a_chords_first_key_frees_it_of_all_its_chords() {
    let mut toy = Toy::new();
    let chords = [note("g a", "a", ""), note("g b c", "bc", ""), note("g", "g", "side")].concat();
    toy.add_keymap("default", &format!("(bindings: [{chords}])"));
    let own = note("g", "mine", "");
    assert_eq!(toy.keymap(&format!(r#"(unbind: [(keys: "g")], bindings: [{own}])"#)), NOTHING);
    assert_eq!(toy.pressed("g a"), ["mine"]);
    assert_eq!(toy.keymap(r#"(unbind: [(keys: "g b")])"#), NOTHING);
    assert_eq!(toy.pressed("g b c g a"), ["a"]);
    // The key editor writes this form, and means one binding by it.
    assert_eq!(toy.keymap(r#"(unbind: [(keys: "g", run: "toy.note")])"#), NOTHING);
    assert_eq!(toy.pressed("g a"), ["a"]);
}
