//! The manual: its contents, a search through it, and the page that is being read.

use std::cell::Cell;

use serde_json::json;

use super::book::{Book, Chapter, SAMPLE, Section, is_on_the_web, words};
use super::page::{Article, Entry, Look, Page, Reading, Tone};
use super::panel::SidePanel;
use crate::command::TextField;
use crate::editor::commands::help::OpenSample;
use crate::editor::prelude::*;

const MOST_STEPS_BACK: usize = 100;

crate::command! {
    /// Opens the manual. Type to search it.
    pub struct ShowManual("help.manual", "Manual")
        .icon("book-open").menu("Help", 0).windowed()
        .alias("help, documentation docs, user guide, how do i") {
        /// The page or section to open, such as `guide` or `computing#expressions`.
        topic: Option<String>,
    }

    /// Finds the sections of the manual that have some words. A script gets them, the best first,
    /// each with its `topic`, `title` and `text`.
    struct SearchManual("help.search", "Search the Manual")
        .icon("book-open-text").menu("Help", 0).alias("find in help, look up").transient() {
        /// The words.
        query: String,
    }

    /// Goes back to where you were in the manual.
    struct Back("manual.back", "Back in Manual")
        .icon("arrow-left").panel("manual", 0).context("manual", 0).windowed().repeats() {}

    /// Lists the pages of the manual.
    struct Contents("manual.contents", "Manual Contents")
        .icon("list").panel("manual", 0).context("manual", 0).windowed() {}

    /// Highlights another link or example on the manual's page.
    struct MoveToLink("manual.link", "Move to Link").hidden().windowed().repeats() {
        /// How many further on; negative for back.
        by: i64,
    }

    /// Follows a link of the manual's page, or copies an example.
    pub struct FollowLink("manual.follow", "Follow Link").icon("copy").hidden().windowed() {
        /// The link's number, from 1; the highlighted one by default.
        link: Option<usize>,
    }
}

#[derive(Default)]
pub struct Manual {
    book: Book,
    search: TextField,
    reading: Option<Reading>,
    /// Where Back leads: a search, the entry that was highlighted, and the page.
    trail: Vec<(String, usize, Option<Reading>)>,
    jumps: u64,
}

impl SideName for Manual {
    const NAME: &'static str = "manual";

    fn search(&self) -> Option<&TextField> {
        Some(&self.search)
    }
}

impl Manual {
    fn words(&self) -> Vec<String> {
        self.search.with_text(words)
    }

    /// The open page, unless the results of a search stand in its place.
    fn shown(&self) -> Option<&Reading> {
        self.reading.as_ref().filter(|_| self.words().is_empty())
    }

    fn chapter(&self) -> Option<&Chapter> {
        self.shown().map(|reading| &self.book.chapters[reading.chapter])
    }

    fn entry(&self, section: &Section, words: &[String]) -> Entry {
        let (icon, title, detail) = if words.is_empty() {
            let parts = self.book.sections.iter();
            let parts = parts.filter(|it| it.chapter == section.chapter && it.level == 2);
            let parts: Vec<&str> = parts.map(|it| it.title.as_str()).collect();
            let detail =
                if parts.is_empty() { section.excerpt(words).1 } else { parts.join(" · ") };
            ("book-open", section.title.clone(), detail)
        } else if section.block == 0 {
            ("book-open", section.title.clone(), section.excerpt(words).1)
        } else {
            let page = self.book.title(section.chapter).split(':').next().unwrap_or_default();
            ("text", format!("{page} › {}", section.title), section.excerpt(words).1)
        };
        let look = Look::Note { icon: (icon, Tone::Accent), is_dim: false, detail, button: None };
        Entry { label: title.clone(), title, look }
    }
}

/// Opens a chapter at a block, or else the contents.
fn go(side: &mut Side<Manual>, to: Option<(usize, usize)>) {
    let Side { list, own: manual } = side;
    let reading = to.map(|(chapter, block)| {
        let (marked, in_sight) = (manual.words(), Cell::new((block, block)));
        Reading { chapter, block, link: None, marked, lines: 0, in_sight }
    });
    let left = std::mem::replace(&mut manual.reading, reading);
    let highlight = left.as_ref().map_or(0, |left| left.chapter);
    manual.trail.push((manual.search.get(), list.highlight, left));
    manual.trail.drain(..manual.trail.len().saturating_sub(MOST_STEPS_BACK));
    manual.search.set("");
    manual.jumps += 1;
    list.go(highlight, false);
}

fn go_to_address(side: &mut Side<Manual>, address: &str) -> Fallible {
    let from = side.own.chapter().map_or("guide", |chapter| chapter.name);
    let Section { chapter, block, .. } = *side.own.book.at(address, from)?;
    side.own.search.set("");
    go(side, Some((chapter, block)));
    Ok(())
}

fn back(cx: &mut Context<'_, Side<Manual>>, _: Back) -> Fallible {
    let Some((search, highlight, reading)) = cx.own.trail.pop() else { return Ok(()) };
    cx.own.reading = reading.map(|it| Reading { block: it.in_sight.get().0, ..it });
    cx.own.search.set(&search);
    cx.own.jumps += 1;
    cx.list.go(highlight, false);
    Ok(())
}

