//! The parse tree, with its history: every call and match that was made, and when it was given up.

use super::history::History;
use super::{Links, NodeId};
use crate::grammar::{ExprId, Grammar};
use crate::language::Words;
use crate::parser::{EventKind, EventSink, ReplayEvent};
use crate::util::{Arena, Id};

/// In place of a step, for what has not happened. An `Option` would make a node larger.
const NEVER: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct ParseTree {
    /// In the order in which they were begun, so the root is the first.
    pub nodes: Arena<NodeId, ParseNode>,
    pub links: Links,
    /// The innermost active call at each step.
    innermost_call: History<NodeId>,
}

#[derive(Clone, Copy, Debug)]
pub struct ParseNode {
    pub kind: ParseNodeKind,
    pub expr: ExprId,
    /// The call that it was made in. That is its parent, until precedence climbing nests it deeper.
    caller: Option<NodeId>,
    /// How many calls it is inside.
    pub depth: u32,
    /// The tokens that it covers, from `start` up to `end`.
    start: u32,
    end: u32,
    /// The steps at which it began, ended, and was given up.
    begun: u32,
    ended: u32,
    dropped: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseNodeKind {
    Call,
    /// A call that was answered from the memo table, and so has no children.
    Memoised,
    Token,
    Empty,
    /// In an excerpt, a call whose children are left out.
    Abridged,
    /// In an excerpt, a symbol that is still to come.
    Expected,
}

impl ParseNode {
    pub(super) fn expected(expr: ExprId, token: usize) -> Self {
        Self {
            kind: ParseNodeKind::Expected,
            expr,
            caller: None,
            depth: 0,
            start: token as u32,
            end: token as u32,
            begun: 0,
            ended: 0,
            dropped: NEVER,
        }
    }

    pub fn begun(&self) -> usize {
        self.begun as usize
    }

    /// The step at which it succeeded or failed, unless the parse stopped first.
    pub fn ended(&self) -> Option<usize> {
        (self.ended != NEVER).then_some(self.ended as usize)
    }

    pub fn is_open_at(&self, step: usize) -> bool {
        self.ended().is_none_or(|ended| ended > step)
    }

    pub fn is_dropped_at(&self, step: usize) -> bool {
        self.dropped != NEVER && self.dropped as usize <= step
    }

    /// The first token that it covers.
    pub fn start(&self) -> usize {
        self.start as usize
    }

    /// The token after its last one at a step. An active call reaches as far as is `consumed`.
    pub fn end_at(&self, step: usize, consumed: usize) -> usize {
        if self.is_open_at(step) {
            consumed
        } else {
            self.end as usize
        }
    }
}

impl EventSink for ParseTree {
    fn feed(
        &mut self,
        ReplayEvent {
            event,
            step,
            undo_after,
            first_token,
        }: ReplayEvent,
    ) {
        let current = self.innermost_call.latest();
        let end = event.consumed() as u32;
        let call_start = current.map_or(0, |call| self.nodes[call].start);
        let mut add = |kind: ParseNodeKind, start: u32, ended: u32| {
            let depth = current.map_or(0, |call| self.nodes[call].depth + 1);
            let node = self.links.add();
            self.nodes.push(ParseNode {
                kind,
                expr: event.expr,
                caller: current,
                depth,
                start,
                end,
                begun: step,
                ended,
                dropped: NEVER,
            });
            match current {
                Some(call) if event.kind == EventKind::Climb => {
                    self.links.wrap_children(call, node)
                }
                Some(call) => self.links.adopt(call, node),
                None => {}
            }
            node
        };
        match (event.kind, current) {
            (EventKind::Enter, _) => {
                let call = add(ParseNodeKind::Call, end, NEVER);
                self.innermost_call.set(step, Some(call));
            }
            (EventKind::Climb, _) => {
                add(ParseNodeKind::Call, call_start, step);
            }
            (EventKind::Match, _) => {
                add(ParseNodeKind::Token, end - 1, step);
            }
            (EventKind::Empty, _) => {
                add(ParseNodeKind::Empty, end, step);
            }
            (EventKind::MemoHit, _) => {
                add(ParseNodeKind::Memoised, first_token, step);
            }
            (EventKind::Leave | EventKind::Fail, Some(call)) => {
                let node = &mut self.nodes[call];
                node.end = end;
                node.ended = step;
                if event.kind == EventKind::Fail {
                    node.dropped = step;
                }
                self.innermost_call.set(step, node.caller);
            }
            (EventKind::Backtrack, Some(call)) => {
                let mut next = self.links[call].last;
                while let Some(child) = next.filter(|&child| self.nodes[child].begun > undo_after) {
                    self.nodes[child].dropped = self.nodes[child].dropped.min(step);
                    next = self.links[child].previous;
                }
                // Only a left operand is made by the first step of an attempt.
                if let Some(left_operand) =
                    next.filter(|&child| self.nodes[child].begun == undo_after)
                {
                    self.links.unwrap_children(call, left_operand);
                }
            }
            _ => {}
        }
    }
}

impl ParseTree {
    pub fn root(&self) -> Option<NodeId> {
        self.nodes.ids().next()
    }

