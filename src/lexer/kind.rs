//! Token kinds. A kind is the set of terminals that a text fits, since several patterns may match
//! it.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::dfa::{State, StateInfo};
use crate::grammar::{Role, Terminal, TerminalForm, TerminalId};
use crate::limits;
use crate::util::{Arena, Id, index_type};

index_type!(TokenKindId(u16));

impl TokenKindId {
    /// The end of the input.
    pub fn end() -> Self {
        Self::new(0)
    }

    /// Text that no pattern matches.
    pub fn unknown() -> Self {
        Self::new(1)
    }

    /// A string that is not closed, or holds a character that it may not.
    pub fn bad_string() -> Self {
        Self::new(2)
    }
}

#[derive(Clone, Debug)]
pub struct TokenKind {
    /// The terminals of the grammar that such a token fits. A bad token fits none.
    pub terminals: Vec<TerminalId>,
    /// The literal that it spells, if it is one.
    pub literal: Option<TerminalId>,
    pub label: String,
    pub role: Role,
    /// A short text of this kind.
    pub sample: String,
}

impl TokenKind {
    pub fn is_bad(&self) -> bool {
        self.terminals.is_empty()
    }

    /// The terminal that names it best. The end of the input has none, and neither has a bad token.
    pub fn terminal(&self) -> Option<TerminalId> {
        self.literal.or(self.terminals.first().copied())
    }
}

/// A regular expression for a terminal, or for text to skip if there is no terminal.
#[derive(Debug)]
pub struct Pattern {
    pub hir: Hir,
    pub terminal: Option<TerminalId>,
    pub priority: Priority,
}

/// Decides between patterns that match the same text. `Keyword` beats `Open`, which is a pattern
/// such as that of names. In every other tie, the token fits all the terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    Keyword,
    Exact,
    Open,
}

/// What the lexer does with a text that ends in some state of the DFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateAction {
    Nothing,
    Skip,
    Token(TokenKindId),
}

impl TokenKind {
    /// The kinds that every lexer has, and that fit no terminal.
    pub fn special_kinds() -> Arena<TokenKindId, Self> {
        let special = |label: &str| Self {
            terminals: Vec::new(),
            literal: None,
            label: label.to_owned(),
            role: Role::Operand,
            sample: String::new(),
        };
        ["end", "unknown", "bad string"]
            .into_iter()
            .map(special)
            .collect()
    }

    /// The kind of a text that matches the patterns of the terminals `fitting`. `any` is the
    /// terminal `%any`, if the grammar has it.
    pub fn new(
        fitting: &[TerminalId],
        any: Option<TerminalId>,
        sample: &str,
        terminals: &Arena<TerminalId, Terminal>,
    ) -> Self {
        let with_form = |form| {
            fitting
                .iter()
                .copied()
                .find(|&id| terminals[id].form == form)
        };
        let literal = with_form(TerminalForm::Literal);
        let main = literal.unwrap_or(fitting[0]);
        // A token that the file declares gives its label, even to a literal that it matches.
        let labelled = with_form(TerminalForm::Declared).unwrap_or(main);
        let all = fitting.iter().copied().chain(any);
        Self {
            terminals: all.filter(|&id| terminals[id].used).collect(),
            literal,
            label: terminals[labelled].label.clone(),
            role: terminals[main].role,
            sample: match literal {
                Some(literal) => terminals[literal].name.clone(),
                None => sample.to_owned(),
            },
        }
    }
}

/// The token kinds that the states of a DFA tell apart, and the action of each state. `None` if the
/// kinds are too many.
pub fn classify(
    states: &[StateInfo],
    patterns: &[Pattern],
    terminals: &Arena<TerminalId, Terminal>,
) -> Option<(Arena<TokenKindId, TokenKind>, Arena<State, StateAction>)> {
    let mut kinds = TokenKind::special_kinds();
    let any = terminals
        .entries()
        .find(|(_, terminal)| terminal.form == TerminalForm::Any)
        .map(|(id, _)| id);
    let mut known = FxHashMap::default();
    let mut actions = Arena::default();
    for state in states {
        let matching = || state.patterns.iter().map(|&index| &patterns[index]);
        let is_keyword = matching().any(|pattern| pattern.priority == Priority::Keyword);
        let winners =
            matching().filter(|pattern| !is_keyword || pattern.priority != Priority::Open);
        let mut fitting: Vec<TerminalId> = winners.filter_map(|pattern| pattern.terminal).collect();
        fitting.dedup();
        if fitting.is_empty() {
            actions.push(if state.patterns.is_empty() {
                StateAction::Nothing
            } else {
                StateAction::Skip
            });
            continue;
        }
        let kind = *known.entry(fitting).or_insert_with_key(|fitting| {
            kinds.push(TokenKind::new(fitting, any, &state.sample, terminals))
        });
        actions.push(StateAction::Token(kind));
        if kinds.len() > 2 * limits::TERMINALS {
            return None;
        }
    }
    Some((kinds, actions))
}
