//! Reads a derivation off the parse tree. That tree has only calls and tokens, but each child knows
//! its place in its rule, which tells which way each group and each loop around it went.

use super::symbol::Branch;
use super::{Derivation, Move, Node, NodeId, Symbol, SymbolNames, too_long};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Expr, ExprId};
use crate::language::Language;
use crate::lexer::Token;
use crate::limits;
use crate::parser::{self, EventKind, EventSink, Parse, ParseOptions, ReplayEvent};
use crate::tree::{self, ParseNodeKind, ParseTree};
use crate::util::{Arena, CancelToken};

/// Each token stands in at least one row of each view after its first, so more cannot fit.
const MOST_TOKENS: usize = (2 * limits::DERIVATION_SYMBOLS).isqrt();

impl<'a> Derivation<'a> {
    pub fn of(analysis: &'a Analysis) -> Result<Self, Box<Diagnostic>> {
        if analysis.tokens().len() > MOST_TOKENS {
            return Err(too_long());
        }
        let unfinished;
        let tree = if analysis.is_accepted() {
            analysis.original_run.tree()
        } else {
            unfinished = tree_up_to_the_error(analysis);
            &unfinished
        };
        let mut builder = Builder {
            language: &analysis.language,
            tree,
            derivation: Self {
                analysis,
                names: SymbolNames::of(&analysis.language.grammar),
                nodes: Arena::default(),
                moves: Vec::new(),
                consumed: 0,
            },
            pending: Vec::new(),
            last_step: 0,
            calls: vec![OpenCall {
                children: tree.root().into_iter().collect(),
                ended: None,
            }],
        };
        let root = builder.add_node(Symbol::Written(analysis.language.grammar.root));
        builder.pending.push(Pending::Symbol(root));
        builder.follow_the_tree()?;
        builder.follow_the_table();

        // Precedence climbing makes the node of a left operand after its children.
        let mut derivation = builder.derivation;
        let mut later = usize::MAX;
        for &Move { node, .. } in derivation.moves.iter().rev() {
            later = later.min(derivation.nodes[node].step);
            derivation.nodes[node].step = later;
        }
        Ok(derivation)
    }

    pub fn step_map(&self) -> StepMap {
        let is_match = |each: &&Move| self.nodes[each.node].children.is_none();
        StepMap {
            matches: self
                .moves
                .iter()
                .filter(is_match)
                .map(|each| self.nodes[each.node].step)
                .collect(),
        }
    }
}

/// Relates the steps of the trace to those of the shown parse, which a derivation has.
#[derive(Debug, Default)]
pub struct StepMap {
    /// For each token, the step of the shown parse that matches it.
    matches: Vec<usize>,
}

impl StepMap {
    /// The last step of the shown parse that has happened by a step of the trace. Under `all` the
    /// trace follows many parses at once, so there it is the step that has read as far.
    pub fn at(&self, analysis: &Analysis, step: usize) -> usize {
        let Parse { trace, forest, .. } = &analysis.original_run.parse;
        if step + 1 >= trace.len() {
            return usize::MAX;
        }
        if forest.is_none() && !is_parsed_again(analysis) {
            return step;
        }
        let read = self.matches.iter().take(trace.event(step).consumed());
        read.copied().next_back().unwrap_or(0)
    }
}

/// A remembered call has no children until a parse succeeds.
fn is_parsed_again(analysis: &Analysis) -> bool {
    analysis.parse_options.memo && !analysis.is_accepted()
}

