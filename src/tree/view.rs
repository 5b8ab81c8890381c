//! One face for both trees, whole or as they stood at a step. Panes and exports see only this.

use std::borrow::Cow;

use super::{Ast, Context, Links, NodeId, NodeKind, ParseTree, Part};
use crate::grammar::{Role, RuleId};
use crate::lexer::{Origin, Token};
use crate::source::Span;
use crate::text::Tone;
use crate::util::Id;

/// A half-built AST is a row of subtrees. Only so many of the rightmost are shown.
const MOST_ROOTS: usize = 200;

#[derive(Debug)]
pub struct TreeView<'a> {
    pub context: Context<'a>,
    tree: Tree<'a>,
    roots: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug)]
enum Tree<'a> {
    Ast(&'a Ast),
    Parse { tree: &'a ParseTree, step: usize, consumed: usize, keep_failed: bool },
}

/// What a node looks like.
#[derive(Clone, Debug)]
pub struct Look<'a> {
    pub label: Cow<'a, str>,
    pub tone: Tone,
    /// The text that it covers.
    pub span: Span,
    /// A word on how it came to be, where that is not the usual way.
    pub remark: Option<&'static str>,
}

impl<'a> TreeView<'a> {
    pub fn of_ast(ast: &'a Ast, context: Context<'a>) -> Self {
        Self {
            context,
            tree: Tree::Ast(ast),
            roots: ast.root.iter().chain(ast.skipped.iter().take(MOST_ROOTS)).copied().collect(),
        }
    }

    pub fn of_ast_at(ast: &'a Ast, context: Context<'a>, step: usize) -> Self {
        let mut roots: Vec<NodeId> = ast.roots_at(step).take(MOST_ROOTS).collect();
        roots.reverse();
        Self { context, tree: Tree::Ast(ast), roots }
    }

    pub fn of_parse(tree: &'a ParseTree, context: Context<'a>) -> Self {
        Self::of_parse_at(tree, context, usize::MAX, context.tokens.len(), false)
    }

    /// The parse tree after a step at which `consumed` tokens are, with or without the failed attempts.
    pub fn of_parse_at(
        tree: &'a ParseTree,
        context: Context<'a>,
        step: usize,
        consumed: usize,
        keep_failed: bool,
    ) -> Self {
        let mut view =
            Self { context, tree: Tree::Parse { tree, step, consumed, keep_failed }, roots: Vec::new() };
        view.roots = view.shown(tree.root(), |_| None).into_iter().collect();
        view
    }

