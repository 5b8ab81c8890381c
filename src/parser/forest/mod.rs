//! The shared packed parse forest (SPPF): every parse of an input, with what they have in common
//! stored once.
//!
//! A [`ForestNode`] says that one call has got to some slot of its rule, at some position. Each way
//! of getting there is a [`PackedNode`]: the node one step earlier (`left`), and if that step was a
//! call, the node at which the called rule ended (`right`). A node with several packed nodes is an
//! ambiguity.
//!
//! With `e ::= e '-' e | number` and the input `8 - 3 - 2`, the node for the end of the outermost
//! `e` has two:
//!
//! ```text
//!                 e ::= e '-' e •   over `8 - 3 - 2`
//!               ╭─────────────────┴─────────────────╮
//!   left   e ::= e '-' • e   over `8 -`       e ::= e '-' • e   over `8 - 3 -`
//!   right  e                 over `3 - 2`     e                 over `2`
//! ```
//!
//! To choose one packed node at each node, from a root down, is to choose one parse. `count` counts
//! the parses without listing them, and `events` turns the parse with a given number into events.
//! `choice` drops the packed nodes that precedence rules out.

mod choice;
mod count;
mod events;

pub use count::ParseCount;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Event, EventKind};
use crate::grammar::{Expr, ExprId, GrammarSlot};
use crate::language::Language;
use crate::util::{Arena, index_type};

index_type!(ForestNodeId(u32));
index_type!(
    /// One rule at one token.
    CallId(u32)
);
index_type!(ExtraPackedNodeId(u32));

#[derive(Clone, Copy, Debug)]
pub struct ForestNode {
    pub slot: GrammarSlot,
    pub call: CallId,
    /// How many tokens are consumed.
    pub position: u32,
    /// The derivation that got here first, unless `choice` has preferred another. It closes no cycle.
    pub packed: PackedNode,
}

/// One derivation of a node.
#[derive(Clone, Copy, Debug)]
pub struct PackedNode {
    /// The node one step earlier in the same call. None at the start of the call.
    pub left: Option<ForestNodeId>,
    /// If that step was a call, the node at which the called rule ended.
    pub right: Option<ForestNodeId>,
}

/// A node's second or later derivation. Few nodes have any, so they are kept in linked lists apart.
#[derive(Debug)]
struct ExtraPackedNode {
    packed: PackedNode,
    older: Option<ExtraPackedNodeId>,
}

/// A step from the slot of one expression to another slot, and the event that stands for it.
#[derive(Clone, Copy, Debug)]
struct Transition {
    to: GrammarSlot,
    kind: EventKind,
    expr: ExprId,
}

#[derive(Debug)]
pub struct Forest {
    pub(super) nodes: Arena<ForestNodeId, ForestNode>,
    extra_packed_nodes: Arena<ExtraPackedNodeId, ExtraPackedNode>,
    newest_extra: FxHashMap<ForestNodeId, ExtraPackedNodeId>,
    /// The nodes at which the whole parse ends. Only a partial parse has several.
    pub(super) roots: Vec<ForestNodeId>,
    /// For each call, the node that made it. The stepper shows the chain of these as the stack.
    pub(super) first_callers: Arena<CallId, Option<ForestNodeId>>,
    /// For each call, the length of that chain.
    depths: Arena<CallId, u32>,
    /// For each step of the trace, the node at which it happened.
    pub(super) node_of_step: Vec<ForestNodeId>,
    transitions: Arena<ExprId, Vec<Transition>>,
    /// For each loop, the alternative that it stands in.
    alternative_of_loop: FxHashMap<ExprId, ExprId>,
    /// How many derivations each node has, up to `u64::MAX`. Empty if no node has more than one.
    derivation_counts: Vec<u64>,
    /// A node derives itself, as with `s ::= s | 'a'`. Only derivations that refer to older nodes
    /// are then numbered. That leaves out every cycle, and may leave out other parses too.
    is_cyclic: bool,
    count: ParseCount,
}

impl Forest {
    pub(super) fn new(language: &Language) -> Self {
        let grammar = &language.grammar;
        let mut alternative_of_loop = FxHashMap::default();
        for (id, expr) in grammar.exprs.entries() {
            if let Expr::Repeat(..) = expr
                && let Some(alternative) = grammar.alternative_of(id)
            {
                alternative_of_loop.insert(id, alternative);
            }
        }
        Self {
            nodes: Arena::default(),
            extra_packed_nodes: Arena::default(),
            newest_extra: FxHashMap::default(),
            roots: Vec::new(),
            first_callers: Arena::default(),
            depths: Arena::default(),
            node_of_step: Vec::new(),
            transitions: grammar
                .exprs
                .ids()
                .map(|id| transitions(language, id))
                .collect(),
            alternative_of_loop,
            derivation_counts: Vec::new(),
            is_cyclic: false,
            count: ParseCount::Finite(UBig::ZERO),
        }
    }

