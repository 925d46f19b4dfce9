//! Where unpacked text goes: into memory, or once it is large into a file that has no name.
//!
//! The system removes such a file when its last handle closes, so also after a crash.

use std::fs::File;
use std::io::{self, Write};

use super::job::Job;
use crate::table::read::Source;
use crate::table::support::{Error, MIN_FREE_DISK_BYTES, Result};

pub struct Spool<'a> {
    pub job: &'a Job<'a>,
    /// What has yet to go to the file. Call [`Spool::settle`] after adding to it.
    pub bytes: Vec<u8>,
    /// How many bytes may stay in memory.
    room: usize,
    file: Option<File>,
    written: u64,
}

impl<'a> Spool<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self::with_room(job, job.tuning.memory as usize / 4)
    }

    pub fn with_room(job: &'a Job<'a>, room: usize) -> Self {
        Self { job, bytes: Vec::new(), room, file: None, written: 0 }
    }

    pub fn len(&self) -> u64 {
        self.written + self.bytes.len() as u64
    }

    /// Moves the bytes to the file if there are too many. It fails past a limit and on a cancel.
    #[inline]
    pub fn settle(&mut self) -> Result<()> {
        if self.bytes.len() > self.room { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        self.job.watch.check()?;
        self.job.check_bytes(self.len())?;
        let folder = std::env::temp_dir();
        let failed = Error::io("unpack the file in", &folder);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(create().map_err(&failed)?),
        };
        let needed = self.bytes.len() as u64 + MIN_FREE_DISK_BYTES;
        let written = match free_bytes(file).is_some_and(|free| free < needed) {
            true => Err(io::ErrorKind::StorageFull.into()),
            false => file.write_all(&self.bytes),
        };
        written.map_err(|error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => Error::Refused(format!(
                "it expands past the free disk space in {}. \
                 Make room there, or set TMPDIR to a folder on a larger disk",
                folder.display()
            )),
            _ => failed(error),
        })?;
        self.written += self.bytes.len() as u64;
        self.bytes.clear();
        self.room = self.room.min(4 * self.job.tuning.chunk);
        self.bytes.shrink_to(4 * self.room);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Source> {
        if self.file.is_some() {
            self.flush()?;
        }
        match self.file {
            Some(file) => Source::on_disk(file, &std::env::temp_dir()),
            None => Ok(Source::Memory(self.bytes)),
        }
    }
}

fn create() -> io::Result<File> {
    let file = tempfile::tempfile()?;
    #[cfg(unix)]
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
    Ok(file)
}

#[cfg(unix)]
fn free_bytes(file: &File) -> Option<u64> {
    let disk = rustix::fs::fstatvfs(file).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn free_bytes(_: &File) -> Option<u64> {
    None
}
