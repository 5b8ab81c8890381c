//! Builds the tree of an alternative that has no action, or of a round of a loop: an operation, the
//! one child, or else a node with the name of the rule.

use std::ops::RangeInclusive;

use super::AstBuilder;
use super::stack::{Item, Value};
use crate::grammar::ExprId;
use crate::language::Part;
use crate::source::Span;
use crate::tree::ast::Label;
use crate::tree::{NodeId, NodeKind};

/// A longer text is not looked at to see whether it is a decimal.
const LONGEST_DECIMAL: usize = 100;

impl AstBuilder<'_> {
    /// Reduces the items from `start` on, which cover `span`, to at most one.
    pub(super) fn derive(&mut self, start: usize, label: Label, span: Span, source: ExprId) {
        match self.stack[start..] {
            [_] => return self.stack[start].keep(),
            [open, inner, close]
                if open.part() == Part::Grouping && close.part() == Part::Grouping =>
            {
                return self.reduce_group(open, inner, close);
            }
            [left, operator, right]
                if operator.part() == Part::Infix
                    && left.node().is_some()
                    && right.node().is_some()
                    && !self.is_dot(operator) =>
            {
                let node = self.add_operation(NodeKind::Infix, operator, &[left, right]);
                self.truncate(start);
                return self.push_node(node, right.source);
            }
            _ => {}
        }
        let mut items = self.take_from(start);
        items.retain(|item| item.part() != Part::OptionalSeparator);
        let has_children = items.iter().any(|item| !item.part().is_erased());
        if is_decimal(span.of(self.context.text)) {
            self.push_leaf(NodeKind::Leaf, Label::Typed, span, source);
        } else if has_children {
            items.retain(|item| item.part() != Part::Separator);
            self.push_tree(&mut items, label, span, source);
        } else if let [first, .., last] = items[..] {
            // Punctuation with nothing in it, such as `[]`, is one leaf.
            self.push_leaf(
                NodeKind::Leaf,
                Label::Typed,
                first.span.to(last.span),
                source,
            );
        } else if let Some(mut only) = items.pop() {
            only.keep();
            self.push_item(only);
        }
        self.scratch = items;
    }

    fn push_tree(&mut self, items: &mut Vec<Item>, label: Label, span: Span, source: ExprId) {
        if let Some(node) = self.parenthesised_operation(items) {
            return self.push_node(node, source);
        }
        let start = self.stack.len();
        self.push_folded(items);
        if let [only] = &mut self.stack[start..] {
            return only.keep();
        }
        items.clear();
        items.extend_from_slice(&self.stack[start..]);
        self.truncate(start);
        let node = self.polish_operation(items).unwrap_or_else(|| {
            items.retain(|item| !item.part().is_erased());
            self.add_branch(NodeKind::Rule, label, items, span)
        });
        self.push_node(node, source);
    }

    /// `(x + y)` and `(+ x y)`, where the parentheses are in the operator's own alternative.
    fn parenthesised_operation(&mut self, items: &[Item]) -> Option<NodeId> {
        let [open, inside @ .., close] = items else {
            return None;
        };
        if open.part() != Part::Dropped || !inside.iter().any(|item| item.part().is_operator()) {
            return None;
        }
        let span = open.span.to(close.span);
        let node = match *inside {
            [operator, operand] if operator.part() == Part::Prefix && operand.node().is_some() => {
                self.add_operation(NodeKind::Applied, operator, &[operand])
            }
            _ => {
                let start = self.stack.len();
                self.push_folded(inside);
                let folded = self.take_from(start);
                match folded[..] {
                    [
                        Item {
                            value: Value::Node(node),
                            ..
                        },
                    ] => node,
                    _ => self.polish_operation(&folded)?,
                }
            }
        };
        // In Lisp the parentheses are a part of the operation, and elsewhere they are around it.
        let built = &mut self.ast.nodes[node];
        built.outer = span;
        if built.kind == NodeKind::Applied && built.anchor == inside[0].span {
            built.span = span;
        }
        Some(node)
    }

    /// `+ x y` and `x y +`.
    fn polish_operation(&mut self, items: &[Item]) -> Option<NodeId> {
        match items {
            [operator, operands @ ..] if operator.part() == Part::Polish => {
                Some(self.add_operation(NodeKind::Applied, *operator, operands))
            }
            [operands @ .., operator] if operator.part() == Part::ReversePolish => {
                Some(self.add_operation(NodeKind::Applied, *operator, operands))
            }
            _ => None,
        }
    }

    /// Makes one subtree of the round that has just ended, if any has.
    pub(super) fn fold_round(
        &mut self,
        repeat: ExprId,
        body: &RangeInclusive<ExprId>,
        first_round: Option<&RangeInclusive<ExprId>>,
    ) {
        let end = self.start_of_run(|source| *body.end() < source && source < repeat);
        let separators = self.stack[end..].to_vec();
        self.truncate(end);
        let start = self.start_of_run(|source| {
            body.contains(&source) || first_round.is_some_and(|first| first.contains(&source))
        });
        if start < end {
            let span = self.stack[start].span.to(self.stack[end - 1].span);
            self.derive(start, Label::Round, span, repeat);
        }
        for separator in separators {
            self.push_item(separator);
        }
        // These are now the results of the loop, and no part of its next round.
        for item in &mut self.stack[start..] {
            item.source = repeat;
        }
    }
}

/// A grammar may spell a decimal out in several tokens.
pub(super) fn is_decimal(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.len() < LONGEST_DECIMAL
        && text
            .split_once('.')
            .is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
}
