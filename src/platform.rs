//! What differs between Linux, macOS and Windows.
//!
//! A decision is a method of [`Platform`] that asks the system nothing, so tests on one system run
//! it for all three. The calls that only one system has are in `macos` and `windows`, and decide
//! nothing.

#[cfg(feature = "app")]
pub mod browser;
#[cfg(feature = "editor")]
pub mod console;
#[cfg(feature = "app")]
pub mod dialogs;
pub mod disk;
pub mod keys;
#[cfg(all(target_os = "macos", feature = "app"))]
pub mod macos;
#[cfg(test)]
mod tests;
#[cfg(feature = "editor")]
pub mod wildcards;
#[cfg(all(windows, feature = "editor"))]
mod windows;

/// A family of systems with the same habits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    /// Linux, and whatever is neither of the others.
    Linux,
    MacOs,
    Windows,
}

impl Platform {
    /// The one that this program was built for.
    pub const CURRENT: Self = match (cfg!(target_os = "macos"), cfg!(windows)) {
        (true, _) => Self::MacOs,
        (_, true) => Self::Windows,
        _ => Self::Linux,
    };

    /// The program, with its flags, that opens a text file for editing.
    #[cfg(feature = "egui")]
    pub fn text_editor(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Linux => ("xdg-open", &[]),
            Self::MacOs => ("open", &["-t"]),
            Self::Windows => ("notepad", &[]),
        }
    }

    /// Whether names that differ only in letter case are usually one file.
    #[cfg(feature = "editor")]
    pub fn ignores_case(self) -> bool {
        self != Self::Linux
    }

    /// Which of the user's two folders takes the settings. On macOS the one for configuration is
    /// for property lists only.
    #[cfg(feature = "editor")]
    pub fn settings_folder<T>(self, configuration: T, data: T) -> T {
        if self == Self::MacOs { data } else { configuration }
    }

    /// What would show a window, given which environment variables are set. Wayland comes before
    /// X11, as it does in winit.
    #[cfg(feature = "app")]
    pub fn display(self, is_set: impl Fn(&str) -> bool) -> Option<Display> {
        match self {
            Self::MacOs | Self::Windows => Some(Display::Native),
            _ if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") => Some(Display::Wayland),
            _ => is_set("DISPLAY").then_some(Display::X11),
        }
    }
}

/// A window system.
#[cfg(feature = "app")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Display {
    /// The one that macOS or Windows always has.
    Native,
    Wayland,
    X11,
}

#[cfg(feature = "app")]
impl Display {
    /// The one that this process would use.
    pub fn current() -> Option<Self> {
        Platform::CURRENT.display(|name| std::env::var_os(name).is_some_and(|it| !it.is_empty()))
    }

    /// Whether a window can take the focus. If not, it can only ask for attention.
    pub fn lets_windows_take_focus(self) -> bool {
        self != Self::Wayland
    }
}