/// Goes on from the highlighted link if that is on screen, and else from what is.
fn move_to_link(cx: &mut Context<'_, Side<Manual>>, MoveToLink { by }: MoveToLink) -> Fallible {
    let Manual { book, reading: Some(reading), .. } = &mut cx.own else { return Ok(()) };
    let (links, (first, last)) = (&book.chapters[reading.chapter].links, reading.in_sight.get());
    let from = match reading.link.filter(|link| (first..=last).contains(&links[*link].block)) {
        Some(link) => link as i64,
        None if by < 0 => links.partition_point(|link| link.block <= last) as i64,
        None => links.partition_point(|link| link.block < first) as i64 - 1,
    };
    if let Some(link) = from.saturating_add(by).checked_rem_euclid(links.len() as i64) {
        let block = links[link as usize].block;
        reading.link = Some(link as usize);
        reading.in_sight.set((first.min(block), last.max(block)));
    }
    Ok(())
}

fn follow(cx: &mut Context<'_, Side<Manual>>, FollowLink { link }: FollowLink) -> Fallible {
    let (chapter, reading) = cx.own.chapter().zip(cx.own.shown()).ok_or("No page is open")?;
    let link = link.map_or(reading.link, |number| number.checked_sub(1));
    let link = link.and_then(|link| chapter.links.get(link)).ok_or("There is no such link")?;
    let (text, told) = match link.address.clone() {
        Some(address) if address == SAMPLE => return cx.forward(OpenSample {}),
        Some(address) if is_on_the_web(&address) => {
            if cx.commands.service::<Desktop>().is_some_and(|it| (it.browse)(&address).is_ok()) {
                cx.commands.notify(Level::Info, format!("Opening {address} in your browser."));
                return Ok(());
            }
            let told = format!("No browser could be started, so {address} has been copied.");
            (address, told)
        }
        Some(address) => return go_to_address(cx, &address),
        None => (chapter.blocks[link.block].plain(), "Copied the example.".to_owned()),
    };
    write_clipboard(cx.commands, text);
    cx.commands.notify(Level::Info, told);
    Ok(())
}

fn search(cx: &mut Context<'_, Window>, SearchManual { query }: SearchManual) -> Fallible {
    if cx.caller().is_person() {
        let scope = super::panel::open::<Manual>(cx.commands);
        if let Some(side) = cx.commands.state_mut::<Side<Manual>>(scope) {
            side.own.search.set(&query);
            side.list.go(0, false);
        }
        cx.commands.focus(scope);
        return Ok(());
    }
    let told = |it: &Section| json!({ "topic": it.address, "title": it.title, "text": it.body.join("\n\n") });
    let found: Vec<_> = Book::default().search(&words(&query)).into_iter().map(told).collect();
    cx.reply(found)
}

impl SidePanel for Manual {
    type Show = ShowManual;
    const TITLE: &'static str = "Manual";
    const SHARE: f32 = 0.5;
    const SEARCHES: bool = true;

    fn page<'a>(side: &'a Side<Self>, _: &'a Commands, _: Option<&'a View>) -> Page<'a> {
        let (manual, words) = (&side.own, side.own.words());
        let page = if let Some((chapter, reading)) = manual.chapter().zip(manual.shown()) {
            let article = Some(Article { chapter, reading, jumps: manual.jumps });
            Page { article, ..Page::default() }.headed(manual.book.title(reading.chapter).into())
        } else {
            let found = manual.book.search(&words);
            let heading =
                if words.is_empty() { "Contents".into() } else { counted(found.len(), "section") };
            match found.len() {
                0 => Page::empty("search", "No section has all these words. Try fewer."),
                count => Page::list(count, move |index| manual.entry(found[index], &words)),
            }
            .headed(heading)
        };
        Page { search: Some("Search the manual"), click_accepts: true, ..page }
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let words = cx.own.words();
        let section = cx.own.book.search(&words)[entry];
        let place = (section.chapter, section.excerpt(&words).0);
        go(cx, Some(place));
        Ok(())
    }

    fn scroll(side: &mut Side<Self>, by: i64) {
        if let Some(reading) = &mut side.own.reading {
            reading.lines = reading.lines.wrapping_add(by);
        }
    }

    fn stays_open(show: &ShowManual) -> bool {
        show.topic.is_some()
    }

    fn shown(side: &mut Side<Self>, show: ShowManual) -> Fallible {
        show.topic.map_or(Ok(()), |topic| go_to_address(side, &topic))
    }

    fn install(commands: &mut Commands) {
        let has_page = |side: &Query<'_, Side<Self>>| {
            CanExecute::when(side.own.shown().is_some(), "No page is open")
        };
        commands.flag::<Side<Self>>("reading", |side| side.own.shown().is_some());
        commands.handle(search);
        commands
            .handle(back)
            .can(|side| CanExecute::when(!side.own.trail.is_empty(), "This is where you began"));
        commands
            .handle(|cx: &mut Context<Side<Self>>, _: Contents| {
                go(cx, None);
                Ok(())
            })
            .can(|side| {
                let is_elsewhere = side.own.reading.is_some() || !side.own.words().is_empty();
                CanExecute::when(is_elsewhere, "These are the contents")
            });
        commands.handle(move_to_link).can(has_page);
        commands.handle(follow).can(has_page).can_with(|side, it| {
            let is_named = it.link.or(side.own.shown().and_then(|it| it.link)).is_some();
            CanExecute::when(is_named, "No link is highlighted. Tab goes to the next")
        });
    }
}
