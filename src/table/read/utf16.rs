//! UTF-16 to UTF-8 and back without loss, so that the rest of the engine sees ASCII punctuation.
//!
//! A lone surrogate takes the three bytes it would have if it were a character. They are invalid
//! UTF-8, so they show as invalid bytes do, and they turn back into the same surrogate.

use std::io::Write;
use std::path::Path;

use super::{Encoding, Source, Tuning};
use crate::table::support::{Error, Result, Watch};

pub(in crate::table) fn is_utf16(encoding: Encoding) -> bool {
    encoding == Encoding::UTF_16LE || encoding == Encoding::UTF_16BE
}

/// The encoding in which a file of `encoding` is held.
pub(in crate::table) fn held_as(encoding: Encoding) -> Encoding {
    if is_utf16(encoding) { Encoding::UTF_8 } else { encoding }
}

/// The source as UTF-8, in an unnamed file if it is large, and its last byte if that is half a unit.
pub(super) fn narrow(
    source: &Source,
    encoding: Encoding,
    tuning: &Tuning,
    watch: &dyn Watch,
) -> Result<(Source, Option<u8>)> {
    let folder = std::env::temp_dir();
    let failed = |error| Error::io("write a working copy in", &folder)(error);
    let mut file = match source {
        Source::Memory(_) => None,
        Source::Disk(_) => Some(tempfile::tempfile().map_err(failed)?),
    };
    let unit = |pair: &[u8; 2]| match encoding == Encoding::UTF_16LE {
        true => u16::from_le_bytes(*pair),
        false => u16::from_be_bytes(*pair),
    };
    let (mut at, len) = (0, source.len() & !1);
    let (mut buffer, mut text) = (Vec::new(), Vec::new());
    while at < len {
        watch.check()?;
        watch.report(at, len);
        let end = len.min(at + 2 * tuning.chunk.max(2) as u64);
        let mut pairs = source.read(at..end, &mut buffer)?.as_chunks::<2>().0;
        if end < len && pairs.last().is_some_and(|last| (0xD800..0xDC00).contains(&unit(last))) {
            pairs = &pairs[..pairs.len() - 1];
        }
        at += 2 * pairs.len() as u64;
        for decoded in char::decode_utf16(pairs.iter().map(unit)) {
            match decoded.map_err(|error| error.unpaired_surrogate()) {
                Ok(ascii) if ascii.is_ascii() => text.push(ascii as u8),
                Ok(other) => text.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(lone) => {
                    text.extend([
                        0xED,
                        0x80 | (lone >> 6 & 0x3F) as u8,
                        0x80 | (lone & 0x3F) as u8,
                    ]);
                }
            }
        }
        if let Some(file) = &mut file {
            file.write_all(&text).map_err(failed)?;
            text.clear();
        }
    }
    let odd_byte = source.read(len..source.len(), &mut buffer)?.first().copied();
    if !source.is_untouched() {
        return Err(source.changed());
    }
    let narrowed = match file {
        Some(file) => Source::on_disk(file, Path::new("the working copy"))?,
        None => Source::Memory(text),
    };
    Ok((narrowed, odd_byte))
}

/// Appends whole characters, as [`narrow`] writes them, in UTF-16.
pub(in crate::table) fn widen(mut text: &[u8], encoding: Encoding, out: &mut Vec<u8>) {
    let mut push = |unit: u32| match encoding == Encoding::UTF_16LE {
        true => out.extend((unit as u16).to_le_bytes()),
        false => out.extend((unit as u16).to_be_bytes()),
    };
    while let Some(&lead) = text.first() {
        let ones = lead.leading_ones() as usize;
        let (bytes, rest) = text.split_at(ones.clamp(1, 4).min(text.len()));
        let start = u32::from(lead) & (0x7F >> ones);
        let point =
            bytes[1..].iter().fold(start, |point, byte| point << 6 | u32::from(byte & 0x3F));
        match point.checked_sub(0x1_0000) {
            Some(above) => {
                [0xD800 | above >> 10, 0xDC00 | above & 0x3FF].into_iter().for_each(&mut push)
            }
            None => push(point),
        }
        text = rest;
    }
}
