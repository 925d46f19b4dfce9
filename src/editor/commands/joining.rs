//! Bringing another table's columns or rows into this one.

use crate::command::Param;
use crate::editor::prelude::*;
use crate::table::{self, AppendCounts, JoinCounts, Keep, Matches, Table, Watch};

/// How many of the columns that an append adds its message names.
const LISTED_NAMES: usize = 10;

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
        .icon("combine").menu("Table", 1).ask("other").ask("on")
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
        .icon("between-horizontal-end").menu("Table", 1)
        .alias("stack files, concatenate files, combine files, union, append queries")
        .alias("add rows from another file") {
        /// The tables to add: an open tab's name, a path, or a pattern such as `2024-*.csv`.
        other: OtherTable<true>,
        /// The name of a column for each row's file name.
        source: Option<String>,
    }
}

fn tell(cx: &mut Context<'_, View>, Findings { text, may_surprise, warnings }: Findings) {
    warnings.into_iter().for_each(|text| cx.commands.notify(Level::Warning, text));
    let is_warning = may_surprise && !cx.commands.has_window();
    let level = if is_warning { Level::Warning } else { Level::Info };
    text.into_iter().for_each(|text| cx.commands.notify(level, text));
}

/// Says how many rows of a table of `all` matched, and what became of them.
fn note_matches(findings: &mut Findings, join: &table::Join<'_>, all: usize, counts: JoinCounts) {
    let (JoinCounts { matched, dropped, copies }, total) = (counts, join.rows.len());
    let mut text =
        format!("{} of {} matched {}", grouped(matched), counted(total, "row"), join.other_name);
    for (count, words) in [
        (dropped, "removed"),
        (copies, "added for further matches"),
        (all - total, "hidden by filters and not looked up"),
    ] {
        text.extend((count > 0).then(|| format!("; {} {words}", counted(count, "row"))));
    }
    if matched == 0 && total > 0 && join.keep != Keep::Unmatched {
        let hint =
            "No key was found. Keys are compared as text, so spaces, case and leading zeros count";
        findings.warnings.push(hint.to_owned());
    }
    (findings.text, findings.may_surprise) = (Some(text), matched < all || dropped + copies > 0);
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
    let has_own_key = it.other_on.is_some();
    let work = move |table: &Table, findings: &mut Findings, watch: &dyn Watch| {
        let (other_name, other) = (&other.name, &other.read(&mut findings.warnings, watch)?);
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
        let (edit, counts) = table.join(&join, watch)?;
        note_matches(findings, &join, table.row_count(), counts);
        Ok(vec![edit])
    };
    Ok(Plan::finding(work).then(|cx, done| {
        if cx.caller().is_person() && cx.table().column_count() > done.before.column_count() {
            cx.go_to_column(done.before.column_count());
        }
        tell(cx, done.findings);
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
    let own = view.commands.document(view.document()).name.clone();
    let work = move |table: &Table, findings: &mut Findings, watch: &dyn Watch| {
        let warnings = &mut findings.warnings;
        let tables = others.iter().map(|it| Ok((it.name.clone(), it.read(warnings, watch)?)));
        let source = source.as_deref().map(|name| (name, &*own));
        let (edit, AppendCounts { rows, mut names }) = table.append(tables, source, watch)?;
        let (mut text, count) = (format!("{} from {from}", counted(rows, "new row")), names.len());
        if count > LISTED_NAMES {
            names.splice(LISTED_NAMES.., ["…".to_owned()]);
        }
        if count > 0 {
            text += &format!(", and {}: {}", counted(count, "new column"), names.join(", "));
        }
        (findings.text, findings.may_surprise) =
            (Some(text), count > 0 && table.column_count() > 0);
        Ok(vec![edit])
    };
    Ok(Plan::finding(work).then(|cx, done| {
        if cx.caller().is_person() {
            cx.go_to_row(done.before.row_count());
        }
        tell(cx, done.findings);
    }))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, join).can(has_cells_or_is_scripted);
    handle_edit(commands, append);
}
