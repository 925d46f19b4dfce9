//! The one declaration of a command, from which every surface derives.

mod syntax;

use std::time::Duration;

use super::count::Counting;
use super::{Invocation, ParamSpec, Route};

/// A command's arguments, as a typed struct. Implement it with [`command!`](crate::command!).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a command",
    note = "declare it with `rowcall::command!`"
)]
pub trait Command: Sized + 'static {
    /// The id that keymaps, macros and scripts use, such as `rows.sort`.
    const ID: &'static str;

    /// What the surfaces show.
    fn declaration() -> Declaration;

    #[doc(hidden)]
    fn from_invocation(invocation: &Invocation, route: &Route<'_>) -> Result<Self, String>;

    #[doc(hidden)]
    fn to_invocation(&self) -> Invocation;
}

/// What a second invocation does while the first one's job runs in the same scope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rerun {
    /// The command is disabled, and shows as busy.
    #[default]
    Refuse,
    /// The first job is cancelled.
    Restart,
    /// As `Restart`, and a job begins only after this long with no further invocation.
    Debounce(Duration),
    /// Both run.
    Alongside,
}

/// A kind of place in which a command is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    Menu,
    Toolbar,
    Panel,
    Context,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub area: Area,
    pub name: &'static str,
    pub group: u8,
}

/// A command's id, title, help, parameters and places.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    id: String,
    title: String,
    help: String,
    params: Vec<ParamSpec>,
    tags: Vec<&'static str>,
    pub(crate) aliases: Vec<&'static str>,
    pub(crate) icon: Option<&'static str>,
    pub(crate) places: Vec<Place>,
    pub(crate) asks: Vec<&'static str>,
    pub(crate) rerun: Rerun,
    pub(crate) repeats: bool,
    pub(crate) counting: Counting,
    pub(crate) hidden: bool,
    pub(crate) transient: bool,
    pub(crate) irreversible: bool,
    pub(crate) passive: bool,
    pub(crate) read_only: bool,
    pub(crate) urgent: bool,
    pub(crate) needs_window: bool,
    /// Takes arguments besides its parameters, to hand on.
    pub(crate) forwards_args: bool,
    /// The palette runs this command with each completion it highlights, and with none on leaving.
    pub(crate) preview: Option<&'static str>,
}

impl Declaration {
    #[doc(hidden)]
    pub fn new(id: &str, title: &str, help: &str) -> Self {
        let (id, title, help) = (id.to_owned(), title.to_owned(), help.trim().to_owned());
        Self { id, title, help, ..Self::default() }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn param(mut self, param: ParamSpec) -> Self {
        self.params.push(param);
        self
    }

    pub(super) fn renamed(&self, id: &str) -> Self {
        Self { id: id.to_owned(), ..self.clone() }
    }

    /// The id that keymaps, macros and scripts use.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name that people see.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What the command does.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// The parameters, in the order in which they are asked for.
    pub fn params(&self) -> &[ParamSpec] {
        &self.params
    }

    /// Whether it was declared with this [`tag`](Self::tag).
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.contains(&tag)
    }

