//! A toy program: a shelf with two lists, the first of which has a text field.

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use rowcall::command::standard::{Cancel, Copy, Delete};
use rowcall::command::{
    CanExecute, Commands, Context, Error, Event, Fallible, Kind, ManualRuntime, Notice, Param,
    Route, Scope, ScopeId, TextField, Window,
};

rowcall::choice! {
    /// A direction.
    pub enum Order { Ascending = "ascending", Descending = "descending" }
}

/// A column of the list on the route; by default, the one its cursor is in.
pub struct Column(pub String);

impl Param for Column {
    const CONTEXTUAL: bool = true;

    fn kind() -> Kind {
        Kind::Custom("column")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let known = Self::complete("", route).iter().any(|name| name == text);
        known.then(|| Self(text.to_owned())).ok_or(format!("there is no column `{text}`"))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }

    fn complete(_: &str, _: &Route<'_>) -> Vec<String> {
        vec!["name".to_owned(), "length".to_owned()]
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        route.nearest::<List>()?.cursor.map(str::to_owned)
    }
}

rowcall::command! {
    /// Writes in the log.
    pub struct Note("toy.note", "Note").menu("Toy", 0) {
        /// What to write.
        text: String,
    }

    /// Writes `step` in the log.
    pub struct Step("toy.step", "Step").icon("footprints").menu("Toy", 0).toolbar(0).repeats() {}

    /// Adds an item.
    pub struct Add("list.add", "Add Item").tag("edits") {
        /// The item.
        item: String,
        /// How many times.
        times: usize = 1,
    }

    /// Takes items off the end.
    pub struct Take("list.take", "Take Items")
        .icon("minus").menu("Toy", 1).scope_toolbar("list", 0).panel("list", 0).context("list", 0)
        .tag("edits") {
        /// How many.
        count: usize = 1,
    }

    /// Sorts the items, as a job.
    pub struct Sort("rows.sort", "Sort Rows").alias("order by").tag("edits") {
        /// What to sort by.
        column: Column,
        /// Which way.
        order: Order,
    }

    /// Empties a list; an empty one passes it to the shelf.
    pub struct Clear("list.clear", "Clear") {}

    /// Stops or allows edits.
    pub struct Lock("shelf.lock", "Lock").icon("lock").menu("Toy", 1).toolbar(1) {}
}

pub struct Added;

impl Event for Added {
    const NAME: &'static str = "added";
}

pub struct Shelf {
    pub locked: bool,
}

impl Scope for Shelf {
    const NAME: &'static str = "shelf";
}

#[derive(Default)]
pub struct List {
    pub items: Vec<String>,
    pub cursor: Option<&'static str>,
}

impl Scope for List {
    const NAME: &'static str = "list";
    const INSIDE: &'static [&'static str] = &["shelf"];
}

pub struct Field(pub TextField);

impl Scope for Field {
    const NAME: &'static str = "field";
    const INSIDE: &'static [&'static str] = &["list"];

    fn text(&self) -> Option<&TextField> {
        Some(&self.0)
    }
}

/// A panel that is never on one route with a list.
pub struct Side;

impl Scope for Side {
    const NAME: &'static str = "side";
}

#[derive(Default)]
struct Heard {
    log: Vec<String>,
    notices: Vec<String>,
    errors: Vec<Error>,
}

