//! Finding the journals that a crash left behind, and turning them back into tables.

use std::fs::{self, File};
use std::io::{BufReader, Seek, Write};
use std::path::{Path, PathBuf};

use super::format::{self, Converted, Entry, FileShape, Frame, Head, StoredPath};
use super::listing;
use crate::table::model::{Edit, SortReading, Table};
use crate::table::read::{Input, Overrides, SheetChoice, Source, Tuning};
use crate::table::support::{Error, Result, Stamp, Watch};

/// A journal that no running program holds. It is locked for as long as this value lives, and stays
/// on disk until it is [discarded](Orphan::discard) or [adopted](super::Journal::adopt).
#[derive(Debug)]
pub struct Orphan {
    pub(super) path: PathBuf,
    pub(super) file: File,
}

/// What a journal held.
#[derive(Clone, Debug)]
pub struct Recovered {
    /// The document's file, if it had one.
    pub path: Option<PathBuf>,
    /// The document's name.
    pub name: String,
    /// The tables.
    pub outcome: Outcome,
    /// Whether the journal's end was damaged, so that the last edits are missing.
    pub is_torn: bool,
}

/// How the edits in a journal came back.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The document is as it was.
    Restored {
        /// What its file holds, with that file's [stamp](Table::stamp); without a file, what it
        /// started as.
        saved: Table,
        /// With the unsaved edits.
        current: Table,
    },
    /// The file has changed or gone since, so the edits were not applied to it. This is the whole
    /// table as it was with its edits, to show as a document of its own.
    Copy(Table),
    /// The same, but the file was too large to have been copied. This is a list of the edits, with
    /// the columns `edit`, `row`, `column` and `value`.
    List(Table),
}

struct Salvaged {
    head: Head,
    copy: Option<(Input, FileShape, bool)>,
    edits: Vec<(Edit, Option<SortReading>)>,
    is_torn: bool,
}

impl Orphan {
    /// The journals in `folder` that no running program holds, oldest first. It reads none of them.
    pub fn find(folder: &Path) -> Vec<Self> {
        let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut orphans = Vec::new();
        for path in paths {
            let has = |extension: &str| path.extension().is_some_and(|own| own == extension);
            let (is_journal, is_draft) = (has(format::EXTENSION), has(format::DRAFT_EXTENSION));
            let Some((orphan, len)) = (is_journal || is_draft).then(|| Self::claim(path)).flatten()
            else {
                continue;
            };
            if is_journal {
                orphans.push(orphan);
            } else if len > 0 {
                // An empty draft may be one that its writer is about to lock.
                orphan.discard().unwrap_or_else(|error| log::warn!("{error}"));
            }
        }
        orphans.sort_by_cached_key(|orphan| {
            orphan.file.metadata().and_then(|data| data.modified()).ok()
        });
        orphans
    }

    fn claim(path: PathBuf) -> Option<(Self, u64)> {
        let file = File::open(Some(&path).filter(|path| path.is_file())?).ok()?;
        file.try_lock().ok()?;
        // Its owner may have replaced it, and let go of this one, between the open and the lock.
        let stamp = Stamp::from(&file.metadata().ok()?);
        (Stamp::of(&path) == Some(stamp)).then_some((Self { path, file }, stamp.byte_len()))
    }

    /// Where the journal is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Deletes the journal.
    pub fn discard(self) -> Result<()> {
        fs::remove_file(&self.path).map_err(Error::io("remove", &self.path))
    }

    /// Replays the journal. That may open a large file and sort it, so it belongs in a job.
    ///
    /// On an error, drop the orphan: a journal of a newer version is then kept as it is, and one
    /// that cannot be read at all has been renamed to `.damaged`, so that it is reported once.
    pub fn recover(&self, watch: &dyn Watch) -> Result<Recovered> {
        let Salvaged { head, copy, edits, mut is_torn } = self.read(watch)?;
        let path = head.path.map(StoredPath::into_path);
        let copy = match copy {
            Some((input, layout, is_saved)) => {
                layout.read(input, watch)?.map(|table| (table, is_saved))
            }
            None => None,
        };
        let mut replay = |mut table: Table| {
            for (edit, reading) in &edits {
                match table.apply_as(edit, *reading, &mut Vec::new(), watch) {
                    Ok((next, _)) => table = next,
                    Err(Error::Refused(_) | Error::AmbiguousDates { .. }) => {
                        is_torn = true;
                        break;
                    }
                    Err(error) => return Err(error),
                }
            }
            Ok(table)
        };
        let on_disk = path.as_deref().zip(head.stamp);
        let saved = match on_disk {
            Some((path, stamp)) => {
                let twin = copy.as_ref().filter(|(_, is_saved)| *is_saved).map(|(table, _)| table);
                reopen(path, stamp, (head.layout, head.converted), twin, watch)?
            }
            None => match &copy {
                Some((table, true)) => Some(table.clone()),
                Some((_, false)) => Some(Table::blank(&["A"])?),
                None => None,
            },
        };
        let outcome = match (saved, copy) {
            (Some(saved), Some((copy, false))) => {
                Outcome::Restored { saved, current: replay(copy)? }
            }
            (Some(saved), _) => Outcome::Restored { current: replay(saved.clone())?, saved },
            (None, Some((copy, _))) => Outcome::Copy(replay(copy)?),
            (None, None) => Outcome::List(listing::list(edits.iter().map(|(edit, _)| edit))?),
        };
        Ok(Recovered { path, name: head.name, outcome, is_torn })
    }

