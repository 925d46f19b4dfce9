//! Replacing a file so that a failure, a cancel or a kill leaves the old one or the new one, whole.
//! Tables, exports, settings, keymaps and macros are all saved this way.

#[cfg(unix)]
mod access;

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::platform::{Platform, disk};

const MAX_LINKS: usize = 40;
/// The longest extension that a temporary file takes over from its target.
const MAX_EXTENSION: usize = 16;

/// A new file beside an old one, whose place it takes on [`Replacement::commit`]. Dropped before
/// that, it is deleted.
pub struct Replacement {
    file: File,
    temporary: PathBuf,
    target: PathBuf,
    is_committed: bool,
}

impl Replacement {
    /// Starts to replace or create the file at `path`. It is `None` for a pipe or a device, which
    /// can only be written to directly.
    ///
    /// A symbolic link is followed and kept. So are the permissions, the ACL, the extended
    /// attributes and, where allowed, the owner. A read-only file is refused.
    pub fn begin(path: &Path) -> io::Result<Option<Self>> {
        let old = fs::metadata(path).ok();
        let target = follow_links(path)?.filter(|_| old.as_ref().is_none_or(Metadata::is_file));
        let Some(target) = target else { return Ok(None) };
        if old.as_ref().is_some_and(|old| is_read_only(&target, old)) {
            let why = "it is read-only. Save under another name, or change its permissions";
            return Err(io::Error::new(ErrorKind::PermissionDenied, why));
        }
        let temporary = folder_of(&target).join(temporary_name(&target, "tmp"));
        let mut options = OpenOptions::new();
        // Private until it has the old file's permissions; a new file gets the usual ones.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if old.is_some() { 0o600 } else { 0o666 },
        );
        let file = options.write(true).create_new(true).open(&temporary).map_err(|error| {
            let why = "its folder allows no new files, and a safe save makes one. \
                       Save it somewhere else";
            match error.kind() {
                ErrorKind::PermissionDenied => io::Error::new(error.kind(), why),
                _ => error,
            }
        })?;
        let replacement = Self { file, temporary, target, is_committed: false };
        #[cfg(unix)]
        if let Some(old) = &old {
            access::copy(&replacement.target, old, &replacement.file)?;
        }
        Ok(Some(replacement))
    }

    /// The file to fill, and then to [`sync`].
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Where the new contents can be read until they are committed.
    #[cfg(feature = "editor")]
    pub fn temporary(&self) -> &Path {
        &self.temporary
    }

    /// Renames the new file over the old.
    pub fn commit(mut self) -> io::Result<()> {
        rename_over(&self.temporary, &self.target)?;
        self.is_committed = true;
        Ok(())
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if !self.is_committed
            && let Err(error) = fs::remove_file(&self.temporary)
        {
            log::debug!("Cannot remove {}: {error}", self.temporary.display());
        }
    }
}

/// Waits until what was written to a file is on the disk.
pub fn sync(file: &File) -> io::Result<()> {
    Platform::CURRENT.finish_sync(file.sync_all(), || disk::plain_sync(file))
}

/// As [`sync`], without waiting for what is not needed to read the file, such as its time.
#[cfg(feature = "editor")]
pub fn sync_data(file: &File) -> io::Result<()> {
    Platform::CURRENT.finish_sync(file.sync_data(), || disk::plain_sync(file))
}

/// Gives the file `new` the name `target`, for good. Either may be open.
pub fn rename_over(new: &Path, target: &Path) -> io::Result<()> {
    let folder = folder_of(target);
    let aside = folder.join(temporary_name(target, "old"));
    Platform::CURRENT.replace([new, target, &aside], |from, to| fs::rename(from, to))?;
    // This makes the rename durable. Not every system can, and the file is whole either way.
    if let Err(error) = File::open(folder).and_then(|folder| sync(&folder)) {
        log::debug!("Cannot sync {}: {error}", folder.display());
    }
    Ok(())
}

/// The path that the links at `path` lead to, whether or not it exists; `None` if they lead
/// through an open descriptor, whose file belongs to whoever opened it.
pub fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// The folder that a path is in, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `.rowcall-RANDOM.ROLE.csv`: the extension tells a reader what it tells of the target.
fn temporary_name(target: &Path, role: &str) -> OsString {
    let mut name =
        OsString::from(format!(".rowcall-{:016x}.{role}", RandomState::new().hash_one(0)));
    if let Some(extension) = target.extension().filter(|it| it.len() <= MAX_EXTENSION) {
        name.extend([".".as_ref(), extension]);
    }
    name
}

/// A rename needs only the folder to be writable, so the file's own protection is checked here.
fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    let is_denied = |error: io::Error| error.kind() == ErrorKind::PermissionDenied;
    metadata.permissions().readonly()
        || OpenOptions::new().write(true).open(path).is_err_and(is_denied)
}