    pub(super) fn add_call(&mut self, caller: Option<ForestNodeId>) {
        let depth = caller.map_or(0, |caller| self.depths[self.nodes[caller].call] + 1);
        self.depths.push(depth);
        self.first_callers.push(caller);
    }

    pub(super) fn add_packed_node(&mut self, node: ForestNodeId, packed: PackedNode) {
        let older = self
            .newest_extra
            .insert(node, self.extra_packed_nodes.next_id());
        self.extra_packed_nodes
            .push(ExtraPackedNode { packed, older });
    }

    /// The node that made the call which `node` belongs to.
    pub(super) fn first_caller_of(&self, node: ForestNodeId) -> Option<ForestNodeId> {
        self.first_callers[self.nodes[node].call]
    }

    /// The place in the grammar that made the call which `node` belongs to.
    pub(super) fn call_of(&self, node: ForestNodeId) -> Option<ExprId> {
        Some(self.expr_at(self.first_caller_of(node)?))
    }

    /// The same for the call that a step happens in.
    pub fn call_of_step(&self, step: usize) -> Option<ExprId> {
        self.call_of(self.node_of_step[step])
    }

    pub(super) fn expr_at(&self, node: ForestNodeId) -> ExprId {
        self.nodes[node].slot.expr()
    }

    /// The depth of the call that a step happens in, where the start rule's is 0, and its first
    /// token.
    pub fn enclosing_call(&self, step: usize) -> (usize, usize) {
        let node = self.node_of_step[step];
        let depth = self.depths[self.nodes[node].call].saturating_sub(1);
        let first_token = self
            .first_caller_of(node)
            .map_or(0, |caller| self.nodes[caller].position);
        (depth as usize, first_token as usize)
    }

    /// The event of a step that is no call, from the node `left` to `node`.
    pub(super) fn event_between(&self, left: ForestNodeId, node: ForestNodeId) -> Event {
        let ForestNode { slot, position, .. } = self.nodes[node];
        let from = self.expr_at(left);
        let mut candidates = self.transitions[from].as_slice();
        if candidates.len() > 2 {
            // These are the alternatives of a choice, which may be very many, in the order of their
            // ids.
            candidates =
                &candidates[candidates.partition_point(|each| each.to.expr() < slot.expr())..];
        }
        match candidates.iter().find(|each| each.to == slot) {
            Some(transition) => Event::new(transition.kind, transition.expr, position as usize),
            None => Event::new(EventKind::Empty, from, position as usize),
        }
    }

    /// A node's first derivation, then the others, newest first.
    fn packed_nodes(&self, node: ForestNodeId) -> impl Iterator<Item = PackedNode> {
        let newest = self.newest_extra.get(&node).copied();
        let extras = std::iter::successors(newest, |&extra| self.extra_packed_nodes[extra].older)
            .map(|extra| self.extra_packed_nodes[extra].packed);
        let refers_only_to_older =
            move |packed: &PackedNode| packed.left < Some(node) && packed.right < Some(node);
        std::iter::once(self.nodes[node].packed)
            .chain(extras)
            .filter(move |packed| !self.is_cyclic || refers_only_to_older(packed))
    }
}

fn transitions(language: &Language, from: ExprId) -> Vec<Transition> {
    let slots = &language.slots;
    let transition = |to, kind, expr| Transition { to, kind, expr };
    match &language.grammar.exprs[from] {
        Expr::Choice(parts) => parts
            .iter()
            .map(
                |&part| match language.precedence.climbing_at(&language.grammar, from) {
                    Some(climbing) if climbing.operations.contains(&part) => {
                        let left_operand = language.grammar.items(&part)[0];
                        transition(slots.after(left_operand), EventKind::Climb, left_operand)
                    }
                    _ => transition(slots.before(part), EventKind::Try, part),
                },
            )
            .collect(),
        Expr::Repeat(body, _) => vec![
            transition(slots.before(*body), EventKind::Repeat, from),
            transition(slots.after(from), EventKind::Stop, from),
        ],
        Expr::Terminal(_) => vec![transition(slots.after(from), EventKind::Match, from)],
        Expr::Predicate(..) => vec![transition(slots.after(from), EventKind::Hold, from)],
        _ => Vec::new(),
    }
}
