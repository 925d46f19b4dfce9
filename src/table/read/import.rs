//! Reading what is not plain delimited text: compressed files, workbooks, JSON, RON and Parquet.
//!
//! A file is known by its content. It is unpacked or converted into a [spool](spool) of CSV, which
//! is then read like any other file, so nothing after this module knows of other formats.

mod compression;
mod job;
mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod recognise;
mod rows;
mod sheet;
mod spool;
#[cfg(test)]
mod tests;
pub(in crate::table) mod text;
mod workbook;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use compression::Compression;
use job::Job;
use recognise::Content;
use rows::Rows;
pub use sheet::{Sheet, SheetChoice, SheetSize};

use super::detect::{self, Detected, Doubt};
use super::{Base, Input, Overrides, Source, revision};
use crate::table::support::{Error, Result, Stage, Watch};

/// A format that is converted to CSV on opening, and so cannot be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Foreign {
    /// An Excel workbook, with or without macros.
    Xlsx,
    /// A binary Excel workbook.
    Xlsb,
    /// An Excel 5 to 2003 workbook.
    Xls,
    /// An OpenDocument workbook.
    Ods,
    /// A JSON list.
    Json,
    /// One JSON value after another.
    JsonLines,
    /// A RON list.
    Ron,
    /// Apache Parquet.
    Parquet,
}

impl Foreign {
    /// Its usual extension, without the dot.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xlsx => "xlsx",
            Self::Xlsb => "xlsb",
            Self::Xls => "xls",
            Self::Ods => "ods",
            Self::Json => "json",
            Self::JsonLines => "jsonl",
            Self::Ron => "ron",
            Self::Parquet => "parquet",
        }
    }
}

/// How a table's text was got out of its file. For plain text it is all empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Import {
    /// What the file was compressed with.
    pub compression: Option<Compression>,
    /// The format that it was converted from.
    pub format: Option<Foreign>,
    /// The file, if it was compressed or converted.
    pub path: Option<PathBuf>,
    /// A workbook's sheets.
    pub sheets: Vec<Sheet>,
    /// Which of them was read.
    pub sheet: usize,
    /// The sheet that was asked for, if one was.
    pub choice: Option<SheetChoice>,
    /// What the table could not hold. It is also the first of the table's doubts.
    pub notice: Option<String>,
}

impl Import {
    /// The format's name; for delimited text, that of its compression or else `csv`.
    pub fn name(&self) -> &'static str {
        let compression = self.compression.map(Compression::name);
        self.format.map(Foreign::name).or(compression).unwrap_or("csv")
    }
}

/// What an importer gives: the rows so far, also when it is stopped early, and what it found.
struct Conversion<'a> {
    rows: Rows<'a>,
    import: Import,
    /// Whether the first row is known to hold the names.
    has_names: bool,
    /// A sentence for each thing that the table cannot hold.
    remarks: Vec<String>,
}

/// A file's table as delimited text.
pub(in crate::table) struct Unpacked {
    input: Input,
    import: Import,
    /// Of a converted file: its records with the header, its columns, and how it starts.
    shape: Option<(usize, usize, detect::Start)>,
}

/// Whether a file that starts with `head` needs unpacking or converting.
pub(in crate::table) fn is_needed(head: &[u8], path: &Path, overrides: &Overrides) -> bool {
    let (complete, head) = (head.len() <= detect::SAMPLE, &head[..head.len().min(detect::SAMPLE)]);
    recognise::content(head, complete, &name_of(Some(path)), overrides) != Content::Text
}

fn name_of(path: Option<&Path>) -> String {
    path.and_then(Path::file_name).map_or("the input".into(), |it| it.to_string_lossy().into())
}

impl Input {
    /// The table in these bytes, whatever their format and dialect. With `is_preview`, only the
    /// first rows of a compressed or converted file.
    pub fn read(
        self,
        path: Option<&Path>,
        overrides: &Overrides,
        is_preview: bool,
        watch: &dyn Watch,
    ) -> Result<Base> {
        let unpacked = self.unpack(path, overrides, is_preview, watch)?;
        let second = Stage { watch, number: 3, of: 4 };
        let is_plain = unpacked.import.compression.is_none() && unpacked.shape.is_none();
        unpacked.read(path, overrides, if is_plain { watch } else { &second })
    }

    /// Undoes any compression, and converts any other format.
    pub fn unpack(
        self,
        path: Option<&Path>,
        overrides: &Overrides,
        is_preview: bool,
        watch: &dyn Watch,
    ) -> Result<Unpacked> {
        let name = name_of(path);
        let job = Job::new(self.source.len(), self.tuning, is_preview, watch);
        // Some of the crates that read these formats panic on bad input.
        let mut unpacked = catch_unwind(AssertUnwindSafe(|| unpack(self, &name, overrides, &job)))
            .unwrap_or_else(|_| Err(job::damaged("its reader gave up")))
            .map_err(|error| job::explain(error, &name))?;
        let import = &mut unpacked.import;
        if import.format.is_some() || import.compression.is_some() {
            import.path = path.and_then(|path| std::path::absolute(path).ok());
        }
        Ok(unpacked)
    }

    /// Undoes any compression, and leaves the rest as it is.
    pub fn decompress(self, path: &Path, watch: &dyn Watch) -> Result<Unpacked> {
        let job = Job::new(self.source.len(), self.tuning, false, watch);
        let (input, compression) =
            decompress(self, &job).map_err(|error| job::explain(error, &name_of(Some(path))))?;
        let path = compression.map(|_| path.to_owned());
        Ok(Unpacked {
            input,
            import: Import { compression, path, ..Import::default() },
            shape: None,
        })
    }

