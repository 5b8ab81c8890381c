//! The reader for yacc and Bison.
//!
//! ```text
//! file        ::= { declaration } '%%' { rule | declaration } [ '%%' epilogue ]
//! declaration ::= '%{' code '%}' | '%' name { name | literal | number | tag | code }
//! rule        ::= name ':' alternative { '|' alternative } [ ';' ]
//! alternative ::= { name | literal | code | '%empty' | '%prec' symbol | '%dprec' number }
//! ```
//!
//! The tokens are those of a `flex` file. Without one they are guessed from their names, as in a
//! textbook's grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ReaderState, definition, flex, named};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Declaration, OwnPrecedence, Preference};
use crate::notation::c_syntax::{balanced, c_block, c_comment, c_escape, c_opaque};
use crate::notation::scanner::{Parsed, Scanner, unsupported};
use crate::notation::syntax::add_definition;
use crate::notation::{
    Alternative, Companion, Definition, Form, LexerDefinition, LexerHead, Syntax, textbook,
};
use crate::source::Span;

/// Bison's names may hold these too.
const IN_NAMES: &str = ".-";

pub fn has_signature(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let has_mark = text.lines().any(|line| line.trim_start().starts_with("%%"));
    has_mark && (parser.file().is_ok() || !parser.tokens.is_empty() || text.contains("%{"))
}

pub fn read(reading: &mut ReaderState) -> Parsed<Vec<Definition>> {
    let mut parser = Parser::new(reading.text);
    parser.file()?;
    let mut rules = std::mem::take(&mut parser.rules);
    for (declaration, symbols, line) in &parser.levels {
        let symbols = symbols
            .iter()
            .map(|symbol| parser.text_of(symbol))
            .collect();
        let declared = reading
            .directives
            .declare_precedence(*declaration, symbols, *line);
        declared.map_err(|message| Diagnostic::error(Code::Notation, *line, message))?;
    }
    if let Some(&span) = parser.error_rules.first() {
        let message = "the alternatives with `error` are left out, since recovery here needs none";
        reading
            .session
            .add(Diagnostic::note(Code::Notation, span, message));
    }
    reading.directives.start = reading.directives.start.take().or(parser.start.take());
    reading
        .directives
        .preference
        .get_or_insert(Preference::Shift);
    if reading.directives.start.is_none() {
        reading.directives.start = rules.first().map(|first| (first.name.clone(), first.span));
    }
    let at_end = match &reading.context.lexer {
        Some(lexer) => add_lexer(lexer, &parser, &rules, reading)?,
        None => Vec::new(),
    };
    let is_made = |name: &str| {
        reading
            .directives
            .lexer_rules
            .iter()
            .any(|rule| rule.token() == Some(name))
    };
    for rule in &mut rules {
        rule.change_symbols(|symbol| match symbol.name() {
            Some(name) if at_end.iter().any(|token| token == name) && is_made(name) => {
                Form::Choice(vec![symbol.clone(), Syntax::end_of_input(symbol.span)])
            }
            Some(name)
                if at_end.iter().any(|token| token == name) || parser.end_tokens.contains(name) =>
            {
                Syntax::end_of_input(symbol.span).form
            }
            _ => symbol.form.clone(),
        });
    }
    reading.choose_start(&mut rules);
    match &reading.context.lexer {
        Some(lexer) => {
            reading.check_names(&rules, |name| parser.tokens.contains(name));
            let words = flex::words_of_code(&lexer.text);
            reading.account_for_tokens(&rules, |name| words.contains(name));
        }
        None => {
            reading
                .directives
                .announced
                .extend(parser.tokens.iter().map(|&name| name.to_owned()));
            let fits_a_line = |alias: &str| !alias.contains(|c: char| c.is_control() || c == '"');
            for (alias, name) in parser
                .aliases
                .iter()
                .filter(|(alias, _)| fits_a_line(alias))
            {
                reading
                    .directives
                    .imply("token", &format!("{name} \"{alias}\""));
            }
            reading
                .directives
                .replace_rules_by_tokens(&mut rules, reading.session);
            textbook::guess_tokens(
                &mut rules,
                reading.text,
                &mut reading.directives,
                reading.session,
            );
        }
    }
    Ok(rules)
}

/// Adds the rules of a flex file, and returns the tokens that it makes at the end of the input.
fn add_lexer(
    lexer: &Companion,
    parser: &Parser,
    rules: &[Definition],
    reading: &mut ReaderState,
) -> Parsed<Vec<String>> {
    let place = rules.first().map_or(Span::at(0), |first| first.span);
    let mut literals: Vec<&str> = rules
        .iter()
        .flat_map(Definition::walk)
        .filter_map(Syntax::literal)
        .collect();
    literals.sort_unstable();
    literals.dedup();
    let vocabulary = flex::Vocabulary {
        tokens: &parser.tokens,
        end_tokens: &parser.end_tokens,
        literals: &literals,
        prefix: parser.token_prefix,
        directives: &reading.directives,
    };
    let scanner =
        flex::read(&lexer.text, &vocabulary).map_err(|error| lexer.locate(*error, place))?;
    for diagnostic in scanner.diagnostics {
        reading.session.add(lexer.locate(diagnostic, place));
    }
    let definitions = &mut reading.directives.lexer_rules;
    definitions.extend(scanner.rules.into_iter().map(|rule| rule.placed_at(place)));
    // A literal is a token only where the scanner returns it.
    for head in literals
        .into_iter()
        .map(|text| LexerHead::Literal(text.to_owned()))
    {
        if definitions.iter().all(|rule| rule.head != head) {
            definitions.push(LexerDefinition::never(head, place));
        }
    }
    Ok(scanner.tokens_at_end)
}

