//! How listeners are found. Each has a file `PROCESS-NUMBER.address` that holds the name of its
//! socket or pipe, and the file that was changed last is of the one to prefer.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use interprocess::local_socket::prelude::*;
use interprocess::local_socket::{GenericFilePath, Listener, ListenerOptions, Stream};

const EXTENSION: &str = "address";

/// A listener's file, and the socket that it names.
#[derive(Clone)]
pub(super) struct Address {
    file: PathBuf,
    socket: PathBuf,
    changed: SystemTime,
}

impl Address {
    /// Opens a socket that only this user can reach, and announces it in `folder`.
    pub fn open(folder: &Path) -> io::Result<(Self, Listener)> {
        let folder = std::path::absolute(folder)?;
        let name = format!("{}-{:08x}", std::process::id(), RandomState::new().hash_one(0) as u32);
        let (socket, listener) = bind(&folder, &name)?;
        let file = folder.join(&name).with_extension(EXTENSION);
        let (address, draft) =
            (Self { file, socket, changed: SystemTime::now() }, folder.join(name));
        // No client may read half of it.
        let announced = fs::write(&draft, address.socket.to_string_lossy().as_bytes())
            .and_then(|()| fs::rename(&draft, &address.file));
        announced.inspect_err(|_| address.remove())?;
        address.prefer();
        Ok((address, listener))
    }

    /// Those in `folder`, the preferred one first.
    pub fn all(folder: &Path) -> Vec<Self> {
        let read = |file: PathBuf| {
            file.extension().filter(|it| *it == EXTENSION)?;
            let changed = fs::metadata(&file).ok()?.modified().ok()?;
            Some(Self { socket: fs::read_to_string(&file).ok()?.into(), file, changed })
        };
        let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
        let mut all: Vec<Self> = files.filter_map(read).collect();
        all.sort_by_key(|address| std::cmp::Reverse(address.changed));
        all
    }

    /// The others in its folder.
    pub fn neighbours(&self) -> Vec<Self> {
        let mut all = self.file.parent().map(Self::all).unwrap_or_default();
        all.retain(|other| other.file != self.file);
        all
    }

    pub fn process(&self) -> Option<u32> {
        self.file.file_stem()?.to_str()?.split_once('-')?.0.parse().ok()
    }

    /// Makes its file the newest, even if the clock has been set back.
    pub fn prefer(&self) {
        let newest = self.neighbours().first().map(|it| it.changed + Duration::from_millis(1));
        let time = newest.into_iter().fold(SystemTime::now(), SystemTime::max);
        let touched = fs::File::options().write(true).open(&self.file);
        if let Err(error) = touched.and_then(|file| file.set_modified(time)) {
            log::warn!("cannot touch {}: {error}", self.file.display());
        }
    }

    /// A connection. If the listener has ended without clearing up, that is done now.
    pub fn connect(&self) -> io::Result<Option<Stream>> {
        match self.socket.as_path().to_fs_name::<GenericFilePath>().and_then(Stream::connect) {
            Err(it) if matches!(it.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused) => {
                self.remove();
                Ok(None)
            }
            connected => connected.map(Some),
        }
    }

    /// Takes away its file and its socket. What cannot be removed is passed over next time too.
    pub fn remove(&self) {
        let _ = fs::remove_file(&self.file);
        // Whatever a damaged file names, only a socket of the same name is this one's.
        if self.socket.file_name() == self.file.with_extension("sock").file_name() {
            let _ = fs::remove_file(&self.socket);
            let own_folder =
                self.socket.parent().filter(|it| it.file_name() == self.file.file_stem());
            own_folder.into_iter().for_each(|folder| drop(fs::remove_dir(folder)));
        }
    }
}

#[cfg(unix)]
fn bind(folder: &Path, name: &str) -> io::Result<(PathBuf, Listener)> {
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};

    /// The shortest limit that a system has for a socket's path.
    const LONGEST_PATH: usize = 100;
    folder.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
    let mut socket = folder.join(name).with_extension("sock");
    if socket.to_str().is_none_or(|path| path.len() > LONGEST_PATH) {
        let short = Some(std::env::temp_dir()).filter(|it| it.as_os_str().len() < LONGEST_PATH / 2);
        // This fails if the folder exists, so it cannot be one that another user has prepared.
        let own = short.unwrap_or("/tmp".into()).join(name);
        fs::DirBuilder::new().mode(0o700).create(&own)?;
        socket = own.join(name).with_extension("sock");
    }
    let options = ListenerOptions::new().name(socket.as_path().to_fs_name::<GenericFilePath>()?);
    let listener = options.create_sync()?;
    fs::set_permissions(&socket, fs::Permissions::from_mode(0o600))?;
    Ok((socket, listener))
}

#[cfg(windows)]
fn bind(folder: &Path, name: &str) -> io::Result<(PathBuf, Listener)> {
    use interprocess::os::windows::local_socket::ListenerOptionsExt;
    use interprocess::os::windows::security_descriptor::SecurityDescriptor;

    fs::create_dir_all(folder)?;
    let pipe = PathBuf::from(format!(r"\\.\pipe\commands-{name}"));
    let owner_alone = SecurityDescriptor::deserialize(widestring::u16cstr!("D:P(A;;GA;;;OW)"))?;
    let options = ListenerOptions::new().name(pipe.as_path().to_fs_name::<GenericFilePath>()?);
    let listener = options.security_descriptor(owner_alone).create_sync()?;
    Ok((pipe, listener))
}
