//! pest's built-in rules.

use crate::notation::{CharClass, Form, Syntax, ebnf};
use crate::source::Span;

pub const STACK_HELP: &str =
    "of the stack, only `PUSH(\"a\" | \"b\") ~ … ~ POP` in one sequence works, with `PEEK` between";

const RULES: [(&str, &str); 13] = [
    ("ANY", "%any"),
    ("EOI", "!%any"),
    ("NEWLINE", r"'\n' | '\r\n' | '\r'"),
    ("ASCII", r"[\x00-\x7F]"),
    ("ASCII_DIGIT", "[0-9]"),
    ("ASCII_NONZERO_DIGIT", "[1-9]"),
    ("ASCII_BIN_DIGIT", "[0-1]"),
    ("ASCII_OCT_DIGIT", "[0-7]"),
    ("ASCII_HEX_DIGIT", "[0-9a-fA-F]"),
    ("ASCII_ALPHA_LOWER", "[a-z]"),
    ("ASCII_ALPHA_UPPER", "[A-Z]"),
    ("ASCII_ALPHA", "[a-zA-Z]"),
    ("ASCII_ALPHANUMERIC", "[a-zA-Z0-9]"),
];

pub fn is_stack_operation(name: &str) -> bool {
    [
        super::PUSH,
        super::PUSH_END,
        "POP",
        "POP_ALL",
        "PEEK",
        "PEEK_ALL",
        "DROP",
    ]
    .contains(&name)
}

/// What a name means that is one of those above, or a Unicode property such as `XID_START`.
pub fn meaning(name: &str, span: Span) -> Option<Syntax> {
    if let Some((_, text)) = RULES.iter().find(|(known, _)| *known == name) {
        return Some(ebnf::expression(text, span));
    }
    let is_property = name.len() > 2
        && !name.contains(char::is_lowercase)
        && name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    if !is_property {
        return None;
    }
    let class = CharClass::read(&format!(r"\p{{{name}}}"))?;
    Some(Syntax::new(Form::Class(class), span))
}
