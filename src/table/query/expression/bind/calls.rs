//! Binding calls: of functions of a row, and of functions of a group.

use regex::{Regex, RegexBuilder};

use super::{Binder, Bound, Total};
use crate::table::query::expression::convert::{Purpose, Typed};
use crate::table::query::expression::functions::{Aggregate, Body, Function};
use crate::table::query::expression::syntax::{Form, Syntax};
use crate::table::query::expression::value::Type;
use crate::table::query::expression::{Evaluator, Mistake, Node, Scratch, Value};
use crate::table::support::MAX_REGEX_BYTES;

/// Each takes memory of its own in every thread.
const MOST_PATTERNS: usize = 100;

impl Binder<'_> {
    pub(super) fn function(&mut self, syntax: &Syntax, function: &Function) -> Bound {
        let mut parts = match (self.bind_all(&syntax.parts), &function.body, &syntax.parts[..]) {
            // Quoted text is read here and now, but `try_cast('x' as integer)` is no mistake.
            (Err(_), Body::Try, [cast])
                if matches!(
                    (&cast.form, cast.parts.first().map(|it| &it.form)),
                    (Form::Cast(_), Some(Form::Text(_)))
                ) =>
            {
                return Ok((Node::Constant(Value::Null), Type::Null));
            }
            (parts, ..) => parts?,
        };
        match function.body {
            Body::Plain { takes, gives, run, takes_null } => {
                let arguments = self.arguments(parts, takes)?;
                Ok((Node::Call { run, takes_null, arguments, pattern: None }, gives))
            }
            Body::Matching { takes, gives, run, is_whole } => {
                let options = parts.get(takes.len() - 1);
                let pattern = Some((compile(&parts[1], options, is_whole)?, self.patterns));
                self.patterns += 1;
                if self.patterns > MOST_PATTERNS {
                    let message =
                        format!("there can be {MOST_PATTERNS} regular expressions at most");
                    return Err(Mistake::new(&syntax.at, message));
                }
                let arguments = self.arguments(parts, takes)?;
                Ok((Node::Call { run, takes_null: false, arguments, pattern }, gives))
            }
            Body::Comparing { run, purpose, gives } => {
                let is_cell = parts[0].kind == Type::Cell;
                let (arguments, kind) = self.unify(parts, purpose)?;
                let node = Node::Call { run, takes_null: true, arguments, pattern: None };
                let kind = if is_cell && kind == Type::Text { Type::Cell } else { kind };
                Ok((node, gives.unwrap_or(kind)))
            }
            Body::Coalesce => self
                .unify(parts, Purpose::Choice)
                .map(|(parts, kind)| (Node::Coalesce(parts), kind)),
            Body::Try => {
                let Typed { node, kind, .. } = parts.remove(0);
                Ok((Node::Try(Box::new(node)), kind))
            }
            Body::RowNumber if self.grouped_by.is_none() => {
                self.counts_rows = true;
                Ok((Node::RowNumber, Type::Number))
            }
            Body::RowNumber | Body::Grammar | Body::Total(_) => Err(Mistake::new(
                &syntax.at,
                "a group has many rows. Put this in a function such as min(...)",
            )),
        }
    }

    /// The last type holds for any further arguments.
    fn arguments(&self, parts: Vec<Typed>, takes: &[Type]) -> Bound<Vec<Node>> {
        let types = takes.iter().chain(takes.last().into_iter().cycle());
        parts.into_iter().zip(types).map(|(part, kind)| self.convert(part, *kind)).collect()
    }

    pub(super) fn total(&mut self, syntax: &Syntax, function: &Function, distinct: bool) -> Bound {
        let (Body::Total(aggregate), Some(by)) = (&function.body, self.grouped_by.take()) else {
            return Err(Mistake::new(&syntax.at, "a function of a group cannot be inside another"));
        };
        let (condition, first) = (&syntax.parts[0], &syntax.parts[1]);
        let (value, second) = (self.bind(first)?, syntax.parts.get(2));
        let (mut key, mut setting) = (None, Value::Null);
        let (value, kind) = match (aggregate, second) {
            (Aggregate::Count, _) => (value.node, Type::Number),
            (Aggregate::Sum | Aggregate::Mean | Aggregate::Deviation, _) => {
                (self.number(value)?, Type::Number)
            }
            (Aggregate::Quantile, _) => {
                if let Some(fraction) = second {
                    setting = self.setting(fraction, Type::Number)?;
                    if !matches!(setting, Value::Number(it) if (0.0..=1.0).contains(&it.to_f64())) {
                        return Err(Mistake::new(&fraction.at, "give a fraction from 0 to 1"));
                    }
                }
                (self.number(value)?, Type::Number)
            }
            (Aggregate::Joined, _) => {
                setting = second.map_or(Ok(Value::Null), |it| self.setting(it, Type::Text))?;
                (self.convert(value, Type::Text)?, Type::Text)
            }
            (Aggregate::First | Aggregate::Last, _) => (value.node, value.kind),
            (Aggregate::Lowest | Aggregate::Highest, None)
                if self.shared_cycle(std::slice::from_ref(&value)).is_none() =>
            {
                self.ordered(value)?
            }
            (Aggregate::Lowest | Aggregate::Highest, _) => {
                let by = self.bind(second.unwrap_or(first))?;
                key = Some(self.ordered(by)?.0);
                (value.node, value.kind)
            }
        };
        let is_all = matches!(condition.form, Form::Truth(true));
        let condition = (!is_all).then(|| self.condition(condition)).transpose()?;
        // The lowest and the first are the same with or without repeats.
        let is_distinct = distinct && !aggregate.picks_one();
        self.grouped_by = Some(by);
        let total = Total { aggregate: *aggregate, is_distinct, condition, value, key, setting };
        Ok((self.add_total(total), kind))
    }

    /// `part` as what its column is sorted by.
    fn ordered(&self, part: Typed) -> Bound {
        if let Some(cycle) = self.shared_cycle(std::slice::from_ref(&part)) {
            return Ok((self.place(part, cycle)?, Type::Number));
        }
        self.unify(vec![part], Purpose::Order).map(|(mut nodes, kind)| (nodes.remove(0), kind))
    }

    /// The value of an argument that must be the same for all rows.
    fn setting(&mut self, syntax: &Syntax, kind: Type) -> Bound<Value<String>> {
        let mut columns = Vec::new();
        super::named_columns(syntax, None, &mut columns);
        if !columns.is_empty() {
            return Err(Mistake::new(&syntax.at, "this must be the same for all rows"));
        }
        let (node, mut scratch) = (self.bind_as(syntax, kind)?, Scratch::default());
        let mut evaluator = Evaluator::new(self.mark(), &mut scratch);
        let value = evaluator.value(&node).map_err(|fault| Mistake::new(&syntax.at, fault))?;
        Ok(value.map(|text| (*text).to_owned()))
    }
}

fn compile(pattern: &Typed, options: Option<&Typed>, is_whole: bool) -> Bound<Regex> {
    let quoted = |part: &Typed| {
        let text = part.literal().map(str::to_owned);
        text.ok_or_else(|| Mistake::new(&part.at, "give this as text in 'single quotes'"))
    };
    let (mut source, letters) = (quoted(pattern)?, options.map(quoted).transpose()?);
    let has = |letter| letters.as_ref().is_some_and(|letters| letters.contains(letter));
    if let Some(options) = options
        && letters.iter().flat_map(|it| it.chars()).any(|letter| !"cigls".contains(letter))
    {
        return Err(Mistake::new(&options.at, "the options are the letters c, g, i, l and s"));
    }
    if has('l') {
        source = regex::escape(&source);
    }
    let build = |source: &str| {
        let mut builder = RegexBuilder::new(source);
        builder.case_insensitive(has('i')).dot_matches_new_line(has('s'));
        builder.size_limit(MAX_REGEX_BYTES).build().map_err(|error| {
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Mistake::new(&pattern.at, format!("this is no regular expression: {cause}"))
        })
    };
    let regex = build(&source)?;
    if is_whole { build(&format!("^(?:{source})$")) } else { Ok(regex) }
}
