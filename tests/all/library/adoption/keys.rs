//! Which keys and gestures run commands, and which stay with the program's widgets.

use egui::{MouseWheelUnit, PointerButton, Pos2, vec2};
use rowcall::command::standard::{Copy, Paste};

use super::*;

fn bind(app: &mut App<Program>, bindings: &str) {
    assert_eq!(app.system().add_keymap("default", &format!("(bindings: [{bindings}])")), []);
}

fn turn(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

#[test]
fn one_call_binds_keys_and_tells_of_a_wrong_one() {
    let mut app = show(|_, _, _| ());
    surface::adopt(app.system(), &[("f2", "edit.delete"), ("f3", "level.sett")]);
    assert_eq!(app.keys("F2").own().log, ["delete"]);
    assert!(app.alerts()[0].contains("unknown command `level.sett`"));
}

#[test]
fn the_examples_first_step_is_under_25_lines() {
    let example = include_str!("../../../../docs/examples/adopt.rs");
    let step = &example[example.find("use rowcall").unwrap()..example.find("// Step 2").unwrap()];
    let lines = step.lines().filter(|line| !line.is_empty() && !line.starts_with("// "));
    let around_the_frame = 2;
    assert!(lines.count() + around_the_frame < 25);
}

#[test]
fn paste_brings_its_text_with_eframes_shortcuts_on_or_off() {
    let mut app = show(|_, _, _| ());
    app.system().handle_with(|own: &mut Own, paste: Paste| {
        own.log.push(paste.text.unwrap());
        Ok(())
    });
    app.send_events([Event::Paste("on".into())]);
    app.harness.input_mut().events = stroke(Key::V, Key::V, Modifiers::COMMAND, "");
    app.harness.step();
    assert_eq!(app.send_events([Event::Paste("off".into())]).own().log, ["on", "off"]);
    assert_eq!(app.alerts().len(), 0);
}

#[test]
fn keys_for_menus_and_zoom_that_the_program_lacks_stay_its_own() {
    let mut app = show(|ui, _, own| {
        let keys = [Key::F10, Key::Equals];
        own.level +=
            ui.input(|input| keys.map(|key| input.num_presses(key) as u8).iter().sum::<u8>());
    });
    assert!(app.harness.ctx.options(|options| options.zoom_with_keyboard));
    app.harness.ctx.options_mut(|options| options.zoom_with_keyboard = false);
    assert_eq!(app.keys("F10 shift+F10 primary+Equals").own().level, 3);
    assert_eq!((app.alerts().len(), app.harness.ctx.zoom_factor()), (0, 1.0));
}

#[test]
fn the_text_flag_holds_in_an_ordinary_text_widget() {
    let mut app = show(|ui, _, own| field(ui, own));
    bind(
        &mut app,
        r#"(keys: "f2", run: "edit.delete", when: "!text"),
        (keys: "f3", run: "level.set", args: (to: 3), when: "text"),
        (keys: "primary+a", run: "level.set", args: (to: 4), when: "text"),
        (keys: "home", run: "level.set", args: (to: 5), when: "text")"#,
    );
    assert_eq!((app.keys("F2 F3").own().log.len(), app.own().level), (1, 0));
    app.click(Role::TextInput, "Name");
    assert_eq!((app.keys("F2 F3").own().log.len(), app.own().level), (1, 3));
    assert_eq!((app.keys("primary+A").own().level, app.keys("Home").own().level), (4, 5));
    assert_eq!(app.keys("'a").own().texts[0], "a");
}

#[test]
fn a_focused_button_or_slider_keeps_its_keys_though_they_are_bound() {
    let mut app = show(|ui, _, own| {
        own.log.extend(ui.button("One").clicked().then(|| "One".to_owned()));
        ui.add(egui::Slider::new(&mut own.level, 0..=9).show_value(false).text("Level"));
    });
    bind(&mut app, r#"(keys: "space", run: "edit.delete"), (keys: "right", run: "edit.delete")"#);
    app.keys("Space").keys("Tab").keys("Space").keys("Tab").keys("ArrowRight").keys("Space");
    assert_eq!((app.own().log.join(" "), app.own().level), ("delete One delete".into(), 1));
}

#[test]
fn copy_goes_to_a_label_only_while_some_of_it_is_selected() {
    let mut app = show(|ui, _, own| {
        ui.label("Some words");
        own.level += u8::from(ui.input(|input| input.events.contains(&Event::Copy)));
    });
    app.system().handle(|cx: &mut Context<Window>, _: Copy| note(cx, "copy"));
    let label = app.all("Some words")[0].rect().shrink(2.0);
    let (from, to) = (label.left_center(), label.right_center());
    app.click(Role::Label, "Some words").keys("primary+C");
    for event in
        [Event::PointerMoved(from), turn(from, true), Event::PointerMoved(to), turn(to, false)]
    {
        app.send_events([event]);
    }
    assert_eq!((app.keys("primary+C").own().log.len(), app.own().level), (1, 1));
}

#[test]
fn the_wheel_and_a_double_click_reach_a_scope_through_its_widgets() {
    let mut app = show(|ui, commands, own| {
        for (panel, _) in commands.scopes::<Panel>() {
            surface::scope(ui, commands, panel, |ui| {
                ui.selectable_value(&mut own.shows_modal, true, "Row");
                surface::gestures(&ui.button("Asks"), commands, panel);
            });
        }
    });
    let root = app.system().root();
    app.system().open(root, Panel);
    bind(
        &mut app,
        r#"(keys: "wheel_up", run: "level.set", args: (to: 2), when: "panel"),
        (keys: "double_click", run: "edit.delete", when: "panel")"#,
    );
    let [row, asks] = ["Row", "Asks"].map(|label| app.settle().all(label)[0].rect().center());
    let (unit, phase, modifiers) = (MouseWheelUnit::Line, egui::TouchPhase::Move, Modifiers::NONE);
    app.send_events([Event::PointerMoved(row)]);
    let source = egui::MouseWheelSource::Unknown;
    app.send_events([Event::MouseWheel { unit, delta: vec2(0.0, 1.0), phase, modifiers, source }]);
    assert_eq!((app.own().level, app.system().focused()), (2, root));
    for (count, at) in [(1, row), (2, asks)] {
        app.harness.run_steps(100);
        for pressed in [true, false, true, false] {
            app.harness.input_mut().events = vec![Event::PointerMoved(at), turn(at, pressed)];
            app.harness.step();
        }
        assert_eq!(app.settle().own().log.len(), count);
    }
}

#[test]
fn a_menu_lists_what_the_lent_state_has() {
    let mut app = show(|ui, commands, _| surface::menu_bar(ui, commands, &["Level"]));
    surface::extend_menu_with(app.system(), "Level", |own: &Own| {
        (0..own.level).map(|to| MenuItem::new(format!("Level {to}"), Set { to }).radio()).collect()
    });
    app.own().level = 2;
    assert_eq!(app.settle().keys("F10").names(Role::MenuItemRadio), ["Level 0", "Level 1"]);
}
