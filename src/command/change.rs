//! Handlers that say what they would change, and so can be previewed.

use std::any::Any;
use std::rc::Rc;

use super::{
    Command, Commands, Context, Error, ErrorKind, Fallible, Handler, Invocation, Progress, Query,
    Scope, ScopeId,
};

type Work<R> = Box<dyn FnOnce(&Progress) -> Fallible<R> + Send>;
type Apply<T, R> = Box<dyn FnOnce(&mut T, &R) -> Fallible<String>>;
type Sketch<T> = Box<dyn FnOnce(&mut T) -> Fallible>;
type Commit<T, R> = Box<dyn FnOnce(&mut Context<'_, T>, R) -> Fallible>;

/// What a command does to the state of a scope of type `T`, by way of a result `R`. A handler
/// given to [`Commands::handle_change`] returns one.
///
/// A real run applies it to the scope, and a preview to a copy. Only [`commit`](Self::commit) gets
/// a [`Context`], and no preview calls that: whatever reaches outside the state belongs there.
#[must_use]
pub struct Change<T, R = ()> {
    job: Option<String>,
    work: Work<R>,
    apply: Apply<T, R>,
    sketch: Option<Sketch<T>>,
    commit: Option<Commit<T, R>>,
    forward: Option<Invocation>,
}

impl<T: Scope> Change<T> {
    /// A change that `apply` makes. It returns a few words on what it did, such as "Removes 3
    /// notes", which a preview shows.
    pub fn new(apply: impl FnOnce(&mut T) -> Fallible<String> + 'static) -> Self {
        Self::computed(|_| Ok(()), |state, ()| apply(state))
    }

    /// The change that another command makes, as with [`Context::forward`].
    pub fn forward(invocation: impl Into<Invocation>) -> Self {
        Self { forward: Some(invocation.into()), ..Self::new(|_| Ok(String::new())) }
    }
}

impl<T: Scope, R: Send + 'static> Change<T, R> {
    /// As [`new`](Change::new), with the result of `work`. When a person accepts a preview whose
    /// work has ended, that very result is applied. An `apply` that fails with
    /// [`Error::cancelled`] has nothing to preview.
    pub fn computed(
        work: impl FnOnce(&Progress) -> Fallible<R> + Send + 'static,
        apply: impl FnOnce(&mut T, &R) -> Fallible<String> + 'static,
    ) -> Self {
        let (work, apply) = (Box::new(work), Box::new(apply));
        Self { job: None, work, apply, sketch: None, commit: None, forward: None }
    }

    /// Does the work on another thread: as a job with this label, or for a preview unlisted.
    pub fn in_job(self, label: impl Into<String>) -> Self {
        Self { job: Some(label.into()), ..self }
    }

    /// Gives a preview something to show until the job has ended: `sketch` makes as much of the
    /// change as is on screen, and has to be quick.
    pub fn sketch(self, sketch: impl FnOnce(&mut T) -> Fallible + 'static) -> Self {
        Self { sketch: Some(Box::new(sketch)), ..self }
    }

    /// Has a real run call `commit` in place of `apply`, to add an undo step, publish an event or
    /// write a file as well.
    pub fn commit(self, commit: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static) -> Self {
        Self { commit: Some(Box::new(commit)), ..self }
    }

    fn carry_out(self, cx: &mut Context<'_, T>) -> Fallible {
        let Self { job, work, apply, commit, forward, .. } = self;
        if let Some(other) = forward {
            return cx.forward(other);
        }
        let finish = move |cx: &mut Context<'_, T>, result: R| match commit {
            Some(commit) => commit(cx, result),
            None => apply(cx, &result).map(drop),
        };
        let running = cx.invocation().at(cx.target()).by(cx.caller());
        let previewed = cx.commands.take_previewed_result(cx.scope(), &running);
        match (previewed.and_then(|result| result.downcast().ok()), job) {
            (Some(result), _) => finish(cx, *result),
            (None, Some(label)) => cx.spawn(label, work, finish),
            (None, None) => finish(cx, work(&Progress::new())?),
        }
    }
}

/// A [`Change`] with its types erased, and without its commit.
pub(super) struct Rehearsal {
    pub forward: Option<Invocation>,
    pub is_slow: bool,
    pub work: Work<Box<dyn Any + Send>>,
    pub apply: Apply<dyn Any, dyn Any>,
    pub sketch: Option<Sketch<dyn Any>>,
    pub copy: fn(&dyn Any) -> Box<dyn Any>,
}

/// Asks a handler for its change: the system, the scope, the target and the invocation.
pub(super) type Rehearse =
    Rc<dyn Fn(&Commands, ScopeId, ScopeId, &Invocation) -> Fallible<Rehearsal>>;

const OWN_TYPES: &str = "a change gets the state of its own scope, and the result of its own work";

impl Rehearsal {
    fn of<T: Scope + Clone, R: Send + 'static>(change: Change<T, R>) -> Self {
        let Change { job, work, apply, sketch, forward, .. } = change;
        let erase = |sketch: Sketch<T>| -> Sketch<dyn Any> {
            Box::new(move |state| sketch(state.downcast_mut().expect(OWN_TYPES)))
        };
        Self {
            forward,
            is_slow: job.is_some(),
            work: Box::new(move |progress| Ok(Box::new(work(progress)?))),
            apply: Box::new(move |state, result| {
                let result = result.downcast_ref().expect(OWN_TYPES);
                apply(state.downcast_mut().expect(OWN_TYPES), result)
            }),
            sketch: sketch.map(erase),
            copy: |state| Box::new(state.downcast_ref::<T>().expect(OWN_TYPES).clone()),
        }
    }
}

impl Commands {
    /// As [`handle`](Self::handle), for a command that can be [previewed](Self::preview). The
    /// handler only reads, and returns the [`Change`] to make. No other handler runs for a preview.
    ///
    /// So one that would act by itself does not compile:
    ///
    /// ```compile_fail,E0596
    /// # use rowcall::command::{Change, Commands, Query, Scope, standard::Cut};
    /// #[derive(Clone)]
    /// struct Note(String);
    /// # impl Scope for Note { const NAME: &'static str = "note"; }
    /// Commands::new().handle_change(|note: &Query<Note>, _: Cut| {
    ///     note.commands.clipboard().write(note.0.clone());
    ///     Ok(Change::new(|note: &mut Note| Ok(std::mem::take(&mut note.0))))
    /// });
    /// ```
    pub fn handle_change<T: Scope + Clone, C: Command, R: Send + 'static>(
        &mut self,
        handler: impl Fn(&Query<'_, T>, C) -> Fallible<Change<T, R>> + 'static,
    ) -> Handler<'_, T, C> {
        let handler = Rc::new(handler);
        let rehearsed = handler.clone();
        let rehearse: Rehearse = Rc::new(move |commands, scope, target, invocation| {
            let command = C::from_invocation(invocation, &commands.route_from(target))
                .map_err(|cause| Error::new(ErrorKind::BadArgument, cause))?;
            let query = Query::<T>::new(commands, scope, target).about(invocation);
            Ok(Rehearsal::of(rehearsed(&query, command)?))
        });
        self.handle(move |cx: &mut Context<T>, command: C| {
            handler(&cx.query(), command)?.carry_out(cx)
        })
        .rehearsed(rehearse)
    }
}
