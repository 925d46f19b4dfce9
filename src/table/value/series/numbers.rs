//! Series of amounts, such as `$1,000.50`, and of labels with a number, such as `item-007`.

use super::{Series, even_step};
use crate::table::value::{Decimal, Number};

/// So many digits, and their steps, fit an `i128`.
const MOST_DIGITS: usize = 30;

/// An amount as it is written.
struct Amount<'a> {
    is_negative: bool,
    before: String,
    whole: &'a str,
    fraction: &'a str,
    after: &'a str,
}

impl<'a> Amount<'a> {
    fn read(text: &'a str, decimal: Decimal) -> Option<Self> {
        Number::parse(text, decimal)?;
        let is_digit = |c: char| c.is_ascii_digit();
        let (start, end) = (text.find(is_digit)?, text.rfind(is_digit)? + 1);
        let (before, body, after) = (&text[..start], &text[start..end], &text[end..]);
        let (whole, fraction) = body.split_once(decimal.mark()).unwrap_or((body, ""));
        let is_plain = !body.contains(char::is_alphabetic)
            && body.len() <= MOST_DIGITS
            && !before.ends_with(decimal.mark())
            && !after.contains(['-', ')', '−']);
        let is_negative = before.contains(['-', '−']);
        // In `INV-7` the dash is no sign.
        (is_plain && !(is_negative && before.starts_with(char::is_alphabetic))).then(|| Self {
            is_negative,
            before: before.replace(['-', '−', '+'], ""),
            whole,
            fraction,
            after,
        })
    }

    fn scaled(&self, decimals: usize) -> Option<i128> {
        let whole: String = self.whole.chars().filter(char::is_ascii_digit).collect();
        let value: i128 = format!("{whole}{:0<decimals$}", self.fraction).parse().ok()?;
        Some(if self.is_negative { -value } else { value }).filter(|it| it.abs() < i128::MAX / 4)
    }
}

/// `None` unless every seed is an amount.
pub fn amounts(seeds: &[&str], usual: Decimal) -> Option<Result<Series, &'static str>> {
    let decimal = Decimal::detect(seeds, usual);
    let all = seeds.iter().map(|seed| Amount::read(seed, decimal)).collect::<Option<Vec<_>>>()?;
    let decimals = all.iter().map(|it| it.fraction.len()).max()?;
    let values = all.iter().map(|it| it.scaled(decimals)).collect::<Option<Vec<_>>>()?;
    let (before, after, last) = (all[0].before.clone(), all[0].after.to_owned(), *values.last()?);
    if all.iter().any(|it| it.before != before || it.after != after) {
        return Some(Err("are in different units"));
    }
    let group = all.iter().find_map(|it| it.whole.chars().find(|c| !c.is_ascii_digit()));
    let padded = all.iter().filter(|it| it.whole.starts_with('0'));
    let width = padded.map(|it| it.whole.len()).max().unwrap_or(1) + decimals;
    Some(even_step(&values, 10_i128.pow(decimals as u32)).map(|step| -> Series {
        Box::new(move |n| {
            let value = step.checked_mul(n.into())?.checked_add(last)?;
            let digits = format!("{:0width$}", value.unsigned_abs());
            let (whole, fraction) = digits.split_at(digits.len() - decimals);
            let mut text = format!("{}{before}", if value < 0 { "-" } else { "" });
            for (index, digit) in whole.chars().enumerate() {
                text.extend(group.filter(|_| index > 0 && (whole.len() - index) % 3 == 0));
                text.push(digit);
            }
            text.extend((decimals > 0).then_some(decimal.mark()));
            Some(text + fraction + &after)
        })
    }))
}

fn ordinal_end(number: i128) -> &'static str {
    match (number % 100 / 10, number % 10) {
        (1, _) | (_, 0 | 4..) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        _ => "rd",
    }
}

/// A label around its `run`th run of digits: the text before, the digits, whether an ordinal's
/// ending follows, and the rest.
fn around(label: &str, run: usize) -> Option<(&str, &str, bool, &str)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let digits = label.split(|c| !is_digit(c)).filter(|it| !it.is_empty()).nth(run)?;
    let start = digits.as_ptr() as usize - label.as_ptr() as usize;
    let rest = &label[start + digits.len()..];
    let number = digits.parse().ok().filter(|_| digits.len() <= MOST_DIGITS)?;
    let ended =
        rest.strip_prefix(ordinal_end(number)).filter(|it| !it.starts_with(char::is_alphabetic));
    Some((&label[..start], digits, ended.is_some(), ended.unwrap_or(rest)))
}

/// Counts on in the one run of digits that differs among the seeds, or else the last.
pub fn labels(seeds: &[&str]) -> Result<Series, &'static str> {
    let runs = seeds[0].split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()).count();
    let alike = (0..runs).rev().find_map(|run| {
        let all = seeds.iter().map(|seed| around(seed, run)).collect::<Option<Vec<_>>>()?;
        all.windows(2)
            .all(|it| (it[0].0, it[0].2, it[0].3) == (it[1].0, it[1].2, it[1].3))
            .then_some(all)
    });
    let all = alike.ok_or("differ in more than one number")?;
    let values: Vec<i128> = all.iter().filter_map(|it| it.1.parse().ok()).collect();
    let (step, last) = (even_step(&values, 1)?, values[values.len() - 1]);
    let width =
        all.iter().filter(|it| it.1.starts_with('0')).map(|it| it.1.len()).max().unwrap_or(1);
    let (before, is_ordinal, after) = (all[0].0.to_owned(), all[0].2, all[0].3.to_owned());
    Ok(Box::new(move |n| {
        let value = step.checked_mul(n.into())?.checked_add(last).filter(|it| *it >= 0)?;
        let end = if is_ordinal { ordinal_end(value) } else { "" };
        Some(format!("{before}{value:0width$}{end}{after}"))
    }))
}
