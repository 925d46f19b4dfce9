//! Workbooks: choosing the sheet, and saying what its table cannot hold.
//!
//! calamine reads the old xls. The zipped formats are read here, as streams, because it hides their
//! number formats, which hold the zeros of `00420`, and keeps whole sheets in memory.

mod ods;
mod package;
mod strings;
mod style;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::sync::Arc;

use package::Package;
pub use xls::read as read_compound;

use super::job::Job;
use super::rows::Merge;
use super::{Conversion, Foreign, Sheet, SheetChoice, SheetSize};
use crate::table::read::Source;
use crate::table::support::{Error, Result};

/// The most sheets, styles, relationships or merged ranges that a workbook may list.
const MOST_ENTRIES: usize = 2_000_000;
/// How many sheets a message names.
const NAMED_SHEETS: usize = 12;

pub fn read_package(source: &Arc<Source>, job: &Job<'_>, out: &mut Conversion<'_>) -> Result<()> {
    let mut package = Package::open(source, job)?;
    let (format, losses) = match package.workbook()? {
        None if package.is_open_document()? => (Foreign::Ods, ods::read(&mut package, out)),
        None => return Err(package.refusal()),
        Some(part) if part.ends_with(".bin") => {
            (Foreign::Xlsb, xlsb::read(&mut package, &part, out))
        }
        Some(part) => (Foreign::Xlsx, xlsx::read(&mut package, &part, out)),
    };
    conclude(format, losses, out)
}

/// Counts of what a sheet has and a table cannot.
#[derive(Default)]
struct Losses {
    formulas: usize,
    /// Formulas that were never worked out.
    without_result: usize,
    merges: usize,
    /// Whole numbers that had more digits than a spreadsheet keeps.
    rounded: usize,
}

impl Losses {
    fn add(&mut self, other: &Self) {
        self.formulas += other.formulas;
        self.without_result += other.without_result;
        self.merges += other.merges;
        self.rounded += other.rounded;
    }
}

/// Adds to a list that the file could make endless.
fn push_bounded<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    list.push(item);
    match list.len() > MOST_ENTRIES {
        true => Err(Error::Refused(format!(
            "it lists more than {MOST_ENTRIES} sheets, styles or merged ranges"
        ))),
        false => Ok(()),
    }
}

/// Notes a merged range from its first to its last row and column.
fn merge(merges: &mut Vec<Merge>, first: (usize, usize), last: (usize, usize)) -> Result<()> {
    push_bounded(merges, Merge { rows: first.0..=last.0, columns: first.1..=last.1 })
}

/// The sheet that was asked for, or else the first visible one.
fn find(sheets: &[Sheet], choice: Option<SheetChoice>) -> Option<usize> {
    match choice {
        Some(choice) => choice.find(sheets),
        None => sheets.iter().position(|sheet| !sheet.is_hidden),
    }
}

/// Settles which of the sheets that have been listed is read.
fn choose(out: &mut Conversion<'_>) -> Result<usize> {
    let import = &mut out.import;
    import.sheet = match (find(&import.sheets, import.choice), import.choice) {
        _ if import.sheets.is_empty() => {
            return Err(Error::Refused("it has no sheet of cells".into()));
        }
        (None, Some(choice)) => {
            let (name, names) = (choice.as_str(), names(import.sheets.iter()));
            return Err(Error::Refused(format!("it has no sheet \"{name}\", only {names}")));
        }
        (found, _) => found.unwrap_or(0),
    };
    Ok(import.sheet)
}

fn names<'a>(mut sheets: impl Iterator<Item = &'a Sheet>) -> String {
    let named = sheets.by_ref().take(NAMED_SHEETS).map(|sheet| format!("\"{}\"", sheet.name));
    let named = named.collect::<Vec<_>>().join(", ");
    match sheets.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// Notes the format, the size of the sheet that was read, and what was lost.
fn conclude(format: Foreign, losses: Result<Losses>, out: &mut Conversion<'_>) -> Result<()> {
    let Conversion { rows, import, remarks, .. } = out;
    import.format = Some(format);
    let Losses { formulas, without_result, merges, rounded } = losses?;
    let (count, width) = rows.size();
    import.sheets[import.sheet].size = SheetSize::Cells(count, width);
    if import.choice.is_none() && import.sheets.len() > 1 {
        let others = import.sheets.iter().enumerate().filter(|(index, _)| *index != import.sheet);
        remarks.push(format!(
            "Only the sheet \"{}\" was read, of {} sheets; --sheet chooses {}.",
            import.sheets[import.sheet].name,
            import.sheets.len(),
            names(others.map(|(_, sheet)| sheet))
        ));
    }
    for (count, one, several) in [
        (
            formulas - without_result,
            "formula became its stored result",
            "formulas became their stored results",
        ),
        (
            without_result,
            "formula has no stored result, so its cell is empty",
            "formulas have no stored result, so their cells are empty",
        ),
        (
            merges + rows.merges.len(),
            "merged range has its value in its first cell",
            "merged ranges have their values in their first cells",
        ),
        (
            rounded,
            "long number was rounded to 15 digits, as a spreadsheet shows it",
            "long numbers were rounded to 15 digits, as a spreadsheet shows them",
        ),
    ] {
        let what = if count == 1 { one } else { several };
        remarks.extend((count > 0).then(|| format!("{count} {what}.")));
    }
    Ok(())
}
