//! Menus: what is in them, and the commands that work them.

mod view;

use egui::Pos2;

pub(super) use view::show;
pub use view::{context_menu, menu_bar};

use super::chrome::{Chrome, close_overlay};
use super::{paint, toolbar};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{
    Accept, ContextMenu, Customize, JumpInMenu, MoveInList, OpenMenu, Overflow, Pin, RecordKey,
    SelectInList, SwitchMenu, Unpin,
};
use crate::command::{
    Area, CanExecute, Commands, Context, Fallible, Invocation, Scope, ScopeId, Source, Window,
    did_you_mean,
};

/// One entry of a menu or a toolbar.
#[derive(Clone)]
pub(crate) struct Item {
    pub label: String,
    pub invocation: Invocation,
    pub group: usize,
}

impl Item {
    pub fn new(label: impl Into<String>, invocation: impl Into<Invocation>, group: usize) -> Self {
        Self { label: label.into(), invocation: invocation.into().by(Source::Click), group }
    }
}

/// The commands declared for one place, in order.
pub(super) fn declared(commands: &Commands, area: Area, name: &str) -> Vec<Item> {
    let mut items = Vec::new();
    for declaration in commands.declarations() {
        for place in
            declaration.places.iter().filter(|place| place.area == area && place.name == name)
        {
            let prompts = !declaration.asks.is_empty()
                || declaration.params().iter().any(|p| p.is_required());
            let label = format!("{}{}", declaration.title(), if prompts { "…" } else { "" });
            items.push(Item::new(label, Invocation::new(declaration.id()), place.group.into()));
        }
    }
    items.sort_by_key(|item| item.group);
    items
}

/// The open menu.
pub(super) struct Menu {
    /// Its name in the menu bar, if it hangs from there.
    name: Option<String>,
    position: Pos2,
    items: Vec<Item>,
    highlight: Option<usize>,
}

impl Scope for Menu {
    const NAME: &'static str = "menu";
}

/// Opens a menu of these items where the user last pointed or typed.
pub(crate) fn open_items(commands: &mut Commands, items: Vec<Item>) {
    let chrome = commands.service::<Chrome>();
    let position = chrome.map(Chrome::popup_position).unwrap_or_default();
    let highlight = chrome.is_some_and(|chrome| !chrome.by_pointer.get()).then_some(0);
    commands.open_overlay(Menu { name: None, position, items, highlight });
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
    let (items, highlight) =
        (declared(cx.commands, Area::Menu, &name), (!chrome.by_pointer.get()).then_some(0));
    cx.commands.open_overlay(Menu {
        name: Some(name),
        position: rect.left_bottom(),
        items,
        highlight,
    });
    Ok(())
}

/// The items of the context menu that is named, or else of the first scope on the route with one.
fn context_items(commands: &Commands, name: Option<&str>, target: ScopeId) -> Vec<Item> {
    let names = name.into_iter().chain(commands.route(target).map(|id| commands.scope_name(id)));
    let mut menus = names.map(|name| declared(commands, Area::Context, name));
    let items = menus.find(|items| !items.is_empty()).unwrap_or_default();
    let aimed = |item: Item| Item { invocation: item.invocation.at(target), ..item };
    items.into_iter().map(aimed).collect()
}

fn context(cx: &mut Context<'_, Window>, wanted: ContextMenu) -> Fallible {
    let items = context_items(cx.commands, wanted.menu.as_deref(), cx.target());
    open_items(cx.commands, items);
    Ok(())
}

fn customize(cx: &mut Context<'_, Window>, customize: Customize) -> Fallible {
    let (given, id) = (cx.invocation(), customize.command.0);
    let action = Invocation::new(&id).with_args_of(&given, &["command"]);
    let about = |command: Invocation| command.with_args_of(&given, &[]);
    let mut items = vec![Item::new("Change Key…", about(Invocation::of::<RecordKey>()), 0)];
    if toolbar::items(cx.commands).iter().any(|item| item.invocation.same_action(&action)) {
        items.push(Item::new("Remove from Toolbar", about(Invocation::of::<Unpin>()), 1));
    } else {
        items.push(Item::new("Pin to Toolbar", about(Invocation::of::<Pin>()), 1));
    }
    if cx.commands.declaration(&id).is_some_and(|declaration| !declaration.params().is_empty()) {
        items.push(Item::new(
            "Pin with Arguments…",
            about(Invocation::of::<Pin>()).with("ask", true),
            1,
        ));
    }
    open_items(cx.commands, items);
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(open::<Window>);
    commands.handle(open::<Menu>);
    commands.handle(context).can_with(|window, wanted| {
        let items = context_items(window.commands, wanted.menu.as_deref(), window.target());
        CanExecute::when(!items.is_empty(), "This panel has no context menu")
    });
    commands.handle(customize);
    commands.handle(|cx: &mut Context<Window>, _: Overflow| {
        let items = cx.commands.service::<Chrome>().map(|chrome| chrome.overflow.borrow().clone());
        open_items(
            cx.commands,
            items.filter(|items| !items.is_empty()).ok_or("Every button fits")?,
        );
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, by: MoveInList| {
        menu.highlight = paint::step(menu.highlight, by.by, menu.items.len());
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, select: SelectInList| {
        menu.highlight = select.entry.checked_sub(1).filter(|index| *index < menu.items.len());
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, jump: JumpInMenu| {
        let (count, next) = (menu.items.len(), menu.highlight.map_or(0, |index| index + 1));
        let fits = |index: &usize| {
            menu.items[*index].label.to_lowercase().starts_with(&jump.text.to_lowercase())
        };
        menu.highlight =
            (0..count).map(|ahead| (next + ahead) % count).find(fits).or(menu.highlight);
        Ok(())
    });
    commands
        .handle(|menu: &mut Context<Menu>, switch: SwitchMenu| {
            let names = bar_names(menu.commands);
            let current = names.iter().position(|name| Some(name) == menu.name.as_ref());
            let next =
                paint::step(current, switch.by, names.len()).map(|index| names[index].clone());
            open(menu, OpenMenu { menu: next })
        })
        .can(|menu| CanExecute::or_pass(menu.name.is_some()));
    commands.handle(|menu: &mut Context<Menu>, accept: Accept| {
        let index = accept.entry.map(|entry| entry.wrapping_sub(1)).or(menu.highlight);
        let chosen = index.and_then(|index| menu.items.get(index)).cloned();
        close_overlay(menu.commands);
        chosen.into_iter().for_each(|item| drop(menu.commands.dispatch(item.invocation)));
        Ok(())
    });
    commands.handle(|menu: &mut Context<Menu>, _: Cancel| {
        close_overlay(menu.commands);
        Ok(())
    });
}
