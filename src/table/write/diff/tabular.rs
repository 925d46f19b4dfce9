//! Tabular Diff: a CSV table whose first column says what became of each row.

use std::borrow::Cow;
use std::io::Write;

use super::write_all;
use crate::table::query::{ColumnPair, Diff, Line, Version};
use crate::table::read::Dialect;
use crate::table::support::{Result, Watch};
use crate::table::write::spell;

/// A terminal's code for a colour.
type Color = &'static str;
const PLAIN: Color = "";
const BOLD: Color = "1";
const FAINT: Color = "2";
const RED: Color = "31";
const GREEN: Color = "32";
const YELLOW: Color = "33";
const CYAN: Color = "36";

type Cell<'a> = (Cow<'a, str>, Color);

/// Appends a line. With colours it is for a terminal, which must not obey what a cell holds.
fn push_line<'a>(cells: impl IntoIterator<Item = Cell<'a>>, has_colors: bool, out: &mut String) {
    for (number, (mut text, color)) in cells.into_iter().enumerate() {
        out.extend((number > 0).then_some(','));
        let is_obeyed = |c: char| c.is_control() && !"\n\t".contains(c);
        if has_colors && text.contains(is_obeyed) {
            let shown =
                |c: char| if is_obeyed(c) { c.escape_default().to_string() } else { c.into() };
            text = Cow::Owned(text.chars().map(shown).collect());
        }
        let is_colored = has_colors && color != PLAIN && !text.is_empty();
        out.extend(is_colored.then_some(["\x1b[", color, "m"]).into_iter().flatten());
        let is_padded = text.starts_with(' ') || text.ends_with(' ');
        // Only a dialect without quotes can fail.
        let _ = spell(&text, is_padded, &Dialect::default(), out);
        out.extend(is_colored.then_some("\x1b[0m"));
    }
    out.push('\n');
}

fn color_of(column: &ColumnPair) -> Option<Color> {
    column.old.is_none().then_some(GREEN).or(column.new.is_none().then_some(RED))
}

impl Diff {
    /// Writes the rows that differ, each with the row above and below it. With no difference, it
    /// writes nothing.
    pub fn write_tabular(
        &self,
        has_colors: bool,
        out: &mut dyn Write,
        watch: &dyn Watch,
    ) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        out.write_all(self.head(has_colors).as_bytes())?;
        // A new column needs a cell in every row.
        let shows_all = self.tally().columns_added > 0;
        let (mut lines, mut last_differs, mut is_skipping) =
            (self.lines().peekable(), false, false);
        let shown = std::iter::from_fn(|| {
            loop {
                let line = lines.next()?;
                let is_near = std::mem::replace(&mut last_differs, self.differs_at(line))
                    || lines.peek().is_some_and(|next| self.differs_at(*next));
                let is_shown = shows_all || last_differs || is_near;
                if !std::mem::replace(&mut is_skipping, !is_shown) || is_shown {
                    return Some(is_shown.then_some(line));
                }
            }
        });
        write_all(shown, out, watch, |line, text| match line {
            Some(line) => self.push_row(*line, shows_all, has_colors, text),
            None => {
                let dots = std::iter::repeat_n(("...".into(), FAINT), self.columns().len() + 1);
                push_line(dots, has_colors, text);
                Ok(())
            }
        })
    }

    /// What became of the columns, if anything did, and their names.
    fn head(&self, has_colors: bool) -> String {
        let name = |version, column: Option<usize>| Some(self.table(version).column_name(column?));
        let old_name = |column: &ColumnPair| name(Version::Old, column.old).unwrap_or_default();
        let fate = |column: &ColumnPair| match column {
            ColumnPair { old: None, .. } => ("+++".into(), GREEN),
            ColumnPair { new: None, .. } => ("---".into(), RED),
            ColumnPair { is_renamed: true, .. } => {
                (format!("({})", old_name(column)).into(), YELLOW)
            }
            ColumnPair { is_moved: true, .. } => (":".into(), CYAN),
            _ => ("".into(), PLAIN),
        };
        let (fates, mut text): (Vec<Cell<'_>>, _) =
            (self.columns().iter().map(fate).collect(), String::new());
        if fates.iter().any(|(fate, _)| !fate.is_empty()) {
            push_line([("!".into(), BOLD)].into_iter().chain(fates), has_colors, &mut text);
        }
        let names = self.columns().iter().map(|column| {
            (name(Version::New, column.new).unwrap_or_else(|| old_name(column)).into(), BOLD)
        });
        push_line([("@@".into(), BOLD)].into_iter().chain(names), has_colors, &mut text);
        text
    }

    fn push_row(
        &self,
        line: Line,
        has_grown: bool,
        has_colors: bool,
        out: &mut String,
    ) -> Result<()> {
        let [old, new] = self.rows_of(line)?;
        let cells = self.columns().iter().map(|column| {
            let sides = [old.as_ref().zip(column.old), new.as_ref().zip(column.new)];
            let is_changed =
                matches!(sides, [Some((a, at)), Some((b, to))] if a.exact(at) != b.exact(to));
            match sides.map(|side| side.map(|(row, column)| row.cell(column))) {
                [Some(old), new] if is_changed => (old, new),
                [old, new] => (old.or(new).unwrap_or_default(), None),
            }
        });
        let cells: Vec<(Cow<'_, str>, Option<Cow<'_, str>>)> = cells.collect();
        // The arrow grows until no cell of the row has it.
        let texts = || cells.iter().flat_map(|(old, new)| [Some(old), new.as_ref()]).flatten();
        let longest = |text: &Cow<'_, str>| {
            let dashes = |(at, _)| at - text[..at].trim_end_matches('-').len();
            text.match_indices('>').map(dashes).max().unwrap_or(0)
        };
        let arrow = "-".repeat(texts().map(longest).max().unwrap_or(0) + 1) + ">";
        let (action, color, whole) = match (line.old, line.new) {
            (None, _) => ("+++", GREEN, Some(GREEN)),
            (_, None) => ("---", RED, Some(RED)),
            _ if cells.iter().any(|(_, new)| new.is_some()) => (arrow.as_str(), YELLOW, None),
            (_, Some(row)) if self.is_moved(Version::New, row) => (":", CYAN, None),
            _ if has_grown => ("+", GREEN, None),
            _ => ("", PLAIN, None),
        };
        let cells = cells.into_iter().zip(self.columns()).map(|(cell, column)| match cell {
            (old, Some(new)) => (format!("{old}{arrow}{new}").into(), YELLOW),
            (text, None) => (text, whole.or(color_of(column)).unwrap_or(PLAIN)),
        });
        push_line([(action.into(), color)].into_iter().chain(cells), has_colors, out);
        Ok(())
    }
}
