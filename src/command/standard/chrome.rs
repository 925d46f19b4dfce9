//! The commands and scopes of the palette, the menus, the key editor and themes.
//!
//! `surface` handles them. They are declared here so that a build with no window still lists
//! them, and checks a keymap that binds them.

use crate::command::{Commands, Kind, Param, Route};

/// The id of any command, as a parameter.
pub(crate) struct CommandId(pub String);

impl Param for CommandId {
    fn kind() -> Kind {
        Kind::Custom("command")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let known = route.commands.declaration(text).map(|_| Self(text.to_owned()));
        known.ok_or_else(|| route.commands.unknown_command(text))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }

    fn complete(_: &str, route: &Route<'_>) -> Vec<String> {
        route.commands.declarations().map(|declaration| declaration.id().to_owned()).collect()
    }
}

/// The names of the themes that can be chosen, as a service.
#[derive(Default)]
pub(crate) struct ThemeNames {
    pub all: Vec<String>,
    pub chosen: String,
}

/// Declares a parameter type that is one of some names which the program knows at the time.
macro_rules! name_param {
    ($(#[$meta:meta])* $type:ident, $what:literal, $names:expr, $current:expr) => {
        $(#[$meta])*
        pub(crate) struct $type(pub String);

        impl $crate::command::Param for $type {
            fn kind() -> $crate::command::Kind {
                $crate::command::Kind::Custom($what)
            }

            fn parse(text: &str, route: &$crate::command::Route<'_>) -> Result<Self, String> {
                let names = Self::complete("", route);
                if names.iter().any(|name| name == text) {
                    return Ok(Self(text.to_owned()));
                }
                let hint = $crate::command::error::did_you_mean(text, names);
                Err(format!("there is no {} `{text}`{hint}", $what))
            }

            fn to_text(&self) -> String {
                self.0.clone()
            }

            fn complete(_: &str, route: &$crate::command::Route<'_>) -> Vec<String> {
                let names: fn(&$crate::command::Commands) -> Option<Vec<String>> = $names;
                names(route.commands).unwrap_or_default()
            }

            fn from_context(route: &$crate::command::Route<'_>) -> Option<String> {
                let current: fn(&$crate::command::Commands) -> Option<String> = $current;
                current(route.commands)
            }
        }
    };
}
pub(crate) use name_param;

name_param!(
    /// A theme, or `system`.
    ThemeName,
    "theme",
    |commands| Some(commands.service::<ThemeNames>()?.all.clone()),
    |commands| Some(commands.service::<ThemeNames>()?.chosen.clone())
);
name_param!(
    /// A keymap that is built in.
    KeymapName,
    "keymap",
    |commands| Some(commands.keymap.choices()),
    |commands| Some(commands.keymap.extends.clone())
);

crate::command! {
    /// Moves the highlight in a list, a menu or a dialog.
    #[non_exhaustive]
    pub struct MoveInList("list.move", "Move in List").hidden().passive().windowed().repeats().count("by") {
        /// How many entries down; negative for up.
        by: i64,
        /// Whether to select on the way, where several can be selected.
        extend: bool = false,
    }

    /// Puts the highlight on one entry of a list.
    #[non_exhaustive]
    pub struct SelectInList("list.select", "Select in List").hidden().windowed() {
        /// The entry's number, from 1.
        entry: usize,
        /// Whether to select all up to it, where several can be selected.
        extend: bool = false,
    }

    /// Acts on the highlighted entry.
    #[non_exhaustive]
    pub struct Accept("list.accept", "Accept").icon("check").hidden().passive().windowed() {
        /// The entry's number, from 1, in place of the highlighted one.
        entry: Option<usize>,
    }

    /// Goes through all of a command's parameters, the optional ones too; in a prompt, takes the
    /// highlighted value and goes on to them.
    pub(crate) struct PaletteOptions("palette.options", "Options").hidden().passive().windowed() {}

    /// Goes to a tab, a file or another place by a few letters of its name.
    #[non_exhaustive]
    pub struct QuickOpen("palette.quick_open", "Quick Open")
        .icon("search").alias("go to file, go to anything, switch tab").passive().windowed() {
        /// The text to start with, such as `@`.
        query: Option<String>,
    }

    /// Goes back to the previous prompt, from an empty one.
    pub(crate) struct PaletteBack("palette.back", "Back").hidden().passive().windowed() {}

    /// Answers a prompt for a path with the system's file dialog.
    pub(crate) struct Browse("palette.browse", "Browse").icon("folder-open").hidden().passive().windowed() {}

    /// Opens a command's prompts with these arguments filled in, to be changed before it runs.
    pub(crate) struct Prompt("palette.prompt", "Run with Options")
        .hidden().passive().windowed().forwards_args() {
        /// The command. Further arguments are handed on to it.
        command: CommandId,
    }

    /// Opens a menu of the menu bar.
    pub(crate) struct OpenMenu("menu.open", "Open Menu").hidden().passive().windowed() {
        /// The menu's name; the first by default.
        menu: Option<String>,
    }

    /// Goes into or out of a submenu, or else to a neighbouring menu of the menu bar.
    pub(crate) struct SwitchMenu("menu.switch", "Switch Menu").hidden().passive().windowed().repeats() {
        /// How many menus to the right; negative for left.
        by: i64,
    }

    /// Highlights an item of the open menu or of a submenu, and shows the submenu that it has.
    pub(crate) struct PointInMenu("menu.point", "Point in Menu").hidden().passive().windowed() {
        /// How many submenus deep the item is.
        depth: usize,
        /// The item's number, from 1.
        entry: usize,
    }

    /// Highlights the next menu item that starts with some letters.
    pub(crate) struct JumpInMenu("menu.jump", "Jump in Menu").hidden().passive().windowed() {
        /// The letters.
        text: String,
    }

    /// Opens the focused panel's context menu.
    #[non_exhaustive]
    pub struct ContextMenu("menu.context", "Context Menu").hidden().passive().windowed() {
        /// Which context menu; the one named as the focused scope by default.
        menu: Option<String>,
    }

    /// Lists the toolbar's buttons that do not fit.
    pub(crate) struct Overflow("menu.overflow", "More Buttons").icon("ellipsis").hidden().passive().windowed() {}

    /// Offers to change a command's key, to copy it, to hide its item or to pin it to the toolbar.
    pub(crate) struct Customize("menu.customize", "Customize Command")
        .hidden().passive().windowed().forwards_args() {
        /// The command. Further arguments are the command's.
        command: CommandId,
        /// The menu or toolbar that its item is in, as `menus.ron` names it.
        shown_in: Option<String>,
    }

    /// Puts a command on the clipboard as one line, for the palette or for `--do`.
    pub(crate) struct CopyCommand("menu.copy_command", "Copy Command")
        .icon("clipboard-copy").hidden().passive().windowed().forwards_args() {
        /// The command. Further arguments are the command's.
        command: CommandId,
    }

    /// Takes an item out of a menu or a toolbar.
    pub(crate) struct Hide("menu.hide", "Hide Item").icon("eye-off").hidden().windowed().forwards_args() {
        /// The command. Further arguments are the item's.
        command: CommandId,
        /// The menu or toolbar, as `menus.ron` names it.
        shown_in: Option<String>,
    }

    /// Brings back every button and menu item that your menus file removes.
    pub(crate) struct ShowHidden("menu.show_hidden", "Show Hidden Items")
        .icon("eye").menu("Settings", 2).alias("restore buttons, reset toolbar, reset menus").windowed() {}

    /// Opens your menus file in a text editor, creating a commented starter if there is none.
    pub(crate) struct OpenMenusFile("menu.open_file", "Open Menus File")
        .icon("file-code").menu("Settings", 2).alias("customize toolbar, customize menus").windowed() {}

    /// Adds a button to the main toolbar.
    pub(crate) struct Pin("toolbar.pin", "Pin to Toolbar").icon("pin").alias("add to quick access")
        .windowed().forwards_args() {
        /// The command. Further arguments are the button's.
        command: CommandId,
        /// Whether to prompt for the button's arguments first.
        ask: bool = false,
    }

    /// Takes a button off the main toolbar.
    pub(crate) struct Unpin("toolbar.remove", "Remove from Toolbar").icon("pin-off").windowed().forwards_args() {
        /// The command. Further arguments are the button's.
        command: CommandId,
    }

    /// Closes the messages that are showing.
    pub(crate) struct Dismiss("toasts.dismiss", "Dismiss Messages").icon("x").alias("clear notifications")
        .passive().windowed() {}

    /// Makes everything larger.
    pub(crate) struct ZoomIn("view.zoom_in", "Zoom In").icon("zoom-in").menu("View", 8)
        .alias("increase font size, bigger larger text magnify")
        .passive().windowed().repeats() {}

    /// Makes everything smaller.
    pub(crate) struct ZoomOut("view.zoom_out", "Zoom Out").icon("zoom-out").menu("View", 8)
        .alias("decrease font size, smaller text shrink")
        .passive().windowed().repeats() {}

    /// Goes back to the normal size.
    pub(crate) struct ZoomReset("view.zoom_reset", "Reset Zoom").menu("View", 8)
        .alias("default font size, actual size 100%")
        .passive().windowed() {}

    /// Changes the colours, showing each theme as it is highlighted.
    pub(crate) struct ChooseTheme("theme.choose", "Choose Theme")
        .icon("palette").menu("Settings", 0).alias("dark mode, light mode, color theme scheme, colours appearance night high contrast")
        .preview("theme.preview").passive().windowed() {
        /// The theme, or `system` to follow the desktop.
        name: ThemeName,
    }

    /// Shows a theme without keeping it.
    pub(crate) struct PreviewTheme("theme.preview", "Preview Theme").hidden().passive().windowed() {
        /// The theme; left out, the chosen one is shown again.
        name: Option<ThemeName>,
    }

    /// Chooses the built-in keymap that your own keys add to.
    pub(crate) struct ChooseKeymap("keymap.choose", "Choose Keymap")
        .menu("Settings", 1).alias("vim emacs, keybindings preset").windowed() {
        /// The keymap.
        name: KeymapName,
    }

    /// Opens your keymap file in a text editor, creating a commented starter if there is none.
    pub(crate) struct OpenKeymapFile("keymap.open_file", "Open Keymap File")
        .icon("file-code").alias("keybindings json").menu("Settings", 1).panel("keys", 2).windowed() {}

    /// Opens your settings file in a text editor, creating it if there is none.
    pub(crate) struct OpenSettingsFile("settings.open_file", "Open Settings File")
        .icon("settings").menu("Settings", 0).alias("settings, open settings").windowed() {}

    /// Shows or hides the key editor: every command with its keys.
    #[non_exhaustive]
    pub struct ShowKeys("keys.show", "Key Editor")
        .icon("keyboard").menu("Settings", 1).alias("keyboard shortcuts bindings, keybindings hotkeys, customize keyboard").windowed() {}

    /// Records a new key for a command, in place of the one it has.
    pub(crate) struct RecordKey("keys.record", "Change Key")
        .icon("pencil").panel("keys", 0).alias("remap rebind, assign shortcut")
        .windowed().forwards_args() {
        /// The command; in the key editor, the highlighted one. Further arguments are the command's.
        command: Option<CommandId>,
    }

    /// Records one more key for the command highlighted in the key editor.
    pub(crate) struct AddKey("keys.add", "Add Key").icon("plus").panel("keys", 0).windowed() {}

    /// Unbinds the key highlighted in the key editor.
    pub(crate) struct RemoveKey("keys.remove", "Remove Key").icon("trash-2").panel("keys", 0).windowed() {}

    /// Gives the command highlighted in the key editor its built-in keys back.
    pub(crate) struct ResetKeys("keys.reset", "Reset Keys").icon("rotate-ccw").panel("keys", 0).windowed() {}

    /// Finds, in the key editor, what a key does, by pressing it.
    pub(crate) struct FindKey("keys.find", "Search by Pressing a Key").icon("scan-search").panel("keys", 1).windowed() {}

    /// Shows or hides the route inspector, which tells why a key did what it did.
    pub(crate) struct ShowInspector("inspector.show", "Route Inspector")
        .icon("route").menu("Settings", 2).alias("why did my key do nothing, troubleshoot shortcuts").windowed() {}
}

pub(super) fn declare(commands: &mut Commands) {
    for (name, takes_text) in [
        ("palette", true),
        ("menu", false),
        ("recorder", false),
        ("keys", true),
        ("inspector", false),
    ] {
        commands.reserve(name, takes_text);
    }
    macro_rules! declare {
        ($($command:ty),+) => { $(commands.declare::<$command>();)+ };
    }
    declare!(
        MoveInList,
        SelectInList,
        Accept,
        PaletteOptions,
        PaletteBack,
        Browse,
        Prompt,
        JumpInMenu
    );
    declare!(OpenMenu, SwitchMenu, ContextMenu, Overflow, Customize, Pin, Unpin, Dismiss);
    declare!(ZoomIn, ZoomOut, ZoomReset, ChooseTheme, PreviewTheme, ShowKeys, ChooseKeymap);
    declare!(
        QuickOpen,
        PointInMenu,
        OpenSettingsFile,
        CopyCommand,
        Hide,
        OpenMenusFile,
        ShowHidden
    );
    declare!(OpenKeymapFile, RecordKey, AddKey, RemoveKey, ResetKeys, FindKey, ShowInspector);
}
