//! Values as bytes, to tell them apart by or to keep on disk.

use crate::table::query::expression::{Moment, Numeric, Value};

/// Bytes from which [`decode`] gives the very same value.
pub fn encode(value: Value<&str>, out: &mut Vec<u8>) {
    let mut put = |tag: u8, bytes: &[u8]| {
        out.push(tag);
        out.extend_from_slice(bytes);
    };
    match value {
        Value::Null => {}
        Value::Text(text) => put(b't', text.as_bytes()),
        Value::Truth(truth) => put(b'b', &[truth.into()]),
        Value::Date(Moment { micros, has_time }) => {
            put(if has_time { b'D' } else { b'd' }, &micros.to_le_bytes());
        }
        Value::Number(Numeric::Exact(units, scale)) => put(scale as u8, &units.to_le_bytes()),
        Value::Number(Numeric::Rough(float)) => put(b'r', &float.to_le_bytes()),
    }
}

/// Bytes that are the same for values that are equal.
pub fn encode_plainly(value: Value<&str>, out: &mut Vec<u8>) {
    let plain = match value {
        Value::Date(moment) => Value::Date(Moment { has_time: false, ..moment }),
        Value::Number(number) => Value::Number(number.settled().trimmed()),
        other => other,
    };
    encode(plain, out);
}

pub fn decode(bytes: &[u8]) -> Value<&str> {
    let value = || {
        let (tag, rest) = bytes.split_first()?;
        Some(match tag {
            b't' => Value::Text(str::from_utf8(rest).ok()?),
            b'b' => Value::Truth(rest == [1]),
            b'd' | b'D' => Value::Date(Moment {
                micros: i64::from_le_bytes(*rest.first_chunk()?),
                has_time: *tag == b'D',
            }),
            b'r' => Value::Number(Numeric::Rough(f64::from_le_bytes(*rest.first_chunk()?))),
            scale => Value::Number(Numeric::Exact(
                i128::from_le_bytes(*rest.first_chunk()?),
                (*scale).into(),
            )),
        })
    };
    value().unwrap_or(Value::Null)
}
