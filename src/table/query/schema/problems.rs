//! What validation found, in the order of the table and quick to look up by cell.

/// How many problems are kept. The rest are only counted.
pub const MAX_PROBLEMS: usize = 100_000;

/// The kinds of problem, which are those of Frictionless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// The schema has a rule that cannot be checked.
    Schema,
    /// The header is a blank line.
    BlankHeader,
    /// A column has no name.
    BlankLabel,
    /// A column has the name of an earlier one.
    DuplicateLabel,
    /// A column's name is not its field's.
    IncorrectLabel,
    /// A column has no field.
    ExtraLabel,
    /// A field has no column.
    MissingLabel,
    /// A row has no values.
    BlankRow,
    /// A row is longer than the header or schema.
    ExtraCell,
    /// A row is shorter than the header or schema.
    MissingCell,
    /// A cell is not of its field's type.
    Type,
    /// A cell breaks a constraint of its field.
    Constraint,
    /// A value that must be unique is repeated.
    Unique,
    /// A row's primary key is empty or repeated.
    PrimaryKey,
    /// A row refers to a row that does not exist.
    ForeignKey,
}

impl ProblemKind {
    /// The name that Frictionless gives it, such as `type-error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Schema => "schema-error",
            Self::BlankHeader => "blank-header",
            Self::BlankLabel => "blank-label",
            Self::DuplicateLabel => "duplicate-label",
            Self::IncorrectLabel => "incorrect-label",
            Self::ExtraLabel => "extra-label",
            Self::MissingLabel => "missing-label",
            Self::BlankRow => "blank-row",
            Self::ExtraCell => "extra-cell",
            Self::MissingCell => "missing-cell",
            Self::Type => "type-error",
            Self::Constraint => "constraint-error",
            Self::Unique => "unique-error",
            Self::PrimaryKey => "primary-key",
            Self::ForeignKey => "foreign-key",
        }
    }
}

/// One thing that is wrong with a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The data row, counted from 0; none for the header and the schema.
    pub row: Option<usize>,
    /// The column, counted from 0; none for a whole row. That of a missing cell or label may lie
    /// past the table's last.
    pub column: Option<usize>,
    /// What kind of problem it is.
    pub kind: ProblemKind,
    /// What is wrong, without the place.
    pub message: String,
}

/// The first [`MAX_PROBLEMS`] problems of a table, and how many there are in all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problems {
    kept: Vec<Problem>,
    total: usize,
}

impl Problems {
    /// The kept problems: those of the schema and the header, then row by row.
    pub fn list(&self) -> &[Problem] {
        &self.kept
    }

    /// How many problems were found, kept or not.
    pub fn total(&self) -> usize {
        self.total
    }

    /// Whether the table is valid.
    pub fn is_empty(&self) -> bool {
        self.total == 0
    }

    /// The problems of a data row, or with `None` of the header and schema. A binary search.
    pub fn in_row(&self, row: Option<usize>) -> &[Problem] {
        let from = &self.kept[self.kept.partition_point(|problem| problem.row < row)..];
        &from[..from.partition_point(|problem| problem.row == row)]
    }

    /// The problems of one cell.
    pub fn at(&self, row: usize, column: usize) -> impl Iterator<Item = &Problem> {
        self.in_row(Some(row)).iter().filter(move |problem| problem.column == Some(column))
    }

    /// The report of `rowcall validate --json`: a list of objects with `row` and `column` counted
    /// from 1 or null, `type` and `message`.
    pub fn to_json(&self) -> serde_json::Value {
        let object = |problem: &Problem| {
            serde_json::json!({
                "row": problem.row.map(|row| row + 1),
                "column": problem.column.map(|column| column + 1),
                "type": problem.kind.name(),
                "message": problem.message,
            })
        };
        self.kept.iter().map(object).collect()
    }

    /// Adds a problem. Rows must come in order.
    pub(super) fn push(
        &mut self,
        row: Option<usize>,
        column: Option<usize>,
        kind: ProblemKind,
        message: impl FnOnce() -> String,
    ) {
        self.total += 1;
        if self.kept.len() < MAX_PROBLEMS {
            self.kept.push(Problem { row, column, kind, message: message() });
        }
    }
}
