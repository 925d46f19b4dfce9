//! Expressions as arguments, which are checked and completed as they are typed.

use super::view;
use crate::command::{Assist, Kind, Param, Route};
use crate::table::expression::{self, Usage};

const USAGES: [Usage; 3] = [Usage::Row, Usage::Cell, Usage::Group];

/// The text of an expression for one of the [`USAGES`].
pub struct ExpressionFor<const USAGE: usize>(pub String);

/// One that gives a value for each row.
pub type Expression = ExpressionFor<0>;
/// One that replaces a cell.
pub type CellExpression = ExpressionFor<1>;
/// A list of results for each group of rows.
pub type Totals = ExpressionFor<2>;

impl Totals {
    pub fn count() -> Self {
        Self("count(*)".to_owned())
    }
}

impl<const USAGE: usize> Param for ExpressionFor<USAGE> {
    fn kind() -> Kind {
        Kind::Custom("expression")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let checked = expression::check(text, view(route)?.table().column_names(), USAGES[USAGE]);
        checked.map(|()| Self(text.to_owned())).map_err(|mistake| mistake.describe(text))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }

    fn assist(typed: &str, caret: usize, route: &Route<'_>) -> Option<Assist> {
        let (names, usage) = (view(route).ok()?.table().column_names(), USAGES[USAGE]);
        let help = expression::help(typed, caret, names, usage);
        let mut assist = Assist::default().offer(help.word, help.names);
        if let Some(hint) = help.hint {
            assist = assist.hint(hint);
        }
        Some(match expression::check(typed, names, usage) {
            Ok(()) => assist,
            Err(mistake) => assist.fault_at(mistake.at),
        })
    }
}
