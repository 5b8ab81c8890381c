//! One interface to both trees, whole or as they stood at a step.
//! `label` adds what a node looks like, and `search` how one is found.

use super::{Ast, Links, NodeId, ParseContext, ParseTree};
use crate::grammar::RuleId;
use crate::lexer::Token;
use crate::source::Span;

/// What recovery skipped stands beside the root. Only this many such nodes are shown.
const MAX_ROOTS: usize = 200;

#[derive(Debug)]
pub struct TreeView<'a> {
    pub context: ParseContext<'a>,
    pub(super) tree: Tree<'a>,
    roots: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tree<'a> {
    Ast(&'a Ast),
    Parse {
        tree: &'a ParseTree,
        step: usize,
        consumed: usize,
        keep_failed: bool,
    },
}

impl<'a> TreeView<'a> {
    pub fn of_ast(ast: &'a Ast, context: ParseContext<'a>) -> Self {
        Self {
            context,
            tree: Tree::Ast(ast),
            roots: ast
                .root
                .iter()
                .chain(ast.skipped.iter().take(MAX_ROOTS))
                .copied()
                .collect(),
        }
    }

    pub fn of_parse(tree: &'a ParseTree, context: ParseContext<'a>) -> Self {
        Self::of_parse_at(tree, context, usize::MAX, context.tokens.len(), false)
    }

    /// The parse tree after a step at which `consumed` tokens are, with or without the failed
    /// attempts.
    pub fn of_parse_at(
        tree: &'a ParseTree,
        context: ParseContext<'a>,
        step: usize,
        consumed: usize,
        keep_failed: bool,
    ) -> Self {
        let mut view = Self {
            context,
            tree: Tree::Parse {
                tree,
                step,
                consumed,
                keep_failed,
            },
            roots: Vec::new(),
        };
        view.roots = view
            .first_shown(tree.root(), |_| None)
            .into_iter()
            .collect();
        view
    }

    /// The AST, if that is what this shows.
    pub fn ast(&self) -> Option<&'a Ast> {
        if let Tree::Ast(ast) = self.tree {
            Some(ast)
        } else {
            None
        }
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

    /// The first node that is shown at this step, going from `start` along `onward`.
    fn first_shown(
        &self,
        start: Option<NodeId>,
        onward: impl Fn(NodeId) -> Option<NodeId>,
    ) -> Option<NodeId> {
        let Tree::Parse {
            tree,
            step,
            keep_failed,
            ..
        } = self.tree
        else {
            return start;
        };
        let mut begun = std::iter::successors(start, |&node| onward(node))
            .take_while(|&node| tree.nodes[node].begun() <= step);
        begun.find(|&node| keep_failed || !tree.nodes[node].is_dropped_at(step))
    }

    /// The index of a node among the roots. The links cannot tell: they hold parents from later
    /// steps.
    fn root_index(&self, node: NodeId) -> Option<usize> {
        self.roots.iter().position(|&root| root == node)
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.links()[node].parent?;
        if self.root_index(node).is_some() {
            None
        } else {
            Some(parent)
        }
    }

    pub fn first_child(&self, node: NodeId) -> Option<NodeId> {
        self.first_shown(self.links()[node].first, |child| self.links()[child].next)
    }

    pub fn last_child(&self, node: NodeId) -> Option<NodeId> {
        match self.tree {
            Tree::Parse { tree, step, .. } if tree.nodes[node].is_open_at(step) => {
                self.children(node).last()
            }
            _ => self.first_shown(self.links()[node].last, |child| {
                self.links()[child].previous
            }),
        }
    }

    pub fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        match self.root_index(node) {
            Some(index) => self.roots.get(index + 1).copied(),
            None => self.first_shown(self.links()[node].next, |sibling| {
                self.links()[sibling].next
            }),
        }
    }

    pub fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        match self.root_index(node) {
            Some(index) => index.checked_sub(1).map(|before| self.roots[before]),
            None => self.first_shown(self.links()[node].previous, |sibling| {
                self.links()[sibling].previous
            }),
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
        let first = self.roots.first().map(|&root| (root, 0));
        std::iter::successors(first, |&(node, depth)| self.next_in_pre_order(node, depth))
    }

    fn next_in_pre_order(&self, mut node: NodeId, mut depth: usize) -> Option<(NodeId, usize)> {
        if let Some(child) = self.first_child(node) {
            return Some((child, depth + 1));
        }
        loop {
            if let Some(sibling) = self.next_sibling(node) {
                return Some((sibling, depth));
            }
            node = self.parent(node)?;
            depth -= 1;
        }
    }

    /// Whether the node itself is an attempt that was given up. All below it is given up with it.
    pub fn is_failed(&self, node: NodeId) -> bool {
        matches!(self.tree, Tree::Parse { tree, step, .. } if tree.nodes[node].is_dropped_at(step))
    }

    /// Whether failed attempts are among the nodes.
    pub fn keeps_failed(&self) -> bool {
        matches!(
            self.tree,
            Tree::Parse {
                keep_failed: true,
                ..
            }
        )
    }

    pub fn span(&self, node: NodeId) -> Span {
        match self.tree {
            Tree::Ast(ast) => ast.nodes[node].span,
            Tree::Parse {
                tree,
                step,
                consumed,
                ..
            } => Token::span_between(
                self.context.tokens,
                tree.nodes[node].start(),
                tree.nodes[node].end_at(step, consumed),
            ),
        }
    }

    /// The span with the brackets that left no node.
    pub fn outer_span(&self, node: NodeId) -> Span {
        match self.tree {
            Tree::Ast(ast) => ast.nodes[node].outer,
            Tree::Parse { .. } => self.span(node),
        }
    }

    /// The rule that built the node, or that it is a call of.
    pub fn rule(&self, node: NodeId) -> RuleId {
        let grammar = &self.context.language.grammar;
        match self.tree {
            Tree::Ast(ast) => grammar.expr_info[ast.nodes[node].alternative].rule,
            Tree::Parse { tree, .. } => grammar.rule_of_call(tree.nodes[node].expr),
        }
    }

    /// The step at which the node was finished. An AST must have its history.
    pub fn built_at(&self, node: NodeId) -> usize {
        match self.tree {
            Tree::Ast(ast) => ast.built_at(node).unwrap_or_default(),
            Tree::Parse { tree, .. } => {
                tree.nodes[node].ended().unwrap_or(tree.nodes[node].begun())
            }
        }
    }
}
