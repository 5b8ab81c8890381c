//! Builds the AST while a parse is replayed. Matched tokens and finished nodes wait on a stack.
//! When a rule ends, `reduce` makes a node of what it left there. A backtrack takes things off again.

use super::ast::{Label, Node};
use super::{Ast, Context, NodeId, NodeKind};
use crate::grammar::{Expr, ExprId, Role, TerminalForm, TerminalId};
use crate::lexer::{Origin, Token};
use crate::notation::Action;
use crate::parser::{Beat, Happening};
use crate::source::Span;

#[derive(Debug)]
pub struct AstBuilder<'a> {
    pub(super) context: Context<'a>,
    pub(super) ast: Ast,
    pub(super) stack: Vec<Item>,
    /// The call whose events are coming, and those around it.
    pub(super) frame: Frame,
    outer_frames: Vec<Frame>,
    pub(super) step: u32,
    /// Room for the items of a rule that is being reduced.
    pub(super) scratch: Vec<Item>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    /// Where its items start on the stack.
    pub base: u32,
    pub first_token: u32,
    pub alternative: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub what: What,
    pub span: Span,
    since: u32,
    /// The nearest node on the stack, from this item down.
    top: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum What {
    Node(NodeId),
    /// A token that is no operand.
    Mark {
        terminal: TerminalId,
        role: Role,
        supplied: bool,
    },
    /// A round of a loop, or a tail rule, began here. An operator after it takes the node before it.
    Joint,
}

impl Item {
    pub fn node(&self) -> Option<NodeId> {
        if let What::Node(node) = self.what { Some(node) } else { None }
    }

    pub fn is(&self, wanted: Role) -> bool {
        matches!(self.what, What::Mark { role, .. } if role == wanted)
    }
}

impl Ast {
    /// The tree of the beats that `play` feeds to the builder. `skipped` is what recovery passed over.
    pub fn build(context: Context, skipped: &[Span], play: impl FnOnce(&mut AstBuilder)) -> Self {
        let mut builder = AstBuilder::new(context);
        play(&mut builder);
        builder.ast.skipped =
            skipped.iter().map(|&span| builder.add(NodeKind::Skipped, Label::Typed, span, span)).collect();
        builder.ast
    }
}

impl<'a> AstBuilder<'a> {
    fn new(context: Context<'a>) -> Self {
        let frame = Frame { base: 0, first_token: 0, alternative: context.language.grammar.root };
        Self {
            context,
            ast: Ast::default(),
            stack: Vec::new(),
            frame,
            outer_frames: Vec::new(),
            step: 0,
            scratch: Vec::new(),
        }
    }

    #[inline]
    pub fn feed(&mut self, Beat { event, step, since }: Beat) {
        let language = self.context.language;
        let grammar = &language.grammar;
        self.step = step;
        match event.what {
            Happening::Enter => {
                let rule = grammar.rule_of_call(event.expr);
                let (base, first_token) = (self.stack.len() as u32, event.consumed() as u32);
                let frame = Frame { base, first_token, alternative: grammar.rules[rule].body };
                self.outer_frames.push(std::mem::replace(&mut self.frame, frame));
                if language.shapes.is_tail(rule) {
                    self.push(What::Joint, Span::default());
                }
            }
            Happening::Try if grammar.sites[event.expr].is_alternative => self.frame.alternative = event.expr,
            Happening::Repeat => {
                self.end_round(event.expr);
                // The joint belongs to the round, and goes if the round is undone.
                self.step += 1;
                self.push(What::Joint, Span::default());
            }
            Happening::Stop => {
                if self.items().last().is_some_and(|last| last.what == What::Joint) {
                    self.stack.pop();
                }
                self.end_round(event.expr);
            }
            Happening::Match => self.take(event.expr, self.context.tokens[event.consumed() - 1]),
            Happening::Recall if event.consumed() > since as usize => {
                let span = Token::span_between(self.context.tokens, since as usize, event.consumed());
                self.push_leaf(NodeKind::Leaf, Label::Typed, span);
            }
            Happening::Backtrack => {
                let kept = self.stack.len()
                    - self.items().iter().rev().take_while(|item| item.since > since).count();
                self.cut(kept);
            }
            Happening::Leave | Happening::Fail => {
                match event.what {
                    Happening::Leave => self.reduce(event.consumed()),
                    _ => self.cut(self.frame.base as usize),
                }
                self.frame = self.outer_frames.pop().unwrap_or(self.frame);
                if self.outer_frames.is_empty() && event.what == Happening::Leave {
                    self.ast.root = Some(self.make_root());
                }
            }
            _ => {}
        }
    }

    /// What the current call has left on the stack.
    pub(super) fn items(&self) -> &[Item] {
        &self.stack[self.frame.base as usize..]
    }

