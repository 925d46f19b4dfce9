//! What a desktop asks of the program as a whole and not of its window: to open a file, and to
//! quit. Only macOS does. The others start a process for the first, and close the window.

use std::cell::Cell;
use std::path::Path;
use std::rc::Rc;

use crate::command::Remote;
use crate::editor::commands::file::close::Quit;
use crate::editor::commands::file::open::Open;
use crate::editor::prelude::*;
use crate::table::Overrides;

/// Turns requests into commands. They come between frames, when the workspace is out of reach.
#[derive(Clone)]
pub struct Requests {
    remote: Remote,
    has_work: Rc<Cell<bool>>,
}

#[cfg_attr(not(any(test, target_os = "macos")), expect(dead_code))]
impl Requests {
    /// Starts to take requests, on a system that makes them.
    pub fn listen(commands: &Commands) -> Self {
        let requests = Self { remote: commands.remote(), has_work: Rc::new(Cell::new(true)) };
        #[cfg(target_os = "macos")]
        {
            let (opening, quitting) = (requests.clone(), requests.clone());
            crate::platform::macos::install(crate::platform::macos::Requests {
                open: Box::new(move |path| opening.open(&path)),
                quit: Box::new(move || quitting.quit()),
            });
        }
        requests
    }

    /// Notes whether quitting would lose anything. Call it after each frame.
    pub fn update(&self, commands: &Commands) {
        let is_unsaved = commands.workspace().documents.keys().any(|id| commands.is_unsaved(*id));
        self.has_work.set(is_unsaved || commands.jobs().next().is_some());
    }

    fn open(&self, path: &Path) {
        self.remote.send(Open::file(path, &Overrides::default()).by(Caller::Click));
    }

    /// Whether the process may end at once, which lets a logout go on. If not, Quit is run, and
    /// asks about the unsaved work.
    fn quit(&self) -> bool {
        if self.has_work.get() {
            self.remote.send(Invocation::of::<Quit>().by(Caller::Click));
        }
        !self.has_work.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::App;
    use crate::editor::commands::cells::SetCell;

    #[test]
    fn a_file_from_the_desktop_opens_and_quitting_asks_once_it_is_edited() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        std::fs::write(&path, "a\n1\n").unwrap();
        let mut app = App::new(Commands::new(), None, &[], &Overrides::default());
        let (requests, commands) = (Requests::listen(&app.commands), &mut app.commands);
        let settle = |commands: &mut Commands| {
            commands.poll();
            while commands.jobs().next().is_some() {
                std::thread::yield_now();
                commands.poll();
            }
            requests.update(commands);
        };
        requests.open(&path);
        settle(commands);
        assert!(commands.workspace().document_of(&path).is_some());
        assert!(requests.quit());

        commands.dispatch(invocation!(SetCell { value: "2".to_owned() }));
        settle(commands);
        assert!(!requests.quit());
        settle(commands);
        assert!(commands.scopes::<Dialog>().next().is_some() && !commands.workspace().quitting);
    }
}
