//! The exact reader for our own notation, which is what `print` writes.
//!
//! ```text
//! file        ::= { rule }
//! rule        ::= name '::=' alternative { '|' alternative }
//! alternative ::= sequence [ '%prec' symbol | '%assoc' 'right' ] [ action ]
//! choice      ::= sequence { '|' sequence }
//! sequence    ::= { [ '&' | '!' ] atom [ ( '+' | '*' | '?' ) [ '?' ] | '{' count '}' ] }
//! atom        ::= name | [ '%i' ] literal | class | 'ε' | '∅' | '%any'
//!               | '(' choice ')' | '[' choice ']' | '{' choice '}'
//! ```
//!
//! A name is a word, which may hold `-` and end in primes, or any words in `< >`. A literal is in
//! straight quotes. A sign or a count touches its atom and is not touched by the next. `#` starts a
//! comment, and a `%` at the start of a line a directive. A `[` opens a class unless a space, a
//! literal or the name of a rule or token follows it: `[a-z]` is a class, and `[sign]` an option.
//!
//! The body of a `lexer_rule` may also have `^`.

use rustc_hash::FxHashSet;

use super::conventions::Convention;
use super::guess::Topic;
use super::lexer_rule::{Command, LexerDefinition, LexerHead};
use super::question::{Answer, Question};
use super::quotes::{
    is_word_char, lines_with_offsets, normal_name, quoted, quoted_at_any_length, rest_of_line,
};
use super::ranges::merge_classes;
use super::scanner::{Parsed, Scanner};
use super::session::Session;
use super::syntax::{add_definition, read_action};
use super::{
    Alternative, CharClass, Definition, Directives, Form, Rules, Syntax, conventions, directives,
    own_precedence,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Predicate, Quantifier};
use crate::source::Span;

pub fn read(text: &str, session: &mut Session) -> Rules {
    let mut directive_lines = Vec::new();
    let mut names = FxHashSet::default();
    for (start, line) in lines_with_offsets(text) {
        let content = line.trim();
        if is_directive(content) {
            directive_lines.push(Span::new(
                start + line.len() - line.trim_start().len(),
                start + line.len(),
            ));
        } else if let Some((name, _)) = name_at(content).filter(|(_, length)| {
            content[*length..].trim_start().starts_with("::=") || *length == content.len()
        }) {
            names.insert(name);
        }
    }
    let mut directives = directives::read(text, &directive_lines, session);
    names.extend(directives.tokens.iter().map(|token| token.name.clone()));

    let mut parser = Parser {
        scanner: Scanner::new(text, 0, comment_length),
        names,
        is_in_lexer_rule: false,
    };
    let mut rules = match parser.file() {
        Ok(rules) => rules,
        Err(error) => {
            session.add(*error);
            Vec::new()
        }
    };
    directives.replace_rules_by_tokens(&mut rules, session);
    declare_undefined_names(&rules, &mut directives, session);
    Rules {
        rules,
        directives,
        has_ordered_choice: false,
    }
}

/// The part of a rule that `text` spells. This is for texts that the program itself holds.
pub fn expression(text: &str, span: Span) -> Syntax {
    let syntax = Parser::of_lexer_rule(text, 0).choice();
    syntax.map_or(Syntax::new(Form::Fail, span), |syntax| {
        syntax.placed_at(span)
    })
}

/// Whether what follows `%token` is a head and `::=`.
pub fn is_lexer_rule(rest: &str) -> bool {
    let head = name_at(rest).or_else(|| quoted_at_any_length(rest));
    head.is_some_and(|(_, length)| rest[length..].trim_start().starts_with("::="))
}