    /// The AST, if that is what this shows.
    pub fn ast(&self) -> Option<&'a Ast> {
        if let Tree::Ast(ast) = self.tree { Some(ast) } else { None }
    }

    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    fn links(&self) -> &'a Links {
        match self.tree {
            Tree::Ast(ast) => &ast.links,
            Tree::Parse { tree, .. } => &tree.links,
        }
    }

    /// The first node that is shown, from `start` on along `onward`.
    fn shown(&self, start: Option<NodeId>, onward: impl Fn(NodeId) -> Option<NodeId>) -> Option<NodeId> {
        let Tree::Parse { tree, step, keep_failed, .. } = self.tree else { return start };
        let mut begun = std::iter::successors(start, |&node| onward(node))
            .take_while(|&node| tree.nodes[node].begun() <= step);
        begun.find(|&node| keep_failed || !tree.nodes[node].is_dropped_at(step))
    }

    /// The place of a node among the roots. An AST's root may get a parent at a later step.
    fn root_place(&self, node: NodeId) -> Option<usize> {
        self.roots.iter().position(|&root| root == node)
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.links()[node].parent.filter(|_| self.root_place(node).is_none())
    }

    pub fn first_child(&self, node: NodeId) -> Option<NodeId> {
        self.shown(self.links()[node].first, |child| self.links()[child].next)
    }

    pub fn last_child(&self, node: NodeId) -> Option<NodeId> {
        match self.tree {
            Tree::Parse { tree, step, .. } if tree.nodes[node].is_open_at(step) => self.children(node).last(),
            _ => self.shown(self.links()[node].last, |child| self.links()[child].previous),
        }
    }

    pub fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        match self.root_place(node) {
            Some(place) => self.roots.get(place + 1).copied(),
            None => self.shown(self.links()[node].next, |sibling| self.links()[sibling].next),
        }
    }

    pub fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        match self.root_place(node) {
            Some(place) => place.checked_sub(1).map(|before| self.roots[before]),
            None => self.shown(self.links()[node].previous, |sibling| self.links()[sibling].previous),
        }
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(node), |&node| self.parent(node))
    }

    /// Every node with its depth, each before its children.
    pub fn pre_order(&self) -> impl Iterator<Item = (NodeId, usize)> {
        std::iter::successors(self.roots.first().map(|&root| (root, 0)), |&(mut node, mut depth)| {
            if let Some(child) = self.first_child(node) {
                return Some((child, depth + 1));
            }
            loop {
                match self.next_sibling(node) {
                    Some(sibling) => return Some((sibling, depth)),
                    None => (node, depth) = (self.parent(node)?, depth - 1),
                }
            }
        })
    }

    /// Whether the node itself is an attempt that was given up. All below it is given up with it.
    pub fn is_failed(&self, node: NodeId) -> bool {
        matches!(self.tree, Tree::Parse { tree, step, .. } if tree.nodes[node].is_dropped_at(step))
    }

    /// Whether failed attempts are among the nodes.
    pub fn keeps_failed(&self) -> bool {
        matches!(self.tree, Tree::Parse { keep_failed: true, .. })
    }

    pub fn span(&self, node: NodeId) -> Span {
        match self.tree {
            Tree::Ast(ast) => ast.nodes[node].span,
            Tree::Parse { tree, step, consumed, .. } => Token::span_between(
                self.context.tokens,
                tree.nodes[node].start(),
                tree.nodes[node].end_at(step, consumed),
            ),
        }
    }

    /// The span with the brackets that left no node.
    pub fn outer_span(&self, node: NodeId) -> Span {
        self.ast().map_or_else(|| self.span(node), |ast| ast.nodes[node].outer)
    }

    /// An offset and a sort that tell a node from all others, and that an edit elsewhere only shifts.
    pub fn identity(&self, node: NodeId) -> (usize, usize) {
        let (own_start, sort) = match self.tree {
            Tree::Ast(ast) if !ast.nodes[node].anchor.is_empty() => {
                return (ast.nodes[node].anchor.start(), 0);
            }
            Tree::Ast(ast) => (ast.nodes[node].span.start(), ast.nodes[node].alternative.index()),
            Tree::Parse { tree, .. } => (self.span(node).start(), tree.nodes[node].expr.index()),
        };
        // The nodes of a left recursion all start together, and differ in their second child.
        let second = self
            .children(node)
            .nth(1)
            .filter(|_| self.first_child(node).is_some_and(|first| self.sort(first) == self.sort(node)));
        (second.map_or(own_start, |second| self.span(second).start()), sort + 1)
    }

    fn sort(&self, node: NodeId) -> usize {
        let grammar = &self.context.language.grammar;
        match self.tree {
            Tree::Ast(ast) if ast.nodes[node].kind.is_leaf() => usize::MAX,
            Tree::Ast(ast) => grammar.sites[ast.nodes[node].alternative].rule.index(),
            Tree::Parse { tree, .. } => grammar.callee(tree.nodes[node].expr).map_or(usize::MAX, Id::index),
        }
    }

    /// The rule that built the node, or that it is a call of.
    pub fn rule(&self, node: NodeId) -> RuleId {
        let grammar = &self.context.language.grammar;
        match self.tree {
            Tree::Ast(ast) => grammar.sites[ast.nodes[node].alternative].rule,
            Tree::Parse { tree, .. } => grammar.rule_of_call(tree.nodes[node].expr),
        }
    }

    /// The step at which the node was finished. An AST must have its history.
    pub fn built(&self, node: NodeId) -> usize {
        match self.tree {
            Tree::Ast(ast) => ast.built(node).unwrap_or_default(),
            Tree::Parse { tree, .. } => tree.nodes[node].ended().unwrap_or(tree.nodes[node].begun()),
        }
    }

    /// The deepest node that covers an offset. The search starts `near` a node, to be quick in a large tree.
    pub fn node_at(&self, offset: usize, near: Option<NodeId>) -> Option<NodeId> {
        let covers = |node: NodeId| self.outer_span(node).contains(offset) && !self.is_failed(node);
        let among_siblings = |node: NodeId| {
            if offset < self.outer_span(node).start() {
                let earlier = std::iter::successors(Some(node), |&node| self.previous_sibling(node));
                earlier
                    .take_while(|&node| self.outer_span(node).end() > offset || self.is_failed(node))
                    .find(|&node| covers(node))
            } else {
                let later = std::iter::successors(Some(node), |&node| self.next_sibling(node));
                later
                    .take_while(|&node| self.outer_span(node).start() <= offset || self.is_failed(node))
                    .find(|&node| covers(node))
            }
        };
        // Skipped text lies inside the root's span, and its nodes come after the root.
        let root = self.roots.iter().rev().copied().find(|&root| covers(root))?;
        let climb = near
            .filter(|_| self.roots.len() == 1)
            .into_iter()
            .flat_map(|near| [near].into_iter().chain(self.ancestors(near)));
        let mut inside = climb.filter(|&node| self.parent(node).is_some_and(covers));
        let start = inside.next().and_then(|node| among_siblings(node).or(self.parent(node))).unwrap_or(root);
        std::iter::successors(Some(start), |&node| among_siblings(self.first_child(node)?)).last()
    }

    pub fn look(&self, node: NodeId) -> Look<'a> {
        let Context { language, text, tokens } = self.context;
        let (label, tone, remark) = match self.tree {
            Tree::Ast(ast) => {
                let label = ast.label(node, self.context);
                match ast.nodes[node].kind {
                    NodeKind::Hole => (label, Tone::Warning, Some("missing")),
                    NodeKind::Skipped => (label, Tone::Error, Some("skipped")),
                    _ if ast.nodes[node].supplied => (label, Tone::Warning, Some("missing")),
                    NodeKind::Leaf | NodeKind::Constant => (label, Tone::of_operand(label), None),
                    NodeKind::Call => (label, Tone::Name, None),
                    kind => (label, if kind.is_operation() { Tone::Operator } else { Tone::Rule }, None),
                }
            }
            Tree::Parse { tree, step, .. } => {
                let node = &tree.nodes[node];
                let rule = language.grammar.rules[language.grammar.rule_of_call(node.expr)].name.as_str();
                match (node.part, tokens.get(node.start())) {
                    (Part::Call, _) => (rule, Tone::Rule, node.is_open_at(step).then_some("…")),
                    (Part::Recalled, _) => (rule, Tone::Rule, Some("remembered")),
                    (Part::Token, Some(token)) => {
                        let kind = &language.lexer.kinds[token.kind];
                        match token.origin {
                            Origin::Typed => {
                                (token.span.of(text), Tone::of_token(kind.role, token.span.of(text)), None)
                            }
                            Origin::Supplied => (
                                if kind.literal.is_some() { kind.sample.as_str() } else { "?" },
                                Tone::Warning,
                                Some("missing"),
                            ),
                        }
                    }
                    _ => ("ε", Tone::Faint, None),
                }
            }
        };
        let remark = if self.is_failed(node) { Some("given up") } else { remark };
        Look {
            label: if label.is_empty() { "\"\"" } else { label }.into(),
            tone,
            span: self.span(node),
            remark,
        }
    }
}

impl Tone {
    pub fn of_token(role: Role, text: &str) -> Self {
        match role {
            Role::Operand => Self::of_operand(text),
            Role::Keyword => Self::Keyword,
            Role::Operator => Self::Operator,
            Role::Open | Role::Close | Role::Separator => Self::Plain,
        }
    }

    fn of_operand(text: &str) -> Self {
        match text.trim_start_matches(['-', '.']).chars().next() {
            Some('0'..='9') => Self::Number,
            Some('"' | '\'') => Self::Quoted,
            _ => Self::Name,
        }
    }
}
