//! Editing a cell of several lines, and moving by grapheme.

use super::harness::open;

const WORD: &str = if cfg!(target_os = "macos") { "alt" } else { "ctrl" };

/// Edits the only cell, which holds `text`, and returns what it holds afterwards.
fn edited(text: &str, keys: &str) -> String {
    let mut editor = open(format!("a,b\n\"{text}\",1\n"));
    editor.press(&format!("f2 {keys} enter")).view().table.cell(0, 0).unwrap()
}

#[test]
fn an_emoji_an_accented_letter_and_a_flag_are_each_one_step() {
    for one in ["e\u{301}", "👩‍👩‍👧", "👍🏽", "🇨🇦", "\u{1112}\u{1161}\u{11ab}", "\r\n"]
    {
        let three = one.repeat(3);
        assert_eq!(edited(&three, "backspace"), one.repeat(2));
        assert_eq!(edited(&three, "left left delete x"), format!("{one}x{one}"));
        assert_eq!(edited(&three, "primary+home right shift+right x"), format!("{one}x{one}"));
    }
}

#[test]
fn a_word_has_its_combining_accents() {
    let (text, left) = ("un cafe\u{301}s noir", format!("{WORD}+left"));
    assert_eq!(edited(text, &format!("{left} {left} x")), "un xcafe\u{301}s noir");
    assert_eq!(edited("e\u{301} b", &format!("home {WORD}+right x")), "e\u{301}x b");
}

#[test]
fn up_and_down_keep_their_column_past_a_short_line_whatever_the_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let text = |first: &str, last: &str| [first, "-", last].join(end);
        let before = text("e\u{301}bcd", "efgh");
        assert_eq!(edited(&before, "left up up x"), text("e\u{301}bcxd", "efgh"));
        assert_eq!(edited(&before, "up up home x down down end y"), text("xe\u{301}bcd", "efghy"));
        assert_eq!(edited(&before, "left shift+up shift+up x"), "e\u{301}bcxh");
        assert_eq!(edited(&before, "up up up x"), text("xe\u{301}bcd", "efgh"));
    }
}

#[test]
fn a_page_is_ten_lines_of_a_cell() {
    let lines = |marked: usize| {
        let line = |index| if index == marked { "-x" } else { "-" };
        (0..25).map(line).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(edited(&lines(99), "pageup pageup x"), lines(4));
    assert_eq!(edited(&lines(99), "pageup pageup pageup pagedown x"), lines(10));
}

#[test]
fn line_ends_stay_as_they_are_and_a_new_one_is_like_the_first() {
    open("a,b\n\"1\r\n2\n3\r4\",5\n")
        .press("f2 alt+enter x enter")
        .saves("a,b\n\"1\r\n2\n3\r4\r\nx\",5\n");
    assert_eq!(edited("1\r2", "alt+enter 3"), "1\r2\r3");
    assert_eq!(edited("1", "alt+enter 2"), "1\n2");
    assert!(!open("a,b\n\"1\r\n2\r\",5\n").press("f2 up home end enter").view().is_dirty);
}
