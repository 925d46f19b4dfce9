//! Tests of reading cells as numbers and dates, and of their order.

use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

fn read(text: &str, decimal: Decimal) -> Option<String> {
    Number::parse(text, decimal).map(|number| number.to_string())
}

fn number(text: &str) -> Number {
    Number::parse(text, Decimal::Point).unwrap()
}

#[test]
fn numbers_are_read_as_people_write_them() {
    for (text, value) in [
        ("00420", "420"),
        (" +2.50 ", "2.5"),
        ("-.5", "-0.5"),
        ("−3.", "-3"),
        ("-0", "0"),
        ("1.5E-3", "0.0015"),
        ("1e100", "1e100"),
        ("1,234,567.8", "1234567.8"),
        ("12,34,567", "1234567"),
        ("1'000", "1000"),
        ("-$1,200", "-1200"),
        ("(12.50)", "-12.5"),
        ("12 %", "12"),
    ] {
        assert_eq!(read(text, Decimal::Point).as_deref(), Some(value), "{text}");
    }
    for (text, value) in [("1.234,5", "1234.5"), ("1\u{a0}234,5 €", "1234.5"), ("0,123", "0.123")]
    {
        assert_eq!(read(text, Decimal::Comma).as_deref(), Some(value), "{text}");
    }
}

#[test]
fn lookalikes_are_not_numbers() {
    for text in [
        "",
        "-",
        ".",
        "e5",
        "1e",
        "1,5",
        "0,123",
        "1.2.3",
        "--1",
        "2024-01",
        "1 2",
        "1e99999999999",
        "2x",
        "SKU 100",
        "TOP-10",
        "R2",
        "-5-",
        "(5",
        "5)",
        "$5 €",
        "5+",
    ] {
        assert_eq!(read(text, Decimal::Point), None, "{text}");
    }
}

#[test]
fn long_numbers_compare_exactly() {
    let ascending = [
        "-1e400",
        "-9007199254740993",
        "-9007199254740992",
        "-0.001",
        "0",
        "0.1",
        "0.10000000000000000000000001",
        "2.5",
        "10",
        "1234567890123456789012345678901234567890",
        "1234567890123456789012345678901234567891",
    ];
    assert!(ascending.map(number).is_sorted_by(|a, b| a < b));
    assert_eq!(number("1.50"), number("15e-1"));
}

#[test]
fn the_decimal_mark_comes_from_the_samples_that_tell() {
    assert_eq!(Decimal::detect(&["1,234", "2,5"], Decimal::Point), Decimal::Comma);
    assert_eq!(Decimal::detect(&["1,234", "2.5"], Decimal::Comma), Decimal::Point);
    assert_eq!(Decimal::detect(&["1,234", "7"], Decimal::Comma), Decimal::Comma);
}

#[test]
fn spellings_of_one_moment_are_equal() {
    let day = parse_date("2024-03-01", DateOrder::Ymd);
    assert_eq!(day, Some(1_709_251_200_000_000));
    for text in [
        "2024/3/1",
        "01.03.2024",
        "1/3/24",
        "1-Mar-24",
        "Friday, March 1st, 2024",
        "1. März 2024",
        "2024年3月1日",
        "2024-03",
        "2024-03-01T01:30:00.000+01:30",
        "1/3/2024 12:00 AM",
        "Fri, 01 Mar 2024 00:00:00 GMT",
    ] {
        assert_eq!(parse_date(text, DateOrder::Dmy), day, "{text}");
    }
    assert_eq!(parse_date("3/1/2024", DateOrder::Mdy), day);
    for text in ["2023-02-29", "1.2.10", "1/2", "2024-03-01 25:00", "May", "12345"] {
        assert_eq!(parse_date(text, DateOrder::Dmy), None, "{text}");
    }
}

#[test]
fn day_and_month_are_ambiguous_until_a_sample_settles_them() {
    let doubt = |example: &str| DateGuess::Ambiguous { example: example.to_owned() };
    assert_eq!(DateOrder::detect(&["01/01/2024", "01/02/2024"]), doubt("01/02/2024"));
    assert_eq!(DateOrder::detect(&["13/01/2024", "01/13/2024"]), doubt("01/13/2024"));
    let certain = DateGuess::Certain;
    assert_eq!(DateOrder::detect(&["01/02/2024", "13/02/2024"]), certain(DateOrder::Dmy));
    assert_eq!(DateOrder::detect(&["01/02/2024", "02/13/2024"]), certain(DateOrder::Mdy));
    assert_eq!(DateOrder::detect(&["2024-01-02"]), certain(DateOrder::Ymd));
}

#[test]
fn a_kind_tolerates_missing_and_odd_cells() {
    let kind = |samples: &[&str]| Kind::detect(samples, Decimal::Point);
    assert_eq!(kind(&["NA", "NA", "NA", "1,5", "2", "ask"]), Kind::Number(Decimal::Comma));
    assert_eq!(kind(&["2024-01-02", "", "2023-05-06", "soon"]), Kind::Date(DateOrder::Ymd));
    assert_eq!(kind(&["1", "a", "b"]), Kind::Text);
    assert_eq!(kind(&["", " "]), Kind::Empty);
}

#[test]
fn natural_order_counts_and_ignores_case() {
    let ascending = ["", "2", "10", "a", "B", "file02", "file3", "File10", "file10b"];
    assert!(ascending.map(|text| Collation::root().natural_key(text)).is_sorted_by(|a, b| a < b));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn numbers_order_and_print_as_integers_do(a: i128, b: i128, shift in 0..120u32) {
        let (a, b) = (a >> shift, b >> shift);
        prop_assert_eq!(number(&a.to_string()).cmp(&number(&b.to_string())), a.cmp(&b));
        prop_assert_eq!(number(&a.to_string()).to_string(), a.to_string());
    }

    #[test]
    fn short_decimals_become_the_nearest_float(text in "-?[0-9]{1,7}\\.[0-9]{1,7}") {
        prop_assert_eq!(number(&text).to_f64(), text.parse::<f64>().unwrap());
    }

    #[test]
    fn ascii_keys_order_among_the_others_as_the_collator_has_it(
        start in "[\\x00-\\x7Fé]{0,2}",
        ends in prop::array::uniform2("[\\x00-\\x7F]{0,3}|[a-fA-F _éÉèßж東€]{0,3}"),
    ) {
        let [a, b] = ends.map(|end| format!("{start}{end}"));
        let mut options = icu_collator::options::CollatorOptions::default();
        options.strength = Some(icu_collator::options::Strength::Secondary);
        let collator = icu_collator::CollatorBorrowed::try_new(Default::default(), options).unwrap();
        let (expected, collation) = (collator.compare(&a, &b), Collation::root());
        prop_assert_eq!(collation.key(&a).cmp(&collation.key(&b)), expected);
    }

    #[test]
    fn no_text_panics(text in "(2024-01-02)?[0-9 ,.:eETZ+/()$€é年apmQMhk–-]{0,16}") {
        let _ = Number::parse(&text, Decimal::Comma).map(|n| (n.to_f64(), n.to_string()));
        let _ = Kind::detect(&[&text], Decimal::Point);
    }
}
