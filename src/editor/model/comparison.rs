//! Two views that are being compared.

use std::sync::Arc;

use super::derived::Derived;
use super::view::View;
use super::wording::{counted, grouped};
use crate::command::{Commands, Scope, ScopeId};
use crate::table::{Diff, Tally, Version};

/// A scope inside the left view. It lasts as long as both views do.
pub struct Comparison {
    /// The view of the old table, and that of the new.
    pub views: [ScopeId; 2],
    /// The columns that say which row is which, as they were given.
    pub key: Option<String>,
    pub diff: Derived<Arc<Diff>>,
}

impl Scope for Comparison {
    const NAME: &'static str = "comparison";
    const INSIDE: &'static [&'static str] = &["document"];
}

/// A comparison, as one of its views sees it.
#[derive(Clone, Copy)]
pub struct Compared<'a> {
    pub scope: ScopeId,
    pub comparison: &'a Comparison,
    /// Which of the two the view is.
    pub version: Version,
    /// The view of the old table, and that of the new.
    pub views: [&'a View; 2],
}

impl<'a> Compared<'a> {
    /// The comparison that the view on the route from `scope` is in.
    pub fn at(commands: &'a Commands, scope: ScopeId) -> Option<Self> {
        let own = commands.nearest::<View>(scope)?.0;
        commands.scopes::<Comparison>().find_map(|(scope, comparison)| {
            let side = comparison.views.iter().position(|view| *view == own)?;
            let [old, new] = comparison.views.map(|view| commands.state::<View>(view));
            let version = [Version::Old, Version::New][side];
            Some(Self { scope, comparison, version, views: [old?, new?] })
        })
    }

    pub fn view(&self, version: Version) -> &'a View {
        self.views[version as usize]
    }

    pub fn scope_of(&self, version: Version) -> ScopeId {
        self.comparison.views[version as usize]
    }

    fn last_if(&self, test: impl Fn(&Diff, Version) -> bool) -> Option<&'a Arc<Diff>> {
        let (diff, _) = self.comparison.diff.last()?;
        (test(diff, Version::Old) && test(diff, Version::New)).then_some(diff)
    }

    /// The differences between the tables as they are now.
    pub fn current(&self) -> Option<&'a Arc<Diff>> {
        self.last_if(|diff, version| diff.table(version).same(self.view(version).table()))
    }

    /// The last differences found, for as long as their positions still hold.
    pub fn known(&self) -> Option<&'a Arc<Diff>> {
        self.last_if(|diff, version| {
            let (then, now) = (diff.table(version), self.view(version).table());
            then.same_rows(now) && then.column_names() == now.column_names()
        })
    }
}

/// `2 rows added, 1 column removed`.
pub fn tell_tally(tally: Tally) -> String {
    let counts = [
        (tally.rows_changed, "row", "changed"),
        (tally.rows_added, "row", "added"),
        (tally.rows_removed, "row", "removed"),
        (tally.rows_moved, "row", "moved"),
        (tally.columns_added, "column", "added"),
        (tally.columns_removed, "column", "removed"),
        (tally.columns_renamed, "column", "renamed"),
        (tally.columns_moved, "column", "moved"),
    ];
    let mut last = "";
    let parts = counts.into_iter().filter(|it| it.0 > 0).map(|(count, noun, verb)| {
        match std::mem::replace(&mut last, noun) == noun {
            true => format!("{} {verb}", grouped(count)),
            false => format!("{} {verb}", counted(count, noun)),
        }
    });
    let text = parts.collect::<Vec<_>>().join(", ");
    if text.is_empty() { "The tables have the same cells".to_owned() } else { text }
}
