//! `rowcall run`: the same workspace and commands as the window has, with no window.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Run;
use super::{Exit, complain, dry_run, headless, macro_folder, print};
use crate::command::standard::MACRO_PREFIX;
use crate::command::{Notice, Problem, StepReplied};
use crate::editor::Folders;
use crate::editor::commands::file::open::Open;
use crate::editor::commands::file::save::SaveAs;
use crate::editor::commands::memory::load_memory_budget;
use crate::editor::prelude::*;
use crate::platform::Platform;
use crate::table::{Overrides, Table};

/// How often a wait looks for Ctrl+C and redraws the progress bar.
const TICK: Duration = Duration::from_millis(40);
/// Work that is done sooner than this shows no progress bar.
const QUIET: Duration = Duration::from_millis(300);

/// One `--do` or `--macro`.
pub(super) struct ScriptStep {
    /// The macro's file, whose command id is known only once it has been read.
    pub file: Option<PathBuf>,
    pub invocation: Invocation,
}

/// Where the result goes.
enum Target {
    Nowhere,
    InPlace,
    File(PathBuf),
}

/// The steps in the order in which they were given. A file named after one's arguments is added
/// to `files`.
pub(super) fn steps(
    matches: &ArgMatches,
    files: &mut Vec<PathBuf>,
) -> Result<Vec<ScriptStep>, String> {
    let mut steps = Vec::new();
    for (name, is_macro) in [("macros", true), ("steps", false)] {
        let mut positions = matches.indices_of(name).into_iter().flatten();
        for words in matches.get_occurrences::<String>(name).into_iter().flatten() {
            let words: Vec<(&String, usize)> = words.zip(positions.by_ref()).collect();
            let Some(((first, position), rest)) = words.split_first() else { continue };
            let mut invocation = Invocation::new(*first);
            for (word, _) in rest {
                match word.split_once('=') {
                    Some((name, _)) if invocation.arg(name).is_some() => {
                        return Err(format!("`{first}` is given `{name}` twice"));
                    }
                    Some((name, value)) => invocation = invocation.with(name, value),
                    None if *word == PIPE => files.push(word.into()),
                    None => {
                        let named = Platform::CURRENT.expand(word.into())?;
                        if !named.iter().all(|path| path.is_file()) {
                            return Err(format!(
                                "`{word}`, after `{first}`, is neither NAME=VALUE nor a file"
                            ));
                        }
                        files.extend(named);
                    }
                }
            }
            steps
                .push((*position, ScriptStep { file: is_macro.then(|| first.into()), invocation }));
        }
    }
    steps.sort_by_key(|(position, _)| *position);
    Ok(steps.into_iter().map(|(_, step)| step).collect())
}

fn plan(
    task: Run,
    matches: &ArgMatches,
) -> Result<(Vec<PathBuf>, Vec<ScriptStep>, Target), String> {
    let mut files = Platform::CURRENT.expand_all(task.files)?;
    let steps = steps(matches, &mut files)?;
    let output = match task.output {
        _ if files.is_empty() => {
            return Err("name a FILE to run on, or - for standard input".to_owned());
        }
        Some(path) if files.len() > 1 && !is_template(&path) => {
            return Err("-o takes the result of one FILE. For several, put {stem} or {name} in \
                        OUT, or use --in-place"
                .to_owned());
        }
        Some(path) => Target::File(path),
        None if task.in_place && files.iter().any(|file| file == Path::new(PIPE)) => {
            return Err("standard input cannot be changed in place; use -o".to_owned());
        }
        None if task.in_place => Target::InPlace,
        None => Target::Nowhere,
    };
    Ok((files, steps, output))
}

fn listed(problems: Vec<Problem>) -> String {
    problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n")
}

/// A saved macro with an error is no command, and that error is what its user needs to hear.
fn why_unknown(commands: &mut Commands, id: &str) -> Option<String> {
    let (folder, name) = macro_folder().zip(id.strip_prefix(MACRO_PREFIX))?;
    let file = folder.join(format!("{name}.ron"));
    let is_broken = commands.declaration(id).is_none() && file.is_file();
    is_broken.then(|| commands.load_macro(&file).err().map(listed))?
}

/// How messages name an input.
fn name_of(file: &Path) -> String {
    if file == Path::new(PIPE) { "standard input".into() } else { file.display().to_string() }
}

