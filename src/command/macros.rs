//! Macros: recording invocations, keeping them as files, and playing them as commands.

mod format;
mod player;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use format::Macro;
pub use player::{MacroEnded, MacroStarted, StepReplied};

use super::error::did_you_mean;
use super::file::{File, read_text, ron_files, write_text};
use super::handler::Binding;
use super::standard::chrome::name_param;
use super::{
    CanExecute, Command, Commands, Context, Declaration, Fallible, Invocation, Kind, Level, Param,
    Problem, Route, Scope, Window,
};

/// The name of a recording that is given none.
const UNNAMED: &str = "last";
pub(crate) const PREFIX: &str = "macro.";
const MOST_TIMES: u64 = 1_000_000;

#[derive(Default)]
pub(crate) struct Macros {
    folder: Option<PathBuf>,
    library: BTreeMap<String, Rc<Macro>>,
    /// The name and steps so far.
    recording: Option<(Option<String>, Vec<Invocation>)>,
    /// The names of the macros that are playing, outermost first.
    pub(super) playing: Vec<String>,
    /// The macro last recorded or played.
    latest: Option<String>,
    /// The last command, as it was given.
    pub(super) last: Option<Invocation>,
}

impl Macros {
    /// Whether a command is a macro, or one that works them.
    pub(super) fn plays(declaration: &Declaration) -> bool {
        declaration.id().starts_with(PREFIX)
    }

    pub fn is_playing(&self) -> bool {
        !self.playing.is_empty()
    }

    /// How many steps have been recorded, while recording.
    pub fn recorded(&self) -> Option<usize> {
        self.recording.as_ref().map(|(_, steps)| steps.len())
    }

    /// If an invocation plays a macro, its first steps, `most` or more of them; or within that
    /// `None`, while an argument is missing or wrong.
    pub(super) fn steps_of(
        &self,
        given: &Invocation,
        most: usize,
    ) -> Option<Option<Vec<Invocation>>> {
        let (name, times) = match given.id() {
            Play::ID | PlayTimes::ID => {
                (given.arg("name").or(self.latest.as_deref()), given.arg("times").unwrap_or("1"))
            }
            id => (Some(id.strip_prefix(PREFIX).filter(|it| self.library.contains_key(*it))?), "1"),
        };
        let has_values = |recorded: &&Rc<Macro>| {
            recorded.params.iter().all(|it| !it.is_required() || given.arg(it.name()).is_some())
        };
        let recorded = name.and_then(|name| self.library.get(name)).filter(has_values);
        Some(recorded.zip(times.trim().parse::<usize>().ok()).map(|(recorded, times)| {
            let count = times.saturating_mul(recorded.steps.len()).min(most);
            let steps = recorded.steps.iter().cycle().take(count);
            steps.map(|(step, _)| recorded.fill(step, given)).collect()
        }))
    }

    /// The last command in place of Repeat Last Command, and any other as it is.
    pub(super) fn repeated(&self, invocation: Invocation) -> Invocation {
        let repeats = invocation.id() == Repeat::ID;
        self.last.clone().filter(|_| repeats).unwrap_or(invocation)
    }

    pub(super) fn note(&mut self, given: Invocation, resolved: Invocation, continues: bool) {
        self.last = Some(given);
        if let Some((_, steps)) = &mut self.recording {
            steps.pop_if(|last| continues && last.id() == resolved.id());
            steps.push(resolved);
        }
    }
}

/// A name for a macro, which becomes its file's name and part of its command's id.
pub struct NewMacroName(pub String);

impl Param for NewMacroName {
    fn kind() -> Kind {
        Kind::Text
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let name = text.trim();
        let fits = |c: char| c.is_alphanumeric() || " _-".contains(c);
        if name.is_empty() || name.len() > 100 || !name.chars().all(fits) {
            return Err(
                "a macro's name is up to 100 letters, digits, spaces, `_` and `-`".to_owned()
            );
        }
        if route.commands.is_reserved(name) {
            return Err(format!("`{PREFIX}{name}` is a command already; choose another name"));
        }
        Ok(Self(name.to_owned()))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }
}

