//! The LR(1) automaton of a grammar. Nothing is parsed with it: a grammar whose automaton has no
//! conflict is unambiguous, and any two parses of one sentence part at a conflict.
//!
//! Its terminals are kinds of token, since one token may fit several terminals of the grammar.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, ItemId, NonterminalId, ProductionId, Symbol};
use super::fuel::{Fuel, OutOfFuel};
use crate::grammar::TerminalId;
use crate::language::Language;
use crate::lexer::TokenKindId;
use crate::util::{Arena, BitSet, Id, graph, index_type};

index_type!(StateId(u32));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// States with the same items are merged. That is far smaller, and can add reduce/reduce
    /// conflicts, but no others.
    Lalr,
    Canonical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Token(TokenKindId),
    Nonterminal(NonterminalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LrAction {
    Shift(StateId),
    Reduce(ProductionId),
}

#[derive(Debug)]
pub struct State {
    /// In ascending order.
    pub kernel: Vec<ItemId>,
    /// For each item of the kernel.
    lookaheads: Vec<BitSet>,
    /// In the order of their labels.
    pub transitions: Vec<(Label, StateId)>,
    reductions: Vec<(ProductionId, BitSet)>,
}

/// Two actions that a state has for one lookahead.
#[derive(Clone, Copy, Debug)]
pub struct LrConflict {
    pub state: StateId,
    pub lookahead: TokenKindId,
    pub actions: [LrAction; 2],
}

#[derive(Debug)]
pub struct Automaton {
    /// The first is the start.
    pub states: Arena<StateId, State>,
    /// Declared precedence has settled some conflict.
    pub uses_precedence: bool,
}

impl State {
    pub fn after(&self, label: Label) -> Option<StateId> {
        let index = self
            .transitions
            .binary_search_by_key(&label, |&(own, _)| own)
            .ok()?;
        Some(self.transitions[index].1)
    }

    pub fn actions(&self, lookahead: TokenKindId) -> impl Iterator<Item = LrAction> {
        let reductions = self
            .reductions
            .iter()
            .filter(move |(_, lookaheads)| lookaheads.contains(lookahead.index()))
            .map(|&(production, _)| LrAction::Reduce(production));
        let shift = self.after(Label::Token(lookahead)).map(LrAction::Shift);
        shift.into_iter().chain(reductions)
    }
}

impl Automaton {
    pub fn build(
        language: &Language,
        bnf: &Bnf,
        construction: Construction,
        fuel: &mut Fuel,
    ) -> Result<Self, OutOfFuel> {
        let mut builder = Builder::new(language, bnf, construction, fuel)?;
        let mut at_end = builder.no_kinds.clone();
        at_end.insert(TokenKindId::end().index());
        let start: Vec<_> = bnf
            .first_items(Bnf::start())
            .map(|item| (item, &at_end))
            .collect();
        builder.state_with(&start);
        while let Some(state) = builder.queue.pop_front() {
            builder.is_queued[state] = false;
            builder.expand(state, fuel)?;
        }
        let mut automaton = Self {
            states: builder.states,
            uses_precedence: false,
        };
        automaton.apply_precedence(language, bnf);
        Ok(automaton)
    }

    fn apply_precedence(&mut self, language: &Language, bnf: &Bnf) {
        for id in self.states.ids() {
            let State {
                transitions,
                reductions,
                ..
            } = &mut self.states[id];
            transitions.retain(|&(label, _)| {
                let Label::Token(kind) = label else {
                    return true;
                };
                let mut shifts = true;
                for (production, lookaheads) in reductions.iter_mut() {
                    if lookaheads.contains(kind.index())
                        && let Some(order) = language.precedence.compare_with_lookahead(
                            &language.grammar,
                            bnf.productions[*production].expr,
                            kind,
                        )
                    {
                        self.uses_precedence = true;
                        shifts &= order == Ordering::Less;
                        if order != Ordering::Greater {
                            lookaheads.remove(kind.index());
                        }
                    }
                }
                shifts
            });
        }
    }

    /// The conflicts of the states that can be reached, state by state.
    pub fn conflicts(&self, fuel: &mut Fuel) -> Result<Vec<LrConflict>, OutOfFuel> {
        let successors = |state: &State| {
            state
                .transitions
                .iter()
                .map(|(_, next)| next.index())
                .collect()
        };
        let edges: Vec<Vec<usize>> = self.states.iter().map(successors).collect();
        let mut is_reached = vec![false; edges.len()];
        graph::post_order(&edges, 0, &mut is_reached);

        let mut conflicts = Vec::new();
        for (id, state) in self
            .states
            .entries()
            .filter(|(id, _)| is_reached[id.index()])
        {
            for &(production, ref lookaheads) in &state.reductions {
                let reduce = LrAction::Reduce(production);
                for lookahead in lookaheads.members().map(TokenKindId::new) {
                    fuel.spend(state.reductions.len())?;
                    let rivals = state
                        .actions(lookahead)
                        .take_while(|&action| action != reduce);
                    conflicts.extend(rivals.map(|rival| LrConflict {
                        state: id,
                        lookahead,
                        actions: [reduce, rival],
                    }));
                }
            }
        }
        Ok(conflicts)
    }
}

struct Builder<'a> {
    bnf: &'a Bnf,
    construction: Construction,
    kinds_of: Arena<TerminalId, Vec<TokenKindId>>,
    no_kinds: BitSet,
    /// For each item, FIRST of all that stands after its dot.
    first_of_rest: Arena<ItemId, BitSet>,
    states: Arena<StateId, State>,
    /// By kernel and lookaheads. Under LALR the lookaheads are left out.
    known: FxHashMap<(Vec<ItemId>, Vec<BitSet>), StateId>,
    /// The states that are new, or have new lookaheads.
    queue: VecDeque<StateId>,
    is_queued: Arena<StateId, bool>,
}

