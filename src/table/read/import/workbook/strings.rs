//! The texts that the cells of an Excel workbook share. If they are many, they wait on disk.

use super::super::job::{Job, damaged};
use super::super::spool::Spool;
use crate::table::read::Source;
use crate::table::support::{Error, MAX_SHARED_TEXTS, Result};

pub struct StringsBuilder<'a> {
    spool: Spool<'a>,
    ends: Vec<u64>,
}

impl<'a> StringsBuilder<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { spool: Spool::with_room(job, job.tuning.memory as usize), ends: Vec::new() }
    }

    pub fn push(&mut self, text: &str) -> Result<()> {
        if self.ends.len() == MAX_SHARED_TEXTS {
            let cause = format!("it has more than {MAX_SHARED_TEXTS} different texts");
            return Err(Error::Refused(cause));
        }
        self.spool.bytes.extend_from_slice(text.as_bytes());
        self.ends.push(self.spool.len());
        self.spool.settle()
    }

    /// Whether a preview can do without the rest.
    pub fn has_enough(&self) -> bool {
        self.spool.job.has_enough(self.spool.len() / 2)
    }

    pub fn finish(self) -> Result<Strings> {
        let is_partial = self.has_enough();
        Ok(Strings { source: self.spool.finish()?, ends: self.ends, is_partial })
    }
}

pub struct Strings {
    source: Source,
    ends: Vec<u64>,
    /// Whether these are only the first, so that the table is no more than a preview.
    pub is_partial: bool,
}

impl Strings {
    /// Appends the text with this `index`. `scratch` is kept between calls.
    #[inline]
    pub fn append(&self, index: usize, scratch: &mut Vec<u8>, out: &mut String) -> Result<()> {
        let text = match self.ends.get(index) {
            Some(&end) => {
                let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
                str::from_utf8(self.source.read(start..end, scratch)?).map_err(damaged)?
            }
            None if self.is_partial => "…",
            None => return Err(damaged("a cell refers to a text that is missing")),
        };
        out.push_str(text);
        Ok(())
    }
}
