//! The AST as it stands in the middle of a parse. The builder then has a stack of subtrees and
//! tokens, such as `1`, `+`, `2`, `*`. This joins them into the one tree that they are about to
//! become, with a hole for what is still to come:
//!
//! ```text
//!   +
//! ╭─┴─╮
//! 1   *
//!   ╭─┴─╮
//!   2   …
//! ```
//!
//! The tree is a copy of bounded size, so that a step costs the same in any input.

use std::collections::VecDeque;

use super::ast::{Label, Node, StackEntry};
use super::{Ast, AstHistory, NodeId, NodeKind, ParseContext};
use crate::grammar::{Action, ExprId, Role};
use crate::language::Part;
use crate::source::Span;

/// How much of the top of the stack is shown.
const MAX_ENTRIES: usize = 80;
/// How many nodes of the finished subtrees are copied. A subtree beyond them is one leaf.
const MAX_COPIED: usize = 400;
const MAX_CHILDREN: usize = 40;

/// A call that has begun and not ended.
#[derive(Clone, Copy, Debug)]
pub struct OpenCall {
    /// The offset of its first token.
    pub start: usize,
    pub alternative: ExprId,
    /// The start of the call that builds the nodes of this one: itself, unless it is spliced.
    pub builder_start: usize,
}

struct Grower<'a> {
    source: &'a Ast,
    context: ParseContext<'a>,
    tree: Ast,
    step: u32,
    /// The empty span at the lookahead.
    here: Span,
    /// The copies whose children are still to be copied, with their originals.
    unfinished: VecDeque<(NodeId, NodeId)>,
    /// The trees to the right of the entry that is looked at, rightmost first.
    right: Vec<NodeId>,
}

impl Ast {
    /// The tree after a step, and its node for what was pushed last. `calls` are innermost first.
    pub fn growing_at(
        &self,
        step: usize,
        here: usize,
        mut calls: impl Iterator<Item = OpenCall>,
        context: ParseContext,
    ) -> (Self, Option<NodeId>) {
        let mut grower = Grower {
            source: self,
            context,
            tree: Self {
                history: Some(AstHistory::default()),
                ..Self::default()
            },
            step: step as u32,
            here: Span::at(here),
            unfinished: VecDeque::new(),
            right: Vec::new(),
        };
        let mut entries = self.stack_at(step).take(MAX_ENTRIES).peekable();
        let awaits_more = entries.peek().is_none_or(|top| grower.awaits_operand(top));
        if awaits_more {
            let hole = grower.add(
                NodeKind::Expected,
                Label::Typed,
                grower.here,
                context.language.grammar.root,
                &[],
            );
            grower.right.push(hole);
        }

        let mut call = calls.next();
        // The call has punctuation for which it will build a node, even of one child.
        let mut needs_node = false;
        let mut newest = None;
        while let Some(entry) = entries.next() {
            while let Some(inner) = call.filter(|call| entry.span.start() < call.start) {
                grower.close(inner, std::mem::take(&mut needs_node));
                call = calls.next();
                if !awaits_more && matches!(entry.part, Part::Infix | Part::Prefix) {
                    grower.tree.open_operand =
                        grower.tree.open_operand.or(grower.right.last().copied());
                }
            }
            let alternative = call.map_or(context.language.grammar.root, |call| call.alternative);
            let takes_left = matches!(
                entry.part,
                Part::Infix | Part::Postfix | Part::Call | Part::Index
            );
            // Within one rule, an operator takes all that stands to its left.
            let floor = call.map_or(0, |call| call.builder_start);
            let mut left: Vec<StackEntry> = entries
                .next_if(|below| takes_left && below.node.is_some())
                .into_iter()
                .collect();
            while !left.is_empty()
                && let Some(operator) = entries
                    .next_if(|below| below.part == Part::Infix && below.span.start() >= floor)
            {
                left.extend(
                    entries
                        .next_if(|below| below.node.is_some())
                        .map(|operand| [operator, operand])
                        .into_iter()
                        .flatten(),
                );
            }
            let left = grower.chain(&left, alternative);
            needs_node |= entry.part == Part::Dropped;
            let node = grower.take(entry, left, alternative);
            newest = newest.or(node);
        }
        for outer in call.into_iter().chain(calls).take(MAX_ENTRIES) {
            grower.close(outer, std::mem::take(&mut needs_node));
        }
        if grower.right.len() > 1 {
            grower.join(context.language.grammar.root);
        }
        grower.tree.root = grower.right.pop();
        grower.copy_children();
        (grower.tree, newest)
    }
}

