//! The values of a whole column, packed: the text and four bytes for each.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::check_cell_len;
use crate::table::support::{Error, Result, RowSet};

/// A list notes the page of every this many texts.
const STRIDE: usize = 256;

/// Texts that one thread has packed together.
#[derive(Default)]
pub(in crate::table) struct TextPage {
    text: String,
    ends: Vec<u32>,
}

impl TextPage {
    #[inline]
    pub fn push(&mut self, text: &str) -> Result<()> {
        check_cell_len(text.len())?;
        let end = u32::try_from(self.text.len() + text.len())
            .map_err(|_| Error::Refused("The new cells would hold too much text".into()))?;
        self.text.push_str(text);
        self.ends.push(end);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Gives back the room that was reserved for growing.
    pub fn shrink(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}

/// Texts by number, in the pages that they were made in.
#[derive(Default)]
pub struct TextList {
    /// Each page, after the number of its first text.
    pages: Vec<(usize, TextPage)>,
    /// The page of every `STRIDE`th text.
    strides: Vec<u32>,
    len: usize,
}

impl TextList {
    pub(in crate::table) fn len(&self) -> usize {
        self.len
    }

    /// The text with this number; empty past the end.
    #[inline]
    pub(in crate::table) fn get(&self, index: usize) -> &str {
        if index >= self.len {
            return "";
        }
        let mut number = self.strides[index / STRIDE] as usize;
        loop {
            let (first, page) = &self.pages[number];
            if index - first < page.len() {
                return page.get(index - first);
            }
            number += 1;
        }
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len).map(|index| self.get(index))
    }

    fn mean_len(&self) -> usize {
        self.pages.iter().map(|(_, page)| page.text.len()).sum::<usize>() / self.len().max(1)
    }
}

impl FromIterator<TextPage> for TextList {
    fn from_iter<I: IntoIterator<Item = TextPage>>(pages: I) -> Self {
        let mut list = Self::default();
        for mut page in pages.into_iter().filter(|page| page.len() > 0) {
            page.shrink();
            let first = list.len;
            list.len += page.len();
            list.strides.resize(list.len.div_ceil(STRIDE), list.pages.len() as u32);
            list.pages.push((first, page));
        }
        list
    }
}

impl PartialEq for TextList {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl fmt::Debug for TextList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TextList({} texts)", self.len)
    }
}

impl Serialize for TextList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for TextList {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let page = |texts: &[String]| {
            let mut page = TextPage::default();
            texts.iter().try_for_each(|text| page.push(text)).map(|()| page)
        };
        let texts = Vec::<String>::deserialize(deserializer)?;
        texts.chunks(STRIDE).map(page).collect::<Result<_>>().map_err(serde::de::Error::custom)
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

    /// The value of one of its rows.
    #[inline]
    pub fn get(&self, id: u32) -> &str {
        let index = self.ids.rank(id as usize);
        match &self.picks {
            Some(picks) => picks.get(index).map_or("", |&pick| self.texts.get(pick as usize)),
            None => self.texts.get(index),
        }
    }

    /// About how long a value is.
    pub fn mean_len(&self) -> usize {
        self.texts.mean_len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(page_lengths: &[usize]) -> TextList {
        let mut next = 0..;
        let page = |&len: &usize| {
            let mut page = TextPage::default();
            next.by_ref().take(len).for_each(|number| page.push(&number.to_string()).unwrap());
            page
        };
        page_lengths.iter().map(page).collect()
    }

    #[test]
    fn texts_are_found_across_pages_of_any_length() {
        let list = numbers(&[0, 1, 255, 256, 0, 3, 2, 700, 1]);
        assert_eq!(list.len(), 1218);
        assert!((0..1218).all(|index| list.get(index) == index.to_string()));
        assert_eq!(list.get(1218), "");
        let stored = serde_json::to_string(&list).unwrap();
        assert_eq!(serde_json::from_str::<TextList>(&stored).unwrap(), list);
    }

    #[test]
    fn rows_take_their_texts_in_order_or_by_picks() {
        let (ids, texts) = (RowSet::from_iter([2, 5, 90]), Arc::new(numbers(&[3])));
        let column = StoredColumn::new(ids.clone(), texts.clone());
        assert_eq!([2, 5, 90].map(|id| column.get(id)), ["0", "1", "2"]);
        let column = StoredColumn::picked(ids, texts, Arc::new(vec![2, u32::MAX, 2]));
        assert_eq!([2, 5, 90].map(|id| column.get(id)), ["2", "", "2"]);
    }
}
