//! An editor in a temporary folder, with a manual scheduler and clock.

use std::cell::RefCell;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;

use rowcall::command::{
    Commands, Context, Error, Invocation, ManualRuntime, Notice, Ticket, Window,
};
use rowcall::editor::probe::{self, Shown};
use rowcall::table::Unwatched;
use rowcall::{editor, surface};
use tempfile::TempDir;

/// The file that [`open`] writes.
pub const FILE: &str = "table.csv";

pub struct Editor {
    pub commands: Commands,
    runtime: ManualRuntime,
    folder: Rc<TempDir>,
    errors: Rc<RefCell<Vec<Error>>>,
    notices: Rc<RefCell<Vec<String>>>,
}

/// An editor with a surface attached, showing a file with these bytes.
pub fn open(bytes: impl AsRef<[u8]>) -> Editor {
    let mut editor = Editor::new();
    editor.open(FILE, bytes);
    editor
}

/// A table of `n,g` that is large enough for its edits and filters to be jobs.
pub fn large() -> String {
    (0..40_000).rev().fold("n,g\n".to_owned(), |mut text, n| {
        writeln!(text, "{n},{}", ["x", "y"][n % 2]).unwrap();
        text
    })
}

impl Editor {
    pub fn new() -> Self {
        Self::start(Rc::new(TempDir::new().unwrap())).windowed()
    }

    /// An editor as `rowcall run` has it.
    pub fn headless() -> Self {
        Self::start(Rc::new(TempDir::new().unwrap()))
    }

    fn start(folder: Rc<TempDir>) -> Self {
        let runtime = ManualRuntime::new();
        let mut commands = Commands::with_runtime(runtime.clone());
        editor::install(&mut commands);
        let (errors, notices): (Rc<RefCell<Vec<_>>>, Rc<RefCell<Vec<_>>>) = Default::default();
        let (failed, told) = (errors.clone(), notices.clone());
        commands.on_error(move |_, error| failed.borrow_mut().push(error.clone()));
        commands.subscribe(commands.root(), move |_: &mut Context<Window>, notice: &Notice| {
            told.borrow_mut().push(notice.text.clone());
            Ok(())
        });
        Self { commands, runtime, folder, errors, notices }
    }

    fn windowed(mut self) -> Self {
        surface::configure(&mut self.commands, self.folder.path());
        self
    }

    /// Journals unsaved edits from now on.
    pub fn journalled(mut self) -> Self {
        let folder = self.path("recovery");
        probe::journal_in(&mut self.commands, &folder);
        self
    }

    /// Ends without asking, as a crash does, and starts again in the same folder.
    pub fn restart(self) -> Self {
        let folder = self.folder.clone();
        drop(self);
        Self::start(folder).windowed().journalled()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> &mut Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    #[track_caller]
    pub fn open(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.write(name, bytes).run(&format!("file.open path={name}"))
    }

    /// Writes a macro with these steps, and makes it a command.
    #[track_caller]
    pub fn define(&mut self, name: &str, steps: &str) -> &mut Self {
        self.write(&format!("macros/{name}.ron"), format!("(steps: [\n{steps}\n])"));
        assert_eq!(self.commands.load_macros(&self.path("macros")), []);
        self
    }

    /// Lets every job and timer end.
    pub fn settle(&mut self) -> &mut Self {
        loop {
            self.commands.poll();
            probe::refresh(&mut self.commands);
            match (self.commands.poll(), self.runtime.run_jobs()) {
                (None, 0) => return self,
                (Some(wait), 0) => self.runtime.advance(wait),
                _ => {}
            }
        }
    }

    /// Presses keys, letting jobs end after each. Nothing may fail.
    #[track_caller]
    pub fn press(&mut self, keys: &str) -> &mut Self {
        assert_eq!(self.try_keys(keys).errors(), [], "after {keys}");
        self
    }

    pub fn try_keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.split_whitespace() {
            self.commands.press(key).unwrap();
            self.settle();
        }
        self
    }

    /// Presses keys, and gives the reason for which they failed.
    #[track_caller]
    pub fn refused(&mut self, keys: &str) -> String {
        self.try_keys(keys).error()
    }

    /// Types small letters, digits, spaces and punctuation.
    #[track_caller]
    pub fn types(&mut self, text: &str) -> &mut Self {
        for c in text.chars() {
            self.press(&if c == ' ' { "space".to_owned() } else { c.to_string() });
        }
        self
    }

