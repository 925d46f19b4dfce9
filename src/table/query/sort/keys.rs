//! A column's texts as keys that compare byte by byte.

use rayon::prelude::*;

use super::texts::{Share, Texts, end_of};
use crate::table::support::{Result, Watch};
use crate::table::value::{Collation, Scale, fold_case};

/// The keys in order of row id.
pub struct SortKeys {
    pub shares: Vec<KeyShare>,
    /// A key with no byte above this is that of a blank cell.
    pub blank: u8,
}

pub struct KeyShare {
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl KeyShare {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Send {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.bytes[std::mem::replace(&mut start, end as usize)..end as usize])
    }

    /// Turns each byte into another, in place.
    fn mapped(share: Share, map: impl Fn(u8) -> u8) -> Self {
        let mut bytes = share.text.into_bytes();
        bytes.iter_mut().for_each(|byte| *byte = map(*byte));
        Self { bytes, ends: share.ends }
    }

    fn built(share: &Share, mut push: impl FnMut(&str, &mut Vec<u8>)) -> Result<Self> {
        let mut bytes = Vec::with_capacity(share.text.len());
        let mut ends = Vec::with_capacity(share.len());
        for text in share.iter() {
            if !text.trim_start().is_empty() {
                push(text, &mut bytes);
            }
            ends.push(end_of(bytes.len())?);
        }
        bytes.shrink_to_fit();
        Ok(Self { bytes, ends })
    }
}

impl SortKeys {
    /// The keys on one of the scales of text. Where all is plain ASCII, they take its place.
    pub fn of(texts: Texts, scale: Scale, watch: &dyn Watch) -> Result<Self> {
        let collation = Collation::root();
        let is_plain = scale != Scale::Natural
            && texts.shares.par_iter().all(|share| Collation::can_rank(&share.text));
        let keys = |share: Share| {
            watch.check()?;
            let mut scratch = String::new();
            match scale {
                Scale::Bytes if is_plain => Ok(KeyShare::mapped(share, |b| b.to_ascii_lowercase())),
                _ if is_plain => Ok(KeyShare::mapped(share, |byte| collation.rank(byte))),
                Scale::Bytes => {
                    KeyShare::built(&share, |text, key| key.extend(fold_case(text).bytes()))
                }
                Scale::Natural => KeyShare::built(&share, |text, key| {
                    collation.push_natural_key(text, &mut scratch, key);
                }),
                _ => KeyShare::built(&share, |text, key| collation.push_key(text, key)),
            }
        };
        let blank = match scale {
            _ if !is_plain => 0,
            Scale::Bytes => b' ',
            _ => collation.rank(b' '),
        };
        Ok(Self { shares: texts.shares.into_par_iter().map(keys).collect::<Result<_>>()?, blank })
    }
}
