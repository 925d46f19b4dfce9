//! The quick ways through a file against the plain one, which decodes and tests every cell.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use proptest::prelude::*;

use super::*;
use crate::table::read::NO_QUOTE;

/// What cells and searches are made of: all that is escaped, folds oddly or is not ASCII.
const PIECES: [&str; 27] = [
    "a",
    "A",
    "b",
    "ab",
    "k",
    "K",
    "\u{212A}",
    "s",
    "ſ",
    "é",
    "É",
    "e",
    "e\u{301}",
    "\u{FFFD}",
    "表",
    "й",
    "Й",
    "и\u{306}",
    "ё",
    "е",
    "\"",
    "\\",
    ",",
    " ",
    "\n",
    "1",
    "a much longer text, which fills one window and then some more",
];
const EXPRESSIONS: [&str; 12] = [
    "a.b",
    "^ab?$",
    "a|é",
    r"\w+ab",
    "(?i)ks",
    r"(a|b)k\b",
    "a*",
    "[ab]\"",
    r"\W",
    "(?-i)A",
    "a{2}b",
    "a $",
];

fn words(most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&PIECES[..]), 0..=most).prop_map(|it| it.concat())
}

/// A file of about three columns. Some cells are well spelt, and others are put in as they are.
fn sample() -> impl Strategy<Value = (Vec<u8>, Dialect)> {
    let encodings = ["utf8", "utf8", "utf8", "cp1252", "sjis", "cp850", "utf16"];
    let cell = (words(4), 0..12u8);
    let row = (prop::collection::vec(cell, 3), 0..12usize);
    let form = (prop::sample::select(encodings.to_vec()), any::<bool>(), 0..6u8, 0..5usize);
    (prop::collection::vec(row, 1..24), form).prop_map(
        |(rows, (label, backslash, kind, line_end))| {
            let dialect = Dialect {
                encoding: Encoding::for_label(label).unwrap(),
                escape: if backslash && kind < 3 { Escape::Backslash } else { Escape::Doubled },
                quote: if kind == 0 { NO_QUOTE } else { b'"' },
                spacing: if kind == 5 { Spacing::After } else { Spacing::None },
                header_row: 0,
                ..Dialect::default()
            };
            let mut text = String::new();
            for (cells, width) in rows {
                for (number, (cell, manner)) in cells.iter().take(width).enumerate() {
                    text.extend((number > 0).then_some(','));
                    if *manner == 0 || spell(cell, manner % 2 == 1, &dialect, &mut text).is_err() {
                        text.push_str(cell);
                    }
                    text.extend((*manner == 1).then_some(' '));
                }
                text.push_str(
                    ["\n", "\r\n", "\r"][if line_end == 4 { width % 3 } else { line_end % 3 }],
                );
            }
            let bytes = match label {
                "utf16" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                _ => text
                    .chars()
                    .flat_map(|c| match dialect.encoding.encode(&c.to_string()) {
                        Ok(bytes) if c != '\u{FFFD}' || kind % 2 == 0 => bytes.into_owned(),
                        _ => vec![0xFF],
                    })
                    .collect(),
            };
            (bytes, dialect)
        },
    )
}

fn pattern() -> impl Strategy<Value = Pattern> {
    let plain = words(2).prop_map(|text| (text, false));
    let regex = prop::sample::select(&EXPRESSIONS[..]).prop_map(|text| (text.to_owned(), true));
    (prop_oneof![3 => plain, 1 => regex], any::<bool>(), 0..5u8)
        .prop_filter_map("empty", |((text, regex), folds, whole)| {
            Pattern::new(&text, regex, folds, whole == 0).ok()
        })
}

/// An edit by its kind, a row, a column and a text.
type Step = (u8, usize, usize, String);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((0..8u8, 0..24usize, 0..5usize, words(2)), 0..4)
}

/// The file after `steps`, read in small blocks by each kernel, and first read whole, in which
/// case no edit is a rule and no search is sifted.
fn readings((bytes, dialect): &(Vec<u8>, Dialect), chunk: usize, steps: &[Step]) -> Vec<Table> {
    let small = Kernel::available().into_iter().map(|kernel| Tuning { kernel, ..tiny(chunk) });
    let read = |tuning| read_as(Input::bytes(bytes.clone(), tuning), *dialect);
    let tables = [Tuning::default()].into_iter().chain(small).map(read);
    tables.map(|table| steps.iter().fold(table, take_step)).collect()
}

