//! What expressions give, and what they refuse.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Usage, check, help};
use crate::table::model::{OnError, Table, open};
use crate::table::support::{MAX_EXPRESSION_BYTES, MAX_EXPRESSION_DEPTH, Unwatched};

/// The results for each row with `|` between them, or the error.
fn run(table: &Table, expression: &str) -> String {
    match table.computed(&table.all_rows(), None, (expression, OnError::Fail), &Unwatched) {
        Ok(new) => {
            let cell = |id| {
                if new.ids.contains(id) {
                    new.texts.get(new.ids.rank(id)).unwrap()
                } else {
                    "".into()
                }
            };
            (0..table.row_count()).map(cell).collect::<Vec<_>>().join("|")
        }
        Err(error) => error.to_string(),
    }
}

/// Checks lines of `expression => results`. Results that start with `!` are part of an error.
#[track_caller]
fn gives(file: &str, cases: &str) {
    let table = open(file);
    let wrong = |case: &str| {
        let (expression, expected) = case.trim().split_once(" =>").unwrap();
        let (found, expected) = (run(&table, expression), expected.trim());
        let is_right =
            expected.strip_prefix('!').map_or(found == expected, |it| found.contains(it));
        (!is_right).then(|| format!("{expression} gives {found}"))
    };
    assert_eq!(cases.trim().lines().filter_map(wrong).collect::<Vec<_>>(), [""; 0]);
}

const ONE_ROW: &str = "name,n\nAnn,1\n";

#[test]
fn sums_and_products_are_exact_and_keep_their_decimals() {
    gives(
        ONE_ROW,
        "1.10 + 2.20 => 3.30
        1.5 * 2.00 => 3.000
        0.1 - 0.3 => -0.2
        -0.0 => 0.0
        .5 + 1e3 + 1_000 => 2000.5
        99999999999999999999999999999999999998 + 1 => 99999999999999999999999999999999999999
        10000000000000000000 * 10000000000 + 7 => 100000000000000000000000000007
        99999999999999999999999999999999999999 + 1 => !Row 1: the result has more than 38 digits
        0.1234567890123456789012 * 0.1234567890123456789012 => !more than 38 digits
        1.0000000000000000000000 * 2.0000000000000000000000 => 2
        999999999999999999999999999999999999999 => !too many digits
        12345678901234567890 > 12345678901234567889 => true",
    );
}

#[test]
fn other_results_have_fifteen_digits_and_show_no_noise() {
    gives(
        ONE_ROW,
        "1 / 3 => 0.333333333333333
        2 / 3 * 3 => 2
        5.00 / 2 => 2.5
        100.1 / 1 - 100 => 0.1
        1 / 10 * 3 - 0.3 => 0
        1.1 / 1 * 3 = 3.3 => true
        floor(0.3 / 0.1) => 3
        1e300 * 10 => 1e301
        1.5e-60 => 1.5e-60
        1e300 * 1e300 => !too large
        1 / 0 => !Row 1: division by zero
        1 % 0.0 => !division by zero
        -7 % 3 => -1
        5.50 % 2 => 1.5
        sqrt(-1) => !-1 has no square root
        round(2.5) || round(-2.5) || round(0.4) => 3-30
        round(1.005 / 1, 2) => 1.01
        round(1250, -2) => 1300
        round(2.499, 2) => 2.5
        ceil(1e-60) || floor(-0.5) || trunc(-0.5) => 1-10
        2.499::decimal(5, 2) => 2.50
        1234::decimal(5, 2) => !does not fit decimal(5, 2)
        coalesce(try_cast('x' as integer), 7) => 7
        cast('2.5' as integer) => 3",
    );
}

