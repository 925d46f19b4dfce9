//! Text fields: which keys they keep, and the standard commands in them.

use rowcall::command::standard::Paste;
use rowcall::command::{Context, Invocation, TextEdited, TextField};

use super::toy::{Field, Lock, NOTHING, Toy, log, note};

const WORD: &str = if cfg!(target_os = "macos") { "alt" } else { "ctrl" };

fn in_field() -> Toy {
    let mut toy = Toy::new();
    toy.enter_field();
    toy
}

#[test]
fn a_field_keeps_the_keys_that_type_and_edit() {
    let mut toy = in_field();
    let word_left = format!("{WORD}+left");
    toy.bind(&["a", "home", &word_left].map(|key| note(key, "grid", "list")).concat());
    let keys = format!("a b space c d {word_left} shift+x home delete end backspace");
    assert_eq!((toy.pressed(&keys), &*toy.typed()), (vec![], "b Xc"));
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
}

#[test]
fn a_binding_that_names_the_field_takes_its_key() {
    let mut toy = in_field();
    toy.bind(&(note("a", "by scope", "field") + &note("home", "by text", "text")));
    assert_eq!(toy.pressed("a home b"), ["by scope", "by text"]);
    assert_eq!(toy.typed(), "b");
}

#[test]
fn a_chord_that_is_not_completed_types_its_keys_in_order() {
    let mut toy = in_field();
    toy.bind(&note("j k", "chord", "field"));
    assert_eq!((toy.pressed("j x"), &*toy.typed()), (vec![], "jx"));
    assert_eq!(toy.pressed("j j k"), ["chord"]);
    assert_eq!(toy.typed(), "jxj");
}

#[test]
fn escape_cancels_only_the_innermost_thing() {
    let mut toy = in_field();
    toy.run(Lock {}).unwrap();
    assert_eq!(toy.pressed("escape"), ["field cancelled"]);
}

#[test]
fn clipboard_and_undo_keys_mean_the_text() {
    let mut toy = in_field();
    let keys = "é ж shift+left primary+c end primary+v primary+a primary+x primary+v primary+v";
    assert_eq!(toy.pressed(keys), NOTHING);
    assert_eq!(toy.typed(), "éжжéжж");
    toy.press("primary+z primary+z").unwrap();
    assert_eq!(toy.typed(), "");
    toy.press("primary+y").unwrap();
    assert_eq!(toy.typed(), "éжж");
}

#[test]
fn only_a_multiline_field_keeps_pasted_line_breaks() {
    let (mut toy, paste) = (in_field(), Invocation::of::<Paste>().with("text", "ab\r\ncd\n"));
    toy.run(paste.clone()).unwrap();
    assert_eq!(toy.typed(), "ab cd");
    toy.commands.state_mut::<Field>(toy.field).unwrap().0 = TextField::multiline("");
    toy.run(paste).unwrap();
    toy.press("up right up x end delete").unwrap();
    assert_eq!(toy.typed(), "axbcd\n");
}

#[test]
fn a_huge_text_keeps_fewer_undo_steps() {
    let mut toy = in_field();
    toy.state::<Field>(toy.field).unwrap().0.set(&"a".repeat(10 << 20));
    toy.press(&("backspace ".repeat(10) + &"primary+z ".repeat(10))).unwrap();
    assert_eq!(toy.typed().len(), (10 << 20) - 4);
}

#[test]
fn an_edit_is_an_event_and_a_move_is_not() {
    let mut toy = in_field();
    toy.commands.subscribe(toy.field, |field: &mut Context<Field>, _: &TextEdited| {
        log(field.commands, field.0.get())
    });
    assert_eq!(toy.pressed("a b left primary+z"), ["a", "ab", ""]);
}
