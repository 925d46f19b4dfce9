//! Keys as a window system reports them: layouts, input methods, repeats and the clipboard.

use egui::{Event, ImeEvent, Key, Modifiers, OutputCommand, PointerButton, Role};
use rowcall::command::{Context, Hold};

use super::toy::{List, NOTHING, note};
use super::window::{App, key, stroke};

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL_SHIFT: Modifiers = Modifiers::CTRL.plus(Modifiers::SHIFT);

fn in_field(bindings: &str) -> App {
    let mut app = App::binding(bindings);
    app.click(Role::TextInput, "Field");
    assert_eq!(app.focused(), app.field);
    app
}

fn preedit(text: &str) -> Event {
    Event::Ime(ImeEvent::Preedit { text: text.to_owned(), active_range_chars: None })
}

#[test]
fn altgr_types_its_character_and_does_not_fire_the_bare_key() {
    let altgr_q = || stroke(Key::Q, Key::Q, PLAIN, "@");
    let mut app = in_field(&note("q", "q", "field"));
    assert_eq!((app.send_events(altgr_q()).log(), &*app.typed()), (vec![], "@"));
    assert_eq!(app.keys("'q").log(), ["q"]);
    let mut app = App::binding(&(note("q", "q", "") + &note("@", "at", "")));
    assert_eq!(app.send_events(altgr_q()).log(), ["at"]);
}

#[test]
fn a_binding_fires_however_the_layout_makes_its_key() {
    for (keys, logical, physical, modifiers, text) in [
        ("ctrl+shift+[", Key::OpenCurlyBracket, Key::OpenBracket, CTRL_SHIFT, ""),
        ("ctrl+{", Key::OpenCurlyBracket, Key::OpenBracket, CTRL_SHIFT, ""),
        ("ctrl+shift+1", Key::Exclamationmark, Key::Num1, CTRL_SHIFT, ""),
        ("ctrl+@", Key::Num2, Key::Num2, CTRL_SHIFT, ""),
        ("shift+g", Key::G, Key::G, Modifiers::SHIFT, "G"),
        (":", Key::Colon, Key::Semicolon, Modifiers::SHIFT, ":"),
        ("alt+f", Key::F, Key::F, Modifiers::ALT, "f"),
        // German
        ("ctrl+/", Key::Slash, Key::Num7, CTRL_SHIFT, ""),
        ("alt+z", Key::Z, Key::Y, Modifiers::ALT, "z"),
        ("ö", Key::Semicolon, Key::Semicolon, PLAIN, "ö"),
        // French
        ("ctrl+q", Key::Q, Key::A, Modifiers::CTRL, ""),
        ("ctrl+1", Key::Num1, Key::Num1, Modifiers::CTRL, ""),
        ("1", Key::Num1, Key::Num1, Modifiers::SHIFT, "1"),
        // Russian
        ("ctrl+j", Key::J, Key::J, Modifiers::CTRL, ""),
        ("j", Key::J, Key::J, PLAIN, "о"),
        ("ж", Key::Semicolon, Key::Semicolon, PLAIN, "ж"),
    ] {
        let mut app = App::binding(&note(keys, keys, ""));
        assert_eq!(app.send_events(stroke(logical, physical, modifiers, text)).log(), [keys]);
    }
}

#[test]
fn alt_and_a_letter_does_not_also_type_it() {
    let mut app = in_field(&note("alt+f", "ran", "field"));
    app.send_events(stroke(Key::F, Key::F, Modifiers::ALT, "f"));
    assert_eq!((app.log(), &*app.typed()), (vec!["ran".to_owned()], ""));
}

#[test]
fn enter_and_escape_belong_to_an_input_method_while_it_composes() {
    let mut app = in_field(&note("enter", "entered", "field"));
    app.send_events([preedit("u")]);
    assert_eq!(app.keys("Enter Escape").log(), NOTHING);
    app.send_events([preedit(""), Event::Ime(ImeEvent::Commit("ü".into()))]);
    assert_eq!(app.keys("'x Enter Escape").log(), ["entered", "field cancelled"]);
    assert_eq!(app.typed(), "üx");
}

