//! Keys as files spell them, and the spellings that one physical press can stand for.

use std::fmt;

use crate::command::error::did_you_mean;
use crate::platform::Platform;
pub(crate) use crate::platform::keys::{ALT, CMD, CTRL, SHIFT};

const LONGEST_CHORD: usize = 4;

pub(crate) const PRIMARY: u8 = Platform::CURRENT.primary();

/// Stands for any key that types text. Its command gets the text as the argument `text`.
pub(crate) const TYPING: &str = "typing";

/// Each key's own name, what people see, and other spellings.
const NAMES: &[(&str, &str, &[&str])] = &[
    ("escape", "Esc", &["esc"]),
    ("tab", "Tab", &[]),
    ("enter", "Enter", &["return", "ret", "cr"]),
    ("space", "Space", &["spc", "spacebar"]),
    ("backspace", "Backspace", &["bs", "bksp"]),
    ("delete", "Del", &["del"]),
    ("insert", "Ins", &["ins"]),
    ("home", "Home", &[]),
    ("end", "End", &[]),
    ("pageup", "PgUp", &["pgup", "prior"]),
    ("pagedown", "PgDn", &["pgdn", "pgdown", "next"]),
    ("left", "Left", &["arrowleft", "leftarrow"]),
    ("right", "Right", &["arrowright", "rightarrow"]),
    ("up", "Up", &["arrowup", "uparrow"]),
    ("down", "Down", &["arrowdown", "downarrow"]),
    ("menu", "Menu", &["contextmenu", "apps"]),
    ("pause", "Pause", &[]),
    ("copy", "Copy", &[]),
    ("cut", "Cut", &[]),
    ("paste", "Paste", &[]),
    ("+", "+", &["plus"]),
    ("-", "-", &["minus", "dash"]),
    ("=", "=", &["equals", "equal"]),
    (",", ",", &["comma"]),
    (".", ".", &["period", "dot"]),
    (":", ":", &["colon"]),
    (";", ";", &["semicolon"]),
    ("/", "/", &["slash"]),
    ("\\", "\\", &["backslash", "intlbackslash"]),
    ("|", "|", &["pipe"]),
    ("?", "?", &["questionmark"]),
    ("!", "!", &["exclamationmark"]),
    ("[", "[", &["openbracket", "bracketleft"]),
    ("]", "]", &["closebracket", "bracketright"]),
    ("{", "{", &["opencurlybracket"]),
    ("}", "}", &["closecurlybracket"]),
    ("`", "`", &["backtick", "grave"]),
    ("'", "'", &["quote", "apostrophe"]),
    (TYPING, "Any text", &[]),
    ("click", "Click", &["leftclick"]),
    ("double_click", "Double-click", &["doubleclick", "dblclick"]),
    ("middle_click", "Middle-click", &["middleclick"]),
    ("right_click", "Right-click", &["rightclick"]),
    ("mouse_back", "Mouse Back", &["mouseback"]),
    ("mouse_forward", "Mouse Forward", &["mouseforward"]),
    ("wheel_up", "Wheel Up", &["wheelup", "scrollup"]),
    ("wheel_down", "Wheel Down", &["wheeldown", "scrolldown"]),
];

/// What Shift makes of the keys of a US keyboard for which the window system names no symbol.
const SHIFTED: [(&str, &str); 2] = [("234567890-,.'`", "@#$%^&*()_<>\"~"), ("1=[]\\;/", "!+{}|:?")];

fn modifier(platform: Platform, name: &str) -> Option<u8> {
    Some(match name {
        "ctrl" | "control" | "strg" | "ctl" => CTRL,
        "alt" | "option" | "opt" | "meta" => ALT,
        "shift" => SHIFT,
        "primary" | "cmd" | "command" | "mod" | "cmdorctrl" => platform.primary(),
        "super" | "win" => CMD,
        _ => return None,
    })
}

