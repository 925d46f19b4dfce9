//! The bytes a table was read from: in memory, or behind a file handle.
//!
//! Nothing is memory-mapped, because a mapped file that another program truncates kills the process.

use std::fs::{File, Metadata};
use std::io;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::table::support::{Error, Result, Stamp, background, read_at};

pub(in crate::table) enum Source {
    Memory(Vec<u8>),
    Disk(Box<Disk>),
}

pub(in crate::table) struct Disk {
    file: ManuallyDrop<File>,
    path: PathBuf,
    opened: Metadata,
    /// Set for good once the file is seen to have been touched.
    is_touched: AtomicBool,
}

impl Drop for Disk {
    fn drop(&mut self) {
        // SAFETY: the field is not used again.
        background::close(unsafe { ManuallyDrop::take(&mut self.file) });
    }
}

impl Source {
    /// Keeps the handle, so the bytes outlive a rename over `path` or its removal.
    pub fn on_disk(file: File, path: &Path) -> Result<Self> {
        let opened = file.metadata().map_err(Error::io("read", path))?;
        Ok(Self::Disk(Box::new(Disk {
            file: ManuallyDrop::new(file),
            path: path.to_owned(),
            opened,
            is_touched: false.into(),
        })))
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::Disk(disk) => disk.opened.len(),
        }
    }

    /// The bytes now at `range`. `buffer` is scratch space, kept between calls.
    pub fn read<'a>(&'a self, range: Range<u64>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let disk = match self {
            Self::Memory(bytes) => return Ok(&bytes[range.start as usize..range.end as usize]),
            Self::Disk(disk) => disk,
        };
        let len = (range.end - range.start) as usize;
        if buffer.len() < len {
            buffer.resize(len, 0);
        }
        match read_at(&disk.file, &mut buffer[..len], range.start) {
            Ok(()) => Ok(&buffer[..len]),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(self.changed()),
            Err(error) => Err(Error::io("read", &disk.path)(error)),
        }
    }

    /// Whether nothing has touched the file since it was opened. Asked after a read, it vouches
    /// for that read, since the system updates a file's times before its bytes.
    pub fn is_untouched(&self) -> bool {
        let Self::Disk(disk) = self else { return true };
        if !self.was_touched()
            && !disk.file.metadata().is_ok_and(|now| is_unchanged(&disk.opened, &now))
        {
            disk.is_touched.store(true, Ordering::Relaxed);
        }
        !self.was_touched()
    }

    /// Whether [`Source::is_untouched`] has ever said no. It does not ask the system.
    pub fn was_touched(&self) -> bool {
        matches!(self, Self::Disk(disk) if disk.is_touched.load(Ordering::Relaxed))
    }

    /// The error for bytes that are no longer there.
    pub fn changed(&self) -> Error {
        let path = match self {
            Self::Memory(_) => PathBuf::new(),
            Self::Disk(disk) => disk.path.clone(),
        };
        Error::SourceChanged { path }
    }
}

fn is_unchanged(opened: &Metadata, now: &Metadata) -> bool {
    // The change time catches programs that put the modification time back. It also moves when
    // the file loses its last name, as in our own save, but then no program can open it any more.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let changed = |metadata: &Metadata| (metadata.ctime(), metadata.ctime_nsec());
        if changed(now) != changed(opened) && now.nlink() > 0 {
            return false;
        }
    }
    Stamp::from(now) == Stamp::from(opened)
}
