//! Everything that is open: the service that all of the editor's handlers share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::document::Document;
use super::identity::{DocumentId, EditKey};
use super::layout::PaneTree;
use super::paths::place_of;
use super::scopes::{CellEditor, Draft, FieldEditor};
use super::view::View;
use crate::command::{Commands, Scope, ScopeId};
use crate::table::schema::Field;

const MOST_RECENT_FILES: usize = 20;
const INSTALLED: &str = "the workspace is provided before any of its commands is registered";
const HAS_DOCUMENT: &str = "a document is closed only with its last view";

pub struct Workspace {
    pub documents: BTreeMap<DocumentId, Document>,
    /// The views and side panels, as they are docked. It is never empty.
    pub layout: PaneTree<ScopeId>,
    /// The view that last had the focus, which side panels show.
    pub active: Option<ScopeId>,
    pub recent_files: Vec<PathBuf>,
    pub shows_record: bool,
    /// Where unsaved edits are journalled, if they are.
    pub recovery_folder: Option<PathBuf>,
    /// Set once nothing stands in the way of closing the window.
    pub quitting: bool,
    last_document: u64,
}

/// Which table is meant.
#[derive(Clone, Copy)]
pub enum WhichTable<'a> {
    /// The one that last had the focus.
    Active,
    Document(DocumentId),
    /// The one that is read from or saved in a file, under whichever of its names.
    File(&'a Path),
}

impl Workspace {
    pub fn new(welcome: ScopeId) -> (Self, EditKey) {
        let workspace = Self {
            documents: BTreeMap::new(),
            layout: PaneTree::of(welcome),
            active: None,
            recent_files: Vec::new(),
            shows_record: true,
            recovery_folder: None,
            quitting: false,
            last_document: 0,
        };
        (workspace, EditKey(()))
    }

    pub fn add(&mut self, mut document: Document) -> DocumentId {
        self.last_document += 1;
        if let Some(folder) = &self.recovery_folder {
            document.journal_in(folder);
        }
        self.documents.insert(DocumentId(self.last_document), document);
        DocumentId(self.last_document)
    }

    /// The document of [`WhichTable::File`].
    pub fn document_of(&self, path: &Path) -> Option<DocumentId> {
        let wanted = Some(place_of(path));
        let is_its = |it: &Document| it.path().or(it.source()).map(place_of) == wanted;
        self.documents.iter().find(|(_, it)| is_its(it)).map(|(id, _)| *id)
    }

    pub fn note_recent(&mut self, path: &Path) {
        self.recent_files.retain(|other| other != path);
        self.recent_files.insert(0, path.to_owned());
        self.recent_files.truncate(MOST_RECENT_FILES);
    }
}

/// The ways from the command system into the workspace.
pub trait HasWorkspace {
    fn commands(&self) -> &Commands;
    fn workspace_mut(&mut self) -> &mut Workspace;

    fn workspace(&self) -> &Workspace {
        self.commands().service().expect(INSTALLED)
    }

    fn document(&self, id: DocumentId) -> &Document {
        self.workspace().documents.get(&id).expect(HAS_DOCUMENT)
    }

    fn document_mut(&mut self, id: DocumentId) -> &mut Document {
        self.workspace_mut().documents.get_mut(&id).expect(HAS_DOCUMENT)
    }

    /// The view on the route from `scope`.
    fn view(&self, scope: ScopeId) -> Option<&View> {
        self.commands().nearest::<View>(scope).map(|(_, view)| view)
    }

    fn views_of(&self, document: DocumentId) -> Vec<ScopeId> {
        let views = self.commands().scopes::<View>();
        views.filter(|(_, view)| view.document() == document).map(|(scope, _)| scope).collect()
    }

    /// A view of a table: the active one, if that is.
    fn find_view(&self, which: WhichTable<'_>) -> Option<(ScopeId, &View)> {
        let active = self.workspace().active;
        let views = match which {
            WhichTable::Active => Vec::from_iter(active),
            WhichTable::Document(id) => self.views_of(id),
            WhichTable::File(path) => self.views_of(self.workspace().document_of(path)?),
        };
        let scope = active.filter(|active| views.contains(active)).or(views.first().copied())?;
        self.commands().nearest(scope)
    }

    /// The scope of type `T` in the view that is on the route from `scope`.
    fn part<T: Scope>(&self, scope: ScopeId) -> Option<(ScopeId, &T)> {
        let (commands, view) = (self.commands(), self.commands().nearest::<View>(scope)?.0);
        commands.scopes::<T>().find(|(id, _)| commands.route(*id).any(|id| id == view))
    }

    /// The pane that a scope is in.
    fn pane_of(&self, scope: ScopeId) -> Option<ScopeId> {
        let layout = &self.workspace().layout;
        self.commands().route(scope).find(|id| layout.panes().any(|pane| pane == id))
    }

    /// The one draft that is open, if any: whatever would open another commits it first.
    fn open_draft(&self) -> Option<(ScopeId, &Draft)> {
        let in_grid = self.commands().scopes::<CellEditor>().map(|(scope, it)| (scope, &it.0));
        let in_record = self.commands().scopes::<FieldEditor>().map(|(scope, it)| (scope, &it.0));
        in_grid.chain(in_record).next()
    }

    /// Whether a document has anything to lose, counting text that is still being typed.
    fn is_unsaved(&self, id: DocumentId) -> bool {
        let is_its = |scope| self.view(scope).is_some_and(|view| view.document() == id);
        self.document(id).is_dirty()
            || self.open_draft().is_some_and(|(scope, draft)| is_its(scope) && draft.is_changed())
    }

    /// What the schema says about a column.
    fn field_of(&self, view: &View, column: usize) -> Option<&Field> {
        self.document(view.document()).schema.as_ref()?.field(column)
    }
}

impl HasWorkspace for Commands {
    fn commands(&self) -> &Commands {
        self
    }

    fn workspace_mut(&mut self) -> &mut Workspace {
        self.service_mut().expect(INSTALLED)
    }
}
