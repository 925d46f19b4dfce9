//! Everything that is open: the service that all of the editor's handlers share.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::document::{Document, DocumentId};
use super::layout::Layout;
use super::script::place_of;
use super::view::View;
use crate::command::{Commands, Scope, ScopeId};

const MOST_RECENT_FILES: usize = 20;
const INSTALLED: &str = "the workspace is provided before any of its commands is registered";
const HAS_DOCUMENT: &str = "a document is closed only with its last view";

pub struct Workspace {
    pub documents: BTreeMap<DocumentId, Document>,
    /// The views and side panels, as they are docked. It is never empty.
    pub layout: Layout<ScopeId>,
    /// The view that last had the focus, which side panels show.
    pub active: Option<ScopeId>,
    pub recent_files: Vec<PathBuf>,
    pub shows_record: bool,
    /// Where unsaved edits are journalled, if they are.
    pub recovery_folder: Option<PathBuf>,
    /// The documents that have been exported, so that a script's edits to them have had a result.
    pub exported: BTreeSet<DocumentId>,
    /// Set once nothing stands in the way of closing the window.
    pub quitting: bool,
    last_document: u64,
}

impl Workspace {
    pub fn new(welcome: ScopeId) -> Self {
        Self {
            documents: BTreeMap::new(),
            layout: Layout::of(welcome),
            active: None,
            recent_files: Vec::new(),
            shows_record: true,
            recovery_folder: None,
            exported: BTreeSet::new(),
            quitting: false,
            last_document: 0,
        }
    }

    pub fn add(&mut self, mut document: Document) -> DocumentId {
        self.last_document += 1;
        if let Some(folder) = &self.recovery_folder {
            document.journal_in(folder);
        }
        self.documents.insert(DocumentId(self.last_document), document);
        DocumentId(self.last_document)
    }

    /// The open document of a file, under whichever of its names.
    pub fn document_of(&self, path: &Path) -> Option<DocumentId> {
        let wanted = Some(place_of(path));
        let found =
            self.documents.iter().find(|(_, it)| it.path.as_deref().map(place_of) == wanted);
        found.map(|(id, _)| *id)
    }

    pub fn note_recent(&mut self, path: &Path) {
        self.recent_files.retain(|other| other != path);
        self.recent_files.insert(0, path.to_owned());
        self.recent_files.truncate(MOST_RECENT_FILES);
    }
}

/// The ways from the command system into the workspace.
pub trait WorkspaceAccess {
    fn workspace(&self) -> &Workspace;
    fn workspace_mut(&mut self) -> &mut Workspace;
    fn document(&self, id: DocumentId) -> &Document;
    fn document_mut(&mut self, id: DocumentId) -> &mut Document;
    /// The view on the route from `scope`.
    fn view(&self, scope: ScopeId) -> Option<&View>;
    fn views_of(&self, document: DocumentId) -> Vec<ScopeId>;
    /// The scope of type `T` in the view that is on the route from `scope`.
    fn part<T: Scope>(&self, scope: ScopeId) -> Option<(ScopeId, &T)>;
}

impl WorkspaceAccess for Commands {
    fn workspace(&self) -> &Workspace {
        self.service().expect(INSTALLED)
    }

    fn workspace_mut(&mut self) -> &mut Workspace {
        self.service_mut().expect(INSTALLED)
    }

    fn document(&self, id: DocumentId) -> &Document {
        self.workspace().documents.get(&id).expect(HAS_DOCUMENT)
    }

    fn document_mut(&mut self, id: DocumentId) -> &mut Document {
        self.workspace_mut().documents.get_mut(&id).expect(HAS_DOCUMENT)
    }

    fn view(&self, scope: ScopeId) -> Option<&View> {
        self.nearest::<View>(scope).map(|(_, view)| view)
    }

    fn views_of(&self, document: DocumentId) -> Vec<ScopeId> {
        let views = self.scopes::<View>().filter(|(_, view)| view.document == document);
        views.map(|(scope, _)| scope).collect()
    }

    fn part<T: Scope>(&self, scope: ScopeId) -> Option<(ScopeId, &T)> {
        let view = self.nearest::<View>(scope)?.0;
        self.scopes::<T>().find(|(id, _)| self.route(*id).any(|id| id == view))
    }
}
