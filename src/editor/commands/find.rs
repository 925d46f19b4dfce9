//! The find bar, and going from match to match.

use super::cells::ReplaceAll;
use crate::command::standard::Cancel;
use crate::command::{TextEdited, TextField};
use crate::editor::prelude::*;
use crate::table::{Direction, RowSet, Watch};

crate::command! {
    /// Opens the find bar.
    struct OpenFind("find.open", "Find")
        .icon("search").menu("Edit", 4).scope_toolbar("document", 0).alias("search")
        .alias("look for").windowed() {}

    /// Opens the find bar with a field for the replacement.
    pub struct OpenReplace("find.replace", "Find and Replace")
        .icon("replace").menu("Edit", 4).alias("search and replace").alias("substitute")
        .windowed() {}

    /// Goes to the next cell that matches.
    struct FindNext("find.next", "Find Next")
        .icon("chevron-down").alias("next match")
        .menu("Edit", 4).panel("find", 2).transient().repeats()
        .rerun(Rerun::Restart) {
        /// The text to find; what the find bar last held by default.
        find: Option<String>,
    }

    /// Goes to the previous cell that matches.
    struct FindPrevious("find.previous", "Find Previous")
        .icon("chevron-up").alias("previous match")
        .menu("Edit", 4).panel("find", 2).transient().repeats()
        .rerun(Rerun::Restart) {}

    /// Tells upper case from lower case when finding.
    struct MatchCase("find.match_case", "Match Case")
        .icon("case-sensitive").alias("case sensitive")
        .panel("find", 0).transient() {}

    /// Finds only cells that hold the text and nothing else.
    struct WholeCell("find.whole_cell", "Match Whole Cell")
        .icon("whole-word").alias("match entire cell contents")
        .panel("find", 0).transient() {}

    /// Takes the text to find as a regular expression.
    struct UseRegex("find.regex", "Use Regular Expression")
        .icon("regex").alias("regexp wildcards")
        .panel("find", 0).transient() {}

    /// Finds only in the cursor's column.
    struct InColumn("find.in_column", "Find in Column")
        .icon("columns-3").alias("search in this column")
        .panel("find", 1).transient() {}

    /// Finds only in the cells that are selected now.
    struct InSelection("find.in_selection", "Find in Selection")
        .icon("square-dashed").alias("current selection only")
        .panel("find", 1).transient() {}

    /// Replaces the match in the cursor's cell, and goes to the next.
    pub struct ReplaceNext("find.replace_next", "Replace")
        .icon("replace").hidden().tag(OCCUPIES).windowed() {}

    /// Replaces every match of the find bar.
    pub struct ReplaceFound("find.replace_all", "Replace All Matches")
        .icon("replace-all").hidden().tag(OCCUPIES).windowed() {}

    /// Goes to the next cell that matches, and closes the find bar.
    struct AcceptFind("find.accept", "Find and Close").hidden().windowed() {}

    /// Goes from the text to find to its replacement, or back.
    struct SwitchField("find.switch_field", "Switch Field").hidden().windowed() {}
}

impl Derives for FindBar {
    type Value = usize;
    const LABEL: &'static str = "Counting matches";

    fn slot(&self) -> &Derived<usize> {
        &self.count
    }

    fn slot_mut(&mut self) -> &mut Derived<usize> {
        &mut self.count
    }

    fn basis(&self, _: &Commands, view: &View) -> Option<Basis> {
        view.search()
            .usable()
            .ok()
            .map(|_| Basis::new(view.table(), (view.search().terms(), view.revision())))
    }

    fn work(&self, _: &Commands, view: &View) -> Work<usize> {
        let (table, pattern) = (view.table().clone(), view.search().usable().cloned());
        let (rows, columns) = view.search_area();
        let columns = columns.to_vec();
        Box::new(move |watch| {
            pattern.map_or(Ok(0), |it| table.count_matches(&it, &rows, &columns, watch))
        })
    }
}

