//! Says what could have come next, in a person's words.

use rustc_hash::FxHashSet;

use crate::grammar::{ExprId, Role, Terminal, TerminalId};
use crate::language::Language;
use crate::text::words::{listed, quoted};
use crate::util::Id;

const MAX_LISTED: usize = 8;
const WIDEST_PREDICATE: usize = 40;

/// The order in which expected terminals are listed.
const ROLE_ORDER: [Role; 6] = [
    Role::Operand,
    Role::Keyword,
    Role::Open,
    Role::Operator,
    Role::Separator,
    Role::Close,
];

/// `symbols` are the terminals and calls that could come next. A predicate may rule out a terminal
/// that they start with.
pub fn expected(
    language: &Language,
    symbols: &[ExprId],
    can_end: bool,
    mut is_allowed: impl FnMut(TerminalId) -> bool,
) -> Vec<String> {
    let Language { grammar, sets, .. } = language;
    let mut words: Vec<String> = Vec::new();
    // Each with its place in the order of its grammar.
    let mut terminals: Vec<(usize, &Terminal)> = Vec::new();
    for &symbol in symbols {
        let display = grammar
            .callee(symbol)
            .and_then(|rule| grammar.rules[rule].display.clone());
        let in_words = language
            .words
            .as_ref()
            .and_then(|words| words.first_at(grammar, symbol));
        match (display, in_words) {
            (_, Some(first)) if first.is_empty() => {}
            (Some(name), _) => words.push(name),
            (None, Some(first)) => terminals.extend(first),
            (None, None) => terminals.extend(
                sets.first(symbol)
                    .filter(|&id| is_allowed(id))
                    .map(|id| (id.index(), &grammar.terminals[id])),
            ),
        }
    }
    if words.is_empty() && terminals.is_empty() && !can_end {
        // Only spacing can come.
        let first = symbols.iter().flat_map(|&symbol| sets.first(symbol));
        terminals.extend(first.map(|id| (id.index(), &grammar.terminals[id])));
    }
    // Nobody thinks of `.` or `:` when they read "an operator".
    let role = |(_, terminal): &(usize, &Terminal)| match terminal {
        stop if matches!(stop.name.as_str(), "." | ":") => Role::Separator,
        other => other.role,
    };
    let rank = |role: Role| ROLE_ORDER.iter().position(|&known| known == role);
    terminals.sort_by_key(|terminal| (rank(role(terminal)), terminal.0));
    terminals.dedup_by_key(|(_, terminal)| &terminal.name);

    // Several operators become "an operator". Where an operand can come they are signs, and two are
    // still listed.
    let wants_operand = terminals
        .iter()
        .any(|terminal| role(terminal) == Role::Operand);
    let operators = terminals
        .iter()
        .filter(|terminal| role(terminal) == Role::Operator)
        .count();
    let lumps_operators = operators > if wants_operand { 2 } else { 1 };
    if lumps_operators && !wants_operand {
        terminals.sort_by_key(|terminal| role(terminal) != Role::Operator);
    }
    words.extend(terminals.iter().map(|terminal| match role(terminal) {
        Role::Operator if lumps_operators => "an operator".to_owned(),
        _ => terminal.1.describe(),
    }));
    let mut said = FxHashSet::default();
    words.retain(|word| said.insert(word.clone()));
    if words.len() > MAX_LISTED {
        let others = words.split_off(MAX_LISTED - 2).len();
        words.push(format!("one of {others} others"));
    }
    if can_end {
        words.push("the end of the input".to_owned());
    }
    words
}

/// "expected …, found …". `found` is `None` at the end of the input.
pub fn message(expected: &[String], found: Option<&str>) -> String {
    match (expected, found) {
        ([], _) => {
            "nothing can come here: the grammar has no sentence that starts like this".to_owned()
        }
        (_, Some(found)) => format!(
            "expected {}, found {}",
            listed(expected, "or"),
            quoted(found)
        ),
        (_, None) => format!("expected {}, but the input ends", listed(expected, "or")),
    }
}

/// Says that a predicate does not allow what was `found`.
pub fn ruled_out(
    Language { grammar, .. }: &Language,
    predicate: ExprId,
    found: Option<&str>,
) -> String {
    format!(
        "{} cannot come here: the predicate `{}` in {} fails",
        found.map_or("the end of the input".to_owned(), quoted),
        grammar.to_short_ebnf(predicate, WIDEST_PREDICATE),
        grammar.rule_name_of(predicate)
    )
}