pub fn log(commands: &mut Commands, text: impl Into<String>) -> Fallible {
    commands.service_mut::<Heard>().unwrap().log.push(text.into());
    Ok(())
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn sort(list: &mut Context<List>, sort: Sort) -> Fallible {
    let mut items = list.items.clone();
    let work = move |_: &_| {
        items.sort_by_key(|item| {
            (if sort.column.0 == "name" { 0 } else { item.len() }, item.clone())
        });
        if sort.order == Order::Descending {
            items.reverse();
        }
        Ok(items)
    };
    list.spawn("Sorting", work, |list, items| {
        list.items = items;
        Ok(())
    })
}

fn handle(commands: &mut Commands) {
    commands.declare_event::<Added>();
    commands.handle_text::<Field>();
    commands.handle(|cx: &mut Context<Window>, note: Note| log(cx.commands, note.text));
    commands.handle(|cx: &mut Context<Window>, _: Step| log(cx.commands, "step"));
    commands.handle(|list: &mut Context<List>, add: Add| {
        list.items.extend(vec![add.item; add.times]);
        list.commands.publish(list.scope(), Added);
        Ok(())
    });
    commands
        .handle(|list: &mut Context<List>, take: Take| {
            let left = list.items.len() - take.count;
            list.items.truncate(left);
            Ok(())
        })
        .can_with(|list, take| CanExecute::when(take.count <= list.items.len(), "Too few items"));
    commands.handle(sort);
    commands
        .handle(|list: &mut Context<List>, _: Clear| {
            list.items.clear();
            Ok(())
        })
        .can(|list| CanExecute::or_pass(!list.items.is_empty()));
    commands.handle(|cx: &mut Context<Shelf>, _: Clear| log(cx.commands, "shelf cleared"));
    commands.handle(|cx: &mut Context<List>, _: Copy| log(cx.commands, "list copied"));
    commands.handle(|cx: &mut Context<List>, _: Delete| log(cx.commands, "list deleted"));
    commands.handle(|cx: &mut Context<Field>, _: Cancel| log(cx.commands, "field cancelled"));
    commands
        .handle(|cx: &mut Context<Shelf>, _: Cancel| log(cx.commands, "shelf cancelled"))
        .can(|shelf| CanExecute::or_pass(shelf.locked));
    commands
        .handle(|shelf: &mut Context<Shelf>, _: Lock| {
            shelf.locked ^= true;
            Ok(())
        })
        .checked(|shelf, _| shelf.locked);
    commands.veto::<Shelf>(|shelf, command| {
        (shelf.locked && command.has_tag("edits")).then(|| "Unlock the shelf".to_owned())
    });
    commands.flag::<List>("empty", |list| list.items.is_empty());
}

pub struct Toy {
    pub commands: Commands,
    pub runtime: ManualRuntime,
    pub shelf: ScopeId,
    pub lists: [ScopeId; 2],
    pub field: ScopeId,
    pub side: ScopeId,
}

impl Toy {
    /// With the first list focused, and the default error handler.
    pub fn reporting() -> Self {
        let runtime = ManualRuntime::new();
        let mut commands = Commands::with_runtime(runtime.clone());
        commands.provide(Heard::default());
        commands.subscribe(commands.root(), |cx: &mut Context<Window>, notice: &Notice| {
            cx.commands.service_mut::<Heard>().unwrap().notices.push(notice.text.clone());
            Ok(())
        });
        handle(&mut commands);
        let shelf = commands.open(commands.root(), Shelf { locked: false });
        let lists = [(); 2].map(|()| commands.open(shelf, List::default()));
        let field = commands.open(lists[0], Field(TextField::new("")));
        let side = commands.open(commands.root(), Side);
        commands.focus(lists[0]);
        let default = r#"(bindings: [
            (keys: "ctrl+s", run: "toy.step"),
            (keys: "ctrl+t", run: "list.take"),
        ])"#;
        assert_eq!(commands.add_keymap("default", default), []);
        Self { commands, runtime, shelf, lists, field, side }
    }

    /// With errors collected for [`errors`](Self::errors).
    pub fn new() -> Self {
        let mut toy = Self::reporting();
        toy.on_error(|commands, error| {
            commands.service_mut::<Heard>().unwrap().errors.push(error.clone());
        });
        toy
    }

    /// Loads a user's keymap with these bindings, and gives its problems.
    pub fn bind(&mut self, bindings: &str) -> Vec<String> {
        self.keymap(&format!("(bindings: [{bindings}])"))
    }

    pub fn keymap(&mut self, ron: &str) -> Vec<String> {
        self.load_keymap("keymap.ron", ron).iter().map(ToString::to_string).collect()
    }

    /// Presses keys, and gives what has been logged since the log was last read.
    pub fn pressed(&mut self, keys: &str) -> Vec<String> {
        self.press(keys).unwrap();
        self.log()
    }

    pub fn add(&mut self, items: &str) {
        for item in items.split(' ') {
            self.run(Add { item: item.to_owned(), times: 1 }).unwrap();
        }
    }

    pub fn items(&self, list: usize) -> String {
        self.state::<List>(self.lists[list]).unwrap().items.join(" ")
    }

    pub fn list_mut(&mut self) -> &mut List {
        self.commands.state_mut(self.lists[0]).unwrap()
    }

    pub fn enter_field(&mut self) {
        self.commands.focus(self.field);
    }

    pub fn typed(&self) -> String {
        self.state::<Field>(self.field).unwrap().0.get()
    }

    pub fn log(&mut self) -> Vec<String> {
        std::mem::take(&mut self.service_mut::<Heard>().unwrap().log)
    }

    pub fn notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.service_mut::<Heard>().unwrap().notices)
    }

    pub fn errors(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.service_mut::<Heard>().unwrap().errors)
    }

    /// Does the work of the jobs that have begun, and applies the results.
    pub fn finish_jobs(&mut self) {
        self.runtime.run_jobs();
        self.poll();
    }
}

impl Deref for Toy {
    type Target = Commands;

    fn deref(&self) -> &Commands {
        &self.commands
    }
}

impl DerefMut for Toy {
    fn deref_mut(&mut self) -> &mut Commands {
        &mut self.commands
    }
}

/// A binding that writes `text` in the log.
pub fn note(keys: &str, text: &str, when: &str) -> String {
    format!("(keys: {keys:?}, run: \"toy.note\", args: (text: {text:?}), when: {when:?}),\n")
}

/// What a log holds when nothing ran.
pub const NOTHING: [&str; 0] = [];
