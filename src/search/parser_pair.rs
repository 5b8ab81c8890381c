//! Two LR parsers that part at a conflict, and then read the same tokens. If both accept, those
//! tokens are an ambiguous sentence. The idea is that of Isradisaikul and Myers, "Finding
//! counterexamples from parsing conflicts" (2015).
//!
//! The sentence grows outwards from the conflict. The stacks start with its one state. When a
//! reduction needs more, each state that could stand below is tried. When both parsers have shifted,
//! each token that could come next is tried. The search is A*, so shorter sentences come first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, Length};
use super::fuel::{Fuel, OutOfFuel};
use super::lower_bound::LowerBound;
use super::lr::{Automaton, Label, LrAction, LrConflict, StateId};
use crate::lexer::TokenKindId;
use crate::util::{Arena, index_type};

/// Rules that derive nothing can be reduced for ever, so a parser pauses after so many moves.
const MOVES_IN_A_ROW: usize = 64;
/// The fuel for making one configuration, apart from its stacks.
const FUEL_PER_CONFIGURATION: usize = 6;

index_type!(NodeId(u32));

/// All that a search reads.
#[derive(Debug)]
pub struct SearchSpace<'a> {
    bnf: &'a Bnf,
    automaton: &'a Automaton,
    kinds: Vec<TokenKindId>,
    bound: LowerBound<'a>,
    predecessors: Arena<StateId, Vec<(StateId, Label)>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct LrParser {
    /// Only its top. Both parsers have the same first state.
    stack: Vec<StateId>,
    progress: Progress,
}

/// How far a parser is with the lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Progress {
    Choosing,
    Chosen(LrAction),
    Shifted,
    Accepted,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Configuration {
    parsers: [LrParser; 2],
    lookahead: TokenKindId,
}

#[derive(Debug)]
struct Node {
    configuration: Rc<Configuration>,
    /// The tokens that the symbols so far stand for, with the lookahead.
    length: Length,
    origin: Origin,
}

#[derive(Clone, Copy, Debug)]
enum Origin {
    Conflict(LrConflict),
    /// A symbol was added before the sentence.
    Prepended(NodeId, Label),
    /// A new lookahead was added after it.
    Appended(NodeId),
    Chose(NodeId),
}

/// A sentence that both parsers accept. What comes before its conflict may have nonterminals.
#[derive(Debug)]
pub struct Candidate {
    pub symbols: Vec<Label>,
    pub length: Length,
    pub conflict: LrConflict,
}

#[derive(Debug)]
pub struct PairSearch<'a> {
    space: &'a SearchSpace<'a>,
    nodes: Arena<NodeId, Node>,
    least_lengths: FxHashMap<Rc<Configuration>, Length>,
    /// By the shortest sentence that a node can lead to, and then by how far it is from that.
    queue: BinaryHeap<Reverse<(Length, usize, NodeId)>>,
    /// Every shorter sentence has been dealt with.
    pub reached: Length,
}

impl<'a> SearchSpace<'a> {
    pub fn new(
        bnf: &'a Bnf,
        automaton: &'a Automaton,
        kinds: Vec<TokenKindId>,
        fuel: &mut Fuel,
    ) -> Result<Self, OutOfFuel> {
        let mut predecessors: Arena<StateId, Vec<(StateId, Label)>> =
            automaton.states.side_table(Vec::new());
        for (id, state) in automaton.states.entries() {
            for &(label, next) in &state.transitions {
                if predecessors[next]
                    .last()
                    .is_none_or(|&(last, _)| last != id)
                {
                    predecessors[next].push((id, label));
                }
            }
        }
        Ok(Self {
            bnf,
            automaton,
            kinds,
            bound: LowerBound::new(bnf, automaton, fuel)?,
            predecessors,
        })
    }

    fn actions(&self, parser: &LrParser, lookahead: TokenKindId) -> impl Iterator<Item = LrAction> {
        self.automaton.states[parser.stack[parser.stack.len() - 1]].actions(lookahead)
    }