    pub(super) fn action(&self) -> Option<&'a Action> {
        self.context.language.grammar.sites[self.frame.alternative].action.as_deref()
    }

    fn take(&mut self, expr: ExprId, token: Token) {
        let grammar = &self.context.language.grammar;
        let Some(terminal) = grammar.terminal(expr) else { return };
        let (role, supplied) = (grammar.terminals[terminal].role, token.origin == Origin::Supplied);
        let is_operand = match role {
            // An action says what its node is, so the keywords that tell it are not needed.
            Role::Keyword => {
                !matches!(self.action(), Some(Action::Node(..) | Action::List(_) | Action::Splice(_)))
            }
            _ => role == Role::Operand,
        };
        match (is_operand, supplied, grammar.terminals[terminal].form) {
            (false, ..) => self.push(What::Mark { terminal, role, supplied }, token.span),
            (true, false, _) => self.push_leaf(NodeKind::Leaf, Label::Typed, token.span),
            (true, true, TerminalForm::Literal) => {
                self.push_leaf(NodeKind::Leaf, Label::Literal(terminal), token.span)
            }
            (true, true, _) => self.push_leaf(NodeKind::Hole, Label::Typed, token.span),
        }
    }

    /// Folds `left op right` as soon as a round ends, as a hand-written loop does. That is safe only
    /// where no backtrack can return to between `left` and the loop. Other loops fold with their rule.
    fn end_round(&mut self, repeat: ExprId) {
        let language = self.context.language;
        let site = &language.grammar.sites[repeat];
        if self.items().len() > 1
            && site.parent == Some(self.frame.alternative)
            && matches!(language.grammar.exprs[self.frame.alternative], Expr::Sequence(_))
            && !language.shapes.splices(site.rule)
        {
            self.fold(true);
        }
    }

    /// The whole input may be a lone operator, or nothing at all.
    fn make_root(&mut self) -> NodeId {
        let root = match self.stack[..] {
            [only] => self.as_node(only),
            [] => {
                let label = self.ast.own_label("ε");
                self.add(NodeKind::Leaf, label, Span::at(0), Span::at(0))
            }
            _ => {
                let items = self.stack.clone();
                self.branch(
                    NodeKind::Phrase,
                    Label::Rule,
                    None,
                    &items,
                    items[0].span.to(items[items.len() - 1].span),
                )
            }
        };
        self.cut(0);
        self.push_node(root);
        root
    }

    pub(super) fn push(&mut self, what: What, span: Span) {
        let mut top = self.stack.last().and_then(|below| below.top);
        if let What::Node(node) = what {
            self.ast.nodes[node].beside = top.replace(node);
            self.note_top(top);
        }
        self.stack.push(Item { what, span, since: self.step, top });
    }

    pub(super) fn push_node(&mut self, node: NodeId) {
        self.push(What::Node(node), self.ast.nodes[node].outer);
    }

    pub(super) fn push_leaf(&mut self, kind: NodeKind, label: Label, span: Span) {
        let leaf = self.add(kind, label, span, span);
        self.push(What::Node(leaf), span);
    }

    /// Takes all but `kept` items off the stack.
    pub(super) fn cut(&mut self, kept: usize) {
        if kept < self.stack.len() {
            self.stack.truncate(kept);
            self.note_top(self.stack.last().and_then(|below| below.top));
        }
    }

    fn note_top(&mut self, top: Option<NodeId>) {
        match self.ast.tops.last_mut() {
            Some((step, last)) if *step == self.step => *last = top,
            _ => self.ast.tops.push((self.step, top)),
        }
    }

    pub(super) fn add(&mut self, kind: NodeKind, label: Label, anchor: Span, span: Span) -> NodeId {
        let (alternative, built) = (self.frame.alternative, self.step);
        self.ast.add(Node {
            kind,
            label,
            anchor,
            span,
            outer: span,
            alternative,
            supplied: false,
            built,
            beside: None,
        })
    }

    /// A node with these items as its children. Its anchor is its start, unless one is given.
    pub(super) fn branch(
        &mut self,
        kind: NodeKind,
        label: Label,
        anchor: Option<Span>,
        children: &[Item],
        span: Span,
    ) -> NodeId {
        let node = self.add(kind, label, anchor.unwrap_or(Span::at(span.start())), span);
        for &child in children {
            let child = self.as_node(child);
            self.ast.links.adopt(node, child);
        }
        node
    }

    pub(super) fn as_node(&mut self, item: Item) -> NodeId {
        item.node().unwrap_or_else(|| self.add(NodeKind::Leaf, self.label_of(item), item.span, item.span))
    }

    pub(super) fn label_of(&self, item: Item) -> Label {
        let terminals = &self.context.language.grammar.terminals;
        match item.what {
            What::Mark { terminal, supplied, .. }
                if supplied || terminals[terminal].form == TerminalForm::Literal =>
            {
                Label::Literal(terminal)
            }
            _ => Label::Typed,
        }
    }
}
