//! Keeping unsaved edits on disk, so that they outlive a crash.
//!
//! A journal holds a starting point and the edits made since. The starting point is the file on
//! disk, a copy of the table, or both: small tables are always copied, so that their edits can be
//! shown even if the file has changed by the time they are recovered.

mod format;
mod listing;
mod recovery;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

pub use recovery::{Orphan, Outcome, Recovered};

use crate::table::model::Table;
use crate::table::support::{Error, Result, Stamp, Watch};
use writer::{JournalWriter, Tracked};

/// The journal of one document. It is written by a thread of its own, which starts at the first
/// unsaved change. Dropping it finishes the writing and keeps the file; [`Journal::discard`]
/// first, when the user has given the edits up.
pub struct Journal {
    folder: PathBuf,
    worker: Option<(mpsc::Sender<Message>, JoinHandle<()>)>,
    shared: Arc<WriterStatus>,
}

enum Message {
    Record(Tracked),
    Adopt(Orphan),
    Remove,
    Flush(mpsc::Sender<()>),
}

#[derive(Default)]
struct WriterStatus {
    /// The removals that are waiting. They make any copy in progress pointless.
    removals: AtomicUsize,
    error: Mutex<Option<Error>>,
}

impl WriterStatus {
    fn swap_error(&self, error: Option<Error>) -> Option<Error> {
        std::mem::replace(&mut self.error.lock().unwrap_or_else(PoisonError::into_inner), error)
    }
}

impl Watch for WriterStatus {
    fn cancelled(&self) -> bool {
        self.removals.load(Ordering::Relaxed) > 0
    }

    fn report(&self, _done: u64, _total: u64) {}
}

impl Journal {
    /// A journal that will live in `folder`. Nothing is created until there is something to keep.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), worker: None, shared: Arc::default() }
    }

    /// Notes the document's state, without waiting. Call it after every edit, undo and save.
    ///
    /// `path` is the document's file, if it has one, and `name` what to call it otherwise. `saved`
    /// is the snapshot that was read from or written to that file when it got `stamp`. If `saved`
    /// and `current` are the [same](Table::same), the journal is removed.
    pub fn record(
        &mut self,
        path: Option<&Path>,
        name: &str,
        stamp: Option<Stamp>,
        saved: &Table,
        current: &Table,
    ) {
        if saved.same(current) {
            return self.discard();
        }
        let (path, name) = (path.map(Path::to_owned), name.to_owned());
        self.send(Message::Record(Tracked {
            path,
            name,
            stamp,
            saved: saved.clone(),
            current: current.clone(),
        }));
    }

    /// Takes over the journal that this document was recovered from. The next [`Journal::record`]
    /// replaces it in one step, so a second crash loses nothing.
    pub fn adopt(&mut self, orphan: Orphan) {
        self.send(Message::Adopt(orphan));
    }

    /// Removes the journal, without waiting. A later [`Journal::record`] starts a new one.
    pub fn discard(&mut self) {
        if self.worker.is_some() {
            self.shared.removals.fetch_add(1, Ordering::Relaxed);
            self.send(Message::Remove);
        }
    }

    /// Waits until everything asked for so far is on disk.
    pub fn flush(&mut self) -> Result<()> {
        if self.worker.is_some() {
            let (done, wait) = mpsc::channel();
            self.send(Message::Flush(done));
            wait.recv().map_err(|_| stopped())?;
        }
        self.take_error().map_or(Ok(()), Err)
    }

    /// Why the journal could not be written, once for each failure. The next change tries again.
    pub fn take_error(&self) -> Option<Error> {
        self.shared.swap_error(None)
    }

    fn send(&mut self, request: Message) {
        if self.worker.is_none() {
            let (sender, requests) = mpsc::channel();
            let (writer, shared) = (JournalWriter::new(&self.folder), self.shared.clone());
            let thread = thread::Builder::new().name("journal".into());
            self.worker = thread
                .spawn(move || serve(writer, &requests, &shared))
                .ok()
                .map(|thread| (sender, thread));
        }
        if self.worker.as_ref().is_none_or(|(sender, _)| sender.send(request).is_err()) {
            self.shared.swap_error(Some(stopped()));
        }
    }
}

fn stopped() -> Error {
    Error::Refused("Unsaved edits are not being journalled. Save often".into())
}

impl Drop for Journal {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.worker.take() {
            drop(sender);
            if thread.join().is_err() {
                log::error!("{}", stopped());
            }
        }
    }
}

fn serve(mut writer: JournalWriter, requests: &mpsc::Receiver<Message>, shared: &WriterStatus) {
    let mut next = None;
    while let Some(request) = next.take().or_else(|| requests.recv().ok()) {
        next = requests.try_recv().ok();
        let result = match request {
            // Of a burst of edits, only the last state needs writing.
            Message::Record(_) if matches!(next, Some(Message::Record(_) | Message::Remove)) => {
                Ok(())
            }
            Message::Record(document) => writer.record(document, shared),
            Message::Adopt(orphan) => writer.adopt(orphan),
            Message::Remove => {
                shared.removals.fetch_sub(1, Ordering::Relaxed);
                writer.remove()
            }
            Message::Flush(done) => done.send(()).map_err(|_| Error::Cancelled),
        };
        match result {
            Ok(()) | Err(Error::Cancelled) => {}
            Err(error) => drop(shared.swap_error(Some(error))),
        }
    }
}
