//! The months of languages whose short forms are not known, as English ones.

use super::date::MONTHS;

/// Italian, Dutch, Portuguese, the Scandinavian languages and Polish, where they differ from the
/// names that are known. Only whole words count: `out` and `set` are no months.
const OTHER_NAMES: [&[&str]; 12] = [
    &["gennaio", "januari", "janeiro", "styczeń", "stycznia"],
    &["febbraio", "februari", "fevereiro", "luty", "lutego"],
    &["maart", "mrt", "março", "marts", "marzec", "marca"],
    &["aprile", "kwiecień", "kwietnia"],
    &["maggio", "mei", "maio", "maj", "maja"],
    &["giugno", "junho", "czerwiec", "czerwca"],
    &["luglio", "julho", "lipiec", "lipca"],
    &["augustus", "augusti", "sierpień", "sierpnia"],
    &["settembre", "setembro", "wrzesień", "września"],
    &["ottobre", "outubro", "październik", "października"],
    &["novembro", "listopad", "listopada"],
    &["dicembre", "dezembro", "desember", "grudzień", "grudnia"],
];

/// A short text with its month in English and without `de`, if it had either.
pub(super) fn in_english(text: &str) -> Option<String> {
    if text.len() > 48 || !text.contains(char::is_alphabetic) {
        return None;
    }
    let lower = text.to_lowercase();
    let mut english = lower.replace(" de ", " ");
    let named = lower
        .split(|c: char| !c.is_alphabetic())
        .find_map(|word| Some((word, OTHER_NAMES.iter().position(|names| names.contains(&word))?)));
    if let Some((word, month)) = named {
        english = english.replacen(word, MONTHS[month][0], 1);
    }
    (english != lower).then_some(english)
}

#[cfg(test)]
mod tests {
    use crate::table::value::{Cycle, DateOrder, parse_date_or_period};

    #[test]
    fn months_of_other_languages_are_read_as_whole_words() {
        let read = |text| parse_date_or_period(text, DateOrder::Ymd);
        for text in ["3 maart 2022", "3 de março de 2022", "3 de marzo de 2022", "3 Marca 2022"] {
            assert_eq!(read(text), read("2022-03-03"), "{text}");
        }
        assert_eq!(read("Gennaio 2022"), read("2022-01-01"));
        assert_eq!(
            ["luglio", "out", "set"].map(|it| Cycle::Month.parse(it)),
            [Some(7), None, None]
        );
    }
}