    fn read(&self, watch: &dyn Watch) -> Result<Salvaged> {
        let failed = Error::io("read", &self.path);
        let mut input = BufReader::new(&self.file);
        input.rewind().map_err(&failed)?;
        let head = match format::read_version(&mut input).map_err(&failed)? {
            Some(newer) if newer > format::VERSION => {
                return Err(Error::Refused(format!(
                    "{} is a journal of version {newer}, and this Rowcall reads version {}. \
                     It was kept: start a newer Rowcall to recover its edits",
                    self.path.display(),
                    format::VERSION
                )));
            }
            Some(_) => format::read_record(&mut input).map_err(&failed)?,
            None => Frame::Torn,
        };
        let Frame::Entry(head) = head else { return Err(self.set_aside()) };
        let Entry::Document(head) = *head else { return Err(self.set_aside()) };

        let mut contents = Salvaged { head, copy: None, edits: Vec::new(), is_torn: true };
        let mut spool = Spool::default();
        loop {
            watch.check()?;
            match format::read_record(&mut input).map_err(&failed)? {
                Frame::Bytes(bytes) => spool.push(&bytes, &self.path)?,
                Frame::Entry(entry) => match *entry {
                    Entry::Copy { layout, is_saved } => {
                        contents.copy = Some((
                            std::mem::take(&mut spool).finish(&self.path)?,
                            layout,
                            is_saved,
                        ));
                    }
                    Entry::Edit { edit, reading } => {
                        contents.edits.push((edit.into_owned(), reading))
                    }
                    Entry::Keep(count) => contents.edits.truncate(count),
                    Entry::Document(_) => return Ok(contents),
                },
                Frame::Torn => return Ok(contents),
                Frame::End => return Ok(Salvaged { is_torn: false, ..contents }),
            }
        }
    }

    fn set_aside(&self) -> Error {
        let aside = self.path.with_extension("damaged");
        match fs::rename(&self.path, &aside) {
            Ok(()) => Error::Refused(format!(
                "A journal of unsaved edits is damaged. It was kept as {}",
                aside.display()
            )),
            Err(error) => Error::io("set aside the damaged journal", &self.path)(error),
        }
    }
}

/// The file's table, if the file still has `stamp` or else exactly the bytes of `twin`.
fn reopen(
    path: &Path,
    stamp: Stamp,
    (layout, converted): (FileShape, Option<Converted>),
    twin: Option<&Table>,
    watch: &dyn Watch,
) -> Result<Option<Table>> {
    if !path.is_file() || Stamp::of(path).is_none_or(|now| now.byte_len() != stamp.byte_len()) {
        return Ok(None);
    }
    let input = Input::file(path, Tuning::default(), watch)?;
    let is_untouched = input.stamp == Some(stamp);
    let text = match converted {
        Some(Converted { sheet }) => {
            let sheet = sheet.as_deref().map(SheetChoice::parse).transpose()?;
            input.unpack(Some(path), &Overrides { sheet, ..Overrides::default() }, false, watch)
        }
        None => input.decompress(path, watch),
    };
    let text = match text {
        Err(Error::Refused(_)) if !is_untouched => return Ok(None),
        text => text?,
    };
    let is_same = match (text.source(), twin) {
        _ if is_untouched => true,
        (Source::Memory(bytes), Some(twin)) => {
            let mut expected = Vec::new();
            twin.write_to(&mut expected, watch)?;
            *bytes == expected
        }
        _ => false,
    };
    if is_same { layout.read(text, watch) } else { Ok(None) }
}

/// Collects a copy in memory, or in an unnamed file beside the journal once it is large.
#[derive(Default)]
struct Spool {
    bytes: Vec<u8>,
    file: Option<File>,
}

impl Spool {
    fn push(&mut self, bytes: &[u8], journal: &Path) -> Result<()> {
        let failed = Error::io("unpack", journal);
        self.bytes.extend_from_slice(bytes);
        if self.file.is_none() && self.bytes.len() as u64 > Tuning::default().memory {
            self.file =
                Some(tempfile::tempfile_in(journal.parent().unwrap_or(journal)).map_err(&failed)?);
        }
        if let Some(file) = &mut self.file {
            file.write_all(&std::mem::take(&mut self.bytes)).map_err(&failed)?;
        }
        Ok(())
    }

    fn finish(self, journal: &Path) -> Result<Input> {
        let mut input = Input::bytes(self.bytes, Tuning::default());
        if let Some(file) = self.file {
            input.source = Source::on_disk(file, journal)?;
        }
        Ok(input)
    }
}
