//! What the exact readers share: a place in a text, and the ways to go on from it.

use super::Syntax;
use super::syntax::nested_too_deeply;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Count, Quantifier};
use crate::limits;
use crate::source::Span;
use crate::text::words::{grouped, quoted};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The length of the comment at the start of the second text, or 0. The first text is what stands
/// before it.
pub type CommentLength = fn(&str, &str) -> usize;

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    /// The end of the last symbol that was taken.
    last_end: usize,
    /// The brackets that are open.
    depth: usize,
    comment_length: CommentLength,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, offset: usize, comment_length: CommentLength) -> Self {
        Self {
            text,
            offset,
            last_end: offset,
            depth: 0,
            comment_length,
        }
    }

    /// Skips white space and comments, and returns the text from there on.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let rest = self.text[self.offset..].trim_start();
            self.offset = self.text.len() - rest.len();
            match (self.comment_length)(&self.text[..self.offset], rest) {
                0 => return rest,
                length => self.offset += length,
            }
        }
    }

    /// The text that touches the last symbol. The next [`Self::bump`] starts there.
    pub fn touching(&mut self) -> &'a str {
        self.offset = self.last_end;
        &self.text[self.offset..]
    }

    /// Whether the last symbol ends with a character.
    pub fn follows(&self, c: char) -> bool {
        self.text[..self.last_end].ends_with(c)
    }

    /// Whether the next symbol is the first of its line.
    pub fn is_at_new_line(&mut self) -> bool {
        self.rest();
        self.last_end == 0 || self.text[self.last_end..self.offset].contains('\n')
    }

    /// The empty span before the next symbol.
    pub fn here(&mut self) -> Span {
        self.rest();
        Span::at(self.offset)
    }

    /// From the start of a span to the end of the last symbol.
    pub fn since(&self, start: Span) -> Span {
        Span::new(start.start().min(self.last_end), self.last_end)
    }

    pub fn bump(&mut self, length: usize) -> Span {
        self.offset += length;
        self.last_end = self.offset;
        Span::new(self.offset - length, self.offset)
    }

    pub fn sees(&mut self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let is_next = self.sees(symbol);
        if is_next {
            self.bump(symbol.len());
        }
        is_next
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{symbol}`")))
        }
    }

    /// Takes a letter or `_`, and then letters, digits, `_` and the `extra` characters.
    pub fn name(&mut self, extra: &str) -> Option<(&'a str, Span)> {
        let rest = self.rest();
        let name = rest
            .split(|c: char| !c.is_alphanumeric() && c != '_' && !extra.contains(c))
            .next()?;
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            .then(|| (name, self.bump(name.len())))
    }

    pub fn expect_name(&mut self, extra: &str) -> Parsed<(&'a str, Span)> {
        self.name(extra).ok_or_else(|| self.expected("a name"))
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.attempt(|scanner| scanner.name("").filter(|&(name, _)| name == keyword))
            .is_some()
    }

    /// Reads something, and goes back if it is not there.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        let result = read(&mut copy)?;
        *self = copy;
        Some(result)
    }

    /// Whether `read` would succeed here. It takes nothing.
    pub fn looks_at<T>(&self, read: impl FnOnce(&mut Self) -> Option<T>) -> bool {
        let mut copy = *self;
        read(&mut copy).is_some()
    }

    /// Takes the digits of a count, if there are any.
    pub fn number(&mut self) -> Parsed<Option<u32>> {
        let rest = self.rest();
        let length = rest.bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return Ok(None);
        }
        let span = self.bump(length);
        match rest[..length].parse::<u32>() {
            Ok(number) if number as usize <= limits::COUNT => Ok(Some(number)),
            _ => Err(Diagnostic::error(
                Code::Limit,
                span,
                format!("this count is over the limit of {}", grouped(limits::COUNT)),
            )
            .into()),
        }
    }

    /// `3`, `2,4`, `2,` or `,4`, with `between` for the comma.
    pub fn count(&mut self, between: &str) -> Parsed<Count> {
        let start = self.here();
        let min = self.number()?;
        let max = match min {
            _ if self.eat(between) => self.number()?,
            Some(exact) => Some(exact),
            None => return Err(self.expected("a number")),
        };
        let min = min.unwrap_or(0);
        if max.is_some_and(|max| max < min) {
            return Err(Diagnostic::error(
                Code::Notation,
                self.since(start),
                "this count ends below its start",
            )
            .into());
        }
        Ok(Count { min, max })
    }

    /// Takes a `?`, a `*` or a `+`.
    pub fn quantifier(&mut self) -> Option<Quantifier> {
        let signs = [
            ("?", Quantifier::ZeroOrOne),
            ("*", Quantifier::ZeroOrMore),
            ("+", Quantifier::OneOrMore),
        ];
        signs
            .into_iter()
            .find(|(sign, _)| self.eat(sign))
            .map(|(_, quantifier)| quantifier)
    }

    /// Goes one level deeper into a rule, at a bracket or a sign.
    pub fn open(&mut self, opener: Span) -> Parsed<()> {
        self.depth += 1;
        if self.depth > limits::GRAMMAR_NESTING {
            Err(nested_too_deeply(opener))
        } else {
            Ok(())
        }
    }

    /// Takes the closer of what [`Self::open`] began. It is empty after a sign.
    pub fn close(&mut self, opener: Span, closer: &str) -> Parsed<()> {
        self.depth -= 1;
        if closer.is_empty() {
            return Ok(());
        }
        self.expect(closer)
            .map_err(|error| error.related(opener, "this is still open").into())
    }

    /// Fails if signs such as `x+?*` have made something too deep.
    pub fn check_depth(&self, syntax: &Syntax) -> Parsed<()> {
        let chain = std::iter::successors(Some(syntax), |outer| match outer.parts() {
            [only] => Some(only),
            _ => None,
        });
        if chain.count() > MAX_SIGNS {
            Err(nested_too_deeply(syntax.span))
        } else {
            Ok(())
        }
    }

    /// Takes a text in quotes. `escape` reads what follows a backslash, and gives its length.
    pub fn quoted(&mut self, escape: Escape) -> Parsed<(String, Span)> {
        let rest = self.rest();
        let closer = match rest.chars().next() {
            Some(opener @ ('"' | '\'')) => opener,
            _ => return Err(self.expected("a text in quotes")),
        };
        let mut text = String::new();
        let mut length = 1;
        while !rest[length..].starts_with(closer) {
            let Some((c, taken)) = character(&rest[length..], escape) else {
                return Err(self.expected("a quote that is closed, with escapes that are known"));
            };
            text.push(c);
            length += taken;
        }
        Ok((text, self.bump(length + 1)))
    }

    /// Takes embedded code in braces, of which `length_of` finds the end.
    pub fn code(&mut self, length_of: fn(&str) -> Option<usize>) -> Parsed<(&'a str, Span)> {
        let rest = self.rest();
        match length_of(rest) {
            Some(length) => Ok((&rest[..length], self.bump(length))),
            None => Err(Diagnostic::error(
                Code::Notation,
                Span::new(self.offset, self.offset + 1),
                "this code is never closed",
            )
            .into()),
        }
    }

    pub fn expected(&mut self, what: &str) -> Box<Diagnostic> {
        let found = self.rest().split_whitespace().next().unwrap_or_default();
        let message = match found {
            "" => format!("expected {what}, but the file ends"),
            _ => format!("expected {what}, found {}", quoted(found)),
        };
        Diagnostic::error(
            Code::Notation,
            Span::new(self.offset, self.offset + found.len()),
            message,
        )
        .into()
    }
}

/// How many signs may stand on one item.
const MAX_SIGNS: usize = 8;

/// Reads what follows a backslash: the character, and the bytes that it takes.
pub type Escape = fn(&str) -> Option<(char, usize)>;

/// The character at the start of `text`, and the bytes that it takes.
pub fn character(text: &str, escape: Escape) -> Option<(char, usize)> {
    match text.strip_prefix('\\') {
        Some(after) => escape(after).map(|(c, length)| (c, length + 1)),
        None => text.chars().next().map(|c| (c, c.len_utf8())),
    }
}

pub fn unsupported(span: Span, what: &str, help: &str) -> Diagnostic {
    Diagnostic::error(Code::Unsupported, span, format!("{what} is not supported")).help(help)
}
