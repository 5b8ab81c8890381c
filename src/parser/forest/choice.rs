//! Chooses among the derivations of a forest's nodes, as the grammar's own tool would.
//!
//! A parser generator commits at the first point where two parses differ. So two derivations are
//! compared by playing both until they part: top-down for ANTLR's preference, and as shifts and
//! reductions for yacc's and for declared precedence. Children are settled before their parents.

use std::cmp::Ordering;

use super::{Forest, ForestNodeId, PackedNode};
use crate::grammar::{ExprId, Grammar, GrammarSlot, Preference};
use crate::language::Language;
use crate::lexer::Token;
use crate::parser::{Event, EventKind};

/// What remains to be played of a derivation, last first.
type Tasks = Vec<Task>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Expand(ForestNodeId),
    /// A step within a rule, or a call's end.
    Step(Event),
    /// An alternative is complete. The node is its last before the end.
    Reduce(ExprId, ForestNodeId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Traversal {
    TopDown,
    BottomUp,
}

struct DerivationComparer<'a> {
    forest: &'a Forest,
    language: &'a Language,
    tokens: &'a [Token],
}

impl Forest {
    pub(in crate::parser) fn choose_parses(&mut self, language: &Language, tokens: &[Token]) {
        if self.extra_packed_nodes.is_empty() || !language.precedence.chooses() {
            return;
        }
        for node in self.children_first_without_cycles() {
            if !self.newest_extra.contains_key(&node) {
                continue;
            }
            let judge = DerivationComparer {
                forest: self,
                language,
                tokens,
            };
            let mut candidates: Vec<PackedNode> = self.packed_nodes(node).collect();
            candidates[1..].reverse();
            let mut kept: Vec<PackedNode> = Vec::new();
            for candidate in candidates {
                let verdicts: Vec<Option<Ordering>> = kept
                    .iter()
                    .take(MAX_RIVALS)
                    .map(|&rival| judge.compare(node, candidate, rival))
                    .collect();
                let mut beaten = verdicts
                    .iter()
                    .map(|&verdict| verdict == Some(Ordering::Less));
                kept.retain(|_| beaten.next() != Some(true));
                if !verdicts.contains(&Some(Ordering::Greater)) {
                    kept.push(candidate);
                }
            }
            self.newest_extra.remove(&node);
            if let [first, others @ ..] = &kept[..] {
                self.nodes[node].packed = *first;
                others
                    .iter()
                    .for_each(|&other| self.add_packed_node(node, other));
            }
        }
        // A preference leaves one parse, so there is nothing more to count, not even a cycle.
        if language.precedence.preference.is_some() {
            self.is_cyclic = false;
            self.newest_extra.clear();
        }
    }
}

/// Where declarations leave many derivations of one node, each is compared with only so many.
const MAX_RIVALS: usize = 8;

