//! Writing a file while what was written before goes to the disk.
//!
//! A sync cannot be interrupted, so a long one runs on a thread of its own. The writer carries on
//! meanwhile, and a cancel need not wait for it.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::table::support::{Result, Watch};

/// The bytes that are worth a sync of their own.
const SYNC_BYTES: usize = 16 << 20;
const CANCEL_POLL: Duration = Duration::from_millis(5);

pub(super) struct Syncing<'a> {
    file: &'a File,
    /// The bytes written since the last sync began.
    unsynced: usize,
    running: Option<Receiver<io::Result<()>>>,
}

impl<'a> Syncing<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, unsynced: 0, running: None }
    }

    /// Waits until the whole file is on the disk.
    pub fn finish(&mut self, watch: &dyn Watch) -> Result<()> {
        while self.running.is_some() {
            while self.is_running(CANCEL_POLL)? {
                watch.check()?;
            }
            if self.unsynced > 0 {
                self.start()?;
            }
        }
        Ok(crate::atomic::sync(self.file)?)
    }

    fn start(&mut self) -> io::Result<()> {
        let (file, (done, running)) = (self.file.try_clone()?, mpsc::channel());
        let sync = move || done.send(crate::atomic::sync_data(&file));
        thread::Builder::new().name("sync".into()).spawn(sync)?;
        (self.unsynced, self.running) = (0, Some(running));
        Ok(())
    }

    /// Whether a sync still runs after `wait`. The system reports a failed write to only one sync,
    /// so the result of each must be taken.
    fn is_running(&mut self, wait: Duration) -> io::Result<bool> {
        let result = match self.running.as_ref().map(|running| running.recv_timeout(wait)) {
            Some(Err(RecvTimeoutError::Timeout)) => return Ok(true),
            Some(Err(stopped)) => Err(io::Error::other(stopped)),
            Some(Ok(result)) => result,
            None => Ok(()),
        };
        self.running = None;
        result.map(|()| false)
    }
}

impl Write for Syncing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unsynced >= SYNC_BYTES && !self.is_running(Duration::ZERO)? {
            self.start()?;
        }
        let written = self.file.write(bytes)?;
        self.unsynced += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
