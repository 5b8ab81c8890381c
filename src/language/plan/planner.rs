//! Works out the plan. It starts with every sign as an operator and all punctuation dropped, and
//! revises that until no check finds fault with it. A revision only ever takes something back, so
//! this ends.

use std::cell::Cell;

use super::automaton::{Automata, Automaton, AutomatonId, Position, Symbol};
use super::construction::automata;
use super::helpers::{Helper, helpers, plain_lists};
use super::labels::labels;
use super::operators::guess_operators;
use super::paths::Paths;
use super::patterns::{MAX_SIGNS, Patterns};
use super::roots::Roots;
use super::{Fold, Labels, Part, TreePlan};
use crate::grammar::{Action, ExprId, Grammar, Role, RuleId, ShortestSentences, TerminalId};
use crate::language::LookaheadSets;
use crate::lexer::{TokenKind, TokenKindId};
use crate::util::{Arena, Id};

/// The steps that planning may take. Past them, the AST keeps every token and has no operators.
const BUDGET: usize = 10_000_000;

/// What it costs to put a symbol in an automaton, against following an edge of one.
pub const STEPS_PER_SYMBOL: usize = 12;

pub struct OverBudget;

pub struct Planner<'a> {
    pub patterns: &'a Patterns<'a>,
    pub parts: Arena<ExprId, Part>,
    pub folds: Arena<ExprId, Option<Fold>>,
    pub helpers: Arena<RuleId, Option<Helper>>,
    pub callees: Arena<RuleId, Callee>,
    /// The rules that come only after an operand, even those that have ceased to be helpers.
    pub is_suffix_rule: Arena<RuleId, bool>,
    pub is_plain_list: Arena<RuleId, bool>,
    /// The signs that each rule can return alone.
    pub lone_signs: Arena<RuleId, Vec<TerminalId>>,
    /// The loops and calls that look like a suffix of operators, and have proved to be none.
    pub is_plain_suffix: Arena<ExprId, bool>,
    steps: Cell<usize>,
}

/// What the callers of a rule need to know of it.
#[derive(Clone, Copy, Default)]
pub struct Callee {
    /// Some alternative builds a tree.
    pub builds_tree: bool,
    /// Some alternative leaves its parts to the caller.
    pub leaves_parts: bool,
    /// Some alternative has an action that builds a tree.
    pub has_action: bool,
    pub is_called: bool,
    pub is_called_by_action: bool,
    /// It can match nothing, and then builds nothing.
    pub can_return_nothing: bool,
    pub calls_itself: bool,
    /// It calls itself or has a loop.
    pub repeats: bool,
    /// How many children it can give a caller, if it leaves them its parts.
    pub most_children: usize,
}

/// What the plan so far would build.
pub struct Draft {
    pub automata: Automata,
    pub paths: Arena<AutomatonId, Paths>,
    pub roots: Roots,
}

impl TreePlan {
    pub fn of(
        grammar: &Grammar,
        shortest: &ShortestSentences,
        sets: &LookaheadSets,
        kinds: &Arena<TokenKindId, TokenKind>,
    ) -> Self {
        let patterns = Patterns::new(grammar, shortest, sets, kinds);
        let mut planner = Planner::new(&patterns);
        let labels = planner.resolve().unwrap_or_else(|OverBudget| {
            planner.keep_everything();
            Labels::default()
        });
        let mut is_folded = grammar.exprs.side_table(false);
        for (expr, fold) in planner.folds.entries() {
            let first = match fold {
                Some(Fold::Operators { first: Some(first) }) => *first,
                Some(Fold::Round { body, first_round }) => {
                    *first_round.as_ref().unwrap_or(body).start()
                }
                _ => continue,
            };
            for index in first.index()..=expr.index() {
                is_folded[ExprId::new(index)] = true;
            }
        }
        Self {
            is_spliced: planner.helpers.iter().map(Option::is_some).collect(),
            parts: planner.parts,
            folds: planner.folds,
            is_folded,
            labels,
        }
    }
}

