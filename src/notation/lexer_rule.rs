//! Lexer rules as they are written. In `ebnf` each is one line:
//!
//! ```text
//! %fragment DIGIT ::= [0-9]
//! %token NUMBER ::= DIGIT+
//! %token OPEN ::= '/*' -> skip, pushMode(COMMENT)
//! %mode COMMENT
//! %token CLOSE ::= %any*? '*/' -> skip, popMode
//! ```
//!
//! A grammar that has one gets no derived lexer, and no white space is skipped unless a rule says
//! so.

use std::fmt;

use super::print::{name, show};
use super::{Form, Syntax};
use crate::grammar::quote;
use crate::source::Span;

/// The mode in which a lexer starts.
pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Debug)]
pub struct LexerDefinition {
    pub head: LexerHead,
    pub body: Syntax,
    pub mode: String,
    pub commands: Vec<Command>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LexerHead {
    Token(String),
    /// The token that the rules write as this literal.
    Literal(String),
    /// A part of other lexer rules.
    Fragment(String),
}

/// The commands have ANTLR's names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Skip,
    More,
    /// Makes another token than its own.
    Type(String),
    Mode(String),
    PushMode(String),
    PopMode,
}

impl LexerHead {
    pub fn text(&self) -> &str {
        let (Self::Token(text) | Self::Literal(text) | Self::Fragment(text)) = self;
        text
    }
}

impl Command {
    pub fn named(name: &str, argument: Option<&str>) -> Option<Self> {
        Some(match (name, argument.map(str::to_owned)) {
            ("skip", None) => Self::Skip,
            ("more", None) => Self::More,
            ("popMode", None) => Self::PopMode,
            ("type", Some(token)) => Self::Type(token),
            ("mode", Some(mode)) => Self::Mode(mode),
            ("pushMode", Some(mode)) => Self::PushMode(mode),
            _ => return None,
        })
    }
}

impl fmt::Display for Command {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Skip => out.write_str("skip"),
            Self::More => out.write_str("more"),
            Self::PopMode => out.write_str("popMode"),
            Self::Type(token) => write!(out, "type({token})"),
            Self::Mode(mode) => write!(out, "mode({mode})"),
            Self::PushMode(mode) => write!(out, "pushMode({mode})"),
        }
    }
}

impl LexerDefinition {
    /// A rule of the default mode, with no commands.
    pub fn new(head: LexerHead, body: Syntax) -> Self {
        Self {
            head,
            span: body.span,
            body,
            mode: DEFAULT_MODE.to_owned(),
            commands: Vec::new(),
        }
    }

    /// The rule of a token that the lexer never makes.
    pub fn never(head: LexerHead, span: Span) -> Self {
        Self::new(head, Syntax::new(Form::Fail, span))
    }

    /// A rule of another file, at the place where the grammar names that file.
    pub fn placed_at(self, span: Span) -> Self {
        Self {
            body: self.body.placed_at(span),
            span,
            ..self
        }
    }

    /// The name of the token that it makes or would make, unless that is a literal.
    pub fn token(&self) -> Option<&str> {
        let given = self.commands.iter().find_map(|command| match command {
            Command::Type(token) => Some(token.as_str()),
            _ => None,
        });
        match &self.head {
            LexerHead::Token(own) => given.or(Some(own)),
            _ => given,
        }
    }
}

/// The lines of `ebnf` for some lexer rules.
pub fn lines(definitions: &[LexerDefinition]) -> Vec<String> {
    let mut lines = Vec::new();
    let mut mode = DEFAULT_MODE;
    for definition in definitions {
        if definition.mode != mode {
            mode = &definition.mode;
            lines.push(format!("%mode {mode}"));
        }
        let head = match &definition.head {
            LexerHead::Token(token) => format!("%token {}", name(token)),
            LexerHead::Literal(text) => format!("%token {}", quote(text)),
            LexerHead::Fragment(fragment) => format!("%fragment {}", name(fragment)),
        };
        let commands: Vec<String> = definition
            .commands
            .iter()
            .map(ToString::to_string)
            .collect();
        let arrow = if commands.is_empty() { "" } else { " -> " };
        lines.push(format!(
            "{head} ::= {}{arrow}{}",
            show(&definition.body),
            commands.join(", ")
        ));
    }
    lines
}
