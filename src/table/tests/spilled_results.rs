//! Computed columns, joins, appends and groups give the same in any memory budget.

use std::borrow::Cow;

use proptest::prelude::*;

use super::*;
use crate::table::model::OnError;
use crate::table::query::{Join, Keep, Matches};

const AMPLE: usize = 1 << 30;

/// A key of `keys` values, a key of few, a number that may be missing, a text and a date.
fn rows() -> impl Strategy<Value = Vec<[String; 5]>> {
    let number = prop_oneof![
        1 => Just(String::new()),
        3 => (-9..9i32).prop_map(|whole| whole.to_string()),
        5 => (-999..999i32, 0..999u32).prop_map(|(whole, part)| format!("{whole}.{part}")),
    ];
    let row = (any::<u8>(), "[xy]?", number, "[a-c,é]{0,12}", 1..4u8, "( 00:00| 10:30)?");
    (prop::sample::select(vec![1u8, 3, 200]), prop::collection::vec(row, 0..160)).prop_map(
        |(keys, rows)| {
            let row = |(key, few, number, text, day, time): (u8, _, _, _, _, _)| {
                [format!("k{}", key % keys), few, number, text, format!("2024-01-0{day}{time}")]
            };
            rows.into_iter().map(row).collect()
        },
    )
}

fn table(rows: &[[String; 5]], is_shuffled: bool) -> Table {
    let table = Table::from_rows(&["k", "few", "n", "t", "d"], rows.iter().map(|it| it.to_vec()));
    let table = read_as(Input::bytes(bytes(&table.unwrap()), tiny(256)), Dialect::default());
    apply(&table, is_shuffled.then(|| sort(3)))
}

/// A table's text and its cells, or why there is none.
type Outcome = Result<(String, Vec<Vec<String>>), String>;

/// The file that a job leads to, or its error, with ample memory and then with `budget`.
fn outcomes(table: &Table, budget: usize, job: impl Fn() -> Result<Table>) -> [Outcome; 2] {
    [AMPLE, budget].map(|budget| {
        table.set_memory_budget(budget);
        job().map(|made| (text(&made), cells(&made))).map_err(|error| error.to_string())
    })
}

fn budgets() -> impl Strategy<Value = usize> {
    prop::sample::select(vec![0, 1500, 6000])
}

fn computed(table: &Table, expression: &str) -> Edit {
    let (name, expression) = ("x".to_owned(), expression.to_owned());
    Edit::ComputeColumn { rows: table.all_rows(), name, expression, on_error: OnError::Fail }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn groups_and_pivots(rows in rows(), is_shuffled: bool, budget in budgets(), width in 0..3usize) {
        let table = table(&rows, is_shuffled);
        let show = "count(*), sum(n), sum(n / 7), avg(n) filter (where n > 0), median(n), \
            quantile_cont(n, 0.9), stddev(n), min(t), max(d), last(n), first(n + 1), arg_max(t, n), \
            string_agg(t, '|'), count(distinct t), sum(distinct n / 3), stddev(distinct n), \
            median(distinct n), string_agg(distinct few, '')";
        let (all, by) = (table.all_rows(), &[0, 1][..width]);
        let [ample, spilled] = outcomes(&table, budget, || table.grouped(&all, by, show, &Unwatched));
        prop_assert_eq!(ample.unwrap(), spilled.unwrap());
        let pivot = || table.pivoted(&all, (&[0], 1), "count(*), median(n)", &Unwatched);
        let [ample, spilled] = outcomes(&table, budget, pivot);
        prop_assert_eq!(ample.unwrap(), spilled.unwrap());
        let failing = || table.grouped(&all, by, "1 / (count(*) - 2)", &Unwatched);
        let [ample, spilled] = outcomes(&table, budget, failing);
        prop_assert_eq!(ample, spilled);
    }

    #[test]
    fn joins(
        (own, other, shuffles) in (rows(), rows(), any::<[bool; 2]>()),
        (budget, on) in (budgets(), prop::sample::select(vec![&[2][..], &[0, 3], &[3]])),
        keep in prop::sample::select(vec![Keep::All, Keep::Matched, Keep::Unmatched]),
    ) {
        let (own, other) = (table(&own, shuffles[0]), &table(&other, shuffles[1]));
        let rows = &(0..own.row_count()).filter(|row| row % 9 != 4).collect();
        let take = &[3, 4][..if keep == Keep::Unmatched { 0 } else { 2 }];
        for matches in [Matches::One, Matches::First, Matches::All] {
            let join = Join { rows, on, other, other_name: "b", other_on: on, take, keep, matches };
            let joined = || own.apply(&own.join(&join, &Unwatched)?.0, &Unwatched);
            let [ample, spilled] = outcomes(&own, budget, joined);
            prop_assert_eq!(ample, spilled);
        }
    }

    #[test]
    fn appended_and_computed_cells_through_later_edits(
        (own, other, shuffles) in (rows(), rows(), any::<[bool; 2]>()),
        budget in budgets(),
    ) {
        let (own, other) = (table(&own, shuffles[0]), table(&other, shuffles[1]));
        let wider = apply(&other, [computed(&other, "upper(t)")]);
        let [ample, spilled] = outcomes(&own, budget, || {
            let others = [&other, &wider].map(|it| Ok(("other".to_owned(), it.clone())));
            let (edit, _) = own.append(others.into_iter(), Some(("from", "own")), &Unwatched)?;
            let replayed = serde_json::from_str(&serde_json::to_string(&edit).unwrap()).unwrap();
            assert_eq!(edit, replayed);
            let table = own.apply(&edit, &Unwatched)?;
            let upper = Edit::ChangeCase { rows: table.all_rows(), columns: vec![0], case: Case::Upper };
            Ok(apply(&table, [computed(&table, "t || n * 2"), upper, sort(7)]))
        });
        prop_assert_eq!(ample.unwrap(), spilled.unwrap());
    }
}

