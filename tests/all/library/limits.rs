//! Files that are too large or too deep are refused, with the limit named.

use rowcall::command::Invocation;

use super::toy::{NOTHING, Toy, note};

fn macro_problems(toy: &mut Toy, ron: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("big.ron"), ron).unwrap();
    toy.load_macros(folder.path()).into_iter().map(|problem| problem.message).collect()
}

#[test]
fn a_file_over_16_mib_is_refused() {
    let (mut toy, text) = (Toy::new(), format!("(){}", " ".repeat(16 << 20)));
    assert_eq!(toy.keymap(&text), ["keymap.ron:1:1: the file is larger than 16 MiB"]);
    assert_eq!(macro_problems(&mut toy, &text), ["the file is larger than 16 MiB"]);
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["(", "[", "(a:", "{\"a\":", "Some("] {
        let problems = Toy::new().keymap(&opening.repeat(100_000));
        assert!(problems[0].ends_with("values are nested more than 32 deep"), "{problems:?}");
    }
}

#[test]
fn a_deep_or_long_when_is_refused() {
    let (mut toy, nested) = (Toy::new(), |n| format!("{}list{}", "(".repeat(n), ")".repeat(n)));
    assert_eq!(toy.bind(&note("a", "", &nested(32))), NOTHING);
    for (when, limit) in [
        (nested(33), "nested more than 32 deep"),
        ("!".repeat(1000), "nested more than 32 deep"),
        (nested(100_000), "longer than 2000 characters"),
    ] {
        assert!(toy.bind(&note("a", "", &when))[0].ends_with(limit));
    }
}

#[test]
fn a_keymap_holds_ten_thousand_bindings_and_its_problems_are_capped() {
    let mut toy = Toy::new();
    let problems =
        toy.bind(&(0..=10_000).map(|n| note("f2", &n.to_string(), "")).collect::<String>());
    assert!(problems.len() <= 400);
    assert!(problems.last().unwrap().contains("more than 10000 entries"));
    assert_eq!(toy.pressed("f2"), ["9999"]);
    assert_eq!(toy.bind(&r#"(keys: "a", run: "nope"),"#.repeat(1000)).len(), 200);
}

#[test]
fn a_long_macro_plays_without_running_out_of_stack() {
    let mut toy = Toy::new();
    let steps = r#"(run: "toy.step"),"#.repeat(5000);
    assert_eq!(macro_problems(&mut toy, &format!("(steps: [{steps}])")), NOTHING);
    toy.run(Invocation::new("macro.big")).unwrap();
    assert_eq!(toy.log().len(), 5000);
}

#[test]
fn too_many_parameters_or_arguments_are_refused() {
    let params: String = (0..33).map(|n| format!("(name: \"p{n}\"),")).collect();
    let problems = macro_problems(&mut Toy::new(), &format!("(params: [{params}], steps: [])"));
    assert_eq!(problems.last().unwrap(), "a macro has at most 32 parameters");
    let args: String = (0..257).map(|n| format!("a{n}: 1,")).collect();
    let problems = Toy::new().bind(&format!("(keys: \"a\", run: \"macro.play\", args: ({args}))"));
    assert!(problems[0].ends_with("there are more than 256 named values here"));
}
