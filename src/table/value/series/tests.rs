use super::*;

fn next(seeds: &str, order: Option<DateOrder>) -> Result<String, &'static str> {
    let seeds: Vec<String> = seeds.split('|').map(str::to_owned).collect();
    continue_series(&seeds, 3, order, Decimal::Point).map(|cells| cells.join("|"))
}

#[test]
fn a_series_goes_on_as_it_was_written() {
    for (seeds, rest) in [
        ("1", "2|3|4"),
        ("2|1", "0|-1|-2"),
        ("7|7", "7|7|7"),
        ("0.1|0.2", "0.3|0.4|0.5"),
        ("1|1.25", "1.50|1.75|2.00"),
        ("0,5|1,0", "1,5|2,0|2,5"),
        ("00998", "00999|01000|01001"),
        ("2023|2024", "2025|2026|2027"),
        ("$999,000.00|$999,500.00", "$1,000,000.00|$1,000,500.00|$1,001,000.00"),
        ("5%|10%", "15%|20%|25%"),
        ("9007199254740993", "9007199254740994|9007199254740995|9007199254740996"),
        ("item-007", "item-008|item-009|item-010"),
        ("USD-9", "USD-10|USD-11|USD-12"),
        ("A1-2024|A3-2024", "A5-2024|A7-2024|A9-2024"),
        ("10.0.0.9", "10.0.0.10|10.0.0.11|10.0.0.12"),
        ("20th floor", "21st floor|22nd floor|23rd floor"),
        ("2024-02-28", "2024-02-29|2024-03-01|2024-03-02"),
        ("2024-01-01|2024-01-08", "2024-01-15|2024-01-22|2024-01-29"),
        ("2024-01-15|2024-02-15", "2024-03-15|2024-04-15|2024-05-15"),
        ("2024-01-31|2024-02-29", "2024-03-31|2024-04-30|2024-05-31"),
        ("2023-12-30|2024-01-30", "2024-02-29|2024-03-30|2024-04-30"),
        ("2024-11", "2024-12|2025-01|2025-02"),
        ("Nov-24", "Dec-24|Jan-25|Feb-25"),
        ("30.12.2024", "31.12.2024|01.01.2025|02.01.2025"),
        ("1/30/2024", "1/31/2024|2/1/2024|2/2/2024"),
        ("9:00|9:30", "10:00|10:30|11:00"),
        (
            "2024-03-01T22:00:00|2024-03-01T23:00:00",
            "2024-03-02T00:00:00|2024-03-02T01:00:00|2024-03-02T02:00:00",
        ),
        ("Nov", "Dec|Jan|Feb"),
        ("FRIDAY|SUNDAY", "TUESDAY|THURSDAY|SATURDAY"),
        ("Q3", "Q4|Q1|Q2"),
        ("red|green", "red|green|red"),
    ] {
        assert_eq!(next(seeds, None).as_deref(), Ok(rest), "{seeds}");
    }
}

#[test]
fn what_has_no_one_continuation_is_refused() {
    for (seeds, why) in [
        ("1|2|4", "even steps"),
        ("2024-01-01|2024-01-02|2024-01-04", "even steps"),
        ("$1|€2", "units"),
        ("a1|b2", "more than one"),
        ("n2|n1", "past the first"),
        ("9999-12-30", "past the first or the last"),
        ("01/02/2024", "dmy or mdy"),
        ("3. März 2024", "cannot be continued"),
        ("Januar", "cannot be continued"),
    ] {
        assert!(next(seeds, None).is_err_and(|it| it.contains(why)), "{seeds}");
    }
    assert_eq!(
        next("01/02/2024", Some(DateOrder::Mdy)).unwrap(),
        "01/03/2024|01/04/2024|01/05/2024"
    );
}
