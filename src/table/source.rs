//! The bytes a table was read from: in memory, or behind a file handle.
//!
//! Nothing is memory-mapped, because a mapped file that another program truncates kills the process.

use std::fs::{File, Metadata};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Error, Result, Stamp};

pub(super) enum Source {
    Memory(Vec<u8>),
    Disk(Disk),
}

pub(super) struct Disk {
    file: File,
    path: PathBuf,
    state: (Stamp, (i64, i64)),
}

impl Source {
    /// Keeps the handle, so the bytes outlive a rename over `path` or its removal.
    pub fn on_disk(file: File, path: &Path) -> Result<Self> {
        let metadata = file.metadata().map_err(Error::io("read", path))?;
        Ok(Self::Disk(Disk { file, path: path.to_owned(), state: state(&metadata) }))
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::Disk(disk) => disk.state.0.byte_len(),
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
        match self {
            Self::Memory(_) => true,
            Self::Disk(disk) => disk.file.metadata().is_ok_and(|now| state(&now) == disk.state),
        }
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

/// The change time catches programs that put the modification time back.
fn state(metadata: &Metadata) -> (Stamp, (i64, i64)) {
    #[cfg(unix)]
    let changed = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let changed = (0, 0);
    (Stamp::from(metadata), changed)
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !buffer.is_empty() {
        match std::os::windows::fs::FileExt::seek_read(file, buffer, offset)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => (buffer, offset) = (&mut buffer[count..], offset + count as u64),
        }
    }
    Ok(())
}
