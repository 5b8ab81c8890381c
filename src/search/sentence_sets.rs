//! All the sentences of a grammar that have one length, without listing them.
//!
//! A set is a state of a minimal acyclic automaton: for each first letter, the set of what can come
//! after it. Equal sets are stored once, so that two are compared by their numbers, and the million
//! strings of twenty `a` and `b` take twenty states.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::LetterId;
use super::bnf::{Bnf, ItemId, NonterminalId, Symbol};
use super::fuel::{Fuel, OutOfFuel};
use crate::grammar::TerminalId;
use crate::util::{Arena, Id, index_type};

index_type!(SetId(u32));

/// In the order of their letters. None leads to the empty set.
type Transitions = Rc<[(LetterId, SetId)]>;

impl SetId {
    pub fn empty() -> Self {
        Self::new(0)
    }

    /// The set of the one sentence that has no letter.
    fn epsilon() -> Self {
        Self::new(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
    Concatenation,
}

#[derive(Debug)]
pub struct SentenceSets<'a> {
    transitions: Arena<SetId, Transitions>,
    known: FxHashMap<Transitions, SetId>,
    results: FxHashMap<(Operation, SetId, SetId), SetId>,
    fuel: Fuel<'a>,
}

impl<'a> SentenceSets<'a> {
    pub fn new(fuel: Fuel<'a>) -> Self {
        Self {
            transitions: [Transitions::default(), Transitions::default()]
                .into_iter()
                .collect(),
            known: FxHashMap::default(),
            results: FxHashMap::default(),
            fuel,
        }
    }

    fn set_with(&mut self, mut transitions: Vec<(LetterId, SetId)>) -> SetId {
        transitions.retain(|&(_, rest)| rest != SetId::empty());
        if transitions.is_empty() {
            return SetId::empty();
        }
        let entry = self.known.entry(transitions.into());
        *entry.or_insert_with_key(|transitions| self.transitions.push(transitions.clone()))
    }

    /// All the sentences of one length that are made of some letters, given in ascending order.
    pub fn strings_of(&mut self, letters: &[LetterId], length: usize) -> SetId {
        (0..length).fold(SetId::epsilon(), |rest, _| {
            self.set_with(letters.iter().map(|&letter| (letter, rest)).collect())
        })
    }

    /// Except for a concatenation, the sentences of both sets must have the same length. This
    /// recurses to that depth.
    pub fn apply(
        &mut self,
        operation: Operation,
        left: SetId,
        right: SetId,
    ) -> Result<SetId, OutOfFuel> {
        let (empty, epsilon) = (SetId::empty(), SetId::epsilon());
        match operation {
            Operation::Union if left == empty => return Ok(right),
            Operation::Union | Operation::Difference if right == empty => return Ok(left),
            _ if left == empty || right == empty => return Ok(empty),
            Operation::Concatenation if left == epsilon => return Ok(right),
            Operation::Concatenation if right == epsilon => return Ok(left),
            Operation::Union | Operation::Intersection if left == right => return Ok(left),
            Operation::Difference if left == right => return Ok(empty),
            _ => self.fuel.spend(1)?,
        }
        if let Some(&known) = self.results.get(&(operation, left, right)) {
            return Ok(known);
        }
        let mut pairs: Vec<(LetterId, SetId, SetId)> = Vec::new();
        if operation == Operation::Concatenation {
            pairs.extend(
                self.transitions[left]
                    .iter()
                    .map(|&(letter, rest)| (letter, rest, right)),
            );
        } else {
            let both = self.transitions[left]
                .iter()
                .chain(self.transitions[right].iter());
            pairs.extend(
                both.map(|&(letter, _)| {
                    (letter, self.after(left, letter), self.after(right, letter))
                }),
            );
            pairs.sort_unstable();
            pairs.dedup();
        }
        self.fuel.spend(4 + pairs.len())?;
        let mut transitions = Vec::with_capacity(pairs.len());
        for (letter, left, right) in pairs {
            transitions.push((letter, self.apply(operation, left, right)?));
        }
        let result = self.set_with(transitions);
        self.results.insert((operation, left, right), result);
        Ok(result)
    }