name_param!(
    /// A macro that exists.
    MacroName,
    "macro",
    |commands| Some(commands.macros.library.keys().cloned().collect()),
    |commands| commands.macros.latest.clone()
);

crate::command! {
    /// Starts recording the commands that you run.
    struct Record("macro.record", "Record Macro").icon("circle-dot").menu("Macros", 0).transient() {
        /// The name to save it under.
        name: Option<NewMacroName>,
    }

    /// Stops recording, and saves the macro as a command of its own.
    #[non_exhaustive]
    pub struct StopRecording("macro.stop", "Stop Recording").icon("square").menu("Macros", 0).ask("name").transient() {
        /// The name to save it under; `last` if it has none.
        name: Option<NewMacroName>,
    }

    /// Stops recording, and saves nothing.
    struct Discard("macro.discard", "Discard Recording").menu("Macros", 0).transient() {}

    /// Plays a macro, as one step to undo.
    struct Play("macro.play", "Play Macro").icon("play").menu("Macros", 1).alias("run replay").count("times").forwards_args() {
        /// The macro; the one last recorded or played by default. Further arguments are the macro's.
        name: Option<MacroName>,
        /// How many times to play it.
        times: u64 = 1,
    }

    /// Plays a macro several times over.
    struct PlayTimes("macro.play_times", "Play Macro N Times").icon("repeat").menu("Macros", 1).transient() {
        /// The macro.
        name: MacroName,
        /// How many times to play it.
        times: u64,
    }

    /// Runs the last command again, where the cursor is now.
    struct Repeat("command.repeat", "Repeat Last Command").icon("repeat-2").menu("Macros", 2).alias("again").transient().repeats() {}

    /// Opens the last command's arguments, to change them and run it again.
    struct RepeatWith("command.repeat_with", "Repeat with Changes").menu("Macros", 2).passive().windowed() {}
}

pub(super) fn install(commands: &mut Commands) {
    let has_macros = |q: &Route<'_>| {
        CanExecute::when(!q.commands.macros.library.is_empty(), "Record a macro first")
    };
    let has_last = |q: &Route<'_>| {
        CanExecute::when(q.commands.macros.last.is_some(), "No command has been run yet")
    };
    commands
        .handle(|cx: &mut Context<Window>, record: Record| {
            cx.commands.macros.recording = Some((record.name.map(|name| name.0), Vec::new()));
            Ok(())
        })
        .can(|q| {
            CanExecute::when(q.commands.macros.recording.is_none(), "A macro is being recorded")
        });
    let is_recording = |q: &Route<'_>| {
        CanExecute::when(q.commands.macros.recording.is_some(), "No macro is being recorded")
    };
    commands.handle(stop).can(is_recording);
    commands
        .handle(|cx: &mut Context<Window>, _: Discard| {
            cx.commands.macros.recording = None;
            Ok(())
        })
        .can(is_recording);
    commands.handle(play).can(has_macros);
    commands
        .handle(|cx: &mut Context<Window>, it: PlayTimes| {
            cx.forward(Play { name: Some(it.name), times: it.times })
        })
        .can(has_macros);
    commands
        .handle(|cx: &mut Context<Window>, _: Repeat| {
            cx.forward(cx.commands.macros.last.clone().unwrap_or_default())
        })
        .can(has_last);
    commands
        .handle(|cx: &mut Context<Window>, _: RepeatWith| {
            let last = cx.commands.macros.last.clone().unwrap_or_default();
            cx.forward(super::standard::prompt(last))
        })
        .can(has_last);
    commands.flag::<Window>("recording", |window| window.commands.macros.recording.is_some());
}

fn stop(cx: &mut Context<'_, Window>, stop: StopRecording) -> Fallible {
    let (begun_as, steps) = cx.commands.macros.recording.clone().unwrap_or_default();
    if steps.is_empty() {
        cx.commands.notify(Level::Info, "Nothing was recorded, so no macro was saved");
    } else {
        let name = stop.name.map(|name| name.0).or(begun_as);
        cx.commands.save_macro(name.as_deref().unwrap_or(UNNAMED), &steps)?;
    }
    cx.commands.macros.recording = None;
    Ok(())
}

