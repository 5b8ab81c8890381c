//! The one decision on a file's notation: its `%notation` line, else its extension, else its text.

use super::print::print_rules;
use super::session::Session;
use super::{Definition, Form, Rules, Syntax, conventions, ebnf, exact, start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Our own, which is read exactly.
    Ebnf,
    /// BNF, Wirth's, ISO and W3C EBNF and the arrows of a blackboard, mixed or not.
    Textbook,
    Yacc,
    Antlr,
    Peg,
    Pest,
    Abnf,
}

impl Notation {
    pub const EACH: [Self; 7] = [
        Self::Ebnf,
        Self::Textbook,
        Self::Yacc,
        Self::Antlr,
        Self::Peg,
        Self::Pest,
        Self::Abnf,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ebnf => "ebnf",
            Self::Textbook => "textbook",
            Self::Yacc => "yacc",
            Self::Antlr => "antlr",
            Self::Peg => "peg",
            Self::Pest => "pest",
            Self::Abnf => "abnf",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::EACH.into_iter().find(|each| each.name() == name)
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "y" | "yy" | "ypp" | "yxx" | "yacc" | "bison" => Some(Self::Yacc),
            "g4" => Some(Self::Antlr),
            "peg" | "pegjs" | "peggy" => Some(Self::Peg),
            "pest" => Some(Self::Pest),
            "abnf" => Some(Self::Abnf),
            _ => None,
        }
    }

    /// Whether another tool reads it too.
    pub fn is_foreign(self) -> bool {
        !matches!(self, Self::Ebnf | Self::Textbook)
    }
}

/// The notation that the last `%notation` line names.
pub fn declared(text: &str) -> Option<Notation> {
    let named = |line: &str| {
        Notation::named(
            line.trim()
                .strip_prefix("%notation ")?
                .split_whitespace()
                .next()?,
        )
    };
    text.lines().rev().find_map(named)
}

/// The notation that a text has the signature of. It is `ebnf` only if nothing in it is open to
/// doubt.
pub fn of_text(text: &str) -> Notation {
    if is_plainly_ebnf(text) {
        return Notation::Ebnf;
    }
    let foreign = [
        Notation::Antlr,
        Notation::Yacc,
        Notation::Pest,
        Notation::Abnf,
        Notation::Peg,
    ];
    foreign
        .into_iter()
        .find(|&notation| exact::has_signature(notation, text))
        .unwrap_or(Notation::Textbook)
}

/// Whether the text is what `print` would write, but for its layout and its lines of comment. It
/// must also quote a terminal, start with its start rule, have no dots that could be a range, and
/// leave no name undefined but such as `id` and `number`.
pub fn is_plainly_ebnf(text: &str) -> bool {
    let mut session = Session::new(text);
    let Rules {
        rules, directives, ..
    } = ebnf::read(text, &mut session);
    if session.has_errors() || rules.is_empty() {
        return false;
    }
    let rule_lines: String = text
        .lines()
        .filter(|line| !line.starts_with(['%', '#']))
        .collect();
    let printed = print_rules(&rules);
    let is_ink = |c: &char| !c.is_whitespace();
    let is_as_printed = rule_lines
        .chars()
        .filter(is_ink)
        .eq(printed.chars().filter(is_ink));
    let quotes = rules
        .iter()
        .flat_map(Definition::walk)
        .any(|symbol| matches!(symbol.form, Form::Literal(_)));
    let is_certain = |name: &String| conventions::is_usual(name) || session.is_answered(name);
    let has_dots = |symbol: &Syntax| match &symbol.form {
        Form::Class(class) => class.text.contains(".."),
        _ => symbol.literal() == Some("..."),
    };
    // In `b ::= !b | 'true'`, the `!` is more likely a terminal that lacks its quotes.
    let ends_in_predicate = |body: &Syntax| {
        body.items().last().is_some_and(
            |last| matches!(&last.form, Form::Predicate(inner, _) if inner.name().is_some()),
        )
    };
    is_as_printed
        && !rules
            .iter()
            .flat_map(Definition::bodies)
            .any(ends_in_predicate)
        && !rules.iter().flat_map(Definition::walk).any(has_dots)
        && quotes
        && directives.token_kinds.keys().all(is_certain)
        && (directives.start.is_some() || start::likeliest(&rules) == 0)
}
