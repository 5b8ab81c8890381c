//! The transition network of some lexer rules: an NFA whose edges are in order of priority, and in
//! which a node can call a fragment.
//!
//! Whatever adds nodes returns `None` once there are too many.

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, CharSet};
use super::rules::{LexerRules, Regex};
use crate::limits;
use crate::util::BitMatrix;

const MAX_NODES: usize = 8 * limits::LEXER_STATES;

#[derive(Debug)]
pub enum Node {
    /// Reads a character of the set with this number.
    Char {
        set: usize,
        next: usize,
    },
    /// Goes to all these nodes, the preferred one first.
    Split {
        targets: Vec<usize>,
        is_greedy: bool,
    },
    Call {
        fragment: usize,
        next: usize,
    },
    EndOfInput {
        next: usize,
    },
    /// The end of a fragment, or of a rule.
    Return,
}

#[derive(Debug)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub rule_starts: Vec<usize>,
    pub fragment_starts: Vec<usize>,
    pub alphabet: Alphabet,
    /// For each set, the classes of the alphabet that make it up.
    pub classes_of_set: BitMatrix,
}

impl Network {
    pub fn of(rules: &LexerRules) -> Option<Self> {
        let mut builder = Builder::default();
        let end = builder.add(Node::Return)?;
        let rule_starts = rules
            .rules
            .iter()
            .map(|rule| builder.compile(&rule.regex, end))
            .collect::<Option<_>>()?;
        let fragment_starts = rules
            .fragments
            .iter()
            .map(|fragment| builder.compile(fragment, end))
            .collect::<Option<_>>()?;
        let (alphabet, classes) = Alphabet::new(&builder.sets)?;
        let mut classes_of_set = BitMatrix::new(classes.len(), alphabet.samples.len());
        for (set, classes) in classes.iter().enumerate() {
            for &class in classes {
                classes_of_set.insert(set, class.into());
            }
        }
        Some(Self {
            nodes: builder.nodes,
            rule_starts,
            fragment_starts,
            alphabet,
            classes_of_set,
        })
    }
}

#[derive(Default)]
struct Builder<'a> {
    nodes: Vec<Node>,
    sets: Vec<CharSet>,
    set_numbers: FxHashMap<&'a CharSet, usize>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, node: Node) -> Option<usize> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES).then(|| self.nodes.len() - 1)
    }

    /// Returns a node from which a match of `regex` leads to `next`.
    fn compile(&mut self, regex: &'a Regex, next: usize) -> Option<usize> {
        match regex {
            Regex::Char(set) => {
                let set = *self.set_numbers.entry(set).or_insert_with(|| {
                    self.sets.push(set.clone());
                    self.sets.len() - 1
                });
                self.add(Node::Char { set, next })
            }
            Regex::Sequence(items) => items
                .iter()
                .try_rfold(next, |next, item| self.compile(item, next)),
            Regex::Choice(options) => {
                let targets = options
                    .iter()
                    .map(|option| self.compile(option, next))
                    .collect::<Option<_>>()?;
                self.add(Node::Split {
                    targets,
                    is_greedy: true,
                })
            }
            &Regex::Call(fragment) => self.add(Node::Call { fragment, next }),
            Regex::EndOfInput => self.add(Node::EndOfInput { next }),
            &Regex::Repeat {
                ref body,
                min,
                max,
                is_greedy,
            } => {
                let split = |round: usize| Node::Split {
                    targets: if is_greedy {
                        vec![round, next]
                    } else {
                        vec![next, round]
                    },
                    is_greedy,
                };
                let mut start = next;
                if max.is_none() {
                    // The body leads back to the split, so the split is added first.
                    start = self.add(Node::Return)?;
                    self.nodes[start] = split(self.compile(body, start)?);
                }
                for _ in min..max.unwrap_or(min) {
                    let round = self.compile(body, start)?;
                    start = self.add(split(round))?;
                }
                (0..min).try_fold(start, |start, _| {
                    let round = self.compile(body, start)?;
                    // An empty body adds no node, and must still count against the limit.
                    self.add(Node::Split {
                        targets: vec![round],
                        is_greedy: true,
                    })
                })
            }
        }
    }
}
