//! Can-execute: walking a route to find who handles a command, and whether it may run.

use std::borrow::Cow;

use super::Caller;
use super::error::guard;
use super::handler::{Binding, Entry};
use super::macros::Macros;
use super::{Commands, Declaration, Error, ErrorKind, Invocation, Rerun, ScopeId};

const NEEDS_WINDOW: &str = "This command needs a window";

/// A handler's answer to "may this run now?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CanExecute {
    /// It may.
    Enabled,
    /// It may not, for a reason that a person can act on. The walk stops here.
    Disabled(Cow<'static, str>),
    /// This scope has no view: ask the next one up.
    Pass,
}

impl CanExecute {
    /// Enabled if `condition` holds, and otherwise disabled for this reason.
    pub fn when(condition: bool, otherwise: &'static str) -> Self {
        if condition { Self::Enabled } else { Self::Disabled(otherwise.into()) }
    }

    /// Enabled if `condition` holds, and otherwise passed up the route.
    pub fn or_pass(condition: bool) -> Self {
        if condition { Self::Enabled } else { Self::Pass }
    }
}

/// What a whole route says about an invocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    reason: Option<Cow<'static, str>>,
    checked: Option<bool>,
    busy: bool,
    handler: Option<ScopeId>,
}

impl Status {
    fn unhandled(reason: &'static str) -> Self {
        Self { reason: Some(reason.into()), checked: None, busy: false, handler: None }
    }

    /// Whether it would run.
    pub fn is_enabled(&self) -> bool {
        self.reason.is_none()
    }

    /// Why it would not run.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Whether a toggle is on. `None` for a command that is no toggle.
    pub fn checked(&self) -> Option<bool> {
        self.checked
    }

    /// Whether a job that it started in the handling scope is still running.
    pub fn is_busy(&self) -> bool {
        self.busy
    }

    /// The scope that decides. `None` if every scope on the route passes or lacks a handler.
    pub fn handler(&self) -> Option<ScopeId> {
        self.handler
    }
}

/// Told of each scope that is asked, and of its answer.
pub(super) type Observer<'a> = &'a mut dyn FnMut(ScopeId, &CanExecute);

impl Commands {
    /// Asks the route whether an invocation would run. Nothing is cached, so the answer is always
    /// current.
    pub fn status(&self, invocation: &Invocation) -> Status {
        match self.entry(invocation.id()) {
            Some(entry) => self.walk(entry, invocation, &mut |_, _| ()).0,
            None => Status::unhandled("There is no such command"),
        }
    }

    /// Finds the mistakes in an invocation that no state would mend: an unknown id or parameter,
    /// or the want of a window. A script can be checked so before any of it runs.
    pub fn check(&self, invocation: &Invocation) -> Result<(), Error> {
        let id = invocation.id();
        let fault = |kind, message: String| Error::new(kind, message).of_command(id);
        let unknown = || fault(ErrorKind::UnknownCommand, self.unknown_command(id));
        let declaration = self.declaration(id).ok_or_else(unknown)?;
        if declaration.needs_window && !self.windowed {
            return Err(fault(ErrorKind::NoHandler, format!("{id}: {NEEDS_WINDOW}")));
        }
        let known =
            invocation.args().try_for_each(|(name, _)| declaration.param_for(name).map(drop));
        known.map_err(|message| fault(ErrorKind::BadArgument, message))
    }

    /// The status, and the handler that decided it.
    pub(super) fn walk<'a>(
        &self,
        entry: &'a Entry,
        invocation: &Invocation,
        observe: Observer<'_>,
    ) -> (Status, Option<&'a Binding>) {
        let declaration = &*entry.declaration;
        let target = invocation.target.unwrap_or(self.focus);
        if entry.needs_window && !self.windowed {
            return (Status::unhandled(NEEDS_WINDOW), None);
        }
        let handlers = self.route(target).flat_map(|scope| {
            let name = self.scope_name(scope);
            let fitting = entry.handlers.iter().filter(move |binding| {
                binding.scope == name && binding.instance.is_none_or(|own| own == scope)
            });
            fitting.map(move |binding| (scope, binding))
        });
        for (scope, binding) in handlers {
            let asked = guard(|| {
                let answer = binding.can.as_ref().map(|t| t(self, scope, target, invocation));
                let checked = binding.checked.as_ref().map(|t| t(self, scope, target, invocation));
                Ok((answer.unwrap_or(CanExecute::Enabled), checked))
            });
            let (answer, checked) = asked
                .unwrap_or_else(|error| (CanExecute::Disabled(error.to_string().into()), None));
            observe(scope, &answer);
            let own_reason = match answer {
                CanExecute::Pass => continue,
                CanExecute::Enabled => None,
                CanExecute::Disabled(reason) => Some(reason),
            };
            let busy = self.jobs().any(|job| job.scope == scope && job.command == declaration.id());
            // Macros nest, and the player has its own message for one that plays itself.
            let nests = invocation.caller == Caller::Macro && Macros::plays(declaration);
            let refused =
                (busy && !nests && declaration.rerun == Rerun::Refuse).then_some("Still running");
            let reason = (self.vetoed(declaration, invocation, target, observe).map(Cow::from))
                .or(refused.map(Cow::from))
                .or(own_reason);
            return (Status { reason, checked, busy, handler: Some(scope) }, Some(binding));
        }
        (Status::unhandled("Not available here"), None)
    }

    pub(super) fn vetoed(
        &self,
        declaration: &Declaration,
        invocation: &Invocation,
        target: ScopeId,
        observe: Observer<'_>,
    ) -> Option<String> {
        // A macro's steps follow the focus, so nobody may move it or edit between them.
        if self.macros.is_playing() && invocation.caller != Caller::Macro && !declaration.passive {
            return Some("A macro is playing".to_owned());
        }
        if self.vetoes.is_empty() {
            return None;
        }
        let route: Vec<ScopeId> = self.route(target).collect();
        route.into_iter().rev().find_map(|scope| {
            let mut vetoes = self.vetoes.iter().filter(|veto| veto.scope == self.scope_name(scope));
            let reason = guard(|| {
                Ok(vetoes.find_map(|v| (v.test)(self, scope, target, declaration, invocation)))
            })
            .unwrap_or_else(|error| Some(error.to_string()))?;
            observe(scope, &CanExecute::Disabled(format!("veto: {reason}").into()));
            Some(reason)
        })
    }

    /// The invocation with the arguments that the context supplies.
    pub(super) fn with_context_defaults(
        &self,
        declaration: &Declaration,
        invocation: &Invocation,
        target: ScopeId,
    ) -> Invocation {
        let mut resolved = invocation.clone();
        for param in declaration.params() {
            if param.contextual
                && invocation.arg(param.name()).is_none()
                && let Some(value) = (param.from_context)(&self.route_from(target))
            {
                resolved.set(param.name(), value);
            }
        }
        resolved
    }
}
