//! Series of dates, months and times, in the forms that can be written back exactly.

use chrono::{Datelike, Months, NaiveDateTime, TimeDelta};

use super::{Series, even_step};
use crate::table::value::DateOrder;

const DAY: i128 = 86_400;
const PLAIN_DATES: [&str; 12] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%Y/%-m/%-d",
    "%-d %b %Y",
    "%-d %B %Y",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%-d-%b-%y",
    "%b %-d, %Y",
    "%B %-d, %Y",
];
const MONTHS: [&str; 7] = ["%Y-%m", "%b %Y", "%B %Y", "%b-%y", "%b-%Y", "%m/%Y", "%-m/%Y"];
const TIMES: [&str; 6] = ["%H:%M", "%-H:%M", "%H:%M:%S", "%-H:%M:%S", "%-I:%M %p", "%I:%M %p"];

/// One way of writing a moment.
struct Form {
    format: String,
    /// What the format leaves out, as text and as its own format.
    rest: (&'static str, &'static str),
    /// The seconds that follow a single value; 0 for a month.
    alone: i128,
    order: Option<DateOrder>,
}

fn forms() -> Vec<Form> {
    let mut dates: Vec<_> = PLAIN_DATES.iter().map(|it| ((*it).to_owned(), None)).collect();
    for (day, month) in [("%d", "%m"), ("%-d", "%-m")] {
        for (gap, year) in ["/", ".", "-"].into_iter().flat_map(|gap| [(gap, "%Y"), (gap, "%y")]) {
            // `1.2.10` is a version.
            if (day, gap, year) != ("%-d", ".", "%y") {
                dates.push(([day, month, year].join(gap), Some(DateOrder::Dmy)));
                dates.extend(
                    (gap != ".").then(|| ([month, day, year].join(gap), Some(DateOrder::Mdy))),
                );
            }
        }
    }
    let form =
        |format: &str, rest, alone, order| Form { format: format.to_owned(), rest, alone, order };
    let mut forms = Vec::from(MONTHS.map(|it| form(it, ("1 0:0", "%d %H:%M"), 0, None)));
    forms.extend(TIMES.map(|it| form(it, ("2000-01-01", "%Y-%m-%d"), 3600, None)));
    for (date, order) in dates {
        forms.push(form(&date, ("0:0", "%H:%M"), DAY, order));
        let times = TIMES.map(|time| format!(" {time}"));
        for time in times.iter().map(String::as_str).chain(["T%H:%M", "T%H:%M:%S", "T%H:%M:%SZ"]) {
            forms.push(form(&format!("{date}{time}"), ("", ""), DAY, order));
        }
    }
    forms
}

impl Form {
    /// The moment, if writing it gives the very same text.
    fn read(&self, text: &str) -> Option<NaiveDateTime> {
        let (whole, format) =
            (format!("{text}|{}", self.rest.0), format!("{}|{}", self.format, self.rest.1));
        let moment = NaiveDateTime::parse_from_str(&whole, &format).ok()?;
        (moment.year() >= 1000 && moment.format(&self.format).to_string() == text).then_some(moment)
    }

    fn series(&self, moments: &[NaiveDateTime]) -> Result<Series, &'static str> {
        let (format, last) = (self.format.clone(), moments[moments.len() - 1]);
        let write = move |it: NaiveDateTime| {
            (1000..=9999).contains(&it.year()).then(|| it.format(&format).to_string())
        };
        // The 31st of each month is its last day, and so is the 30th where all are last days.
        let is_last_day = |it: &NaiveDateTime| it.day() == u32::from(it.num_days_in_month());
        let day = match moments.iter().map(Datelike::day).max() {
            Some(31) | Some(28..) if moments.iter().all(is_last_day) => 31,
            day => day.unwrap_or(1),
        };
        let on_day = move |it: NaiveDateTime| it.with_day(day.min(it.num_days_in_month().into()));
        let months: Vec<i128> =
            moments.iter().map(|it| i128::from(it.year()) * 12 + i128::from(it.month0())).collect();
        let is_monthly =
            moments.iter().all(|it| on_day(*it) == Some(*it) && it.time() == last.time());
        if let Ok(step) = even_step(&months, i128::from(self.alone == 0))
            && step != 0
            && is_monthly
        {
            return Ok(Box::new(move |n| {
                let by = Months::new((step * i128::from(n)).unsigned_abs().try_into().ok()?);
                let moved = if step > 0 {
                    last.checked_add_months(by)
                } else {
                    last.checked_sub_months(by)
                };
                write(on_day(moved?)?)
            }));
        }
        let seconds: Vec<i128> = moments.iter().map(|it| it.and_utc().timestamp().into()).collect();
        let step = even_step(&seconds, self.alone)? as i64;
        Ok(Box::new(move |n| {
            write(last.checked_add_signed(TimeDelta::try_seconds(step.checked_mul(n)?)?)?)
        }))
    }
}

/// `None` unless the seeds are all in one known form. Day and month may be either way round as
/// long as the next `count` cells come out the same.
pub fn series(
    seeds: &[&str],
    count: usize,
    order: Option<DateOrder>,
) -> Option<Result<Series, &'static str>> {
    let mut readings: Vec<(Option<DateOrder>, Result<Series, &str>)> = Vec::new();
    for form in forms() {
        let is_wanted = order.zip(form.order).is_none_or(|(wanted, own)| wanted == own)
            && readings.iter().all(|(order, _)| *order != form.order);
        let moments = || seeds.iter().map(|seed| form.read(seed)).collect::<Option<Vec<_>>>();
        readings.extend(is_wanted.then(moments).flatten().map(|it| (form.order, form.series(&it))));
    }
    readings.sort_by_key(|(_, series)| series.is_err());
    match &readings[..] {
        [(_, Ok(one)), (_, Ok(other)), ..] if (1..=count as i64).any(|n| one(n) != other(n)) => {
            Some(Err("could have the day or the month first. Give `as` as dmy or mdy"))
        }
        _ => readings.into_iter().next().map(|(_, series)| series),
    }
}
