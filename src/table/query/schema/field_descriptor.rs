//! Turns one field's JSON into its type, format and constraints.

use std::cmp::Ordering;

use regex::{Regex, RegexBuilder};
use serde_json::Value as Json;

use super::cast::{self, Cast, Moment, MomentFormat, NumberFormat, PointFormat, Typed};
use super::descriptor::{Object, Parsed};
use super::field::{Constraint, Field, FieldType, quoted};
use super::strptime::Strptime;

/// The most memory for a compiled `pattern`. Each repeat of `\w` takes about 50 KB.
const MAX_PATTERN_BYTES: usize = 256 << 20;
const EMAIL: &str = r"^[^@\s]+@[^@\s.]+(\.[^@\s.]+)+$";
const URI: &str = r"^[A-Za-z][A-Za-z0-9+.-]*:";
const UUID: &str = r"^[[:xdigit:]]{8}(-?[[:xdigit:]]{4}){3}-?[[:xdigit:]]{12}$";
const BASE64: &str = r"^([A-Za-z0-9+/]{4}\s*)*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$";
const DURATION: &str = r"(?x) ^[+-]?P
    ( ([0-9]+([.,][0-9]+)?[YMWD]){1,4} (T([0-9]+([.,][0-9]+)?[HMS]){1,3})?
    | T([0-9]+([.,][0-9]+)?[HMS]){1,3} )$";

/// The field, and its rules that cannot be checked.
pub fn parse(json: &Json, missing_values: &[String]) -> Parsed<(Field, Vec<String>)> {
    let object = Object::new(json, "a field")?;
    let name = object.text("name")?.ok_or("a field needs a \"name\"")?;
    let mut unsupported = Vec::new();
    let type_name = object.text("type")?.unwrap_or("string");
    let known = FieldType::NAMES.iter().find(|(name, _)| *name == type_name);
    let kind = known.map_or(FieldType::Any, |(_, kind)| *kind);
    let format = object.text("format")?.unwrap_or("default");
    let reader = reader(object, kind, format)?;
    if known.is_none() {
        unsupported.push(format!("the type {}", quoted(type_name)));
    } else if reader.is_none() {
        unsupported.push(format!("the format {}", quoted(format)));
    }
    if object.get("arrayItem").is_some() {
        unsupported.push("\"arrayItem\"".to_owned());
    }

    let (cast, expected) = reader.unwrap_or((Cast::Text, String::new()));
    let mut field = Field {
        name: name.to_owned(),
        title: object.text("title")?.map(str::to_owned),
        description: object.text("description")?.map(str::to_owned),
        kind,
        required: object.switch("required")?.unwrap_or(false),
        unique: false,
        choices: Vec::new(),
        max_length: None,
        missing_values: object.texts("missingValues")?.unwrap_or_else(|| missing_values.to_vec()),
        cast,
        expected,
        constraints: Vec::new(),
    };
    if let Some(categories) = object.list("categories")? {
        allow_only(&mut field, categories.iter().map(|item| item.get("value").unwrap_or(item)))?;
    }
    if let Some(constraints) = object.get("constraints") {
        let constraints = Object::new(constraints, "\"constraints\"")?;
        for (name, json) in constraints.0.iter().filter(|(_, json)| !json.is_null()) {
            if let Some(why) = constrain(&mut field, constraints, name, json)? {
                unsupported.push(format!("the constraint {}{why}", quoted(name)));
            }
        }
    }
    Ok((field, unsupported))
}

/// How to read cells and what to say they must be; `None` if the format is not supported.
fn reader(object: Object<'_>, kind: FieldType, format: &str) -> Parsed<Option<(Cast, String)>> {
    let shaped = |shape| Regex::new(shape).map(Cast::Shaped).map_err(|error| error.to_string());
    let moment = |moment, what: &str, iso: &str| match format {
        "default" => Some((Cast::Moment(moment, MomentFormat::Iso), format!("{what} like {iso}"))),
        "any" => Some((Cast::Moment(moment, MomentFormat::Any), what.to_owned())),
        _ => Strptime::new(format)
            .map(MomentFormat::Pattern)
            .map(|pattern| (Cast::Moment(moment, pattern), format!("{what} of the form {format}"))),
    };
    let (cast, expected) = match (kind, format) {
        (FieldType::Date, _) => return Ok(moment(Moment::Date, "a date", "2024-12-31")),
        (FieldType::Time, _) => return Ok(moment(Moment::Time, "a time", "23:59:00")),
        (FieldType::DateTime, _) => {
            return Ok(moment(Moment::DateTime, "a date and time", "2024-12-31T23:59:00"));
        }
        (FieldType::Boolean, "default") => {
            let words = |key, usual: [&str; 4]| -> Parsed<Vec<String>> {
                Ok(object.texts(key)?.unwrap_or_else(|| usual.map(str::to_owned).to_vec()))
            };
            let truths = words("trueValues", ["true", "True", "TRUE", "1"])?;
            let falsehoods = words("falseValues", ["false", "False", "FALSE", "0"])?;
            let first = |words: &[String]| quoted(words.first().map_or("", String::as_str));
            let expected = format!("{} or {}", first(&truths), first(&falsehoods));
            return Ok(Some((Cast::Boolean { truths, falsehoods }, expected)));
        }
        (FieldType::Integer | FieldType::Number, "default") => {
            let format = NumberFormat {
                integer: kind == FieldType::Integer,
                decimal: object.text("decimalChar")?.unwrap_or(".").to_owned(),
                group: object.text("groupChar")?.unwrap_or("").to_owned(),
                bare: object.switch("bareNumber")?.unwrap_or(true),
            };
            let expected = match format.integer {
                true => "an integer".to_owned(),
                false => format!("a number like 12{}5", format.decimal),
            };
            return Ok(Some((Cast::Number(format), expected)));
        }
        (FieldType::String, "default") | (FieldType::Any, _) => (Cast::Text, "text"),
        (FieldType::String, "email") => (shaped(EMAIL)?, "an email address"),
        (FieldType::String, "uri") => (shaped(URI)?, "a URI with a scheme such as https:"),
        (FieldType::String, "uuid") => (shaped(UUID)?, "a UUID"),
        (FieldType::String, "binary") => (shaped(BASE64)?, "Base64"),
        (FieldType::Duration, "default") => (shaped(DURATION)?, "a duration like P1DT12H"),
        (FieldType::Year, "default") => (Cast::Year, "a year of four digits"),
        (FieldType::YearMonth, "default") => (Cast::YearMonth, "a month like 2024-12"),
        (FieldType::GeoPoint, "default") => (Cast::Point(PointFormat::Pair), "longitude, latitude"),
        (FieldType::GeoPoint, "array") => {
            (Cast::Point(PointFormat::Array), "[longitude, latitude]")
        }
        (FieldType::GeoPoint, "object") => {
            (Cast::Point(PointFormat::Object), "an object with \"lon\" and \"lat\"")
        }
        (FieldType::Array, "default") => (Cast::Array, "a JSON array"),
        (FieldType::Object, "default") => (Cast::Object, "a JSON object"),
        _ => return Ok(None),
    };
    Ok(Some((cast, expected.to_owned())))
}

