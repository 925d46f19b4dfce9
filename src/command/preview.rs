//! Previews: running a command's [`Change`](super::Change) on copies of the scopes that it changes.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, channel};

use super::change::Rehearsal;
use super::error::guard;
use super::job::JobOutput;
use super::{Caller, Commands, Error, ErrorKind, Fallible, Invocation, Progress, Scope, ScopeId};

/// How many steps of a macro are previewed. It also ends a macro that plays itself.
const MOST_STEPS: usize = 100;

type Drafts = BTreeMap<ScopeId, Box<dyn Any>>;
type Apply = Box<dyn FnOnce(&mut dyn Any, &dyn Any) -> Fallible<String>>;

/// A step whose work is under way. Dropping it cancels the work.
struct Working {
    progress: Progress,
    output: Receiver<JobOutput>,
}

impl Drop for Working {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// A step that waits for the result of its work.
struct Step {
    scope: ScopeId,
    resolved: Invocation,
    apply: Apply,
}

/// How far the preview of an invocation has got. See [`Commands::preview`].
pub struct Preview {
    invocation: Invocation,
    /// What it follows from: the count of commands run, and the revision of each scope it copied.
    basis: (u64, Vec<(ScopeId, u64)>),
    /// The steps to come, the next one last.
    steps: Vec<Invocation>,
    taken: usize,
    drafts: Drafts,
    /// What is drawn: the drafts once the last step is done, and until then a sketch or what the
    /// preview before this one showed.
    shown: Drafts,
    working: Option<(Working, Step)>,
    summaries: Vec<String>,
    error: Option<Error>,
    /// The result of the first step's work, which the real run can take over.
    result: Option<(ScopeId, Invocation, Box<dyn Any + Send>)>,
}

impl Preview {
    /// What is previewed.
    pub fn invocation(&self) -> &Invocation {
        &self.invocation
    }

    /// Whether a job has yet to complete it.
    pub fn is_working(&self) -> bool {
        self.working.is_some()
    }

    /// How much of that job is done, from 0 to 1, once it has reported that.
    pub fn fraction(&self) -> Option<f32> {
        self.working.as_ref()?.0.progress.fraction()
    }

    /// What each step so far says that it would do, and where the preview stops short, if it does.
    pub fn summary(&self) -> String {
        self.summaries.join(". ")
    }

    /// How the command would fail.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Gives up on the steps to come, and keeps what the earlier ones did.
    fn stop_short(&mut self, note: String) {
        self.steps.clear();
        if !self.summaries.is_empty() || self.taken > 1 {
            self.summaries.push(note);
        }
    }

    fn apply(&mut self, Step { scope, resolved, apply }: Step, output: JobOutput) -> Fallible {
        let (result, draft) = (output?, self.drafts.get_mut(&scope).ok_or("Its panel is closed")?);
        let summary = apply(&mut **draft, &*result)?;
        self.result.get_or_insert((scope, resolved, result));
        self.summaries.extend(Some(summary).filter(|text| !text.is_empty()));
        Ok(())
    }
}

impl Commands {
    /// Shows what an invocation would do, in place of any earlier preview, whose job is cancelled.
    /// The palette calls this as arguments are typed.
    ///
    /// Only handlers given to [`handle_change`](Self::handle_change) run, on copies of their
    /// scopes, which [`previewed`](Self::previewed) gives to draw. A macro is followed up to its
    /// first step that has another kind of handler. Nothing is recorded, published or reported. The
    /// preview starts again when a command changes what it follows from.
    pub fn preview(&mut self, invocation: impl Into<Invocation>) {
        let mut invocation = invocation.into();
        invocation.target.get_or_insert(self.focus);
        let earlier = self.preview.take();
        let earlier =
            earlier.filter(|it| it.invocation.id() == invocation.id() && self.is_fresh(it));
        let preview = Preview {
            basis: (self.commands_run, Vec::new()),
            steps: vec![invocation.clone()],
            invocation,
            taken: 0,
            drafts: Drafts::new(),
            shown: earlier.map(|it| it.shown).unwrap_or_default(),
            working: None,
            summaries: Vec::new(),
            error: None,
            result: None,
        };
        self.carry_on(preview, |_| Ok(()));
    }

