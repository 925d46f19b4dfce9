//! Texts packed together, in memory or in a temporary file.

use std::ops::Range;
use std::sync::Arc;

use crate::table::model::check_cell_len;
use crate::table::support::{Error, Extent, Result, Scratch};

/// What a text takes besides itself.
const END_BYTES: usize = size_of::<u32>();

/// Texts end to end, and where each ends.
#[derive(Default)]
pub struct TextPage {
    text: String,
    ends: Vec<u32>,
}

impl TextPage {
    /// Adds the text that `write` appends, unless `is_wanted` refuses it. Tells whether it did.
    #[inline(always)]
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut String),
        is_wanted: impl FnOnce(&str) -> bool,
    ) -> Result<bool> {
        let start = self.text.len();
        write(&mut self.text);
        if !is_wanted(&self.text[start..]) {
            self.text.truncate(start);
            return Ok(false);
        }
        check_cell_len(self.text.len() - start)?;
        // A page is closed long before it has 4 GiB.
        self.ends.push(self.text.len() as u32);
        Ok(true)
    }

    pub fn extend(&mut self, other: &Self) {
        self.ends.extend(other.ends.iter().map(|end| end + self.text.len() as u32));
        self.text.push_str(&other.text);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn text_len(&self) -> usize {
        self.text.len()
    }

    /// The memory that it needs.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() + END_BYTES * self.ends.len()
    }

    /// Gives back the room that was reserved for growing.
    pub fn shrink(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    #[inline]
    fn start_of(&self, index: usize) -> u32 {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.start_of(index) as usize..self.ends[index] as usize]
    }

    /// Writes it to `file`, in runs of at most `run_bytes` or of one text.
    pub fn file(&self, file: &Arc<Scratch>, run_bytes: usize) -> Result<FiledPage> {
        let (mut bytes, mut runs, mut first) = (Vec::with_capacity(self.bytes()), vec![(0, 0)], 0);
        while first < self.len() {
            let start = self.start_of(first);
            let fits = |(index, end): &(usize, &u32)| {
                *index == 0 || (**end - start) as usize + END_BYTES * (index + 1) <= run_bytes
            };
            let count = self.ends[first..].iter().enumerate().take_while(fits).count();
            bytes.extend(
                self.ends[first..][..count].iter().flat_map(|it| (it - start).to_le_bytes()),
            );
            first += count;
            bytes.extend(&self.text.as_bytes()[start as usize..self.start_of(first) as usize]);
            runs.push((first as u32, bytes.len() as u32));
        }
        Ok(FiledPage { file: file.clone(), offset: file.append(&bytes)?.offset, runs: runs.into() })
    }
}

/// A page in a temporary file. It is read a run at a time: where some texts end, and then those.
pub struct FiledPage {
    file: Arc<Scratch>,
    offset: u64,
    /// For each run and then for the end, the texts and the bytes before it.
    runs: Box<[(u32, u32)]>,
}

#[cfg(test)]
impl FiledPage {
    /// A page of this many texts, whose file ends before it starts.
    pub fn lost(count: u32) -> Self {
        let file = crate::table::support::Budget::new(0, u64::MAX).scratch();
        let offset = file.append(b"short").map_or(0, |extent| extent.len as u64);
        Self { file: Arc::new(file), offset, runs: [(0, 0), (count, 100)].into() }
    }
}

/// The run that was last read from one list, which may have the next text too.
#[derive(Default)]
pub struct ReadBuffer {
    /// The numbers of its texts in the list.
    numbers: Range<usize>,
    page: TextPage,
    bytes: Vec<u8>,
}

impl ReadBuffer {
    #[inline]
    pub(super) fn has(&self, number: usize) -> bool {
        self.numbers.contains(&number)
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &str {
        self.page.get(number - self.numbers.start)
    }

    /// Reads the run with text `number`, from a page whose first text is `first`.
    pub(super) fn load(&mut self, page: &FiledPage, first: usize, number: usize) -> Result<()> {
        let after = page.runs.partition_point(|run| run.0 as usize <= number - first);
        let [(from, start), (to, end)] = [page.runs[after - 1], page.runs[after]];
        let extent = Extent { offset: page.offset + u64::from(start), len: (end - start) as usize };
        self.numbers = 0..0;
        page.file.read(extent, &mut self.bytes)?;
        let (ends, text) = self.bytes.split_at((to - from) as usize * END_BYTES);
        let damaged = |_| Error::Refused("A temporary file with new cells is damaged".into());
        simdutf8::basic::from_utf8(text).map_err(damaged)?.clone_into(&mut self.page.text);
        self.page.ends.clear();
        self.page.ends.extend(ends.as_chunks().0.iter().map(|end| u32::from_le_bytes(*end)));
        self.numbers = first + from as usize..first + to as usize;
        Ok(())
    }
}
