//! What a run with no window knows of its files. Whatever a step writes is held back until every
//! step has succeeded, and no path is written for two FILEs.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::identity::DocumentId;
use super::paths::{PIPE, fill_template, place_of};
use crate::platform::Platform;
use crate::table::{self, Staged, Stamp, Table};

/// A file that a step has written.
struct Held {
    place: PathBuf,
    /// The document that was saved; `None` for an export.
    document: Option<DocumentId>,
    staged: Staged,
}

/// A file that a step of a dry run would have written.
pub struct Pretended {
    pub path: PathBuf,
    /// For a save: the document, what it was read as or last saved as, and what it is saved as now.
    pub saved: Option<(DocumentId, [Table; 2])>,
    /// Whether a later step has asked for its contents.
    is_missed: Cell<bool>,
}

/// The service of `rowcall run`. It goes from one FILE's editor to the next.
#[derive(Default)]
pub struct Script {
    files: Vec<PathBuf>,
    /// The number of the FILE in hand, and its stamp when it was read.
    current: usize,
    stamp: Option<Stamp>,
    /// The FILE for which each place is read or written.
    owners: HashMap<PathBuf, usize>,
    /// Two FILEs that are the same file.
    repeated: Option<(usize, usize)>,
    /// The templates whose places have all been given owners.
    claimed: HashSet<PathBuf>,
    /// The path that a step gave for each place; `None` before the first step and after the last.
    templates: Option<HashMap<PathBuf, PathBuf>>,
    held: Vec<Held>,
    has_clashed: bool,
    /// `None` unless this is a dry run.
    pretended: Option<Vec<Pretended>>,
    /// Each table that a step derived, and the document and snapshot that it was made from.
    derived: Vec<(DocumentId, (DocumentId, Table))>,
}

/// As [`place_of`], erring towards two paths being one where file names usually ignore case.
fn claim_of(path: &Path) -> PathBuf {
    let place = place_of(path);
    match place.to_str() {
        Some(text) if Platform::CURRENT.ignores_case() => text.to_lowercase().into(),
        _ => place,
    }
}

impl Script {
    pub fn new(files: Vec<PathBuf>) -> Self {
        let mut script = Self::default();
        for (number, file) in files.iter().enumerate() {
            let first = *script.owners.entry(claim_of(file)).or_insert(number);
            script.repeated = script.repeated.or((first != number).then_some((first, number)));
        }
        Self { files, ..script }
    }

    /// Turns to another FILE, and deletes what was written and not committed for the last.
    pub fn turn_to(&mut self, number: usize) {
        self.current = number;
        self.stamp = self.files.get(number).and_then(|file| Stamp::of(file));
        self.templates = None;
        self.held.clear();
        self.pretended.iter_mut().for_each(Vec::clear);
        self.derived.clear();
    }

    /// Makes this a dry run, in which no step writes anything.
    pub fn make_dry(&mut self) {
        self.pretended = Some(Vec::new());
    }

    pub fn has_several_files(&self) -> bool {
        self.files.len() > 1
    }

    pub fn is_dry(&self) -> bool {
        self.pretended.is_some()
    }

    /// Notes what a step of a dry run would have written.
    pub fn pretend(&mut self, path: PathBuf, saved: Option<(DocumentId, [Table; 2])>) {
        self.pretended.get_or_insert_default().push(Pretended {
            path,
            saved,
            is_missed: Cell::new(false),
        });
    }

    /// What a dry run would have written for the FILE in hand, in order.
    pub fn pretended(&self) -> &[Pretended] {
        self.pretended.as_deref().unwrap_or_default()
    }

    fn find_pretended(&self, path: &Path) -> Option<&Pretended> {
        self.pretended().iter().find(|it| place_of(&it.path) == place_of(path))
    }

    /// A file that a step of a dry run has tried to read, and did not find as it would have been.
    pub fn missed(&self) -> Option<&Path> {
        self.pretended().iter().find(|it| it.is_missed.get()).map(|it| it.path.as_path())
    }

    pub fn note_derived(&mut self, id: DocumentId, source: (DocumentId, Table)) {
        self.derived.push((id, source));
    }

    /// The tables that steps have derived, the last first.
    pub fn derived(&self) -> impl Iterator<Item = DocumentId> {
        self.derived.iter().rev().map(|(id, _)| *id)
    }

    /// Whether a table was derived from this snapshot of a document, so that its edits had a result.
    pub fn has_derived_from(&self, document: DocumentId, table: &Table) -> bool {
        self.derived.iter().any(|(_, (id, used))| *id == document && used.same(table))
    }

    /// Says that the paths from now on are the steps', or no longer are.
    pub fn set_in_steps(&mut self, in_steps: bool) {
        self.templates = in_steps.then(HashMap::new);
    }

    /// Whether a step would have written one path for two FILEs, which no FILE can get past.
    pub fn has_clashed(&self) -> bool {
        self.has_clashed
    }