fn play(cx: &mut Context<'_, Window>, play: Play) -> Fallible {
    if !(1..=MOST_TIMES).contains(&play.times) {
        return Err(format!("`times` must be from 1 to {MOST_TIMES}").into());
    }
    let given = cx.invocation();
    let Some(name) = play.name.map(|name| name.0).or_else(|| cx.commands.macros.latest.clone())
    else {
        return cx.forward(Invocation::of::<PlayTimes>().with("times", play.times));
    };
    let own = Invocation::new(format!("{PREFIX}{name}")).with_args_of(&given, &["name", "times"]);
    cx.record_as(given.with("name", &name));
    if play.times == 1 {
        // As a command of its own, the macro prompts for the parameters that are missing.
        return cx.forward(own);
    }
    let recorded =
        cx.commands.macros.library.get(&name).cloned().ok_or("The macro has been removed")?;
    player::play(cx, &name, recorded, &own, play.times)
}

impl Commands {
    /// Whether a macro is playing.
    pub fn is_playing_macro(&self) -> bool {
        self.macros.is_playing()
    }

    /// How many steps the macro that is being recorded has, while one is.
    pub fn recorded_steps(&self) -> Option<usize> {
        self.macros.recorded()
    }

    /// Makes one macro file a command, and returns that command's id or the file's problems. It
    /// takes the place of no other command: a name that is taken gets a number.
    pub fn load_macro(&mut self, path: &Path) -> Result<String, Vec<Problem>> {
        let read = self.read_macro(path)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut names =
            (1..).map(|n| if n == 1 { stem.to_string() } else { format!("{stem} ({n})") });
        let free = names.find(|name| self.declaration(&format!("{PREFIX}{name}")).is_none());
        Ok(self.register_macro(&free.unwrap_or_default(), read))
    }

    /// Makes a macro file a command for as long as it takes `start` to dispatch that.
    #[cfg(feature = "remote")]
    pub(super) fn with_macro(
        &mut self,
        path: &Path,
        start: impl FnOnce(&mut Self, Invocation),
    ) -> Result<(), Vec<Problem>> {
        let (latest, id) = (self.macros.latest.clone(), self.load_macro(path)?);
        start(self, Invocation::new(&id));
        self.remove_entries(|declaration| declaration.id() == id);
        self.macros.library.remove(&id[PREFIX.len()..]);
        self.macros.latest = latest;
        Ok(())
    }

    /// Makes each `NAME.ron` in `folder` the command `macro.NAME`, and saves new recordings
    /// there. A macro with an error is left out, or stays as it last was. Returns the problems.
    pub fn load_macros(&mut self, folder: &Path) -> Vec<Problem> {
        self.macros.folder = Some(folder.to_owned());
        let files: BTreeMap<String, PathBuf> = ron_files(folder).into_iter().collect();

        let gone: Vec<String> =
            self.macros.library.keys().filter(|n| !files.contains_key(*n)).cloned().collect();
        self.remove_entries(|d| gone.iter().any(|name| d.id().strip_prefix(PREFIX) == Some(name)));
        self.macros.library.retain(|name, _| !gone.contains(name));
        self.macros.latest.take_if(|name| gone.contains(name));
        // Macros may run one another, so all get a place before any is checked.
        let mut problems = Vec::new();
        let mut fresh = Vec::new();
        for (name, path) in &files {
            if self.is_reserved(name) {
                let message = format!("`{PREFIX}{name}` is a command already; rename the file");
                problems.push(Problem::of_file(&path.to_string_lossy(), message));
            } else if !self.macros.library.contains_key(name) {
                self.add_entry(
                    Declaration::new(&format!("{PREFIX}{name}"), name, "").forwards_args(),
                );
                self.macros.library.insert(name.clone(), Rc::default());
                fresh.push(name.clone());
            }
        }
        for (name, path) in &files {
            if self.macros.library.contains_key(name) {
                match self.read_macro(path) {
                    Ok(recorded) => {
                        problems.extend(recorded.warnings.clone());
                        self.register_macro(name, recorded);
                        fresh.retain(|other| other != name);
                    }
                    Err(found) => problems.extend(found),
                }
            }
        }
        self.remove_entries(|d| fresh.iter().any(|name| d.id().strip_prefix(PREFIX) == Some(name)));
        self.macros.library.retain(|name, _| !fresh.contains(name));
        self.rebuild_keymap();
        problems
    }

