//! The messages: JSON-RPC 2.0, in which a method is a command's id.

use serde_json::{Map, Value, json};

use crate::command::{Error, ErrorKind, Invocation};

/// The longest message that a listener takes, in bytes.
pub(super) const LARGEST: usize = 16 << 20;
const MOST_PARAMS: usize = 256;

/// The method that says where a connection's relative paths start.
pub(super) const FOLDER: &str = "rpc.folder";
/// The method that plays a macro file.
pub(super) const PLAY: &str = "rpc.play";

pub(super) const NOT_JSON: i64 = -32700;
pub(super) const BAD_REQUEST: i64 = -32600;
pub(super) const TOO_MANY_CLIENTS: i64 = -32000;
const BAD_PARAMS: i64 = -32602;
const FAILED: i64 = 1;
const CODES: [(ErrorKind, i64); 7] = [
    (ErrorKind::UnknownCommand, -32601),
    (ErrorKind::BadArgument, BAD_PARAMS),
    (ErrorKind::Panicked, -32603),
    (ErrorKind::Failed, FAILED),
    (ErrorKind::Disabled, 2),
    (ErrorKind::NoHandler, 3),
    (ErrorKind::Cancelled, 4),
];

/// What came of a sent command.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Whether it succeeded.
    pub outcome: Result<(), Error>,
    /// The value that it [returned](crate::command::Context::reply), if any. For a macro, those of
    /// its steps.
    pub values: Vec<Value>,
    /// The warnings that it gave.
    pub warnings: Vec<String>,
}

impl Answer {
    pub(super) fn of(outcome: Result<(), Error>) -> Self {
        Self { outcome, values: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn into_response(self, id: Value) -> Value {
        let mut said = json!({"warnings": self.warnings});
        said["values"] = self.values.into();
        let Err(error) = self.outcome else {
            let mut response = json!({"jsonrpc": "2.0", "id": id});
            response["result"] = said;
            return response;
        };
        let code = CODES.iter().find(|(kind, _)| *kind == error.kind()).map_or(FAILED, |it| it.1);
        let mut response = refusal(id, code, &error.to_string());
        response["error"]["data"] = said;
        response
    }

    /// Reads the response to a request for `method`.
    pub(super) fn from_response(mut response: Map<String, Value>, method: &str) -> Option<Self> {
        let (outcome, mut said) = match (response.remove("result"), response.remove("error")) {
            (Some(result), None) => (Ok(()), result),
            (None, Some(mut error)) => {
                let known = CODES.iter().find(|(_, code)| error["code"] == *code);
                let kind = known.map_or(ErrorKind::Failed, |(kind, _)| *kind);
                let failure = Error::new(kind, error["message"].as_str()?).of_command(method);
                (Err(failure), error["data"].take())
            }
            _ => return None,
        };
        let mut list = |name| said.get_mut(name).map_or(json!([]), Value::take);
        let (Value::Array(values), warnings) = (list("values"), list("warnings")) else {
            return None;
        };
        Some(Self { outcome, values, warnings: serde_json::from_value(warnings).ok()? })
    }
}

/// The response to what was not run.
pub(super) fn refusal(id: Value, code: i64, message: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "error": {"code": code, "message": message}})
}

pub(super) fn params_of(invocation: &Invocation) -> Value {
    invocation.args().collect()
}

/// The invocation that a method and its `params` stand for.
pub(super) fn invocation(method: &str, params: Value) -> Result<Invocation, Error> {
    let bad = |message: String| Error::new(ErrorKind::BadArgument, message);
    let args = match params {
        Value::Object(args) if args.len() > MOST_PARAMS => {
            return Err(bad(format!("A command takes at most {MOST_PARAMS} arguments")));
        }
        Value::Object(args) => args,
        Value::Array(args) if args.is_empty() => Map::new(),
        Value::Null => Map::new(),
        _ => return Err(bad("Arguments go by name, in an object".to_owned())),
    };
    serde_json::from_value(json!({"run": method, "args": args})).map_err(|it| bad(it.to_string()))
}

/// A request that has the right form.
pub(super) struct Request {
    /// A notification has none, and gets no response.
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

impl Request {
    /// The error is the response to give.
    pub fn read(message: Value) -> Result<Self, Value> {
        let Value::Object(mut members) = message else {
            return Err(refusal(Value::Null, BAD_REQUEST, "A request is a JSON object"));
        };
        let id = members.remove("id");
        if matches!(id, Some(Value::Bool(_) | Value::Array(_) | Value::Object(_))) {
            return Err(refusal(Value::Null, BAD_REQUEST, "`id` is text or a number"));
        }
        let bad = |message| refusal(id.clone().unwrap_or_default(), BAD_REQUEST, message);
        if members.remove("jsonrpc").is_none_or(|version| version != "2.0") {
            return Err(bad("A request has \"jsonrpc\": \"2.0\""));
        }
        let Some(Value::String(method)) = members.remove("method") else {
            return Err(bad("A request has a `method`, which is a command's id"));
        };
        let params = members.remove("params").unwrap_or_default();
        // Run without its misspelt `params`, a command would act on the selection.
        if let Some(other) = members.keys().next() {
            return Err(bad(&format!("A request has no `{other}`; arguments go in `params`")));
        }
        Ok(Self { id, method, params })
    }
}
