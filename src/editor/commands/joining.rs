//! Bringing another table's columns or rows into this one.

use std::sync::mpsc;

use crate::command::Param;
use crate::editor::prelude::*;
use crate::table::{self, Keep, Matches, Table, Watch};

crate::choice! {
    /// The rows that a join leaves in the table.
    enum KeptRows { All = "all", Matched = "matched", Unmatched = "unmatched" }

    /// What becomes of a row whose key the other table has more than once.
    enum SeveralMatches { One = "one", First = "first", All = "all" }
}

crate::command! {
    /// Adds the columns of another table to the rows that have the same key. The order of the rows
    /// stays.
    struct Join("table.join", "Join Table")
        .icon("combine").menu("Data", 2).ask("other").ask("on")
        .alias("vlookup, xlookup, look up, lookup, index match, merge tables, merge queries")
        .alias("left join, inner join, anti join, add columns from another file") {
        /// The table to look in: an open tab's name, or a path.
        other: OtherTable,
        /// The columns of the key. It is compared as text, and an empty one matches nothing.
        on: Columns,
        /// The other table's columns of the key; those of the same names by default.
        other_on: Option<String>,
        /// The other table's columns to add; all but its key by default.
        take: Option<String>,
        /// The rows to keep. The unmatched ones alone gain no columns.
        keep: KeptRows = KeptRows::All,
        /// For a key that the other table has twice: `one` fails, `first` takes the first, and
        /// `all` repeats the row for each.
        matches: SeveralMatches = SeveralMatches::One,
    }

    /// Adds the rows of other tables below this one's, matching columns by name. New columns go
    /// last.
    struct Append("table.append", "Append Table")
        .icon("between-horizontal-end").menu("Data", 2)
        .alias("stack files, concatenate files, combine files, union, append queries")
        .alias("add rows from another file") {
        /// The tables to add: an open tab's name, a path, or a pattern such as `2024-*.csv`.
        other: OtherTable<true>,
        /// The name of a column for each row's file name.
        source: Option<String>,
    }
}

/// Gives `warnings`, then says what was done. A script, which shows only warnings, hears of it if
/// it `may_surprise`.
fn tell(cx: &mut Context<'_, View>, warnings: Vec<String>, done: String, may_surprise: bool) {
    warnings.into_iter().for_each(|text| cx.commands.notify(Level::Warning, text));
    let is_warning = may_surprise && !cx.commands.has_window();
    cx.commands.notify(if is_warning { Level::Warning } else { Level::Info }, done);
}

fn join(view: &Query<'_, View>, it: &mut Join) -> Fallible<Plan> {
    let other = Unread::at(view.commands, &it.other.found[0])?;
    let (rows, on, take) = (view.rows().clone(), it.on.indices.clone(), it.take.clone());
    let other_on = it.other_on.clone().unwrap_or_else(|| Columns::of(view, on.clone()).to_text());
    let keep = match it.keep {
        KeptRows::All => Keep::All,
        KeptRows::Matched => Keep::Matched,
        KeptRows::Unmatched => Keep::Unmatched,
    };
    let matches = match it.matches {
        SeveralMatches::One => Matches::One,
        SeveralMatches::First => Matches::First,
        SeveralMatches::All => Matches::All,
    };
    let (name, total, has_own_key) = (other.name.clone(), rows.len(), it.other_on.is_some());
    let (send, outcome) = mpsc::channel();
    let work = move |table: &Table, watch: &dyn Watch| {
        let mut warnings = Vec::new();
        let (other_name, other) = (&other.name, &other.read(&mut warnings, watch)?);
        let find = |text: &str, hint: &str| {
            columns_named(other, text)
                .map_err(|why| table::Error::Refused(format!("In {other_name}, {why}{hint}")))
        };
        let other_on =
            &find(&other_on, if has_own_key { "" } else { " (other_on names its key)" })?;
        let take = &match take.as_deref() {
            None => other.all_columns().into_iter().filter(|it| !other_on.contains(it)).collect(),
            Some(EVERY) => other.all_columns(),
            Some(names) => find(names, "")?,
        };
        let (rows, on) = (&rows, &on);
        let join = table::Join { rows, on, other, other_name, other_on, take, keep, matches };
        let (edit, matched) = table.join(&join, watch)?;
        // Nobody listens to a preview.
        let _ = send.send((warnings, matched));
        Ok(vec![edit])
    };
    Ok(Plan::computed(work).then(move |cx, done| {
        let Ok((mut warnings, matched)) = outcome.try_recv() else { return };
        let mut text = format!("{} of {} matched {name}", grouped(matched), counted(total, "row"));
        let dropped = match keep {
            Keep::All => 0,
            Keep::Matched => total - matched,
            Keep::Unmatched => matched,
        };
        let copies = cx.table().row_count() + dropped - done.before.row_count();
        for (count, words) in [
            (dropped, "removed"),
            (copies, "added for further matches"),
            (done.before.row_count() - total, "hidden by filters and not looked up"),
        ] {
            text.extend((count > 0).then(|| format!("; {} {words}", counted(count, "row"))));
        }
        if matched == 0 && total > 0 && keep != Keep::Unmatched {
            warnings.push("No key was found. Keys are compared as text, so spaces, case and leading zeros count".to_owned());
        }
        if cx.caller().is_person() && cx.table().column_count() > done.before.column_count() {
            cx.go_to_column(done.before.column_count());
        }
        tell(cx, warnings, text, matched < done.before.row_count() || dropped + copies > 0);
    }))
}

fn append(view: &Query<'_, View>, it: &mut Append) -> Fallible<Plan> {
    let others = it.other.found.iter().map(|other| Unread::at(view.commands, other));
    let others = others.collect::<Fallible<Vec<_>>>()?;
    let from = match &others[..] {
        [only] => only.name.clone(),
        _ => counted(others.len(), "file"),
    };
    let source = it.source.clone().filter(|name| !name.is_empty());
    let (own, has_source) =
        (view.commands.document(view.document()).name.clone(), source.is_some());
    let (send, outcome) = mpsc::channel();
    let work = move |table: &Table, watch: &dyn Watch| {
        let mut warnings = Vec::new();
        let tables = others.iter().map(|it| Ok((it.name.clone(), it.read(&mut warnings, watch)?)));
        let edit = table.append(tables, source.as_deref().map(|name| (name, &*own)), watch)?;
        let _ = send.send((warnings, source));
        Ok(vec![edit])
    };
    Ok(Plan::computed(work).then(move |cx, done| {
        let before = done.before;
        let Ok((warnings, source)) = outcome.try_recv() else { return };
        let rows = counted(cx.table().row_count() - before.row_count(), "row");
        let mut new: Vec<usize> = (before.column_count()..cx.table().column_count()).collect();
        let is_source = |last: &mut usize| {
            has_source
                && source.is_some_and(|name| cx.table().column_name(*last).starts_with(&name))
        };
        new.pop_if(is_source);
        let mut text = format!("Added {rows} from {from}");
        if !new.is_empty() {
            let names = references(cx.table(), &new[..new.len().min(10)]).join(", ");
            let more = if new.len() > 10 { ", …" } else { "" };
            text += &format!(", and {}: {names}{more}", counted(new.len(), "new column"));
        }
        if cx.caller().is_person() {
            cx.go_to_row(before.row_count());
        }
        tell(cx, warnings, text, !new.is_empty() && before.column_count() > 0);
    }))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, join).can(has_cells_or_is_scripted);
    handle_edit(commands, append);
}
