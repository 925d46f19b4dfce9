//! Sorts, dedupes and saves of shuffled rows give the same in any amount of memory.

use std::collections::HashSet;

use proptest::prelude::*;

use super::*;
use crate::table::model::{Kept, Likeness};
use crate::table::value::{DateOrder, Decimal, Scale};

/// Cells that tie often, at every length around that of a key's head, and how they are read.
fn column() -> impl Strategy<Value = (Vec<String>, SortAs, Scale)> {
    let numbers =
        "-?[0-9]{1,2}|-?1[01]{12,20}(\\.[05])?|-?0\\.0{0,3}[12]|[12]e-?[67][0-5]|\\$[12]|x| |";
    let texts = "(abcdefg|ABCDEFGhijklmn|x{250,260})?[abAéÉ_ 1ж東]{0,3}";
    let dates = "(19|20)2[0-2]-0[1-3]-0[1-3]( 10:0[01]:0[0-3])?|no date|";
    prop_oneof![
        Just((numbers, SortAs::Number, Scale::Number(Decimal::Point))),
        Just((texts, SortAs::Text, Scale::Bytes)),
        Just((texts, SortAs::Natural, Scale::Natural)),
        Just((dates, SortAs::Dmy, Scale::Date(DateOrder::Dmy))),
    ]
    .prop_flat_map(|(cell, read_as, scale)| {
        (prop::collection::vec(cell, 4..200), Just(read_as), Just(scale))
    })
}

/// A file on disk of each cell, a number that shuffles the rows, and a remark of any length.
fn opened(cells: &[String], tuning: Tuning) -> Table {
    let row = |(at, cell): (usize, &String)| {
        format!("{cell},{},{}\n", at * 7919 % 101, "r".repeat(at * at % 23 / 22 * 300))
    };
    let rows: String = cells.iter().enumerate().map(row).collect();
    let (_folder, path) = file(format!("cell,shuffle,remark\n{rows}"));
    read_as(Input::file(&path, tuning, &Unwatched).unwrap(), Dialect::default())
}

/// Edits after which the rows' ids have gaps, run out of order, or are not all the file's.
fn earlier_edits() -> impl Strategy<Value = Vec<Edit>> {
    let edits = vec![
        Edit::DuplicateRows { rows: RowSet::range(1..4) },
        Edit::InsertRows { at: 2, count: 2 },
        sort(1),
        Edit::DeleteRows { rows: [0, 2].into_iter().collect() },
    ];
    prop::sample::subsequence(edits, 0..=4)
}

fn tunings() -> impl Strategy<Value = Tuning> {
    let budgets = prop::sample::select(vec![0, 300, 3000, 12_000, 1 << 20]);
    (4..64usize, budgets).prop_map(|(chunk, budget)| Tuning { budget, ..tiny(chunk) })
}

fn dedupe(rows: RowSet) -> Edit {
    Edit::Dedupe { rows, columns: vec![0], likeness: Likeness::default() }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn a_sort_is_that_of_a_plain_list_and_saves_alike_in_any_budget(
        (values, read_as, scale) in column(),
        edits in earlier_edits(),
        is_descending: bool,
        first in 0..2usize,
        tuning in tunings(),
    ) {
        let order = if is_descending { SortOrder::Descending } else { SortOrder::Ascending };
        let edit = Edit::Sort { column: 0, order, read_as, kept: Kept { first, last: 0 } };
        let [before, in_memory] =
            [tuning, Tuning::default()].map(|it| apply(&opened(&values, it), edits.clone()));
        let mut expected = cells(&before);
        expected[first..].sort_by(|a, b| match (scale.read(&a[0]), scale.read(&b[0])) {
            (Some(a), Some(b)) => if is_descending { b.cmp(&a) } else { a.cmp(&b) },
            (a, b) => a.is_none().cmp(&b.is_none()),
        });
        let [(sorted, remarks), (plain, plain_remarks)] =
            [before, in_memory].map(|table| {
let mut remarks = Vec::new();
(table.apply_noting(&edit, &mut remarks, &Unwatched).unwrap().0, remarks)
});
        prop_assert_eq!(cells(&sorted), expected);
        prop_assert_eq!((text(&sorted), remarks), (text(&plain), plain_remarks));
    }

    #[test]
    fn a_dedupe_keeps_the_first_of_each_value_in_any_budget(
        (values, ..) in column(),
        edits in earlier_edits(),
        step in 1..3usize,
        tuning in tunings(),
    ) {
        let before = apply(&opened(&values, tuning), edits);
        let rows: RowSet = (0..before.row_count()).step_by(step).collect();
        let (mut expected, mut seen, mut positions) = (cells(&before), HashSet::new(), 0..);
        expected.retain(|row| !rows.contains(positions.next().unwrap()) || seen.insert(row[0].clone()));
        prop_assert_eq!(cells(&apply(&before, [dedupe(rows)])), expected);
    }
}

