//! Handing a command on to another, what macros record of it, and the usual can-execute tests.

use crate::command::{
    CanExecute, Command, Commands, Context, Declaration, Fallible, Invocation, Query, Scope,
};
use crate::editor::model::View;

/// Whether an argument of the command `id` has its default value.
pub fn is_usual(commands: &Commands, id: &str, (name, value): (&str, &str)) -> bool {
    let params = commands.declaration(id).map_or(&[][..], Declaration::params);
    params.iter().any(|it| it.name() == name && it.default() == Some(value))
}

/// Has macros record the running command with these arguments in place of the given ones. Those
/// that were left to their defaults stay out, and a command that is recorded as another stays so.
pub fn record_arguments<T: Scope, C: Command>(cx: &mut Context<'_, T>, command: C) {
    let (given, all): (_, Invocation) = (cx.invocation(), command.into());
    if given.id() == C::ID {
        let told = all
            .args()
            .filter(|arg| given.arg(arg.0).is_some() || !is_usual(cx.commands, C::ID, *arg));
        let recorded = given.clone().with_args(told);
        cx.record_as(recorded);
    }
}

/// Runs another command in this one's place, so that macros record that one.
pub fn run_instead<T: Scope>(cx: &mut Context<'_, T>, other: impl Into<Invocation>) -> Fallible {
    cx.record_nothing();
    cx.forward(other)
}

/// Can-execute for a handler that only runs `C`.
pub fn can_run<T: Scope, C: Command>(it: &Query<'_, T>) -> CanExecute {
    let status = it.commands.status(&Invocation::of::<C>().at(it.target()).by(it.caller()));
    status.reason().map_or(CanExecute::Enabled, |why| CanExecute::Disabled(why.to_owned().into()))
}

/// Runs `handler` in the view on this scope's route.
pub fn in_view<T: Scope>(
    cx: &mut Context<'_, T>,
    handler: impl FnOnce(&mut Context<'_, View>) -> Fallible,
) -> Fallible {
    let view = cx.commands.nearest::<View>(cx.scope()).map(|(view, _)| view);
    handler(&mut view.and_then(|view| cx.within(view)).ok_or("No table is open")?)
}

pub fn has_cells(view: &Query<'_, View>) -> CanExecute {
    match view.table().row_count() {
        0 => CanExecute::when(false, "The table has no rows; insert one first"),
        _ => CanExecute::when(view.has_cells(), "No row passes the filters"),
    }
}

/// As [`has_cells`], except that to a script having nothing to do is no failure.
pub fn has_cells_or_is_scripted(view: &Query<'_, View>) -> CanExecute {
    if view.caller().is_script() { CanExecute::Enabled } else { has_cells(view) }
}
