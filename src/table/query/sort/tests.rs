//! Tests of the order of sorts, and of what they remark on.

use proptest::prelude::*;

use super::*;
use crate::table::model::{Edit, Table};
use crate::table::read::Overrides;
use crate::table::support::Unwatched;
use crate::table::tests::seeded;
use crate::table::value::{Decimal, Number};

fn column(values: &str) -> Table {
    Table::from_rows(&["v"], values.split('|').map(|value| vec![value])).unwrap()
}

fn values(table: &Table) -> String {
    (0..table.row_count()).map(|row| table.cell(row, 0).unwrap()).collect::<Vec<_>>().join("|")
}

fn edit(read_as: SortAs) -> Edit {
    Edit::Sort { column: 0, order: SortOrder::Ascending, read_as, kept: Kept::default() }
}

fn sort(cells: &str, read_as: SortAs) -> (String, Vec<Remark>) {
    let mut remarks = Vec::new();
    let (table, _) = column(cells).apply_noting(&edit(read_as), &mut remarks, &Unwatched).unwrap();
    (values(&table), remarks)
}

#[track_caller]
fn is_in_order(ascending: &str, read_as: SortAs) {
    let backwards = ascending.rsplit('|').collect::<Vec<_>>().join("|");
    assert_eq!(sort(&backwards, read_as), (ascending.to_owned(), Vec::new()));
}

#[test]
fn columns_sort_as_a_person_reads_them() {
    for ascending in [
        "adam|Émile|Eva|Östen|Zoe",
        "cote|coté|côte|Łódź|Lyon|Straße|strasst|Ωμέγα|ёж|жук",
        "_a|-a|(a)|1a|a b|a_b|ab",
        "12:30 AM|9:05 AM|12:01 PM|1:00 PM",
        "9am|11 a.m.|1.30 pm|10:15:30 P.M.",
        "0:59|9:05|9:05:01.5|10:00|125:30:00",
        "midnight|9:05 AM PST|1:00 PM EST",
        "9:05 AM|noon|1:00 p. m.",
        "5:10|59:30.5|1:02:03",
        "2024-01-02 9 AM|2024-01-02 1:00 p.m.|Jan 3, 2024 at 8:00 AM CET",
        "9.2012|10.2012|1.2013",
        "1.2013|9.2012|10.25",
        "12/98|01/99",
        "9h|9h30|14h05",
        "$(63.12)|-$7.00|($6.00)|$ -5|$5.00|$1,000",
        "R$ 9,90|R$ 10,50|R$ 1.000,00",
        "-USD 3|USD 9.5|USD10|1,200 USD",
        "CHF 9.50|CHF 10.–|CHF 1'200.00",
        "Fr. 9.50|Fr. 10.-",
        "-3 kr|9,90 kr|kr 10,-|1 200 kr",
        "9,90 zł|10,50zł",
        "12,00-|5,00-|3,00",
        "12,00 €-|5,00- €|(4,00) €|–1 €|3,00 €",
        "2021 December|2022 January|2022 April",
        "Dec-23|Jan-24|Feb-24",
        "Dec '23|Jan '24|Feb '24",
        "9/2012|10/2012|1/2013",
        "2012/9|2012-10|2012M11|2012年12月",
        "Q4 2023|2024-Q1|2Q24|Q3 2024",
        "Jan|February|Apr|Dec",
        "Mon|Tue|Friday|Sun",
        "24-Jan|3-Feb|1-Dec",
        "Jan 15|Feb 3|Mar 10",
    ] {
        is_in_order(ascending, SortAs::Auto);
    }
    is_in_order(
        "é2|e10|É11|f|f9|f1000000000|f20000000000|ｆ３００００００００００",
        SortAs::Natural,
    );
    is_in_order("adam|Eva|Zoe|Émile|Östen", SortAs::Text);
    is_in_order("Jan 15|Feb 10", SortAs::Mdy);
}

#[test]
fn blank_text_goes_last_whether_or_not_the_column_is_ascii() {
    assert_eq!(sort(" |b||A", SortAs::Auto).0, "A|b| |");
    assert_eq!(sort(" |b||Á", SortAs::Auto).0, "Á|b| |");
}

#[test]
fn unreadable_cells_are_counted_and_the_first_is_shown() {
    let (sorted, remarks) = sort("3|1|2x||2|NA|123456789012345678901", SortAs::Auto);
    assert_eq!(sorted, "1|2|3|123456789012345678901|2x||NA");
    let [Remark::Unreadable(cells)] = &remarks[..] else { panic!("{remarks:?}") };
    assert_eq!((cells.count, cells.row, cells.text.as_str()), (2, 2, "2x"));
}

#[test]
fn doubts_about_the_reading_are_remarked_on() {
    assert_eq!(sort("$5|€3", SortAs::Auto).1, [Remark::MixedUnits("$".into(), "€".into())]);
    let as_text = Remark::NumbersAsText("10 kg".into(), "9 kg".into());
    assert_eq!(sort("9 kg|10 kg", SortAs::Auto).1, [as_text]);
    assert_eq!(
        sort("03/24|12/23", SortAs::Auto),
        ("12/23|03/24".into(), vec![Remark::YearOrDay("03/24".into())])
    );
    assert_eq!(sort("Jan 15|Feb 10", SortAs::Auto).1, [Remark::YearOrDay("Jan 15".into())]);
}

