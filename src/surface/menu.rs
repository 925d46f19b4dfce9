//! Menus: what is in them, and the commands that work them.

mod item;
mod layout;
mod view;

use egui::Pos2;

pub use item::{MenuItem, menu_item};
pub(super) use layout::{OWN_GROUP, arrange, declared, items};
pub use layout::{extend_context_menu, extend_context_menu_with, extend_menu, extend_menu_with};
pub(super) use view::show;
pub use view::{context_menu, menu_bar};

use super::chrome::{Chrome, close_overlay};
use super::{paint, toolbar};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{
    Accept, ContextMenu, CopyCommand, Customize, Hide, JumpInMenu, MoveInList, OpenMenu, Overflow,
    Pin, PointInMenu, RecordKey, SelectInList, SwitchMenu,
};
use crate::command::{
    Area, CanExecute, Commands, Context, Fallible, Invocation, Scope, ScopeId, Window, did_you_mean,
};

/// The open menu.
pub(super) struct Menu {
    /// Its name in the menu bar, if it hangs from there.
    name: Option<String>,
    position: Pos2,
    /// The menu itself, then each submenu that is open. Keys act on the last.
    levels: Vec<Level>,
}

struct Level {
    items: Vec<MenuItem>,
    highlight: Option<usize>,
}

impl Menu {
    fn new(
        name: Option<String>,
        position: Pos2,
        items: Vec<MenuItem>,
        highlight: Option<usize>,
    ) -> Self {
        Self { name, position, levels: vec![Level { items, highlight }] }
    }

    fn highlight(&mut self, to: impl FnOnce(&Level) -> Option<usize>) -> Fallible {
        if let Some(level) = self.levels.last_mut() {
            level.highlight = to(level).filter(|index| *index < level.items.len());
        }
        Ok(())
    }

    fn highlighted(&self) -> Option<&MenuItem> {
        self.levels.last().and_then(|level| level.items.get(level.highlight?))
    }

    /// Opens the submenu of the highlighted item, and says whether it has one.
    fn descend(&mut self, highlight: Option<usize>) -> bool {
        let Some(items) = self.highlighted().and_then(|item| item.submenu.clone()) else {
            return false;
        };
        if !items.is_empty() {
            self.levels.push(Level { items, highlight });
        }
        true
    }
}

impl Scope for Menu {
    const NAME: &'static str = "menu";
}

/// Opens a menu of these items where the user last pointed or typed.
pub fn open_menu(commands: &mut Commands, mut items: Vec<MenuItem>) {
    items.sort_by_key(|item| item.group);
    let chrome = commands.service::<Chrome>();
    let position = chrome.map(Chrome::popup_position).unwrap_or_default();
    let highlight = chrome.is_some_and(|chrome| !chrome.by_pointer.get()).then_some(0);
    commands.open_overlay(Menu::new(None, position, items, highlight));
}

fn bar_names(commands: &Commands) -> Vec<String> {
    let chrome = commands.service::<Chrome>().into_iter();
    chrome.flat_map(|chrome| chrome.menu_bar.borrow().clone()).map(|(name, _)| name).collect()
}

fn open<T: Scope>(cx: &mut Context<'_, T>, open: OpenMenu) -> Fallible {
    let chrome = cx.commands.service::<Chrome>().ok_or("There is no menu bar")?;
    let bar = chrome.menu_bar.borrow().clone();
    let wanted = |name: &str| open.menu.as_ref().is_none_or(|menu| menu.eq_ignore_ascii_case(name));
    let Some((name, rect)) = bar.into_iter().find(|(name, _)| wanted(name)) else {
        let menu = open.menu.unwrap_or_default();
        return Err(format!(
            "There is no menu `{menu}`{}",
            did_you_mean(&menu, bar_names(cx.commands))
        )
        .into());
    };
    let items = items(cx.commands, Area::Menu, &name, cx.commands.focused());
    let highlight = (!chrome.by_pointer.get()).then_some(0);
    cx.commands.open_overlay(Menu::new(Some(name), rect.left_bottom(), items, highlight));
    Ok(())
}

/// The items of the context menu that is named, or else of the first scope on the route with one.
fn context_items(commands: &Commands, name: Option<&str>, target: ScopeId) -> Vec<MenuItem> {
    let names = name.into_iter().chain(commands.route(target).map(|id| commands.scope_name(id)));
    let mut menus = names.map(|name| items(commands, Area::Context, name, target));
    let mut items = menus.find(|items| !items.is_empty()).unwrap_or_default();
    items.iter_mut().for_each(|item| item.aim(target));
    items
}

fn context(cx: &mut Context<'_, Window>, wanted: ContextMenu) -> Fallible {
    let items = context_items(cx.commands, wanted.menu.as_deref(), cx.target());
    open_menu(cx.commands, items);
    Ok(())
}

