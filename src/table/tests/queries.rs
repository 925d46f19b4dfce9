//! Filters and searches.

use super::*;

fn shown(values: &str, op: FilterOp, value: &str) -> String {
    let table = Table::from_rows(&["v"], values.split('|').map(|value| vec![value])).unwrap();
    let filtered =
        table.filter(&[Filter { column: Some(0), op, value: value.into() }], &Unwatched).unwrap();
    filtered
        .visible(&table)
        .iter()
        .map(|row| table.cell(row, 0).unwrap())
        .collect::<Vec<_>>()
        .join("|")
}

#[test]
fn each_filter_keeps_the_rows_it_should() {
    assert_eq!(shown("École|x|éC.", FilterOp::Contains, "éc"), "École|éC.");
    assert_eq!(shown("CA|ca|CAT", FilterOp::Equals, "CA"), "CA");
    assert_eq!(shown("CA|ca|", FilterOp::NotEquals, "CA"), "ca|");
    assert_eq!(shown("a1|1a", FilterOp::Regex, r"^\d"), "1a");
    assert_eq!(shown("a| |", FilterOp::Empty, ""), " |");
    assert_eq!(shown("a| |", FilterOp::NotEmpty, ""), "a");
    assert_eq!(shown("10|9|x||-1", FilterOp::Less, "9.5"), "9|-1");
    assert_eq!(shown("10,5|9,25", FilterOp::Greater, "9.5"), "10,5");
    assert_eq!(shown("13/01/2024|01/02/2024", FilterOp::Greater, "2024-01-20"), "01/02/2024");
    assert_eq!(shown("apple|Cherry|", FilterOp::Less, "Banana"), "apple");
}

#[test]
fn filters_add_up_and_follow_their_rows_through_edits_and_undo() {
    let table = open("g,v\nx,3\ny,2\nx,1\nx,b\n");
    let filters = [
        Filter { column: None, op: FilterOp::Contains, value: "X".into() },
        Filter { column: Some(1), op: FilterOp::NotEquals, value: "b".into() },
    ];
    let filtered = table.filter(&filters, &Unwatched).unwrap();
    let visible = |table: &Table| filtered.visible(table).iter().collect::<Vec<_>>();
    let edited =
        apply(&table, [Edit::set_cell(0, 0, "z"), sort(1), Edit::InsertRows { at: 1, count: 1 }]);
    assert_eq!(visible(&edited), [0, 1, 3]);
    assert_eq!(visible(&table), [0, 2]);
    assert_eq!(visible(&open("g,v\n1,2\n3,4\n")), [0, 1]);
}

#[test]
fn a_search_steps_both_ways_and_wraps() {
    let table = apply(
        &open(numbered(2000)),
        [
            sort(0),
            Edit::set_cell(5, 0, "hit"),
            Edit::set_cell(5, 1, "hit"),
            Edit::set_cell(1900, 0, "hit"),
        ],
    );
    let (pattern, rows) = (Pattern::new("hit", false, false, false).unwrap(), table.all_rows());
    let find = |rows: &RowSet, from, direction| {
        table.find(&pattern, rows, &[0, 1], from, direction, &Unwatched).unwrap()
    };
    let hits = [(5, 0), (5, 1), (1900, 0), (5, 0)].map(Some);
    for pair in hits.windows(2) {
        assert_eq!(find(&rows, pair[0], Direction::Forward), pair[1]);
        assert_eq!(find(&rows, pair[1], Direction::Backward), pair[0]);
    }
    assert_eq!(find(&rows, None, Direction::Backward), hits[2]);
    assert_eq!(find(&RowSet::range(6..2000), hits[2], Direction::Forward), hits[2]);
    assert_eq!(find(&RowSet::range(6..1900), hits[0], Direction::Forward), None);
    assert_eq!(table.count_matches(&pattern, &rows, &[0, 1], &Unwatched).unwrap(), 3);
}

#[test]
fn groups_are_expanded_only_for_a_regular_expression() {
    let replace = |find, regex, whole, text, with| {
        Pattern::new(find, regex, true, whole).unwrap().replace(text, with).unwrap()
    };
    assert_eq!(
        replace(r"(\w)-(?<b>\w)", true, false, "a-b c-d", "${b}$1_x$$$9").unwrap(),
        "ba_x$$9 dc_x$$9"
    );
    assert_eq!(replace("A.", false, false, "a. ab", "$0").unwrap(), "$0 ab");
    assert_eq!(replace("a|ab", true, true, "ab", "x").unwrap(), "x");
    assert_eq!(replace("a", false, true, "ab", "x"), None);
    assert_eq!(replace("", false, true, "", "x").unwrap(), "x");
    let pattern = Pattern::new("aa", false, false, false).unwrap();
    assert_eq!(pattern.ranges("aaaéaa").collect::<Vec<_>>(), [0..2, 5..7]);
}

#[test]
fn bad_and_huge_patterns_are_refused_clearly() {
    let error = |find| Pattern::new(find, true, false, true).unwrap_err().to_string();
    assert_eq!(error("(a"), "The regular expression is not valid: unclosed group");
    assert!(error("a)(b").contains("not valid"));
    assert!(error("(a{1000}){1000}").contains("the limit"));
    let growth = Pattern::new("a", false, false, false)
        .unwrap()
        .replace(&"a".repeat(1000), &"b".repeat(1 << 20));
    assert!(growth.unwrap_err().to_string().contains("the limit"));
}
