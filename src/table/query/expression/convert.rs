//! What a cell becomes when it meets a number, a date or another cell.

use std::ops::Range;

use super::bind::Binder;
use super::value::{DAY, Moment, Type};
use super::{Fault, Mistake, Node, Numeric, Value};
use crate::table::query::sort::shortened;
use crate::table::value::{Cycle, DateOrder, Decimal, Kind, is_missing, parse_date_or_period};

/// A part of an expression, with its type.
pub struct Typed {
    pub node: Node,
    pub kind: Type,
    /// The column that its text comes from, and is read like.
    pub column: Option<usize>,
    pub at: Range<usize>,
}

impl Typed {
    pub fn literal(&self) -> Option<&str> {
        if let Node::Constant(Value::Text(text)) = &self.node { Some(text) } else { None }
    }

    fn is_textual(&self) -> bool {
        matches!(self.kind, Type::Cell | Type::Text)
    }
}

/// Why several values need one type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Equality,
    Order,
    /// Any of them may be the result.
    Choice,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Number(Decimal),
    Date(DateOrder),
    /// A number that orders times of day, months or weekdays.
    Place(Cycle),
    Truth,
}

/// Makes values of texts.
pub struct Reader {
    wanted: Wanted,
    /// The column that the texts are from, as messages name it.
    label: Option<String>,
}

impl Reader {
    #[inline]
    pub fn read<T>(&self, text: &str) -> Result<Value<T>, Fault> {
        match self.wanted.read(text) {
            Ok(value) => Ok(value),
            Err(_) if is_missing(text) => Ok(Value::Null),
            Err(why) => Err(self.fault(text, why)),
        }
    }

    /// The decimal mark, if it reads numbers.
    pub fn decimal(&self) -> Option<Decimal> {
        if let Wanted::Number(mark) = self.wanted { Some(mark) } else { None }
    }

    #[cold]
    fn fault(&self, text: &str, why: &str) -> Fault {
        let place = self.label.as_ref().map_or(String::new(), |it| format!(" in column {it}"));
        format!("\"{}\"{place} {why}", shortened(text))
    }
}

impl Wanted {
    #[inline]
    fn read<T>(self, text: &str) -> Result<Value<T>, &'static str> {
        match self {
            Self::Number(mark) => Numeric::read(text, mark).map(Value::Number),
            Self::Date(order) => {
                let micros = parse_date_or_period(text, order).ok_or("is not a date")?;
                Ok(Value::Date(Moment {
                    micros,
                    has_time: micros % DAY != 0 || text.contains(':'),
                }))
            }
            Self::Place(cycle) => {
                cycle.parse(text).map(Value::whole).ok_or("is not like the column's other cells")
            }
            Self::Truth => {
                let is =
                    |words: [&str; 5]| words.iter().any(|it| it.eq_ignore_ascii_case(text.trim()));
                match (is(["true", "t", "yes", "y", "1"]), is(["false", "f", "no", "n", "0"])) {
                    (false, false) => Err("is not true or false"),
                    (truth, _) => Ok(Value::Truth(truth)),
                }
            }
        }
    }
}

