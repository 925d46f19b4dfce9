//! The clipboard and dialogs in a program with two viewports.

use std::cell::RefCell;
use std::rc::Rc;

use egui::{ViewportBuilder, ViewportCommand};

use super::*;

#[test]
fn an_unwrapped_immediate_viewport_cuts_and_pastes_with_eframes_shortcuts_off() {
    let (ctx, Program { mut commands, mut own, .. }) = (egui::Context::default(), program());
    let second = ViewportId::from_hash_of("second");
    let input = move |viewport_id, events| {
        let viewports = [ViewportId::ROOT, second].map(|id| (id, Default::default()));
        RawInput {
            viewport_id,
            viewports: viewports.into_iter().collect(),
            events,
            ..Default::default()
        }
    };
    let typed: Rc<RefCell<Vec<Event>>> = Rc::default();
    let waiting = typed.clone();
    ctx.set_embed_viewports(false);
    egui::Context::set_immediate_viewport_renderer(move |ctx, mut viewport| {
        let draw = |ui: &mut Ui| (viewport.viewport_ui_cb)(ui);
        ctx.run_ui(input(second, waiting.take()), draw).drop_without_applying_deltas();
    });
    own.texts[0] = "old".to_owned();
    // As eframe does, this answers only the root's requests to paste.
    let (mut answer, mut texts) = (Vec::new(), Vec::new());
    for key in [None, None, Some(Key::A), Some(Key::X), Some(Key::V), None] {
        typed.replace(key.map(|key| stroke(key, key, Modifiers::COMMAND, "")).unwrap_or_default());
        let output = ctx.run_ui(input(ViewportId::ROOT, std::mem::take(&mut answer)), |ui| {
            surface::frame_with(ui, &mut commands, &mut own, |ui, _, own| {
                ui.ctx().show_viewport_immediate(second, ViewportBuilder::default(), |ui, _| {
                    ui.text_edit_singleline(&mut own.texts[0]).request_focus();
                });
            });
        });
        let asked = &output.viewport_output[&ViewportId::ROOT].commands;
        answer.extend(
            asked.contains(&ViewportCommand::RequestPaste).then(|| Event::Paste("new".into())),
        );
        output.drop_without_applying_deltas();
        texts.push(own.texts[0].clone());
    }
    assert_eq!(texts[2..], ["old", "", "", "new"]);
}

#[test]
fn a_dialog_gets_the_typing_of_the_viewport_that_opened_it() {
    let (ctx, Program { mut commands, mut own, .. }) = (egui::Context::default(), program());
    let panels = [(); 2].map(|()| commands.open(commands.root(), Panel));
    commands.focus(panels[0]);
    commands.handle(|cx: &mut Context<Window>, _: Delete| {
        cx.commands.open_overlay(Rename);
        Ok(())
    });
    commands.handle_in(move |cx: &mut Context<Rename>, own: &mut Own, _: Accept| {
        let panel = panels.iter().position(|panel| *panel == cx.commands.focused());
        own.log.push(format!("{} for {panel:?}", own.texts[0]));
        cx.commands.close(cx.scope());
        Ok(())
    });
    for keys in [vec![], press(Key::Delete, ""), press(Key::A, "a"), press(Key::Enter, "")] {
        let rest = [false, true].into_iter().cycle().take(10).map(|second| (second, vec![]));
        for (second, events) in [(false, vec![]), (true, keys)].into_iter().chain(rest) {
            pass(&ctx, second, events, |ui| {
                surface::frame_with(ui, &mut commands, &mut own, |ui, commands, own| {
                    surface::scope(ui, commands, panels[usize::from(second)], |_| ());
                    for (scope, _) in commands.scopes::<Rename>().filter(|_| !second) {
                        surface::dialog(ui, commands, scope, |ui| {
                            ui.text_edit_singleline(&mut own.texts[0]).request_focus();
                        });
                    }
                });
            });
        }
    }
    assert_eq!((own.log.join(""), commands.focused()), ("a for Some(1)".into(), panels[0]));
}
