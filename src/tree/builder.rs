//! Builds the AST while a parse is replayed. Matched tokens and finished nodes wait on a stack.
//! When a rule ends, `reduce` makes a node of what it left there. A backtrack takes things off again.

use super::ast::{Label, Node};
use super::{Ast, Context, History, Links, NodeId, NodeKind};
use crate::grammar::{Expr, ExprId, Role, TerminalForm, TerminalId};
use crate::lexer::{Origin, Token};
use crate::notation::Action;
use crate::parser::{Beat, Echo, Happening, Listener};
use crate::source::Span;
use crate::util::{Arena, Id};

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
    /// For each phrase that has been heard.
    effects: Vec<Option<Effect>>,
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
    /// The nearest node on the stack, from this item down. Only a history needs it.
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

/// What a phrase of the trace leaves on the stack, where that is simple.
#[derive(Clone, Copy, Debug)]
enum Effect {
    Nothing,
    Mark(What),
    /// Its token as a leaf, by this alternative.
    Leaf(ExprId),
    Other,
}

impl Ast {
    /// The tree of the parse that `play` plays to the builder. `skipped` is what recovery passed over.
    /// The nodes have the same indices with a history as without.
    pub fn build(
        context: Context,
        skipped: &[Span],
        history: Option<History>,
        play: impl FnOnce(&mut AstBuilder),
    ) -> Self {
        // With a history, the parse may be only a short way to one step.
        let room = if history.is_some() { 0 } else { context.tokens.len() };
        let (nodes, links) = (Arena::with_capacity(room), Links::with_capacity(room));
        let mut builder = AstBuilder {
            context,
            ast: Self { nodes, links, history, ..Self::default() },
            stack: Vec::new(),
            frame: Frame { base: 0, first_token: 0, alternative: context.language.grammar.root },
            outer_frames: Vec::new(),
            step: 0,
            scratch: Vec::new(),
            effects: Vec::new(),
        };
        play(&mut builder);
        builder.ast.skipped =
            skipped.iter().map(|&span| builder.add(NodeKind::Skipped, Label::Typed, span, span)).collect();
        builder.ast
    }
}

impl Listener for AstBuilder<'_> {
    #[inline]
    fn feed_echo(&mut self, echo: Echo) {
        let token = self
            .context
            .tokens
            .get(echo.at)
            .filter(|token| token.origin == Origin::Typed && self.ast.history.is_none());
        self.step = echo.step as u32;
        match token.zip(self.effects.get(echo.phrase.index()).copied().flatten()) {
            Some((_, Effect::Nothing)) => {}
            Some((token, Effect::Mark(what))) => self.push(what, token.span),
            Some((token, Effect::Leaf(alternative))) => {
                let leaf = self.add(NodeKind::Leaf, Label::Typed, token.span, token.span);
                self.ast.nodes[leaf].alternative = alternative;
                self.push(What::Node(leaf), token.span);
            }
            _ => self.hear_out(echo, token.is_some()),
        }
    }

    #[inline(always)]
    fn feed(&mut self, Beat { event, step, since }: Beat) {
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
                    (self.ast.root, self.ast.consumed) = (Some(self.make_root()), event.consumed());
                }
            }
            _ => {}
        }
    }
}

impl<'a> AstBuilder<'a> {
    /// Plays a phrase in full, and notes its effect if this time is `typical`.
    #[cold]
    fn hear_out(&mut self, echo: Echo, typical: bool) {
        let (items, nodes) = (self.stack.len(), self.ast.nodes.len());
        echo.beats().for_each(|beat| self.feed(beat));
        let effect = match (&self.stack[items..], &self.ast.nodes.as_ref()[nodes..]) {
            ([], []) => Effect::Nothing,
            ([Item { what: mark @ What::Mark { .. }, .. }], []) => Effect::Mark(*mark),
            (
                [Item { what: What::Node(_), span, .. }],
                [leaf @ Node { kind: NodeKind::Leaf, label: Label::Typed, .. }],
            ) if !span.is_empty() => Effect::Leaf(leaf.alternative),
            _ => Effect::Other,
        };
        if typical {
            self.effects.resize(self.effects.len().max(echo.phrase.index() + 1), None);
            self.effects[echo.phrase.index()] = Some(effect);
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
    #[inline(always)]
    fn end_round(&mut self, repeat: ExprId) {
        let language = self.context.language;
        let site = &language.grammar.sites[repeat];
        if self.items().len() > 1
            && site.parent == Some(self.frame.alternative)
            && matches!(language.grammar.exprs[self.frame.alternative], Expr::Sequence(_))
            && !language.shapes.splices(site.rule)
        {
            self.fold_before_loop(repeat);
            self.fold(true);
        }
    }

    /// The whole input may be a lone operator, or nothing at all.
    fn make_root(&mut self) -> NodeId {
        let root = match self.stack[..] {
            [only] => self.as_node(only),
            [] => self.add(NodeKind::Leaf, Label::Empty, Span::at(0), Span::at(0)),
            _ => {
                let items = self.stack.clone();
                self.branch(
                    NodeKind::Phrase,
                    Label::Given,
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

    #[inline(always)]
    pub(super) fn push(&mut self, what: What, span: Span) {
        let mut top = None;
        if let Some(history) = &mut self.ast.history {
            top = self.stack.last().and_then(|below| below.top);
            if let What::Node(node) = what {
                history.beside[node] = top.replace(node);
                history.note_top(self.step, top);
            }
        }
        self.stack.push(Item { what, span, since: self.step, top });
    }

    #[inline(always)]
    pub(super) fn push_node(&mut self, node: NodeId) {
        self.push(What::Node(node), self.ast.nodes[node].outer);
    }

    pub(super) fn push_leaf(&mut self, kind: NodeKind, label: Label, span: Span) {
        let leaf = self.add(kind, label, span, span);
        self.push(What::Node(leaf), span);
    }

    /// Takes all but `kept` items off the stack.
    pub(super) fn cut(&mut self, kept: usize) {
        self.stack.truncate(kept);
        if let Some(history) = &mut self.ast.history {
            history.note_top(self.step, self.stack.last().and_then(|below| below.top));
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, kind: NodeKind, label: Label, anchor: Span, span: Span) -> NodeId {
        if let Some(history) = &mut self.ast.history {
            history.built.push(self.step);
            history.beside.push(None);
        }
        self.ast.links.add();
        self.ast.nodes.push(Node {
            kind,
            label,
            anchor,
            span,
            outer: span,
            alternative: self.frame.alternative,
            supplied: false,
        })
    }

    /// A node with these items as its children. Its anchor is its start, unless one is given.
    #[inline(always)]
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

    #[inline(always)]
    pub(super) fn as_node(&mut self, item: Item) -> NodeId {
        item.node().unwrap_or_else(|| self.add(NodeKind::Leaf, self.label_of(item), item.span, item.span))
    }

    #[inline(always)]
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