/// An editor, and the steps as its commands. Mistakes that no table would mend are found here,
/// before anything has been read or written.
fn prepare(steps: &[ScriptStep]) -> Fallible<(Commands, Vec<Invocation>)> {
    let mut commands = headless();
    if let Some(Err(why)) =
        Folders::of_user().map(|it| load_memory_budget(&mut commands, &it.config))
    {
        complain(&format!("warning: {why}"));
    }
    commands.subscribe(commands.root(), |_: &mut Context<Window>, step: &StepReplied| {
        print(&format!("{}\n", step.value)).map(drop)
    });
    let mut invocations = Vec::new();
    for ScriptStep { file, invocation } in steps {
        let Some(file) = file else {
            if let Err(error) = commands.check(invocation) {
                return Err(why_unknown(&mut commands, invocation.id())
                    .unwrap_or(error.to_string())
                    .into());
            }
            invocations.push(invocation.clone());
            continue;
        };
        let id = commands.load_macro(file).map_err(listed)?;
        invocations.push(Invocation::new(id).with_args(invocation.args()));
    }
    Ok((commands, invocations))
}

struct Runner {
    commands: Commands,
    interrupted: Arc<AtomicBool>,
}

impl Runner {
    /// Runs one invocation to its end, showing its progress on a terminal.
    fn run(&mut self, invocation: Invocation) -> Fallible {
        if self.interrupted.load(Relaxed) {
            return Err("interrupted".into());
        }
        let (ticket, started) = (self.commands.dispatch(invocation), Instant::now());
        let mut bar: Option<ProgressBar> = None;
        let outcome = loop {
            if let Some(outcome) = self.commands.wait_for(&ticket, TICK) {
                break outcome;
            }
            if self.interrupted.load(Relaxed) {
                self.commands.cancel_jobs(|_| true);
            }
            if let Some(job) = self.commands.jobs().last().filter(|_| started.elapsed() > QUIET) {
                let style = || ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
                let bar = bar.get_or_insert_with(|| {
                    ProgressBar::new(1000)
                        .with_style(style().unwrap_or(ProgressStyle::default_bar()))
                });
                bar.set_message(job.label.clone());
                bar.set_position((job.fraction().unwrap_or(0.0) * 1000.0) as u64);
            }
        };
        bar.inspect(ProgressBar::finish_and_clear);
        if let Some(value) = ticket.json() {
            print(&format!("{value}\n"))?;
        }
        Ok(outcome?)
    }

    fn edit(
        &mut self,
        file: &Path,
        overrides: &Overrides,
        steps: Vec<Invocation>,
        output: &Target,
    ) -> Fallible {
        let (name, shown) = (name_of(file), name_of(file));
        let warn = move |text: &str| complain(&format!("{shown}: warning: {text}"));
        // Most failures to read or write name the file already.
        let named = |error: Box<dyn Error + Send + Sync>| match error.to_string() {
            text if text.contains(&name) => error,
            text => format!("{name}: {text}").into(),
        };
        let tell = warn.clone();
        self.commands.on_error(|_, _| ());
        self.commands.subscribe(
            self.commands.root(),
            move |_: &mut Context<Window>, notice: &Notice| {
                if notice.level > Level::Info {
                    tell(&notice.text);
                }
                Ok(())
            },
        );
        let open = Open::file(file, overrides);
        self.run(open).map_err(named)?;
        let view = self.commands.find_view(WhichTable::Active).map(|(_, view)| view);
        let (own, read) =
            view.map(|it| (it.document(), it.table().clone())).ok_or("no table was opened")?;
        if matches!(output, Target::InPlace) && self.commands.document(own).path().is_none() {
            let what = read.import().format.map_or("a pipe".to_owned(), |format| {
                format!("it is imported from {}, and so", format.name())
            });
            return Err(format!("{name}: {what} cannot be changed in place; use -o").into());
        }
        self.script().set_in_steps(true);
        for step in steps {
            let id = step.id().to_owned();
            let outcome = self.run(step);
            let outcome = dry_run::check_reads(self.script()).and(outcome);
            outcome.map_err(|error| format!("{name}: {id}: {error}"))?;
        }
        self.script().set_in_steps(false);
        let written =
            self.last_derived().filter(|_| matches!(output, Target::File(_))).unwrap_or(own);
        self.account_for_edits(written, output, warn).map_err(|why| format!("{name}: {why}"))?;
        if let Some(save) = self.last_save(file, written, &read, output).map_err(named)? {
            self.run(save).map_err(named)?;
        }
        if self.interrupted.load(Relaxed) {
            return Err("interrupted".into());
        }
        if self.script().is_dry() {
            return dry_run::report(&self.commands, &name, (own, &read), written == own);
        }
        self.script().commit().map_err(|error| named(error.into()))
    }

    fn script(&mut self) -> &mut Script {
        self.commands.service_mut().expect("a runner is made with its script")
    }

    /// The last table that a step derived and none closed, which `-o` writes in place of FILE's.
    fn last_derived(&self) -> Option<DocumentId> {
        let is_open = |id: &DocumentId| self.commands.workspace().documents.contains_key(id);
        self.commands.service::<Script>()?.derived().find(is_open)
    }

