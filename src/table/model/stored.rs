//! The values of a whole column, packed: the text and four bytes for each, in memory or on disk.

mod misreads;
mod packing;
mod page;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde::de::{SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Row;
use crate::table::support::{Result, RowSet};
pub(in crate::table) use misreads::Misreads;
pub(in crate::table) use packing::{Packer, Shelf};
pub(in crate::table) use page::ReadBuffer;
use page::{FiledPage, TextPage};

/// A list notes the page of every this many texts.
const STRIDE: usize = 256;
/// How many runs a list keeps for each thread, for readers that have no buffer of their own.
const BUFFERS_PER_THREAD: usize = 4;

enum Page {
    Held(TextPage),
    Filed(FiledPage),
    /// All its texts are empty.
    Blank,
}

/// Texts by number, in the pages that they were made in.
#[derive(Default)]
pub struct TextList {
    /// Each page, after the number of its first text and that of the next page's.
    pages: Vec<(usize, usize, Page)>,
    /// The page of every `STRIDE`th text.
    strides: Vec<u32>,
    len: usize,
    text_len: usize,
    /// Chosen by the page, since threads are mostly on different ones.
    buffers: OnceLock<Vec<Mutex<ReadBuffer>>>,
}

impl TextList {
    fn new(pages: Vec<(usize, Page)>, text_len: usize) -> Self {
        let mut list = Self { text_len, ..Self::default() };
        for (len, page) in pages {
            list.len += len;
            list.strides.resize(list.len.div_ceil(STRIDE), list.pages.len() as u32);
            list.pages.push((list.len - len, list.len, page));
        }
        list
    }

    pub(in crate::table) fn len(&self) -> usize {
        self.len
    }

    /// The number of the page with this text, the number of its first text, and the page.
    #[inline]
    fn page_of(&self, index: usize) -> (usize, usize, &Page) {
        if index >= self.len {
            return (0, 0, &Page::Blank);
        }
        let mut number = self.strides[index / STRIDE] as usize;
        while self.pages[number].1 <= index {
            number += 1;
        }
        (number, self.pages[number].0, &self.pages[number].2)
    }

    /// The text with this number, which is empty past the end. `buffer` must serve this list alone.
    #[inline]
    pub(in crate::table) fn read<'a>(
        &'a self,
        index: usize,
        buffer: &'a mut ReadBuffer,
    ) -> Result<&'a str> {
        if !buffer.has(index) {
            match self.page_of(index) {
                (_, first, Page::Held(page)) => return Ok(page.get(index - first)),
                (_, first, Page::Filed(page)) => buffer.load(page, first, index)?,
                (.., Page::Blank) => return Ok(""),
            }
        }
        Ok(buffer.get(index))
    }

    /// Like [`TextList::read`], with a buffer of the list's own.
    #[inline]
    pub(in crate::table) fn get(&self, index: usize) -> Result<Cow<'_, str>> {
        match self.page_of(index) {
            (_, first, Page::Held(page)) => Ok(Cow::Borrowed(page.get(index - first))),
            (number, _, Page::Filed(_)) => self.fetch(number, index).map(Cow::Owned),
            (.., Page::Blank) => Ok(Cow::Borrowed("")),
        }
    }

    fn fetch(&self, page: usize, index: usize) -> Result<String> {
        let buffers = self.buffers.get_or_init(|| {
            let count = BUFFERS_PER_THREAD * rayon::current_num_threads();
            (0..count).map(|_| Mutex::default()).collect()
        });
        let buffer = &buffers[page % buffers.len()];
        let mut buffer = buffer.lock().unwrap_or_else(PoisonError::into_inner);
        let text = self.read(index, &mut buffer)?.to_owned();
        if text.len() > 1 << 16 {
            *buffer = ReadBuffer::default();
        }
        Ok(text)
    }
}

impl PartialEq for TextList {
    fn eq(&self, other: &Self) -> bool {
        let is_same =
            |index| matches!((self.get(index), other.get(index)), (Ok(a), Ok(b)) if a == b);
        self.len == other.len && (0..self.len).all(is_same)
    }
}

impl fmt::Debug for TextList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TextList({} texts)", self.len)
    }
}

impl Serialize for TextList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut texts, mut buffer) =
            (serializer.serialize_seq(Some(self.len))?, Default::default());
        for index in 0..self.len {
            let text = self.read(index, &mut buffer).map_err(serde::ser::Error::custom)?;
            texts.serialize_element(text)?;
        }
        texts.end()
    }
}

impl<'de> Deserialize<'de> for TextList {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(TextsVisitor)
    }
}

struct TextsVisitor;

impl<'de> Visitor<'de> for TextsVisitor {
    type Value = TextList;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of texts")
    }

    /// The texts stay in memory: a full disk must not pass for a torn journal.
    fn visit_seq<A: SeqAccess<'de>>(self, mut texts: A) -> Result<TextList, A::Error> {
        let (mut packer, shelf) = (Packer::default(), Shelf::boundless());
        while let Some(text) = texts.next_element::<String>()? {
            packer.push(&text, &shelf).map_err(serde::de::Error::custom)?;
        }
        packer.finish(&shelf).map_err(serde::de::Error::custom)
    }
}

/// A value for each of some rows.
pub(in crate::table) struct StoredColumn {
    pub ids: RowSet,
    texts: Arc<TextList>,
    picks: Option<Arc<Vec<u32>>>,
}

