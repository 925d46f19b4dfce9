//! XML in pieces of bounded size, each of which can be parsed on its own thread.

use std::io::Read;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::super::job::{damaged, too_large};
use crate::table::support::{Error, MAX_IMPORTED_ROW_BYTES, Result};

const PIECE_BYTES: usize = 256 << 10;

/// A step through XML. Names lack their prefix.
pub enum Node<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub struct Tag<'a>(&'a str);

impl<'a> Tag<'a> {
    /// The whole name and the raw value of each attribute.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let open = rest.bytes().position(|byte| byte == b'"' || byte == b'\'')?;
            let (before, after, quote) = (&rest[..open], &rest[open + 1..], rest.as_bytes()[open]);
            let len = after.bytes().position(|byte| byte == quote)?;
            rest = &after[len + 1..];
            Some((before.trim_ascii_end().strip_suffix('=')?.trim_ascii(), &after[..len]))
        })
    }

    /// The raw value of the attribute with this name, with or without its prefix.
    pub fn get(self, name: &str) -> Option<&'a str> {
        let found = self.attributes().find(|(own, _)| *own == name || local(own) == name);
        found.map(|(_, value)| value)
    }

    /// An attribute's text; empty if it is missing.
    pub fn text(self, name: &str) -> String {
        let raw = self.get(name).unwrap_or_default();
        unescape(raw).map_or_else(|_| raw.to_owned(), String::from)
    }

    pub fn number(self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }
}

#[inline]
fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// Visits a piece. Its tags need not pair up.
#[inline]
pub fn walk(piece: &[u8], mut visit: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
    let text = str::from_utf8(piece).map_err(|_| damaged("its XML is not UTF-8"))?;
    let mut reader = quick_xml::Reader::from_str(text);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends) = (false, true);
    fn parts<'a>(tag: &'a BytesStart<'_>) -> (&'a str, Tag<'a>) {
        (local(tag.name().into_inner()), Tag(tag.attributes_raw()))
    }
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let (name, tag) = parts(&tag);
                visit(Node::Open(name, tag))?;
            }
            Event::Empty(tag) => {
                let (name, tag) = parts(&tag);
                visit(Node::Open(name, tag))?;
                visit(Node::Close(name))?;
            }
            Event::End(tag) => visit(Node::Close(local(tag.name().into_inner())))?,
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(character) => visit(Node::Text(character.encode_utf8(&mut [0; 4])))?,
                None => visit(Node::Text(
                    resolve_xml_entity(&name).ok_or_else(|| damaged("it has an unknown entity"))?,
                ))?,
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Visits a whole document.
pub fn walk_all(input: impl Read, mut visit: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
    let (mut pieces, mut depth) = (Pieces::new(input, &[]), 0_i64);
    while let Some(piece) = pieces.next()? {
        walk(&piece, |node| {
            depth += i64::from(matches!(node, Node::Open(..)));
            depth -= i64::from(matches!(node, Node::Close(_)));
            visit(node)
        })?;
    }
    if depth == 0 { Ok(()) } else { Err(unfinished()) }
}

pub fn unfinished() -> Error {
    damaged("its XML stops in the middle")
}

/// Cuts a document before tags that have one of some names, or any name if none is given.
pub struct Pieces<R> {
    input: R,
    names: &'static [&'static str],
    rest: Vec<u8>,
}

impl<R: Read> Pieces<R> {
    pub fn new(input: R, names: &'static [&'static str]) -> Self {
        Self { input, names, rest: Vec::new() }
    }

    pub fn next(&mut self) -> Result<Option<Vec<u8>>> {
        let mut piece = std::mem::take(&mut self.rest);
        loop {
            let searched = piece.len().max(1);
            piece.reserve(PIECE_BYTES);
            let read = self.input.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut piece);
            // A cancel has to be known as one at once, to end a preview.
            if read.map_err(|error| error.downcast().unwrap_or_else(damaged))? < PIECE_BYTES {
                return Ok(Some(piece).filter(|piece| !piece.is_empty()));
            }
            let mut starts = memchr::memrchr_iter(b'<', &piece[searched..]).map(|at| searched + at);
            if let Some(cut) = starts.find(|at| self.is_cut(&piece[at + 1..])) {
                self.rest = piece.split_off(cut);
                return Ok(Some(piece));
            } else if piece.len() > MAX_IMPORTED_ROW_BYTES {
                return Err(too_large("one of its rows or texts", MAX_IMPORTED_ROW_BYTES));
            }
        }
    }

    fn is_cut(&self, tag: &[u8]) -> bool {
        let Some(len @ 1..) = tag.iter().position(|byte| b" \t\r\n/>".contains(byte)) else {
            return false;
        };
        let name = str::from_utf8(&tag[..len]).unwrap_or_default();
        self.names.is_empty() || self.names.contains(&local(name))
    }
}
