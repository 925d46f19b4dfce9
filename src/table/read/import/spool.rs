//! Where unpacked text goes: into memory, or once it is large into a file that has no name.
//!
//! The system removes such a file when its last handle closes, so also after a crash.

use std::fs::File;
use std::io::{self, Write};

use super::job::Job;
use crate::table::read::Source;
use crate::table::support::{Error, Result, check_free_space, temporary_file, temporary_folder};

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
        let folder = temporary_folder();
        let failed = Error::io("unpack the file in", &folder);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(temporary_file(&folder).map_err(&failed)?),
        };
        let written = check_free_space(file, self.bytes.len() as u64)
            .and_then(|()| file.write_all(&self.bytes));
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
            Some(file) => Source::on_disk(file, &temporary_folder()),
            None => Ok(Source::Memory(self.bytes)),
        }
    }
}
