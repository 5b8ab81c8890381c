//! Parses one file of ANTLR 4.
//!
//! ```text
//! file        ::= [ 'lexer' | 'parser' ] 'grammar' name ';' { prequel | 'mode' name ';' | rule }
//! prequel     ::= options | 'import' names ';' | ( 'tokens' | 'channels' ) '{' names '}' | '@' name code
//! rule        ::= [ 'fragment' ] name { signature } ':' choice [ '->' commands ] ';' { handler }
//! choice      ::= alternative { '|' alternative }
//! alternative ::= [ '<' options '>' ] { element } [ '#' name ]
//! element     ::= code [ '?' ] | [ name ( '=' | '+=' ) ] atom [ ( '?' | '*' | '+' ) [ '?' ] ]
//! atom        ::= name | literal [ '..' literal ] | set | '.' | '~' atom | '(' choice ')'
//! ```
//!
//! A rule whose name starts with a capital is a lexer rule.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::grammar::{OwnPrecedence, Predicate};
use crate::notation::c_syntax::{balanced, c_block, c_comment, c_escape};
use crate::notation::exact::bracket::{Bracket, BracketStyle};
use crate::notation::exact::{add_rule, definition, named};
use crate::notation::lexer_rule::{Command, DEFAULT_MODE};
use crate::notation::ranges::{char_set, range};
use crate::notation::scanner::{Parsed, Scanner, unsupported};
use crate::notation::{
    Alternative, CharClass, Definition, Form, LexerDefinition, LexerHead, Syntax,
};
use crate::source::Span;

const SETS: BracketStyle = BracketStyle {
    escape: c_escape,
    negates: false,
    is_posix: false,
};

/// What an action of a lexer rule can call to change which token it makes.
const LEXER_METHODS: [&str; 8] = [
    "settype(",
    "setchannel(",
    "skip(",
    "more(",
    "mode(",
    "emit(",
    "type=",
    "channel=",
];

#[derive(Debug, Default)]
pub struct File<'a> {
    /// The name in its first line.
    pub span: Span,
    pub is_lexer: bool,
    pub is_caseless: bool,
    pub options: FxHashMap<&'a str, (&'a str, Span)>,
    pub imports: Vec<(&'a str, Span)>,
    /// Its lexer has code of its own, which may make tokens that no rule does.
    pub has_lexer_code: bool,
    pub rules: Vec<Definition>,
    pub lexer_rules: Vec<LexerDefinition>,
    /// What cannot be honoured.
    pub refusals: Vec<Diagnostic>,
}

pub struct Parser<'a> {
    scanner: Scanner<'a>,
    pub file: File<'a>,
    names: FxHashSet<String>,
    mode: &'a str,
    is_in_lexer_rule: bool,
    /// The literals and sets that are being read are in any letter case.
    is_caseless: bool,
}

impl<'a> Parser<'a> {
    /// A file that another imports `is_caseless` if that one is.
    pub fn new(text: &'a str, is_caseless: bool) -> Self {
        Self {
            scanner: Scanner::new(text, 0, c_comment),
            file: File {
                is_caseless,
                ..File::default()
            },
            names: FxHashSet::default(),
            mode: DEFAULT_MODE,
            is_in_lexer_rule: false,
            is_caseless: false,
        }
    }

    pub fn header(&mut self) -> Parsed<()> {
        self.file.is_lexer = self.scanner.eat_keyword("lexer");
        self.scanner.eat_keyword("parser");
        if !self.scanner.eat_keyword("grammar") {
            return Err(self.scanner.expected("`grammar` and a name"));
        }
        (_, self.file.span) = self.scanner.expect_name("")?;
        self.scanner.expect(";")
    }

