//! Left recursion: rules that can call themselves before they have taken a token.

use super::Language;
use crate::grammar::{Expr, RuleId};
use crate::util::{Id, graph};

/// For each rule, the rules that it can call before it has taken a token.
pub fn left_calls(language: &Language) -> Vec<Vec<usize>> {
    let Language {
        grammar, shortest, ..
    } = language;
    let calls_of = |rule: RuleId| {
        let mut calls = Vec::new();
        // A rule that climbs does not call itself for a left operand.
        let mut pending = match language.precedence.climbing(rule) {
            Some(climbing) => climbing.operands.clone(),
            None => vec![grammar.rules[rule].body],
        };
        while let Some(expr) = pending.pop() {
            match &grammar.exprs[expr] {
                Expr::Call(rule) => calls.push(rule.index()),
                Expr::Sequence(items) => {
                    for &item in items {
                        pending.push(item);
                        if !shortest.is_nullable(item) {
                            break;
                        }
                    }
                }
                other => pending.extend(other.children()),
            }
        }
        calls
    };
    grammar.rules.ids().map(calls_of).collect()
}

/// The groups of rules that call one another at the same token, each in the order of the file.
pub fn left_recursive(language: &Language) -> Vec<Vec<RuleId>> {
    let edges = left_calls(language);
    let mut groups: Vec<Vec<RuleId>> = Vec::new();
    for mut component in graph::components(&edges) {
        if graph::is_cycle(&edges, &component) {
            component.sort_unstable();
            groups.push(component.into_iter().map(RuleId::new).collect());
        }
    }
    groups.sort_unstable();
    groups
}

/// How a left-recursive rule comes to call itself: `expr → diff → expr`.
pub fn left_cycle(language: &Language, rule: RuleId) -> String {
    cycle_text(language, &left_calls(language), rule)
}

/// [`left_cycle`], for a caller that has the [`left_calls`] already.
pub fn cycle_text(language: &Language, left_calls: &[Vec<usize>], rule: RuleId) -> String {
    let cycle = graph::shortest_cycle(left_calls, rule.index()).unwrap_or_default();
    cycle
        .into_iter()
        .map(|rule| language.grammar.rules[RuleId::new(rule)].name.as_str())
        .collect::<Vec<_>>()
        .join(" → ")
}
