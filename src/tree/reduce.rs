//! Makes a node of what a rule has matched. An action says how, if there is one. Otherwise the tree
//! is derived: chains collapse, brackets drop out and operators become nodes.

use super::ast::Label;
use super::builder::{AstBuilder, Item, What};
use super::{NodeId, NodeKind};
use crate::grammar::{Expr, ExprId, Role};
use crate::lexer::{Origin, Token};
use crate::notation::{Action, Times};
use crate::source::Span;

impl AstBuilder<'_> {
    /// Replaces the items of the current call, which has `consumed` tokens behind it.
    #[inline(always)]
    pub(super) fn reduce(&mut self, consumed: usize) {
        let is_chain = match (self.items(), self.action()) {
            ([] | [Item { what: What::Node(_) | What::Mark { .. }, .. }], None) => true,
            ([Item { what: What::Node(only), .. }], Some(Action::Text)) => {
                self.ast.nodes[*only].kind == NodeKind::Leaf
                    && consumed == self.frame.first_token as usize + 1
            }
            _ => false,
        };
        if !is_chain {
            self.reduce_items(consumed);
        }
    }

    fn reduce_items(&mut self, consumed: usize) {
        let (language, action) = (self.context.language, self.action());
        if action.is_none() && language.shapes.splices(language.grammar.sites[self.frame.alternative].rule) {
            return;
        }
        let mut items = std::mem::take(&mut self.scratch);
        if self.items().iter().any(|item| item.what == What::Joint) {
            self.take_items(&mut items);
            self.fold_rounds(&items);
        }
        self.take_items(&mut items);
        let tokens = &self.context.tokens[self.frame.first_token as usize..consumed];
        let span = Token::span_between(self.context.tokens, self.frame.first_token as usize, consumed);
        match action {
            Some(action) => self.apply(action, &mut items, tokens, span),
            None => self.derive(&mut items, span),
        }
        self.scratch = items;
    }

    fn take_items(&mut self, items: &mut Vec<Item>) {
        items.clear();
        items.extend_from_slice(self.items());
        self.cut(self.frame.base as usize);
    }

    /// Puts the items back one by one, folding each round as it ends. No joint is left.
    fn fold_rounds(&mut self, items: &[Item]) {
        for item in items {
            if !item.is(Role::Operator) {
                self.fold(item.what == What::Joint);
            }
            if item.what != What::Joint || self.items().last().is_some_and(|last| last.what != What::Joint) {
                self.push(item.what, item.span);
            }
        }
        if self.items().last().is_some_and(|last| last.what == What::Joint) {
            self.stack.pop();
        }
        self.fold(true);
        let kept: Vec<Item> = self.items().iter().copied().filter(|item| item.what != What::Joint).collect();
        self.cut(self.frame.base as usize);
        kept.into_iter().for_each(|item| self.push(item.what, item.span));
    }

    /// Joins the round on top of the stack to the node before it. At the end of a round, that may also
    /// be a postfix operator, or the sign that comes before the first round.
    pub(super) fn fold(&mut self, round_is_over: bool) {
        let is_operator = |item: &Item| item.is(Role::Operator);
        let (taken, node) = match *self.items() {
            [.., left, joint, op, right]
                if joint.what == What::Joint
                    && is_operator(&op)
                    && left.node().and(right.node()).is_some() =>
            {
                (4, self.operation(NodeKind::Infix, op, &[left, right]))
            }
            [.., left, joint, op]
                if round_is_over
                    && joint.what == What::Joint
                    && is_operator(&op)
                    && left.node().is_some() =>
            {
                (3, self.operation(NodeKind::Postfix, op, &[left]))
            }
            ref all @ ([op, operand] | [Item { what: What::Joint, .. }, op, operand])
                if round_is_over && is_operator(&op) && operand.node().is_some() =>
            {
                (all.len(), self.operation(NodeKind::Prefix, op, &[operand]))
            }
            _ => return,
        };
        self.cut(self.stack.len() - taken);
        self.push_node(node);
    }

    /// In `t '-' t { '-' t }`, what stands before the loop is its first round. In `id '=' t { '-' t }` it is not.
    pub(super) fn fold_before_loop(&mut self, repeat: ExprId) {
        if let [left, op @ Item { what: What::Mark { terminal, role: Role::Operator, .. }, .. }, right] =
            *self.items()
            && are_nodes(&[left, right])
            && self.action().is_none()
            && self.context.language.sets.first(repeat).any(|first| first == terminal)
        {
            let node = self.operation(NodeKind::Infix, op, &[left, right]);
            self.cut(self.frame.base as usize);
            self.push_node(node);
        }
    }

    #[inline(always)]
    fn operation(&mut self, kind: NodeKind, op: Item, operands: &[Item]) -> NodeId {
        let span = operands.iter().fold(op.span, |span, operand| span.to(operand.span));
        let node = self.branch(kind, self.label_of(op), Some(op.span), operands, span);
        self.ast.nodes[node].supplied = matches!(op.what, What::Mark { supplied: true, .. });
        node
    }

    fn derive(&mut self, items: &mut Vec<Item>, span: Span) {
        if let [only] = items[..] {
            return self.push(only.what, only.span);
        }
        // A grammar may spell a decimal out in several tokens.
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let text = span.of(self.context.text);
        if text.len() < 100
            && text.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
        {
            return self.push_leaf(NodeKind::Leaf, Label::Typed, span);
        }
        // A full stop at the end is no operator.
        items.pop_if(|last| last.node().is_none() && last.span.of(self.context.text) == ".");
        items.retain(|item| !item.is(Role::Separator));
        let node = self.bracketed_form(items).or_else(|| {
            self.drop_brackets(items);
            self.operator_form(items).or_else(|| self.looped_row(items))
        });
        let has_brackets = items.iter().any(|item| item.is(Role::Open) || item.is(Role::Close));
        items.retain(|item| !item.is(Role::Open) && !item.is(Role::Close));
        match (node, &items[..]) {
            (Some(node), _) => self.push_node(node),
            (None, []) if has_brackets => self.push_leaf(NodeKind::Leaf, Label::Typed, span),
            (None, []) => {}
            (None, [only]) => self.push(only.what, only.span),
            (None, _) => {
                let phrase = self.branch(NodeKind::Phrase, Label::Given, None, items, span);
                self.push_node(phrase);
            }
        }
    }

    /// `f(x, y)` and `(+ x y)`.
    fn bracketed_form(&mut self, items: &[Item]) -> Option<NodeId> {
        let [first, second, operands @ .., close] = items else { return None };
        if !close.is(Role::Close) || !are_nodes(operands) {
            return None;
        }
        let span = first.span.to(close.span);
        if first.is(Role::Open) && second.is(Role::Operator) {
            let node = self.operation(NodeKind::Applied, *second, operands);
            (self.ast.nodes[node].span, self.ast.nodes[node].outer) = (span, span);
            return Some(node);
        }
        let name = self.ast.nodes[first.node()?];
        let is_name = name.kind == NodeKind::Leaf
            && first.span.of(self.context.text).starts_with(|c: char| c.is_alphabetic() || c == '_');
        let in_parentheses = matches!(second.what, What::Mark { terminal, .. } if self.context.language.grammar.terminals[terminal].name == "(");
        if !is_name || !in_parentheses {
            return None;
        }
        // A name that an action has made is not the text at its anchor.
        let label = if let Label::Typed | Label::Literal(_) = name.label { name.label } else { Label::Own };
        let call = self.branch(NodeKind::Call, label, Some(name.anchor), operands, span);
        if let Label::Own = label {
            self.ast.own_labels.insert(call, self.ast.label(first.node()?, self.context).to_owned());
        }
        Some(call)
    }

    /// Makes `x` of each `( x )`.
    fn drop_brackets(&mut self, items: &mut Vec<Item>) {
        let mut kept = 0;
        for index in 0..items.len() {
            items[kept] = items[index];
            kept += 1;
            if let [.., open, mut inner @ Item { what: What::Node(node), .. }, close] = items[..kept]
                && open.is(Role::Open)
                && close.is(Role::Close)
            {
                inner.span = open.span.to(close.span);
                self.ast.nodes[node].outer = inner.span;
                kept -= 2;
                items[kept - 1] = inner;
            }
        }
        items.truncate(kept);
    }

    /// `x + y`, `(x + y)`, `- - x`, `x ! !`, and Polish notation either way round.
    fn operator_form(&mut self, items: &[Item]) -> Option<NodeId> {
        let are_operators = |items: &[Item]| items.iter().all(|item| item.is(Role::Operator));
        match items {
            [left, op, right] if op.is(Role::Operator) && are_nodes(&[*left, *right]) => {
                Some(self.operation(NodeKind::Infix, *op, &[*left, *right]))
            }
            [open, inside @ .., close]
                if open.is(Role::Open) && close.is(Role::Close) && inside.len() <= 3 =>
            {
                self.operator_form(inside)
                    .inspect(|&node| self.ast.nodes[node].outer = open.span.to(close.span))
            }
            [ops @ .., operand] if !ops.is_empty() && are_operators(ops) => {
                self.wrap(NodeKind::Prefix, *operand, ops.iter().rev())
            }
            [operand, ops @ ..] if !ops.is_empty() && are_operators(ops) => {
                self.wrap(NodeKind::Postfix, *operand, ops.iter())
            }
            [op, operands @ ..] | [operands @ .., op]
                if op.is(Role::Operator) && operands.len() > 1 && are_nodes(operands) =>
            {
                Some(self.operation(NodeKind::Applied, *op, operands))
            }
            _ => None,
        }
    }

    /// `a - b - c` from `{ t '-' } t`, whose rounds end with their operators.
    fn looped_row(&mut self, items: &[Item]) -> Option<NodeId> {
        let grammar = &self.context.language.grammar;
        let first = *grammar.items(&self.frame.alternative).first()?;
        let (&(mut left), rest) = items.split_first()?;
        let is_round =
            |pair: &[Item]| matches!(pair, [op, right] if op.is(Role::Operator) && right.node().is_some());
        let is_loop = matches!(grammar.exprs[first], Expr::Repeat(_, Times::ZeroOrMore | Times::OneOrMore));
        if !is_loop || rest.is_empty() || left.node().is_none() || !rest.chunks(2).all(is_round) {
            return None;
        }
        for pair in rest.chunks(2) {
            left.what = What::Node(self.operation(NodeKind::Infix, pair[0], &[left, pair[1]]));
            left.span = left.span.to(pair[1].span);
        }
        left.node()
    }

    fn wrap<'i>(
        &mut self,
        kind: NodeKind,
        mut operand: Item,
        ops: impl Iterator<Item = &'i Item>,
    ) -> Option<NodeId> {
        operand.node()?;
        for op in ops {
            operand.what = What::Node(self.operation(kind, *op, &[operand]));
            operand.span = operand.span.to(op.span);
        }
        operand.node()
    }

    fn apply(&mut self, action: &Action, items: &mut Vec<Item>, tokens: &[Token], span: Span) {
        let has_hole = || tokens.iter().any(|token| token.origin == Origin::Supplied);
        match action {
            Action::Splice(picks) if picks.is_empty() => {}
            Action::Node(_, picks) | Action::List(picks) | Action::Splice(picks) if !picks.is_empty() => {
                *items = picks.iter().filter_map(|&pick| items.get(pick).copied()).collect();
            }
            _ => items.retain(|item| item.node().is_some()),
        }
        let (kind, label) = match action {
            Action::Text | Action::Join | Action::Number if has_hole() => (NodeKind::Hole, Label::Typed),
            Action::Text if tokens.windows(2).all(|pair| pair[0].span.end() == pair[1].span.start()) => {
                (NodeKind::Leaf, Label::Typed)
            }
            Action::Text => return self.push_joined(tokens.iter().map(|token| token.span), span),
            Action::Join => return self.push_joined(items.iter().map(|item| item.span), span),
            Action::Leaf(_) => (NodeKind::Leaf, Label::Given),
            Action::Value(_) if span.is_empty() => (NodeKind::Constant, Label::Given),
            Action::Value(_) | Action::Number => (NodeKind::Constant, Label::Typed),
            Action::Node(..) => (NodeKind::Named, Label::Given),
            Action::List(_) => (NodeKind::List, Label::Given),
            Action::Sequence if items.len() > 1 => (NodeKind::Sequence, Label::Given),
            Action::Sequence | Action::Splice(_) => {
                return items.iter().for_each(|item| self.push(item.what, item.span));
            }
        };
        let node = if kind.is_leaf() {
            self.add(kind, label, span, span)
        } else {
            self.branch(kind, label, None, items, span)
        };
        self.push_node(node);
    }

    fn push_joined(&mut self, parts: impl Iterator<Item = Span>, span: Span) {
        let label = parts.map(|part| part.of(self.context.text)).collect();
        self.ast.own_labels.insert(self.ast.nodes.next_id(), label);
        self.push_leaf(NodeKind::Leaf, Label::Own, span);
    }
}

fn are_nodes(items: &[Item]) -> bool {
    items.iter().all(|item| item.node().is_some())
}
