//! Stand-ins for the characters that a terminal would act on or hide, and widths in columns.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// In bytes. No script or emoji needs more, and a longer one would be sent again at every frame.
const LONGEST_GRAPHEME: usize = 256;

/// The half-width marks of `ｶﾞ` and `ﾊﾟ`. Terminals give each a cell, and versions of unicode-width
/// one or none.
pub const SOUND_MARKS: [char; 2] = ['\u{FF9E}', '\u{FF9F}'];

fn cells(grapheme: &str) -> usize {
    grapheme
        .split(SOUND_MARKS)
        .map(|part| part.width() + 1)
        .sum::<usize>()
        - 1
}

/// Whether a character is white space or has no width.
pub fn is_invisible(c: char) -> bool {
    c.is_whitespace() || (c.width().unwrap_or(0) == 0 && !SOUND_MARKS.contains(&c))
}

/// Characters that break the line or turn the direction of what follows.
fn disturbs_layout(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// What to draw for one grapheme. It is at least one column wide and holds no control character.
pub fn glyph(grapheme: &str) -> Cow<'_, str> {
    match grapheme.chars().next() {
        Some('\n' | '\r') => "↵".into(),
        Some('\t') => "→".into(),
        Some(c @ '\0'..='\x1F') => char::from_u32(0x2400 + c as u32)
            .unwrap_or('?')
            .to_string()
            .into(),
        _ if grapheme.len() > LONGEST_GRAPHEME || grapheme.chars().any(disturbs_layout) => {
            "\u{FFFD}".into()
        }
        _ if cells(grapheme) == 0 => "◌".into(),
        _ => grapheme.into(),
    }
}

/// The text with each grapheme as its [`glyph`].
pub fn visible(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        text.into()
    } else {
        text.graphemes(true).map(glyph).collect::<String>().into()
    }
}

/// Whether each character is a grapheme of one column, as ASCII and box-drawing characters are.
fn is_plain(text: &str) -> bool {
    text.chars()
        .all(|c| matches!(c, ' '..='~' | '─'..='◆' | '…' | '·'))
}

/// The columns that the text takes once it is [`visible`].
pub fn width(text: &str) -> usize {
    if is_plain(text) {
        text.chars().count()
    } else {
        text.graphemes(true).map(|part| cells(&glyph(part))).sum()
    }
}

/// The text made [`visible`] and cut to `columns`, with `…` where some is left out.
pub fn clip(text: &str, columns: usize) -> String {
    let mut shown = String::new();
    let mut used = 0;
    // The length in bytes of the longest prefix that leaves a column for the ellipsis.
    let mut fits_with_ellipsis = 0;
    for part in text.graphemes(true).map(glyph) {
        used += cells(&part);
        if used > columns {
            shown.truncate(fits_with_ellipsis);
            if columns > 0 {
                shown.push('…');
            }
            break;
        }
        shown.push_str(&part);
        if used < columns {
            fits_with_ellipsis = shown.len();
        }
    }
    shown
}