    /// Makes the moves that leave a parser no choice. None if it meets an error.
    fn run(&self, parser: &mut LrParser, lookahead: TokenKindId) -> Option<()> {
        for _ in 0..2 * MOVES_IN_A_ROW {
            parser.progress = match parser.progress {
                Progress::Choosing => {
                    let mut actions = self.actions(parser, lookahead);
                    let first = actions.next()?;
                    if actions.next().is_some() {
                        break;
                    }
                    Progress::Chosen(first)
                }
                Progress::Chosen(LrAction::Shift(state)) => {
                    parser.stack.push(state);
                    Progress::Shifted
                }
                Progress::Chosen(LrAction::Reduce(production)) => {
                    let production = &self.bnf.productions[production];
                    let Some(below) = parser.stack.len().checked_sub(production.symbols.len() + 1)
                    else {
                        break;
                    };
                    if production.head == Bnf::start() {
                        Progress::Accepted
                    } else {
                        parser.stack.truncate(below + 1);
                        let state = &self.automaton.states[parser.stack[below]];
                        parser
                            .stack
                            .push(state.after(Label::Nonterminal(production.head))?);
                        Progress::Choosing
                    }
                }
                Progress::Shifted | Progress::Accepted => break,
            };
        }
        Some(())
    }

    /// Whether a parser has chosen a reduction that takes more than the known part of its stack.
    fn lacks_states(&self, parser: &LrParser) -> bool {
        matches!(parser.progress, Progress::Chosen(LrAction::Reduce(production))
            if self.bnf.productions[production].symbols.len() >= parser.stack.len())
    }

    /// The fewest tokens that a parser needs besides the symbols so far and the lookahead.
    fn remaining(
        &self,
        parser: &LrParser,
        lookahead: TokenKindId,
        fuel: &mut Fuel,
    ) -> Result<Length, OutOfFuel> {
        let through = match parser.progress {
            Progress::Accepted => return Ok(0),
            Progress::Chosen(LrAction::Reduce(production)) if self.lacks_states(parser) => {
                Some(self.bnf.productions[production].last_item())
            }
            _ => None,
        };
        let around = self.bound.around(&parser.stack, through, fuel)?;
        let includes_lookahead = parser.progress != Progress::Shifted;
        Ok(around.saturating_sub(if includes_lookahead {
            token_count(lookahead)
        } else {
            0
        }))
    }
}

fn token_count(lookahead: TokenKindId) -> Length {
    Length::from(lookahead != TokenKindId::end())
}

impl<'a> PairSearch<'a> {
    pub fn new(
        space: &'a SearchSpace<'a>,
        conflicts: &[LrConflict],
        fuel: &mut Fuel,
    ) -> Result<Self, OutOfFuel> {
        let mut search = Self {
            space,
            nodes: Arena::default(),
            least_lengths: FxHashMap::default(),
            queue: BinaryHeap::new(),
            reached: 0,
        };
        for &conflict in conflicts {
            let configuration = Configuration {
                parsers: conflict.actions.map(|action| LrParser {
                    stack: vec![conflict.state],
                    progress: Progress::Chosen(action),
                }),
                lookahead: conflict.lookahead,
            };
            search.add(
                configuration,
                token_count(conflict.lookahead),
                Origin::Conflict(conflict),
                fuel,
            )?;
        }
        Ok(search)
    }

    /// The shortest of the candidates that are left. None if the parsers can never both accept.
    pub fn next(&mut self, fuel: &mut Fuel) -> Result<Option<Candidate>, OutOfFuel> {
        while let Some(Reverse((total, _, id))) = self.queue.pop() {
            self.reached = self.reached.max(total);
            let configuration = &self.nodes[id].configuration;
            if configuration
                .parsers
                .iter()
                .all(|parser| parser.progress == Progress::Accepted)
            {
                // Other sentences end in this same configuration, and this one may be refused.
                self.least_lengths.remove(configuration);
                return Ok(Some(self.candidate(id)));
            }
            if self.least_lengths.get(configuration) == Some(&self.nodes[id].length) {
                self.expand(id, fuel)?;
            }
        }
        Ok(None)
    }

