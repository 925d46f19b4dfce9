//! Bringing a journal's file up to date with its document.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Orphan;
use super::format::{self, Converted, CopyWriter, Entry, FileShape, Head, StoredPath};
use crate::atomic;
use crate::table::model::{AppliedEdit, Table};
use crate::table::support::{Error, Result, Stamp, Watch};

pub struct Tracked {
    pub path: Option<PathBuf>,
    pub name: String,
    pub stamp: Option<Stamp>,
    pub saved: Table,
    pub current: Table,
}

pub struct JournalWriter {
    folder: PathBuf,
    /// The journal's path, and the handle that holds its lock.
    file: Option<(PathBuf, File)>,
    /// What is in the file, if it can be appended to.
    contents: Option<Written>,
}

struct Written {
    head: Head,
    saved: Table,
    /// The snapshot that the edits start from.
    root: Table,
    /// The snapshot that they lead to.
    current: Table,
}

impl JournalWriter {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), file: None, contents: None }
    }

    pub fn adopt(&mut self, orphan: Orphan) -> Result<()> {
        let removed = self.remove();
        self.file = Some((orphan.path, orphan.file));
        removed
    }

    pub fn remove(&mut self) -> Result<()> {
        self.contents = None;
        let Some((path, _lock)) = self.file.take() else { return Ok(()) };
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::io("remove", &path)(error))
            }
            _ => Ok(()),
        }
    }

    pub fn record(&mut self, document: Tracked, watch: &dyn Watch) -> Result<()> {
        self.update(document, watch).map_err(|error| match error {
            Error::Write(source) => Error::io("journal unsaved edits in", &self.folder)(source),
            other => other,
        })
    }

    fn update(&mut self, document: Tracked, watch: &dyn Watch) -> Result<()> {
        let Tracked { path, name, stamp, saved, current } = document;
        let head = Head {
            path: path.as_deref().map(StoredPath::new),
            name,
            stamp,
            layout: FileShape::of(&saved),
            converted: Converted::of(&saved, stamp),
        };
        // Taken, so that after a failure part of the way the next change writes a whole new file.
        if let (Some(mut contents), Some((_, file))) = (self.contents.take(), &self.file)
            && contents.head == head
            && contents.saved.same(&saved)
            && descends(&current, &contents.root)
        {
            let mut out = BufWriter::new(file);
            let (shared, steps) = steps_since(&current, &contents.current);
            if shared < contents.current.0.steps() {
                format::write_entry(&mut out, &Entry::Keep(shared - contents.root.0.steps()))?;
            }
            write_steps(&mut out, &steps)?;
            atomic::sync_data(file)?;
            contents.current = current;
            self.contents = Some(contents);
            return Ok(());
        }
        // After an undo past a save, the file on disk is no starting point. The bytes that were
        // first read are one for every snapshot, so they are copied just once.
        let root = if descends(&current, &saved) {
            saved.clone()
        } else {
            Table::from_base(current.0.base.clone())
        };
        let contents = Written { head, saved, root, current };
        self.rewrite(&contents, watch)?;
        self.contents = Some(contents);
        Ok(())
    }

    fn rewrite(&mut self, contents: &Written, watch: &dyn Watch) -> Result<()> {
        let Written { head, saved, root, current } = contents;
        let mut folders = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folders, 0o700);
        folders.recursive(true).create(&self.folder)?;
        // A temporary file is readable by its owner alone.
        let suffix = format!(".{}", format::DRAFT_EXTENSION);
        let draft = tempfile::Builder::new()
            .prefix("")
            .rand_bytes(16)
            .suffix(&suffix)
            .tempfile_in(&self.folder)?;
        draft.as_file().lock()?;

        let mut out = BufWriter::new(draft.as_file());
        format::write_version(&mut out)?;
        format::write_entry(&mut out, &Entry::Document(head.clone()))?;
        let (is_saved, base) = (root.same(saved), &root.0.base);
        let is_on_disk = is_saved && head.path.is_some() && head.stamp.is_some();
        let import = &base.import;
        let is_unpacked = import.format.is_some() || import.compression.is_some();
        let unpacked = if is_unpacked { base.byte_len } else { 0 };
        let is_small = |stamp: Stamp| stamp.byte_len().max(unpacked) <= base.tuning.memory / 4;
        if !is_on_disk || head.stamp.is_some_and(is_small) {
            root.write_to(&mut CopyWriter(&mut out), watch)?;
            format::write_entry(&mut out, &Entry::Copy { layout: FileShape::of(root), is_saved })?;
        }
        write_steps(&mut out, &steps_since(current, root).1)?;
        drop(out);
        atomic::sync(draft.as_file())?;

        let path = match &self.file {
            Some((path, _)) => path.clone(),
            None => draft.path().with_extension(format::EXTENSION),
        };
        // On Windows `persist` cannot replace a file that is open, as the old journal is.
        let (file, draft) = draft.keep().map_err(|failure| failure.error)?;
        atomic::rename_over(&draft, &path).inspect_err(|_| drop(fs::remove_file(&draft)))?;
        self.file = Some((path, file));
        Ok(())
    }
}

fn write_steps(out: &mut impl Write, steps: &[&AppliedEdit]) -> io::Result<()> {
    for step in steps {
        format::write_entry(
            out,
            &Entry::Edit { edit: Cow::Borrowed(&step.edit), reading: step.reading },
        )?;
    }
    out.flush()
}

fn descends(table: &Table, from: &Table) -> bool {
    table.is_related(from) && steps_since(table, from).0 == from.0.steps()
}

/// How many edits two related snapshots share, and those that only the first has, oldest first.
fn steps_since<'a>(table: &'a Table, other: &Table) -> (usize, Vec<&'a AppliedEdit>) {
    let (mut own, mut theirs, mut steps) =
        (table.0.history.as_ref(), other.0.history.as_ref(), Vec::new());
    while let Some(step) = own {
        match theirs {
            Some(their) if Arc::ptr_eq(step, their) => break,
            Some(their) if their.number >= step.number => theirs = their.previous.as_ref(),
            _ => {
                steps.push(&**step);
                own = step.previous.as_ref();
            }
        }
    }
    steps.reverse();
    (own.map_or(0, |step| step.number), steps)
}