impl DerivationComparer<'_> {
    /// `Less` if the first of two derivations of a node wins. None if nothing settles it.
    fn compare(
        &self,
        node: ForestNodeId,
        first: PackedNode,
        second: PackedNode,
    ) -> Option<Ordering> {
        let first_difference = |direction| self.first_difference(node, [first, second], direction);
        let grammar = &self.language.grammar;
        let top_down = || match first_difference(Traversal::TopDown) {
            Some([Task::Step(one), Task::Step(other)]) => {
                rank(grammar, one).cmp(&rank(grammar, other))
            }
            _ => Ordering::Greater,
        };
        let preference = self.language.precedence.preference;
        if preference == Some(Preference::First) {
            return Some(top_down());
        }
        let verdict = match first_difference(Traversal::BottomUp) {
            Some([Task::Step(shift), Task::Reduce(alternative, last)]) => {
                self.shift_or_reduce(shift, alternative, last)
            }
            Some([Task::Reduce(alternative, last), Task::Step(shift)]) => self
                .shift_or_reduce(shift, alternative, last)
                .map(Ordering::reverse),
            Some([Task::Reduce(one, _), Task::Reduce(other, _)]) => {
                preference.map(|_| one.cmp(&other))
            }
            _ => None,
        };
        verdict.or_else(|| preference.map(|_| top_down()))
    }

    /// `Less` if the shift wins.
    fn shift_or_reduce(
        &self,
        shift: Event,
        alternative: ExprId,
        last: ForestNodeId,
    ) -> Option<Ordering> {
        let Language {
            grammar,
            precedence,
            ..
        } = self.language;
        let earlier =
            std::iter::successors(Some(last), |&node| self.forest.nodes[node].packed.left);
        let symbols = earlier
            .take_while(|&node| !matches!(self.forest.nodes[node].slot, GrammarSlot::End(_)))
            .map(|node| self.forest.expr_at(node));
        let last_terminal = symbols
            .into_iter()
            .find(|&symbol| grammar.terminal(symbol).is_some());
        let production = precedence.of_production(grammar, alternative, last_terminal);
        let token = precedence.of_token(Token::kind_at(self.tokens, shift.consumed() - 1));
        match token
            .zip(production)
            .map(|(token, production)| production.right.cmp(&token.left))
        {
            None | Some(Ordering::Equal) => precedence.preference.map(|_| Ordering::Less),
            declared => declared,
        }
    }

    /// The first moves in which two derivations of a node differ.
    fn first_difference(
        &self,
        node: ForestNodeId,
        derivations: [PackedNode; 2],
        direction: Traversal,
    ) -> Option<[Task; 2]> {
        let [mut one, mut other] = derivations.map(|packed| {
            let mut tasks = Tasks::new();
            self.expand(node, packed, direction, &mut tasks);
            tasks
        });
        loop {
            let reach = |task: Task| match task {
                Task::Expand(node) => Some((self.forest.nodes[node].position, node)),
                _ => None,
            };
            let tops = [*one.last()?, *other.last()?];
            let is_same = match tops {
                [Task::Reduce(one, _), Task::Reduce(other, _)] => one == other,
                [Task::Step(one), Task::Step(other)] if direction == Traversal::BottomUp => {
                    one.consumed() == other.consumed()
                }
                [one, other] => one == other,
            };
            if is_same {
                one.pop();
                other.pop();
                continue;
            }
            // The larger is opened first, so that a subtree which both share meets itself.
            let tasks = if reach(tops[0]) > reach(tops[1]) {
                &mut one
            } else {
                &mut other
            };
            let Some(Task::Expand(node)) = tasks.pop() else {
                return Some(tops);
            };
            self.expand(node, self.forest.nodes[node].packed, direction, tasks);
        }
    }

    fn expand(
        &self,
        node: ForestNodeId,
        packed: PackedNode,
        direction: Traversal,
        tasks: &mut Tasks,
    ) {
        let Some(left) = packed.left else { return };
        let reached = self.forest.nodes[node];
        let from = self.forest.expr_at(left);
        if direction == Traversal::BottomUp && matches!(reached.slot, GrammarSlot::End(_)) {
            tasks.push(Task::Reduce(
                self.language.grammar.alternative_of(from).unwrap_or(from),
                left,
            ));
        }
        match packed.right {
            Some(callee) => {
                if direction == Traversal::TopDown {
                    tasks.push(Task::Step(Event::new(
                        EventKind::Leave,
                        from,
                        reached.position as usize,
                    )));
                }
                tasks.push(Task::Expand(callee));
            }
            None => {
                let event = self.forest.event_between(left, node);
                if direction == Traversal::TopDown || event.kind == EventKind::Match {
                    tasks.push(Task::Step(event));
                }
            }
        }
        tasks.push(Task::Expand(left));
    }
}

/// To go on comes before to stop, except in a non-greedy loop, and an earlier alternative before a
/// later one. Of the operations of a left-recursive rule, ANTLR tries those that end with the rule
/// before the others.
fn rank(grammar: &Grammar, event: Event) -> (bool, bool, ExprId) {
    let is_round_or_stop = matches!(event.kind, EventKind::Repeat | EventKind::Stop);
    let is_postfix = event.kind == EventKind::Climb
        && grammar.alternative_of(event.expr).is_some_and(|operation| {
            let last = grammar.items(&operation).last();
            last.and_then(|&last| grammar.callee(last)) != grammar.callee(event.expr)
        });
    (
        matches!(event.kind, EventKind::Stop | EventKind::Leave)
            != (is_round_or_stop && grammar.expr_info[event.expr].is_non_greedy),
        is_postfix,
        event.expr,
    )
}