    fn expand(&mut self, id: NodeId, fuel: &mut Fuel) -> Result<(), OutOfFuel> {
        let space = self.space;
        let configuration = self.nodes[id].configuration.clone();
        let length = self.nodes[id].length;
        let Configuration { parsers, lookahead } = &*configuration;
        if let Some(side) = parsers
            .iter()
            .position(|parser| parser.progress == Progress::Choosing)
        {
            for action in space.actions(&parsers[side], *lookahead) {
                let mut next = (*configuration).clone();
                next.parsers[side].progress = Progress::Chosen(action);
                self.add(next, length, Origin::Chose(id), fuel)?;
            }
        } else if parsers.iter().any(|parser| space.lacks_states(parser)) {
            for &(below, label) in &space.predecessors[parsers[0].stack[0]] {
                let mut next = (*configuration).clone();
                next.parsers
                    .iter_mut()
                    .for_each(|parser| parser.stack.insert(0, below));
                let length = length.saturating_add(space.bound.length_of(label));
                self.add(next, length, Origin::Prepended(id, label), fuel)?;
            }
        } else if parsers
            .iter()
            .all(|parser| parser.progress == Progress::Shifted)
        {
            fuel.spend(space.kinds.len() / 4)?;
            for &kind in &space.kinds {
                if parsers
                    .iter()
                    .all(|parser| space.actions(parser, kind).next().is_some())
                {
                    let mut next = (*configuration).clone();
                    next.lookahead = kind;
                    next.parsers
                        .iter_mut()
                        .for_each(|parser| parser.progress = Progress::Choosing);
                    self.add(
                        next,
                        length.saturating_add(token_count(kind)),
                        Origin::Appended(id),
                        fuel,
                    )?;
                }
            }
        } else {
            self.add((*configuration).clone(), length, Origin::Chose(id), fuel)?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        mut configuration: Configuration,
        length: Length,
        origin: Origin,
        fuel: &mut Fuel,
    ) -> Result<(), OutOfFuel> {
        let lookahead = configuration.lookahead;
        let mut states = 0;
        for parser in &mut configuration.parsers {
            fuel.spend(FUEL_PER_CONFIGURATION / 2 + parser.stack.len() / 8)?;
            if self.space.run(parser, lookahead).is_none() {
                return Ok(());
            }
            states += parser.stack.len();
        }
        if self
            .least_lengths
            .get(&configuration)
            .is_some_and(|&known| known <= length)
        {
            return Ok(());
        }
        let [first, second] = &configuration.parsers;
        let remaining = Length::max(
            self.space.remaining(first, lookahead, fuel)?,
            self.space.remaining(second, lookahead, fuel)?,
        );
        fuel.spend(FUEL_PER_CONFIGURATION)?;
        let configuration = Rc::new(configuration);
        self.least_lengths.insert(configuration.clone(), length);
        let id = self.nodes.push(Node {
            configuration,
            length,
            origin,
        });
        // A stack can grow for ever at no cost in tokens, so its size must count in a tie.
        let distance = 4 * remaining as usize + states;
        self.queue
            .push(Reverse((length.saturating_add(remaining), distance, id)));
        Ok(())
    }

    fn candidate(&self, last: NodeId) -> Candidate {
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut id = last;
        let conflict = loop {
            let node = &self.nodes[id];
            id = match node.origin {
                Origin::Conflict(conflict) => break conflict,
                Origin::Prepended(parent, label) => {
                    before.push(label);
                    parent
                }
                Origin::Appended(parent) => {
                    after.push(node.configuration.lookahead);
                    parent
                }
                Origin::Chose(parent) => parent,
            };
        };
        after.push(conflict.lookahead);
        let tokens = after
            .into_iter()
            .rev()
            .filter(|&kind| kind != TokenKindId::end());
        Candidate {
            symbols: before.into_iter().chain(tokens.map(Label::Token)).collect(),
            length: self.nodes[last].length,
            conflict,
        }
    }
}