    /// Whether `path` leads to the FILE in hand.
    pub fn is_current(&self, path: &Path) -> bool {
        place_of(path) == place_of(&self.files[self.current])
    }

    /// Whether a step has written to `path`.
    pub fn has_written(&self, path: &Path) -> bool {
        self.find(path).is_some() || self.find_pretended(path).is_some()
    }

    /// Whether a step has saved this document anywhere but in the FILE in hand.
    pub fn has_saved_elsewhere(&self, document: DocumentId) -> bool {
        let pretended =
            self.pretended().iter().map(|it| (it.saved.as_ref().map(|it| it.0), &it.path));
        let mut saves = self.held.iter().map(|it| (it.document, &it.place)).chain(pretended);
        saves.any(|(saved, path)| saved == Some(document) && !self.is_current(path))
    }

    fn find(&self, path: &Path) -> Option<&Held> {
        let place = place_of(path);
        self.held.iter().find(|held| held.place == place)
    }

    fn fill_for(&self, given: &Path, number: usize) -> PathBuf {
        let file = self.files[number].as_path();
        fill_template(given, if file == Path::new(PIPE) { Path::new("stdin") } else { file })
    }

    /// What the path of a file to read means for the FILE in hand.
    pub fn filled(&self, given: &Path) -> PathBuf {
        self.fill_for(given, self.current)
    }

    /// What a step's path means for the FILE in hand.
    pub fn fill(&mut self, given: &Path) -> PathBuf {
        if self.templates.is_none() && self.is_current(given) {
            return given.to_owned();
        }
        let path = self.fill_for(given, self.current);
        self.templates.get_or_insert_default().insert(place_of(&path), given.to_owned());
        path
    }

    /// Where to read `path`, which a step may have written.
    pub fn source<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.find_pretended(path).inspect(|it| it.is_missed.set(true));
        self.find(path).and_then(|held| held.staged.temporary()).unwrap_or(path)
    }

    /// The stamp that the file on the disk must have when `path` is committed.
    pub fn expected(&self, path: &Path, otherwise: Option<Stamp>) -> Option<Stamp> {
        match self.find(path) {
            Some(held) => held.staged.expected(),
            None => otherwise.or(self.stamp.filter(|_| self.is_current(path))),
        }
    }

    /// Lets the FILE in hand write `path`, unless the same step would write it for another too.
    /// Every FILE is looked at now, so that the first is refused and not the last.
    pub fn claim(&mut self, path: &Path) -> Result<(), String> {
        let is_stream = path.metadata().is_ok_and(|it| !it.is_file());
        let clash = match self.templates.as_ref().and_then(|all| all.get(&place_of(path))).cloned()
        {
            _ if is_stream => None,
            None if self.is_current(path) => {
                self.repeated.map(|pair| (self.files[pair.0].clone(), pair))
            }
            template => self.claim_all(template.unwrap_or_else(|| path.to_owned())),
        };
        let Some((path, (first, second))) = clash else { return Ok(()) };
        self.has_clashed = true;
        let [first, second] = [first, second].map(|number| &self.files[number]);
        Err(if place_of(first) == place_of(second) {
            let name = first.display();
            format!(
                "{name} is named twice, so nothing was written. Name it once, or run on one at a time"
            )
        } else {
            format!(
                "{} would be written for both {} and {}, so nothing was written. Give each its \
                 own path with {{stem}} or {{name}}, as in path=out/{{stem}}.json, or run on one \
                 at a time",
                path.display(),
                first.display(),
                second.display()
            )
        })
    }

    fn claim_all(&mut self, template: PathBuf) -> Option<(PathBuf, (usize, usize))> {
        if self.claimed.contains(&template) {
            return None;
        }
        for number in 0..self.files.len() {
            let path = self.fill_for(&template, number);
            let owner = *self.owners.entry(claim_of(&path)).or_insert(number);
            if owner != number {
                return Some((path, (owner.min(number), owner.max(number))));
            }
        }
        self.claimed.insert(template);
        None
    }

    /// Keeps a written file back. Returns whether that drops something else which was written there.
    pub fn hold(&mut self, path: &Path, document: Option<DocumentId>, staged: Staged) -> bool {
        if staged.temporary().is_none() {
            return false;
        }
        let place = place_of(path);
        let earlier = self.held.iter().position(|held| held.place == place);
        let dropped = earlier.map(|index| self.held.remove(index));
        self.held.push(Held { place, document, staged });
        dropped.is_some_and(|dropped| dropped.document.is_none() || document.is_none())
    }

    /// Puts everything that was written for the FILE in hand in its place.
    pub fn commit(&mut self) -> table::Result<()> {
        self.held.iter().try_for_each(|held| held.staged.check())?;
        self.held.drain(..).try_for_each(|held| held.staged.commit().map(drop))
    }
}
