//! The command system of one window: its registry and its services.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::Caller;
use super::dispatch::{Asking, Run, RunId};
use super::error::did_you_mean;
use super::event::Subscription;
use super::file::{invocation_fields, quote};
use super::handler::{Entry, ErrorHandler, Prepare, Veto};
use super::job::{Job, JobOutput};
use super::keymap::Keymap;
use super::lending::Lending;
use super::macros::Macros;
use super::names::ScopeKind;
use super::overlay::Overlay;
use super::preview::Preview;
use super::runtime::Threads;
use super::scope::{Flag, Node, ROOT};
use super::text::{Clipboard, MemoryClipboard};
use super::trace::Trace;
use super::{
    Command, Declaration, Error, ErrorKind, Invocation, JobId, Level, Runtime, Scope, ScopeId,
    Ticket, Window,
};

/// Commands, their handlers, the scopes they are routed through and the jobs they start.
///
/// Give panels a shared reference: they can read state and [`send`](Self::send) invocations.
/// Handlers get a mutable one.
pub struct Commands {
    pub(super) entries: Vec<Entry>,
    pub(super) by_id: HashMap<String, usize>,
    /// How many of the first entries are the library's own.
    pub(super) standard_count: usize,
    pub(super) vetoes: Vec<Veto>,
    pub(super) prepares: Vec<Prepare>,
    pub(super) on_error: ErrorHandler,
    pub(super) scopes: BTreeMap<ScopeId, Node>,
    pub(super) focus: ScopeId,
    /// The topmost is last.
    pub(super) overlays: Vec<Overlay>,
    /// The outermost scope on the focused route that is drawn in a modal of the program's own.
    pub(crate) modal: Option<ScopeId>,
    /// The gesture and the id of the last command, if that was part of one.
    pub(super) gesture: Option<(u64, String)>,
    /// How many commands that are not passive a person has run other than by a key.
    pub(crate) clicks: u64,
    pub(super) lending: Lending,
    pub(crate) kinds: Vec<ScopeKind>,
    pub(crate) flags: Vec<Flag>,
    pub(super) subscriptions: Vec<Subscription>,
    /// The events that keymaps can bind, each with the names in its payload.
    pub(super) events: BTreeMap<&'static str, &'static [&'static str]>,
    pub(super) runs: HashMap<RunId, Run>,
    /// The run whose handler is executing.
    pub(super) current: Option<RunId>,
    /// How many handlers are executing inside one another.
    pub(super) depth: usize,
    pub(super) asking: Option<Asking>,
    pub(super) jobs: Vec<Job>,
    pub(super) preview: Option<Preview>,
    /// Whether a handler is executing for a preview.
    pub(super) is_rehearsing: bool,
    /// Counts the handlers and jobs' results of commands that are not passive.
    pub(super) commands_run: u64,
    pub(crate) runtime: Box<dyn Runtime>,
    pub(super) inbox: Receiver<Message>,
    pub(super) remote: Remote,
    pub(crate) keymap: Keymap,
    pub(crate) macros: Macros,
    pub(crate) clipboard: Option<Box<dyn Clipboard>>,
    /// Where the paste that waits for the clipboard goes.
    pub(crate) paste_target: Option<ScopeId>,
    pub(crate) trace: Trace,
    /// Ids of the commands last chosen in the palette, newest first.
    pub(crate) recent: Vec<String>,
    pub(super) recent_lines: Vec<String>,
    /// Whether a surface is attached, so that a person can be asked.
    pub(crate) windowed: bool,
    services: HashMap<TypeId, Box<dyn Any>>,
    last_id: u64,
}

pub(super) enum Message {
    /// An invocation, and how many bound events in a row led to it.
    Invoke(Invocation, u8, Ticket),
    JobDone(JobId, JobOutput),
    /// Work of the library's own, which is to end the ticket.
    Call(Call, Ticket),
}

pub(super) type Call = Box<dyn FnOnce(&mut Commands, Ticket) + Send>;

impl Message {
    pub fn abandon(self) {
        if let Self::Invoke(_, _, ticket) | Self::Call(_, ticket) = self {
            ticket.complete(Err(Error::cancelled()));
        }
    }
}

/// Sends invocations from any thread. They run at the next [`Commands::poll`].
#[derive(Clone)]
pub struct Remote {
    sender: Sender<Message>,
    waker: Arc<OnceLock<Box<dyn Fn() + Send + Sync>>>,
}

impl Remote {
    /// Queues an invocation.
    pub fn send(&self, invocation: impl Into<Invocation>) {
        self.dispatch(invocation);
    }

