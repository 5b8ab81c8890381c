//! Makes up for terminals that report typing and pasting in their own ways.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::keymap::typed_char;

/// Nobody types so many characters between two reads of the terminal.
const LONGEST_TYPED_BURST: usize = 20;
/// On Windows a dead key comes as a release alone, just as an Alt code does.
const DEAD_KEYS: &str = "^`´¨~";

/// Windows reports the release of each key too. Those are dropped, but for the release of a character
/// that was never pressed: that is how an Alt code arrives.
#[derive(Debug, Default)]
pub struct KeyReleases {
    held: Vec<char>,
}

impl KeyReleases {
    pub fn filter(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else {
            return Some(event);
        };
        let is_release = key.kind == KeyEventKind::Release;
        let KeyCode::Char(c) = key.code else {
            return (!is_release).then_some(event);
        };
        let index = self.held.iter().position(|&held| held == c);
        if !is_release {
            self.held.extend(index.is_none().then_some(c));
            return Some(event);
        }
        // If Shift is let go first, `!` is released as `1`.
        let is_alt_code = self.held.is_empty() && !DEAD_KEYS.contains(c);
        if !self.held.is_empty() {
            self.held.remove(index.unwrap_or(0));
        }
        is_alt_code.then(|| Event::Key(KeyCode::Char(c).into()))
    }
}

/// If some events that came at once begin with a paste, its text and how many events it takes.
/// Windows, and a terminal without bracketed paste, send one as keys. As keys, its tabs would move
/// the focus, and it would be undone a word at a time.
pub fn pasted_text(burst: &[Event]) -> Option<(String, usize)> {
    let text: String = burst.iter().map_while(pasted_char).collect();
    let has_lines = text.trim_end().contains(['\r', '\n']);
    let text = if has_lines {
        &text
    } else {
        text.split(['\t', '\r', '\n']).next()?
    };
    let length = text.chars().count();
    let is_paste = !text.starts_with(['\r', '\n']) && (has_lines || length > LONGEST_TYPED_BURST);
    is_paste.then(|| (text.to_owned(), length))
}

fn pasted_char(event: &Event) -> Option<char> {
    let &Event::Key(
        key @ KeyEvent {
            code, modifiers, ..
        },
    ) = event
    else {
        return None;
    };
    match (code, modifiers) {
        (KeyCode::Tab, KeyModifiers::NONE) => Some('\t'),
        (KeyCode::Enter, KeyModifiers::NONE) => Some('\r'),
        (KeyCode::Enter | KeyCode::Char('j'), KeyModifiers::CONTROL) => Some('\n'),
        _ => typed_char(key),
    }
}
