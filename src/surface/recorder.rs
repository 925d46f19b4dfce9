//! Recording a key: to bind it, with its conflicts shown first, or to look it up.

use egui::{Frame, Id, Modal, RichText, Ui};

use super::chrome::close_overlay;
use super::{Button, Theme, button, config, key_editor, paint, panel};
use crate::command::keymap::keys::{Keys, Press};
use crate::command::keymap::when::When;
use crate::command::keymap::{Binding, edit};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{Accept, RecordKey};
use crate::command::{
    CanExecute, Command, Commands, Context, Fallible, Invocation, Level, Scope, Window,
};

pub(super) struct Recorder {
    keys: Keys,
    /// What the keys will run; nothing, when they are only looked up.
    action: Option<Invocation>,
    replaces: Option<Binding>,
    when: When,
}

impl Scope for Recorder {
    const NAME: &'static str = "recorder";
}

impl Recorder {
    fn binding(&self) -> Option<Binding> {
        let (keys, run, when) = (self.keys.clone(), self.action.clone()?, self.when.clone());
        Some(Binding {
            keys,
            event: None,
            run,
            when,
            layer: usize::MAX,
            own: true,
            file: "".into(),
            line: 0,
            column: 0,
        })
    }
}

/// Opens the recorder. A new key applies where the command's present one, `like`, does.
pub(super) fn open(
    commands: &mut Commands,
    action: Option<Invocation>,
    like: Option<Binding>,
    replace: bool,
) {
    let when = like.as_ref().map_or(When::ALWAYS, |binding| binding.when.clone());
    commands.open_overlay(Recorder {
        keys: Keys::default(),
        action,
        replaces: like.filter(|_| replace),
        when,
    });
}

/// Takes a press if a key is being recorded. The recorder's own keys act only once there is
/// something to accept, so that Enter can be recorded too; Cancel always acts.
pub(super) fn capture(commands: &mut Commands, press: &Press) -> bool {
    let Some((scope, recorder)) = commands.scopes::<Recorder>().next() else { return false };
    let bound =
        press.strokes.iter().find_map(|stroke| commands.bound_to_gesture(stroke.clone(), scope));
    if bound.is_some_and(|bound| bound.id() == Cancel::ID || !recorder.keys.0.is_empty()) {
        return false;
    }
    if let (Some(recorder), Some(stroke), false) =
        (commands.state_mut::<Recorder>(scope), press.strokes.first(), press.repeat)
    {
        if recorder.keys.is_full() {
            recorder.keys.0.clear();
        }
        recorder.keys.0.push(stroke.clone());
        if recorder.action.is_none() {
            let keys = recorder.keys.clone();
            close_overlay(commands);
            key_editor::look_up(commands, keys);
        }
    }
    true
}

fn accept(recorder: &mut Context<'_, Recorder>, _: Accept) -> Fallible {
    let (new, old) = (recorder.binding().ok_or("No key was pressed")?, recorder.replaces.clone());
    config::change_keymap(recorder.commands, |commands, file| {
        old.iter().try_for_each(|old| edit::unbind(commands, file, old))?;
        edit::bind(commands, file, &new)
    })?;
    close_overlay(recorder.commands);
    key_editor::follow(recorder.commands, &new);
    let text = format!("{} runs {}", new.keys, button::title(recorder.commands, &new.run));
    recorder.commands.notify(Level::Info, text);
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.take_reserved::<Recorder>();
    commands
        .handle(accept)
        .can(|recorder| CanExecute::when(!recorder.keys.0.is_empty(), "Press a key first"));
    commands.handle(|recorder: &mut Context<Recorder>, _: Cancel| {
        close_overlay(recorder.commands);
        Ok(())
    });
    commands.handle(|cx: &mut Context<Window>, record: RecordKey| {
        let Some(id) = record.command else {
            let prompt = Invocation::of::<RecordKey>().by(crate::command::Caller::Palette);
            super::palette::ask_all(cx.commands, prompt, false);
            return Ok(());
        };
        let action = Invocation::new(id.0).with_args_of(&cx.invocation(), &["command"]);
        let working = cx.commands.working_keys(&action);
        let bound = cx.commands.keymap.of_command(action.id()).map(|(_, binding)| binding);
        let bound =
            bound.filter(|binding| binding.run.same_action(&action) && binding.event.is_none());
        let present = bound.min_by_key(|binding| Some(&binding.keys) != working).cloned();
        key_editor::reveal(cx.commands, action.id());
        open(cx.commands, Some(action), present, true);
        Ok(())
    });
}

pub(super) fn show(ui: &Ui, commands: &Commands) {
    let Some((scope, recorder)) = commands.scopes::<Recorder>().next() else { return };
    panel::themed(ui.ctx(), commands, scope, |theme, style| {
        let frame = Frame::menu(style).inner_margin(theme.spacing * 3.0);
        let modal = Modal::new(Id::unique("rowcall recorder")).backdrop_color(theme.backdrop);
        modal.frame(frame).show(ui.ctx(), |ui| {
            ui.set_style(style.clone());
            ui.set_width((ui.ctx().content_rect().width() - 64.0).clamp(160.0, 400.0));
            ui.label(match &recorder.action {
                Some(action) => format!("Press the key for “{}”", button::title(commands, action)),
                None => "Press a key to see what it does".to_owned(),
            });
            let well = Frame::new().fill(theme.field).stroke(theme.line());
            well.corner_radius(theme.rounding).inner_margin(10).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.horizontal(|ui| match recorder.keys.0.len() {
                    0 => drop(ui.weak("Waiting for a key")),
                    _ => paint::keys_ui(ui, theme, &recorder.keys.to_string()),
                });
            });
            if let Some(old) = &recorder.replaces {
                ui.weak(format!("In place of {}. Further keys make a chord.", old.keys));
            }
            if let Some(new) = recorder.binding().filter(|new| !new.keys.0.is_empty()) {
                conflicts_ui(ui, commands, theme, &new);
            }
            ui.horizontal(|ui| {
                if recorder.action.is_some() {
                    ui.add(Button::new(commands, Invocation::of::<Accept>().at(scope)).primary());
                }
                button(ui, commands, Invocation::of::<Cancel>().at(scope));
            });
        });
    });
}

fn conflicts_ui(ui: &mut Ui, commands: &Commands, theme: &Theme, new: &Binding) {
    const MOST: usize = 6;
    let conflicts = commands.conflicts(new);
    for old in conflicts.iter().take(MOST) {
        let text = format!("Conflicts with {}: {}", old.keys, button::title(commands, &old.run));
        ui.label(RichText::new(text).color(theme.warning));
    }
    match conflicts.iter().take(MOST).find(|old| commands.still_wins(old, new)) {
        Some(old) => ui.weak(format!("Your present binding still wins in `{}`.", old.when)),
        None if conflicts.is_empty() => ui.colored_label(theme.success, "No conflicts"),
        None => ui.weak("If you accept, the new key wins."),
    };
}