    /// The Lucide name of its [`icon`](Self::icon).
    pub fn icon_name(&self) -> Option<&'static str> {
        self.icon
    }

    /// Whether it is [`transient`](Self::transient).
    pub fn is_transient(&self) -> bool {
        self.transient
    }

    /// Whether it is [`passive`](Self::passive).
    pub fn is_passive(&self) -> bool {
        self.passive
    }

    /// Whether it is [`windowed`](Self::windowed).
    pub fn needs_window(&self) -> bool {
        self.needs_window
    }

    /// What it does on a [`rerun`](Self::rerun).
    pub fn on_rerun(&self) -> Rerun {
        self.rerun
    }

    /// Adds other words by which the palette finds it: phrases, with commas between them.
    #[must_use]
    pub fn alias(mut self, words: &'static str) -> Self {
        self.aliases.push(words);
        self
    }

    /// Sets the icon, by its Lucide name such as `arrow-down`.
    #[must_use]
    pub fn icon(mut self, name: &'static str) -> Self {
        self.icon = Some(name);
        self
    }

    /// Puts it in a menu of the menu bar. Groups stand in rising order, with a line between them.
    /// `File/Export` is a submenu, which stands in `File` where its first item would.
    #[must_use]
    pub fn menu(self, menu: &'static str, group: u8) -> Self {
        self.place(Area::Menu, menu, group)
    }

    /// Puts it on the main toolbar.
    #[must_use]
    pub fn toolbar(self, group: u8) -> Self {
        self.scope_toolbar("window", group)
    }

    /// Puts it on the main toolbar while a scope of this name is on the focused route.
    #[must_use]
    pub fn scope_toolbar(self, scope: &'static str, group: u8) -> Self {
        self.place(Area::Toolbar, scope, group)
    }

    /// Puts it on the panel toolbar of this name.
    #[must_use]
    pub fn panel(self, toolbar: &'static str, group: u8) -> Self {
        self.place(Area::Panel, toolbar, group)
    }

    /// Puts it in the context menu of this name.
    #[must_use]
    pub fn context(self, menu: &'static str, group: u8) -> Self {
        self.place(Area::Context, menu, group)
    }

    /// Prompts for this optional parameter too, when a person gives no argument at all.
    #[must_use]
    pub fn ask(mut self, param: &'static str) -> Self {
        self.asks.push(param);
        self
    }

    /// Says what a second invocation does while the first one's job runs.
    #[must_use]
    pub fn rerun(mut self, rerun: Rerun) -> Self {
        self.rerun = rerun;
        self
    }

    /// Runs again while its key is held down.
    #[must_use]
    pub fn repeats(mut self) -> Self {
        self.repeats = true;
        self
    }

    /// Gives a count, as in `5j`, to this parameter. If the key's binding gives that a whole
    /// number, the two are multiplied. Without this, a count repeats the command.
    #[must_use]
    pub fn count(mut self, param: &'static str) -> Self {
        self.counting = Counting::Param(param);
        self
    }

    /// Runs once whatever the count, for a command that repeating would spoil.
    #[must_use]
    pub fn once(mut self) -> Self {
        self.counting = Counting::Once;
        self
    }

    /// Keeps it out of the palette. It can still be bound and run.
    #[must_use]
    pub fn hidden(mut self) -> Self {
        self.hidden = true;
        self
    }

    /// Keeps it out of recorded macros, and from being the last command that can be repeated.
    #[must_use]
    pub fn transient(mut self) -> Self {
        self.transient = true;
        self
    }

    /// Marks a job that changes the outside world. Cancelling only asks it to stop: if the work
    /// succeeds all the same, its result is applied.
    #[must_use]
    pub fn irreversible(mut self) -> Self {
        self.irreversible = true;
        self
    }

    /// Adds a label of the program's own, by which a veto can tell a class of commands.
    #[must_use]
    pub fn tag(mut self, tag: &'static str) -> Self {
        self.tags.push(tag);
        self
    }

    /// Marks a command that leaves the work in hand alone, as opening a menu does. It may run
    /// between the steps of a macro, and a [`prepare`](super::Commands::prepare) step should let
    /// half-typed text be. It is [`transient`](Self::transient) too.
    #[must_use]
    pub fn passive(mut self) -> Self {
        self.passive = true;
        self.transient()
    }

    /// Marks a command that changes nothing of the user's and leaves the focus alone, as a query
    /// does. Another program may send it even while a person is typing. It is
    /// [`passive`](Self::passive) too.
    #[must_use]
    pub fn read_only(mut self) -> Self {
        self.read_only = true;
        self.passive()
    }

    /// Lets its key act at once while a job [holds the keys](super::Context::hold_keys), as the
    /// key that quits should.
    #[must_use]
    pub fn urgent(mut self) -> Self {
        self.urgent = true;
        self
    }

    /// Refuses it where there is no window. It is [`transient`](Self::transient) too.
    #[must_use]
    pub fn windowed(mut self) -> Self {
        self.needs_window = true;
        self.transient()
    }

    pub(crate) fn forwards_args(mut self) -> Self {
        self.forwards_args = true;
        self
    }

    pub(crate) fn preview(mut self, command: &'static str) -> Self {
        self.preview = Some(command);
        self
    }

    pub(crate) fn find_param(&self, name: &str) -> Option<&ParamSpec> {
        self.params.iter().find(|param| param.name() == name)
    }

    fn place(mut self, area: Area, name: &'static str, group: u8) -> Self {
        self.places.push(Place { area, name, group });
        self
    }
}
