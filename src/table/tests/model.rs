//! Any edits, against a plain list of rows: in memory, on disk, after a save and after a crash.

use proptest::prelude::*;

use super::*;

#[derive(Clone, Debug, PartialEq)]
struct Model {
    names: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// An edit whose positions are yet to be fitted to a table.
#[derive(Clone, Debug)]
struct Wish {
    kind: u8,
    rows: u32,
    columns: u8,
    at: usize,
    texts: Vec<String>,
}

impl Model {
    fn of(table: &Table) -> Self {
        Self { names: table.column_names().to_vec(), rows: cells(table) }
    }

    fn map(&mut self, rows: &[usize], columns: &[usize], change: impl Fn(&str, usize) -> String) {
        for &row in rows {
            columns.iter().for_each(|&at| self.rows[row][at] = change(&self.rows[row][at], at));
        }
    }

    fn take_rows(&mut self, rows: &[usize]) -> Vec<Vec<String>> {
        rows.iter().enumerate().map(|(gone, row)| self.rows.remove(row - gone)).collect()
    }

    fn insert_column(&mut self, at: usize, name: &str) {
        self.names.insert(at, name.into());
        self.rows.iter_mut().for_each(|row| row.insert(at, String::new()));
    }

    fn lines(&mut self) -> impl Iterator<Item = &mut Vec<String>> {
        self.rows.iter_mut().chain([&mut self.names])
    }

    /// Changes the model, and returns the edit that should do the same.
    fn grant(&mut self, wish: &Wish) -> Edit {
        let (height, width) = (self.rows.len(), self.names.len());
        let list: Vec<usize> = (0..height).filter(|row| wish.rows >> (row % 32) & 1 == 1).collect();
        let column = wish.at % width;
        let columns: Vec<usize> =
            (0..width).filter(|&at| at == column || wish.columns >> (at % 8) & 1 == 1).collect();
        let (rows, value) = (list.iter().copied().collect::<RowSet>(), wish.texts[0].clone());
        match wish.kind {
            0 if height > 0 => {
                self.rows[wish.rows as usize % height][column] = value.clone();
                Edit::set_cell(wish.rows as usize % height, column, value)
            }
            1 => {
                let cells: Vec<Vec<String>> = wish.texts.chunks(2).map(<[_]>::to_vec).collect();
                (columns.len()..cells[0].len())
                    .for_each(|_| self.insert_column(self.names.len(), ""));
                self.rows.resize(
                    height + cells.len().saturating_sub(list.len()),
                    vec![String::new(); self.names.len()],
                );
                for (line, row) in cells.iter().zip(list.iter().copied().chain(height..)) {
                    for (text, at) in line.iter().zip(columns.iter().copied().chain(width..)) {
                        self.rows[row][at] = text.clone();
                    }
                }
                Edit::Paste { rows, columns, cells }
            }
            2 if !list.is_empty() => {
                let top = self.rows[list[0]].clone();
                self.map(&list, &columns, |_, at| top[at].clone());
                Edit::FillDown { rows, columns }
            }
            3 => {
                self.map(&list, &columns, |old, _| old.replace('a', &value));
                Edit::Replace {
                    rows,
                    columns,
                    pattern: Pattern::new("a", false, false, false).unwrap(),
                    with: value,
                }
            }
            4 => {
                self.map(&list, &columns, |old, _| old.trim().into());
                Edit::Trim { rows, columns }
            }
            5 => {
                self.map(&list, &columns, |old, _| old.to_lowercase());
                Edit::ChangeCase { rows, columns, case: Case::Lower }
            }
            6 => {
                let (at, count) = (wish.at % (height + 1), wish.texts.len());
                self.rows.splice(at..at, vec![vec![String::new(); width]; count]);
                Edit::InsertRows { at, count }
            }
            7 => {
                let (at, copies) = (
                    rows.bounds().end,
                    list.iter().map(|&row| self.rows[row].clone()).collect::<Vec<_>>(),
                );
                self.rows.splice(at..at, copies);
                Edit::DuplicateRows { rows }
            }
            8 => {
                self.take_rows(&list);
                Edit::DeleteRows { rows }
            }
            9 => {
                let (moved, to) = (self.take_rows(&list), wish.at % (height - list.len() + 1));
                self.rows.splice(to..to, moved);
                Edit::MoveRows { rows, to }
            }
            10 => {
                let order = if wish.rows.is_multiple_of(2) {
                    SortOrder::Ascending
                } else {
                    SortOrder::Descending
                };
                let key = |row: &Vec<String>| {
                    Some(row[column].to_lowercase()).filter(|key| !key.trim().is_empty())
                };
                self.rows.sort_by(|a, b| match (key(a), key(b)) {
                    (Some(a), Some(b)) if order == SortOrder::Ascending => a.cmp(&b),
                    (a, b) => b.cmp(&a),
                });
                Edit::Sort { column, order, read_as: SortAs::Text, kept: Default::default() }
            }
            11 => {
                let mut seen = std::collections::HashSet::new();
                let key = |row: usize| {
                    columns.iter().map(|&at| self.rows[row][at].clone()).collect::<Vec<_>>()
                };
                self.take_rows(
                    &list.iter().copied().filter(|&row| !seen.insert(key(row))).collect::<Vec<_>>(),
                );
                Edit::Dedupe { rows, columns, likeness: Default::default() }
            }
            12 => {
                let is_empty = |&row: &usize| self.rows[row].concat().trim().is_empty();
                self.take_rows(&list.iter().copied().filter(is_empty).collect::<Vec<_>>());
                Edit::RemoveEmptyRows { rows }
            }
            13 => {
                self.insert_column(wish.at % (width + 1), &value);
                Edit::InsertColumn { at: wish.at % (width + 1), name: value }
            }
            14 => {
                self.names[column] = value.clone();
                Edit::RenameColumn { column, name: value }
            }
            15 if width > 1 => {
                self.lines().for_each(|line| drop(line.remove(column)));
                Edit::DeleteColumns { columns: vec![column] }
            }
            16 => {
                let to = wish.rows as usize % width;
                for line in self.lines() {
                    let cell = line.remove(column);
                    line.insert(to, cell);
                }
                Edit::MoveColumn { column, to }
            }
            17 => {
                if self.rows.iter().any(|row| row[column].contains(' ')) {
                    let name = format!("{} 2", self.names[column]);
                    self.insert_column(column + 1, name.trim_start());
                    for row in &mut self.rows {
                        if let Some((first, rest)) = row[column].clone().split_once(' ') {
                            (row[column], row[column + 1]) = (first.into(), rest.into());
                        }
                    }
                }
                Edit::SplitColumn { column, separator: " ".into(), parts: Some(2) }
            }
            18 if column + 1 < width => {
                for row in &mut self.rows {
                    let parts: Vec<_> = row[column..column + 2]
                        .iter()
                        .filter(|cell| !cell.is_empty())
                        .cloned()
                        .collect();
                    row[column] = parts.join("-");
                }
                self.lines().for_each(|line| drop(line.remove(column + 1)));
                Edit::MergeColumns { columns: vec![column, column + 1], separator: "-".into() }
            }
            19 => Edit::Convert {
                dialect: dialects()[wish.at % dialects().len()],
                unify_line_ends: wish.columns > 200,
            },
            _ => {
                self.map(&list, &columns, |_, _| value.clone());
                Edit::Set { rows, columns, value }
            }
        }
    }

