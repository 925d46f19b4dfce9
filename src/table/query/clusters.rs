//! Finding the spellings of one value in a column.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use crate::table::model::Table;
use crate::table::support::{Error, Result, RowSet, Watch};
use crate::table::value::without_accents;

/// The most that the distinct values of a column may take, each with [`BYTES_PER_VALUE`].
const MOST_BYTES: usize = 256 << 20;
const BYTES_PER_VALUE: usize = 96;
/// The counts are kept in this many parts, so that threads seldom wait for one another.
const PARTS: usize = 64;

/// How often a text occurs, and the id of the first row that has it.
type Counts = HashMap<Box<str>, (usize, u32)>;

/// Two or more spellings of one value, each with its number of rows. The commonest is first, and
/// of equally common ones that which the file has first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster(pub Vec<(String, usize)>);

/// What is left of a text without its case, accents, punctuation and the order of its words.
/// Numbers keep their signs, marks and order: `1.5` is not `15`, nor `3 of 5` `5 of 3`.
fn fingerprint(text: &str) -> String {
    let plain: Vec<char> = without_accents(text).collect();
    let is_digit =
        |at: Option<usize>| at.and_then(|at| plain.get(at)).is_some_and(|c| c.is_numeric());
    let mut spaced = String::new();
    for (at, &c) in plain.iter().enumerate() {
        let (after_digit, before_digit) = (is_digit(at.checked_sub(1)), is_digit(Some(at + 1)));
        let starts_word = at == 0 || !plain[at - 1].is_alphanumeric();
        let ends_word = plain.get(at + 1).is_none_or(|next| next.is_whitespace());
        match c {
            _ if c.is_whitespace() => spaced.push(' '),
            _ if after_digit && before_digit => spaced.push(c),
            '-' | '.' | '(' if before_digit && starts_word => spaced.push(c),
            // A grade or a blood group.
            '-' if ends_word && !starts_word => spaced.push(c),
            '.' | '\'' | '’' | '`' => {}
            ',' | ';' | ':' | '-' | '–' | '—' | '_' | '/' | '(' | ')' | '"' | '“' | '”' | '!'
            | '?' => spaced.push(' '),
            _ => spaced.push(c),
        }
    }
    let (numbers, mut words): (Vec<&str>, Vec<&str>) =
        spaced.split_whitespace().partition(|word| word.contains(char::is_numeric));
    words.sort_unstable();
    [words, numbers].concat().join(" ")
}

impl Table {
    /// The values among `rows` of a column that are spelt in several ways, largest first.
    pub fn clusters(
        &self,
        rows: &RowSet,
        column: usize,
        watch: &dyn Watch,
    ) -> Result<Vec<Cluster>> {
        self.check_columns(&[column])?;
        let parts: Vec<Mutex<Counts>> = (0..PARTS).map(|_| Mutex::default()).collect();
        let bytes = AtomicUsize::new(0);
        self.fold(rows, watch, |(): &mut (), row| {
            let text = row.cell(column);
            let part = &parts[xxh3_64(text.as_bytes()) as usize % PARTS];
            let mut counts = part.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((count, first)) = counts.get_mut(&*text) {
                (*count, *first) = (*count + 1, row.id.min(*first));
            } else if bytes.fetch_add(text.len() + BYTES_PER_VALUE, Relaxed) < MOST_BYTES {
                counts.insert(text.into(), (1, row.id));
            } else {
                return Err(Error::Refused(format!(
                    "The different values of column {} take more than {} MiB, the limit for \
                     finding spellings. Filter the rows first",
                    self.0.label(column),
                    MOST_BYTES >> 20
                )));
            }
            Ok(())
        })?;
        let mut values = Vec::new();
        for part in parts {
            watch.check()?;
            for (text, (count, first)) in part.into_inner().unwrap_or_else(PoisonError::into_inner)
            {
                let key = fingerprint(&text);
                values.extend((!key.is_empty()).then_some((key, usize::MAX - count, first, text)));
            }
        }
        values.sort_unstable();
        let cluster = |alike: &[(String, usize, u32, Box<str>)]| {
            Cluster(alike.iter().map(|it| (it.3.to_string(), usize::MAX - it.1)).collect())
        };
        let several = values.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1);
        let mut clusters: Vec<Cluster> = several.map(cluster).collect();
        clusters.sort_by_key(|it| usize::MAX - it.0.iter().map(|(_, count)| count).sum::<usize>());
        Ok(clusters)
    }
}

#[cfg(test)]
mod tests {
    use super::fingerprint;

    #[test]
    fn spellings_of_one_value_agree() {
        for alike in [
            &["São Paulo", "sao paulo ", "Paulo, Sao", "SAO-PAULO", "Sa\u{303}o\u{a0}Paulo"][..],
            &["U.S.A.", "usa"],
            &["O'Neil", "O’Neil", "ONeil"],
            &["Große Straße 5", "5 grosse strasse"],
        ] {
            assert!(alike.iter().all(|it| fingerprint(it) == fingerprint(alike[0])), "{alike:?}");
        }
    }

    #[test]
    fn different_values_stay_apart() {
        let all = [
            "1.5",
            "15",
            "5.1",
            "-15",
            "(15)",
            ".15",
            "15%",
            "$15",
            "<15",
            "3 of 5",
            "5 of 3",
            "01/02/2024",
            "02/01/2024",
            "C",
            "C++",
            "C#",
            "A",
            "A+",
            "A-",
            "Bora",
            "Bora Bora",
            "か",
            "が",
        ];
        let distinct: std::collections::HashSet<_> = all.iter().map(|it| fingerprint(it)).collect();
        assert_eq!(distinct.len(), all.len());
    }
}
