//! The palette: finding a command and asking for its arguments, a whole invocation on one line,
//! and quick open.

mod line;
mod previewing;
mod prompt;
mod quick;
mod typing;
mod values;
mod view;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use line::Line;
use prompt::{Finish, Prompting};
use quick::Quick;
use typing::Recall;
pub(super) use view::show;

use super::chrome::close_overlay;
use super::paint;
use crate::command::standard::chrome::{
    Accept, Browse, CommandId, MoveInList, PaletteBack, PaletteOptions, Prompt, QuickOpen,
    RecordKey,
};
use crate::command::standard::{Cancel, OpenPalette};
use crate::command::{
    Caller, CanExecute, Commands, Context, Fallible, Hit, Invocation, Kind, Param, Scope, ScopeId,
    TextEdited, TextField, Window,
};

/// How many commands are listed. Typing narrows the rest.
const MOST_HITS: usize = 300;
/// A dialog that answers "nothing" sooner than a person could was never shown.
const TOO_QUICK: Duration = Duration::from_millis(400);

pub(super) struct Palette {
    field: TextField,
    highlight: Option<usize>,
    prompting: Option<Prompting>,
    /// The text as an invocation, while it is one.
    line: Option<Line>,
    recall: Option<Recall>,
    /// Whether it was opened as quick open, and what that has found unless commands are wanted.
    is_quick: bool,
    quick: Option<Quick>,
    /// Where the caret was when the completions were worked out.
    caret: usize,
}

impl Scope for Palette {
    const NAME: &'static str = "palette";

    fn text(&self) -> Option<&TextField> {
        Some(&self.field)
    }
}

impl Palette {
    /// The byte from which the text is about commands, if it is.
    fn query_start(&self) -> Option<usize> {
        match self.is_quick {
            _ if self.prompting.is_some() => None,
            true => self.field.with_text(|text| text.starts_with(quick::COMMANDS)).then_some(1),
            false => Some(0),
        }
    }

    fn query(&self) -> String {
        self.field.with_text(|text| text[self.query_start().unwrap_or(0)..].to_owned())
    }

    fn hits<'a>(&self, commands: &'a Commands) -> Vec<Hit<'a>> {
        commands.search(&self.query(), MOST_HITS)
    }

    fn entry_count(&self, commands: &Commands) -> usize {
        match (&self.prompting, &self.line, &self.quick) {
            (Some(prompting), ..) => prompting.choices.len(),
            (_, Some(line), _) => line.offers.len(),
            (.., Some(quick)) => quick.listed.len(),
            _ => self.hits(commands).len(),
        }
    }

    /// Whether the list is one of completions, in which nothing need be highlighted.
    fn is_completing(&self) -> bool {
        self.prompting.as_ref().map_or(self.line.is_some(), |it| it.assist.is_some())
    }

    fn highlighted(&self, commands: &Commands) -> Option<String> {
        Some(self.hits(commands).get(self.highlight?)?.declaration.id().to_owned())
    }
}

/// A path that a prompt wants from the system's file dialog.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathRequest {
    /// The title of the command that needs it.
    pub title: String,
    /// That command's id.
    pub command: String,
    /// Whether the file is to be written.
    pub save: bool,
    /// The path to start from, if there is one.
    pub start: Option<PathBuf>,
}

type PickPath = dyn Fn(&PathRequest) -> Option<PathBuf> + Send + Sync;

struct PathDialog(Arc<PickPath>);

/// Sets the dialog that prompts for paths open. It is called on another thread, and may block.
/// Without one, or if it returns `None` at once, the path is typed.
pub fn set_path_dialog(
    commands: &mut Commands,
    dialog: impl Fn(&PathRequest) -> Option<PathBuf> + Send + Sync + 'static,
) {
    commands.provide(PathDialog(Arc::new(dialog)));
}

fn open(commands: &mut Commands, query: &str, is_quick: bool) -> ScopeId {
    let scope = commands.open_overlay(Palette {
        field: TextField::new(query),
        highlight: Some(0),
        prompting: None,
        line: None,
        recall: None,
        is_quick,
        quick: None,
        caret: 0,
    });
    commands.subscribe(scope, |palette: &mut Context<Palette>, _: &TextEdited| {
        let scope = palette.scope();
        refresh(palette.commands, scope);
        Ok(())
    });
    refresh(commands, scope);
    scope
}

