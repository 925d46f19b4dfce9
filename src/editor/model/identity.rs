//! What names a document, and what opens it to change.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DocumentId(pub(super) u64);

/// Needed to change a document's history, or the table that a view shows. There is one, which
/// comes with the workspace, and `run` keeps it to itself.
#[derive(Clone, Copy)]
pub struct EditKey(pub(super) ());
