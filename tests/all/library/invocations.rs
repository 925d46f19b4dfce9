//! Invocations as data: what passes through one unharmed, and its written forms.

use std::num::NonZero;
use std::path::PathBuf;

use proptest::prelude::*;
use rowcall::command::{Context, Invocation, Window};
use rowcall::invocation;

use super::toy::{Add, NOTHING, Order, Toy, log};

rowcall::command! {
    /// Has the awkward ones.
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Odd("toy.odd", "Odd") {
        /// A number with a default.
        limit: Option<u8> = Some(5),
        /// A text with a default.
        name: Option<String> = Some("x".to_owned()),
        /// A path.
        path: Option<PathBuf> = None,
        /// Texts.
        words: Vec<String> = Vec::new(),
        /// Choices.
        orders: Vec<Order> = Vec::new(),
        /// The widest number.
        wide: i128 = 0,
        /// A count.
        count: Option<NonZero<u16>>,
    }
}

fn odd() -> Toy {
    let mut toy = Toy::new();
    toy.handle(|cx: &mut Context<Window>, it: Odd| log(cx.commands, format!("{it:?}")));
    toy
}

/// Checks that the handler gets this, directly, from a line, from JSON and from a macro.
fn arrives(given: Odd) {
    let (mut toy, invocation) = (odd(), Invocation::from(given.clone()));
    let json = serde_json::to_string(&invocation).unwrap();
    toy.save_macro("m", std::slice::from_ref(&invocation)).unwrap();
    let line = invocation.to_string().parse().unwrap();
    for form in [invocation, line, serde_json::from_str(&json).unwrap(), Invocation::new("macro.m")]
    {
        toy.run(form).unwrap();
        assert_eq!(toy.log(), [format!("{given:?}")]);
    }
}

#[test]
fn an_explicit_none_is_not_the_default() {
    arrives(Odd::default());
    for name in ["", "\0", "None"] {
        arrives(Odd { name: Some(name.to_owned()), ..Odd::default() });
    }
    let read = odd().read::<Odd>(&invocation!(Odd { limit: None })).unwrap();
    assert_eq!((read.limit, read.name.as_deref(), read.path), (None, Some("x"), None));
}

#[cfg(unix)]
#[test]
fn a_path_that_is_not_utf8_arrives_whole() {
    let name: std::ffi::OsString =
        std::os::unix::ffi::OsStringExt::from_vec(b"caf\xe9 \xff00\xc3\xa9".into());
    arrives(Odd { path: Some(name.into()), ..Odd::default() });
    assert!(odd().run(Invocation::of::<Odd>().with("path", "a\0b")).is_err());
}

#[test]
fn lists_and_every_size_of_integer_are_parameters() {
    for words in [&[""][..], &["a,b", " c", "\"d\"", ""]] {
        let words = words.iter().map(|word| (*word).to_owned()).collect();
        arrives(Odd { words, wide: i128::MIN, count: NonZero::new(9), ..Odd::default() });
    }
    let mut toy = odd();
    let bound = r#"(keys: "f2", run: "toy.odd", args: (words: ["a,b", 2], orders: "descending, ascending"))"#;
    assert_eq!(toy.bind(bound), NOTHING);
    assert!(toy.pressed("f2")[0].contains(r#"["a,b", "2"], orders: [Descending, Ascending]"#));
    for (name, text) in [("limit", "256"), ("count", "0"), ("orders", "up"), ("words", "a\"b")] {
        let error = toy.run(Invocation::of::<Odd>().with(name, text)).unwrap_err();
        assert!(error.to_string().starts_with(&format!("`{name}`")), "{error}");
    }
}

#[test]
fn a_line_has_a_shells_quoting_and_its_faults_have_a_place() {
    let read: Invocation = r#" cell.set a='Ada King' b="\"x\\" c=d\ e=f g=#3 h="#.parse().unwrap();
    assert_eq!(read.to_string(), r#"cell.set a="Ada King" b='"x\' c="d e=f" g=#3 h="""#);
    for (line, position) in
        [("", 0), ("a b", 2), ("a b='c", 4), ("a b=1 b=2", 6), (r"a b=$'\q'", 6)]
    {
        assert_eq!(line.parse::<Invocation>().unwrap_err().position, position, "{line}");
    }
}

#[test]
fn json_may_give_numbers_switches_and_lists() {
    let json = r#"{"run": "a", "args": {"b": 2, "c": true, "d": ["x,y", 1]}}"#;
    let expected = Invocation::new("a").with("b", 2).with("c", true).with("d", "\"x,y\",1");
    assert_eq!(serde_json::from_str::<Invocation>(json).unwrap(), expected);
    assert_eq!(ron::from_str::<Invocation>(&ron::to_string(&expected).unwrap()).unwrap(), expected);
    assert!(serde_json::from_str::<Invocation>(r#"{"run": "a", "args": {"b": {}}}"#).is_err());
}

#[test]
fn a_veto_sees_the_arguments_with_their_defaults() {
    let mut toy = Toy::new();
    toy.veto_with::<Window>(|window, _, invocation| {
        let add = window.commands.read::<Add>(invocation)?;
        (add.item == "no").then(|| format!("Not {} times", invocation.arg("times").unwrap()))
    });
    assert_eq!(toy.status(&invocation!(Add { item: "no".into() })).reason(), Some("Not 1 times"));
    assert!(toy.run(invocation!(Add { item: "yes".into() })).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_value_comes_back_from_its_line(value in r#"[a\\'"$!=#é \n\t\x00\u{85}\u{a0}]{0,12}"#) {
        let invocation = Invocation::new("macro.my own").with("value", &value);
        prop_assert!(!invocation.to_string().contains(char::is_control));
        prop_assert_eq!(invocation.to_string().parse(), Ok(invocation));
        // Whatever it is, reading it as a line does not panic.
        let _ = value.parse::<Invocation>();
    }
}
