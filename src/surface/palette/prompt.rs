//! Asking for an invocation's arguments, one at a time.

use std::path::Path;

use super::values::{choices, is_path, replacement_question};
use super::{Palette, PathDialog, all_params, previewing, refresh};
use crate::command::search::narrow;
use crate::command::standard::chrome::{Browse, Pin};
use crate::command::{
    Assist, Commands, Context, Declaration, Invocation, ParamSpec, Route, ScopeId,
};
use crate::surface::chrome::close_overlay;

/// What happens to the completed invocation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finish {
    Run,
    Pin,
}

pub(super) struct Prompting {
    pub invocation: Invocation,
    /// The names of the parameters to ask for, and which is being asked.
    pub params: Vec<String>,
    pub index: usize,
    pub finish: Finish,
    /// The search that led here, to go back to.
    pub query: Option<String>,
    pub choices: Vec<String>,
    /// The help for a value with a grammar, whose choices complete a word in it.
    pub assist: Option<Assist>,
    pub error: Option<String>,
    pub no_dialog: bool,
}

impl Prompting {
    pub fn new(invocation: Invocation, params: Vec<String>, finish: Finish) -> Self {
        Self {
            invocation,
            params,
            index: 0,
            finish,
            query: None,
            choices: Vec::new(),
            assist: None,
            error: None,
            no_dialog: false,
        }
    }

    pub fn param<'a>(&self, commands: &'a Commands) -> Option<(&'a Declaration, &'a ParamSpec)> {
        let declaration = commands.declaration(self.invocation.id())?;
        Some((declaration, declaration.find_param(self.params.get(self.index)?)?))
    }

    pub fn runs(&self) -> bool {
        self.finish == Finish::Run
    }

    /// The argument that Enter would give: the highlighted choice, or else the typed text.
    pub fn value(
        &self,
        param: &ParamSpec,
        highlight: Option<usize>,
        typed: String,
    ) -> Option<String> {
        let picked = highlight.and_then(|index| self.choices.get(index));
        let can_omit = !param.is_required() || !self.runs();
        let picked = picked.filter(|_| self.assist.is_none()).cloned();
        picked.or((!typed.is_empty() || !can_omit).then_some(typed))
    }

    fn route<'a>(&self, commands: &'a Commands) -> Route<'a> {
        commands.route_from(self.invocation.target.unwrap_or(commands.focused()))
    }
}

/// Shows the current parameter, or finishes if none is left.
pub(super) fn begin(commands: &mut Commands, scope: ScopeId, mut prompting: Prompting) {
    let Some((_, param)) = prompting.param(commands) else { return finish(commands, prompting) };
    let route = prompting.route(commands);
    let given = prompting.invocation.arg(param.name()).or(param.default()).map(str::to_owned);
    // A pinned button should follow the cursor, unless its owner says otherwise.
    let pinning = prompting.finish == Finish::Pin;
    let choices = param.completions("", &route);
    let suggests = !pinning && (!param.optional || choices.is_empty());
    let current = given.or_else(|| (param.from_context)(&route).filter(|_| suggests));
    let listed = choices.iter().position(|choice| Some(choice) == current.as_ref());
    let must_pick =
        current.is_none() && param.is_required() && !pinning && param.validate("", &route).is_err();
    let highlight = listed.or((must_pick && !is_path(param) && !choices.is_empty()).then_some(0));
    let text = current.filter(|_| listed.is_none()).unwrap_or_default();
    let browse =
        is_path(param) && !prompting.no_dialog && commands.service::<PathDialog>().is_some();
    prompting.choices = if is_path(param) { param.completions(&text, &route) } else { choices };
    let is_assisted = param.assist(&text, text.len(), &route).is_some();
    (prompting.error, prompting.assist) = (None, None);
    if let Some(palette) = commands.state_mut::<Palette>(scope) {
        palette.field.set(&text);
        palette.field.select_all();
        (palette.highlight, palette.prompting) = (highlight, Some(prompting));
    }
    if is_assisted {
        refresh(commands, scope);
    }
    if browse {
        commands.dispatch(Invocation::of::<Browse>().at(scope));
    }
}

fn finish(commands: &mut Commands, prompting: Prompting) {
    close_overlay(commands);
    match prompting.finish {
        Finish::Run => commands.answer(Some(prompting.invocation)),
        Finish::Pin => {
            let pin = Invocation::of::<Pin>().with("command", prompting.invocation.id());
            commands.dispatch(pin.with_args_of(&prompting.invocation, &[]));
        }
    }
    // Only now, since the command may have taken over the preview's result.
    previewing::follow(commands);
}