#[test]
fn totals_and_units_are_noticed_and_data_is_not() {
    use StrayPlace::{Between, First, Last};
    let cases: &[(&str, &[(usize, StrayPlace)])] = &[
        ("pear,3\nfig,7\nTotal,10", &[(2, Last(1))]),
        ("pear,3\nfig,7\n,\nGRAND TOTAL:,10\nMean,5\nSource: shop,", &[(3, Last(3))]),
        ("pear,3\nfig,7\n,10", &[(2, Last(1))]),
        ("Summe,10\npear,3\nfig,7", &[(0, First(1))]),
        (",kg\npear,3\nfig,7\nSum,10", &[(0, First(1)), (3, Last(1))]),
        ("name,[m/s]\npear,3\nfig,7", &[(0, First(1))]),
        ("pear,3\nSubtotal,3\nfig,7\nkiwi,1", &[(1, Between)]),
        ("pear,3\nfig,7\nkiwi,10", &[]),
        ("pear,ask\nfig,7\nkiwi,1", &[]),
        ("pear,3\nTotal Recall,7\nkiwi,1\nTotally,2", &[]),
        ("Average,3\nGood,7\nAverage,1", &[]),
    ];
    for (rows, expected) in cases {
        let overrides = Overrides { header_row: Some(1), ..Overrides::default() };
        let table = Table::from_bytes(format!("item,qty\n{rows}\n"), &overrides).unwrap();
        let strays = strays::find(&table.0, 0..table.row_count(), &Unwatched).unwrap();
        let found: Vec<_> = strays.iter().map(|stray| (stray.row, stray.place)).collect();
        assert_eq!(found, *expected, "{rows}");
    }
}

#[test]
fn kept_rows_stay_and_do_not_count_towards_the_kind() {
    let sort = |first, last| {
        let (order, kept) = (SortOrder::Ascending, Kept { first, last });
        let edit = Edit::Sort { column: 0, order, read_as: SortAs::Auto, kept };
        column("mass|kg|10|9|all").apply(&edit, &Unwatched).map(|table| values(&table))
    };
    assert_eq!(sort(2, 1).unwrap(), "mass|kg|9|10|all");
    assert_eq!(sort(2, 3).unwrap(), "mass|kg|10|9|all");
    assert!(sort(usize::MAX, 1).unwrap_err().to_string().contains("the table has 5"));
}

#[test]
fn a_sort_from_a_journal_of_the_first_release_replays_in_its_own_order() {
    let stored = r#"{"Sort":{"column":0,"order":"ascending","read_as":"auto"}}"#;
    let edit: Edit = serde_json::from_str(stored).unwrap();
    for (reading, before, after) in [
        ("Text", "Émile|Zoe|adam", "adam|Zoe|Émile"),
        ("Natural", "é1|f10|f9|F9", "F9|f9|f10|é1"),
        ("PointNumber", "USD 1|5-|$(9)|3|(4)|-$2|7 %", "(4)|-$2|3|7 %|USD 1|5-|$(9)"),
        ("Ymd", "Feb-20|2024-01-01|March 2023", "March 2023|2024-01-01|Feb-20"),
    ] {
        let reading = serde_json::from_value(reading.into()).unwrap();
        let replayed =
            column(before).apply_as(&edit, reading, &mut Vec::new(), &Unwatched).unwrap();
        assert_eq!(values(&replayed.0), after);
    }
}

#[test]
fn a_column_is_read_by_its_filled_cells_even_if_the_first_samples_miss_them() {
    // The first samples are every third row.
    let cell = |row: usize| match row {
        0 => "word".to_owned(),
        _ if row % 300 == 1 => (5000 - row).to_string(),
        _ => String::new(),
    };
    let (sorted, _) = sort(&(0..5000).map(cell).collect::<Vec<_>>().join("|"), SortAs::Auto);
    assert!(sorted.starts_with("199|499|799|1099|"), "{}", &sorted[..30]);
}

const NUMBERS: &str = "-?[019]{0,16}([.,][019]{0,6})?|-?1[01]{13,50}|-?[12]e-?(6[0-5]|100000)";

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn the_keys_of_numbers_order_as_the_numbers_do(
        texts in prop::array::uniform2(NUMBERS),
        decimal in prop::sample::select(&[Decimal::Point, Decimal::Comma][..]),
    ) {
        let [a, b] = texts.map(|text| {
            let (reading, mut key) = (SortReading::On(Scale::Number(decimal)), Vec::new());
            keys::push_key(reading, &text, &mut String::new(), &mut key);
            if let Some(plain) = keys::plain_number(&text, decimal.mark() as u8) {
                assert_eq!(plain.to_be_bytes()[1..], key, "{text}");
            }
            (Number::parse(&text, decimal), key)
        });
        prop_assert_eq!(a.1.cmp(&b.1), a.0.cmp(&b.0));
    }
}