    pub fn file(&mut self) -> Parsed<()> {
        self.header()?;
        while !self.scanner.rest().is_empty() {
            if self.eat_before_brace("options") {
                let options = self.options()?;
                self.file.is_caseless = options
                    .get("caseInsensitive")
                    .map_or(self.file.is_caseless, |&(value, _)| value == "true");
                self.file.has_lexer_code |=
                    self.file.is_lexer && options.contains_key("superClass");
                self.file.options.extend(options);
            } else if self.eat_before_brace("tokens") || self.eat_before_brace("channels") {
                self.scanner.code(c_block)?;
            } else if self.scanner.eat_keyword("import") {
                self.imports()?;
            } else if self.scanner.sees("@") {
                let name = self.named_action()?;
                self.file.has_lexer_code |=
                    name.ends_with("members") && (self.file.is_lexer || name.starts_with("lexer"));
            } else if self.scanner.eat_keyword("mode") {
                (self.mode, _) = self.scanner.expect_name("")?;
                self.scanner.expect(";")?;
            } else {
                self.rule()?;
            }
        }
        Ok(())
    }

    fn eat_before_brace(&mut self, keyword: &str) -> bool {
        self.scanner
            .attempt(|scanner| (scanner.eat_keyword(keyword) && scanner.sees("{")).then_some(()))
            .is_some()
    }