#[test]
fn operators_bind_as_in_duckdb() {
    gives(
        ONE_ROW,
        "'a' || 1 + 2 * 3 => a7
        -2 ^ 2 => 4
        2 ** 3 ** 2 => 64
        10 - 4 - 3 => 3
        not 1 = 2 and 2 between 1 and 3 or false => true
        n<-1 => false
        1 = null is null => true
        null and false => false
        null or false =>
        2 not in (1, null) =>
        name in ('Bo', 'Ann') and name not like '_N%' and name ilike '_N%' => true
        '5%' like '_!%' escape '!' and 'abab' like '%ab' and not 'aba' like '%ab' => true
        null is not distinct from null and (null = 1) is not true => true
        case n when 2 then 1 / 0 when 1 then 'one' end => one
        1 < 2 < 3 => !at character 7: join two comparisons",
    );
}

#[test]
fn a_cell_is_text_until_it_meets_a_number() {
    gives(
        "zip,price,cost,note\n00501,$12.50,9,a\n10,\"1,200\",30,\n7,NA,null,b\n",
        "zip => 00501|10|7
        zip + 0 => 501|10|7
        zip = '501' => false|false|false
        zip = 501 => true|false|false
        price * 2 => 25.00|2400|
        price > cost => true|true|
        price::text > cost => false|false|false
        coalesce(price, 0) => 12.50|1200|0
        coalesce(note, 0) => a|0|b
        price / nullif(cost, 9) => |40|
        nullif(price, 1200) => 12.50||
        nullif(price, 'NA') * 1 => 12.50|1200|
        note || '!' => a!|!|b!
        upper(note) => A||B
        note = '' => false|true|false
        if(cost > 10, cost * 2, 'few') => few|60|few
        note * 2 => !Row 1: \"a\" in column \"note\" is not a number
        try(note * 2) is null => true|true|true
        cost > 'many' => false|false|true
        cost + 'many' => !at character 8: \"many\" is not a number",
    );
}

#[test]
fn results_use_the_decimal_mark_of_the_table() {
    gives(
        "a;b\n1,5;2\n1.000,25;3\n",
        "a * b => 3,0|3000,75\n b / 4 || '' => 0,5|0,75\n b * '1.5' => 3,0|4,5",
    );
    gives("a;b\n1.5;2\n2.25;3\n", "b / 4 => 0.5|0.75");
    gives("a,b\n\"1,5\",2\n\"2,25\",3\n", "a + 1 => 2,5|3,25");
}

#[test]
fn dates_are_read_in_the_order_of_their_column() {
    gives(
        "start,end,at\n03/04/2024,2024-04-10,9:05 AM\n31/01/2024,2024-01-31 18:00,1:00 PM\n",
        "start + 1 => 2024-04-04|2024-02-01
        end - start => 7|0.75
        start + interval 1 month => 2024-05-03|2024-02-29
        end - interval '2 hours' => 2024-04-09 22:00:00|2024-01-31 16:00:00
        start < end => true|true
        start > '2024-02-01' => true|false
        start in ('2024-04-03') => true|false
        at < '10:00' => true|false
        extract(month from start) => 4|1
        greatest(start, '2024-03-01') => 2024-04-03|2024-03-01
        date_trunc('week', end) => 2024-04-08|2024-01-29
        strftime(end, '%H:%M:%S.%f') => 00:00:00.000000|18:00:00.000000
        strptime('3pm 2024', '%I%p %Y') => 2024-01-01 15:00:00|2024-01-01 15:00:00
        strftime(end, '%Q') => !not a format
        start + 0.5 => !not a whole number
        start + interval 9000 years => !years 0 to 9999
        make_date(2023, 2, 29) => !no day 2023-2-29",
    );
    gives(
        "day,n\n03/04/2024,1\n05/06/2024,2\n",
        "year(day) => !could have the day or the month first
        day = '03/04/2024' => true|false
        month(strptime(day, '%d/%m/%Y')) => 4|6",
    );
}