    /// As [`send`](Self::send), and gives a ticket to await. It ends as cancelled if the
    /// [`Commands`] are dropped first.
    pub fn dispatch(&self, invocation: impl Into<Invocation>) -> Ticket {
        let ticket = Ticket::new();
        self.post(Message::Invoke(invocation.into(), 0, ticket.clone()));
        ticket
    }

    pub(super) fn post(&self, message: Message) {
        // Nobody listens once the window has closed, and then nothing is left to do.
        match self.sender.send(message) {
            Ok(()) => self.wake(),
            Err(unsent) => unsent.0.abandon(),
        }
    }

    /// Asks for a [`Commands::poll`], and so in a window for a frame.
    pub fn wake(&self) {
        if let Some(wake) = self.waker.get() {
            wake();
        }
    }
}

/// The central error handler, until the program sets its own.
fn report(commands: &mut Commands, error: &Error) {
    if !commands.windowed {
        return eprintln!("{}: {error}", error.command());
    }
    let refused = matches!(error.kind(), ErrorKind::Disabled | ErrorKind::NoHandler);
    log::log!(
        if refused { log::Level::Info } else { log::Level::Error },
        "{}: {error}",
        error.command()
    );
    let text = match commands.declaration(error.command()).filter(|d| !d.hidden) {
        Some(declaration) => format!("{}: {error}", declaration.title()),
        None => error.to_string(),
    };
    commands.notify(if refused { Level::Info } else { Level::Error }, text);
}

impl Default for Commands {
    fn default() -> Self {
        Self::new()
    }
}

impl Commands {
    /// A command system whose jobs run on threads. WebAssembly has none, so there a blocking job
    /// runs at once; use [`Context::task`](super::Context::task).
    pub fn new() -> Self {
        Self::with_runtime(Threads::new())
    }

    /// A command system with another scheduler and clock, such as a
    /// [`ManualRuntime`](super::ManualRuntime).
    pub fn with_runtime(runtime: impl Runtime) -> Self {
        let (sender, inbox) = channel();
        let mut commands = Self {
            entries: Vec::new(),
            by_id: HashMap::new(),
            standard_count: 0,
            vetoes: Vec::new(),
            prepares: Vec::new(),
            on_error: Rc::new(report),
            scopes: BTreeMap::from([(ROOT, Node::new(None, Window))]),
            focus: ROOT,
            overlays: Vec::new(),
            modal: None,
            gesture: None,
            clicks: 0,
            lending: Lending::default(),
            kinds: Vec::new(),
            flags: Vec::new(),
            subscriptions: Vec::new(),
            events: BTreeMap::new(),
            runs: HashMap::new(),
            current: None,
            depth: 0,
            asking: None,
            jobs: Vec::new(),
            preview: None,
            is_rehearsing: false,
            commands_run: 0,
            runtime: Box::new(runtime),
            inbox,
            remote: Remote { sender, waker: Arc::default() },
            keymap: Keymap::default(),
            macros: Macros::default(),
            clipboard: None,
            paste_target: None,
            trace: Trace::default(),
            recent: Vec::new(),
            recent_lines: Vec::new(),
            windowed: false,
            services: HashMap::new(),
            last_id: 0,
        };
        commands.reserve(Window::NAME, false);
        commands.take_reserved::<Window>();
        super::standard::install(&mut commands);
        commands.standard_count = commands.entries.len();
        commands.flags.iter_mut().for_each(|flag| flag.built_in = true);
        commands.rebuild_keymap();
        commands
    }

    /// Changes a command's declaration, for instance to put a
    /// [standard](super::standard) command in a menu.
    pub fn amend<C: Command>(&mut self, change: impl FnOnce(Declaration) -> Declaration) {
        let index = self.declared::<C>();
        let entry = &mut self.entries[index];
        entry.redeclare(change(Declaration::clone(&entry.declaration)));
    }

    /// Every command, in the order of registration.
    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.entries.iter().map(|entry| &*entry.declaration)
    }

