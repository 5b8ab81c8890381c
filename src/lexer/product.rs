//! Runs the DFAs of two lexers side by side, to find the texts that they take differently.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::dfa::Dfa;
use super::kind::StateAction;
use super::{Automaton, Lexer, alphabet};

/// Bounds the transitions that are followed.
const MAX_WORK: usize = 2_000_000;

impl Lexer {
    /// A shortest text for each way in which it can be a token of this lexer, of the other, or of
    /// both. There is none if either has lexer rules, since those have no finished DFA.
    pub fn texts_beside(&self, other: &Self) -> Vec<String> {
        let (Automaton::Finite(one, one_actions), Automaton::Finite(other, other_actions)) =
            (&self.automaton, &other.automaton)
        else {
            return Vec::new();
        };
        let chars = alphabet::common_samples([one.alphabet(), other.alphabet()]);
        let start = (Some(Dfa::start()), Some(Dfa::start()));
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([(start, String::new())]);
        let mut kinds_seen = FxHashSet::from_iter([[None, None]]);
        let mut texts = Vec::new();
        for _ in 0..MAX_WORK / chars.len().max(1) {
            let Some(((first, second), text)) = queue.pop_front() else {
                break;
            };
            for &c in &chars {
                let next = (
                    first.and_then(|state| one.next(state, c)),
                    second.and_then(|state| other.next(state, c)),
                );
                if next == (None, None) || !seen.insert(next) {
                    continue;
                }
                let longer = format!("{text}{c}");
                let actions = [
                    next.0.map(|state| one_actions[state]),
                    next.1.map(|state| other_actions[state]),
                ];
                let kinds = actions.map(|action| match action {
                    Some(StateAction::Token(kind)) => Some(kind),
                    _ => None,
                });
                if kinds_seen.insert(kinds) {
                    texts.push(longer.clone());
                }
                queue.push_back((next, longer));
            }
        }
        texts
    }
}