impl StoredColumn {
    /// The row whose id is the `n`th of `ids` has text `n`.
    pub fn new(ids: RowSet, texts: Arc<TextList>) -> Self {
        Self { ids, texts, picks: None }
    }

    /// The row whose id is the `n`th of `ids` has text `picks[n]`.
    pub fn picked(ids: RowSet, texts: Arc<TextList>, picks: Arc<Vec<u32>>) -> Self {
        Self { picks: Some(picks), ..Self::new(ids, texts) }
    }

    #[inline]
    fn index_of(&self, id: u32) -> usize {
        let index = self.ids.rank(id as usize);
        let pick = |picks: &Arc<Vec<u32>>| picks.get(index).map_or(usize::MAX, |it| *it as usize);
        self.picks.as_ref().map_or(index, pick)
    }

    /// The value of one of its rows.
    #[inline]
    pub fn cell(&self, row: &Row<'_>) -> Cow<'_, str> {
        let text = self.texts.get(self.index_of(row.id));
        text.unwrap_or_else(|error| row.state.misreads.note(&error))
    }

    /// The same, and faster for row after row. `buffer` must serve this column alone.
    #[inline]
    pub fn read<'a>(&'a self, id: u32, buffer: &'a mut ReadBuffer) -> Result<&'a str> {
        self.texts.read(self.index_of(id), buffer)
    }

    /// About how long a value is.
    pub fn mean_len(&self) -> usize {
        self.texts.text_len / self.texts.len.max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::model::{Edit, Layer, Rule, State, Table, open};
    use crate::table::support::{Budget, Unwatched};

    fn text(number: usize) -> String {
        format!("{number}{}", "é".repeat(number % 7 * (number % 11)))
    }

    /// Two empty texts, and then parts that different threads might have made.
    fn list(part_lengths: &[usize], memory: usize) -> TextList {
        let shelf = Shelf::new(memory, Budget::new(memory, u64::MAX).scratch());
        let (mut next, mut all) = (2.., Packer::after_blanks(2));
        for &len in part_lengths {
            let mut part = Packer::default();
            next.by_ref().take(len).for_each(|number| part.push(&text(number), &shelf).unwrap());
            all.append(part, &shelf).unwrap();
        }
        all.finish(&shelf).unwrap()
    }

    #[test]
    fn texts_are_found_across_pages_of_any_length_in_memory_or_on_disk() {
        for memory in [0, 20_000, usize::MAX] {
            let list = list(&[0, 1, 255, 256, 0, 3, 2, 700, 1], memory);
            let held = list.pages.iter().map(|(.., page)| match page {
                Page::Held(page) => page.bytes(),
                _ => 0,
            });
            assert!(held.sum::<usize>() <= memory);
            assert_eq!(list.len(), 1220);
            let mut buffer = ReadBuffer::default();
            for index in (2..1220).chain((0..1218).map(|it| it * 401 % 1218 + 2)) {
                assert_eq!(list.get(index).unwrap(), text(index));
                assert_eq!(list.read(index, &mut buffer).unwrap(), text(index));
            }
            assert_eq!([0, 1, 1220].map(|index| list.get(index).unwrap()), ["", "", ""]);
            let stored = serde_json::to_string(&list).unwrap();
            assert_eq!(serde_json::from_str::<TextList>(&stored).unwrap(), list);
        }
    }

    #[test]
    fn a_value_that_cannot_be_read_back_fails_the_work_that_reads_it() {
        let table = open("a\n1\n2\n");
        let texts = TextList::new(vec![(2, Page::Filed(FiledPage::lost(2)))], 0);
        let (mut state, rows) = (State::clone(&table.0), RowSet::all(2));
        let rule = Arc::new(Rule::Stored(StoredColumn::new(rows.clone(), Arc::new(texts))));
        let layer = Layer { step: 1, rows: rows.clone(), rule };
        Arc::make_mut(&mut state.columns)[0].layers.push(Arc::new(layer));
        let damaged = Table(Arc::new(state));
        assert_eq!(damaged.cell(0, 0).unwrap(), "\u{FFFD}");
        for result in [
            damaged.write_to(&mut Vec::new(), &Unwatched),
            damaged.scan(&rows, &Unwatched, |_, row| {
                row.cell(0);
                Ok(())
            }),
            damaged.grouped(&rows, &[0], "count(*)", &Unwatched).map(drop),
            damaged.apply(&Edit::DuplicateRows { rows: rows.clone() }, &Unwatched).map(drop),
        ] {
            assert!(result.unwrap_err().to_string().starts_with("Cannot read a temporary file"));
        }
        table.write_to(&mut Vec::new(), &Unwatched).unwrap();
    }

    #[test]
    fn rows_take_their_texts_in_order_or_by_picks() {
        let (ids, texts) = (RowSet::from_iter([2, 5, 90]), Arc::new(list(&[1], 0)));
        let column = StoredColumn::new(ids.clone(), texts.clone());
        assert_eq!(
            [2, 5, 90].map(|id| column.texts.get(column.index_of(id)).unwrap()),
            ["", "", "2éééé"]
        );
        let column = StoredColumn::picked(ids, texts, Arc::new(vec![2, u32::MAX, 2]));
        assert_eq!(
            [2, 5, 90].map(|id| column.texts.get(column.index_of(id)).unwrap()),
            ["2éééé", "", "2éééé"]
        );
    }
}