/// Works out what the text means and what to list, after a change to it.
fn refresh(commands: &mut Commands, scope: ScopeId) {
    let Some(palette) = commands.state_mut::<Palette>(scope) else { return };
    let (text, caret) = palette.field.read(|text, _, caret| (text.to_owned(), caret));
    (palette.caret, palette.recall) = (caret, None);
    if palette.prompting.is_some() {
        return prompt::text_edited(commands, scope);
    }
    let (start, earlier) = (palette.query_start(), palette.quick.take());
    let line = start.and_then(|start| Line::read(commands, &text, start, caret));
    let quick = start.is_none().then(|| earlier.unwrap_or_default().ask(commands, &text));
    if let Some(palette) = commands.state_mut::<Palette>(scope) {
        (palette.highlight, palette.line, palette.quick) =
            (line.as_ref().map_or(Some(0), Line::first_highlight), line, quick);
    }
}

/// Catches up with what has changed with no event: the caret, slow sources and the preview.
pub(super) fn follow(commands: &mut Commands) {
    let open = commands.scopes::<Palette>().next().map(|(scope, _)| scope);
    if let Some(scope) = open {
        follow_caret(commands, scope);
        quick::receive(commands, scope);
    }
    previewing::follow(commands);
}

fn follow_caret(commands: &mut Commands, scope: ScopeId) {
    let has_moved = |it: &Palette| it.is_completing() && it.field.read(|_, _, at| at != it.caret);
    if commands.state(scope).is_some_and(has_moved) {
        refresh(commands, scope);
    }
}

/// Opens the prompts of an invocation that dispatch has set aside for missing arguments.
pub(super) fn ask(commands: &mut Commands) {
    let Some(invocation) = commands.take_question() else { return };
    // Closing a prompt would withdraw the question, which is by now the new one.
    if commands.overlay().is_some_and(|scope| commands.state::<Palette>(scope).is_some()) {
        close_overlay(commands);
    }
    let (params, scope) = (commands.missing_params(&invocation), open(commands, "", false));
    prompt::begin(commands, scope, Prompting::new(invocation, params, Finish::Run));
}

/// Prompts for all of an invocation's parameters, then runs it or pins it.
pub(super) fn ask_all(commands: &mut Commands, invocation: Invocation, pin: bool) {
    let (params, scope) = (all_params(commands, invocation.id()), open(commands, "", false));
    let finish = if pin { Finish::Pin } else { Finish::Run };
    prompt::begin(commands, scope, Prompting::new(invocation.by(Caller::Palette), params, finish));
}

fn all_params(commands: &Commands, id: &str) -> Vec<String> {
    commands
        .declaration(id)
        .into_iter()
        .flat_map(|d| d.params())
        .map(|p| p.name().to_owned())
        .collect()
}

/// Takes the highlighted command: runs it, or asks for its arguments.
fn choose(palette: &mut Context<'_, Palette>, with_options: bool) {
    let Some(id) = palette.highlighted(palette.commands) else { return };
    let invocation = Invocation::new(&id).by(Caller::Palette);
    let params = match palette.commands.status(&invocation).is_enabled() {
        true if with_options => all_params(palette.commands, &id),
        true => palette.commands.missing_params(&invocation),
        false => Vec::new(),
    };
    if with_options && params.is_empty() {
        return;
    }
    palette.commands.note_recent(&id);
    let prompting = Prompting {
        query: Some(palette.field.get()),
        ..Prompting::new(invocation, params, Finish::Run)
    };
    let scope = palette.scope();
    prompt::begin(palette.commands, scope, prompting);
}

fn accept(
    palette: &mut Context<'_, Palette>,
    entry: Option<usize>,
    with_options: bool,
) -> Fallible {
    let scope = palette.scope();
    follow_caret(palette.commands, scope);
    palette.highlight = entry.map(|entry| entry.wrapping_sub(1)).or(palette.highlight);
    if palette.prompting.is_some() {
        prompt::accept(palette, with_options);
    } else if palette.line.is_some() {
        typing::accept(palette, with_options);
    } else if palette.quick.is_some() {
        (!with_options).then(|| quick::accept(palette.commands, scope));
    } else if !(with_options && typing::complete_id(palette)) {
        choose(palette, with_options);
    }
    Ok(())
}