#[test]
fn a_key_held_back_for_a_chord_is_typed_after_a_pause() {
    let mut app = in_field(&note("j k", "chord", "field"));
    assert_eq!(app.keys("'jxj").typed(), "jx");
    assert_eq!(app.pause(1000).typed(), "jxj");
    assert_eq!(app.keys("'k").log(), NOTHING);
    assert_eq!(app.keys("'jk").log(), ["chord"]);
}

#[test]
fn a_modifier_alone_does_not_break_a_chord() {
    let mut app = App::binding(&note("ctrl+j ctrl+n", "chord", ""));
    app.keys("ctrl+J").send_events(stroke(Key::ControlLeft, Key::ControlLeft, PLAIN, ""));
    assert_eq!(app.keys("ctrl+N").log(), ["chord"]);
}

#[test]
fn a_held_key_repeats_only_the_commands_that_want_it() {
    let mut app = App::binding(&note("ctrl+n", "once", ""));
    for held in [Key::S, Key::N] {
        app.send_events(
            [true, true, true, false].map(|down| key(held, held, Modifiers::CTRL, down)),
        );
    }
    assert_eq!(app.log(), ["step", "step", "step", "once"]);
}

#[test]
fn keys_that_arrive_in_one_frame_each_go_where_the_one_before_left_the_keyboard() {
    let mut app = in_field("");
    assert_eq!(app.keys("'a F1 'note Enter 'hi Enter 'b").log(), ["hi"]);
    assert_eq!(app.typed(), "ab");
}

#[test]
fn a_job_holds_keys_only_if_it_asks_to() {
    let sort = r#"(keys: "f2", run: "rows.sort", args: (column: "name", order: "ascending"))"#;
    let mut app = App::binding(sort);
    app.add("b a");
    assert_eq!(app.keys("F2 ctrl+S").log(), ["step"]);
    app.finish_jobs();

    app.prepare(|list: &mut Context<List>, _, _| {
        list.hold_keys(Hold::All);
        Ok(())
    });
    assert_eq!(app.keys("F2 ctrl+S").pause(60_000).log(), NOTHING);
    app.finish_jobs();
    assert_eq!(app.settle().log(), ["step"]);
}

#[test]
fn the_clipboard_keys_are_commands_however_they_are_delivered() {
    let mut app = in_field("");
    app.keys("'ab primary+A").harness.input_mut().events.push(Event::Copy);
    app.harness.step();
    assert_eq!(
        app.harness.output().platform_output.commands,
        [OutputCommand::CopyText("ab".into())]
    );
    assert_eq!(app.send_events([Event::Paste("1".into())]).typed(), "1");

    // A real key asks for the clipboard, and what is typed after it waits for the answer.
    let [paste, letter] = [(Key::V, Modifiers::COMMAND, ""), (Key::X, PLAIN, "x")]
        .map(|(key, modifiers, text)| stroke(key, key, modifiers, text));
    app.harness.input_mut().events.extend([paste, letter].concat());
    app.harness.step();
    assert_eq!(app.send_events([Event::Paste("2".into())]).typed(), "12x");
    assert_eq!(app.keys("primary+V").alerts(), ["The clipboard holds no text"]);

    app.bind(&note("primary+c", "remapped", ""));
    assert_eq!(app.send_events([Event::Copy]).log(), ["remapped"]);
}

#[test]
fn an_ordinary_text_widget_keeps_its_keys_and_gets_them_back_from_the_palette() {
    let mut app = App::binding(&note("a", "bound", ""));
    app.click(Role::TextInput, "Plain");
    assert_eq!(app.keys("'abc Home Delete ctrl+S").log(), ["step"]);
    app.keys("F1").keys("'zz Escape 'a");
    assert_eq!((app.log(), &*app.drawn().plain), (vec![], "abc"));
}

#[test]
fn mouse_gestures_run_their_bindings_in_the_panel_under_the_pointer() {
    let mut app = App::binding(r#"(keys: "middle_click", run: "list.add", args: (item: "m"))"#);
    app.all("list")[1].click_button(PointerButton::Middle);
    assert_eq!((&*app.settle().items(0), &*app.items(1)), ("", "m"));
    app.harness.run_steps(80);
    app.bind(&(note("double_click", "twice", "side") + &note("mouse_back", "back", "")));
    app.click_nth("side", 0).click_nth("side", 0).all("side")[0]
        .click_button(PointerButton::Extra1);
    assert_eq!(app.settle().log(), ["twice", "back"]);
}