impl Binder<'_> {
    /// What most cells are, if `part` is a cell.
    pub(super) fn kind_of(&self, part: &Typed) -> Option<&Kind> {
        self.readings.get(part.column.filter(|_| part.kind == Type::Cell)).map(|it| &it.kind)
    }

    pub(super) fn convert(&self, part: Typed, to: Type) -> Result<Node, Mistake> {
        match (part.kind, to) {
            (Type::Null, _)
            | (_, Type::Null)
            | (Type::Cell | Type::Text, Type::Cell | Type::Text) => Ok(part.node),
            (from, to) if from == to => Ok(part.node),
            (_, Type::Cell | Type::Text) => Ok(Node::Write(Box::new(part.node))),
            (Type::Cell | Type::Text, _) => self.read(part.node, part.column, to, &part.at),
            (from, to) => Err(Mistake::new(
                &part.at,
                format!("this is {}, where {} is wanted", from.noun(), to.noun()),
            )),
        }
    }

    /// Reads text. Where one of several cells is chosen, each is read like its own column.
    fn read(
        &self,
        node: Node,
        column: Option<usize>,
        to: Type,
        at: &Range<usize>,
    ) -> Result<Node, Mistake> {
        let each = |parts: Vec<Node>, is_result: &dyn Fn(usize) -> bool| {
            let read = |(index, part)| match is_result(index) {
                true => self.read(part, column, to, at),
                false => Ok(part),
            };
            parts.into_iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()
        };
        let (node, column, is_cell) = match node {
            Node::Coalesce(parts) => return each(parts, &|_| true).map(Node::Coalesce),
            Node::Case(parts) => {
                let last = parts.len() - 1;
                return each(parts, &|index| index % 2 == 1 || index == last).map(Node::Case);
            }
            Node::Cell(column) => (node, Some(column), true),
            other => (other, column, false),
        };
        let reading = self.readings.get(column);
        let wanted = match (to, reading.map(|it| (it, &it.order))) {
            (Type::Number, Some((it, _))) if is_cell || matches!(it.kind, Kind::Number(_)) => {
                it.is_read_as_numbers.set(it.is_read_as_numbers.get() || is_cell);
                Wanted::Number(it.mark)
            }
            (Type::Number, _) => Wanted::Number(self.readings.mark),
            (Type::Date, Some((_, Ok(order)))) => Wanted::Date(*order),
            (Type::Date, Some((reading, Err(example)))) if is_cell => {
                let message = format!(
                    "dates such as {example} in column {} could have the day or the month first. \
                     Say which, as in strptime(..., '%d/%m/%Y')",
                    reading.label
                );
                return Err(Mistake::new(at, message));
            }
            (Type::Date, _) => Wanted::Date(DateOrder::Ymd),
            _ => Wanted::Truth,
        };
        self.reader(node, column, wanted, at)
    }

    fn reader(
        &self,
        node: Node,
        column: Option<usize>,
        wanted: Wanted,
        at: &Range<usize>,
    ) -> Result<Node, Mistake> {
        let Node::Constant(Value::Text(text)) = &node else {
            let label = self.readings.get(column).map(|it| it.label.clone());
            return Ok(Node::Read(Box::new(node), Reader { wanted, label }));
        };
        // A macro that says '1.5' is also played on tables with decimal commas.
        let value = Reader { wanted, label: None }.read(text).or_else(|fault| match wanted {
            Wanted::Number(_) => Wanted::Number(Decimal::Point).read(text).or(Err(fault)),
            _ => Err(fault),
        });
        value.map(Node::Constant).map_err(|fault| Mistake::new(at, fault))
    }

    /// Whether `part` is quoted text that can be read as `to`.
    fn is_literal_of(&self, part: &Typed, to: Type) -> bool {
        part.literal().is_some_and(|text| {
            let node = Node::Constant(Value::Text(text.to_owned()));
            let read = self.read(node, part.column, to, &part.at);
            matches!(read, Ok(Node::Constant(value)) if text.is_empty() || !value.is_null())
        })
    }

    /// Whether arithmetic takes `part` for a date.
    pub(super) fn is_date(&self, part: &Typed) -> bool {
        part.kind == Type::Date
            || matches!(self.kind_of(part), Some(Kind::Date(_)))
            || self.is_literal_of(part, Type::Date) && !self.is_literal_of(part, Type::Number)
    }

    /// What all the cells among `parts` are, if the rest are quoted texts.
    fn shared_kind(&self, parts: &[Typed]) -> Option<&Kind> {
        let others = parts.iter().filter(|it| it.kind != Type::Null && it.literal().is_none());
        let mut kinds = others.map(|it| self.kind_of(it)).filter(|it| *it != Some(&Kind::Empty));
        let first = kinds.next()??;
        let is_alike = |kind: Option<&Kind>| match (kind, first) {
            (Some(Kind::Number(_)), Kind::Number(_)) => true,
            _ => kind == Some(first),
        };
        kinds.all(is_alike).then_some(first)
    }

    /// The times of day, months or weekdays that `parts` are.
    pub(super) fn shared_cycle(&self, parts: &[Typed]) -> Option<Cycle> {
        if let Kind::Cycle(cycle) = self.shared_kind(parts)? { Some(*cycle) } else { None }
    }

    /// A number that orders `part` in a cycle.
    pub(super) fn place(&self, part: Typed, cycle: Cycle) -> Result<Node, Mistake> {
        self.reader(part.node, part.column, Wanted::Place(cycle), &part.at)
    }

    fn shared_type(&self, parts: &[Typed], purpose: Purpose) -> Type {
        let mut literals = parts.iter().filter(|it| it.literal().is_some());
        let firm = parts.iter().find(|it| !it.is_textual() && it.kind != Type::Null);
        match (firm.map(|it| it.kind), purpose) {
            (Some(firm), Purpose::Choice) => {
                let fits = |part: &Typed| match part.kind {
                    Type::Cell => firm == Type::Truth || self.kind_of(part) != Some(&Kind::Text),
                    Type::Text => self.is_literal_of(part, firm),
                    kind => kind == firm || kind == Type::Null,
                };
                if parts.iter().all(fits) { firm } else { Type::Text }
            }
            (Some(firm), _) => firm,
            (None, Purpose::Choice) if parts.iter().any(|it| it.kind == Type::Cell) => Type::Cell,
            (None, _) if parts.iter().all(|it| it.kind == Type::Null) => Type::Null,
            (None, _) => match self.shared_kind(parts) {
                Some(Kind::Number(_)) if literals.clone().count() == 0 => Type::Number,
                Some(Kind::Date(_)) if purpose == Purpose::Order => Type::Date,
                Some(Kind::Date(_)) => {
                    let has_order =
                        |it: &Typed| self.readings.get(it.column).is_none_or(|it| it.order.is_ok());
                    let is_clear = parts.iter().all(has_order) || literals.clone().count() > 0;
                    let are_dates = literals.all(|it| self.is_literal_of(it, Type::Date));
                    if is_clear && are_dates { Type::Date } else { Type::Text }
                }
                _ => Type::Text,
            },
        }
    }

    /// Gives `parts` one type.
    pub(super) fn unify(
        &self,
        mut parts: Vec<Typed>,
        purpose: Purpose,
    ) -> Result<(Vec<Node>, Type), Mistake> {
        let column = parts.iter().find_map(|part| part.column);
        parts.iter_mut().filter(|it| it.literal().is_some()).for_each(|it| it.column = column);
        let kind = self.shared_type(&parts, purpose);
        let nodes = parts.into_iter().map(|part| self.convert(part, kind));
        Ok((nodes.collect::<Result<_, _>>()?, kind))
    }
}
