//! The grammar of expressions: operators, by how tightly they bind.
//!
//! The tokens are sqlparser's. Its parser is not used, because it binds `||` as tightly as `*`,
//! which DuckDB does not, takes common names of columns such as `interval` for keywords, and keeps
//! no place for an operator, which an error must point at.

mod operands;

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use super::functions;
use super::syntax::{Comparison, Form, Operator, Syntax, too_deep};
use super::tokens::{Token, tokens};
use super::{Mistake, Usage};
use crate::table::support::MAX_EXPRESSION_DEPTH;

type Parsed<T = Rc<Syntax>> = Result<T, Mistake>;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Any,
    Or,
    And,
    Not,
    Is,
    Comparison,
    Membership,
    Joining,
    Sum,
    Product,
    Power,
    Sign,
    Cast,
}

pub fn parse(text: &str, names: &[String], usage: Usage) -> Parsed {
    let mut parser = Parser::new(text, names, usage)?;
    let syntax = parser.expression(Level::Any)?;
    parser.end().map(|()| syntax)
}

/// Expressions with commas between them, each with its name: its `as`, or else its text.
pub fn parse_list(text: &str, names: &[String]) -> Parsed<Vec<(String, Rc<Syntax>)>> {
    let (mut parser, mut items) = (Parser::new(text, names, Usage::Group)?, Vec::new());
    loop {
        let start = parser.place().start;
        let syntax = parser.expression(Level::Any)?;
        let mut name = text[parser.since(start)].to_owned();
        if parser.take("as") {
            let (Token::Word(given) | Token::Quoted(given) | Token::Text(given)) = parser.token()
            else {
                return Err(parser.expected("a name"));
            };
            name.clone_from(given);
            parser.next += 1;
        }
        items.push((name, syntax));
        if !parser.take(",") {
            return parser.end().map(|()| items);
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    names: &'a [String],
    usage: Usage,
    tokens: Vec<(Token, Range<usize>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, names: &'a [String], usage: Usage) -> Parsed<Self> {
        Ok(Self { text, names, usage, tokens: tokens(text)?, next: 0, depth: 0 })
    }

    fn ahead(&self, count: usize) -> &(Token, Range<usize>) {
        &self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    fn token(&self) -> &Token {
        &self.ahead(0).0
    }

    fn place(&self) -> Range<usize> {
        self.ahead(0).1.clone()
    }

    /// From `start` to the end of the last token that was taken.
    fn since(&self, start: usize) -> Range<usize> {
        start..self.tokens[self.next - 1].1.end
    }

    /// A token as it is written, in lower case.
    fn spelling(&self, count: usize) -> String {
        self.text[self.ahead(count).1.clone()].to_lowercase()
    }

    /// Takes the next token if it is this keyword or sign.
    fn take(&mut self, word: &str) -> bool {
        let is_next = self.text[self.place()].eq_ignore_ascii_case(word);
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.take(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expected(&self, what: &str) -> Mistake {
        let at = self.place();
        match self.token() {
            Token::End => Mistake::new(&at, format!("{what} is missing at the end")),
            _ => Mistake::new(&at, format!("expected {what}, not `{}`", &self.text[at.clone()])),
        }
    }

    fn end(&self) -> Parsed<()> {
        match self.token() {
            Token::End => Ok(()),
            _ if self.spelling(0) == "&" => {
                Err(Mistake::new(&self.place(), "join texts with `||`"))
            }
            _ => Err(self.expected("an operator")),
        }
    }

    fn make(&self, start: usize, form: Form, parts: Vec<Rc<Syntax>>) -> Parsed {
        Syntax::new(self.since(start), form, parts)
    }

    fn call(&self, start: usize, name: &str, parts: Vec<Rc<Syntax>>) -> Parsed {
        self.make(start, Form::Call(functions::known(name)), parts)
    }

    /// Everything up to the next operator that binds no tighter than `floor`.
    fn expression(&mut self, floor: Level) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_EXPRESSION_DEPTH {
            return Err(too_deep(&self.place()));
        }
        let start = self.place().start;
        let mut left = self.operand()?;
        while let Some(level) = self.level().filter(|level| *level > floor) {
            left = self.operation(start, left, level)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn level(&self) -> Option<Level> {
        Some(match self.spelling(0).as_str() {
            "or" => Level::Or,
            "and" => Level::And,
            "is" => Level::Is,
            "=" | "==" | "<>" | "!=" | "<" | "<=" | ">" | ">=" => Level::Comparison,
            "not" | "in" | "between" | "like" | "ilike" => Level::Membership,
            "||" => Level::Joining,
            "+" | "-" => Level::Sum,
            "*" | "/" | "%" => Level::Product,
            "^" | "**" => Level::Power,
            "::" => Level::Cast,
            _ => return None,
        })
    }

    fn operation(&mut self, start: usize, left: Rc<Syntax>, level: Level) -> Parsed {
        if level == Level::Membership {
            return self.negatable(start, left, Self::membership);
        }
        let sign = self.spelling(0);
        self.next += 1;
        let form = match sign.as_str() {
            "is" => return self.negatable(start, left, Self::identity),
            "::" => {
                return self.target().and_then(|it| self.make(start, Form::Cast(it), vec![left]));
            }
            "or" => Form::Or,
            "and" => Form::And,
            "||" => Form::Call(functions::known("concat")),
            "^" | "**" => Form::Call(functions::known("pow")),
            "+" => Form::Arithmetic(Operator::Add),
            "-" => Form::Arithmetic(Operator::Subtract),
            "*" => Form::Arithmetic(Operator::Multiply),
            "/" => Form::Arithmetic(Operator::Divide),
            "%" => Form::Arithmetic(Operator::Remainder),
            "<" => Form::Compare(Comparison(Ordering::Less, true)),
            ">" => Form::Compare(Comparison(Ordering::Greater, true)),
            "<=" => Form::Compare(Comparison::AT_MOST),
            ">=" => Form::Compare(Comparison::AT_LEAST),
            equality => Form::Compare(Comparison(Ordering::Equal, equality.starts_with('='))),
        };
        let mut parts = vec![left, self.expression(level)?];
        while matches!(level, Level::Or | Level::And | Level::Joining) && self.take(&sign) {
            parts.push(self.expression(level)?);
        }
        if level == Level::Comparison && self.level() == Some(level) {
            return Err(Mistake::new(&self.place(), "join two comparisons with `and`"));
        }
        self.make(start, form, parts)
    }

    /// A test that may have `not` before it.
    fn negatable(
        &mut self,
        start: usize,
        left: Rc<Syntax>,
        test: fn(&mut Self, usize, Rc<Syntax>) -> Parsed,
    ) -> Parsed {
        let (is_negated, test) = (self.take("not"), test(self, start, left)?);
        if is_negated { self.make(start, Form::Not, vec![test]) } else { Ok(test) }
    }

    fn membership(&mut self, start: usize, left: Rc<Syntax>) -> Parsed {
        if self.take("in") {
            self.expect("(")?;
            let parts = [vec![left], self.list()?].concat();
            self.expect(")")?;
            return self.make(start, Form::In, parts);
        }
        if self.take("between") {
            let low = self.expression(Level::Membership)?;
            self.expect("and")?;
            let high = self.expression(Level::Membership)?;
            let above =
                self.make(start, Form::Compare(Comparison::AT_LEAST), vec![left.clone(), low]);
            let below = self.make(start, Form::Compare(Comparison::AT_MOST), vec![left, high]);
            return self.make(start, Form::And, vec![above?, below?]);
        }
        let Some(word) = ["like", "ilike"].into_iter().find(|word| self.take(word)) else {
            return Err(self.expected("`in`, `between` or `like`"));
        };
        let mut parts = vec![left, self.expression(Level::Membership)?];
        if self.take("escape") {
            parts.push(self.expression(Level::Membership)?);
        }
        self.call(start, &format!("{word} operator"), parts)
    }

    /// What follows `is`.
    fn identity(&mut self, start: usize, left: Rc<Syntax>) -> Parsed {
        if self.take("null") {
            return self.make(start, Form::IsNull, vec![left]);
        }
        let is_distinct = self.take("distinct");
        if is_distinct {
            self.expect("from")?;
        } else if !matches!(self.spelling(0).as_str(), "true" | "false") {
            return Err(self.expected("`null`, `true`, `false` or `distinct from`"));
        }
        let right = if is_distinct { self.expression(Level::Is)? } else { self.operand()? };
        let same = self.call(start, "same operator", vec![left, right])?;
        if is_distinct { self.make(start, Form::Not, vec![same]) } else { Ok(same) }
    }

    fn list(&mut self) -> Parsed<Vec<Rc<Syntax>>> {
        let mut items = vec![self.expression(Level::Any)?];
        while self.take(",") {
            items.push(self.expression(Level::Any)?);
        }
        Ok(items)
    }
}