/// Adds a constraint to the field. If it cannot be checked, returns a remark to follow its name.
fn constrain(
    field: &mut Field,
    constraints: Object<'_>,
    name: &str,
    json: &Json,
) -> Parsed<Option<String>> {
    use Cast::{Array, Moment, Number, Object, Shaped, Text, Year, YearMonth};
    let has_length = matches!(field.cast, Text | Shaped(_) | Array | Object);
    let has_order = matches!(field.cast, Number(_) | Moment(..) | Year | YearMonth);
    match name {
        "required" => field.required = constraints.switch(name)?.unwrap_or(false),
        "unique" => field.unique = constraints.switch(name)?.unwrap_or(false),
        "enum" => allow_only(field, constraints.list(name)?.unwrap_or_default().iter())?,
        "minLength" if has_length => {
            field.constraints.extend(constraints.count(name)?.map(Constraint::MinLength));
        }
        "maxLength" if has_length => {
            field.max_length = constraints.count(name)?;
            field.constraints.extend(field.max_length.map(Constraint::MaxLength));
        }
        "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" if has_order => {
            let (limit, text) = literal(field, json)?;
            let side = if name.ends_with("inimum") { Ordering::Greater } else { Ordering::Less };
            let inclusive = !name.starts_with("exclusive");
            field.constraints.push(Constraint::Bound { limit, text, side, inclusive });
        }
        "pattern" => {
            let text = constraints.text(name)?.unwrap_or_default().to_owned();
            let mut builder = RegexBuilder::new(&format!("^(?:{text})$"));
            match builder
                .size_limit(MAX_PATTERN_BYTES)
                .dfa_size_limit(MAX_PATTERN_BYTES / 4)
                .build()
            {
                Ok(regex) => field.constraints.push(Constraint::Pattern { regex, text }),
                Err(error) => {
                    let error = error.to_string();
                    let cause = error.lines().last().unwrap_or("").trim_start_matches("error: ");
                    return Ok(Some(format!(" ({cause})")));
                }
            }
        }
        _ => return Ok(Some(String::new())),
    }
    Ok(None)
}

fn allow_only<'a>(field: &mut Field, items: impl Iterator<Item = &'a Json>) -> Parsed<()> {
    let (values, choices) = items.map(|item| literal(field, item)).collect::<Parsed<_>>()?;
    field.choices = choices;
    field.constraints.push(Constraint::OneOf(values));
    Ok(())
}

/// A value given in the schema, as native JSON or as a cell would spell it, and its cell text.
fn literal(field: &Field, json: &Json) -> Parsed<(Typed<'static>, String)> {
    let (value, text) = match (&field.cast, json) {
        (Cast::Number(format), Json::Number(number)) => {
            let text = number.to_string();
            (cast::plain_number(&text).map(Typed::Number), text.replace('.', &format.decimal))
        }
        (Cast::Boolean { truths, falsehoods }, Json::Bool(truth)) => {
            let word = if *truth { truths.first() } else { falsehoods.first() };
            (Some(Typed::Boolean(*truth)), word.cloned().unwrap_or_default())
        }
        _ => {
            let text = json.as_str().map_or_else(|| json.to_string(), str::to_owned);
            // A limit may be in ISO form even where the cells are not.
            let iso = || match field.cast {
                Cast::Moment(moment, _) => Cast::Moment(moment, MomentFormat::Iso).read(&text),
                _ => None,
            };
            (field.cast.read(&text).or_else(iso).map(Typed::into_owned), text)
        }
    };
    match value {
        Some(value) => Ok((value, text)),
        None => Err(format!("{} in its constraints is not {}", quoted(&text), field.expected)),
    }
}
