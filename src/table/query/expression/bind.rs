//! From syntax to nodes: settling each part's type, and where cells are read as what.

mod calls;

use std::cmp::Ordering;
use std::rc::Rc;

use super::convert::{Purpose, Typed};
use super::functions::{self, Aggregate, Run};
use super::readings::{Readings, named_columns};
use super::syntax::{Comparison, Form, Operator, Syntax, Target};
use super::value::Type;
use super::{Formula, Mistake, Node, Value};
use crate::table::model::Table;
use crate::table::support::{self, Watch};
use crate::table::value::{Decimal, Kind};

type Bound<T = (Node, Type)> = Result<T, Mistake>;

/// A function of the rows of a group.
pub struct Total {
    pub aggregate: Aggregate,
    pub is_distinct: bool,
    /// Which rows count, unless all do.
    pub condition: Option<Node>,
    pub value: Node,
    /// What the lowest or highest is chosen by, if not by the value.
    pub key: Option<Node>,
    /// A separator or a fraction.
    pub setting: Value<String>,
}

pub struct Binder<'a> {
    pub(super) readings: Readings,
    /// The column that `value` stands for.
    own: Option<usize>,
    /// The columns that are grouped by, while what is being bound is about a group.
    pub grouped_by: Option<&'a [usize]>,
    pub totals: Vec<Total>,
    pub counts_rows: bool,
    patterns: usize,
}

fn constant(value: Value<String>, kind: Type) -> (Node, Type) {
    (Node::Constant(value), kind)
}

fn call(run: Run, arguments: Vec<Node>) -> Node {
    Node::Call { run, takes_null: false, arguments, pattern: None }
}

fn pair(nodes: Vec<Node>) -> Box<[Node; 2]> {
    let mut nodes = nodes.into_iter();
    Box::new([(); 2].map(|()| nodes.next().unwrap_or(Node::Constant(Value::Null))))
}

