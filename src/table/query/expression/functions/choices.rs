//! Functions that choose among values, and those of a group of rows.

use std::cmp::Ordering;

use super::{Aggregate, Body, Call, Function, Outcome, function};
use crate::table::query::expression::Value;
use crate::table::query::expression::convert::Purpose;
use crate::table::query::expression::value::Type;

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function(["coalesce, ifnull", "value, ...", "The first that is not NULL", "coalesce(null, 'none')"], Body::Coalesce),
    function(["nullif", "value, other", "NULL if the two are equal, and else the first", "nullif(5, 0)"],
        Body::Comparing { run: nullif, purpose: Purpose::Equality, gives: None }),
    function(["if", "condition, then, else", "One of two values", "if(2 > 1, 'yes', 'no')"], Body::Grammar),
    function(["greatest", "value, ...", "The highest that is not NULL", "greatest(2, null, 10)"],
        Body::Comparing { run: |call| extreme(call, Ordering::Greater), purpose: Purpose::Order, gives: None }),
    function(["least", "value, ...", "The lowest that is not NULL", "least(2, null, 10)"],
        Body::Comparing { run: |call| extreme(call, Ordering::Less), purpose: Purpose::Order, gives: None }),
    function(["try", "value", "NULL in place of an error", "coalesce(try(1 % 0), -1)"], Body::Try),
    function(["row_number", "", "The row's number in the table, whatever is filtered", "row_number() over ()"], Body::RowNumber),
];

pub const OPERATORS: &[Function] = &[function(
    ["same operator", "", "", ""],
    Body::Comparing { run: same, purpose: Purpose::Equality, gives: Some(Type::Truth) },
)];

const fn total(words: [&'static str; 4], aggregate: Aggregate) -> Function {
    function(words, Body::Total(aggregate))
}

#[rustfmt::skip]
pub const TOTALS: &[Function] = &[
    total(["count", "value", "How many are not NULL. `count(*)` is the number of rows", "count(distinct n)"], Aggregate::Count),
    total(["sum", "number", "The exact sum. Of a condition, how often it holds", "sum(n)"], Aggregate::Sum),
    total(["avg, mean", "number", "The mean", "avg(n)"], Aggregate::Mean),
    total(["min", "value", "The lowest", "min(n)"], Aggregate::Lowest),
    total(["max", "value", "The highest", "max(n)"], Aggregate::Highest),
    total(["median", "number", "The middle one, or the mean of the two", "median(n)"], Aggregate::Quantile),
    total(["quantile_cont", "number, fraction", "The number that this fraction of them lie below", "quantile_cont(n, 0.75)"], Aggregate::Quantile),
    total(["stddev, stddev_samp", "number", "The standard deviation of a sample", "stddev(n)"], Aggregate::Deviation),
    total(["string_agg, group_concat, listagg", "text, [separator]", "All of them in the rows' order, with commas or the separator between", "string_agg(n, '+')"], Aggregate::Joined),
    total(["first", "value", "That of the first row", "first(n)"], Aggregate::First),
    total(["last", "value", "That of the last row", "last(n)"], Aggregate::Last),
    total(["arg_min, min_by", "value, key", "That of the first row with the lowest key", "arg_min(n, -n)"], Aggregate::Lowest),
    total(["arg_max, max_by", "value, key", "That of the first row with the highest key", "arg_max(n, -n)"], Aggregate::Highest),
];

fn extreme(call: &mut Call<'_>, wanted: Ordering) -> Outcome {
    let values = (0..call.arguments.len()).map(|index| call.get(index));
    let best = values.fold(Value::Null, |best: Value<&str>, value| {
        if best.is_null() || value.compare(&best) == Some(wanted) { value } else { best }
    });
    give_value(call, best)
}

fn nullif(call: &mut Call<'_>) -> Outcome {
    let is_equal = call.get(0).compare(&call.get(1)) == Some(Ordering::Equal);
    if is_equal { Ok(Value::Null) } else { give_value(call, call.get(0)) }
}

fn give_value(call: &mut Call<'_>, value: Value<&str>) -> Outcome {
    if let Value::Text(text) = value { call.give(text) } else { Ok(value.map(drop)) }
}

fn same(call: &mut Call<'_>) -> Outcome {
    let (a, b) = (call.get(0), call.get(1));
    Ok(Value::Truth(a.is_null() && b.is_null() || a.compare(&b) == Some(Ordering::Equal)))
}
