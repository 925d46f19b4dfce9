//! A program with its own state, style and widgets, and what the surfaces leave to it.

mod keys;
mod looks;
mod viewports;

use egui::{Event, Key, Modal, Modifiers, RawInput, Role, Ui, ViewportId};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use rowcall::command::standard::{Accept, Delete, Undo};
use rowcall::command::{
    CanExecute, Commands, Context, Invocation, ManualRuntime, Scope, ScopeId, Window,
};
use rowcall::surface::{self, MenuItem};

use super::window::{App, stroke};

rowcall::command! {
    /// Sets the level.
    struct Set("level.set", "Set Level") {
        /// The level.
        to: u8,
    }
}

/// It has no `Default`, and never moves.
struct Own {
    log: Vec<String>,
    level: u8,
    texts: [String; 2],
    shows_modal: bool,
}

struct Program {
    commands: Commands,
    own: Own,
    is_framed: bool,
}

struct Panel;

impl Scope for Panel {
    const NAME: &'static str = "panel";
}

struct Rename;

impl Scope for Rename {
    const NAME: &'static str = "rename";
}

fn note<T: Scope>(cx: &mut Context<T>, text: &'static str) -> rowcall::command::Fallible {
    cx.with_state(move |_, own: &mut Own| {
        own.log.push(text.to_owned());
        Ok(())
    })
}

fn program() -> Program {
    let mut commands = Commands::with_runtime(ManualRuntime::new());
    commands.handle(|cx: &mut Context<Window>, _: Delete| note(cx, "delete"));
    commands
        .handle_with(|own: &mut Own, _: Undo| {
            own.level -= 1;
            Ok(())
        })
        .can(|own| CanExecute::when(own.level > 0, "Nothing to undo"));
    commands
        .handle_with(|own: &mut Own, set: Set| {
            own.level = set.to;
            Ok(())
        })
        .checked(|own, set| own.level == set.to);
    surface::keep_style(&mut commands);
    let own = Own { log: Vec::new(), level: 0, texts: Default::default(), shows_modal: false };
    Program { commands, own, is_framed: true }
}

fn show(draw: impl Fn(&mut Ui, &Commands, &mut Own) + 'static) -> App<Program> {
    let frame = move |ui: &mut Ui, it: &mut Program| match it.is_framed {
        true => surface::frame_with(ui, &mut it.commands, &mut it.own, &draw),
        false => draw(ui, &it.commands, &mut it.own),
    };
    let builder = Harness::builder().with_step_dt(0.01).with_max_steps(40);
    App { harness: builder.build_ui_state(frame, program()) }
}

impl App<Program> {
    fn own(&mut self) -> &mut Own {
        &mut self.harness.state_mut().own
    }

    fn system(&mut self) -> &mut Commands {
        &mut self.harness.state_mut().commands
    }

    fn has_focus(&self, role: Role, label: &str) -> bool {
        self.harness.get_by_role_and_label(role, label).is_focused()
    }
}

fn field(ui: &mut Ui, own: &mut Own) {
    ui.text_edit_singleline(&mut own.texts[0]).accessible_name("Name");
}

#[test]
fn the_palette_and_keys_act_on_lent_state_in_order() {
    let mut app = show(|_, _, _| ());
    app.keys("F1 'set_level Enter '2 Enter primary+Z primary+Z primary+Z");
    assert_eq!(app.own().level, 0);
    assert_eq!(app.alerts(), ["Undo: Nothing to undo"]);
    app.own().level = 5;
    assert_eq!(app.keys("primary+Z").own().level, 4);
}

#[test]
fn a_handler_for_state_that_is_never_lent_says_so() {
    let mut app = show(|_, _, _| ());
    app.system().handle_with(|_: &mut Box<Own>, _: Delete| Ok(()));
    assert!(app.keys("Delete").alerts()[0].ends_with("Own>`; lend that with `frame_with`"));
}

#[test]
fn a_click_beside_the_key_editor_gives_the_keys_back() {
    let mut app = show(|ui, _, _| {
        _ = ui.put(
            egui::Rect::from_min_size([740.0, 560.0].into(), [50.0, 20.0].into()),
            egui::Button::new("Own"),
        )
    });
    assert_eq!(app.keys("primary+K primary+S Delete").own().log.len(), 0);
    assert!(
        app.shows("Key Editor")
            && app
                .system()
                .search("pin to toolbar", 1)
                .iter()
                .all(|it| it.declaration.id() != "toolbar.pin")
    );
    assert_eq!(app.click(Role::Button, "Own").keys("Delete").own().log, ["delete"]);
}

