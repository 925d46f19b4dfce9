//! What is open, and its invariants. Nothing here knows of any command.

mod comparison;
mod derived;
mod document;
mod filter;
mod grouping;
mod history;
mod identity;
mod layout;
mod names;
mod paths;
mod scopes;
mod script;
mod search;
mod selection;
mod side;
mod surroundings;
mod view;
mod wording;
mod workspace;

pub use comparison::{Compared, Comparison, tell_tally};
pub use derived::{Basis, Derived};
pub use document::{DiskChange, Document, Origin};
pub use filter::{Op, RowTest, ViewFilter, apply_tests};
pub use grouping::Grouping;
pub use history::{History, Step};
pub use identity::{DocumentId, EditKey};
pub use layout::PaneTree;
pub use names::{EVERY, by_number, column_number, name_or_number, reference, references};
pub use paths::{PIPE, file_name, fill_template, is_template, place_of};
pub use scopes::{
    Answer, CellEditor, Dialog, Draft, FieldEditor, FilterBar, FindBar, Grid, Record, ReplaceField,
    Welcome,
};
pub use script::{Pretended, Script};
pub use search::SearchTerms;
pub use selection::{Motion, Place, Selection, Span};
pub use side::{ColumnList, List, ProblemList, Side, SideName};
pub use surroundings::{Desktop, UserFolders, shortest_key};
pub use view::{Pages, View, WIDTHS};
pub use wording::{counted, grouped, place_of_problem, unreadable};
pub use workspace::{HasWorkspace, WhichTable, Workspace};
