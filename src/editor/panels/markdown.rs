//! Reading a page of the manual into blocks that can be searched and drawn.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// A stretch of text in one style.
#[derive(Clone, Default)]
pub struct Run {
    pub text: String,
    pub is_code: bool,
    pub is_strong: bool,
    pub is_stressed: bool,
    /// Its place among the page's [`Link`]s.
    pub link: Option<usize>,
}

pub enum Block {
    Heading {
        level: usize,
        text: Vec<Run>,
    },
    Paragraph {
        /// How many lists it is in.
        depth: usize,
        /// The bullet or number, if it begins an item.
        marker: Option<String>,
        text: Vec<Run>,
    },
    /// An example, and the link that copies it.
    Code {
        text: String,
        link: usize,
    },
    /// The cells of each row, from the header down.
    Table(Vec<Vec<Vec<Run>>>),
}

/// Something on a page that can be chosen.
pub struct Link {
    pub block: usize,
    /// Where it leads, as written. One with no address copies its block.
    pub address: Option<String>,
}

pub fn plain(text: &[Run]) -> String {
    text.iter().map(|run| run.text.as_str()).collect()
}

impl Block {
    /// Its words, without styles.
    pub fn plain(&self) -> String {
        match self {
            Self::Heading { text, .. } | Self::Paragraph { text, .. } => plain(text),
            Self::Code { text, .. } => text.clone(),
            Self::Table(rows) => {
                let row = |row: &Vec<Vec<Run>>| {
                    row.iter().map(|cell| plain(cell)).collect::<Vec<_>>().join(": ")
                };
                rows.iter().map(row).collect::<Vec<_>>().join("\n")
            }
        }
    }
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    links: Vec<Link>,
    text: Vec<Run>,
    style: Run,
    /// The next number of each list that is open, if it has numbers.
    lists: Vec<Option<u64>>,
    marker: Option<String>,
    rows: Vec<Vec<Vec<Run>>>,
    is_in_picture: bool,
    /// The address of the open link, if that leads out of the manual.
    beyond: Option<String>,
}

impl Reader {
    fn add(&mut self, text: &str, is_code: bool) {
        if !self.is_in_picture {
            self.text.push(Run { text: text.to_owned(), is_code, ..self.style.clone() });
        }
    }

    fn link(&mut self, address: Option<String>) -> usize {
        self.links.push(Link { block: self.blocks.len(), address });
        self.links.len() - 1
    }

    fn end_paragraph(&mut self) {
        if !self.text.is_empty() {
            let (marker, text) = (self.marker.take(), std::mem::take(&mut self.text));
            self.blocks.push(Block::Paragraph { depth: self.lists.len(), marker, text });
        }
    }

    fn start(&mut self, tag: Tag<'_>, leads_somewhere: fn(&str) -> bool) {
        match tag {
            Tag::List(first) => {
                self.end_paragraph();
                self.lists.push(first);
            }
            Tag::Item => {
                let number = self.lists.last_mut().and_then(Option::as_mut);
                let number = number.map(|next| std::mem::replace(next, *next + 1));
                self.marker = Some(number.map_or("•".to_owned(), |number| format!("{number}.")));
            }
            Tag::CodeBlock(_) | Tag::Table(_) => self.end_paragraph(),
            Tag::TableHead | Tag::TableRow => self.rows.push(Vec::new()),
            Tag::Strong => self.style.is_strong = true,
            Tag::Emphasis => self.style.is_stressed = true,
            Tag::Image { .. } => self.is_in_picture = true,
            Tag::Link { dest_url, .. } if leads_somewhere(&dest_url) => {
                self.style.link = Some(self.link(Some(dest_url.into_string())));
            }
            Tag::Link { dest_url, .. } => self.beyond = Some(dest_url.into_string()),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Paragraph | TagEnd::Item => self.end_paragraph(),
            TagEnd::List(_) => _ = self.lists.pop(),
            TagEnd::Heading(level) => {
                let text = std::mem::take(&mut self.text);
                self.blocks.push(Block::Heading { level: level as usize, text });
            }
            TagEnd::CodeBlock => {
                let text = plain(&std::mem::take(&mut self.text)).trim_end().to_owned();
                let link = self.link(None);
                self.blocks.push(Block::Code { text, link });
            }
            TagEnd::TableCell => {
                let cell = std::mem::take(&mut self.text);
                self.rows.last_mut().into_iter().for_each(|row| row.push(cell.clone()));
            }
            TagEnd::Table => self.blocks.push(Block::Table(std::mem::take(&mut self.rows))),
            TagEnd::Strong => self.style.is_strong = false,
            TagEnd::Emphasis => self.style.is_stressed = false,
            TagEnd::Image => self.is_in_picture = false,
            TagEnd::Link => {
                self.style.link = None;
                if let Some(address) = self.beyond.take() {
                    let file = address.split('#').next().unwrap_or_default();
                    let file = file.strip_prefix("../").map_or(format!("docs/{file}"), Into::into);
                    self.add(&format!(" ({file} in the source)"), false);
                }
            }
            _ => {}
        }
    }
}

/// The blocks and links of a page. Pictures are left out, and a link that `leads_somewhere`
/// refuses becomes text that names its file.
pub fn read(page: &str, leads_somewhere: fn(&str) -> bool) -> (Vec<Block>, Vec<Link>) {
    let mut reader = Reader::default();
    for event in Parser::new_ext(page, Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => reader.start(tag, leads_somewhere),
            Event::End(tag) => reader.end(tag),
            Event::Text(text) | Event::InlineHtml(text) => reader.add(&text, false),
            Event::Code(text) => reader.add(&text, true),
            Event::SoftBreak => reader.add(" ", false),
            Event::HardBreak => reader.add("\n", false),
            _ => {}
        }
    }
    (reader.blocks, reader.links)
}
