//! The reader for ABNF, as RFC 5234 and RFC 7405 define it. There is no lexer.
//!
//! ```text
//! file          ::= { name ( '=' | '=/' ) alternation }
//! alternation   ::= concatenation { '/' concatenation }
//! concatenation ::= ( [ number | [ number ] '*' [ number ] ] element )+
//! element       ::= name | '(' alternation ')' | '[' alternation ']'
//!                 | [ '%s' | '%i' ] string | '%' base values | '<' prose '>'
//! ```
//!
//! Names and plain strings are in any letter case. A value is a character, and not a byte.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::{ReaderState, definition, named};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Count, Preference, Quantifier};
use crate::notation::c_syntax::line_comment;
use crate::notation::scanner::{Parsed, Scanner, unsupported};
use crate::notation::{CharClass, Definition, Form, Syntax, uses};
use crate::source::Span;
use crate::util::graph;

/// The core rules of RFC 5234, which a file may use without defining them.
const CORE_RULES: &str = "
    LWSP = *(WSP / CRLF WSP)
    CRLF = %x0D.0A
    WSP = %x20 / %x09
    HEXDIG = %x30-39 / %x41-46 / %x61-66
    ALPHA = %x41-5A / %x61-7A
    CTL = %x00-1F / %x7F
    BIT = %x30-31
    CHAR = %x01-7F
    DIGIT = %x30-39
    OCTET = %x00-FF
    VCHAR = %x21-7E
    CR = %x0D
    LF = %x0A
    HTAB = %x09
    SP = %x20
    DQUOTE = %x22
";

pub fn has_signature(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let rules = parser.file();
    let uses_core_rule = |rules: &[Definition]| {
        let mut names = rules
            .iter()
            .flat_map(Definition::walk)
            .filter_map(Syntax::name);
        // These are names of tokens in many a textbook's grammar too.
        text.contains('/')
            && names.any(|name| ["ALPHA", "HEXDIG", "WSP", "DQUOTE", "VCHAR", "SP"].contains(&name))
    };
    match rules {
        Ok(rules) => {
            parser.has_own_syntax
                || (parser.has_count && !text.contains(" * "))
                || uses_core_rule(&rules)
        }
        Err(_) => parser.has_own_syntax,
    }
}

pub fn read(reading: &mut ReaderState) -> Parsed<Vec<Definition>> {
    let mut parser = Parser::new(reading.text);
    let mut rules = parser.file()?;
    let own_rules = rules.len();
    add_core_rules(&mut rules)?;
    let spellings: FxHashMap<String, String> = rules
        .iter()
        .map(|rule| (rule.name.to_lowercase(), rule.name.clone()))
        .collect();
    for rule in &mut rules {
        rule.change_symbols(|symbol| {
            match symbol
                .name()
                .and_then(|name| spellings.get(&name.to_lowercase()))
            {
                Some(name) => Form::Name(name.clone()),
                None => symbol.form.clone(),
            }
        });
    }
    reading.check_names(&rules, |_| false);
    reading.use_no_lexer(&[]);
    let core_names: Vec<&str> = rules[own_rules..]
        .iter()
        .map(|rule| rule.name.as_str())
        .collect();
    reading.directives.imply("silent", &core_names.join(" "));
    reading
        .directives
        .preference
        .get_or_insert(Preference::First);
    // `year "-" month` is no subtraction. Only a grammar that nests can be one of expressions.
    let uses = uses(&rules);
    if !graph::components(&uses)
        .iter()
        .any(|group| graph::is_cycle(&uses, group))
        && !reading.directives.has_line("%values")
    {
        reading.directives.imply("values", "none");
    }
    let refusals = parser.prose.into_iter().map(|(rule, span)| {
        let rule = spellings[&rule.to_lowercase()].clone();
        (
            rule,
            unsupported(
                span,
                "a rule in prose",
                "write out the rule that it refers to",
            ),
        )
    });
    reading.refuse(&rules, refusals.collect());
    Ok(rules)
}