fn take_step(table: Table, (kind, row, column, text): &Step) -> Table {
    let (row, column) = (row % table.row_count().max(1), column % table.column_count().max(1));
    let (one, columns, value) = (RowSet::single(row), vec![column], text.clone());
    let edit = match kind {
        0 => Edit::Set { rows: one, columns, value },
        1 => Edit::Set { rows: RowSet::range(row..table.row_count()), columns, value },
        2 | 3 => {
            let pattern = Pattern::new("a", false, *kind == 3, false).unwrap();
            Edit::Replace { rows: table.all_rows(), columns, pattern, with: value }
        }
        4 => Edit::InsertColumn { at: column + 1, name: String::new() },
        5 => Edit::DuplicateRows { rows: one },
        6 => Edit::DeleteRows { rows: one },
        _ => Edit::DeleteColumns { columns },
    };
    table.apply(&edit, &Unwatched).unwrap_or(table)
}

/// Every cell that matches, row by row.
fn matching(table: &Table, pattern: &Pattern, columns: &[usize]) -> Vec<(usize, usize)> {
    let places = (0..table.row_count()).flat_map(|row| columns.iter().map(move |&at| (row, at)));
    places.filter(|&(row, column)| pattern.is_match(&table.cell(row, column).unwrap())).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn searches_of_the_bytes_find_what_a_test_of_every_cell_does(
        file in sample(), chunk in 8..400usize, steps in steps(), pattern in pattern(), mask in 1..16usize,
    ) {
        let tables = readings(&file, chunk, &steps);
        let (plain, rows) = (&tables[0], tables[0].all_rows());
        let columns: Vec<_> = plain.all_columns().into_iter().filter(|at| mask >> (at % 4) & 1 == 1).collect();
        let found = matching(plain, &pattern, &columns);
        let replace = Edit::Replace { rows: rows.clone(), columns: columns.clone(), pattern: pattern.clone(), with: "x".into() };
        let replaced = |table: &Table| table.apply(&replace, &Unwatched).ok().map(|it| cells(&it));
        for table in &tables {
            prop_assert_eq!(table.count_matches(&pattern, &rows, &columns, &Unwatched).unwrap(), found.len());
            let find = |direction| table.find(&pattern, &rows, &columns, None, direction, &Unwatched).unwrap();
            prop_assert_eq!(find(Direction::Forward), found.first().copied());
            prop_assert_eq!(find(Direction::Backward), found.last().copied());
            prop_assert_eq!(replaced(table), replaced(plain));
        }
    }

    #[test]
    fn filters_show_the_same_rows_however_the_file_is_read(
        file in sample(), chunk in 8..400usize, steps in steps(), value in words(2), column in prop::option::of(0..2usize),
        op in prop::sample::select(vec![FilterOp::Contains, FilterOp::Equals, FilterOp::Regex, FilterOp::NotEquals]),
    ) {
        let filter = [Filter { column, op, value }];
        let shown = |table: &Table| table.filter(&filter, &Unwatched).ok().map(|it| it.visible(table));
        let tables = readings(&file, chunk, &steps);
        for table in &tables[1..] {
            prop_assert_eq!(shown(table), shown(&tables[0]));
        }
    }

    #[test]
    fn rows_split_in_part_have_the_cells_of_whole_ones(file in sample(), chunk in 8..400usize, steps in steps()) {
        for table in readings(&file, chunk, &steps) {
            let read = |row: &Row<'_>| (row.id(), row.field_count(), row.cells().map(String::from).collect::<Vec<_>>());
            let mut whole: Vec<_> = (0..table.row_count()).map(|row| read(&table.row(row).unwrap())).collect();
            whole.sort();
            let shares = table.fold_columns(&table.all_rows(), &[0], &Unwatched, |rows: &mut Vec<_>, row| {
                rows.push(read(row));
                Ok(())
            });
            prop_assert_eq!(shares.unwrap().concat(), &whole[..]);
            let blank = whole.iter().filter(|(.., cells)| cells.concat().trim().is_empty());
            let candidates = table.0.maybe_blank(&table.0.id_set(&table.all_rows()));
            prop_assert!(blank.into_iter().all(|(id, ..)| candidates.contains(id.0 as usize)));
        }
    }

    #[test]
    fn a_patched_block_has_the_bytes_of_rows_spelt_one_by_one(
        file in sample(), chunk in 8..400usize, steps in steps(), hidden in any::<u32>(),
    ) {
        for table in readings(&file, chunk, &steps) {
            let some: RowSet = table.all_rows().iter().filter(|row| hidden >> (row % 32) & 1 == 0).collect();
            for rows in [table.all_rows(), some] {
                let mut patched = Vec::new();
                let written = table.write_csv(&rows, &table.all_columns(), &mut patched, &Unwatched);
                let one_by_one = table.written_row_by_row(&rows).map_err(|error| error.to_string());
                prop_assert_eq!(written.map(|()| patched).map_err(|error| error.to_string()), one_by_one);
            }
        }
    }
}

