//! One deterministic automaton for all patterns, made from their NFA by the subset construction.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node};
use crate::limits;
use crate::util::{Arena, Id, index_type};

/// Bounds the size of the table and the work of building it, whatever the patterns are.
const MAX_WORK: usize = 20_000_000;
/// In characters.
const LONGEST_SAMPLE: usize = 200;

index_type!(State(u16));

#[derive(Debug)]
pub struct Dfa {
    alphabet: Alphabet,
    /// The transitions: one row for each state, and one column for each class of characters.
    table: Vec<Option<State>>,
    /// The same with a column for each ASCII character, which saves looking up its class.
    ascii: Arena<State, [Option<State>; 128]>,
}

#[derive(Debug)]
pub struct StateInfo {
    /// The patterns that match a text which ends in this state.
    pub patterns: Vec<usize>,
    /// A shortest such text.
    pub sample: String,
}

impl Dfa {
    pub fn start() -> State {
        State::new(0)
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    #[inline]
    pub fn next(&self, state: State, c: char) -> Option<State> {
        match self.ascii[state].get(c as usize) {
            Some(&next) => next,
            None => {
                self.table[state.index() * self.alphabet.samples.len() + self.alphabet.class(c)]
            }
        }
    }

    /// The automaton and what is known of each state, unless it is over the limit.
    pub fn build<'a>(patterns: impl Iterator<Item = &'a Hir>) -> Option<(Self, Vec<StateInfo>)> {
        let mut nfa = Nfa::default();
        let mut starts = Vec::new();
        for (index, hir) in patterns.enumerate() {
            starts.push(nfa.add_pattern(index, hir)?);
        }
        let (alphabet, classes_of_set) = Alphabet::new(&nfa.sets)?;

        // Each state is a set of NFA nodes. Going breadth first finds the shortest samples.
        let mut work = 0;
        let mut subsets = vec![nfa.epsilon_closure(starts, &mut work)];
        let mut states = vec![StateInfo {
            patterns: Vec::new(),
            sample: String::new(),
        }];
        let mut state_of_subset = FxHashMap::default();
        let mut table = Vec::new();
        let mut current = 0;
        while current < subsets.len() {
            let mut moves = vec![Vec::new(); alphabet.samples.len()];
            for node in std::mem::take(&mut subsets[current]) {
                if let Node::Char { set, next } = nfa.nodes[node] {
                    for &class in &classes_of_set[set] {
                        moves[usize::from(class)].push(next);
                    }
                }
            }
            for (class, targets) in moves.into_iter().enumerate() {
                work += 1;
                if targets.is_empty() {
                    table.push(None);
                } else {
                    let subset = nfa.epsilon_closure(targets, &mut work);
                    if !state_of_subset.contains_key(&subset) {
                        let prefix = states[current].sample.chars().take(LONGEST_SAMPLE);
                        let sample = prefix.chain([alphabet.samples[class]]).collect();
                        state_of_subset.insert(subset.clone(), State::new(states.len()));
                        states.push(StateInfo {
                            patterns: nfa.accepted_patterns(&subset),
                            sample,
                        });
                        subsets.push(subset.clone());
                    }
                    table.push(Some(state_of_subset[&subset]));
                }
                if states.len() > limits::LEXER_STATES || work > MAX_WORK {
                    return None;
                }
            }
            current += 1;
        }
        Some((Self::new(alphabet, table), states))
    }

    fn new(alphabet: Alphabet, table: Vec<Option<State>>) -> Self {
        let ascii_classes: [usize; 128] =
            std::array::from_fn(|byte| alphabet.class(char::from(byte as u8)));
        let ascii = table
            .chunks(alphabet.samples.len())
            .map(|row| ascii_classes.map(|class| row[class]))
            .collect();
        Self {
            alphabet,
            table,
            ascii,
        }
    }
}
