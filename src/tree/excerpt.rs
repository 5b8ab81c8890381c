//! The parse tree as it stands in the middle of a parse: the calls that are open, what they have
//! matched, and the symbols that they still expect. It is a copy of bounded size, so that a step
//! costs the same in any input.

use std::collections::VecDeque;

use super::parse_tree::ParseNode;
use super::{NodeId, ParseNodeKind, ParseTree};
use crate::grammar::{Expr, ExprId, Grammar, Quantifier};
use crate::parser::{Event, EventKind};

const MAX_OPEN_CALLS: usize = 80;
const MAX_COPIED: usize = 400;
/// How many of a call's last children are looked at.
const MAX_CHILDREN: usize = 60;

/// A moment of a parse.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub step: usize,
    /// None for a step that is no event of the parser.
    pub event: Option<Event>,
    pub consumed: usize,
    pub keeps_failed: bool,
}

impl ParseTree {
    /// The tree at a moment, and its node for what has just ended or else comes next.
    pub fn excerpt(&self, moment: Moment, grammar: &Grammar) -> (Self, Option<NodeId>) {
        let mut open: Vec<NodeId> = self.stack_at(moment.step).take(MAX_OPEN_CALLS).collect();
        open.reverse();
        let mut excerpt = Self::default();
        let mut unfinished = VecDeque::new();
        let copies: Vec<NodeId> = open
            .iter()
            .map(|&call| excerpt.add(self.nodes[call]))
            .collect();
        let mut newest = copies.last().copied();
        for (index, &call) in open.iter().enumerate() {
            let inner = open.get(index + 1).copied();
            let last = match inner {
                Some(inner) => self.links[inner].previous,
                None => self.last_child_at(call, moment.step),
            };
            for child in self.children_up_to(last, moment) {
                let copy = excerpt.add(self.nodes[child]);
                excerpt.links.adopt(copies[index], copy);
                unfinished.push_front((copy, child));
                if inner.is_none() && self.nodes[child].ended() == Some(moment.step) {
                    newest = Some(copy);
                }
            }
            let expected = match inner {
                Some(inner) => {
                    excerpt.links.adopt(copies[index], copies[index + 1]);
                    symbols_after(grammar, self.nodes[inner].expr)
                }
                None => moment
                    .event
                    .map(|event| symbols_at(grammar, event))
                    .unwrap_or_default(),
            };
            for expr in expected {
                let symbol = excerpt.add(ParseNode::expected(expr, moment.consumed));
                excerpt.links.adopt(copies[index], symbol);
                if inner.is_none() && newest == Some(copies[index]) {
                    newest = Some(symbol);
                }
            }
        }

        while let Some((copy, original)) = unfinished.pop_front() {
            if excerpt.nodes.len() > MAX_COPIED && self.links[original].first.is_some() {
                excerpt.nodes[copy].kind = ParseNodeKind::Abridged;
                continue;
            }
            for child in self.children_up_to(self.links[original].last, moment) {
                let child_copy = excerpt.add(self.nodes[child]);
                excerpt.links.adopt(copy, child_copy);
                unfinished.push_back((child_copy, child));
            }
        }
        (excerpt, newest)
    }

    /// The children of a call that are shown, up to `last`.
    fn children_up_to(&self, last: Option<NodeId>, moment: Moment) -> Vec<NodeId> {
        let backwards =
            std::iter::successors(last, |&child| self.links[child].previous).take(MAX_CHILDREN);
        let mut children: Vec<NodeId> = backwards
            .filter(|&child| moment.keeps_failed || !self.nodes[child].is_dropped_at(moment.step))
            .collect();
        children.reverse();
        children
    }
}

/// What the innermost call still expects after one of its events.
fn symbols_at(grammar: &Grammar, event: Event) -> Vec<ExprId> {
    let expr = event.expr;
    let starting = |first: ExprId| [grammar.items(&first), &symbols_after(grammar, first)].concat();
    match (event.kind, &grammar.exprs[expr]) {
        (EventKind::Enter, &Expr::Call(rule)) => grammar.items(&grammar.rules[rule].body).to_vec(),
        (EventKind::Try | EventKind::Mismatch | EventKind::DeadEnd, _) if expr != grammar.root => {
            starting(expr)
        }
        (EventKind::Repeat, &Expr::Repeat(body, _))
        | (EventKind::LookAhead, &Expr::Predicate(body, _)) => starting(body),
        (
            EventKind::Match
            | EventKind::Hold
            | EventKind::Climb
            | EventKind::Leave
            | EventKind::Stop
            | EventKind::Empty
            | EventKind::MemoHit,
            _,
        ) => symbols_after(grammar, expr),
        _ => Vec::new(),
    }
}

/// The rest of the rule after an expression. A loop around it can go round again.
fn symbols_after(grammar: &Grammar, expr: ExprId) -> Vec<ExprId> {
    let mut symbols = Vec::new();
    for (parent, index) in grammar
        .enclosing(expr)
        .filter_map(|inner| grammar.parent_and_index(inner))
    {
        match &grammar.exprs[parent] {
            Expr::Sequence(items) => symbols.extend(items[index + 1..].iter().take(MAX_CHILDREN)),
            Expr::Repeat(_, Quantifier::ZeroOrMore | Quantifier::OneOrMore) => symbols.push(parent),
            _ => {}
        }
    }
    symbols
}