/// A key's own name, from any spelling of it.
fn key_name(spelling: &str) -> Option<String> {
    let lower = spelling.to_lowercase();
    let function = lower.strip_prefix('f').and_then(|number| number.parse::<u8>().ok());
    if let Some(number @ 1..=35) = function {
        return Some(format!("f{number}"));
    }
    if spelling.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return None;
    }
    if spelling.chars().count() == 1 {
        return Some(if lower.chars().count() == 1 { lower } else { spelling.to_owned() });
    }
    let plain = lower.replace(['_', '-'], "");
    let known = NAMES.iter().find(|(name, _, others)| *name == plain || others.contains(&&*plain));
    known.map(|(name, ..)| (*name).to_owned())
}

/// One key or mouse gesture with its modifiers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Keystroke {
    pub modifiers: u8,
    pub key: String,
}

impl Keystroke {
    pub fn new(modifiers: u8, key: &str) -> Self {
        Self { modifiers, key: key.to_owned() }
    }

    fn parse(platform: Platform, text: &str) -> Result<Self, String> {
        let (mut modifiers, mut rest) = (0, text);
        while let Some((name, after)) =
            rest.split_once(['+', '-']).filter(|(name, _)| !name.is_empty())
        {
            match modifier(platform, &name.to_lowercase()) {
                Some(_) if after.is_empty() => return Err(format!("`{text}` lacks a key")),
                Some(bit) => (modifiers, rest) = (modifiers | bit, after),
                None if key_name(rest).is_some() => break,
                None => {
                    let hint = did_you_mean(name, ["ctrl", "alt", "shift", "primary"]);
                    return Err(format!("unknown modifier `{name}`{hint}"));
                }
            }
        }
        match key_name(rest) {
            Some(key) => Ok(Self { modifiers, key }),
            None if modifier(platform, &rest.to_lowercase()).is_some() => {
                Err(format!("`{rest}` needs a key to go with it, as in `{rest}+k`"))
            }
            None => {
                let names = NAMES.iter().map(|(name, ..)| *name);
                Err(format!("unknown key `{rest}`{}", did_you_mean(rest, names)))
            }
        }
    }

    /// Whether the keyboard has it.
    pub fn is_key(&self) -> bool {
        !(self.key.contains("click")
            || self.key.starts_with("mouse_")
            || self.key.starts_with("wheel_"))
    }

    /// The text that it types, on a US keyboard.
    fn text(&self) -> Option<String> {
        let text = if self.key == "space" { " " } else { &self.key };
        let types = self.modifiers & !SHIFT == 0 && text.chars().count() == 1;
        types.then(|| if self.modifiers == SHIFT { text.to_uppercase() } else { text.to_owned() })
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, names: [&str; 4], key: &str) -> fmt::Result {
        let held = [CTRL, CMD, ALT, SHIFT].into_iter().zip(names);
        held.filter(|(bit, _)| self.modifiers & bit != 0)
            .try_for_each(|(_, name)| write!(f, "{name}+"))?;
        f.write_str(key)
    }
}

/// As people see it, or with `{:#}` as files spell it.
impl fmt::Display for Keystroke {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cmd_spelt, cmd_shown) = Platform::CURRENT.cmd_names();
        if f.alternate() {
            return self.write(f, ["ctrl", cmd_spelt, "alt", "shift"], &self.key);
        }
        let named = NAMES.iter().find(|(name, ..)| *name == self.key);
        let key =
            named.map_or_else(|| self.key.to_uppercase(), |(_, shown, _)| (*shown).to_owned());
        self.write(f, ["Ctrl", cmd_shown, "Alt", "Shift"], &key)
    }
}

/// One keystroke, or a chord of several.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Keys(pub Vec<Keystroke>);

