//! Functions of dates and times.

use std::fmt::Write;

use chrono::format::{Item, Parsed, StrftimeItems};
use chrono::{DateTime, Datelike, Months, NaiveDate, NaiveDateTime, Timelike};

use super::{Body, Call, Function, Outcome, Run, function, plain};
use crate::table::query::expression::value::Type::{Date, Number, Text};
use crate::table::query::expression::value::{DAY, Moment, SECOND};
use crate::table::query::expression::{Fault, Numeric, Value};
use crate::table::query::sort::shortened;
use crate::table::value::is_missing;

const fn field(words: [&'static str; 4], run: Run) -> Function {
    plain(words, &[Date], Number, run)
}

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    field(["year", "date", "The year", "year(date '2024-03-09')"], |call| part("year", call.date(0))),
    field(["quarter", "date", "The quarter, 1 to 4", "quarter(date '2024-03-09')"], |call| part("quarter", call.date(0))),
    field(["month", "date", "The month, 1 to 12", "month(date '2024-03-09')"], |call| part("month", call.date(0))),
    field(["week, weekofyear", "date", "The week of ISO 8601", "week(date '2024-12-30')"], |call| part("week", call.date(0))),
    field(["isoyear", "date", "The year of that week", "isoyear(date '2024-12-30')"], |call| part("isoyear", call.date(0))),
    field(["day, dayofmonth", "date", "The day of the month", "day(date '2024-03-09')"], |call| part("day", call.date(0))),
    field(["dayofweek, weekday", "date", "0 for Sunday to 6 for Saturday", "dayofweek(date '2024-03-10')"], |call| part("dow", call.date(0))),
    field(["isodow", "date", "1 for Monday to 7 for Sunday", "isodow(date '2024-03-10')"], |call| part("isodow", call.date(0))),
    field(["dayofyear", "date", "The day of the year", "dayofyear(date '2024-03-09')"], |call| part("doy", call.date(0))),
    field(["hour", "date", "The hour", "hour(timestamp '2024-03-09 14:05:30')"], |call| part("hour", call.date(0))),
    field(["minute", "date", "The minute", "minute(timestamp '2024-03-09 14:05:30')"], |call| part("minute", call.date(0))),
    field(["second", "date", "The second", "second(timestamp '2024-03-09 14:05:30')"], |call| part("second", call.date(0))),
    field(["epoch", "date", "The seconds since 1970", "epoch(date '2024-03-09')"], |call| part("epoch", call.date(0))),
    plain(["date_part, datepart, extract", "part, date", "Any of those, by name. Also `extract(year from date)`", "date_part('month', date '2024-03-09')"],
        &[Text, Date], Number, |call| part(call.text(0), call.date(1))),
    plain(["dayname", "date", "The weekday, in English", "dayname(date '2024-03-09')"],
        &[Date], Text, |call| format(call, "%A")),
    plain(["monthname", "date", "The month, in English", "monthname(date '2024-03-09')"],
        &[Date], Text, |call| format(call, "%B")),
    plain(["date_trunc, datetrunc", "unit, date", "The start of its year, quarter, month, week, day, hour, minute or second", "date_trunc('month', date '2024-03-09')"],
        &[Text, Date], Date, truncated),
    plain(["last_day", "date", "The last day of its month", "last_day(date '2024-02-09')"],
        &[Date], Date, last_day),
    plain(["date_diff, datediff", "unit, start, end", "How many of the unit begin after the start and by the end; of weeks, how many whole ones fit", "date_diff('month', date '2024-01-31', date '2024-03-01')"],
        &[Text, Date], Number, difference),
    function(["date_add", "date, interval", "Later by an interval, as `+` gives it", "date_add(date '2024-01-31', interval 1 month)"], Body::Grammar),
    plain(["make_date", "year, month, day", "The date of three numbers", "make_date(2024, 3, 9)"],
        &[Number], Date, make_date),
    plain(["to_timestamp", "seconds", "The time at these seconds since 1970", "year(to_timestamp(1710000000))"],
        &[Number], Date, from_seconds),
    plain(["strftime", "date, format", "As text, with `%Y`, `%m`, `%d`, `%H`, `%M`, `%S`, `%b` and the like", "strftime(date '2024-03-09', '%d %b %Y')"],
        &[Date, Text], Text, |call| format(call, call.text(1))),
    plain(["strptime", "text, format", "The date in a text of this format", "strptime('09/03/2024', '%d/%m/%Y')"],
        &[Text], Date, read),
    plain(["try_strptime", "text, format", "The same, or NULL", "try_strptime('2024', '%d/%m/%Y') is null"],
        &[Text], Date, |call| read(call).or(Ok(Value::Null))),
];

