//! Syncing and renaming, on disks and shares that cannot do either in the best way.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::Platform;

/// macOS's `EINVAL`, `ENOTTY`, `ENOTSUP` and `EOPNOTSUPP`.
const NO_FULL_SYNC: [i32; 4] = [22, 25, 45, 102];
/// Windows's `ERROR_ACCESS_DENIED`.
const ACCESS_DENIED: i32 = 5;
/// Windows's `ERROR_SHARING_VIOLATION`.
const SHARING_VIOLATION: i32 = 32;

impl Platform {
    /// The outcome of a sync, given that of the standard library's.
    ///
    /// On macOS that is `F_FULLFSYNC`, which SMB shares refuse, and `plain` is then the best there
    /// is. A failed write is no refusal: it is reported once, so a second sync would hide it.
    pub fn finish_sync(
        self,
        full: io::Result<()>,
        plain: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        let code = full.as_ref().err().and_then(io::Error::raw_os_error);
        let is_refused = self == Self::MacOs && code.is_some_and(|it| NO_FULL_SYNC.contains(&it));
        if is_refused { plain() } else { full }
    }

    /// Puts the file `new` in the place of `target`, which may be open, by calls of `rename`.
    ///
    /// Windows renames over an open file only where the disk has POSIX semantics, which FAT and
    /// shares lack. There the old file first moves to `aside`, and moves back if the new one cannot
    /// follow.
    pub fn replace(
        self,
        [new, target, aside]: [&Path; 3],
        mut rename: impl FnMut(&Path, &Path) -> io::Result<()>,
    ) -> io::Result<()> {
        match rename(new, target) {
            Err(error) if self == Self::Windows && error.raw_os_error() == Some(ACCESS_DENIED) => {}
            outcome => return outcome.map_err(|error| self.explain(error)),
        }
        rename(target, aside).map_err(|error| self.explain(error))?;
        if let Err(error) = rename(new, target) {
            return Err(match rename(aside, target) {
                Ok(()) => self.explain(error),
                Err(_) => {
                    let text = format!("{error}. The old file is now {}", aside.display());
                    io::Error::new(error.kind(), text)
                }
            });
        }
        if let Err(error) = fs::remove_file(aside) {
            log::warn!("Cannot remove {}: {error}", aside.display());
        }
        Ok(())
    }

    fn explain(self, error: io::Error) -> io::Error {
        let why = "another program has it open. Close it there, or save under another name";
        match (self, error.raw_os_error()) {
            (Self::Windows, Some(SHARING_VIOLATION)) => {
                io::Error::new(io::ErrorKind::ResourceBusy, why)
            }
            _ => error,
        }
    }
}

/// `fsync` itself, which on macOS the standard library never calls.
pub fn plain_sync(file: &File) -> io::Result<()> {
    std::cfg_select! {
        target_vendor = "apple" => {
            loop {
                // SAFETY: the descriptor is open for as long as `file` is borrowed.
                if unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) } == 0 {
                    return Ok(());
                }
                let error = io::Error::last_os_error();
                if error.kind() != io::ErrorKind::Interrupted {
                    return Err(error);
                }
            }
        }
        _ => { file.sync_all() }
    }
}
