//! Which modifiers mean what, and which keys a system has uses of its own for.

use super::Platform;

pub const CTRL: u8 = 1;
pub const ALT: u8 = 2;
pub const SHIFT: u8 = 4;
/// Cmd on macOS, and the Super or Windows key elsewhere.
pub const CMD: u8 = 8;

impl Platform {
    /// The modifier of most shortcuts.
    pub const fn primary(self) -> u8 {
        if matches!(self, Self::MacOs) { CMD } else { CTRL }
    }

    /// The modifier with which the caret moves by a word.
    pub fn by_word(self) -> u8 {
        if self == Self::MacOs { ALT } else { CTRL }
    }

    /// [`CMD`] as files spell it, and as people see it.
    pub fn cmd_names(self) -> (&'static str, &'static str) {
        if self == Self::MacOs { ("cmd", "Cmd") } else { ("super", "Super") }
    }

    /// Whether Alt and a character types, as Option does, and is not only a shortcut.
    pub fn alt_types(self) -> bool {
        self == Self::MacOs
    }

    /// The modifiers of a press that count for bindings, given the text that it typed.
    ///
    /// Many Mac layouts have `@`, brackets and the backslash only under Option. There it is part
    /// of the character, as AltGr is elsewhere, and no binding may take it for Alt.
    pub fn modifiers_meant(self, held: u8, text: Option<&str>) -> u8 {
        let is_ascii = matches!(text.map(str::as_bytes), Some([byte]) if byte.is_ascii_graphic());
        if self.alt_types() && is_ascii { held & !ALT } else { held }
    }

    /// What stands in for a key of a program's default keymap, which is written once for all
    /// systems. On macOS, Option and a character types one or begins an accent, and Cmd+H hides
    /// the program.
    pub fn default_key(self, modifiers: u8, key: &str) -> (u8, &str) {
        match (self, modifiers & !SHIFT, key) {
            (Self::MacOs, ALT, _) if key.chars().count() == 1 => (modifiers | CTRL, key),
            (Self::MacOs, _, "h") if modifiers == CMD => (CMD | ALT, "f"),
            _ => (modifiers, key),
        }
    }

    /// Why a window is never told of a key, if it is not.
    pub fn why_kept(self, modifiers: u8, key: &str) -> Option<&'static str> {
        match (self, key) {
            (Self::MacOs, "h") if modifiers & !ALT == CMD => {
                Some("macOS hides programs with this key")
            }
            (Self::MacOs, "tab") if modifiers & !SHIFT == CMD => {
                Some("macOS switches programs with this key")
            }
            (Self::Windows, "tab") if modifiers & ALT != 0 => {
                Some("Windows switches programs with this key")
            }
            (Self::Linux | Self::Windows, _) if modifiers & CMD != 0 => {
                Some("this system keeps the Super key to itself; use `ctrl` or `alt`")
            }
            _ => None,
        }
    }
}