impl Keys {
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::parse_on(Platform::CURRENT, text)
    }

    pub fn parse_on(platform: Platform, text: &str) -> Result<Self, String> {
        // People write `Ctrl + S` too.
        let mut words: Vec<String> = Vec::new();
        for word in text.split_whitespace().take(8 * LONGEST_CHORD) {
            let last = words.last().map(|last| last.to_lowercase()).unwrap_or_default();
            let ends_in_modifier = |text: &str| {
                text.rsplit('+').next().and_then(|it| modifier(platform, it)).is_some()
            };
            let joins = last.strip_suffix('+').is_some_and(ends_in_modifier)
                || (word.starts_with('+') && ends_in_modifier(&last));
            match words.last_mut() {
                Some(last) if joins => last.push_str(word),
                _ => words.push(word.to_owned()),
            }
        }
        match words.len() {
            0 => Err("no key is given".to_owned()),
            1..=LONGEST_CHORD => words
                .iter()
                .map(|word| Keystroke::parse(platform, word))
                .collect::<Result<_, _>>()
                .map(Self),
            _ => Err(format!("a chord has at most {LONGEST_CHORD} keys")),
        }
    }

    /// Makes these the keys that a default keymap means by them on a platform.
    pub fn adapt_default(&mut self, platform: Platform) {
        if let Some(first) = self.0.first_mut() {
            let (modifiers, key) = platform.default_key(first.modifiers, &first.key);
            *first = Keystroke::new(modifiers, key);
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= LONGEST_CHORD
    }
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, stroke) in self.0.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            stroke.fmt(f)?;
        }
        Ok(())
    }
}

/// One press of a key: every keystroke that it can stand for, and the text that it types.
#[derive(Clone, Debug, Default)]
pub(crate) struct Press {
    /// The most natural spelling comes first.
    pub strokes: Vec<Keystroke>,
    pub text: Option<String>,
    pub repeat: bool,
}

impl Press {
    /// A press as the window system reports it: the key that the layout names (or the physical
    /// one, where the layout's has no name), the physical key, and the text that followed.
    pub fn reported(
        modifiers: u8,
        logical: &str,
        physical: Option<&str>,
        text: Option<&str>,
    ) -> Self {
        Self::reported_on(Platform::CURRENT, modifiers, logical, physical, text)
    }

    pub fn reported_on(
        platform: Platform,
        modifiers: u8,
        logical: &str,
        physical: Option<&str>,
        text: Option<&str>,
    ) -> Self {
        let modifiers = platform.modifiers_meant(modifiers, text);
        let mut press = Self::default();
        let mut add = |modifiers: u8, key: &str| {
            let stroke = Keystroke::new(modifiers, key);
            if !press.strokes.contains(&stroke) {
                press.strokes.push(stroke);
            }
        };
        let (logical, physical) = (key_name(logical), physical.and_then(key_name));
        let typed = text.filter(|text| text.chars().count() == 1).and_then(key_name);
        let is_symbol =
            |key: &str| key.chars().count() == 1 && !key.chars().all(char::is_alphabetic);
        // AltGr is not reported as a modifier: only the text shows that this was not the bare key.
        // Letters of other scripts keep their Latin key, so that bindings work in any layout.
        let other_script = |key: &str| key.chars().all(|c| c.is_alphabetic() && c >= '\u{370}');
        let is_bare = |key: &&String| {
            modifiers & ALT != 0
                || typed.as_ref().is_none_or(|typed| typed == *key || other_script(typed))
        };
        if let Some(typed) =
            typed.as_ref().filter(|typed| !other_script(typed) && modifiers & ALT == 0)
        {
            add(if is_symbol(typed) { modifiers & !SHIFT } else { modifiers }, typed);
        }
        let shifted = modifiers & SHIFT != 0;
        if let Some(key) = logical.as_ref().filter(is_bare) {
            if shifted && is_symbol(key) && Some(key) != physical.as_ref() {
                add(modifiers & !SHIFT, key);
            }
            add(modifiers, key);
        }
        if let Some(key) = physical.as_ref().filter(|key| shifted && is_symbol(key)) {
            if logical.as_ref().is_none_or(|logical| is_symbol(logical)) {
                add(modifiers, key);
            }
            let us_symbol =
                SHIFTED.iter().find_map(|(plain, upper)| upper.get(plain.find(key)?..)?.get(..1));
            if let Some(symbol) = us_symbol.filter(|_| text.is_none() && logical == physical) {
                add(modifiers & !SHIFT, symbol);
            }
        }
        if let Some(typed) = typed.as_ref().filter(|typed| other_script(typed)) {
            add(modifiers, typed);
        }
        press.text =
            text.filter(|_| platform.alt_types() || modifiers & ALT == 0).map(str::to_owned);
        press
    }
}

impl From<Keystroke> for Press {
    fn from(stroke: Keystroke) -> Self {
        Self { text: stroke.text(), strokes: vec![stroke], repeat: false }
    }
}
