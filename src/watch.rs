//! Noticing that files have changed, without polling.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::command::{Commands, Remote};

/// Editors write in several steps, so a change is acted on this long after its first sign.
const SETTLE: Duration = Duration::from_millis(80);
const LONGEST_LINK_CHAIN: usize = 8;

#[derive(Default)]
struct Shared {
    /// The wanted paths, under all the names that links give them.
    names: Vec<PathBuf>,
    touched: bool,
}

/// Watches files and folders, whether or not they exist yet.
///
/// A watch on a file ends when an editor saves by rename, so folders are watched instead: that of
/// each path, and those that its links lead to.
pub(crate) struct Watcher {
    inner: RecommendedWatcher,
    shared: Arc<Mutex<Shared>>,
    folders: BTreeSet<PathBuf>,
    due: Option<Duration>,
}

impl Watcher {
    pub fn new(remote: Remote) -> notify::Result<Self> {
        let shared: Arc<Mutex<Shared>> = Arc::default();
        let seen = shared.clone();
        let inner = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let mut shared = seen.lock().unwrap_or_else(PoisonError::into_inner);
            let related = |path: &PathBuf| {
                shared.names.iter().any(|name| path.starts_with(name) || name.starts_with(path))
            };
            let matters = event.is_ok_and(|event| {
                event.need_rescan()
                    || (!matches!(event.kind, EventKind::Access(_))
                        && event.paths.iter().any(related))
            });
            if matters && !std::mem::replace(&mut shared.touched, true) {
                remote.wake();
            }
        })?;
        Ok(Self { inner, shared, folders: BTreeSet::new(), due: None })
    }

    /// Sets what is watched. Call it again after each change, as folders and links come and go.
    pub fn watch(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let mut names = Vec::new();
        paths.into_iter().for_each(|path| aliases(&path, 0, &mut names));
        let existing = |name: &PathBuf| {
            name.ancestors().skip(1).find(|folder| folder.is_dir()).map(Path::to_owned)
        };
        let folders: BTreeSet<PathBuf> = names
            .iter()
            .filter_map(existing)
            .chain(names.iter().filter(|n| n.is_dir() && !n.is_symlink()).cloned())
            .collect();
        self.shared.lock().unwrap_or_else(PoisonError::into_inner).names = names;
        for gone in self.folders.difference(&folders) {
            // A folder that was deleted has lost its watch already.
            let _ = self.inner.unwatch(gone);
        }
        for folder in &folders {
            if let Err(error) = self.inner.watch(folder, RecursiveMode::NonRecursive) {
                log::warn!("cannot watch {}: {error}", folder.display());
            }
        }
        self.folders = folders;
    }

    /// `Ok` once a change has settled; otherwise how long to wait for one that is settling.
    pub fn changed(&mut self, now: Duration) -> Result<(), Option<Duration>> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        if !shared.touched {
            return Err(None);
        }
        let left = self.due.get_or_insert(now + SETTLE).saturating_sub(now);
        if !left.is_zero() {
            return Err(Some(left));
        }
        (shared.touched, self.due) = (false, None);
        Ok(())
    }

    /// A watcher that wakes the window. If the system has none to give, the user is told.
    pub fn for_window(commands: &mut Commands) -> Option<Self> {
        let watcher = Self::new(commands.remote());
        let text = |error| {
            format!("Changes that other programs make to files will not be noticed: {error}")
        };
        watcher.map_err(|error| commands.notify(crate::command::Level::Warning, text(error))).ok()
    }
}

/// Adds the real name of `path`, and that of every link on the way to it.
fn aliases(path: &Path, depth: usize, names: &mut Vec<PathBuf>) {
    let Ok(path) = std::path::absolute(path) else { return };
    let mut real = PathBuf::new();
    let mut parts = path.components();
    while let Some(part) = parts.next() {
        let folder = real.clone();
        real.push(part);
        if part == std::path::Component::ParentDir {
            real = folder.parent().map_or(folder.clone(), Path::to_owned);
        } else if let Some(target) =
            std::fs::read_link(&real).ok().filter(|_| depth < LONGEST_LINK_CHAIN)
        {
            names.push(real);
            return aliases(&folder.join(target).join(parts.as_path()), depth + 1, names);
        }
    }
    names.push(real);
}