    /// Refuses, or warns of, whatever the steps did that would go nowhere.
    fn account_for_edits(
        &self,
        own: DocumentId,
        output: &Target,
        warn: impl Fn(&str),
    ) -> Result<(), String> {
        let (commands, workspace) = (&self.commands, self.commands.workspace());
        let is_dry = commands.service::<Script>().is_some_and(Script::is_dry);
        for (id, document) in &workspace.documents {
            let (is_dirty, name) = (commands.is_unsaved(*id), &document.name);
            let view = commands.find_view(WhichTable::Document(*id)).map(|(_, view)| view);
            let hides = |view: &View| view.is_filtered() || view.hides_columns();
            let is_used = |script: &Script| script.has_derived_from(*id, document.table());
            match (output, *id == own) {
                _ if commands.service().is_some_and(is_used) => {}
                (_, false) if document.is_derived() && document.is_exported => {}
                (_, false) if document.is_derived() && !is_dirty => warn(&format!(
                    "the table {name} was not written; -o writes the last one, and file.export any"
                )),
                (Target::InPlace | Target::File(_), false) if is_dirty => {
                    return Err(format!(
                        "the edits to {name} would be lost, so nothing was written. Add a \
                         file.save step, or file.close unsaved=discard"
                    ));
                }
                _ if document.is_exported => {}
                (Target::Nowhere, true) if is_dirty && is_dry => {}
                (Target::Nowhere, true) if is_dirty => {
                    warn("the changes were not written; give -o OUT or --in-place");
                }
                (Target::Nowhere, false) if is_dirty => {
                    warn(&format!("the changes to {name} were not written; add a file.save step"));
                }
                _ if !is_dirty && view.is_some_and(hides) => warn(
                    "filtered rows and hidden columns are still saved; file.export leaves them out",
                ),
                _ => {}
            }
        }
        Ok(())
    }

    /// The save that puts FILE's own table, which was `read` at first, where `output` says.
    fn last_save(
        &mut self,
        file: &Path,
        own: DocumentId,
        read: &Table,
        output: &Target,
    ) -> Fallible<Option<Invocation>> {
        let view = self.commands.find_view(WhichTable::Document(own)).map(|(scope, _)| scope);
        let path = match (output, view) {
            (Target::Nowhere, _) => return Ok(None),
            (Target::InPlace, None) if !self.script().has_saved_elsewhere(own) => return Ok(None),
            (_, None) => return Err("a step closed the table, so nothing was written".into()),
            (Target::File(path), _) => path,
            (Target::InPlace, _) => {
                let is_written = self.script().has_written(file);
                let is_current = match self.commands.workspace().document_of(file) == Some(own) {
                    true => !self.commands.is_unsaved(own),
                    false => !is_written && self.commands.document(own).table().same(read),
                };
                if is_current {
                    return Ok(None);
                }
                file
            }
        };
        let path = Destination(path.to_owned());
        Ok(view.map(|view| invocation!(SaveAs { path }).at(view)))
    }
}

pub fn run(task: Run, matches: &ArgMatches) -> Fallible<Exit> {
    let (overrides, is_dry) = (task.dialect.overrides(), task.dry_run);
    let (files, steps, output) = match plan(task, matches) {
        Ok(plan) => plan,
        Err(mistake) => {
            complain(&format!("{mistake}\nFor more, try `rowcall run --help`."));
            return Ok(Exit::Usage);
        }
    };
    let interrupted = Arc::new(AtomicBool::new(false));
    let flag = interrupted.clone();
    // The first Ctrl+C lets a save clear its temporary file away; the second does not wait.
    ctrlc::set_handler(move || {
        if flag.swap(true, Relaxed) {
            std::process::exit(Exit::Interrupted as i32);
        }
    })?;
    let (mut exit, mut script) = (Exit::Success, Script::new(files.clone()));
    for (number, file) in files.iter().enumerate() {
        let (mut commands, steps) = prepare(&steps)?;
        script.turn_to(number);
        commands.provide(script);
        if is_dry {
            dry_run::install(&mut commands);
        }
        let mut runner = Runner { commands, interrupted: interrupted.clone() };
        let outcome = runner.edit(file, &overrides, steps, &output);
        script = std::mem::take(runner.script());
        match outcome {
            Err(_) if interrupted.load(Relaxed) => {
                complain(&format!("interrupted; {} was not changed", name_of(file)));
                return Ok(Exit::Interrupted);
            }
            Err(error) => {
                complain(&error.to_string());
                if script.has_clashed() {
                    return Ok(Exit::Usage);
                }
                exit = Exit::Failure;
            }
            Ok(()) => {}
        }
        if number + 1 == files.len() {
            // The system takes gigabytes back faster than they can be freed piece by piece.
            std::mem::forget(runner);
        }
    }
    Ok(exit)
}
