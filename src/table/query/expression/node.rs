//! An expression that is ready to run, and running it for one row.

use std::collections::HashSet;

use regex::{CaptureLocations, Regex};

use super::convert::Reader;
use super::functions::{Call, Run};
use super::syntax::{Comparison, Operator};
use super::{Fault, Formula, Positions, Value};
use crate::table::model::Row;
use crate::table::support::MAX_CELL_BYTES;
use crate::table::value::Decimal;

/// The most text that the parts of an expression hold at once.
const MOST_HELD_BYTES: usize = 2 * MAX_CELL_BYTES;

pub enum Node {
    Constant(Value<String>),
    Cell(usize),
    RowNumber,
    /// The result of one of a group's totals.
    Total(usize),
    /// Text as a number, a date or a truth.
    Read(Box<Node>, Reader),
    /// Any value as text.
    Write(Box<Node>),
    /// With the faster way to the same result, if there is one.
    Arithmetic(Operator, Box<[Node; 2]>, Option<Formula>),
    Compare(Comparison, Box<[Node; 2]>),
    /// `or` if the truth that decides it is true, and else `and`.
    Logic(bool, Vec<Node>),
    Not(Box<Node>),
    IsNull(Box<Node>),
    Among(Box<Node>, HashSet<String>),
    /// Conditions and results in turn, then the result if none holds.
    Case(Vec<Node>),
    Coalesce(Vec<Node>),
    Try(Box<Node>),
    Call {
        run: Run,
        /// Whether it runs with a NULL among its arguments, and does not just give NULL.
        takes_null: bool,
        arguments: Vec<Node>,
        /// Its regular expression, and the number of that in the whole expression.
        pattern: Option<(Regex, usize)>,
    },
}

/// A text in the [`Scratch`].
#[derive(Clone, Copy, Default)]
pub struct Span(pub u32, pub u32);

impl Span {
    #[inline]
    pub fn of(self, texts: &str) -> &str {
        &texts[self.0 as usize..self.1 as usize]
    }
}

/// What one thread uses again for each row, so that none of them allocates.
#[derive(Default)]
pub struct Scratch {
    texts: String,
    out: String,
    arguments: Vec<Value<Span>>,
    groups: Vec<Option<CaptureLocations>>,
}

impl Scratch {
    /// Whether a long text has left it with more memory than is worth keeping.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.texts.capacity() > 1 << 14
    }
}

pub struct Evaluator<'a> {
    pub row: Option<&'a Row<'a>>,
    pub positions: Option<&'a Positions>,
    pub totals: &'a [Value<String>],
    pub mark: Decimal,
    pub scratch: &'a mut Scratch,
}

type Outcome = Result<Value<Span>, Fault>;

impl<'a> Evaluator<'a> {
    /// For expressions that name no cell.
    pub fn new(mark: Decimal, scratch: &'a mut Scratch) -> Self {
        Self { row: None, positions: None, totals: &[], mark, scratch }
    }

    #[inline]
    pub fn value(&mut self, node: &Node) -> Result<Value<&str>, Fault> {
        self.scratch.texts.clear();
        self.scratch.arguments.clear();
        let value = self.evaluate(node)?;
        Ok(self.see(value))
    }

    #[inline]
    fn see(&self, value: Value<Span>) -> Value<&str> {
        let texts = self.scratch.texts.as_str();
        value.map(|span| span.of(texts))
    }

    #[inline]
    fn evaluate(&mut self, node: &Node) -> Outcome {
        match node {
            Node::Constant(Value::Number(number)) => Ok(Value::Number(*number)),
            Node::Read(inner, reader)
                if let (Node::Cell(column), Some(row)) = (&**inner, self.row) =>
            {
                reader.read(&row.cell(*column))
            }
            Node::Arithmetic(.., Some(formula))
                if let Some(short) = self.row.and_then(|row| formula.value(row)) =>
            {
                Ok(short.value())
            }
            _ => self.compound(node),
        }
    }

