//! The bytes of a journal: a version line, then checksummed records that are only ever appended.
//!
//! A record is a kind (one byte), a length (eight, little-endian), that many bytes, and the CRC-32
//! of all those (four). The kinds are `B`, bytes of a copy of the table, and `J`, an [`Entry`] in JSON.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::table::model::{Edit, SortReading, Table};
use crate::table::read::{Detected, Dialect, Input, SheetChoice, Unpacked};
use crate::table::support::{Result, Stamp, Watch};

/// Version 1 lacks a dialect's `spacing`, a layout's `keeps_stray_quotes` and the head's
/// `converted`. Their defaults read a file as it did.
pub const VERSION: u32 = 2;
pub const EXTENSION: &str = "journal";
/// A journal that is being written, and takes the real one's place when it is whole.
pub const DRAFT_EXTENSION: &str = "part";
const MAGIC: &str = "rowcall journal ";

#[derive(Serialize, Deserialize)]
pub enum Entry<'a> {
    /// The first record: what the journal is of.
    Document(Head),
    /// The bytes so far are a whole table, and the edits start from it and not from the file.
    Copy { layout: FileShape, is_saved: bool },
    /// The next edit.
    Edit { edit: Cow<'a, Edit>, reading: Option<SortReading> },
    /// An undo: only this many of the edits so far still count.
    Keep(usize),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Head {
    pub path: Option<StoredPath>,
    pub name: String,
    pub stamp: Option<Stamp>,
    /// How to read the file at `path`.
    pub layout: FileShape,
    /// Set if that file is in another format, and has to be converted first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub converted: Option<Converted>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Converted {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
}

impl Converted {
    /// How `saved` was converted, if the file with this `stamp` is the one that it came from.
    pub fn of(saved: &Table, stamp: Option<Stamp>) -> Option<Self> {
        let import = saved.import();
        let sheet = SheetChoice::of(&import.sheets, import.sheet).map(|it| it.as_str().to_owned());
        (import.format.is_some() && stamp.is_some() && stamp == saved.stamp())
            .then_some(Self { sheet })
    }
}

/// A path as text, or in the system's own form if it is not Unicode.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum StoredPath {
    Text(String),
    Native(OsString),
}

impl StoredPath {
    pub fn new(path: &Path) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        path.into_os_string().into_string().map_or_else(Self::Native, Self::Text)
    }

    pub fn into_path(self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Native(native) => native.into(),
        }
    }
}

/// Everything that detection would otherwise have to guess again, perhaps differently.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct FileShape {
    dialect: Dialect,
    skip: usize,
    rows: usize,
    columns: usize,
    #[serde(default)]
    keeps_stray_quotes: bool,
}

impl FileShape {
    pub fn of(table: &Table) -> Self {
        let (rows, columns) = (table.row_count(), table.column_count());
        let (skip, keeps_stray_quotes) =
            (table.0.base.skip, !table.0.base.syntax.drops_stray_quotes);
        Self { dialect: *table.dialect(), skip, rows, columns, keeps_stray_quotes }
    }

    /// Reads the table back, or `None` if it does not come out in the same shape.
    pub fn read(self, text: impl Into<Unpacked>, watch: &dyn Watch) -> Result<Option<Table>> {
        let detected = Detected { dialect: self.dialect, skip: self.skip, doubts: Vec::new() };
        let shape = (self.rows, self.columns);
        let table = Table::from_base(text.into().read_with(|input| {
            let input = Input { drops_stray_quotes: !self.keeps_stray_quotes, ..input };
            input.base(detected, Some(shape), watch)
        })?);
        Ok(((table.row_count(), table.column_count()) == shape).then_some(table))
    }
}

pub fn write_version(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{MAGIC}{VERSION}")
}

pub fn read_version(input: &mut impl BufRead) -> io::Result<Option<u32>> {
    let mut line = Vec::new();
    input.take(64).read_until(b'\n', &mut line)?;
    Ok(str::from_utf8(&line)
        .ok()
        .and_then(|line| line.strip_prefix(MAGIC)?.strip_suffix('\n')?.parse().ok()))
}

/// The entry is spelt twice, first for its length, since the cells of an append may not fit in memory.
pub fn write_entry(out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
    let mut head = [b'J'; 9];
    head[1..].copy_from_slice(&spell(entry, io::sink(), &[])?.len.to_le_bytes());
    out.write_all(&head)?;
    let checksum = spell(entry, &mut *out, &head)?.hasher.finalize();
    out.write_all(&checksum.to_le_bytes())
}

/// Writes an entry as JSON. Its checksum starts with `head`.
fn spell<W: Write>(entry: &Entry<'_>, out: W, head: &[u8]) -> io::Result<Measured<W>> {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(head);
    let mut out = io::BufWriter::new(Measured { out, len: 0, hasher });
    serde_json::to_writer(&mut out, entry)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)
}

/// Keeps the length and the checksum of what is written.
struct Measured<W> {
    out: W,
    len: u64,
    hasher: crc32fast::Hasher,
}

impl<W: Write> Write for Measured<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.hasher.update(&bytes[..count]);
        self.len += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn write_record(out: &mut impl Write, kind: u8, payload: &[u8]) -> io::Result<()> {
    let mut head = [kind; 9];
    head[1..].copy_from_slice(&(payload.len() as u64).to_le_bytes());
    [&head, payload, &checksum(&head, payload)].iter().try_for_each(|bytes| out.write_all(bytes))
}

fn checksum(head: &[u8], payload: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(head);
    hasher.update(payload);
    hasher.finalize().to_le_bytes()
}

/// Turns what is written to it into records of a copy.
pub struct CopyWriter<W>(pub W);

impl<W: Write> Write for CopyWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_record(&mut self.0, b'B', bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub enum Frame {
    Bytes(Vec<u8>),
    Entry(Box<Entry<'static>>),
    /// Cut short or damaged. Nothing after it can be trusted.
    Torn,
    End,
}

pub fn read_record(input: &mut impl BufRead) -> io::Result<Frame> {
    // Reading through `take` means that a false length cannot reserve memory.
    let mut take = |len: u64| {
        let mut bytes = Vec::new();
        input.take(len).read_to_end(&mut bytes).map(|_| bytes)
    };
    let head = take(9)?;
    let Some((&kind, Ok(len))) = head.split_first().map(|(kind, len)| (kind, len.try_into()))
    else {
        return Ok(if head.is_empty() { Frame::End } else { Frame::Torn });
    };
    let payload = take(u64::from_le_bytes(len))?;
    Ok(match kind {
        _ if take(4)? != checksum(&head, &payload) => Frame::Torn,
        b'B' => Frame::Bytes(payload),
        b'J' => serde_json::from_slice(&payload).map_or(Frame::Torn, Frame::Entry),
        _ => Frame::Torn,
    })
}
