//! The reader for pest. There is no lexer.
//!
//! ```text
//! file     ::= { name '=' [ '_' | '@' | '$' | '!' ] '{' choice '}' }
//! choice   ::= [ '|' ] sequence { '|' sequence }
//! sequence ::= term { '~' term }
//! term     ::= [ '#' name '=' ] { '&' | '!' } primary { '?' | '*' | '+' | '{' count '}' }
//! primary  ::= name | [ '^' ] string | character '..' character | [ 'PUSH' ] '(' choice ')'
//! ```
//!
//! `expansion` then writes out what pest leaves implicit, and `builtin` has its built-in rules.

mod builtin;
mod expansion;

use rustc_hash::FxHashSet;

use super::{ReaderState, add_rule, definition, named};
use crate::grammar::Predicate;
use crate::notation::c_syntax::{c_escape, line_comment};
use crate::notation::scanner::{Parsed, Scanner, unsupported};
use crate::notation::{CharClass, Definition, Form, Syntax};

/// `PUSH(x)` is read as this name, `x`, and [`PUSH_END`].
const PUSH: &str = "PUSH";
const PUSH_END: &str = "PUSH)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Modifier {
    Normal,
    /// `_`: it has no node.
    Silent,
    /// `@`: nothing is skipped inside it, and it has no inner nodes.
    Atomic,
    /// `$`: nothing is skipped inside it.
    CompoundAtomic,
    /// `!`: white space is skipped inside it, whoever calls it.
    NonAtomic,
}

pub fn has_signature(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let rules = parser.file();
    let uses_builtin = |rules: Vec<Definition>| {
        rules
            .iter()
            .flat_map(Definition::walk)
            .filter_map(Syntax::name)
            .any(|name| name.starts_with("ASCII_"))
    };
    parser.has_own_syntax || rules.is_ok_and(uses_builtin)
}