/// Reads a line such as `%token OPEN ::= '/*' -> skip, pushMode(COMMENT)`.
pub fn lexer_rule(text: &str, line: Span) -> Parsed<LexerDefinition> {
    let mut parser = Parser::of_lexer_rule(&text[..line.end()], line.start());
    let scanner = &mut parser.scanner;
    let is_fragment = scanner.eat("%fragment");
    scanner.eat("%token");
    let (head, length) = match (
        name_at(scanner.rest()),
        quoted_at_any_length(scanner.rest()),
    ) {
        (Some((name, length)), _) if is_fragment => (LexerHead::Fragment(name), length),
        (Some((name, length)), _) => (LexerHead::Token(name), length),
        (_, Some((text, length))) if !text.is_empty() => (LexerHead::Literal(text), length),
        _ => return Err(scanner.expected("a name")),
    };
    let span = scanner.bump(length);
    scanner.expect("::=")?;
    let mut definition = LexerDefinition {
        span,
        ..LexerDefinition::new(head, parser.choice()?)
    };
    let scanner = &mut parser.scanner;
    while scanner.eat(if definition.commands.is_empty() {
        "->"
    } else {
        ","
    }) {
        let command = scanner.attempt(|scanner| {
            let (name, _) = scanner.name("")?;
            let argument = scanner.attempt(|scanner| {
                let name = scanner.eat("(").then(|| scanner.name("-."))??;
                scanner.eat(")").then_some(name)
            });
            Command::named(name, argument.map(|(argument, _)| argument))
        });
        definition.commands.push(command.ok_or_else(|| {
            scanner.expected("skip, more, type(T), mode(M), pushMode(M) or popMode")
        })?);
    }
    if scanner.rest().is_empty() {
        Ok(definition)
    } else {
        Err(scanner.expected("the end of the line"))
    }
}

/// A name with no rule is a token: a declared one, or a standard one such as `id` or `number`.
pub fn declare_undefined_names(
    rules: &[Definition],
    directives: &mut Directives,
    session: &mut Session,
) {
    let numerals = conventions::Numerals::of(rules);
    let mut known: FxHashSet<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
    known.extend(directives.tokens.iter().map(|token| token.name.as_str()));
    known.extend(
        directives
            .lexer_rules
            .iter()
            .filter_map(LexerDefinition::token),
    );
    for symbol in rules.iter().flat_map(Definition::walk) {
        let Some(name) = symbol.name().filter(|name| known.insert(name)) else {
            continue;
        };
        let kind = match session.given_answer(name) {
            Some(&Answer::Kind(kind)) => {
                session.ask(Question::new(
                    Topic::Name,
                    name,
                    symbol.span,
                    Convention::EACH.map(Answer::Kind),
                ));
                Some(kind)
            }
            Some(_) => None,
            None => Convention::of(name).map(|kind| numerals.kind_of(name, kind)),
        };
        match kind {
            Some(kind) => {
                directives.token_kinds.insert(name.to_owned(), kind);
            }
            None => {
                let error = Diagnostic::error(
                    Code::UndefinedName,
                    symbol.span,
                    format!("`{name}` has no rule"),
                );
                session.add(error.help("give it a rule or a `%token` line, or put it in quotes"));
            }
        }
    }
    for marker in session.subjects_read_as(&Answer::End) {
        session.ask(Question::new(
            Topic::Name,
            &marker,
            Span::at(0),
            [Answer::End],
        ));
        directives.end_marker = Some(marker);
    }
}

fn is_directive(line: &str) -> bool {
    line.strip_prefix('%')
        .is_some_and(|word| word.starts_with(char::is_alphabetic) && !word.starts_with("any"))
        && !line.starts_with("%i'")
        && !line.starts_with("%i\"")
        && own_precedence::read(line).is_none()
}

/// `#` starts a comment, and a directive is skipped as one is.
fn comment_length(before: &str, rest: &str) -> usize {
    let starts_line = || {
        before
            .trim_end_matches(|c: char| c.is_whitespace() && c != '\n')
            .chars()
            .next_back()
            .is_none_or(|last| last == '\n')
    };
    let is_skipped =
        (rest.starts_with('#') && !rest.starts_with("#x")) || (is_directive(rest) && starts_line());
    if is_skipped {
        rest.find('\n').unwrap_or(rest.len())
    } else {
        0
    }
}

/// The name at the start of `text`, and the bytes that it takes.
fn name_at(text: &str) -> Option<(String, usize)> {
    if let Some(inside) = text.strip_prefix('<') {
        let (name, _) = rest_of_line(inside).split_once('>')?;
        return name
            .starts_with(is_word_char)
            .then(|| (normal_name(name), name.len() + 2));
    }
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return None;
    }
    let word = text
        .split(|c| !is_word_char(c) && c != '-')
        .next()?
        .trim_end_matches('-');
    let length = text.len() - text[word.len()..].trim_start_matches('\'').len();
    Some((text[..length].to_owned(), length))
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    is_in_lexer_rule: bool,
    /// The rules and the declared tokens.
    names: FxHashSet<String>,
}

