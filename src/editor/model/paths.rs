//! Which file a path means. `{stem}` and `{name}` stand for a file's name without and with its
//! extension.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::atomic;

/// The path that stands for standard input or output, when there is no window.
pub const PIPE: &str = "-";
const STEM: &str = "{stem}";
const NAME: &str = "{name}";

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// One name for a file, however a path leads to it and whether or not it exists.
pub fn place_of(path: &Path) -> PathBuf {
    let path = atomic::follow_links(path).ok().flatten().unwrap_or_else(|| path.to_owned());
    let in_folder = || Some(atomic::folder_of(&path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).or(std::path::absolute(&path).ok()).unwrap_or(path)
}

/// Whether a path has a place for a file's name.
pub fn is_template(path: &Path) -> bool {
    let text = path.to_string_lossy();
    text.contains(STEM) || text.contains(NAME)
}

/// The path that `template` means for `file`. A folder that really has such a name is left alone.
pub fn fill_template(template: &Path, file: &Path) -> PathBuf {
    if !is_template(template) {
        return template.to_owned();
    }
    let mut path = PathBuf::new();
    for part in template {
        let is_literal = !is_template(part.as_ref()) || path.join(part).is_dir();
        match part.to_str().filter(|_| !is_literal) {
            Some(part) => path.push(fill_part(part, file)),
            None => path.push(part),
        }
    }
    path
}

fn fill_part(mut rest: &str, file: &Path) -> OsString {
    let places = [(STEM, file.file_stem()), (NAME, file.file_name())];
    let mut filled = OsString::new();
    while let Some((at, place, name)) =
        places.iter().filter_map(|(place, name)| Some((rest.find(place)?, place, name))).min()
    {
        filled.extend([rest[..at].as_ref(), name.unwrap_or_default()]);
        rest = &rest[at + place.len()..];
    }
    filled.push(rest);
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_put_in_once_and_not_read_again() {
        let filled =
            fill_template("out/{stem}/{name}.{other}".as_ref(), "in/{name}.v2.csv".as_ref());
        assert_eq!(filled, Path::new("out/{name}.v2/{name}.v2.csv.{other}"));
    }
}
