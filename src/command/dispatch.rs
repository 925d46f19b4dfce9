//! The one function that runs an invocation, whatever its source.

use std::rc::Rc;

use super::Caller;
use super::context::Site;
use super::error::guard;
use super::handler::{ErrorHandler, Execute};
use super::trace::Traced;
use super::{
    CanExecute, Commands, Declaration, Error, ErrorKind, Fallible, Hold, Invocation, Rerun,
    ScopeId, Ticket,
};

/// How deep handlers may dispatch inside one another.
const DEEPEST: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RunId(u64);

/// What a run inherits from whoever started it.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// The caller deals with the outcome, so no error handler is told.
    pub awaited: bool,
    /// It is part of a run that macros record already.
    pub covered: bool,
    /// How many bound events in a row led to it.
    pub chain: u8,
    /// A person has been asked for its arguments.
    pub answered: bool,
    /// It carries on the gesture of the command before it.
    pub continues: bool,
    /// The number of the program that sent it from outside.
    pub sent: Option<u64>,
}

/// An invocation from its dispatch until its last job ends.
pub(super) struct Run {
    pub given: Invocation,
    pub resolved: Invocation,
    pub declaration: Option<Rc<Declaration>>,
    pub origin: Origin,
    pub recorded: bool,
    pub ticket: Ticket,
    /// Its handlers that are executing, and its jobs.
    pub pending: usize,
    /// Which keys wait for it, and the scope that said so.
    pub hold: Option<(Hold, ScopeId)>,
    error: Option<Error>,
    on_error: Option<ErrorHandler>,
}

/// An invocation that waits for a person to supply arguments.
pub(super) struct Asking {
    invocation: Invocation,
    pub ticket: Ticket,
    origin: Origin,
    shown: bool,
}

impl Commands {
    /// Runs an invocation, if can-execute allows it. Every key, button, menu and macro ends here.
    ///
    /// The handler has returned by the time this does, but its jobs may still be running. A
    /// failure goes to an error handler, and to the ticket.
    pub fn dispatch(&mut self, invocation: impl Into<Invocation>) -> Ticket {
        let chain = self.current_run().map_or(0, |run| run.origin.chain);
        let sent = self.current_run().and_then(|run| run.origin.sent);
        self.start(invocation.into(), Origin { chain, sent, ..Origin::default() })
    }

    /// Dispatches an invocation, and blocks until its jobs have ended.
    pub fn run(&mut self, invocation: impl Into<Invocation>) -> Result<(), Error> {
        let ticket = self.dispatch(invocation);
        self.wait(&ticket)
    }

    pub(super) fn current_run(&self) -> Option<&Run> {
        self.runs.get(&self.current?)
    }

    pub(super) fn start(&mut self, invocation: Invocation, origin: Origin) -> Ticket {
        let ticket = Ticket::new();
        self.start_with(invocation, origin, ticket.clone());
        ticket
    }

    pub(super) fn start_with(&mut self, invocation: Invocation, origin: Origin, ticket: Ticket) {
        let run = self.begin(invocation.clone(), origin, ticket);
        self.trace.add(Traced {
            subject: format!("{invocation:#} ({:?})", invocation.caller),
            asked: Vec::new(),
            result: "running".to_owned(),
            succeeded: true,
            run: Some(run.0),
        });
        self.enter(run, |commands| commands.execute(run, invocation));
        self.release(run);
    }

    /// Opens a run, which the caller must [`release`](Self::release).
    pub(super) fn begin(&mut self, given: Invocation, origin: Origin, ticket: Ticket) -> RunId {
        let id = RunId(self.next_id());
        let run = Run {
            resolved: given.clone(),
            given,
            declaration: None,
            origin,
            recorded: false,
            ticket,
            pending: 1,
            hold: None,
            error: None,
            on_error: None,
        };
        self.runs.insert(id, run);
        id
    }

    /// Executes the program's code as part of a run.
    pub(super) fn enter(&mut self, run: RunId, work: impl FnOnce(&mut Self) -> Fallible) {
        let outer = self.current.replace(run);
        self.depth += 1;
        let result = if self.depth > DEEPEST {
            Err(Error::new(
                ErrorKind::Failed,
                "Stopped: commands or events call one another without end",
            ))
        } else {
            guard(|| work(self))
        };
        self.depth -= 1;
        self.current = outer;
        let declaration = self.runs.get(&run).and_then(|run| run.declaration.as_ref());
        self.commands_run += u64::from(declaration.is_some_and(|it| !it.passive));
        if let Err(error) = result {
            self.fail(run, error);
        }
        self.sweep();
    }