    /// Reads and checks a macro file.
    pub(crate) fn read_macro(&self, path: &Path) -> Result<Macro, Vec<Problem>> {
        let name = path.to_string_lossy();
        let text =
            read_text(path).map_err(|error| vec![Problem::of_file(&name, error.to_string())])?;
        Macro::read(self, &File::new(&name, &text), &name)
    }

    /// Keeps steps as a macro: as a command, and as a file if there is a folder for them.
    /// The name has to be a good [`NewMacroName`].
    pub fn save_macro(&mut self, name: &str, steps: &[Invocation]) -> Fallible {
        let name = &NewMacroName::parse(name, &self.route_from(self.root()))?.0;
        let text = format::write(self, name, steps);
        let path = self.macros.folder.as_ref().map(|folder| folder.join(format!("{name}.ron")));
        let shown = path.as_ref().map_or(name.as_str().into(), |path| path.to_string_lossy());
        let recorded = Macro::read(self, &File::new(&shown, &text), &shown)
            .map_err(|problems| problems.first().map(Problem::to_string).unwrap_or_default())?;
        if let Some(path) = &path {
            if read_text(path).is_ok_and(|old| File::new("", &old).root(&[]).is_none()) {
                return Err(format!("{shown} is damaged or from a newer release, so it was left alone; choose another name").into());
            }
            // The macro that had the name may have taken an afternoon to write.
            if let Some(old) = read_text(path).ok().filter(|old| *old != text && name != UNNAMED) {
                let kept = path.with_extension("ron.bak");
                write_text(&kept, &old)
                    .map_err(|error| format!("Cannot write {}: {error}", kept.display()))?;
                self.notify(
                    Level::Info,
                    format!("The macro that had this name is kept as {}", kept.display()),
                );
            }
            write_text(path, &text).map_err(|error| format!("Cannot write {shown}: {error}"))?;
        }
        let count =
            if steps.len() == 1 { "1 step".to_owned() } else { format!("{} steps", steps.len()) };
        self.notify(Level::Info, format!("Saved {count} as the macro “{name}”"));
        self.register_macro(name, recorded);
        self.macros.latest = Some(name.to_owned());
        Ok(())
    }

    /// Makes a macro a command, and returns its id.
    pub(crate) fn register_macro(&mut self, name: &str, recorded: Macro) -> String {
        let id = format!("{PREFIX}{name}");
        let declaration = recorded.declaration(&id, name);
        let (recorded, name) = (Rc::new(recorded), name.to_owned());
        self.macros.library.insert(name.clone(), recorded.clone());
        let entry = match self.by_id.get(&id) {
            Some(index) => &mut self.entries[*index],
            None => self.add_entry(declaration.clone()),
        };
        entry.redeclare(declaration);
        entry.handlers = vec![Binding::new(
            Window::NAME,
            Rc::new(move |commands, site, args| {
                player::play(&mut Context::new(commands, site), &name, recorded.clone(), args, 1)
            }),
        )];
        id
    }

    fn is_reserved(&self, name: &str) -> bool {
        self.declaration(&format!("{PREFIX}{name}")).is_some()
            && !self.macros.library.contains_key(name)
    }
}

/// The complaint about an argument that a macro has no parameter for.
fn unknown_param(recorded: &Macro, name: &str) -> String {
    let hint = did_you_mean(name, recorded.params.iter().map(|param| param.name()));
    format!("the macro has no parameter `{name}`{hint}")
}