    /// Chooses a command in the palette.
    #[track_caller]
    pub fn choose(&mut self, query: &str) -> &mut Self {
        self.press("f1").types(query).press("enter")
    }

    /// Reads `id name=value`, with `'` around spaces. A `path` is in the editor's folder.
    pub fn invocation(&self, line: &str) -> Invocation {
        let mut quoted = false;
        let mut words = line.split(|c| {
            quoted ^= c == '\'';
            c == ' ' && !quoted
        });
        let bare = Invocation::new(words.next().unwrap());
        words.fold(bare, |invocation, word| match word.split_once('=').unwrap() {
            ("path", name) => invocation.with("path", self.path(name).display()),
            (name, value) => invocation.with(name, value.trim_matches('\'')),
        })
    }

    /// Dispatches a command, and leaves its job waiting.
    pub fn begin(&mut self, line: &str) -> Ticket {
        self.commands.dispatch(self.invocation(line))
    }

    /// Runs commands, with `; ` between them, each to its end. Nothing may fail.
    #[track_caller]
    pub fn run(&mut self, lines: &str) -> &mut Self {
        for line in lines.split("; ") {
            let ticket = self.begin(line);
            assert_eq!(self.settle().errors(), [], "after {line}");
            assert_eq!(ticket.outcome(), Some(Ok(())), "{line}");
        }
        self
    }

    /// Runs a command, and checks that it fails with a message that has `reason` in it.
    #[track_caller]
    pub fn fails(&mut self, line: &str, reason: &str) -> &mut Self {
        self.begin(line);
        let error = self.settle().error();
        assert!(error.contains(reason), "{line}: {error}");
        self
    }

    pub fn errors(&mut self) -> Vec<Error> {
        self.errors.take()
    }

    /// The one failure since the last look.
    #[track_caller]
    pub fn error(&mut self) -> String {
        let errors = self.errors();
        assert_eq!(errors.len(), 1, "{errors:?}");
        errors[0].to_string()
    }

    pub fn last_notice(&self) -> String {
        self.notices.borrow().last().cloned().unwrap_or_default()
    }

    pub fn clipboard(&mut self) -> String {
        self.commands.clipboard().read().unwrap()
    }

    pub fn copied(&mut self, text: &str) -> &mut Self {
        self.commands.clipboard().write(text.to_owned());
        self
    }

    /// The view on the focused route.
    #[track_caller]
    pub fn view(&self) -> Shown {
        probe::view(&self.commands, self.commands.focused()).unwrap()
    }

    pub fn views(&self) -> Vec<Shown> {
        probe::views(&self.commands)
    }

    /// The scope that has the keyboard.
    pub fn focus(&self) -> &'static str {
        probe::route(&self.commands).pop().unwrap()
    }

    pub fn layout(&self) -> String {
        probe::layout(&self.commands)
    }

    /// What a save would write, or why it would fail.
    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        let written = self.view().table.write_to(&mut bytes, &Unwatched);
        written
            .map_or_else(|why| why.to_string(), |()| String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Checks what a save would write.
    #[track_caller]
    pub fn holds(&mut self, expected: &str) -> &mut Self {
        assert_eq!(self.text(), expected);
        self
    }

    /// Presses Ctrl+S, and checks the file.
    #[track_caller]
    pub fn saves(&mut self, expected: &str) -> &mut Self {
        assert_eq!(self.press("primary+s").read(FILE), expected);
        self
    }

    /// Checks the cursor's row and column.
    #[track_caller]
    pub fn is_at(&mut self, row: usize, column: usize) -> &mut Self {
        assert_eq!(self.view().cursor, (row, column));
        self
    }

    /// Checks the numbers of the visible rows.
    #[track_caller]
    pub fn shows(&mut self, rows: &[usize]) -> &mut Self {
        assert_eq!(self.view().rows, rows);
        self
    }

    /// Checks that a command makes `before` into `after`, in one step to undo and redo.
    #[track_caller]
    pub fn edits(before: &str, lines: &str, after: &str) {
        let mut editor = open(before);
        editor.run(lines).holds(after).press("primary+z").holds(before);
        assert!(!editor.view().is_dirty, "{lines}");
        editor.press("primary+y").saves(after);
    }
}