    pub(super) fn fail(&mut self, run: RunId, error: Error) {
        if let Some(run) = self.runs.get_mut(&run) {
            run.error.get_or_insert(error.of_command(run.given.id()));
        }
    }

    /// Notes that one handler or job of a run has ended, and ends the run with the last.
    pub(super) fn release(&mut self, id: RunId) {
        let Some(run) = self.runs.get_mut(&id) else { return };
        run.pending -= 1;
        if run.pending > 0 {
            return;
        }
        let Some(run) = self.runs.remove(&id) else { return };
        if let Some(traced) = self.trace.of_run(id.0) {
            traced.succeeded = run.error.is_none();
            traced.result = run.error.as_ref().map_or("done".to_owned(), Error::to_string);
        }
        let Some(error) = run.error else {
            if run.recorded && !run.origin.covered {
                self.macros.note(run.given.bare(), run.resolved.bare(), run.origin.continues);
            }
            return run.ticket.complete(Ok(()));
        };
        // A first move that failed left no undo step for the next to join.
        self.gesture
            .take_if(|(number, _)| !run.origin.continues && run.given.gesture == Some(*number));
        run.ticket.complete(Err(error.clone()));
        let central = (!run.origin.awaited).then(|| self.on_error.clone());
        if let Some(handler) = run.on_error.or(central)
            && error.kind() != ErrorKind::Cancelled
        {
            self.tell(&handler, &error);
        }
    }

    /// Calls an error handler, which may itself panic, or fail again without end.
    fn tell(&mut self, handler: &ErrorHandler, error: &Error) {
        self.depth += 1;
        let told = (self.depth <= DEEPEST + 1).then(|| {
            guard(|| {
                handler(self, error);
                Ok(())
            })
        });
        self.depth -= 1;
        self.sweep();
        if told != Some(Ok(())) {
            log::error!("the error handler failed on {}: {error}", error.command());
        }
    }

    fn execute(&mut self, run: RunId, invocation: Invocation) -> Fallible {
        let Some(entry) = self.entry(invocation.id()) else {
            let message = self.unknown_command(invocation.id());
            return Err(Error::new(ErrorKind::UnknownCommand, message).into());
        };
        let declaration = entry.declaration.clone();
        let target = invocation.target.unwrap_or(self.focus);
        if !self.is_open(target) {
            return Err(Error::new(ErrorKind::NoHandler, "Its panel has been closed").into());
        }
        let invocation = invocation.at(target);
        let (handler, _) = self.decide(run, &invocation)?;
        self.check_args(&declaration, &invocation, target)?;
        if self.ask_if_needed(run, &declaration, &invocation, target)? {
            return Ok(());
        }

        let route: Vec<ScopeId> = self.route(target).collect();
        let mut prepared = false;
        for &scope in route.iter().rev() {
            for prepare in self.prepares.clone() {
                if self.is_open(scope) && prepare.scope == self.scope_name(scope) {
                    (prepare.step)(self, Site { scope, target, run }, &declaration, handler)?;
                    prepared = true;
                }
            }
        }
        // Preparing may have closed the target, as committing a cell closes its editor.
        let target = route.into_iter().find(|id| self.is_open(*id)).unwrap_or(self.root());
        let invocation = invocation.at(target);
        let (scope, execute) = match self.decide(run, &invocation) {
            // A pending edit that turned out to change nothing leaves nothing to complain of.
            Err(error) if prepared && invocation.caller.is_person() => {
                return Err(Error::new(ErrorKind::Cancelled, error.to_string()).into());
            }
            decided => decided?,
        };

        if matches!(declaration.rerun, Rerun::Restart | Rerun::Debounce(_)) {
            self.cancel_jobs(|job| job.scope == scope && job.command == declaration.id());
        }
        let resolved = self.with_context_defaults(&declaration, &invocation, target);
        let recorded = !declaration.transient && invocation.caller != Caller::Event;
        let gesture = invocation.gesture.map(|number| (number, invocation.id().to_owned()));
        let continues = gesture.is_some() && gesture == self.gesture;
        let is_part = self.depth > 1 || self.runs.get(&run).is_some_and(|run| run.origin.awaited);
        if gesture.is_some() || (recorded && !is_part) {
            self.gesture = gesture;
        }
        let is_pointed = matches!(invocation.caller, Caller::Click | Caller::Palette);
        self.clicks += u64::from(is_pointed && !is_part && !declaration.passive);
        if let Some(run) = self.runs.get_mut(&run) {
            run.recorded = recorded;
            run.origin.continues |= continues;
            run.resolved = resolved.clone();
            run.declaration = Some(declaration);
        }
        execute(self, Site { scope, target, run }, &resolved)
    }