#[test]
fn the_programs_style_and_zoom_are_left_alone_and_followed() {
    let (ctx, mut it) = (egui::Context::default(), program());
    ctx.set_theme(egui::Theme::Light);
    ctx.all_styles_mut(|style| style.visuals.window_fill = egui::Color32::GOLD);
    ctx.set_zoom_factor(1.5);
    let before = ctx.global_style();
    for _ in 0..3 {
        let frame = |ui: &mut Ui| surface::frame(ui, &mut it.commands, |_, _| ());
        ctx.run_ui(RawInput::default(), frame).drop_without_applying_deltas();
    }
    assert!(ctx.global_style() == before);
    assert_eq!((ctx.zoom_factor(), surface::theme(&ctx).raised), (1.5, egui::Color32::GOLD));
}

/// One pass of a viewport, of two that are open.
fn pass(ctx: &egui::Context, second: bool, events: Vec<Event>, draw: impl FnMut(&mut Ui)) {
    let ids = [ViewportId::ROOT, ViewportId::from_hash_of("second")];
    let viewports = ids.map(|id| (id, Default::default())).into_iter().collect();
    let input =
        RawInput { viewport_id: ids[usize::from(second)], viewports, events, ..Default::default() };
    ctx.run_ui(input, draw).drop_without_applying_deltas();
}

fn press(key: Key, text: &str) -> Vec<Event> {
    stroke(key, key, Modifiers::NONE, text)
}

#[test]
fn a_second_viewport_keeps_its_text_and_its_keys() {
    let (ctx, Program { mut commands, mut own, .. }) = (egui::Context::default(), program());
    for events in [vec![], vec![], press(Key::A, "a"), press(Key::Delete, ""), vec![]] {
        pass(&ctx, false, vec![], |ui| {
            surface::frame_with(ui, &mut commands, &mut own, |_, _, _| ())
        });
        pass(&ctx, true, events, |ui| ui.text_edit_singleline(&mut own.texts[0]).request_focus());
    }
    assert_eq!((&*own.texts[0], own.log.len()), ("a", 0));
}

#[test]
fn each_viewport_with_a_frame_has_its_own_focus() {
    let (ctx, Program { mut commands, mut own, .. }) = (egui::Context::default(), program());
    let panels = [(); 2].map(|()| commands.open(commands.root(), Panel));
    commands.handle_at(panels[0], |cx: &mut Context<Panel>, _: Delete| note(cx, "first"));
    commands.handle_at(panels[1], |cx: &mut Context<Panel>, _: Delete| note(cx, "second"));
    commands.focus(panels[0]);
    for (index, presses) in [(0, false), (1, false), (1, true), (0, true), (1, true)] {
        let events = if presses { press(Key::Delete, "") } else { vec![] };
        pass(&ctx, index == 1, events, |ui| {
            surface::frame_with(ui, &mut commands, &mut own, |ui, commands, _| {
                surface::scope(ui, commands, panels[index], |_| ());
            });
        });
    }
    assert_eq!(own.log, ["second", "first", "second"]);
}

#[test]
fn keys_of_frames_that_are_not_wrapped_go_to_the_widgets_and_never_run() {
    let mut app = show(|ui, _, own| field(ui, own));
    app.harness.state_mut().is_framed = false;
    app.keys("Delete").keys("Delete").click(Role::TextInput, "Name").keys("'a");
    app.harness.state_mut().is_framed = true;
    app.keys("'b").harness.state_mut().is_framed = false;
    app.keys("'c").harness.state_mut().is_framed = true;
    assert_eq!((app.settle().own().log.len(), &*app.own().texts[0]), (0, "abc"));
    assert_eq!(app.keys("Escape Delete").own().log, ["delete"]);
}