/// A name, a character in single quotes, or an alias in double ones.
enum Symbol<'a> {
    Name(&'a str),
    Character(String),
    Alias(String),
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    tokens: FxHashSet<&'a str>,
    /// The tokens with the number 0, which stand for the end of the input.
    end_tokens: FxHashSet<&'a str>,
    /// Pairs of an alias and its token.
    aliases: Vec<(String, &'a str)>,
    token_prefix: &'a str,
    levels: Vec<(Declaration, Vec<Symbol<'a>>, Span)>,
    start: Option<(String, Span)>,
    rules: Vec<Definition>,
    indices: FxHashMap<String, usize>,
    error_rules: Vec<Span>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            scanner: Scanner::new(text, 0, c_comment),
            tokens: FxHashSet::default(),
            end_tokens: ["YYEOF"].into_iter().collect(),
            aliases: Vec::new(),
            token_prefix: "",
            levels: Vec::new(),
            start: None,
            rules: Vec::new(),
            indices: FxHashMap::default(),
            error_rules: Vec::new(),
        }
    }

    fn file(&mut self) -> Parsed<()> {
        while !self.scanner.eat("%%") {
            self.declaration()?;
        }
        while !self.scanner.rest().is_empty() && !self.scanner.sees("%%") {
            if self.scanner.sees("%") || self.scanner.sees(";") {
                self.declaration()?;
            } else {
                self.rule()?;
            }
        }
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<()> {
        let start = self.scanner.here();
        if self.scanner.eat(";") {
            return Ok(());
        } else if self.scanner.sees("%{") {
            return self.scanner.code(prologue_length).map(drop);
        } else if !self.scanner.eat("%") {
            return Err(self
                .scanner
                .expected("a declaration, or `%%` before the rules"));
        }
        let (keyword, _) = self.scanner.expect_name("-")?;
        let symbols = self.arguments(matches!(keyword, "token" | "term"))?;
        let line = self.scanner.since(start);
        match (
            keyword,
            Declaration::named(keyword.replace("binary", "nonassoc").as_str()),
            &symbols[..],
        ) {
            ("start", _, [Symbol::Name(name), ..]) => self.start = Some(((*name).to_owned(), line)),
            (_, Some(_), []) => return Err(self.scanner.expected("a token for this level")),
            (_, Some(declaration), _) => {
                self.tokens
                    .extend(symbols.iter().filter_map(|symbol| match symbol {
                        Symbol::Name(name) => Some(*name),
                        _ => None,
                    }));
                self.levels.push((declaration, symbols, line));
            }
            _ => {}
        }
        Ok(())
    }

    /// The symbols of a declaration, without its tags and its code.
    fn arguments(&mut self, declares_tokens: bool) -> Parsed<Vec<Symbol<'a>>> {
        let mut symbols = Vec::new();
        loop {
            let rest = self.scanner.rest();
            let last_name = match symbols.last() {
                Some(&Symbol::Name(name)) => Some(name),
                _ => None,
            };
            if rest.is_empty() || rest.starts_with(['%', ';']) || self.scanner.looks_at(head) {
                return Ok(symbols);
            } else if rest.starts_with('{') {
                let (code, _) = self.scanner.code(c_block)?;
                if last_name == Some("api.token.prefix") {
                    self.token_prefix = code.trim_matches(['{', '}', ' ']);
                }
            } else if rest.starts_with('<') {
                self.tag()?;
            } else if rest.starts_with(|c: char| c.is_ascii_digit()) {
                let number = rest
                    .split(|c: char| !c.is_ascii_alphanumeric())
                    .next()
                    .unwrap_or(rest);
                self.scanner.bump(number.len());
                if declares_tokens && number == "0" {
                    self.end_tokens.extend(last_name);
                }
            } else if !["=", ",", "_(", ")"]
                .into_iter()
                .any(|sign| self.scanner.eat(sign))
            {
                let (symbol, _) = self.symbol()?;
                match (&symbol, last_name) {
                    (Symbol::Name(name), _) if declares_tokens => drop(self.tokens.insert(name)),
                    (Symbol::Alias(alias), Some(name)) if declares_tokens => {
                        self.aliases.push((alias.clone(), name))
                    }
                    _ => {}
                }
                symbols.push(symbol);
            }
        }
    }

    /// `<std::vector<int>>`
    fn tag(&mut self) -> Parsed<()> {
        self.scanner.code(|text| balanced(text, '<', '>')).map(drop)
    }

    fn symbol(&mut self) -> Parsed<(Symbol<'a>, Span)> {
        if let Some((name, span)) = self.scanner.name(IN_NAMES) {
            return Ok((Symbol::Name(name), span));
        }
        let form = match self.scanner.rest().chars().next() {
            Some('\'') => Symbol::Character,
            Some('"') => Symbol::Alias,
            _ => return Err(self.scanner.expected("a name, or a token in quotes")),
        };
        let (text, span) = self.scanner.quoted(c_escape)?;
        Ok((form(text), span))
    }

    fn token_of_alias(&self, alias: &str) -> Option<&'a str> {
        self.aliases
            .iter()
            .find(|(known, _)| known == alias)
            .map(|&(_, name)| name)
    }

    /// A symbol as a declaration of precedence names it.
    fn text_of(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Name(name) => (*name).to_owned(),
            Symbol::Character(text) => text.clone(),
            Symbol::Alias(alias) => self.token_of_alias(alias).unwrap_or(alias).to_owned(),
        }
    }

    fn rule(&mut self) -> Parsed<()> {
        let Some((name, span)) = self.scanner.attempt(head) else {
            return Err(self.scanner.expected("a rule, which is a name and `:`"));
        };
        let mut alternatives = vec![self.alternative()?];
        let mut extent = self.scanner.since(span);
        // Bison allows a `;` before a `|`.
        while self
            .scanner
            .attempt(|scanner| {
                (scanner.eat("|") || scanner.eat(";") && scanner.eat("|")).then_some(())
            })
            .is_some()
        {
            alternatives.push(self.alternative()?);
            extent = self.scanner.since(span);
        }
        let has_error = |alternative: &mut Alternative| {
            alternative
                .body
                .items()
                .iter()
                .any(|item| item.name() == Some("error"))
        };
        self.error_rules.extend(
            alternatives
                .extract_if(.., has_error)
                .map(|left_out| left_out.body.span),
        );
        let mut rule = definition(name, span, extent, Syntax::new(Form::Fail, span));
        if !alternatives.is_empty() || self.indices.contains_key(name) {
            rule.alternatives = alternatives;
        }
        add_definition(&mut self.rules, &mut self.indices, rule);
        Ok(())
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let start = self.scanner.here();
        let mut span = self.scanner.since(start);
        let mut items: Vec<Syntax> = Vec::new();
        let mut precedence = None;
        loop {
            let rest = self.scanner.rest();
            if self.scanner.sees("%?") {
                return Err(unsupported(
                    self.scanner.bump(2),
                    "a predicate in code",
                    "code is never run; take the predicate out",
                )
                .into());
            } else if rest.starts_with('{') {
                self.scanner.code(c_block)?;
            } else if rest.starts_with('<') {
                self.tag()?;
            } else if rest.starts_with('[') {
                self.scanner
                    .attempt(named_reference)
                    .ok_or_else(|| self.scanner.expected("a symbol"))?;
            } else if self.scanner.eat("%prec") {
                let (symbol, _) = self.symbol()?;
                precedence = Some(OwnPrecedence::Of(self.text_of(&symbol)));
            } else if self.scanner.sees("%empty") {
                span = self.scanner.bump("%empty".len());
            } else if ["%dprec", "%merge", "%expect-rr", "%expect"]
                .into_iter()
                .any(|mark| self.scanner.eat(mark))
            {
                self.scanner.number()?;
            } else if rest.is_empty()
                || rest.starts_with(['|', ';', '%'])
                || self.scanner.looks_at(head)
            {
                let body = Syntax::sequence(items, span);
                return Ok(Alternative {
                    precedence,
                    ..body.into()
                });
            } else {
                let (symbol, place) = self.symbol()?;
                items.push(match symbol {
                    Symbol::Name(name) => named(name, place),
                    Symbol::Character(text) => Syntax::text(text, place),
                    Symbol::Alias(alias) => self
                        .token_of_alias(&alias)
                        .map_or(Syntax::text(alias, place), |name| named(name, place)),
                });
                span = items[0].span.to(place);
            }
        }
    }
}

fn head<'a>(scanner: &mut Scanner<'a>) -> Option<(&'a str, Span)> {
    let name = scanner.name(IN_NAMES)?;
    scanner.attempt(named_reference);
    scanner.eat(":").then_some(name)
}

/// The `[left]` of `exp[left]`.
fn named_reference(scanner: &mut Scanner) -> Option<()> {
    (scanner.eat("[") && scanner.name(IN_NAMES).is_some() && scanner.eat("]")).then_some(())
}

/// The length of `%{ … %}`, which does not end inside a comment or a string.
fn prologue_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while !text[length..].starts_with("%}") {
        let rest = &text[length..];
        length += c_opaque(rest).max(rest.chars().next()?.len_utf8());
    }
    Some(length + "%}".len())
}
