//! `when` clauses: names joined by `!`, `&&`, `||` and parentheses.

use std::fmt;

const DEEPEST: usize = 32;
const LONGEST: usize = 2000;

/// A condition on scope names and flags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Name(String),
    Not(Box<When>),
    All(Vec<When>),
    Any(Vec<When>),
}

/// A byte position in the clause, and what is wrong there.
pub(crate) type Fault = (usize, String);

impl When {
    pub const ALWAYS: Self = Self::All(Vec::new());

    /// Parses a clause. `check` gives the complaint, if any, about each name.
    pub fn parse(text: &str, check: &dyn Fn(&str) -> Option<String>) -> Result<Self, Fault> {
        if text.len() > LONGEST {
            return Err((0, format!("`when` is longer than {LONGEST} characters")));
        }
        if text.trim().is_empty() {
            return Ok(Self::ALWAYS);
        }
        let mut parser = Parser { text, rest: text, check };
        let when = parser.any(0)?;
        if parser.rest.trim().is_empty() { Ok(when) } else { Err(parser.expected("`&&` or `||`")) }
    }

    pub fn holds(&self, truth: &impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Name(name) => truth(name),
            Self::Not(inner) => !inner.holds(truth),
            Self::All(parts) => parts.iter().all(|part| part.holds(truth)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(truth)),
        }
    }

    /// Visits each name, and says whether it is wanted true.
    pub fn visit<'a>(&'a self, wanted: bool, visitor: &mut impl FnMut(&'a str, bool)) {
        match self {
            Self::Name(name) => visitor(name, wanted),
            Self::Not(inner) => inner.visit(!wanted, visitor),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|p| p.visit(wanted, visitor))
            }
        }
    }

    /// Whether it asks for this name to be true.
    pub fn names(&self, name: &str) -> bool {
        let mut found = false;
        self.visit(true, &mut |other, wanted| found |= wanted && other == name);
        found
    }

    /// This condition, except where `other` holds.
    pub fn unless(self, other: Self) -> Self {
        let mut parts = match self {
            Self::All(parts) => parts,
            single => vec![single],
        };
        parts.push(Self::Not(Box::new(other)));
        Self::All(parts)
    }
}

impl fmt::Display for When {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nested = |part: &Self| match (self, part) {
            (Self::Any(_), Self::All(_)) => part.to_string(),
            (_, Self::All(_) | Self::Any(_)) => format!("({part})"),
            _ => part.to_string(),
        };
        let join =
            |parts: &[Self], operator| parts.iter().map(nested).collect::<Vec<_>>().join(operator);
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Not(inner) => write!(f, "!{}", nested(inner)),
            Self::All(parts) => f.write_str(&join(parts, " && ")),
            Self::Any(parts) => f.write_str(&join(parts, " || ")),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    check: &'a dyn Fn(&str) -> Option<String>,
}

impl Parser<'_> {
    fn any(&mut self, depth: usize) -> Result<When, Fault> {
        self.joined("||", When::Any, |p| p.joined("&&", When::All, |p| p.term(depth)))
    }

    fn joined(
        &mut self,
        operator: &str,
        join: fn(Vec<When>) -> When,
        part: impl Fn(&mut Self) -> Result<When, Fault>,
    ) -> Result<When, Fault> {
        let mut parts = vec![part(self)?];
        while self.take(operator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn term(&mut self, depth: usize) -> Result<When, Fault> {
        if depth > DEEPEST {
            return Err((self.position(), format!("`when` is nested more than {DEEPEST} deep")));
        }
        if self.take("!") {
            return Ok(When::Not(Box::new(self.term(depth + 1)?)));
        }
        if self.take("(") {
            let inner = self.any(depth + 1)?;
            return if self.take(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        let rest = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_.".contains(c));
        let name = &self.rest[..self.rest.len() - rest.len()];
        if name.is_empty() {
            return Err(self.expected("a scope or a flag"));
        }
        if let Some(complaint) = (self.check)(name) {
            return Err((self.position(), complaint));
        }
        self.rest = rest;
        Ok(When::Name(name.to_owned()))
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }

    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn expected(&self, what: &str) -> Fault {
        let found =
            self.rest.split_whitespace().next().map_or("the end".to_owned(), |w| format!("`{w}`"));
        (self.position(), format!("expected {what} in `when`, found {found}"))
    }
}