impl<'a> Builder<'a> {
    fn new(
        language: &Language,
        bnf: &'a Bnf,
        construction: Construction,
        fuel: &mut Fuel,
    ) -> Result<Self, OutOfFuel> {
        let no_kinds = BitSet::new(language.lexer.kinds.len());
        fuel.spend(bnf.items.len() * no_kinds.words())?;
        let mut kinds_of = language.grammar.terminals.side_table(Vec::new());
        for (id, kind) in language.lexer.kinds.entries() {
            for &terminal in &kind.terminals {
                kinds_of[terminal].push(id);
            }
        }
        let mut first_of_rest = bnf.items.side_table(no_kinds.clone());
        for (id, item) in bnf.items.entries().rev() {
            let Some(next) = item.next else { continue };
            if bnf.length(next) == 0 {
                first_of_rest[id] = first_of_rest[id.advanced()].clone();
            }
            let kinds = match next {
                Symbol::Terminal(terminal) => kinds_of[terminal].clone(),
                Symbol::Nonterminal(next) => language
                    .sets
                    .first_kinds(bnf.nonterminals[next].expr)
                    .collect(),
            };
            fuel.spend(kinds.len() / 8)?;
            for kind in kinds {
                first_of_rest[id].insert(kind.index());
            }
        }
        Ok(Self {
            bnf,
            construction,
            kinds_of,
            no_kinds,
            first_of_rest,
            states: Arena::default(),
            known: FxHashMap::default(),
            queue: VecDeque::new(),
            is_queued: Arena::default(),
        })
    }

    /// The state that has these items as its kernel, and at least these lookaheads.
    fn state_with(&mut self, items: &[(ItemId, &BitSet)]) -> StateId {
        let kernel: Vec<ItemId> = items.iter().map(|&(item, _)| item).collect();
        let lookaheads = match self.construction {
            Construction::Lalr => Vec::new(),
            Construction::Canonical => items.iter().map(|&(_, set)| set.clone()).collect(),
        };
        let id = *self
            .known
            .entry((kernel, lookaheads))
            .or_insert_with_key(|(kernel, _)| {
                self.queue.push_back(self.is_queued.push(true));
                self.states.push(State {
                    kernel: kernel.clone(),
                    lookaheads: vec![self.no_kinds.clone(); kernel.len()],
                    transitions: Vec::new(),
                    reductions: Vec::new(),
                })
            });
        self.add_lookaheads(id, items);
        id
    }

