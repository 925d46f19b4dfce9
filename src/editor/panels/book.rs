//! The users' pages of `docs/`, built in: their sections, addresses and search.

use std::cmp::Reverse;

use super::markdown::{self, Block, Link, plain};
use crate::command::did_you_mean;

macro_rules! pages {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../../docs/", $name, ".md")))),+]
    };
}

/// Each page's name and Markdown, in the order of the contents.
const PAGES: &[(&str, &str)] = pages!(
    "guide",
    "files",
    "formats",
    "computing",
    "validation",
    "scripting",
    "channel",
    "keymaps",
    "menus",
    "themes",
    "install",
    "safety",
    "limits",
    "performance",
    "commands"
);

/// The address of the table that Open Sample Table opens.
pub const SAMPLE: &str = "examples/trees.csv";
/// How many characters of a line are shown before the word that was found, and in all.
const EXCERPT: (usize, usize) = (24, 160);

pub struct Chapter {
    pub name: &'static str,
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
}

/// A heading, and what stands under it up to the next.
pub struct Section {
    pub chapter: usize,
    pub block: usize,
    pub level: usize,
    pub title: String,
    /// `guide#edit`, or `guide` for the top of that page.
    pub address: String,
    /// The text of each block after the heading.
    pub body: Vec<String>,
    /// The title and the body, as they are searched.
    folded: (String, String),
}

pub struct Book {
    pub chapters: Vec<Chapter>,
    pub sections: Vec<Section>,
}

/// What a link calls a heading, as GitHub makes it.
fn anchor(title: &str) -> String {
    let kept = title.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

pub fn is_on_the_web(address: &str) -> bool {
    address.starts_with("https://")
}

fn leads_somewhere(address: &str) -> bool {
    let page = address.split('#').next().unwrap_or_default().trim_end_matches(".md");
    let is_built_in = page.is_empty() || PAGES.iter().any(|(name, _)| *name == page);
    is_built_in || address == SAMPLE || is_on_the_web(address)
}

/// The words of a search. Only ASCII is folded, so that a place in a folded text is one in the text.
pub fn words(search: &str) -> Vec<String> {
    search.split_whitespace().take(16).map(str::to_ascii_lowercase).collect()
}

/// Where a word stands in a folded text. It must begin one of the text's words.
pub fn places<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    let is_inside = move |at: &usize| {
        word.starts_with(char::is_alphanumeric) && text[..*at].ends_with(char::is_alphanumeric)
    };
    text.match_indices(word).map(|(at, _)| at).filter(move |at| !is_inside(at))
}

impl Default for Book {
    fn default() -> Self {
        let mut book = Self { chapters: Vec::new(), sections: Vec::new() };
        for (chapter, (name, page)) in PAGES.iter().enumerate() {
            let (blocks, links) = markdown::read(page, leads_somewhere);
            for (block, it) in blocks.iter().enumerate() {
                if let Block::Heading { level, text } = it {
                    let (level, title) = (*level, plain(text));
                    let address = match block {
                        0 => (*name).to_owned(),
                        _ => format!("{name}#{}", anchor(&title)),
                    };
                    let (body, folded) = (Vec::new(), (title.to_ascii_lowercase(), String::new()));
                    book.sections.push(Section {
                        chapter,
                        block,
                        level,
                        title,
                        address,
                        body,
                        folded,
                    });
                } else if let Some(section) = book.sections.last_mut() {
                    let text = it.plain();
                    section.folded.1.extend([text.to_ascii_lowercase().as_str(), "\n"]);
                    section.body.push(text);
                }
            }
            book.chapters.push(Chapter { name, blocks, links });
        }
        book
    }
}

impl Book {
    pub fn title(&self, chapter: usize) -> &str {
        self.sections.iter().find(|it| it.chapter == chapter).map_or("", |it| &it.title)
    }

    /// The section at an address such as `guide`, `guide.md#edit`, or `#edit` on the page `from`.
    pub fn at(&self, address: &str, from: &str) -> Result<&Section, String> {
        let (page, anchor) = address.split_at(address.find('#').unwrap_or(address.len()));
        let page = if page.is_empty() { from } else { page.trim_end_matches(".md") };
        let wanted = format!("{page}{anchor}");
        self.sections.iter().find(|it| it.address == wanted).ok_or_else(|| {
            let known = self.sections.iter().map(|it| &it.address);
            format!("The manual has no `{address}`{}", did_you_mean(&wanted, known))
        })
    }

    /// The sections that have every word, the best first; with no words, the pages.
    pub fn search(&self, words: &[String]) -> Vec<&Section> {
        if words.is_empty() {
            return self.sections.iter().filter(|it| it.block == 0).collect();
        }
        let phrase = words.join(" ");
        let score = |section: &Section| {
            let (title, body) = &section.folded;
            let of_word = |word: &str| {
                places(title, word).take(1).count() * 8 + places(body, word).take(4).count()
            };
            let each = words.iter().map(|word| Some(of_word(word)).filter(|score| *score > 0));
            let score = each.sum::<Option<usize>>()? + of_word(&phrase);
            // The reference has a heading for every command, and would crowd out what explains.
            let is_reference = self.chapters[section.chapter].name == "commands";
            Some(if is_reference { score } else { score * 8 })
        };
        let mut found: Vec<_> =
            self.sections.iter().filter_map(|it| Some((score(it)?, it))).collect();
        found.sort_by_key(|(score, _)| Reverse(*score));
        found.into_iter().map(|(_, section)| section).collect()
    }
}

impl Section {
    /// The block to show for a search, and the line of the body that has most of its words.
    pub fn excerpt(&self, words: &[String]) -> (usize, String) {
        let blocks = (self.block + 1..).zip(&self.body);
        let lines = blocks.flat_map(|(block, text)| text.lines().map(move |line| (block, line)));
        let found = lines.map(|(block, line)| {
            let folded = line.to_ascii_lowercase();
            let starts = words.iter().filter_map(|word| places(&folded, word).next());
            (starts.clone().count(), starts.min().unwrap_or(0), block, line)
        });
        let Some((count, start, block, line)) = found.min_by_key(|it| Reverse(it.0)) else {
            return (self.block, String::new());
        };
        let before = &line[..line.floor_char_boundary(start.saturating_sub(EXCERPT.0))];
        let from = before.rfind(' ').map_or(0, |space| space + 1);
        let text: String = line[from..].chars().take(EXCERPT.1).collect();
        let is_titled = words.iter().all(|word| places(&self.folded.0, word).next().is_some());
        let is_at_top = is_titled || count == 0 || block == self.block + 1;
        let block = if is_at_top { self.block } else { block };
        (block, if from > 0 { format!("…{text}") } else { text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_leads_to_a_section() {
        let (book, mut followed) = (Book::default(), 0);
        for chapter in &book.chapters {
            for address in chapter.links.iter().filter_map(|link| link.address.as_deref()) {
                if address != SAMPLE && !is_on_the_web(address) {
                    assert_eq!(book.at(address, chapter.name).err(), None, "in {}", chapter.name);
                    followed += 1;
                }
            }
        }
        assert!(followed > 30);
    }

    #[test]
    fn every_page_but_those_for_programmers_is_built_in() {
        let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
        let names = pages.map(|page| page.unwrap().file_name().into_string().unwrap());
        let mut left: Vec<_> =
            names.filter(|name| name.ends_with(".md") && !leads_somewhere(name)).collect();
        left.sort();
        assert_eq!(left, ["architecture.md", "library.md", "palette.md", "table-model.md"]);
    }
}
