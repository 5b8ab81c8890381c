//! The editor of the Input pane.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use parsescope::internals::KeyReleases;
use ratatui::style::Modifier;

use crate::common::*;

/// The input after the keys, with `|` typed where the cursor has got to.
#[track_caller]
fn edits(input: &str, keys: &str, wanted: &str) {
    assert_eq!(
        Driver::new(&["--", input])
            .keys(keys)
            .type_text("|")
            .input(),
        wanted
    );
}

#[test]
fn the_cursor_moves_by_character_word_and_line() {
    edits("ab + cd", "Left Left Right", "ab + c|d");
    edits("ab + cd", "Alt+b Ctrl+Left", "ab |+ cd");
    edits("ab + cd", "Ctrl+A Alt+f", "ab| + cd");
    edits("long line\nab\nanother", "Up Up", "long li|ne\nab\nanother");
    edits("长长\nabcd", "Left Left Up", "长|长\nabcd");
    edits("e\u{301}👩‍🔬", "Left", "e\u{301}|👩‍🔬");
}

#[test]
fn the_readline_keys_delete() {
    edits("e\u{301}👩‍🔬", "Backspace", "e\u{301}|");
    edits("one two three", "Ctrl+W Ctrl+H", "one two|");
    edits("one two", "Home Delete Ctrl+Delete", "| two");
    edits("a\nbcd", "Left Ctrl+U", "a\n|d");
    edits("ab\ncd", "Ctrl+Home Ctrl+K Ctrl+K Ctrl+E Alt+y", "cd\n|");
}

#[test]
fn typing_replaces_the_selection() {
    edits("1 + 23", "Shift+Left Shift+Left", "1 + |");
    edits("1 + 23", "Shift+Home Left", "|1 + 23");
    let mut driver = Driver::new(&["1 + 23"]);
    driver
        .click("+ 23")
        .mouse(MouseEventKind::Drag(MouseButton::Left), (7, 2));
    assert_eq!(driver.marked("Input", Modifier::REVERSED), "+ 2");
}

#[test]
fn undo_goes_by_word_and_a_paste_is_one_edit() {
    let mut driver = Driver::new(&[""]);
    assert_eq!(
        driver.type_text("alpha + beta").keys("Ctrl+Z").input(),
        "alpha + "
    );
    assert_eq!(driver.keys("Ctrl+Z Ctrl+Z Ctrl+Y").input(), "alpha ");
    assert_eq!(driver.paste("= 1\r\n2\r3").input(), "alpha = 1\n2\n3");
    assert_eq!(driver.keys("Ctrl+Z").input(), "alpha ");
}

#[test]
fn the_first_typed_key_replaces_the_example() {
    let mut driver = Driver::new(&[]);
    assert_eq!(driver.type_text("q?").input(), "q?");
    assert_eq!(driver.keys("Ctrl+Z").input(), "8 - 3 - 2 * 2");
    assert_eq!(
        Driver::new(&[]).keys("Left").type_text("1").input(),
        "8 - 3 - 2 * 12"
    );
}

#[test]
fn the_cursor_and_the_marks_are_right_for_wide_and_invisible_characters() {
    for (input, column) in [
        ("长度", 4),
        ("e\u{301}x", 2),
        ("👩‍🔬", 2),
        ("a\tb", 5),
        ("\u{1b}\u{200b}", 2),
    ] {
        assert_eq!(
            Driver::new(&[input]).cursor.unwrap().x,
            2 + column,
            "{input:?}"
        );
    }
    let mut driver = Driver::new(&["长 *\t(e\u{301} + 1)"]);
    assert_eq!(driver.marked("Input", Modifier::UNDERLINED), "( )");
    assert_eq!(
        driver.click("e\u{301} +").type_text("2*").input(),
        "长 *\t(2*e\u{301} + 1)"
    );
}