/// A length of time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Months(i64),
    Micros(i64),
}

const WEEK: Unit = Unit::Micros(7 * DAY);

/// Finds a word in any case, in the singular or the plural.
fn named<T: Copy>(all: &[(&str, T)], word: &str, noun: &str) -> Result<T, Fault> {
    let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
    let found = all.iter().find(|(name, _)| name.eq_ignore_ascii_case(singular));
    found.map(|(_, it)| *it).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|(name, _)| *name).collect();
        format!("`{}` is not {noun}. Use {}", shortened(word), names.join(", "))
    })
}

pub fn unit_of_time(word: &str) -> Result<Unit, Fault> {
    const UNITS: [(&str, Unit); 8] = [
        ("year", Unit::Months(12)),
        ("quarter", Unit::Months(3)),
        ("month", Unit::Months(1)),
        ("week", WEEK),
        ("day", Unit::Micros(DAY)),
        ("hour", Unit::Micros(3600 * SECOND)),
        ("minute", Unit::Micros(60 * SECOND)),
        ("second", Unit::Micros(SECOND)),
    ];
    named(&UNITS, word, "a unit of time")
}

fn part(name: &str, moment: Moment) -> Outcome {
    type Part = fn(NaiveDateTime) -> i64;
    const PARTS: [(&str, Part); 14] = [
        ("year", |it| it.year().into()),
        ("quarter", |it| (it.month0() / 3 + 1).into()),
        ("month", |it| it.month().into()),
        ("week", |it| it.iso_week().week().into()),
        ("isoyear", |it| it.iso_week().year().into()),
        ("day", |it| it.day().into()),
        ("dow", |it| it.weekday().num_days_from_sunday().into()),
        ("dayofweek", |it| it.weekday().num_days_from_sunday().into()),
        ("isodow", |it| it.weekday().number_from_monday().into()),
        ("doy", |it| it.ordinal().into()),
        ("dayofyear", |it| it.ordinal().into()),
        ("hour", |it| it.hour().into()),
        ("minute", |it| it.minute().into()),
        ("second", |it| it.second().into()),
    ];
    if name.eq_ignore_ascii_case("epoch") {
        return Ok(Value::Number(Numeric::Exact(moment.micros.into(), 6).trimmed()));
    }
    Ok(Value::whole(named(&PARTS, name, "a part of a date")?(moment.civil())))
}

fn at_micros(micros: Option<i64>, has_time: bool) -> Outcome {
    let time = micros.and_then(DateTime::from_timestamp_micros).map(|time| time.naive_utc());
    Moment::new(time, has_time).map(Value::Date)
}

fn on_day(day: Option<NaiveDate>) -> Outcome {
    Moment::new(day.map(NaiveDateTime::from), false).map(Value::Date)
}

/// The months since the year 0.
fn months(moment: Moment) -> i64 {
    let time = moment.civil();
    i64::from(time.year()) * 12 + i64::from(time.month0())
}

fn first_of(month: i64) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(month.div_euclid(12) as i32, month.rem_euclid(12) as u32 + 1, 1)
}

fn truncated(call: &mut Call<'_>) -> Outcome {
    let (unit, moment) = (unit_of_time(call.text(0))?, call.date(1));
    match unit {
        Unit::Months(count) => on_day(first_of(months(moment).div_euclid(count) * count)),
        Unit::Micros(length) => {
            // 1970 began on a Thursday, three days into its week.
            let past = (moment.micros + 3 * DAY).rem_euclid(length);
            at_micros(Some(moment.micros - past), length < DAY)
        }
    }
}

fn last_day(call: &mut Call<'_>) -> Outcome {
    on_day(first_of(months(call.date(0)) + 1).and_then(|next| next.pred_opt()))
}

fn difference(call: &mut Call<'_>) -> Outcome {
    let (unit, start, end) = (unit_of_time(call.text(0))?, call.date(1), call.date(2));
    Ok(Value::whole(match unit {
        Unit::Months(count) => months(end).div_euclid(count) - months(start).div_euclid(count),
        WEEK => (end.day().micros - start.day().micros) / (7 * DAY),
        Unit::Micros(length) => end.micros.div_euclid(length) - start.micros.div_euclid(length),
    }))
}

