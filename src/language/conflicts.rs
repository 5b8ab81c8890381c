//! The LL(1) condition: at every choice, no lookahead may select two branches.
//!
//! The branches of a choice are its alternatives. A repetition or an option has two: into its body,
//! and past it.

use std::collections::BTreeMap;

use super::Language;
use crate::grammar::{Expr, ExprId};
use crate::lexer::TokenKindId;
use crate::text::words::{listed, ordinal, quoted};
use crate::util::Arena;

/// A message names this many lookaheads, and counts the rest.
const MAX_NAMED: usize = 4;

/// Two branches of a choice, a repetition or an option, and the lookaheads that select both.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub choice: ExprId,
    earlier_branch: usize,
    later_branch: usize,
    pub kinds: Vec<TokenKindId>,
}

/// For each branch of an expression, the lookaheads that select it.
pub fn predict_sets(language: &Language, expr: ExprId) -> Vec<Vec<TokenKindId>> {
    let sets = &language.sets;
    match &language.grammar.exprs[expr] {
        Expr::Choice(alternatives) => alternatives
            .iter()
            .map(|&alternative| sets.predict_kinds(alternative))
            .collect(),
        Expr::Repeat(body, _) => vec![sets.predict_kinds(*body), sets.follow_kinds(expr).collect()],
        _ => Vec::new(),
    }
}

pub fn conflicts(language: &Language) -> impl Iterator<Item = Conflict> {
    language
        .grammar
        .exprs
        .ids()
        .flat_map(|choice| Conflict::at(language, choice))
}

/// The conflict of an operation in a climbing rule with the rule's end: its operator can also follow the rule.
fn conflict_with_the_end(language: &Language, alternative: ExprId) -> Option<Conflict> {
    let climbing = language
        .precedence
        .climbing(language.grammar.expr_info[alternative].rule)?;
    if !climbing.operations.contains(&alternative) {
        return None;
    }
    let kinds: Vec<TokenKindId> = climbing
        .lookaheads_of(alternative)
        .filter(|&kind| climbing.follows_outside[kind])
        .collect();
    (!kinds.is_empty()).then_some(Conflict {
        choice: alternative,
        earlier_branch: 0,
        later_branch: 1,
        kinds,
    })
}

impl Conflict {
    /// The conflicts at one expression. A branch is paired with the first that has the same
    /// lookahead.
    pub fn at(language: &Language, choice: ExprId) -> impl Iterator<Item = Self> + use<> {
        let mut predict_sets = predict_sets(language, choice);
        // A climbing rule chooses among its operands at one time, and among its operations at another.
        let climbing = language.precedence.climbing_at(&language.grammar, choice);
        // Most expressions have no branches, and should not pay for a table.
        let mut first_branch = if predict_sets.is_empty() {
            Arena::default()
        } else {
            language.lexer.kinds.side_table([None; 2])
        };
        let mut is_operation = vec![false; predict_sets.len()];
        for (branch, part) in language.grammar.exprs[choice].parts().iter().enumerate() {
            if let Some(rule) = climbing.filter(|rule| rule.operations.contains(part)) {
                predict_sets[branch] = rule.lookaheads_of(*part).collect();
                is_operation[branch] = true;
            }
        }
        let mut shared: BTreeMap<(usize, usize), Vec<TokenKindId>> = BTreeMap::new();
        for (branch, kinds) in predict_sets.into_iter().enumerate() {
            let time = usize::from(is_operation[branch]);
            for kind in kinds {
                let first = *first_branch[kind][time].get_or_insert(branch);
                if first != branch {
                    shared.entry((first, branch)).or_default().push(kind);
                }
            }
        }
        shared
            .into_iter()
            .map(move |((earlier_branch, later_branch), kinds)| Self {
                choice,
                earlier_branch,
                later_branch,
                kinds,
            })
            .chain(conflict_with_the_end(language, choice))
            .map(|conflict| conflict.in_order_of_terminals(language))
            .collect::<Vec<_>>()
            .into_iter()
    }

    /// As in the sets and the table, where the end of the input is last.
    fn in_order_of_terminals(mut self, language: &Language) -> Self {
        let terminal = |kind: TokenKindId| language.lexer.kinds[kind].terminal();
        self.kinds
            .sort_by_key(|&kind| (terminal(kind).is_none(), terminal(kind)));
        self
    }

    /// Whether the lookahead is in FIRST of both branches. If not, this is a FIRST/FOLLOW conflict:
    /// one branch is empty, and the lookahead follows it.
    pub fn is_first_first(&self, language: &Language) -> bool {
        let Expr::Choice(alternatives) = &language.grammar.exprs[self.choice] else {
            return false;
        };
        let starts = |branch: usize| language.sets.in_first(alternatives[branch], self.kinds[0]);
        starts(self.earlier_branch) && starts(self.later_branch)
    }

    pub fn message(&self, language: &Language) -> String {
        let grammar = &language.grammar;
        let mut lookaheads: Vec<String> = self
            .kinds
            .iter()
            .take(MAX_NAMED)
            .map(|&kind| language.describe(kind))
            .collect();
        lookaheads.dedup();
        if self.kinds.len() > MAX_NAMED {
            lookaheads.push(format!("{} more", self.kinds.len() - MAX_NAMED));
        }
        let rule = grammar.rule_name_of(self.choice);
        let lookahead = listed(&lookaheads, "or");
        let written = |expr: ExprId| match grammar.expr_info[expr].span.of(&language.source) {
            "" => "`ε`".to_owned(),
            text => quoted(text),
        };
        match &grammar.exprs[self.choice] {
            Expr::Choice(alternatives) => {
                let describe = |branch: usize| {
                    format!(
                        "{} alternative, {}",
                        ordinal(branch),
                        written(alternatives[branch])
                    )
                };
                let first = describe(self.earlier_branch);
                let second = describe(self.later_branch);
                format!(
                    "seeing {lookahead}, {rule} cannot choose between its {first}, and its {second}"
                )
            }
            _ => format!(
                "seeing {lookahead}, {rule} cannot tell whether to go into {} or past it",
                written(self.choice)
            ),
        }
    }
}