impl<'a> Parser<'a> {
    fn of_lexer_rule(text: &'a str, offset: usize) -> Self {
        Self {
            scanner: Scanner::new(text, offset, |_, _| 0),
            is_in_lexer_rule: true,
            names: FxHashSet::default(),
        }
    }

    fn file(&mut self) -> Parsed<Vec<Definition>> {
        let mut rules = Vec::new();
        let mut indices = Default::default();
        while !self.scanner.rest().is_empty() {
            add_definition(&mut rules, &mut indices, self.rule()?);
        }
        Ok(rules)
    }

    fn rule(&mut self) -> Parsed<Definition> {
        let Some((name, length)) = self.head() else {
            return Err(self.scanner.expected("a rule, which is a name and `::=`"));
        };
        let span = self.scanner.bump(length);
        self.scanner.eat("::=");
        let mut alternatives = vec![self.alternative()?];
        while self.scanner.eat("|") {
            alternatives.push(self.alternative()?);
        }
        let extent = self.scanner.since(span);
        Ok(Definition {
            name,
            span,
            extent,
            alternatives: merge_classes(alternatives, |_| true),
        })
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let body = self.sequence()?;
        let mut alternative = Alternative::from(body);
        if let Some((precedence, length)) = own_precedence::read(self.scanner.rest()) {
            self.scanner.bump(length);
            alternative.precedence = Some(precedence);
        }
        let Some(inside) = self.scanner.rest().strip_prefix("{%") else {
            return Ok(alternative);
        };
        let Some((action, _)) = rest_of_line(inside).split_once("%}") else {
            return Err(self.scanner.expected("an action that ends with `%}`"));
        };
        let span = self.scanner.bump(action.len() + 4);
        alternative.action = Some(read_action(action, span)?);
        Ok(alternative)
    }

    fn choice(&mut self) -> Parsed<Syntax> {
        let mut options = vec![Alternative::from(self.sequence()?)];
        while self.scanner.eat("|") {
            options.push(self.sequence()?.into());
        }
        let span = self.scanner.since(options[0].body.span);
        Ok(Syntax::choice(
            merge_classes(options, |_| true)
                .into_iter()
                .map(|option| option.body)
                .collect(),
            span,
        ))
    }

    fn sequence(&mut self) -> Parsed<Syntax> {
        let mut items: Vec<Syntax> = Vec::new();
        while !self.at_end_of_sequence() {
            items.push(self.item()?);
        }
        let start = items
            .first()
            .map_or(self.scanner.here(), |first| first.span);
        Ok(Syntax::sequence(items, self.scanner.since(start)))
    }

    fn at_end_of_sequence(&mut self) -> bool {
        let rest = self.scanner.rest();
        rest.is_empty()
            || rest.starts_with(['|', ')', ']', '}'])
            || rest.starts_with("{%")
            || (self.is_in_lexer_rule && rest.starts_with("->"))
            || own_precedence::read(rest).is_some()
            || self.head().is_some()
    }

    fn item(&mut self) -> Parsed<Syntax> {
        let start = self.scanner.here();
        let touches_atom = |after: &str| after.starts_with(|c: char| !c.is_whitespace());
        let predicate = [Predicate::And, Predicate::Not].into_iter().find(|each| {
            self.scanner
                .rest()
                .strip_prefix(each.sign())
                .is_some_and(touches_atom)
                && self.scanner.eat(each.sign())
        });
        let atom = self.atom()?;
        let item = self.quantified(atom)?;
        Ok(match predicate {
            Some(predicate) => item.with_predicate(predicate, self.scanner.since(start)),
            None => item,
        })
    }

