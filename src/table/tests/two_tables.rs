//! Joins, appends and differences of random tables, held to plain lists of rows.

use proptest::prelude::*;

use super::*;
use crate::table::query::{Diff, Join, Keep, Matches, Spot, Version};

type Rows = Vec<Vec<String>>;

fn rows(width: usize, most: usize) -> impl Strategy<Value = Rows> {
    let cell = prop::sample::select(vec!["", "a", "b", "c", "a,b", "é", "1", "01"]);
    prop::collection::vec(prop::collection::vec(cell.prop_map(String::from), width), 0..most)
}

/// A table that takes the paths of a huge one, and is sorted if it `is_shuffled`.
fn table(names: &[&str], rows: Rows, is_shuffled: bool) -> Table {
    let input = Input::bytes(bytes(&Table::from_rows(names, rows).unwrap()), tiny(64));
    let table = read_as(input, Dialect::default());
    let shuffle = Edit::Sort {
        column: 1,
        order: SortOrder::Descending,
        read_as: SortAs::Text,
        kept: Default::default(),
    };
    apply(&table, is_shuffled.then_some(shuffle))
}

/// What an edit gives, which must be the same once it has been through a journal.
fn replayed(table: &Table, edit: Edit) -> Rows {
    let stored: Edit = serde_json::from_str(&serde_json::to_string(&edit).unwrap()).unwrap();
    let (after, reopened) = (apply(table, [edit]), open_as(bytes(table), Dialect::default()));
    assert_eq!(bytes(&apply(&reopened, [stored])), bytes(&after));
    assert_eq!(cells(&open_as(bytes(&after), Dialect::default())), cells(&after));
    cells(&after)
}

fn diff(tables: &[Table; 2], key: &[usize]) -> Diff {
    Diff::between(tables.each_ref(), [key.to_vec(), key.to_vec()], &Unwatched).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_join_is_a_search_for_each_row(
        (own, other) in (rows(3, 14), rows(3, 10)),
        (shuffles, hides, width) in (any::<[bool; 2]>(), any::<bool>(), 1..3usize),
        keep in prop::sample::select(vec![Keep::All, Keep::Matched, Keep::Unmatched]),
        matches in prop::sample::select(vec![Matches::One, Matches::First, Matches::All]),
    ) {
        let own = table(&["k", "l", "v"], own, shuffles[0]);
        let own = apply(&own, [Edit::ChangeCase { rows: own.all_rows(), columns: vec![2], case: Case::Upper }]);
        let other = &table(&["k", "l", "w"], other, shuffles[1]);
        let rows = &(0..own.row_count()).filter(|row| !hides || row % 3 != 1).collect::<RowSet>();
        let (on, take) = (&[0, 1][..width], &[2, 1][..if keep == Keep::Unmatched { 0 } else { 2 }]);

        let (mut expected, mut matched, mut is_ambiguous) = (Rows::new(), 0, false);
        for (position, row) in cells(&own).into_iter().enumerate() {
            let is_shown = rows.contains(position);
            let is_match = |it: &Vec<String>| on.iter().all(|&at| it[at] == row[at] && !row[at].is_empty());
            let mut found: Rows = cells(other).into_iter().filter(|it| is_shown && is_match(it)).collect();
            matched += usize::from(!found.is_empty());
            is_ambiguous |= found.len() > 1 && matches == Matches::One && keep != Keep::Unmatched;
            found.truncate(if matches == Matches::All { usize::MAX } else { 1 });
            match (keep, found.is_empty()) {
                (Keep::Unmatched, false) => found.clear(),
                (Keep::Matched, true) if is_shown => {}
                (_, true) => found.push(vec![String::new(); 3]),
                _ => {}
            }
            let joined = |it: &Vec<String>| row.iter().chain(take.iter().map(|at| &it[*at])).cloned().collect();
            expected.extend(found.iter().map(joined));
        }
        let join = Join { rows, on, other, other_name: "b", other_on: on, take, keep, matches };
        match own.join(&join, &Unwatched) {
            Ok((edit, count)) => prop_assert_eq!((replayed(&own, edit), count.matched, false), (expected, matched, is_ambiguous)),
            Err(error) => prop_assert!(is_ambiguous && error.to_string().contains("more than once")),
        }
    }

    #[test]
    fn an_append_puts_each_cell_under_its_name(all in [rows(2, 9), rows(2, 9), rows(2, 9)], shuffles: [bool; 3]) {
        let names = [["a", "b"], ["b", "c"], ["d", "a"]];
        let tables = [0, 1, 2].map(|it| table(&names[it], all[it].clone(), shuffles[it]));
        let mut expected = Rows::new();
        for (number, table) in tables.iter().enumerate() {
            for row in cells(table) {
                let cell = |name| names[number].iter().position(|it| *it == name).map(|at| row[at].clone());
                let cells = ["a", "b", "c", "d"].map(|name| cell(name).unwrap_or_default());
                expected.push(cells.into_iter().chain([number.to_string()]).collect());
            }
        }
        let others = [1, 2].into_iter().map(|it| Ok((it.to_string(), tables[it].clone())));
        let (edit, _) = tables[0].append(others, Some(("file", "0")), &Unwatched).unwrap();
        prop_assert_eq!(replayed(&tables[0], edit), expected);
    }

    #[test]
    fn taking_one_difference_after_another_leaves_none(all in [rows(2, 9), rows(2, 9)], is_keyed: bool, side in 0..2usize) {
        let (mut tables, key) = (all.map(|rows| table(&["k", "v"], rows, false)), &[0][..usize::from(is_keyed)]);
        let into = [Version::Old, Version::New][side];
        for _ in 0..100 {
            let diff = diff(&tables, key);
            prop_assert_eq!(diff.is_empty(), cells(&tables[0]) == cells(&tables[1]));
            let Some(spot) = diff.next(None, Direction::Forward, into, |_| true) else { break };
            let edits = diff.take(into, spot, &RowSet::single(spot.row), &[spot.column]).unwrap();
            tables[side] = apply(&tables[side], edits);
        }
        prop_assert_eq!(cells(&tables[0]), cells(&tables[1]));
    }

    #[test]
    fn going_back_passes_the_same_differences(all in [rows(3, 12), rows(3, 12)], is_keyed: bool, side in 0..2usize) {
        let diff = diff(&all.map(|rows| table(&["k", "v", "w"], rows, false)), &[0][..usize::from(is_keyed)]);
        let walk = |direction| -> Vec<Spot> {
            let next = |from| diff.next(from, direction, [Version::Old, Version::New][side], |_| true);
            std::iter::successors(next(None), |spot| next(Some(*spot))).take(200).collect()
        };
        let (forward, mut backward) = (walk(Direction::Forward), walk(Direction::Backward));
        backward.reverse();
        prop_assert_eq!(forward.is_empty(), diff.is_empty());
        prop_assert_eq!(forward, backward);
    }
}

