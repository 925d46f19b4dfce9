//! Replacing a file so that a failure, a cancel or a kill leaves the old one or the new one, whole.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::syncing::Syncing;
use super::{Error, Result, Stamp, Watch, background};

const BUFFER_BYTES: usize = 64 << 10;
const MAX_LINKS: usize = 40;

/// Lets `write` fill a temporary file beside `path`, syncs it, and renames it over `path`.
/// Returns the new file's stamp.
///
/// A symbolic link is followed and kept, as are the permissions and, where allowed, the owner.
/// A read-only file is refused. If `expected` is given and the file has another stamp, before the
/// writing or just before the rename, that is an [`Error::Conflict`]; a file that has gone is
/// written anew. A pipe or a device, such as `/dev/stdout`, is written to directly.
pub fn write_atomically(
    path: &Path,
    expected: Option<Stamp>,
    watch: &dyn Watch,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<Stamp> {
    replace(path, expected, watch, write).map_err(|error| match error {
        Error::Write(source) => Error::io("write", path)(source),
        other => other,
    })
}

fn replace(
    path: &Path,
    expected: Option<Stamp>,
    watch: &dyn Watch,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<Stamp> {
    let old = fs::metadata(path).ok();
    let Some(target) = follow_links(path)?.filter(|_| old.as_ref().is_none_or(Metadata::is_file))
    else {
        let file = OpenOptions::new().append(true).open(path)?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, &file);
        write(&mut out)?;
        out.flush()?;
        return Ok(Stamp::from(&file.metadata()?));
    };
    let check_stamp = || match (expected, Stamp::of(path)) {
        (Some(expected), Some(found)) if found != expected => {
            Err(Error::Conflict { path: path.to_owned() })
        }
        _ => Ok(()),
    };
    check_stamp()?;
    if old.as_ref().is_some_and(|old| is_read_only(&target, old)) {
        return Err(Error::Refused(format!(
            "{} is read-only. Save under another name, or change its permissions",
            path.display()
        )));
    }
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = create_in(folder, old.as_ref()).map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied => io::Error::new(
            error.kind(),
            "its folder allows no new files, and a safe save makes one. Save it somewhere else",
        ),
        _ => error,
    })?;
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, Syncing::new(file));
        write(&mut out)?;
        out.flush()?;
        out.get_mut().finish(watch)?;
        let stamp = Stamp::from(&file.metadata()?);
        watch.check()?;
        check_stamp()?;
        Ok(stamp)
    };
    let stamp = match fill(temporary.as_file()) {
        Ok(stamp) => stamp,
        Err(error) => {
            background::close(temporary.into_file());
            return Err(error);
        }
    };
    temporary.persist(&target).map_err(|failure| failure.error)?;
    // This makes the rename itself durable. Not every system can, and the file is whole either way.
    if let Err(error) = File::open(folder).and_then(|folder| folder.sync_all()) {
        log::debug!("Cannot sync {}: {error}", folder.display());
    }
    Ok(stamp)
}

/// The path that the links at `path` lead to, whether or not it exists; `None` if they lead
/// through an open descriptor, whose file belongs to whoever opened it.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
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

/// A rename needs only the folder to be writable, so the file's own protection is checked here.
fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    metadata.permissions().readonly()
        || OpenOptions::new().write(true).open(path).is_err_and(is_denied)
}

fn create_in(folder: &Path, old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let file =
        tempfile::Builder::new().prefix(".rowcall-").suffix(".tmp").make_in(folder, |path| {
            let mut options = OpenOptions::new();
            // Private until it has the old file's permissions; a new file gets the usual ones.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(
                &mut options,
                if old.is_some() { 0o600 } else { 0o666 },
            );
            options.write(true).create_new(true).open(path)
        })?;
    if let Some(old) = old {
        // Only a privileged user can give a file away, and some file systems have no modes.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let owned = fchown(file.as_file(), Some(old.uid()), Some(old.gid()));
            if let Err(error) = owned.or_else(|_| fchown(file.as_file(), None, Some(old.gid()))) {
                log::debug!("Cannot keep the owner: {error}");
            }
        }
        if let Err(error) = file.as_file().set_permissions(old.permissions()) {
            log::warn!("Cannot keep the permissions: {error}");
        }
    }
    Ok(file)
}
