//! Paths as arguments.
//!
//! An argument is text, and a file's name need not be. No path holds a NUL, so a NUL and four
//! hexadecimal digits stand for each byte (on Windows, each lone surrogate) that is not Unicode.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::command::{Kind, Param, Route};

const MARK: char = '\0';

#[cfg(not(windows))]
fn encode(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("{MARK}{byte:04x}")));
    }
    text
}

#[cfg(windows)]
fn encode(path: &Path) -> String {
    let units = std::os::windows::ffi::OsStrExt::encode_wide(path.as_os_str());
    let marked =
        |lone: std::char::DecodeUtf16Error| format!("{MARK}{:04x}", lone.unpaired_surrogate());
    char::decode_utf16(units).map(|letter| letter.map_or_else(marked, String::from)).collect()
}

/// The part of a name that a mark's digits stand for, if this system has such names.
fn unit(digits: &str) -> Option<OsString> {
    let code = u16::from_str_radix(digits, 16).ok().filter(|code| *code >= 0x80)?;
    std::cfg_select! {
        unix => { Some(std::os::unix::ffi::OsStringExt::from_vec(vec![u8::try_from(code).ok()?])) }
        windows => { Some(std::os::windows::ffi::OsStringExt::from_wide(&[code])) }
        _ => { char::from_u32(code.into()).map(|letter| letter.to_string().into()) }
    }
}

pub(in crate::command) fn decode(text: &str) -> Result<PathBuf, String> {
    let mut parts = text.split(MARK);
    let mut path = OsString::from(parts.next().unwrap_or_default());
    for part in parts {
        let read = part.split_at_checked(4).and_then(|(digits, rest)| Some((unit(digits)?, rest)));
        let (unit, rest) = read.ok_or("a path cannot hold a NUL")?;
        path.push(unit);
        path.push(rest);
    }
    Ok(path.into())
}

impl Param for PathBuf {
    fn kind() -> Kind {
        Kind::Path
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        if text.is_empty() {
            Err("the path is empty".to_owned())
        } else {
            Ok(expand_home(decode(text)?))
        }
    }

    fn to_text(&self) -> String {
        encode(self)
    }

    fn complete(typed: &str, _: &Route<'_>) -> Vec<String> {
        const MOST: usize = 2000;
        let folder = typed.rfind(std::path::is_separator).map_or("", |end| &typed[..=end]);
        let entries = std::fs::read_dir(Path::new(".").join(expand_home(folder.into())));
        let mut names: Vec<String> = (entries.into_iter().flatten().flatten().take(MOST))
            .filter_map(|entry| {
                let name = entry.file_name().into_string().ok()?;
                let slash = if entry.path().is_dir() { std::path::MAIN_SEPARATOR_STR } else { "" };
                let wanted = !name.starts_with('.') || typed[folder.len()..].starts_with('.');
                wanted.then(|| format!("{folder}{name}{slash}"))
            })
            .collect();
        names.sort();
        names
    }
}

fn expand_home(path: PathBuf) -> PathBuf {
    let is_in_home = path.as_os_str().as_encoded_bytes().starts_with(b"~/");
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) if is_in_home => home.join(rest),
        _ => path,
    }
}

/// A path to write to. It is asked for with a save dialog, and a `PathBuf` with an open dialog.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavePath(pub PathBuf);

impl Param for SavePath {
    fn kind() -> Kind {
        Kind::SavePath
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        PathBuf::parse(text, route).map(Self)
    }

    fn to_text(&self) -> String {
        self.0.to_text()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        PathBuf::complete(typed, route)
    }
}