fn customize(cx: &mut Context<'_, Window>, customize: Customize) -> Fallible {
    let (given, id) = (cx.invocation(), customize.command.0);
    let action = Invocation::new(&id).with_args_of(&given, &["command", "shown_in"]);
    let about = |command: Invocation| command.with_args_of(&given, &["shown_in"]);
    let mut items = vec![
        MenuItem::new("Change Key…", about(Invocation::of::<RecordKey>())),
        MenuItem::new(
            "Hide",
            cx.commands.built_in(Invocation::of::<Hide>()).with_args(given.args()),
        ),
        MenuItem::new("Copy Command", about(cx.commands.built_in(Invocation::of::<CopyCommand>()))),
    ];
    if !toolbar::has(cx.commands, &action) {
        items.push(MenuItem::new("Pin to Toolbar", about(Invocation::of::<Pin>())).group(1));
    }
    if cx.commands.declaration(&id).is_some_and(|declaration| !declaration.params().is_empty()) {
        items.push(
            MenuItem::new("Pin with Arguments…", about(Invocation::of::<Pin>()).with("ask", true))
                .group(1),
        );
    }
    open_menu(cx.commands, items);
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.take_reserved::<Menu>();
    // With no menu to open, the keys that would open one stay the program's.
    commands
        .handle(open::<Window>)
        .can(|window| CanExecute::or_pass(!bar_names(window.commands).is_empty()));
    commands.handle(open::<Menu>);
    commands.handle(context).can_with(|window, wanted| {
        let items = context_items(window.commands, wanted.menu.as_deref(), window.target());
        match wanted.menu {
            Some(_) => CanExecute::when(!items.is_empty(), "This panel has no context menu"),
            None => CanExecute::or_pass(!items.is_empty()),
        }
    });
    commands.handle(customize);
    commands.handle(|cx: &mut Context<Window>, it: CopyCommand| {
        let action = Invocation::new(it.command.0).with_args_of(&cx.invocation(), &["command"]);
        cx.commands.clipboard().write(action.to_string());
        cx.commands.notify(crate::command::Level::Info, format!("Copied {action:#}"));
        Ok(())
    });
    commands.handle(|cx: &mut Context<Window>, _: Overflow| {
        let items = cx.commands.service::<Chrome>().map(|chrome| chrome.overflow.borrow().clone());
        open_menu(cx.commands, items.filter(|items| !items.is_empty()).ok_or("Every button fits")?);
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, by: MoveInList| {
        menu.highlight(|level| paint::step(level.highlight, by.by, level.items.len()))
    });
    commands.handle(|menu: &mut Context<Menu>, select: SelectInList| {
        menu.highlight(|_| select.entry.checked_sub(1))
    });
    commands.handle(|menu: &mut Context<Menu>, point: PointInMenu| {
        menu.levels.truncate(point.depth.saturating_add(1));
        menu.highlight(|_| point.entry.checked_sub(1))?;
        menu.descend(None);
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, jump: JumpInMenu| {
        menu.highlight(|Level { items, highlight }| {
            let (count, next) = (items.len(), highlight.map_or(0, |index| index + 1));
            let fits = |index: &usize| {
                items[*index].label.to_lowercase().starts_with(&jump.text.to_lowercase())
            };
            (0..count).map(|ahead| (next + ahead) % count).find(fits).or(*highlight)
        })
    });
    commands.handle(|menu: &mut Context<Menu>, switch: SwitchMenu| {
        if switch.by < 0 && menu.levels.len() > 1 {
            menu.levels.pop();
            return Ok(());
        }
        let is_open =
            menu.highlighted().and_then(|it| it.submenu.as_ref()).is_some_and(|it| !it.is_empty());
        if (switch.by > 0 && is_open && menu.descend(Some(0))) || menu.name.is_none() {
            return Ok(());
        }
        let names = bar_names(menu.commands);
        let current = names.iter().position(|name| Some(name) == menu.name.as_ref());
        let next = paint::step(current, switch.by, names.len()).map(|index| names[index].clone());
        open(menu, OpenMenu { menu: next })
    });
    commands.handle(|menu: &mut Context<Menu>, accept: Accept| {
        menu.highlight(|level| {
            accept.entry.map(|entry| entry.wrapping_sub(1)).or(level.highlight)
        })?;
        if !menu.descend(Some(0)) {
            let chosen = menu.highlighted().cloned();
            close_overlay(menu.commands);
            chosen.into_iter().for_each(|item| drop(menu.commands.dispatch(item.invocation)));
        }
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, _: Cancel| {
        close_overlay(menu.commands);
        Ok(())
    });
}