    /// The command with this id.
    pub fn declaration(&self, id: &str) -> Option<&Declaration> {
        self.entry(id).map(|entry| &*entry.declaration)
    }

    /// Queues an invocation that a person asked for. It runs at the next [`poll`](Self::poll).
    pub fn send(&self, invocation: impl Into<Invocation>) {
        let invocation = invocation.into();
        let caller = if invocation.caller.is_person() { invocation.caller } else { Caller::Click };
        // A handler that only reads could otherwise act from a preview.
        if !self.is_rehearsing {
            self.remote.send(invocation.by(caller));
        }
    }

    /// Whether a surface draws these commands. To learn whether a person can be asked, see
    /// [`Caller`].
    pub fn has_window(&self) -> bool {
        self.windowed
    }

    /// The time on the [`Runtime`]'s clock.
    pub fn now(&self) -> Duration {
        self.runtime.now()
    }

    /// The ids of the commands last chosen in the palette, newest first, to keep for the next start.
    pub fn recent(&self) -> &[String] {
        &self.recent
    }

    /// Brings back the [`recent`](Self::recent) commands of an earlier start.
    pub fn set_recent(&mut self, ids: Vec<String>) {
        self.recent = ids;
    }

    /// The entry of a keymap file that binds `keys` to an invocation.
    pub fn keymap_entry(&self, keys: &str, invocation: &Invocation) -> String {
        format!("(keys: {}, {}),", quote(keys), invocation_fields(self, invocation))
    }

    /// A handle with which other threads send invocations.
    pub fn remote(&self) -> Remote {
        self.remote.clone()
    }

    /// Sets what is called, from any thread, when [`poll`](Self::poll) has work to do. Only the
    /// first waker counts; a surface sets its own.
    pub fn set_waker(&mut self, wake: impl Fn() + Send + Sync + 'static) {
        self.remote.waker.get_or_init(|| Box::new(wake));
    }

    /// Sets the central error handler. It gets every failure that no handler's own
    /// [`on_error`](super::Handler::on_error) takes. The default logs it and shows a
    /// toast, or with no surface prints it to standard error.
    pub fn on_error(&mut self, handler: impl Fn(&mut Self, &Error) + 'static) {
        self.on_error = Rc::new(handler);
    }

    /// Stores a value that all handlers share: the program's model, or a service.
    pub fn provide<T: Any>(&mut self, service: T) {
        self.services.insert(TypeId::of::<T>(), Box::new(service));
    }

    /// The provided value of type `T`.
    pub fn service<T: Any>(&self) -> Option<&T> {
        self.services.get(&TypeId::of::<T>())?.downcast_ref()
    }

    /// The provided value of type `T`, to change.
    pub fn service_mut<T: Any>(&mut self) -> Option<&mut T> {
        self.services.get_mut(&TypeId::of::<T>())?.downcast_mut()
    }

    /// The clipboard. Unless the program sets one, it is the surface's, or else one in memory.
    pub fn clipboard(&mut self) -> &mut dyn Clipboard {
        self.paste_target = self.current_run().and_then(|run| run.resolved.target);
        &mut **self.clipboard.get_or_insert_with(|| Box::new(MemoryClipboard::default()))
    }

    /// Replaces the clipboard.
    pub fn set_clipboard(&mut self, clipboard: impl Clipboard) {
        self.clipboard = Some(Box::new(clipboard));
    }

    pub(crate) fn unknown_command(&self, id: &str) -> String {
        let hint = did_you_mean(id, self.declarations().map(Declaration::id));
        format!("unknown command `{id}`{hint}")
    }

    pub(super) fn entry(&self, id: &str) -> Option<&Entry> {
        self.by_id.get(id).map(|index| &self.entries[*index])
    }

    pub(super) fn add_entry(&mut self, declaration: Declaration) -> &mut Entry {
        let index = self.entries.len();
        self.by_id.insert(declaration.id().to_owned(), index);
        self.entries.push(Entry::new(declaration));
        &mut self.entries[index]
    }

    pub(super) fn remove_entries(&mut self, doomed: impl Fn(&Declaration) -> bool) {
        self.entries.retain(|entry| !doomed(&entry.declaration));
        let ids = self.declarations().map(|declaration| declaration.id().to_owned());
        self.by_id = ids.zip(0..).collect();
    }

    pub(super) fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }
}
