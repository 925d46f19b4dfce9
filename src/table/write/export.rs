//! Writes some rows and columns of a table in another format. Text stays text in all of them,
//! unless types are asked for.

mod delimited;
mod json;
mod markdown;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(test)]
mod tests;
mod typing;
mod xlsx;

use std::borrow::Cow;
use std::io::{BufWriter, Write};
use std::path::Path;

pub use typing::Typing;

use super::write_atomically;
use crate::table::model::Table;
use crate::table::support::{Error, Result, RowSet, Watch};

/// A format that tables are exported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Comma-separated. A table that already is keeps its encoding, quoting and line ends.
    Csv,
    /// Tab-separated UTF-8, quoted where a cell has a tab, a line end or a quote.
    Tsv,
    /// A list of objects of strings.
    Json,
    /// An object of strings on each line.
    JsonLines,
    /// A list of maps of strings.
    Ron,
    /// A GitHub-flavoured table.
    Markdown,
    /// An Excel workbook of one sheet.
    Xlsx,
    /// Apache Parquet. It is refused without the feature `parquet`.
    Parquet,
}

impl Format {
    /// Every format.
    pub const ALL: [Self; 8] = [
        Self::Csv,
        Self::Tsv,
        Self::Json,
        Self::JsonLines,
        Self::Ron,
        Self::Markdown,
        Self::Xlsx,
        Self::Parquet,
    ];

    /// The name that commands take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Json => "json",
            Self::JsonLines => "jsonl",
            Self::Ron => "ron",
            Self::Markdown => "markdown",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
        }
    }

    /// Whether it is binary, and can store numbers and dates as such.
    pub fn has_types(self) -> bool {
        matches!(self, Self::Xlsx | Self::Parquet)
    }

    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        if self == Self::Markdown { "md" } else { self.name() }
    }

    /// The format with this name or extension, in any case.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::find(name).ok_or_else(|| {
            Error::Refused(format!("\"{name}\" is not an export format. {}", Self::choices()))
        })
    }

    /// The format that a path's extension stands for.
    pub fn from_path(path: &Path) -> Result<Self> {
        path.extension().and_then(|extension| Self::find(extension.to_str()?)).ok_or_else(|| {
            let (path, choices) = (path.display(), Self::choices());
            Error::Refused(format!("The name {path} does not tell the format. {choices}"))
        })
    }

    fn find(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "ndjson" => Some(Self::JsonLines),
            "tab" => Some(Self::Tsv),
            name => Self::ALL.into_iter().find(|f| f.name() == name || f.extension() == name),
        }
    }

    fn choices() -> String {
        format!("Give the format as one of {}", Self::ALL.map(Self::name).join(", "))
    }
}

/// The part of a table to export.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    /// The table.
    pub table: &'a Table,
    /// The rows, which are written in the table's order.
    pub rows: &'a RowSet,
    /// The columns, which are written in this order.
    pub columns: &'a [usize],
}

impl Excerpt<'_> {
    /// Replaces the file at `path` atomically: a failure or a cancel leaves it as it was.
    pub fn save(&self, format: Format, path: &Path, watch: &dyn Watch) -> Result<()> {
        write_atomically(path, None, watch, |out| self.write(format, out, watch)).map(drop)
    }

    /// Writes to a stream, which need not be buffered.
    pub fn write(&self, format: Format, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
        self.write_as(format, &self.untyped(), out, watch)
    }

    /// The same, with a `typing` that this excerpt gave for this format.
    pub fn write_as(
        &self,
        format: Format,
        typing: &Typing,
        out: &mut dyn Write,
        watch: &dyn Watch,
    ) -> Result<()> {
        let dialect = self.table.dialect();
        if format == Format::Csv && dialect.is_standard_csv() {
            return self.table.write_csv(self.rows, self.columns, out, watch);
        }
        // Excel reads a file without the mark in the local code page.
        let bom = dialect.bom && matches!(format, Format::Csv | Format::Tsv);
        let mut out = BufWriter::with_capacity(64 << 10, out);
        out.write_all(if bom { "\u{feff}".as_bytes() } else { &[] })?;
        self.convert(format, typing, &mut out, watch)?;
        Ok(out.flush()?)
    }

    /// A notice that counts the rows of only delimiters or spaces, if there are any.
    pub fn notice(&self, watch: &dyn Watch) -> Result<Option<String>> {
        self.table.check_rows(self.rows)?;
        let state = &*self.table.0;
        let shares = state.fold(
            &state.maybe_blank(&state.id_set(self.rows)),
            watch,
            |count: &mut usize, row| {
                *count += usize::from(row.cells().all(|cell| cell.trim_start().is_empty()));
                Ok(())
            },
        )?;
        let rows = match shares.into_iter().sum::<usize>() {
            0 => return Ok(None),
            1 => "1 exported row is".to_owned(),
            count => format!("{count} exported rows are"),
        };
        Ok(Some(format!(
            "{rows} empty, with nothing but delimiters or spaces. \
             To leave such rows out, run Delete Empty Rows (rows.delete_empty) first"
        )))
    }

    /// The export as text, for the clipboard. A binary format is refused.
    pub fn to_text(&self, format: Format, watch: &dyn Watch) -> Result<String> {
        if format.has_types() {
            let what = if format == Format::Xlsx { "A workbook" } else { "Parquet" };
            return Err(Error::Refused(format!("{what} is not text. Export it to a file")));
        }
        let mut bytes = Vec::new();
        self.convert(format, &self.untyped(), &mut bytes, watch)?;
        String::from_utf8(bytes).map_err(|error| Error::Write(std::io::Error::other(error)))
    }

    fn convert(
        &self,
        format: Format,
        typing: &Typing,
        out: &mut dyn Write,
        watch: &dyn Watch,
    ) -> Result<()> {
        self.table.check_whole()?;
        self.table.check_columns(self.columns)?;
        match format {
            Format::Csv | Format::Tsv | Format::Markdown if self.columns.is_empty() => Ok(()),
            Format::Csv => delimited::write(self, ',', out, watch),
            Format::Tsv => delimited::write(self, '\t', out, watch),
            Format::Json | Format::JsonLines | Format::Ron => json::write(self, format, out, watch),
            Format::Markdown => markdown::write(self, out, watch),
            Format::Xlsx => xlsx::write(self, &typing.columns, out, watch),
            #[cfg(feature = "parquet")]
            Format::Parquet => parquet::write(self, &typing.columns, out, watch),
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => Err(Error::Refused(
                "This Rowcall was built without the feature `parquet`. Export as CSV".to_owned(),
            )),
        }
    }

    fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.columns.iter().map(|column| self.table.column_name(*column).into())
    }

    /// Visits each row with its position and its cells in the chosen columns.
    fn scan(
        &self,
        watch: &dyn Watch,
        mut visit: impl FnMut(usize, RowTexts<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        self.table.scan(self.rows, watch, |position, row| {
            visit(position, &mut self.columns.iter().map(|column| row.cell(*column)))
        })
    }
}

/// The cells of one exported row, or the names.
type RowTexts<'i, 'c> = &'i mut dyn Iterator<Item = Cow<'c, str>>;