impl Binder<'_> {
    /// Looks at the columns that the expressions name.
    pub fn new<'s>(
        table: &Table,
        expressions: impl IntoIterator<Item = &'s Rc<Syntax>>,
        own: Option<usize>,
        watch: &dyn Watch,
    ) -> support::Result<Self> {
        let mut columns = Vec::new();
        expressions.into_iter().for_each(|syntax| named_columns(syntax, own, &mut columns));
        let (readings, totals) = (Readings::of(table, &columns, watch)?, Vec::new());
        Ok(Self { readings, own, grouped_by: None, totals, counts_rows: false, patterns: 0 })
    }

    /// The decimal mark of results.
    pub fn mark(&self) -> Decimal {
        self.readings.mark
    }

    /// The columns that the expressions name.
    pub fn columns(&self) -> Vec<usize> {
        self.readings.columns()
    }

    /// What a person should know about how the cells are read.
    pub fn doubts(&self) -> Vec<String> {
        self.readings.doubts(self.grouped_by.is_none())
    }

    /// An expression of any type.
    pub fn any(&mut self, syntax: &Syntax) -> Bound<Node> {
        Ok(self.bind(syntax)?.node)
    }

    pub fn condition(&mut self, syntax: &Syntax) -> Bound<Node> {
        self.bind_as(syntax, Type::Truth)
    }

    fn bind_as(&mut self, syntax: &Syntax, kind: Type) -> Bound<Node> {
        let part = self.bind(syntax)?;
        self.convert(part, kind)
    }

    fn bind_all<'s>(
        &mut self,
        parts: impl IntoIterator<Item = &'s Rc<Syntax>>,
    ) -> Bound<Vec<Typed>> {
        parts.into_iter().map(|part| self.bind(part)).collect()
    }

    fn bind(&mut self, syntax: &Syntax) -> Bound<Typed> {
        let parts = &syntax.parts;
        let (node, kind) = match &syntax.form {
            Form::Null => Ok(constant(Value::Null, Type::Null)),
            Form::Truth(truth) => Ok(constant(Value::Truth(*truth), Type::Truth)),
            Form::Number(number) => Ok(constant(Value::Number(*number), Type::Number)),
            Form::Text(text) => Ok(constant(Value::Text(text.clone()), Type::Text)),
            Form::Column(column) => self.cell(syntax, *column),
            Form::OwnCell => self.cell(syntax, self.own.unwrap_or_default()),
            Form::Arithmetic(operator) => self.arithmetic(*operator, &parts[0], &parts[1]),
            Form::Compare(comparison) => self.compare(*comparison, &parts[0], &parts[1]),
            Form::And | Form::Or | Form::Not | Form::IsNull => self.logic(syntax),
            Form::In => self.among(&parts[0], &parts[1..]),
            Form::Case => self.case(parts),
            Form::Cast(target) => self.cast(&parts[0], *target),
            Form::Interval(_) => {
                Err(Mistake::new(&syntax.at, "an interval is added to a date, or taken from one"))
            }
            Form::Call(function) => self.function(syntax, function),
            Form::Total { function, is_distinct } => self.total(syntax, function, *is_distinct),
        }?;
        let column = matches!(kind, Type::Cell | Type::Text).then(|| self.source(syntax)).flatten();
        Ok(Typed { node, kind, column, at: syntax.at.clone() })
    }

    /// The first column whose text may end up in the result of `syntax`.
    fn source(&self, syntax: &Syntax) -> Option<usize> {
        let mut parts = syntax.parts.iter();
        match syntax.form {
            Form::Column(column) => Some(column),
            Form::OwnCell => self.own,
            Form::Arithmetic(_) => None,
            Form::Case => syntax.parts.chunks(2).find_map(|branch| self.source(branch.last()?)),
            Form::Total { .. } => self.source(parts.nth(1)?),
            _ => parts.find_map(|part| self.source(part)),
        }
    }

    fn cell(&mut self, syntax: &Syntax, column: usize) -> Bound {
        let node = match self.grouped_by {
            None => Node::Cell(column),
            Some(by) if by.contains(&column) => {
                self.add_total(Total::of(Aggregate::First, Node::Cell(column)))
            }
            Some(_) => {
                let message = "a group has many of these. Put the column in a function such as \
                               sum(...), max(...) or first(...)";
                return Err(Mistake::new(&syntax.at, message));
            }
        };
        Ok((node, Type::Cell))
    }

    fn add_total(&mut self, total: Total) -> Node {
        self.totals.push(total);
        Node::Total(self.totals.len() - 1)
    }

    fn logic(&mut self, syntax: &Syntax) -> Bound {
        let first = &syntax.parts[0];
        let node = match syntax.form {
            Form::Not => Node::Not(Box::new(self.condition(first)?)),
            Form::IsNull => Node::IsNull(Box::new(self.any(first)?)),
            _ => {
                let parts = syntax.parts.iter().map(|part| self.condition(part));
                Node::Logic(matches!(syntax.form, Form::Or), parts.collect::<Bound<_>>()?)
            }
        };
        Ok((node, Type::Truth))
    }

    fn arithmetic(&mut self, operator: Operator, left: &Syntax, right: &Syntax) -> Bound {
        let (adds, subtracts) = (operator == Operator::Add, operator == Operator::Subtract);
        for (date, interval, is_allowed) in [(left, right, adds || subtracts), (right, left, adds)]
        {
            if let (Form::Interval(unit), true) = (&interval.form, is_allowed) {
                let (date, amount) = (self.bind(date)?, self.bind(&interval.parts[0])?);
                return self.shift(date, amount, unit, subtracts);
            }
        }
        let (left, right) = (self.bind(left)?, self.bind(right)?);
        let is_empty = |part| self.kind_of(part) == Some(&Kind::Empty);
        let is_first_date = self.is_date(&left) || subtracts && is_empty(&left);
        match (is_first_date, self.is_date(&right)) {
            (true, true) if subtracts => {
                let dates = vec![self.convert(left, Type::Date)?, self.convert(right, Type::Date)?];
                Ok((call(functions::days_between, dates), Type::Number))
            }
            (_, false) if (adds || subtracts) && self.is_date(&left) => {
                self.shift(left, right, "day", subtracts)
            }
            (false, true) if adds => self.shift(right, left, "day", false),
            _ => {
                let sides = [self.convert(left, Type::Number)?, self.convert(right, Type::Number)?];
                let formula = Formula::pair(operator, &sides);
                Ok((Node::Arithmetic(operator, Box::new(sides), formula), Type::Number))
            }
        }
    }

    fn shift(&self, date: Typed, amount: Typed, unit: &str, is_back: bool) -> Bound {
        let arguments = vec![
            self.convert(date, Type::Date)?,
            self.convert(amount, Type::Number)?,
            Node::Constant(Value::Text(unit.to_owned())),
            Node::Constant(Value::whole(if is_back { -1 } else { 1 })),
        ];
        Ok((call(functions::shifted, arguments), Type::Date))
    }

    fn compare(&mut self, comparison: Comparison, left: &Syntax, right: &Syntax) -> Bound {
        let mut sides = vec![self.bind(left)?, self.bind(right)?];
        let purpose =
            if comparison.0 == Ordering::Equal { Purpose::Equality } else { Purpose::Order };
        let nodes = if purpose == Purpose::Equality
            && sides.iter().all(|side| matches!(side.kind, Type::Cell | Type::Text))
            && sides.iter().any(|side| side.literal() == Some(""))
        {
            // An empty cell is NULL, so `name = ''` would otherwise never hold.
            let empty = || Node::Constant(Value::Text(String::new()));
            sides.drain(..).map(|side| Node::Coalesce(vec![side.node, empty()])).collect()
        } else if let (Some(cycle), Purpose::Order) = (self.shared_cycle(&sides), purpose) {
            sides.into_iter().map(|side| self.place(side, cycle)).collect::<Bound<_>>()?
        } else {
            self.unify(sides, purpose)?.0
        };
        Ok((Node::Compare(comparison, pair(nodes)), Type::Truth))
    }

    fn among(&mut self, subject: &Syntax, items: &[Rc<Syntax>]) -> Bound {
        let text = |item: &Rc<Syntax>| match &item.form {
            Form::Text(text) if !text.is_empty() => Some(text.clone()),
            _ => None,
        };
        if let Some(texts) = items.iter().map(text).collect() {
            let subject = self.bind(subject)?;
            if matches!(subject.kind, Type::Cell | Type::Text) && !self.is_date(&subject) {
                return Ok((Node::Among(Box::new(subject.node), texts), Type::Truth));
            }
        }
        let tests = items.iter().map(|item| Ok(self.compare(Comparison::EQUAL, subject, item)?.0));
        Ok((Node::Logic(true, tests.collect::<Bound<_>>()?), Type::Truth))
    }

    fn case(&mut self, parts: &[Rc<Syntax>]) -> Bound {
        let results = self.bind_all(parts.chunks(2).filter_map(<[_]>::last))?;
        let (results, kind) = self.unify(results, Purpose::Choice)?;
        let mut nodes = Vec::new();
        for (branch, result) in parts.chunks(2).zip(results) {
            if let [condition, _] = branch {
                nodes.push(self.condition(condition)?);
            }
            nodes.push(result);
        }
        Ok((Node::Case(nodes), kind))
    }

    /// A number, where true counts as 1.
    fn number(&self, part: Typed) -> Bound<Node> {
        match part.kind {
            Type::Truth => {
                Ok(call(|call| Ok(Value::whole(call.get(0).is_true())), vec![part.node]))
            }
            _ => self.convert(part, Type::Number),
        }
    }

    fn cast(&mut self, inner: &Syntax, target: Target) -> Bound {
        let (part, whole) = (self.bind(inner)?, |count| Node::Constant(Value::whole(count)));
        Ok(match target {
            Target::Plain(Type::Truth) if part.kind == Type::Number => {
                let sides = Box::new([part.node, whole(0)]);
                (Node::Compare(Comparison(Ordering::Equal, false), sides), Type::Truth)
            }
            Target::Plain(kind) => (self.convert(part, kind)?, kind),
            Target::Integer => (call(functions::round, vec![self.number(part)?]), Type::Number),
            Target::Double => (call(functions::to_double, vec![self.number(part)?]), Type::Number),
            Target::Decimal { digits, places } => {
                let arguments = vec![self.number(part)?, whole(digits), whole(places)];
                (call(functions::to_decimal, arguments), Type::Number)
            }
            Target::Day => {
                (call(functions::to_day, vec![self.convert(part, Type::Date)?]), Type::Date)
            }
            Target::Timestamp => {
                (call(functions::to_timestamp, vec![self.convert(part, Type::Date)?]), Type::Date)
            }
        })
    }
}

impl Total {
    fn of(aggregate: Aggregate, value: Node) -> Self {
        let (condition, key, setting) = (None, None, Value::Null);
        Self { aggregate, is_distinct: false, condition, value, key, setting }
    }
}