    fn after(&self, set: SetId, letter: LetterId) -> SetId {
        let transitions = &self.transitions[set];
        let found = transitions.binary_search_by_key(&letter, |&(own, _)| own);
        found.map_or(SetId::empty(), |index| transitions[index].1)
    }

    /// The sentences of a set, in the order of the alphabet.
    pub fn sentences(&self, set: SetId) -> impl Iterator<Item = Vec<LetterId>> {
        let mut sentence = Vec::new();
        // Each with the length of the sentence before its letter.
        let mut pending = vec![(0, None, set)];
        std::iter::from_fn(move || {
            loop {
                let (length, letter, rest) = pending.pop()?;
                sentence.truncate(length);
                sentence.extend(letter);
                if rest == SetId::epsilon() {
                    return Some(sentence.clone());
                }
                let next = self.transitions[rest].iter().rev();
                pending.extend(next.map(|&(letter, rest)| (sentence.len(), Some(letter), rest)));
            }
        })
    }
}

/// Works out the sentences of a grammar, one length after another.
#[derive(Debug)]
pub struct Enumerator<'a> {
    bnf: &'a Bnf,
    of_terminals: Arena<TerminalId, SetId>,
    /// For each length so far.
    of_nonterminals: Vec<Arena<NonterminalId, SetId>>,
    /// The same for what stands after the dot of each item.
    of_items: Vec<Arena<ItemId, SetId>>,
}

impl<'a> Enumerator<'a> {
    pub fn new(
        bnf: &'a Bnf,
        letters: &Arena<TerminalId, Vec<LetterId>>,
        sets: &mut SentenceSets,
    ) -> Self {
        Self {
            bnf,
            of_terminals: letters
                .iter()
                .map(|letters| sets.strings_of(letters, 1))
                .collect(),
            of_nonterminals: Vec::new(),
            of_items: Vec::new(),
        }
    }

    /// The sentences of no letter at the first call, those of one at the second, and so on.
    pub fn next_length(&mut self, sets: &mut SentenceSets) -> Result<SetId, OutOfFuel> {
        let bnf = self.bnf;
        let length = self.of_items.len();
        self.of_nonterminals
            .push(bnf.nonterminals.side_table(SetId::empty()));
        self.of_items.push(bnf.items.side_table(SetId::empty()));
        // Through `A → B`, a set depends on another of the same length, so this goes to a fixed point.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            sets.fuel.spend(bnf.items.len() * (1 + length / 8))?;
            for (id, item) in bnf.items.entries().rev() {
                let set = self.of_item(id, length, sets)?;
                self.of_items[length][id] = set;
                if item.dot == 0 {
                    let of_head = &mut self.of_nonterminals[length][bnf.head_of(id)];
                    let union = sets.apply(Operation::Union, *of_head, set)?;
                    has_grown |= std::mem::replace(of_head, union) != union;
                }
            }
        }
        Ok(self.of_nonterminals[length][Bnf::start()])
    }

    fn of_item(
        &self,
        item: ItemId,
        length: usize,
        sets: &mut SentenceSets,
    ) -> Result<SetId, OutOfFuel> {
        let Some(next) = self.bnf.items[item].next else {
            return Ok(if length == 0 {
                SetId::epsilon()
            } else {
                SetId::empty()
            });
        };
        let mut union = SetId::empty();
        for taken in 0..=length {
            let first = match next {
                Symbol::Terminal(terminal) if taken == 1 => self.of_terminals[terminal],
                Symbol::Terminal(_) => continue,
                Symbol::Nonterminal(id) => self.of_nonterminals[taken][id],
            };
            let rest = self.of_items[length - taken][item.advanced()];
            let both = sets.apply(Operation::Concatenation, first, rest)?;
            union = sets.apply(Operation::Union, union, both)?;
        }
        Ok(union)
    }
}