impl Grower<'_> {
    fn awaits_operand(&self, top: &StackEntry) -> bool {
        let is_closer = Role::of_text(top.span.of(self.context.text)) == Role::Close;
        top.node.is_none()
            && !is_closer
            && !matches!(top.part, Part::Postfix | Part::ReversePolish | Part::Kept)
    }

    /// Joins operands and the infix operators between them, which are given from the right.
    fn chain(&mut self, entries: &[StackEntry], alternative: ExprId) -> Option<NodeId> {
        let (first, rest) = entries.split_last()?;
        let mut left = self.copy(first.node?);
        for pair in rest.rchunks_exact(2) {
            let operands = [left, self.copy(pair[0].node?)];
            left = self.add(
                NodeKind::Infix,
                pair[1].label,
                pair[1].span,
                alternative,
                &operands,
            );
        }
        Some(left)
    }

    /// Puts an entry before the trees to its right. An operator takes those as its operands.
    fn take(
        &mut self,
        entry: StackEntry,
        left: Option<NodeId>,
        alternative: ExprId,
    ) -> Option<NodeId> {
        let mut operands: Vec<NodeId> = left.into_iter().collect();
        let (kind, label, count) = match (entry.node, entry.part) {
            (Some(node), _) => {
                let copy = self.copy(node);
                self.right.push(copy);
                return Some(copy);
            }
            (None, part) if part.is_erased() => return None,
            (None, Part::Infix) => (NodeKind::Infix, entry.label, 1),
            (None, Part::Prefix) => (NodeKind::Prefix, entry.label, 1),
            (None, Part::Postfix) => (NodeKind::Postfix, entry.label, 0),
            (None, Part::Polish) => (NodeKind::Applied, entry.label, usize::MAX),
            (None, Part::Call) => (NodeKind::Named, Label::Call, usize::MAX),
            (None, Part::Index) => (NodeKind::Named, Label::Index, usize::MAX),
            (None, _) => (NodeKind::Leaf, entry.label, 0),
        };
        operands.extend(
            self.right
                .drain(self.right.len().saturating_sub(count)..)
                .rev(),
        );
        let node = self.add(kind, label, entry.span, alternative, &operands);
        self.right.push(node);
        Some(node)
    }

    /// Makes one tree of what a call has so far, unless it leaves its parts to its caller.
    fn close(&mut self, call: OpenCall, needs_node: bool) {
        let language = self.context.language;
        let info = &language.grammar.expr_info[call.alternative];
        let builds_node = match info.action.as_deref() {
            Some(Action::Splice(_)) => false,
            Some(Action::Node(..) | Action::List(_)) => {
                self.right
                    .iter()
                    .any(|&node| self.tree.nodes[node].kind != NodeKind::Expected)
                    || needs_node
            }
            _ => !language.plan.is_spliced[info.rule] && (self.right.len() > 1 || needs_node),
        };
        let is_own_operation =
            |node: &Node| node.kind.is_operation() && node.alternative == call.alternative;
        let is_operation =
            matches!(self.right[..], [only] if is_own_operation(&self.tree.nodes[only]));
        if builds_node && !(is_operation && info.action.is_none()) {
            self.join(call.alternative);
        }
    }

    fn join(&mut self, alternative: ExprId) {
        let children: Vec<NodeId> = self.right.drain(..).rev().collect();
        let start = children.first().map_or(self.here, |&first| {
            Span::at(self.tree.nodes[first].outer.start())
        });
        let node = self.add(NodeKind::Rule, Label::Given, start, alternative, &children);
        self.right.push(node);
    }

    fn add(
        &mut self,
        kind: NodeKind,
        label: Label,
        anchor: Span,
        alternative: ExprId,
        children: &[NodeId],
    ) -> NodeId {
        let span = children
            .iter()
            .fold(anchor, |span, &child| span.to(self.tree.nodes[child].outer));
        let node = Node {
            kind,
            label,
            anchor,
            span,
            outer: span,
            alternative,
            supplied: false,
        };
        let id = self.tree.push(node, self.step);
        for &child in children {
            self.tree.links.adopt(id, child);
        }
        id
    }

    /// Copies a finished node. Its children follow later, so that the top of each subtree is shown.
    fn copy(&mut self, original: NodeId) -> NodeId {
        let built_at = self.source.built_at(original).unwrap_or_default();
        let copy = self.tree.push(self.source.nodes[original], built_at as u32);
        if let Some(label) = self.source.own_labels.get(&original) {
            self.tree.own_labels.insert(copy, label.clone());
        }
        self.unfinished.push_back((copy, original));
        copy
    }

    fn copy_children(&mut self) {
        let links = &self.source.links;
        while let Some((copy, original)) = self.unfinished.pop_front() {
            let (Some(first), Some(last)) = (links[original].first, links[original].last) else {
                continue;
            };
            if self.tree.nodes.len() > MAX_COPIED {
                let node = &mut self.tree.nodes[copy];
                *node = Node {
                    kind: NodeKind::Leaf,
                    label: Label::Typed,
                    anchor: node.span,
                    ..*node
                };
                continue;
            }
            let backwards = std::iter::successors(Some(last), |&child| links[child].previous);
            let shown: Vec<NodeId> = backwards.take(MAX_CHILDREN).collect();
            if let Some(left_out) = shown.last().and_then(|&earliest| links[earliest].previous) {
                let span = self.source.nodes[first]
                    .outer
                    .to(self.source.nodes[left_out].outer);
                let leaf = self.add(
                    NodeKind::Leaf,
                    Label::Typed,
                    span,
                    self.source.nodes[original].alternative,
                    &[],
                );
                self.tree.links.adopt(copy, leaf);
            }
            for &child in shown.iter().rev() {
                let child = self.copy(child);
                self.tree.links.adopt(copy, child);
            }
        }
    }
}