/// Adds those that are used and not defined, each at the place of its first use.
fn add_core_rules(rules: &mut Vec<Definition>) -> Parsed<()> {
    for core in Parser::new(CORE_RULES).file()? {
        let is_it = |name: &str| name.eq_ignore_ascii_case(&core.name);
        let first_use = rules
            .iter()
            .flat_map(Definition::walk)
            .find(|symbol| symbol.name().is_some_and(is_it));
        if let Some(span) = first_use.map(|symbol| symbol.span)
            && !rules.iter().any(|rule| is_it(&rule.name))
        {
            let sets: Option<Vec<ClassUnicode>> = core
                .bodies()
                .map(|body| crate::notation::ranges::char_set(body, &FxHashMap::default()))
                .collect();
            let body = match sets {
                Some(sets) => Syntax::one_of(
                    ClassUnicode::new(sets.iter().flat_map(|set| set.ranges()).copied()),
                    span,
                ),
                None => core.alternatives[0].body.placed_at(span),
            };
            rules.push(definition(&core.name, span, span, body));
        }
    }
    Ok(())
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    /// The rule that is being read.
    rule: &'a str,
    /// Each piece of prose that can be reached, with its rule.
    prose: Vec<(&'a str, Span)>,
    /// It has a `%` or a `=/`.
    has_own_syntax: bool,
    has_count: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            scanner: Scanner::new(text, 0, |_, rest| line_comment(";", rest)),
            rule: "",
            prose: Vec::new(),
            has_own_syntax: false,
            has_count: false,
        }
    }

    fn file(&mut self) -> Parsed<Vec<Definition>> {
        let mut rules: Vec<Definition> = Vec::new();
        let mut indices: FxHashMap<String, usize> = FxHashMap::default();
        while !self.scanner.rest().is_empty() {
            let Some((name, span)) = self.scanner.attempt(head) else {
                return Err(self.scanner.expected("a rule, which is a name and `=`"));
            };
            self.rule = name;
            let is_addition = self.scanner.touching().starts_with('/') && self.scanner.eat("/");
            self.has_own_syntax |= is_addition;
            let body = self.alternation()?;
            match indices.get(&name.to_lowercase()) {
                Some(&index) if is_addition => rules[index].add(body.into()),
                Some(&index) if rules[index].bodies().eq(body.options()) => {}
                Some(_) => {
                    return Err(Diagnostic::error(
                        Code::Notation,
                        span,
                        format!("`{name}` has a rule already"),
                    )
                    .help("add alternatives with `=/`")
                    .into());
                }
                None => {
                    indices.insert(name.to_lowercase(), rules.len());
                    rules.push(definition(name, span, self.scanner.since(span), body));
                }
            }
        }
        Ok(rules)
    }

    fn alternation(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let mut options = vec![self.concatenation()?];
        while self.scanner.eat("/") {
            options.push(self.concatenation()?);
        }
        Ok(Syntax::choice(options, self.scanner.since(start)))
    }

    fn concatenation(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let mut items = vec![self.repetition()?];
        while !self.at_end_of_concatenation() {
            items.push(self.repetition()?);
        }
        Ok(Syntax::sequence(items, self.scanner.since(start)))
    }

    fn at_end_of_concatenation(&mut self) -> bool {
        let rest = self.scanner.rest();
        rest.is_empty() || rest.starts_with(['/', ')', ']']) || self.scanner.looks_at(head)
    }

    fn repetition(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let rest = self.scanner.rest();
        if rest
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .starts_with('#')
        {
            return Err(unsupported(
                self.scanner.bump(1),
                "HTTP's list with `#`",
                "write `x *( \",\" x )`",
            )
            .into());
        }
        let mut count = Count {
            min: 1,
            max: Some(1),
        };
        if rest.starts_with(|c: char| c.is_ascii_digit() || c == '*') {
            count = self.scanner.count("*")?;
            if self.scanner.touching().starts_with(char::is_whitespace)
                && !self.has_own_syntax
                && !self.has_count
            {
                return Err(self.scanner.expected("an element that touches its count"));
            }
            self.has_count = true;
        }
        let prose_before = self.prose.len();
        let element = self.element()?;
        if count.max == Some(0) {
            self.prose.truncate(prose_before);
        }
        Ok(element.counted(count, self.scanner.since(start)))
    }

    fn element(&mut self) -> Parsed<Syntax> {
        if let Some((name, span)) = self.scanner.name("-") {
            return Ok(named(name, span));
        }
        let start = self.scanner.here();
        match self.scanner.rest().as_bytes() {
            [b'(' | b'[', ..] => self.group(),
            [b'"', ..] => Ok(Syntax::caseless(
                self.enclosed('"')?,
                self.scanner.since(start),
            )),
            [b'<', ..] => {
                self.enclosed('>')?;
                self.prose.push((self.rule, self.scanner.since(start)));
                Ok(Syntax::new(Form::Fail, self.scanner.since(start)))
            }
            &[b'%', letter, ..] if b"sixdb".contains(&letter.to_ascii_lowercase()) => {
                self.scanner.bump(2);
                let element = match letter.to_ascii_lowercase() {
                    b's' => Syntax::text(self.enclosed('"')?, start),
                    b'i' => Syntax::caseless(self.enclosed('"')?, start),
                    b'x' => self.values(16)?,
                    b'd' => self.values(10)?,
                    _ => self.values(2)?,
                };
                self.has_own_syntax = true;
                Ok(element.placed_at(self.scanner.since(start)))
            }
            _ => Err(self
                .scanner
                .expected("a name, a string, a value or a bracket")),
        }
    }

    fn group(&mut self) -> Parsed<Syntax> {
        let is_option = self.scanner.sees("[");
        let opener = self.scanner.bump(1);
        self.scanner.open(opener)?;
        let inside = self.alternation()?;
        self.scanner
            .close(opener, if is_option { "]" } else { ")" })?;
        let span = self.scanner.since(opener);
        Ok(if is_option {
            inside.repeated(Quantifier::ZeroOrOne, span)
        } else {
            inside.in_parentheses(span)
        })
    }

    /// What stands between the next character and `closer`. There are no escapes.
    fn enclosed(&mut self, closer: char) -> Parsed<String> {
        let rest = self.scanner.rest();
        let inside = rest
            .strip_prefix(['"', '<'])
            .and_then(|inside| Some(&inside[..inside.find([closer, '\n'])?]));
        match inside.filter(|inside| rest[1 + inside.len()..].starts_with(closer)) {
            Some(inside) => {
                self.scanner.bump(inside.len() + 2);
                Ok(inside.to_owned())
            }
            None => Err(self
                .scanner
                .expected(&format!("a text that `{closer}` closes on its line"))),
        }
    }

    /// `41-5A`, or `0D.0A`.
    fn values(&mut self, radix: u32) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let first = self.value(radix)?;
        if self.scanner.touching().starts_with('-') && self.scanner.eat("-") {
            let last = self.value(radix)?;
            // A range may begin or end among the surrogates, which are no characters.
            let from = (first..=last).find_map(char::from_u32);
            let to = (first..=last).rev().find_map(char::from_u32);
            let set = from.zip(to).map_or(ClassUnicode::empty(), |(from, to)| {
                CharClass::range(from, to)
            });
            return Ok(Syntax::one_of(set, start));
        }
        let mut values = vec![first];
        while self.scanner.touching().starts_with('.') && self.scanner.eat(".") {
            values.push(self.value(radix)?);
        }
        let text: Option<String> = values.into_iter().map(char::from_u32).collect();
        Ok(Syntax::new(text.map_or(Form::Fail, Form::Literal), start))
    }

    fn value(&mut self, radix: u32) -> Parsed<u32> {
        let rest = self.scanner.touching();
        let digits = rest
            .split(|c: char| !c.is_digit(radix))
            .next()
            .unwrap_or_default();
        let value = u32::from_str_radix(digits, radix)
            .map_err(|_| self.scanner.expected("the digits of a character"))?;
        self.scanner.bump(digits.len());
        Ok(value.min(char::MAX.into()))
    }
}

/// A name and `=`, at the start of a line.
fn head<'a>(scanner: &mut Scanner<'a>) -> Option<(&'a str, Span)> {
    if !scanner.is_at_new_line() {
        return None;
    }
    let name = scanner.name("-")?;
    scanner.eat("=").then_some(name)
}