pub fn read(reading: &mut ReaderState) -> Parsed<Vec<Definition>> {
    let mut parser = Parser::new(reading.text);
    let mut rules = parser.file()?;
    let is_builtin = |name: &str| {
        builtin::is_stack_operation(name)
            || name == "SOI"
            || builtin::meaning(name, Default::default()).is_some()
    };
    reading.check_names(&rules, is_builtin);
    for rule in &mut rules {
        rule.change_symbols(|symbol| {
            let name = symbol.name().filter(|name| !parser.names.contains(*name));
            name.and_then(|name| builtin::meaning(name, symbol.span))
                .unwrap_or(symbol.clone())
                .form
        });
    }
    expansion::expand(rules, &parser.modifiers, reading)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    names: FxHashSet<String>,
    /// That of each rule.
    modifiers: Vec<Modifier>,
    /// It has a `~` or a modifier.
    has_own_syntax: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            scanner: Scanner::new(text, 0, comment_length),
            names: FxHashSet::default(),
            modifiers: Vec::new(),
            has_own_syntax: false,
        }
    }

    fn file(&mut self) -> Parsed<Vec<Definition>> {
        let mut rules = Vec::new();
        while !self.scanner.rest().is_empty() {
            let (name, span) = self.scanner.expect_name("")?;
            self.scanner.expect("=")?;
            let signs = [
                ("_", Modifier::Silent),
                ("@", Modifier::Atomic),
                ("$", Modifier::CompoundAtomic),
                ("!", Modifier::NonAtomic),
            ];
            let modifier = signs.into_iter().find(|(sign, _)| self.scanner.eat(sign));
            self.modifiers
                .push(modifier.map_or(Modifier::Normal, |(_, modifier)| modifier));
            let body = self.enclosed("{", "}")?;
            self.has_own_syntax |= modifier.is_some();
            add_rule(
                &mut rules,
                &mut self.names,
                definition(name, span, self.scanner.since(span), body),
            )?;
        }
        Ok(rules)
    }

    fn enclosed(&mut self, opener: &str, closer: &str) -> Parsed<Syntax> {
        let start = self.scanner.here();
        self.scanner.expect(opener)?;
        let opener = self.scanner.since(start);
        self.scanner.open(opener)?;
        self.scanner.eat("|");
        let start = self.scanner.here();
        let mut options = vec![self.sequence()?];
        while self.scanner.eat("|") {
            options.push(self.sequence()?);
        }
        let choice = Syntax::choice(options, self.scanner.since(start));
        self.scanner.close(opener, closer)?;
        Ok(choice)
    }

    fn sequence(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let mut items = vec![self.term()?];
        while self.scanner.eat("~") {
            self.has_own_syntax = true;
            items.push(self.term()?);
        }
        Ok(Syntax::sequence(items, self.scanner.since(start)))
    }

    fn term(&mut self) -> Parsed<Syntax> {
        if self.scanner.eat("#") {
            self.scanner.expect_name("")?;
            self.scanner.expect("=")?;
        }
        let start = self.scanner.here();
        if let Some(predicate) = [Predicate::And, Predicate::Not]
            .into_iter()
            .find(|each| self.scanner.eat(each.sign()))
        {
            self.scanner.open(start)?;
            let body = self.term()?;
            self.scanner.close(start, "")?;
            return Ok(body.with_predicate(predicate, self.scanner.since(start)));
        }
        let mut term = self.primary()?;
        loop {
            let count = match self.scanner.quantifier() {
                Some(quantifier) => quantifier.into(),
                None if self.scanner.eat("{") => {
                    let count = self.scanner.count(",")?;
                    self.scanner.expect("}")?;
                    count
                }
                None => return Ok(term),
            };
            term = term.counted(count, self.scanner.since(start));
            self.scanner.check_depth(&term)?;
        }
    }

    fn primary(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        if let Some((name, span)) = self.scanner.name("") {
            return match name {
                PUSH => Ok(Syntax::sequence(
                    [
                        named(PUSH, span),
                        self.enclosed("(", ")")?,
                        named(PUSH_END, span),
                    ],
                    self.scanner.since(span),
                )),
                "PEEK" if self.scanner.sees("[") => {
                    Err(unsupported(span, "a slice of pest's stack", builtin::STACK_HELP).into())
                }
                _ => Ok(named(name, span)),
            };
        }
        match self.scanner.rest().chars().next() {
            Some('(') => Ok(self
                .enclosed("(", ")")?
                .in_parentheses(self.scanner.since(start))),
            Some('"') => Ok(Syntax::text(
                self.scanner.quoted(c_escape)?.0,
                self.scanner.since(start),
            )),
            Some('^') => {
                self.scanner.bump(1);
                Ok(Syntax::caseless(
                    self.scanner.quoted(c_escape)?.0,
                    self.scanner.since(start),
                ))
            }
            Some('\'') => {
                let first = self.character()?;
                self.scanner.expect("..")?;
                let last = self.character()?;
                let span = self.scanner.since(start);
                Ok(if first <= last {
                    Syntax::one_of(CharClass::range(first, last), span)
                } else {
                    Syntax::new(Form::Fail, span)
                })
            }
            _ => Err(self.scanner.expected("a name, a string, a range or `(`")),
        }
    }

    fn character(&mut self) -> Parsed<char> {
        let only = self
            .scanner
            .attempt(|scanner| scanner.quoted(c_escape).ok()?.0.parse().ok());
        only.ok_or_else(|| self.scanner.expected("one character in quotes"))
    }
}

/// Block comments nest.
fn comment_length(_: &str, rest: &str) -> usize {
    if !rest.starts_with("/*") {
        return line_comment("//", rest);
    }
    let comment = crate::lexer::BlockComment {
        opener: "/*".to_owned(),
        closer: "*/".to_owned(),
        nests: true,
    };
    comment.length(rest).unwrap_or(rest.len())
}
