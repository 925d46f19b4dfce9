//! Temporary files for what does not fit in memory.
//!
//! They have no name and only their owner may read them. The system frees one when its last handle
//! closes, so nothing is left after an error, a cancel or a crash.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::{Error, MIN_FREE_DISK_BYTES, Result, background};

/// The bytes written between two looks at the free space.
const UNCHECKED_BYTES: u64 = MIN_FREE_DISK_BYTES / 8;

/// The system's folder for temporary files. If that is held in memory and the user has not chosen
/// it, `/var/tmp` takes its place.
pub(in crate::table) fn temporary_folder() -> PathBuf {
    let usual = std::env::temp_dir();
    #[cfg(target_os = "linux")]
    {
        const TMPFS: rustix::fs::FsWord = 0x0102_1994;
        let is_memory = |path: &Path| rustix::fs::statfs(path).is_ok_and(|it| it.f_type == TMPFS);
        let other = Path::new("/var/tmp");
        if std::env::var_os("TMPDIR").is_none()
            && is_memory(&usual)
            && !is_memory(other)
            && rustix::fs::access(other, rustix::fs::Access::WRITE_OK).is_ok()
        {
            return other.to_owned();
        }
    }
    usual
}

/// A new file in `folder`, with no name, for its owner alone.
pub(in crate::table) fn temporary_file(folder: &Path) -> io::Result<File> {
    let file = tempfile::tempfile_in(folder)?;
    #[cfg(unix)]
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
    Ok(file)
}

/// Fails if `bytes` more in `file` would leave too little of its disk free.
pub(in crate::table) fn check_free_space(file: &File, bytes: u64) -> io::Result<()> {
    match free_bytes(file) {
        Some(free) if free < bytes + MIN_FREE_DISK_BYTES => Err(ErrorKind::StorageFull.into()),
        _ => Ok(()),
    }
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

/// Where some bytes are in a [`Scratch`].
#[derive(Clone, Copy, Debug)]
pub(in crate::table) struct Extent {
    pub offset: u64,
    pub len: usize,
}

/// A temporary file that any thread can add to and read. It is made by the first addition.
pub(in crate::table) struct Scratch {
    file: OnceLock<(File, PathBuf)>,
    len: Mutex<u64>,
    most: u64,
}

impl Scratch {
    pub(super) fn new(most: u64) -> Self {
        Self { file: OnceLock::new(), len: Mutex::new(0), most }
    }

    pub fn append(&self, bytes: &[u8]) -> Result<Extent> {
        let mut len = self.len.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, folder) = match self.file.get() {
            Some(made) => made,
            None => {
                let folder = temporary_folder();
                let file = temporary_file(&folder).map_err(|error| failure(error, &folder))?;
                self.file.get_or_init(|| (file, folder))
            }
        };
        let (offset, end) = (*len, *len + bytes.len() as u64);
        if end > self.most {
            return Err(failure(ErrorKind::StorageFull.into(), folder));
        }
        if offset == 0 || offset / UNCHECKED_BYTES != end / UNCHECKED_BYTES {
            check_free_space(file, bytes.len() as u64).map_err(|error| failure(error, folder))?;
        }
        At { file, offset }.write_all(bytes).map_err(|error| failure(error, folder))?;
        *len = end;
        Ok(Extent { offset, len: bytes.len() })
    }

    /// The file and its folder, if anything was added.
    pub fn into_file(mut self) -> Option<(File, PathBuf)> {
        self.file.take()
    }

    /// Makes the bytes at `extent` all that is in `buffer`.
    pub fn read(&self, extent: Extent, buffer: &mut Vec<u8>) -> Result<()> {
        buffer.resize(extent.len, 0);
        let Some((file, folder)) = self.file.get() else { return Ok(()) };
        read_at(file, buffer, extent.offset).map_err(Error::io("read a temporary file in", folder))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some((file, _)) = self.file.take() {
            background::close(file);
        }
    }
}

fn failure(error: io::Error, folder: &Path) -> Error {
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Error::Refused(format!(
            "There is no room for temporary files in {}. Make room there, set {variable} to a \
             folder on a larger disk, or raise the memory budget",
            folder.display()
        )),
        _ => Error::io("write a temporary file in", folder)(error),
    }
}

/// Writes from an offset on, wherever reading has left the file's own position.
struct At<'a> {
    file: &'a File,
    offset: u64,
}

impl Write for At<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::write_at(self.file, bytes, self.offset)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_write(self.file, bytes, self.offset)?;
        self.offset += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fills `buffer` from `offset` on. Several threads may do so at once.
#[cfg(unix)]
pub(in crate::table) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

/// Fills `buffer` from `offset` on. Several threads may do so at once.
#[cfg(windows)]
pub(in crate::table) fn read_at(
    file: &File,
    mut buffer: &mut [u8],
    mut offset: u64,
) -> io::Result<()> {
    while !buffer.is_empty() {
        match std::os::windows::fs::FileExt::seek_read(file, buffer, offset)? {
            0 => return Err(ErrorKind::UnexpectedEof.into()),
            count => (buffer, offset) = (&mut buffer[count..], offset + count as u64),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_added_is_read_back_in_any_order() {
        let (scratch, mut buffer) = (Scratch::new(u64::MAX), Vec::new());
        let first = scratch.append(b"first").unwrap();
        let second = scratch.append(b"2nd").unwrap();
        scratch.read(first, &mut buffer).unwrap();
        assert_eq!(buffer, b"first");
        let third = scratch.append(b"and a third").unwrap();
        for (extent, bytes) in [(third, &b"and a third"[..]), (second, b"2nd")] {
            scratch.read(extent, &mut buffer).unwrap();
            assert_eq!(buffer, bytes);
        }
    }

    #[test]
    #[cfg(unix)]
    fn a_temporary_file_has_no_name_and_is_its_owners_alone() {
        use std::os::unix::fs::MetadataExt;
        let folder = tempfile::tempdir().unwrap();
        let file = temporary_file(folder.path()).unwrap();
        let metadata = file.metadata().unwrap();
        assert_eq!((metadata.nlink(), metadata.mode() & 0o777), (0, 0o600));
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_named_with_the_ways_out() {
        let scratch = Scratch::new(u64::MAX);
        let full = File::options().write(true).open("/dev/full").unwrap();
        scratch.file.set((full, "/small".into())).unwrap();
        let error = scratch.append(b"bytes").unwrap_err().to_string();
        assert!(error.starts_with("There is no room for temporary files in /small."), "{error}");
    }
}