/// The tree as it was when the parser first took the token before the error.
fn tree_up_to_the_error(analysis: &Analysis) -> ParseTree {
    struct UpTo(ParseTree, usize);
    impl EventSink for UpTo {
        fn feed(&mut self, event: ReplayEvent) {
            if event.step as usize <= self.1 {
                self.0.feed(event);
            }
        }
    }
    let again = is_parsed_again(analysis).then(|| {
        let options = ParseOptions {
            memo: false,
            ..analysis.parse_options
        };
        parser::parse(
            &analysis.language,
            analysis.tokens(),
            options,
            &CancelToken::default(),
        )
    });
    let parse = again.as_ref().unwrap_or(&analysis.original_run.parse);
    let mut open_predicates = Vec::new();
    let last_match = parse.trace.iter().position(|event| {
        match event.kind {
            EventKind::LookAhead if parse.forest.is_none() => open_predicates.push(event.expr),
            EventKind::Hold | EventKind::Mismatch => {
                open_predicates.pop_if(|open| *open == event.expr);
            }
            _ => {}
        }
        event.kind == EventKind::Match
            && event.consumed() == parse.furthest
            && open_predicates.is_empty()
    });
    let Some(step) = last_match else {
        return ParseTree::default();
    };
    match &parse.forest {
        Some(forest) => {
            let mut tree = ParseTree::default();
            parser::play(forest.events_to(step).0, &mut tree);
            tree
        }
        None => {
            let mut sink = UpTo(ParseTree::default(), step);
            parse.replay(0, &mut sink);
            sink.0
        }
    }
}

enum Pending {
    Symbol(NodeId),
    EndOfCall,
}

/// A call of the parse tree whose rule is being gone through.
struct OpenCall {
    /// Those that are still to come, last first.
    children: Vec<tree::NodeId>,
    /// The step at which it succeeded, if it did.
    ended: Option<usize>,
}

struct Builder<'a, 'tree> {
    language: &'a Language,
    tree: &'tree ParseTree,
    derivation: Derivation<'a>,
    /// The stack of a table-driven parser, with its top last.
    pending: Vec<Pending>,
    calls: Vec<OpenCall>,
    /// That of the last move, or of the last end of a call. A group or a loop is decided right after it.
    last_step: usize,
}

impl Builder<'_, '_> {
    fn add_node(&mut self, symbol: Symbol) -> NodeId {
        self.derivation.nodes.push(Node {
            symbol,
            children: None,
            step: usize::MAX,
        })
    }

    fn add_move(&mut self, node: NodeId, step: usize) {
        self.derivation.nodes[node].step = step;
        self.last_step = step;
        let token = self.derivation.consumed;
        self.derivation.moves.push(Move { node, token });
    }

    fn expand(&mut self, node: NodeId, branch: &Branch, step: usize) {
        let children: Vec<NodeId> = branch
            .symbols
            .iter()
            .map(|&symbol| self.add_node(symbol))
            .collect();
        self.pending
            .extend(children.iter().rev().map(|&child| Pending::Symbol(child)));
        self.derivation.nodes[node].children = Some(children);
        self.add_move(node, step);
    }

    /// Makes the moves that the tree shows. A tree with parts left out is one of too long an input.
    fn follow_the_tree(&mut self) -> Result<(), Box<Diagnostic>> {
        let grammar = &self.language.grammar;
        while let Some(top) = self.pending.pop() {
            let Pending::Symbol(node) = top else {
                let ended = self.calls.pop().and_then(|call| call.ended);
                self.last_step = ended.unwrap_or(self.last_step);
                continue;
            };
            if self.derivation.nodes.len() > limits::DERIVATION_SYMBOLS {
                return Err(too_long());
            }
            if self
                .calls
                .last()
                .is_none_or(|call| call.children.is_empty() && call.ended.is_none())
            {
                self.pending.push(top);
                break;
            }
            let symbol = self.derivation.nodes[node].symbol;
            let step = match grammar.exprs[symbol.expr()] {
                Expr::Terminal(_) => {
                    let token = self.take_child(symbol.expr(), ParseNodeKind::Token)?;
                    self.add_move(node, self.tree.nodes[token].begun());
                    self.derivation.consumed += 1;
                    continue;
                }
                Expr::Call(_) => self.enter(symbol.expr())?,
                _ => self.last_step + 1,
            };
            let branch = self.branch_taken(symbol).ok_or_else(too_long)?;
            self.expand(node, &branch, step);
        }
        Ok(())
    }

