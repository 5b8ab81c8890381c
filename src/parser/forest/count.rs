//! Counts the parses in a forest. A packed node has as many derivations as the product of those of
//! its left and its right node, and a node has the sum over its packed nodes.

use std::fmt;

use dashu_base::BitTest;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Forest, ForestNodeId, PackedNode};
use crate::limits;
use crate::util::Id;

/// The memory that the exact counts of all nodes may take together, in bits.
const COUNTING_BITS: usize = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ParseCount {
    Finite(UBig),
    /// A rule derives itself, and can do so any number of times.
    Infinite,
    /// The number itself is over the limit.
    Uncounted,
}

impl fmt::Display for ParseCount {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(out),
            Self::Infinite => out.write_str("infinite"),
            Self::Uncounted => out.write_str("too many to count"),
        }
    }
}

impl Forest {
    pub fn count(&self) -> &ParseCount {
        &self.count
    }

    /// How many parses [`Self::parse`] can build. This stops at `u64::MAX`, and in a cyclic forest
    /// it counts only some.
    pub fn selectable_parses(&self) -> u64 {
        self.roots
            .iter()
            .map(|&root| self.derivations_of(Some(root)))
            .fold(0, u64::saturating_add)
    }

    pub(super) fn derivations_of(&self, node: Option<ForestNodeId>) -> u64 {
        node.and_then(|node| self.derivation_counts.get(node.index()))
            .copied()
            .unwrap_or(1)
    }

    pub(super) fn derivations_through(&self, packed: PackedNode) -> u64 {
        self.derivations_of(packed.left)
            .saturating_mul(self.derivations_of(packed.right))
    }

    pub(in crate::parser) fn count_parses(&mut self) {
        let mut order = Vec::new();
        if !self.newest_extra.is_empty() {
            order = self.children_first_without_cycles();
            self.derivation_counts = vec![1; self.nodes.len()];
            for &node in &order {
                let counts = self
                    .packed_nodes(node)
                    .map(|packed| self.derivations_through(packed));
                self.derivation_counts[node.index()] = counts.fold(0, u64::saturating_add);
            }
        }
        self.count = match self.selectable_parses() {
            _ if self.is_cyclic => ParseCount::Infinite,
            u64::MAX => self
                .count_exactly(&order)
                .map_or(ParseCount::Uncounted, ParseCount::Finite),
            small => ParseCount::Finite(small.into()),
        };
    }

    /// Counts again, with big integers, at the nodes where 64 bits were not enough. None past a
    /// limit.
    fn count_exactly(&self, children_first: &[ForestNodeId]) -> Option<UBig> {
        type BigCounts = FxHashMap<ForestNodeId, UBig>;
        let exact = |big_counts: &BigCounts, node: Option<ForestNodeId>| match node
            .and_then(|node| big_counts.get(&node))
        {
            Some(big) => big.clone(),
            None => UBig::from(self.derivations_of(node)),
        };
        let mut big_counts = BigCounts::default();
        let mut bits = 0;
        for &node in children_first {
            if self.derivations_of(Some(node)) < u64::MAX {
                continue;
            }
            let count: UBig = self
                .packed_nodes(node)
                .map(|packed| exact(&big_counts, packed.left) * exact(&big_counts, packed.right))
                .sum();
            bits += count.bit_len();
            if bits > COUNTING_BITS || count.bit_len() > 4 * limits::DIGITS {
                return None;
            }
            big_counts.insert(node, count);
        }
        Some(
            self.roots
                .iter()
                .map(|&root| exact(&big_counts, Some(root)))
                .sum(),
        )
    }

    pub(super) fn children_first_without_cycles(&mut self) -> Vec<ForestNodeId> {
        self.children_first().unwrap_or_else(|| {
            // With this set, `packed_nodes` leaves out all that could close a cycle.
            self.is_cyclic = true;
            self.children_first().unwrap_or_default()
        })
    }

    /// The nodes that the roots derive from, in post-order. None if there is a cycle.
    fn children_first(&self) -> Option<Vec<ForestNodeId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            Unvisited,
            Open,
            Closed,
        }
        enum Task {
            Open(ForestNodeId),
            Close(ForestNodeId),
        }
        let mut states = self.nodes.side_table(State::Unvisited);
        let mut order = Vec::new();
        let mut tasks: Vec<Task> = self.roots.iter().map(|&root| Task::Open(root)).collect();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Close(node) => {
                    states[node] = State::Closed;
                    order.push(node);
                }
                Task::Open(node) if states[node] == State::Open => return None,
                Task::Open(node) if states[node] == State::Closed => {}
                Task::Open(node) => {
                    states[node] = State::Open;
                    tasks.push(Task::Close(node));
                    let children = self
                        .packed_nodes(node)
                        .flat_map(|packed| [packed.left, packed.right])
                        .flatten();
                    tasks.extend(
                        children
                            .filter(|&child| states[child] != State::Closed)
                            .map(Task::Open),
                    );
                }
            }
        }
        Some(order)
    }
}
