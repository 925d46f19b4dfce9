//! The grammar of what operators work on: literals, columns, calls, `case` and casts.

use std::rc::Rc;

use super::{Level, Parsed, Parser};
use crate::table::query::expression::functions::{self, Body, Function, unit_of_time};
use crate::table::query::expression::numeric::DIGITS;
use crate::table::query::expression::syntax::{
    Comparison, Form, Operator, Syntax, Target, find_column, nearest,
};
use crate::table::query::expression::tokens::Token;
use crate::table::query::expression::value::Type;
use crate::table::query::expression::{Mistake, Numeric, Usage};
use crate::table::value::Decimal;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed {
        let (at, token, sign) = (self.place(), self.token().clone(), self.spelling(0));
        let is_sign = ["(", "-", "+", "#"].contains(&sign.as_str());
        if token == Token::End || token == Token::Sign && !is_sign {
            return Err(self.expected("a value"));
        }
        self.next += 1;
        let wrong = |message: String| Mistake::new(&at, message);
        let form = match token {
            Token::Text(text) => Form::Text(text),
            Token::Number(digits) => Form::Number(
                Numeric::read(&digits.replace('_', ""), Decimal::Point)
                    .map_err(|why| wrong(format!("{digits} {why}")))?,
            ),
            Token::Quoted(name) => Form::Column(find_column(self.names, &name).map_err(wrong)?),
            Token::Word(word) => return self.word(at.start, &word),
            _ if sign == "(" => {
                let inner = self.expression(Level::Any)?;
                return self.expect(")").map(|()| inner);
            }
            _ if sign == "#" => {
                let most = self.names.len() as i64;
                Form::Column(self.count(1, most, "a column's number")? as usize - 1)
            }
            _ => {
                let inner = self.expression(Level::Sign)?;
                let factor = Form::Number(if sign == "-" { -1 } else { 1 }.into());
                let parts = vec![self.make(at.start, factor, Vec::new())?, inner];
                return self.make(at.start, Form::Arithmetic(Operator::Multiply), parts);
            }
        };
        self.make(at.start, form, Vec::new())
    }

    /// A whole number between two bounds.
    fn count(&mut self, least: i64, most: i64, what: &str) -> Parsed<i64> {
        let count = self.spelling(0).parse().ok().filter(|count| (least..=most).contains(count));
        let count = count.ok_or_else(|| self.expected(&format!("{what}, {least} to {most}")))?;
        self.next += 1;
        Ok(count)
    }

    /// What starts with a word, which has been taken. Any that cannot be a keyword here is a column.
    fn word(&mut self, start: usize, word: &str) -> Parsed {
        let (lower, at) = (word.to_lowercase(), self.since(start));
        let (is_call, is_text) = (self.spelling(0) == "(", matches!(self.token(), Token::Text(_)));
        let form = match lower.as_str() {
            "null" => Form::Null,
            "true" | "false" => Form::Truth(lower == "true"),
            "not" => {
                let inner = self.expression(Level::Not)?;
                return self.make(start, Form::Not, vec![inner]);
            }
            "case" => return self.case(start),
            "interval" if is_call || is_text || matches!(self.token(), Token::Number(_)) => {
                return self.interval(start);
            }
            "date" | "timestamp" if is_text => {
                let target = if lower == "date" { Target::Day } else { Target::Timestamp };
                let text = self.operand()?;
                return self.make(start, Form::Cast(target), vec![text]);
            }
            "current_date" | "today" | "now"
                if is_call || find_column(self.names, word).is_err() =>
            {
                let message = "an expression cannot read the clock, since a macro or a recovery \
                               would then give another result. Write the day: date '2024-03-09'";
                return Err(Mistake::new(&at, message));
            }
            _ if self.take("(") => return self.function(start, &lower),
            "value" if self.usage == Usage::Cell => Form::OwnCell,
            _ => Form::Column(find_column(self.names, word).map_err(|why| Mistake::new(&at, why))?),
        };
        self.make(start, form, Vec::new())
    }

    fn case(&mut self, start: usize) -> Parsed {
        let has_subject = self.spelling(0) != "when";
        let subject = has_subject.then(|| self.expression(Level::Any)).transpose()?;
        let mut parts = Vec::new();
        self.expect("when")?;
        while parts.is_empty() || self.take("when") {
            let mut condition = self.expression(Level::Any)?;
            if let Some(subject) = &subject {
                let (start, sides) = (condition.at.start, vec![subject.clone(), condition]);
                condition = self.make(start, Form::Compare(Comparison::EQUAL), sides)?;
            }
            self.expect("then")?;
            parts.extend([condition, self.expression(Level::Any)?]);
        }
        parts.push(match self.take("else") {
            true => self.expression(Level::Any)?,
            false => self.make(start, Form::Null, Vec::new())?,
        });
        self.expect("end")?;
        self.make(start, Form::Case, parts)
    }

    /// `3 day`, `(n) days` or `'3 days'`.
    fn interval(&mut self, start: usize) -> Parsed {
        let mut amount = self.operand()?;
        let unit = match &amount.clone().form {
            Form::Text(text) if let Some((count, unit)) = text.trim().split_once(' ') => {
                amount = self.make(amount.at.start, Form::Text(count.to_owned()), Vec::new())?;
                unit.trim().to_owned()
            }
            _ if matches!(self.token(), Token::Word(_)) => {
                let unit = self.spelling(0);
                self.next += 1;
                unit
            }
            _ => return Err(self.expected("a unit such as `days`")),
        };
        unit_of_time(&unit).map_err(|why| Mistake::new(&self.since(start), why))?;
        self.make(start, Form::Interval(unit), vec![amount])
    }

    pub(super) fn target(&mut self) -> Parsed<Target> {
        let target = match self.spelling(0).as_str() {
            "text" | "varchar" | "string" => Target::Plain(Type::Text),
            "boolean" | "bool" => Target::Plain(Type::Truth),
            "integer" | "int" | "bigint" | "hugeint" | "smallint" => Target::Integer,
            "double" | "float" | "real" => Target::Double,
            "decimal" | "numeric" => Target::Decimal { digits: 18, places: 3 },
            "date" => Target::Day,
            "timestamp" | "datetime" => Target::Timestamp,
            _ => {
                let types = "text, integer, decimal, double, date, timestamp or boolean";
                return Err(self.expected(types));
            }
        };
        self.next += 1;
        if !(matches!(target, Target::Decimal { .. }) && self.take("(")) {
            return Ok(target);
        }
        let digits = self.count(1, DIGITS.into(), "a number of digits")?;
        let places =
            if self.take(",") { self.count(0, digits, "a number of decimals")? } else { 0 };
        self.expect(")").map(|()| Target::Decimal { digits, places })
    }

    /// A call, from after its bracket.
    fn function(&mut self, start: usize, name: &str) -> Parsed {
        if let "cast" | "try_cast" = name {
            let inner = self.expression(Level::Any)?;
            self.expect("as")?;
            let target = self.target()?;
            self.expect(")")?;
            let cast = self.make(start, Form::Cast(target), vec![inner])?;
            return if name == "cast" { Ok(cast) } else { self.call(start, "try", vec![cast]) };
        }
        let function = self.look_up(start, name)?;
        let is_total = matches!(function.body, Body::Total(_));
        let is_distinct = is_total && self.take("distinct");
        let mut parts = self.arguments(start, name)?;
        self.expect(")")?;
        if !function.arity().contains(&parts.len()) {
            let message = format!("this is written as {}", function.signature());
            return Err(Mistake::new(&self.since(start), message));
        }
        let form = match name {
            _ if is_total => {
                parts.insert(0, self.counted_rows(start)?);
                Form::Total { function, is_distinct }
            }
            "row_number" if self.take("over") => {
                self.expect("(").and_then(|()| self.expect(")"))?;
                Form::Call(function)
            }
            "if" => Form::Case,
            "mod" => Form::Arithmetic(Operator::Remainder),
            "date_add" => Form::Arithmetic(Operator::Add),
            _ => Form::Call(function),
        };
        self.make(start, form, parts)
    }

    fn look_up(&self, start: usize, name: &str) -> Parsed<&'static Function> {
        let at = start..self.tokens[self.next - 2].1.end;
        let Some(function) = functions::find(name) else {
            let near = nearest(name, functions::listed().flat_map(Function::names));
            let hint = near.map_or(String::new(), |near| format!(". Did you mean {near}?"));
            return Err(Mistake::new(&at, format!("there is no function `{name}`{hint}")));
        };
        if matches!(function.body, Body::Total(_)) && self.usage != Usage::Group {
            let other = match name {
                "min" => ". The lowest of several values in a row is least(a, b)",
                "max" => ". The highest of several values in a row is greatest(a, b)",
                _ => "",
            };
            let message = format!("{name} is for groups of rows, as in Group Rows{other}");
            return Err(Mistake::new(&at, message));
        }
        Ok(function)
    }

    /// The arguments, which SQL separates with words in a few functions.
    fn arguments(&mut self, start: usize, name: &str) -> Parsed<Vec<Rc<Syntax>>> {
        let is_bare = self.spelling(0) == ")";
        match name {
            "count" if is_bare || self.take("*") => {
                Ok(vec![self.make(start, Form::Truth(true), Vec::new())?])
            }
            _ if is_bare => Ok(Vec::new()),
            "extract" if self.spelling(1) == "from" => {
                let part = Form::Text(self.spelling(0).replace('\'', ""));
                self.next += 2;
                Ok(vec![self.make(start, part, Vec::new())?, self.expression(Level::Any)?])
            }
            "position" => {
                let part = self.expression(Level::Membership)?;
                self.expect("in")?;
                Ok(vec![self.expression(Level::Any)?, part])
            }
            _ => {
                let mut parts = self.list()?;
                for word in ["from", "for"] {
                    if name == "substring"
                        && (word == "from" || parts.len() == 2)
                        && self.take(word)
                    {
                        parts.push(self.expression(Level::Any)?);
                    }
                }
                Ok(parts)
            }
        }
    }

    /// The condition of `filter (where ...)`, or else `true`.
    fn counted_rows(&mut self, start: usize) -> Parsed {
        if !self.take("filter") {
            return self.make(start, Form::Truth(true), Vec::new());
        }
        self.expect("(")?;
        self.take("where");
        let condition = self.expression(Level::Any)?;
        self.expect(")").map(|()| condition)
    }
}
