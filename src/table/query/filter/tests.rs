//! Tests of comparisons and of forgiving accents.

use super::*;
use crate::table::support::Unwatched;

fn shown(values: &str, op: FilterOp, value: &str) -> Result<String> {
    let table = Table::from_rows(&["v"], values.split('|').map(|value| vec![value]))?;
    let filter = Filter { column: Some(0), op, value: value.into() };
    let rows = table.filter(&[filter], &Unwatched)?.visible(&table);
    Ok(rows.iter().map(|row| table.cell(row, 0)).collect::<Result<Vec<_>>>()?.join("|"))
}

#[test]
fn accents_count_only_where_the_query_has_them() {
    for (values, query, found) in [
        ("Zürich|Bern|Zu\u{308}rich", "zurich", "Zürich|Zu\u{308}rich"),
        ("Zürich|Zurich|Zúrich|Zu\u{308}rich", "ZÜR", "Zürich|Zu\u{308}rich"),
        ("élève|eleve", "éleve", "élève"),
        ("Łódź|Tromsø", "lodz", "Łódź"),
        ("Straße|Strand", "strasse", "Straße"),
        ("Tromsø|Tromso", "ø", "Tromsø"),
        ("İzmir|Ağrı", "izmir", "İzmir"),
        ("がく|かく|й", "か", "かく"),
    ] {
        assert_eq!(shown(values, FilterOp::Contains, query).unwrap(), found);
    }
}

#[test]
fn a_comparison_reads_the_column_as_a_sort_does() {
    for (values, bound, below) in [
        ("Zoe|Émile|adam|Östen", "f", "Émile|adam"),
        ("Zoe|Bob|Nina", "May", "Bob"),
        ("1:00 PM|9:05 AM|12:30 AM", "12:00", "9:05 AM|12:30 AM"),
        ("R$ 10,50|R$ 9,90", "10", "R$ 9,90"),
        ("5,00-|3,00", "0", "5,00-"),
        ("Feb-24|Jan-24", "2024-02-01", "Jan-24"),
        ("2018-12-31|2019-01-01", "1/13/2019", "2018-12-31|2019-01-01"),
        ("ask|ask|later|3|30", "10", "3"),
        ("NA|", "10", ""),
    ] {
        assert_eq!(shown(values, FilterOp::Less, bound).unwrap(), below, "{values}");
    }
}

#[test]
fn a_bound_of_another_kind_is_refused() {
    for (values, bound, cause) in [
        ("9|10", "1O", "\"1O\" is not a number"),
        ("9|10", "2024-01-01", "is not a number"),
        ("9|10", " ", "nothing to compare"),
        ("2018-05-01|2020-01-01", "2019", "give a date, such as 2018-05-01"),
        ("2018-05-01", "2019-02-30", "is not a date"),
        ("2018-05-01", "1/2/2019", "day or the month first"),
        ("9:00|10:00", "9", "is not a time"),
        ("pear|fig", "5", "holds text"),
    ] {
        let error = shown(values, FilterOp::Greater, bound).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