#[test]
fn two_edits_among_many_equal_rows_are_two_differences() {
    let row = |number: usize| vec![["x", "y"][number.count_ones() as usize % 2].to_owned(); 2];
    let old: Rows = (0..3000).map(row).collect();
    let mut new = old.clone();
    new.remove(2900);
    new.insert(10, row(1));
    let tally = diff(&[old, new].map(|rows| table(&["a", "b"], rows, false)), &[]).tally();
    assert_eq!(tally.rows_added + tally.rows_removed + 2 * tally.rows_moved, 2);
}

#[test]
fn different_invalid_bytes_are_different_cells_and_keys() {
    let tables = [b"k,v\n\xff,1\n", b"k,v\n\xfe,1\n"].map(|it| open_as(it, Dialect::default()));
    assert_eq!(diff(&tables, &[]).tally().rows_changed, 1);
    let (rows, other, keep, matches) = (&tables[0].all_rows(), &tables[1], Keep::All, Matches::One);
    let join =
        Join { rows, on: &[0], other, other_name: "b", other_on: &[0], take: &[1], keep, matches };
    assert_eq!(tables[0].join(&join, &Unwatched).unwrap().1.matched, 0);
}

#[test]
fn a_join_an_append_and_a_comparison_can_be_cancelled_at_any_point() {
    let tables = [300, 200]
        .map(|count| read_as(Input::bytes(numbered(count).into(), tiny(256)), Dialect::default()));
    let ([own, other], keep, matches) = (&tables, Keep::All, Matches::One);
    let rows = &own.all_rows();
    let join =
        Join { rows, on: &[0], other, other_name: "b", other_on: &[0], take: &[1], keep, matches };
    type Work<'a> = &'a dyn Fn(&dyn Watch) -> Result<()>;
    let works: [Work<'_>; 3] = [
        &|watch| own.join(&join, watch).map(drop),
        &|watch| own.append([Ok(("b".into(), other.clone()))].into_iter(), None, watch).map(drop),
        &|watch| Diff::between([own, other], Default::default(), watch).map(drop),
    ];
    for work in works {
        let outcomes = (0..).map(|looks| work(&CancelAfter(AtomicUsize::new(looks))));
        let errors: Vec<Error> = outcomes.map_while(Result::err).collect();
        assert!(errors.len() > 10 && errors.iter().all(|it| matches!(it, Error::Cancelled)));
    }
}
