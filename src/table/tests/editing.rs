//! What particular edits do, what they refuse, and that long histories stay cheap.

use super::*;

fn sorted(values: &str, order: SortOrder, read_as: SortAs) -> Result<String, Error> {
    let table = Table::from_rows(&["v"], values.split('|').map(|value| vec![value])).unwrap();
    Ok(cells(
        &table.apply(
            &Edit::Sort { column: 0, order, read_as, kept: Default::default() },
            &Unwatched,
        )?,
    )
    .concat()
    .join("|"))
}

fn ascending(values: &str) -> String {
    sorted(values, SortOrder::Ascending, SortAs::Auto).unwrap()
}

#[test]
fn a_sort_detects_numbers_and_dates() {
    assert_eq!(ascending("10|-3|2.5"), "-3|2.5|10");
    assert_eq!(ascending("10,25|9,5|1.000,5"), "9,5|10,25|1.000,5");
    assert_eq!(ascending("9007199254740993|9007199254740992"), "9007199254740992|9007199254740993");
    let long =
        "-12345678901234567890|-12345678901234567889|0|12345678901234567889|12345678901234567890";
    assert_eq!(ascending(&long.rsplit('|').collect::<Vec<_>>().join("|")), long);
    assert_eq!(ascending("-0.5|0|-0.25|1e-9|-100|0.1"), "-100|-0.5|-0.25|0|1e-9|0.1");
    assert_eq!(ascending("01/02/2024|13/01/2024|02/01/2024"), "02/01/2024|13/01/2024|01/02/2024");
    assert_eq!(ascending("b|Ä|A|a|C"), "A|a|Ä|b|C");
    assert_eq!(sorted("a10|a2|A1", SortOrder::Ascending, SortAs::Natural).unwrap(), "A1|a2|a10");
}

#[test]
fn a_sort_is_stable_with_empty_and_unreadable_cells_last_both_ways() {
    assert_eq!(ascending("x|2||1.0|1"), "1.0|1|2|x|");
    assert_eq!(sorted("x|1.0||2|1", SortOrder::Descending, SortAs::Auto).unwrap(), "2|1.0|1|x|");
}

#[test]
fn a_sort_asks_about_day_and_month_unless_any_one_cell_tells() {
    let error = sorted("01/02/2024|02/01/2024", SortOrder::Ascending, SortAs::Auto).unwrap_err();
    assert!(matches!(error, Error::AmbiguousDates { .. }));
    assert_eq!(
        sorted("01/02/2024|02/01/2024", SortOrder::Ascending, SortAs::Dmy).unwrap(),
        "02/01/2024|01/02/2024"
    );
    assert!(
        ascending(&("02/01/2024|".repeat(5001) + "01/13/2024|01/02/2024"))
            .starts_with("01/02/2024|01/13/2024")
    );
}

#[test]
fn a_sort_large_enough_to_be_split_among_threads_is_in_order() {
    let (_folder, path) = file(numbered(50_000));
    let table = apply(&open_file(&path, Tuning { budget: 400_000, ..tiny(4096) }), [sort(0)]);
    let ids = text(&table)
        .lines()
        .skip(1)
        .map(|line| line.split(',').next().unwrap().parse().unwrap())
        .collect::<Vec<usize>>();
    assert!(ids.into_iter().eq(0..50_000));
}

#[test]
fn a_paste_goes_to_the_given_rows_and_grows_the_table() {
    let cells = vec![vec!["8".into()], vec!["9".into()], vec!["p\nq".into(), "r".into()]];
    let paste = Edit::Paste { rows: [0, 2].into_iter().collect(), columns: vec![1], cells };
    assert_eq!(after("g,v\nx,1\ny,2\nx,3\n", [paste]), "g,v,\nx,8,\ny,2,\nx,9,\n,\"p\nq\",r\n");
}

#[test]
fn title_case_starts_each_word() {
    let edit = Edit::ChangeCase { rows: RowSet::all(1), columns: vec![0], case: Case::Title };
    assert_eq!(after("v\nit's NEW-york 2nd\n", [edit]), "v\nIt's New-York 2nd\n");
}

#[test]
fn rows_that_differ_only_in_invalid_bytes_are_not_duplicates() {
    let table = open_as(b"v\n\xFE\n\xFF\n\"\xFE\"\n", Dialect::default());
    assert_eq!(
        bytes(&apply(
            &table,
            [Edit::Dedupe { rows: RowSet::all(3), columns: vec![0], likeness: Default::default() }]
        )),
        b"v\n\xFE\n\xFF\n"
    );
}