#[test]
fn a_match_is_found_wherever_it_lies_in_a_large_block() {
    let pattern = Pattern::new("harbour", false, true, false).unwrap();
    for padding in (16 << 10) - 12..(16 << 10) + 2 {
        let text = format!("a,b\n{}HarBour,1\nx,2\nHARBOUR,harbour\n", "x".repeat(padding));
        let table = read_as(Input::bytes(text.into(), tiny(1 << 20)), Dialect::default());
        assert_eq!(
            table.count_matches(&pattern, &table.all_rows(), &[0, 1], &Unwatched).unwrap(),
            3
        );
    }
}

#[test]
fn a_find_does_not_wait_for_a_count() {
    /// Holds every thread that asks, until the sender is dropped.
    struct Stuck(Sender<()>, Mutex<Receiver<()>>);

    impl Watch for Stuck {
        fn cancelled(&self) -> bool {
            self.0.send(()).unwrap();
            self.1.lock().unwrap().recv().is_err()
        }

        fn report(&self, _: u64, _: u64) {}
    }

    let table = read_as(Input::bytes(numbered(20_000).into(), tiny(512)), Dialect::default());
    let (pattern, rows) =
        (Pattern::new("name 19999", false, true, false).unwrap(), table.all_rows());
    let ((arrive, arrived), (release, released)) = (channel(), channel());
    let stuck = Stuck(arrive, released.into());
    std::thread::scope(|scope| {
        let count = scope.spawn(|| table.count_matches(&pattern, &rows, &[1], &stuck));
        arrived.recv().unwrap();
        let found = table.find(&pattern, &rows, &[1], None, Direction::Forward, &Unwatched);
        drop(release);
        assert_eq!(found.unwrap(), Some((19_999, 1)));
        assert!(matches!(count.join().unwrap(), Err(Error::Cancelled)));
    });
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn utf_16_reads_as_the_standard_library_reads_it(
        runs in prop::collection::vec((0..70usize, prop::sample::select(vec![0xE9, 0xD83D, 0xDE00, 0x8868u16])), 0..12),
        chunk in 1..90usize,
    ) {
        let run = |&(len, unit)| std::iter::repeat_n(u16::from(b'a'), if len % 3 == 0 { 0 } else { len }).chain([unit]);
        let units: Vec<u16> = [u16::from(b'a')].into_iter().chain(runs.iter().flat_map(run)).collect();
        let file: Vec<u8> = units.iter().flat_map(|unit| unit.to_be_bytes()).collect();
        let dialect = Dialect { encoding: Encoding::UTF_16BE, header_row: 0, ..Dialect::default() };
        let table = read_as(Input::bytes(file.clone(), tiny(chunk)), dialect);
        let valid = |text: String| text.replace('\u{FFFD}', "");
        prop_assert_eq!(valid(table.cell(0, 0).unwrap()), valid(String::from_utf16_lossy(&units)));
        prop_assert_eq!(bytes(&table), file);
    }
}
