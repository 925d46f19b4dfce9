//! A keymap's faults: each has a place and a suggestion, and costs only its own entry.

use super::toy::{NOTHING, Toy, note};

/// The one problem of a keymap with this entry on its second line, without the file's name.
fn problem(entry: &str) -> String {
    let mut toy = Toy::new();
    let problems = toy.bind(&format!("\n{entry},\n{}", note("f9", "loaded", "")));
    assert_eq!((problems.len(), toy.pressed("f9")), (1, vec!["loaded".to_owned()]), "{problems:?}");
    problems[0].strip_prefix("keymap.ron:").unwrap().to_owned()
}

/// Checks that each entry's problem starts as given.
fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|(entry, start)| (problem(entry), start));
    let wrong: Vec<_> = wrong.filter(|(found, start)| !found.starts_with(*start)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn unknown_names_get_a_suggestion() {
    check(&[
        (
            r#"(keys: "a", run: "rows.srot")"#,
            "2:18: unknown command `rows.srot`; did you mean `rows.sort`?",
        ),
        (
            r#"(keys: "a", run: "list.take", args: (cont: 1))"#,
            "2:38: `list.take` has no parameter `cont`; did you mean `count`?",
        ),
        (
            r#"(keys: "ctrl+entr", run: "toy.step")"#,
            "2:8: unknown key `entr`; did you mean `enter`?",
        ),
        (
            r#"(keys: "crtl+a", run: "toy.step")"#,
            "2:8: unknown modifier `crtl`; did you mean `ctrl`?",
        ),
        (
            r#"(keys: "a", run: "toy.step", when: "lsit")"#,
            "2:37: unknown scope or flag `lsit`; did you mean `list`?",
        ),
        (
            r#"(keys: "é", run: "toy.step", when: "list && !emty")"#,
            "2:46: unknown scope or flag `emty`; did you mean `empty`?",
        ),
        (r#"(on: "aded", run: "toy.step")"#, "2:6: unknown event `aded`; did you mean `added`?"),
        (
            r#"(keys: "a", run: "toy.step", wen: "list")"#,
            "2:30: unknown field `wen`; did you mean `when`?",
        ),
    ]);
}

#[test]
fn wrong_types_and_shapes_say_what_is_expected() {
    check(&[
        (
            r#"(keys: "a", run: "list.take", args: (count: "many"))"#,
            "2:45: `count`: `many` is not a whole number",
        ),
        (
            r#"(keys: "a", run: "rows.sort", args: (order: "decending"))"#,
            "2:45: `order`: `decending` is not a choice; did you mean `descending`?",
        ),
        (r#"(keys: "a", run: "list.take", args: [1])"#, "2:37: expected named values in ( )"),
        (r#"(keys: ["a"], run: "toy.step")"#, "2:8: expected text"),
        (r#""ctrl+a""#, "2:1: expected named values in ( )"),
        (r#"(keys: "a")"#, "2:1: `run` is missing"),
        (r#"(run: "toy.step")"#, "2:1: `keys` is missing"),
        (r#"(keys: "ctrl", run: "toy.step")"#, "2:8: `ctrl` needs a key to go with it"),
        (r#"(keys: "a b c d e", run: "toy.step")"#, "2:8: a chord has at most 4 keys"),
        (r#"(keys: "a", run: "toy.step", when: "list & empty")"#, "2:42: expected `&&` or `||`"),
        (r#"(keys: "a", on: "added", run: "toy.step")"#, "2:13: give `keys` or `on`, not both"),
        (r#"(on: "added", run: "list.add")"#, "2:1: an event cannot prompt"),
        (
            r#"(keys: "typing", run: "toy.step")"#,
            "2:1: `typing` needs a command with a `text` parameter",
        ),
    ]);
}

#[test]
fn a_binding_that_can_never_fire_says_why() {
    for (entry, cause) in [
        (
            r#"(keys: "a", run: "toy.step", when: "list && side")"#,
            "`list && side` is never true; perhaps `||` was meant",
        ),
        (
            r#"(keys: "a", run: "toy.step", when: "empty && !empty")"#,
            "`empty && !empty` is never true",
        ),
        (
            r#"(keys: "a", run: "list.take", when: "side")"#,
            "`list.take` has no handler where `side` holds; it is handled in `list`",
        ),
        (r#"(keys: "f9", run: "toy.step")"#, "`toy.note` from line 3 always wins"),
    ] {
        check(&[(entry, &format!("2:1: warning: this binding can never fire: {cause}"))]);
    }
}

#[test]
fn a_chord_works_and_reports_the_key_that_it_shadows() {
    check(&[(
        r#"(keys: "ctrl+s x", run: "list.take")"#,
        "2:1: warning: `ctrl+s x` shadows `ctrl+s` (`toy.step`, from the default keymap)",
    )]);
    check(&[(
        r#"(keys: "f9 x", run: "toy.step")"#,
        "3:1: warning: `f9` shadows `f9 x` (`toy.step`, from line 2)",
    )]);
    let mut toy = Toy::new();
    toy.bind(&note("ctrl+s x", "chord", ""));
    assert_eq!(toy.pressed("ctrl+s x"), ["chord"]);
}

#[test]
fn bindings_whose_contexts_cannot_overlap_are_no_conflict() {
    let entries = [
        note("a", "", "list"),
        note("a", "", "side"),
        note("b", "", "empty"),
        note("b c", "", "!empty"),
        note("c", "", "side"),
        note("c d", "", "shelf"),
    ];
    assert_eq!(Toy::new().bind(&entries.concat()), NOTHING);
}

#[test]
fn one_misspelt_command_among_ten_costs_one() {
    let mut toy = Toy::new();
    let entries: String = (0..10).map(|n| note(&n.to_string(), "ran", "")).collect();
    let problems = toy.bind(&entries.replace("\"4\", run: \"toy.note", "\"4\", run: \"toy.nte"));
    assert_eq!(problems, ["keymap.ron:5:18: unknown command `toy.nte`; did you mean `toy.note`?"]);
    assert_eq!(toy.pressed("0 1 2 3 4 5 6 7 8 9").len(), 9);
}

#[test]
fn faults_outside_the_bindings_have_places_too() {
    assert_eq!(
        Toy::new()
            .keymap("(\n  extends: \"defualt\",\n  bindigs: [],\n  unbind: [(keys: \"f7\")],\n)"),
        [
            "keymap.ron:2:12: unknown keymap `defualt`; did you mean `default`?",
            "keymap.ron:3:3: unknown field `bindigs`; did you mean `bindings`?",
            "keymap.ron:4:12: warning: the extended keymap has no such binding, so this unbinds nothing",
        ]
    );
}

#[test]
fn a_file_that_does_not_parse_or_is_too_new_leaves_the_last_good_one() {
    let broken = "(bindings: [\n  (keys: \"f2\", run: \"toy.step\"\n])";
    let mut toy = Toy::new();
    assert!(toy.keymap(broken)[0].starts_with("keymap.ron:3:1: "), "{:?}", toy.keymap(broken));
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
    toy.bind(&note("f2", "good", ""));
    assert_eq!(toy.keymap(broken).len(), 1);
    assert!(toy.keymap("(version: 2)")[0].contains("keymap.ron has version 2"));
    assert_eq!(toy.pressed("f2"), ["good"]);
}

#[test]
fn a_byte_order_mark_and_crlf_do_not_move_a_problem() {
    let text = "\u{feff}// Mine\r\n(bindings: [\r\n(keys: \"f2\", run: \"toy.stop\"),\r\n])\r\n";
    assert!(Toy::new().keymap(text)[0].starts_with("keymap.ron:3:19: unknown command"));
}