    /// A file cannot hold trailing blank lines as rows, nor columns that no row reaches.
    fn without_blank_edges(mut self) -> Self {
        while self.rows.pop_if(|row| row.concat().is_empty()).is_some() {}
        self.lines().for_each(|line| while line.pop_if(|cell| cell.is_empty()).is_some() {});
        self
    }
}

fn dialects() -> [Dialect; 9] {
    let (plain, backslash) = (Dialect::default(), Escape::Backslash);
    [
        plain,
        Dialect { bom: true, delimiter: b';', quote: b'\'', line_end: LineEnd::CrLf, ..plain },
        Dialect { encoding: Encoding::UTF_16BE, bom: true, delimiter: b'\t', ..plain },
        Dialect {
            encoding: encoding_rs::SHIFT_JIS.into(),
            delimiter: b'|',
            escape: backslash,
            ..plain
        },
        Dialect { line_end: LineEnd::Cr, escape: backslash, ..plain },
        Dialect { spacing: Spacing::After, ..plain },
        Dialect { delimiter: b'|', spacing: Spacing::Around, ..plain },
        Dialect { delimiter: b' ', spacing: Spacing::Aligned, ..plain },
        Dialect { delimiter: b' ', spacing: Spacing::Wide, ..plain },
    ]
}

/// In Shift_JIS, the second bytes of `ポ` and `ソ` are `|` and `\`.
const TEXT: &str = "[aaB ,;|\"'\\\\\n\rポソ]{0,3}";

/// A ragged file with mixed quoting and line ends, and perhaps a stray or unclosed quote.
fn source() -> impl Strategy<Value = (Dialect, Vec<u8>)> {
    let field = (TEXT, 0..20u8);
    let record =
        (prop::collection::vec(field, 0..4), prop::sample::select(vec!["\n", "\n", "\r\n", "\r"]));
    (prop::sample::select(dialects().to_vec()), prop::collection::vec(record, 0..12), any::<bool>())
        .prop_map(|(dialect, records, ends_in_newline)| {
            let mut text = format!(
                "{}k{}v\n",
                if dialect.bom { "\u{FEFF}" } else { "" },
                char::from(dialect.delimiter)
            );
            for (fields, line_end) in records {
                for (at, (field, style)) in fields.iter().enumerate() {
                    text.extend((at > 0).then_some(char::from(dialect.delimiter)));
                    match style {
                        0 => text += field,
                        _ => spell(field, *style < 6, &dialect, &mut text).unwrap(),
                    }
                }
                text += line_end;
            }
            let text = if ends_in_newline { &text } else { text.trim_end_matches(['\r', '\n']) };
            match dialect.encoding == Encoding::UTF_16BE {
                true => (dialect, text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
                false => (dialect, dialect.encoding.encode(text).unwrap().into_owned()),
            }
        })
}

fn wishes() -> impl Strategy<Value = Vec<Wish>> {
    let rows = prop_oneof![any::<u32>(), Just(u32::MAX), (0..12u32).prop_map(|row| 1 << row)];
    let wish = (0..21u8, rows, any::<u8>(), 0..1000usize, prop::collection::vec(TEXT, 1..5));
    prop::collection::vec(
        wish.prop_map(|(kind, rows, columns, at, texts)| Wish { kind, rows, columns, at, texts }),
        0..10,
    )
}

fn tunings() -> impl Strategy<Value = Tuning> {
    let mixed = (1..40usize, 0..12usize).prop_map(|(chunk, eager)| Tuning { eager, ..tiny(chunk) });
    prop_oneof![Just(Tuning::default()), mixed]
}

fn scanned(table: &Table) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let visit = |position, row: &Row<'_>| {
        assert_eq!(position, rows.len());
        rows.push(row.cells().map(Into::into).collect());
        Ok(())
    };
    table.scan(&table.all_rows(), &Unwatched, visit).unwrap();
    rows
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn edits_agree_with_a_list_of_rows((dialect, source) in source(), wishes in wishes(), tuning in tunings()) {
        let (_folder, path) = file(&source);
        let first = read_as(Input::file(&path, tuning, &Unwatched).unwrap(), dialect);
        let (mut table, mut model, mut history) = (first.clone(), Model::of(&first), Vec::new());
        for wish in &wishes {
            history.push((table.clone(), bytes(&table)));
            table = apply(&table, [model.grant(wish)]);
            prop_assert_eq!(&Model::of(&table), &model);
            prop_assert_eq!(&scanned(&table), &model.rows);
            let reopened = Model::of(&open_as(bytes(&table), *table.dialect()));
            prop_assert_eq!(reopened.without_blank_edges(), model.clone().without_blank_edges());
        }
        for row in 0..table.row_count() {
            prop_assert_eq!(table.row_position(table.row_id(row).unwrap()), Some(row));
        }
        let (changes, mut changed) = (Changes::between(&first, &table), 0);
        for (row, column) in (0..table.row_count()).flat_map(|row| table.all_columns().into_iter().map(move |at| (row, at))) {
            let was = first.row_position(table.row_id(row).unwrap()).zip(first.column_position(table.column_id(column).unwrap()));
            let old = was.map(|(row, column)| first.cell(row, column).unwrap());
            let differs = old.as_deref().unwrap_or("") != model.rows[row][column];
            prop_assert_eq!(changes.is_changed(row, column), differs);
            changed += usize::from(differs && old.is_some());
        }
        let review = changes.review(usize::MAX, &Unwatched).unwrap();
        prop_assert_eq!((review.cells, review.total), (changed, review.changes.len()));

        table.save(&path, first.stamp(), &Unwatched).unwrap();
        prop_assert_eq!(bytes(&first), source);
        for (older, saved) in history {
            prop_assert_eq!(bytes(&older), saved);
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_journal_brings_back_any_mix_of_edits_undos_and_saves(
        (dialect, source) in source(),
        wishes in wishes(),
        actions in prop::collection::vec(0..6u8, 10),
        tuning in tunings(),
    ) {
        let (folder, path) = file(&source);
        let mut saved = read_as(Input::file(&path, tuning, &Unwatched).unwrap(), dialect);
        let (mut history, mut stamp, mut journal) = (vec![saved.clone()], saved.stamp(), Journal::new(folder.path()));
        for (wish, action) in wishes.iter().zip(actions) {
            let last = history.last().unwrap().clone();
            match action {
                0 if history.len() > 1 => drop(history.pop()),
                1 => (stamp, saved) = (Some(last.save(&path, stamp, &Unwatched).unwrap()), last),
                _ => history.push(apply(&last, [Model::of(&last).grant(wish)])),
            }
            journal.record(Some(&path), "table", stamp, &saved, history.last().unwrap());
            if wish.at % 3 > 0 {
                journal.flush().unwrap();
            }
        }
        drop(journal);
        let (orphans, last) = (Orphan::find(folder.path()), history.last().unwrap());
        prop_assert_eq!(orphans.len(), usize::from(!saved.same(last)));
        for orphan in orphans {
            let recovered = orphan.recover(&Unwatched).unwrap();
            let Outcome::Restored { saved: on_disk, current } = recovered.outcome else { panic!("{recovered:?}") };
            prop_assert_eq!((Model::of(&on_disk), on_disk.stamp()), (Model::of(&saved), stamp));
            prop_assert_eq!((Model::of(&current), current.dialect()), (Model::of(last), last.dialect()));
        }
    }
}
