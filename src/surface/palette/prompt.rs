//! Asking for an invocation's arguments, one at a time.

use std::path::Path;

use super::{Palette, PathDialog, all_params};
use crate::command::search::narrow;
use crate::command::standard::chrome::{Browse, Pin};
use crate::command::{
    Commands, Context, Declaration, Invocation, Kind, Param, ParamSpec, Route, SavePath, ScopeId,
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
            error: None,
            no_dialog: false,
        }
    }

    pub fn param<'a>(&self, commands: &'a Commands) -> Option<(&'a Declaration, &'a ParamSpec)> {
        let declaration = commands.declaration(self.invocation.id())?;
        Some((declaration, declaration.find_param(self.params.get(self.index)?)?))
    }

    fn route<'a>(&self, commands: &'a Commands) -> Route<'a> {
        commands.route_from(self.invocation.target.unwrap_or(commands.focused()))
    }
}

pub(super) fn is_path(param: &ParamSpec) -> bool {
    matches!(param.kind(), Kind::Path | Kind::SavePath)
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
    prompting.error = None;
    if let Some(palette) = commands.state_mut::<Palette>(scope) {
        palette.field.set(&text);
        palette.field.select_all();
        (palette.highlight, palette.prompting) = (highlight, Some(prompting));
    }
    if browse {
        commands.dispatch(Invocation::of::<Browse>().at(scope));
    }
}

fn finish(commands: &mut Commands, prompting: Prompting) {
    close_overlay(commands);
    end_preview(commands, &prompting);
    match prompting.finish {
        Finish::Run => commands.answer(Some(prompting.invocation)),
        Finish::Pin => {
            let pin = Invocation::of::<Pin>().with("command", prompting.invocation.id());
            commands.dispatch(pin.with_args_of(&prompting.invocation, &[]));
        }
    }
}

/// Narrows the choices to what is typed.
pub(super) fn text_edited(commands: &mut Commands, scope: ScopeId) {
    let Some(palette) = commands.state::<Palette>(scope) else { return };
    let Some(prompting) = &palette.prompting else { return };
    let Some((_, param)) = prompting.param(commands) else { return };
    let (typed, route) = (palette.field.get(), prompting.route(commands));
    let mut choices = param.completions(&typed, &route);
    if is_path(param) {
        choices.retain(|choice| choice.to_lowercase().starts_with(&typed.to_lowercase()));
    } else {
        choices = narrow(&typed, choices);
    }
    // Text that will do as it stands is taken as typed; otherwise the best choice is.
    let fault = param.validate(&typed, &route).err().filter(|_| !typed.is_empty());
    let highlight =
        (fault.is_some() && !choices.is_empty() || choices.first() == Some(&typed)).then_some(0);
    if let Some(Palette { prompting: Some(prompting), highlight: old, .. }) =
        commands.state_mut(scope)
    {
        prompting.error = fault.filter(|_| choices.is_empty());
        (prompting.choices, *old) = (choices, highlight);
    }
    preview(commands, scope);
}

pub(super) fn preview(commands: &mut Commands, scope: ScopeId) {
    let shown = commands.state::<Palette>(scope).and_then(|palette| {
        let prompting = palette.prompting.as_ref()?;
        let (declaration, param) = prompting.param(commands)?;
        Some(
            Invocation::new(declaration.preview?)
                .with(param.name(), prompting.choices.get(palette.highlight?)?),
        )
    });
    shown.into_iter().for_each(|shown| drop(commands.dispatch(shown)));
}

fn end_preview(commands: &mut Commands, prompting: &Prompting) {
    if let Some(id) = commands.declaration(prompting.invocation.id()).and_then(|d| d.preview) {
        commands.dispatch(Invocation::new(id));
    }
}

/// Takes the highlighted choice, or else the typed text.
pub(super) fn accept(palette: &mut Context<'_, Palette>, with_options: bool) {
    let (scope, typed) = (palette.scope(), palette.field.get());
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
    let can_omit = !param.is_required() || prompting.finish == Finish::Pin;
    let value = picked.or((!typed.is_empty() || !can_omit).then_some(typed));
    let route = prompting.route(palette.commands);
    let mut fault = value.as_ref().and_then(|value| param.validate(value, &route).err());
    // The system's dialog asks before replacing a file, so a typed path has to as well.
    let target = value
        .as_ref()
        .filter(|_| *param.kind() == Kind::SavePath)
        .and_then(|v| SavePath::parse(v, &route).ok());
    if let Some(SavePath(path)) = target.filter(|target| target.0.is_file()) {
        let question = format!("{} exists. Enter again replaces it.", path.display());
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
    end_preview(palette.commands, &prompting);
    if prompting.index == 0 {
        palette.field.set(&prompting.query.unwrap_or_default());
        palette.highlight = Some(0);
    } else {
        prompting.index -= 1;
        prompting.no_dialog = true;
        begin(palette.commands, scope, prompting);
    }
}

pub(super) fn cancel(palette: &mut Context<'_, Palette>) {
    close_overlay(palette.commands);
    if let Some(prompting) = palette.prompting.take() {
        end_preview(palette.commands, &prompting);
        palette.commands.answer(None);
    }
}