#[test]
fn many_long_keys_that_part_at_every_depth_are_in_order() {
    let key = |row: usize| format!("{}{}", "a".repeat(20 + row * row % 251), row * 7919 % 97);
    let values: Vec<_> = (0..20_000).map(key).collect();
    let mut expected = values.clone();
    expected.sort();
    for budget in [1 << 20, 64 << 20] {
        let sorted = apply(&opened(&values, Tuning { budget, ..tiny(4096) }), [sort(0)]);
        assert!(
            text(&sorted).lines().skip(1).map(|it| it.split(',').next().unwrap()).eq(&expected)
        );
    }
}

#[test]
fn some_of_the_sorted_rows_are_scanned_in_order_in_any_budget() {
    let (_folder, path) = file(numbered(5000));
    let rows: RowSet = (0..5000).filter(|row| row % 7 != 3).collect();
    for budget in [2000, 50_000, 1 << 20] {
        let (table, mut found) =
            (apply(&open_file(&path, Tuning { budget, ..tiny(64) }), [sort(0)]), Vec::new());
        let visit = |position, row: &Row<'_>| {
            found.push((position, row.cell(0).parse().unwrap()));
            Ok(())
        };
        table.scan(&rows, &Unwatched, visit).unwrap();
        assert!(found.into_iter().eq(rows.iter().zip(rows.iter())));
    }
}

#[test]
fn a_full_disk_fails_only_what_does_not_fit_in_memory_and_loses_nothing() {
    let ((_folder, path), (other_folder, other)) = (file(numbered(5000)), file("old"));
    let table = open_file(&path, Tuning { budget: 1 << 20, disk: 10_000, ..tiny(64) });
    let sorted = apply(&table, [dedupe(table.all_rows()), sort(0)]);
    let saved = text(&sorted);
    table.set_memory_budget(4000);
    let edits = [sort(0), dedupe(table.all_rows())].map(|it| table.apply(&it, &Unwatched).err());
    for error in edits.into_iter().chain([sorted.save(&other, None, &Unwatched).err()]) {
        assert!(error.unwrap().to_string().starts_with("There is no room for temporary files in"));
    }
    assert_eq!(std::fs::read_to_string(&other).unwrap(), "old");
    assert_eq!(std::fs::read_dir(&other_folder).unwrap().count(), 1);
    assert_eq!(text(&table), numbered(5000));
    table.set_memory_budget(1 << 20);
    assert_eq!(text(&sorted), saved);
}

#[test]
fn a_cancel_at_any_point_of_spilling_is_reported_and_gives_no_part_of_a_result() {
    let (_folder, path) = file(numbered(600));
    let table = open_file(&path, Tuning { budget: 1500, ..tiny(64) });
    let work = |watch: &dyn Watch| {
        let (mut out, sorted) = (Vec::new(), table.apply(&sort(0), watch)?);
        sorted.apply(&dedupe(table.all_rows()), watch)?.write_to(&mut out, watch).map(|()| out)
    };
    let mut results = (0..).step_by(53).map(|patience| work(&CancelAfter(patience.into())));
    let finished = results.find(|result| !matches!(result, Err(Error::Cancelled)));
    assert_eq!(finished.unwrap().unwrap(), bytes(&apply(&open(numbered(600)), [sort(0)])));
}
