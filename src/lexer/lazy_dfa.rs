//! A DFA for a transition network, built only as far as an input needs it. It could not be built in
//! advance, since a recursive rule has no finite automaton.
//!
//! A state is a list of threads, in order of priority. Once a thread of some rule has matched, that
//! rule's later threads are dropped if they have passed a non-greedy loop. This is how ANTLR makes
//! `'/*' .*? '*/'` stop at the first `*/`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{Network, Node};

/// The cache is emptied between two tokens once it holds more threads and transitions than this.
const MAX_CACHED: usize = 8_000_000;
/// The nodes that may be visited for one input.
pub const MAX_WORK: usize = 10_000_000;

pub type State = u32;
const NOT_BUILT: State = State::MAX;
/// The state with no thread.
pub const DEAD: State = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Thread {
    rule: u32,
    node: u32,
    /// An index into the frames, plus one. 0 is the empty stack.
    stack: u32,
    is_non_greedy: bool,
}

/// A node to return to, and the stack below it.
type Frame = (u32, u32);

#[derive(Debug)]
pub struct LazyDfa {
    threads: Vec<Box<[Thread]>>,
    states: FxHashMap<Box<[Thread]>, State>,
    /// For each state, the first rule that has matched.
    matches: Vec<Option<u32>>,
    /// One row for each state, and one column for each class and for the end of the input.
    table: Vec<State>,
    columns: usize,
    /// By mode, and by whether a line starts.
    starts: FxHashMap<(usize, bool), State>,
    frames: Vec<Frame>,
    frame_numbers: FxHashMap<Frame, u32>,
    cached: usize,
    /// The nodes visited for the present input.
    pub work: usize,
}

/// The threads of a state that is being built.
#[derive(Default)]
struct Closure {
    threads: Vec<Thread>,
    visited: FxHashSet<Thread>,
    /// The rule that has matched last.
    matched: Option<u32>,
    is_at_end: bool,
}

impl LazyDfa {
    pub fn new(network: &Network) -> Self {
        let mut dfa = Self {
            threads: Vec::new(),
            states: FxHashMap::default(),
            matches: Vec::new(),
            table: Vec::new(),
            columns: network.alphabet.samples.len() + 1,
            starts: FxHashMap::default(),
            frames: Vec::new(),
            frame_numbers: FxHashMap::default(),
            cached: 0,
            work: 0,
        };
        dfa.state_of(network, Vec::new());
        dfa
    }

    /// The state before a token. `rules` are those that can match under this `key`.
    pub fn start(
        &mut self,
        network: &Network,
        key: (usize, bool),
        rules: impl Iterator<Item = usize>,
    ) -> State {
        if self.cached > MAX_CACHED {
            *self = Self {
                work: self.work,
                ..Self::new(network)
            };
        }
        if let Some(&known) = self.starts.get(&key) {
            return known;
        }
        let mut closure = Closure::default();
        for rule in rules {
            let thread = Thread {
                rule: rule as u32,
                node: network.rule_starts[rule] as u32,
                stack: 0,
                is_non_greedy: false,
            };
            self.close(network, thread, &mut closure);
        }
        if self.work > MAX_WORK {
            return DEAD;
        }
        let state = self.state_of(network, closure.threads);
        self.starts.insert(key, state);
        state
    }

    pub fn matched_rule(&self, state: State) -> Option<usize> {
        self.matches[state as usize].map(|rule| rule as usize)
    }

    /// The state after a character of a class, or after the end of the input.
    #[inline]
    pub fn next(&mut self, network: &Network, state: State, class: Option<usize>) -> State {
        let cell = state as usize * self.columns + class.unwrap_or(self.columns - 1);
        if self.table[cell] == NOT_BUILT {
            let threads = self.advance(network, state, class);
            if self.work > MAX_WORK {
                return DEAD;
            }
            self.table[cell] = self.state_of(network, threads);
        }
        self.table[cell]
    }

    #[cold]
    fn advance(&mut self, network: &Network, state: State, class: Option<usize>) -> Vec<Thread> {
        let mut closure = Closure {
            is_at_end: class.is_none(),
            ..Closure::default()
        };
        for thread in self.threads[state as usize].clone() {
            self.work += 1;
            let next = match (&network.nodes[thread.node as usize], class) {
                _ if thread.is_non_greedy && closure.matched == Some(thread.rule) => continue,
                (&Node::Char { set, next }, Some(class))
                    if network.classes_of_set.contains(set, class) =>
                {
                    next
                }
                (&Node::EndOfInput { next }, None) => next,
                _ => continue,
            };
            self.close(
                network,
                Thread {
                    node: next as u32,
                    ..thread
                },
                &mut closure,
            );
        }
        closure.threads
    }

    /// Adds the threads that `first` reaches without reading a character, depth first.
    fn close(&mut self, network: &Network, first: Thread, closure: &mut Closure) {
        let mut pending = vec![first];
        while let Some(thread) = pending.pop() {
            self.work += 1;
            if self.work > MAX_WORK || !closure.visited.insert(thread) {
                continue;
            }
            let at = |node: usize| Thread {
                node: node as u32,
                ..thread
            };
            match &network.nodes[thread.node as usize] {
                Node::Split { targets, is_greedy } => {
                    pending.extend(targets.iter().rev().map(|&target| Thread {
                        is_non_greedy: thread.is_non_greedy || !is_greedy,
                        ..at(target)
                    }))
                }
                &Node::Call { fragment, next } => {
                    // A call in last place needs no frame, so right recursion makes few states.
                    let is_last = matches!(network.nodes[next], Node::Return);
                    let stack = if is_last {
                        thread.stack
                    } else {
                        self.push((next as u32, thread.stack))
                    };
                    pending.push(Thread {
                        stack,
                        ..at(network.fragment_starts[fragment])
                    });
                }
                Node::Return if thread.stack > 0 => {
                    let (node, stack) = self.frames[thread.stack as usize - 1];
                    pending.push(Thread {
                        node,
                        stack,
                        ..thread
                    });
                }
                Node::Return => {
                    closure.matched = Some(thread.rule);
                    closure.threads.push(thread);
                }
                &Node::EndOfInput { next } if closure.is_at_end => pending.push(at(next)),
                _ if thread.is_non_greedy && closure.matched == Some(thread.rule) => {}
                Node::Char { .. } | Node::EndOfInput { .. } => closure.threads.push(thread),
            }
        }
    }

    fn push(&mut self, frame: Frame) -> u32 {
        *self.frame_numbers.entry(frame).or_insert_with(|| {
            self.cached += 1;
            self.frames.push(frame);
            self.frames.len() as u32
        })
    }

    fn state_of(&mut self, network: &Network, threads: Vec<Thread>) -> State {
        *self
            .states
            .entry(threads.into())
            .or_insert_with_key(|threads| {
                let matched = threads
                    .iter()
                    .find(|thread| matches!(network.nodes[thread.node as usize], Node::Return));
                self.matches.push(matched.map(|thread| thread.rule));
                self.table
                    .resize(self.table.len() + self.columns, NOT_BUILT);
                self.cached += threads.len() + self.columns;
                self.work += self.columns / 4;
                self.threads.push(threads.clone());
                self.threads.len() as State - 1
            })
    }
}