#[test]
fn large_and_small_edits_count_alike() {
    for tuning in [Tuning::default(), tiny(64)] {
        let table = read_as(Input::bytes(numbered(100).into(), tuning), Dialect::default());
        let replace = |find| Edit::Replace {
            rows: table.all_rows(),
            columns: vec![0, 1],
            pattern: Pattern::new(find, false, false, false).unwrap(),
            with: "x".into(),
        };
        assert_eq!(table.apply_noting(&replace("99"), &mut Vec::new(), &Unwatched).unwrap().1, 2);
        assert!(apply(&table, [replace("absent")]).same(&table));
        let clear =
            || Edit::Set { rows: table.all_rows(), columns: vec![0, 1], value: String::new() };
        let cleared = apply(&table, [clear()]);
        assert!(apply(&cleared, [clear()]).same(&cleared));
    }
}

#[test]
fn a_long_value_in_many_rows_is_written_a_little_at_a_time() {
    struct Longest(usize);

    impl std::io::Write for Longest {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0 = self.0.max(bytes.len());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let table = read_as(Input::bytes(numbered(100).into(), tiny(4096)), Dialect::default());
    let fill = Edit::Set { rows: table.all_rows(), columns: vec![1], value: "x".repeat(5000) };
    let mut out = Longest(0);
    apply(&table, [fill]).write_to(&mut out, &Unwatched).unwrap();
    assert!((5000..10_000).contains(&out.0), "{}", out.0);
}

#[test]
fn positions_past_the_end_and_counts_past_the_limit_are_refused() {
    let table = open("a,b\n1,2\n");
    for (edit, message) in [
        (Edit::set_cell(1, 0, "x"), "There is no row 2: the table has 1 row"),
        (Edit::set_cell(0, 2, "x"), "There is no column 3: the table has 2 columns"),
        (Edit::InsertRows { at: 0, count: usize::MAX }, "the limit is 1000000"),
        (Edit::MoveRows { rows: RowSet::all(1), to: usize::MAX }, "There is no row"),
        (Edit::DeleteColumns { columns: vec![0, 1] }, "needs a column"),
        (
            Edit::SplitColumn { column: 0, separator: String::new(), parts: None },
            "Enter a separator",
        ),
        (Edit::MergeColumns { columns: vec![0, 0], separator: String::new() }, "different columns"),
    ] {
        let error = table.apply(&edit, &Unwatched).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_long_history_is_built_read_and_dropped_on_a_small_stack() {
    let edit = || {
        let mut history = vec![open(numbered(100))];
        for step in 0..20_000 {
            let row = step * 31 % (100 + step / 2);
            let edit = if step % 2 == 0 {
                Edit::InsertRows { at: row, count: 1 }
            } else {
                Edit::set_cell(row, 1, step.to_string())
            };
            history.push(apply(&history[step], [edit]));
        }
        assert_eq!(text(&history[20_000]).lines().count(), 10_101);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(edit).unwrap().join().unwrap();
}

#[test]
fn an_id_is_not_reused_after_an_undo() {
    let table = open("a\n1\n");
    let insert = || {
        apply(
            &table,
            [Edit::InsertRows { at: 0, count: 1 }, Edit::InsertColumn { at: 0, name: "b".into() }],
        )
    };
    let (first, second) = (insert(), insert());
    assert_eq!(second.row_position(first.row_id(0).unwrap()), None);
    assert_eq!(second.column_position(first.column_id(0).unwrap()), None);
    assert_eq!(second.row_position(table.row_id(0).unwrap()), Some(1));
}

#[test]
fn a_review_lists_each_kind_of_change_up_to_its_limit() {
    let saved = open("a,b,c\n3,x,p\n2,y,q\n1,z,r\n");
    let current = apply(
        &saved,
        [
            Edit::DeleteRows { rows: RowSet::single(1) },
            sort(0),
            Edit::set_cell(0, 1, "Z"),
            Edit::DuplicateRows { rows: RowSet::single(1) },
            Edit::DeleteColumns { columns: vec![2] },
            Edit::RenameColumn { column: 0, name: "n".into() },
        ],
    );
    let changes = Changes::between(&saved, &current);
    assert_eq!(
        changes.review(9, &Unwatched).unwrap().changes,
        [
            Change::ColumnRenamed { column: 0, old: "a".into(), new: "n".into() },
            Change::ColumnDeleted { column: 2, name: "c".into() },
            Change::RowsReordered,
            Change::Cell { row: 0, column: 1, old: "z".into(), new: "Z".into() },
            Change::RowInserted { row: 2, text: "3, x".into() },
            Change::RowDeleted { row: 1, text: "2, y, q".into() },
        ]
    );
    let short = changes.review(2, &Unwatched).unwrap();
    assert_eq!((short.changes.len(), short.total), (2, 6));
    assert!(changes.is_new_row(2) && !changes.is_new_row(1));
}

#[test]
fn separately_read_tables_are_compared_by_position() {
    let review = Changes::between(&open("a,b\n1,2\n"), &open("a,b\n1,3\n4,5\n"))
        .review(9, &Unwatched)
        .unwrap();
    assert_eq!((review.cells, review.rows_inserted, review.total), (1, 1, 2));
}
