//! The abstract syntax tree. The nodes of attempts that were given up stay in the arena, out of the
//! root's reach, so that the stepper can show them.

use rustc_hash::FxHashMap;

use super::history::History;
use super::{Links, NodeId, ParseContext};
use crate::grammar::{Action, ExprId, TerminalId};
use crate::language::Part;
use crate::source::Span;
use crate::util::{Arena, index_type};

index_type!(StackEntryId(u32));

#[derive(Debug, Default)]
pub struct Ast {
    pub nodes: Arena<NodeId, Node>,
    pub links: Links,
    /// None if the parse did not succeed.
    pub root: Option<NodeId>,
    /// What recovery passed over. These nodes stand beside the root.
    pub skipped: Vec<NodeId>,
    /// The text of each [`Label::Own`].
    pub(super) own_labels: FxHashMap<NodeId, String>,
    /// How many tokens the root covers.
    pub consumed: usize,
    /// In a growing tree, a right operand whose call may still add to it.
    pub(super) open_operand: Option<NodeId>,
    pub(super) history: Option<AstHistory>,
}

/// When each node was built, and what was on the builder's stack at each step. Only the stepper
/// needs it.
#[derive(Debug, Default)]
pub struct AstHistory {
    /// The step at which each node was built.
    pub(super) built_at: Arena<NodeId, u32>,
    /// All that was ever pushed. Each entry points to the one below it, so a stack is its top.
    pub(super) entries: Arena<StackEntryId, StackEntry>,
    pub(super) tops: History<StackEntryId>,
}

/// A finished subtree or a token that waits for its parent.
#[derive(Clone, Copy, Debug)]
pub struct StackEntry {
    /// None for a token.
    pub node: Option<NodeId>,
    pub part: Part,
    pub span: Span,
    pub(super) label: Label,
    pub(super) below: Option<StackEntryId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub(super) label: Label,
    /// The span of its operator or its name, or for a leaf all of it: the `+` of `1 + 2`.
    pub anchor: Span,
    pub span: Span,
    /// Its span with the brackets that were dropped around it.
    pub outer: Span,
    /// The alternative that built it.
    pub alternative: ExprId,
    /// Recovery supplied its operator.
    pub supplied: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A number, a name or a word.
    Leaf,
    /// A leaf whose alternative says `number` or `value`.
    Constant,
    /// An operand that recovery supplied.
    Hole,
    Skipped,
    /// What is still to come, in the middle of a parse.
    Expected,
    /// `-x`
    Prefix,
    /// `x!`
    Postfix,
    /// `x + y`
    Infix,
    /// `(+ x y)`, or Polish notation
    Applied,
    /// `f(x, y)`
    Call,
    /// A node that an action names, or `a[i]`, or a call such as `a.b(c)`.
    Named,
    /// Whatever else a rule matched, under the rule's name.
    Rule,
    List,
    Sequence,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Label {
    /// The text at the anchor.
    Typed,
    /// A literal in its plain spelling.
    Literal(TerminalId),
    /// What the action of its alternative names, or else the name of its rule.
    Given,
    /// A round of a loop, named after its rule.
    Round,
    /// A call of something that is no plain name.
    Call,
    Index,
    /// `ε`, for an input that has no node at all.
    Empty,
    /// A text of its own, such as that of tokens which are not side by side.
    Own,
}

impl NodeKind {
    pub fn is_operation(self) -> bool {
        matches!(
            self,
            Self::Prefix | Self::Postfix | Self::Infix | Self::Applied
        )
    }

    pub fn is_leaf(self) -> bool {
        matches!(
            self,
            Self::Leaf | Self::Constant | Self::Hole | Self::Skipped | Self::Expected
        )
    }
}

impl Node {
    pub fn is_bracketed(&self) -> bool {
        self.outer != self.span
    }
}

impl Ast {
    #[inline(always)]
    pub fn label<'a>(&'a self, id: NodeId, context: ParseContext<'a>) -> &'a str {
        let node = &self.nodes[id];
        let grammar = context.language.tree_grammar();
        let labels = &context.language.plan.labels;
        match node.label {
            _ if node.kind == NodeKind::Hole => "?",
            _ if node.kind == NodeKind::Expected => "…",
            Label::Typed => node.anchor.of(context.text),
            Label::Literal(terminal) => &grammar.terminals[terminal].name,
            Label::Given => match (
                node.kind,
                grammar.expr_info[node.alternative].action.as_deref(),
            ) {
                (NodeKind::List, _) => "list",
                (NodeKind::Sequence, _) => ";",
                (_, Some(Action::Leaf(label) | Action::Value(label) | Action::Node(label, _))) => {
                    label
                }
                _ => grammar.rule_name_of(node.alternative),
            },
            Label::Round => &labels.rounds[grammar.expr_info[node.alternative].rule],
            Label::Call => labels.call,
            Label::Index => labels.index,
            Label::Empty => "ε",
            Label::Own => &self.own_labels[&id],
        }
    }

    /// The step at which a node was built, if the tree has its history.
    pub fn built_at(&self, node: NodeId) -> Option<usize> {
        self.history
            .as_ref()
            .map(|history| history.built_at[node] as usize)
    }

    /// The builder's stack after a step, from its top down.
    pub fn stack_at(&self, step: usize) -> impl Iterator<Item = StackEntry> {
        self.history.iter().flat_map(move |history| {
            let ids = std::iter::successors(history.tops.at(step), |&id| history.entries[id].below);
            ids.map(|id| history.entries[id])
        })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: Node, step: u32) -> NodeId {
        if let Some(history) = &mut self.history {
            history.built_at.push(step);
        }
        self.links.add();
        self.nodes.push(node)
    }
}