/// The first date less the second, in days.
pub fn days_between(call: &mut Call<'_>) -> Outcome {
    match call.date(0).micros - call.date(1).micros {
        micros if micros % DAY == 0 => Ok(Value::whole(micros / DAY)),
        micros => Numeric::rough(micros as f64 / DAY as f64).map(Value::Number),
    }
}

/// Of a date, an amount, its unit, and 1 or -1.
pub fn shifted(call: &mut Call<'_>) -> Outcome {
    let (moment, amount) = (call.date(0), call.whole(1)? * call.whole(3)?);
    match unit_of_time(call.text(2))? {
        Unit::Micros(length) => at_micros(
            amount.checked_mul(length).and_then(|micros| micros.checked_add(moment.micros)),
            moment.has_time || length < DAY,
        ),
        Unit::Months(count) => {
            let months = u32::try_from((amount * count).abs()).ok().map(Months::new);
            let time = months.and_then(|months| match amount {
                ..0 => moment.civil().checked_sub_months(months),
                _ => moment.civil().checked_add_months(months),
            });
            Moment::new(time, moment.has_time).map(Value::Date)
        }
    }
}

pub fn to_day(call: &mut Call<'_>) -> Outcome {
    Ok(Value::Date(call.date(0).day()))
}

pub fn to_timestamp(call: &mut Call<'_>) -> Outcome {
    Ok(Value::Date(Moment { has_time: true, ..call.date(0) }))
}

fn from_seconds(call: &mut Call<'_>) -> Outcome {
    at_micros(Some((call.number(0).to_f64() * SECOND as f64).round() as i64), true)
}

fn make_date(call: &mut Call<'_>) -> Outcome {
    let (year, month, day) = (call.whole(0)?, call.whole(1)?, call.whole(2)?);
    let date = || {
        NaiveDate::from_ymd_opt(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
    };
    on_day(Some(date().ok_or_else(|| format!("there is no day {year}-{month}-{day}"))?))
}

/// The items of a format. `%f` is microseconds, as in DuckDB, and not chrono's nanoseconds.
fn items(format: &str) -> impl Iterator<Item = Item<'_>> + Clone {
    use chrono::format::Numeric::Nanosecond;
    StrftimeItems::new(format).map(|item| match item {
        Item::Numeric(Nanosecond, _) => StrftimeItems::new("%6f").next().unwrap_or(Item::Error),
        other => other,
    })
}

fn bad_format(format: &str) -> Fault {
    format!("'{}' is not a format of dates", shortened(format))
}

fn format(call: &mut Call<'_>, format: &str) -> Outcome {
    let time = call.date(0).civil().and_utc();
    write!(call.out, "{}", time.format_with_items(items(format)))
        .map_err(|_| bad_format(format))?;
    call.give("")
}

fn read(call: &mut Call<'_>) -> Outcome {
    let (text, format, mut found) = (call.text(0).trim(), call.text(1), Parsed::new());
    if is_missing(text) {
        return Ok(Value::Null);
    }
    let time = chrono::format::parse(&mut found, text, items(format)).ok().and_then(|()| {
        let has_time = found.hour_mod_12().is_some();
        // What the format leaves out is the first of its kind; what it has stays as it is.
        if found.ordinal().is_none() && found.isoweek().is_none() {
            let _ = (found.set_month(1), found.set_day(1));
        }
        if found.year().is_none() && found.year_mod_100().is_none() && found.isoyear().is_none() {
            let _ = found.set_year(1900);
        }
        let _ = (found.set_ampm(false), found.set_hour12(12), found.set_minute(0));
        let local = found.to_naive_date().ok()?.and_time(found.to_naive_time().ok()?);
        let offset = i64::from(found.offset().unwrap_or(0)) * SECOND;
        Some((local.and_utc().timestamp_micros() - offset, has_time))
    });
    match time {
        Some((micros, has_time)) => at_micros(Some(micros), has_time),
        None if items(format).any(|item| item == Item::Error) => Err(bad_format(format)),
        None => Err(format!("\"{}\" is not a date like '{}'", shortened(text), shortened(format))),
    }
}