impl<'a> Planner<'a> {
    fn new(patterns: &'a Patterns<'a>) -> Self {
        let grammar = patterns.grammar;
        let helpers = helpers(patterns);
        let is_suffix = |helper: &_| matches!(helper, Some(Helper::Tail | Helper::Selector));
        let mut planner = Self {
            patterns,
            parts: grammar
                .exprs
                .ids()
                .map(|id| plain_part(patterns, id))
                .collect(),
            folds: grammar.exprs.side_table(None),
            is_suffix_rule: helpers.iter().map(is_suffix).collect(),
            helpers,
            callees: Arena::default(),
            is_plain_list: plain_lists(patterns),
            lone_signs: grammar
                .rules
                .ids()
                .map(|id| patterns.lone_signs(id))
                .collect(),
            is_plain_suffix: grammar.exprs.side_table(false),
            steps: Cell::new(0),
        };
        planner.describe_callees();
        planner
    }

    fn resolve(&mut self) -> Result<Labels, OverBudget> {
        self.guess_lone_signs();
        for automaton in automata(self)?.iter() {
            guess_operators(automaton, self);
        }
        loop {
            let draft = self.draft()?;
            if !self.revise(&draft)? {
                return Ok(labels(&draft, self));
            }
        }
    }

    fn draft(&mut self) -> Result<Draft, OverBudget> {
        self.spend(STEPS_PER_SYMBOL * self.parts.len())?;
        let automata = automata(self)?;
        let paths_with = |roots: Option<&Roots>| -> Result<Arena<AutomatonId, Paths>, OverBudget> {
            let automata = automata.iter();
            automata.map(|each| Paths::of(each, self, roots)).collect()
        };
        let mut paths = paths_with(None)?;
        let mut roots = Roots::of(&automata, &paths, self)?;
        // Those paths took every call for a plain operand, and now the roots may know better.
        if automata
            .ids()
            .any(|id| roots.can_be_terminated(id) || roots.can_be_sign(id))
        {
            paths = paths_with(Some(&roots))?;
            roots = Roots::of(&automata, &paths, self)?;
        }
        Ok(Draft {
            automata,
            paths,
            roots,
        })
    }

    pub fn spend(&self, steps: usize) -> Result<(), OverBudget> {
        self.steps.set(self.steps.get() + steps);
        if self.steps.get() > BUDGET {
            return Err(OverBudget);
        }
        Ok(())
    }

    fn keep_everything(&mut self) {
        for expr in self.parts.ids() {
            self.parts[expr] = match plain_part(self.patterns, expr) {
                Part::Dropped | Part::Separator => Part::Kept,
                part => part,
            };
            self.folds[expr] = None;
        }
    }

    pub fn describe_callees(&mut self) {
        let patterns = self.patterns;
        let grammar = patterns.grammar;
        self.callees = grammar.rules.side_table(Callee::default());
        for (expr, info) in grammar.expr_info.entries() {
            if expr == grammar.root {
                continue;
            }
            if let Some(rule) = grammar.callee(expr) {
                self.callees[rule].is_called = true;
                self.callees[rule].calls_itself |= rule == info.rule;
                self.callees[rule].is_called_by_action |= patterns.is_in_action(expr);
            }
            let is_spliced = info.is_alternative && self.is_spliced(expr);
            let callee = &mut self.callees[info.rule];
            callee.repeats |= callee.calls_itself || patterns.loop_body(expr).is_some();
            if info.is_alternative {
                let builds_tree = !is_spliced && !patterns.is_blank(expr);
                callee.leaves_parts |= is_spliced;
                callee.builds_tree |= builds_tree;
                callee.has_action |= builds_tree && info.action.is_some();
                callee.can_return_nothing |= !is_spliced
                    && patterns.shortest.is_nullable(expr)
                    && matches!(info.action.as_deref(), None | Some(Action::Sequence));
            }
        }
        for (id, rule) in grammar.rules.entries() {
            self.callees[id].most_children = self.count_children(rule.body, &|_| 2);
        }
    }

