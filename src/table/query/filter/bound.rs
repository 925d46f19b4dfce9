//! Reading the bound of a `less` or `greater` filter on its column's scale.

use crate::table::model::{SortAs, State};
use crate::table::query::sort::{Texts, detect_scale, shortened};
use crate::table::support::{Error, Result, Watch};
use crate::table::value::{
    Cycle, DateOrder, Decimal, Kind, Scale, Value, is_missing, parse_date_or_period,
};

/// The rows that show how a column is written, unless they hold fewer than `ENOUGH` values.
const SAMPLE_ROWS: usize = 20_000;
const ENOUGH: usize = 100;

/// The scale to compare `column` on, and `bound` on it. A bound of another kind is refused.
pub fn read(
    state: &State,
    column: Option<usize>,
    bound: &str,
    watch: &dyn Watch,
) -> Result<(Scale, Value)> {
    let usual = Decimal::usual_with(state.base.dialect.delimiter);
    let Some(column) = column else {
        let scale = own_scale(bound, usual)?;
        return value(bound, scale).map(|value| (scale, value)).ok_or_else(blank);
    };
    let detect = |texts: &Texts, read_as| detect_scale(state, column, texts, read_as, watch);
    let mut texts = Texts::some_of(state, column, SAMPLE_ROWS, watch)?;
    let mut detected = detect(&texts, SortAs::Auto);
    if state.order.len() > SAMPLE_ROWS && (detected.is_err() || texts.samples().len() < ENOUGH) {
        texts = Texts::of(state, column, watch)?;
        detected = detect(&texts, SortAs::Auto);
    }
    let refusal = |is: String| Error::Refused(format!("\"{}\" is {is}", shortened(bound)));
    let samples = texts.samples();
    let scale = match detected {
        Err(Error::AmbiguousDates { example, .. }) => match date_orders(bound) {
            (Some(_), None) => Scale::Date(DateOrder::Dmy),
            (None, Some(_)) => Scale::Date(DateOrder::Mdy),
            _ => return Err(ambiguous(&example)),
        },
        // Among words there may be a few numbers or dates, and a bound that is one means those.
        Ok(Scale::Alphabet) => {
            let scale = match own_scale(bound, usual)? {
                Scale::Number(_) => detect(&texts, SortAs::Number)?,
                Scale::Date(_) => detect(&texts, SortAs::Date)?,
                scale => scale,
            };
            let mut values = samples.iter().filter(|text| !is_missing(text)).peekable();
            if values.peek().is_some() && !values.any(|text| scale.read(text).is_some()) {
                let (noun, name) = (scale.noun(), state.label(column));
                return Err(refusal(format!("{noun}, but column {name} holds text")));
            }
            scale
        }
        other => other?,
    };
    match (value(bound, scale), date_orders(bound)) {
        (Some(value), _) => Ok((scale, value)),
        (None, (Some(_), Some(_))) if matches!(scale, Scale::Date(_)) => Err(ambiguous(bound)),
        (None, _) if bound.trim().is_empty() => Err(blank()),
        (None, _) => {
            let example = samples.iter().find(|text| scale.read(text).is_some());
            let such_as =
                example.map_or(String::new(), |it| format!(", such as {}", shortened(it)));
            let (noun, name) = (scale.noun(), state.label(column));
            Err(refusal(format!("not {noun}. To compare with column {name}, give {noun}{such_as}")))
        }
    }
}

/// The scale that a bound suggests by itself. `May` is a word.
fn own_scale(bound: &str, usual: Decimal) -> Result<Scale> {
    Ok(match Kind::detect(&[bound], usual) {
        Kind::Number(decimal) => Scale::Number(decimal),
        Kind::Date(order) => Scale::Date(order),
        Kind::AmbiguousDate { example } => return Err(ambiguous(&example)),
        Kind::Cycle(Cycle::Time) => Scale::Cycle(Cycle::Time),
        Kind::Cycle(_) | Kind::Text | Kind::Empty => Scale::Alphabet,
    })
}

/// The bound as the column writes its values, or else in any way that leaves no doubt.
fn value(bound: &str, scale: Scale) -> Option<Value> {
    scale.read(bound).or_else(|| match (scale, date_orders(bound)) {
        (Scale::Number(_), _) => [Decimal::Point, Decimal::Comma]
            .into_iter()
            .find_map(|it| Scale::Number(it).read(bound)),
        (Scale::Date(_), (Some(a), Some(b))) if a != b => None,
        (Scale::Date(_), (a, b)) => a.or(b).map(Value::Time),
        _ => None,
    })
}

/// The bound with the day first, and with the month first.
fn date_orders(bound: &str) -> (Option<i64>, Option<i64>) {
    (parse_date_or_period(bound, DateOrder::Dmy), parse_date_or_period(bound, DateOrder::Mdy))
}

fn ambiguous(example: &str) -> Error {
    Error::Refused(format!(
        "{example} could have the day or the month first, so it cannot be compared. \
         Write dates as year-month-day"
    ))
}

fn blank() -> Error {
    Error::Refused("There is nothing to compare with. Give a value".to_owned())
}
