//! What comes back at the next start: the layout, the open files as they were shown, and what was
//! used lately.

mod outlook;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use outlook::Outlook;
pub use outlook::{install, restore_views};
use serde::{Deserialize, Serialize};

use crate::editor::commands::file::open::Open;
use crate::editor::panels::panel_named;
use crate::editor::prelude::*;
use crate::table::{Escape, Overrides, SheetChoice, Spacing, detect};
use crate::text_file::{read_text, set_aside, write_text};

/// The version of the session file that this release reads and writes.
const VERSION: u64 = 1;

/// The one field that a session file of any version has.
#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

/// The session file. Fields may be added, with defaults; none may change its meaning.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    version: u64,
    layout: Option<PaneTree<Pane>>,
    recent_files: Vec<PathBuf>,
    recent_commands: Vec<String>,
    recent_lines: Vec<String>,
    hides_record: bool,
    /// The window's width and height, in points.
    pub window: Option<(f32, f32)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Pane {
    File(OpenFile),
    /// A side panel, by its scope's name.
    Panel(String),
    /// The room for tables, while none with a file is open.
    Empty,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct OpenFile {
    path: PathBuf,
    /// The cursor, from 0.
    row: usize,
    column: usize,
    active: bool,
    /// The parts of the dialect that the user chose.
    delimiter: Option<u8>,
    quote: Option<u8>,
    encoding: Option<String>,
    header_row: Option<usize>,
    escape: Option<Escape>,
    spacing: Option<Spacing>,
    sheet: Option<String>,
    wraps: bool,
    outlook: Option<Box<Outlook>>,
}

/// Why there is no session to start from.
pub enum NoSession {
    /// The file has been renamed, as this message says.
    SetAside(String),
    /// The file is still there, and must not be overwritten.
    Kept(String),
}

impl Session {
    /// Reads the session file. Having none is no failure.
    pub fn load(path: &Path) -> Result<Self, NoSession> {
        let text = match read_text(path) {
            Ok(text) => text,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::default()),
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                return Err(NoSession::SetAside(set_aside(path)));
            }
            Err(error) => {
                return Err(NoSession::Kept(format!("Cannot read {}: {error}", path.display())));
            }
        };
        let version = ron::from_str::<Versioned>(&text).ok().map(|it| it.version);
        if let Some(version) = version.filter(|version| *version > VERSION) {
            return Err(NoSession::Kept(format!(
                "{} is of version {version}, from a newer Rowcall. \
                 It is left as it is, and this session will not be kept.",
                path.display()
            )));
        }
        ron::from_str(&text).map_err(|_| NoSession::SetAside(set_aside(path)))
    }

    pub fn save(&self, path: &Path) -> std::io::Result<()> {
        let text = ron::ser::to_string_pretty(self, ron::ser::PrettyConfig::default());
        write_text(path, &text.map_err(std::io::Error::other)?)
    }

    /// The session as it is now.
    pub fn of(commands: &Commands, window: Option<(f32, f32)>) -> Self {
        let workspace = commands.workspace();
        let mut pane = |scope: &ScopeId| {
            let Some(view) = commands.state::<View>(*scope) else {
                return Some(
                    panel_named(commands.scope_name(*scope))
                        .map_or(Pane::Empty, |kind| Pane::Panel(kind.name.to_owned())),
                );
            };
            let document = commands.document(view.document());
            let Some(path) =
                document.source().map(Path::to_owned).filter(|path| path.to_str().is_some())
            else {
                return Some(Pane::Empty);
            };
            let (Place { row, column }, chosen) = (view.place_to_resume(), document.overrides());
            let Overrides { delimiter, quote, header_row, escape, spacing, .. } = chosen;
            let (encoding, active) =
                (chosen.encoding.map(detect::encoding_name), workspace.active == Some(*scope));
            Some(Pane::File(OpenFile {
                path,
                row,
                column,
                active,
                delimiter,
                quote,
                encoding,
                header_row,
                escape,
                spacing,
                sheet: document
                    .workbook()
                    .and_then(|it| SheetChoice::of(&it.sheets, it.sheet))
                    .map(|it| it.as_str().to_owned()),
                wraps: view.wraps(),
                outlook: Outlook::of(commands, *scope, view).map(Box::new),
            }))
        };
        Self {
            version: VERSION,
            layout: workspace.layout.filter_map(&mut pane),
            recent_files: workspace
                .recent_files
                .iter()
                .filter(|path| path.to_str().is_some())
                .cloned()
                .collect(),
            recent_commands: commands.recent().to_vec(),
            recent_lines: commands.recent_lines().to_vec(),
            hides_record: !workspace.shows_record,
            window,
        }
    }

    /// Brings the session back into an empty workspace, with or without its open files.
    pub fn restore(self, commands: &mut Commands, with_files: bool) {
        let panes: Vec<&Pane> = self.layout.iter().flat_map(PaneTree::panes).collect();
        let open = |pane: &&Pane| match pane {
            Pane::File(file) if with_files => file.open(commands),
            Pane::Panel(name) => panel_named(name).map(|kind| (kind.open)(commands)),
            Pane::File(_) | Pane::Empty => None,
        };
        let mut scopes: Vec<Option<ScopeId>> = panes.iter().map(open).collect();
        let room = panes.iter().position(|pane| !matches!(pane, Pane::Panel(_)));
        if let Some((room, (welcome, _))) = room.zip(commands.scopes::<Welcome>().next()) {
            scopes[room] = Some(welcome);
        }
        let active = panes.iter().position(|pane| matches!(pane, Pane::File(file) if file.active));
        let active = active.and_then(|index| scopes[index]);

        let workspace = commands.workspace_mut();
        let (mut scopes, mut unplaced) =
            (scopes.into_iter(), workspace.layout.panes().copied().collect::<Vec<_>>());
        let mut place = |_: &Pane| {
            let scope = scopes.next()??;
            Some(unplaced.swap_remove(unplaced.iter().position(|other| *other == scope)?))
        };
        if let Some(layout) = self
            .layout
            .as_ref()
            .and_then(|it| it.filter_map(&mut place))
            .filter(|_| unplaced.is_empty())
        {
            workspace.layout = layout;
        }
        (workspace.recent_files, workspace.shows_record) = (self.recent_files, !self.hides_record);
        commands.set_recent(self.recent_commands);
        commands.set_recent_lines(self.recent_lines);
        commands.focus(commands.root());
        active.into_iter().for_each(|view| commands.focus(view));
    }
}

impl OpenFile {
    /// Opens a view of the file, unless it has gone.
    fn open(&self, commands: &mut Commands) -> Option<ScopeId> {
        let view = match commands.workspace().document_of(&self.path) {
            Some(id) => open_view(commands, View::new(id, commands.document(id).table().clone())),
            None if self.path.is_file() => {
                let encoding =
                    self.encoding.as_deref().and_then(|name| detect::parse_encoding(name).ok());
                let overrides = Overrides {
                    encoding,
                    delimiter: self.delimiter,
                    quote: self.quote,
                    header_row: self.header_row,
                    escape: self.escape,
                    spacing: self.spacing,
                    sheet: self.sheet.as_deref().and_then(|it| SheetChoice::parse(it).ok()),
                };
                let open = Open::file(&self.path, &overrides);
                commands.dispatch(open);
                commands.find_view(WhichTable::File(&self.path))?.0
            }
            None => return None,
        };
        commands.state_mut::<View>(view)?.resume_at(Place { row: self.row, column: self.column });
        commands.state_mut::<View>(view)?.set_wraps(self.wraps);
        self.outlook.iter().for_each(|outlook| outlook.clone().queue(commands, view));
        Some(view)
    }
}
