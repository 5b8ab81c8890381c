//! The escapes, comments and blocks of C, which parser generators share and embed.

/// The escapes of C and its heirs. Any other character stands for itself.
pub fn c_escape(text: &str) -> Option<(char, usize)> {
    let c = text.chars().next()?;
    let code = |start: usize, most: usize, radix: u32| {
        let digits = text[start..]
            .bytes()
            .take(most)
            .take_while(|&byte| char::from(byte).is_digit(radix))
            .count();
        let value = u32::from_str_radix(&text[start..start + digits], radix).ok()?;
        // Half of a surrogate pair is no character. The nearest one keeps a range as it was meant.
        let nearest = if value < 0xDC00 {
            '\u{D7FF}'
        } else {
            '\u{E000}'
        };
        (value <= char::MAX as u32)
            .then(|| (char::from_u32(value).unwrap_or(nearest), start + digits))
    };
    let control = "abfnrtv"
        .find(c)
        .map(|index| char::from(b"\x07\x08\x0C\n\r\t\x0B"[index]));
    match c {
        'u' if text[1..].starts_with('{') => code(2, 6, 16)
            .filter(|&(_, end)| text[end..].starts_with('}'))
            .map(|(c, end)| (c, end + 1)),
        'u' => code(1, 4, 16),
        'x' => code(1, 2, 16),
        '0'..='7' => code(0, 3, 8),
        _ => Some((control.unwrap_or(c), c.len_utf8())),
    }
}

/// The length of a `//` or `/* */` comment. One that is never closed takes the rest.
pub fn c_comment(_: &str, rest: &str) -> usize {
    if let Some(inside) = rest.strip_prefix("/*") {
        inside.find("*/").map_or(rest.len(), |end| end + 4)
    } else {
        line_comment("//", rest)
    }
}

pub fn line_comment(opener: &str, rest: &str) -> usize {
    if rest.starts_with(opener) {
        rest.find('\n').unwrap_or(rest.len())
    } else {
        0
    }
}

/// The length of the comment, string or character literal of C at the start of `text`, or 0.
pub fn c_opaque(text: &str) -> usize {
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
        return c_comment("", text);
    };
    let mut is_escaped = false;
    // An apostrophe that is not closed soon is no quote: it may be a lifetime, or in a comment of
    // another language.
    let reach = if quote == '"' {
        LONGEST_STRING
    } else {
        LONGEST_CHARACTER
    };
    for (offset, c) in text.char_indices().skip(1).take(reach) {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '\n' => break,
            _ if c == quote => return offset + 1,
            _ => {}
        }
    }
    0
}

const LONGEST_STRING: usize = 2_000;
const LONGEST_CHARACTER: usize = 80;

/// The length of the code at the start of `text`, up to the brace that closes its first.
pub fn c_block(text: &str) -> Option<usize> {
    block(text, c_opaque)
}

/// The same, where `opaque` gives the length of what can hide a brace.
pub fn block(text: &str, opaque: fn(&str) -> usize) -> Option<usize> {
    let mut depth = 0_usize;
    let mut offset = 0;
    loop {
        let c = text[offset..].chars().next()?;
        offset += opaque(&text[offset..]).max(c.len_utf8());
        match c {
            '{' => depth += 1,
            '}' if depth <= 1 => return Some(offset),
            '}' => depth -= 1,
            _ => {}
        }
    }
}

/// The length of `text` up to the closer that pairs with its first character.
pub fn balanced(text: &str, opener: char, closer: char) -> Option<usize> {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == opener) - i32::from(c == closer);
        depth == 0
    })?;
    Some(end + 1)
}
