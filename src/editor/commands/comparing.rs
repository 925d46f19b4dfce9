//! Two tables side by side: going from one difference to the next, and taking a change across.

use std::sync::Arc;

use super::file::open::Open;
use crate::command::Param;
use crate::editor::prelude::*;
use crate::table::{self, Diff, Direction, Overrides, Spot, Unwatched, Version, Watch};

crate::command! {
    /// Shows another table beside this one, with the differences marked. It returns their numbers.
    struct Compare("table.compare", "Compare Tables")
        .icon("git-compare").menu("Table", 2).context("tab", 1).tag(READS)
        .alias("diff, compare files, compare versions, compare with, what changed") {
        /// The newer table: an open tab's name, or a path. This table's own name means its file.
        other: OtherTable,
        /// The columns that say which row is which; by default, rows are paired by their likeness.
        key: Option<Columns>,
    }

    /// Goes to the next difference between the compared tables.
    pub struct NextDifference("compare.next", "Next Difference")
        .icon("arrow-down").menu("Table", 2).alias("next change").repeats() {}

    /// Goes to the previous difference between the compared tables.
    pub struct PreviousDifference("compare.previous", "Previous Difference")
        .icon("arrow-up").menu("Table", 2).alias("previous change").repeats() {}

    /// Makes the left table like the right one in the selected cells.
    pub struct CopyLeft("compare.copy_left", "Copy Change to Left")
        .icon("arrow-left-to-line").menu("Table", 2).alias("accept change, take theirs") {}

    /// Makes the right table like the left one in the selected cells.
    pub struct CopyRight("compare.copy_right", "Copy Change to Right")
        .icon("arrow-right-to-line").menu("Table", 2).alias("revert change, keep mine") {}

    /// Makes this table like the one that it is compared with, in the selected cells of whichever
    /// has the focus.
    struct TakeChange("compare.take", "Take Change").hidden() {}

    /// Takes the marks of a comparison away. Both tables stay open.
    pub struct StopComparing("compare.stop", "Stop Comparing")
        .icon("x").menu("Table", 2).alias("close diff") {}
}

const NOT_COMPARED: &str = "Compare this table with another first";

fn basis(compared: &Compared<'_>) -> Basis {
    Basis::new(compared.views[0].table(), compared.views[1].revision())
}

fn work(commands: &Commands, views: [&View; 2], key: Option<String>) -> Work<Arc<Diff>> {
    let [old, new] = views.map(|view| view.table().clone());
    let names = views.map(|view| commands.document(view.document()).name.clone());
    Box::new(move |watch| {
        let keys = keys_named([&old, &new], [&names[0], &names[1]], key.as_deref());
        Diff::between([&old, &new], keys.map_err(table::Error::Refused)?, watch).map(Arc::new)
    })
}

impl Derives for Comparison {
    type Value = Arc<Diff>;
    const LABEL: &'static str = "Comparing";

    fn slot(&self) -> &Derived<Arc<Diff>> {
        &self.diff
    }

    fn slot_mut(&mut self) -> &mut Derived<Arc<Diff>> {
        &mut self.diff
    }

    fn basis(&self, commands: &Commands, _: &View) -> Option<Basis> {
        let compared = Compared::at(commands, self.views[0]);
        let compared = compared.filter(|it| it.comparison.views == self.views)?;
        // A filter counts as a revision, and changes no difference.
        let unchanged = self
            .diff
            .asked()
            .filter(|_| compared.current().is_some() && self.diff.current().is_some());
        Some(unchanged.cloned().unwrap_or_else(|| basis(&compared)))
    }

    fn work(&self, commands: &Commands, view: &View) -> Work<Arc<Diff>> {
        work(commands, [view, commands.view(self.views[1]).unwrap_or(view)], self.key.clone())
    }
}

fn is_slow_to_compare(views: [&View; 2]) -> bool {
    views.iter().any(|view| is_slow(view.table()))
}

