//! Parses a pattern of flex. It ends at the first space outside quotes and brackets.
//!
//! ```text
//! pattern  ::= [ '^' ] choice [ '/' choice | '$' ]
//! choice   ::= sequence { '|' sequence }
//! sequence ::= { atom { '*' | '+' | '?' | '{' count '}' } }
//! atom     ::= character | string | '.' | '{' name '}' | class { ( '{-}' | '{+}' ) class }
//!            | '(' [ '?' flags ':' ] choice ')'
//! ```

use regex_syntax::hir::ClassUnicode;

use crate::grammar::Predicate;
use crate::notation::c_syntax::c_escape;
use crate::notation::exact::bracket::{Bracket, BracketStyle};
use crate::notation::exact::named;
use crate::notation::scanner::{Parsed, Scanner, character};
use crate::notation::{CharClass, Form, Syntax};
use crate::source::Span;

const CLASSES: BracketStyle = BracketStyle {
    escape: c_escape,
    negates: true,
    is_posix: true,
};

#[derive(Clone, Copy, Default)]
struct Flags {
    is_caseless: bool,
    dot_matches_line_break: bool,
    ignores_spaces: bool,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    flags: Flags,
}

/// The pattern that starts at `offset`.
pub fn read(text: &str, offset: usize, is_caseless: bool) -> Parsed<Syntax> {
    let mut parser = Parser {
        scanner: Scanner::new(text, offset, |_, _| 0),
        flags: Flags {
            is_caseless,
            ..Flags::default()
        },
    };
    let start = Span::at(offset);
    let mut items = Vec::from_iter(parser.eat("^").then(|| Syntax::new(Form::LineStart, start)));
    items.push(parser.choice()?);
    let mut context = Vec::from_iter(parser.eat("/").then(|| parser.choice()).transpose()?);
    context.extend(
        parser
            .eat("$")
            .then(|| Syntax::text("\n".to_owned(), start)),
    );
    if parser.rest().starts_with(|c: char| !c.is_whitespace()) {
        return Err(parser.scanner.expected("the end of the pattern"));
    }
    let span = parser.scanner.since(start);
    if !context.is_empty() {
        items.push(Syntax::sequence(context, span).with_predicate(Predicate::And, span));
    }
    Ok(Syntax {
        span,
        ..Syntax::sequence(items, span)
    })
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        if self.flags.ignores_spaces {
            self.scanner.rest()
        } else {
            self.scanner.touching()
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.rest().starts_with(sign) && self.scanner.eat(sign)
    }

    fn choice(&mut self) -> Parsed<Syntax> {
        let mut options = vec![self.sequence()?];
        while self.eat("|") {
            options.push(self.sequence()?);
        }
        Ok(Syntax::choice(options, Span::default()))
    }

    fn sequence(&mut self) -> Parsed<Syntax> {
        let mut items: Vec<Syntax> = Vec::new();
        while !self.at_end_of_sequence() {
            let item = self.repetition()?;
            // `i` and `f` are the text `if`.
            match (items.last_mut().map(|last| &mut last.form), &item.form) {
                (Some(Form::Literal(text)), Form::Literal(more))
                | (Some(Form::Caseless(text)), Form::Caseless(more)) => text.push_str(more),
                _ => items.push(item),
            }
        }
        Ok(Syntax::sequence(items, Span::default()))
    }

    fn at_end_of_sequence(&mut self) -> bool {
        let ends = |text: &str| text.chars().next().is_none_or(|c| c.is_ascii_whitespace());
        let rest = self.rest();
        ends(rest) || rest.starts_with(['|', ')', '/']) || rest.strip_prefix('$').is_some_and(ends)
    }

    fn repetition(&mut self) -> Parsed<Syntax> {
        let mut item = self.atom()?;
        let start = item.span;
        loop {
            let count = match self.rest().as_bytes() {
                [b'*' | b'+' | b'?', ..] => self.scanner.quantifier().map(Into::into),
                [b'{', b'0'..=b'9', ..] => {
                    self.scanner.bump(1);
                    let count = self.scanner.count(",")?;
                    self.scanner.expect("}")?;
                    Some(count)
                }
                _ => None,
            };
            let Some(count) = count else {
                return Ok(item);
            };
            item = item.counted(count, self.scanner.since(start));
            self.scanner.check_depth(&item)?;
        }
    }

    fn atom(&mut self) -> Parsed<Syntax> {
        let rest = self.rest();
        let (text, span) = match rest.chars().next() {
            Some('"') => self.scanner.quoted(c_escape)?,
            Some('(') => return self.group(),
            Some('[') => return self.classes(),
            Some('.') if self.flags.dot_matches_line_break => {
                return Ok(Syntax::new(Form::Any, self.scanner.bump(1)));
            }
            Some('.') => {
                return Ok(Syntax::one_of(
                    CharClass::complement(CharClass::range('\n', '\n')),
                    self.scanner.bump(1),
                ));
            }
            Some('{') => {
                self.scanner.bump(1);
                let (name, span) = self.scanner.expect_name("-")?;
                self.scanner.expect("}")?;
                return Ok(named(name, span));
            }
            _ => {
                let (c, length) = character(rest, c_escape)
                    .ok_or_else(|| self.scanner.expected("a character"))?;
                (c.to_string(), self.scanner.bump(length))
            }
        };
        Ok(if self.flags.is_caseless {
            Syntax::caseless(text, span)
        } else {
            Syntax::text(text, span)
        })
    }

    fn group(&mut self) -> Parsed<Syntax> {
        let opener = self.scanner.bump(1);
        self.scanner.open(opener)?;
        let outer = self.flags;
        if let Some((letters, _)) = self
            .scanner
            .touching()
            .strip_prefix('?')
            .and_then(|after| after.split_once(':'))
        {
            let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
            let flag = |letter: char, before: bool| {
                (before || on.contains(letter)) && !off.contains(letter)
            };
            self.flags = Flags {
                is_caseless: flag('i', outer.is_caseless),
                dot_matches_line_break: flag('s', outer.dot_matches_line_break),
                ignores_spaces: flag('x', outer.ignores_spaces),
            };
            self.scanner.bump(letters.len() + 2);
        }
        let inside = self.choice()?;
        self.flags = outer;
        self.scanner.close(opener, ")")?;
        Ok(Syntax {
            span: opener,
            ..inside
        })
    }

    fn classes(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let mut set = self.class()?;
        loop {
            if self.eat("{-}") {
                set.difference(&self.class()?);
            } else if self.eat("{+}") {
                set.union(&self.class()?);
            } else {
                return Ok(Syntax::one_of(set, self.scanner.since(start)));
            }
        }
    }

    fn class(&mut self) -> Parsed<ClassUnicode> {
        let bracket = Bracket::read(self.rest(), CLASSES)
            .ok_or_else(|| self.scanner.expected("a class such as `[a-z0-9_]`"))?;
        self.scanner.bump(bracket.length);
        let mut set = bracket.set(self.flags.is_caseless);
        // flex reads bytes, so a class with all those above ASCII takes any character of UTF-8.
        if set
            .iter()
            .any(|range| range.start() <= '\u{80}' && range.end() >= '\u{FF}')
        {
            set.union(&CharClass::range('\u{80}', char::MAX));
        }
        Ok(set)
    }
}