    /// Drops the preview, and cancels its job.
    pub fn end_preview(&mut self) {
        self.preview = None;
    }

    /// The preview, while there is one.
    pub fn current_preview(&self) -> Option<&Preview> {
        self.preview.as_ref()
    }

    /// The state that a scope would have, while a preview changes it. Draw that in place of its
    /// [`state`](Self::state).
    pub fn previewed<T: Scope>(&self, scope: ScopeId) -> Option<&T> {
        self.preview.as_ref()?.shown.get(&scope)?.downcast_ref()
    }

    /// Whether a command is of a kind that has a preview, on its route.
    pub(crate) fn can_preview(&self, invocation: &Invocation) -> bool {
        let Some(entry) = self.entry(invocation.id()) else { return false };
        let binding = self.walk(entry, invocation, &mut |_, _| ()).1;
        self.macros.steps_of(invocation, 0).is_some()
            || (binding.is_some_and(|it| it.rehearse.is_some()) && !entry.declaration.irreversible)
    }

    /// The result that the preview has worked out for the command that is now running for real.
    pub(super) fn take_previewed_result(
        &mut self,
        scope: ScopeId,
        resolved: &Invocation,
    ) -> Option<Box<dyn Any + Send>> {
        let is_fresh = self.is_fresh(self.preview.as_ref()?);
        let (windowed, result) = (self.windowed, &mut self.preview.as_mut()?.result);
        let is_same = |it: &Invocation| {
            it.same_action(resolved)
                && (it.target, it.caller.seen(windowed)) == (resolved.target, resolved.caller)
        };
        result.take_if(|it| is_fresh && it.0 == scope && is_same(&it.1)).map(|it| it.2)
    }

    fn is_fresh(&self, Preview { basis: (run, revisions), .. }: &Preview) -> bool {
        let stands = |(scope, revision): &(ScopeId, u64)| {
            self.scopes.get(scope).is_some_and(|node| !node.closed && node.revision == *revision)
        };
        *run == self.commands_run && revisions.iter().all(stands)
    }

    /// Takes the preview on, and says whether there was anything to do.
    pub(super) fn poll_preview(&mut self) -> bool {
        let Some(preview) = &self.preview else { return false };
        if !self.is_fresh(preview) {
            self.preview(preview.invocation.clone());
            return true;
        }
        let output = preview.working.as_ref().and_then(|(it, _)| it.output.try_recv().ok());
        let Some((output, mut preview)) = output.and_then(|it| Some((it, self.preview.take()?)))
        else {
            return false;
        };
        let step = preview.working.take().map(|(_, step)| step);
        self.carry_on(preview, |preview| step.map_or(Ok(()), |step| preview.apply(step, output)));
        true
    }

    /// Does `first`, and then steps until one needs a job.
    fn carry_on(&mut self, mut preview: Preview, first: impl FnOnce(&mut Preview) -> Fallible) {
        self.is_rehearsing = true;
        let outcome = guard(|| {
            first(&mut preview)?;
            while preview.working.is_none()
                && let Some(step) = preview.steps.pop()
            {
                self.take_step(&mut preview, step)?;
            }
            Ok(())
        });
        self.is_rehearsing = false;
        match outcome {
            Ok(()) if preview.is_working() => {}
            Ok(()) => preview.shown = std::mem::take(&mut preview.drafts),
            Err(error) => {
                (preview.shown, preview.working) = (Drafts::new(), None);
                preview.summaries.clear();
                preview.error = Some(error).filter(|error| error.kind() != ErrorKind::Cancelled);
            }
        }
        self.preview = Some(preview);
    }

