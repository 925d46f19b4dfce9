//! Computed cells and derived tables, also by the paths of a huge file.

use std::collections::HashMap;

use proptest::prelude::*;

use super::*;
use crate::table::model::OnError;

fn column(table: &Table, name: &str, expression: &str) -> Edit {
    let (name, expression) = (name.to_owned(), expression.to_owned());
    Edit::ComputeColumn { rows: table.all_rows(), name, expression, on_error: OnError::Fail }
}

fn grouped(table: &Table, by: &[usize], show: &str) -> String {
    let made = table.grouped(&table.all_rows(), by, show, &Unwatched);
    made.map_or_else(|error| error.to_string(), |table| text(&table))
}

const SALES: &str =
    "city,year,n\nRome,2023,1.50\nOslo,2023,NA\nRome,2024,10\n,2024,4\nRome,2023,1.5\n";

#[test]
fn a_computed_column_changes_no_other_byte_and_is_plain_text() {
    let table = open("a,\"b\"\r\n\"1\", 2\r\n3\n");
    let table =
        apply(&table, [column(&table, "a", "a * 2 || ',' || b"), Edit::set_cell(0, 0, "9")]);
    assert_eq!(text(&table), "a,\"b\",a_2\r\n\"9\", 2,\"2, 2\"\r\n3,,\"6,\"\n");
}

#[test]
fn stored_values_follow_their_rows_through_later_edits() {
    let (_folder, path) = file(numbered(300));
    let [small, huge] = [Tuning::default(), tiny(64)].map(|tuning| {
        let table =
            apply(&open_file(&path, tuning), [sort(0), Edit::InsertRows { at: 1, count: 1 }]);
        let (rows, columns) = (RowSet::range(0..200), vec![0, 2]);
        let expression = "value || '/' || id".to_owned();
        let edits = [
            column(&table, "x", "coalesce(id * 2, row_number())"),
            Edit::DeleteRows { rows: RowSet::single(3) },
            Edit::ComputeCells { rows, columns, expression, on_error: OnError::Fail },
            Edit::DuplicateRows { rows: RowSet::single(2) },
            Edit::set_cell(0, 2, "typed"),
        ];
        apply(&table, edits)
    });
    assert_eq!(text(&small), text(&huge));
    let column: Vec<_> = cells(&huge).into_iter().map(|mut row| row.remove(2)).collect();
    assert_eq!(column[..5], ["typed", "2/", "2/1", "2/1", "6/3"]);
    assert_eq!(column[300], "598");
}

#[test]
fn computing_and_grouping_stop_at_any_point() {
    let (_folder, path) = file(numbered(100));
    let table = open_file(&path, tiny(64));
    let (rows, edit) = (table.all_rows(), column(&table, "x", "id + 1"));
    type Job<'a> = &'a dyn Fn(&dyn Watch) -> Result<Table>;
    let jobs: [Job<'_>; 4] = [
        &|watch| table.apply(&edit, watch),
        &|watch| table.grouped(&rows, &[1], "median(id)", watch),
        &|watch| table.unpivoted(&rows, &[0], watch),
        &|watch| table.transposed(&rows, watch),
    ];
    for job in jobs {
        let mut ends = (0..).step_by(5).map(|asks| job(&CancelAfter(asks.into())));
        assert!(matches!(ends.next(), Some(Err(Error::Cancelled))));
        let whole = ends.find(|end| !matches!(end, Err(Error::Cancelled))).unwrap().unwrap();
        assert_eq!(text(&whole), text(&job(&Unwatched).unwrap()));
    }
}

#[test]
fn groups_come_as_they_first_appear_and_are_named_as_typed() {
    let table = open(SALES);
    assert_eq!(
        grouped(&table, &[0], "COUNT( * ), sum(n) as city, round(avg(n), 1) as \"a,b\", max(n)"),
        "city,COUNT( * ),city_2,\"a,b\",max(n)\nRome,3,13.00,4.3,10\nOslo,1,,,\n,1,4,4,4\n"
    );
    assert_eq!(
        grouped(
            &table,
            &[1],
            "count(distinct n + 0) as a, sum(n) filter (where n > 2) as b, year + 1 as c"
        ),
        "year,a,b,c\n2023,1,,2024\n2024,2,14,2025\n"
    );
    for (show, error) in [
        ("n", "at character 1: a group has many of these"),
        ("sum(max(n))", "inside another"),
        ("sum(city)", "Row 1: \"Rome\" in column \"city\" is not a number"),
        ("1 / (count(*) - 2)", "The group of row 3: division by zero"),
        ("string_agg(n, city)", "the same for all rows"),
    ] {
        assert!(grouped(&table, &[1], show).contains(error), "{}", grouped(&table, &[1], show));
    }
}