fn move_highlight(
    palette: &mut Context<'_, Palette>,
    MoveInList { by, .. }: MoveInList,
) -> Fallible {
    let scope = palette.scope();
    follow_caret(palette.commands, scope);
    if !typing::recall(palette, by) {
        let leaves = palette.is_completing() && palette.highlight == Some(0) && by == -1;
        let next = paint::step(palette.highlight, by, palette.entry_count(palette.commands));
        palette.highlight = next.filter(|_| !leaves);
    }
    Ok(())
}

fn browse(palette: &mut Context<'_, Palette>, _: Browse) -> Fallible {
    let dialog =
        palette.commands.service::<PathDialog>().ok_or("There is no file dialog")?.0.clone();
    let (declaration, param) = palette
        .prompting
        .as_ref()
        .and_then(|p| p.param(palette.commands))
        .ok_or("No path is asked for")?;
    let request = PathRequest {
        title: declaration.title().to_owned(),
        command: declaration.id().to_owned(),
        save: *param.kind() == Kind::SavePath,
        start: PathBuf::parse(&palette.field.get(), &palette.commands.route_from(palette.scope()))
            .ok(),
    };
    let opened = palette.commands.now();
    palette.spawn(
        "Waiting for the file dialog",
        move |_| Ok(dialog(&request)),
        move |palette, path| {
            match path {
                Some(path) => prompt::answer(palette, Some(path.to_text())),
                None if palette.commands.now() - opened < TOO_QUICK => {
                    palette.prompting.iter_mut().for_each(|prompting| prompting.no_dialog = true);
                }
                None => prompt::cancel(palette),
            }
            Ok(())
        },
    )
}

pub(super) fn install(commands: &mut Commands) {
    fn open_palette<T: Scope>(cx: &mut Context<'_, T>, palette: OpenPalette) -> Fallible {
        open(cx.commands, &palette.query.unwrap_or_default(), false);
        Ok(())
    }
    commands.take_reserved::<Palette>();
    commands.handle_text::<Palette>();
    commands.handle(open_palette::<Window>);
    commands.handle(open_palette::<Palette>);
    commands.handle(|cx: &mut Context<Window>, prompt: Prompt| {
        let invocation =
            Invocation::new(prompt.command.0).with_args_of(&cx.invocation(), &["command"]);
        let target = cx.target();
        ask_all(cx.commands, invocation.at(target), false);
        Ok(())
    });
    commands.handle(|palette: &mut Context<Palette>, it: Accept| accept(palette, it.entry, false));
    commands
        .handle(|palette: &mut Context<Palette>, _: PaletteOptions| accept(palette, None, true));
    commands.handle(browse);
    commands.handle(move_highlight);
    commands
        .handle(|palette: &mut Context<Palette>, _: PaletteBack| {
            prompt::back(palette);
            Ok(())
        })
        .can(|palette| {
            CanExecute::or_pass(palette.prompting.is_some() && palette.field.is_empty())
        });
    commands.handle(|palette: &mut Context<Palette>, _: Cancel| {
        prompt::cancel(palette);
        Ok(())
    });
    commands
        .handle(|palette: &mut Context<Palette>, _: RecordKey| {
            let command = palette
                .highlighted(palette.commands)
                .map(CommandId)
                .ok_or("No command is highlighted")?;
            close_overlay(palette.commands);
            let root = palette.commands.root();
            palette.forward(Invocation::from(RecordKey { command: Some(command) }).at(root))
        })
        .can(|palette| {
            let is_listing = palette.query_start().is_some() && palette.line.is_none();
            CanExecute::when(is_listing, "Go back to the list of commands first")
        });
}

/// Until a program has a source nothing handles the command, so its key stays the program's.
pub(super) fn install_quick_open(commands: &mut Commands) {
    fn quick_open<T: Scope>(cx: &mut Context<'_, T>, it: QuickOpen) -> Fallible {
        open(cx.commands, &it.query.unwrap_or_default(), true);
        Ok(())
    }
    commands.handle(quick_open::<Window>);
    commands.handle(quick_open::<Palette>);
}
