//! Typed parameters: defaults, validation, and what the context supplies.

use std::path::PathBuf;

use rowcall::command::{Command, Context, ErrorKind, Invocation, Kind, Window};

use super::toy::{Add, Sort, Toy, log};

rowcall::command! {
    /// Has one of each.
    struct Each("toy.each", "Each") {
        /// A switch.
        on: bool = false,
        /// A number.
        ratio: f64 = 0.5,
        /// A path.
        path: Option<PathBuf>,
        /// A keyword.
        r#as: Option<String>,
    }
}

fn each() -> Toy {
    let mut toy = Toy::new();
    toy.handle(|cx: &mut Context<Window>, it: Each| {
        log(cx.commands, format!("{} {} {:?} {:?}", it.on, it.ratio, it.path, it.r#as))
    });
    toy
}

#[test]
fn the_declaration_describes_each_parameter() {
    let add = Add::declaration();
    assert_eq!((add.id(), add.title(), add.help()), ("list.add", "Add Item", "Adds an item."));
    let params = add.params().iter().map(|p| (p.name(), p.kind(), p.default(), p.is_required()));
    assert_eq!(
        params.collect::<Vec<_>>(),
        [("item", &Kind::Text, None, true), ("times", &Kind::Number, Some("1"), false)]
    );
}

#[test]
fn text_arguments_become_typed_values_and_defaults_fill_the_rest() {
    let mut toy = each();
    toy.run(Invocation::of::<Each>()).unwrap();
    toy.run(Invocation::of::<Each>().with("on", "Yes").with("ratio", " 2 ").with("as", ""))
        .unwrap();
    toy.run(Each { on: true, ratio: -1e-7, path: Some("a b".into()), r#as: None }).unwrap();
    assert_eq!(
        toy.log(),
        ["false 0.5 None None", "true 2 None Some(\"\")", "true -0.0000001 Some(\"a b\") None"]
    );
}

#[test]
fn a_bad_argument_is_refused_by_name() {
    let mut toy = each();
    let add = || Invocation::of::<Add>().with("item", "a");
    let sort = || Invocation::of::<Sort>().with("column", "name");
    for (invocation, message) in [
        (Invocation::of::<Add>(), "`item` is missing. The item."),
        (add().with("tims", 2), "no parameter `tims`; did you mean `times`?"),
        (add().with("times", -1), "`times`: `-1` is not a whole number from 0 up"),
        (Invocation::of::<Each>().with("ratio", "NaN"), "`ratio`: `NaN` is not a number"),
        (Invocation::of::<Each>().with("on", "maybe"), "`maybe` is not `true` or `false`"),
        (Invocation::of::<Each>().with("path", ""), "the path is empty"),
        (sort().with("order", "decending"), "did you mean `descending`?"),
        (sort().with("column", "age"), "`column`: there is no column `age`"),
        (Invocation::new("toy.step").with("x", 1), "`toy.step` has no parameters"),
    ] {
        let error = toy.run(invocation).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadArgument);
        assert!(error.to_string().contains(message), "{error}");
    }
    assert_eq!(toy.items(0), "");
}

#[test]
fn the_context_supplies_a_missing_argument_when_it_has_one() {
    let mut toy = Toy::new();
    toy.add("aaa c bb");
    let sort = Invocation::of::<Sort>().with("order", "Ascending");
    assert_eq!(toy.run(sort.clone()).unwrap_err().kind(), ErrorKind::BadArgument);
    toy.list_mut().cursor = Some("length");
    toy.run(sort.clone()).unwrap();
    assert_eq!(toy.items(0), "c bb aaa");
    toy.run(sort.with("column", "name")).unwrap();
    assert_eq!(toy.items(0), "aaa bb c");
}
