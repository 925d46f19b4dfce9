//! The commands that pin and hide buttons and menu items.

use super::{change_keymap, change_menus};
use crate::command::keymap::edit as keymap;
use crate::command::menus::{Location, edit};
use crate::command::standard::chrome::{Hide, Pin, ShowHidden, Unpin};
use crate::command::{CanExecute, Commands, Context, Fallible, Invocation, Level, Window};
use crate::surface::{button, palette, toolbar};

fn pin(cx: &mut Context<'_, Window>, pin: Pin) -> Fallible {
    let item = Invocation::new(pin.command.0).with_args_of(&cx.invocation(), &["command", "ask"]);
    let commands = &mut *cx.commands;
    if pin.ask {
        palette::ask_all(commands, item, true);
        return Ok(());
    }
    if toolbar::has(commands, &item) {
        return Err("It is on the toolbar already".into());
    }
    if item.args().len() == 0 && commands.keymap.unpinned.iter().any(|id| id == item.id()) {
        change_keymap(commands, |commands, file| keymap::forget(commands, file, "unpin", &item))?;
    }
    if commands.keymap.menus.removes(&Location::TOOLBAR, &item) {
        change_menus(commands, |commands, file| {
            edit::restore(commands, file, &Location::TOOLBAR, &item)
        })?;
    }
    if toolbar::has(commands, &item) {
        return Ok(());
    }
    change_menus(commands, |commands, file| edit::add(commands, file, &Location::TOOLBAR, &item))
}

fn hide(commands: &mut Commands, from: &Location, item: &Invocation) -> Fallible {
    if *from == Location::TOOLBAR && commands.keymap.pins.iter().any(|pin| pin.same_action(item)) {
        change_keymap(commands, |commands, file| keymap::forget(commands, file, "pin", item))?;
        if !toolbar::has(commands, item) {
            return Ok(());
        }
    }
    change_menus(commands, |commands, file| edit::hide(commands, file, from, item))?;
    if commands.keymap.menus.removes(from, item) {
        let title = button::title(commands, item);
        commands
            .notify(Level::Info, format!("{title} is hidden. Show Hidden Items brings it back"));
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(pin).can(toolbar::can_pin);
    commands
        .handle(|cx: &mut Context<Window>, it: Unpin| {
            let item = Invocation::new(it.command.0).with_args_of(&cx.invocation(), &["command"]);
            hide(cx.commands, &Location::TOOLBAR, &item)
        })
        .can(toolbar::can_pin);
    commands
        .handle(|cx: &mut Context<Window>, it: Hide| {
            let own = ["command", "shown_in"];
            let item = Invocation::new(it.command.0).with_args_of(&cx.invocation(), &own);
            let from = Location::parse(cx.commands, &it.shown_in.unwrap_or_default())?;
            hide(cx.commands, &from, &item)
        })
        .can_with(|_, it| {
            CanExecute::when(it.shown_in.is_some(), "The program has given it a fixed place")
        });
    commands
        .handle(|cx: &mut Context<Window>, _: ShowHidden| {
            change_menus(cx.commands, |_, file| file.remove("remove", |_| true).map(drop))
        })
        .can(|it| CanExecute::when(it.commands.keymap.menus.removes_any(), "Nothing is hidden"));
}
