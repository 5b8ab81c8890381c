//! Finds the rules that only help to write another, and so build no node of their own.

use super::patterns::Patterns;
use crate::grammar::{
    Expr, ExprId, Grammar, Quantifier, Role, RuleId, ShortestSentences, TerminalId,
};
use crate::language::LookaheadSets;
use crate::util::Arena;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    /// `addop ::= '+' | '-'` stands for one token, whose part depends on where it is called.
    Token,
    /// `E' ::= '+' T E' | ε` goes on with what its caller began.
    Tail,
    /// `selector ::= { '.' id | '[' e ']' }` does too, and may begin with a bracket.
    Selector,
    /// `args ::= e { ',' e }` is a list within its caller's brackets.
    List,
}

pub fn helpers(patterns: &Patterns) -> Arena<RuleId, Option<Helper>> {
    let grammar = patterns.grammar;
    let tails = tails(grammar, patterns.sets, patterns.shortest);
    let selectors = selectors(patterns);
    let lists = lists(patterns, &tails);
    let mut is_token = grammar.rules.side_table(false);
    for call in grammar.exprs.ids() {
        if let Some(rule) = grammar.callee(call) {
            is_token[rule] |= patterns.is_symbol(call);
        }
    }
    let helper_of = |rule: RuleId| {
        if is_token[rule] {
            Some(Helper::Token)
        } else if patterns.is_blank(grammar.rules[rule].body) {
            None
        } else if tails[rule] {
            Some(Helper::Tail)
        } else if lists[rule] {
            Some(Helper::List)
        } else {
            selectors[rule].then_some(Helper::Selector)
        }
    };
    grammar.rules.ids().map(helper_of).collect()
}

/// The rules that have a shape, and are called nowhere but in a place that suits it.
fn rules_where(
    grammar: &Grammar,
    has_shape: impl Fn(RuleId) -> bool,
    suits: impl Fn(ExprId) -> bool,
) -> Arena<RuleId, bool> {
    let mut rules: Arena<RuleId, bool> = grammar.rules.ids().map(has_shape).collect();
    for call in grammar.exprs.ids() {
        if let Some(rule) = grammar.callee(call).filter(|&rule| rules[rule]) {
            rules[rule] = call != grammar.root && suits(call);
        }
    }
    rules
}

/// The rules that have a shape, and come only after an operand. One may begin another, as in
/// `E' ::= A E' | ε` with `A ::= '+' T | '-' T`.
fn continuations(
    grammar: &Grammar,
    has_shape: impl Fn(RuleId) -> bool,
    suits_after: impl Fn(ExprId, ExprId) -> bool,
) -> Arena<RuleId, bool> {
    let item_before = |call: ExprId| {
        grammar.enclosing(call).find_map(|inner| {
            let (parent, index) = grammar.parent_and_index(inner)?;
            match &grammar.exprs[parent] {
                Expr::Sequence(items) => Some(items[index.checked_sub(1)?]),
                _ => None,
            }
        })
    };
    let follows_operand = |call: ExprId| {
        let is_own = grammar.callee(call) == Some(grammar.expr_info[call].rule);
        let is_last = |(parent, index): (ExprId, usize)| index + 1 == grammar.items(&parent).len();
        item_before(call).is_some_and(|before| {
            suits_after(call, before)
                || (is_own && grammar.parent_and_index(call).is_some_and(is_last))
        })
    };
    let outer = rules_where(grammar, &has_shape, follows_operand);
    let begins_outer = |call| item_before(call).is_none() && outer[grammar.expr_info[call].rule];
    rules_where(grammar, &has_shape, |call| {
        follows_operand(call) || begins_outer(call)
    })
}

/// Which rules are a [`Helper::Tail`].
pub fn tails(
    grammar: &Grammar,
    sets: &LookaheadSets,
    shortest: &ShortestSentences,
) -> Arena<RuleId, bool> {
    let begins_with_sign = |expr: ExprId| {
        let mut roles = sets.first(expr).map(|first| grammar.terminals[first].role);
        sets.first(expr).next().is_some()
            && roles.all(|role| matches!(role, Role::Operator | Role::Separator))
    };
    let has_shape = |rule: RuleId| {
        let rule = &grammar.rules[rule];
        let is_long = |alternative| grammar.items(alternative).len() > 1;
        begins_with_sign(rule.body)
            && (rule.alternatives.iter().any(is_long) || shortest.is_nullable(rule.body))
    };
    continuations(grammar, has_shape, |_, before| {
        !begins_with_sign(before) || shortest.length(before) > Some(1)
    })
}

fn selectors(patterns: &Patterns) -> Arena<RuleId, bool> {
    let grammar = patterns.grammar;
    let has_shape = |rule: RuleId| {
        let first = || patterns.sets.first(grammar.rules[rule].body);
        let opens = |terminal| matches!(patterns.name(terminal), "(" | "[");
        first().any(opens)
            && first().all(|each| matches!(patterns.role(each), Role::Open | Role::Operator))
    };
    continuations(grammar, has_shape, |call, before| {
        // An action counts a selector as one part, unless it is the arguments after a name.
        let is_arguments = || {
            let alternative = grammar.alternative_of(call);
            let mut first = patterns.sets.first(call);
            alternative.is_some_and(|found| grammar.items(&found).len() == 2)
                && patterns.is_open_class(before)
                && first.all(|first| patterns.name(first) == "(")
        };
        let ends_operand = |&token: &TerminalId| match patterns.role(token) {
            Role::Keyword => !patterns.is_reserved_word(token),
            role => role == Role::Close,
        };
        patterns.tokens(before).iter().all(ends_operand)
            && (!patterns.is_in_action(call) || is_arguments())
    })
}