fn open(cx: &mut Context<'_, View>, replace: bool) -> Fallible {
    let view = cx.scope();
    let bar = cx.commands.part::<FindBar>(view).map(|(bar, _)| bar).unwrap_or_else(|| {
        let field = TextField::new(&cx.search().terms().text);
        let bar = cx.commands.open(view, FindBar { field, count: Derived::default() });
        cx.commands.subscribe(bar, |cx: &mut Context<FindBar>, _: &TextEdited| {
            let (text, is_own) = (cx.field.get(), cx.target() == cx.scope());
            in_view(cx, |view| {
                if is_own {
                    view.search_mut().change(|terms| terms.text = text);
                }
                Ok(())
            })
        });
        bar
    });
    if replace && cx.commands.part::<ReplaceField>(view).is_none() {
        cx.commands.open(bar, ReplaceField(TextField::default()));
    }
    cx.commands.text_field(bar).inspect(|field| field.select_all());
    cx.commands.focus(bar);
    Ok(())
}

fn cursor_matches(view: &View) -> Fallible<bool> {
    let (Place { row, column }, (rows, columns)) = (view.cursor(), view.search_area());
    Ok(rows.contains(row)
        && columns.contains(&column)
        && view.search().usable()?.is_match(&view.table().cell(row, column)?))
}

fn go(cx: &mut Context<'_, View>, direction: Direction) -> Fallible {
    let pattern = cx.search().usable()?.clone();
    if cx.search_mut().take_is_new() && cursor_matches(cx)? {
        let cursor = cx.cursor();
        cx.go(cursor);
        return Ok(());
    }
    let (table, from, (rows, columns)) = (cx.table().clone(), cx.cursor(), cx.search_area());
    let (columns, slow) = (columns.to_vec(), is_slow(&table));
    let work = move |watch: &dyn Watch| {
        table.find(&pattern, &rows, &columns, Some((from.row, from.column)), direction, watch)
    };
    compute(cx, "Finding", slow, work, move |cx, found| {
        if cx.cursor() != from {
            return Ok(());
        }
        let text = &cx.search().terms().text;
        let (row, column) =
            found.ok_or_else(|| Error::refused(format!("No cell matches “{text}”")))?;
        cx.go(Place { row, column });
        Ok(())
    })
}

/// Replace All with the bar's terms, in the given cells or else everywhere.
fn replacement(cx: &Context<'_, View>, cells: Option<(RowSet, &[usize])>) -> Invocation {
    let SearchTerms { text, match_case, whole_cell, regex, .. } = cx.search().terms().clone();
    let with = cx
        .commands
        .part::<ReplaceField>(cx.scope())
        .map(|(_, field)| field.0.get())
        .unwrap_or_default();
    // Hidden columns are not searched, so they must not be changed either.
    let cells = cells.or_else(|| cx.hides_columns().then(|| (cx.rows().clone(), cx.columns())));
    let (row, column) = cells
        .map(|(rows, columns)| (Rows::of(cx, rows), Columns::of(cx, columns.to_vec())))
        .unzip();
    ReplaceAll { find: text, with, column, regex, ignore_case: !match_case, whole_cell, row }.into()
}

fn replace_next(cx: &mut Context<'_, View>, _: ReplaceNext) -> Fallible {
    if !cursor_matches(cx)? {
        return go(cx, Direction::Forward);
    }
    let Place { row, column } = cx.cursor();
    cx.search_mut().take_is_new();
    cx.forward_then(replacement(cx, Some((RowSet::single(row), &[column]))), |cx, outcome| {
        outcome?;
        // Having replaced the last match is no failure.
        cx.forward_then(FindNext { find: None }, |_, _| Ok(()))
    })
}