#[test]
fn a_mistake_is_told_at_its_character() {
    gives(
        "né,Unit Price,x,x,interval\na,1,2,3,4\n",
        "NÉ || \"unit price\" || #4 || interval => a134
        né || nee => !at character 7: there is no column `nee`
        unit * 2 => !Did you mean \"Unit Price\"?
        x => !such as #3 or #4
        #9 => !a column's number, 1 to 5
        uper(né) => !at character 1: there is no function `uper`. Did you mean upper?
        left(né) => !written as left(text, count)
        (1 + 2 => !at character 7: `)` is missing
        1 + * 2 => !at character 5: expected a value
        'é' || 'open => !at character 8: this quote is never closed
        sum(né) => !is for groups of rows
        1 and true => !this is a number, where true or false is wanted
        regexp_matches(né, '(') => !at character 20: this is no regular expression
        regexp_matches(né, né) => !single quotes
        read_csv('a.csv') => !there is no function
        today() => !cannot read the clock
        1; select 2 => !expected an operator
        repeat('ab', 1e9) => !longer than 64 MiB",
    );
    assert_eq!(check("1 +\n 'é' é", &[], Usage::Row).unwrap_err().at, 10..12);
}

#[test]
fn length_and_depth_have_limits_that_the_stack_can_bear() {
    let (table, most) = (open(ONE_ROW), MAX_EXPRESSION_DEPTH);
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + "n" + &close.repeat(depth);
    for (open, close) in [("abs(", ")"), ("(", ")"), ("", "*1"), ("case when true then ", " end")] {
        assert_eq!(run(&table, &nested(open, close, most - 1)), "1");
        assert!(run(&table, &nested(open, close, most + 1)).contains("nested too deeply"));
    }
    assert!(run(&table, &nested("(", " between 1 and 2)", 30)).contains("nested too deeply"));
    assert_eq!(run(&table, &nested("n = 2 or ", "", 2000)), "true");
    assert!(run(&table, &" ".repeat(MAX_EXPRESSION_BYTES + 1)).contains("at most 64 KiB"));
}

#[test]
fn the_prompt_offers_names_and_the_signature_at_the_caret() {
    let columns = ["Unit Price", "value", "n"].map(str::to_owned);
    let at_end = |text: &str, usage| help(text, text.len(), &columns, usage);
    let found = at_end("1 + round((un", Usage::Cell);
    assert_eq!(found.word, 11..13);
    assert_eq!(found.names[..5], ["value", "\"Unit Price\"", "\"value\"", "n", "length("]);
    assert!(found.hint.unwrap().starts_with("round(number, [decimals])"));
    assert_eq!(at_end("abs(1) + \"Unit P", Usage::Row).word, 9..16);
    assert_eq!(at_end("abs(')') + ", Usage::Row).hint, None);
    assert_eq!(at_end("", Usage::Group).names[0], "count(");
    for text in ["n || 'un", "sum(n) as ", "n ", "12"] {
        assert_eq!(at_end(text, Usage::Group).names, [""; 0], "{text}");
    }
}

fn any_operand() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec![
        "a",
        "d",
        "null",
        "''",
        "'é,ß'",
        "0",
        "-1",
        "2.5",
        "1e15",
        "-1e15",
        "1e300",
        "1e-50",
        "true",
        "'%'",
        "'month'",
        "99999999999999999999999999999999999999",
        "date '9999-12-31'",
        "'\\'",
        "0.00000000000000000000000000000000000001",
    ])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_arguments_make_a_function_or_an_operator_panic(
        operands in prop::collection::vec(any_operand(), 4),
    ) {
        let table = open("a,d\n1.5,2024-02-29\n");
        for function in super::functions::listed() {
            let given = operands[..(*function.arity().end()).min(4)].join(", ");
            run(&table, &format!("{}({given})", function.names().next().unwrap()));
        }
        for operator in ["+", "-", "*", "/", "%", "^", "<", "=", "like", "+ interval 1 year +"] {
            let text = operands[..3].join(&format!(" {operator} "));
            run(&table, &text);
            for end in 0..text.len() {
                help(&text, end, &[], Usage::Row);
                run(&table, &text[..text.floor_char_boundary(end)]);
            }
        }
    }
}