#[test]
fn no_command_runs_behind_a_modal_a_combo_box_or_a_menu() {
    let mut app = show(|ui, _, own| {
        let combo = egui::ComboBox::from_label("Kind");
        combo.show_ui(ui, |ui| ui.selectable_value(&mut own.level, 9, "Nine"));
        ui.menu_button("Menu", |ui| ui.button("Item"));
        own.shows_modal |= ui.button("Ask").clicked();
        if own.shows_modal {
            let modal =
                Modal::new(egui::Id::unique("modal")).show(ui.ctx(), |ui| ui.label("Sure?"));
            own.shows_modal = !modal.should_close();
        }
    });
    for (role, label) in [(Role::Button, "Ask"), (Role::ComboBox, "Kind"), (Role::Button, "Menu")] {
        app.own().level = 3;
        app.click(role, label).keys("Delete primary+Z");
        assert_eq!((app.own().log.len(), app.own().level), (0, 3), "{label}");
        app.keys("Escape").keys("Delete");
        assert_eq!(std::mem::take(&mut app.own().log), ["delete"], "{label}");
    }
}

#[test]
fn a_scope_in_a_modal_gets_keys_and_passes_none_to_what_is_behind() {
    let mut app = show(|ui, commands, _| {
        let Some((panel, _)) = commands.scopes::<Panel>().next() else { return };
        Modal::new(egui::Id::unique("modal"))
            .show(ui.ctx(), |ui| surface::scope(ui, commands, panel, |_| ()));
    });
    let commands = app.system();
    commands.handle(|cx: &mut Context<Panel>, _: Undo| note(cx, "panel"));
    let panel = commands.open(commands.root(), Panel);
    commands.focus(panel);
    assert_eq!(app.settle().keys("Delete primary+Z").own().log, ["panel"]);
}

#[test]
fn tab_and_arrows_move_among_ordinary_widgets() {
    let mut app = show(|ui, _, own| {
        field(ui, own);
        for label in ["One", "Two"] {
            own.log.extend(ui.button(label).clicked().then(|| label.to_owned()));
        }
        ui.add(egui::Slider::new(&mut own.level, 0..=9).show_value(false).text("Level"));
    });
    app.keys("Tab 'a Tab ArrowDown Enter ArrowUp Space");
    assert_eq!(
        (app.own().texts[0].clone(), app.own().log.join(" ")),
        ("a".into(), "Two One".into())
    );
    assert!(app.keys("shift+Tab").has_focus(Role::TextInput, "Name"));
    app.keys("Tab Tab Tab").keys("ArrowRight");
    assert_eq!((app.has_focus(Role::Slider, "Level"), app.own().level), (true, 1));
    assert!(app.harness.ctx.input(|input| input.keys_down.is_empty()));
}

#[test]
fn a_click_on_any_widget_in_a_scope_focuses_it() {
    let mut app = show(|ui, commands, own| {
        for (panel, _) in commands.scopes::<Panel>() {
            surface::scope(ui, commands, panel, |ui| ui.checkbox(&mut own.shows_modal, "Tick"));
        }
    });
    let root = app.system().root();
    let panel = app.system().open(root, Panel);
    app.settle().click(Role::CheckBox, "Tick");
    assert_eq!((app.system().focused(), app.own().shows_modal), (panel, true));
}

fn with_dialog() -> (App<Program>, ScopeId) {
    let mut app = show(|ui, commands, own| {
        ui.text_edit_singleline(&mut String::new()).accessible_name("Behind");
        let Some((scope, _)) = commands.scopes::<Rename>().next() else { return };
        surface::dialog(ui, commands, scope, |ui| {
            field(ui, own);
            ui.text_edit_multiline(&mut own.texts[1]).accessible_name("Notes");
            surface::button(ui, commands, Invocation::of::<Set>().at(scope));
        });
    });
    app.system().handle(|cx: &mut Context<Rename>, _: Accept| {
        cx.with_state(|cx, own: &mut Own| {
            own.log.push(own.texts.join("|"));
            cx.commands.close(cx.scope());
            Ok(())
        })
    });
    let dialog = app.click(Role::TextInput, "Behind").system().open_overlay(Rename);
    app.settle();
    (app, dialog)
}

