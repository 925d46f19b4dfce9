//! Four instances of one panel, a parent that handles what they pass, and a cancellable job.
//!
//! `cargo run --example panels [FOLDER]`
//!
//! The user's keymap, themes, settings and macros are kept in FOLDER (by default `rowcall-panels`
//! in the temporary folder), and reload when they change.

use std::path::PathBuf;
use std::time::Duration;

use rowcall::command::standard::{Copy, OpenPalette};
use rowcall::command::{
    CanExecute, Commands, Context, Fallible, Invocation, Scope, ScopeId, TextField,
};
use rowcall::surface;

rowcall::choice! {
    /// A direction of sorting.
    enum Order { Ascending = "ascending", Descending = "descending" }
}

rowcall::command! {
    /// Adds what is typed in the list's field as an item.
    struct Add("list.add", "Add Item").icon("plus").menu("List", 0).panel("list", 0) {
        /// The item, in place of what is typed.
        item: Option<String>,
    }

    /// Puts the list's items in order.
    struct Sort("list.sort", "Sort Items")
        .icon("arrow-down-a-z").menu("List", 0).panel("list", 0).context("list", 0) {
        /// Which way.
        order: Order,
    }

    /// Fetches some items, slowly. Escape cancels it.
    struct Fetch("list.fetch", "Fetch Items")
        .icon("download").menu("List", 1).panel("list", 0).scope_toolbar("list", 0) {}

    /// Empties the list. From a list that is empty already, it empties the whole board.
    struct Clear("list.clear", "Clear")
        .icon("trash-2").menu("List", 1).panel("list", 0).context("list", 0).toolbar(1) {}

    /// Stops or allows changes to every list.
    struct Lock("board.lock", "Lock Board").icon("lock").menu("List", 2).toolbar(1) {}

    /// Moves the focus to the next list.
    struct Next("board.next", "Next List").icon("arrow-right").menu("View", 1).repeats() {}
}

const KEYMAP: &str = r#"(bindings: [
    (keys: "enter", run: "list.add", when: "entry"),
    (keys: "tab", run: "board.next", when: "board"),
    (keys: "f5", run: "list.fetch"),
    (keys: "primary+l", run: "list.clear"),
    (keys: "primary+k a", run: "list.sort", args: (order: "ascending")),
    (keys: "primary+k d", run: "list.sort", args: (order: "descending")),
    (keys: "double_click", run: "list.fetch", when: "list"),
])"#;

struct Board {
    lists: Vec<ScopeId>,
    locked: bool,
}

impl Scope for Board {
    const NAME: &'static str = "board";
}

struct List {
    name: &'static str,
    items: Vec<String>,
}

impl Scope for List {
    const NAME: &'static str = "list";
    const INSIDE: &'static [&'static str] = &["board"];
}

/// The text field of a list. Copy means its text here, and the items in the list around it.
struct Entry(TextField);

impl Scope for Entry {
    const NAME: &'static str = "entry";
    const INSIDE: &'static [&'static str] = &["list"];

    fn text(&self) -> Option<&TextField> {
        Some(&self.0)
    }
}

fn entry_of(commands: &Commands, list: ScopeId) -> Option<(ScopeId, &Entry)> {
    commands.scopes::<Entry>().find(|(entry, _)| commands.route(*entry).any(|id| id == list))
}

fn add(list: &mut Context<List>, add: Add) -> Fallible {
    let (_, Entry(field)) = entry_of(list.commands, list.scope()).ok_or("It has no field")?;
    let item = add.item.unwrap_or_else(|| field.get());
    if item.is_empty() {
        return Err("Type an item first".into());
    }
    field.set("");
    // A macro should add this item, and not whatever is typed when it plays.
    list.record_as(Add { item: Some(item.clone()) });
    list.items.push(item);
    Ok(())
}

fn fetch(list: &mut Context<List>, _: Fetch) -> Fallible {
    list.spawn(
        format!("Fetching for {}", list.name),
        |progress| {
            for step in 0..60 {
                progress.check()?;
                progress.report(step, 60);
                std::thread::sleep(Duration::from_millis(50));
            }
            Ok(["Pears", "Apples", "Quinces"].map(String::from))
        },
        |list, fetched| {
            list.items.extend(fetched);
            Ok(())
        },
    )
}

fn handle_lists(commands: &mut Commands) {
    commands.handle_text::<Entry>();
    commands.handle(add);
    commands
        .handle(|list: &mut Context<List>, sort: Sort| {
            list.items.sort();
            if sort.order == Order::Descending {
                list.items.reverse();
            }
            Ok(())
        })
        .can(|list| CanExecute::when(list.items.len() > 1, "Add two items first"));
    commands.handle(fetch);
    commands
        .handle(|list: &mut Context<List>, _: Clear| {
            list.items.clear();
            Ok(())
        })
        .can(|list| CanExecute::or_pass(!list.items.is_empty()));
    commands.handle(|list: &mut Context<List>, _: Copy| {
        let text = list.items.join("\n");
        list.commands.clipboard().write(text);
        Ok(())
    });
}

