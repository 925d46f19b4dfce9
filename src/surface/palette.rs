//! The palette: finding a command, then asking for its arguments.

mod prompt;
mod view;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use prompt::{Finish, Prompting};
pub(super) use view::show;

use super::chrome::close_overlay;
use super::paint;
use crate::command::standard::chrome::{
    Accept, Browse, CommandId, MoveInList, PaletteBack, PaletteOptions, Prompt, RecordKey,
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
}

impl Scope for Palette {
    const NAME: &'static str = "palette";

    fn text(&self) -> Option<&TextField> {
        Some(&self.field)
    }
}

impl Palette {
    fn hits<'a>(&self, commands: &'a Commands) -> Vec<Hit<'a>> {
        commands.search(&self.field.get(), MOST_HITS)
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

fn open(commands: &mut Commands, query: &str) -> ScopeId {
    let scope = commands.open_overlay(Palette {
        field: TextField::new(query),
        highlight: Some(0),
        prompting: None,
    });
    commands.subscribe(scope, |palette: &mut Context<Palette>, _: &TextEdited| {
        palette.highlight = Some(0);
        let scope = palette.scope();
        prompt::text_edited(palette.commands, scope);
        Ok(())
    });
    scope
}

/// Opens the prompts of an invocation that dispatch has set aside for missing arguments.
pub(super) fn ask(commands: &mut Commands) {
    let Some(invocation) = commands.take_question() else { return };
    // Closing a prompt would withdraw the question, which is by now the new one.
    if commands.overlay().is_some_and(|scope| commands.state::<Palette>(scope).is_some()) {
        close_overlay(commands);
    }
    let (params, scope) = (commands.missing_params(&invocation), open(commands, ""));
    prompt::begin(commands, scope, Prompting::new(invocation, params, Finish::Run));
}

/// Prompts for all of an invocation's parameters, then runs it or pins it.
pub(super) fn ask_all(commands: &mut Commands, invocation: Invocation, pin: bool) {
    let (params, scope) = (all_params(commands, invocation.id()), open(commands, ""));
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
    palette.highlight = entry.map(|entry| entry.wrapping_sub(1)).or(palette.highlight);
    match palette.prompting {
        Some(_) => prompt::accept(palette, with_options),
        None => choose(palette, with_options),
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
        open(cx.commands, &palette.query.unwrap_or_default());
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
    commands.handle(|palette: &mut Context<Palette>, by: MoveInList| {
        let count = match &palette.prompting {
            Some(prompting) => prompting.choices.len(),
            None => palette.hits(palette.commands).len(),
        };
        palette.highlight = paint::step(palette.highlight, by.by, count);
        let scope = palette.scope();
        prompt::preview(palette.commands, scope);
        Ok(())
    });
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
        .can(|palette| CanExecute::when(palette.prompting.is_none(), "Go back to the list first"));
}