    fn head(&self) -> Result<(Vec<u8>, bool)> {
        let len = self.source.len().min(detect::SAMPLE as u64);
        let head = self.source.read(0..len, &mut Vec::new())?.to_vec();
        Ok((head, !self.is_partial && len == self.source.len()))
    }
}

fn decompress(input: Input, job: &Job<'_>) -> Result<(Input, Option<Compression>)> {
    let Some(compression) = Compression::of_content(&input.head()?.0) else {
        return Ok((input, None));
    };
    let packed = Arc::new(input.source);
    let unpacked = compression.unpack(&packed, job);
    job::check_untouched(&packed)?;
    let (source, is_partial) = unpacked?;
    Ok((Input { source, is_partial, ..input }, Some(compression)))
}

fn unpack(input: Input, name: &str, overrides: &Overrides, job: &Job<'_>) -> Result<Unpacked> {
    let (input, compression) = decompress(input, job)?;
    let (head, complete) = input.head()?;
    let content = recognise::content(&head, complete, name, overrides);
    let choice = overrides.sheet.filter(|_| matches!(content, Content::Zip | Content::Compound));
    let mut import = Import { compression, choice, ..Import::default() };
    let unused = "It is not a workbook, so the sheet that was given is not used.";
    let unused = (choice != overrides.sheet).then(|| unused.to_owned());
    if matches!(content, Content::Text | Content::Compressed) {
        import.notice = recognise::misnomer(&head, name, compression)?.or(unused);
        return Ok(Unpacked { input, import, shape: None });
    }
    if input.is_partial && !matches!(content, Content::Json(_)) {
        // These formats are read from their end.
        return Err(Error::Cancelled);
    }
    let source = Arc::new(input.source);
    let mut out = Conversion {
        rows: Rows::new(job),
        import,
        has_names: false,
        remarks: Vec::from_iter(unused),
    };
    let result = match content {
        Content::Json(flavour) => json::read(&source, flavour, input.is_partial, job, &mut out),
        Content::Zip => workbook::read_package(&source, job, &mut out),
        Content::Compound => workbook::read_compound(&source, job, &mut out),
        _ => read_parquet(&source, job, &mut out),
    };
    job::check_untouched(&source)?;
    drop(source);
    let is_partial = match result {
        Err(Error::Cancelled) if job.is_preview && !job.watch.cancelled() => true,
        result => result.map(|()| input.is_partial)?,
    };
    let Conversion { rows, mut import, has_names, mut remarks } = out;
    if recognise::asks_for_text(overrides) {
        remarks.push("It is not text, so the dialect that was given is not used.".into());
    }
    import.notice = (!remarks.is_empty()).then(|| remarks.join(" "));
    let start = if has_names { detect::Start::Names } else { detect::Start::Blank(rows.margin()) };
    let (source, records, columns) = rows.finish()?;
    let input = Input { source, is_partial, ..input };
    Ok(Unpacked { input, import, shape: Some((records, columns, start)) })
}

#[cfg(feature = "parquet")]
use parquet::read as read_parquet;

#[cfg(not(feature = "parquet"))]
fn read_parquet(_: &Arc<Source>, _: &Job<'_>, _: &mut Conversion<'_>) -> Result<()> {
    let cause = "it is a Parquet file, and this Rowcall was built without the feature `parquet`";
    Err(Error::Refused(cause.into()))
}

impl From<Input> for Unpacked {
    fn from(input: Input) -> Self {
        Self { input, import: Import::default(), shape: None }
    }
}

impl Unpacked {
    /// The text that was unpacked.
    pub fn source(&self) -> &Source {
        &self.input.source
    }

    /// Has `read` make a base of the text, which then gets the file's stamp and this import.
    pub fn read_with(self, read: impl FnOnce(Input) -> Result<Base>) -> Result<Base> {
        let Self { mut input, import, .. } = self;
        let stamp = input.stamp;
        if import.compression.is_some() || import.format.is_some() {
            // The file's length is not that of the text.
            input.stamp = None;
        }
        let mut base = read(input)?;
        if import.format.is_some() {
            // Whatever looks like a misreading is what the cells really hold.
            base.warnings.clear();
        }
        let notice = import.notice.clone();
        base.doubts.splice(0..0, notice.map(|message| Doubt { message, alternatives: Vec::new() }));
        (base.stamp, base.import) = (stamp, import);
        Ok(base)
    }

    fn read(self, path: Option<&Path>, overrides: &Overrides, watch: &dyn Watch) -> Result<Base> {
        let (head, complete) = self.input.head()?;
        let Some((records, columns, start)) = self.shape else {
            let name = path.and_then(|path| path.file_name()?.to_str());
            let name =
                name.map(|it| self.import.compression.map_or(it, |_| Compression::strip(it)));
            let detected = match detect::detect(&head, complete, name, overrides) {
                Err(error) if self.import.compression.is_some() => {
                    return Err(job::explain(error, &name_of(path)));
                }
                detected => detected?,
            };
            return self.read_with(|input| revision::read(input, detected, overrides, watch));
        };
        let detected @ Detected { dialect, skip, .. } =
            detect::converted(&head, complete, start, overrides);
        let rows = records.saturating_sub(skip + usize::from(dialect.header_row > 0));
        let shape = (records > 0).then_some((rows, columns));
        self.read_with(|input| input.base(detected, shape, watch))
    }
}
