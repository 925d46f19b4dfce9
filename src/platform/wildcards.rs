//! `*.csv` on a command line, where the shell has left it as it was typed.

use std::path::PathBuf;

use super::Platform;

/// What begins a long path on Windows. Its `?` is no wildcard.
const VERBATIM: &str = r"\\?\";

impl Platform {
    /// The files that an argument stands for, in order of name.
    ///
    /// Only on Windows is that any but itself. No name there has a `*` or a `?`, so they are always
    /// wildcards, while brackets are always letters. As in other shells, a wildcard does not match
    /// the dot that begins a name.
    pub fn expand(self, argument: PathBuf) -> Result<Vec<PathBuf>, String> {
        let has_wildcard = |text: &&str| text.trim_start_matches(VERBATIM).contains(['*', '?']);
        let Some(text) = argument.to_str().filter(has_wildcard).filter(|_| self == Self::Windows)
        else {
            return Ok(vec![argument]);
        };
        let options = glob::MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            require_literal_leading_dot: true,
        };
        let paths = glob::glob_with(&text.replace('[', "[[]"), options)
            .map_err(|error| format!("`{text}`: {}", error.msg))?;
        let mut files: Vec<PathBuf> =
            paths.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
        files.retain(|path| path.is_file());
        if files.is_empty() { Err(format!("no file matches `{text}`")) } else { Ok(files) }
    }

    /// The files that all these arguments stand for.
    pub fn expand_all(self, arguments: Vec<PathBuf>) -> Result<Vec<PathBuf>, String> {
        let each = arguments.into_iter().map(|argument| self.expand(argument));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }
}