    fn add_lookaheads(&mut self, id: StateId, items: &[(ItemId, &BitSet)]) {
        let mut has_grown = false;
        for (own, (_, new)) in self.states[id].lookaheads.iter_mut().zip(items) {
            has_grown |= own.merge(new);
        }
        if has_grown && !std::mem::replace(&mut self.is_queued[id], true) {
            self.queue.push_back(id);
        }
    }

    /// Works out the transitions and the reductions of a state.
    fn expand(&mut self, id: StateId, fuel: &mut Fuel) -> Result<(), OutOfFuel> {
        let bnf = self.bnf;
        let kernel = self.states[id].kernel.clone();
        let lookaheads = self.states[id].lookaheads.clone();
        let closure = self.closure(id, fuel)?;
        let predicted = closure
            .iter()
            .flat_map(|(&head, set)| bnf.first_items(head).map(move |item| (item, set)));

        let mut successors: BTreeMap<Label, Vec<(ItemId, &BitSet)>> = BTreeMap::new();
        let mut reductions = Vec::new();
        for (item, set) in kernel.into_iter().zip(&lookaheads).chain(predicted) {
            let mut add = |label| {
                successors
                    .entry(label)
                    .or_default()
                    .push((item.advanced(), set))
            };
            match bnf.items[item].next {
                None => reductions.push((bnf.items[item].production, set.clone())),
                Some(Symbol::Nonterminal(next)) => add(Label::Nonterminal(next)),
                Some(Symbol::Terminal(next)) => {
                    self.kinds_of[next]
                        .iter()
                        .for_each(|&kind| add(Label::Token(kind)));
                }
            }
        }
        let mut transitions = Vec::new();
        for (label, mut items) in successors {
            fuel.spend(items.len() * (2 + self.no_kinds.words() / 2))?;
            items.sort_unstable_by_key(|&(item, _)| item);
            transitions.push((label, self.state_with(&items)));
        }
        reductions.sort_unstable_by_key(|&(production, _)| production);
        self.states[id].transitions = transitions;
        self.states[id].reductions = reductions;
        Ok(())
    }

    /// The nonterminals that a state predicts, each with the lookaheads of its items.
    fn closure(
        &self,
        id: StateId,
        fuel: &mut Fuel,
    ) -> Result<FxHashMap<NonterminalId, BitSet>, OutOfFuel> {
        let mut closure: FxHashMap<NonterminalId, BitSet> = FxHashMap::default();
        let state = &self.states[id];
        let mut grown = VecDeque::new();
        for (&item, lookaheads) in state.kernel.iter().zip(&state.lookaheads) {
            grown.extend(self.predict(item, lookaheads, &mut closure));
        }
        while let Some(head) = grown.pop_front() {
            let lookaheads = closure[&head].clone();
            fuel.spend(self.bnf.nonterminals[head].productions.len() + lookaheads.words() / 4)?;
            for item in self.bnf.first_items(head) {
                let next = self.predict(item, &lookaheads, &mut closure);
                grown.extend(next.filter(|next| grown.back() != Some(next)));
            }
        }
        Ok(closure)
    }

    /// Adds the nonterminal after an item's dot to a closure. Returns it if that has changed anything.
    fn predict(
        &self,
        item: ItemId,
        lookaheads: &BitSet,
        closure: &mut FxHashMap<NonterminalId, BitSet>,
    ) -> Option<NonterminalId> {
        let Some(Symbol::Nonterminal(next)) = self.bnf.items[item].next else {
            return None;
        };
        let mut has_grown = !closure.contains_key(&next);
        let set = closure.entry(next).or_insert_with(|| self.no_kinds.clone());
        has_grown |= set.merge(&self.first_of_rest[item.advanced()]);
        if self.bnf.items[item.advanced()].rest_length == 0 {
            has_grown |= set.merge(lookaheads);
        }
        has_grown.then_some(next)
    }
}
