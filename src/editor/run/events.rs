//! Changing a document, and telling its journal, its views and the keymap.

use crate::command::{Commands, Context, Event, Fallible, Level, ScopeId};
use crate::editor::model::{Document, DocumentId, EditKey, HasWorkspace, View};

macro_rules! events {
    ($($(#[$doc:meta])* $type:ident = $name:literal,)+) => {
        $(
            $(#[$doc])*
            pub struct $type;

            impl Event for $type {
                const NAME: &'static str = $name;
            }
        )+

        pub(super) fn install(commands: &mut Commands, key: EditKey) {
            commands.provide(KeptKey(key));
            $(commands.declare_event::<$type>();)+
        }
    };
}

// Each is published from a view of the document that it concerns.
events! {
    /// The table has more rows than it had.
    RowsInserted = "rows_inserted",
    /// The table has fewer rows than it had.
    RowsRemoved = "rows_removed",
    /// The table has as many rows as it had, with other contents or in another order.
    RowsReplaced = "rows_replaced",
    /// The document has been read from its file.
    Opened = "opened",
    /// The document has been written to its file.
    Saved = "saved",
    /// Another program has written to the document's file.
    ChangedOnDisk = "changed_on_disk",
}

/// Follows every change to a document, once its views have followed. Keymaps cannot bind it.
pub struct DocumentChanged(pub DocumentId);

impl Event for DocumentChanged {
    const NAME: &'static str = "document_changed";
}

struct KeptKey(EditKey);

pub(super) fn edit_key(commands: &Commands) -> EditKey {
    commands.service::<KeptKey>().expect("it is provided with the workspace").0
}

/// Changes the document of a view, then tells its views and its journal.
pub(super) fn change_document(
    commands: &mut Commands,
    view: ScopeId,
    change: impl FnOnce(&mut Document, EditKey),
) {
    let Some(id) = commands.view(view).map(View::document) else { return };
    // A macro is journalled once, when it has ended well.
    let (journals, key) = (!commands.is_playing_macro(), edit_key(commands));
    let document = commands.document_mut(id);
    let before = document.table().clone();
    change(document, key);
    let after = document.table().clone();
    if journals && let Some(warning) = document.write_journal() {
        commands.notify(Level::Warning, warning);
    }
    match after.row_count().cmp(&before.row_count()) {
        _ if after.same(&before) => {}
        std::cmp::Ordering::Greater => commands.publish(view, RowsInserted),
        std::cmp::Ordering::Less => commands.publish(view, RowsRemoved),
        std::cmp::Ordering::Equal => commands.publish(view, RowsReplaced),
    }
    commands.publish(view, DocumentChanged(id));
}

/// Makes a view follow its document.
pub(super) fn follow_document(commands: &mut Commands, view: ScopeId) {
    fn follow<E: Event>(cx: &mut Context<'_, View>, _: &E) -> Fallible {
        let (table, key) =
            (cx.commands.document(cx.document()).table().clone(), edit_key(cx.commands));
        if !table.same(cx.table()) {
            cx.follow(table, key);
        }
        Ok(())
    }
    commands.subscribe(view, follow::<RowsInserted>);
    commands.subscribe(view, follow::<RowsRemoved>);
    commands.subscribe(view, follow::<RowsReplaced>);
}
