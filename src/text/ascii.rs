//! ASCII stand-ins for the symbols that parsescope draws with, for terminals and fonts that lack
//! them.

use std::borrow::Cow;

/// Each stand-in is one column wide, as its symbols are, so no layout changes.
const STAND_INS: [(&str, char); 18] = [
    ("─━═–—−", '-'),
    ("│┃║", '|'),
    ("╭╮╰╯├┤┬┴┼┏┓┗┛╔╗╚╝", '+'),
    ("▾▼↓", 'v'),
    ("▸▶›→", '>'),
    ("⇒", '='),
    ("◀‹←", '<'),
    ("▲↑", '^'),
    ("●◆•", '*'),
    ("✗", 'x'),
    ("✓█", '#'),
    ("…≈", '~'),
    ("·", '.'),
    ("“”", '"'),
    ("ε", 'e'),
    ("∅", '0'),
    ("␣", '_'),
    ("↵", '$'),
];

/// The stand-in for one of parsescope's own symbols.
pub fn ascii_char(c: char) -> Option<char> {
    match c {
        _ if c.is_ascii() => None,
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        '\u{2400}'..='\u{241F}' | '\u{FFFD}' | '◌' => Some('?'),
        _ => STAND_INS
            .iter()
            .find(|(symbols, _)| symbols.contains(c))
            .map(|&(_, plain)| plain),
    }
}

/// The text with stand-ins for parsescope's own symbols. The user's letters stay as they are.
pub fn ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        text.into()
    } else {
        text.chars().map(|c| ascii_char(c).unwrap_or(c)).collect()
    }
}