#[test]
fn of_several_totals_that_overflow_the_first_row_is_named() {
    let (large, small) = ("9000000000000000001,1", "0.0000000001,0.00000000001");
    let text = format!("k,a,b,c,d\nx,1,1,{large}\nx,1,1,{small}\nx,{large},1,1\nx,{small},1,1\n");
    let table = open(text);
    let error = table.grouped(&table.all_rows(), &[0], "sum(a*b), sum(c*d)", &Unwatched);
    assert!(error.unwrap_err().to_string().starts_with("Row 2:"));
}

#[test]
fn a_pivot_has_a_column_for_each_value() {
    let table = open(SALES);
    let pivot = |by, across, show| {
        text(&table.pivoted(&table.all_rows(), (&[by], across), show, &Unwatched).unwrap())
    };
    assert_eq!(pivot(1, 0, "count(*)"), "year,Rome,Oslo,(empty)\n2023,2,1,0\n2024,1,0,1\n");
    assert_eq!(
        pivot(0, 1, "sum(n) as s, min(n) as m"),
        "city,2023_s,2023_m,2024_s,2024_m\nRome,3.00,1.50,10,10\nOslo,,,,\n,,,4,4\n"
    );
}

#[test]
fn derived_tables_have_the_dialect_of_their_source() {
    let source = "\u{feff}id;a;b\r\nx;1,5;\"p;q\"\r\n#y;;2\r\n";
    let (_folder, path) = file(source);
    for table in [open(source), open_file(&path, tiny(8))] {
        let long = table.unpivoted(&table.all_rows(), &[0], &Unwatched).unwrap();
        assert_eq!(
            text(&long),
            "\u{feff}id;name;value\r\nx;a;1,5\r\nx;b;\"p;q\"\r\n#y;a;\r\n#y;b;2\r\n"
        );
        let turn = |table: &Table| table.transposed(&table.all_rows(), &Unwatched).unwrap();
        assert_eq!(turn(&table).column_names(), ["id", "x", "#y"]);
        assert_eq!(text(&turn(&turn(&table))), source);
        let none = table.grouped(&RowSet::default(), &[0], "count(*)", &Unwatched).unwrap();
        assert_eq!(text(&none), "\u{feff}id;count(*)\r\n");
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn batches_of_plain_cells_give_what_single_rows_do(
        rows in prop::collection::vec(
            ("(a|b|\"a\"|longer than eight)?", "-?[0-9]{1,10}(\\.[0-9]{1,8})?|NA|\"7\"|", 0..200u8),
            1..200,
        ),
        is_shuffled: bool,
    ) {
        let odd = |n: &u8| if *n == 0 { "$5".to_owned() } else { n.to_string() };
        let lines: String = rows.iter().map(|(k, a, b)| format!("{k},{a},{}\n", odd(b))).collect();
        let input = Input::bytes(format!("k,a,b\n{lines}").into(), tiny(1024));
        let table = apply(&read_as(input, Dialect::default()), is_shuffled.then(|| sort(2)));
        // Nothing inside `coalesce` is worked out in 64 bits.
        let [batched, single] = [["a", "b"], ["coalesce(a, null)", "coalesce(b, null)"]].map(|[a, b]| {
            let computed = apply(&table, [column(&table, "x", &format!("{a} * 1.5 + {b} - {a} * {a}"))]);
            let show = format!("count(*) as c, sum({a}) as s, avg({b}) as m, median({a}) as d, last({a} + 0) as l");
            assert_eq!(cells(&open_as(bytes(&computed), Dialect::default())), cells(&computed));
            (cells(&computed), grouped(&table, &[0], &show))
        });
        prop_assert_eq!(batched, single);
    }

    #[test]
    fn groups_of_a_sorted_huge_file_are_those_of_a_plain_list(
        rows in prop::collection::vec((0..90u8, 0..9i32), 1..300),
    ) {
        let lines: String = rows.iter().map(|(key, n)| format!("k{key},{n}\n")).collect();
        let (_folder, path) = file(format!("key,n\n{lines}"));
        let table = apply(&open_file(&path, tiny(48)), [sort(1)]);
        let (mut order, mut groups) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (position, row) in cells(&table).into_iter().enumerate() {
            let new = || { order.push(row[0].clone()); Vec::new() };
            groups.entry(row[0].clone()).or_insert_with(new).push((row[1].parse::<i32>().unwrap(), position + 1));
        }
        let line = |key: &String| {
            let mut all: Vec<i32> = groups[key].iter().map(|it| it.0).collect();
            let (count, sum) = (all.len(), all.iter().sum::<i32>());
            let median = f64::from(all[count / 2] + all[(count - 1) / 2]) / 2.0;
            all.dedup();
            let distinct: String = all.iter().map(i32::to_string).collect();
            let (highest, last) = groups[key][count - 1];
            format!("{key},{count},{sum},{median},{distinct},{highest},{last}\n")
        };
        let show = "count(*), sum(n), median(n), string_agg(distinct n, ''), max(n), last(row_number())";
        let found = grouped(&table, &[0], show);
        prop_assert_eq!(found.split_once('\n').unwrap().1, order.iter().map(line).collect::<String>());
    }
}
