//! FIRST and FOLLOW of every expression.
//!
//! They are computed twice: over terminals, which is what a textbook shows, and over kinds of
//! token, which is what the parser has as its lookahead.
//!
//! The textbook's rules all say that one set includes another. Those inclusions form a graph, which
//! is solved in one pass over its strongly connected components, with no iteration to a fixed
//! point.

use crate::grammar::{Expr, ExprId, Grammar, Quantifier, ShortestSentences, TerminalId};
use crate::lexer::{TokenKind, TokenKindId};
use crate::util::{Arena, BitMatrix, Id, graph};

#[derive(Debug)]
pub struct LookaheadSets {
    /// Column 0 is the end of the input, and column `t + 1` is the terminal `t`.
    first_terminals: BitMatrix,
    follow_terminals: BitMatrix,
    first_kinds: BitMatrix,
    follow_kinds: BitMatrix,
    nullable: Vec<bool>,
}

impl LookaheadSets {
    pub fn of(
        grammar: &Grammar,
        shortest: &ShortestSentences,
        kinds: &Arena<TokenKindId, TokenKind>,
    ) -> Self {
        let count = grammar.exprs.len();
        let nullable: Vec<bool> = grammar
            .exprs
            .ids()
            .map(|expr| shortest.is_nullable(expr))
            .collect();
        let edges = inclusions(grammar, &nullable);
        let order = graph::components(&edges);
        let mut kinds_of = grammar.terminals.side_table(Vec::new());
        for (id, kind) in kinds.entries() {
            for &terminal in &kind.terminals {
                kinds_of[terminal].push(id.index());
            }
        }

        // `seeds` gives the columns that a terminal puts in its own FIRST set.
        let solve = |columns: usize, seeds: &dyn Fn(TerminalId) -> Vec<usize>| {
            let mut sets = BitMatrix::new(2 * count, columns);
            for expr in grammar.exprs.ids() {
                for column in grammar.terminal(expr).map(seeds).unwrap_or_default() {
                    sets.insert(expr.index(), column);
                }
            }
            // The end of the input follows the start rule.
            sets.insert(count + grammar.root.index(), 0);
            // The sets in one cycle are all equal, and every set that they include is already done.
            for component in &order {
                for &member in component {
                    sets.merge(component[0], member);
                    for &included in &edges[member] {
                        sets.merge(component[0], included);
                    }
                }
                for &member in &component[1..] {
                    sets.merge(member, component[0]);
                }
            }
            let follow = sets.split_off(count);
            (sets, follow)
        };
        let (first_terminals, follow_terminals) = solve(grammar.terminals.len() + 1, &|terminal| {
            vec![terminal.index() + 1]
        });
        let (first_kinds, follow_kinds) =
            solve(kinds.len(), &|terminal| kinds_of[terminal].clone());
        Self {
            first_terminals,
            follow_terminals,
            first_kinds,
            follow_kinds,
            nullable,
        }
    }

    /// See [`inclusions`].
    pub fn inclusions(&self, grammar: &Grammar) -> Vec<Vec<usize>> {
        inclusions(grammar, &self.nullable)
    }

    pub fn first(&self, expr: ExprId) -> impl Iterator<Item = TerminalId> {
        self.first_terminals
            .members(expr.index())
            .map(|column| TerminalId::new(column - 1))
    }

    /// `None` stands for the end of the input.
    pub fn follow(&self, expr: ExprId) -> impl Iterator<Item = Option<TerminalId>> {
        self.follow_terminals
            .members(expr.index())
            .map(|column| column.checked_sub(1).map(TerminalId::new))
    }

    pub fn in_first(&self, expr: ExprId, kind: TokenKindId) -> bool {
        self.first_kinds.contains(expr.index(), kind.index())
    }

    pub fn in_follow(&self, expr: ExprId, kind: TokenKindId) -> bool {
        self.follow_kinds.contains(expr.index(), kind.index())
    }

    /// Whether the lookahead `kind` selects `expr`: it is in FIRST, or in FOLLOW if `expr` is
    /// nullable.
    pub fn in_predict(&self, expr: ExprId, kind: TokenKindId) -> bool {
        self.in_first(expr, kind) || (self.nullable[expr.index()] && self.in_follow(expr, kind))
    }

    pub fn first_kinds(&self, expr: ExprId) -> impl Iterator<Item = TokenKindId> {
        self.first_kinds.members(expr.index()).map(TokenKindId::new)
    }

    pub fn follow_kinds(&self, expr: ExprId) -> impl Iterator<Item = TokenKindId> {
        self.follow_kinds
            .members(expr.index())
            .map(TokenKindId::new)
    }

    /// Every lookahead that selects `expr`, in order. See [`Self::in_predict`].
    pub fn predict_kinds(&self, expr: ExprId) -> Vec<TokenKindId> {
        let mut kinds: Vec<TokenKindId> = self.first_kinds(expr).collect();
        if self.nullable[expr.index()] {
            kinds.extend(self.follow_kinds(expr));
        }
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }
}

/// For each set, the sets that it includes. FIRST of the expression `e` is number `e`, and all
/// the FOLLOW sets come after all the FIRST sets.
fn inclusions(grammar: &Grammar, nullable: &[bool]) -> Vec<Vec<usize>> {
    let first = |expr: ExprId| expr.index();
    let follow = |expr: ExprId| nullable.len() + expr.index();
    let mut edges = vec![Vec::new(); 2 * nullable.len()];
    for (id, expr) in grammar.exprs.entries() {
        let inner: &[ExprId] = match expr {
            Expr::Sequence(items) => {
                for &item in items {
                    edges[first(id)].push(first(item));
                    if !nullable[item.index()] {
                        break;
                    }
                }
                for pair in items.windows(2) {
                    edges[follow(pair[0])].push(first(pair[1]));
                    if nullable[pair[1].index()] {
                        edges[follow(pair[0])].push(follow(pair[1]));
                    }
                }
                edges[follow(items[items.len() - 1])].push(follow(id));
                continue;
            }
            Expr::Call(rule) => std::slice::from_ref(&grammar.rules[*rule].body),
            _ => expr.parts(),
        };
        for &part in inner {
            edges[first(id)].push(first(part));
            edges[follow(part)].push(follow(id));
        }
        if let Expr::Repeat(body, Quantifier::ZeroOrMore | Quantifier::OneOrMore) = *expr {
            edges[follow(body)].push(first(body));
        }
    }
    edges
}