#[test]
fn a_computed_column_keeps_no_more_than_the_budget_in_memory() {
    let table = open(numbered(2000));
    let held = |budget| {
        table.set_memory_budget(budget);
        let after = apply(&table, [computed(&table, "id + 1000")]);
        assert_eq!(after.cell(1, 2).unwrap(), "2919");
        let is_held = |row: &usize| matches!(after.row(*row).unwrap().cell(2), Cow::Borrowed(_));
        (0..2000).filter(is_held).count()
    };
    assert_eq!(held(AMPLE), 2000);
    assert!((1..=1000).contains(&held(8000)));
}

/// Jobs that each need a temporary file when there is no memory.
fn spilling_job(number: usize, table: &Table, watch: &dyn Watch) -> Result<Table> {
    let (rows, on, keep, matches) = (&table.all_rows(), &[0][..], Keep::All, Matches::One);
    let join =
        Join { rows, on, other: table, other_name: "b", other_on: on, take: &[1], keep, matches };
    let others = [Ok(("b".to_owned(), table.clone()))].into_iter();
    match number {
        0 => table.apply(&computed(table, "id + 1"), watch),
        1 => table.apply(&table.join(&join, watch)?.0, watch),
        2 => table.apply(&table.append(others, None, watch)?.0, watch),
        3 => table.grouped(rows, &[], "median(distinct id)", watch),
        _ => table.pivoted(rows, (on, 1), "count(*)", watch),
    }
}

#[test]
fn spilling_jobs_stop_at_any_point() {
    let (_folder, path) = file(numbered(60));
    let table = open_file(&path, Tuning { budget: 0, ..tiny(64) });
    for number in 0..5 {
        let job = |watch: &dyn Watch| spilling_job(number, &table, watch);
        let mut ends = (0..).map(|asks: usize| job(&CancelAfter((asks * asks).into())));
        assert!(matches!(ends.next(), Some(Err(Error::Cancelled))));
        let whole = ends.find(|end| !matches!(end, Err(Error::Cancelled))).unwrap().unwrap();
        assert_eq!(
            text(&whole),
            text(&spilling_job(number, &open(numbered(60)), &Unwatched).unwrap())
        );
    }
}

#[test]
fn a_full_disk_stops_a_job_and_leaves_the_table_as_it_was() {
    let (_folder, path) = file(numbered(60));
    let table = open_file(&path, Tuning { budget: 0, disk: 100, ..tiny(64) });
    for number in 0..5 {
        let error = spilling_job(number, &table, &Unwatched).unwrap_err().to_string();
        assert!(error.starts_with("There is no room for temporary files"), "{error}");
        assert_eq!(text(&table), numbered(60));
    }
}

#[test]
fn a_pivot_tells_invalid_bytes_apart() {
    let table = open_as(b"a,b\n\xfe,x\n\xff,x\n\xff,y\n", Dialect::default());
    let pivot = table.pivoted(&table.all_rows(), (&[0], 1), "count(*)", &Unwatched).unwrap();
    assert_eq!(text(&pivot), "a,x,y\n\u{fffd},1,0\n\u{fffd},1,1\n");
}