    fn quantified(&mut self, atom: Syntax) -> Parsed<Syntax> {
        let start = atom.span;
        let after = self.scanner.touching();
        if after
            .strip_prefix('{')
            .is_some_and(|inside| inside.starts_with(|c: char| c.is_ascii_digit()))
        {
            self.scanner.bump(1);
            let count = self.scanner.count(",")?;
            self.scanner.expect("}")?;
            return Ok(atom.counted(count, self.scanner.since(start)));
        }
        let is_greedy = after.get(1..2) != Some("?");
        let length = if is_greedy { 1 } else { 2 };
        let stands_apart = after
            .chars()
            .nth(length)
            .is_none_or(|next| next.is_whitespace() || "|)]}".contains(next));
        let is_loop = self.scanner.follows('}');
        let Some(quantifier) = (after.starts_with(['+', '*', '?']) && stands_apart && !is_loop)
            .then(|| self.scanner.quantifier())
            .flatten()
        else {
            return Ok(atom);
        };
        self.scanner.bump(length - 1);
        let span = self.scanner.since(start);
        Ok(if is_greedy {
            atom.repeated(quantifier, span)
        } else {
            Syntax::new(Form::NonGreedy(atom.into(), quantifier), span)
        })
    }

    fn atom(&mut self) -> Parsed<Syntax> {
        let rest = self.scanner.rest();
        let (form, length) = if rest.starts_with("%any") {
            (Form::Any, "%any".len())
        } else if let Some((text, length)) = rest.strip_prefix("%i").and_then(quoted_at_any_length)
        {
            (Syntax::caseless(text, Span::default()).form, length + 2)
        } else if rest.starts_with('^') && self.is_in_lexer_rule {
            (Form::LineStart, 1)
        } else if rest.starts_with('∅') {
            (Form::Fail, '∅'.len_utf8())
        } else if let Some((name, length)) = name_at(rest) {
            (
                if name == "ε" {
                    Form::Empty
                } else {
                    Form::Name(name)
                },
                length,
            )
        } else if rest.starts_with(['\'', '"']) {
            let Some((text, length)) = quoted_at_any_length(rest) else {
                return Err(self.scanner.expected("a quote that is closed on its line"));
            };
            (
                if text.is_empty() {
                    Form::Empty
                } else {
                    Form::Literal(text)
                },
                length,
            )
        } else if let Some(inside) = self.class_at(rest) {
            let Some(class) = CharClass::read(inside) else {
                return Err(self.scanner.expected("a class such as `[a-z0-9_]`"));
            };
            (Form::Class(class), inside.len() + 2)
        } else {
            return self.group();
        };
        Ok(Syntax::new(form, self.scanner.bump(length)))
    }

    /// What stands between the brackets of a class at the start of `text`.
    fn class_at(&self, text: &'a str) -> Option<&'a str> {
        let inside =
            CharClass::inside_brackets(text).or_else(|| CharClass::inside_long_brackets(text))?;
        let starts_with_name = name_at(inside)
            .is_some_and(|(name, _)| self.names.contains(&name) || conventions::is_usual(&name));
        let starts_with_literal = inside.starts_with(['\'', '"']) && quoted(inside).is_some();
        let is_option =
            inside.starts_with(char::is_whitespace) || starts_with_name || starts_with_literal;
        (!is_option).then_some(inside)
    }

    fn group(&mut self) -> Parsed<Syntax> {
        let (closer, quantifier) = match self.scanner.rest().chars().next() {
            Some('(') => (")", None),
            Some('[') => ("]", Some(Quantifier::ZeroOrOne)),
            Some('{') => ("}", Some(Quantifier::ZeroOrMore)),
            _ => {
                return Err(self
                    .scanner
                    .expected("a name, a terminal in quotes or a bracket"));
            }
        };
        let opener = self.scanner.bump(1);
        self.scanner.open(opener)?;
        let inside = self.choice()?;
        self.scanner.close(opener, closer)?;
        let span = self.scanner.since(opener);
        Ok(match (quantifier, inside.form) {
            (Some(quantifier), form) => Syntax::new(form, inside.span).repeated(quantifier, span),
            (None, form @ Form::Choice(_)) => Syntax::new(form, span),
            (None, form) => Syntax::new(form, inside.span),
        })
    }

    /// The name that comes next and its length, if `::=` follows it.
    fn head(&mut self) -> Option<(String, usize)> {
        let rest = self.scanner.rest();
        name_at(rest).filter(|(_, length)| rest[*length..].trim_start().starts_with("::="))
    }
}