/// Calls `then` once the differences are up to date.
fn with_diff(
    cx: &mut Context<'_, View>,
    then: impl FnOnce(&mut Context<'_, View>) -> Fallible + 'static,
) -> Fallible {
    let compared = Compared::at(cx.commands, cx.scope()).ok_or(NOT_COMPARED)?;
    if compared.current().is_some() {
        return then(cx);
    }
    let (scope, basis, slow) =
        (compared.scope, basis(&compared), is_slow_to_compare(compared.views));
    let work = work(cx.commands, compared.views, compared.comparison.key.clone());
    compute(cx, Comparison::LABEL, slow, work, move |cx, diff| {
        cx.commands.state_mut::<Comparison>(scope).ok_or(NOT_COMPARED)?.diff.set(basis, diff);
        then(cx)
    })
}

fn stop(commands: &mut Commands, view: ScopeId) {
    let comparisons = commands.scopes::<Comparison>().filter(|(_, it)| it.views.contains(&view));
    for scope in comparisons.map(|(scope, _)| scope).collect::<Vec<_>>() {
        commands.close(scope);
    }
}

fn compare(cx: &mut Context<'_, View>, Compare { other, key }: Compare) -> Fallible {
    let (own, key) = (cx.scope(), key.map(|key| Columns::of(cx, key.indices).to_text()));
    let id = match other.found[0].clone() {
        Whereabouts::Open(id) => id,
        Whereabouts::File(path) => {
            let open = Open::file(&path, &Overrides::default());
            return cx.forward_then(open, move |cx, outcome| {
                outcome?;
                let opened = cx.commands.workspace().active.filter(|view| *view != own);
                begin(cx, [own, opened.ok_or("The other table was closed")?], key)
            });
        }
    };
    if id != cx.document() {
        let view = cx.commands.find_view(WhichTable::Document(id)).map(|(view, _)| view);
        return begin(cx, [own, view.ok_or("The other table was closed")?], key);
    }
    // What the file holds is the older of the two.
    let document = cx.commands.document(id);
    let (name, table) = (format!("{} (saved)", document.name), document.saved().clone());
    let mut saved = Document::untitled(name, Origin::New, table);
    saved.shows_notices = false;
    let saved = open_document(cx.commands, saved);
    begin(cx, [saved, own], key)
}

fn begin(cx: &mut Context<'_, View>, views: [ScopeId; 2], key: Option<String>) -> Fallible {
    let own = cx.scope();
    cx.commands.focus(own);
    let [old, new] = views.map(|view| cx.commands.state::<View>(view));
    let both = <[_; 2]>::from(old.zip(new).ok_or("The other table was closed")?);
    let (work, slow) = (work(cx.commands, both, key.clone()), is_slow_to_compare(both));
    let basis = Basis::new(both[0].table(), both[1].revision());
    compute(cx, Comparison::LABEL, slow, work, move |cx, diff: Arc<Diff>| {
        if !views.iter().all(|view| cx.commands.is_open(*view)) {
            return Err("The other table was closed".into());
        }
        views.into_iter().for_each(|view| stop(cx.commands, view));
        let mut comparison = Comparison { views, key, diff: Derived::default() };
        comparison.diff.set(basis, diff.clone());
        cx.commands.open(views[0], comparison);
        rearrange(cx.commands, |pane| Some(pane).filter(|pane| *pane != views[1]));
        let layout = &mut cx.commands.workspace_mut().layout;
        layout.bring_to_front(&views[0]);
        if let Some(group) = layout.group_of(&views[0]) {
            group.split(PaneTree::of(views[1]), false, 0.5);
        }
        diff.notices().iter().for_each(|text| cx.commands.notify(Level::Warning, text.clone()));
        go(cx, None, Direction::Forward);
        cx.reply(diff.tally())
    })
}

fn cursor_of(compared: &Compared<'_>, version: Version) -> Spot {
    let Place { row, column } = compared.view(version).cursor();
    Spot { version, row, column }
}

/// Puts both cursors on the difference that follows `from`, or else on the first. The focus goes to
/// the other table only for rows that this one lacks. Returns whether there is any.
fn go(cx: &mut Context<'_, View>, from: Option<Spot>, direction: Direction) -> bool {
    let Some(compared) = Compared::at(cx.commands, cx.scope()) else { return false };
    let Some(diff) = compared.current() else { return false };
    let is_shown = |spot: Spot| {
        let view = compared.view(spot.version);
        view.rows().contains(spot.row) && view.columns().binary_search(&spot.column).is_ok()
    };
    let next = |from| diff.next(from, direction, compared.version, is_shown);
    let Some(spot) = next(from).or_else(|| next(None)) else { return false };
    let places = [diff.across(spot), spot].map(|it| (compared.scope_of(it.version), it));
    let crosses = spot.version != compared.version;
    for (scope, Spot { row, column, .. }) in places {
        cx.commands
            .state_mut::<View>(scope)
            .into_iter()
            .for_each(|it| it.go(Place { row, column }));
    }
    if crosses {
        cx.commands.focus(places[1].0);
    }
    true
}

fn step(cx: &mut Context<'_, View>, direction: Direction) -> Fallible {
    with_diff(cx, move |cx| {
        let from = Compared::at(cx.commands, cx.scope()).filter(|_| cx.has_cells());
        match go(cx, from.map(|it| cursor_of(&it, it.version)), direction) {
            true => Ok(()),
            false => Err(Error::refused("No visible row differs".to_owned()).into()),
        }
    })
}

fn take(view: &Query<'_, View>, _: &mut TakeChange) -> Fallible<Plan> {
    let compared = Compared::at(view.commands, view.scope()).ok_or(NOT_COMPARED)?;
    let (into, active) = (compared.version, view.commands.workspace().active);
    let at = if active == Some(compared.scope_of(into.other())) { into.other() } else { into };
    let (cursor, selected) = (cursor_of(&compared, at), compared.view(at));
    let (rows, columns) = (selected.selected_rows(), selected.selected_columns().to_vec());
    let diff = compared.current().cloned();
    let work = work(view.commands, compared.views, compared.comparison.key.clone());
    let is_quick = !is_slow_to_compare(compared.views) || diff.is_some() && rows.len() == 1;
    let edits = move |watch: &dyn Watch| {
        let edits = diff.map_or_else(|| work(watch), Ok)?.take(into, cursor, &rows, &columns)?;
        let none =
            || table::Error::Refused("The tables do not differ in the selected cells".into());
        Some(edits).filter(|edits| !edits.is_empty()).ok_or_else(none)
    };
    Ok(match is_quick {
        true => edits(&Unwatched)?.into_iter().fold(Plan::nothing(), Plan::and),
        false => Plan::computed(move |_, watch| edits(watch)),
    })
}

fn copy_to(cx: &mut Context<'_, View>, into: Version) -> Fallible {
    let target = Compared::at(cx.commands, cx.scope()).ok_or(NOT_COMPARED)?.scope_of(into);
    cx.forward(Invocation::of::<TakeChange>().at(target))
}

pub(super) fn install(commands: &mut Commands) {
    fn is_compared(view: &Query<'_, View>) -> CanExecute {
        CanExecute::when(Compared::at(view.commands, view.scope()).is_some(), NOT_COMPARED)
    }
    commands.handle(compare);
    commands
        .handle(|cx: &mut Context<View>, _: NextDifference| step(cx, Direction::Forward))
        .can(is_compared);
    commands
        .handle(|cx: &mut Context<View>, _: PreviousDifference| step(cx, Direction::Backward))
        .can(is_compared);
    commands
        .handle(|cx: &mut Context<View>, _: CopyLeft| copy_to(cx, Version::Old))
        .can(is_compared);
    commands
        .handle(|cx: &mut Context<View>, _: CopyRight| copy_to(cx, Version::New))
        .can(is_compared);
    handle_edit(commands, take).can(is_compared);
    commands
        .handle(|cx: &mut Context<View>, _: StopComparing| {
            let own = cx.scope();
            stop(cx.commands, own);
            Ok(())
        })
        .can(is_compared);
    handle_derived::<Comparison>(commands);
}
