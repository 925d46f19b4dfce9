//! Keeping the preview in step with what the palette would run.

use super::Palette;
use crate::command::{Commands, Invocation};

/// What the palette last asked to have previewed, as a service.
#[derive(Default)]
struct Previewed(Option<Invocation>);

impl Palette {
    /// The command whose arguments are being typed, with those that it has so far.
    pub(super) fn in_hand(&self) -> Option<&Invocation> {
        match &self.prompting {
            Some(prompting) => Some(&prompting.invocation).filter(|_| prompting.runs()),
            None => self.line.as_ref().map(|line| &line.invocation),
        }
    }

    /// What Enter would run, if no prompt were left.
    fn wanted(&self, commands: &Commands) -> Option<Invocation> {
        let mut invocation = self.in_hand()?.clone();
        if let Some(prompting) = &self.prompting {
            let (_, param) = prompting.param(commands)?;
            match prompting.value(param, self.highlight, self.field.get()) {
                Some(value) => invocation.set(param.name(), value),
                None => invocation.unset(param.name()),
            }
        } else {
            let line = self.line.as_ref().filter(|line| line.shown_fault().is_none())?;
            let offer = self.highlight.and_then(|index| line.offers.get(index));
            if let Some((name, value)) =
                offer.and_then(|it| Some((it.value_of.as_ref()?, &it.label)))
            {
                invocation.set(name, value);
            }
        }
        Some(invocation)
    }
}

/// Starts, replaces or ends the preview, if the palette has changed since the last call.
pub(super) fn follow(commands: &mut Commands) {
    let palette = commands.scopes::<Palette>().next();
    let wanted = palette.and_then(|(_, palette)| palette.wanted(commands));
    let shown = commands.service::<Previewed>().and_then(|it| it.0.as_ref());
    if wanted.as_ref() == shown {
        return;
    }
    // A theme belongs to no scope, so a command of its own shows it.
    let stand_in = |it: &Invocation| commands.declaration(it.id())?.preview.map(Invocation::new);
    let (ending, had_preview) = (shown.and_then(stand_in), shown.is_some());
    let beginning = wanted.as_ref().and_then(|it| Some(stand_in(it)?.with_args(it.args())));
    let beginning = beginning.filter(|it| {
        let (declaration, route) =
            (commands.declaration(it.id()), commands.route_from(commands.focused()));
        let is_good = |(name, value)| declaration?.find_param(name)?.validate(value, &route).ok();
        it.args().all(|argument| is_good(argument).is_some())
    });
    beginning.or(ending).into_iter().for_each(|it| drop(commands.dispatch(it)));
    match wanted.clone().filter(|it| commands.can_preview(it)) {
        Some(invocation) => commands.preview(invocation),
        None if had_preview => commands.end_preview(),
        None => {}
    }
    commands.provide(Previewed(wanted));
}
