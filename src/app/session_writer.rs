//! Keeping the session file in step with the window.

use std::path::PathBuf;
use std::time::Duration;

use crate::editor::prelude::*;
use crate::editor::session::{NoSession, Session};
use crate::table::Stamp;

/// Changes come in bursts, so the file is written this long after the first.
const PAUSE: Duration = Duration::from_millis(500);
/// How many columns' widths are looked at in every frame. The rest are written on closing.
const WATCHED_WIDTHS: usize = 500;

/// What is worth writing the file for, short of closing the window.
type Outline = (PaneTree<ScopeId>, Option<PathBuf>, Vec<String>, bool, Vec<ViewOutline>);

/// A view's filters, how many columns it shows and freezes, their widths, whether it wraps, and its
/// file's stamp.
type ViewOutline = (Vec<RowTest>, [usize; 2], f32, bool, Option<Stamp>);

fn outline_of(commands: &Commands, view: &View) -> ViewOutline {
    let width = |column: &usize| view.width_of(view.table().column_id(*column)?);
    (
        view.filters().iter().map(|filter| filter.test.clone()).collect(),
        [view.columns().len(), view.frozen()],
        view.columns().iter().take(WATCHED_WIDTHS).filter_map(width).sum(),
        view.wraps(),
        commands.document(view.document()).stamp(),
    )
}

pub struct SessionWriter {
    /// `None` if the file there must not be overwritten.
    path: Option<PathBuf>,
    /// The window's size, in the desktop's points.
    pub window: Option<(f32, f32)>,
    outline: Option<Outline>,
    due: Option<Duration>,
}

impl SessionWriter {
    pub fn restore(commands: &mut Commands, path: PathBuf, with_files: bool) -> Self {
        let mut writer = Self { path: None, window: None, outline: None, due: None };
        match Session::load(&path) {
            Ok(session) => {
                (writer.path, writer.window) = (Some(path), session.window);
                session.restore(commands, with_files);
            }
            Err(NoSession::SetAside(text)) => {
                writer.path = Some(path);
                commands.notify(Level::Warning, text);
            }
            Err(NoSession::Kept(text)) => commands.notify(Level::Warning, text),
        }
        writer
    }

    pub fn update(&mut self, ctx: &egui::Context, commands: &mut Commands) {
        let (size, now) = (ctx.content_rect().size() * ctx.zoom_factor(), commands.now());
        self.window = Some((size.x.round(), size.y.round()));
        let workspace = commands.workspace();
        let (file, command) = (
            workspace.recent_files.first().cloned(),
            commands
                .recent_lines()
                .iter()
                .take(1)
                .chain(commands.recent().first())
                .cloned()
                .collect(),
        );
        let views = commands.scopes::<View>().map(|(_, view)| outline_of(commands, view)).collect();
        let outline =
            Some((workspace.layout.clone(), file, command, workspace.shows_record, views));
        if outline != self.outline {
            self.outline = outline;
            self.due.get_or_insert(now + PAUSE);
        }
        match self.due.map(|due| due.saturating_sub(now)) {
            Some(Duration::ZERO) => self.save(commands),
            Some(left) => ctx.request_repaint_after(left),
            None => {}
        }
    }

    /// Writes the file, unless no frame has been drawn: then the window never opened.
    pub fn save(&mut self, commands: &mut Commands) {
        self.due = None;
        let Some(path) = self.path.as_ref().filter(|_| self.outline.is_some()) else { return };
        if let Err(error) = Session::of(commands, self.window).save(path) {
            commands.notify(
                Level::Warning,
                format!("The session will not be kept. Cannot write {}: {error}", path.display()),
            );
            self.path = None;
        }
    }
}