/// Narrows the choices to what is typed.
pub(super) fn text_edited(commands: &mut Commands, scope: ScopeId) {
    let Some(palette) = commands.state::<Palette>(scope) else { return };
    let Some(prompting) = &palette.prompting else { return };
    let Some((_, param)) = prompting.param(commands) else { return };
    let (typed, route) = (palette.field.get(), prompting.route(commands));
    let fault = param.validate(&typed, &route).err().filter(|_| !typed.is_empty());
    let assist = param.assist(&typed, palette.caret, &route);
    let (choices, highlight, may_be_mended) = match &assist {
        Some(Assist { word, offers, .. }) => {
            let offers = narrow(&typed[word.clone()], offers.clone());
            let may_be_mended = !word.is_empty() && !offers.is_empty();
            (offers, None, may_be_mended)
        }
        None => {
            // Text that will do as it stands is taken as typed; otherwise the best choice is.
            let choices = choices(param, &typed, &route);
            let has_any = !choices.is_empty();
            let picks = fault.is_some() && has_any || choices.first() == Some(&typed);
            (choices, picks.then_some(0), has_any)
        }
    };
    if let Some(Palette { prompting: Some(prompting), highlight: old, .. }) =
        commands.state_mut(scope)
    {
        prompting.error = fault.filter(|_| !may_be_mended);
        (prompting.choices, prompting.assist, *old) = (choices, assist, highlight);
    }
}

/// Completes the word at the caret of a value with a grammar, and says whether it did. Tab does so
/// with the first choice, if a word has been begun and is not that already.
fn complete_word(palette: &Palette, is_tab: bool) -> bool {
    let Some(Prompting { assist: Some(Assist { word, .. }), choices, .. }) = &palette.prompting
    else {
        return false;
    };
    let typed = palette.field.get();
    let Some(begun) = typed.get(word.clone()) else { return false };
    let first = choices.first().filter(|first| is_tab && !begun.is_empty() && *first != begun);
    let choice = palette.highlight.and_then(|index| choices.get(index)).or(first);
    choice.inspect(|choice| palette.field.replace(word.clone(), choice)).is_some()
}

/// Takes the highlighted choice, or else the typed text.
pub(super) fn accept(palette: &mut Context<'_, Palette>, with_options: bool) {
    let (scope, typed) = (palette.scope(), palette.field.get());
    if complete_word(palette, with_options) {
        return refresh(palette.commands, scope);
    }
    let Some(prompting) = &palette.prompting else { return };
    let Some((declaration, param)) = prompting.param(palette.commands) else { return };
    let completes = with_options && is_path(param);
    let highlight = palette.highlight.or(completes.then_some(0));
    let picked = highlight.and_then(|index| prompting.choices.get(index)).cloned();
    if let Some(path) = picked
        .as_ref()
        .filter(|path| is_path(param) && **path != typed && (completes || Path::new(path).is_dir()))
    {
        palette.field.set(path);
        return text_edited(palette.commands, scope);
    }
    let value = prompting.value(param, highlight, typed);
    let route = prompting.route(palette.commands);
    let mut fault = value.as_ref().and_then(|value| param.validate(value, &route).err());
    if let Some(question) = value.as_ref().and_then(|it| replacement_question(param, it, &route)) {
        fault = Some(question).filter(|question| prompting.error.as_ref() != Some(question));
    }
    let optional =
        if with_options { all_params(palette.commands, declaration.id()) } else { Vec::new() };
    let Some(prompting) = &mut palette.prompting else { return };
    prompting.error = fault;
    if prompting.error.is_none() {
        let further: Vec<String> =
            optional.into_iter().filter(|name| !prompting.params.contains(name)).collect();
        prompting.params.extend(further);
        answer(palette, value);
    }
}

/// Sets or leaves out the current argument, and moves on.
pub(super) fn answer(palette: &mut Context<'_, Palette>, value: Option<String>) {
    let Some(mut prompting) = palette.prompting.take() else { return };
    let name = prompting.params.get(prompting.index).cloned().unwrap_or_default();
    match value {
        Some(value) => prompting.invocation.set(&name, value),
        None => prompting.invocation.unset(&name),
    }
    prompting.index += 1;
    let scope = palette.scope();
    palette.commands.cancel_jobs(|job| job.scope == scope);
    begin(palette.commands, scope, prompting);
}

pub(super) fn back(palette: &mut Context<'_, Palette>) {
    let Some(mut prompting) = palette.prompting.take_if(|p| p.index > 0 || p.query.is_some())
    else {
        return;
    };
    let scope = palette.scope();
    palette.commands.cancel_jobs(|job| job.scope == scope);
    if prompting.index == 0 {
        palette.field.set(&prompting.query.unwrap_or_default());
        refresh(palette.commands, scope);
    } else {
        prompting.index -= 1;
        prompting.no_dialog = true;
        begin(palette.commands, scope, prompting);
    }
}

pub(super) fn cancel(palette: &mut Context<'_, Palette>) {
    close_overlay(palette.commands);
    previewing::follow(palette.commands);
    if palette.prompting.take().is_some() {
        palette.commands.answer(None);
    }
}