    /// The calls that are active after a step, innermost first.
    pub fn stack_at(&self, step: usize) -> impl Iterator<Item = NodeId> {
        let innermost = self.innermost_call.at(step);
        std::iter::successors(innermost, |&call| self.nodes[call].caller)
    }

    /// The last child that the innermost call has after a step. It is the node that was begun last,
    /// or a remembered call that holds that node, or else the call that ended last.
    pub fn last_child_at(&self, call: NodeId, step: usize) -> Option<NodeId> {
        let newest = self
            .nodes
            .partition_point(|node| node.begun() <= step)
            .checked_sub(1)
            .map(NodeId::new);
        let caller_in_this_step = |&node: &NodeId| {
            self.nodes[node]
                .caller
                .filter(|&caller| self.nodes[caller].begun() == step)
        };
        std::iter::successors(newest, caller_in_this_step)
            .chain(self.innermost_call.before(step))
            .find(|&child| self.nodes[child].caller == Some(call))
    }

    pub(super) fn add(&mut self, node: ParseNode) -> NodeId {
        self.links.add();
        self.nodes.push(node)
    }
}

impl ParseTree {
    /// The finished tree with each word as one leaf, and without the calls of silent rules.
    pub fn in_words(&self, grammar: &Grammar, words: &Words) -> Self {
        /// A node to copy, the copy of its parent, and the outermost word that it is in.
        type Task = (NodeId, Option<NodeId>, Option<ExprId>);
        let mut tree = Self::default();
        // The word of the leaf that was added last.
        let mut last_word = None;
        let mut pending: Vec<Task> = self
            .root()
            .map(|root| (root, None, None))
            .into_iter()
            .collect();
        while let Some((original, parent, word)) = pending.pop() {
            let mut node = self.nodes[original];
            let word = word.or(words.word_of(node.expr));
            let rule = grammar.callee(node.expr);
            let is_spacing = word.is_some_and(|word| !words.is_terminal(word));
            let is_silent = rule.is_some_and(|rule| words.is_silent(rule)) && parent.is_some();
            let is_in_shown_spacing = parent.is_some_and(|parent| {
                words.is_spacing(grammar.rule_of_call(tree.nodes[parent].expr))
            });
            if node.is_dropped_at(usize::MAX)
                || (rule.is_none() && is_spacing && !is_in_shown_spacing)
            {
                continue;
            }
            let previous = parent.and_then(|parent| tree.links[parent].last);
            if let Some(leaf) = previous.filter(|&leaf| {
                tree.nodes[leaf].kind == ParseNodeKind::Token && tree.nodes[leaf].end == node.start
            }) && node.kind == ParseNodeKind::Token
                && word.is_some()
                && word == last_word
            {
                tree.nodes[leaf].end = node.end;
                continue;
            }
            let mut holder = parent;
            if !is_silent {
                let copy = tree.add(node);
                if let Some(parent) = parent {
                    tree.links.adopt(parent, copy);
                }
                holder = Some(copy);
                last_word = word;
            }
            if let Some(holder) = holder
                && rule.is_some_and(|rule| words.is_declared(rule))
            {
                node.kind = ParseNodeKind::Token;
                if node.end > node.start && !(is_silent && is_spacing) {
                    let leaf = tree.add(node);
                    tree.links.adopt(holder, leaf);
                }
                continue;
            }
            let backwards = std::iter::successors(self.links[original].last, |&child| {
                self.links[child].previous
            });
            pending.extend(backwards.map(|child| (child, holder, word)));
        }
        tree
    }
}