#[test]
fn a_long_text_scrolls_to_the_cursor() {
    let mut driver = Driver::new(&[&format!("{}789", "1 + ".repeat(20_000))]);
    assert!(driver.pane("Input").ends_with("1 + 789"));
    assert!(driver.keys("Home").pane("Input").starts_with("1 + 1"));
    let lines: Vec<String> = (1..=50).map(|number| number.to_string()).collect();
    let mut driver = Driver::new(&[&lines.join("\n")]);
    assert!(driver.pane("Input").starts_with(" 1 1\n 2 2"));
    assert!(
        driver
            .keys("Ctrl+End")
            .pane("Input")
            .ends_with("49 49\n50 50")
    );
    let inside = driver.find("49 49");
    assert!(
        driver
            .mouse(MouseEventKind::ScrollUp, inside)
            .pane("Input")
            .ends_with("47")
    );
}

#[test]
fn control_with_alt_types_only_where_it_is_altgr() {
    let mut driver = Driver::new(&[""]);
    assert_eq!(
        driver.keys("Ctrl+Alt+W").input(),
        if cfg!(windows) { "w" } else { "" }
    );
}

#[test]
fn a_release_types_only_if_it_is_an_alt_code() {
    use KeyEventKind::{Press, Release};
    let events = [
        ('a', Press),
        ('a', Release),
        ('!', Press),
        ('1', Release),
        ('^', Release),
        ('π', Release),
    ];
    let mut releases = KeyReleases::default();
    let mut driver = Driver::new(&[""]);
    for (c, kind) in events {
        let event = KeyEvent::new_with_kind(KeyCode::Char(c), KeyModifiers::NONE, kind);
        if let Some(event) = releases.filter(Event::Key(event)) {
            driver.send(event);
        }
    }
    assert_eq!(driver.input(), "a!π");
}

#[test]
fn a_paste_that_comes_as_keys_keeps_its_tabs_and_is_one_edit() {
    let mut driver = Driver::new(&["x"]);
    let burst: Vec<Event> = "= 1 Enter Tab 2 + 3 Enter Tab 4"
        .split(' ')
        .map(key)
        .collect();
    driver.explorer.handle_burst(&burst);
    assert_eq!(driver.draw().input(), "x=1\n\t2+3\n\t4");
    assert_eq!(driver.keys("Ctrl+Z").input(), "x");
}

#[test]
fn halfwidth_sound_marks_take_a_column_each() {
    let mut driver = Driver::new(&["ｶﾞｷﾞ"]);
    assert_eq!(driver.cursor.unwrap().x, 2 + 4);
    let drawn: String = (2..6)
        .map(|x| driver.draw().buffer[(x, 2)].symbol().to_owned())
        .collect();
    assert_eq!(drawn.replace(' ', ""), "ｶﾞｷﾞ");
}

#[test]
fn control_c_copies_a_selection_and_otherwise_quits() {
    let mut driver = Driver::new(&["1 + 23"]);
    driver.keys("Shift+Left Ctrl+C").shows("copied");
    assert!(!driver.explorer.has_quit());
    assert!(driver.keys("Right Ctrl+C").explorer.has_quit());
}

#[test]
fn find_selects_each_match_in_turn() {
    let mut driver = Driver::new(&["ab + 1\nAb + 2"]);
    driver.keys("Ctrl+F").type_text("ab\n").keys("Ctrl+F Enter");
    assert_eq!(driver.type_text("c").input(), "ab + 1\nc + 2");
    let mut cyrillic = Driver::new(&["1 + Москва"]);
    assert_eq!(
        cyrillic.keys("Ctrl+F").type_text("москва\n2").input(),
        "1 + 2"
    );
    driver
        .keys("Ctrl+F")
        .type_text("z\n")
        .shows("there is no `z`");
}

#[test]
fn a_heap_of_combining_marks_is_drawn_as_one_sign() {
    let mut driver = Driver::new(&[""]);
    driver.paste(&format!("1 + a{}", "\u{301}".repeat(1_000)));
    assert_eq!(driver.pane("Input"), "1 + \u{FFFD}");
}