fn handle_board(commands: &mut Commands) {
    commands
        .handle(|board: &mut Context<Board>, _: Clear| {
            for list in board.lists.clone() {
                board.commands.state_mut::<List>(list).ok_or("A list is gone")?.items.clear();
            }
            Ok(())
        })
        .can(|board| {
            let any = board.commands.scopes::<List>().any(|(_, list)| !list.items.is_empty());
            CanExecute::when(any, "Every list is empty")
        });
    commands
        .handle(|board: &mut Context<Board>, _: Lock| {
            board.locked = !board.locked;
            Ok(())
        })
        .checked(|board, _| board.locked);
    commands.veto::<Board>(|board, command| {
        let changes = ["list.add", "list.sort", "list.fetch", "list.clear"].contains(&command.id());
        (board.locked && changes).then(|| "Unlock the board first".to_owned())
    });
    commands.handle(|board: &mut Context<Board>, _: Next| {
        let current = board.commands.nearest::<List>(board.target()).map(|(list, _)| list);
        let after = board.lists.iter().position(|list| Some(*list) == current).map_or(0, |n| n + 1);
        let next = entry_of(board.commands, board.lists[after % board.lists.len()]);
        let (entry, _) = next.ok_or("It has no field")?;
        board.commands.focus(entry);
        Ok(())
    });
}

fn list_ui(ui: &mut egui::Ui, commands: &Commands, scope: ScopeId, list: &List) {
    egui::Frame::new().inner_margin(surface::theme(ui.ctx()).spacing * 1.5).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.label(list.name);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                surface::panel_toolbar(ui, commands, "list", scope);
            });
        });
        if let Some((entry, _)) = entry_of(commands, scope) {
            surface::text_field(ui, commands, entry, "New item");
        }
        if list.items.is_empty() {
            ui.weak("Type an item, or fetch some.");
            surface::button(ui, commands, Invocation::of::<Fetch>().at(scope));
        }
        for item in &list.items {
            ui.label(item);
        }
    });
}

fn window_ui(ui: &mut egui::Ui, commands: &Commands) {
    egui::Panel::top("bars").show(ui, |ui| {
        surface::menu_bar(ui, commands, &["List", "Edit", "View", "Macros", "Settings"]);
        surface::toolbar(ui, commands);
    });
    egui::Panel::bottom("status").show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.weak("F1 opens the palette");
            surface::job_status(ui, commands);
        });
    });
    surface::tool_panels(ui, commands);
    egui::CentralPanel::default().show(ui, |ui| {
        let (top, bottom) = ui.max_rect().split_top_bottom_at_fraction(0.5);
        let quarters = [top, bottom].map(|half| half.split_left_right_at_fraction(0.5));
        let quarters = quarters.into_iter().flat_map(|(left, right)| [left, right]);
        for (rect, (scope, list)) in quarters.zip(commands.scopes::<List>()) {
            let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(rect.shrink(2.0)));
            surface::scope(ui, commands, scope, |ui| list_ui(ui, commands, scope, list));
        }
    });
}

fn main() -> eframe::Result {
    let mut commands = Commands::new();
    handle_lists(&mut commands);
    handle_board(&mut commands);
    commands.amend::<OpenPalette>(|palette| palette.toolbar(0));
    commands.amend::<Copy>(|copy| copy.toolbar(0).context("list", 1));
    for problem in commands.add_keymap("default", KEYMAP) {
        eprintln!("{problem}");
    }
    let folder = std::env::args_os().nth(1).map(PathBuf::from);
    surface::configure(
        &mut commands,
        folder.unwrap_or_else(|| std::env::temp_dir().join("rowcall-panels")),
    );

    let board = commands.open(commands.root(), Board { lists: Vec::new(), locked: false });
    let lists = ["North", "East", "South", "West"].map(|name| {
        let list = commands.open(board, List { name, items: Vec::new() });
        commands.open(list, Entry(TextField::new("")));
        list
    });
    if let Some(board) = commands.state_mut::<Board>(board) {
        board.lists = lists.to_vec();
    }
    commands.focus(lists[0]);

    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default().with_inner_size([1180.0, 680.0]),
        // Clipboard keys then arrive as keys, which the keymap can bind to anything.
        clipboard_shortcuts: false,
        ..Default::default()
    };
    eframe::run_ui_native("Panels", options, move |ui, _| {
        surface::frame(ui, &mut commands, window_ui);
    })
}