    /// Whether an alternative leaves its parts to its caller.
    pub fn is_spliced(&self, alternative: ExprId) -> bool {
        let info = &self.patterns.grammar.expr_info[alternative];
        match info.action.as_deref() {
            Some(action) => matches!(action, Action::Splice(picks) if picks.is_empty()),
            None => self.helpers[info.rule].is_some(),
        }
    }

    pub fn can_return_nothing(&self, call: ExprId) -> bool {
        if self.patterns.is_symbol(call) {
            return self.patterns.shortest.is_nullable(call);
        }
        self.callees[self.patterns.grammar.rule_of_call(call)].can_return_nothing
    }

    pub fn part_at(&self, position: &Position) -> Part {
        match position.symbol {
            Symbol::Token(_) => self.parts[position.expr],
            Symbol::Tree(_) => Part::Operand,
        }
    }

    pub fn has_operators(&self, automaton: &Automaton) -> bool {
        let mut positions = automaton.positions.iter();
        positions.any(|position| self.part_at(position).is_operator())
    }

    /// In `atom quantifier`, a sign that the second returns alone is a postfix operator.
    fn guess_lone_signs(&mut self) {
        let patterns = self.patterns;
        let grammar = patterns.grammar;

        for (expr, info) in grammar.expr_info.entries() {
            if info.is_alternative
                && info.action.is_none()
                && let [operand, last] = patterns.items(expr)[..]
                && patterns.tokens(operand).is_empty()
                && grammar.callee(operand) != grammar.callee(last)
                && let Some(callee) = grammar.callee(last)
                && (1..=MAX_SIGNS).contains(&self.lone_signs[callee].len())
                && !self.callees[callee].leaves_parts
                && !self.callees[info.rule].leaves_parts
            {
                self.parts[last] = Part::Postfix;
            }
        }
    }
}

/// The part of a terminal or a call that is no operator, before any punctuation is kept.
pub fn plain_part(patterns: &Patterns, expr: ExprId) -> Part {
    let grammar = patterns.grammar;
    let is_token = grammar.terminal(expr).is_some()
        || (grammar.callee(expr).is_some() && patterns.is_symbol(expr));
    if !is_token {
        return Part::Operand;
    }
    let alternative = grammar.alternative_of(expr).unwrap_or(expr);
    let action = grammar.expr_info[alternative].action.as_deref();
    let terminal = grammar
        .terminal(expr)
        .or(patterns.tokens(expr).first().copied());
    let Some(terminal) = terminal else {
        return Part::Operand;
    };
    // `program ::= ';' program | …` allows any number of separators there, so none is needed.
    let is_beside_own_call = || {
        let own = Some(grammar.expr_info[expr].rule);
        matches!(*grammar.items(&alternative), [one, other]
            if (one == expr && grammar.callee(other) == own)
                || (other == expr && grammar.callee(one) == own))
    };
    match patterns.role(terminal) {
        _ if patterns.is_sign(expr) => Part::Kept,
        // An action names its node, so a keyword counts as punctuation and not as an operand.
        Role::Keyword
            if matches!(
                action,
                Some(Action::Node(..) | Action::List(_) | Action::Splice(_))
            ) =>
        {
            Part::Kept
        }
        Role::Operand | Role::Keyword => Part::Operand,
        Role::Operator => Part::Kept,
        // The brackets of `int [ ]` have no child that would show that they were there.
        _ if patterns.is_in_empty_brackets(expr) && action.is_none() => Part::Kept,
        _ if !patterns.is_separator(terminal) => Part::Dropped,
        _ if grammar
            .enclosing(expr)
            .any(|outer| patterns.is_blank(outer)) =>
        {
            Part::OptionalSeparator
        }
        _ if is_beside_own_call() => Part::OptionalSeparator,
        _ => Part::Separator,
    }
}
