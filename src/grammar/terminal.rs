//! Terminals, and the role that each plays when an AST is derived from a parse.

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::text::is_invisible;
use crate::text::words::{quoted, with_article};
use crate::util::index_type;

index_type!(TerminalId(u16));

#[derive(Clone, Debug)]
pub struct Terminal {
    /// A literal's text, a token's name, or a class as it is written.
    pub name: String,
    pub form: TerminalForm,
    /// What the Tokens pane calls a token of it.
    pub label: String,
    pub role: Role,
    /// Some rule mentions it.
    pub used: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TerminalForm {
    Literal,
    /// Named by `%token`.
    Declared,
    /// Named by a rule of character classes, or by convention.
    Derived,
    /// Classes that stand in a rule with no name of their own.
    Class,
    Any,
}

/// What a terminal is for, judged by its spelling. The AST builder and recovery both go by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Operand,
    Keyword,
    Operator,
    Open,
    Close,
    Separator,
}

const WORD_OPERATORS: [&str; 10] = [
    "and", "or", "xor", "not", "mod", "div", "rem", "plus", "minus", "times",
];
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("⟨", "⟩")];

impl Role {
    pub fn of_text(text: &str) -> Self {
        let word = text.trim_start_matches('_');
        if BRACKETS.iter().any(|(open, _)| *open == text) {
            Self::Open
        } else if BRACKETS.iter().any(|(_, close)| *close == text) {
            Self::Close
        } else if matches!(
            text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c)),
            "" | "," | ";" | "\"" | "'"
        ) {
            Self::Separator
        } else if !text.contains(|c: char| c.is_alphanumeric() || c == '_')
            || WORD_OPERATORS.contains(&text.to_lowercase().as_str())
        {
            Self::Operator
        } else if word.starts_with(char::is_alphabetic) && word.chars().count() > 1 {
            Self::Keyword
        } else {
            Self::Operand
        }
    }

    /// A pattern of nothing but symbols, such as `[+-]`, is an operator. One of white space
    /// separates.
    pub fn of_pattern(hir: &Hir) -> Self {
        if all_chars(hir, &|c| {
            c.is_whitespace() || is_invisible(c) || c == ',' || c == ';'
        }) {
            Self::Separator
        } else if all_chars(hir, &|c| !c.is_alphanumeric() && c != '_') {
            Self::Operator
        } else {
            Self::Operand
        }
    }

    /// How many more brackets are open after such a token.
    pub fn nesting(self) -> isize {
        match self {
            Self::Open => 1,
            Self::Close => -1,
            _ => 0,
        }
    }

    /// The bracket that pairs with this one.
    pub fn partner(bracket: &str) -> Option<&'static str> {
        for (open, close) in BRACKETS {
            if bracket == open {
                return Some(close);
            }
            if bracket == close {
                return Some(open);
            }
        }
        None
    }

    pub fn label(self, text: &str) -> &'static str {
        match (self, text.chars().next()) {
            (Self::Operator, _) => "op",
            (Self::Keyword, _) => "keyword",
            (Self::Open | Self::Close, _) => "bracket",
            (_, Some('\n' | '\r')) => "newline",
            (_, Some(c)) if c.is_whitespace() => "space",
            (Self::Separator, _) => "sep",
            (_, Some(c)) if c.is_numeric() && text.len() == 1 => "digit",
            (_, Some(c)) if c.is_numeric() => "number",
            (_, Some(c)) if c.is_alphabetic() => "letter",
            _ => "symbol",
        }
    }
}

/// Whether every character that `hir` can match passes the test.
pub fn all_chars(hir: &Hir, test: &dyn Fn(char) -> bool) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().all(test),
        HirKind::Class(Class::Unicode(set)) => set
            .iter()
            .all(|range| (range.start()..=range.end()).all(test)),
        kind => kind.subs().iter().all(|sub| all_chars(sub, test)),
    }
}

impl Terminal {
    /// As it stands in a rule: `'+'`, `number`.
    pub fn to_ebnf(&self) -> String {
        if self.form == TerminalForm::Literal {
            quote(&self.name)
        } else {
            self.name.clone()
        }
    }

    pub fn is_character_class(&self) -> bool {
        self.form == TerminalForm::Class && self.label == "char"
    }

    /// As it stands in a message: `` `+` ``, `a number`.
    pub fn describe(&self) -> String {
        match self.form {
            TerminalForm::Literal => quoted(&self.name),
            TerminalForm::Any => "anything".to_owned(),
            _ if self.is_character_class() => {
                format!("a character of `{}`", self.name)
            }
            _ if self.role == Role::Operator && self.label == "op" => "an operator".to_owned(),
            _ => with_article(&self.label),
        }
    }
}

/// A terminal in quotes.
pub fn quote(text: &str) -> String {
    let delimiter = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    let escaped = text.chars().map(|c| match c {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '\\' => "\\\\".to_owned(),
        _ if c == delimiter || (c != ' ' && is_invisible(c)) => format!("\\u{{{:X}}}", c as u32),
        _ => c.to_string(),
    });
    format!("{delimiter}{}{delimiter}", escaped.collect::<String>())
}
