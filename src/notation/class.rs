//! Sets of characters, such as `[a-z]`.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::quotes::rest_of_line;
use crate::text::is_invisible;

/// A set of characters, and a way to write it that reads back as the same set.
#[derive(Clone, Debug)]
pub struct CharClass {
    pub set: ClassUnicode,
    pub text: String,
}

impl PartialEq for CharClass {
    fn eq(&self, other: &Self) -> bool {
        self.set == other.set
    }
}

impl CharClass {
    /// Reads what stands between the brackets. It may use W3C's `#x20` and the escapes of a regex.
    pub fn read(inside: &str) -> Option<Self> {
        // In `[+-*/]` the dash cannot make a range, so it is meant as itself.
        [false, true].into_iter().find_map(|plain_dashes| {
            let text = format!("[{}]", as_regex(inside, plain_dashes));
            Some(Self {
                set: set_of(&regex_syntax::parse(&text).ok()?)?,
                text,
            })
        })
    }

    /// What stands between a `[` at the start of `text` and the next `]` that is not escaped.
    pub fn inside_brackets(text: &str) -> Option<&str> {
        Self::up_to_bracket(rest_of_line(text.strip_prefix('[')?))
    }

    /// The same for a class of any length, which has no space in it.
    pub fn inside_long_brackets(text: &str) -> Option<&str> {
        Self::up_to_bracket(text.strip_prefix('[')?.split(' ').next()?)
    }

    fn up_to_bracket(line: &str) -> Option<&str> {
        let mut is_escaped = false;
        for (offset, c) in line.char_indices() {
            if c == ']' && !is_escaped {
                return (offset > 0).then(|| &line[..offset]);
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        None
    }

    pub fn contains(&self, c: char) -> bool {
        contains(&self.set, c)
    }

    pub fn range(first: char, last: char) -> ClassUnicode {
        ClassUnicode::new([ClassUnicodeRange::new(first, last)])
    }

    pub fn in_any_case(mut set: ClassUnicode) -> ClassUnicode {
        let is_ascii = set.is_ascii();
        set.case_fold_simple();
        if is_ascii {
            // Unicode would add the Kelvin sign to `k`.
            set.intersect(&Self::range('\0', '\x7F'));
        }
        set
    }

    pub fn complement(mut set: ClassUnicode) -> ClassUnicode {
        set.negate();
        set
    }

    /// The characters of a Unicode property, such as `Lu` or `Script=Greek`.
    pub fn property(name: &str) -> Option<ClassUnicode> {
        set_of(&regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?)
    }

    /// The characters of `[:alpha:]` and its like.
    pub fn posix(name: &str) -> Option<ClassUnicode> {
        if name.len() > 3 {
            set_of(&regex_syntax::parse(&format!("[[:{name}:]]")).ok()?)
        } else {
            None
        }
    }

    pub fn everything() -> ClassUnicode {
        Self::range('\0', char::MAX)
    }

    pub fn of(set: ClassUnicode) -> Self {
        let mut rest = set.clone();
        rest.negate();
        let negated =
            set.ranges().is_empty() || (contains(&set, char::MAX) && !rest.ranges().is_empty());
        let mut text = String::from(if negated { "[^" } else { "[" });
        for range in if negated { rest.ranges() } else { set.ranges() } {
            text += &escaped(range.start());
            if range.end() > range.start() {
                text = format!("{text}-{}", escaped(range.end()));
            }
        }
        // `[_x]` would read back as an option of the rule `_x`, and `[ ]` as an empty one.
        if text.starts_with("[_") || text.starts_with("[ ") {
            text.insert(1, '\\');
        }
        Self {
            set,
            text: text + "]",
        }
    }

    pub fn hir(&self) -> Hir {
        Hir::class(Class::Unicode(self.set.clone()))
    }

    /// Whether it holds nearly every character, as `[^"]` does.
    pub fn is_negated(&self) -> bool {
        contains(&self.set, char::MAX)
    }

    pub fn is_blank(&self) -> bool {
        self.set
            .iter()
            .all(|range| (range.start()..=range.end()).all(char::is_whitespace))
    }
}

fn contains(set: &ClassUnicode, c: char) -> bool {
    set.iter()
        .any(|range| (range.start()..=range.end()).contains(&c))
}

fn set_of(hir: &Hir) -> Option<ClassUnicode> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set.clone()),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class(),
        HirKind::Literal(literal) => str::from_utf8(&literal.0)
            .ok()?
            .chars()
            .next()
            .map(|c| CharClass::range(c, c)),
        _ => None,
    }
}

fn escaped(c: char) -> String {
    match c {
        '[' | ']' | '\\' | '^' | '-' | '&' | '~' | '#' | '\'' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '\r' => "\\r".to_owned(),
        _ if is_invisible(c) => format!("\\x{{{:X}}}", c as u32),
        _ => c.to_string(),
    }
}

fn as_regex(inside: &str, plain_dashes: bool) -> String {
    let mut regex = String::new();
    let mut rest = inside;
    while let Some(c) = rest.chars().next() {
        if let Some((named, length)) = hex_character(rest) {
            regex += &escaped(named);
            rest = &rest[length..];
            continue;
        }
        rest = &rest[c.len_utf8()..];
        match (c, rest.chars().next()) {
            ('\\', Some(next)) => {
                regex += &match next {
                    // In a class it is a backspace, and no word boundary.
                    'b' => escaped('\u{8}'),
                    _ if next.is_ascii_alphabetic() => format!("\\{next}"),
                    _ => escaped(next),
                };
                rest = &rest[next.len_utf8()..];
            }
            ('^', _) if regex.is_empty() => regex.push('^'),
            ('-' | '–', Some(next))
                if next.is_alphanumeric()
                    && regex.ends_with(|last: char| last.is_alphanumeric() && last < next) =>
            {
                regex.push('-')
            }
            ('-' | '–', _) if !plain_dashes && !regex.ends_with('-') => regex.push('-'),
            _ => regex += &escaped(c),
        }
    }
    regex
}

/// The character that W3C's `#x20` names at the start of `text`, and the length of its name.
pub fn hex_character(text: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix("#x")?;
    let length = digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    Some((
        char::from_u32(u32::from_str_radix(&digits[..length], 16).ok()?)?,
        length + 2,
    ))
}