    fn options(&mut self) -> Parsed<FxHashMap<&'a str, (&'a str, Span)>> {
        let mut options = FxHashMap::default();
        self.scanner.expect("{")?;
        while !self.scanner.eat("}") {
            let (key, _) = self.scanner.expect_name("")?;
            self.scanner.expect("=")?;
            let value = self
                .scanner
                .rest()
                .split(';')
                .next()
                .unwrap_or_default()
                .trim_end();
            options.insert(
                key,
                (value.trim_matches('\''), self.scanner.bump(value.len())),
            );
            self.scanner.expect(";")?;
        }
        Ok(options)
    }

    fn imports(&mut self) -> Parsed<()> {
        loop {
            let mut name = self.scanner.expect_name("")?;
            if self.scanner.eat("=") {
                name = self.scanner.expect_name("")?;
            }
            self.file.imports.push(name);
            if !self.scanner.eat(",") {
                return self.scanner.expect(";");
            }
        }
    }

    /// `@lexer::members { … }`. Returns its name.
    fn named_action(&mut self) -> Parsed<&'a str> {
        self.scanner.expect("@")?;
        let (name, _) = self.scanner.expect_name(":")?;
        if self.scanner.eat("::") {
            self.scanner.expect_name("")?;
        }
        self.scanner.code(c_block)?;
        Ok(name)
    }

    fn rule(&mut self) -> Parsed<()> {
        let is_fragment = self.scanner.eat_keyword("fragment");
        ["public", "private", "protected"]
            .into_iter()
            .find(|modifier| self.scanner.eat_keyword(modifier));
        let Some((name, span)) = self.scanner.name("") else {
            return Err(self.scanner.expected("a rule"));
        };
        self.is_in_lexer_rule = name.starts_with(char::is_uppercase);
        self.is_caseless = self.is_in_lexer_rule && self.file.is_caseless;
        self.signature()?;
        self.scanner.expect(":")?;
        let alternatives = self.alternatives()?;
        let extent = self.scanner.since(span);
        let commands = if self.scanner.eat("->") {
            self.commands()?
        } else {
            Vec::new()
        };
        self.scanner.expect(";")?;
        while self
            .scanner
            .attempt(|scanner| (scanner.eat_keyword("catch") && scanner.sees("[")).then_some(()))
            .is_some()
            || self.eat_before_brace("finally")
        {
            self.arguments()?;
            self.scanner.code(c_block)?;
        }
        if !self.is_in_lexer_rule {
            let rule = Definition {
                alternatives,
                ..definition(name, span, extent, Syntax::new(Form::Fail, span))
            };
            return add_rule(&mut self.file.rules, &mut self.names, rule);
        }
        let head = if is_fragment {
            LexerHead::Fragment(name.to_owned())
        } else {
            LexerHead::Token(name.to_owned())
        };
        self.file.lexer_rules.push(LexerDefinition {
            head,
            body: as_choice(alternatives, extent),
            mode: self.mode.to_owned(),
            commands,
            span,
        });
        Ok(())
    }

    /// All that can stand between a rule's name and its colon.
    fn signature(&mut self) -> Parsed<()> {
        loop {
            self.arguments()?;
            if self.eat_before_brace("options") {
                let options = self.options()?;
                self.is_caseless = options
                    .get("caseInsensitive")
                    .map_or(self.is_caseless, |&(value, _)| value == "true");
            } else if self.scanner.sees("@") {
                self.named_action()?;
            } else if self.scanner.eat_keyword("throws") || self.scanner.eat(",") {
                self.scanner.expect_name(".")?;
            } else if !self.scanner.eat_keyword("returns") && !self.scanner.eat_keyword("locals") {
                return Ok(());
            }
        }
    }

    /// Skips the `[ … ]` of a parser rule, if it is there.
    fn arguments(&mut self) -> Parsed<()> {
        if !self.is_in_lexer_rule && self.scanner.sees("[") {
            self.scanner.code(|text| balanced(text, '[', ']'))?;
        }
        Ok(())
    }

    /// Skips a `< … >` if it is there, and returns it.
    fn element_options(&mut self) -> Parsed<&'a str> {
        if self.scanner.sees("<") {
            Ok(self.scanner.code(|text| balanced(text, '<', '>'))?.0)
        } else {
            Ok("")
        }
    }

    fn commands(&mut self) -> Parsed<Vec<Command>> {
        let mut commands = Vec::new();
        loop {
            let (name, span) = self.scanner.expect_name("")?;
            let argument = self
                .scanner
                .sees("(")
                .then(|| self.scanner.code(|text| balanced(text, '(', ')')))
                .transpose()?;
            match (
                name,
                argument.map(|(text, _)| text[1..text.len() - 1].trim()),
            ) {
                ("channel", Some("DEFAULT_TOKEN_CHANNEL" | "0")) => {}
                // The parser sees only the default channel.
                ("channel", Some(_)) => commands.push(Command::Skip),
                (_, argument) => commands
                    .push(Command::named(name, argument).ok_or_else(|| {
                    unsupported(
                        span,
                        "this lexer command",
                        "the commands are skip, more, type, channel, mode, pushMode and popMode",
                    )
                })?),
            }
            if !self.scanner.eat(",") {
                return Ok(commands);
            }
        }
    }

    fn alternatives(&mut self) -> Parsed<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative()?];
        while self.scanner.eat("|") {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let options = self.element_options()?;
        let start = self.scanner.here();
        let mut items = Vec::new();
        while !self.scanner.rest().is_empty()
            && !["|", ")", ";", "#", "->"]
                .into_iter()
                .any(|end| self.scanner.sees(end))
        {
            if self.scanner.sees("{") {
                self.action()?;
            } else {
                items.push(self.element()?);
            }
        }
        let mut alternative = Alternative::from(Syntax::sequence(items, self.scanner.since(start)));
        alternative.precedence = (options.contains("assoc") && options.contains("right"))
            .then_some(OwnPrecedence::RightAssociative);
        if self.scanner.eat("#") {
            self.scanner.expect_name("")?;
        }
        Ok(alternative)
    }

    fn action(&mut self) -> Parsed<()> {
        let (code, span) = self.scanner.code(c_block)?;
        let code: String = code.to_lowercase().split_whitespace().collect();
        if self.scanner.eat("?") {
            self.file.refusals.push(unsupported(
                self.scanner.since(span),
                "a predicate in code",
                "code is never run; take the predicate out, or the alternative that it guards",
            ));
        } else if self.is_in_lexer_rule && LEXER_METHODS.iter().any(|method| code.contains(method))
        {
            self.file.refusals.push(unsupported(
                span,
                "a lexer command in code",
                "code is never run; write the command after `->`",
            ));
        }
        self.file.has_lexer_code |= self.is_in_lexer_rule;
        self.element_options().map(drop)
    }

    fn element(&mut self) -> Parsed<Syntax> {
        self.scanner.attempt(|scanner| {
            let label = scanner.name("")?;
            (scanner.eat("=") || scanner.eat("+=")).then_some(label)
        });
        let atom = self.atom()?;
        self.element_options()?;
        let start = atom.span;
        let Some(quantifier) = self.scanner.quantifier() else {
            return Ok(atom);
        };
        Ok(if self.scanner.eat("?") {
            Syntax::new(
                Form::NonGreedy(atom.into(), quantifier),
                self.scanner.since(start),
            )
        } else {
            atom.repeated(quantifier, self.scanner.since(start))
        })
    }

    fn atom(&mut self) -> Parsed<Syntax> {
        if let Some((name, span)) = self.scanner.name("") {
            self.arguments()?;
            return Ok(if name == "EOF" {
                Syntax::end_of_input(span)
            } else {
                named(name, span)
            });
        }
        let rest = self.scanner.rest();
        match rest.chars().next() {
            Some('\'') => self.literal(),
            Some('[') => {
                let bracket = Bracket::read(rest, SETS).ok_or_else(|| {
                    self.scanner
                        .expected("a set such as `[a-z]`, with properties that are known")
                })?;
                let span = self.scanner.bump(bracket.length);
                Ok(Syntax::one_of(bracket.set(self.is_caseless), span))
            }
            Some('.') => Ok(Syntax::new(Form::Any, self.scanner.bump(1))),
            Some('~') => self.complement(),
            Some('(') => {
                let opener = self.scanner.bump(1);
                self.scanner.open(opener)?;
                if self.eat_before_brace("options") {
                    self.options()?;
                }
                self.scanner.eat(":");
                let alternatives = self.alternatives()?;
                self.scanner.close(opener, ")")?;
                let span = self.scanner.since(opener);
                Ok(as_choice(alternatives, span))
            }
            _ => Err(self.scanner.expected("a name, a literal, a set or `(`")),
        }
    }

    fn literal(&mut self) -> Parsed<Syntax> {
        let (text, span) = self.scanner.quoted(c_escape)?;
        if !self.scanner.eat("..") {
            return Ok(if self.is_caseless {
                Syntax::caseless(text, span)
            } else {
                Syntax::text(text, span)
            });
        }
        let (last, end) = self.scanner.quoted(c_escape)?;
        let [first, last] =
            [(text, span), (last, end)].map(|(text, span)| Syntax::text(text, span));
        let set = range(&first, &last)
            .or((first == last).then_some(first))
            .and_then(|class| char_set(&class, &FxHashMap::default()));
        let set = set.ok_or_else(|| {
            unsupported(
                span.to(end),
                "this range",
                "a range goes from one character to a later one",
            )
        })?;
        Ok(Syntax::one_of(
            if self.is_caseless {
                CharClass::in_any_case(set)
            } else {
                set
            },
            span.to(end),
        ))
    }

    /// `~x` is any character, or any token, but those of `x`.
    fn complement(&mut self) -> Parsed<Syntax> {
        let sign = self.scanner.bump(1);
        self.scanner.open(sign)?;
        let is_caseless = std::mem::take(&mut self.is_caseless);
        let excluded = self.atom()?;
        self.is_caseless = is_caseless;
        self.scanner.close(sign, "")?;
        let span = self.scanner.since(sign);
        if !self.is_in_lexer_rule {
            return Ok(Syntax::sequence(
                [
                    excluded.with_predicate(Predicate::Not, span),
                    Syntax::new(Form::Any, span),
                ],
                span,
            ));
        }
        let set = char_set(&excluded, &FxHashMap::default()).ok_or_else(|| {
            unsupported(
                span,
                "`~` before anything but single characters",
                "list the characters",
            )
        })?;
        Ok(Syntax::one_of(
            CharClass::complement(if is_caseless {
                CharClass::in_any_case(set)
            } else {
                set
            }),
            span,
        ))
    }
}

fn as_choice(alternatives: Vec<Alternative>, span: Span) -> Syntax {
    Syntax::choice(
        alternatives
            .into_iter()
            .map(|alternative| alternative.body)
            .collect(),
        span,
    )
}
