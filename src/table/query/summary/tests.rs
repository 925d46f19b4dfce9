//! Tests of column summaries and selection totals.

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use super::*;
use crate::table::model::open;
use crate::table::support::Unwatched;
use crate::table::value::{DateOrder, Decimal};

fn summary(text: &str) -> Summary {
    let table = open(text);
    Summary::of(&table, &table.all_rows(), 0, &Unwatched).unwrap()
}

fn bars(summary: &Summary) -> Vec<(&str, usize)> {
    summary.bars.iter().map(|bar| (bar.label.as_str(), bar.count)).collect()
}

fn figures(summary: &Summary) -> [&str; 3] {
    [&summary.minimum, &summary.maximum, &summary.mean].map(|text| text.as_deref().unwrap_or("-"))
}

fn totals(text: &str) -> String {
    let table = open(text);
    let (rows, columns) = (table.all_rows(), table.all_columns());
    SelectionTotals::of(&table, &rows, &columns, &Unwatched).unwrap().to_string()
}

#[test]
fn a_column_of_numbers_keeps_its_decimal_mark_and_sets_odd_cells_apart() {
    let found = summary("n;k\n10;a\n2,5;b\nNA;c\n;d\n2,5;e\n");
    assert_eq!(found.kind, Kind::Number(Decimal::Comma));
    assert_eq!((found.rows, found.empty, found.distinct, found.unreadable), (5, 1, 3, 1));
    assert_eq!(figures(&found), ["2,5", "10", "5"]);
    assert_eq!(bars(&found), [("2,5", 2), ("10", 1), ("NA", 1), ("(empty)", 1)]);
}

#[test]
fn many_numbers_make_a_histogram_with_round_edges() {
    let found = summary(&(1..=50).fold("n\n".to_owned(), |text, n| format!("{text}{n}\n")));
    assert!(found.is_histogram);
    assert_eq!(bars(&found)[..2], [("0 to 5", 4), ("5 to 10", 5)]);
    assert_eq!(bars(&found).last(), Some(&("50 to 55", 1)));
}

#[test]
fn text_codes_and_dates_get_their_commonest_values() {
    assert_eq!(bars(&summary("v\nb\na\nb\n")), [("b", 2), ("a", 1)]);
    let codes = summary("zip\n00420\n12345\n");
    assert_eq!((&codes.kind, figures(&codes)), (&Kind::Text, ["00420", "12345", "-"]));
    let dates = summary("d\n02.03.2024\n13.01.2024\n");
    assert_eq!(dates.kind, Kind::Date(DateOrder::Dmy));
    assert_eq!(figures(&dates), ["13.01.2024", "02.03.2024", "-"]);
    assert_eq!(figures(&summary("d\n01/02/2024\n02/01/2024\n")), ["-"; 3]);
    assert_eq!(summary("a,b\n").kind, Kind::Empty);
}

#[test]
fn totals_have_no_float_noise() {
    assert_eq!(totals("a,b\n0.1,x\n0.2,\n"), "Count 3   Sum 0.3   Mean 0.15");
    assert_eq!(totals("a;b\n1,5;1\n1.000,25;2\n"), "Count 4   Sum 1004,75   Mean 251,1875");
    assert_eq!(totals("a\n1\n1\n0\n"), "Count 3   Sum 2   Mean 0.6667");
    assert!(totals("a\n9007199254740993\n2\n").contains("Sum 9007199254740995"));
    assert_eq!(totals("a\n1e300\n1e-300\n"), "Count 2   Sum 1e300   Mean 5e299");
    assert_eq!(totals("a\nx\n"), "Count 1");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_bar_filters_to_its_own_rows_even_when_capped(
        cells in vec("-?[1-9][0-9]{0,2}(,[0-9]{1,3})?|[1-9]{1,2}|[1-9]e-?[1-9]{1,3}|NA|", 0..60),
    ) {
        let table = open(cells.iter().fold("n;k\n".to_owned(), |text, n| format!("{text}{n};x\n")));
        let rows = table.all_rows();
        let [whole, capped] = [usize::MAX, 5].map(|most| {
            Summary::of_tally(&Tally::count(&table, &rows, 0, most, &Unwatched).unwrap()).unwrap()
        });
        prop_assert_eq!(capped.is_capped, whole.distinct > 5);
        prop_assert_eq!((&capped.minimum, capped.unreadable), (&whole.minimum, whole.unreadable));
        for bar in whole.bars.iter().chain(&capped.bars) {
            let shown = table.filter(&bar.filters, &Unwatched).unwrap().visible(&table);
            prop_assert_eq!(shown.len(), bar.count, "{:?}", bar);
        }
        if whole.is_histogram {
            prop_assert_eq!(whole.bars.iter().map(|bar| bar.count).sum::<usize>(), whole.rows);
        }
    }
}
