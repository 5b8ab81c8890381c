//! How short a sentence can be, if an LR parser has a certain top of its stack on the way through it.
//!
//! The *context* of an item is the fewest tokens that must stand around what the stack and the rest
//! of the item account for. It is known for the kernel of every state, and each further state of a
//! stack takes its contexts from the one below.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, ItemId, Length, NonterminalId, Symbol};
use super::fuel::{Fuel, OutOfFuel};
use super::lr::{Automaton, Label, StateId};
use crate::util::{Arena, Id};

#[derive(Debug)]
pub struct LowerBound<'a> {
    bnf: &'a Bnf,
    automaton: &'a Automaton,
    /// For each nonterminal, those that it can start with, and the fewest tokens that then remain.
    left_corners: Arena<NonterminalId, FxHashMap<NonterminalId, Length>>,
    /// For each item of each kernel, where nothing is known of the stack below.
    contexts: Arena<StateId, Vec<Length>>,
}

impl<'a> LowerBound<'a> {
    pub fn new(bnf: &'a Bnf, automaton: &'a Automaton, fuel: &mut Fuel) -> Result<Self, OutOfFuel> {
        let left_corners = bnf
            .nonterminals
            .ids()
            .map(|head| left_corners(bnf, head, fuel));
        let mut bound = Self {
            bnf,
            automaton,
            left_corners: left_corners.collect::<Result<_, _>>()?,
            contexts: automaton
                .states
                .iter()
                .map(|state| vec![Length::MAX; state.kernel.len()])
                .collect(),
        };
        let start = StateId::new(0);
        bound.contexts[start].fill(0);
        let mut queue = VecDeque::from([start]);
        let mut is_queued = automaton.states.side_table(false);
        let mut through = Vec::new();
        while let Some(state) = queue.pop_front() {
            is_queued[state] = false;
            for &(label, next) in &automaton.states[state].transitions {
                bound.carry_over(state, &bound.contexts[state], next, &mut through);
                fuel.spend(through.len())?;
                let step = bound.length_of(label);
                let mut has_shrunk = false;
                for (own, new) in bound.contexts[next].iter_mut().zip(&through) {
                    has_shrunk |= new.saturating_add(step) < *own;
                    *own = new.saturating_add(step).min(*own);
                }
                if has_shrunk && !std::mem::replace(&mut is_queued[next], true) {
                    queue.push_back(next);
                }
            }
        }
        Ok(bound)
    }

    pub fn length_of(&self, label: Label) -> Length {
        match label {
            Label::Token(_) => 1,
            Label::Nonterminal(id) => self.bnf.nonterminals[id].length,
        }
    }

    /// The fewest tokens before the first state of a stack and after its last, together. `through`
    /// is the item of the top state that the parser has chosen, if it has.
    pub fn around(
        &self,
        stack: &[StateId],
        through: Option<ItemId>,
        fuel: &mut Fuel,
    ) -> Result<Length, OutOfFuel> {
        let mut contexts = self.contexts[stack[0]].clone();
        let mut above = Vec::new();
        for pair in stack.windows(2) {
            self.carry_over(pair[0], &contexts, pair[1], &mut above);
            fuel.spend(1 + above.len() / 2)?;
            std::mem::swap(&mut contexts, &mut above);
        }
        let kernel = &self.automaton.states[stack[stack.len() - 1]].kernel;
        let lengths = kernel
            .iter()
            .zip(contexts)
            .filter(|&(&item, _)| through.is_none_or(|chosen| chosen == item))
            .map(|(&item, context)| context.saturating_add(self.bnf.items[item].rest_length));
        Ok(lengths.min().unwrap_or(Length::MAX))
    }

    /// Puts in `result` the contexts of the state `next`, where it stands on `state`.
    fn carry_over(
        &self,
        state: StateId,
        contexts: &[Length],
        next: StateId,
        result: &mut Vec<Length>,
    ) {
        let kernel = &self.automaton.states[state].kernel;
        // The items of one nonterminal stand together, and have the same context.
        let mut last_predicted = None;
        result.clear();
        for &item in &self.automaton.states[next].kernel {
            let head = self.bnf.head_of(item);
            result.push(match last_predicted {
                _ if self.bnf.items[item].dot > 1 || head == Bnf::start() => {
                    let before = kernel.binary_search(&ItemId::new(item.index() - 1));
                    before.map_or(Length::MAX, |index| contexts[index])
                }
                Some((last, context)) if last == head => context,
                _ => {
                    last_predicted
                        .insert((head, self.context_of(head, kernel, contexts)))
                        .1
                }
            });
        }
    }

    /// The context of a nonterminal that a kernel predicts.
    fn context_of(&self, head: NonterminalId, kernel: &[ItemId], contexts: &[Length]) -> Length {
        let through = |(&item, &context): (&ItemId, &Length)| {
            let Some(Symbol::Nonterminal(next)) = self.bnf.items[item].next else {
                return None;
            };
            let inside = *self.left_corners[next].get(&head)?;
            let after = self.bnf.items[item.advanced()].rest_length;
            Some(context.saturating_add(inside).saturating_add(after))
        };
        kernel
            .iter()
            .zip(contexts)
            .filter_map(through)
            .min()
            .unwrap_or(Length::MAX)
    }
}

/// Dijkstra's algorithm, along the first symbols of productions.
fn left_corners(
    bnf: &Bnf,
    top: NonterminalId,
    fuel: &mut Fuel,
) -> Result<FxHashMap<NonterminalId, Length>, OutOfFuel> {
    let mut corners = FxHashMap::default();
    let mut queue = BinaryHeap::from([Reverse((0, top))]);
    while let Some(Reverse((length, head))) = queue.pop() {
        fuel.spend(1)?;
        if corners.contains_key(&head) {
            continue;
        }
        corners.insert(head, length);
        for item in bnf.first_items(head) {
            if let Some(Symbol::Nonterminal(first)) = bnf.items[item].next {
                let rest = bnf.items[item.advanced()].rest_length;
                queue.push(Reverse((rest.saturating_add(length), first)));
            }
        }
    }
    Ok(corners)
}