    fn compound(&mut self, node: &Node) -> Outcome {
        Ok(match node {
            Node::Constant(value) => hold_value(&mut self.scratch.texts, value)?,
            Node::Total(number) => hold_value(&mut self.scratch.texts, &self.totals[*number])?,
            Node::Cell(column) => match self.row.map(|row| row.cell(*column)) {
                Some(text) if !text.is_empty() => hold(&mut self.scratch.texts, &text)?,
                _ => Value::Null,
            },
            Node::RowNumber => (self.row.zip(self.positions))
                .map_or(Value::Null, |(row, positions)| Value::whole(positions.of(row.id) + 1)),
            Node::Read(inner, reader) => match self.evaluate(inner)? {
                Value::Text(span) => reader.read(span.of(&self.scratch.texts))?,
                other => other,
            },
            Node::Write(inner) => match self.evaluate(inner)? {
                same @ (Value::Null | Value::Text(_)) => same,
                other => {
                    let start = self.scratch.texts.len() as u32;
                    other.map(|_| "").write(self.mark, &mut self.scratch.texts);
                    Value::Text(Span(start, self.scratch.texts.len() as u32))
                }
            },
            Node::Arithmetic(operator, sides, _) => {
                match (self.evaluate(&sides[0])?, self.evaluate(&sides[1])?) {
                    (Value::Number(a), Value::Number(b)) => Value::Number(match operator {
                        Operator::Add => a.plus(b),
                        Operator::Subtract => a.plus(b.negated()),
                        Operator::Multiply => a.times(b),
                        Operator::Divide => a.over(b),
                        Operator::Remainder => a.remainder(b),
                    }?),
                    _ => Value::Null,
                }
            }
            Node::Compare(Comparison(order, wanted), sides) => {
                let (a, b) = (self.evaluate(&sides[0])?, self.evaluate(&sides[1])?);
                let found = self.see(a).compare(&self.see(b));
                found.map_or(Value::Null, |found| Value::Truth((found == *order) == *wanted))
            }
            Node::Logic(decisive, parts) => self.logic(*decisive, parts)?,
            Node::Not(inner) => match self.evaluate(inner)? {
                Value::Truth(truth) => Value::Truth(!truth),
                _ => Value::Null,
            },
            Node::IsNull(inner) => Value::Truth(self.evaluate(inner)?.is_null()),
            Node::Among(inner, texts) => match self.evaluate(inner)? {
                Value::Text(span) => Value::Truth(texts.contains(span.of(&self.scratch.texts))),
                _ => Value::Null,
            },
            Node::Case(parts) => self.case(parts)?,
            Node::Coalesce(parts) => {
                let mut values = parts.iter().map(|part| self.evaluate(part));
                values.find(|it| !matches!(it, Ok(Value::Null))).unwrap_or(Ok(Value::Null))?
            }
            Node::Try(inner) => {
                let waiting = self.scratch.arguments.len();
                let value = self.evaluate(inner).unwrap_or(Value::Null);
                self.scratch.arguments.truncate(waiting);
                value
            }
            Node::Call { run, takes_null, arguments, pattern } => {
                self.call(*run, *takes_null, arguments, pattern.as_ref())?
            }
        })
    }

    fn logic(&mut self, decisive: bool, parts: &[Node]) -> Outcome {
        let mut result = Value::Truth(!decisive);
        for part in parts {
            match self.evaluate(part)? {
                Value::Truth(truth) if truth == decisive => return Ok(Value::Truth(truth)),
                Value::Truth(_) => {}
                _ => result = Value::Null,
            }
        }
        Ok(result)
    }

    fn case(&mut self, parts: &[Node]) -> Outcome {
        for branch in parts.chunks(2) {
            match branch {
                [condition, _] if !self.evaluate(condition)?.is_true() => {}
                [.., result] => return self.evaluate(result),
                [] => {}
            }
        }
        Ok(Value::Null)
    }

    fn call(
        &mut self,
        run: Run,
        takes_null: bool,
        nodes: &[Node],
        pattern: Option<&(Regex, usize)>,
    ) -> Outcome {
        let (first, held) = (self.scratch.arguments.len(), self.scratch.texts.len());
        for node in nodes {
            let value = self.evaluate(node)?;
            self.scratch.arguments.push(value);
        }
        let Scratch { texts, out, arguments, groups } = &mut *self.scratch;
        let pattern = pattern.map(|(regex, number)| {
            groups.resize_with(groups.len().max(number + 1), || None);
            (regex, groups[*number].get_or_insert_with(|| regex.capture_locations()))
        });
        out.clear();
        let value = match &arguments[first..] {
            given if !takes_null && given.iter().any(Value::is_null) => Value::Null,
            given => run(&mut Call { arguments: given, texts, out, pattern })?,
        };
        arguments.truncate(first);
        texts.truncate(held);
        if let Value::Text(()) = value { hold(texts, out) } else { Ok(value.map(|_| Span(0, 0))) }
    }
}

#[inline]
fn hold(texts: &mut String, text: &str) -> Outcome {
    let start = texts.len();
    if start + text.len() > MOST_HELD_BYTES {
        return Err(too_long());
    }
    texts.push_str(text);
    Ok(Value::Text(Span(start as u32, texts.len() as u32)))
}

#[inline]
fn hold_value(texts: &mut String, value: &Value<String>) -> Outcome {
    match value {
        Value::Text(text) => hold(texts, text),
        other => Ok(other.map(|_| Span::default())),
    }
}

#[cold]
pub fn too_long() -> Fault {
    format!("the text would be longer than {} MiB", MAX_CELL_BYTES >> 20)
}