fn toggle<C: Command>(
    commands: &mut Commands,
    is_on: fn(&SearchTerms) -> bool,
    set: fn(&mut SearchTerms, bool, Selection),
) {
    commands
        .handle(move |cx: &mut Context<View>, _: C| {
            let selection = cx.selection();
            cx.search_mut().change(|terms| set(terms, !is_on(terms), selection));
            Ok(())
        })
        .checked(move |view, _| is_on(view.search().terms()));
}

pub(super) fn install(commands: &mut Commands) {
    let can_find = |view: &Query<'_, View>| {
        view.search()
            .usable()
            .map_or_else(|why| CanExecute::Disabled(why.into()), |_| CanExecute::Enabled)
    };
    let can_replace = |view: &Query<'_, View>| {
        CanExecute::when(
            view.commands.part::<ReplaceField>(view.scope()).is_some(),
            "Open Find and Replace first",
        )
    };
    commands.handle(|cx: &mut Context<View>, _: OpenFind| open(cx, false));
    commands.handle(|cx: &mut Context<View>, _: OpenReplace| open(cx, true));
    commands
        .handle(|cx: &mut Context<View>, FindNext { find }| {
            if let Some(text) = find.filter(|text| *text != cx.search().terms().text) {
                cx.commands.part::<FindBar>(cx.scope()).inspect(|(_, bar)| bar.field.set(&text));
                cx.search_mut().change(|terms| terms.text = text);
            }
            go(cx, Direction::Forward)
        })
        .can_with(
            move |view, next| {
                if next.find.is_some() { CanExecute::Enabled } else { can_find(view) }
            },
        );
    commands
        .handle(|cx: &mut Context<View>, _: FindPrevious| go(cx, Direction::Backward))
        .can(can_find);
    toggle::<MatchCase>(commands, |it| it.match_case, |it, on, _| it.match_case = on);
    toggle::<WholeCell>(commands, |it| it.whole_cell, |it, on, _| it.whole_cell = on);
    toggle::<UseRegex>(commands, |it| it.regex, |it, on, _| it.regex = on);
    toggle::<InColumn>(
        commands,
        |it| matches!(it.area, Some((_, true))),
        |it, on, now| {
            it.area = on
                .then_some((Selection { span: Span::Columns, ..Selection::at(now.cursor) }, true));
        },
    );
    toggle::<InSelection>(
        commands,
        |it| matches!(it.area, Some((_, false))),
        |it, on, now| {
            it.area = on.then_some((now, false));
        },
    );
    commands.handle(replace_next).can(can_replace).can(can_find);
    commands
        .handle(|cx: &mut Context<View>, _: ReplaceFound| {
            let area = cx.search().terms().area.map(|_| cx.search_area());
            if area.as_ref().is_some_and(|(rows, columns)| rows.is_empty() || columns.is_empty()) {
                return Err(Error::refused("No cell to search in is visible".to_owned()).into());
            }
            cx.forward(replacement(cx, area))
        })
        .can(can_replace)
        .can(can_find);

    commands.handle_text::<FindBar>();
    commands.handle_text::<ReplaceField>();
    commands.handle(|cx: &mut Context<FindBar>, _: SwitchField| {
        let field = cx.commands.part::<ReplaceField>(cx.scope()).map(|(field, _)| field);
        let other = field.filter(|field| *field != cx.target()).unwrap_or(cx.scope());
        cx.commands.text_field(other).inspect(|field| field.select_all());
        cx.commands.focus(other);
        Ok(())
    });
    commands.handle(|cx: &mut Context<FindBar>, _: AcceptFind| {
        cx.forward_then(FindNext { find: None }, |cx, outcome| {
            outcome.map_err(Into::into).and_then(|()| cx.forward(Invocation::of::<Cancel>()))
        })
    });
    commands.handle(|cx: &mut Context<FindBar>, _: Cancel| {
        let bar = cx.scope();
        cx.commands.close(bar);
        Ok(())
    });
    commands.flag::<View>("finding", |view| view.commands.part::<FindBar>(view.scope()).is_some());
    handle_derived::<FindBar>(commands);
}