#[test]
fn a_dialog_takes_enter_and_escape_and_gives_the_focus_back() {
    let (mut app, _) = with_dialog();
    app.keys("Delete Tab 'a Tab 'b Enter 'c");
    assert_eq!(app.own().log.len(), 0);
    assert_eq!(app.keys("shift+Tab").keys("'d Enter").own().log, ["ad|b\nc"]);
    assert!(app.has_focus(Role::TextInput, "Behind"));

    let (mut app, dialog) = with_dialog();
    app.keys("Tab 'a Escape");
    assert_eq!((app.system().is_open(dialog), app.own().log.len()), (false, 0));
    assert!(app.has_focus(Role::TextInput, "Behind"));
    assert_eq!(with_dialog().0.keys("Enter").own().log, ["|"]);
}

#[test]
fn a_prompt_lies_on_top_of_a_dialog() {
    let (mut app, dialog) = with_dialog();
    app.click(Role::Button, "Set Level").keys("'4 Enter");
    assert_eq!((app.own().level, app.system().overlay()), (4, Some(dialog)));
}

#[test]
fn commands_are_items_in_a_hand_written_menu() {
    let mut app = show(|ui, commands, _| {
        ui.menu_button("Menu", |ui| {
            surface::menu_item(ui, commands, Invocation::of::<Undo>());
            for to in [0, 7] {
                MenuItem::new(format!("Level {to}"), Set { to }).radio().show(ui, commands);
            }
        });
    });
    app.click(Role::Button, "Menu").click(Role::RadioButton, "Level 7");
    app.click(Role::Button, "Menu");
    let on = app.harness.get_by(|node| node.toggled() == Some(true.into()));
    assert_eq!(on.rect(), app.all("Level 7")[0].rect());
    assert_eq!(app.click(Role::Button, "Undo").own().level, 6);
}

#[test]
fn submenus_list_what_there_is_when_they_open() {
    let mut app = show(|ui, commands, _| surface::menu_bar(ui, commands, &["Level"]));
    app.system().amend::<Set>(|it| it.menu("Level", 0));
    app.system().amend::<Delete>(|it| it.menu("Level/More/Most", 1));
    surface::extend_menu(app.system(), "Level/Recent", |commands| {
        let recent = commands.service::<Vec<u8>>().into_iter().flatten();
        recent.map(|&to| MenuItem::new(format!("Level {to}"), Set { to }).radio()).collect()
    });
    assert_eq!(app.settle().keys("F10").names(Role::MenuItem), ["Set Level…", "Recent", "More"]);
    app.keys("Escape").system().provide(vec![3_u8, 4]);
    app.keys("F10 ArrowDown ArrowRight");
    assert_eq!(app.names(Role::MenuItemRadio), ["Level 3", "Level 4"]);
    assert_eq!(app.keys("ArrowLeft").names(Role::MenuItemRadio).len(), 0);
    assert_eq!(app.keys("Enter ArrowDown Enter").own().level, 4);
    app.click(Role::Button, "Level");
    for label in ["More", "Most", "Delete"] {
        app.click(Role::MenuItem, label);
    }
    assert_eq!(app.own().log, ["delete"]);
}

#[test]
fn a_drag_is_one_step_and_two_drags_are_two() {
    let mut app = show(|ui, commands, own| {
        let mut to = own.level;
        let slider = ui.add(egui::Slider::new(&mut to, 0..=100).show_value(false).text("Level"));
        if slider.changed() {
            surface::send_drag(&slider, commands, Set { to });
        }
    });
    app.system().handle(|cx: &mut Context<Window>, set: Set| {
        cx.with_state(move |cx, own: &mut Own| {
            own.log.push(if cx.continues() { "more" } else { "new" }.to_owned());
            own.level = set.to;
            Ok(())
        })
    });
    app.system().dispatch(Invocation::new("macro.record"));
    let rail = app.harness.get_by_role(Role::Slider).rect();
    for stops in [[0.2, 0.4, 0.6], [0.8, 0.5, 0.3]] {
        let [from, by, to] = stops.map(|x| rail.lerp_inside([x, 0.5]));
        let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
        let turn = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers };
        let moves = [from, by, to].map(Event::PointerMoved);
        let [start, middle, end] = moves;
        for event in [start, turn(from, true), middle, end, turn(to, false)] {
            app.send_events([event]);
        }
    }
    assert_eq!(app.own().log, ["new", "more", "more", "new", "more", "more"]);
    assert_eq!(app.system().recorded_steps(), Some(2));
}