    /// Walks the route, and gives the handler if the command is enabled.
    fn decide(&mut self, run: RunId, invocation: &Invocation) -> Result<(ScopeId, Execute), Error> {
        let unknown = || Error::new(ErrorKind::UnknownCommand, "The command has been removed");
        let entry = self.entry(invocation.id()).ok_or_else(unknown)?;
        let mut asked = Vec::new();
        let (status, binding) = self.walk(entry, invocation, &mut |scope, answer| {
            let answer = match answer {
                CanExecute::Enabled => "enabled".to_owned(),
                CanExecute::Disabled(reason) => format!("disabled: {reason}"),
                CanExecute::Pass => "passes".to_owned(),
            };
            asked.push((self.scope_name(scope).to_owned(), answer));
        });
        let on_error = binding.and_then(|binding| binding.on_error.clone());
        let decided = match (status.handler().zip(binding), status.reason()) {
            (Some((scope, binding)), None) => Ok((scope, binding.execute.clone())),
            (Some(_), Some(reason)) => Err(Error::new(ErrorKind::Disabled, reason)),
            (None, reason) => Err(Error::new(ErrorKind::NoHandler, reason.unwrap_or_default())),
        };
        if let Some(traced) = self.trace.of_run(run.0) {
            traced.asked = asked;
        }
        if let Some(run) = self.runs.get_mut(&run) {
            run.on_error = on_error;
        }
        decided
    }

    pub(super) fn check_args(
        &self,
        declaration: &Declaration,
        invocation: &Invocation,
        target: ScopeId,
    ) -> Result<(), Error> {
        let bad = |message: String| Error::new(ErrorKind::BadArgument, message);
        for (name, value) in invocation.args() {
            if let Some(param) = declaration.param_for(name).map_err(bad)? {
                let checked = param.validate(value, &self.route_from(target));
                checked.map_err(|cause| bad(format!("`{name}`: {cause}")))?;
            }
        }
        Ok(())
    }

    /// The parameters that a person has to be asked for before an invocation can run.
    pub(crate) fn missing_params(&self, invocation: &Invocation) -> Vec<String> {
        let Some(declaration) = self.declaration(invocation.id()) else { return Vec::new() };
        let target = invocation.target.unwrap_or(self.focus);
        let resolved = self.with_context_defaults(declaration, invocation, target);
        let asks = invocation.args().len() == 0 && invocation.caller.is_person();
        let missing = declaration.params().iter().filter(|param| {
            let needed = param.is_required() || param.contextual;
            (needed && resolved.arg(param.name()).is_none())
                || (asks && declaration.asks.contains(&param.name()))
        });
        missing.map(|param| param.name().to_owned()).collect()
    }

    /// Sets the run aside for a prompt if arguments are missing, or fails if nobody can be asked.
    fn ask_if_needed(
        &mut self,
        run: RunId,
        declaration: &Declaration,
        invocation: &Invocation,
        target: ScopeId,
    ) -> Result<bool, Error> {
        let answered = self.runs.get(&run).is_some_and(|run| run.origin.answered);
        let can_ask = self.windowed && invocation.caller.is_person() && !answered;
        let caller = if can_ask { invocation.caller } else { Caller::Program };
        let missing = self.missing_params(&invocation.clone().by(caller));
        let Some(first) = missing.first().and_then(|name| declaration.find_param(name)) else {
            return Ok(false);
        };
        if !can_ask {
            let message = format!("`{}` is missing. {}", first.name(), first.help());
            return Err(Error::new(ErrorKind::BadArgument, message));
        }
        self.answer(None);
        if let Some(run) = self.runs.get_mut(&run) {
            let ticket = std::mem::replace(&mut run.ticket, Ticket::new());
            let invocation = invocation.clone().at(target);
            self.asking = Some(Asking { invocation, ticket, origin: run.origin, shown: false });
        }
        Ok(true)
    }

    /// The invocation that has begun to wait for arguments since this was last called.
    pub(crate) fn take_question(&mut self) -> Option<Invocation> {
        let asking = self.asking.as_mut().filter(|asking| !asking.shown)?;
        asking.shown = true;
        Some(asking.invocation.clone())
    }

    /// Runs an invocation that a prompt completed, in place of the one that waits, if any does.
    /// `None` cancels the one that waits.
    pub(crate) fn answer(&mut self, completed: Option<Invocation>) {
        let (ticket, origin) = match self.asking.take() {
            Some(asking) => (asking.ticket, asking.origin),
            None => (Ticket::new(), Origin::default()),
        };
        match completed {
            Some(invocation) => {
                self.start_with(invocation, Origin { answered: true, ..origin }, ticket);
            }
            None => ticket.complete(Err(Error::cancelled())),
        }
    }
}
