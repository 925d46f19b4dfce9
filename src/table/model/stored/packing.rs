//! Making lists of texts, whose pages stay in memory while there is room and then go to disk.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::page::TextPage;
use super::{Page, TextList};
use crate::table::support::{Result, Scratch};

/// A page is closed when it has this much.
const PAGE_BYTES: usize = 1 << 20;
/// What is read from disk to get at one text. Smaller pages are put together.
const RUN_BYTES: usize = 4 << 10;

/// Where the pages of one edit go.
pub(in crate::table) struct Shelf {
    /// The memory that is left for them.
    room: AtomicUsize,
    file: Option<Arc<Scratch>>,
    page_bytes: usize,
    run_bytes: usize,
}

impl Shelf {
    /// It keeps up to `memory` bytes out of `file`.
    pub fn new(memory: usize, file: Scratch) -> Self {
        let page_bytes = (memory / 16).clamp(64, PAGE_BYTES);
        let run_bytes = (page_bytes / 4).min(RUN_BYTES);
        Self { room: memory.into(), file: Some(Arc::new(file)), page_bytes, run_bytes }
    }

    /// It keeps all in memory.
    pub fn boundless() -> Self {
        Self { room: 0.into(), file: None, page_bytes: PAGE_BYTES, run_bytes: RUN_BYTES }
    }

    fn put(&self, mut page: TextPage) -> Result<Page> {
        let take = |room: usize| room.checked_sub(page.bytes());
        if let (Some(file), Err(_)) = (&self.file, self.room.fetch_update(Relaxed, Relaxed, take)) {
            return page.file(file, self.run_bytes).map(Page::Filed);
        }
        page.shrink();
        Ok(Page::Held(page))
    }
}

/// A [`TextList`] being made, or one thread's part of it.
#[derive(Default)]
pub(in crate::table) struct Packer {
    /// Each with how many texts it has.
    closed: Vec<(usize, Page)>,
    open: TextPage,
    /// The length of the texts in `closed`.
    text_len: usize,
}

impl Packer {
    #[inline]
    pub fn push(&mut self, text: &str, shelf: &Shelf) -> Result<()> {
        self.write(|out| out.push_str(text), |_| true, shelf).map(drop)
    }

    /// Adds the text that `write` appends, unless `is_wanted` refuses it. Tells whether it did.
    #[inline(always)]
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut String),
        is_wanted: impl FnOnce(&str) -> bool,
        shelf: &Shelf,
    ) -> Result<bool> {
        let is_added = self.open.write(write, is_wanted)?;
        if self.open.bytes() >= shelf.page_bytes {
            self.close(shelf)?;
        }
        Ok(is_added)
    }

    /// A list that starts with `count` empty texts.
    pub fn after_blanks(count: usize) -> Self {
        Self { closed: vec![(count, Page::Blank)], ..Self::default() }
    }

    /// Adds the texts of `other`.
    pub fn append(&mut self, other: Self, shelf: &Shelf) -> Result<()> {
        if other.closed.is_empty() && other.open.bytes() < shelf.run_bytes {
            self.open.extend(&other.open);
        } else {
            self.close(shelf)?;
            self.closed.extend(other.closed);
            (self.open, self.text_len) = (other.open, self.text_len + other.text_len);
        }
        if self.open.bytes() >= shelf.run_bytes { self.close(shelf) } else { Ok(()) }
    }

    fn close(&mut self, shelf: &Shelf) -> Result<()> {
        let page = std::mem::take(&mut self.open);
        if page.len() > 0 {
            self.text_len += page.text_len();
            self.closed.push((page.len(), shelf.put(page)?));
        }
        Ok(())
    }

    pub fn finish(mut self, shelf: &Shelf) -> Result<TextList> {
        self.close(shelf)?;
        Ok(TextList::new(self.closed, self.text_len))
    }
}
