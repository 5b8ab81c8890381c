//! Recognises the usual ways to write operators and lists, so that a plain grammar gets a good tree.

use super::{Expr, ExprId, Grammar, Role, RuleId, Sets, Shortest};
use crate::notation::Times;
use crate::util::Arena;

#[derive(Debug)]
pub struct Shapes {
    /// Rules such as `E' -> + T E' | ε`, which go on with what their caller began.
    tails: Arena<RuleId, bool>,
    /// Rules such as `args ::= e { ',' e }`, which are no more than a list between their caller's brackets.
    lists: Arena<RuleId, bool>,
}

/// How a rule deals with a row of its operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// `e ::= t { '-' t }`
    Loop,
    /// `e ::= t e'` with `e' ::= '-' t e' | ε`
    Tail(RuleId),
    /// `e ::= e '-' t | t`
    LeftRecursion,
    /// `e ::= t '-' e | t`
    RightRecursion,
    /// `e ::= e '-' e | t`
    Both,
    /// `e ::= t [ '<' t ]`
    Neither,
}

impl Shapes {
    pub fn of(grammar: &Grammar, sets: &Sets, shortest: &Shortest) -> Self {
        let starts_with_joint = |expr: ExprId| {
            let mut roles = sets.first(expr).map(|terminal| grammar.terminals[terminal].role).peekable();
            roles.peek().is_some() && roles.all(|role| matches!(role, Role::Operator | Role::Separator))
        };
        let follows_operand = |call: ExprId| {
            let places = grammar.enclosing(call).filter_map(|expr| grammar.place(expr));
            let mut in_sequences = places
                .filter(|(parent, index)| *index > 0 && matches!(grammar.exprs[*parent], Expr::Sequence(_)));
            in_sequences.next().is_some_and(|(sequence, index)| {
                !starts_with_joint(grammar.exprs[sequence].parts()[index - 1])
            })
        };
        let is_long = |rule: RuleId| {
            grammar.rules[rule].alternatives.iter().any(|alternative| grammar.items(alternative).len() > 1)
        };
        let mut tails: Arena<RuleId, bool> = grammar
            .rules
            .entries()
            .map(|(id, rule)| {
                starts_with_joint(rule.body) && (is_long(id) || shortest.is_nullable(rule.body))
            })
            .collect();
        for call in grammar.exprs.ids() {
            if let Some(rule) = grammar.callee(call).filter(|&rule| tails[rule]) {
                tails[rule] = follows_operand(call);
            }
        }

        let mut lists: Arena<RuleId, bool> =
            grammar.rules.ids().map(|rule| is_list(grammar, sets, rule)).collect();
        for call in grammar.exprs.ids() {
            let callee = grammar.callee(call);
            if let Some(rule) = callee
                .filter(|&rule| lists[rule] && (grammar.sites[call].rule != rule || call == grammar.root))
            {
                lists[rule] = is_in_brackets(grammar, call);
            }
        }
        Self { tails, lists }
    }

    pub fn is_tail(&self, rule: RuleId) -> bool {
        self.tails[rule]
    }

    /// Whether a rule makes no node of its own, and hands its parts to its caller.
    pub fn splices(&self, rule: RuleId) -> bool {
        self.tails[rule] || self.lists[rule]
    }

    /// How `rule` groups, judged by its `alternative`.
    pub fn grouping(&self, grammar: &Grammar, rule: RuleId, alternative: ExprId) -> Grouping {
        let items = grammar.items(&alternative);
        let on_left = items.first().is_some_and(|&first| grammar.callee(first) == Some(rule));
        let ends =
            |expr: ExprId| last_symbols(grammar, expr).into_iter().filter_map(|last| grammar.callee(last));
        let tail = ends(alternative).find(|&called| self.tails[called]);
        let looping_tail = tail.filter(|&tail| ends(grammar.rules[tail].body).any(|called| called == tail));
        let last_calls: Vec<RuleId> =
            ends(tail.map_or(alternative, |tail| grammar.rules[tail].body)).collect();
        // `power ::= atom [ '^' sign ]` comes back to itself through `sign ::= '-' sign | power`.
        let leads_back = |called: RuleId| {
            grammar.rules[called].alternatives.iter().any(|&other| grammar.callee(other) == Some(rule))
        };
        let on_right = last_calls.iter().any(|&called| called == rule || leads_back(called));
        let loops = items.iter().any(|&item| {
            matches!(grammar.exprs[item], Expr::Repeat(_, Times::ZeroOrMore | Times::OneOrMore))
        });
        let starts_with_self =
            on_left || items.first().and_then(|&first| grammar.callee(first)).is_some_and(leads_back);
        match (starts_with_self, on_right, looping_tail) {
            (true, true, _) => Grouping::Both,
            (true, false, _) => Grouping::LeftRecursion,
            (false, true, _) => Grouping::RightRecursion,
            (_, _, Some(tail)) => Grouping::Tail(tail),
            _ if loops => Grouping::Loop,
            _ => Grouping::Neither,
        }
    }
}

/// Whether a rule only repeats one item, by a loop or by recursion, with or without commas.
fn is_list(grammar: &Grammar, sets: &Sets, rule: RuleId) -> bool {
    let starts_with_comma = |expr: ExprId| {
        sets.first(expr).next().is_some()
            && sets.first(expr).all(|first| grammar.terminals[first].name == ",")
    };
    let is_more = |expr: ExprId| grammar.callee(expr) == Some(rule) || starts_with_comma(expr);
    let mut repeats = false;
    let fits = grammar.rules[rule].alternatives.iter().all(|alternative| {
        let (body, looped) = match &grammar.exprs[*alternative] {
            Expr::Repeat(body, times) => (body, *times != Times::ZeroOrOne),
            _ => (alternative, false),
        };
        let items = grammar.items(body);
        let more = items.iter().filter(|&&item| is_more(item)).count();
        repeats |= looped || more > 0;
        items.len() <= more + 1
    });
    fits && repeats
}

fn is_in_brackets(grammar: &Grammar, call: ExprId) -> bool {
    let opens = |&expr: &ExprId| {
        grammar.terminal(expr).is_some_and(|terminal| grammar.terminals[terminal].role == Role::Open)
    };
    let mut places = grammar.enclosing(call).filter_map(|expr| grammar.place(expr));
    places.any(|(parent, index)| matches!(&grammar.exprs[parent], Expr::Sequence(items) if items[..index].iter().any(opens)))
}

/// The symbols that can stand last in `expr`, where all that is optional is there.
fn last_symbols(grammar: &Grammar, expr: ExprId) -> Vec<ExprId> {
    match &grammar.exprs[expr] {
        Expr::Sequence(items) => last_symbols(grammar, items[items.len() - 1]),
        other if other.parts().is_empty() => vec![expr],
        other => other.parts().iter().flat_map(|&part| last_symbols(grammar, part)).collect(),
    }
}