fn lists(patterns: &Patterns, tails: &Arena<RuleId, bool>) -> Arena<RuleId, bool> {
    let grammar = patterns.grammar;
    let is_list: Arena<RuleId, bool> = grammar
        .rules
        .ids()
        .map(|rule| list_items(patterns, rule).is_some())
        .collect();
    // `args ::= list | ε`
    let is_optional_list = |rule: RuleId| {
        let mut alternatives = grammar.rules[rule].alternatives.iter();
        alternatives.all(|&alternative| match grammar.exprs[alternative] {
            _ if patterns.is_in_action(alternative) => false,
            Expr::Empty => true,
            Expr::Call(list) => is_list[list],
            Expr::Repeat(body, Quantifier::ZeroOrOne) => {
                grammar.callee(body).is_some_and(|list| is_list[list])
            }
            _ => false,
        }) && patterns.shortest.is_nullable(grammar.rules[rule].body)
    };
    let optional_lists = rules_where(grammar, is_optional_list, |call| {
        is_in_brackets(patterns, call) && !patterns.is_in_action(call)
    });
    let has_actions = grammar.expr_info.iter().any(|info| info.action.is_some());
    let suits = |call: ExprId| {
        let caller = grammar.expr_info[call].rule;
        // `list ::= e rest` comes back to itself through `rest ::= ',' list | ε`.
        let is_in_own_tail = tails[caller]
            && !has_actions
            && (patterns.item_before(call)).is_some_and(|before| patterns.spells(before, ","));
        grammar.callee(call) == Some(caller)
            || is_in_brackets(patterns, call)
            || optional_lists[caller]
            || is_in_own_tail
    };
    let lists = rules_where(grammar, |rule| is_list[rule], suits);
    let rules = grammar.rules.ids();
    rules.map(|id| lists[id] || optional_lists[id]).collect()
}

/// The item of each alternative, if a rule only repeats one item, by a loop or by recursion, with
/// or without commas.
fn list_items(patterns: &Patterns, rule: RuleId) -> Option<Vec<ExprId>> {
    let grammar = patterns.grammar;
    let is_more = |expr: ExprId| {
        let mut first = patterns.sets.first(expr).peekable();
        grammar.callee(expr) == Some(rule)
            || (first.peek().is_some() && first.all(|first| patterns.name(first) == ","))
    };
    let mut repeats = false;
    let mut found = Vec::new();
    for &alternative in &grammar.rules[rule].alternatives {
        let body = match grammar.exprs[alternative] {
            Expr::Repeat(body, _) => body,
            _ => alternative,
        };
        let mut items = grammar.items(&body).to_vec();
        // In `e { e }`, the loop is more of the same.
        if let [first, second] = items[..]
            && let Some(again) = patterns.loop_body(second)
            && patterns.grammar.are_alike(&[first], &[again])
            && !patterns.is_in_action(alternative)
        {
            items.pop();
            repeats = true;
        }
        repeats |= patterns.loop_body(alternative).is_some() || items.iter().any(|&i| is_more(i));
        items.retain(|&item| !is_more(item));
        if items.len() > 1 {
            return None;
        }
        found.extend(items);
    }
    let has_operator = found.iter().any(|&item| patterns.is_sign(item))
        && !found.iter().all(|&item| patterns.is_sign(item));
    (repeats && !has_operator).then_some(found)
}

/// The rules that parentheses make a list of, as in Lisp, and do not group. In a language with
/// operators, items with commas between them are an expression, as in C, unless they only ever
/// stand in brackets.
pub fn plain_lists(patterns: &Patterns) -> Arena<RuleId, bool> {
    let grammar = patterns.grammar;
    let mut terminals = grammar.terminals.iter();
    let has_operators = terminals.any(|each| each.used && each.role == Role::Operator);
    let mut has_separators = grammar.rules.side_table(false);
    let mut repeats = grammar.rules.side_table(false);
    for (expr, info) in grammar.expr_info.entries() {
        has_separators[info.rule] |= patterns.is_separators(expr) && !patterns.is_blank(expr);
        repeats[info.rule] |=
            grammar.callee(expr) == Some(info.rule) || patterns.loop_body(expr).is_some();
    }
    let is_only_in_brackets = rules_where(
        grammar,
        |rule| has_separators[rule] && repeats[rule],
        |call| {
            grammar.callee(call) == Some(grammar.expr_info[call].rule)
                || is_in_brackets(patterns, call)
        },
    );
    let is_plain_list = |rule: RuleId| {
        if is_only_in_brackets[rule] {
            return true;
        }
        let Some(items) = list_items(patterns, rule) else {
            return false;
        };
        let mut pairs = items.windows(2);
        pairs.all(|pair| patterns.grammar.are_alike(&pair[..1], &pair[1..]))
            && !(has_separators[rule] && has_operators)
    };
    grammar.rules.ids().map(is_plain_list).collect()
}

fn is_in_brackets(patterns: &Patterns, call: ExprId) -> bool {
    let grammar = patterns.grammar;
    let opens = |&expr: &ExprId| matches!(patterns.tokens(expr), &[only] if patterns.role(only) == Role::Open);
    let mut places = grammar
        .enclosing(call)
        .filter_map(|expr| grammar.parent_and_index(expr));
    places.any(|(parent, index)| match &grammar.exprs[parent] {
        // A bracket that stands further back than this is rare, and searching for it is quadratic.
        Expr::Sequence(items) => items[..index].iter().rev().take(100).any(opens),
        _ => false,
    })
}
