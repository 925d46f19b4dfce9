//! Functions of numbers.

use super::{Body, Call, Function, Outcome, Run, function, plain};
use crate::table::query::expression::numeric::Rounding;
use crate::table::query::expression::value::Type::Number;
use crate::table::query::expression::{Numeric, Value};

const fn numeric(words: [&'static str; 4], run: Run) -> Function {
    plain(words, &[Number], Number, run)
}

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    numeric(["round", "number, [decimals]", "To the nearest, with halves away from zero. Negative decimals round to tens or hundreds", "round(2.675, 2)"], round),
    numeric(["trunc", "number, [decimals]", "Rounded towards zero", "trunc(-2.7)"], |call| rounded(call, Rounding::ToZero)),
    numeric(["floor", "number", "Rounded down", "floor(-2.3)"], |call| rounded(call, Rounding::Down)),
    numeric(["ceil, ceiling", "number", "Rounded up", "ceil(2.3)"], |call| rounded(call, Rounding::Up)),
    numeric(["abs", "number", "Without its sign", "abs(-2.5)"], abs),
    numeric(["sign", "number", "-1, 0 or 1", "sign(-2.5)"], |call| Ok(Value::whole(call.number(0).sign()))),
    function(["mod", "number, divisor", "The remainder, as `%` gives it", "mod(-7, 3)"], Body::Grammar),
    numeric(["pow, power", "number, exponent", "To a power, as `^` gives it", "pow(2, 10)"], |call| of_two(call, f64::powf)),
    numeric(["sqrt", "number", "The square root", "sqrt(2)"], |call| of_one(call, "square root", f64::sqrt)),
    numeric(["exp", "number", "e to this power", "exp(1)"], |call| rough(call.number(0).to_f64().exp())),
    numeric(["ln", "number", "The natural logarithm", "ln(10)"], |call| of_one(call, "logarithm", f64::ln)),
    numeric(["log10, log", "number", "The logarithm to base 10", "log10(1000)"], |call| of_one(call, "logarithm", f64::log10)),
    numeric(["log2", "number", "The logarithm to base 2", "log2(8)"], |call| of_one(call, "logarithm", f64::log2)),
    numeric(["pi", "", "π", "pi()"], |_| rough(std::f64::consts::PI)),
    numeric(["radians", "degrees", "Degrees as radians", "radians(90)"], |call| of_one(call, "angle", f64::to_radians)),
    numeric(["degrees", "radians", "Radians as degrees", "degrees(pi())"], |call| of_one(call, "angle", f64::to_degrees)),
    numeric(["sin", "radians", "The sine", "sin(1)"], |call| of_one(call, "sine", f64::sin)),
    numeric(["cos", "radians", "The cosine", "cos(1)"], |call| of_one(call, "cosine", f64::cos)),
    numeric(["tan", "radians", "The tangent", "tan(1)"], |call| of_one(call, "tangent", f64::tan)),
    numeric(["asin", "number", "The arcsine", "asin(1)"], |call| of_one(call, "arcsine", f64::asin)),
    numeric(["acos", "number", "The arccosine", "acos(0.5)"], |call| of_one(call, "arccosine", f64::acos)),
    numeric(["atan", "number", "The arctangent", "atan(1)"], |call| of_one(call, "arctangent", f64::atan)),
    numeric(["atan2", "y, x", "The angle of a point", "atan2(1, -1)"], |call| of_two(call, f64::atan2)),
];

fn rough(float: f64) -> Outcome {
    Numeric::rough(float).map(Value::Number)
}

fn of_one(call: &mut Call<'_>, noun: &str, function: fn(f64) -> f64) -> Outcome {
    let number = call.number(0);
    // A float may lie a hair outside the domain, as the cosine of no distance does.
    rough(function(number.to_f64()))
        .or_else(|_| rough(function(number.settled().to_f64())))
        .map_err(|_| format!("{number} has no {noun}"))
}

fn of_two(call: &mut Call<'_>, function: fn(f64, f64) -> f64) -> Outcome {
    rough(function(call.number(0).to_f64(), call.number(1).to_f64()))
}

fn abs(call: &mut Call<'_>) -> Outcome {
    let number = call.number(0);
    Ok(Value::Number(if number.sign() < 0 { number.negated() } else { number }))
}

fn rounded(call: &mut Call<'_>, rounding: Rounding) -> Outcome {
    call.number(0).rounded(call.whole(1)?, rounding).map(Value::Number)
}

pub fn round(call: &mut Call<'_>) -> Outcome {
    rounded(call, Rounding::HalfAway)
}

pub fn to_double(call: &mut Call<'_>) -> Outcome {
    rough(call.number(0).to_f64())
}

/// Of a number, its most digits and its decimals.
pub fn to_decimal(call: &mut Call<'_>) -> Outcome {
    let (number, digits, places) = (call.number(0), call.whole(1)?, call.whole(2)?);
    match number.rounded(places, Rounding::HalfAway)?.padded(places as u32) {
        Some(fixed @ Numeric::Exact(units, _)) if units.abs() < 10i128.pow(digits as u32) => {
            Ok(Value::Number(fixed))
        }
        _ => Err(format!("{number} does not fit decimal({digits}, {places})")),
    }
}
