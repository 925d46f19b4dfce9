//! UTF-16 to UTF-8 and back without loss, so that the rest of the engine sees ASCII punctuation.
//!
//! A lone surrogate takes the three bytes it would have if it were a character. They are invalid
//! UTF-8, so they show as invalid bytes do, and they turn back into the same surrogate.

use std::io::Write;
use std::path::Path;

use super::{Encoding, Source, Tuning};
use crate::table::support::{
    Error, Progress, Result, Watch, parallel, temporary_file, temporary_folder,
};

/// ASCII is converted this many characters at a time.
const STRIDE: usize = 32;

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
    let folder = temporary_folder();
    let failed = |error| Error::io("write a working copy in", &folder)(error);
    let mut file = match source {
        Source::Memory(_) => None,
        Source::Disk(_) => Some(temporary_file(&folder).map_err(failed)?),
    };
    let (len, chunk) = (source.len() & !1, 2 * tuning.chunk as u64);
    let (count, mut text) = (len.div_ceil(chunk) as usize, Vec::new());
    let progress = Progress::new(watch, count);
    let fill = |(buffer, units): &mut (Vec<u8>, Vec<u16>), number: usize, out: &mut Vec<u8>| {
        progress.advance(1)?;
        // A unit more at each end shows whether a pair is cut. It goes with its first half.
        let (start, end) = (number as u64 * chunk, len.min((number as u64 + 1) * chunk));
        let pairs = source.read(start.saturating_sub(2)..len.min(end + 2), buffer)?.as_chunks().0;
        units.clear();
        match encoding == Encoding::UTF_16LE {
            true => units.extend(pairs.iter().copied().map(u16::from_le_bytes)),
            false => units.extend(pairs.iter().copied().map(u16::from_be_bytes)),
        }
        let border = |at: usize| {
            at + usize::from(matches!(units[at - 1..], [0xD800..0xDC00, 0xDC00..0xE000, ..]))
        };
        let first = usize::from(start > 0);
        let last = border(first + (end - start) as usize / 2);
        out.clear();
        push_narrow(&units[if start > 0 { border(first) } else { 0 }..last], out);
        Ok(())
    };
    parallel::in_order(count, fill, |part| match &mut file {
        Some(file) => file.write_all(part).map_err(failed),
        None => {
            text.extend_from_slice(part);
            Ok(())
        }
    })?;
    let odd_byte = source.read(len..source.len(), &mut Vec::new())?.first().copied();
    if !source.is_untouched() {
        return Err(source.changed());
    }
    let narrowed = match file {
        Some(file) => Source::on_disk(file, Path::new("the working copy"))?,
        None => Source::Memory(text),
    };
    Ok((narrowed, odd_byte))
}

fn push_narrow(mut units: &[u16], out: &mut Vec<u8>) {
    while !units.is_empty() {
        let is_ascii = |part: &&[u16; STRIDE]| part.iter().fold(0, |all, unit| all | unit) < 0x80;
        let (ascii, rest) =
            units.split_at(units.as_chunks().0.iter().take_while(is_ascii).count() * STRIDE);
        out.extend(ascii.iter().map(|&unit| unit as u8));
        let is_second_half = matches!(rest.get(STRIDE), Some(0xDC00..0xE000));
        let other;
        (other, units) = rest.split_at(rest.len().min(STRIDE + usize::from(is_second_half)));
        for decoded in char::decode_utf16(other.iter().copied()) {
            match decoded.map_err(|error| error.unpaired_surrogate()) {
                Ok(ascii) if ascii.is_ascii() => out.push(ascii as u8),
                Ok(other) => out.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(lone) => {
                    out.extend([0xED, 0x80 | (lone >> 6 & 0x3F) as u8, 0x80 | (lone & 0x3F) as u8]);
                }
            }
        }
    }
}

/// Appends whole characters, as [`narrow`] writes them, in UTF-16.
pub(in crate::table) fn widen(mut text: &[u8], encoding: Encoding, out: &mut Vec<u8>) {
    let is_little = encoding == Encoding::UTF_16LE;
    let spell = |unit: u16| if is_little { unit } else { unit.swap_bytes() }.to_le_bytes();
    while let Some(&lead) = text.first() {
        if let Some((ascii, rest)) = text.split_first_chunk::<STRIDE>().filter(|it| it.0.is_ascii())
        {
            let wide: [_; STRIDE] = std::array::from_fn(|at| spell(ascii[at].into()));
            out.extend_from_slice(wide.as_flattened());
            text = rest;
            continue;
        }
        let mut push = |unit: u32| out.extend(spell(unit as u16));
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
