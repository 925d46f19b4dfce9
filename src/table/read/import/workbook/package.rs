//! The ZIP archive of a workbook: its parts, and the relationships that lead to them.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use super::super::job::{Job, Stream, damaged, encrypted};
use super::push_bounded;
use super::xml::{self, Node};
use crate::table::read::Source;
use crate::table::support::{Error, Result};

pub struct Package<'a> {
    pub job: &'a Job<'a>,
    archive: ZipArchive<BufReader<Stream>>,
    /// Each part's number by its name in lower case, since programs disagree on that.
    parts: HashMap<String, usize>,
}

/// A part as a stream, which fails past the limit and on a cancel.
pub struct Part<'a> {
    input: Box<dyn Read + 'a>,
    job: &'a Job<'a>,
    /// The length that the archive claims for it.
    pub len: u64,
    done: u64,
    /// Whether reading it is the job's progress.
    pub reports: bool,
}

impl Read for Part<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(out)?;
        self.done += count as u64;
        let done = if self.reports { self.done } else { 0 };
        let checked = self.job.advance(done, self.len).and(self.job.check_bytes(self.done));
        checked.map(|()| count).map_err(io::Error::other)
    }
}

/// A link from one part to another.
pub struct Relationship {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    pub part: String,
}

impl<'a> Package<'a> {
    pub fn open(source: &Arc<Source>, job: &'a Job<'a>) -> Result<Self> {
        let archive = ZipArchive::new(Stream::buffered(source)).map_err(|_| {
            damaged("it starts as a ZIP archive, but the list of its parts is gone")
        })?;
        let name = |index| Some(key(&archive.name_for_index(index)?.ok()?));
        let parts = (0..archive.len()).filter_map(|index| Some((name(index)?, index))).collect();
        Ok(Self { job, archive, parts })
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&key(name))
    }

    pub fn part(&mut self, name: &str) -> Result<Part<'_>> {
        let index =
            self.parts.get(&key(name)).ok_or_else(|| damaged(format!("it lacks {name}")))?;
        let file = self.archive.by_index(*index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => encrypted(),
            other => damaged(other),
        })?;
        let len = file.size();
        self.job.check_bytes(len)?;
        Ok(Part { input: Box::new(file), job: self.job, len, done: 0, reports: false })
    }

    /// Visits the XML of a part, if there is such a part.
    pub fn walk(&mut self, name: &str, visit: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
        if self.has(name) { xml::walk_all(self.part(name)?, visit) } else { Ok(()) }
    }

    /// The links from the part called `from`, or from the package if that is empty.
    pub fn relationships(&mut self, from: &str) -> Result<Vec<Relationship>> {
        let (folder, file) = from.rsplit_once('/').unwrap_or(("", from));
        let mut links = Vec::new();
        self.walk(&format!("{folder}/_rels/{file}.rels"), |node| {
            let Node::Open("Relationship", tag) = node else { return Ok(()) };
            let [id, kind, target] = ["Id", "Type", "Target"].map(|name| tag.text(name));
            let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
            push_bounded(&mut links, Relationship { id, kind, part: resolve(folder, &target) })
        })?;
        Ok(links)
    }

    /// The name of the main part of an Excel workbook.
    pub fn workbook(&mut self) -> Result<Option<String>> {
        let main = self.relationships("")?.into_iter().filter(|it| it.kind == "officeDocument");
        let usual = ["xl/workbook.xml", "xl/workbook.bin"].map(str::to_owned);
        let is_other = |part: &str| part.starts_with("word/") || part.starts_with("ppt/");
        Ok(main.map(|it| it.part).chain(usual).find(|part| self.has(part) && !is_other(part)))
    }

    pub fn is_open_document(&mut self) -> Result<bool> {
        let mut kind = Vec::new();
        if self.has("mimetype") {
            self.part("mimetype")?.take(100).read_to_end(&mut kind)?;
        }
        Ok(kind.starts_with(b"application/vnd.oasis.opendocument.spreadsheet"))
    }

    /// Says what an archive is that is no workbook.
    pub fn refusal(&self) -> Error {
        let holds = |text| self.parts.keys().any(|name| name.contains(text));
        Error::Refused(String::from(if holds(".iwa") {
            "it is a Numbers workbook. Export it as CSV or xlsx first"
        } else if holds("word/document") || holds("ppt/presentation") || self.has("mimetype") {
            "it is a text document or a presentation, not a workbook"
        } else {
            "it is a ZIP archive with no workbook in it. Unpack it first"
        }))
    }
}

fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn resolve(folder: &str, target: &str) -> String {
    let folder = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

/// The part that `links` have of some `kind`, or else the `usual` one.
pub fn part_of_kind(links: &[Relationship], kind: &str, usual: &str) -> String {
    links.iter().find(|link| link.kind == kind).map_or(usual, |link| &link.part).to_owned()
}

/// The part of the sheet with this relationship, unless it is a chart or the like.
pub fn worksheet<'a>(links: &'a [Relationship], id: &str) -> Option<&'a str> {
    let link = links.iter().find(|link| link.id == id)?;
    (link.kind == "worksheet").then_some(&link.part)
}