    fn take_step(&mut self, preview: &mut Preview, step: Invocation) -> Fallible {
        preview.taken += 1;
        if preview.taken > MOST_STEPS {
            preview.stop_short(format!("Only the first {MOST_STEPS} steps are previewed"));
            return Ok(());
        }
        let target = step.target.or(preview.invocation.target).unwrap_or(self.focus);
        let step = step.at(target);
        if preview.taken == 1 && !self.missing_params(&step.clone().by(Caller::Program)).is_empty()
        {
            return Err(Error::cancelled().into());
        }
        if let Some(steps) = self.macros.steps_of(&step, MOST_STEPS) {
            let steps = steps.ok_or_else(Error::cancelled)?.into_iter().rev();
            preview.steps.extend(steps.map(|it| it.at(target).by(Caller::Macro)));
            return Ok(());
        }
        // Arguments are read, and can-execute is asked, against what the earlier steps have made.
        self.swap(&mut preview.drafts);
        let asked = guard(|| self.rehearse(&step, target));
        self.swap(&mut preview.drafts);
        let Some((scope, resolved, rehearsal)) = asked? else {
            let title = self.declaration(step.id()).map_or(step.id(), |it| it.title());
            preview.stop_short(format!("From “{title}” on, it is not previewed"));
            return Ok(());
        };
        let Rehearsal { forward, is_slow, work, apply, sketch, copy } = rehearsal;
        if let Some(other) = forward {
            preview.steps.push(other.by(step.caller));
            return Ok(());
        }
        let node = self.scopes.get(&scope).ok_or("Its panel is closed")?;
        preview.basis.1.push((scope, node.revision));
        let draft = preview.drafts.entry(scope).or_insert_with(|| copy(&*node.state));
        let (step, progress) = (Step { scope, resolved, apply }, Progress::new());
        if !is_slow {
            return preview.apply(step, guard(|| work(&progress)));
        }
        if let Some(sketch) = sketch.filter(|_| preview.steps.is_empty()) {
            let mut sketched = copy(&**draft);
            sketch(&mut *sketched)?;
            preview.shown.insert(scope, sketched);
        }
        let ((sender, output), line, remote) = (channel(), progress.clone(), self.remote());
        self.runtime.spawn(Box::new(move || {
            if sender.send(guard(|| line.check().and_then(|()| work(&line)))).is_ok() {
                remote.wake();
            }
        }));
        preview.working = Some((Working { progress, output }, step));
        Ok(())
    }

    fn swap(&mut self, drafts: &mut Drafts) {
        for (scope, draft) in drafts {
            self.scopes
                .get_mut(scope)
                .into_iter()
                .for_each(|it| std::mem::swap(&mut it.state, draft));
        }
    }

    /// The scope that would handle a step, its final arguments and its change, if it has one.
    fn rehearse(
        &self,
        step: &Invocation,
        target: ScopeId,
    ) -> Fallible<Option<(ScopeId, Invocation, Rehearsal)>> {
        let unknown = || Error::new(ErrorKind::UnknownCommand, self.unknown_command(step.id()));
        let entry = self.entry(step.id()).ok_or_else(unknown)?;
        let (status, binding) = self.walk(entry, step, &mut |_, _| ());
        let rehearse = binding.and_then(|binding| binding.rehearse.as_ref());
        let rehearse = rehearse.filter(|_| !entry.declaration.irreversible);
        let Some((scope, rehearse)) = status.handler().zip(rehearse) else { return Ok(None) };
        if let Some(reason) = status.reason() {
            return Err(Error::refused(reason).into());
        }
        self.check_args(&entry.declaration, step, target)?;
        let resolved = self.with_context_defaults(&entry.declaration, step, target);
        let rehearsal = rehearse(self, scope, target, &resolved)?;
        Ok(Some((scope, resolved, rehearsal)))
    }
}
