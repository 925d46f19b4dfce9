//! Small text files on disk: read in whatever encoding an editor saved them, replaced whole.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::atomic::{self, Replacement};

/// The largest file, in bytes.
pub(crate) const LARGEST: usize = 16 << 20;
const LOCK_PATIENCE_MS: u32 = 2000;

#[derive(Clone, Copy, Default)]
enum Encoding {
    #[default]
    Utf8,
    Utf8Bom,
    Utf16Le,
    Utf16Be,
}

fn read(path: &Path) -> io::Result<(String, Encoding)> {
    let invalid = |message: String| io::Error::new(io::ErrorKind::InvalidData, message);
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(LARGEST as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > LARGEST {
        return Err(invalid(format!("the file is larger than {} MiB", LARGEST >> 20)));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16(&units).map_err(|_| invalid("the file is not valid UTF-16".to_owned()))
    };
    let utf8 = || {
        std::str::from_utf8(&bytes).map(str::to_owned).map_err(|error| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|b| **b == b'\n').count();
            invalid(format!("line {line} is not valid UTF-8; save the file as UTF-8"))
        })
    };
    let (text, encoding) = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (utf16(u16::from_le_bytes)?, Encoding::Utf16Le),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (utf16(u16::from_be_bytes)?, Encoding::Utf16Be),
        [0xEF, 0xBB, 0xBF, ..] => (utf8()?, Encoding::Utf8Bom),
        _ => (utf8()?, Encoding::Utf8),
    };
    Ok((text.trim_start_matches('\u{feff}').to_owned(), encoding))
}

/// A file's text, from UTF-8 or UTF-16, without its byte-order mark.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    read(path).map(|(text, _)| text)
}

/// The RON files in a folder, by their names without the extension.
pub(crate) fn ron_files(folder: &Path) -> Vec<(String, PathBuf)> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let named =
        |path: PathBuf| Some((path.file_name()?.to_str()?.strip_suffix(".ron")?.to_owned(), path));
    let mut files: Vec<_> =
        paths.filter_map(named).filter(|(name, _)| !name.starts_with('.')).collect();
    files.sort();
    files
}

/// Replaces or creates a file, all at once.
pub(crate) fn write_text(path: &Path, text: &str) -> io::Result<()> {
    let (path, _turn) = take_turn(path);
    replace(&path, text.as_bytes())
}

/// Changes a file's text, or `starter` if there is no file, keeping its encoding and line ends.
pub(crate) fn change_text(
    path: &Path,
    starter: &str,
    change: impl FnOnce(&str) -> Result<String, String>,
) -> Result<(), String> {
    let (real, _turn) = take_turn(path);
    let (old, encoding) = match read(&real) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            (starter.to_owned(), Encoding::Utf8)
        }
        read => read.map_err(|error| format!("Cannot read {}: {error}", path.display()))?,
    };
    let mut text = change(&old)?;
    if old.contains("\r\n") {
        text = text.replace("\r\n", "\n").replace('\n', "\r\n");
    }
    let marked = format!("\u{feff}{text}");
    let bytes = match encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf8Bom => marked.into_bytes(),
        Encoding::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    };
    replace(&real, &bytes).map_err(|error| format!("Cannot write {}: {error}", path.display()))
}

/// Renames a damaged file so that nothing overwrites it, and returns what to tell the user.
pub(crate) fn set_aside(path: &Path) -> String {
    let names = (1..).map(|n| {
        path.with_extension(if n == 1 { "damaged".to_owned() } else { format!("damaged{n}") })
    });
    let aside = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
    match fs::rename(path, &aside) {
        Ok(()) => {
            format!("{} was damaged, and has been set aside as {}", path.display(), aside.display())
        }
        Err(error) => format!("{} is damaged, and cannot be set aside: {error}", path.display()),
    }
}

/// The file that a path leads to, and a lock on its folder, so that two running programs change it
/// one after the other. Where folders cannot be locked, the later write wins whole.
fn take_turn(path: &Path) -> (PathBuf, Option<fs::File>) {
    // Writing through a link keeps the link, as people with managed dotfiles expect.
    let path = atomic::follow_links(path).ok().flatten().unwrap_or_else(|| path.to_owned());
    let lock = |folder: &Path| {
        let folder = fs::create_dir_all(folder).and_then(|()| fs::File::open(folder)).ok()?;
        // A program that hangs while it holds the lock must not freeze this one.
        for _ in 0..LOCK_PATIENCE_MS {
            match folder.try_lock() {
                Err(fs::TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
                locked => return locked.ok().map(|()| folder),
            }
        }
        None
    };
    let turn = lock(atomic::folder_of(&path));
    (path, turn)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link to `/dev/null` is a way to keep no settings.
    let Some(replacement) = Replacement::begin(path)? else { return fs::write(path, bytes) };
    replacement.file().write_all(bytes)?;
    atomic::sync(replacement.file())?;
    replacement.commit()
}