    fn next_child(&self) -> Option<tree::NodeId> {
        self.calls.last()?.children.last().copied()
    }

    fn take_child(
        &mut self,
        expr: ExprId,
        kind: ParseNodeKind,
    ) -> Result<tree::NodeId, Box<Diagnostic>> {
        let is_wanted = |child: &mut tree::NodeId| {
            self.tree.nodes[*child].expr == expr && self.tree.nodes[*child].kind == kind
        };
        self.calls
            .last_mut()
            .and_then(|call| call.children.pop_if(is_wanted))
            .ok_or_else(too_long)
    }

    /// Goes into the next child, which is a call, and returns the step at which it began.
    fn enter(&mut self, expr: ExprId) -> Result<usize, Box<Diagnostic>> {
        let tree = self.tree;
        let call = self.take_child(expr, ParseNodeKind::Call)?;
        let mut children: Vec<tree::NodeId> = tree
            .links
            .children(call)
            .filter(|&child| {
                !tree.nodes[child].is_dropped_at(usize::MAX) && !self.is_in_predicate(child)
            })
            .filter(|&child| tree.nodes[child].kind != ParseNodeKind::Empty)
            .collect();
        children.reverse();
        let ended = tree.nodes[call].ended();
        self.calls.push(OpenCall { children, ended });
        self.pending.push(Pending::EndOfCall);
        Ok(tree.nodes[call].begun())
    }

    fn is_in_predicate(&self, child: tree::NodeId) -> bool {
        let grammar = &self.language.grammar;
        grammar
            .enclosing(self.tree.nodes[child].expr)
            .any(|outer| grammar.is_predicate(outer))
    }

    /// The branch that holds the next child, or else the last that needs no child.
    fn branch_taken(&self, symbol: Symbol) -> Option<Branch> {
        let grammar = &self.language.grammar;
        let next = self.next_child().map(|child| self.tree.nodes[child].expr);
        let around_next: Vec<ExprId> = next
            .into_iter()
            .flat_map(|next| grammar.enclosing(next))
            .collect();
        let mut branches = symbol.branches(grammar);
        let holding = branches
            .iter()
            .position(|branch| branch.expr.is_some_and(|expr| around_next.contains(&expr)));
        let index = holding.or_else(|| {
            branches
                .iter()
                .rposition(|branch| branch.expr.is_none_or(|expr| self.may_leave_no_node(expr)))
        })?;
        Some(branches.swap_remove(index))
    }

    fn may_leave_no_node(&self, expr: ExprId) -> bool {
        let Language {
            grammar, shortest, ..
        } = self.language;
        match &grammar.exprs[expr] {
            Expr::Call(_) => false,
            Expr::Sequence(items) => items.iter().all(|&item| self.may_leave_no_node(item)),
            Expr::Choice(options) => options.iter().any(|&option| self.may_leave_no_node(option)),
            _ => shortest.is_nullable(expr),
        }
    }

    /// At a wrong token, a table-driven parser still replaces by nothing whatever that token can
    /// follow. It meets the error at the first other symbol.
    fn follow_the_table(&mut self) {
        let Language { grammar, sets, .. } = self.language;
        let kind = Token::kind_at(self.derivation.analysis.tokens(), self.derivation.consumed);
        // Rules that derive only each other would go on for ever.
        for _ in 0..self.pending.len() + grammar.exprs.len() {
            let node = match self.pending.pop() {
                Some(Pending::Symbol(node)) => node,
                Some(Pending::EndOfCall) => continue,
                None => return,
            };
            let symbol = self.derivation.nodes[node].symbol;
            let mut branches = symbol.branches(grammar);
            branches.retain(|branch| branch.is_predicted(self.language, symbol.expr(), kind));
            match &branches[..] {
                [only] if !sets.in_first(symbol.expr(), kind) => {
                    self.expand(node, only, usize::MAX)
                }
                _ => return,
            }
        }
    }
}
