//! An invocation in serde's data model, with the fields of a macro's step.

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::Invocation;
use crate::command::param::list;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Invocation", deny_unknown_fields)]
struct Step {
    run: String,
    #[serde(default)]
    args: Args,
}

#[derive(Default)]
struct Args(Vec<(String, String)>);

impl Serialize for Args {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// The argument that text, a number, a switch or a list of those stands for.
fn text(value: Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string()),
        Value::Array(items) => {
            items.into_iter().map(text).collect::<Option<Vec<_>>>().map(list::join)
        }
        Value::Null | Value::Object(_) => None,
    }
}

/// Reads the arguments, from a format that says what type each has or from one that does not.
struct Reader {
    described: bool,
}

impl<'de> Visitor<'de> for Reader {
    type Value = Args;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("arguments by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Args, A::Error> {
        let mut args = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            let value =
                if self.described { text(map.next_value()?) } else { Some(map.next_value()?) };
            let Some(value) = value else {
                let message = format!("`{name}` is not text, a number, a switch or a list");
                return Err(de::Error::custom(message));
            };
            args.push((name, value));
        }
        Ok(Args(args))
    }
}

impl<'de> Deserialize<'de> for Args {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let described = deserializer.is_human_readable();
        deserializer.deserialize_map(Reader { described })
    }
}

impl Serialize for Invocation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Step { run: self.id.clone(), args: Args(self.args.clone()) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Invocation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Step { run, args } = Step::deserialize(deserializer)?;
        Ok(Self::new(run).with_args(args.0.iter().map(|(name, value)| (&**name, &**value))))
    }
}
