//! The values of the cursor's column that are spelt in several ways. Enter on a spelling gives it
//! to the rest of its cluster.

use super::page::{Entry, Look, Page, Tone};
use super::panel::{SidePanel, is_on_screen};
use crate::editor::commands::patterns::{ClusterColumn, ShowClusters};
use crate::editor::prelude::*;
use crate::table::Cluster;

/// The clusters, and for each entry of the list the number of its cluster and of its spelling.
pub struct Spellings {
    clusters: Vec<Cluster>,
    entries: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct ClusterList(Derived<Spellings>);

impl SideName for ClusterList {
    const NAME: &'static str = "clusters";
}

impl Spellings {
    fn merge(&self, view: &View, entry: usize) -> Option<Invocation> {
        let (cluster, spelling) = *self.entries.get(entry)?;
        let into = Some(self.clusters[cluster].0[spelling].0.clone());
        Some(ClusterColumn { column: Column::at(view.table(), view.cursor().column), into }.into())
    }

    fn entry(&self, view: &View, index: usize) -> Entry {
        let (cluster, number) = self.entries[index];
        let spellings = &self.clusters[cluster].0;
        let (title, rows) =
            (format!("“{}”", spellings[number].0), counted(spellings[number].1, "row"));
        let (icon, detail) = match number {
            0 => {
                (("combine", Tone::Accent), format!("{rows}, the commonest of {}", spellings.len()))
            }
            _ => (("corner-down-right", Tone::Dim), rows),
        };
        let label = format!("{title}: {detail}");
        Entry {
            label,
            title,
            look: Look::Note { icon, is_dim: false, detail, button: self.merge(view, index) },
        }
    }
}

impl SidePanel for ClusterList {
    type Show = ShowClusters;
    const TITLE: &'static str = "Spellings";

    fn page<'a>(side: &'a Side<Self>, _: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let Some(view) = view.filter(|view| !view.columns().is_empty()) else {
            return Page::without_table();
        };
        let name = reference(view.table(), view.cursor().column);
        match side.own.0.current() {
            None => Page::empty("loader", "Looking for spellings…").headed(name),
            Some(Err(fault)) => Page::empty("triangle-alert", fault).headed(name),
            Some(Ok(it)) if it.entries.is_empty() => {
                Page::empty("circle-check", "Each value of this column is spelt in one way.")
                    .headed(name)
            }
            Some(Ok(it)) => {
                let list = Page::list(it.entries.len(), |index| it.entry(view, index));
                let footer =
                    Some("Enter gives the highlighted spelling to the rest of its cluster.");
                Page { footer, ..list }
                    .headed(format!("{name}: {}", counted(it.clusters.len(), "cluster")))
            }
        }
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let found = cx.own.0.current().and_then(Result::ok).zip(cx.commands.view(cx.scope()));
        let Some((it, merge)) = found.and_then(|(it, view)| Some((it, it.merge(view, entry)?)))
        else {
            return Ok(());
        };
        // The next cluster takes this one's place.
        let first = entry - it.entries[entry].1;
        cx.list.go(first, false);
        cx.forward(merge)
    }

    fn stays_open(show: &ShowClusters) -> bool {
        show.open
    }

    fn install(commands: &mut Commands) {
        handle_derived::<Side<Self>>(commands);
    }
}

impl Derives for Side<ClusterList> {
    type Value = Spellings;
    const LABEL: &'static str = "Looking for spellings";

    fn slot(&self) -> &Derived<Spellings> {
        &self.own.0
    }

    fn slot_mut(&mut self) -> &mut Derived<Spellings> {
        &mut self.own.0
    }

    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis> {
        let rest = (commands.workspace().active, view.cursor().column, view.revision());
        let wanted = is_on_screen::<ClusterList>(commands) && !view.columns().is_empty();
        wanted.then(|| Basis::new(view.table(), rest))
    }

    fn work(&self, _: &Commands, view: &View) -> Work<Spellings> {
        let (table, rows, column) =
            (view.table().clone(), view.rows().clone(), view.cursor().column);
        Box::new(move |watch| {
            let clusters = table.clusters(&rows, column, watch)?;
            let numbered = clusters.iter().enumerate();
            let entries =
                numbered.flat_map(|(at, it)| (0..it.0.len()).map(move |n| (at, n))).collect();
            Ok(Spellings { clusters, entries })
        })
    }
}
